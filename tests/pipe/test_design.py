"""Design mode against sums worked by hand."""

import math
import pickle

import numpy as np
import pytest

from brine_thermo import Brine, BrineError, BrineWarning, pipe

BRINE, T, G = Brine(CaCl2=0.25), 261.15, 9.80665
RHO = BRINE.density(T)
CURVE = [(0.0, 20.0), (0.01, 17.5), (0.02, 10.0)]  # head = 20 - 25000 Q²


def loss(Kv, mass_flow):
    """The definition of Kv: m³/h of water at 1 bar."""
    return 1e5 * RHO / 999.29 * (3600 * mass_flow / RHO / Kv) ** 2


def plant(**pump):
    net = (
        pipe.Network(BRINE)
        .vessel("v", P=2e5, T=T)
        .pump("P1", "v", "a", **pump)
        .device("main", "a", "s", Kv=60)
    )
    for name, flow, Kv in (("1", 2.0, 20), ("2", 3.0, 12), ("3", 1.0, 30)):
        net.device(f"L{name}", "s", name, Kv=Kv).valve(f"V{name}", name, "v", mass_flow=flow, dP_min=5e3)
    return net


def test_the_least_head_the_critical_valve_and_each_Kv():
    flow = plant().solve()
    at_header = loss(12, 3.0) + 5e3
    assert flow.pumps["head"]["P1"] == pytest.approx((at_header + loss(60, 6.0)) / RHO / G, rel=1e-4)
    assert flow.critical == "V2" and flow.links.dP["V2"] == pytest.approx(5e3) and "V2" in str(flow)
    assert loss(flow.links.Kv["V1"], 2.0) == pytest.approx(at_header - loss(20, 2.0), rel=1e-4)
    assert flow.pumps.power["P1"] == pytest.approx(6 / RHO * (at_header + loss(60, 6.0)) / 0.7, rel=1e-4)
    assert flow.network.solve().links.mass_flow.to_dict() == pytest.approx(
        flow.links.mass_flow.to_dict(), rel=1e-5
    )
    assert pickle.loads(pickle.dumps(flow)).network.solve().critical == "" and flow.plot().axes


def test_changed_leaves_the_original_and_replaces_what_it_excludes():
    net = plant()
    assert net.changed("V2", mass_flow=0.5).solve().critical == "V1" and net.solve().critical == "V2"
    rated = net.solve().network
    assert rated.changed("V1", mass_flow=1.0).solve().links.mass_flow["V1"] == 1
    shut = rated.changed("V2", Kv=0).solve()
    assert shut.links.mass_flow["V1"] > 2 and shut.estimate == "curve of P1"
    assert rated.changed("P1", curve=CURVE).changed("v", P=3e5).solve().nodes.P["v"] == 3e5
    for name, change, message in (
        ("V9", {}, "Unknown part"),
        ("V1", {"flow": 1}, "mass_flow"),
        ("V1", {"Kv": -1}, "In 'V1'"),
    ):
        with pytest.raises(BrineError, match=message):
            net.changed(name, **change)


@pytest.mark.parametrize("between", [None, ("s", "v")])
def test_a_pump_holds_a_pressure_difference_by_its_speed(between):
    flow = plant(curve=CURVE, dP=9e4, between=between).solve()
    head = (9e4 + loss(60, 6.0) * bool(between)) / RHO / G
    assert flow.pumps.speed["P1"] == pytest.approx(math.sqrt((head + 25000 * (6 / RHO) ** 2) / 20), rel=1e-4)
    assert flow.network.solve().links.dP["P1"] == pytest.approx(-head * RHO * G, rel=1e-4)


def test_a_booster_takes_the_head_that_only_one_branch_needs():
    net = plant().changed("L2", start="boosted").pump("P2", "s", "boosted")
    flow = net.solve()
    assert flow.links.dP[["V1", "V2"]].tolist() == pytest.approx([5e3, 5e3]) and flow.critical == "V1, V2"
    assert -flow.links.dP["P2"] == pytest.approx(loss(12, 3.0) - loss(20, 2.0), rel=1e-4)


def test_primary_and_secondary_loops_mix_in_their_common_pipe():
    net = pipe.Network(BRINE).vessel("r", P=2e5).pump("primary", "r", "a", mass_flow=10)
    net.device("chiller", "a", "s", dP=4e4, at_flow=5, T_out=T).pipe(
        "common", "s", "r", diameter=0.2, length=1
    )
    net.pump("secondary", "s", "b").valve("V", "b", "c", duty=5e4, T_rise=4).device(
        "load", "c", "r", Cv=20, heat=5e4
    )
    flow = net.solve()
    assert flow.links.T_out["load"] == pytest.approx(T + 4, abs=1e-3) and flow.links.heat[
        "chiller"
    ] == pytest.approx(-5e4)
    assert -flow.links.dP["primary"] == pytest.approx(16e4, rel=1e-3)
    assert flow.links.dP["load"] == pytest.approx(loss(20 / 1.156, flow.links.mass_flow["V"]), rel=2e-3)


@pytest.mark.parametrize(
    "series",
    [
        {},
        {"schedule": "EN10220"},
        {"schedule": "PE SDR11", "exclude": [0.125, 0.14]},
        {"material": "copper"},
        {"bores": [0.05, 0.15, 0.3]},
    ],
)
def test_a_pipe_gets_the_size_that_size_loop_gives(series):
    job = {
        "length": 80,
        "fittings": {"elbow": 4, "butterfly_valve": 1, "strainer": 1, "reducer": 1},
        **series,
    }
    loop = pipe.size_loop(BRINE, T_supply=T - 1, T_return=T + 1, duty=8e4, **job)
    net = pipe.Network(BRINE).vessel("v", P=2e5, T=T).pump("P", "v", "a", mass_flow=loop.mass_flow)
    flow = net.pipe("main", "a", "v", **job).solve()
    assert (flow.links.diameter["main"], flow.links.dP["main"]) == pytest.approx(
        (loop.diameter, loop.dP), rel=1e-5
    )
    assert flow.network.solve().links.mass_flow["main"] == pytest.approx(loop.mass_flow, rel=1e-5)


def test_a_group_shares_its_largest_size_and_a_curve_sizes_its_own_flow():
    net = pipe.Network(BRINE).vessel("v", P=2e5, T=T).pump("P", "v", "a", curve=CURVE)
    net.pipe("first", "a", "b", length=9, group="g").pipe("second", "b", "c", length=9, group="g")
    net.device("x", "b", "v", Kv=30).device("y", "c", "d", Kv=3).pipe("third", "d", "v", length=9)
    links = net.solve().links
    assert (
        links.NPS["first"] == links.NPS["second"] > links.NPS["third"]
        and 150 < links.gradient["first"] <= 400
    )


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: plant(mass_flow=6), "over-determined.*'P1', 'V1', 'V2' and 'V3'"),
        (
            lambda: plant().changed("V1", start="x").valve("V4", "1", "x", mass_flow=2),
            "over-determined.*'V1' and 'V4'",
        ),
        (lambda: plant(curve=CURVE, speed=0.4), "over-determined.*'V2'.*lacks"),
        (lambda: plant().pump("P2", "v", "a"), "under-determined.*'P1' and 'P2'"),
        (lambda: plant().changed("main", start="b").pump("P2", "a", "b"), "under-determined.*'P1' and 'P2'"),
        (lambda: plant().pump("P2", "v", "x").device("y", "x", "v", Kv=5), "under-determined: pump 'P2'"),
        (lambda: plant(curve=CURVE, dP=1e5).pump("P2", "v", "a", curve=CURVE, dP=1e5), "'P1' and 'P2'"),
        (lambda: plant(dP=1e5, between=("s", "w")), "Unknown node"),
        (lambda: plant(curve=CURVE, dP=2e6), "more than 2 times"),
        (lambda: plant().vessel("s", P=4e5), "over-determined|under-determined"),
        (lambda: plant(curve=CURVE).vessel("a", P=4.2e5), "over-determined: 'v' and 'a'"),
        (lambda: plant().changed("V1", start="x").check_valve("C", "x", "1"), "'V1'.*backwards.*'C'"),
        (lambda: plant().changed("V1", start="v", end="1"), "over-determined.*'V1'"),
        (lambda: plant().changed("V1", end="V"), "'V1' cannot hold its flow.*'V'"),
        (lambda: plant().changed("v", T=None), "nothing sets its temperature"),
        (
            lambda: plant().changed("L1", heat=5e4).changed("main", heat=-4e4),
            "heat does not balance.*'main' and 'L1'",
        ),
        (
            lambda: (
                pipe.Network(BRINE).tank("a", P=2e5, T=T).tank("b", P=1e5, T=T).pipe("p", "a", "b", length=9)
            ),
            "under-determined: 'p'",
        ),
        (
            lambda: plant().changed("main", start="b").pipe("p", "a", "b", length=9, bores=[0.02, 0.03]),
            "No pipe is large enough. In 'p'",
        ),
        (lambda: plant().valve("V", "a", "v"), "In 'V'.*mass_flow"),
        (lambda: plant().pipe("p", "a", "v", length=9, DN=55, schedule="EN10220"), "no DN 55"),
        (lambda: plant().pipe("p", "a", "v", length=9, U=3, insulation=0.02, T_ambient=290), "not both"),
        (lambda: plant().tee("s"), "joins three parts"),
    ],
)
def test_a_bad_specification_names_its_parts(build, message):
    with pytest.raises(BrineError, match=message):
        build().solve()


def test_a_valve_with_too_little_to_control_and_an_overspeed_warn():
    with pytest.warns(BrineWarning, match="'V2' has only 2 kPa"):
        plant(dP=loss(12, 3.0) + 2e3, between=("s", "v")).solve()
    with pytest.warns(BrineWarning, match="% of the speed"):
        plant(curve=CURVE, dP=3e5).solve()


def test_the_vessel_keeps_the_pressure_between_its_limits():
    net = (
        plant()
        .changed("v", volume=1.5)
        .changed("main", start="b")
        .pipe("p", "a", "b", length=100, diameter=0.1)
    )
    flow = net.solve()
    vessel = flow.expansion_vessel(P_relief=401325, T_max=303.15)
    assert flow.volume == pytest.approx(1.5 + math.pi / 4)
    assert vessel.expansion == pytest.approx(flow.volume * (RHO / BRINE.density(303.15) - 1))
    gas = vessel.size - np.array([vessel.reserve, vessel.reserve + vessel.expansion])
    assert vessel.precharge * vessel.size / gas == pytest.approx([2e5, 351325])  # Boyle's law
    with pytest.raises(BrineError, match="no room"):
        flow.expansion_vessel(P_relief=2.2e5, T_max=303.15)


def test_the_time_to_pull_down():
    net = plant().changed("v", volume=2.0)
    heat = 2 * RHO * (BRINE.enthalpy(293.15) - BRINE.enthalpy(T))
    assert net.solve().pull_down(T_start=293.15, capacity=5e4, load=1e4) == pytest.approx(heat / 4e4)
    # With a gain from the surroundings, the approach is exponential.
    flow = net.changed("main", T_out=T).changed("L1", UA=100, T_ambient=293.15).solve()
    exact = -heat / 32 / 100 * math.log(1 - 100 * 32 / 5e3)
    assert flow.pull_down(T_start=293.15, capacity=5e3) == pytest.approx(exact, rel=0.015)
    with pytest.raises(BrineError, match="whole capacity"):
        flow.pull_down(T_start=293.15, capacity=3e3)
