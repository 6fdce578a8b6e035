"""The command `mix`, and amounts on other bases."""

import json
import re
import shlex

import pytest
from click.testing import CliRunner

from brine_thermo import (
    Brine,
)
from brine_thermo.cli import main

FROM = Brine.from_concentration


def run(line):
    return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


def as_json(line):
    result = run(f"{line} --json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_mix_makes_dilutes_and_names_the_first_solid():
    new = as_json("mix NaCl=19% --batch 50kg")
    assert (new["product"], new["water"], new["first_solid"]) == (
        pytest.approx(9.5),
        pytest.approx(40.5),
        "ice",
    )
    assert re.search(r"NaCl\.2H2O\n +which forms at .*\(-6\.\d+ °C\)", run("mix NaCl --salometer 96").stdout)
    weaker = as_json("mix CaCl2 --sg 1.26 --freezing-point -25C --batch 3m3")
    left = weaker["mass"] * weaker["w_now"] / (weaker["mass"] + weaker["water"])
    assert Brine(CaCl2=left).freezing_point() == pytest.approx(248.15) and weaker["product"] == 0
    assert weaker["water"] == pytest.approx(790, rel=0.1)
    flake = as_json("mix CaCl2.2H2O=24% --batch 100kg")
    assert (flake["product"], flake["w"]) == (pytest.approx(24), pytest.approx(0.181, abs=5e-4))
    glycol = run("mix MPG=40%vol --batch 1000L -T 20C").stdout
    assert re.search(r"which fills +400 +L", glycol) and "% by mass" in glycol and "% by volume" in glycol
    assert as_json("mix NaCl=20% --from 10% --batch 80kg")["product"] == pytest.approx(10)


def test_mix_in_fixed_proportions():
    found = as_json("mix CaCl2=3 NaCl=2 --freezing-point -25C --assay CaCl2=77% --batch 100kg")
    salt, flake = found["products"]["NaCl"], found["products"]["CaCl2"]
    assert salt + flake + found["water"] == pytest.approx(100) and 0.77 * flake / salt == pytest.approx(1.5)
    assert Brine(NaCl=salt / 100, CaCl2=0.77 * flake / 100).freezing_point() == pytest.approx(248.15)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("mix CaCl2=30% --freezing-point -25C", "--from 30%"),
        ("mix CaCl2.2H2O --freezing-point -25C --assay 98%", "--assay 74%"),
        ("mix NaCl=2 CaCl2=3 --freezing-point -25C --assay 77%", "which solute"),
        ("mix NaCl CaCl2 --freezing-point -25C", "parts by mass"),
        ("mix NaCl=5% KCl=5% --sg 1.1", "one solute"),
        ("mix CaCl2=30% --assay 25%", "too weak"),
        ("mix NaCl=40%", "never dissolves"),
        ("props NaCl=10%vol -T 0C", "cannot be given by volume"),
        ("props ethanol=80proof -T 0C", "UK proof"),
        ("props NaCl=35,000ppm -T 0C", "thousands"),
        ("table ethanol=10%vol,20% -T 0C", "same unit"),
        ("coolants -T -9C --duty 5MBtu/h", "kBtu) or a million"),
        ("mix NaCl=9% --batch 2ton", "short ton"),
    ],
)
def test_ambiguous_or_impossible_commands_are_refused(line, message):
    result = run(line)
    assert result.exit_code and message in result.stderr and result.stderr.count("\n") == 1


def test_an_amount_on_another_basis_is_converted_and_reported():
    assert as_json("props ethanol=40%vol -T 0C")["freezing_point"] == pytest.approx(273.15 - 23.4, abs=0.5)
    assert "is 33.3 % ethanol by mass" in run("props ethanol=40 %vol -T 0C").stdout
    assert (
        "is 18.12 % CaCl2 by mass"
        in run("pipe CaCl2.2H2O=24% --flow 1kg/s --diameter 3/4in --length 1m -T 0C").stdout
    )
    mixed = Brine(as_json("props NaCl=9% CaCl2=120g/L KCl=0.2mol/kg -T 0C")["mass_fractions"])
    assert (
        mixed.composition["NaCl"],
        mixed.concentration("mass_per_volume")["CaCl2"],
        mixed.concentration("molality")["KCl"],
    ) == pytest.approx((0.09, 120, 0.2))
    header, first, _ = run("table MEG=30%vol,40%vol -T 0C --units metric").stdout.splitlines()
    assert header.startswith(
        "ethylene_glycol (vol %),T (°C),ethylene_glycol (mass %),rho (kg/m3),mu (mPa s),Cp (kJ"
    )
    assert float(first.split(",")[4]) == pytest.approx(1e3 * FROM("volume", MEG=0.3).viscosity(273.15))


@pytest.mark.parametrize(("amount", "w"), [("2lb/gal water", 0.194), ("220g/L water", 0.181)])
def test_salt_per_volume_of_water(amount, w):
    found = as_json(f"mix 'NaCl={amount}' --batch 100kg")
    assert found["w"] == pytest.approx(w, abs=5e-4)
    assert found["water_volume"] == pytest.approx(found["water"] / 998.2, rel=1e-4)
    assert re.search(
        r"water .* lb\n +its volume at 20 °C +21\.\d+ +gal",
        run(f"mix 'NaCl={amount}' --batch 100kg --units us").stdout,
    )


def test_two_stock_brines_are_blended_by_volume():
    result = run("mix --blend 85L NaCl=23.3% --blend 15L CaCl2=32% --json")
    assert json.loads(result.stdout)["brine"] == pytest.approx({"NaCl": 0.195, "CaCl2": 0.052}, abs=0.001)


def test_a_part_of_a_blend_may_have_its_own_temperature():
    result = run("mix --blend 1kg water@40C --blend 1kg water -T 20C --json")
    assert json.loads(result.stdout)["T"] == pytest.approx(303.15, abs=0.02)
    for line in (
        "--blend 1L NaCl",
        "--blend 1kg ice",
        "--blend 1kg water --batch 2kg",
        "KCl --blend 1kg water",
    ):
        assert run(f"mix {line}").exit_code


def test_a_refractometer_gives_the_present_strength():
    by_index = as_json("mix MEG --refractive-index 1.3728")  # 40 % in the CRC Handbook
    assert by_index["w"] == pytest.approx(0.4, abs=0.002)
    top_up = as_json("mix sucrose=30% --brix 20 --batch 700kg")
    assert (top_up["w_now"], top_up["product"]) == pytest.approx((0.2, 100))
    assert as_json("mix MPG=26Brix")["w"] == as_json("mix MPG --brix 26")["w"]
    for line in ("mix MPG --brix 26 --sg 1.03", "mix MPG=30% NaCl=5% --brix 26", "mix MPG --brix 70"):
        assert run(line).exit_code != 0


def test_glycol_can_be_sixty_per_cent_by_volume():
    for method in ("recommended", "ashrae"):
        assert 1085 < as_json(f"props MEG=60%vol -T 0C --method {method}")["rho"] < 1096


def test_a_pure_liquid_in_a_blend_may_be_written_with_its_strength():
    assert as_json("mix --blend 500L MEG=100% --blend 500L water") == as_json(
        "mix --blend 500L MEG --blend 500L water"
    )
