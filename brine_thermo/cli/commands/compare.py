"""The command `compare`. It imports its library only when it runs, so that other commands start quickly."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click
import numpy as np

from ...errors import unknown_name
from ...output.summary import align_columns, format_number
from ...reading.layout import headers
from ...units.quantities import UNITS
from ...units.systems import Converter
from .. import brine_options, file_options, options

#: The unit of the deviation, for the properties whose deviation is not relative.
_DEVIATION_UNITS = {
    "freezing_point": "ΔK",
    "enthalpy": "kJ/kg",
    "entropy": "J/(kg K)",
    "thermal_expansion": "1/K",
}


def _cell(value: float, template: str = "") -> str:
    return "-" if value != value else format(value, template) if template else format_number(value)


def _gaps(table: Any) -> list[str]:
    first = table[table.reason != ""].drop_duplicates("method")
    return [f"Gap in {method}: {reason}" for method, reason in zip(first.method, first.reason)]


def _ranking_text(property: str, ranking: Any, convert: Converter) -> str:
    unit = _DEVIATION_UNITS.get(property, "%")
    errors = ("bias", "mean", "worst")
    rows = [["method", *(f"{name}, {convert(0.0, unit)[1]}" for name in errors), "R²", "covered"]]
    for row in ranking.to_dict("records"):
        cells = [_cell(convert(row[name], unit)[0], ".3f") for name in errors]
        rows.append([row["method"], *cells, _cell(row["R2"], ".5g"), f"{row['covered']:.0%}"])
    return "\n".join([align_columns(rows, "<>>>>>"), "", *_gaps(ranking)]).rstrip()


def _values_text(property: str, table: Any, convert: Converter) -> str:
    names = table.attrs["solutes"]
    unit = UNITS[property]
    relative = property not in _DEVIATION_UNITS
    by_T = ["T"] if "T" in table else []
    rows = [[*(f"{name}, %" for name in names), *(f"T, {convert(0.0, 'K')[1]}" for _ in by_T), "method",
             f"{property}, {convert(0.0, unit)[1]}".rstrip(", "),
             "deviation, %" if relative else ""]]  # fmt: skip
    for row in table.sort_values("state", kind="stable").to_dict("records"):
        state = [
            *(format_number(100 * row[name]) for name in names),
            *(f"{convert(row['T'], 'K')[0]:.2f}" for _ in by_T),
        ]
        value = _cell(convert(row["value"], unit)[0], ".5g")
        rows.append([*state, row["method"], value, _cell(100 * row["deviation"], "+.2f") if relative else ""])
    return "\n".join([align_columns(rows, ">" * len(names + by_T) + "<>>"), "", *_gaps(table)]).rstrip()


@click.command()
@click.argument("property")
@click.argument("brine", nargs=-1, metavar="[SOLUTE=AMOUNT]...")
@options.temperatures()
@click.option(
    "--data",
    type=click.Path(path_type=Path, allow_dash=True),
    metavar="FILE",
    help="Rank against these measurements.",
)
@click.option("--papers", metavar="SOLUTE", help="Rank against the papers' table for a solute, or 'all'.")
@file_options.options("property")
@brine_options.choice_options(takes_refit=False)
@options.plot_option
@options.units_option
@options.json_option
def compare(
    property: str,
    brine: tuple[str, ...],
    T: np.ndarray | None,
    data: Path | None,
    papers: str | None,
    methods: tuple[str, ...],
    plot: Path | None,
    convert: Converter,
    as_json: bool,
    **typed: Any,
) -> None:
    """Every method for a property, ours beside thermo's and CoolProp's.

    Give a brine and temperatures as for the table command, or measurements by which to rank the
    methods. A --data file is laid out as for batch, with one more column, like "viscosity (mPa s)",
    or is a wide table with temperature down the side.
    Deviations are from our own value, or from that of --method.

    \b
    Example:
      brine-thermo compare viscosity NaCl=20% -T -10C:30C:20C
      brine-thermo compare density --papers CaCl2
    """
    from ... import compare as library
    from ...compare import measurements
    from ...compare.evaluation import T_ROOM, ranking_of

    named = headers.as_property(property)
    property = named.name if named and not named.unit else property
    if property not in UNITS:
        raise unknown_name("property", property, UNITS)
    options.protect(data, plot)
    if len(options.given(brine=brine, data=data, papers=papers)) != 1 or (T is not None and papers):
        raise click.UsageError("Give one of: a brine with -T, --data FILE, or --papers SOLUTE.")
    if data is None:
        options.need("A comparison without --data", {}, typed | {"quiet": None})
    elif T is not None and len(T) > 1:
        raise click.UsageError("With --data, -T is one temperature for the whole file.")
    if brine:
        if T is None and property != "freezing_point":
            raise click.UsageError(f"Comparing {property} needs temperatures; give them with -T.")
        axes, T = brine_options.grid(brine, np.array([T_ROOM]) if T is None else T, measurements.MAX_POINTS)
        liquid = brine_options.brine_of(brine_options.mass_fractions(axes), methods)
        if not all(axis.is_plain for axis in axes):
            options.announce("Concentrations are shown in per cent by mass of the anhydrous solute.")
        result = library.evaluate(property, liquid, T, progress=options.progress)
        if plot:
            options.save_plot(library.plot(result), plot)
    else:
        if data:
            hints = file_options.of(**typed, T=None if T is None else T.item())
            found, account = measurements.read(data, property, hints, command_line=True)
            file_options.print_account(account, typed)
        else:
            found = library.paper_data(property, None if papers == "all" else papers)
        liquid, T, measured = measurements.as_states(property, found)
        table = library.evaluate(property, brine_options.using(liquid, methods), T, progress=options.progress)
        result = ranking_of(table, measured)
        if plot:
            options.save_plot(library.plot(table, measured=measured), plot)
    records = result.astype(object).where(result.notna(), None).to_dict("records") if as_json else None
    text = _values_text if brine else _ranking_text
    options.show(records, as_json, convert, lambda convert: text(property, result, convert))
