"""Which column of a table holds what, going by its headers, its cells and the user's hints."""

from __future__ import annotations

import re

from ...concentration import notation
from ...errors import BrineError, unknown_name
from ...units import quantities
from ...units.quantities import UNITS
from ..grid import Grid
from ..request import Request
from . import headers, solute_columns, unknown_columns
from .columns import Columns, Layout
from .headers import Property, Temperature, Water


def find(grid: Grid, request: Request) -> Layout:
    """The layout, or an error that names the header's row and the column."""
    table = Columns(grid, request)
    for step in (_take_measured, _take_temperature, solute_columns.take, _take_water, _take_units):
        step(table)
    if table.lacking not in ([], [solute_columns.LACKING]):
        _refuse_lacking(table)
    layout = table.layout
    layout.solutes = solute_columns.solutes_of(table)
    unknown_columns.vet(
        grid, [i for i, found in table.left.items() if found is None], layout.solutes, request
    )
    if table.lacking:  # and no column was taken for a solute that we do not know
        _refuse_lacking(table)
    layout.unread = [grid.header[i].strip() for i in table.left if grid.column(i)]
    return layout


def _take_measured(table: Columns) -> None:
    wanted, taken = table.request.measured, table.layout.numbers
    only = wanted[0] if len(wanted) == 1 else None
    if table.hints.property is not None:
        named = headers.as_property(headers.clean(table.hints.property))
        if named is None or named.name not in UNITS:
            raise unknown_name("property", table.hints.property, wanted)
        only = named.name
    # With the density, a kinematic viscosity gives the dynamic one.
    present = {each.name for each in table.left.values() if isinstance(each, Property)}
    if "viscosity" in wanted and "viscosity" not in present and {"kinematic_viscosity", "density"} <= present:
        wanted = (*wanted, "kinematic_viscosity", "density")
    for index, found in list(table.left.items()):
        name = (only if found.name == headers.VALUE else found.name) if isinstance(found, Property) else None
        if isinstance(found, Property) and name in wanted:
            if name in taken:
                raise table.twice(f"the {name}", taken[name][0], index)
            taken[name] = index, found.unit or table.hints.unit
            table.require_unit(*taken[name], headers.kind_of(name))
            del table.left[index]
    if wanted and not taken:
        table.lacking.append(f"the measurements, like '{wanted[0]} ({quantities.USUAL[wanted[0]]})'")


def _take_temperature(table: Columns) -> None:
    found = {i: each for i, each in table.left.items() if isinstance(each, Temperature)}
    if table.hints.temperature_column is not None:
        index = table.named(table.hints.temperature_column)
        found = {index: Temperature(headers.degrees_in(table.grid.header[index]), True)}
    choices = " or ".join(
        table.request.option("temperature_column", table.grid.header[i].strip()) for i in found
    )
    if len(found) > 1:
        raise table.error(
            f"two columns give T: {' and '.join(map(table.shown, found))}.", f"Choose with {choices}."
        )
    for index, (unit, sure) in found.items():
        if table.hints.T is not None:
            raise table.error(
                f"column {table.shown(index)} gives the temperature, so none may be given beside it."
            )
        if not sure:
            raise table.error(
                f"column {table.shown(index)} may be the brine's temperature.", f"If so, give {choices}."
            )
        table.layout.numbers["T"] = index, unit or table.hints.temperature_unit
        table.require_unit(*table.layout.numbers["T"], "temperature")
        table.left.pop(index, None)
    timeless = (table.layout.numbers.keys() or {*table.request.measured}) == {"freezing_point"}
    if not (found or timeless or table.hints.T is not None):
        one = (
            ""
            if table.request.fitting
            else f" (or give one for all, as in {table.request.option('T', '20C')})"
        )
        table.lacking.append(f"the temperature, like 'T (°C)'{one}")


def _take_water(table: Columns) -> None:
    for index, found in list(table.left.items()):
        if isinstance(found, Water) and table.layout.water is None:
            table.layout.water = index, found.unit
            del table.left[index]


def _take_units(table: Columns) -> None:
    kinds = {
        index: "temperature" if name == "T" else headers.kind_of(name)
        for name, (index, _) in table.layout.numbers.items()
    }
    for index in table.layout.numeric:
        if index + 1 not in table.left or not table.is_text(index + 1):
            continue
        cells = table.grid.column(index + 1)
        fits = [
            quantities.conversion(cell, kinds[index]) if index in kinds else notation.unit_of(cell)
            for cell in cells[:100]
        ]
        says_so = re.search(r"units?\b|basis|uom", table.grid.header[index + 1], re.IGNORECASE)
        if any(fits) if says_so else all(fits) and all(len(cell) > 1 or cell == "%" for cell in cells):
            table.layout.units[index] = index + 1
            del table.left[index + 1]


def _refuse_lacking(table: Columns) -> None:
    lacks = f"has no column for {'; nor for '.join(table.lacking)}."
    found = ", ".join(table.shown(i) for i, cell in enumerate(table.grid.header[:12]) if cell.strip())
    if not any(map(headers.meaning, table.grid.header)) and not table.layout.numbers:
        raise BrineError(
            f"No header is understood. Row {table.grid.start} is most like one, but {lacks}",
            advice=f"It has {found}.",
        )
    raise table.error(f"the header {lacks}", f"It has {found}.")
