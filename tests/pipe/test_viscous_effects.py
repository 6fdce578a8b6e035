"""Pumps, valves, walls and tees, where the coolant counts."""

import math

import ht
import numpy as np
import pytest

from brine_thermo import Brine, BrineError, BrineWarning, pipe
from brine_thermo.pipe.viscosity import derating
from tools.rink import rink_pipes

BRINE, GLYCOL, T, G = Brine(CaCl2=0.25), Brine(propylene_glycol=0.54), 261.15, 9.80665
CURVE = [(0.0, 8.0), (0.03, 7.0), (0.06, 4.0)]


def ring(brine=BRINE, T=T, Kv=120, **pump):
    return (
        pipe.Network(brine).vessel("v", P=2e5, T=T).pump("P", "v", "a", **pump).device("x", "a", "v", Kv=Kv)
    )


def test_the_check_values_of_the_pump_correction():
    assert derating(120e-6, 110 / 3600, 77, 2950) == pytest.approx((5.52, 0.938, 0.738), abs=0.002)


def test_a_curve_is_corrected_at_its_best_point():
    best, nu = 110 / 3600, GLYCOL.at(250.0).nu
    found = derating(nu, best, 77, 2950)
    curves = {
        "curve": [(0, 95), (best, 77), (2 * best, 23)],
        "efficiency": [(0.5 * best, 0.5), (best, 0.68), (1.5 * best, 0.5)],
        "NPSH_required": [(0, 1), (2 * best, 5)],
    }
    net = ring(GLYCOL, 250.0, **curves, rpm=2950).changed(
        "x", dP=found.flow * 77 * G * GLYCOL.density(250.0), at_flow=found.flow * best * GLYCOL.density(250.0)
    )
    point = net.solve().pumps.loc["P"]
    assert (point.volume_flow, point.efficiency, point.NPSH_required) == pytest.approx(
        (found.flow * best, 0.68 * found.efficiency, 3), rel=0.005
    )
    with pytest.warns(BrineWarning, match="rated as for water.*its rpm"):
        net.changed("P", rpm=None).solve()


def test_size_loop_halves_the_efficiency_for_thick_glycol():
    job = {"T_supply": 243.0, "T_return": 245.0, "duty": 6e4, "length": 100, "equipment_dP": 1e5}
    with pytest.warns(BrineWarning, match="pump_rpm"):
        plain = pipe.size_loop(GLYCOL, **job)
    assert 0.4 < plain.pump_power / pipe.size_loop(GLYCOL, **job, pump_rpm=1450).pump_power < 0.6


def test_a_pump_at_shut_off_takes_power_and_a_drooping_curve_is_solved():
    shut, running = (ring(curve=CURVE, Kv=Kv).solve() for Kv in (0, 250))
    assert 0.3 < shut.pumps.power["P"] / running.pumps.power["P"] < 0.6 and "shut-off" in shut.estimate
    drooping = [(0, 7.6), (0.015, 8.0), *CURVE[1:]]
    assert ring(curve=drooping, Kv=130).solve().pumps.volume_flow["P"] == pytest.approx(0.03, rel=0.01)
    with pytest.warns(BrineWarning, match="unstable"):
        ring(curve=drooping, Kv=20).solve()


def test_a_small_valve_on_thick_glycol_warns():
    net = pipe.Network(GLYCOL).tank("a", P=2e5, T=245).tank("b", P=1.8e5, T=245)
    with pytest.warns(BrineWarning, match="Kv of 'V' applies to turbulent flow"):
        net.valve("V", "a", "b", mass_flow=0.2).solve()


def test_check_valves_stop_reverse_flow():
    net = pipe.Network(BRINE).tank("a", P=2e5, T=T).tank("b", P=3e5, T=T)
    flow = (
        net.pipe("p", "a", "b", diameter=0.05, length=9, fittings={"check_valve": 1})
        .check_valve("C", "b", "a", Kv=9)
        .solve()
    )
    assert flow.links.mass_flow["p"] == 0 < flow.links.mass_flow["C"]
    pair = (
        ring(curve=CURVE)
        .pump("slow", "v", "b", curve=CURVE, speed=0.5)
        .check_valve("C", "b", "a", Kv=90)
        .solve()
    )
    assert pair.pumps.volume_flow.tolist() == pytest.approx(
        [ring(curve=CURVE).solve().pumps.volume_flow["P"], 0]
    )


def test_an_isolated_branch_has_no_flow_and_no_pressure():
    net = ring(curve=CURVE).device("in", "a", "b", Kv=0).pipe("p", "b", "c", diameter=0.05, length=9)
    flow = net.device("out", "c", "v", Kv=0).solve()
    assert (
        flow.links.mass_flow["p"] == 0 and math.isnan(flow.nodes.P["b"]) and flow.links.diameter["p"] == 0.05
    )
    with pytest.warns(BrineWarning, match="'V' has no flow, because its way is shut at 'in'"):
        net.changed("p", end="d").valve("V", "d", "c", mass_flow=1).changed("out", Kv=9).solve()


def test_a_tank_in_a_ring_shows_its_heat_and_a_vessel_passes_none():
    def solve(net):
        net.pump("P", "t", "a", curve=CURVE).device("chiller", "a", "b", T_out=T)
        return net.device("load", "b", "t", Kv=120, heat=3e5).solve()

    with pytest.warns(BrineWarning, match="Tank 't' removes 300 kW"):
        assert solve(pipe.Network(BRINE).tank("t", P=2e5, T=T)).nodes.heat["t"] == pytest.approx(-3e5)
    assert solve(pipe.Network(BRINE).vessel("t", P=2e5)).links.heat["chiller"] == pytest.approx(-3e5)


@pytest.mark.parametrize("D", np.geomspace(0.03, 0.2, 6))
def test_a_ring_with_its_tank_on_a_stub_has_the_tanks_temperature(D):
    net = pipe.Network(BRINE).tank("t", P=2e5, T=T).pipe("stub", "t", "v", diameter=0.02, length=3)
    flow = net.pump("P", "v", "a", curve=CURVE).pipe("p", "a", "v", diameter=D, length=900).solve()
    assert flow.nodes["T"].tolist() == pytest.approx([T] * 3)


def test_a_pipe_that_warms_much_agrees_with_fifty_segments():
    def mass_flow(count):
        net = (
            pipe.Network(Brine(propylene_glycol=0.55)).tank("0", P=2e5, T=243).tank(str(count), P=1e5, T=243)
        )
        for i in range(count):
            net.pipe(f"p{i}", str(i), str(i + 1), diameter=0.02, length=200 / count, U=25, T_ambient=293)
        return net.solve().links.mass_flow.iloc[0]

    assert mass_flow(1) == pytest.approx(mass_flow(50), rel=0.015) and mass_flow(1) == pytest.approx(
        0.046, rel=0.05
    )


def through(brine, mass_flow, **layers):
    net = (
        pipe.Network(brine)
        .tank("a", P=9e5, T=T)
        .tank("c", P=1e5, T=T)
        .valve("V", "b", "c", mass_flow=mass_flow)
    )
    return net.pipe("p", "a", "b", **layers).solve().links.loc["p"]


@pytest.mark.filterwarnings("ignore:The Kv of")
def test_layers_use_the_brines_own_film_coefficient():
    floor = {
        "length": 60,
        "diameter": 0.025,
        "wall": 0.003,
        "material": "plastic",
        "h_outside": 60,
        "T_ambient": 268.15,
    }
    salt, glycol = (through(brine, 0.7, **floor) for brine in (BRINE, GLYCOL))
    assert salt.h > 8 * glycol.h and salt.heat > 1.3 * glycol.heat
    state = GLYCOL.at((glycol.T_in + glycol.T_out) / 2)
    assert glycol.h == pytest.approx(
        ht.laminar_entry_thermal_Hausen(glycol.Re, state.Pr, 60, 0.025) * state.k / 0.025, rel=1e-3
    )
    for row in (salt, glycol):
        T_mean = (row.T_in + row.T_out) / 2
        per_metre = ht.cylindrical_heat_transfer(T_mean, 268.15, row.h, 60, 0.025, [0.003], [0.4])["Q"]
        assert row.heat == pytest.approx(-60 * per_metre, rel=2e-3)


def test_a_pipe_sweats_below_the_dew_point():
    # Air at 25 °C and 70 % has its dew point at 19.1 °C.
    thin, thick = (
        through(BRINE, 3, length=5, NPS=2, insulation=x, T_ambient=298.15, humidity=0.7)
        for x in (0.013, 0.019)
    )
    assert thin.T_surface < 292.25 < thick.T_surface and (thin.sweats, thick.sweats) == (1, 0)
    exact = ht.cylindrical_heat_transfer(T, 298.15, thin.h, 9, thin.diameter, [0.00391, 0.013], [50, 0.035])
    assert thin.T_surface == pytest.approx(298.15 + exact["q"] / 9, abs=0.02)


def test_the_wall_of_a_plastic_pipe_counts_in_its_heat_gain():
    job = {"T_supply": 250, "T_return": 253, "duty": 1e5, "length": 120, "NPS": 6}
    assert pipe.size_loop(BRINE, **job, schedule="SDR11", T_ambient=295).heat_gain == pytest.approx(
        18.0e3, rel=0.01
    )
    smooth, rough = (pipe.size_loop(BRINE, **job, schedule="40D1785", material=x).dP for x in (None, "steel"))
    assert smooth == pipe.size_loop(BRINE, **job, material="plastic", schedule="40D1785").dP < rough


@pytest.mark.parametrize(
    ("size", "bore"),
    [
        ({"material": "copper", "NPS": 2}, 1.985 * 25.4),
        ({"schedule": "copper K", "NPS": 1}, 0.995 * 25.4),
        ({"schedule": "EN1057", "outside": 0.054}, 50),
        ({"schedule": "EN10220", "DN": 100}, 107.1),
        ({"schedule": "40", "DN": 100}, 102.26),
        ({"schedule": "pe sdr11", "outside": 0.063}, 51.4),
        ({"schedule": "PE SDR17", "outside": 0.11}, 96.8),
    ],
)
def test_bores_of_the_catalogues(size, bore):
    loop = pipe.size_loop(BRINE, T_supply=260, T_return=263, duty=1e3, length=9, **size)
    assert 1000 * loop.diameter == pytest.approx(bore, abs=0.01)


@pytest.mark.parametrize("is_reverse", [False, True])
def test_the_tees_of_a_rink_add_to_its_imbalance(is_reverse):
    net = pipe.Network(BRINE).vessel("v", P=2e5, T=T).pump("P", "v", "s0", mass_flow=90)
    net.device("chiller", "r199" if is_reverse else "r0", "v", T_out=T)
    for name, start, end, diameter, length, _ in rink_pipes(200):
        net.pipe(
            name, start, end, diameter=0.154 if diameter > 0.1 else diameter, length=length, roughness=7e-6
        )
    branches = [f"branch {i}" for i in range(200)]
    assert net.solve().imbalance(branches) == pytest.approx(0.06 if is_reverse else 0.17, abs=0.02)
    for i in range(200):
        net.tee(f"s{i}").tee(f"r{i}")
    assert net.solve().imbalance(branches) == pytest.approx(0.23, abs=0.02)


PLATES = pipe.Plates(area=20, channels=30, width=0.35, gap=0.0025, length=0.8, chevron_angle=60)


def test_a_rated_chiller_is_a_part():
    net = (
        pipe.Network(BRINE)
        .vessel("v", P=2e5, volume=1)
        .pump("P", "v", "a", mass_flow=14)
        .device("load", "a", "b", heat=1e5)
    )
    net.chiller("E", "b", "v", PLATES, T_evaporation=253, h_refrigerant=3e3)
    flow = net.solve()
    row = flow.links.loc["E"]
    alone = pipe.rate_chiller(
        BRINE, PLATES, T_in=row.T_in, mass_flow=14, T_evaporation=253, h_refrigerant=3e3
    )
    assert (alone.duty, alone.dP, alone.freeze_margin) == pytest.approx(
        (1e5, row.dP, flow.freeze_margin), rel=5e-3
    )
    assert (
        net.changed("E", T_out=T).solve().links.T_out["E"] == pytest.approx(T)
        and flow.pull_down(T_start=290) < 600
    )
    with pytest.warns(BrineWarning, match="too small to hold"):
        assert net.changed("E", T_out=254).solve().links.T_out["E"] == pytest.approx(row.T_out, abs=1e-3)


def test_the_wall_of_a_laminar_tube_has_the_local_coefficient():
    tubes = pipe.Tubes(count=200, diameter=0.016, length=3, passes=4)
    with pytest.warns(BrineWarning, match="below its first solid"):
        rated = pipe.rate_chiller(
            Brine(propylene_glycol=0.4),
            tubes,
            T_in=268.15,
            mass_flow=20,
            T_evaporation=250.15,
            h_refrigerant=3000,
        )
    assert rated.freeze_margin == pytest.approx(-0.5, abs=0.15)


def test_implausible_equipment_warns_or_raises():
    sizes = {"channels": 30, "width": 0.35, "gap": 0.0025, "length": 0.8, "chevron_angle": 60}
    with pytest.warns(BrineWarning, match="does not fit the channels"):
        pipe.Plates(area=200, **sizes)
    with pytest.raises(BrineError, match=r"pass 1\.17"):
        pipe.Plates(area=20, **sizes, enlargement=0.17)
    with pytest.warns(BrineWarning, match="implausible in an evaporator"):
        pipe.rate_chiller(BRINE, PLATES, T_in=265, mass_flow=150, T_evaporation=258, h_refrigerant=3e3)
    with pytest.warns(BrineWarning, match="boils"):
        pipe.pressure_drop(Brine(ethanol=0.5), 368.15, mass_flow=1, diameter=0.05, length=9)


def test_a_designed_pump_loses_head_when_the_glycol_thickens():
    net = pipe.Network(GLYCOL).vessel("v", P=2e5).pump("P", "v", "a", mass_flow=8, rpm=1450)
    designed = net.device("x", "a", "v", dP=9e4, at_flow=8, T_out=293).solve().network
    warm, cold = (designed.changed("x", T_out=T).solve() for T in (293, 243))
    assert warm.links.mass_flow["P"] == pytest.approx(8, rel=1e-5) and cold.links.mass_flow["P"] < 7.3


def test_points_in_another_unit_than_the_curve_are_refused():
    for points in ({"efficiency": [(10, 0.4), (40, 0.7)]}, {"NPSH_required": [(10, 2), (40, 18)]}):
        with pytest.raises(BrineError, match="Give both in m³/s"):
            ring(curve=CURVE, **points)


def test_a_pull_down_that_would_ice_the_chiller_warns():
    net = ring(Brine(propylene_glycol=0.3), 270, mass_flow=20).changed("x", end="b", heat=1e5)
    flow = net.chiller("E", "b", "v", PLATES, T_evaporation=245, h_refrigerant=3e3, T_out=270).solve()
    with pytest.warns(BrineWarning, match="below its first solid"):
        flow.pull_down(T_start=293)


def test_a_loop_never_draws_in_air_without_a_word():
    net = ring(mass_flow=2.7, Kv=10).changed("x", start="b").changed("v", P=3.5e5)
    net.pipe("up", "a", "top", length=35, rise=30).pipe("down", "top", "b", length=35, rise=-30)
    with (
        pytest.warns(BrineWarning, match="'top'.*when the pumps stop"),
        pytest.raises(BrineError, match="too low"),
    ):
        net.solve().expansion_vessel(P_relief=9e5, T_max=300)
    water = ring(Brine(), 277, mass_flow=2).changed("v", volume=1.5).solve()
    assert water.expansion_vessel(P_relief=5e5, T_max=281).precharge == pytest.approx(101325)
