"""Food properties and the freezing solver, against tables, exact solutions and balances."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import optimize, special

from brine_thermo import Brine, BrineError, BrineWarning, PhaseError, immersion, pipe
from brine_thermo.immersion import (
    Brick,
    Cylinder,
    Ellipsoid,
    Food,
    Packaging,
    Slab,
    Sphere,
    freezing_times,
    simulate,
)
from brine_thermo.immersion.piece import Piece
from brine_thermo.immersion.solver import Solver, Surroundings
from brine_thermo.immersion.uptake import Melting

SHRIMP, BATH = Food.named("shrimp"), Brine(NaCl=0.23)
RUN = {"T_brine": 255.15, "T_initial": 283.15, "T_target": 263.15}
TAIL = Cylinder(diameter=0.015)


def test_white_fish_enthalpy(paper):
    rows, cod = paper("fao_white_fish_enthalpy"), Food.named("cod_atlantic")
    off = (cod.enthalpy(rows.T_C + 273.15) - cod.enthalpy(233.15)) / 1e3 - rows.h_kJ_per_kg
    assert np.sqrt((off**2).mean()) < 12
    assert cod.thermal_conductivity(253.15) == pytest.approx(1.56, abs=0.01)


def test_named_foods():
    assert len(immersion.FOODS) == 21
    for name in immersion.FOODS:
        food = Food.named(name, freezing_point=272.0)
        assert 950 < food.density(280) < 1150 and 0.3 < food.thermal_conductivity(
            280
        ) < food.thermal_conductivity(250)
    with pytest.raises(BrineError, match="pass freezing_point"):
        Food.named("crab_blue")
    with pytest.raises(BrineError, match="Did you mean 'shrimp'"):
        Food.named("shrmp")
    with pytest.raises(BrineError, match=r"written 0\.8"):
        Food(water=80, protein=20, freezing_point=272)
    with pytest.raises(BrineError, match="add up"):
        Food(water=0.5, freezing_point=272)


class Ideal:
    """Constant properties in each phase, and all the ice forming within 0.001 K."""

    freezing_point, free_water, rho, latent = 273.15, 2.0, 1000.0, 250e3  # the solver needs some liquid left
    Cp, k = (3600.0, 1900.0), (0.5, 1.6)  # unfrozen, frozen

    def ice(self, T):
        return np.clip((273.15 - T) / 0.001, 0, 1)

    def density(self, T, ice):
        return self.rho

    def conductivity(self, T, ice):
        return self.k[0] + ice * (self.k[1] - self.k[0])

    def heat_capacity(self, T, ice):
        return self.Cp[0] + ice * (self.Cp[1] - self.Cp[0])

    def latent_heat(self, T):
        return self.latent + (self.Cp[0] - self.Cp[1]) * (T - 273.15)

    def enthalpy(self, T, ice):
        return self.Cp[0] * (T - 273.15) - ice * self.latent_heat(T)


def solve_ideal(exponent, h, T_initial, T_bath, T_target):
    piece, melting = Piece(Ideal(), exponent, 0.02, T_initial, sorted((T_initial, T_bath))), Melting.ideal()
    piece.make_grid(64, 0.01, 1)
    x = np.full((1, len(piece.share)), piece.plain_enthalpy(T_initial))
    around = Surroundings(T_bath, lambda *_: h, 1.0, lambda _: 1.0, melting, lambda _: 0.0, None)
    solver = Solver(piece, around, x, piece.nodes(x, melting), T_target, 1)
    solver.run(1e6)
    return piece, solver.levels


def core_series(exponent, Bi, Fo):
    """The exact temperature at the centre of a slab, cylinder or sphere, over its initial excess."""
    f0, f1 = [
        (np.cos, np.sin),
        (special.j0, special.j1),
        (lambda x: special.spherical_jn(0, x), lambda x: special.spherical_jn(1, x)),
    ][exponent]
    grid = np.linspace(1e-6, 40, 4001)
    signs = np.diff(np.sign(grid * f1(grid) - Bi * f0(grid)))
    roots = np.array(
        [
            optimize.brentq(lambda x: x * f1(x) - Bi * f0(x), grid[i], grid[i + 1])
            for i in np.flatnonzero(signs)
        ]
    )
    weights = 2 * Bi / (f0(roots) * (roots**2 + Bi**2 + (1 - exponent) * Bi))
    return (weights * np.exp(-(roots**2) * Fo)).sum()


@pytest.mark.parametrize("exponent", [0, 1, 2])
@pytest.mark.parametrize("Bi", [0.3, 40])
def test_chilling_against_the_exact_series(exponent, Bi):
    _, levels = solve_ideal(exponent, Bi * 0.5 / 0.02, 305.0, 275.0, 278.0)
    Fo = optimize.brentq(lambda Fo: core_series(exponent, Bi, Fo) - 0.1, 0.05, 50)
    assert levels[-1].time == pytest.approx(Fo * 0.02**2 * 1000 * 3600 / 0.5, rel=0.003)


def test_simulate_itself_follows_the_series():
    run = simulate(SHRIMP, Sphere(0.04), Brine(), T_brine=279, T_initial=281, T_target=279.5, h=200)
    k, alpha = (
        SHRIMP.thermal_conductivity(280),
        SHRIMP.thermal_conductivity(280) / SHRIMP.density(280) / SHRIMP.heat_capacity(280),
    )
    Fo = optimize.brentq(lambda Fo: core_series(2, 200 * 0.02 / k, Fo) - 0.25, 0.05, 50)
    assert run.time == pytest.approx(Fo * 0.02**2 / alpha, rel=0.005)
    assert run.ice_fraction == run.salt_uptake == 0


@pytest.mark.parametrize("thawing", [False, True])
def test_freezing_and_thawing_against_neumann(thawing):
    sign = -1 if thawing else 1
    piece, levels = solve_ideal(0, 1e8, 273.15 + 5 * sign, 273.15 - 20 * sign, 273.15 - sign)
    (k_core, k_shell), (a_core, a_shell) = Ideal.k[::sign], np.divide(Ideal.k, Ideal.Cp)[::sign] / Ideal.rho

    def balance(x):
        ratio = x * math.sqrt(a_shell / a_core)
        shell = k_shell * 20 * math.exp(-(x**2)) / (math.erf(x) * math.sqrt(math.pi * a_shell))
        core = k_core * 5 * math.exp(-(ratio**2)) / (math.erfc(ratio) * math.sqrt(math.pi * a_core))
        return shell - core - Ideal.rho * Ideal.latent * x * math.sqrt(a_shell)

    x = optimize.brentq(balance, 0.01, 1)
    early = [
        level for level in levels if 35 < level.time * a_core / 0.02**2 * 1000 < 105
    ]  # core not yet felt
    assert len(early) > 5
    for level in early:
        front = 0.02 * abs(thawing - level.nodes.ice @ piece.share)
        assert front == pytest.approx(2 * x * math.sqrt(a_shell * level.time), rel=0.01)
        heat = 2 * k_shell * 20 * math.sqrt(level.time / (math.pi * a_shell)) / math.erf(x)
        assert sign * level.crossed[0] * Ideal.rho * 0.02 == pytest.approx(heat, rel=0.01)


def test_salt_uptake_without_ice_follows_fick():
    run = simulate(
        SHRIMP, Slab(0.03), BATH, T_brine=275, T_initial=300, T_target=280, h=500, diffusivity=1e-10
    )
    free_water = (SHRIMP.water - 0.4 * SHRIMP.protein) / 1.0029
    assert run.salt_uptake == pytest.approx(
        free_water * 0.23 / 0.77 * 2 * math.sqrt(1e-10 * run.time / math.pi) / 0.015, rel=0.01
    )


def test_shrimp(tmp_path):
    run = simulate(SHRIMP, TAIL, BATH, **RUN, velocity=0.2)
    assert (run.time / 60, run.heat_removed, run.h) == pytest.approx((3.6, 290e3, 1780), rel=0.04)
    assert 0.004 < run.salt_uptake < 0.0103  # between the thaw-front and the plain Fick solutions
    assert run.history.T_core[-1] == pytest.approx(263.15, abs=1e-3)
    flux, t = run.history.heat_flux, run.history.time
    area = 4 / 0.015 / SHRIMP.density(283.15)
    assert area * (np.diff(t) * (flux[1:] + flux[:-1]) / 2).sum() == pytest.approx(run.heat_removed, rel=1e-3)
    assert "estimate" in str(run)
    assert len(run.plot(tmp_path / "run.png").axes) == 4 and (tmp_path / "run.png").stat().st_size

    unsalted = simulate(SHRIMP, TAIL, BATH, **RUN, velocity=0.2, diffusivity=0)
    assert (unsalted.time / 60, unsalted.heat_removed) == pytest.approx((3.60, 288e3), rel=0.005)
    assert run.ice_fraction < unsalted.ice_fraction  # salt keeps the surface from freezing


@settings(max_examples=12)
@given(
    st.sampled_from(["shrimp", "tuna_skipjack", "strawberry", "cheese_cheddar"]),
    st.sampled_from([Slab, Cylinder, Sphere]),
    st.sampled_from([BATH, Brine(CaCl2=0.27), Brine(NaCl=0.1, ethanol=0.2)]),
    st.floats(0.002, 0.2),
    st.floats(20, 2e4),
    st.floats(0.02, 0.7),
)
def test_balances_and_refinement(name, shape, brine, size, h, left):
    T_brine = brine.freezing_point() + 2
    job = Food.named(name), shape(size), brine
    conditions = {"T_brine": T_brine, "T_initial": 285, "T_target": T_brine + left * (285 - T_brine), "h": h}
    assume(abs(conditions["T_target"] - job[0].freezing_point) > 0.1)  # the core stands still there
    run, finer = simulate(*job, **conditions), simulate(*job, **conditions, refinement=2)
    assert abs(run.energy_error) < 1e-3 and abs(run.salt_error) < 1e-3
    assert run.time == pytest.approx(finer.time, rel=0.005)
    assert run.salt_uptake == pytest.approx(finer.salt_uptake, rel=0.02)


def test_packaging_and_still_baths():
    wrapped = simulate(SHRIMP, TAIL, BATH, **RUN, h=1000, packaging=Packaging(2e-4))
    assert wrapped.salt_uptake == 0 and wrapped.h == 1000
    U = 1 / (7.5 / 7.7 / 1000 + 0.0075 * math.log(7.7 / 7.5) / 0.2)
    assert wrapped.time == pytest.approx(simulate(SHRIMP, TAIL, BATH, **RUN, h=U, diffusivity=0).time)
    ball, U = Sphere(0.015), 1 / ((7.5 / 10.5) ** 2 / 500 + 0.0075**2 * (1 / 0.0075 - 1 / 0.0105) / 0.2)
    for time in (
        lambda **k: simulate(SHRIMP, ball, BATH, **RUN, **k, diffusivity=0).time,
        lambda **k: immersion.pham_time(SHRIMP, ball, **RUN, **k),
    ):
        assert time(h=500, packaging=Packaging(0.003)) == pytest.approx(time(h=U))
    for shape in (Slab(0.015), TAIL, Sphere(0.015)):
        still, creeping, stirred = (
            simulate(SHRIMP, shape, BATH, **RUN, velocity=v) for v in (None, 1e-5, 0.3)
        )
        assert 100 < still.h < 600 < stirred.h
        assert stirred.time < creeping.time == pytest.approx(still.time, rel=0.01)


def test_a_film_coefficient_outside_its_correlation_warns():
    with pytest.warns(BrineWarning, match="Whitaker"):
        immersion.heat_transfer_coefficient(Sphere(0.5), BATH, T_brine=255.15, velocity=2)


def test_plank_and_pham_worked_examples():
    sphere = Sphere(0.07)
    assert freezing_times.slab_time(sphere, 50, 1.2, 250e6 / 38.75) == pytest.approx(2603, abs=1)
    assert freezing_times.slab_time(sphere, 1 / (1 / 50 + 0.003 / 0.2), 1.2, 250e6 / 38.75) == pytest.approx(
        3732, abs=1
    )
    T_mean = freezing_times.mean_freezing_temperature(255.15, 233.15)
    heat = freezing_times.pham_stages(
        283.15, T_mean, 233.15, 3.6e6 * (283.15 - T_mean), 950 * (249.9e3 + 1800 * (T_mean - 255.15))
    )
    assert freezing_times.slab_time(sphere, 50, 1.2, heat) == pytest.approx(3743, abs=1)
    assert immersion.pham_time(SHRIMP, TAIL, **RUN, h=1780) / 60 == pytest.approx(3.53, rel=0.02)
    assert immersion.plank_time(SHRIMP, TAIL, T_brine=255.15, h=1780) / 60 == pytest.approx(3.22, rel=0.02)


def test_shape_factors_reach_their_exact_limits():
    assert Ellipsoid(0.01, 0.01, 0.01).shape_factor(5) == pytest.approx(3)
    assert Ellipsoid(0.01, 0.01, 10).shape_factor(5) == pytest.approx(2, abs=0.01)
    assert Ellipsoid(0.02, 0.01, 0.03).shape_factor(1e9) == pytest.approx(
        1 + 1 / 4 + 1 / 9
    )  # Poisson's equation
    assert Brick(0.01, 0.01, 0.01).shape_factor(1e-9) == pytest.approx(3)  # surface over volume
    assert Brick(0.01, 10, 10).shape_factor(5) == pytest.approx(1, abs=1e-4)


def test_freezer_feeds_the_loop():
    brine = Brine(CaCl2=0.25)
    freezer = immersion.size_freezer(
        SHRIMP, TAIL, brine, throughput=0.5, **RUN, velocity=0.2, heat_gain=5e3, drag_out=0.02
    )
    run = freezer.simulation
    assert (freezer.duty, freezer.hold_up) == pytest.approx((0.5 * run.heat_removed + 5e3, 0.5 * run.time))
    assert freezer.salt_makeup == pytest.approx(0.5 * (run.salt_uptake + 0.005))
    assert freezer.brine_flow * brine.heat_capacity(254.15) * 2 == pytest.approx(freezer.duty, rel=1e-4)
    assert pipe.size_loop(brine, **freezer.loop, length=30).mass_flow == pytest.approx(freezer.brine_flow)
    with pytest.warns(BrineWarning, match="within 3 K"):
        immersion.size_freezer(
            SHRIMP, TAIL, Brine(NaCl=0.22), throughput=0.5, **RUN | {"T_brine": 257.5}, h=500
        )
    with pytest.raises(PhaseError, match="T_rise"):
        immersion.size_freezer(SHRIMP, TAIL, BATH, throughput=0.5, **RUN, T_rise=5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"T_target": 255.15}, "can never cool"),
        ({"T_target": 290}, "below T_initial"),
        ({"T_brine": 245}, "frozen"),
        ({"T_initial": 10}, "kelvin"),
        ({"velocity": 0}, "still bath"),
        ({"velocity": math.nan}, "velocity"),
        ({"h": -5}, "h must be positive"),
        ({"h": 500, "velocity": 1}, "not both"),
        ({"diffusivity": 1.0}, "diffusivity"),
        ({"refinement": 1000}, "refinement"),
        ({"packaging": 0.001}, "Packaging"),
        ({"T_target": None}, "duration"),
        ({"duration": 1e9}, "duration"),
        ({"T_initial": 250, "T_target": 260}, "can never warm"),
        ({"voidage": 0.4}, "velocity"),
        ({"voidage": 40, "velocity": 0.1}, "voidage"),
        ({"voidage": 0.4, "h": 100}, "not both"),
    ],
)
def test_bad_conditions(change, message):
    with pytest.raises(BrineError, match=message):
        simulate(SHRIMP, TAIL, BATH, **RUN | change)


def test_bad_shapes():
    for size in (0, -1, math.nan, 15):
        with pytest.raises(BrineError, match="diameter"):
            Sphere(size)
    with pytest.raises(BrineError, match="length"):
        Cylinder(0.01, length=0)
    with pytest.raises(BrineError, match="a shape"):
        simulate(SHRIMP, 0.01, BATH, **RUN)
