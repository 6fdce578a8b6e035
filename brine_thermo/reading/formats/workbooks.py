"""The rows of an xlsx workbook (ECMA-376), as its user sees them.

The XML is read directly. openpyxl is too slow for large sheets, and python-calamine drops number formats
and gives error cells and uncalculated formulas as empty (docs/speed.md).
"""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from typing import IO
from xml.etree import ElementTree

from ...errors import BrineError
from ...output.spreadsheets import Text
from ..limits import HEADER_DEPTH, MAX_BYTES, MAX_CELLS, Line, require_size, too_large

_MAX_UNPACKED = 3 * MAX_BYTES
#: The limit on a part that is loaded whole, such as the shared texts or the styles, in bytes.
_MAX_LOADED = 30_000_000
_CHUNK, _PARSED_AT_ONCE = 1 << 22, 1 << 13
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)""")
#: The end of a row whose last cell is filled. Counting these refuses most oversized sheets without parsing.
_FILLED_ROW_END = re.compile(rb"c>\s*</(?:\w+:)?row>")
#: The parts of a number format that are shown literally: quoted text and escaped characters.
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
#: The parts that are not shown: padding, fill, colours and conditions.
_HIDDEN = re.compile(r"[_*].|\[[^\]]*\]")
#: The built-in number formats that matter here: per cent, and dates and times.
_BUILT_IN = {9: "0%", 10: "0.00%"} | dict.fromkeys([*range(14, 23), 45, 46, 47], "d")


class WithUnit(str):
    """A number whose number format shows a unit after it. The text is the number alone."""

    unit = ""


def shown(cell: str) -> str:
    """The cell as its user sees it, with any unit from its number format."""
    return f"{cell} {cell.unit}" if isinstance(cell, WithUnit) else cell.strip()


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except BrineError:
        raise
    except Exception as error:  # a damaged zip or XML file raises many kinds of error
        raise BrineError(f"The file is not a readable xlsx workbook ({error}).") from None


@cache
def _column_index(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def _column_of(cell: ElementTree.Element) -> int | None:
    place = cell.get("r")
    return _column_index(place.rstrip("0123456789")) if place else None


def _text(element: ElementTree.Element) -> Text:
    """A shared or inline string, which may be split into runs of different fonts."""
    namespace = element.tag[: element.tag.find("}") + 1]
    parts = element.findall(f"{namespace}t") or element.findall(f"{namespace}r/{namespace}t")
    text = "".join([part.text or "" for part in parts])
    return Text(_ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


def _plain(value: str) -> str:
    return value if (len(value) < 16 and "E" not in value) or value.isdigit() else str(float(value))


def _number_reader(pattern: str, epoch: datetime) -> Callable[[str], str]:
    """The function that turns a stored number into text, for a cell with this number format."""
    section = re.match(r'("[^"]*"|\\.|[^;])*', pattern)[0]  # type: ignore[index]
    literal = "".join(map("".join, _LITERAL.findall(section))).strip(" +-−")
    codes = _HIDDEN.sub("", _LITERAL.sub("", section)).lower().replace("general", "")

    def as_date(value: str) -> str:
        if not 0 <= float(value) < 2.9e6:  # after the year 9999
            return _plain(value)
        moment = epoch + timedelta(milliseconds=round(float(value) * 86_400_000))
        return str(moment.time()) if float(value) < 1 else str(moment).removesuffix(" 00:00:00")

    def with_unit(value: str) -> str:
        cell = WithUnit(_plain(value))
        cell.unit = literal
        return cell

    if re.search("[dmyhs]", codes):
        return as_date
    if "%" in codes:  # such a format shows 100 times the stored number
        literal = f"% {literal}".strip()
        return lambda value: f"{100 * float(value):.15g}{literal}"
    literal += "".join(re.findall(r"°[cf]|‰", codes)).upper()
    if literal == "%":
        return lambda value: f"{_plain(value)}%"
    return with_unit if re.search(r"[^\W\d]|‰", literal) else _plain


@dataclass
class Sheet:
    name: str
    visible: bool
    book: Workbook
    part: str

    def _merged_cells(self) -> dict[int, list[tuple[int, int]]]:
        """By first row, the column and last row of each merged range. It also enforces the size limits."""
        merged: dict[int, list[tuple[int, int]]] = {}
        rows, cells, rest, max_rows = 0, 0, b"", self.book.max_rows
        with self.book.archive.open(self.part) as part:
            while chunk := part.read(_CHUNK):
                xml, tag, end = (rest + chunk).rpartition(b"<")
                rest = tag + end
                rows += len(_FILLED_ROW_END.findall(xml))
                cells += xml.count(b"/c>") + xml.count(b":c>")
                for letters, first, last in _MERGED.findall(xml) if b"mergeCell" in xml else ():
                    merged.setdefault(int(first), []).append((_column_index(letters.decode()), int(last)))
                if rows > max_rows + HEADER_DEPTH or cells > MAX_CELLS:
                    raise too_large(f"{max_rows:,} rows or {MAX_CELLS:,} cells")
                if len(rest) > _CHUNK:
                    raise too_large(f"{_CHUNK:,} characters in a cell")
        return merged

    def _row_elements(self) -> Iterator[ElementTree.Element]:
        """The rows as XML elements. Each is dropped after use, so the sheet is never whole in memory."""
        builder = ElementTree.TreeBuilder()
        document, parser = builder.start("document", {}), ElementTree.XMLParser(target=builder)
        with self.book.archive.open(self.part) as part:
            while chunk := part.read(_PARSED_AT_ONCE):
                parser.feed(chunk)
                for data in document.findall("*/{*}sheetData"):
                    yield from data[:-1]  # the last row may be incomplete
                    del data[:-1]
        builder.end("document")
        parser.close()
        yield from document.findall("*/{*}sheetData/*")

    def _stored_rows(self) -> Iterator[Line]:
        number = 0
        for row in self._row_elements():
            cells = self.book.cell_texts(row)
            if cells and _column_of(row[-1]) not in (None, len(cells) - 1):  # empty cells are not stored
                texts, cells = cells, []
                for cell, text in zip(row, texts):
                    if text:
                        require_size(1, (index := _column_of(cell) or len(cells)) + 1, 1)
                        cells += [""] * (index - len(cells)) + [text]
            while cells and not cells[-1]:
                cells.pop()
            number = int(row.get("r") or number + 1)
            yield number, cells

    def rows(self) -> Iterator[Line]:
        """Every row. A cell that is merged down a column appears in each of its rows."""
        running: dict[int, tuple[str, int]] = {}
        with _readable():
            if self.part not in self.book.merged:
                self.book.merged[self.part] = self._merged_cells()
            starts = self.book.merged[self.part]
            if not starts:
                yield from self._stored_rows()
                return
            for number, cells in self._stored_rows():
                running = {index: held for index, held in running.items() if held[1] >= number}
                for index, (cell, _) in running.items() if cells else ():
                    cells += [""] * (index + 1 - len(cells))
                    cells[index] = cell
                running |= {i: (cells[i], last) for i, last in starts.get(number, ()) if i < len(cells)}
                yield number, cells


class Workbook:
    """The sheets of a workbook, and the texts and number formats that they share."""

    def __init__(self, file: IO[bytes], max_rows: int) -> None:
        self.max_rows = max_rows
        self.merged: dict[str, dict[int, list[tuple[int, int]]]] = {}
        with _readable():
            self.archive = zipfile.ZipFile(file)
            if sum(part.file_size for part in self.archive.infolist()) > _MAX_UNPACKED:
                raise too_large(f"{_MAX_UNPACKED // 10**6} MB when unpacked")
            main = self._links("")["officeDocument"]
            book, links = self._xml(main), self._links(main)
            self.sheets = [
                Sheet(each.attrib["name"], each.get("state", "visible") == "visible", self, links[link])
                for each in book.findall("{*}sheets/{*}sheet")
                for key, link in each.items()
                if key.endswith("}id")
            ]
            self.texts = list(map(_text, self._xml(links.get("sharedStrings")).findall("{*}si")))
            styles = self._xml(links.get("styles"))
            patterns = _BUILT_IN | {
                int(each.attrib["numFmtId"]): each.attrib["formatCode"]
                for each in styles.findall("{*}numFmts/{*}numFmt")
            }
            from_1904 = any(each.get("date1904") in ("1", "true") for each in book.findall("{*}workbookPr"))
            epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
            self.number_readers = {
                str(style): _number_reader(patterns.get(int(each.get("numFmtId", 0)), ""), epoch)
                for style, each in enumerate(styles.findall("{*}cellXfs/{*}xf"))
            }

    def _xml(self, part: str | None) -> ElementTree.Element:
        if part is None:
            return ElementTree.Element("missing")
        if self.archive.getinfo(part).file_size > _MAX_LOADED:
            raise too_large(f"{_MAX_LOADED // 10**6} MB of texts or styles")
        return ElementTree.fromstring(self.archive.read(part))

    def _links(self, part: str) -> dict[str, str]:
        """The parts that a part refers to, by the identifier and by the type of each link."""
        folder, name = posixpath.split(part)
        return {
            key: posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            for link in self._xml(posixpath.join(folder, "_rels", f"{name}.rels"))
            for key in (link.attrib["Id"], posixpath.basename(link.attrib["Type"]))
        }

    def cell_texts(self, row: ElementTree.Element) -> list[str]:
        """The stored cells of a row as text."""
        value_tag, reader = row.tag.removesuffix("row") + "v", self.number_readers.get
        return [
            reader(cell.get("s", "0"), _plain)(value)
            if (value := cell.findtext(value_tag)) and cell.get("t", "n") == "n"
            else self._other_text(cell, value)
            for cell in row
        ]

    def _other_text(self, cell: ElementTree.Element, value: str | None) -> str:
        kind = cell.get("t")
        if value:
            return (
                self.texts[int(value)] if kind == "s" else str(value == "1") if kind == "b" else Text(value)
            )
        for part in cell:
            if part.tag.endswith("}is"):
                return _text(part)
            if part.tag.endswith("}f") and kind != "str":  # a formula that was never calculated is not empty
                return f"={part.text or ''}"
        return ""
