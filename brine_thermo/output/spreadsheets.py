"""Writes a table as CSV or as an xlsx workbook. Text is never turned into a formula or a number."""

from __future__ import annotations

import csv
import io
import re
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO
from xml.sax.saxutils import escape

from ..errors import BrineError
from .files import atomic_write, require_output

Rows = Iterable[Sequence[str]]

_OTHER_SPREADSHEETS = (".xls", ".xlsm", ".xlsb", ".ods", ".numbers")
_ROWS_AT_ONCE = 4096
#: Up to this many bytes, a draft for standard output stays in memory.
_IN_MEMORY = 10**7
#: Finds the few rows, joined by NUL, that may hold a formula.
_MAY_HOLD_FORMULA = re.compile(r"\0([\s=+@]|-(?!\d+(\.\d+)?(\0|$)))")
#: A signed number starts like a formula, but is harmless.
_SIGNED_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?%?|-")
#: A number that a workbook can hold without loss: it has no leading zero, and not too many digits.
_EXACT_NUMBER = re.compile(r"-?(0|[1-9]\d{0,10})(\.\d{1,20})?((?<=\d)e[-+]\d\d)?")
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONGEST_CELL = 32_767

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_SHEET = "xl/worksheets/sheet1.xml"


class Text(str):
    """A cell that a workbook holds as text, whatever it looks like."""

    __slots__ = ()


def _link(kind: str, target: str) -> str:
    link = f'<Relationship Id="rId1" Type="{_LINKS}/{kind}" Target="{target}"/>'
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{link}</Relationships>'


#: The other parts that a workbook of one sheet must have (ECMA-376).
_PARTS = {
    "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
    f'<Override PartName="/{_SHEET}" ContentType="{_TYPE}.worksheet+xml"/></Types>',
    "_rels/.rels": _link("officeDocument", "xl/workbook.xml"),
    "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}">'
    '<sheets><sheet name="brine" sheetId="1" r:id="rId1"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels": _link("worksheet", "worksheets/sheet1.xml"),
}


def check_name(output: Path | None) -> None:
    """Refuse a file name whose extension is a spreadsheet format that we do not write."""
    if output is not None and output.suffix.lower() in _OTHER_SPREADSHEETS:
        raise BrineError(f"Cannot write a {output.suffix} file; name it .xlsx or .csv.")


def write(header: Sequence[str], rows: Rows, output: Path | None) -> None:
    """Write the table to a file, or to standard output if `output` is None."""
    with destination(output) as file:
        (_workbook if output and output.suffix.lower() == ".xlsx" else _csv)(file, header, rows)


@contextmanager
def destination(output: Path | None) -> Iterator[IO[bytes]]:
    """Open a file for writing, or standard output if `output` is None."""
    if output is not None:
        with atomic_write(output) as file:
            yield file
    else:  # the output is held back until it is complete
        require_output()
        with tempfile.SpooledTemporaryFile(_IN_MEMORY) as draft:
            yield draft
            draft.seek(0)
            shutil.copyfileobj(draft, sys.stdout.buffer)
            sys.stdout.buffer.flush()


def _blocks(header: Sequence[str], rows: Rows) -> Iterator[list[Sequence[str]]]:
    yield [list(map(Text, header))]
    rest = iter(rows)
    while block := list(islice(rest, _ROWS_AT_ONCE)):
        yield block


def _as_text(cell: str) -> str:
    """The cell, with an apostrophe in front if a spreadsheet would run it as a formula."""
    risky = cell.lstrip()[:1] in ("=", "+", "-", "@") or cell[:1] in ("\t", "\r")
    return f"'{cell}" if risky and not _SIGNED_NUMBER.fullmatch(cell.strip(" ")) else cell


def _csv(file: IO[bytes], header: Sequence[str], rows: Rows) -> None:
    for block in _blocks(header, rows):
        buffer = io.StringIO()
        csv.writer(buffer).writerows(
            map(_as_text, row) if _MAY_HOLD_FORMULA.search("\0" + "\0".join(row)) else row for row in block
        )
        file.write(buffer.getvalue().encode("utf-8", "replace"))


def _cell_xml(cell: str, place: str) -> str:
    if type(cell) is not Text and _EXACT_NUMBER.fullmatch(cell):
        return f'<c r="{place}"><v>{cell}</v></c>'
    if len(cell) > _LONGEST_CELL:
        raise BrineError(
            f"Cell {place} has over {_LONGEST_CELL:,} characters, too many for a workbook. Write CSV."
        )
    text = escape(_NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", cell))
    return f'<c r="{place}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _workbook(file: IO[bytes], header: Sequence[str], rows: Rows) -> None:
    """Write the sheet's XML directly, because the libraries are too slow (docs/speed.md has the times)."""
    columns, number = [_letters(index) for index in range(len(header))], 0
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, xml in _PARTS.items():
            archive.writestr(name, f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>{xml}')
        with archive.open(_SHEET, "w") as sheet:
            sheet.write(f"<worksheet {_MAIN}><sheetData>".encode())
            for block in _blocks(header, rows):
                lines = []
                for number, row in enumerate(block, number + 1):  # noqa: B020
                    cells = [
                        _cell_xml(cell, f"{column}{number}") for column, cell in zip(columns, row) if cell
                    ]
                    lines.append(f'<row r="{number}">{"".join(cells)}</row>')
                sheet.write("".join(lines).encode())
            sheet.write(b"</sheetData></worksheet>")
