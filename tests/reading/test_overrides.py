"""The account of what was read, and the options with which the user decides."""

import pandas as pd
import pytest

from brine_thermo import Brine, BrineError, compare, fitting
from tests.reading.helpers import advice, densities, ranking, rho


def test_the_account_is_on_standard_error_and_can_be_turned_off(run):
    content = "Plant 2\ntank,Temp (°F),ethanol (vol %),P (bar)\nA,40,20,2\n"
    result, quiet = run(content), run(content, "--quiet")
    assert result.stderr.splitlines() == [
        "read: in.csv, row 2",
        "  column 'Temp (°F)': temperature in °F",
        "  column 'ethanol (vol %)': concentration of ethanol in vol %, by volume",
        "  column 'P (bar)': pressure (must be at most 10 MPa) in bar",
        "  columns not used: 'tank'",
        "  titles not used: 'Plant 2'",
    ]
    assert (quiet.stdout, quiet.stderr) == (result.stdout, "")


def test_the_account_gives_the_units_that_the_cells_had(run):
    printed = run("T,solute,amount\n4 °C,NaCl,9 %\n40 °F,ethanol,20 vol%\n").stderr
    assert "temperature in °C; temperature in °F" in printed and "'solute': solutes of 'amount'" in printed
    assert "of NaCl in %, by mass; concentration of ethanol in vol %, by volume" in printed


@pytest.mark.parametrize("command", ["compare density --data", "fit"])
def test_every_command_that_reads_a_table_gives_one(run, command):
    rows = "".join(f"{t},{w},{1000 + 7 * w - t / 4}\n" for t in (0, 10, 20) for w in (5, 10, 15))
    content = f"T (°C),NaCl (%),density (kg/m3)\n{rows}"
    assert "'density (kg/m3)': density in kg/m3" in run(content, "", command).stderr
    assert not run(content, "--quiet", command).stderr


def test_python_callers_get_the_account_as_data(root, capsys):
    records = pd.DataFrame(fitting.fit(root / "examples/lab_data.csv").account).set_index("name")
    assert list(records.loc["my_coolant (%)"][["meaning", "unit", "basis"]]) == [
        "concentration of my_coolant",
        "%",
        "mass",
    ]
    assert records[~records.used].kind.tolist() == ["title"]
    table = {"T": [280.0], "NaCl": [0.1], "value": [1075], "tank": ["A"]}
    account = compare.rank("density", table).attrs["account"]
    assert [(each["name"], each["used"]) for each in account] == [
        ("T", True),
        ("NaCl", True),
        ("value", True),
        ("tank", False),
    ]
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("content", "more"),
    [
        ("A,B\n4,9\n", "--column 'A=T (°C)' --column 'B=CaCl2 (%)'"),
        ("Log of tank 2,from May,to June\nA,B\n4,9\n", "--column 'a=T (°C)' --column 'b=CaCl2 (%)'"),
        ("4,9\n", "--column '#1=T (°C)' --column '#2=CaCl2 (%)'"),
        ("T (°F),NaCl (g/L)\n4,9\n", "--column 'T=T (°C)' --column 'NaCl (g/L)=CaCl2 (%)'"),
        ("T (°C),probe,CaCl2 (%)\n20,4,9\n", "--column 'probe=T (°C)'"),
        ("T (°C),CaCl2 (%),lab\n4,20,9\n", "--column 'lab=CaCl2 (%)'"),
        ("T (°C),x,x\n4,1,9\n", "--column '#3=CaCl2 (%)'"),
        ("T (°C),w=\n4,9\n", "--column 'w==CaCl2 (%)'"),
        ("T,X\n°C,%\n4,9\n", "--column X=CaCl2"),
        ("T,X\n°C,grains\n4,9\n", "--column 'X (grains)=CaCl2 (%)'"),
        ("By volume\nT (°C),CaCl2 (%)\n4,9\n", "--column 'CaCl2 (%)=CaCl2 (%)'"),
        ("By volume\nT (°C),CaCl2 (%)\n4,9\n", "--column 'By volume=ignore'"),
        ("T (°C),what,X\n4,CaCl2,9\n", "--column what=solute --column 'X=concentration (%)'"),
        ("T (°C),X (mass %)\n4,9\n", "--solute CaCl2"),
        ("date,T (°C),Glycol (%),humidity (%),flow (L/min)\n2026-01-05,4,9,50,3\n", "--solute CaCl2"),
        ("T (°C),Salt (%)\n4,9\n", "--solute CaCl2"),
        ("T (°C),reading 2\n4,9\n", "--solute CaCl2 --concentration-unit %"),
    ],
)
def test_the_user_decides(run, content, more):
    result = run(content, more)
    assert densities(result) == [rho(4, CaCl2=0.09)]
    assert densities(
        run(
            result.stdout,
            "--temperature-column '#2'" * ("probe" in content) + "--ignore '#2'" * ("lab" in content),
        )
    ) == densities(result)


@pytest.mark.parametrize(
    ("content", "more", "words"),
    [
        ("T (°C),NaCl (%)\n4,9\n", "--column 'Y=T (°C)'", ["Unknown column 'Y'", "NaCl (%)"]),
        ("T (°C),NaCl (%),Y\n4,9,1\n", "--column Y=whatever", ["'Y'", "'whatever'", "not understood"]),
        ("T (°C),x,x\n4,1,9\n", "--column 'x=CaCl2 (%)'", ["'#2=CaCl2 (%)'", "'#3=CaCl2 (%)'"]),
        ("T (°C),A (%),B (%)\n4,1,9\n", "--solute CaCl2", ["'A (%)'", "--column"]),
        ("T (°C),NaCl (%),KCl (%)\n4,1,9\n", "--solute CaCl2", ["CaCl2 was named"]),
        ("T (°C),NaCl (%)\n4,9\n", "--column T", ["'X=CaCl2 (%)'"]),
    ],
)
def test_an_option_that_cannot_be_followed_is_refused(run, content, more, words):
    result = run(content, more)
    assert result.exit_code and not result.stdout and all(word in result.stderr for word in words), (
        result.stderr
    )


@pytest.mark.parametrize(
    "content",
    [
        "A,B\n4,9\n", "4,9\n", "Kessel (°C),NaCl (%)\n4,9\n", "T,NaCl (%)\n4,9\n", "T (°C),NaCl\n4,9\n",
        "T1 (°C),NaCl (%)\n4,9\n", "T (°Ré),NaCl (%)\n4,9\n", "T (°C),NaCl (vol %)\n4,9\n",
        "T (°C),NaCl (%),NaCl (%)\n4,9,9\n", "T (°C),NaCl (%),Brix\n4,9,5\n", "T (°C),NaCl (%),urea\n4,9,1\n",
    ],
)  # fmt: skip
def test_every_refusal_of_a_header_offers_an_option_that_can_be_pasted(run, content):
    pasted = " ".join(advice(run(content)))
    assert densities(run(content, pasted)) == [rho(4, NaCl=0.09)]


def test_a_wide_table_with_an_empty_corner_asks_which_axis_is_which(run):
    temperatures = (0, 10, 20, 30)
    rows = [
        [w, *(1e3 * Brine(glycerol=w / 100).viscosity(273.15 + t) for t in temperatures)] for w in (20, 30)
    ]
    for title in ("", "Viscosity (cP)\n"):
        content = title + "".join(",".join(map(str, row)) + "\n" for row in [["", *temperatures], *rows])
        options = "--solute glycerol --unit cP --json"
        wrong, right = advice(run(content, options, "compare viscosity --data"))
        assert ranking(run(content, f"{options} {right}", "compare viscosity --data"))["worst"] < 1e-9
        assert ranking(run(content, f"{options} {wrong}", "compare viscosity --data"))["worst"] > 0.1


def test_columns_in_python(tmp_path):
    table = pd.DataFrame({"Sole": [20.0], "X": [10.0], "eta": [1.19]})
    table.to_csv(path := tmp_path / "lab.csv", index=False)
    columns = {"Sole": "T (°C)", "X": "NaCl (%)", "eta": "viscosity (cP)"}
    for data in (path, table):
        assert (
            compare.rank("viscosity", data, columns=columns).set_index("method").worst["recommended"] < 0.01
        )
    with pytest.raises(BrineError, match=r"columns=\{'Sole': 'T \(°C\)'\}"):
        compare.rank("viscosity", path, unit="cP")
    with pytest.raises(BrineError, match="must be a dict"):
        compare.rank("viscosity", path, columns=["X"])


def test_a_unit_may_have_a_power_of_ten(run):
    for header, more in (("viscosity", "--unit '1e-5 Pa s'"), ("η (10⁻⁵ Pa s)", ""), ("mu / 10^-5 Pa s", "")):
        content = f"T (°C),NaCl (%),{header}\n20,10,119\n"
        assert ranking(run(content, f"{more} --json", "compare viscosity --data"))["worst"] < 0.01
