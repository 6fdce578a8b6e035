"""What a table means: every column that may be part of the brine is understood, or refused by name."""

import json
import warnings

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from brine_thermo import Brine, BrineError, BrineWarning, compare, fitting, recipes
from brine_thermo.cli import main
from tests.reading.helpers import densities, ranking, rho, rows_of

FROM = Brine.from_concentration


def test_the_cases_that_are_read(run):
    assert float(rows_of(run("second_solute.csv"))[0]["mu (Pa s)"]) == pytest.approx(3.97e-3, rel=0.01)
    assert densities(run("other_units.csv"))[1] == rho(-4, NaCl=0.09, sucrose=0.18)
    assert densities(run("unit_row.csv"))[0] == pytest.approx(1000.8, abs=0.1)
    assert densities(run("merged.xlsx"))[1:] == [rho(-5, NaCl=0.1, CaCl2=w) for w in (0.1, 0.12)]
    assert densities(run("hidden.xlsx")) == [rho(5, NaCl=0.2)]
    assert densities(run("empty_formula.xlsx"))[0] == rho(0, NaCl=0.1)
    assert densities(run("molality.csv")) == pytest.approx([1049.2], abs=0.1)
    assert densities(run("brix.csv"))[0] == rho(4, sucrose=0.195)
    assert densities(run("solute_in_cells.csv")) == pytest.approx([1060.8, 1144.3], abs=0.2)
    assert densities(run("two_temperatures.csv", "--temperature-column 'brine temp'")) == [rho(-8, NaCl=0.2)]
    (spirit,) = rows_of(run("by_volume.csv", "--units metric"))
    assert float(spirit["ethanol (mass %)"]) == pytest.approx(24.6, abs=0.05)
    assert float(spirit["freezing_point (°C)"]) == pytest.approx(-15.1, abs=0.3)
    log = rows_of(run("hydrometer_log.csv", "--solute CaCl2"))
    assert [float(row["CaCl2 (mass %)"]) for row in log] == pytest.approx([24.5, 23.7], abs=0.1)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("misspelt.csv", ["'CaCI2'", "Did you mean CaCl2"]),
        ("two_temperatures.csv", ["'Temperature (°C)'", "'Brine temp (°C)'", "--temperature-column"]),
        ("two_tables.csv", ["Row 4", "second table"]),
        ("hydrometer_log.csv", ["'SG'", "--solute"]),
        ("other_header.csv", ["Row 1", "no column for the temperature", "'Proof'"]),
        ("wide_unlabelled.tsv", ["wide table", "--solute", "--temperature-unit", "--concentration-unit"]),
        ("Foo,Bar\n1,2\n", ["Row 1", "temperature", "solute"]),
        ("Inlet temp (°C),Outlet temp (°C),NaCl (%)\n1,2,9\n", ["'Inlet temp (°C)'", "'Outlet temp (°C)'"]),
        ("T1 (°C),T2 (°C),NaCl (%)\n1,2,9\n", ["'T1 (°C)'", "'T2 (°C)'"]),
        ("Room temp (°C),NaCl (%)\n20,9\n", ["no column for the temperature"]),
        ("T (°C),NaCl (%)\n5,9\nCaCl2 brine\n5,9\n", ["Row 3", "second table"]),
        ("T,NaCl\n°C,%\n5,9\n°F,%\n40,9\n", ["Row 4", "second table"]),
        ("T (°C),NaCl (%)\n,g/L\n5,9\n", ["'NaCl (%) (g/L)'"]),
        ("T (°C),NaCl\n,grains\n5,0.5\n", ["NaCl (grains)"]),
        ("T (°C),x NaCl\n5,0.02\n", ["mass fraction", "mole fraction"]),
        ("T (°C),NaCl (vol %)\n5,2\n", ["cannot be given by volume"]),
        ("T (°C),propylene glycol refractometer\n5,0.5\n", ["not a unit of concentration"]),
        ("T (°C),MPG RI (40°C)\n5,1.37\n", ["40°C"]),
        ("T (°C),refractive index\n5,1.37\n", ["'refractive index'", "--solute"]),
        ("T (°C),NaCl (%),Brix\n5,2,9\n", ["'Brix'", "whole brine"]),
        ('T (°C),NaCl (ppm)\n5,"35,000"\n', ["Row 2", "'35,000'", "thousands"]),
        ("T (°C),ethanol by volume\n5,0.2\n", ["has no unit"]),
        ("T (°C),NaCl (%),additive\n5,9,ethanol\n", ["'additive'", "'ethanol'"]),
        ("T (°C),salt (%),chemical\n5,9,KCl\n", ["'chemical'", "'KCl'"]),
        ("T (°C),salinity (%)\n5,3\n", ["'salinity (%)'", "--solute"]),
        ("T (°C),NaCl (%),sodium chloride (wt%)\n5,9,9\n", ["two columns give NaCl"]),
    ],
)
def test_refusals_name_the_cause(run, content, words):
    result = run(content)
    assert (result.exit_code, result.stdout) == (1, "") and result.stderr.count("\n") == 1
    assert all(word in result.stderr for word in words), result.stderr


SECOND = {
    Brine(NaCl=0.09, ethanol=0.12): [
        ("ethanol_mass_percent", "12"), ("EthanolWtPct", "12"), ("%wt ethanol", "12"), ("w(EtOH)", "0.12"),
        ("Mass fraction of ethanol [-]", "0.12"), ("ETHYL ALCOHOL, % W/W", "12"), ("ethanol g/kg", "120"),
        ("Conc. ethanol in wt.-%", "12"), ("C2H5OH", "12 %"), ("ethanol (ppm)", "120000"),
        ("ethanol_pct", "12"),
    ],
    Brine({"NaCl": 0.09, "CaCl2.2H2O": 0.12}): [
        ("CaCl2·2H2O (%)", "12"), ("CaCl₂·2H₂O wt%", "12"), ("calcium chloride dihydrate (%)", "12"),
        ("% CaCl2 x 2H2O", "12"), ("CaCl2_2H2O_pct", "12"), ("CaCl2 (dihydrate) %", "12"),
    ],
}  # fmt: skip


@pytest.mark.parametrize(
    ("brine", "header", "cell"), [(b, *each) for b, cases in SECOND.items() for each in cases]
)
def test_a_second_solute_is_read(run, brine, header, cell):
    assert densities(run(f"T (°C);NaCl (%);{header}\n4;9;{cell}\n")) == [rho(4, **brine.composition)]


@pytest.mark.parametrize(
    ("header", "cell", "brine"),
    [
        ("ethanol (% v/v)", "30", FROM("volume", ethanol=0.3)),
        ("ABV", "30", FROM("volume", ethanol=0.3)),
        ("PG vol.-%", "30%", FROM("volume", propylene_glycol=0.3)),
        ("ethylene_glycol_volume_fraction", "0.3", FROM("volume", ethylene_glycol=0.3)),
        ("glycerol", "30 vol%", FROM("volume", glycerol=0.3)),
        ("KCl [M]", "1.5", FROM("molarity", KCl=1500)),
        ("c(KCl) / mol L-1", "1.5", FROM("molarity", KCl=1500)),
        ("KCl (mmol/L)", "150", FROM("molarity", KCl=150)),
        ("m(KCl)/mol·kg⁻¹", "1.5", FROM("molality", KCl=1.5)),
        ("methanol mol%", "10", FROM("mole", methanol=0.1)),
        ("mole fraction NaCl", "0.02", FROM("mole", NaCl=0.02)),
        ("NaCl_g_per_L", "90", FROM("mass_per_volume", NaCl=90)),
        ("NaCl (% w/v)", "9", FROM("mass_per_volume", NaCl=90)),
        ("NaCl mg/L", "9000", FROM("mass_per_volume", NaCl=9)),
        ("NaCl (g/100 g water)", "25", Brine(NaCl=0.2)),
        ("sea salt (‰)", "35", Brine(sea_salt=0.035)),
        ("°Bx", "12", Brine(sucrose=0.12)),
        ("CaCl2 °Bé", "20", recipes.from_hydrometer("CaCl2", 20, 277.15, "baume")),
        ("NaCl salometer", "60", recipes.from_hydrometer("NaCl", 60, 277.15, "salometer")),
        ("propylene glycol Brix", "22", recipes.from_refractometer("MPG", 22)),
        ("MEG refractometer (°Bx)", "22", recipes.from_refractometer("MEG", 22)),
        ("CaCl2 refractive index at 20 °C", "1.39", recipes.from_refractometer("CaCl2", 1.39, "index")),
        ("glycerol", "1.37 nD", recipes.from_refractometer("glycerol", 1.37, "index")),
        ("brine", "10% NaCl + 5 % calcium chloride", Brine(NaCl=0.1, CaCl2=0.05)),
        ("composition", "NaCl=0.1;ethanol=0.2", Brine(NaCl=0.1, ethanol=0.2)),
    ],
)
def test_every_basis(run, header, cell, brine):
    result = run(f"T (°C)\t{header}\n4\t{cell}\n")
    assert densities(result) == [rho(4, **brine.composition)]
    assert densities(run(result.stdout)) == densities(result)  # our own output is read again


@pytest.mark.parametrize(
    "header",
    [
        "NaOH", "NaOH (%)", "LiBr wt%", "urea", "Ammonia g/L", "sodium nitrite (ppm)", "glycol (%)",
        "inhibitor", "calcium cloride", "ethanl", "KCI", "K2SO4", "lactate_pct", "Mystery (mol/kg)",
        "total (%)", "ethanol added", "CaCl2 flake (%)", "ethanol proof", "KCl (lb/gal)",
        "KCl (mol/kg solution)", "Na2CO3·10H2O", "Alcohol", "diethylene glycol (%)", "Isopropanol",
        "concentration", "KCl + MgCl2 (%)", "NaClO", "Glycerin_Anteil",
    ],
)  # fmt: skip
def test_what_may_be_a_solute_is_refused_by_name_unless_it_is_ignored(run, header):
    content = f"T (°C);NaCl (%);{header}\n4;9;0.5\n"
    result = run(content)
    assert result.exit_code == 1 and repr(header) in result.stderr
    assert densities(run(content, f"--ignore '{header}'")) == [rho(4, NaCl=0.09)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("tank", "3"), ("pH", "7"), ("No", "1"), ("flow rate (L/min)", "9"), ("Ambient temp (°C)", "20"),
        ("date", "2026-01-05"), ("t (min)", "5"), ("P (bar)", "2"), ("density (g/L)", "1066"),
        ("operator", "EG"), ("salt supplier", "Acme"), ("sample", "NaCl 9%"), ("mass (kg)", "90"),
        ("Volume", "9"), ("freezing point (°C)", "-6"), ("water (%)", "91"), ("batch", "12"), ("state", "1"),
        ("control", "2"), ("NaCl (g/L)", "95.7"), ("Setpoint (°C)", "3"), ("KCl (%)", "0"), ("time", "12:30"),
        ("weight (g)", "20"), ("conductivity (mS/cm)", "120"), ("month", "3"), ("sale", "3"),
    ],
)  # fmt: skip
def test_other_columns_pass_quietly(run, header, cell):
    result = run(f"T (°C);NaCl (%);{header}\n4;9;{cell}\n", "--quiet")
    assert densities(result) == [rho(4, NaCl=0.09)] and not result.stderr


@pytest.mark.parametrize(
    ("header", "cell"),
    [("humidity (%)", "80"), ("level (%)", "50"), ("SG", "1.07"), ("remark", "added 5% ethanol")],
)
def test_what_only_looks_like_part_of_the_brine_is_pointed_out(run, header, cell):
    result = run(f"T (°C);NaCl (%);{header}\n4;9;{cell}\n", "--quiet")
    assert densities(result) == [rho(4, NaCl=0.09)] and repr(header) in result.stderr


@pytest.mark.parametrize(
    ("content", "more"),
    [
        ("Temperature,NaCl\n[°C],[wt%]\n4,9\n", ""),
        ("id,Temperature,Salt\n-,deg C,% by mass\n1,4,9\n", ""),
        ("T (°C),NaCl (%)\n°C,%\n4,9\n", ""),
        ("T (°C),NaCl (%)\nT (°C),NaCl (%)\n4,9\n", ""),
        ("Salt,Concentration (wt%),Bath temperature [°F]\nsodium chloride,9,39.2\n", ""),
        ("what,wt%,°C\nNaCl,9,4\n", ""),
        ("solute,amount,unit,T,unit\nNaCl,90,g/kg,4,°C\n", ""),
        ("solute 1,% ,solute 2,%,T_C\nNaCl,9,,,4\n", ""),
        ("NaCl (%)\n9\n", "-T 4C"),
        ("T,conc\n4,9\n", "--solute salt --temperature-unit C --concentration-unit wt%"),
        ("probe 2 (°C),probe 1 (°C),NaCl (%)\n4,8,9\n", "--temperature-column 'probe 2'"),
        (f"T (°C),density (g/cm3)\n4,{Brine(NaCl=0.09).density(277.15) / 1e3}\n", "--solute NaCl"),
    ],
)
def test_layouts(run, content, more):
    assert densities(run(content, more)) == [rho(4, NaCl=0.09)]


def test_a_bad_row_names_its_value_as_typed_and_spares_the_others(run):
    rows = [
        "NaCl,9",
        "NaOH,5",
        "KCl,4o",
        "KCl,40 vol%",
        "KCl,900 g/L",
        ",5",
        "water,",
        "ethanol,20 vol%",
        "KCl,-1",
    ]
    found = rows_of(run("solute,concentration (%),T (°C)\n" + "".join(f"{row},4\n" for row in rows)))
    expected = [
        "",
        "'NaOH'",
        "'o' is not a unit",
        "cannot be given by volume",
        "20 °C",
        "no solute is named",
        "",
        "",
        "'-1'",
    ]
    assert all(part in row["note"] and bool(part) != bool(row["Pr"]) for part, row in zip(expected, found)), (
        found
    )
    assert "Did you mean" not in found[1]["note"] and float(found[6]["rho (kg/m3)"]) == rho(4)
    notes = [row["note"] for row in rows_of(run("T (°C),SG\n0,1.9\n0,1.1\n-30,1.1\n0,x\n", "--solute NaCl"))]
    assert "SG = 1.9" in notes[0] and not notes[1] and "-30.00 °C" in notes[2] and "'x'" in notes[3]
    assert "disagree" in rows_of(run("T (°C),NaCl (%),NaCl (g/L)\n4,9,150\n"))[0]["note"]
    assert "adds up to 89" in rows_of(run("T (°C),NaCl (%),water (%)\n4,9,80\n"))[0]["note"]


def book(path, *sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for number, rows in enumerate(sheets):
        sheet = made.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
    return made, lambda: made.save(path) or CliRunner().invoke(main, ["batch", str(path)])


@pytest.mark.parametrize(
    ("pattern", "w"), [("0.0_%", 0.2), ("0%", 0.2), ('0.0"%"', 0.002), (r"0.0\%", 0.002), ("[Red]0.0%", 0.2)]
)
def test_number_formats(tmp_path, pattern, w):
    made, batch = book(tmp_path / "a.xlsx", [["T (°C)", "NaCl"], [4, 0.2]])
    made["S0"]["B2"].number_format = pattern
    assert densities(batch()) == [rho(4, NaCl=w)]
    made["S0"]["B1"] = "NaCl (%)"
    assert densities(batch()) == [rho(4, NaCl=0.002 if "_" in pattern else w)]


def test_merged_headers_and_other_sheets(tmp_path):
    first = [["T (°C)", "NaCl"], [None, "%"], [4, 0.5]]
    made, batch = book(tmp_path / "a.xlsx", first, [["T (°C)", "KCl (%)"], [4, 7]])
    made["S0"].merge_cells("A1:A2")
    result = batch()
    assert densities(result) == [rho(4, NaCl=0.005)] and "--sheet S1" in result.stderr
    assert densities(CliRunner().invoke(main, ["batch", str(tmp_path / "a.xlsx"), "--sheet", "s1"])) == [
        rho(4, KCl=0.07)
    ]


def body(separator, property="viscosity", unit=1e-3, basis="mass", solute="CaCl2"):
    """Our own values at 11, 17 and 23 %, less the frozen one."""
    lines = []
    for t in (-10, 0, 10, 20):
        brines = [FROM(basis, {solute: w}) for w in (0.11, 0.17, 0.23)]
        values = [
            getattr(b, property)(273.15 + t) / unit if b.freezing_point() < 273.15 + t else "" for b in brines
        ]
        lines.append(separator.join(map(str, [t, *values])))
    return "\n".join(lines) + "\n"


WIDE = [
    ("T (°C),CaCl2 11%,CaCl2 17%,CaCl2 23%\n", "--unit 'mPa s'"),
    ("T (°C),11 wt% CaCl2,17 wt% CaCl2,23 wt% CaCl2\n", "--unit cP"),
    ("T\\w,11,17,23\n", "--solute CaCl2 --unit cP --temperature-unit C --concentration-unit %"),
    ("Temp °C,11%,17%,23%\n", "--solute CaCl2 --unit cP"),
    ("Viscosity (mPa s)\nT (°C) \\ CaCl2 (%),11,17,23\n", ""),
    ("Viscosity (cP)\nT (°C),CaCl2 (wt %),,\n,11,17,23\n", ""),
    ("T,CaCl2 11%,CaCl2 17%,CaCl2 23%\n°C,mPa s,mPa s,mPa s\n", ""),
    ("T (°C),CaCl2 11% (cP),CaCl2 17% (cP),CaCl2 23% (cP)\n", ""),
    ("T (°C),viscosity (cP) at 11%,viscosity (cP) at 17%,viscosity (cP) at 23%\n", "--solute CaCl2"),
    ("T (°C),w=0.11,w=0.17,w=0.23\n", "--solute CaCl2 --unit cP"),
]


@pytest.mark.parametrize(("header", "more"), WIDE)
def test_wide_tables(run, header, more):
    found = ranking(run(header + body(","), f"{more} --json", "compare viscosity --data"))
    assert found["covered"] == 1 and found["worst"] < 1e-9
    fitted = json.loads(run(header + body(","), f"{more} --property viscosity --json", "fit").stdout)
    assert fitted["name"] == "CaCl2" and fitted["statistics"]["viscosity"]["n"] == 11


def test_a_wide_table_in_another_order_and_with_remarks(run):
    rows = [line.split(",") for line in (WIDE[0][0] + body(",")).splitlines()]
    content = "".join(",".join(["remark" if row is rows[0] else "ok", *row[::-1]]) + "\n" for row in rows)
    assert ranking(run(content, "--unit cP --json", "compare viscosity --data"))["worst"] < 1e-9
    assert (
        "'urea'"
        in run(
            content.replace("remark", "urea").replace("ok", "2"), "--unit cP", "compare viscosity --data"
        ).stderr
    )


def test_wide_tables_by_volume_and_transposed(run):
    content = "Density (kg/m3)\nT (°C)\t11 vol%\t17 vol%\t23 vol%\n" + body(
        "\t", "density", 1, "volume", "EG"
    )
    assert ranking(run(content, "--solute EG --json", "compare density --data"))["worst"] < 1e-9
    assert (
        "no column for the measurements"
        in run(content, "--solute EG --unit cP", "compare viscosity --data").stderr
    )
    rows = [line.split(",") for line in ("CaCl2 (%),11,17,23\n" + body(",")).splitlines()]
    turned = [list(each) for each in zip(*rows)]
    turned[0][1:] = [f"{t} °C" for t in turned[0][1:]]
    content = "".join(",".join(row) + "\n" for row in turned)
    assert ranking(run(content, "--unit cP --json", "compare viscosity --data"))["worst"] < 1e-9
    assert "--unit" in run("wide.csv", "", "compare viscosity --data").stderr
    assert len(densities(run("wide.csv"))) == 4


@pytest.mark.parametrize(
    ("property", "header", "size"),
    [
        ("viscosity", "Dynamic viscosity (mPa s)", 1e-3), ("viscosity", "η / mPa·s", 1e-3),
        ("viscosity", "visc_cP", 1e-3), ("viscosity", "viscosity_mPa_s", 1e-3),
        ("viscosity", "Viscosity, cps", 1e-3), ("density", "DENSITY (KG/M3)", 1),
        ("density", "Density ρ [g/cm³]", 1e3), ("density", "rho_kg_m3", 1),
        ("heat_capacity", "Specific heat (kJ/kg K)", 1e3), ("heat_capacity", "Cp [Btu/lb-°F]", 4186.8),
        ("thermal_conductivity", "λ (W/(m·K))", 1), ("thermal_conductivity", "Conductivity, mW/mK", 1e-3),
        ("kinematic_viscosity", "Viscosity (cSt)", 1e-6), ("water_activity", "aw", 1),
        ("vapor_pressure", "Vapour pressure (mbar)", 100),
    ],
)  # fmt: skip
def test_synonyms(run, property, header, size):
    value = getattr(Brine(NaCl=0.13), property)(285.15) / size
    found = ranking(run(f"T (°C);NaCl (%);{header}\n12;13;{value}\n", "--json", f"compare {property} --data"))
    assert found["worst"] < 1e-6


def test_thousands_and_placeholders(run):
    assert ranking(run("thousands.csv", "--json", "compare density --data"))["worst"] < 1e-3
    result = run("placeholder.csv", "--json", "compare viscosity --data")
    assert ranking(result)["covered"] == 1 and "row 3" in result.stderr and "'-1'" in result.stderr
    for cell in ("n/a", "-", "", "9999", "-999", "0", "#N/A"):
        result = run(
            f"T (°C),NaCl (%),density (kg/m3)\n20,10,1071\n20,20,{cell}\n", "--json", "compare density --data"
        )
        assert ranking(result)["worst"] < 1e-3 and "row 3" in result.stderr
    assert (
        "Check the unit"
        in run("T (°C),NaCl (%),density (kg/m3)\n20,10,1.07\n", "", "compare density --data").stderr
    )


def test_the_library_reads_the_same_files(root, tmp_path):
    cases = root / "tests/data/cases"
    assert compare.rank("viscosity", cases / "synonym.csv").covered.max() == 1
    assert compare.rank("viscosity", str(cases / "wide.csv"), unit="cP").covered.max() == 1
    with pytest.raises(BrineError, match=r"solute='NAME'.*unit='mPa s'"):
        compare.rank("viscosity", cases / "wide_unlabelled.tsv")
    with pytest.raises(BrineError, match="Did you mean 'unit'"):
        compare.rank("viscosity", cases / "wide.csv", units="cP")
    with pytest.warns(BrineWarning, match="row 3"):
        compare.rank("viscosity", cases / "placeholder.csv")
    assert fitting.fit(root / "examples/lab_data.csv").name == "my_coolant"
    (path := tmp_path / "sheet.csv").write_text(
        "T (°C),Frost 11%,Frost 17%,Frost 23%\n" + body(","), encoding="utf-8"
    )
    brine = fitting.fit(path, property="viscosity", unit="cP").brine(0.2)
    assert str(brine) == "20 % Frost" and brine.viscosity(280) == pytest.approx(
        Brine(CaCl2=0.2).viscosity(280), rel=0.02
    )


def test_a_data_sheet_with_kinematic_viscosity(tmp_path):
    t = np.arange(-10, 30, 5.0)
    state = Brine(ethylene_glycol=0.3).at(273.15 + t)
    rows = "".join(f"{a},{b},{c * 1e6}\n" for a, b, c in zip(t, state.rho, state.nu))
    (path := tmp_path / "product.csv").write_text(
        f"Temp,Density,Kin. viscosity\n°C,kg/m³,mm²/s\n{rows}", encoding="utf-8"
    )
    assert fitting.fit(path).brine().viscosity(273.15) == pytest.approx(state.mu[2], rel=2e-3)


@pytest.mark.parametrize("column", ["ethanol_mass_percent", "NaOH", "KCl (%)", "CaCI2"])
def test_a_dataframe_drops_no_solute_either(column):
    table = {"T": [270, 280, 290, 300], "NaCl": 0.1, column: 0.05}
    with pytest.raises(BrineError, match="may be part of the brine"):
        compare.rank("density", table | {"value": 1070})
    with pytest.raises(BrineError, match="may be part of the brine"):
        fitting.fit(table | {"density": 1070}, "NaCl")


CELLS = [
    "T", "T (°C)", "NaCl", "NaCl (%)", "KCl g/L", "SG", "solute", "%", "°C", "", "5", "0.1", "11%", "KCl",
    "water", "viscosity (cP)", "value", "CaCl2 11%", "T\\w", "n/a", "Brix", "unit", "1,5", "-3", "x",
    "water (%)",
]  # fmt: skip


@given(
    st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=4), min_size=1, max_size=4),
    st.sampled_from(["", "KCl"]),
)
def test_no_table_gives_a_traceback(tmp_path_factory, rows, solute):
    (path := tmp_path_factory.getbasetemp() / "any.csv").write_text(
        "\n".join(map(";".join, rows)), encoding="utf-8"
    )
    for command in ("batch", "compare viscosity --data", "fit"):
        with warnings.catch_warnings():
            line = [*command.split(), str(path), *(["--solute", solute] if solute else [])]
            result = CliRunner().invoke(main, line, catch_exceptions=False)
        assert result.exit_code == 0 or result.stderr.splitlines()[-1].startswith("error: ")


def test_a_refractometer_log(run):
    result = run("T (°C),Brix\n-5,26\n5,80\n", "--solute MPG --method ashrae")
    good, bad = rows_of(result)
    expected = recipes.from_refractometer("MPG", 26).density(268.15, "ashrae")
    assert float(good["rho (kg/m3)"]) == pytest.approx(expected, rel=1e-6)
    assert result.exit_code == 3 and "does not give the strength" in bad["note"]
    beside = run("T (°C),MEG (%),refractive index\n5,30,1.39\n")  # the stated concentration wins
    assert densities(beside) == [rho(5, MEG=0.3)] and "is not used" in beside.stderr
    (mixed,) = rows_of(run("T (°C),NaCl (%),MPG Brix\n5,3,20\n"))
    assert "refractometer reads the whole brine" in mixed["note"]
