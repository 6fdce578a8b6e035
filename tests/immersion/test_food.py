"""Food properties against published tables."""

import numpy as np
import pytest

from brine_thermo import BrineError, immersion
from brine_thermo.immersion import (
    Food,
)


def test_white_fish_enthalpy(paper):
    rows, cod = paper("fao_white_fish_enthalpy"), Food.named("cod_atlantic")
    off = (cod.enthalpy(rows.T_C + 273.15) - cod.enthalpy(233.15)) / 1e3 - rows.h_kJ_per_kg
    assert np.sqrt((off**2).mean()) < 12
    assert cod.thermal_conductivity(253.15) == pytest.approx(1.56, abs=0.01)


def test_named_foods():
    assert len(immersion.FOODS) == 21
    for name in immersion.FOODS:
        food = Food.named(name, freezing_point=272.0)
        assert 950 < food.density(280) < 1150 and 0.3 < food.thermal_conductivity(
            280
        ) < food.thermal_conductivity(250)
    with pytest.raises(BrineError, match="pass freezing_point"):
        Food.named("crab_blue")
    with pytest.raises(BrineError, match="Did you mean 'shrimp'"):
        Food.named("shrmp")
    with pytest.raises(BrineError, match=r"written 0\.8"):
        Food(water=80, protein=20, freezing_point=272)
    with pytest.raises(BrineError, match="add up"):
        Food(water=0.5, freezing_point=272)


def test_fibre_is_part_of_the_carbohydrate():
    # The heat capacities of Choi and Okos at 0 °C: water 4176.2, carbohydrate 1548.8, fibre 1845.9 J/(kg K).
    food = Food(water=0.7, carbohydrate=0.3, fibre=0.1, freezing_point=272)
    assert food.heat_capacity(273.15) == pytest.approx(0.7 * 4176.2 + 0.2 * 1548.8 + 0.1 * 1845.9)
