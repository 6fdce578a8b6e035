"""Decides which column of a table holds what, from its headers, its titles and the user's options."""

from __future__ import annotations

import re

from ...concentration import notation
from ...errors import BrineError, join_sentences, warn
from ...units import quantities
from . import headers, solute_columns, tables, unused
from .columns import Layout
from .headers import OtherTemperature, Pressure, Property, Temperature, Water
from .table import Table
from .translation import translate

#: Marks a column that we added to a table which already had one of the same name.
OUR_COLUMN = " [brine-thermo]"


class NoMeasurements(BrineError):
    """The table has none of the properties that were asked for."""


def find(table: Table) -> Layout:
    """The layout of a long table, or an error that names the column and the option that would help."""
    ours = ("first_solid", "note") if any(each.header == "first_solid" for each in table.columns) else ()
    layout = Layout(
        {
            index: headers.meaning(column.header) or _meaning_by_cells(table, index)
            for index, column in enumerate(table.columns)
            if not (column.ignored or column.header in ours or column.header.endswith(OUR_COLUMN))
        }
    )
    _take_measurements(table, layout)
    _take_temperature(table, layout)
    if table.request.measured and layout.numbers.keys() <= {"T"}:
        raise NoMeasurements(*_missing_error(table, layout).args)
    solute_columns.take(table, layout)
    _take_water_and_pressures(layout)
    _take_units(table, layout)
    if layout.missing.keys() - {solute_columns.ANY_SOLUTE}:
        raise _missing_error(table, layout)
    unused.check_columns(table, layout)  # an unknown solute gets a better message here than below
    if layout.missing:
        raise _missing_error(table, layout)
    unused.check_titles(table, layout)
    return layout


def _meaning_by_cells(table: Table, index: int) -> Pressure | OtherTemperature | None:
    """The meaning of a column whose cells all have a unit of pressure, or are all in degrees."""
    column = table.columns[index]
    unit = "" if column.overridden else unused.shared_unit(table.cells(index))
    of_others = headers.is_of_something_else(translate(column.header))
    if "°" in unit and quantities.degree(unit):
        return OtherTemperature(sure=of_others)
    return Pressure(None) if len(unit) > 1 and headers.pressure_unit(unit) and not of_others else None


def _take_number(table: Table, layout: Layout, name: str, found: dict[int, str | None]) -> None:
    """Use the one column among those `found`, with their units, for the temperature or a property."""
    chosen = {index: unit for index, unit in found.items() if table.columns[index].overridden} or found
    (index, unit), *others = chosen.items()
    if others:
        both = f"{table.columns[index]} and {table.columns[others[0][0]]}"
        advice = f"Leave one out, with {table.override(index)} or {table.override(others[0][0])}."
        if name == "T" and not table.columns[index].overridden:
            options = (table.request.option("temperature_column", table.columns[i].selector) for i in chosen)
            advice = f"Choose with {' or '.join(options)}. {advice.replace('Leave', 'Or leave')}"
        raise table.error(f"two columns give {name if name == 'T' else f'the {name}'}: {both}.", advice)
    kind = "temperature" if name == "T" else headers.kind_of(name)
    if unit is not None and quantities.conversion(unit, kind) is None:
        example = table.override(index, f"{name} ({quantities.USUAL.get(name, '°C')})")
        raise table.error(
            f"the unit of column {table.columns[index]} is not understood.",
            f"{quantities.not_a_unit(unit, kind)} Give the unit as in {example}.",
        )
    layout.numbers[name] = index, unit
    layout.unused.pop(index, None)


def _take_measurements(table: Table, layout: Layout) -> None:
    wanted, found = table.request.measured, {}
    for index, meaning in layout.unused.items() if wanted else ():
        if isinstance(meaning, Property):
            name = table.default_property() if meaning.name == headers.VALUE else meaning.name
            found[index] = name, meaning.unit
    # With the density, which may be in another table, a kinematic viscosity gives the dynamic one.
    if "viscosity" in wanted and "viscosity" not in {name for name, _ in found.values()}:
        has_kinematic = "kinematic_viscosity" in {name for name, _ in found.values()}
        wanted = (*wanted, "kinematic_viscosity", "density") if has_kinematic else wanted
    for name in dict.fromkeys(name for name, _ in found.values() if name and name in wanted):
        units = {
            index: unit or table.request.hints.unit or table.titles.unit_of(name)
            for index, (each, unit) in found.items()
            if each == name
        }
        _take_number(table, layout, name, units)
    if wanted and not layout.numbers:
        layout.missing["the measurements"] = f"{wanted[0]} ({quantities.USUAL[wanted[0]]})"


def _take_temperature(table: Table, layout: Layout) -> None:
    request, hints = table.request, table.request.hints
    found = {index: each for index, each in layout.unused.items() if isinstance(each, Temperature)}
    possible = [index for index, each in layout.unused.items() if each == OtherTemperature(sure=False)]
    if hints.temperature_column is not None:
        named = tables.names_of(table, hints.temperature_column)
        found = {index: Temperature(headers.degrees_in(table.columns[index].header), True) for index in named}
        possible = []
    elif any(table.columns[index].overridden for index in found):
        found, possible = {i: each for i, each in found.items() if table.columns[i].overridden}, []
    if hints.T is not None and (given := [*found, *possible]):
        raise table.error(
            f"column {table.columns[given[0]]} gives a temperature, and another is given as an option.",
            f"Drop that option, or leave the column out with {table.override(given[0])}.",
        )
    if len(found) == 1 and not next(iter(found.values())).sure:
        ((index, (unit, _)),) = found.items()
        raise table.error(
            f"column {table.columns[index]} may be the brine's temperature.",
            f"If it is, give {table.override(index, f'T ({unit})' if unit else 'T')}.",
        )
    if found:
        units = {
            index: unit or hints.temperature_unit or table.titles.single("degrees", "the unit of T")
            for index, (unit, _) in found.items()
        }
        _take_number(table, layout, "T", units)
        for index in possible:
            warn(
                f"Column {table.columns[index]} is a second temperature, and is not used. "
                f"If it is the brine's, give {table.override(index, _as_temperature(table, index))}."
            )
    elif hints.T is None and (layout.numbers.keys() or set(request.measured)) != {"freezing_point"}:
        layout.missing["the temperature"] = "T (°C)"


def _as_temperature(table: Table, index: int) -> str:
    return f"T ({quantities.degree(headers.degrees_in(table.columns[index].header) or 'C')})"


def _take_water_and_pressures(layout: Layout) -> None:
    for index, meaning in list(layout.unused.items()):
        if isinstance(meaning, Water) and layout.water is None:
            layout.water = index, meaning.unit
        elif isinstance(meaning, Pressure):
            layout.pressures[index] = meaning.unit
        else:
            continue
        del layout.unused[index]


def _take_units(table: Table, layout: Layout) -> None:
    """Pair each column of units with the column before it, or else with the only one that it suits."""
    kinds = {
        i: "temperature" if name == "T" else headers.kind_of(name) for name, (i, _) in layout.numbers.items()
    }

    def suits(index: int, cell: str) -> bool:
        if index in layout.pressures:
            return bool(headers.pressure_unit(cell))
        return bool(
            quantities.conversion(cell, kinds[index]) if index in kinds else any(notation.parse(cell) or ())
        )

    for index in [index for index in layout.unused if unused.is_text(table.cells(index))]:
        cells = table.cells(index)[:100]
        says_unit = re.search(
            r"units?\b|basis|uom", headers.translate(table.columns[index].header), re.IGNORECASE
        )
        if not says_unit and any(len(cell) < 2 and cell != "%" for cell in cells):
            continue
        suited = [
            other
            for other in (*layout.numeric, *layout.pressures)
            if other not in layout.units and (any if says_unit else all)(suits(other, cell) for cell in cells)
        ]
        # A column of units that follows an unused column of numbers belongs to that one.
        is_free = index - 1 not in layout.unused or unused.is_text(table.cells(index - 1))
        if index - 1 in suited or (len(suited) == 1 and says_unit and is_free):
            layout.units[index - 1 if index - 1 in suited else suited[0]] = index
            del layout.unused[index]


def _missing_error(table: Table, layout: Layout) -> BrineError:
    """The error for the columns that the table needs and does not have."""
    request, advice = table.request, []
    free = [i for i, meaning in layout.unused.items() if not isinstance(meaning, headers.Concentration)]
    free = [index for index in free if not unused.is_text(table.cells(index))]
    free.sort(key=lambda index: not isinstance(layout.unused[index], OtherTemperature))
    for what, example in sorted(layout.missing.items(), key=lambda item: item[0] != "the temperature"):
        if example.startswith(("--", "solute=")):
            advice.append(f"Name {what} with {example}.")
        elif free or not advice:
            index = free.pop(0) if free else next(iter(set(range(len(table.columns))) - {*layout.numeric}), 0)
            example = example or headers.example_meaning(table.columns[index].header, request.hints.solute)
            meaning = _as_temperature(table, index) if what == "the temperature" else example
            advice.append(
                f"If {table.columns[index]} is {what}, say so as in {table.override(index, meaning)}."
            )
    if "the temperature" in layout.missing and not request.fitting:
        titled = "".join(
            f" The title {title} gives one." for title in table.titles.stating("temperatures")[:1]
        )
        advice.append(f"For one temperature throughout, give {request.option('T', '20C')}.{titled}")
    names = ", ".join(str(column) for column in table.columns[:12] if column.written.strip())
    reason = f"has no column for {', and none for '.join(layout.missing)}. It has {names or 'only numbers'}."
    if layout.numbers or any(headers.meaning(column.header) for column in table.columns):
        return table.error(f"the header {reason}", join_sentences(*advice))
    reason = f"No header is understood. Row {table.start} is most like one, but {reason}"
    return BrineError(reason, advice=join_sentences(*advice))
