"""The solubility of crystals."""

import pytest

from brine_thermo import BrineError, OutOfRangeError, PhaseError, solubility


@pytest.mark.parametrize(
    ("solute", "grams"),
    [("NaCl", (35.7, 35.9, 39.1)), ("KCl", (28.0, 34.2, 56.3)), ("MgCl2", (52.9, 54.6, 73.3))],
)
def test_solubility_against_the_textbook_grams_per_100_g_of_water(solute, grams):
    assert solubility(solute, [273.15, 293.15, 373.15]) == pytest.approx(
        [g / (100 + g) for g in grams], abs=0.005
    )


def test_solubility_raises_outside_its_data():
    with pytest.raises(BrineError, match="no solubility data for glucose"):
        solubility("glucose", 293.15)
    with pytest.raises(OutOfRangeError, match="45 %"):
        solubility("CaCl2", 330)
    with pytest.raises(PhaseError, match="eutectic"):
        solubility("NaCl", 245)
