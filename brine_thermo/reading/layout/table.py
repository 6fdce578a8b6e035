"""A table as rows of text, with its header and the titles above it."""

from __future__ import annotations

from dataclasses import dataclass

from ...concentration import notation
from ...errors import BrineError, unknown_name
from ...units import quantities
from ..formats.workbooks import WithUnit, shown
from ..limits import Line
from ..numbers import is_gap
from ..request import IGNORE, Request
from . import headers
from .titles import Titles
from .translation import translate

#: The number of distinct cells of a column by which its meaning is judged.
SAMPLE = 1000


@dataclass
class Column:
    #: The header that is interpreted: the one in the file, or the one that the user gave in its place.
    header: str
    #: The header in the file, for messages.
    written: str
    #: The text by which the option --column selects this column.
    selector: str
    overridden: bool = False
    ignored: bool = False
    #: For a column made from a wide table, the text that must precede its meaning in that option.
    prefix: str = ""

    @property
    def text(self) -> str:
        """The header to interpret, which is empty if the user has left the column out."""
        return "" if self.ignored else self.header

    def __str__(self) -> str:
        return repr(" ".join(self.written.split())[:80] or self.selector)


@dataclass
class Table:
    request: Request
    file: str
    #: The name of the sheet, or '' in a text file.
    sheet: str
    titles: Titles
    #: The number of the header's row in the file.
    start: int
    columns: list[Column]
    lines: list[Line]

    @property
    def place(self) -> str:
        return f"{self.file}, sheet {self.sheet!r}" if self.sheet else self.file

    @property
    def heading(self) -> str:
        """Where the table's header is."""
        return f"{self.place}, row {self.start}"

    def cells(self, index: int) -> list[str]:
        """The first `SAMPLE` distinct cells of a column that are not empty."""
        found = {"": None}
        for _, row in self.lines:
            if index < len(row) and (row[index] not in found or type(row[index]) is WithUnit):
                found[shown(row[index])] = None
                if len(found) > SAMPLE:
                    break
        return list(found)[1:]

    def error(self, reason: str, advice: str = "") -> BrineError:
        """An error about the header."""
        return BrineError(f"Row {self.start}: {reason}", advice=advice)

    def override(self, index: int, meaning: str = IGNORE) -> str:
        """The option that gives a column this meaning, or by default leaves it out."""
        column = self.columns[index]
        return self.request.override(
            column.selector, meaning if meaning == IGNORE else column.prefix + meaning
        )

    def default_property(self) -> str | None:
        """The property of a column that is headed "value", or of the body of a wide table."""
        wanted, hint = self.request.measured, self.request.hints.property
        if hint is not None and (headers.property_named(hint) or "") not in quantities.UNITS:
            raise unknown_name("property", hint, wanted)
        titled = self.titles.single("properties", "the property")
        return titled or (headers.property_named(hint) if hint else wanted[0] if len(wanted) == 1 else None)

    def refuse_second_header(self, numeric: list[int], solutes: set[str]) -> None:
        """Refuse a row of words that may change the meaning of the rows below it. Drop a repeated header."""
        same, repeats = [headers.clean(column.written).lower() for column in self.columns], set()
        for number, row in self.lines:
            if any(quantities.starts_with_number(row[index]) for index in numeric):
                continue
            if [headers.clean(cell).lower() for cell in row] == same:
                repeats.add(number)
                continue
            for cell in filter(None, [row[i] for i in numeric] if sum(map(bool, row)) > 1 else row):
                named = notation.solute_in(translate(headers.clean(cell)))
                is_header = not is_gap(cell) and (headers.is_unit(cell) or headers.meaning(cell))
                if is_header or (named and named[0].solute.name not in solutes):
                    raise BrineError(
                        f"Row {number}: {cell.strip()[:60]!r} looks like the header of a second table.",
                        advice=self._second_table_advice(row),
                    )
        self.lines[:] = [line for line in self.lines if line[0] not in repeats]

    def _second_table_advice(self, row: list[str]) -> str:
        unknown = [cell.strip() for cell in row if cell.strip() and not headers.meaning(cell)]
        if not (self.request.measured and unknown):
            return "Put each table in a file or a sheet of its own."
        option = self.request.override(unknown[0], f"PROPERTY ({headers.degrees_in(unknown[0]) or 'UNIT'})")
        return f"Its column {unknown[0]!r} is not understood. Give the meaning, as in {option}, or remove it."

    def square(self) -> list[str]:
        """Give every row as many cells as the header has. Returns a note for each row that had more."""
        while len(self.columns) > 1 and not (
            self.columns[-1].header.strip() or self.cells(len(self.columns) - 1)
        ):
            self.columns.pop()
        notes, width = [""] * len(self.lines), len(self.columns)
        for position, (_, row) in enumerate(self.lines):
            if len(row) != width:
                if any(map(str.strip, row[width:])):
                    notes[position] = (
                        f"The row has more cells than the header, "
                        f"perhaps from a decimal comma: {row[width:]}."
                    )
                row[:] = row[:width] + [""] * (width - len(row))
        return notes
