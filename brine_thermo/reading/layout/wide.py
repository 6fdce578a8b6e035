"""Wide tables: temperature down the side and concentration across, or the reverse."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...concentration import mixture_notation, notation
from ...errors import BrineError
from ...units import quantities
from ..grid import Grid, require_size
from ..numbers import is_gap
from ..request import Request
from . import headers
from .headers import Concentration, Property, Temperature
from .subheaders import is_number, refuse_second_header

#: Parts the two names in a corner cell, such as T\w.
CORNER = re.compile(r"\s*[\\|↓→]+\s*|\s+vs\.?\s+")


class Axes(NamedTuple):
    """What runs across a wide table, `Concentration` or `Temperature`, and where its columns are."""

    across: type
    side: int
    places: list[int]


def axes(cells: list[str]) -> Axes | None:
    """For the header of a wide table, its axes."""
    meanings = {i: headers.meaning(CORNER.split(cell)[0]) for i, cell in enumerate(cells) if cell.strip()}
    sides = [i for i, found in meanings.items() if isinstance(found, Temperature | Concentration)]
    if len(sides) != 1:
        return None
    (side,), others = (
        sides,
        [i for i, found in meanings.items() if found is None or isinstance(found, Property)],
    )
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
    text = headers.clean(cell)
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
    """What some words say of a wide table's body: a property, or only its unit in brackets."""
    bracketed = re.fullmatch(r"[(\[](.+)[)\]]", text)
    if bracketed and not notation.unit_of(text.replace("kg/m3", "?")):
        return Property(headers.VALUE, bracketed[1])
    return headers.as_property(text) if text else None


def _join_two_rows(grid: Grid) -> None:
    """A header of "T" and "NaCl (%)" with the concentrations under the latter becomes one row."""
    words = [cell for cell in grid.header if cell.strip()]
    first = grid.header.index(words[0])
    below = grid.lines[0][1] if grid.lines else []
    corner = below[first].strip() if first < len(below) else ""
    if len(words) > 2 or sum(map(is_number, below[first + 1 :])) < 2 or is_number(corner):
        return
    side = words[0] if corner in ("", words[0].strip()) else f"{words[0]} ({corner.strip('()[]')})"
    header = [*below[:first], side, *below[first + 1 :]]
    if axes(header):
        grid.titles, grid.header, grid.start = [*grid.titles, *words[1:]], header, grid.lines.pop(0)[0]


def melt(grid: Grid, request: Request) -> None:
    """If the table is wide, give each of its values a row."""
    _join_two_rows(grid)
    found = axes(grid.header)
    if found is None:
        return
    across, side, places = found
    corner, *more = CORNER.split(grid.header[side].strip())
    top = [grid.header[i].strip() for i in places]
    about = [headers.clean(each) for each in (*more, *grid.titles[::-1])]
    if grid.lines and not any(map(is_number, grid.lines[0][1])):  # the body's unit, under each concentration
        row = grid.lines.pop(0)[1] + [""] * len(grid.header)
        corner = (
            f"{corner} ({row[side].strip('()[] ')})"
            if not is_gap(row[side]) and row[side].strip() != corner
            else corner
        )
        under = {row[i].strip("()[] ") for i in places if not is_gap(row[i])}
        if len(under) > 1:
            raise BrineError(
                f"The columns of this wide table have different units: {', '.join(sorted(under))}."
            )
        about = [*(f"({unit})" for unit in under), *about]
    wide = _Wide(request, about)
    if across is Concentration:
        wide.needs_temperature(corner, grid.column(side))
        top_header, top = wide.concentrations(top)
    else:
        top_header = next((each for each in about if isinstance(headers.meaning(each), Temperature)), "T")
        wide.needs_temperature(top_header, top)
    body = wide.body([cell for i in places for cell in grid.column(i)[:1]])
    if wide.needs:
        down, along = ("temperature", "concentration")[:: 1 if across is Concentration else -1]
        raise BrineError(
            f"Row {grid.start} heads a wide table, with {down} down the side and {along} across.",
            advice=f"Say what it does not, with options like these: {', '.join(wide.needs)}.",
        )
    require_size(len(grid.lines) * len(places), len(grid.header) - len(places) + 2, request.max_rows)
    for (number, _), note in zip(grid.lines, grid.square()):
        if note:
            raise BrineError(f"Row {number}: {note}")
    others = [i for i, cell in enumerate(grid.header) if i != side and i not in places]
    for i in (i for i in others if not grid.header[i].strip() and any(map(is_number, grid.column(i)))):
        raise BrineError(f"Row {grid.start}: column {i + 1} holds numbers, but has no header.")
    refuse_second_header(grid, [side, *places], wide.solutes)
    grid.header = [corner, top_header, body, *(grid.header[i] for i in others)]
    grid.lines = [
        (number, [row[side], label, row[i], *(row[other] for other in others)])
        for i, label in zip(places, top)
        for number, row in grid.lines
        if row[i].strip()
    ]


class _Wide:
    """Gathers what a wide table's labels and titles say, and the options that must say the rest."""

    def __init__(self, request: Request, about: list[str]) -> None:
        self.request, self.hints = request, request.hints
        self.needs: list[str] = []
        self.solutes: set[str] = set()
        self.bodies = [found for each in about if (found := _values(each))]
        meanings = [headers.meaning(each) for each in about]
        self.amounts = [each for each in meanings if isinstance(each, Concentration)]

    def _need(self, name: str, example: str) -> None:
        if getattr(self.hints, name) is None:
            self.needs.append(self.request.option(name, example))

    def needs_temperature(self, header: str, cells: list[str]) -> None:
        found = headers.meaning(header)
        if not (isinstance(found, Temperature) and found.unit) and all(_is_bare(cell) for cell in cells[:1]):
            self._need("temperature_unit", "C")

    def concentrations(self, cells: list[str]) -> tuple[str, list[str]]:
        """A header and a cell for each column, in the words that a long table would use."""
        labels = [label for cell in cells if (label := _label(cell))]
        self.bodies[:0] = [body for _, body in labels if body]
        if len({body for _, body in labels if body}) > 1:
            raise BrineError("The columns of this wide table hold different properties or units. Split it.")
        parts = [part for part, _ in labels]
        names = list(dict.fromkeys(part.name for part in parts if part.name))
        names = names or [each.solute for each in self.amounts if each.solute][:1]
        self.solutes = {name if isinstance(name, str) else name.solute.name for name in names}
        unit = next((each.words.unit for each in self.amounts if each.words.unit), None)
        if not names and not self.request.fitting:
            self._need("solute", "NAME")
        if unit is None and any(part.unit is None and part.number >= 1 for part in parts):
            self._need("concentration_unit", "%")
        shown = [f"{part.number:.15g} {part.unit.label if part.unit else ''}".strip() for part in parts]
        if len(names) < 2:
            name = names[0] if names else "concentration"
            unit = unit or next((part.unit for part in parts if part.number and isinstance(name, str)), None)
            return f"{name} ({unit.label})" if unit else str(name), shown
        return "composition", [
            f"{part.name} {each}" if part.name else "water" for part, each in zip(parts, shown)
        ]

    def body(self, cells: list[str]) -> str:
        """The header for the values."""
        wanted = self.request.measured
        name = next((each.name for each in self.bodies if each.name != headers.VALUE), headers.VALUE)
        unit = next((each.unit for each in self.bodies if each.unit), None)
        if name == headers.VALUE and len(wanted) > 1:
            self._need("property", "viscosity")
        if wanted and wanted != ("water_activity",) and unit is None and all(map(_is_bare, cells)):
            known = wanted[0] if len(wanted) == 1 else name if name in wanted else "viscosity"
            self._need("unit", quantities.USUAL[known])
        return f"{name} ({unit})" if unit else name


def _is_bare(cell: str) -> bool:
    return is_gap(cell) or not re.search(r"[^\d\s.,eE+-]", quantities.tidy(cell))
