"""The limits of the liquid that the pipe code and the adapters check."""

import numpy as np
import pytest

from brine_thermo import Brine
from brine_thermo.brine import limits


@pytest.mark.parametrize(
    ("brine", "T", "vapor_pressure"),
    # Steam tables; and the same times the water activity of 20 % NaCl, which is 0.839.
    [(Brine(), 333.15, 19946.0), (Brine(NaCl=0.2), 298.15, 0.839 * 3169.9)],
)
def test_a_brine_boils_just_below_its_vapour_pressure(brine, T, vapor_pressure):
    assert limits.boils(brine, T, vapor_pressure * np.array([0.99, 1.01])).tolist() == [True, False]


def test_a_temperature_is_clipped_to_the_range_of_the_chosen_method():
    brine = Brine(NaCl=0.2).using(viscosity="simion2015_eq9")  # the paper covers 258.15 to 293.15 K
    clipped = [limits.clip_to_range(brine, "viscosity", 270.0, T) for T in (250.0, 280.0, 300.0)]
    assert clipped == pytest.approx([258.15, 280.0, 293.15])
