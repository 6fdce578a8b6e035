"""We read every table that we write, and a known table in any spelling gives its states or is refused."""

import csv
import io
import random
import shlex

import openpyxl
import pytest
from click.testing import CliRunner

from brine_thermo import Brine
from brine_thermo.cli import main
from brine_thermo.solutes.record import PROPERTIES
from tests.reading.helpers import densities, ranking, rows_of


def invoke(line):
    return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


WRITERS = [
    "table NaCl=5%:15%:5% -T -10C:20C:10C",
    "table ethanol=10%vol,20%vol,30%vol -T 0C:20C:10C",
    "table CaCl2.2H2O=10%,20% NaCl=1mol/kg -T 30F,50F",
    "table seawater=30psu,35psu -T 0C,10C",
    "table NaCl=25% -T 0C,5C",
    "table NaCl=200g/Lwater -T 0C,5C",
    "batch {examples}/states.csv",
    "batch {examples}/hydrometer_log.csv --solute CaCl2",
]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("units", ["si", "metric", "us"])
@pytest.mark.parametrize("writer", WRITERS)
def test_we_read_what_we_write(tmp_path, root, writer, units, suffix):
    writer, first, second = (
        writer.format(examples=root / "examples"),
        *(tmp_path / f"{n}.{suffix}" for n in "ab"),
    )
    expected = [row["rho (kg/m3)"] for row in rows_of(invoke(writer))]
    assert invoke(f"{writer} --units {units} -o {first}").exit_code == 0
    invoke(f"batch {first} --units {units} -o {second}")
    for path in (first, second):
        found = [
            [x for key, x in row.items() if key.startswith("rho (kg/m3)")][-1]
            for row in rows_of(invoke(f"batch {path}"))
        ]
        assert [x and float(x) for x in found] == [x and pytest.approx(float(x), rel=2e-6) for x in expected]
    for property in (*PROPERTIES, "kinematic_viscosity") if writer == WRITERS[0] else ["viscosity"]:
        assert ranking(invoke(f"compare {property} --data {second} --json"))["worst"] < 1e-5
    if writer in WRITERS[:2]:
        assert invoke(f"fit {second}").exit_code == 0


T_UNITS = {"°C": lambda T: T - 273.15, "°F": lambda T: 1.8 * T - 459.67, "K": lambda T: T}
T_SPELLINGS = {"°C": ["°C", "C", "deg C", "ºC", "Celsius"], "°F": ["°F", "F", "degF"], "K": ["K", "kelvin"]}
T_NAMES = [
    "T",
    "Temp",
    "Temperature",
    "brine temperature",
    "Temperatur",
    "Température",
    "Temperatura",
    "θ",
    "Kessel",
]
NAMES = {
    "NaCl": ["NaCl", "sodium chloride", "Salt", "Natriumchlorid", "chlorure de sodium", "NaCI"],
    "ethanol": ["ethanol", "EtOH", "Ethyl alcohol", "Etanol", "Éthanol"],
    "propylene_glycol": ["propylene glycol", "MPG", "Propylenglykol", "propylene_glycol", "glycol"],
}
#: For each basis: the size of a unit in SI, and its spellings.
UNITS = {
    "mass": [
        (0.01, ["%", "wt%", "mass %", "% w/w", "Gew.-%"]),
        (1, ["mass fraction", "kg/kg"]),
        (1e-3, ["g/kg"]),
    ],
    "volume": [(0.01, ["vol%", "% v/v", "volume percent", "% by volume"]), (1, ["volume fraction"])],
    "molality": [(1, ["mol/kg", "molality"])],
    "molarity": [(1e3, ["mol/L", "mol L-1"])],
    "mass_per_volume": [(1, ["g/L"]), (10, ["% w/v"])],
    "mole": [(1, ["mole fraction"]), (0.01, ["mol%"])],
}
FORMS = ["{} ({})", "{} [{}]", "{}, {}", "{} in {}", "{} / {}", "{} {}"]
EXTRAS = [
    ("tank", "A"),
    ("date", "2026-03-01"),
    ("pH", 7.1),
    ("P (bar)", 2),
    ("air temp (°C)", 21),
    ("remark", "ok"),
]


def spelt_table(pick):
    """Rows that state three known states in a random way, and the densities of those states."""
    solute = pick.choice(list(NAMES))
    basis = pick.choice([each for each in UNITS if each != "volume" or solute != "NaCl"])
    size, spellings = pick.choice(UNITS[basis])
    unit, degree, name = pick.choice(spellings), pick.choice(list(T_UNITS)), pick.choice(NAMES[solute])
    states = [(Brine({solute: pick.uniform(0.005, 0.2)}), pick.uniform(274, 300)) for _ in range(3)]
    amounts = [float(f"{brine.concentration(basis)[solute] / size:.9g}") for brine, _ in states]
    T_header = pick.choice(FORMS).format(pick.choice(T_NAMES), pick.choice(T_SPELLINGS[degree]))
    columns, titles = [[T_header, "", *(round(T_UNITS[degree](T), 7) for _, T in states)]], []
    place = pick.choice(["header", "header", "row", "cells", "column", "title", "names", "mixture"])
    if place == "names":
        columns += [["solute", "", *[name] * 3], [f"concentration ({unit})", "", *amounts]]
    elif place == "mixture":
        columns += [["brine", "", *(f"{name} {x} {unit}" for x in amounts)]]
    else:
        header = pick.choice(FORMS).format(name, unit) if place == "header" else name
        cells = [f"{x} {unit}" for x in amounts] if place == "cells" else amounts
        columns += [[header, unit * (place == "row"), *cells]]
        columns += [["unit", "", *[unit] * 3]] * (place == "column")
        titles += [[pick.choice(["Concentration ({})", "All concentrations in {}", "{}"]).format(unit)]] * (
            place == "title"
        )
    columns += [[header, "", *[cell] * 3] for header, cell in pick.sample(EXTRAS, pick.randrange(3))]
    pick.shuffle(columns)
    titles += [["Cold store 2, March 2026"]] * pick.randrange(2)
    return titles + list(map(list, zip(*columns))), [brine.density(T) for brine, T in states]


def save(rows, path, pick):
    if pick.random() < 0.25:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        return book.save(path)
    delimiter, text = pick.choice(",;\t"), io.StringIO()
    mark = pick.choice(".,") if delimiter != "," else "."
    csv.writer(text, delimiter=delimiter).writerows(
        [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows
    )
    return path.write_bytes(text.getvalue().encode(pick.choice(["utf-8", "utf-8-sig", "utf-16"])))


def test_a_known_table_in_any_spelling_is_read_rightly_or_refused(tmp_path):
    answered, total = 0, 400
    for seed in range(total):
        pick = random.Random(seed)
        rows, expected = spelt_table(pick)
        save(rows, tmp_path / "table", pick)
        result = invoke(f"batch {tmp_path / 'table'}")
        if result.exit_code == 0:
            answered += 1
            assert densities(result) == pytest.approx(expected, rel=2e-6), (seed, rows)
        else:  # the file is refused, or its rows are marked as failed
            assert result.stderr.splitlines()[-1].startswith("error: ")
            assert not any(row["rho (kg/m3)"] for row in rows_of(result)), (seed, rows)
    # About a fifth of the tables have a header that is unknown on purpose.
    assert answered > 0.7 * total
