"""The limits on the size of a user's table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..errors import BrineError

MAX_BYTES = 100_000_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1000
MAX_CELLS = 20_000_000
#: The header must be within this many rows of the top.
HEADER_DEPTH = 100

#: The number of a row in the file, and its cells.
Line = tuple[int, list[str]]


def too_large(what: str) -> BrineError:
    return BrineError(f"The file has over {what}, which is the limit. Split it into smaller files.")


def require_size(rows: int, columns: int, max_rows: int) -> None:
    """Refuse a table that is larger than a limit."""
    if rows > max_rows:
        raise too_large(f"{max_rows:,} rows")
    if columns > MAX_COLUMNS:
        raise too_large(f"{MAX_COLUMNS:,} columns")
    if rows * columns > MAX_CELLS:
        raise too_large(f"{MAX_CELLS:,} cells")


def filled(lines: Iterable[Line], header_row: int, max_rows: int) -> Iterator[Line]:
    """The rows that are not empty. It raises as soon as those from the header down exceed a limit."""
    count, widest = -1, 0
    for line in lines:
        number, cells = line
        if any(map(str.strip, cells)):
            while len(cells) > MAX_COLUMNS and not cells[-1].strip():
                cells.pop()
            if number >= header_row:
                count, widest = count + 1, max(widest, len(cells))
                require_size(count, widest, max_rows)
            yield line
