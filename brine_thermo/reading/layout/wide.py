"""Turns a wide table, with temperature on one axis and concentration on the other, into a long one."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...concentration import mixture_notation, notation
from ...errors import BrineError
from ...units import quantities
from ..limits import require_size
from ..numbers import is_gap, is_number
from . import headers
from .headers import Concentration, Property, Temperature
from .table import Column, Table
from .titles import Title
from .translation import translate

#: Separates the names in a corner cell, such as T\w.
CORNER = re.compile(r"\s*[\\|↓→]+\s*|\s+vs\.?\s+")


class Axes(NamedTuple):
    """What runs across a wide table, `Concentration` or `Temperature`, and where its columns are."""

    across: type
    side: int
    places: list[int]


def axes(cells: list[str]) -> Axes | None:
    """The axes of a wide table with this header, or None if the table is not wide."""
    meanings = {i: headers.meaning(CORNER.split(cell)[0]) for i, cell in enumerate(cells) if cell.strip()}
    sides = [i for i, found in meanings.items() if isinstance(found, Temperature | Concentration)]
    if len(sides) != 1:
        return None
    side, others = sides[0], [i for i, found in meanings.items() if isinstance(found, Property | None)]
    if isinstance(meanings[side], Concentration):
        places = [i for i in others if _is_temperature(cells[i])]
        return Axes(Temperature, side, places) if len(places) > 1 else None
    labels = {i: label for i in others if (label := _label(cells[i]))}
    enough = len(labels) > 1 or any(part.unit for part, _ in labels.values())
    return Axes(Concentration, side, list(labels)) if enough else None


def _is_temperature(cell: str) -> bool:
    try:
        unit = quantities.split(cell)[1]
    except BrineError:
        return False
    return not unit or bool(quantities.degree(unit))


def _label(cell: str) -> tuple[mixture_notation.Part, Property | None] | None:
    """The concentration at the head of a column, and any property that is named beside it."""
    text = translate(headers.clean(cell))
    if mixture_notation.parts(text) == []:
        return mixture_notation.Part("", 0.0, notation.FRACTION), None
    cuts = [cut.start() for cut in re.finditer(r"[\s,:]+|$|^", text)]
    for cut in cuts[::-1]:
        for label, rest in ((text[:cut], text[cut:]), (text[cut:], text[:cut])):
            rest = re.sub(r"\s+(at|of|for)$", "", rest.strip(" ,:"))
            property = _values(rest)
            part = (
                mixture_notation.part(label) if (property or not rest) and re.search(r"\d", label) else None
            )
            if part and not (isinstance(part.name, str) and _values(part.name)):
                return part, property
    return None


def _values(text: str) -> Property | None:
    """What a text says about the body of a wide table: its property, or only its unit in brackets."""
    bracketed = re.fullmatch(r"[(\[](.+)[)\]]", text)
    if bracketed and not notation.unit_of(text.replace("kg/m3", "?")):
        return Property(headers.VALUE, bracketed[1])
    return headers.as_property(text) if text else None


def _join_two_rows(table: Table) -> None:
    """Join a header of "T" and "NaCl (%)" with the row of concentrations under it."""
    side, *others = [column for column in table.columns if column.header.strip()] or table.columns[:1]
    first = table.columns.index(side)
    below = table.lines[0][1] if table.lines else []
    corner = below[first].strip() if first < len(below) else ""
    if len(others) > 1 or sum(map(is_number, below[first + 1 :])) < 2 or is_number(corner):
        return
    name = side.header if corner in ("", side.written.strip()) else f"{side.header} ({corner.strip('()[]')})"
    if axes([*below[:first], name, *below[first + 1 :]]):
        table.titles.own += [Title(column.written, headers.clean(column.text)) for column in others]
        table.columns = [Column(cell, cell, f"#{number}") for number, cell in enumerate(below, 1)]
        table.columns[first], side.header, table.start = side, name, table.lines.pop(0)[0]


def _refuse_unnamed_axes(table: Table) -> None:
    corner, *top = [column.text.strip() for column in table.columns]
    labels = list(filter(None, top))
    if len(labels) > 1 and all(map(is_number, labels)) and not headers.meaning(CORNER.split(corner)[0]):
        solute = table.request.hints.solute or "NAME"
        first, second = (
            table.override(0, each) for each in (f"T (°C) | {solute} (%)", f"{solute} (%) | T (°C)")
        )
        raise BrineError(
            f"Row {table.start} is the header of a wide table, "
            "but its corner does not say which axis is which.",
            advice=f"If temperature runs down the side, give {first}. If concentration does, give {second}.",
        )


def melt(table: Table) -> None:
    """If the table is wide, give each of its values a row."""
    _join_two_rows(table)
    found = axes([column.text for column in table.columns])
    if found is None:
        _refuse_unnamed_axes(table)
        return
    across, side, places = found
    corner = table.columns[side]
    corner.header, *about = CORNER.split(corner.header.strip())
    if table.lines and not any(map(is_number, table.lines[0][1])):  # a row of units
        row = [cell.strip("()[] ") for cell in table.lines.pop(0)[1]] + [""] * len(table.columns)
        if not (is_gap(row[side]) or headers.has_unit(corner.header) or row[side] == corner.header):
            corner.header = f"{corner.header} ({row[side]})"
        under = {row[i] for i in places if not is_gap(row[i])}
        if len(under) > 1:
            raise table.error(
                f"the columns of this wide table have different units: {', '.join(sorted(under))}."
            )
        about = [*(f"({unit})" for unit in under), *about]
    wide, top = _LongHeaders(table, about), [table.columns[i].header.strip() for i in places]
    if across is Concentration:
        wide.require_degrees(corner.header, table.cells(side))
        top_header, top = wide.concentrations(top)
    else:
        top_header = next((each for each in about if isinstance(headers.meaning(each), Temperature)), "T")
        wide.require_degrees(top_header, top)
    body = wide.body([cell for i in places for cell in table.cells(i)[:1]])
    if wide.needs:
        down, along = ("temperature", "concentration")[:: 1 if across is Concentration else -1]
        known = corner.header if headers.has_unit(corner.header) else ""
        names = (
            [known or "T (°C)", "NAME (%)"] if across is Concentration else [known or "NAME (%)", "T (°C)"]
        )
        raise BrineError(
            f"Row {table.start} is the header of a wide table, with {down} down the side and {along} across.",
            advice=f"Give what it does not say with options like these: {', '.join(wide.needs)}. Or give its "
            f"corner in full, as in {table.override(side, ' | '.join([*names, 'PROPERTY (UNIT)']))}.",
        )
    require_size(len(table.lines) * len(places), len(table.columns) - len(places) + 2, table.request.max_rows)
    for (number, _), note in zip(table.lines, table.square()):
        if note:
            raise BrineError(f"Row {number}: {note}")
    others = [i for i in range(len(table.columns)) if i != side and i not in places]
    for i in others:
        if not (table.columns[i].header.strip() or table.columns[i].ignored) and any(
            map(is_number, table.cells(i))
        ):
            raise table.error(
                f"column {i + 1} holds numbers, but has no header.", f"Give {table.override(i)}."
            )
    table.refuse_second_header([side, *places], wide.solutes)
    labels = f"{table.columns[places[0]].written} ... {table.columns[places[-1]].written}"
    table.columns = [
        corner,
        Column(top_header, labels, corner.selector, prefix=f"{corner.header} | "),
        Column(body, "the body of the table", corner.selector, prefix=f"{corner.header} | {top_header} | "),
        *(table.columns[i] for i in others),
    ]
    table.lines = [
        (number, [row[side], label, row[i], *(row[other] for other in others)])
        for i, label in zip(places, top)
        for number, row in table.lines
        if row[i].strip()
    ]


class _LongHeaders:
    """Makes the headers of the long table, and lists the options that must supply what is not stated."""

    def __init__(self, table: Table, about: list[str]) -> None:
        self.table, self.request, self.titles = table, table.request, table.titles
        self.needs: list[str] = []
        self.solutes: set[str] = set()
        self.bodies = [found for each in about if (found := _values(translate(headers.clean(each))))]
        self.amounts = [each for each in map(headers.meaning, about) if isinstance(each, Concentration)]

    def _need(self, name: str, example: str) -> None:
        if getattr(self.request.hints, name) is None:
            self.needs.append(self.request.option(name, example))

    def require_degrees(self, header: str, cells: list[str]) -> None:
        if not (headers.has_unit(header) or self.titles.stating("degrees")) and all(map(_is_bare, cells[:1])):
            self._need("temperature_unit", "C")

    def concentrations(self, cells: list[str]) -> tuple[str, list[str]]:
        """The header of the concentrations, and the cell for each column of the wide table."""
        labels = [label for cell in cells if (label := _label(cell))]
        self.bodies[:0] = [body for _, body in labels if body]
        if len({body for _, body in labels if body}) > 1:
            raise self.table.error(
                "the columns of this wide table hold different properties or units. Split it."
            )
        for title in self.titles.own[::-1]:  # a title that is a whole header, such as "CaCl2 (wt %)"
            meaning = headers.meaning(title.text)
            if isinstance(meaning, Concentration) and not (title.is_sheet_name or self.amounts):
                self.amounts.append(meaning)
                title.uses.append("the header of the concentrations")
        parts = [part for part, _ in labels]
        names = list(dict.fromkeys(part.name for part in parts if part.name))
        names = names or [each.solute for each in self.amounts if each.solute][:1]
        self.solutes = {name if isinstance(name, str) else name.solute.name for name in names}
        unit, basis = next((each.words for each in self.amounts if any(each.words)), (None, ""))
        if not (names or self.request.fitting or self.titles.stating("solutes")):
            self._need("solute", "NAME")
        if not (unit or self.titles.stating("units")) and any(not x.unit and x.number >= 1 for x in parts):
            self._need("concentration_unit", "%")
        shown = [f"{part.number:.15g} {part.unit.label if part.unit else ''}".strip() for part in parts]
        if len(names) > 1:
            return "composition", [f"{x.name} {each}" if x.name else "water" for x, each in zip(parts, shown)]
        name = names[0] if names else "concentration"
        unit = unit or next((part.unit for part in parts if part.number and isinstance(name, str)), None)
        stated = "wt %" if basis == "mass" and unit == notation.PER_CENT else unit.label if unit else basis
        return f"{name} ({stated})" if stated else str(name), shown

    def body(self, cells: list[str]) -> str:
        """The header of the values."""
        wanted = self.request.measured
        name = (
            next((each.name for each in self.bodies if each.name != headers.VALUE), None)
            or self.table.default_property()
        )
        unit = next((each.unit for each in self.bodies if each.unit), None) or (
            name and self.titles.unit_of(name)
        )
        if name is None and len(wanted) > 1:
            self._need("property", "viscosity")
        needs_unit = name in wanted and name != "water_activity" if name else bool(wanted)
        if needs_unit and not unit and all(map(_is_bare, cells)):
            self._need("unit", quantities.USUAL[name or "viscosity"])
        return f"{name or headers.VALUE} ({unit})" if unit else name or headers.VALUE


def _is_bare(cell: str) -> bool:
    return is_gap(cell) or not re.search(r"[^\d\s.,eE+-]", quantities.tidy(cell))
