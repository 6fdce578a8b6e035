"""Reads the temperatures, solutes and measured values in a user's table."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from .. import solutes
from ..errors import BrineError
from ..ground import inputs
from . import files, headers, units
from .headers import Column, Wanted

_ZERO = re.compile(r"\s*0[.,]?0*\s*%?\s*")


class _Ambiguous(BrineError):
    """A fault after which no row can be trusted."""


@dataclass
class States:
    """A table, with our columns rewritten cleanly. `values` is in SI, and NaN where `notes` says why."""

    header: list[str]
    rows: list[list[str]]
    row_numbers: list[int]
    values: dict[str, np.ndarray]
    notes: list[str]
    #: The headers that meant nothing to us.
    unread: list[str]

    def require_whole(self) -> None:
        """Raise for the first row that could not be read."""
        for row, note in zip(self.row_numbers, self.notes):
            if note:
                raise BrineError(f"Row {row}: {note}")


def _without_thousands(lines: list[files.Line], index: int, columns: dict[int, Column]) -> None:
    """Take thousands marks out of a column, going by how the file writes its decimals."""
    doubtful = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
    numbers = [row[each].strip() for _, row in lines for each in columns]
    marks = {
        m[1] for cell in numbers if not doubtful.fullmatch(cell) and (m := re.search(r"([.,])\d+\D*$", cell))
    }
    for number, row in lines:
        cell = re.sub(r"(?<=\d)[\s'’](?=\d{3})", "", row[index].strip())
        if "." in cell and "," in cell:
            cell = cell.replace(min(".,", key=cell.index), "")
        elif (match := doubtful.fullmatch(cell)) and match[1] not in (marks or {"."}):
            if not marks:
                raise BrineError(
                    f"Row {number}: the comma in {cell!r} may mark decimals or thousands; use a point."
                )
            cell = cell.replace(match[1], "")
        row[index] = cell


def _ready_mixed(column: Column) -> bool:
    solute = solutes.find(column.name)
    return solute is not None and solute.ready_mixed


def _read_cell(cell: str, column: Column, number: int) -> tuple[float, str]:
    """A cell's value in SI and its clean text. A fault of the whole file raises `_Ambiguous`."""
    value, unit = units.split(cell.removeprefix("'"))
    if not unit and column.unit is None and (column.kind != "fraction" or value >= 1):
        example = f"{column.name} ({'%' if column.is_solute else 'unit' if column.is_measured else '°C'})"
        raise _Ambiguous(
            f"Row {number}: {column.name} = {value:g} has no unit. Head its column like {example!r}."
        )
    si = units.to_si(value, unit or column.unit or "", column.kind)
    if column.name == "T" and si < inputs.T_IMPLAUSIBLE:
        raise BrineError(f"{si:g} K is too low for any brine; check the unit.")
    if column.is_solute and not (0 <= si < 1 or (si == 1 and _ready_mixed(column))):
        raise BrineError(f"{100 * si:g} % is not a possible concentration.")
    same_unit = column.unit is not None and units.conversion(unit, column.kind) == units.conversion(
        column.unit, column.kind
    )
    return si, f"{value:.15g}" + ("" if same_unit else unit)


def _square(header: list[str], lines: list[files.Line]) -> list[str]:
    """Give every row the header's length, in place. A row that loses cells gets a note that holds them."""
    while not header[-1].strip():
        last = len(header) - 1
        if any(len(row) > last and row[last].strip() for _, row in lines):
            break
        header.pop()
    notes, width = [], len(header)
    for _, row in lines:
        spilt = any(map(str.strip, row[width:]))
        note = f"The row has more cells than the header, perhaps from a decimal comma: {row[width:]}."
        notes.append(note if spilt else "")
        row[:] = row[:width] + [""] * (width - len(row))
    return notes


def read(path: Path, wanted: Wanted) -> States:
    """The states in a file, and any measured properties. For a fit, empty cells are not measured."""
    (start, header), *lines = files.read(path, partial(headers.score, wanted=wanted))
    columns = headers.columns_of(start, header, wanted)
    if not lines:
        raise BrineError(f"The file has no rows below its header in row {start}.")
    notes = _square(header, lines)
    aligned = [(position, *line) for position, line in enumerate(lines) if not notes[position]]
    amounts = [index for index, column in columns.items() if column.is_solute]
    # In a file that writes its zeros out, an empty cell is a gap.
    blank_is_absent = not any(_ZERO.fullmatch(row[index]) for _, row in lines for index in amounts)

    values = {column.name: np.full(len(lines), math.nan) for column in columns.values()}
    for index, column in columns.items():
        if not column.is_measured:
            header[index] = column.heading
        elif column.kind != "temperature":
            _without_thousands(lines, index, columns)
        for position, number, row in aligned:
            try:
                if row[index].strip():
                    values[column.name][position], row[index] = _read_cell(row[index], column, number)
                elif blank_is_absent and index in amounts and any(row[each].strip() for each in amounts):
                    values[column.name][position] = 0.0
                elif not wanted.solute or column.is_solute:
                    raise BrineError("the cell is empty.")
            except _Ambiguous:
                raise
            except BrineError as error:
                notes[position] = notes[position] or f"{column.name}: {error}"
    total = sum(values[columns[index].name] for index in amounts if not _ready_mixed(columns[index]))
    for position in np.flatnonzero(total >= 1 - 1e-12).tolist():
        notes[position] = notes[position] or "The solutes add up to 100 % or more."

    unread = [cell for i, cell in enumerate(header) if i not in columns and cell.strip()]
    used = [i for i, cell in enumerate(header) if cell.strip() or any(row[i].strip() for _, row in lines)]
    rows = [[row[i] for i in used] if len(used) < len(header) else row for _, row in lines]
    return States([header[i] for i in used], rows, [number for number, _ in lines], values, notes, unread)
