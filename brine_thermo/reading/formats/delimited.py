"""The rows of a text file. It is read as a stream, so a file that is over a limit uses no memory."""

from __future__ import annotations

import codecs
import csv
import io
from collections.abc import Iterator
from typing import IO

from ...errors import BrineError
from ..limits import Line, too_large

DELIMITERS = ",;\t|"
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig",
          codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}  # fmt: skip
_CHUNK = 1 << 20
#: The most characters in a row, and the number at the start of a file that are searched for the header.
_LONGEST_ROW, _START = 1_000_000, 100_000
_MOST_LINES = 3_000_000


def encoding_of(file: IO[bytes]) -> str:
    """The first likely encoding in which the whole file is valid."""
    file.seek(0)
    first = file.read(200)
    marked = next((name for mark, name in _MARKS.items() if first.startswith(mark)), None)
    if marked is None and 4 * first.count(0) > len(first):  # half of UTF-16's bytes are zero
        marked = "utf-16-le" if first[1::2].count(0) > first[::2].count(0) else "utf-16-be"
    for encoding in [marked] if marked else ["utf-8", "cp1252"]:
        decoder, blank, breaks = codecs.getincrementaldecoder(encoding)(), True, 0
        file.seek(0)
        try:
            while chunk := file.read(_CHUNK):
                text = decoder.decode(chunk)
                blank, breaks = blank and not text.strip(), breaks + max(text.count("\n"), text.count("\r"))
            decoder.decode(b"", final=True)
        except UnicodeError:
            continue
        if blank:
            raise BrineError("The file is empty.")
        if breaks > _MOST_LINES:
            raise too_large(f"{_MOST_LINES:,} lines")
        return encoding
    raise BrineError("The file is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV or xlsx.")


def rows(file: IO[bytes], encoding: str, delimiter: str, *, trial: bool) -> Iterator[Line]:
    """Every row. A `trial` reads only the start of the file, and accepts bad quoting."""
    file.seek(0)
    text = io.TextIOWrapper(file, encoding, newline="")
    number = length = 0

    def lines() -> Iterator[str]:
        nonlocal length
        source = io.StringIO(text.read(_START), newline="") if trial else text
        while line := source.readline(_LONGEST_ROW + 1):
            length += len(line)
            if length > _LONGEST_ROW:
                raise too_large(f"{_LONGEST_ROW:,} characters in row {number + 1}")
            yield line.lstrip("\ufeff").rstrip("\x1a")

    try:
        for number, cells in enumerate(csv.reader(lines(), delimiter=delimiter, strict=not trial), 1):
            length = 0
            yield number, cells
    except csv.Error as error:
        raise BrineError(
            f"Row {number + 1} is not valid CSV ({error}); look for a stray quotation mark."
        ) from None
    finally:
        if not file.closed:
            text.detach()
