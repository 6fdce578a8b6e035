"""Hydrometer readings."""

import pytest

from brine_thermo import Brine, BrineError, recipes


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
