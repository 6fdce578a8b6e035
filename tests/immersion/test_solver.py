"""The solver against exact solutions, and its balances."""

import math

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from scipy import optimize, special

from brine_thermo import Brine
from brine_thermo.immersion import (
    Cylinder,
    Food,
    Slab,
    Sphere,
    Stage,
    simulate,
    simulate_line,
)
from tests.immersion.exact_solutions import core_series

SHRIMP, BATH = Food.named("shrimp"), Brine(NaCl=0.23)


class Ideal:
    """Constant properties in each phase, and all the ice forming at 0 °C."""

    rho, latent = 1000.0, 250e3
    Cp, k = (3600.0, 1900.0), (0.5, 1.6)  # unfrozen, frozen
    food = Food.from_table(
        T=[223.15, 273.15, 273.15, 323.15],
        enthalpy=[-latent - 50 * Cp[1], -latent, 0, 50 * Cp[0]],
        thermal_conductivity=np.repeat(k[::-1], 2),
        density=rho,
    )


def solve_ideal(exponent, h, T_initial, T_bath, **end):
    stage = Stage(None, T_bath, h=h, **end)
    shape = (Slab, Cylinder, Sphere)[exponent](0.04)
    return simulate_line(Ideal.food, shape, [stage], T_initial=T_initial).stages[0]


@pytest.mark.parametrize("exponent", [0, 1, 2])
@pytest.mark.parametrize("Bi", [0.3, 40])
def test_chilling_against_the_exact_series(exponent, Bi):
    run = solve_ideal(exponent, Bi * 0.5 / 0.02, 305.0, 275.0, T_target=278.0)
    Fo = optimize.brentq(lambda Fo: core_series(exponent, Bi, Fo) - 0.1, 0.05, 50)
    assert run.time == pytest.approx(Fo * 0.02**2 * 1000 * 3600 / 0.5, rel=0.003)


def test_simulate_matches_the_exact_series():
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
    (k_core, k_shell), (a_core, a_shell) = Ideal.k[::sign], np.divide(Ideal.k, Ideal.Cp)[::sign] / Ideal.rho

    def balance(x):
        ratio = x * math.sqrt(a_shell / a_core)
        shell = k_shell * 20 * math.exp(-(x**2)) / (math.erf(x) * math.sqrt(math.pi * a_shell))
        core = k_core * 5 * math.exp(-(ratio**2)) / (math.erfc(ratio) * math.sqrt(math.pi * a_core))
        return shell - core - Ideal.rho * Ideal.latent * x * math.sqrt(a_shell)

    x = optimize.brentq(balance, 0.01, 1)
    # These times are before the core changes, so that the slab is semi-infinite.
    for time in np.array([0.035, 0.06, 0.105]) * 0.02**2 / a_core:
        run = solve_ideal(0, 1e8, 273.15 + 5 * sign, 273.15 - 20 * sign, duration=time)
        heat = 2 * k_shell * 20 * math.sqrt(time / (math.pi * a_shell)) / math.erf(x)
        assert sign * run.heat_removed * Ideal.rho * 0.02 == pytest.approx(heat, rel=0.01)
        # Between the surface and the front, the temperature follows the error function.
        depth, front = 0.02 - run.profile.position, 2 * x * math.sqrt(a_shell * time)
        exact = 1 - special.erf(depth / (2 * math.sqrt(a_shell * time))) / math.erf(x)
        shell = depth < 0.8 * front
        assert shell.sum() > 5
        assert sign * (273.15 - run.profile.T[shell]) / 20 == pytest.approx(exact[shell], abs=0.02)


@settings(max_examples=12)
@given(
    st.sampled_from(["shrimp", "tuna_skipjack", "strawberry", "cheese_cheddar"]),
    st.sampled_from([Slab, Cylinder, Sphere]),
    st.sampled_from([BATH, Brine(CaCl2=0.27), Brine(NaCl=0.1, ethanol=0.2)]),
    st.floats(0.002, 0.2),
    st.floats(20, 2e4),
    st.floats(0.02, 0.7),
)
@example("tuna_skipjack", Sphere, Brine(CaCl2=0.27), 0.177, 15445.0, 0.625)  # a steep front reaches the core
def test_balances_and_refinement(name, shape, brine, size, h, left):
    T_brine = brine.freezing_point() + 2
    job = Food.named(name), shape(size), brine
    conditions = {"T_brine": T_brine, "T_initial": 285, "T_target": T_brine + left * (285 - T_brine), "h": h}
    assume(abs(conditions["T_target"] - job[0].freezing_point) > 0.1)  # the time is ill-conditioned there
    run, finer = simulate(*job, **conditions), simulate(*job, **conditions, refinement=2)
    assert abs(run.energy_error) < 1e-3 and abs(run.salt_error) < 1e-3
    assert run.time == pytest.approx(finer.time, rel=0.005)
    assert run.salt_uptake == pytest.approx(finer.salt_uptake, rel=0.02)
