"""Writes the table of properties that the commands `table` and `batch` produce."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from ..brine import access, table
from ..numerics import BLOCK
from ..output import spreadsheets
from ..reading.layout.detection import OUR_COLUMN
from ..solutes import Columns, Solute, select_rows
from ..units.systems import Converter
from . import brine_options, options

_ASCII = str.maketrans("²³", "23")


def heading(name: str, unit: str, convert: Converter) -> str:
    return f"{name} ({convert(0.0, unit)[1].translate(_ASCII)})" if unit else name


def _cells(values: np.ndarray) -> list[str]:
    return [f"{x:.7g}" if x == x else "" for x in values.tolist()]


def _results(
    T: np.ndarray, w: Columns, notes: np.ndarray, methods: Sequence[str], convert: Converter
) -> list[list[str]]:
    """The columns of properties for a block of rows, and then that of the notes."""
    found = table.columns(T, w, notes, lambda w: access.chosen_methods(brine_options.brine_of(w, methods)))
    numbers = [_cells(convert(found[name], unit)[0]) for name, unit in table.NUMBERS.items()]
    return [*numbers, found["first_solid"].tolist(), notes.tolist()]


def write(
    header: list[str],
    given: Callable[[slice], Iterable[list[str]]],
    T: np.ndarray,
    w: Columns,
    converted: Sequence[Solute],
    notes: np.ndarray,
    methods: Sequence[str],
    convert: Converter,
    output: Path | None,
) -> None:
    """Write the `given` cells of each row, the mass per cent of the `converted` solutes, and the results."""
    taken = {cell.strip().lower() for cell in header}
    added = [f"{solute} (mass %)" for solute in converted]
    added += [
        *(heading(name, unit, convert) for name, unit in table.NUMBERS.items()),
        "first_solid",
        "note",
    ]

    def rows() -> Iterator[list[str]]:
        for first in options.progress(range(0, len(T), BLOCK)):
            part = slice(first, first + BLOCK)
            shares = [_cells(100 * w[solute][part]) for solute in converted]
            results = _results(T[part], select_rows(w, part), notes[part], methods, convert)
            yield from ([*row, *more] for row, more in zip(given(part), zip(*shares, *results)))

    spreadsheets.write(
        [*header, *(name + OUR_COLUMN if name.lower() in taken else name for name in added)],
        rows(),
        output,
    )
