"""`size_loop`: the margin to freezing, given sizes, heat gain, expansion and start-up."""

import math

import pytest
from click.testing import CliRunner
from fluids.fittings import Darby3K

from brine_thermo import Brine, BrineError, BrineWarning, PhaseError, pipe
from brine_thermo.cli import main

LOOP = {"T_supply": 258.15, "T_return": 261.15, "duty": 150e3, "length": 120}
BRINE = Brine(CaCl2=0.25)


def test_the_margin_warning_allows_for_uncertainty_and_the_margin_may_be_negative():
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


def test_a_laminar_start_up_follows_poiseuille_and_the_pump_efficiency():
    loop = pipe.size_loop(BRINE, **LOOP | {"duty": 2e3}, bores=[0.05], T_start=248, pump_efficiency=0.5)
    dP = 128 * BRINE.viscosity(248) * 120 * loop.volume_flow / (math.pi * 0.05**4)
    assert (loop.start_dP, loop.start_power) == pytest.approx((dP, dP * loop.volume_flow / 0.5))
