"""Opens a text file or a workbook, and finds the tables in it."""

from __future__ import annotations

import os
import stat
import sys
import tempfile
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ..errors import BrineError, unknown_name, warn
from . import limits
from .formats import delimited, workbooks
from .layout import tables
from .layout.table import Table
from .limits import Line
from .request import Request

_XLSX, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CHUNK = 1 << 20
#: A file of up to this many bytes needs little memory, whatever it holds.
_SMALL = 4_000_000


@contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """The file, or a copy of a pipe, so that it can be read more than once. The path - is standard input."""
    limit = limits.too_large(f"{limits.MAX_BYTES // 10**6} MB")
    if str(path) == "-" and sys.stdin is None:
        raise BrineError("Standard input is closed.")
    with open(sys.stdin.fileno(), "rb", closefd=False) if str(path) == "-" else path.open("rb") as file:
        status = os.fstat(file.fileno())
        if status.st_size > limits.MAX_BYTES:
            raise limit
        if stat.S_ISREG(status.st_mode) and not file.tell():
            yield file
            return
        with tempfile.TemporaryFile() as copy:
            while chunk := file.read(_CHUNK):
                copy.write(chunk)
                if copy.tell() > limits.MAX_BYTES:
                    raise limit
            copy.seek(0)
            yield copy


def is_workbook(file: IO[bytes]) -> bool:
    """Whether a file that was just opened is an xlsx workbook. It raises for an older one."""
    mark = file.read(len(_XLS))
    if mark == _XLS:
        raise BrineError("The file is an old .xls or an encrypted workbook. Save it as xlsx or CSV.")
    return mark == _XLSX


def read(path: Path, request: Request) -> list[Table]:
    """The tables in a file. The delimiter, or the first sheet, is the one that gives the best header."""
    name = "standard input" if str(path) == "-" else path.name
    with opened(path) as file:
        return (_from_workbook if is_workbook(file) else _from_text)(file, name, request)


def _from_text(file: IO[bytes], name: str, request: Request) -> list[Table]:
    if request.hints.sheet is not None:
        raise BrineError(f"A sheet was named, but {name} is not a workbook.")
    encoding = delimited.encoding_of(file)
    trials = {
        each: tables.best_header(delimited.rows(file, encoding, each, trial=True), request)
        for each in delimited.DELIMITERS
    }
    delimiter = max(trials, key=lambda each: trials[each].score)
    header_row = trials[delimiter].row

    def lines() -> Iterator[Line]:
        rows = delimited.rows(file, encoding, delimiter, trial=False)
        return limits.filled(rows, header_row, request.max_rows)

    if file.seek(0, os.SEEK_END) > _SMALL:
        deque(lines(), maxlen=0)  # checks the limits before any row is kept in memory
    return tables.split(list(lines()), header_row, request, name)


def _from_workbook(file: IO[bytes], name: str, request: Request) -> list[Table]:
    every, wanted = workbooks.Workbook(file, request.max_rows).sheets, request.hints.sheet
    if wanted is None:
        sheets = [sheet for sheet in every if sheet.visible]
    elif not (sheets := [sheet for sheet in every if sheet.name.strip().lower() == wanted.strip().lower()]):
        raise unknown_name("sheet", wanted, [sheet.name for sheet in every])
    if not sheets:
        raise BrineError(
            f"The workbook has no visible sheet. Name one, as in {request.option('sheet', 'Sheet1')}."
        )
    trials = [(tables.best_header(sheet.rows(), request), sheet) for sheet in sheets]
    best = max(trials, key=lambda trial: trial[0].score[:2])
    others = [trial for trial in trials if trial[0].is_complete and trial is not best]
    if others and not request.measured:  # only measurements can be spread over several sheets
        option = request.option("sheet", others[0][1].name)
        warn(f"Only the sheet {best[1].name!r} is read. To read another, give {option}.")
        others = []
    found = []
    for header, sheet in (best, *others):
        lines = list(limits.filled(sheet.rows(), header.row, request.max_rows))
        found += tables.split(lines, header.row, request, name, sheet.name)
    return found
