"""Hydrometer readings, and topping up a batch."""

import pytest

from brine_thermo import Brine, BrineError, OutOfRangeError, recipes


def test_hydrometer_scales():
    eutectic = Brine(NaCl=0.233)
    assert recipes.hydrometer(eutectic, scale="salometer") == pytest.approx(88.3, abs=0.05)
    assert recipes.hydrometer(Brine()) == 1
    sg = recipes.hydrometer(eutectic)
    assert sg == pytest.approx(145 / (145 - recipes.hydrometer(eutectic, scale="Baumé")))
    for scale in ("sg", "baume", "salometer"):
        reading = recipes.hydrometer(Brine(CaCl2=0.18), 270, scale)
        assert recipes.from_hydrometer("CaCl2", reading, 270, scale).composition["CaCl2"] == pytest.approx(
            0.18
        )
    with pytest.raises(BrineError, match="Did you mean 'baume'"):
        recipes.hydrometer(eutectic, scale="beaume")


def test_top_up_closes_the_salt_balance():
    flake = recipes.top_up(1000, 0.2, 0.28, assay=0.77)
    assert (1000 * 0.2 + 0.77 * flake) / (1000 + flake) == pytest.approx(0.28)
    with pytest.raises(OutOfRangeError, match=r"below 0\.25"):
        recipes.top_up(1000, 0.2, 0.28, assay=0.25)
    with pytest.raises(OutOfRangeError, match="Add water"):
        recipes.top_up(1000, 0.3, 0.28)
