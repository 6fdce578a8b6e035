"""The lines and the tables of a result, and how they are shown as text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..units.systems import SYSTEMS, Converter, si, system_named
from ..water import T0


class Row(NamedTuple):
    """One line of a result, from its `rows` method."""

    label: str
    value: Any
    unit: str


class Entry(NamedTuple):
    """One line of a summary, before its value is converted from SI."""

    label: str
    value: Any
    #: The unit in which the "si" system shows the value.
    unit: str = ""
    #: For a label that is indented under another, the label that can be understood alone.
    full_label: str = ""


class Table(NamedTuple):
    """A table of a report, in SI. A cell is a number, a range as a tuple, or text. NaN is left empty."""

    title: str
    #: The heading of each column, and the unit in which the "si" system shows it.
    columns: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[Any]]


def format_number(value: Any) -> str:
    """A number to about four significant figures. One between 1e3 and 1e9 has no exponent."""
    if isinstance(value, str):
        return value
    if np.ndim(value):
        items = [format_number(each) for each in np.ravel(value)[:7]]
        return f"[{', '.join(items if len(items) < 7 else [*items[:6], '...'])}]"
    if math.isnan(value):
        return "unknown"
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"


def align_columns(rows: Iterable[Sequence[str]], align: str) -> str:
    """Cells in columns; `align` holds < or > for each."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(f"{c:{a}{n}}" for c, a, n in zip(row, align, widths)).rstrip() for row in rows)


def line_of(entry: Entry, convert: Converter) -> tuple[str, str, str]:
    label, given, usual_unit, _ = entry
    if isinstance(given, str):
        return label, given, ""
    value, unit = convert(given, usual_unit)
    if isinstance(given, float) and math.isnan(given):
        return label, format_number(given), ""
    if usual_unit == unit == "K":
        return label, f"{value:.2f}", f"K ({round(value - T0, 2) + 0.0:.2f} °C)"
    if unit == "°F":  # without this, the offset's rounding error would be printed for 0 °F
        value = np.round(value, 9) + 0.0
    return label, f"{round(value, 2) + 0.0:.2f}" if unit == "°C" else format_number(value), unit


def text_table(table: Table, convert: Converter) -> str:
    """A short table whose first column is text. In SI, its temperatures are in °C. NaN is a dash."""
    convert = SYSTEMS["metric"] if convert is si else convert
    units = [unit for _, unit in table.columns]
    heading = [", ".join(filter(None, [name, convert(0.0, unit)[1]])) for name, unit in table.columns]
    rows = [
        [name, *("-" if math.isnan(x) else format_number(convert(x, u)[0]) for x, u in zip(row, units[1:]))]
        for name, *row in table.rows
    ]
    return align_columns([heading, *rows], "<" + ">" * len(units[1:]))


def summary(entries: Iterable[Entry], convert: Converter = si) -> str:
    """One line for each entry: label, value, unit."""
    return align_columns((line_of(entry, convert) for entry in entries), "<><")


def rows_in(entries: Iterable[Entry], units: str) -> list[Row]:
    """The entries as rows in a system of units, with plain Python numbers."""
    convert, rows = system_named(units), []
    for entry in entries:
        value, unit = (entry.value, "") if isinstance(entry.value, str) else convert(entry.value, entry.unit)
        if isinstance(entry.value, tuple):
            value = tuple(np.asarray(value).tolist())
        value = value.item() if isinstance(value, np.generic) else value
        rows.append(Row(entry.full_label or entry.label, value, unit))
    return rows
