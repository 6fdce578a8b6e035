"""Rows of words below the header: its units, and the header of a second table."""

from __future__ import annotations

import re

from ...concentration import notation
from ...errors import BrineError
from ...units import quantities
from ..grid import Grid
from ..numbers import is_gap
from . import headers


def _is_unit(cell: str) -> bool:
    text = headers.clean(cell).strip("()[]{}")
    return bool(text and (quantities.degree(text) or notation.unit_of(text))) and not is_gap(text)


def is_number(cell: str) -> bool:
    return quantities.starts_with_number(cell) and cell.strip() != "1" and not cell.strip().startswith("1/")


def join_units(grid: Grid) -> None:
    """If the row under the header holds units, make them part of it."""
    if not grid.lines:
        return
    below = grid.lines[0][1]
    pairs = list(zip(grid.header + [""] * len(below), below))
    meanings = [(headers.meaning(name), cell) for name, cell in pairs if not is_gap(cell) and cell != name]
    if any(is_number(cell) for _, cell in pairs) or not any(
        found or _is_unit(cell) for found, cell in meanings
    ):
        return
    if any(notation.solute_in(cell) and headers.names_solutes(name) for name, cell in pairs):
        return
    joined = []
    for name, cell in pairs:
        unit = re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell.strip())
        said = re.search(rf"[(\[]\s*{re.escape(unit)}\s*[)\]]", name) or cell == name
        joined.append(name if said or is_gap(unit) else f"{name.strip()} ({unit})" if name.strip() else unit)
    grid.header[: len(joined)] = joined
    del grid.lines[0]


def refuse_second_header(grid: Grid, numeric: list[int], solutes: set[str]) -> None:
    """Refuse a row of words that may change what the rows below it mean.

    A repeat of the header is dropped.
    """
    same = [headers.clean(cell).lower() for cell in grid.header]
    wordy = [
        line for line in grid.lines if not any(quantities.starts_with_number(line[1][i]) for i in numeric)
    ]
    repeats = {number for number, row in wordy if [headers.clean(cell).lower() for cell in row] == same}
    for number, row in wordy:
        cells = [row[i] for i in numeric] if sum(map(bool, row)) > 1 else row
        for cell in () if number in repeats else filter(None, cells):
            named = notation.solute_in(headers.clean(cell))
            if (
                _is_unit(cell)
                or (not is_gap(cell) and headers.meaning(cell))
                or (named and named[0].solute.name not in solutes)
            ):
                raise BrineError(
                    f"Row {number}: {cell.strip()[:60]!r} looks like the header of a second table.",
                    advice="Put each table in a file or a sheet of its own.",
                )
    grid.lines[:] = [line for line in grid.lines if line[0] not in repeats]
