"""The command `freeze`."""

import json

import pytest
from click.testing import CliRunner

from brine_thermo import Brine
from brine_thermo.cli import main
from brine_thermo.immersion import (
    Brick,
    Food,
    simulate,
)

COD = Food.named("cod_atlantic")
CALCIUM = Brine(CaCl2=0.27)
FILLET = Brick(0.02, 0.06, 0.15)


def test_the_command_matches_the_library_and_refuses_bad_options():
    def freeze(line):
        return CliRunner().invoke(main, f"freeze cod_atlantic CaCl2=27% -T -18C --initial 10C {line}".split())

    timed = json.loads(freeze("--brick 20x60x150mm --duration 6min --h 500W/m2/K --json").stdout)
    same = simulate(COD, FILLET, CALCIUM, T_brine=255.15, T_initial=283.15, duration=360, h=500)
    assert (timed["T_core"], timed["uptake"]["CaCl2"]) == pytest.approx((same.T_core, same.salt_uptake))
    tank = "--ellipsoid 6cmx8cmx1ft --target -10C --food-mass 2t --brine-mass 3t --capacity 40kW"
    assert 0.25 < json.loads(freeze(f"{tank} --json").stdout)["brine"]["CaCl2"] < 0.27
    for line, message in [
        ("--brick 20x60mm --duration 1h", "three sizes"),
        ("--brick 20x6cmx150mm --duration 1h", "has no unit"),
        ("--sphere 2cm --length 3cm --duration 1h", "--length"),
        ("--sphere 2cm --duration 6m", "not a unit of time"),
        ("--sphere 2cm", "--duration"),
        ("--sphere 2cm --duration 1h --capacity 5kW", "--food-mass"),
        (f"{tank} --throughput 1kg/s", "--throughput"),
    ]:
        refused = freeze(line)
        assert refused.exit_code and message in refused.stderr, line
