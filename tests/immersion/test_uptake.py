"""Solute uptake against Fick's law and measured bounds."""

import math

import numpy as np
import pytest

from brine_thermo import Brine
from brine_thermo.immersion import (
    Cylinder,
    Food,
    Slab,
    simulate,
)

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
