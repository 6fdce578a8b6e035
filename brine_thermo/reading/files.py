"""Opens a file of either kind, and finds the table in it."""

from __future__ import annotations

import os
import stat
import sys
import tempfile
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO

from ..errors import BrineError, warn
from . import grid
from .formats import delimited, workbooks
from .grid import HEADER_DEPTH, MAX_COLUMNS, Grid, Line
from .layout import headers, wide
from .layout.subheaders import is_number
from .request import Request

_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CHUNK = 1 << 20
#: A file of up to so many bytes takes little memory, whatever it holds.
_SMALL = 4_000_000
#: A table of states has at least a temperature and a solute.
_WHOLE_HEADER = 2


@contextmanager
def _opened(path: Path) -> Iterator[IO[bytes]]:
    """The file, or a copy of a pipe, which can be read more than once. A path of - is standard input."""
    limit = grid.too_large(f"{grid.MAX_BYTES // 10**6} MB")
    if str(path) == "-" and sys.stdin is None:
        raise BrineError("Standard input is closed.")
    with open(sys.stdin.fileno(), "rb", closefd=False) if str(path) == "-" else path.open("rb") as file:
        status = os.fstat(file.fileno())
        if status.st_size > grid.MAX_BYTES:
            raise limit
        if stat.S_ISREG(status.st_mode) and not file.tell():
            yield file
            return
        with tempfile.TemporaryFile() as copy:
            while chunk := file.read(_CHUNK):
                copy.write(chunk)
                if copy.tell() > grid.MAX_BYTES:
                    raise limit
            copy.seek(0)
            yield copy


def _score(cells: list[str]) -> tuple[int, ...]:
    """How much a row looks like the header: the things in it that we know; or else, how many words it has."""
    words = [cell for cell in cells if cell.strip() and not is_number(cell)]
    found = [headers.meaning(wide.CORNER.split(cell)[0]) for cell in words]
    things = {each.name if isinstance(each, headers.Property) else type(each) for each in found if each}
    is_wide = wide.axes(cells) is not None
    known = len(things - {headers.Water}) + is_wide + any(map(headers.names_solutes, words))
    return known, len(words) > 1 or is_wide, 0 if known else len(words)


def _best_header(lines: Iterable[Line]) -> tuple[tuple[int, ...], int, list[str]]:
    """The score and number of the first row that is most like a header, and the cells above it."""
    first = list(islice(lines, HEADER_DEPTH))
    scores = [(_score(cells[:MAX_COLUMNS]), -number) for number, cells in first if any(map(str.strip, cells))]
    best, start = max(scores, default=((0,), 0))
    return (
        best,
        -start,
        [cell for number, cells in first if number < -start for cell in cells if cell.strip()],
    )


def read(path: Path, request: Request) -> Grid:
    """The table. The delimiter, or the sheet, is the first that gives the best header."""
    with _opened(path) as file:
        mark = file.read(len(_XLS))
        if mark == _XLS:
            raise BrineError("The file is an old .xls or an encrypted workbook. Save it as xlsx or CSV.")
        titles, lines = (_from_workbook if mark == _XLSX else _from_text)(file, request)
    if not lines:
        raise BrineError(f"No header was found: the first {HEADER_DEPTH} rows are empty.")
    (start, header), *below = lines
    return Grid(titles, start, header, below)


def _from_text(file: IO[bytes], request: Request) -> tuple[list[str], list[Line]]:
    if request.hints.sheet is not None:
        raise BrineError("The file is no workbook, so it has no sheets.")
    encoding = delimited.encoding_of(file)
    trials = {
        each: _best_header(delimited.rows(file, encoding, each, trial=True)) for each in delimited.DELIMITERS
    }
    delimiter = max(trials, key=lambda each: trials[each][0])
    _, start, titles = trials[delimiter]

    def lines() -> Iterator[Line]:
        return grid.filled(delimited.rows(file, encoding, delimiter, trial=False), start, request.max_rows)

    if file.seek(0, os.SEEK_END) > _SMALL:
        deque(lines(), maxlen=0)  # meets any limit before a row is kept
    return titles, list(lines()) if start else []


def _from_workbook(file: IO[bytes], request: Request) -> tuple[list[str], list[Line]]:
    trials = [
        (*_best_header(sheet.rows()), sheet)
        for sheet in workbooks.sheets(file, request.hints.sheet, request.max_rows)
    ]
    if not trials:
        raise BrineError(
            f"The workbook has no visible sheet. Name one, as in {request.option('sheet', 'Sheet1')}."
        )
    _, start, titles, chosen = max(trials, key=lambda trial: trial[0][:2])
    others = [
        sheet.name for found, _, _, sheet in trials if found[0] >= _WHOLE_HEADER and sheet is not chosen
    ]
    if others:
        warn(
            f"Only the sheet {chosen.name!r} is read. For another, give {request.option('sheet', others[0])}."
        )
    return titles, list(grid.filled(chosen.rows(), start, request.max_rows)) if start else []
