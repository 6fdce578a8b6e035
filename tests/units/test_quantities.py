"""Quantities as people type them."""

import json
import shlex

import pytest
from click.testing import CliRunner

from brine_thermo import Brine
from brine_thermo.cli import main
from brine_thermo.units import quantities


def run(line):
    return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


def as_json(line):
    return json.loads(run(f"{line} --json").stdout)


@pytest.mark.parametrize("T", ["-10C", "'-10 °C'", "-10 °C", "14F", "263.15K", "−10℃", "-10degC", "-10,0c"])
def test_temperatures_as_typed(T):
    found, state = as_json(f"props NaCl=20% -T {T} --units us"), Brine(NaCl=0.2).at(263.15)
    assert {key: found[key] for key in ("T", "rho", "mu", "Cp", "k", "nu", "alpha", "Pr")} == {
        key: getattr(state, key) for key in (*state._fields, "nu", "alpha", "Pr")
    }
    assert found["margin"] == pytest.approx(263.15 - found["freezing_point"])


@pytest.mark.parametrize(
    ("text", "kind", "si"),
    [
        ("150kW", "power", 150e3),
        ("40TR", "power", 40 * 3516.85),
        ("4in", "length", 0.1016),
        ("50gpm", "volume flow", 50 * 3.785411784e-3 / 60),
        ("30 m3/h", "volume flow", 30 / 3600),
        ("1500 W/m2K", "film coefficient", 1500),
        ("3.4 kJ/(kg·°C)", "heat_capacity", 3400),
        ("4 mPa·s", "viscosity", 4e-3),
        ("9F", "temperature difference", 5),
    ],
)
def test_quantities(text, kind, si):
    assert quantities.quantity(text, kind) == pytest.approx(si, rel=1e-5)
