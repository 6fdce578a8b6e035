"""Solids, slurry and inverses."""

import numpy as np
import pytest

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, PhaseError, solubility


@pytest.mark.parametrize(
    ("w", "solid"),
    [
        ({}, "ice"),
        ({"NaCl": 0.1, "glucose": 0.2}, "ice"),
        ({"NaCl": 0.25}, "NaCl.2H2O"),
        ({"NaCl": 0.27}, "NaCl"),
        ({"KCl": 0.24}, "KCl"),
        ({"CaCl2": 0.35}, "CaCl2.6H2O"),
        ({"MgCl2": 0.25}, "MgCl2.12H2O"),
        ({"MgCl2": 0.33}, "MgCl2.8H2O"),
        ({"MgCl2": 0.37}, "MgCl2.6H2O"),
        ({"MgCl2": 0.3, "KCl": 0.01}, "KMgCl3.6H2O"),
        ({"sucrose": 0.645}, "sucrose"),
    ],
)
def test_first_solid(w, solid):
    first = Brine(w).crystallization()
    assert first.solid == solid
    assert Brine(w).density(first.T) > 0


@pytest.mark.parametrize(
    ("grid", "accepted"),
    [
        ({"NaCl": np.linspace(0.22, 0.24, 400)}, -21.2),
        ({"KCl": np.linspace(0.18, 0.21, 400)}, -10.7),
        ({"CaCl2": np.linspace(0.3, 0.31, 400)}, -50.0),
        ({"MgCl2": np.linspace(0.2, 0.22, 400)}, -33.6),
        ({"NaCl": np.linspace(0.19, 0.21, 80)[:, None], "KCl": np.linspace(0.05, 0.065, 60)}, -22.9),
    ],
)
def test_eutectics(grid, accepted):
    assert Brine(grid).crystallization().T.min() - 273.15 == pytest.approx(accepted, abs=0.6)


@pytest.mark.parametrize(
    ("solute", "grams"),
    [("NaCl", (35.7, 35.9, 39.1)), ("KCl", (28.0, 34.2, 56.3)), ("MgCl2", (52.9, 54.6, 73.3))],
)
def test_solubility_against_the_textbook_grams_per_100_g_of_water(solute, grams):
    assert solubility(solute, [273.15, 293.15, 373.15]) == pytest.approx(
        [g / (100 + g) for g in grams], abs=0.005
    )


def test_solubility_says_where_it_ends():
    with pytest.raises(BrineError, match="no solubility data for glucose"):
        solubility("glucose", 293.15)
    with pytest.raises(OutOfRangeError, match="45 %"):
        solubility("CaCl2", 330)
    with pytest.raises(PhaseError, match="eutectic"):
        solubility("NaCl", 245)


@pytest.mark.parametrize(("w", "T"), [(0.233, 252.15), (0.264, 293.15), (0.0, 273.15)])
def test_handbook_limits_pass(w, T):
    assert Brine(NaCl=w).density(T) > 990


@pytest.mark.parametrize(
    ("w", "T"), [(0.233, 251.0), (0.27, 293.15), (0.0, 273.1), (0.1, 266.3), (0.9, 293.15)]
)
def test_states_just_beyond_do_not(w, T):
    with pytest.raises(PhaseError):
        Brine(NaCl=w).density(T)


def test_past_a_eutectic_the_freezing_point_promises_nothing():
    with pytest.raises(PhaseError, match=r"NaCl\.2H2O"):
        Brine(NaCl=0.25).freezing_point()
    assert Brine(NaCl=0.25).freezing_point(metastable=True) < Brine(NaCl=0.25).crystallization().T - 10


def test_crystallization_says_when_there_is_none():
    with pytest.raises(PhaseError, match="never dissolves"):
        Brine(NaCl=0.4).crystallization()
    with pytest.raises(OutOfRangeError, match="outside"):
        Brine(CaCl2=0.2, ethanol=0.3).crystallization()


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


def test_slurry_takes_arrays_and_knows_its_limits():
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


def test_unreachable_targets_say_what_can_be_reached():
    with pytest.raises(PhaseError, match=r"lowest that it reaches is 251\.\d+ K .* 23\.\d %"):
        Brine.from_freezing_point("NaCl", 243.15)
    with pytest.raises(OutOfRangeError, match="highest freezing point"):
        Brine.from_freezing_point("NaCl", 275)
    with pytest.raises(OutOfRangeError, match=r"998\.2 to 120\d"):
        Brine.from_density("NaCl", 1300, 293.15)
