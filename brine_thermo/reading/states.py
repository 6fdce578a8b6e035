"""Reads the temperatures, solutes and measured values in a user's table. `read` is the way in."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import BrineError
from ..solutes import Solute
from . import files
from .layout import detection, subheaders, wide
from .request import Request
from .values import mass_fractions
from .values.cells import Cells
from .values.concentrations import Concentrations


@dataclass
class States:
    """A table, with our columns rewritten cleanly. The numbers are in SI, and NaN where `notes` says why."""

    header: list[str]
    rows: list[list[str]]
    row_numbers: list[int]
    notes: np.ndarray
    #: "T", and each measured property.
    values: dict[str, np.ndarray]
    #: Mass fractions of the known solutes, and of a fit's new one by its name.
    w: dict[Solute, np.ndarray]
    new: dict[str, np.ndarray]
    #: The solutes whose mass fractions are not in the table as it stands.
    converted: list[Solute]
    #: The headers that meant nothing to us.
    unread: list[str]

    def whole(self) -> dict[str, np.ndarray]:
        """Every column by name; or an error for the first row that could not be read."""
        for row, note in zip(self.row_numbers, self.notes):
            if note:
                raise BrineError(f"Row {row}: {note}")
        return {solute.name: x for solute, x in self.w.items()} | self.new | self.values


def read(path: Path, request: Request) -> States:
    """The states in a file, and any measured properties. These are NaN where nothing was measured."""
    grid = files.read(path, request)
    wide.melt(grid, request)
    subheaders.join_units(grid)
    spilt = dict(zip((number for number, _ in grid.lines), grid.square()))
    found = detection.find(grid, request)
    subheaders.refuse_second_header(grid, found.numeric, found.solutes)
    if not grid.lines:
        raise BrineError(f"The file has no rows below its header in row {grid.start}.")
    cells = Cells(grid, found, request, np.array([spilt[number] for number, _ in grid.lines], dtype=object))
    values = cells.temperatures() | cells.measurements()
    solutes = Concentrations(cells)
    sources, new = solutes.read()
    w = mass_fractions.mass_fractions(sources, values.get("T", cells.nothing()), cells.notes, request.using)
    solutes.check_water(sum([*w.values(), *new.values()]))

    plain = {each.solute.solute for each in sources if each.is_plain and each.column in solutes.as_headed}
    used = [i for i, cell in enumerate(grid.header) if cell.strip() or grid.column(i)]
    rows = [[row[i] for i in used] if len(used) < len(grid.header) else row for _, row in grid.lines]
    header, numbers = [grid.header[i] for i in used], [number for number, _ in grid.lines]
    converted = [solute for solute in w if solute not in plain]
    return States(header, rows, numbers, cells.notes, values, w, new, converted, found.unread)
