"""Whatever affects the state is used, or refused by name: in a header, a title, a column or a cell format."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest
from click.testing import CliRunner

from brine_thermo import Brine, BrineError, BrineWarning, compare
from brine_thermo.cli import main
from tests.reading.helpers import advice, densities, ranking, rho, rows_of

FROM = Brine.from_concentration
SPIRIT = FROM("volume", ethanol=0.4).composition


@pytest.mark.parametrize("header", ["T (°F)", "T_F", "T [°F]", "T/°F", "t_f", "T °F", "T (F)", "Temp (°F)"])
def test_fahrenheit_is_not_a_freezing_point(run, header):
    (row,) = rows_of(run(f"NaCl (%),{header}\n10,40\n"))
    assert float(row["mu (Pa s)"]) == pytest.approx(1.79e-3, rel=0.005)


@pytest.mark.parametrize("header", ["Tf (°C)", "T_f (°C)", "TF (°C)", "freezing (°C)", "Gefrierpunkt (°C)"])
def test_the_freezing_point_is_still_recognised(run, header):
    found = ranking(run(f"NaCl (%),{header}\n10,-6.56\n", "--json", "compare freezing_point --data"))
    assert found["worst"] < 0.1


@pytest.mark.parametrize(
    ("content", "more", "w"),
    [
        ("Concentration (mol/L)\nNaCl,T (°C)\n0.15,3\n", "", FROM("molarity", NaCl=150).composition),
        ("All values in g/L\nNaCl,T (°C)\n90,3\n", "", FROM("mass_per_volume", NaCl=90).composition),
        ("Molality of the samples\nNaCl,T (°C)\n0.5,3\n", "", FROM("molality", NaCl=0.5).composition),
        ("mol/kg,°C\nNaCl,T\n0.5,3\n", "--temperature-unit C", FROM("molality", NaCl=0.5).composition),
        ("All in per cent by volume\nT (°C),ethanol (%)\n3,40\n", "", SPIRIT),
        ("Angaben in Volumenprozent\nT (°C),Ethanol\n3,40\n", "", SPIRIT),
        ("Strengths are % w/v\nT (°C),NaCl (%)\n3,9\n", "", FROM("mass_per_volume", NaCl=90).composition),
        ("ethanol (%),T (°C),unit\n40,3,vol%\n", "", SPIRIT),
        ("basis,ethanol (%),T (°C)\nby volume,40,3\n", "", SPIRIT),
        ("Calcium chloride bath\nT (°C),strength (%)\n3,20\n", "", {"CaCl2": 0.2}),
        ("CaCl2·2H2O as weighed\nT (°C),strength (%)\n3,24\n", "", Brine({"CaCl2.2H2O": 0.24}).composition),
        ("Bath of 20 % NaCl\ntime,T (°C)\n12:00,3\n", "", {"NaCl": 0.2}),
        ("Temperatures in °F\nT,NaCl (%)\n37.4,9\n", "", {"NaCl": 0.09}),
        ("Volume 3 of the mass flow log\nT (°C),NaCl (%)\n3,9\n", "", {"NaCl": 0.09}),
        ("Dilutions of 25% NaCl\nT (°C),NaCl (%)\n3,9\n", "", {"NaCl": 0.09}),
        ("T (°C),NaCl (%),flow,unit\n3,9,2,g/L\n", "", {"NaCl": 0.09}),
    ],
)
def test_titles_and_other_columns_are_used(run, content, more, w):
    result = run(content, more)
    assert densities(result) == [rho(3, **w)] and "warning" not in result.stderr


@pytest.mark.parametrize(
    ("content", "more", "named"),
    [
        ("NaCl (%),T (°F),T return (°F)\n10,30,45\n", "", "'T return (°F)'"),
        ("NaCl (%),Temperatur (°C)\n10,-3\n", "-T 20C", "'Temperatur (°C)'"),
        ("NaCl (%),probe (°C)\n10,-3\n", "-T 20C", "'probe (°C)'"),
        ("NaCl (%),probe\n10,-3 °C\n", "-T 20C", "'probe'"),
        ("CaCl2 (%),T (°C),form\n24,3,dihydrate\n", "", "'dihydrate'"),
        ("CaCl2 (%),T (°C),grade\n24,3,77 flake\n", "", "flake"),
        ("Made from CaCl2.2H2O\nCaCl2 (%),T (°C)\n24,3\n", "", "Made from"),
        ("NaCl (%),Glykol,T (°C)\n10,20,3\n", "", "'Glykol'"),
        ("Bath with 20% ethanol\nNaCl (%),T (°C)\n10,3\n", "", "'Bath with 20% ethanol'"),
        ("Ethanol (%),20\nNaCl (%),T (°C)\n10,3\n", "", "ethanol"),
        ("With 2 % sodium nitrite\nNaCl (%),T (°C)\n10,3\n", "", "sodium nitrite"),
        ("Concentration (mol/L)\nNaCl (%),T (°C)\n1,3\n", "", "mol/L"),
        ("ethanol (%),T (°C),remark\n40,3,by volume\n", "", "'by volume'"),
        ("ethanol,T (°C),pH,unit\n0.2,3,7,volume fraction\n", "", "'volume fraction'"),
        ("NaCl (%),T (°C),pressure\n10,3,500\n", "", "pressure = 500"),
        ("T (°C),NaCl (%),NaCl\xa0dosing pump\n5,12,1\n", "", "'NaCl dosing pump'"),
        ("T (°C),NaCl (%),O'Neil's salt $ (%)\n5,12,1\n", "", "Neil"),
    ],
)
def test_or_they_are_refused_with_advice_that_works(run, content, more, named):
    result = run(content, more)
    assert named in result.stderr and advice(result), result.stderr
    for option in advice(result):
        assert run(content, f"{more} {option}").exit_code in (0, 3), option


@pytest.mark.parametrize(
    ("content", "more", "named"),
    [
        ("Ethanol bath\nNaCl (%),T (°C)\n9,3\n", "", "ethanol"),
        ("Measured at 20 °C\nNaCl (%),T (°C)\n9,3\n", "", "at 20 °C"),
        ("Measured at 20 °C\nNaCl (%)\n9\n", "-T 3C", "at 20 °C"),
        ("By volume\nNaCl (wt %),T (°C)\n9,3\n", "", "'By volume'"),
        ("NaCl (%),T (°C),probe (°C)\n9,3,7\n", "", "'probe (°C)'"),
    ],
)
def test_what_probably_does_not_apply_gets_a_warning(run, content, more, named):
    result = run(content, f"{more} --quiet")
    assert densities(result) == [rho(3, NaCl=0.09)]
    assert result.stderr.startswith("warning: ") and named in result.stderr


def test_every_cell_of_an_unused_column_is_checked(run):
    rows = "".join(f"4,9,{word}\n" for word in ("none", "fine", "topped up", "ethanol"))
    assert "'ethanol'" in run(f"T (°C),NaCl (%),remark\n{rows}").stderr


@pytest.mark.parametrize(
    ("header", "low", "high"),
    [
        ("pressure (bar)", 2, 500), ("P [MPa]", 9.9, 10.1), ("p_psig", 1400, 1500), ("Druck in bar", 99, 101),
        ("Pressure (Decibar)", 990, 1010), ("well head (kPa)", 100, 2e4), ("pressure", "2 bar", "50 MPa"),
    ],
)  # fmt: skip
def test_rows_above_the_pressure_limit_are_marked(run, header, low, high):
    content = f"{header},T (°C),NaCl (%),density (kg/m3)\n{low},15,0,999.1\n{high},15,0,1021\n"
    result = run(content)
    good, bad = rows_of(result)
    assert result.exit_code == 3 and good["Pr"] and not bad["Pr"] and "10 MPa" in bad["note"]
    result = run(content, "--json", "compare density --data")
    assert ranking(result)["worst"] < 1e-4 and "row 3" in result.stderr


def test_a_pressure_in_a_title_or_a_dataframe(run):
    assert "10 MPa" in rows_of(run("Measured at 500 bar\nT (°C),NaCl (%)\n15,0\n"))[0]["note"]
    assert run("Measured at 1 atm\nT (°C),NaCl (%),pressure drop (bar)\n15,0,200\n").exit_code == 0
    with pytest.raises(BrineError, match="above the limit"):
        compare.rank("density", {"T": [288.15], "NaCl": [0.1], "value": [1090], "pressure": [5e7]})


@pytest.mark.parametrize(
    ("pattern", "number", "w"),
    [
        ('0" vol%"', 40, SPIRIT), ('0%" v/v"', 0.4, SPIRIT), (r"0\ \v\o\l\%", 40, SPIRIT),
        ('0.0" g/L";[Red]-0.0', 90, FROM("mass_per_volume", ethanol=90).composition),
        ("#,##0.00_);(#,##0.00)", 40, {"ethanol": 0.4}), ("0.00E+00", 40, {"ethanol": 0.4}),
    ],
)  # fmt: skip
def test_a_unit_in_a_number_format(tmp_path, pattern, number, w):
    book = openpyxl.Workbook()
    book.active.append(["ethanol (%)", "T (°C)", "load"])
    book.active.append([number, 37.4, 7])
    for cell, each in zip(book.active[2], (pattern, '0.0" °F"', '0" kg"')):
        cell.number_format = each
    book.save(path := tmp_path / "in.xlsx")
    result = CliRunner().invoke(main, ["batch", str(path)])
    assert densities(result) == [rho(3, **w)] and rows_of(result)[0]["load"] == "7"


def test_reading_workbooks_in_threads_leaves_warnings_on(tmp_path):
    book = openpyxl.Workbook()
    for row in (["NaCl (%)", "T (°C)", "density (kg/m3)"], [10, 20, 1071]):
        book.active.append(row)
    book.save(path := tmp_path / "in.xlsx")
    compare.rank("density", path)
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert all(len(each) for each in pool.map(lambda _: compare.rank("density", path), range(8)))
    assert warnings.filters == before and ("error", None, BrineWarning, None, 0) in before


def test_practical_salinity(run):
    content = "tank,T (°C),Salinity (PSU)\nfore,-0.5,34.2\n"
    for more in ("", "--solute seawater"):
        assert densities(run(content, more)) == pytest.approx([1027.5], abs=0.15)  # TEOS-10
    assert FROM("practical_salinity", sea_salt=35).composition == {"sea_salt": pytest.approx(0.03516504)}
    assert "sea_salt" in run("T (°C),NaCl (psu)\n4,35\n").stderr


def test_one_solute_on_two_bases_may_use_either_in_each_row(run):
    found = densities(run("T (°C),ethanol (%),ethanol (vol %)\n10,0,0\n10,20,24.5\n10,25,\n10,,40\n"))
    assert found[2:] == pytest.approx([966.6, 954.6], abs=0.3)


@pytest.mark.parametrize("name", ["1-Butanol", "2 Propanol", '"1,3-propanediol"'])
def test_a_name_that_starts_with_a_digit_fails_only_its_own_row(run, name):
    good, bad = rows_of(
        run(f"Solute,Formula,mass %,T (°C)\nPotassium chloride,KCl,8,20\n{name},C4H9OH,5,20\n")
    )
    assert float(good["rho (kg/m3)"]) == rho(20, KCl=0.08) and "Unknown solute" in bad["note"]


@pytest.mark.parametrize(
    ("header", "solute"),
    [
        ("Temperatur (°C);Natriumchlorid (Gew.-%)", "NaCl"), ("Soletemperatur [°C];Salzgehalt in %", "NaCl"),
        ("Sole (°C);Ethylenglykol (Massenprozent)", "ethylene_glycol"),
        ("Vorlauftemperatur °C;CALCIUMCHLORID %", "CaCl2"),
        ("Température de la saumure (°C);Chlorure de calcium (% massique)", "CaCl2"),
        ("TEMPERATURE EN °C;Éthylène glycol (% en poids)", "ethylene_glycol"), ("T (°C);Sel (%)", "NaCl"),
        ("Temperatura (°C);Cloruro de sodio (% en peso)", "NaCl"),
        ("Temperatura de la salmuera (°C);Sal (%)", "NaCl"),
        ("Temperatura (ºC);Azúcar (%)", "sucrose"),
        ("Temperatura (°C);propilenglicol (%)", "propylene_glycol"),
    ],
)  # fmt: skip
def test_german_french_and_spanish(run, header, solute):
    result = run(f"{header};Außentemperatur (°C)\n4;9,5;21\n", "--quiet")
    assert densities(result) == [rho(4, **{solute: 0.095})] and not result.stderr
    assert densities(run("Stoff;Gehalt (%);T (°C)\nKaliumchlorid;9;4\n")) == [rho(4, KCl=0.09)]
