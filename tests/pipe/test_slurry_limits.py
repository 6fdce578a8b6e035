"""Slurries that stall, that follow another ice line, or that come near a limit."""

import math
import warnings

import pytest
from scipy.integrate import solve_ivp

from brine_thermo import Brine, BrineWarning, OutOfRangeError, PhaseError, pipe

BRINE = Brine(NaCl=0.05)
T = BRINE.slurry(ice_fraction=0.2).T


def quietly(call, *args, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BrineWarning)
        return call(*args, **keywords)


@pytest.mark.parametrize("dP", [5e3, 1e4, 2e4, 3e4, 4e4])
def test_a_stalled_pipe_creeps_as_fast_as_its_ice_melts(dP):
    icy = BRINE.with_ice(3)
    net = pipe.Network(icy).tank("a", P=2e5 + dP, T=T).tank("b", P=2e5, T=T)
    flow = quietly(net.pipe("p", "a", "b", diameter=0.04, length=200, U=1, T_ambient=303).solve)
    m = flow.links.mass_flow["p"]

    def slopes(_, state):
        here = icy.temperature(state[0])
        gradient = quietly(pipe.pressure_drop, icy, here, mass_flow=m, diameter=0.04, length=1).dP
        return math.pi * 0.04 * (303 - here) / m, gradient

    integrated = solve_ivp(slopes, (0, 200), [icy.enthalpy(T), 0.0], max_step=5, rtol=1e-3).y[1, -1]
    assert integrated == pytest.approx(dP, rel=0.1)
    assert any("stands still in 'p'" in message for message in flow.warnings)


@pytest.mark.parametrize("stress", [1, 2, 3, 4, 8, 15])
@pytest.mark.parametrize("U", [0.3, 1, 3])
def test_a_network_with_a_long_thin_branch_converges(stress, U):
    net = pipe.Network(BRINE.with_ice(stress)).tank("t", P=2e5, T=T)
    net.pump("P", "t", "a", curve=[(0, 14), (0.004, 12), (0.012, 2)])
    for name, diameter, length in (("x", 0.05, 40), ("y", 0.04, 90), ("z", 0.025, 250)):
        net.pipe(name, "a", "b", diameter=diameter, length=length, U=U, T_ambient=295)
    links = quietly(net.device("ice", "b", "t", Kv=40, T_out=T).solve).links
    assert links.mass_flow[["x", "y", "z"]].sum() == pytest.approx(links.mass_flow["P"])
    assert links.heat.sum() == pytest.approx(0, abs=1e-3 * links.heat.abs().max())


@pytest.mark.parametrize("w", [{"CaCl2": 0.15}, {"MgCl2": 0.1}])
def test_another_ice_line_leaves_no_gap_and_has_its_margin(w):
    brine = Brine(w).using(freezing_point="extended_uniquac")
    icy, between = brine.with_ice(1), (brine.freezing_point() + Brine(w).freezing_point()) / 2
    assert icy.density(between) == icy.at(between).rho == brine.density(between, metastable=True)
    assert icy.temperature(icy.enthalpy(between)) == pytest.approx(between)
    ends = {"T_supply": brine.slurry(ice_fraction=0.2).T, "T_return": between + 1}
    assert quietly(pipe.size_loop, icy, **ends, duty=2e5, length=100).freeze_margin > 10


def test_a_slurry_near_its_eutectic_warns_on_any_ice_line():
    brine = Brine(NaCl=0.18).using(freezing_point="skarboviichuk")
    ends = {"T_supply": brine.slurry(ice_fraction=0.2).T, "T_return": 262}
    loop = quietly(pipe.size_loop, brine.with_ice(1), **ends, duty=2e5, length=100)
    assert any("NaCl.2H2O" in message for message in loop.warnings)


@pytest.mark.parametrize(("T_ambient", "error"), [(250, PhaseError), (262, OutOfRangeError)])
def test_a_loop_that_would_freeze_up_when_idle_names_the_air(T_ambient, error):
    with pytest.raises(error, match="stands idle at T_ambient"):
        quietly(
            pipe.size_loop,
            BRINE.with_ice(1),
            T_supply=T,
            T_return=271,
            duty=2e5,
            length=100,
            T_ambient=T_ambient,
        )


def test_flow_is_laminar_where_the_yield_stress_sets_the_friction():
    slow, fast = (
        quietly(pipe.pressure_drop, BRINE.with_ice(2), T, mass_flow=m, diameter=0.05, length=10)
        for m in (1, 8)
    )
    assert (slow.regime, fast.regime) == ("laminar", "turbulent") and slow.Re > 4000
