"""The heat and mass balances of a continuous freezer."""

import pytest

from brine_thermo import Brine, BrineWarning, PhaseError, immersion, pipe
from brine_thermo.immersion import (
    Brick,
    Cylinder,
    Food,
    size_freezer,
)

SHRIMP, BATH = Food.named("shrimp"), Brine(NaCl=0.23)
RUN = {"T_brine": 255.15, "T_initial": 283.15, "T_target": 263.15}
TAIL = Cylinder(diameter=0.015)
COD = Food.named("cod_atlantic")
FILLET = Brick(0.02, 0.06, 0.15)


def test_the_duty_and_brine_flow_agree_with_size_loop():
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


@pytest.mark.parametrize("water_in", [0.005, 0.04])
def test_make_up_keeps_the_concentration_constant(water_in):
    brine, conditions = Brine(NaCl=0.1, ethanol=0.25), RUN | {"throughput": 0.5, "h": 600, "drag_out": 0.02}
    dry, wet = (size_freezer(COD, FILLET, brine, **conditions, water_in=each) for each in (0, water_in))
    brine_out = 0.5 * 0.02 + wet.overflow
    for name, w in brine.composition.items():
        assert wet.makeup[name] == pytest.approx(0.5 * wet.simulation.uptake[name] + w * brine_out)
    assert 0.5 * water_in + wet.water_makeup == pytest.approx(0.65 * brine_out)
    assert wet.duty - dry.duty == pytest.approx(0.5 * water_in * 4220 * 28, rel=0.01)
    assert "ethanol make-up" in str(wet) and "salt" not in str(wet)
