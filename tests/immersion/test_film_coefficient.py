"""Film coefficients against their correlations."""

import ht
import numpy as np
import pytest

from brine_thermo import Brine, BrineWarning, immersion
from brine_thermo.immersion import (
    Brick,
    Cylinder,
    Ellipsoid,
    Slab,
    Sphere,
    heat_transfer_coefficient,
)

BATH = Brine(NaCl=0.23)
FILLET = Brick(0.02, 0.06, 0.15)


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
    assert 0 < np.diff(np.log(plate)).min() < np.diff(np.log(plate)).max() < 0.085  # h rises at most as v^2.2
    for shape in (FILLET, Ellipsoid(0.02, 0.06, 0.15), Cylinder(0.06, 0.02), Cylinder(0.02, 0.06)):
        still = heat_transfer_coefficient(shape, BATH, T_brine=255.15, T_surface=270)
        assert 150 < still < 500 < heat_transfer_coefficient(shape, BATH, **flow) < 2000


def test_a_film_coefficient_outside_its_correlation_warns():
    with pytest.warns(BrineWarning, match="Whitaker"):
        immersion.heat_transfer_coefficient(Sphere(0.5), BATH, T_brine=255.15, velocity=2)


def test_natural_convection_follows_churchill_and_chu_at_the_film_temperature():
    bath, film, wall = (BATH.at(T) for T in (255.0, 270.0, 285.0))
    Ra = 9.80665 * (bath.rho - wall.rho) / film.rho * 0.04**3 / film.nu**2 * film.Pr
    Nu = (0.6 + 0.387 * Ra ** (1 / 6) / (1 + (0.559 / film.Pr) ** (9 / 16)) ** (8 / 27)) ** 2
    h = heat_transfer_coefficient(Cylinder(0.04), BATH, T_brine=255, T_surface=285)
    assert h == pytest.approx(Nu * film.k / 0.04)


def h_of(shape, velocity=0.2, **flow):
    return heat_transfer_coefficient(shape, BATH, T_brine=255.15, velocity=velocity, **flow)


@pytest.mark.parametrize("flow", [{}, {"velocity": None, "T_surface": 270}])
@pytest.mark.parametrize(
    ("shape", "limit"),
    [
        (Brick(0.01, 0.3, 0.3), Slab(0.01, 0.3)),
        (Cylinder(0.3, length=0.01), Slab(0.01, 0.3)),
        (Ellipsoid(0.3, 0.01, 0.3), Slab(0.01, 0.3)),
        (Brick(0.02, 0.02, 1.0), Cylinder(0.02)),
        (Cylinder(0.02, length=1.0), Cylinder(0.02)),
        (Ellipsoid(0.02, 0.02, 0.0201), Sphere(0.02)),
    ],
)
def test_a_shape_tends_to_the_simple_one_that_it_resembles(shape, limit, flow):
    assert h_of(shape, **flow) == pytest.approx(h_of(limit, **flow), rel=0.03)


def test_the_coefficient_has_no_step_from_a_disc_to_a_rod_or_from_a_bed_to_a_single_piece():
    rods = [h_of(Cylinder(0.03, length)) for length in np.geomspace(0.003, 0.3, 41)]
    assert abs(np.diff(np.log(rods))).max() < 0.025  # for steps of 12 % in the length
    for shape in (Slab(0.015), Cylinder(0.015), Sphere(0.015), FILLET):
        baskets = [h_of(shape, 0.005, voidage=x) for x in np.linspace(0.3, 0.99, 70)]
        assert -0.04 < np.diff(np.log(baskets)).min() <= np.diff(np.log(baskets)).max() < 0.002
        assert h_of(shape, 0.02, voidage=0.95) == pytest.approx(h_of(shape, 0.02), rel=0.07)


def test_a_basket_with_hardly_any_flow_has_natural_convection():
    assert h_of(FILLET, 1e-6, voidage=0.5, T_surface=280) == pytest.approx(h_of(FILLET, None, T_surface=280))
