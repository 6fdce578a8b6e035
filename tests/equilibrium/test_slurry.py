"""Ice slurry."""

import pytest

from brine_thermo import Brine, BrineWarning, OutOfRangeError, PhaseError


@pytest.mark.parametrize("w", [{"NaCl": 0.05}, {"NaCl": 0.03, "CaCl2": 0.04, "ethanol": 0.05}])
def test_slurry_is_continuous_and_conserves_solute(w):
    brine = Brine(w)
    onset = brine.freezing_point()
    above, below, cold = brine.slurry(onset + 1e-7), brine.slurry(onset - 1e-7), brine.slurry(onset - 1)
    assert above.ice_fraction == 0 < below.ice_fraction < 1e-6
    for name in ("enthalpy", "rho", "mu", "k"):
        assert getattr(below, name) == pytest.approx(getattr(above, name), rel=1e-5)
    assert above.mu == pytest.approx(brine.viscosity(onset))
    assert cold.liquid.freezing_point() == pytest.approx(onset - 1, abs=1e-7)
    assert cold.liquid.composition["NaCl"] * (1 - cold.ice_fraction) == pytest.approx(w["NaCl"])


def test_slurry_takes_arrays_and_raises_beyond_its_limits():
    brine = Brine(NaCl=0.05)
    slurry = brine.slurry([280, 269.15, 255])
    assert slurry.ice_fraction == pytest.approx([0, brine.slurry(269.15).ice_fraction, 0.76], abs=0.01)
    with pytest.warns(BrineWarning, match="does not flow"):
        assert slurry.mu[2] > 1
    with pytest.raises(PhaseError, match=r"NaCl\.2H2O comes out"):
        brine.slurry(248)
    with pytest.raises(OutOfRangeError, match="50 % glucose"):
        Brine(glucose=0.1).slurry(250)
    with pytest.raises(PhaseError):
        Brine().slurry(270)
