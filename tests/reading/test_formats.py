"""Tables as people really save them."""

import csv
import io
import json
import os
import shlex
import signal
import subprocess
import sys
import time
import tracemalloc

import openpyxl
import pytest
from click.testing import CliRunner
from openpyxl.utils.escape import unescape

from brine_thermo import Brine
from brine_thermo.cli import main, property_table
from brine_thermo.reading import limits

CLEAN = "tank,NaCl (%),T (°C)\nKühler,20.5,-10.25\nB,5,4\n"


@pytest.fixture
def batch(tmp_path):
    def run(content, *more, command=("batch",)):
        path = tmp_path / "in.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return CliRunner().invoke(main, [*command, str(path), *more], catch_exceptions=False)

    return run


def rows_of(result):
    return list(csv.DictReader(io.StringIO(result.stdout_bytes.decode(), newline="")))


def workbook(*rows, percent=()):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    for cell in percent:
        sheet[cell].number_format = "0.0%"
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_clean_file(batch):
    first, second = rows_of(batch(CLEAN))
    assert (first["tank"], first["note"], second["first_solid"]) == ("Kühler", "", "ice")
    assert float(first["rho (kg/m3)"]) == pytest.approx(Brine(NaCl=0.205).density(262.9))
    assert float(second["freezing_point (K)"]) == pytest.approx(Brine(NaCl=0.05).freezing_point())


VARIANTS = {
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "quoted decimal commas": CLEAN.replace("20.5", '"20,5"'),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "title": "sep=,\nNaCl baths; March, 2026\n\n" + CLEAN,
    "empty rows and columns": CLEAN.replace("\n", ",\n,,,\n\n"),
    "other headers": CLEAN.replace("NaCl (%),T (°C)", " sodium  CHLORIDE[wt%], temperature ( deg C ) "),
    "units without brackets": CLEAN.replace("NaCl (%),T (°C)", "% NaCl,T_C"),
    "typographic minus": CLEAN.replace("-", "−"),
    "units in cells": CLEAN.replace("20.5", "20.5 %").replace(",4", ",4 °C"),
    "xlsx": workbook(
        ["Title"], [], ["tank", "NaCl (%)", "T (°C)"], ["Kühler", 0.205, -10.25], ["B", 5, 4], percent=["B4"]
    ),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variants_give_the_same_output(batch, name):
    result = batch(VARIANTS[name])
    assert (result.exit_code, result.stdout) == (0, batch(CLEAN).stdout)


def test_bad_rows_keep_their_place(batch):
    result = batch("NaCl (%),T (°C)\n20,0\n5,-18\nlots,0\n40,20\n10,\n10,150\n20,5,-10\n-1,5\n10,5\n")
    notes = [row["note"] for row in rows_of(result)]
    expected = [
        "frozen",
        "not a number",
        "past saturation",
        "empty",
        "outside the range",
        "more cells",
        "not a possible",
    ]
    assert notes[0] == notes[-1] == "" and len(notes) == 9
    assert all(part in note for part, note in zip(expected, notes[1:]))
    assert [bool(row["Pr"]) for row in rows_of(result)] == [not note for note in notes]
    assert result.exit_code == 3 and "7 of 9 rows failed" in result.stderr and "Row 3" in result.stderr


def test_an_empty_amount_is_none_only_where_zeros_are_never_written(batch):
    assert batch("NaCl (%),KCl (%),T (K)\n10,,280\n,5,280\n").exit_code == 0
    assert batch("NaCl (%),KCl (%),T (K)\n10,0,280\n,5,280\n").exit_code == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("NaCl (%),T\n20,-10\n", "Row 2: T = -10 has no unit"),
        ("NaCl,T (K)\n0.1,280\n\n5,280\n", "Row 4: NaCl = 5 has no unit"),
        ("NaCl (cups),T (K)\n200,280\n", "Row 1: column 'NaCl (cups)' is not understood"),
        ("NaCl (%),T (K),Temp (°F)\n5,280,44\n", "two columns give T"),
        ("NaCl (%),CaCI2 (%),T (K)\n5,5,280\n", "Did you mean CaCl2"),
        ('NaCl (%),T (K),x\n5,280,"open\n6,280,b\n', "Row 2 is not valid CSV"),
        ("NaCl (%),x\n5,1\n", "no column for the temperature"),
        ("a,b\n1,2\n", "No header"),
        ("", "empty"),
        (b"PK\x03\x04 broken", "not a readable xlsx"),
    ],
)
def test_ambiguous_files_name_the_row_and_the_cause(batch, content, message):
    result = batch(content)
    assert result.exit_code == 1 and message in result.stderr and not result.stdout


def test_other_columns_pass_through_but_formulas_stay_text(batch):
    cells = ["007", " a, b ", "two\nlines", "-5", "1,5", "=1+1", "@x", "+cmd|x", " =A1", "-2+3"]
    text = io.StringIO()
    csv.writer(text).writerows(
        [["=id", "note", "NaCl (%)", "T (K)"], *([cell, "mine", 5, 280] for cell in cells)]
    )
    rows = rows_of(batch(text.getvalue()))
    assert [row["'=id"] for row in rows] == [*cells[:5], *(f"'{cell}" for cell in cells[5:])]
    assert (rows[0]["note"], rows[0]["note [brine-thermo]"]) == ("mine", "")


def test_an_uncalculated_formula_is_not_an_empty_cell(batch):
    result = batch(workbook(["NaCl (%)", "KCl (%)", "T (K)"], [5, "=2+3", 280]))
    assert "not a number" in rows_of(result)[0]["note"]


def test_output_is_whole_or_untouched(batch, tmp_path, monkeypatch):
    assert "will not be overwritten" in batch(CLEAN, "-o", str(tmp_path / "in.csv")).stderr
    assert (tmp_path / "in.csv").read_bytes() == CLEAN.encode()
    output = tmp_path / "out.csv"
    batch(CLEAN, "-o", str(output))
    assert output.read_bytes() == batch(CLEAN).stdout_bytes

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    before = output.read_bytes()
    monkeypatch.setattr(property_table, "_results", full_disk)
    assert batch(CLEAN, "-o", str(output)).exit_code == 1
    assert output.read_bytes() == before and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_COLUMNS", "MAX_CELLS"])
def test_size_limits(batch, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    assert "limit" in batch(CLEAN).stderr


def test_more_rows_than_one_block(batch):
    rows = rows_of(batch("NaCl (%),T (K)\n" + "10,280\n" * 9000 + "10,250\n"))
    assert len(rows) == 9001 and rows[8999] == rows[0] and "frozen" in rows[9000]["note"]


@pytest.mark.parametrize(
    "content",
    [
        "NaCl (%),T (°C),density (g/cm3)\n10,20,1.0707\n20,20,1.148\n",
        "NaCl (%);T (°C);rho [kg/m³]\n10;20;1.070,7\n20;20;1.148\n",
        'NaCl (%),T (°C),Density (kg/m3)\n10,20,"1,070.7"\n20,20,"1,148"\n',
    ],
)
def test_measurements_for_compare(batch, content):
    best = json.loads(batch(content, "--json", command=("compare", "density", "--data")).stdout)[0]
    assert best["covered"] == 1 and best["worst"] < 3e-4


def test_a_doubtful_thousands_mark_is_refused(batch):
    result = batch("NaCl (%);T (°C);rho (kg/m3)\n20;20;1,148\n", command=("compare", "density", "--data"))
    assert "Row 2" in result.stderr and "thousands" in result.stderr


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(batch, tmp_path):
    texts = ["007", "=1+1", "1e5", "@x", "a\x01<&>_x0041_", " padded ", "12345678901234567890", "1-2"]
    content = "=id,count,NaCl (%),T (K)\n" + "".join(f"{text},12,5,280\n" for text in texts)
    assert batch(content, "-o", str(tmp_path / "out.XLSX")).exit_code == 0
    header, *rows = openpyxl.load_workbook(io.BytesIO((tmp_path / "out.XLSX").read_bytes())).active.rows
    assert [(unescape(row[0].value), row[0].data_type) for row in rows] == [(text, "s") for text in texts]
    assert (header[0].value, header[0].data_type, header[4].value) == ("=id", "s", "rho (kg/m3)")
    assert [cell.value for cell in rows[0][1:6]] == pytest.approx(
        [12, 5, 280, *Brine(NaCl=0.05).at(280)[1:3]]
    )
    batch(workbook(["lot", "NaCl (%)", "T (K)"], ["12", 5, 280]), "-o", str(tmp_path / "again.xlsx"))
    assert openpyxl.load_workbook(tmp_path / "again.xlsx").active["A2"].value == "12"
    assert ".xlsx or .csv" in batch(CLEAN, "-o", str(tmp_path / "out.xls")).stderr


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b"NaCl (%),T (K)" + b",x" * 98 + b"\n" + (b"15,280" + b",ab" * 98 + b"\n") * 20_000, "cells"),
        (b"NaCl (%),T (K)\n" + b"1," * 3_000_000, "characters"),
    ],
    ids=["cells", "one row"],
)
def test_a_file_past_a_limit_is_never_held_in_memory(batch, monkeypatch, content, what):
    monkeypatch.setattr(limits, "MAX_CELLS", 1_900_000)
    tracemalloc.start()
    result = batch(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert what in result.stderr and "limit" in result.stderr and peak < 3 * len(content)


COMMAND = [sys.executable, "-m", "brine_thermo"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and a shell")


@posix
@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_being_stopped_leaves_no_files(tmp_path, root, name):
    line = ["table", "NaCl=0%:20%:0.02%", "-T", "0C:90C:0.1C", "-o", str(tmp_path / name)]
    with subprocess.Popen([*COMMAND, *line], cwd=root, env=os.environ | {"TMPDIR": str(tmp_path)}) as running:
        while not list(tmp_path.glob("*/out.*")) and running.poll() is None:
            time.sleep(0.01)
        running.terminate()
    assert running.returncode == 128 + signal.SIGTERM and not list(tmp_path.iterdir())


@posix
@pytest.mark.parametrize("line", ["props NaCl=9% -T 0C", "table NaCl=9% -T 0C"])
@pytest.mark.parametrize("redirect", [">&-", "1</dev/null"])
def test_an_output_that_cannot_be_written_is_one_line(root, line, redirect):
    done = subprocess.run(
        f"{shlex.join(COMMAND)} {line} {redirect}", shell=True, cwd=root, capture_output=True, text=True
    )
    assert done.returncode == 1 and done.stderr.startswith("error: ") and done.stderr.count("\n") == 1
