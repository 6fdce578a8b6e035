"""Reads the temperature, the solutes and any measured values in each row of a user's table."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import BrineError, unknown_name
from ..solutes import Solute
from . import account, files
from .layout import detection, headers, tables, wide
from .layout.table import Column, Table
from .request import Request
from .values import mass_fractions
from .values.cells import Cells
from .values.concentrations import Concentrations


@dataclass
class States:
    """A table, and its numbers in SI. They are NaN in a row whose note says why it could not be read."""

    #: The table as text, with the cells that were read in a standard form.
    header: list[str]
    rows: list[list[str]]
    row_numbers: list[int]
    notes: np.ndarray
    #: The positions of the rows whose only fault is a pressure above the range.
    over_pressure: list[int]
    #: "T", and each measured property.
    values: dict[str, np.ndarray]
    #: The mass fractions of the known solutes, and the fractions of a fit's new solute by name and basis.
    w: dict[Solute, np.ndarray]
    new: dict[tuple[str, str], np.ndarray]
    #: The solutes whose mass fractions had to be calculated from other columns.
    converted: list[Solute]
    #: The columns that are neither used nor left out by the user.
    unread: list[int]
    account: account.Account


def read(path: Path, request: Request) -> States:
    """The states in a file that holds one table."""
    (table,) = found = files.read(path, request)
    require_named_columns(found, request)
    return of_table(table)


def require_named_columns(found: list[Table], request: Request) -> None:
    """Refuse an option that names a header or a title which none of the tables has."""
    titles = [title.written for table in found for title in table.titles.own if not title.is_sheet_name]
    for name in (*tables.overrides(request), *filter(None, [request.hints.temperature_column])):
        if not (any(tables.names_of(table, name) for table in found) or tables.matches(name, titles)):
            raise unknown_name(
                "column", name, dict.fromkeys(x.selector for each in found for x in each.columns)
            )


def _add_concentration_from_title(table: Table) -> None:
    """Give a table under a title such as "20 % NaCl" a column for that, if it has no other concentration."""
    request, titles = table.request, table.titles.stating("amounts")
    titles = [title for title in titles if not title.is_footnote]
    if len(titles) != 1 or len(titles[0].says.amounts) != 1:
        return
    ((number, unit),), says = titles[0].says.amounts, titles[0].says
    for column in table.columns:
        meaning = headers.meaning(column.text)
        if isinstance(meaning, headers.Concentration) or headers.names_solutes(column.text):
            return
        if meaning is None and headers.new_solute(column.text):
            return
    solutes = says.solutes or [
        each for title in table.titles.stating("solutes") for each in title.says.solutes
    ]
    names = {str(each) for each in solutes} if not request.fitting else set()
    if len(names) == 1 or request.fitting or (request.hints.solute and not names):
        titles[0].uses.append("the concentration")
        header = f"{names.pop() if names else 'concentration'} ({unit.label})"
        table.columns.append(Column(header, titles[0].written, titles[0].written))
        for _, row in table.lines:
            row.append(f"{number:.15g}")


def of_table(table: Table, alone: bool = True) -> States:
    """The states in one table. A fit takes its concentration from a title only if it has several tables."""
    wide.melt(table)
    tables.join_units(table)
    too_long = dict(zip((number for number, _ in table.lines), table.square()))
    if not (alone and table.request.fitting):
        _add_concentration_from_title(table)
    layout = detection.find(table)
    table.refuse_second_header(layout.numeric, layout.solutes)
    if not table.lines:
        raise BrineError(f"The file has no rows below its header in row {table.start}.")
    row_numbers = [number for number, _ in table.lines]
    cells = Cells(table, layout, np.array([too_long[number] for number in row_numbers], dtype=object))
    values = cells.temperatures() | cells.measurements()
    concentrations = Concentrations(cells)
    sources, new = concentrations.read()
    T = values.get("T", cells.nothing())
    w = mass_fractions.mass_fractions(sources, T, cells.notes, table.request.using)
    concentrations.check_water(sum([*w.values(), *(x for (_, basis), x in new.items() if basis == "mass")]))
    over_pressure = {row: why for row, why in cells.too_high_pressures().items() if not cells.notes[row]}
    cells.notes[list(over_pressure)] = list(over_pressure.values())

    plain = {
        each.solute.solute for each in sources if each.is_plain and each.column in concentrations.as_headed
    }
    kept = [i for i, column in enumerate(table.columns) if column.header.strip() or table.cells(i)]
    return States(
        header=[table.columns[i].header for i in kept],
        rows=[[row[i] for i in kept] if len(kept) < len(row) else row for _, row in table.lines],
        row_numbers=row_numbers,
        notes=cells.notes,
        over_pressure=list(over_pressure),
        values=values,
        w=w,
        new=new,
        converted=[solute for solute in w if solute not in plain],
        unread=[index for index in layout.unused if table.cells(index)],
        account=account.of_table(table, cells),
    )
