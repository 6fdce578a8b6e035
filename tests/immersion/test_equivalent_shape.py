"""Bricks, ellipsoids and short cylinders against exact solutions and a three-dimensional scheme."""

import math

import numpy as np
import pytest

from brine_thermo import Brine
from brine_thermo.immersion import (
    Brick,
    Cylinder,
    Ellipsoid,
    Food,
    equivalent_shape,
    simulate,
)
from brine_thermo.immersion.shapes import surface_per_volume
from tests.immersion.exact_solutions import core_series

COD = Food.named("cod_atlantic")
BATH = Brine(NaCl=0.23)
RUN = {"T_brine": 255.15, "T_initial": 283.15, "T_target": 263.15}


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
def test_freezing_times_match_an_explicit_3d_scheme(kind, mm, time):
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
    )  # the time integral of the core's excess temperature solves Poisson's equation
    assert (modes.core / modes.rates).sum() == pytest.approx(0.5 / (1 + 1 / 4 + 1 / 25), rel=1e-3)
    e = math.sqrt(1 - 1 / 9)  # a prolate spheroid, with half-axes 1, 1 and 3
    area = 2 * math.pi * (1 + 3 / e * math.asin(e))
    assert surface_per_volume(Ellipsoid(2, 6, 2)) == pytest.approx(area / (4 * math.pi))
