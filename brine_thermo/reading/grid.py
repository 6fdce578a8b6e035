"""A table as rows of text, and the limits on its size."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..errors import BrineError

MAX_BYTES = 100_000_000
MAX_COLUMNS = 1000
MAX_CELLS = 20_000_000
#: The header must be among this many first rows.
HEADER_DEPTH = 100

#: The number of a row in the file, and its cells.
Line = tuple[int, list[str]]


@dataclass
class Grid:
    #: The cells above the header.
    titles: list[str]
    #: The header's row in the file.
    start: int
    header: list[str]
    lines: list[Line]

    def column(self, index: int) -> list[str]:
        """The cells of a column that are not empty, each once."""
        cells = dict.fromkeys([row[index] for _, row in self.lines if index < len(row)])
        return list(filter(None, dict.fromkeys(map(str.strip, cells))))

    def square(self) -> list[str]:
        """Give every row the header's length.

        Returns a note for each row, which holds any cells that it lost.
        """
        while len(self.header) > 1 and not self.header[-1].strip() and not self.column(len(self.header) - 1):
            self.header.pop()
        notes, width = [], len(self.header)
        for _, row in self.lines:
            if len(row) == width:
                notes.append("")
                continue
            spilt = any(map(str.strip, row[width:]))
            notes.append(
                f"The row has more cells than the header, perhaps from a decimal comma: {row[width:]}."
                if spilt
                else ""
            )
            row[:] = row[:width] + [""] * (width - len(row))
        return notes


def too_large(what: str) -> BrineError:
    return BrineError(f"The file has over {what}, which is the limit. Split it.")


def require_size(rows: int, columns: int, max_rows: int) -> None:
    """Refuse a table that is past a limit."""
    if rows > max_rows:
        raise too_large(f"{max_rows:,} rows")
    if columns > MAX_COLUMNS:
        raise too_large(f"{MAX_COLUMNS:,} columns")
    if rows * columns > MAX_CELLS:
        raise too_large(f"{MAX_CELLS:,} cells")


def filled(lines: Iterable[Line], start: int, max_rows: int) -> Iterator[Line]:
    """The header, in row `start`, and the rows below it that are not empty. It raises at a limit."""
    count, widest = -1, 0
    for line in lines:
        number, cells = line
        if number >= start and any(map(str.strip, cells)):
            while len(cells) > MAX_COLUMNS and not cells[-1].strip():
                cells.pop()
            count, widest = count + 1, max(widest, len(cells))
            require_size(count, widest, max_rows)
            yield line
