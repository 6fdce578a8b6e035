"""The first solid on cooling, eutectics, and the allowances of the phase check."""

import numpy as np
import pytest

from brine_thermo import Brine, OutOfRangeError, PhaseError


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


@pytest.mark.parametrize(("w", "T"), [(0.233, 252.15), (0.264, 293.15), (0.0, 273.15)])
def test_handbook_limits_pass(w, T):
    assert Brine(NaCl=w).density(T) > 990


@pytest.mark.parametrize(
    ("w", "T"), [(0.233, 251.0), (0.27, 293.15), (0.0, 273.1), (0.1, 266.3), (0.9, 293.15)]
)
def test_states_just_beyond_the_handbook_limits_raise(w, T):
    with pytest.raises(PhaseError):
        Brine(NaCl=w).density(T)


def test_the_freezing_point_raises_past_a_eutectic():
    with pytest.raises(PhaseError, match=r"NaCl\.2H2O"):
        Brine(NaCl=0.25).freezing_point()
    assert Brine(NaCl=0.25).freezing_point(metastable=True) < Brine(NaCl=0.25).crystallization().T - 10


def test_crystallization_raises_if_the_first_solid_is_out_of_range():
    with pytest.raises(PhaseError, match="never dissolves"):
        Brine(NaCl=0.4).crystallization()
    with pytest.raises(OutOfRangeError, match="outside"):
        Brine(CaCl2=0.2, ethanol=0.3).crystallization()
