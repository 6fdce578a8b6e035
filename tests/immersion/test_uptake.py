"""Solute uptake against Fick's law and measured bounds."""

import math

import numpy as np
import pytest

from brine_thermo import Brine, BrineError, BrineWarning
from brine_thermo.immersion import (
    Cylinder,
    Food,
    Packaging,
    Slab,
    Sphere,
    simulate,
    simulate_tank,
    size_freezer,
)
from tests.immersion.exact_solutions import mean_series

SHRIMP, BATH = Food.named("shrimp"), Brine(NaCl=0.23)
COD = Food.named("cod_atlantic")


def test_salt_uptake_without_ice_follows_fick():
    run = simulate(
        SHRIMP, Slab(0.03), BATH, T_brine=275, T_initial=300, T_target=280, h=500, diffusivity=1e-10
    )
    free_water = (SHRIMP.water - 0.4 * SHRIMP.protein) / 1.0029
    assert run.salt_uptake == pytest.approx(
        free_water * 0.23 / 0.77 * 2 * math.sqrt(1e-10 * run.time / math.pi) / 0.015, rel=0.01
    )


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


def test_diffusivity_depends_on_the_solute_and_the_temperature():
    def depths(T):
        run = simulate(
            COD, Slab(0.1), Brine(NaCl=0.1, sucrose=0.1), T_brine=T, T_initial=T, duration=3600, h=500
        )
        assert "sucrose uptake" in str(run) and run.salt_uptake == pytest.approx(sum(run.uptake.values()))
        return np.array([run.uptake["NaCl"], run.uptake["sucrose"]])

    cold, warm = depths(275.15), depths(298.15)
    assert (warm[1] / warm[0]) ** 2 == pytest.approx(0.52 / 1.55, rel=0.2)  # their diffusivities in water
    assert (cold / warm) ** 2 == pytest.approx(275.15 / 1.673 / (298.15 / 0.890), rel=0.03)  # T / viscosity


def test_long_brining_reaches_the_concentration_of_the_bath():
    run = simulate(COD, Slab(0.01), Brine(NaCl=0.2), T_brine=277, T_initial=277, duration=20 * 86400, h=100)
    assert run.uptake["NaCl"] == pytest.approx((COD.water - 0.4 * COD.protein) * 0.25, rel=0.01)


BRINING = {"T_brine": 277, "T_initial": 277, "h": 100, "diffusivity": 2e-10}
SATURATED = (COD.water - 0.4 * COD.protein) / 1.0086 * 0.25  # the uptake in equilibrium with 20 % NaCl


@pytest.mark.parametrize("Bi", [0.1, 3, 50])
def test_a_skin_follows_the_exact_series(Bi):
    run = simulate(COD, Slab(0.02), Brine(NaCl=0.2), **BRINING, duration=1e5, skin=Bi * 2e-10 / 0.01)
    assert run.salt_uptake == pytest.approx(SATURATED * (1 - mean_series(Bi, 0.2)), rel=0.005)


def test_a_run_ends_at_its_uptake_target_and_reports_the_yield():
    run = simulate(COD, Slab(0.1), Brine(NaCl=0.2), **BRINING, uptake_target=0.02, water_loss=1.5)
    assert run.reached_target and run.salt_uptake == pytest.approx(0.02, rel=1e-4)
    assert run.time == pytest.approx(math.pi / 2e-10 * (0.02 / SATURATED * 0.05 / 2) ** 2, rel=0.01)
    assert (run.water_lost, run.mass_yield) == pytest.approx((0.03, 0.99), rel=1e-4) and "yield" in str(run)


@pytest.mark.parametrize("w", [0.0, 0.02, 0.1])
def test_a_salted_food_comes_to_the_strength_of_the_bath(w):
    cheddar = Food.named("cheese_cheddar")
    run = simulate(
        cheddar, Slab(0.02), Brine(NaCl=w), T_brine=285.15, T_initial=285.15, duration=40 * 86400, h=50
    )
    free_water = cheddar.water - 0.4 * cheddar.protein
    assert run.uptake["NaCl"] == pytest.approx(free_water * w / (1 - w) - cheddar.salt, rel=0.005)


def test_own_salt_does_not_change_the_freezing_of_the_inside():
    parts = {"water": 0.6, "protein": 0.2, "fat": 0.16, "ash": 0.04, "freezing_point": 268.6}
    job = {"T_brine": 253.15, "T_initial": 283.15, "T_target": 258.15, "h": 300, "skin": 1e-14}
    salted, plain = (simulate(Food(**parts, salt=x), Slab(0.03), BATH, **job) for x in (0.02, 0.0))
    assert (salted.time, salted.heat_removed) == pytest.approx((plain.time, plain.heat_removed), rel=0.02)
    frozen = job | {"T_brine": 285, "T_initial": 255, "T_target": 275, "skin": None}
    thawed = simulate(Food(**parts, salt=0.02), Slab(0.03), Brine(), **frozen)
    assert thawed.history.T_core[0] == pytest.approx(255, abs=1e-3) and thawed.salt_uptake < 0


def test_lost_water_dilutes_a_tank_and_a_freezer():
    tank = simulate_tank(
        COD, Slab(0.01), Brine(NaCl=0.2), food_mass=100, brine_mass=200, capacity=1e3, **BRINING,
        duration=30 * 86400, water_loss=1.0,
    )  # fmt: skip
    uptake, w = tank.simulation.salt_uptake, tank.brine.composition["NaCl"]
    assert w == pytest.approx((40 - 100 * uptake) / 200) and tank.brine_mass == pytest.approx(200)
    assert uptake == pytest.approx(4 * SATURATED * w / (1 - w), rel=0.002)
    job = {"throughput": 1.0, "T_brine": 258.15, "T_initial": 283.15, "duration": 60, "h": 500}
    freezer = size_freezer(SHRIMP, Sphere(0.02), BATH, **job, water_loss=2.0)
    assert freezer.overflow == pytest.approx(2 * freezer.simulation.salt_uptake / 0.77)


@pytest.mark.parametrize(
    ("food", "brine", "conditions", "message"),
    [
        ("strawberry", Brine(sucrose=0.6), {"duration": 4 * 3600, "T_brine": 303.15}, "no basis"),
        ("shrimp", Brine(methanol=0.35), {}, "toxic"),
        ("shrimp", Brine(ethylene_glycol=0.35), {"diffusivity": 0}, "toxic"),
        ("cod_atlantic", BATH, {"duration": 4 * 3600, "water_loss": 3}, "keeps its size"),
    ],
)
def test_an_uptake_that_is_unsafe_or_has_no_basis_warns(food, brine, conditions, message):
    job = {"T_brine": 280, "T_initial": 283, "duration": 60, "h": 500} | conditions
    with pytest.warns(BrineWarning, match=message):
        simulate(Food.named(food), Sphere(0.028), brine, **job)
    job.pop("water_loss", None)
    assert not simulate(Food.named(food), Sphere(0.028), brine, **job, packaging=Packaging(1e-4)).warnings


@pytest.mark.parametrize(
    ("conditions", "message"),
    [
        ({"uptake_target": 0.5}, "after a year"),
        ({"uptake_target": 2}, "write 2 % as 0.02"),
        ({"uptake_target": 0.01, "diffusivity": 0}, "diffusivity=0"),
        ({"duration": 60, "skin": 1e-9, "packaging": Packaging(1e-4)}, "packaging"),
        ({"duration": 60, "skin": -1}, "skin"),
        ({"duration": 1e6, "water_loss": 15}, "contains only"),
    ],
)
def test_bad_conditions_of_uptake(conditions, message):
    with pytest.raises(BrineError, match=message):
        simulate(COD, Slab(0.01), Brine(NaCl=0.2), **BRINING | conditions)
