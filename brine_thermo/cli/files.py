"""Reads the rows of a table as people save it, and writes clean CSV."""

from __future__ import annotations

import codecs
import csv
import io
import re
import sys
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import IO, Any

from ..errors import BrineError

MAX_BYTES = 100_000_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1000
MAX_CELLS = 20_000_000
#: The header must be among this many first rows.
HEADER_DEPTH = 100

#: The number of a row in the file, and its cells.
Line = tuple[int, list[str]]

_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8",
          codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}  # fmt: skip
_PLAIN_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?%?|-")


def _too_large(what: str) -> BrineError:
    return BrineError(f"The file has over {what}, which is the limit. Split it.")


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:200]:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    for each in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            return data.decode(each).lstrip("\ufeff").rstrip("\x1a")
        except UnicodeDecodeError:
            continue
    raise BrineError("The file is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV or xlsx.")


def _parse(text: str, delimiter: str, strict: bool) -> Iterator[Line]:
    reader, number = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=strict), 0
    try:
        for number, cells in enumerate(reader, 1):
            yield number, cells
    except csv.Error as error:
        raise BrineError(
            f"Row {number + 1} is not valid CSV ({error}); look for a stray quotation mark."
        ) from None


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A cell formatted as per cent shows a hundred times what it holds.
        shows_percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
        return f"{100 * value:.15g}%" if shows_percent else str(value)
    return "" if value is None else str(value).removesuffix(" 00:00:00" if hasattr(value, "hour") else "")


def _sheet_rows(*views: Any) -> Iterator[Line]:
    """The rows of a sheet, given its values and then, if it has any, its formulas."""
    for view in views:
        view.reset_dimensions()  # some writers state them wrongly
    for number, rows in enumerate(zip(*(view.iter_rows() for view in views)), 1):
        # A formula that was never calculated has no value, and must not pass for an empty cell.
        yield number, [_cell_text(both[0] if both[0].value is not None else both[-1]) for both in zip(*rows)]


def _sheets(data: bytes) -> list[Callable[[], Iterator[Line]]]:
    try:
        import openpyxl
    except ImportError:
        raise BrineError("Reading xlsx needs openpyxl: install it, or this package's 'xlsx' extra.") from None

    def guarded(rows: Callable[[], Iterable[Any]]) -> Iterator[Any]:
        try:
            yield from rows()
        except BrineError:
            raise
        except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
            raise BrineError(f"The file is not a readable xlsx workbook ({error}).") from None

    def sheets() -> Iterable[Any]:
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > 3 * MAX_BYTES:
            raise _too_large(f"{3 * MAX_BYTES // 10**6} MB when unpacked")
        formulas = any(
            re.search(rb"[<:]f[ >]", archive.read(n)) for n in archive.namelist() if n.endswith(".xml")
        )
        views = (True, False) if formulas else (True,)
        books = (openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in views)
        return zip(*(book.worksheets for book in books))

    def reader(views: Any) -> Callable[[], Iterator[Line]]:
        return lambda: guarded(lambda: _sheet_rows(*views))

    return [reader(views) for views in guarded(sheets)]


def read(path: Path, score: Callable[[list[str]], int]) -> list[Line]:
    """The header and the rows below it that are not empty. `score` is above zero for a likely header.

    The delimiter, or the sheet, is the first that gives the best header. A path of - is standard input.
    """
    with open(sys.stdin.fileno(), "rb", closefd=False) if str(path) == "-" else path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise _too_large(f"{MAX_BYTES // 10**6} MB")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BrineError("The file is an old .xls or an encrypted workbook. Save it as xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        trials = final = _sheets(data)
    else:
        text = _decode(data)
        if not text.strip():
            raise BrineError("The file is empty.")
        if max(text.count("\n"), text.count("\r")) > 2 * MAX_ROWS + HEADER_DEPTH:
            raise _too_large(f"{MAX_ROWS:,} rows")

        def reader(delimiter: str, strict: bool) -> Callable[[], Iterator[Line]]:
            return lambda: _parse(text if strict else text[:100_000], delimiter, strict)

        trials, final = ([reader(delimiter, strict) for delimiter in ",;\t|"] for strict in (False, True))

    headers = [
        (score(cells), -which, -number)
        for which, trial in enumerate(trials)
        for number, cells in islice(trial(), HEADER_DEPTH)
        if len(cells) <= MAX_COLUMNS
    ]
    best, which, start = max(headers, default=(0, 0, 0))
    if not best:
        raise BrineError(
            f"No header was found in the first {HEADER_DEPTH} rows (of up to {MAX_COLUMNS} columns). "
            "It needs a column like 'T (°C)' and one for each solute, like 'NaCl (%)'."
        )
    lines: list[Line] = []
    widest = 0
    for line in final[-which]():
        if line[0] >= -start and any(map(str.strip, line[1])):
            lines.append(line)
            widest = max(widest, len(line[1]))
            if len(lines) > MAX_ROWS + 1 or len(lines) * widest > MAX_CELLS:
                raise _too_large(f"{MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
    return lines


def as_text(cell: str) -> str:
    """The cell, behind an apostrophe if a spreadsheet would run it as a formula."""
    risky = cell.lstrip()[:1] in ("=", "+", "-", "@") or cell[:1] in ("\t", "\r")
    return f"'{cell}" if risky and not _PLAIN_NUMBER.fullmatch(cell.strip(" ")) else cell


def write(file: IO[bytes], rows: Iterable[Sequence[str]]) -> None:
    """Append rows as UTF-8 CSV."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(rows)
    file.write(buffer.getvalue().encode("utf-8", "replace"))
