"""Writes docs/accuracy.md and its figures."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from brine_thermo import Brine, BrineError, compare, solubility
from brine_thermo.activity.recommended import MODEL
from brine_thermo.correlations import refraction, uncertainty
from brine_thermo.equilibrium import liquidus
from brine_thermo.solutes import built_in, canonical
from brine_thermo.solutes.record import PROPERTIES
from brine_thermo.water import T0
from tools import fit_activity, fit_inhibited, fit_refraction, fit_uncertainty, records
from tools.fit_properties import mixture_deviations
from tools.measurements import SOLUTES, composition, covered, end_points, reference
from tools.refit import arguments
from tools.stand_ins import pure

DOCS = Path(__file__).parent.parent / "docs"
EUTECTICS = {"NaCl": -21.2, "KCl": -10.7, "CaCl2": -50.0, "MgCl2": -33.6}  # accepted values, °C
#: The methods of other libraries that are shown: CoolProp's Melinder and seawater fits, and thermo's default.
PEERS = {"CoolProp": "^CoolProp: M", "thermo": "^thermo: "}

#: By property: published values, with their deviations.
Data = dict[str, pd.DataFrame]


def table(header: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    header = list(header)
    return "\n".join(
        "| " + " | ".join(map(str, row)) + " |" for row in (header, ["---"] * len(header), *rows)
    )


def percent(errors: pd.Series) -> str:
    return f"{100 * errors.abs().mean():.3g}" if errors.notna().any() else "–"


def each_row(rows: pd.DataFrame, compute: Callable[[Brine, float], float]) -> list[float]:
    """Calculate each row through the public interface, with every check on. A rejected row gives NaN."""

    def one(row: dict[str, float]) -> float:
        try:
            return compute(Brine({name: row[name] for name in SOLUTES if row[name]}), row["T"])
        except BrineError:
            return np.nan

    return [one(row) for row in rows.to_dict("records")]


def with_peers(name: str, rows: pd.DataFrame) -> pd.DataFrame:
    """Add the deviations of the released model, with every check on, and those of the other libraries."""
    parts = []
    for _, group in rows.groupby("system"):
        values = compare.evaluate(name, Brine(composition(group)), group["T"])
        for label, pattern in {"ours": "^recommended", **PEERS}.items():
            found = values[values.method.str.contains(pattern)]
            first = found[found.method == found.method.iloc[0]].value.to_numpy() if len(found) else np.nan
            group[label] = first - group.value if name == "freezing_point" else first / group.value - 1
        parts.append(group)
    return pd.concat(parts)


def left_out_bands(name: str, rows: pd.DataFrame) -> pd.Series:
    """The uncertainty of each row, from bands that were derived without that row's source."""
    band = pd.Series(np.nan, rows.index)
    for (system, family), group in rows[rows.role == "data"].groupby(["system", "family"]):
        trials = {}
        if "+" not in system:
            data, rest = records.read(system), rows[(rows.system == system) & (rows.family != family)]
            data["properties"][name]["uncertainty"] = fit_uncertainty.bands(canonical(system), name, rest)
            trials = {system: records.trial(data)}
        band[group.index] = uncertainty.uncertainty(
            name, group["T"].to_numpy(float), composition(group, trials)
        )
    return band


def gather(folder: Path) -> Data:
    """Every published value in range, with its deviations and its band."""
    singles, data = [fit_uncertainty.deviations(folder, solute) for solute in built_in()], {}
    for name in singles[0]:
        mixtures = [covered(mixture_deviations(folder, name), name)] if name in PROPERTIES else []
        rows = pd.concat([*(each[name] for each in singles), *mixtures], ignore_index=True)
        data[name] = with_peers(name, rows.assign(band=left_out_bands(name, rows)))
    return data


def scored(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[(rows.role == "data") & rows.ours.notna()]


def beside_peers(rows: pd.DataFrame) -> list[Any]:
    """Table cells: the number of rows, our left-out and fitted errors, and the error of each other library.

    Each library's error is followed by our left-out error on the same rows.
    """
    rows = rows.dropna(subset="left_out")
    cells = [len(rows), percent(rows.left_out), percent(rows.ours)]
    for peer in PEERS:
        both = rows.dropna(subset=peer)
        cells.append(f"{percent(both[peer])} ({percent(both.left_out)})" if len(both) else "–")
    return cells


def measured_rows(rows: pd.DataFrame) -> Iterator[list[Any]]:
    rows = scored(rows).query("kind == 'measured'").dropna(subset="left_out")
    mixed = rows.system.str.contains("+", regex=False)
    salts = rows.system.map(lambda system: all(canonical(name).charges for name in system.split("+")))
    groups = {name: rows.system == name for name in SOLUTES}
    groups |= {
        "**one solute**": ~mixed,
        "mixed salts": mixed & salts,
        "other mixtures": mixed & ~salts,
        "**mixtures**": mixed,
    }
    for label, which in groups.items():
        if which.any():
            yield [label, rows[which].family.nunique(), *beside_peers(rows[which])]


def table_rows(data: Data) -> Iterator[list[str]]:
    for solute in SOLUTES:
        parts = (
            scored(data[name]).query(f"system == {solute!r} and kind != 'measured'") for name in PROPERTIES
        )
        cells = [f"{percent(rows.left_out)} / {percent(rows.ours)}" if len(rows) else "–" for rows in parts]
        if set(cells) != {"–"}:
            yield [solute, *cells]


def cold_rows(data: Data) -> Iterator[list[Any]]:
    for name in PROPERTIES:
        yield [name.replace("_", " "), *beside_peers(scored(data[name]).query("T < @T0"))]


def inhibited_rows(folder: Path) -> Iterator[list[str]]:
    comparisons = {
        "ASHRAE minus `ashrae` (fitted)": (fit_inhibited.tables, "ashrae", np.inf),
        "ASHRAE minus `recommended`": (fit_inhibited.tables, "recommended", np.inf),
        "makers minus `ashrae`, below 0 °C": (fit_inhibited.makers, "ashrae", T0),
        "makers minus `recommended`, below 0 °C": (fit_inhibited.makers, "recommended", T0),
    }
    for solute in (each for each in built_in() if "inhibited" in each.data):
        for label, (read, method, T_max) in comparisons.items():
            cells = []
            for name in (*PROPERTIES, "freezing_point"):
                rows = read(folder, solute, name)
                off = fit_inhibited.deviations(solute, name, rows[rows["T"] < T_max], method)
                off *= 1 if name == "freezing_point" else 100
                cells.append(f"{off.abs().mean():.2g} ({off.min():+.1f} to {off.max():+.1f})")
            yield [f"{solute}: {label}", *cells]


def from_makers(folder: Path, name: str) -> str:
    """The mean distance of the pure glycols from the makers' tables below 0 °C and up to 60 %, per cent."""
    off = [
        fit_inhibited.deviations(
            solute, name, rows[(rows["T"] < T0) & (rows[solute.name] <= 0.6)], "recommended"
        )
        for solute in built_in()
        if len(rows := fit_inhibited.makers(folder, solute, name))
    ]
    return f"{100 * (1 / (1 + pd.concat(off)) - 1).abs().mean():.0f}"


def refraction_rows(folder: Path) -> Iterator[list[Any]]:
    for solute in (each for each in built_in() if "refraction" in each.data):
        rows = fit_refraction.indices(folder, solute)
        T, w = rows["T"].to_numpy(), rows[solute.name].to_numpy()
        weaker = fit_refraction.coefficients(solute, rows[w <= 2 / 3 * w.max()])
        trial = records.trial(solute.data | {"refraction": {"coefficients": weaker}})
        worst = (abs(refraction.index(T, {each: w}) - rows.value).max() for each in (solute, trial))
        yield [solute, len(rows), f"{100 * w.max():g}", *(f"{each:.5f}" for each in worst)]


def dilution_rows(folder: Path) -> Iterator[list[Any]]:
    data = reference(folder, "relative_enthalpy")
    for solute in built_in():
        rows = data[(data.system == solute.name) & (data[solute.name] <= solute.w_max)]
        if len(rows):
            w = rows[solute.name].to_numpy()
            off = MODEL.heat_of_mixing(rows["T"].to_numpy(), {solute: w}) - w * rows.value
            is_fitted = not solute.activity.get("published") and (rows.role != "check").any()
            yield [
                solute,
                len(rows),
                f"{100 * w.max():.0f}",
                f"{off.abs().max() / 1e3:.2f}",
                "yes" if is_fitted else "no",
            ]


def mixed_solubility_rows(folder: Path) -> Iterator[list[Any]]:
    for solute in built_in():
        for other in map(canonical, solute.data["fit"].get("activity", {}).get("with_salts", ())):
            rows = fit_activity.solubilities_with(folder, solute, other)
            series = (rows[solute.name] / (1 - rows[solute.name] - rows[other.name])).round(2)
            left_out = []
            for each in series.unique():
                data, group = records.read(solute.name), rows[series == each]
                fit_activity.fit_with_salt(data, other, rows[series != each])
                w = composition(group, {solute.name: records.trial(data)})
                left_out.extend(liquidus.first_solid(w)[0] - group["T"])
            fitted = liquidus.first_solid(composition(rows))[0] - rows["T"]
            errors = (f"{np.abs(off).mean():.1f} / {np.abs(off).max():.1f}" for off in (left_out, fitted))
            yield [f"{other} from {solute}", len(rows), *errors]


def magnesium_density(data: Data) -> str:
    rows = scored(data["density"]).query("system == 'MgCl2' and kind == 'measured'")
    cool, hot = (rows[which] for which in (rows["T"] < 314, rows["T"] >= 314))
    return (
        f"Up to 40 °C the left-out error is {percent(cool.left_out)} % against thermo's "
        f"{percent(cool.thermo)} %, and above that it is {percent(hot.left_out)} %"
    )


def water_rows() -> Iterator[list[str]]:
    for label, celsius in (
        ("0 to 100 °C", np.arange(101.0)),
        ("supercooled to −25 °C", np.arange(-25.0, 0.0)),
    ):
        ours = Brine().at(T0 + celsius, metastable=True)[1:]
        worst = (
            abs(value / [pure(name, t) for t in celsius] - 1).max() for name, value in zip(PROPERTIES, ours)
        )
        yield [label, *(f"{100 * each:.2g}" for each in worst)]


def freezing_rows(rows: pd.DataFrame) -> Iterator[list[Any]]:
    def errors(off: pd.Series) -> str:
        return f"{off.abs().mean():.2f} / {off.abs().max():.2f}" if off.count() else "–"

    ends = end_points()
    for method in ("recommended", "extended_uniquac"):
        off = each_row(ends, lambda brine, _, method=method: brine.freezing_point(method)) - ends.value
        yield [f"end points, by `{method}`", len(ends), errors(off), "–", "–"]
    for solute in SOLUTES:
        if len(group := scored(rows).query(f"system == {solute!r}")):
            yield [
                solute,
                len(group),
                *(errors(group[column]) for column in ("left_out", "ours", "CoolProp")),
            ]


def eutectic_rows() -> Iterator[list[str]]:
    for salt, accepted in EUTECTICS.items():
        yield [f"ice + {salt}", f"{accepted:.1f}", f"{liquidus.eutectic({canonical(salt): 0.01}) - T0:.2f}"]
    grid = np.meshgrid(np.linspace(0.19, 0.21, 201), np.linspace(0.05, 0.065, 151))
    yield [
        "ice + NaCl + KCl",
        "-22.9",
        f"{Brine(NaCl=grid[0], KCl=grid[1]).crystallization().T.min() - T0:.2f}",
    ]


def solubility_rows(folder: Path) -> Iterator[list[Any]]:
    data = reference(folder, "solubility")
    for solute, top in (
        (each.name, each.data["solubility_max"]) for each in built_in() if "solubility_max" in each.data
    ):
        rows = data[(data.system == solute) & (data["T"] >= T0) & (data.value <= top)]
        yield [solute, len(rows), f"{100 * abs(solubility(solute, rows['T']) - rows.value).max():.2f}"]


def isopiestic_rows(folder: Path) -> Iterator[list[Any]]:
    rows = reference(folder, "isopiestic")
    rows = covered(rows, "water_activity")
    rows["activity"] = np.exp(MODEL.ln_water(rows["T"].to_numpy(), composition(rows)))
    sets = (
        rows.groupby(["folder", "set"])
        .agg(T=("T", "first"), n=("T", "size"), spread=("activity", np.ptp))
        .query("n > 1")
    )
    for label, group in sets.groupby(
        pd.cut(sets["T"], [273, 298, 299, 324], labels=["0 to 20", "25", "30 to 50"]), observed=True
    ):
        yield [label, len(group), f"{group.spread.mean():.5f}", f"{group.spread.max():.4f}"]


def uncertainty_rows(data: Data) -> Iterator[list[Any]]:
    for name, everything in data.items():
        everything = scored(everything).dropna(subset="left_out")
        mixed, measured = everything.system.str.contains("+", regex=False), everything.kind == "measured"
        groups = {"measured": measured & ~mixed, "measured mixtures": measured & mixed, "tables": ~measured}
        scale, unit = (1, "K") if name == "freezing_point" else (100, "%")
        for label, rows in ((label, everything[which]) for label, which in groups.items() if which.any()):
            off = rows.left_out.abs()
            cells = f"{100 * (off <= rows.band).mean():.0f}", f"{scale * rows.band.median():.2g} {unit}"
            yield [
                f"{name.replace('_', ' ')}, {label}",
                len(rows),
                *cells,
                f"{rows.band.median() / off.mean():.1f}",
            ]


def draw_deviations(data: Data) -> None:
    figure = Figure(figsize=(10, 7), layout="constrained")
    for axis, name, limit in zip(figure.subplots(2, 2).flat, PROPERTIES, (1.2, 40, 5, 12)):
        for label, marker, colour in (("thermo", "x", "C1"), ("CoolProp", "+", "C2"), ("ours", ".", "C0")):
            axis.plot(
                data[name]["T"] - T0, 100 * data[name][label], marker, color=colour, markersize=4, label=label
            )
        axis.set(
            title=name.replace("_", " "),
            xlabel="temperature, °C",
            ylabel="deviation, %",
            ylim=(-limit, limit),
        )
    axis.legend()
    figure.savefig(DOCS / "images/deviations.png", dpi=90)


def draw_phase_diagram() -> None:
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    axes = figure.subplots(1, 2, sharey=True)
    for solute in (each for each in built_in() if each.limits.T[0] < T0):
        w = np.linspace(0, solute.w_max, 1500)
        T = liquidus.first_solid({solute: w})[0]
        T[T < [solute.limits.lowest_T(x) if solute.limits.cuts else 0.0 for x in w]] = np.nan
        axes[0 if solute.charges else 1].plot(100 * w, T - T0, label=solute.name.replace("_", " "))
    for axis in axes:
        axis.set(xlabel="solute, mass %", xlim=(0, 70), ylim=(-53, 25))
        axis.grid(alpha=0.3)
    axes[0].set(ylabel="first solid on cooling, °C")
    axes[0].legend(loc="upper right", fontsize="small")
    axes[1].legend(loc="lower left", fontsize="small")
    figure.suptitle("Each brine is all liquid above its line")
    figure.savefig(DOCS / "images/phase-diagram.png", dpi=90)


def write(folder: Path, data: Data) -> None:
    names = [name.replace("_", " ") for name in PROPERTIES]
    errors = ["Rows", "Ours, left out", "Ours, fitted", "CoolProp", "thermo"]
    activity = scored(data["water_activity"]).query("kind == 'measured'")
    off = activity[["fitted", "left_out"]].abs().mul(activity.value, axis=0)
    answered = pd.concat([data[name] for name in PROPERTIES]).query("role == 'data'").ours.notna()
    page = (Path(__file__).parent / "accuracy_template.md").read_text(encoding="utf-8")
    page = page.format(
        **{
            name: table(
                [f"{name.replace('_', ' ').capitalize()}, %", "Sources", *errors], measured_rows(data[name])
            )
            for name in PROPERTIES[:3]
        },
        answered=f"{100 * answered.mean():.1f}",
        tables=table(["Left out / fitted, %", *names], table_rows(data)),
        cold=table(["Below 0 °C, %", *errors], cold_rows(data)),
        inhibited=table(
            ["Mean difference (range)", *(f"{name}, %" for name in names), "freezing point, K"],
            inhibited_rows(folder),
        ),
        refraction=table(
            ["Worst error in the index", "Rows", "Up to, mass %", "Fitted", "Strongest third left out"],
            refraction_rows(folder),
        ),
        dilution=table(
            ["Solute", "Rows", "Up to, mass %", "Worst error, kJ per kg of solution", "Fitted to these rows"],
            dilution_rows(folder),
        ),
        mixed_solubility=table(
            ["First crystal: mean / worst error, K", "Rows", "Left out", "Fitted"],
            mixed_solubility_rows(folder),
        ),
        makers_conductivity=from_makers(folder, "thermal_conductivity"),
        makers_viscosity=from_makers(folder, "viscosity"),
        magnesium=magnesium_density(data),
        water=table(["Worst error against IAPWS, %", *names], water_rows()),
        freezing=table(["Mean / worst error, K", *errors[:4]], freezing_rows(data["freezing_point"])),
        eutectics=table(["Eutectic", "Accepted, °C", "Ours, °C"], eutectic_rows()),
        solubility=table(["Solute", "Rows", "Worst error, mass %"], solubility_rows(folder)),
        activity=f"{len(activity)} measured values is {off.fitted.mean():.4f} fitted; "
        f"left out, its median is {off.left_out.median():.4f} and its mean {off.left_out.mean():.4f}",
        isopiestic=table(["Temperature, °C", "Sets", "Mean spread", "Worst spread"], isopiestic_rows(folder)),
        uncertainty=table(
            ["Left out", "Rows", "Inside, %", "Median band", "Median band / mean error"],
            uncertainty_rows(data),
        ),
    )
    (DOCS / "accuracy.md").write_text(page, encoding="utf-8")
    draw_deviations({name: data[name].query("role == 'data'") for name in PROPERTIES})
    draw_phase_diagram()


if __name__ == "__main__":
    given = arguments(__doc__).data
    write(given, gather(given))
