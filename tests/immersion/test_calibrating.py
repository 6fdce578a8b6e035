"""Calibration against the exact series with noise."""

import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from brine_thermo import Brine, BrineError, BrineWarning
from brine_thermo.cli import main
from brine_thermo.immersion import Brick, Cylinder, Food, Slab, Sphere, calibrate, simulate
from tests.immersion.exact_solutions import core_series, mean_series

K, RHO, CP, RADIUS = 0.5, 1050.0, 3700.0, 0.02
GEL = Food.from_table(T=[260, 320], enthalpy=[0, 60 * CP], thermal_conductivity=K, density=RHO)
SHAPES, TAU = (Slab(0.04), Cylinder(0.04), Sphere(0.04)), RADIUS**2 * RHO * CP / K


def exact_log(exponent, Bi, position=0.0, lead_in=0.0, seed=0):
    time = np.linspace(0, TAU * (2.5 / Bi + 1) / (exponent + 1) + lead_in, 200)
    excess = core_series(exponent, Bi, np.maximum(time - lead_in, 1e-9) / TAU, position)
    T = 275 + 20 * np.where(time > lead_in, excess, 1) + np.random.default_rng(seed).normal(0, 0.05, 200)
    return pd.DataFrame({"time": time, "T": T})


@pytest.mark.parametrize("exponent", [0, 1, 2])
@pytest.mark.parametrize(
    ("Bi", "position", "lead_in"), [(0.3, 0, 0), (2, 0.6, 400), (10, 0, 300), (20, 1, 100)]
)
def test_h_is_recovered_from_the_exact_series(exponent, Bi, position, lead_in):
    found = calibrate(
        exact_log(exponent, Bi, position, lead_in), GEL, SHAPES[exponent], Brine(), 275, position
    )
    h = Bi * K / RADIUS
    assert (
        found.h == pytest.approx(h, rel=0.03) and h / 1.5 < found.h_range[0] < h < found.h_range[1] < 1.5 * h
    )
    assert found.rmse == pytest.approx(0.05, rel=0.2) and found.start == pytest.approx(lead_in, abs=15)


def test_the_interval_from_scatter_holds_the_truth():
    job = {"T_brine": 275, "conductivity_error": 0, "start": 0, "T_initial": 295}
    ranges = [
        calibrate(exact_log(1, 3, seed=x)[::20], GEL, SHAPES[1], Brine(), **job).h_range for x in range(12)
    ]
    assert sum(low < 75 < high for low, high in ranges) >= 11 and all(
        high / low < 1.05 for low, high in ranges
    )


def test_the_interval_holds_the_truth_if_the_conductivity_is_off_by_less_than_its_uncertainty():
    for k in (0.96 * K, 1.04 * K):
        gel = Food.from_table(T=[260, 320], enthalpy=[0, 60 * CP], thermal_conductivity=k, density=RHO)
        found = calibrate(exact_log(1, 10), gel, SHAPES[1], Brine(), 275)
        assert abs(found.h / 250 - 1) > 0.08 and found.h_range[0] < 250 < found.h_range[1]


@pytest.mark.parametrize("Bi", [150, 1e4])
def test_it_says_when_conduction_rules(Bi):
    with pytest.warns(BrineWarning, match="cannot determine h. Conduction"):
        found = calibrate(exact_log(2, Bi), GEL, SHAPES[2], Brine(), 275)
    assert not found.is_determined and found.h_range[0] < Bi * K / RADIUS < found.h_range[1] == math.inf
    assert "not determined" in str(found) and "at least" in str(found)


def test_a_logged_bath_is_followed(tmp_path):
    # The bath warms by 6 K at half time, so the exact answer is the sum of two responses.
    time, warming = np.arange(0, 4000, 10.0), 1995.0
    step = np.where(time > warming, 1 - core_series(1, 3, np.maximum(time - warming, 1e-9) / TAU), 0)
    T = 275 + 20 * np.where(time > 30, core_series(1, 3, time / TAU), 1) + 6 * step
    log = {"time": pd.to_datetime("2026-03-31 23:40") + pd.to_timedelta(time, "s"), "T": T}
    found = calibrate(pd.DataFrame(log | {"T_brine": 275 + 6.0 * (time > warming)}), GEL, SHAPES[1], Brine())
    assert found.h == pytest.approx(75, rel=0.01) and found.rmse < 0.03
    assert found.plot(tmp_path / "fit.png").axes and str(pickle.loads(pickle.dumps(found))) == str(found)


def test_a_freezing_log_gives_back_its_h():
    job = Food.named("cod_atlantic"), Brick(0.02, 0.06, 0.15), Brine(NaCl=0.23)
    run = simulate(*job, T_brine=255.15, T_initial=283.15, T_target=257, h=180, diffusivity=0, refinement=2)
    time = np.arange(-120, run.time, 15)
    log = {"time": time + 120, "T": np.interp(time, run.history.time, run.history.T_core)}
    assert calibrate(log, *job, 255.15, diffusivity=0).h == pytest.approx(180, rel=0.02)


def test_a_log_that_the_model_cannot_follow_warns():
    log = exact_log(1, 3)
    log.loc[140:, "T"] += np.linspace(0, 12, 60)  # the piece was taken out
    with pytest.warns(BrineWarning, match="does not follow the log"):
        calibrate(log, GEL, SHAPES[1], Brine(), 275)
    log.loc[50, "T"] = 330
    with pytest.warns(BrineWarning, match="far from their neighbours"):
        assert calibrate(log, GEL, SHAPES[1], Brine(), 275, end=log.time[139]).h == pytest.approx(
            75, rel=0.01
        )


def test_the_diffusivity_is_recovered_from_the_exact_series():
    cod, time = Food.named("cod_atlantic"), 3600 * np.array([1, 2, 4, 8, 24, 48])
    saturated = (cod.water - 0.4 * cod.protein) / 1.0086 * 0.25
    uptake = (
        saturated
        * (1 - mean_series(1e4, 7e-11 * time / 0.01**2))
        * np.random.default_rng(1).normal(1, 0.01, 6)
    )
    found = calibrate({"time": time, "uptake": uptake}, cod, Slab(0.02), Brine(NaCl=0.2), 277, h=100)
    assert found.diffusivity == pytest.approx(7e-11, rel=0.04) and found.h is None
    assert (
        6e-11 < found.diffusivity_range[0] < 7e-11 < found.diffusivity_range[1] < 8e-11 and found.plot().axes
    )
    with pytest.warns(BrineWarning, match="cannot determine"):
        late = {"time": [2e7, 3e7], "uptake": [saturated] * 2}
        assert not calibrate(late, cod, Slab(0.02), Brine(NaCl=0.2), 277, h=100).is_determined


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"position": 50}, "between 0"),
        ({"T_brine": None}, "Give T_brine"),
        ({"velocity": 0.2}, "does not use velocity"),
        ({"fit": "diffusivity"}, "Choose from: h"),
        ({"T_brine": 310}, "does not move towards"),
        ({"log": exact_log(1, 3)[:3]}, "at least 5"),
        ({"log": exact_log(1, 3).assign(T=lambda x: x["T"] - 273.15)}, "SI units"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(BrineError, match=message):
        calibrate(
            **{"log": exact_log(1, 3), "food": GEL, "shape": SHAPES[1], "brine": Brine(), "T_brine": 275}
            | change
        )


def test_the_command_matches_the_library(root, tmp_path):
    path, options = (
        root / "examples/probe_log.csv",
        ["--cylinder", "6cm", "--json", "--plot", str(tmp_path / "fit.png")],
    )
    result = CliRunner().invoke(main, ["calibrate", str(path), "cod_atlantic", "NaCl=3.5%", *options])
    found = calibrate(path, Food.named("cod_atlantic"), Cylinder(0.06), Brine(NaCl=0.035))
    assert json.loads(result.stdout)["h"] == found.h and "temperature of the bath in °C" in result.stderr


@pytest.mark.parametrize("plunge", [600, 603, 612])
def test_a_probe_at_the_surface_finds_a_plunge_between_sparse_readings(plunge):
    time = np.arange(0, 3000, 20.0)
    T = 275 + 20 * np.where(time > plunge, core_series(1, 30, np.maximum(time - plunge, 1) / TAU, 1), 1)
    # This tests the search for the plunge. The default grid adds up to 0.16 s of error of its own.
    found = calibrate({"time": time, "T": T}, GEL, SHAPES[1], Brine(), 275, 1, refinement=2)
    assert found.h == pytest.approx(750, rel=0.015) and found.start == pytest.approx(plunge, abs=0.5)


def test_a_late_log_or_a_wrong_bath_warns_and_T_initial_mends_the_first():
    late = exact_log(1, 3)[50:]
    for log, T_brine in ((late, 275), (exact_log(1, 3), 275.9)):
        with pytest.warns(BrineWarning, match="does not follow.*T_initial"):
            calibrate(log, GEL, SHAPES[1], Brine(), T_brine)
    assert calibrate(late, GEL, SHAPES[1], Brine(), 275, T_initial=295).h == pytest.approx(75, rel=0.02)
