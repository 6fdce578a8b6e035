"""Ice slurry in pipes, loops, networks and exchangers."""

import dataclasses
import math

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, PhaseError, compare, pipe
from brine_thermo.pipe.friction import bingham

BRINE = Brine(NaCl=0.05)
ICY, SLURRY = BRINE.with_ice(1.0), BRINE.slurry(ice_fraction=0.2)
PLATES = pipe.Plates(area=8, channels=15, width=0.3, gap=0.003, length=0.8, chevron_angle=60)
any_warning = pytest.mark.filterwarnings("ignore::brine_thermo.BrineWarning")


def drop(brine, T, velocity, diameter=0.025):
    flow = velocity * brine.density(T) * math.pi / 4 * diameter**2
    return pipe.pressure_drop(brine, T, mass_flow=flow, diameter=diameter, length=1, roughness=0)


def ring(brine, T, pieces=1, U=100.0):
    net = (
        pipe.Network(brine).tank("0", P=2e5, T=T).pump("P", "0", "1", curve=[(0, 20), (1e-3, 18), (3e-3, 5)])
    )
    for i in range(1, pieces + 1):
        net.pipe(f"pipe {i}", str(i), str(i + 1), length=300 / pieces, diameter=0.025, U=U, T_ambient=300.0)
    return net.device("cooler", str(pieces + 1), "0", T_out=T)


def test_bingham_friction_solves_the_buckingham_reiner_equation():
    Re, number = np.meshgrid(np.geomspace(10, 1e4, 9), np.geomspace(1e-3, 10, 9))
    f = bingham(Re, number)
    plug = number / f
    assert f * (1 - 4 * plug / 3 + plug**4 / 3) == pytest.approx(64 / Re, rel=1e-6)


def test_a_yield_stress_raises_slow_friction_and_not_fast_friction():
    ethanol = Brine(ethanol=0.1)
    T = ethanol.slurry(ice_fraction=0.2).T
    with pytest.warns(BrineWarning, match="has a yield stress"):
        newtonian = drop(ethanol.with_ice(), T, np.array([0.5, 2.0]))
    plastic = drop(ethanol.with_ice(4.0), T, np.array([0.5, 2.0]))
    assert newtonian.dP[0] == pytest.approx(32 * ethanol.slurry(T).mu * 0.5 / 0.025**2)
    assert plastic.dP[0] > 4 * 4.0 / 0.025 + newtonian.dP[0] and plastic.dP[1] == newtonian.dP[1]
    assert plastic.ice_fraction == pytest.approx(0.2) and "friction" in plastic.estimate in str(plastic)


def test_the_limits_on_a_slurry():
    with pytest.warns(BrineWarning, match=r"ice separates below about 0\.49 m/s"):
        drop(ICY, SLURRY.T, 0.45)
    thick = BRINE.slurry(ice_fraction=0.45).T
    for job in (
        lambda: drop(ICY, thick, 2.0),
        lambda: pipe.size_loop(ICY, T_supply=thick, T_return=271.0, duty=1e5, length=10),
        lambda: ring(ICY, thick).solve(),
        lambda: ring(ICY, SLURRY.T).device("generator", "1", "0", Kv=1, heat=-2e5).solve(),
    ):
        with pytest.raises(OutOfRangeError, match="too thick to pump"):
            job()
    with pytest.raises(PhaseError, match=r"NaCl\.2H2O"):
        drop(Brine(NaCl=0.2).with_ice(), 251.9, 2.0)


def test_without_ice_every_result_is_the_liquids():
    for job in (
        lambda brine: drop(brine, 280.0, 1.0),
        lambda brine: pipe.size_loop(brine, T_supply=276, T_return=280, duty=1e5, length=80, T_ambient=290),
        lambda brine: pipe.rate_chiller(
            brine, PLATES, T_in=290, mass_flow=5, T_evaporation=278, h_refrigerant=3e3
        ),
    ):
        assert dataclasses.asdict(job(ICY)) == dataclasses.asdict(job(BRINE))
    liquid, icy = (ring(brine, 280.0, 3).solve() for brine in (BRINE, ICY))
    pd.testing.assert_frame_equal(icy.links[liquid.links.columns], liquid.links, check_exact=True)
    assert (
        icy.freeze_margin == liquid.freeze_margin
        and icy.estimate == liquid.estimate
        and not icy.nodes.ice_fraction.any()
    )


def test_a_loop_balances_enthalpy_and_rates_each_leg():
    loop = pipe.size_loop(ICY, T_supply=SLURRY.T, T_return=271.0, duty=3e5, length=80)
    assert loop.mass_flow * (BRINE.enthalpy(271.0) - SLURRY.enthalpy) == pytest.approx(3e5)
    legs = pipe.pressure_drop(
        ICY, [SLURRY.T, 271.0], mass_flow=loop.mass_flow, diameter=loop.diameter, length=40
    )
    assert (loop.dP, loop.ice_supply, loop.ice_return) == pytest.approx((legs.dP.sum(), 0.2, 0))
    assert loop.dP_range[0] < loop.dP < loop.dP_range[1] and loop.freeze_margin == pytest.approx(
        17.3, abs=0.1
    )


@pytest.mark.parametrize("U", [20.0, 100.0, 400.0])
def test_ice_melts_out_along_a_pipe(U):
    whole, in_pieces = ring(ICY, SLURRY.T, U=U).solve(), ring(ICY, SLURRY.T, 60, U).solve()
    link = whole.links.loc["pipe 1"]
    conductance = U * math.pi * 0.025 / link.mass_flow
    exact = solve_ivp(
        lambda _, h: conductance * (300 - ICY.temperature(h)), (0, 300), [SLURRY.enthalpy], rtol=1e-6
    )
    assert link.heat == pytest.approx(link.mass_flow * (exact.y[0, -1] - SLURRY.enthalpy), rel=0.005)
    assert link.heat == pytest.approx(link.mass_flow * (ICY.enthalpy(link.T_out) - SLURRY.enthalpy), rel=2e-4)
    assert link.mass_flow == pytest.approx(in_pieces.links.mass_flow["P"], rel=0.005)
    assert link.ice_out == pytest.approx(BRINE.slurry(link.T_out).ice_fraction, abs=1e-4)
    assert in_pieces.nodes.ice_fraction.is_monotonic_decreasing and (link.ice_out > 0) == (U == 20)


@any_warning
def test_a_branch_stalls_if_its_pressure_cannot_overcome_the_yield_stress():
    net = pipe.Network(BRINE.with_ice(5.0)).tank("a", P=2.1e5, T=SLURRY.T).tank("b", P=2e5, T=SLURRY.T)
    net.pipe("short", "a", "b", length=5, diameter=0.025).pipe("long", "a", "b", length=50, diameter=0.025)
    flow = net.solve()
    assert flow.links.velocity["long"] < 1e-3 and flow.links.velocity["short"] > 1
    assert "'long'" in flow.warnings[0]


@any_warning
@pytest.mark.parametrize("T_other", [269.6, 272.0, 285.0, 300.0])
def test_an_exchanger_melts_a_slurry(T_other):
    rated = pipe.rate_chiller(
        ICY, PLATES, T_in=SLURRY.T, mass_flow=3, T_evaporation=T_other, h_refrigerant=3e3
    )
    assert -rated.duty == pytest.approx(3 * (ICY.enthalpy(rated.T_out) - SLURRY.enthalpy), rel=1e-3)
    exact = solve_ivp(
        lambda _, h: rated.U / 3 * (T_other - ICY.temperature(h)), (0, 8), [SLURRY.enthalpy], rtol=1e-6
    )
    assert -rated.duty == pytest.approx(3 * (exact.y[0, -1] - SLURRY.enthalpy), rel=0.01)
    assert rated.ice_out < rated.ice_in and "heat transfer" in rated.estimate


def test_an_ice_generator_is_refused():
    for T_in in (SLURRY.T, 272.0):
        with pytest.raises(BrineError, match="does not model the wall of an ice generator"):
            pipe.rate_chiller(ICY, PLATES, T_in=T_in, mass_flow=3, T_evaporation=260.0, h_refrigerant=3e3)


def test_slurries_beside_liquids():
    liquids, table = compare.coolants(263.15), compare.coolants(263.15, ice_fraction=0.15)
    pd.testing.assert_frame_equal(table.loc[liquids.index, liquids.columns], liquids)
    row = table.loc["NaCl slurry"]
    icy = Brine(NaCl=row.w).with_ice()
    assert row.mass_flow * (icy.enthalpy(266.15) - icy.enthalpy(263.15)) == pytest.approx(100e3)
    assert icy.slurry(263.15).ice_fraction == pytest.approx(0.15) and "estimates" in row.note
    assert row.mass_flow < table.mass_flow["NaCl"] / 4
