"""Reads a log of temperature or uptake against time, from a logger's file or from a DataFrame."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
import pandas as pd

from ..errors import BrineError, row_list, unknown_name, warn
from ..units import quantities
from . import account, clock, dataframes, files, limits
from .formats import delimited, workbooks
from .limits import Line
from .log_columns import CLOCK_UNITS, DESCRIPTIONS, MEANINGS, UPTAKE_UNITS, LogColumn, columns_of, find_header
from .numbers import is_gap
from .request import Request

MAX_READINGS = 200_000
#: A reading outside these limits is a logger's code for a fault, such as -999.
_POSSIBLE = {"T": (180.0, 500.0), "T_brine": (180.0, 500.0), "uptake": (-1.0, 2.0)}


class Log(NamedTuple):
    """The readings in SI. A gap is NaN. Clock times are counted from the first row."""

    time: np.ndarray
    readings: dict[str, np.ndarray]
    account: account.Account


class _Table(NamedTuple):
    name: str
    header: list[str]
    lines: list[Line]


def _sources(file: IO[bytes], request: Request) -> dict[str, Callable[[bool], Iterator[Line]]]:
    """Each way of splitting the file into rows, by the name of its sheet or by its delimiter."""
    wanted = request.hints.sheet
    if not files.is_workbook(file):
        if wanted is not None:
            raise BrineError("A sheet was named, but the log is not a workbook.")
        rows = partial(delimited.rows, file, delimited.encoding_of(file))
        return {each: lambda trial, each=each: rows(each, trial=trial) for each in delimited.DELIMITERS}  # type: ignore[misc]
    sheets = workbooks.Workbook(file, MAX_READINGS).sheets
    chosen = [
        x for x in sheets if (x.visible if wanted is None else x.name.lower() == wanted.strip().lower())
    ]
    if not chosen:
        raise unknown_name("sheet", wanted, [sheet.name for sheet in sheets])
    return {f", sheet {x.name!r}": lambda _, x=x: x.rows() for x in chosen}  # type: ignore[misc]


def _from_file(path: Path, request: Request) -> _Table:
    with files.opened(path) as file:
        sources = _sources(file, request)
        found = {key: each for key, rows in sources.items() if (each := find_header(rows(True)))[0]}
        if not found:
            raise BrineError(
                f"No header above rows of readings was found in the first {limits.HEADER_DEPTH} rows of "
                f"{path.name}.",
                advice="The log needs a header such as 'time (s),T (°C)'.",
            )
        sheets = [key for key in found if len(key) > 1]
        # A decimal comma splits the readings too, so any other delimiter that gives a header is the true one.
        key = sheets[0] if sheets else max(found, key=lambda key: (key != ",", len(found[key][1])))
        if len(sheets) > 1:
            warn(
                "Only the first sheet with a log is read. To read another, give "
                f"{request.option('sheet', 'NAME')}."
            )
        number, header = found[key]
        lines = limits.filled(sources[key](False), number, MAX_READINGS)
        return _Table(path.name + key * bool(sheets), header, [line for line in lines if line[0] > number])


def _from_dataframe(data: Any) -> _Table:
    table = dataframes.table(data)
    if "time" not in table and (table.index.name == "time" or table.index.dtype.kind in "mM"):
        table = table.rename_axis("time").reset_index()
    limits.require_size(len(table), len(table.columns), MAX_READINGS)
    header, columns = [], []
    for name, column in table.items():
        column = column.dt.total_seconds() if column.dtype.kind == "m" else column
        unit = {"time": "s", "T": "K", "T_brine": "K", "uptake": "kg/kg"}.get(str(name))
        header.append(f"{name} ({unit})" if unit and column.dtype.kind in "fiu" else str(name))
        columns.append(["" if pd.isna(cell) else str(cell) for cell in column])
    return _Table("the table", header, list(enumerate(map(list, zip(*columns)), 1)))


def _cells(table: _Table, column: LogColumn) -> list[str]:
    return [row[column.position].strip() if column.position < len(row) else "" for _, row in table.lines]


def _numbers(cells: list[str]) -> tuple[np.ndarray, list[str]]:
    """The number in each cell, or NaN, and the text after it."""
    values, units = np.full(len(cells), math.nan), [""] * len(cells)
    for row, cell in enumerate(cells):
        try:
            values[row], units[row] = quantities.split(cell)
        except BrineError:
            continue
    return values, units


def _conversion(unit: str, meaning: str) -> tuple[float, float] | None:
    if meaning == "uptake":
        return (size, 0.0) if (size := UPTAKE_UNITS.get(unit.replace(" ", ""))) else None
    return quantities.conversion(unit, "time" if meaning == "time" else "temperature") if unit else None


def _in_si(table: _Table, column: LogColumn, default: str, request: Request) -> tuple[np.ndarray, str]:
    """The values of a column of numbers, and the unit that they had. A cell's own unit comes first."""
    values, own = _numbers(_cells(table, column))
    units = {text: text or column.unit or default for text, x in zip(own, values) if not math.isnan(x)}
    if "" in units.values():
        option = request.override(column.selector, MEANINGS[column.meaning])
        raise BrineError(f"The column {column.written!r} has no unit.", advice=f"Give it, as in {option}.")
    for text, unit in units.items():
        factor, offset = _conversion(unit, column.meaning) or (math.nan, math.nan)
        values = np.where(np.array(own) == text, values * factor + offset, values)
    return values, ", ".join(sorted({unit for unit in units.values() if _conversion(unit, column.meaning)}))


def _clock_times(table: _Table, time: LogColumn, date: LogColumn | None, request: Request) -> np.ndarray:
    """The times of a column of dates or clock times, from the first of them."""
    cells = _cells(table, time)
    if date is not None:
        cells = [
            cell and f"{day.split(' ')[0] if ':' in day else day} {cell}"
            for day, cell in zip(_cells(table, date), cells)
        ]
    stamps = {row: found for row, found in enumerate(map(clock.stamp, cells)) if found}
    scale = CLOCK_UNITS.get(time.unit.lower())
    if scale is None and all(each.is_ambiguous for each in stamps.values()):
        either = " or ".join(request.override(time.selector, f"time ({x})") for x in ("hh:mm", "mm:ss"))
        raise BrineError(
            f"The times in the column {time.written!r} may be hours and minutes, or minutes and seconds.",
            advice=f"Give {either}.",
        )
    if (seconds := clock.seconds_of(list(stamps.values())) if stamps else None) is None:
        raise BrineError("The dates of the log are not understood. Write them like 2026-03-31 14:05:00.")
    found = np.full(len(cells), math.nan)
    is_short = np.array([each.is_ambiguous for each in stamps.values()])
    seconds = np.where(is_short, seconds * (scale or 1.0), seconds)
    found[list(stamps)] = seconds - seconds[0]
    return found


def _require_order(table: _Table, time: np.ndarray) -> None:
    rows = np.flatnonzero(np.isfinite(time))
    if (back := np.flatnonzero(np.diff(time[rows]) < 0)).size:
        raise BrineError(
            f"Row {table.lines[rows[back[0] + 1]][0]}: the time goes back by "
            f"{-np.diff(time[rows])[back[0]]:g} s.",
            advice="The log must hold one run, in order of time, with no change of the clock.",
        )


def _of_table(table: _Table, request: Request) -> Log:
    columns = columns_of(table.header, request)
    used = {column.meaning: column for column in columns if column.meaning}
    if "time" not in used and "date" in used:
        used["time"] = used.pop("date")._replace(meaning="time")
    for wanted in ("time", "uptake" if "uptake" in used else "T"):
        if wanted not in used:
            unused = [column.selector for column in columns if not column.meaning] or ["HEADER"]
            raise BrineError(
                f"No column holds the {DESCRIPTIONS[wanted]}. The headers are {table.header!r:.200}.",
                advice=f"Name the column, as in {request.override(unused[0], MEANINGS[wanted])}.",
            )
    if long := [number for number, row in table.lines if any(map(str.strip, row[len(columns) :]))]:
        raise BrineError(
            f"There are more cells than headers in {row_list(long)}, perhaps from a decimal comma."
        )
    # A file with exactly the names of the Python interface and temperatures in kelvin is in SI.
    is_plain = "T" in used and used["T"].written == "T" and not request.hints.temperature_unit
    is_plain = is_plain and bool(np.nanmin(_numbers(_cells(table, used["T"]))[0], initial=1e3) > 200)
    defaults = dict.fromkeys(("T", "T_brine"), "K" if is_plain else request.hints.temperature_unit or "")
    defaults["time"] = "s" if is_plain and used["time"].written == "time" else ""

    values, units = {}, {}
    if any(map(clock.stamp, _cells(table, used["time"])[:50])):
        values["time"], units["time"] = _clock_times(table, used["time"], used.get("date"), request), ""
    else:
        used.pop("date", None)
    for meaning, column in used.items():
        if meaning != "date" and meaning not in values:
            values[meaning], units[meaning] = _in_si(table, column, defaults.get(meaning, ""), request)
        if meaning != "date":
            _drop_faults(table, column, values[meaning], units[meaning])
    _require_order(table, time := values.pop("time"))
    kept, by_position = np.isfinite(time), {column.position: meaning for meaning, column in used.items()}
    records = [
        account.record(
            table.name,
            "column",
            x.written or x.selector,
            DESCRIPTIONS.get(meaning, ""),
            units.get(meaning, ""),
        )
        for x in columns
        for meaning in [by_position.get(x.position, "")]
    ]
    return Log(time[kept], {meaning: each[kept] for meaning, each in values.items()}, records)


def _drop_faults(table: _Table, column: LogColumn, values: np.ndarray, unit: str) -> None:
    """Replace impossible readings by NaN, and warn of every cell that is neither a reading nor a gap."""
    low, high = _POSSIBLE.get(column.meaning, (-math.inf, math.inf))
    cells = _cells(table, column)
    values[~((values >= low) & (values <= high))] = math.nan
    bad = [row for row in np.flatnonzero(np.isnan(values)).tolist() if not is_gap(cells[row])]
    if len(bad) > np.isfinite(values).sum() or not np.isfinite(values).any():
        example = f", such as {cells[bad[0]][:30]!r}," if bad else ""
        raise BrineError(
            f"Most cells of the column {column.written!r}{example} are not a possible "
            f"{DESCRIPTIONS[column.meaning]}{' in ' * bool(unit)}{unit}.",
            advice="Check the unit. In a DataFrame, a column with a plain name is in SI units.",
        )
    if bad:
        warn(
            f"In the column {column.written!r}, {row_list(table.lines[row][0] for row in bad)} cannot be "
            f"read as a {DESCRIPTIONS[column.meaning]} and will not be used. The first such cell is "
            f"{cells[bad[0]][:30]!r}."
        )


def read(data: Any, request: Request) -> Log:
    """The log in a file, a DataFrame or a dict of columns."""
    if isinstance(data, Log):
        return data
    if not isinstance(data, str | os.PathLike):
        return _of_table(_from_dataframe(data), request)
    return _of_table(_from_file(Path(data), request), request)
