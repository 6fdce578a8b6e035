"""`size_loop`: a worked case, the pump, the margin, the pipe sizes and bad input."""

import math

import pytest

from brine_thermo import Brine, BrineError, BrineWarning, PhaseError, pipe

BRINE = Brine(CaCl2=0.28)
LOOP = {"T_supply": 248.15, "T_return": 251.15, "duty": 150e3, "length": 120}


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


def test_a_small_margin_and_cavitation_warn():
    with pytest.warns(BrineWarning, match=r"within 3 K .*ice"):
        pipe.size_loop(Brine(CaCl2=0.235), **LOOP)
    with pytest.warns(BrineWarning, match="cavitate"):
        pipe.size_loop(BRINE, **LOOP, suction_head=-9)
    assert pipe.size_loop(Brine(CaCl2=0.2, ethanol=0.3), **LOOP).freeze_margin == pytest.approx(28.15)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"duty": 1e9}, "No Schedule 40 pipe is large enough"),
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
