"""Networks against exact cases and worked ones."""

import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brine_thermo import Brine, BrineError, BrineWarning, pipe
from tools.rink import rink

BRINE, T = Brine(CaCl2=0.25), 261.15
RHO, MU, G = BRINE.density(T), BRINE.viscosity(T), 9.80665
CURVE = [(0.0, 8.0), (0.03, 7.0), (0.06, 4.0)]  # points on the parabola head = 8 - Q² / 0.0009


def with_tank():
    return pipe.Network(BRINE).tank("tank", P=2e5, T=T)


@settings(max_examples=20)
@given(st.lists(st.tuples(st.floats(0.005, 0.02), st.floats(20, 200), st.booleans()), min_size=1, max_size=6))
def test_laminar_branches_split_according_to_poiseuille(branches):
    net = with_tank().tank("low", P=1.98e5, T=T)
    for i, (D, L, reverse) in enumerate(branches):
        net.pipe(str(i), *("tank", "low")[:: -1 if reverse else 1], diameter=D, length=L)
    exact = [(-1) ** reverse * RHO * math.pi * D**4 * 2e3 / (128 * MU * L) for D, L, reverse in branches]
    assert net.solve().links.mass_flow.tolist() == pytest.approx(exact, rel=1e-6)


def test_a_pipe_in_a_network_has_the_same_pressure_drop_as_alone():
    sizes = {"diameter": 0.05, "length": 40, "fittings": {"elbow_90": 5, "entrance": 1}, "K": 2, "rise": 3}
    flow = with_tank().tank("top", P=1.2e5, T=T).pipe("riser", "tank", "top", **sizes).solve()
    assert pipe.pressure_drop(BRINE, T, mass_flow=flow.links.mass_flow["riser"], **sizes).dP == pytest.approx(
        8e4
    )


@pytest.mark.parametrize(("parallel", "series", "speed"), [(1, 1, 1), (1, 1, 0.6), (2, 1, 1), (1, 2, 0.9)])
def test_pumps_in_parallel_and_in_series_against_a_valve(parallel, series, speed):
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


def test_npsh_available_subtracts_the_vapour_pressure():
    # Water at 40 °C, from the steam tables: 992.2 kg/m³, and a vapour pressure of 7385 Pa.
    def solve(NPSH_required):
        net = pipe.Network(Brine()).tank("tank", P=5e4, T=313.15).device("valve", "a", "tank", Kv=120)
        return net.pump("pump", "tank", "a", curve=CURVE, NPSH_required=NPSH_required).solve()

    assert solve(4.3).pumps.NPSH_available["pump"] == pytest.approx((5e4 - 7385) / (992.2 * G), rel=1e-3)
    with pytest.warns(BrineWarning, match="'pump' will cavitate"):
        solve(4.5)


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
    assert -flows[-5].links.heat["chiller"] / 68.97 / BRINE.heat_capacity(262) == pytest.approx(
        1.497, abs=0.01
    )
    first = flows[-5].links.loc["branch 0"]
    NTU = 25 * math.pi * 0.025 * 120 / (first.mass_flow * BRINE.heat_capacity(262))
    assert first.T_out == pytest.approx(268.15 - 7 * math.exp(-NTU), abs=1e-3)
    assert 0.05 < flows[-5].imbalance(f"branch {i}" for i in range(200)) < 0.5


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda net: pipe.Network(BRINE).device("v", "a", "b"), "needs a tank or a vessel"),
        (lambda net: net.device("v", "a", "tank", Kv=9).device("w", "x", "y"), "'x' is not connected"),
        (lambda net: net.device("v", "a", "tank", Kv=9000), "'pump' would run outside its curve"),
        (lambda net: net.tank("a", P=5e5, T=T), "'pump' would run outside its curve"),
        (lambda net: net.device("v", "a", "tank", Kv=9, heat=-3e5), "At 'v'.*(frozen|liquid)"),
        (lambda net: net.device("v", "a", "tank", Kv=9, heat=3e6), "At 'v'.*would boil"),
        (lambda net: net.device("v", "a", "tank", Kv=0, heat=1e3), "through 'v'"),
        (lambda net: net.pipe("p", "a", "tank", diameter=0.1, length=90, rise=2), "add up to 2 m"),
        (lambda net: net.pipe("p", "a", "top", diameter=0.1, length=90, rise=40), "'top'.*boils"),
        (lambda net: net.tank("b", P=1e5, T=T).device("v", "tank", "b"), "did not converge.*'v'"),
        (lambda net: net.pipe("p", "a", "b", diameter=0, length=1), "In 'p'.*diameter"),
        (lambda net: net.device("pump", "a", "b"), "already has a part named 'pump'"),
        (lambda net: net.tank("tank", P=1e5, T=T), "already has a tank named 'tank'"),
        (lambda net: net.tank("spare", P=1e5, T=T), "'spare' is not connected"),
        (lambda net: net.device("v", "a", "a"), "In 'v'.*starts and ends at node 'a'"),
        (lambda net: net.device("v", "a", 3), "In 'v'.*end must be text"),
        (lambda net: net.device("v", "a", "b", heat=1, T_out=T), "In 'v'.*not both"),
        (lambda net: net.device("v", "a", "b", T_out=230), "In 'v'"),
        (lambda net: net.pipe("p", "a", "b", diameter=0.1, length=1, U=5), "In 'p'.*without T_ambient"),
        (lambda net: net.pipe("p", "a", "b", diameter=0.1, length=1, fittings=["elbw"]), "In 'p'.*'elbow'"),
        (lambda net: net.pump("q", "a", "b", curve=CURVE, speed=80), "In 'q'.*speed = 80"),
        (lambda net: net.pump("q", "a", "b", curve=CURVE, efficiency=70), "In 'q'.*efficiency = 70"),
        (lambda net: net.pump("q", "a", "b", curve=[(0, 5), (1, 6)]), "must fall"),
    ],
)
def test_errors_name_the_place(build, message):
    with pytest.raises(BrineError, match=message):
        build(with_tank().pump("pump", "tank", "a", curve=CURVE)).solve()


def test_dP_is_the_pressure_at_the_start_minus_that_at_the_end():
    net = with_tank().tank("low", P=1.5e5, T=T).device("forward", "tank", "low", Kv=9)
    flow = net.device("backward", "low", "tank", Kv=9).device("shut", "tank", "low", Kv=0).solve()
    assert flow.links.dP.to_dict() == pytest.approx({"forward": 5e4, "backward": -5e4, "shut": 5e4})


def test_the_margin_is_that_of_the_coldest_point():
    net = with_tank().tank("low", P=1.5e5, T=T).device("chiller", "tank", "a", Kv=9, T_out=252)
    flow = net.device("load", "a", "low", Kv=9, heat=8e4).solve()
    assert (flow.coldest, flow.freeze_margin) == ("chiller", pytest.approx(252 - BRINE.freezing_point()))


def test_a_pump_outside_its_curve_gives_the_range_at_its_speed():
    net = with_tank().pump("pump", "tank", "a", curve=CURVE, speed=0.5).device("v", "a", "tank", Kv=9000)
    with pytest.raises(BrineError, match=r"the curve covers 0 to 0\.03 m³/s"):
        net.solve()
