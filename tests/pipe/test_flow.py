"""Pipes against Hagen–Poiseuille, Colebrook and a worked case."""

import math

import numpy as np
import pytest

from brine_thermo import Brine, BrineError, BrineWarning, PhaseError, pipe

BRINE = Brine(CaCl2=0.28)
PIPE = {"mass_flow": 5.0, "diameter": 0.05, "length": 10.0}
LOOP = {"T_supply": 248.15, "T_return": 251.15, "duty": 150e3, "length": 120}


def test_hagen_poiseuille():
    state, drop = BRINE.at(245), pipe.pressure_drop(BRINE, 245, **PIPE | {"mass_flow": 0.2})
    assert drop.regime == "laminar"
    assert drop.dP == pytest.approx(128 * state.mu * 10 * 0.2 / state.rho / (math.pi * 0.05**4))


def test_colebrook():
    drop = pipe.pressure_drop(BRINE, 260, **PIPE, roughness=1e-4)
    root = math.sqrt(drop.friction_factor)
    assert 1 / root == pytest.approx(-2 * math.log10(1e-4 / 0.05 / 3.7 + 2.51 / (drop.Re * root)))
    assert drop.dP == pytest.approx(drop.friction_factor * 200 * BRINE.density(260) * drop.velocity**2 / 2)


def test_fittings_and_rise_add():
    plain, more = (pipe.pressure_drop(BRINE, 260, **PIPE, **extra) for extra in ({}, {"K": 3, "rise": 2}))
    assert more.dP - plain.dP == pytest.approx(BRINE.density(260) * (1.5 * plain.velocity**2 + 2 * 9.80665))


def test_fittings_lose_more_at_low_reynolds_number():
    drop = pipe.pressure_drop(BRINE, 245, **PIPE | {"mass_flow": [0.05, 20]}, fittings={"elbow_90": 2})
    K = drop.dP_fittings / (BRINE.density(245) * drop.velocity**2)
    assert K == pytest.approx(800 / drop.Re + 0.091 * (1 + 4 / (0.05 / 0.0254) ** 0.3))  # Darby
    assert all(
        pipe.pressure_drop(BRINE, 260, **PIPE, fittings=[name]).dP_fittings > 0 for name in pipe.FITTINGS
    )


def test_arrays_match_floats_through_all_regimes():
    flows = [0.5, 1.5, 5.0]
    drops = pipe.pressure_drop(BRINE, [[248.0], [280.0]], **PIPE | {"mass_flow": flows})
    assert drops.regime[0].tolist() == ["laminar", "transitional", "turbulent"]
    assert drops.dP[0] == pytest.approx(
        [pipe.pressure_drop(BRINE, 248, **PIPE | {"mass_flow": m}).dP for m in flows]
    )
    assert "kPa" in str(drops)


def test_worked_loop():
    loop = pipe.size_loop(BRINE, **LOOP, max_velocity=3, max_gradient=400)
    assert (loop.NPS, loop.limited_by) == (5, "gradient")
    assert loop.mass_flow == pytest.approx(18.5, rel=0.01)
    assert (loop.tried[-2].NPS, loop.tried[-2].gradient) == pytest.approx((4, 510), rel=0.02)
    assert loop.pump_power == pytest.approx(loop.mass_flow * 9.80665 * loop.head / 0.7)
    assert loop.dP_range[0] < loop.dP < loop.dP_range[1] < 1.1 * loop.dP
    assert "gradient too high" in str(loop) and "kW" in str(loop)
    slow = pipe.size_loop(BRINE, **LOOP, max_velocity=1, max_gradient=None)
    assert (slow.NPS, slow.limited_by) == (6, "velocity")


def test_devices_equipment_and_suction():
    plain = pipe.size_loop(BRINE, **LOOP)
    loop = pipe.size_loop(BRINE, **LOOP, Kv=[200], equipment_dP=3e4, suction_head=2, suction_length=10)
    rho = BRINE.density(251.15)
    strainer = 1e5 * rho / 1000 * (loop.volume_flow * 3600 / 200) ** 2
    assert loop.dP - plain.dP == pytest.approx(strainer + 3e4, rel=2e-3)
    assert loop.NPSH_available == pytest.approx(
        2 + (101325 - 75 - 10 * loop.gradient) / (rho * 9.80665), rel=1e-3
    )
    assert pipe.size_loop(BRINE, **LOOP, schedule=80).diameter < plain.diameter
    assert pipe.size_loop(BRINE, **LOOP, material="plastic").dP < plain.dP


def test_warnings():
    with pytest.warns(BrineWarning, match=r"within 3 K .*ice"):
        pipe.size_loop(Brine(CaCl2=0.235), **LOOP)
    with pytest.warns(BrineWarning, match="cavitate"):
        pipe.size_loop(BRINE, **LOOP, suction_head=-9)
    assert pipe.size_loop(Brine(CaCl2=0.2, ethanol=0.3), **LOOP).freeze_margin == pytest.approx(28.15)


@pytest.mark.parametrize("name", ["mass_flow", "diameter", "length"])
@pytest.mark.parametrize("value", [0, -1, math.nan, np.array([1.0, 0.0])])
def test_bad_sizes(name, value):
    with pytest.raises(BrineError, match=name):
        pipe.pressure_drop(BRINE, 260, **PIPE | {name: value})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"duty": 1e9}, "No Schedule 40 pipe fits"),
        ({"duty": 0}, "duty"),
        ({"T_return": 248.15}, "equal"),
        ({"fittings": {"gate_vlave": 1}}, "Did you mean 'gate_valve'"),
        ({"fittings": {"elbow": -1}}, "number of elbow"),
        ({"schedule": 41}, "schedule"),
        ({"material": "steal"}, "Did you mean 'steel'"),
        ({"pump_efficiency": 70}, r"0\.7"),
        ({"max_velocity": math.nan}, "max_velocity"),
        ({"roughness": 0.045}, "roughness"),
    ],
)
def test_bad_loops(change, message):
    with pytest.raises(BrineError, match=message):
        pipe.size_loop(BRINE, **LOOP | change)


def test_frozen_loop():
    with pytest.raises(PhaseError):
        pipe.size_loop(Brine(NaCl=0.2), **LOOP)
