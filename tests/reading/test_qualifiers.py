"""A word that changes what a concentration means is never passed over, wherever it stands."""

import openpyxl
import pytest
from click.testing import CliRunner

from brine_thermo import Brine, fitting
from brine_thermo.cli import main
from tests.reading.helpers import advice, densities, rho, rows_of

FROM = Brine.from_concentration
SPIRIT = FROM("volume", ethanol=0.35).composition


@pytest.mark.parametrize(
    ("content", "more", "w"),
    [
        ("T (°C);Sal (% p/p)\n5;20\n", "--solute NaCl", {"NaCl": 0.2}),
        ("T (°C);Sal (% p/v)\n5;9\n", "", FROM("mass_per_volume", NaCl=90).composition),
        ("T (°C);Kaliumformiat (Ma.-%)\n5;20\n", "", {"potassium_formate": 0.2}),
        ("T (°C);Fracción molar\n5;0,2\n", "--solute ethanol", FROM("mole", ethanol=0.2).composition),
        ("T (°C);Molenbruch\n5;0,2\n", "--solute ethanol", FROM("mole", ethanol=0.2).composition),
        ("T (°C);Molalité\n5;0,2\n", "--solute NaCl", FROM("molality", NaCl=0.2).composition),
        ("T (°C);Titre volumique (%)\n5;35\n", "--solute ethanol", SPIRIT),
        ("Volumetric concentration\nT (°C),Ethanol (%)\n5,35\n", "", SPIRIT),
        ("Concentración volumétrica\nT (°C),Ethanol (%)\n5,35\n", "", SPIRIT),
        ("Volumenanteile\nT (°C),Ethanol (%)\n5,35\n", "", SPIRIT),
        ("T (°C),Ethanol (%),Basis\n5,35,v/v\n", "", SPIRIT),
        ("T (°C),Ethanol (%),Basis\n5,0.5,w/w\n", "", {"ethanol": 0.005}),
        ("T (°C),Spirit (vol%)\n5,35\n", "--column Spirit=ethanol", SPIRIT),
        ("Fluid,Ethanol\nConcentration,35,vol %\n\nTime,T (°C)\n8:00,5\n", "", SPIRIT),
        ("Flake ice plant, line 2\nT (°C),NaCl (%)\n5,20\n", "", {"NaCl": 0.2}),
        (
            "CO2 gas cooler at 110 bar\nT (°C),NaCl (%),Compressor discharge (bar)\n5,20,110\n",
            "",
            {"NaCl": 0.2},
        ),
    ],
)
def test_it_is_used(run, content, more, w):
    assert densities(run(content, more)) == [rho(5, **w)]


@pytest.mark.parametrize(
    ("content", "more", "solute", "w"),
    [
        ("T (°C),Salometer (%)\n15,25\n", "--solute NaCl", "NaCl", 0.066),
        ("T (°C),Sättigung (%)\n15,25\n", "--solute NaCl", "NaCl", 0.066),
        ("T (°C),NaCl (% of saturation)\n15,25\n", "", "NaCl", 0.066),
        ("Percent of saturation\nT (°C),NaCl (%)\n15,25\n", "", "NaCl", 0.066),
        ("Salometer degrees\nT (°C),NaCl (%)\n15,25\n", "", "NaCl", 0.066),
        ("T (°C),Dihydrate (%)\n15,25\n", "--solute CaCl2", "CaCl2", 0.189),
        ("T (°C),x ethanol\n15,0.2\n", "--solute ethanol", "ethanol", 0.39),
        ("T (°C),SG @ 60°F\n15.6,1.21\n", "--solute CaCl2", "CaCl2", 0.228),
    ],
)
def test_or_it_is_refused_with_advice_that_keeps_its_meaning(run, content, more, solute, w):
    (row,) = rows_of(run(content, f"{more} {advice(run(content, more))[0]}"))
    assert float(row[f"{solute} (mass %)"]) == pytest.approx(100 * w, abs=0.2)


@pytest.mark.parametrize(
    ("content", "more"),
    [
        ("T (°C),Flake (%)\n5,25\n", "--solute CaCl2"),
        ("Flow measured by volume\nT (°C),Ethanol (%)\n5,35\n", ""),
    ],
)
def test_what_is_unclear_is_refused(run, content, more):
    assert advice(run(content, more))


def test_a_footnote_gives_the_basis(run, tmp_path):
    lines = ["Density (kg/m3)", "T (°C),20%,30%,40%"]
    lines += [f"{t},{1020 - t / 3},{1030 - t / 2.9},{1040 - t / 2.5}" for t in (0, 10, 20, 30)]
    (tmp_path / "sheet.csv").write_text(
        "\n".join([*lines, "Concentrations are by volume."]), encoding="utf-8"
    )
    assert fitting.fit(tmp_path / "sheet.csv", "frostex").basis == "volume"
    result = run("T (°C),Ethanol (%)\n5,35\nConcentrations are by volume.\n")
    assert float(rows_of(result)[0]["rho (kg/m3)"]) == rho(5, **SPIRIT)


def test_a_pressure_or_a_temperature_with_its_unit_in_the_cells(run):
    result = run("T (°C),NaCl (%),P\n5,20,400 MPa\n")
    assert result.exit_code == 3 and "--column P=ignore" in result.stderr
    assert "'Exit' is a second temperature" in run("T (°C),NaCl (%),Exit\n5,20,-4 °C\n").stderr


def test_we_read_our_output_of_a_basis_in_a_number_format(run, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["T (°C)", "Ethanol (%)"])
    book.active.append([5, 35])
    book.active["B2"].number_format = '0" vol%"'
    book.save(tmp_path / "in.xlsx")
    first = CliRunner().invoke(main, ["batch", str(tmp_path / "in.xlsx")])
    assert densities(run(first.stdout)) == densities(first) == [rho(5, **SPIRIT)]


@pytest.mark.parametrize("header", ["RI (40°C)", "Brix [104 F]", '"nD, 25 °C"'])
def test_a_reading_at_another_temperature_is_refused(run, header):
    result = run(f"T (°C),{header}\n5,1.37\n", "--solute MPG")
    assert result.exit_code == 1 and header.strip('"') in result.stderr


def test_brix_under_the_title_of_a_glycol_is_a_reading_of_that_glycol(run):
    titled = run("Propylene glycol loop\n\nBrix,T (°C)\n27,5\n")
    assert densities(titled) == densities(run("Brix,T (°C)\n27,5\n", "--solute MPG"))


def test_an_index_among_readings_in_brix_gets_a_warning(run):
    assert "looks like a refractive index" in run("Brix,T (°C)\n27,5\n1.37,5\n", "--solute MPG").stderr
