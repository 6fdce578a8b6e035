"""Real shapes, uptake, lines, tanks and make-up: against exact solutions, other schemes and bounds."""

import json
import math
import pickle

import ht
import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from brine_thermo import Brine, BrineError, BrineWarning, PhaseError
from brine_thermo.cli import main
from brine_thermo.immersion import (
    Brick,
    Cylinder,
    Ellipsoid,
    Food,
    Slab,
    Sphere,
    Stage,
    equivalent_shape,
    heat_transfer_coefficient,
    simulate,
    simulate_line,
    simulate_tank,
    size_freezer,
)
from brine_thermo.immersion.shapes import surface_per_volume
from tests.immersion.test_solver import core_series

COD, TUNA = Food.named("cod_atlantic"), Food.named("tuna_skipjack")
BATH, CALCIUM = Brine(NaCl=0.23), Brine(CaCl2=0.27)
RUN = {"T_brine": 255.15, "T_initial": 283.15, "T_target": 263.15}
FILLET = Brick(0.02, 0.06, 0.15)
WELL = {
    "food_mass": 50e3,
    "brine_mass": 25e3,
    "T_brine": 256.15,
    "T_initial": 301.15,
    "T_target": 263.15,
    "h": 322,
}


def well(brine=CALCIUM, **changes):
    return simulate_tank(TUNA, Cylinder(0.12), brine, **WELL | changes)


@pytest.mark.parametrize(
    ("kind", "mm", "time"),
    [
        (Brick, (20, 20, 20), 432),
        (Brick, (20, 20, 80), 577),
        (Brick, (80, 20, 40), 882),
        (Brick, (20, 80, 200), 1023),
        (Ellipsoid, (60, 78, 300), 4099),
        (Ellipsoid, (60, 120, 360), 5280),
        (Ellipsoid, (20, 80, 200), 948),
    ],
)
def test_freezing_times_of_an_explicit_3d_scheme(kind, mm, time):
    run = simulate(COD, kind(*np.divide(mm, 1000)), BATH, **RUN, h=500, diffusivity=0)
    assert run.time == pytest.approx(time, rel=0.01)


@pytest.mark.parametrize("h", [15, 100, 3000])
@pytest.mark.parametrize(
    ("shape", "factors"),
    [
        (Brick(0.02, 0.06, 0.06), [(0, 0.01), (0, 0.03), (0, 0.03)]),
        (Brick(0.04, 0.03, 0.02), [(0, 0.01), (0, 0.015), (0, 0.02)]),
        (Cylinder(0.02, length=0.03), [(1, 0.01), (0, 0.015)]),
        (Cylinder(0.08, length=0.02), [(1, 0.04), (0, 0.01)]),
    ],
)
def test_chilling_against_the_product_series(shape, factors, h):
    k = COD.thermal_conductivity(280)
    alpha = k / COD.density(280) / COD.heat_capacity(280)
    history = simulate(COD, shape, Brine(), T_brine=279, T_initial=281, T_target=279.05, h=h).history
    for left in (0.8, 0.4, 0.05):
        time = np.interp(-left, (279 - history.T_core) / 2, history.time)
        early, late = (
            math.prod(core_series(n, h * R / k, alpha * time * by / R**2) for n, R in factors)
            for by in (0.99, 1.01)
        )
        assert early > left > late


def test_the_ellipsoids_modes_reach_exact_limits():
    Fo, Bi = np.array([0.2]), 4.0
    assert equivalent_shape._ellipsoid(np.ones(3), Bi)(Fo)[0, 0] == pytest.approx(
        core_series(2, Bi, 0.2), rel=1e-4
    )
    modes = equivalent_shape._ellipsoid(
        np.array([1.0, 2, 5]), 1e6
    )  # the core's mean delay solves Poisson's equation
    assert (modes.core / modes.rates).sum() == pytest.approx(0.5 / (1 + 1 / 4 + 1 / 25), rel=1e-3)
    e = math.sqrt(1 - 1 / 9)  # a prolate spheroid, with half-axes 1, 1 and 3
    area = 2 * math.pi * (1 + 3 / e * math.asin(e))
    assert surface_per_volume(Ellipsoid(2, 6, 2)) == pytest.approx(area / (4 * math.pi))


def test_film_coefficients():
    flow = {"T_brine": 255.15, "velocity": 0.2}
    film, bath, wall = BATH.at(269.15), BATH.at(255.15), BATH.at(283.15)
    Nu = ht.Nu_cylinder_Churchill_Bernstein(0.2 * 0.015 / film.nu, film.Pr)
    assert heat_transfer_coefficient(Cylinder(0.015), BATH, **flow, T_surface=283.15) == pytest.approx(
        Nu * film.k / 0.015
    )
    bulk, warm = (
        heat_transfer_coefficient(Sphere(0.02), BATH, **flow, T_surface=T) * 0.02 / bath.k
        for T in (None, 283.15)
    )
    assert (warm - 2) / (bulk - 2) == pytest.approx((bath.mu / wall.mu) ** 0.25)
    packed = heat_transfer_coefficient(Sphere(0.02), BATH, T_brine=255.15, velocity=0.05, voidage=0.4)
    assert packed == pytest.approx(2640, rel=0.01)
    plate = [
        heat_transfer_coefficient(Slab(0.02, 1), BATH, T_brine=255.15, velocity=v)
        for v in np.geomspace(1, 9, 60)
    ]
    assert 0 < np.diff(np.log(plate)).min() < np.diff(np.log(plate)).max() < 0.085  # h goes at most as v^2.2
    for shape in (FILLET, Ellipsoid(0.02, 0.06, 0.15), Cylinder(0.06, 0.02), Cylinder(0.02, 0.06)):
        still = heat_transfer_coefficient(shape, BATH, T_brine=255.15, T_surface=270)
        assert 150 < still < 500 < heat_transfer_coefficient(shape, BATH, **flow) < 2000


@pytest.mark.parametrize("shape", [Cylinder(0.02, length=0.03), Cylinder(0.02)])
def test_uptake_meets_the_bounds_of_lucas_1999(shape):
    apple = Food(water=0.85, carbohydrate=0.15, freezing_point=271.65)

    def uptake(brine, t, hours):
        return simulate(
            apple, shape, brine, T_brine=273.15 + t, T_initial=278.15, duration=3600 * hours, h=500
        ).uptake["NaCl"]

    assert uptake(Brine(NaCl=0.21), -5, 6) > 0.07
    assert 0.002 < uptake(Brine(NaCl=0.21), -17.8, 6) < 0.02
    assert uptake(Brine.from_freezing_point("NaCl", 255.75), -17.4, 21 * 24) < 0.035


def test_each_solute_moves_at_its_own_pace():
    def depths(T):
        run = simulate(
            COD, Slab(0.1), Brine(NaCl=0.1, sucrose=0.1), T_brine=T, T_initial=T, duration=3600, h=500
        )
        assert "sucrose uptake" in str(run) and run.salt_uptake == pytest.approx(sum(run.uptake.values()))
        return np.array([run.uptake["NaCl"], run.uptake["sucrose"]])

    cold, warm = depths(275.15), depths(298.15)
    assert (warm[1] / warm[0]) ** 2 == pytest.approx(0.52 / 1.55, rel=0.2)  # their diffusivities in water
    assert (cold / warm) ** 2 == pytest.approx(275.15 / 1.673 / (298.15 / 0.890), rel=0.03)  # T / viscosity


def test_days_of_brining_end_at_the_baths_strength():
    run = simulate(COD, Slab(0.01), Brine(NaCl=0.2), T_brine=277, T_initial=277, duration=20 * 86400, h=100)
    assert run.uptake["NaCl"] == pytest.approx((COD.water - 0.4 * COD.protein) * 0.25, rel=0.01)


def test_a_duration_and_a_target(tmp_path):
    to_target = simulate(COD, FILLET, BATH, **RUN, h=500)
    timed = simulate(COD, FILLET, BATH, **RUN | {"T_target": None}, duration=to_target.time, h=500)
    assert to_target.reached_target and not timed.reached_target
    assert (
        timed.T_core == pytest.approx(263.15, abs=0.1) and timed.T_surface < timed.T_equalized < timed.T_core
    )
    assert simulate(COD, FILLET, BATH, **RUN, duration=360, h=500).time == pytest.approx(360)
    assert simulate(COD, FILLET, BATH, **RUN, duration=1e5, h=500).time == pytest.approx(
        to_target.time, rel=1e-3
    )
    assert timed.profile.T[[0, -1]] == pytest.approx([timed.T_core, timed.T_surface])
    assert len(timed.plot_profile(tmp_path / "profile.png").axes) == 3


def test_thawing_takes_back_the_heat():
    run = simulate(COD, FILLET, Brine(), T_brine=288.15, T_initial=253.15, T_target=275.15, velocity=0.1)
    assert run.heat_removed == pytest.approx(COD.enthalpy(253.15) - COD.enthalpy(run.T_equalized), rel=1e-3)
    assert run.ice_fraction == 0 and run.T_core == pytest.approx(275.15, abs=1e-3)


@settings(max_examples=5)
@given(
    st.sampled_from([FILLET, Sphere(0.03), Ellipsoid(0.02, 0.05, 0.1)]), st.floats(0.02, 0.98), st.booleans()
)
def test_splitting_a_stage_changes_nothing(shape, share, still):
    def line(*durations):
        flow = {} if still else {"velocity": 0.2}
        stages = [Stage(Brine(NaCl=0.1, ethanol=0.2), T=255, duration=each, **flow) for each in durations]
        return simulate_line(COD, shape, stages, T_initial=285)

    whole, split = line(500), line(500 * share, 500 * (1 - share))
    assert split.heat_removed == pytest.approx(whole.heat_removed, rel=1e-3)
    assert split.T_core == pytest.approx(whole.T_core, abs=0.05)
    assert split.uptake == pytest.approx(whole.uptake, rel=5e-3)


def test_two_stages_of_chilling_add_up_as_the_product_series_does():
    k = COD.thermal_conductivity(280)
    alpha = k / COD.density(280) / COD.heat_capacity(280)

    def cooled(time):
        return 1 - math.prod(core_series(0, 300 * R / k, alpha * time / R**2) for R in (0.01, 0.03, 0.075))

    stages = [Stage(Brine(), T=T, h=300, duration=300) for T in (280, 279)]
    line = simulate_line(COD, FILLET, stages, T_initial=281)
    assert line.T_core == pytest.approx(281 - cooled(600) - cooled(300), abs=0.03)


def test_a_line_of_different_baths(tmp_path):
    stages = [
        Stage(Brine(sea_salt=0.035), T=273.15, velocity=0.1, duration=300, name="pre-chill"),
        Stage(CALCIUM, T=250, velocity=0.3, T_target=270),
        Stage(Brine(), T=275, h=500, duration=20),
        Stage(None, T=248.15, h=15, duration=600),
        Stage(None, h=0, duration=1500),
    ]
    line = simulate_line(COD, FILLET, stages, T_initial=285)
    _, frozen, rinsed, drained, rested = line.stages
    assert rinsed.heat_removed < 0 and -frozen.uptake["CaCl2"] < rinsed.uptake["CaCl2"] < 0
    assert rested.heat_removed == drained.salt_uptake == 0
    assert line.T_core < drained.T_equalized  # solutes spread, and melt ice
    plain = simulate_line(COD, FILLET, stages, T_initial=285, diffusivity=0)
    assert (plain.T_core, plain.T_surface) == pytest.approx((plain.stages[3].T_equalized,) * 2, abs=0.002)
    assert max(abs(error) for run in line.stages for error in (run.energy_error, run.salt_error)) < 1e-3
    assert "pre-chill" in str(line) and str(pickle.loads(pickle.dumps(line))) == str(line)
    assert line.plot(tmp_path / "line.png").axes


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        (list, "1 to 50"),
        (lambda: [Stage(None, T=250, h=5, duration=1)] * 51, "1 to 50"),
        (lambda: [BATH], "Stage 1"),
        (lambda: [Stage(BATH, T=255)], "duration"),
        (lambda: [Stage(BATH, duration=5)], "Give T"),
        (lambda: [Stage(BATH, T=240, duration=5)], "frozen"),
        (lambda: [Stage("NaCl", T=255, duration=5)], "Brine"),
        (lambda: [Stage(None, T=255, duration=5)], "needs h"),
        (lambda: [Stage(None, h=0, T_target=260)], "needs a duration"),
        (lambda: [Stage(None, T=250, h=5, duration=math.inf)], "duration"),
        (lambda: [Stage(BATH, T=255, T_target=260), Stage(BATH, T=255, T_target=265)], "stage 2"),
    ],
)
def test_bad_stages(stages, message):
    with pytest.raises(BrineError, match=message):
        simulate_line(COD, Slab(0.01), stages(), T_initial=280)


def test_the_tuna_well_of_an_explicit_scheme():
    with pytest.warns(BrineWarning, match="within 3 K"):
        tank, unlimited = (well(Brine(NaCl=0.22), capacity=each, diffusivity=0) for each in (150e3, 1e12))
    assert (tank.time / 3600, tank.T_brine_peak - 273.15) == pytest.approx((29.2, 8.0), rel=0.01)
    assert unlimited.time / 3600 == pytest.approx(4.4, rel=0.03) and unlimited.T_brine_peak == 256.15
    assert tank.heat_removed_by_chiller == pytest.approx(150e3 * tank.time, rel=1e-3)


def test_a_tanks_balances(tmp_path):
    def capacity(T):
        return 6e3 * (T - 238)

    tank = well(Brine(CaCl2=0.2, NaCl=0.05), capacity=capacity)
    history, run = tank.history, tank.simulation
    by_chiller = np.diff(history.time) @ capacity((history.T_brine[1:] + history.T_brine[:-1]) / 2)
    into_bath = 25e3 * np.diff(Brine(CaCl2=0.2, NaCl=0.05).enthalpy(history.T_brine[[0, -1]]))[0]
    assert by_chiller + into_bath == pytest.approx(50e3 * run.heat_removed, rel=1e-3)
    for name, w in (("CaCl2", 0.2), ("NaCl", 0.05)):
        x, held = run.profile.position, run.profile.solutes[name]
        in_food = (np.diff(x**2) * (held[1:] + held[:-1]) / 2).sum() / 0.06**2
        assert tank.brine_mass * tank.brine.composition[name] + 50e3 * in_food == pytest.approx(
            25e3 * w, rel=1e-3
        )
    assert max(abs(tank.energy_error), abs(tank.salt_error)) < 1e-3
    assert tank.plot(tmp_path / "tank.png").axes and str(pickle.loads(pickle.dumps(tank))) == str(tank)


def test_the_capacity_for_a_time():
    found = well(duration=12 * 3600, refinement=0.5)
    assert found.time == pytest.approx(12 * 3600, rel=2e-3)
    assert well(capacity=0.97 * found.capacity, refinement=0.5).time > 12 * 3600


def test_a_tank_without_a_chiller_comes_to_the_mixing_temperature():
    tank = well(capacity=0, T_target=None, duration=3e5, diffusivity=0)

    def gain(T):
        return 2 * (TUNA.enthalpy(T) - TUNA.enthalpy(301.15)) + CALCIUM.enthalpy(T) - CALCIUM.enthalpy(256.15)

    assert tank.simulation.T_core == pytest.approx(optimize.brentq(gain, 260, 300), abs=0.02)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacity": 0}, "cannot reach"),
        ({"duration": 3600}, "No capacity"),
        ({}, "capacity"),
        ({"capacity": -1}, "capacity"),
        ({"capacity": "150kW"}, "capacity"),
        ({"capacity": lambda T: math.nan}, "capacity at"),
        ({"capacity": 1e5, "food_mass": 0}, "food_mass"),
        ({"capacity": 1e5, "brine_mass": 25}, "cannot cover"),
    ],
)
def test_bad_tanks(changes, message):
    with pytest.raises(BrineError, match=message):
        well(**changes)


def test_a_weakened_bath_freezes():
    with pytest.raises(PhaseError, match=r"After .* s the bath"):
        well(Brine(NaCl=0.21), capacity=600e3)


@pytest.mark.parametrize("water_in", [0.005, 0.04])
def test_make_up_holds_the_baths_strength(water_in):
    brine, conditions = Brine(NaCl=0.1, ethanol=0.25), RUN | {"throughput": 0.5, "h": 600, "drag_out": 0.02}
    dry, wet = (size_freezer(COD, FILLET, brine, **conditions, water_in=each) for each in (0, water_in))
    brine_out = 0.5 * 0.02 + wet.overflow
    for name, w in brine.composition.items():
        assert wet.makeup[name] == pytest.approx(0.5 * wet.simulation.uptake[name] + w * brine_out)
    assert 0.5 * water_in + wet.water_makeup == pytest.approx(0.65 * brine_out)
    assert wet.duty - dry.duty == pytest.approx(0.5 * water_in * 4220 * 28, rel=0.01)
    assert "ethanol make-up" in str(wet) and "salt" not in str(wet)


def test_the_command():
    def freeze(line):
        return CliRunner().invoke(main, f"freeze cod_atlantic CaCl2=27% -T -18C --initial 10C {line}".split())

    timed = json.loads(freeze("--brick 20x60x150mm --duration 6min --h 500W/m2/K --json").stdout)
    same = simulate(COD, FILLET, CALCIUM, T_brine=255.15, T_initial=283.15, duration=360, h=500)
    assert (timed["T_core"], timed["uptake"]["CaCl2"]) == pytest.approx((same.T_core, same.salt_uptake))
    tank = "--ellipsoid 6cmx8cmx1ft --target -10C --food-mass 2t --brine-mass 3t --capacity 40kW"
    assert 0.25 < json.loads(freeze(f"{tank} --json").stdout)["brine"]["CaCl2"] < 0.27
    for line, message in [
        ("--brick 20x60mm --duration 1h", "three sizes"),
        ("--brick 20x6cmx150mm --duration 1h", "needs its unit"),
        ("--sphere 2cm --length 3cm --duration 1h", "--length"),
        ("--sphere 2cm --duration 6m", "no unit of time"),
        ("--sphere 2cm", "--duration"),
        ("--sphere 2cm --duration 1h --capacity 5kW", "--food-mass"),
        (f"{tank} --throughput 1kg/s", "--throughput"),
    ]:
        refused = freeze(line)
        assert refused.exit_code and message in refused.stderr, line
