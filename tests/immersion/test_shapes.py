"""Shapes and their shape factors."""

import math

import pytest

from brine_thermo import Brine, BrineError
from brine_thermo.immersion import (
    Brick,
    Cylinder,
    Ellipsoid,
    Food,
    Sphere,
    simulate,
)

SHRIMP, BATH = Food.named("shrimp"), Brine(NaCl=0.23)
RUN = {"T_brine": 255.15, "T_initial": 283.15, "T_target": 263.15}


def test_shape_factors_reach_their_exact_limits():
    assert Ellipsoid(0.01, 0.01, 0.01).shape_factor(5) == pytest.approx(3)
    assert Ellipsoid(0.01, 0.01, 10).shape_factor(5) == pytest.approx(2, abs=0.01)
    assert Ellipsoid(0.02, 0.01, 0.03).shape_factor(1e9) == pytest.approx(
        1 + 1 / 4 + 1 / 9
    )  # Poisson's equation
    assert Brick(0.01, 0.01, 0.01).shape_factor(1e-9) == pytest.approx(3)  # surface over volume
    assert Brick(0.01, 10, 10).shape_factor(5) == pytest.approx(1, abs=1e-4)


def test_bad_shapes():
    for size in (0, -1, math.nan, 15):
        with pytest.raises(BrineError, match="diameter"):
            Sphere(size)
    with pytest.raises(BrineError, match="length"):
        Cylinder(0.01, length=0)
    with pytest.raises(BrineError, match="a shape"):
        simulate(SHRIMP, 0.01, BATH, **RUN)


def test_the_shape_factor_of_a_brick_follows_cleland_and_earle():
    # E = 1 + W1 + W2, where W = Bi / (Bi + 2) × 5 / (8 β³) + 2 / (Bi + 2) × 2 / (β (β + 1)). Here Bi = 6.
    W1 = 0.75 * 5 / 64 + 0.25 * 2 / 6  # β = 2
    W2 = 0.75 * 5 / 512 + 0.25 * 2 / 20  # β = 4
    assert Brick(0.02, 0.04, 0.08).shape_factor(6) == pytest.approx(1 + W1 + W2)
