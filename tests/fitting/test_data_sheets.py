"""A maker's data sheet goes into `fit` as it is published. The values are CoolProp's for ASHRAE's glycol."""

import csv
import json
import pickle
import re
import shlex
import subprocess
import sys

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI

from brine_thermo import Brine, BrineError, BrineWarning, PhaseError, fitting, pipe, plugin
from brine_thermo.cli import main

PER_CENTS = (20, 30, 40, 50)
#: For each property: its title, CoolProp's key, and the size of the US unit in SI.
TABLES = {
    "density": ("Densities (lb/ft3) of Aqueous Solutions of Polar PG", "D", 16.018463),
    "viscosity": ("Table 2. Viscosity of Polar PG Solutions, cP", "V", 1e-3),
    "heat_capacity": ("Specific Heat (Btu/lb °F) of Aqueous Solutions of Polar PG", "C", 4186.8),
    "thermal_conductivity": ("Thermal Conductivity, Btu/(hr·ft²)(°F/ft)", "L", 1.730735),
}


def true(key, F, per_cent):
    return PropsSI(key, "T", (F + 459.67) / 1.8, "P", 1e5, f"INCOMP::APG[{per_cent / 100}]")


def freezes_at(per_cent):
    return 1.8 * true("T_freeze", 60, per_cent) - 459.67


def table(property):
    title, key, size = TABLES[property]
    body = [
        [F, *(float(f"{true(key, F, x) / size:.5g}") if F > freezes_at(x) else "" for x in PER_CENTS)]
        for F in range(-20, 101, 20)
    ]
    return [[title], ["", "Volume Percent"], ["Temp (°F)", *(f"{x}%" for x in PER_CENTS)], *body, []]


def sheet():
    ice = [[x, round(freezes_at(x), 1)] for x in PER_CENTS]
    return [*map(table, TABLES), [["Freezing Points"], ["Volume Percent", "Freezing Point (°F)"], *ice]]


def as_csv(path, *tables):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(row for each in tables for row in each)
    return path


def as_workbook(path, sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append([cell if cell != "" else None for cell in row])
    book.save(path)
    return path


def run(line):
    return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)


@pytest.fixture(scope="module")
def polar(tmp_path_factory):
    return fitting.fit(as_csv(tmp_path_factory.mktemp("sheet") / "Polar.csv", *sheet()))


@pytest.mark.parametrize("spread", ["stacked", "sheets", "files"])
def test_one_fit_from_a_table_for_each_property(tmp_path, spread):
    data = {
        "stacked": lambda: as_csv(tmp_path / "a.csv", *sheet()),
        "sheets": lambda: as_workbook(tmp_path / "a.xlsx", dict(zip("ABCDE", sheet()))),
        "files": lambda: [as_csv(tmp_path / f"{n}.csv", each) for n, each in enumerate(sheet())],
    }[spread]()
    fit = fitting.fit(data, "Polar")
    assert (fit.basis, fit.warnings) == ("volume", ())
    brine, T = fit.brine(0.35), (30 + 459.67) / 1.8  # between the rows, and between the columns
    for (property, (_, key, _)), tolerance in zip(TABLES.items(), (5e-4, 0.02, 3e-3, 5e-3)):
        assert getattr(brine, property)(T) == pytest.approx(true(key, 30, 35), rel=tolerance)
    assert brine.freezing_point() == pytest.approx(true("T_freeze", 60, 35), abs=0.3)


def test_a_fluid_fitted_by_volume_is_asked_for_by_volume(polar):
    polar.register()
    try:
        brine = Brine.from_concentration("volume", Polar=0.4)
        assert brine == polar.brine(0.4) == eval(repr(brine)) and str(brine) == "40 vol % Polar"
        assert brine.concentration("volume") == {"Polar": 0.4}
        assert Brine.from_freezing_point("Polar", brine.freezing_point()).concentration("volume")[
            "Polar"
        ] == pytest.approx(0.4)
        for by_mass in (
            lambda: Brine(Polar=0.4), lambda: Brine.from_concentration("mass", Polar=0.4),
            lambda: brine.concentration("mass"), lambda: brine.concentration("mass_per_volume"),
            lambda: plugin.property_package(["water", "Polar"]),
        ):  # fmt: skip
            with pytest.raises(BrineError, match="fitted by volume"):
                by_mass()
    finally:
        polar.unregister()
    with pytest.raises(PhaseError, match="40 vol % Polar"):
        brine.at(245.0)
    drop = pipe.pressure_drop(brine, 266.483, mass_flow=0.1, diameter=0.05, length=10)
    assert drop.Re == pytest.approx(0.4 / (np.pi * 0.05 * true("V", 20, 40)), rel=0.02)


def test_the_commands_ask_by_volume(tmp_path):
    saved = tmp_path / "fit.json"
    files = " ".join(str(as_csv(tmp_path / f"{n}.csv", each)) for n, each in enumerate(sheet()))
    assert "by volume" in run(f"fit {files} --name Polar -o {saved}").stderr
    found = json.loads(run(f"props Polar=40%vol -T 20F --fluid {saved} --json").stdout)
    assert found["rho"] == pytest.approx(true("D", 20, 40), rel=2e-4)
    assert "40%vol" in run(f"props Polar=40% -T 20F --fluid {saved}").stderr
    recipe = run(f"mix Polar=40%vol --batch 1000L --fluid {saved}").stdout
    assert re.search(r"concentrate to add +400 +L\n +then add water up to +1000 +L", recipe)
    assert (
        "by mass" not in recipe
        and "by volume" in run(f"mix Polar=40%vol --from 30%vol --fluid {saved}").stderr
    )
    run(f"table Polar=30%vol,40%vol -T 20F --fluid {saved} -o {tmp_path}/table.csv")
    again = run(f"batch {tmp_path}/table.csv --fluid {saved}")
    assert (
        again.exit_code == 0
        and again.stdout.startswith("Polar (vol %),T (K),rho")
        and "mass" not in again.stdout
    )


def test_it_opens_in_a_fresh_process(polar, tmp_path, root):
    polar.save(tmp_path / "fit.json")
    (tmp_path / "brine.pickle").write_bytes(pickle.dumps(polar.brine(0.4)))
    code = f"""if True:
        import pickle
        from brine_thermo import fitting
        fit = fitting.load({str(tmp_path / "fit.json")!r})
        brine = pickle.load(open({str(tmp_path / "brine.pickle")!r}, "rb"))
        print(fit.basis, brine, brine == fit.brine(0.4), len(fit.account))"""
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True)
    assert printed.strip() == f"volume 40 vol % Polar True {len(polar.account)}"


def test_a_built_in_solute_is_converted_to_mass(tmp_path):
    fit = fitting.fit(as_csv(tmp_path / "a.csv", *sheet()), "propylene_glycol", method="polar")
    w = Brine.from_concentration("volume", propylene_glycol=0.4).composition["propylene_glycol"]
    assert fit.basis == "mass" and fit.brine(w).density(266.483) == pytest.approx(true("D", 20, 40), rel=2e-4)


def test_a_table_for_each_concentration_and_a_kinematic_viscosity(tmp_path):
    tables = [
        [
            [f"Polar at {x}% by volume"],
            ["T (°F)", "Density (kg/m3)"],
            *([F, true("D", F, x)] for F in (40, 70, 100)),
        ]
        for x in PER_CENTS
    ]
    nu = [[F, *(1e6 * true("V", F, x) / true("D", F, x) for x in PER_CENTS)] for F in (40, 70, 100)]
    tables.append([["Viscosity (cSt)"], ["T (°F)", *(f"{x} vol%" for x in PER_CENTS)], *nu])
    brine = fitting.fit(as_csv(tmp_path / "a.csv", *tables), "Polar").brine(0.3)
    assert brine.viscosity(294.261) == pytest.approx(true("V", 70, 30), rel=0.01)


def retitled(rows, title):
    return [[title], *rows[1:]]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (lambda: retitled(table("viscosity"), "Viscosity (cP) of Polar EG"), "different solutes"),
        (
            lambda: [
                ["Density (lb/ft3) of Polar Plus"],
                *[[x + 1 if isinstance(x, float) else x for x in row] for row in table("density")[1:]],
            ],
            "same state",
        ),
        (lambda: [table("viscosity")[0], ["", "Weight Percent"], *table("viscosity")[2:]], "by volume"),
        (lambda: retitled(table("viscosity"), "Viscosity × 1000 (Pa s)"), "unit="),
    ],
)
def test_tables_that_do_not_belong_together_are_refused(tmp_path, second, message):
    with pytest.raises(BrineError, match=message):
        fitting.fit(as_csv(tmp_path / "a.csv", table("density"), second()), "Polar")


def test_tables_that_are_not_used_are_named_and_the_warnings_are_kept(tmp_path):
    other = retitled(table("viscosity"), "Vapor pressure (psia)")
    path = as_workbook(tmp_path / "a.xlsx", {"One": table("density") + other, "Two": table("density")})
    with pytest.warns(BrineWarning) as issued:
        fit = fitting.fit(path, "Polar")
    assert list(fit.statistics.index) == ["density"] and fit.warnings == tuple(str(x.message) for x in issued)
    assert "row 14" in fit.warnings[0] and "sheet='Two'" in fit.warnings[1]
    assert pickle.loads(pickle.dumps(fit)).warnings == fit.warnings


@pytest.mark.filterwarnings("ignore:The density was measured at too few")
def test_the_phase_check_allows_the_scatter_of_the_freezing_points_and_no_more():
    w = np.repeat([0.1, 0.2, 0.3, 0.4], 2)
    line = 273.15 - 60 * w / (1 - w)
    T, x = (each.ravel() for each in np.meshgrid([270.0, 280.0, 290.0], [0.1, 0.25, 0.4]))
    nothing = np.full(len(w), np.nan)
    data = {"T": [*nothing, *T], "new": [*w, *x], "density": [*nothing, *(1100 + 500 * x - 0.3 * T)]}
    with pytest.warns(BrineWarning, match="duplicates a state"):
        fit = fitting.fit(
            data | {"freezing_point": [*(line + np.tile([0.2, -0.2], 4)), *(T * np.nan)]}, "new"
        )
    brine = fit.brine(0.2)  # the line gives 258.15 K, and the points lie 0.2 K on each side of it
    assert brine.density(258.15 - 0.15, extrapolate=True) > 0
    with pytest.raises(PhaseError):
        brine.density(258.15 - 0.3, extrapolate=True)
