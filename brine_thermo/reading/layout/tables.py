"""Finds the tables among the rows of a sheet: their titles, headers and rows of units."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice, takewhile
from typing import NamedTuple

from ...concentration import notation
from ...errors import BrineError
from ...solutes.names import find_product
from ..formats.workbooks import shown
from ..limits import HEADER_DEPTH, MAX_COLUMNS, Line
from ..numbers import is_gap, is_number
from ..request import IGNORE, Request
from . import headers, wide
from .table import Column, Table
from .titles import Title, Titles
from .translation import translate

_MOST_TABLES, _MOST_NOTES = 200, 20


class Header(NamedTuple):
    #: The number of things in the row that are understood, whether it has several columns, and a tie-break
    #: that prefers names to units, and more words to fewer.
    score: tuple[int, bool, int]
    row: int

    @property
    def is_complete(self) -> bool:
        """Whether it names at least two things, as every table of states does."""
        return self.score[0] >= 2


def overrides(request: Request) -> dict[str, str]:
    """The meaning that the user has given to each header or title."""
    return {**request.hints.columns, **dict.fromkeys(request.hints.ignore, IGNORE)}


def matches(name: str, texts: list[str]) -> list[int]:
    """The positions of the headers that the user means by a name. It may lack the unit, or be a number."""
    typed, cleaned = headers.clean(name), list(map(headers.clean, texts))
    if (position := re.fullmatch(r"#([1-9]\d{0,3})", name.strip())) and name not in texts:
        return [int(position[1]) - 1] if int(position[1]) <= len(texts) else []
    lower = [text.lower() for text in cleaned]
    without_unit = [re.split(r"\s*[(\[]", text)[0] for text in lower]
    for wanted, forms in ((typed, cleaned), (typed.lower(), lower), (typed.lower(), without_unit)):
        if wanted and wanted in forms:
            return [index for index, form in enumerate(forms) if form == wanted]
    return []


def _score(cells: list[str], request: Request) -> tuple[int, bool, int]:
    cells = cells[:MAX_COLUMNS]
    for name, meaning in request.hints.columns.items():
        for index in [] if name.startswith("#") or meaning == IGNORE else matches(name, cells):
            cells[index] = meaning
    words = [cell for cell in cells if cell.strip() and not is_number(cell)]
    found = [headers.meaning(wide.CORNER.split(cell)[0]) for cell in words]
    things = {each.name if isinstance(each, headers.Property) else type(each) for each in found if each}
    things -= {headers.VALUE} if len(words) == 1 else set()  # a title such as "Measured in May"
    is_wide = wide.axes(cells) is not None
    if not is_wide and _is_label_and_value(cells):
        return 0, False, 0
    known = (
        len(things - {headers.Water, headers.Pressure, headers.OtherTemperature})
        + is_wide
        + (len(words) == _width(cells) and any(map(headers.names_solutes, words)))
    )
    return known, len(words) > 1 or is_wide, -all(map(headers.is_unit, words)) if known else len(words)


def _is_label_and_value(cells: list[str]) -> bool:
    """Whether a row is a line of metadata, such as "Fluid, glycol" or "Concentration, 35, vol %"."""
    label, *values = [cell for cell in cells if cell.strip()] or [""]
    if len(values) == 1 and headers.names_solutes(label):
        return bool(find_product(translate(values[0])))
    return len(values) == 2 and is_number(values[0]) and headers.is_unit(values[1]) and not is_number(label)


def _width(cells: list[str]) -> int:
    return sum(map(bool, map(str.strip, cells)))


def best_header(lines: Iterable[Line], request: Request) -> Header:
    """The first row that is most like a header."""
    top = [line for line in islice(lines, HEADER_DEPTH) if line[0] <= HEADER_DEPTH and _width(line[1])]
    rows = [Header(_score(cells, request), number) for number, cells in top]
    best = max(rows, key=lambda row: row.score, default=Header((0, False, 0), 0))
    above: list[str] = []
    for number, cells in [] if best.is_complete else top:
        # A wide table with nothing in its corner, or a table with no header, starts with a row of numbers.
        if _width(cells) > 1 and sum(map(is_number, cells[1:])) == _width(cells[1:]):
            is_axis = above and isinstance(
                headers.meaning(above[0]), headers.Temperature | headers.Concentration
            )
            if _width(above) < _width(cells) and not (is_axis or (best.score[0] and best.row > number)):
                return Header((best.score[0], True, _width(cells)), number)
            break
        above = cells
    return best


def _is_further_header(cells: list[str], request: Request) -> bool:
    """Whether a row below the first header is the header of another table."""
    first = next(filter(str.strip, cells))
    if is_number(first) or (any(map(is_number, cells)) and wide.axes([first, *cells[1:]]) is None):
        return False
    is_data = any(map(is_number, cells)) and not re.search(r"[(\[%°\\]|^t\b|^temp", first, re.IGNORECASE)
    return (
        not is_data
        and not all(map(headers.is_unit, filter(str.strip, cells)))
        and _score(cells, request)[0] >= 2
    )


def split(lines: list[Line], header_row: int, request: Request, file: str, sheet: str = "") -> list[Table]:
    """The tables in some rows that are not empty. Only measurements may have more than one."""
    if not header_row:
        raise BrineError(f"No header was found: the first {HEADER_DEPTH} rows are empty.")
    starts = [
        position
        for position, (number, cells) in enumerate(lines)
        if number == header_row or (request.measured and _is_further_header(cells, request))
    ]
    found: list[Table] = []
    above = lines[: starts[0]]
    for start, stop in zip(starts, [*starts[1:], len(lines)]):
        (number, header), *body = lines[start:stop]
        titles, above = [_title(cells, request) for _, cells in above], []
        while stop < len(lines) and body and not any(map(_is_value, body[-1][1])):
            above.insert(0, body.pop())
        if found and not (titles or found[-1].lines):  # a header of two rows
            body.insert(0, (number, header))
        if (
            found
            and not titles
            and (not found[-1].lines or header == lines[starts[0]][1] == _written(found[-1]))
        ):
            found[-1].lines += body  # the header is repeated, as on each printed page
            continue
        if len(found) >= _MOST_TABLES:
            raise BrineError(f"The file has over {_MOST_TABLES} tables, which is the limit.")
        if all(is_number(cell) for cell in header[:1] + list(filter(str.strip, header))):
            header, body = [""] * len(header), [(number, header), *body]
        named = [Title(sheet, headers.clean(sheet), is_sheet_name=True)] if sheet else []
        shared = found[0].titles.own if found else []
        found.append(Table(request, file, sheet, Titles([*named, *titles], shared), number, [], body))
        found[-1].columns = _columns(header, found[-1])
    # The titles of the first table apply to all. A table of states keeps these rows, as it keeps every row.
    notes = list(takewhile(lambda line: _is_sentence(line[1]), reversed(found[-1].lines[-_MOST_NOTES:])))
    found[0].titles.own += [replace(_title(cells, request), is_footnote=True) for _, cells in notes[::-1]]
    if request.measured and notes:
        del found[-1].lines[-len(notes) :]
    return found


def _is_sentence(cells: list[str]) -> bool:
    """Whether a row has only one cell, which holds several words."""
    return _width(cells) == 1 and len(re.findall(r"[^\W\d]{2,}", "".join(cells)[:400])) > 1


def _written(table: Table) -> list[str]:
    return [column.written for column in table.columns]


def _is_value(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[\d.,]+([eE][-+]?\d+)?\s*\S{0,6}", cell.strip()))


def _title(cells: list[str], request: Request) -> Title:
    written = headers.clean(" ".join(filter(None, map(shown, cells))))
    meanings = [x for name, x in overrides(request).items() if name[:1] != "#" and matches(name, [written])]
    return Title(written, "" if IGNORE in meanings else headers.clean(meanings[0]) if meanings else written)


def names_of(table: Table, name: str) -> list[int]:
    """The columns that the user means by a name, with or without the unit in the row below."""
    written, below = _written(table), table.lines[0][1] if table.lines else []
    return matches(name, written) or matches(
        name, [f"{a} ({b.strip('()[] ')})" for a, b in zip(written, below)]
    )


def _columns(header: list[str], table: Table) -> list[Column]:
    """The columns, with the meanings that the user has given."""
    if table.sheet:  # a workbook does not store the empty cells at the end of a row
        header = header + [""] * (max((len(row) for _, row in table.lines), default=0) - len(header))
    cleaned = list(map(headers.clean, header))
    counts = Counter(map(str.lower, cleaned))
    table.columns = [
        Column(cell, cell, text if text and counts[text.lower()] == 1 else f"#{number}")
        for number, (cell, text) in enumerate(zip(header, cleaned), 1)
    ]
    for name, meaning in overrides(table.request).items():
        if len(found := names_of(table, name)) > 1:
            options = " or ".join(table.override(index, meaning) for index in found)
            raise table.error(f"more than one column is headed {name!r}.", f"Give its number: {options}.")
        for column in (table.columns[index] for index in found):
            column.ignored = meaning.strip().lower() == IGNORE
            column.header, column.overridden = (column.header, False) if column.ignored else (meaning, True)
    return table.columns


def join_units(table: Table) -> None:
    """If the row under the header holds units, make them part of the header."""
    below = table.lines[0][1] if table.lines else []
    extra = [Column("", "", f"#{index + 1}") for index in range(len(table.columns), len(below))]
    pairs = list(zip(table.columns + extra, below))
    if any(map(is_number, below)) or any(
        notation.solute_in(cell) and headers.names_solutes(column.header) for column, cell in pairs
    ):
        return
    pairs = [(column, cell) for column, cell in pairs if not is_gap(cell) and cell != column.written]
    if not any(headers.meaning(column.header) or headers.is_unit(cell) for column, cell in pairs):
        return
    for column, cell in pairs:
        unit, name = re.sub(r"^[(\[](.*)[)\]]$", r"\1", cell.strip()), column.header.strip()
        already_stated = re.search(rf"[(\[]\s*{re.escape(unit)}\s*[)\]]", name)
        if not (already_stated or is_gap(unit) or (column.overridden and headers.has_unit(name))):
            column.header = f"{name} ({unit})" if name else unit
            column.written = column.written if column.overridden else column.header
    table.columns += extra
    del table.lines[0]
