"""Mixed bases and instrument scales, against sums worked by hand."""

import pytest

from brine_thermo import Brine, recipes
from brine_thermo.concentration import conversion
from brine_thermo.concentration.bases import Amount


@pytest.mark.parametrize(
    ("second", "w_KCl"),
    [
        # 900 g are water and KCl, in the ratio 1000 to 74.55.
        (Amount("molality", 1.0), 0.9 * 74.55 / 1074.55),
        # With n moles of KCl, n = 0.02 (100 / 58.44 + (900 - 74.55 n) / 18.015 + n), so n = 0.97242.
        (Amount("mole", 0.02), 0.97242 * 0.07455),
    ],
)
def test_ten_percent_of_salt_with_a_second_salt_on_another_basis(second, w_KCl):
    amounts = conversion.amounts([("NaCl", Amount("mass", 0.1)), ("KCl", second)], 293.15)
    brine = Brine(conversion.mass_fractions(amounts, 293.15))
    assert brine.composition == pytest.approx({"NaCl": 0.1, "KCl": w_KCl}, rel=2e-4)


def test_a_hydrometer_reads_relative_to_water_at_60_F():
    brine, T = Brine(CaCl2=0.25), 288.706
    sg = brine.density(T) / 999.02
    assert recipes.hydrometer(brine, T=T, scale="sg") == pytest.approx(sg, abs=1e-4)
    assert recipes.hydrometer(brine, T=T, scale="baume") == pytest.approx(145 - 145 / sg, abs=0.01)


@pytest.mark.parametrize("water", [Brine(), Brine(NaCl=0.0)])
def test_a_refractometer_reads_water_as_water(water):
    assert recipes.refractive_index(water) == pytest.approx(1.33299, abs=5e-5)
