"""The ice line, in both directions."""

import pytest

from brine_thermo.equilibrium import ice_line
from brine_thermo.solutes import canonical


def test_a_dilute_solution_follows_the_cryoscopic_constant_of_water():
    sucrose, molality = canonical("sucrose"), 0.01
    mass = molality * 0.3423
    depression = 273.15 - ice_line.freezing_point({sucrose: mass / (1 + mass)})
    assert depression == pytest.approx(1.86 * molality, abs=0.001)


def test_the_concentration_on_the_ice_line_has_that_freezing_point():
    salt = canonical("CaCl2")
    w = ice_line.mass_fraction({salt: 1.0}, 253.15)
    assert ice_line.freezing_point({salt: w}) == pytest.approx(253.15)
    assert ice_line.concentration_factor(253.15, {salt: w / 2}) == pytest.approx(2)
