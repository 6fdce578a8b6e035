"""Friction, networks, chillers, margins and the choice of coolant: against exact cases and worked ones."""

import json
import math
import pickle
import warnings
from itertools import pairwise

import numpy as np
import pytest
from click.testing import CliRunner
from fluids import Churchill_1977, Colebrook
from fluids.fittings import Darby3K
from hypothesis import given, settings
from hypothesis import strategies as st

from brine_thermo import Brine, BrineError, BrineWarning, PhaseError, compare, pipe
from brine_thermo.cli import main
from brine_thermo.pipe.friction import darcy
from tools.rink import rink

BRINE, T = Brine(CaCl2=0.25), 261.15
RHO, MU, G = BRINE.density(T), BRINE.viscosity(T), 9.80665
CURVE = [(0.0, 8.0), (0.03, 7.0), (0.06, 4.0)]  # 8 - Q² / 0.0009
LOOP = {"T_supply": 258.15, "T_return": 261.15, "duty": 150e3, "length": 120}
PLATES = pipe.Plates(area=20, channels=30, width=0.35, gap=0.0025, length=0.8, chevron_angle=60)


def with_tank():
    return pipe.Network(BRINE).tank("tank", P=2e5, T=T)


@pytest.mark.parametrize("roughness", [0, 1e-3, 0.05])
def test_friction_is_continuous_and_keeps_its_ends(roughness):
    Re = np.geomspace(1500, 6000, 3000)
    rises = np.diff(np.log(darcy(Re, roughness) * Re**2)) / np.diff(np.log(Re))
    assert 0.99 < rises.min() < rises.max() < 9 and abs(np.diff(rises)).max() < 0.1
    if not roughness:
        assert darcy(Re, 0.0) == pytest.approx([Churchill_1977(each, 0) for each in Re], rel=0.05)
    assert darcy(2040.0, roughness) == pytest.approx(64 / 2040)
    for Re in (4000.0, 1e5, 1e9):
        assert darcy(Re, roughness) == pytest.approx(Colebrook(Re, roughness), rel=1e-9)


def test_the_range_spans_the_transition():
    loop = pipe.size_loop(BRINE, **LOOP | {"duty": 3e3}, bores=[0.025], max_gradient=None)
    laminar, turbulent = (
        f * 4800 * RHO * loop.velocity**2 / 2 for f in (64 / loop.Re, Colebrook(loop.Re, 0.0018))
    )
    assert (
        loop.regime == "transitional" and loop.dP_range[0] < laminar < loop.dP < turbulent < loop.dP_range[1]
    )


@settings(max_examples=20)
@given(st.lists(st.tuples(st.floats(0.005, 0.02), st.floats(20, 200), st.booleans()), min_size=1, max_size=6))
def test_laminar_branches_split_as_poiseuille_says(branches):
    net = with_tank().tank("low", P=1.98e5, T=T)
    for i, (D, L, reverse) in enumerate(branches):
        net.pipe(str(i), *("tank", "low")[:: -1 if reverse else 1], diameter=D, length=L)
    exact = [(-1) ** reverse * RHO * math.pi * D**4 * 2e3 / (128 * MU * L) for D, L, reverse in branches]
    assert net.solve().links.mass_flow.tolist() == pytest.approx(exact, rel=1e-6)


def test_a_pipe_in_a_network_loses_what_it_does_alone():
    sizes = {"diameter": 0.05, "length": 40, "fittings": {"elbow_90": 5, "entrance": 1}, "K": 2, "rise": 3}
    flow = with_tank().tank("top", P=1.2e5, T=T).pipe("riser", "tank", "top", **sizes).solve()
    assert pipe.pressure_drop(BRINE, T, mass_flow=flow.links.mass_flow["riser"], **sizes).dP == pytest.approx(
        8e4
    )


@pytest.mark.parametrize(("parallel", "series", "speed"), [(1, 1, 1), (1, 1, 0.6), (2, 1, 1), (1, 2, 0.9)])
def test_pumps_meet_a_valve(parallel, series, speed):
    net, nodes = with_tank(), ["tank", "a", "b"][: series + 1]
    for i in range(parallel):
        for start, end in pairwise(nodes):
            net.pump(f"{end}{i}", start, end, curve=CURVE, speed=speed)
    flow = (
        net.pump("spare", "tank", "a", curve=CURVE, speed=0)
        .device("valve", nodes[-1], "tank", Kv=120)
        .solve()
    )
    valve = 1e5 / 999.3 / G * (3600 / 120) ** 2
    Q = math.sqrt(series * 8 * speed**2 / (valve + series / 0.0009 / parallel**2))
    assert flow.pumps.volume_flow["a0"] == pytest.approx(Q / parallel, rel=1e-5)
    assert flow.pumps.power.sum() == pytest.approx(RHO * G * valve * Q**3 / 0.7, rel=1e-4)
    assert flow.pumps.NPSH_available["a0"] == pytest.approx(2e5 / RHO / G, rel=2e-3)


def test_loads_shut_valves_and_a_bridge_with_no_flow(tmp_path):
    net = with_tank().pump("pump", "tank", "a", curve=CURVE).device("chiller", "d", "tank", T_out=T)
    for side in "bc":
        net.device(f"in {side}", "a", side, Kv=50, heat=4e4).pipe(
            f"out {side}", side, "d", diameter=0.08, length=30
        )
    net.device("bridge", "b", "c", Kv=20).device("shut", "a", "e", Kv=0).pipe(
        "stub", "e", "d", diameter=0.05, length=9
    )
    flow = net.solve()
    assert flow.links.mass_flow[["bridge", "shut", "stub"]].tolist() == [0, 0, 0]
    assert flow.links.heat["chiller"] == pytest.approx(-8e4)
    rise = BRINE.enthalpy(flow.nodes["T"]["d"]) - BRINE.enthalpy(T)
    assert flow.links.mass_flow["pump"] * rise == pytest.approx(8e4, rel=1e-5)
    assert flow.plot(tmp_path / "pump.png").axes and str(pickle.loads(pickle.dumps(flow))) == str(flow)
    deadhead = with_tank().pump("pump", "tank", "a", curve=CURVE).device("valve", "a", "tank", Kv=0).solve()
    assert deadhead.nodes.P["a"] == pytest.approx(2e5 + 8 * RHO * G)


def test_the_rink_at_every_speed():
    flows = [rink(speed=speed).solve() for speed in np.linspace(0.1, 1.2, 23)]
    assert (np.diff([flow.links.mass_flow["pump"] for flow in flows]) > 0).all()
    # A separate solver, on Churchill's friction, gave 68.97 kg/s and a return of -10.50 °C.
    assert flows[-5].links.mass_flow["pump"] == pytest.approx(68.97, rel=0.005)
    assert flows[-5].links.heat.sum() / 68.97 / BRINE.heat_capacity(262) == pytest.approx(1.497, abs=0.01)
    first = flows[-5].links.loc["branch 0"]
    NTU = 25 * math.pi * 0.025 * 120 / (first.mass_flow * BRINE.heat_capacity(262))
    assert first.T_out == pytest.approx(268.15 - 7 * math.exp(-NTU), abs=1e-3)
    assert 0.05 < flows[-5].imbalance(f"branch {i}" for i in range(200)) < 0.5


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda net: pipe.Network(BRINE).device("v", "a", "b"), "needs a tank"),
        (lambda net: net.device("v", "a", "tank", Kv=9).device("w", "x", "y"), "'x' is cut off"),
        (lambda net: net.device("v", "a", "tank", Kv=9000), "'pump' is off its curve"),
        (lambda net: net.tank("a", P=5e5, T=T), "'pump' is off its curve"),
        (lambda net: net.device("v", "a", "tank", Kv=9, heat=-3e5), "At 'v'.*(frozen|liquid)"),
        (lambda net: net.device("v", "a", "tank", Kv=9, heat=3e6), "At 'v'.*outside"),
        (lambda net: net.device("v", "a", "tank", Kv=0, heat=1e3), "through 'v'"),
        (lambda net: net.pipe("p", "a", "tank", diameter=0.1, length=90, rise=2), "miss zero by 2"),
        (lambda net: net.pipe("p", "a", "top", diameter=0.1, length=90, rise=40), "'top'.*boils"),
        (lambda net: net.tank("b", P=1e5, T=T).device("v", "tank", "b"), "'v' will not settle"),
        (lambda net: net.pipe("p", "a", "b", diameter=0, length=1), "In 'p'.*diameter"),
        (lambda net: net.device("pump", "a", "b"), "name of its own"),
        (lambda net: net.pump("q", "a", "b", curve=[(0, 5), (1, 6)]), "must fall"),
    ],
)
def test_errors_name_the_place(build, message):
    with pytest.raises(BrineError, match=message):
        build(with_tank().pump("pump", "tank", "a", curve=CURVE)).solve()


def test_the_worked_plate_chiller():
    conditions = {"T_in": 251.15, "T_evaporation": 241.15, "h_refrigerant": 3000}
    with pytest.warns(BrineWarning, match="wall.*within 3 K"):
        rated = pipe.rate_chiller(BRINE, PLATES, mass_flow=12, **conditions)
    assert (rated.Re, rated.h, rated.duty, rated.dP) == pytest.approx((199, 4279, 210.1e3, 53.3e3), rel=0.02)
    assert (rated.T_out, rated.T_wall, rated.freeze_margin) == pytest.approx((244.91, 243.46, 0.97), abs=0.05)
    with pytest.warns(BrineWarning):
        assert pipe.rate_chiller(BRINE, PLATES, mass_flow=3, **conditions).freeze_margin == pytest.approx(
            -1.07, abs=0.05
        )


def test_a_tube_chiller_is_continuous_and_balances():
    tubes, flows = pipe.Tubes(count=200, diameter=0.016, length=3, passes=4), np.geomspace(3, 60, 120)
    rated = [
        pipe.rate_chiller(BRINE, tubes, T_in=265, mass_flow=m, T_evaporation=255, h_refrigerant=3e3)
        for m in flows
    ]
    assert rated[0].Re < 2000 and 0 < np.diff(np.log([each.duty for each in rated])).max() < 0.1
    last, state = rated[-1], BRINE.at((265 + rated[-1].T_out) / 2)
    assert last.duty == pytest.approx(60 * (BRINE.enthalpy(265) - BRINE.enthalpy(last.T_out)), rel=1e-4)
    assert last.h == pytest.approx(
        0.027 * last.Re**0.8 * state.Pr ** (1 / 3) * state.k / 0.016, rel=0.15
    )  # Sieder–Tate


def test_margins_allow_for_the_band_and_are_not_clipped():
    with pytest.warns(BrineWarning, match="within 3 K"):
        assert (
            pipe.size_loop(Brine(CaCl2=0.28), **LOOP | {"T_supply": 236.15, "T_return": 239}).freeze_margin
            > 3
        )
    with pytest.warns(BrineWarning, match="K below its first solid"):
        assert (
            pipe.size_loop(Brine(NaCl=0.265), **LOOP | {"T_supply": 275.15, "T_return": 278}).freeze_margin
            < -20
        )
    assert "below its first solid" in CliRunner().invoke(main, ["props", "NaCl=26.5%", "-T", "2C"]).stderr
    with pytest.raises(PhaseError, match="NaCl"):
        Brine(NaCl=0.5).at(420.0, extrapolate=True)


def test_sizes_heat_gain_expansion_and_start_up():
    extras = {
        "T_ambient": 298.15,
        "insulation": 0.05,
        "equipment_volume": 1,
        "T_start": 250,
        "fittings": ["elbow"],
    }
    with pytest.warns(BrineWarning, match="gradient in NPS 4"):
        loop = pipe.size_loop(BRINE, **LOOP, NPS=4, **extras)
    assert (loop.NPS, loop.DN, loop.schedule) == (4, 100, "40") and "schedule" in str(loop)
    resistance = math.log(0.2143 / 0.1143) / (2 * math.pi * 0.035) + 1 / (9 * math.pi * 0.2143)
    assert loop.heat_gain == pytest.approx(120 * 38.5 / resistance, rel=1e-3)
    volume = 1 + 30 * math.pi * loop.diameter**2
    assert loop.expansion_volume == pytest.approx(volume * (BRINE.density(250) / BRINE.density(298.15) - 1))
    elbow = (loop.dP - 120 * loop.gradient) / (BRINE.density(259.65) * loop.velocity**2 / 2)
    assert elbow == pytest.approx(
        Darby3K(NPS=4, Re=loop.Re, name="Elbow, 90°, flanged, welded, bends, (r/D = 1)")
    )
    assert loop.dP < loop.start_dP < 1.2 * loop.dP
    plastic = pipe.size_loop(BRINE, **LOOP, schedule="SDR 11", NPS=6)
    assert plastic.diameter == pytest.approx(0.1683 * 9 / 11, rel=0.005)
    assert pipe.size_loop(BRINE, **LOOP, bores=[0.2, 0.08, 0.13]).diameter == 0.13
    with pytest.raises(BrineError, match="no NPS 7"):
        pipe.size_loop(BRINE, **LOOP, NPS=7)


def test_coolants(tmp_path):
    table = compare.coolants(243.15, plot=tmp_path / "coolants.png")
    assert len(table) == 18 and table.note[table.w.isna()].all() and "toxic" in table.hazards["methanol"]
    assert np.isnan(table.w["NaCl"]) and table.pump_power["CaCl2"] < table.pump_power["propylene_glycol"]
    for name, row in table.dropna().iterrows():
        brine = Brine({name: row.w})
        assert brine.freezing_point() == pytest.approx(238.15, abs=1e-3)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            loop = pipe.size_loop(
                brine, T_supply=243.1, T_return=243.2, duty=1e4 / 3, length=100, bores=[0.1]
            )
        assert row.pump_power == pytest.approx(loop.pump_power, rel=2e-3)
    rows = json.loads(CliRunner().invoke(main, ["coolants", "-T", "-30C", "--json"]).stdout)
    assert rows["CaCl2"]["w"] == pytest.approx(table.w["CaCl2"]) and rows["NaCl"]["w"] is None
    assert compare.coolants(290.0).w["NaCl"] == 0
