"""The commands."""

import csv
import io
import json
import re
import shlex

import pytest
from click.testing import CliRunner

from brine_thermo import Brine, pipe
from brine_thermo.cli import main


def run(line):
    return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


def as_json(line):
    return json.loads(run(f"{line} --json").stdout)


@pytest.mark.parametrize("command", ["", *main.commands])
def test_each_help_has_examples_that_run(command, root, monkeypatch):
    monkeypatch.chdir(root)
    examples = re.findall(r"^ +brine-thermo (.*)$", run(f"{command} --help").stdout, re.MULTILINE)
    assert examples
    for example in examples:
        result = run(example)
        assert result.exit_code == 0 and result.stdout and "warning" not in result.stderr


def test_us_units():
    output = run("props water -T 68F --units us").stdout
    assert re.search(r"density +62\.3\d +lb/ft³", output) and re.search(
        r"margin to first solid +36 +°F", output
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("props NaCl=20% -T -10", "has no unit"),
        ("props NaCl=20 -T 0C", "write 20%"),
        ("props NaCl=10% -T -18C", "freezing point is"),
        ("props NaCI=10% -T 0C", "Did you mean 'NaCl'"),
        ("props NaCl -T 0C", "like NaCl=20%"),
        ("props NaCl=10% -T 5kg", "not a unit of temperature"),
        ("props NaCl=10% -T nanC", "not a number"),
        ("props NaCl=10%", "Missing option"),
        ("frobnicate", "No such command"),
        ("table NaCl=0%:20%:0.001% -T 0C:100C:0.01C", "over the limit"),
        ("table NaCl=10% -T 0C:100C:0C", "larger step"),
        ("table NaCl=0,5% -T 5C", "decimals with a point"),
        ("mix NaCl --freezing-point -30C", "lowest freezing point is"),
        ("mix NaCl --sg nan", "finite"),
        ("mix NaCl", "--freezing-point"),
        ("pipe NaCl=20% --length 1,200m --duty 1kW", "decimals or thousands"),
        ("pipe NaCl=20% --length 9m**9**9 --duty 1kW", "not a unit of length"),
        ("pipe NaCl=20% --length 10m --duty 1kW", "needs --supply, --return"),
        ("pipe NaCl=20% --length 10m --flow 1kg/s --diameter 1in -T 0C --kv 5", "does not take --kv"),
        ("freeze shrimp NaCl=23% --sphere 1cm -T -18C --initial 5C --target -18C", "can never cool"),
        ("freeze shrimp NaCl=23% --sphere 1cm -T -18C --initial 5C --target -9C --plot x.doc", "Cannot save"),
        ("compare colour NaCl=10% -T 0C", "Unknown property"),
        ("batch missing.csv", "No such file"),
    ],
)
def test_errors_are_one_line(line, message):
    result = run(line)
    assert result.exit_code and not result.stdout
    assert message in result.stderr and result.stderr.count("\n") == 1 and "=True" not in result.stderr


def test_props_past_a_eutectic_gives_the_salt_and_no_freezing_point():
    found = as_json("props NaCl=26% -T 20C")
    assert (found["freezing_point"], found["first_solid"]) == (None, "NaCl.2H2O")


def test_a_wide_margin_is_not_shown_as_a_temperature():
    line = "props CaCl2=30.3% -T 108C"
    text = run(line).stdout
    margin = re.search(r"^margin to first solid +([\d.]+) +K$", text, re.MULTILINE)
    assert float(margin[1]) == pytest.approx(as_json(line)["margin"], abs=0.05)
    assert float(margin[1]) > 150 and "K (108.00 °C)" in text


def test_table_keeps_frozen_rows():
    rows = list(csv.DictReader(io.StringIO(run("table CaCl2=10%,20% -T 14F:50F:18F").stdout)))
    assert [row["T (K)"] for row in rows] == ["263.15", "273.15", "283.15"] * 2
    assert "frozen" in rows[0]["note"] and not rows[0]["rho (kg/m3)"]
    assert float(rows[3]["mu (Pa s)"]) == pytest.approx(Brine(CaCl2=0.2).viscosity(263.15))


def test_mix_recipes_balance():
    new = as_json("mix CaCl2 --freezing-point -30C --assay 77% --batch 500kg")
    assert new["water"] + new["product"] == pytest.approx(500)
    assert Brine(CaCl2=0.77 * new["product"] / 500).freezing_point() == pytest.approx(243.15)
    more = as_json("mix CaCl2 --baume 20 -T 0C --freezing-point -30C --assay 77% --batch 1m3")
    assert more["mass"] == pytest.approx(145 / 125 * 999.0, rel=1e-3)
    assert (more["mass"] * more["w_now"] + 0.77 * more["product"]) / (
        more["mass"] + more["product"]
    ) == pytest.approx(new["w"])


def test_process_commands_match_the_library_and_plot(tmp_path):
    line = (
        "pipe CaCl2=28% --duty 150kW --supply -25C --return -22C --length 120m --fitting elbow_90=6 --kv 200"
    )
    loop = pipe.size_loop(
        Brine(CaCl2=0.28),
        T_supply=248.15,
        T_return=251.15,
        duty=150e3,
        length=120,
        fittings={"elbow_90": 6},
        Kv=200,
    )
    assert as_json(f"{line} --plot {tmp_path}/a.png")["pump_power"] == loop.pump_power
    drop = as_json(f"pipe NaCl=20% --flow 36m3/h --diameter 10cm --length 9m -T 0C --plot {tmp_path}/b.svg")
    assert drop["velocity"] == pytest.approx(1.2732, rel=1e-4)
    line = "freeze shrimp NaCl=23% --cylinder 15mm -T -18C --initial 10C --target -10C"
    line += " --velocity 0.2m/s --throughput 3.6t/h"
    freezer = as_json(f"{line} --plot {tmp_path}/c.png")
    assert freezer["duty"] == pytest.approx(freezer["simulation"]["heat_removed"])
    assert as_json(f"compare density --papers NaCl --plot {tmp_path}/d.png")[0]["mean"] < 1e-3
    assert sorted(each.name for each in tmp_path.iterdir()) == ["a.png", "b.svg", "c.png", "d.png"]


def test_a_warning_is_one_line_and_no_failure():
    result = run("pipe NaCl=20% --duty 10kW --supply -15C --return -12C --length 10m")
    assert result.exit_code == 0 and re.fullmatch(r"warning: .*within 3 K.*\n", result.stderr)


def test_an_option_that_is_given_twice_warns_and_the_last_value_is_used():
    result = run("props NaCl=20% -T 5C --temperature 10C --json")
    assert json.loads(result.stdout)["T"] == 283.15
    assert result.stderr == "warning: --temperature is given 2 times. Only the last value is used.\n"


def test_the_pressure_drops_of_several_pieces_of_equipment_add_up():
    loop = "pipe CaCl2=28% --duty 150kW --supply -25C --return -22C --length 120m"
    assert as_json(f"{loop} --equipment 50kPa --equipment 30kPa")["dP"] - as_json(loop)[
        "dP"
    ] == pytest.approx(80e3)
