"""The rows of an xlsx workbook, as its user sees them."""

from __future__ import annotations

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any

from ...errors import BrineError, unknown_name
from ...output.spreadsheets import Text
from ..grid import HEADER_DEPTH, MAX_BYTES, MAX_CELLS, Line, too_large

_MAX_UNPACKED = 3 * MAX_BYTES
#: openpyxl loads the table of a workbook's texts, and its styles, whole. So they are held to this, in bytes.
_MAX_LOADED = 30_000_000
_CHUNK = 1 << 22
_FORMULA = re.compile(rb"[<:]f[ >]")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)""")
_ROW_END = re.compile(rb"[/:]row>")
#: What a number format shows as it stands: quoted text and escaped characters.
_LITERAL = re.compile(r'"[^"]*"|\\.')
#: What it does not show: padding, fill, and colours or conditions.
_UNSEEN = re.compile(r"[_*].|\[[^\]]*\]")


@dataclass
class _Survey:
    """What one pass over a part of the workbook finds, before openpyxl opens it."""

    rows: int = 0
    cells: int = 0
    formulas: bool = False
    #: Column, first row and last row of each merged range.
    merged: list[tuple[str, int, int]] = field(default_factory=list)

    def take(self, xml: bytes) -> None:
        self.rows += sum(b"/c>" in row or b":c>" in row for row in _ROW_END.split(xml))
        self.cells += xml.count(b"/c>") + xml.count(b":c>")
        self.formulas = self.formulas or bool((b"<f" in xml or b":f" in xml) and _FORMULA.search(xml))
        self.merged += [(m[1].decode(), int(m[2]), int(m[3])) for m in _MERGED.finditer(xml)]


def _survey(archive: zipfile.ZipFile, name: str, max_rows: int) -> _Survey:
    found, rest = _Survey(), b""
    with archive.open(name) as part:
        for count, chunk in enumerate(iter(lambda: part.read(_CHUNK), b"")):
            xml, tag, end = (rest + chunk).rpartition(b"<")
            rest = tag + end
            found.take(xml)
            if (
                found.rows > max_rows + HEADER_DEPTH + count or found.cells > MAX_CELLS
            ):  # a chunk may cut a row
                raise too_large(f"{max_rows:,} rows or {MAX_CELLS:,} cells")
            if len(rest) > _CHUNK:
                raise too_large(f"{_CHUNK:,} characters in a cell")
    found.take(rest)
    return found


@contextmanager
def _readable() -> Iterator[None]:
    try:
        yield
    except BrineError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise BrineError(f"The file is not a readable xlsx workbook ({error}).") from None


def _text(cell: Any, formula: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that was never calculated must not pass for an empty cell. One whose result is "" may.
        return "" if formula.value is None or cell.data_type == "str" else str(formula.value)
    if isinstance(value, str):
        return Text(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).removesuffix(" 00:00:00")
    pattern = cell.number_format or ""
    if "%" not in pattern:
        return str(value)
    if "%" in _UNSEEN.sub("", _LITERAL.sub("", pattern)):  # it shows a hundred times what it holds
        return f"{100 * value:.15g}%"
    return f"{value}%" if "%" in "".join(_LITERAL.findall(pattern)) else str(value)


@dataclass
class Sheet:
    name: str
    #: openpyxl's sheet of values and then, if there are any, that of formulas.
    views: list[Any]
    survey: _Survey

    def rows(self) -> Iterator[Line]:
        """Every row. A cell that is merged down a column stands in each of its rows."""
        from openpyxl.utils import column_index_from_string

        starts: dict[int, list[tuple[int, int]]] = {}
        for letters, first, last in self.survey.merged:
            starts.setdefault(first, []).append((column_index_from_string(letters) - 1, last))
        running: dict[int, tuple[str, int]] = {}
        with _readable():
            for view in self.views:
                view.reset_dimensions()  # some writers state them wrongly
            for number, both in enumerate(zip(*(view.iter_rows() for view in self.views)), 1):
                cells = list(map(_text, both[0], both[-1]))
                running = {index: held for index, held in running.items() if held[1] >= number}
                for index, (cell, _) in running.items() if any(cells) else ():
                    cells += [""] * (index + 1 - len(cells))
                    cells[index] = cell
                running |= {i: (cells[i], last) for i, last in starts.get(number, ()) if i < len(cells)}
                yield number, cells


def sheets(file: IO[bytes], name: str | None, max_rows: int) -> list[Sheet]:
    """The sheet of this name, or else every one that is not hidden."""
    try:
        import openpyxl
    except ImportError:
        raise BrineError("Reading xlsx needs openpyxl: install it, or this package's 'xlsx' extra.") from None

    with _readable(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl remarks on styles and extensions that do not matter here
        archive = zipfile.ZipFile(file)
        sizes = {part.filename: part.file_size for part in archive.infolist()}
        if sum(sizes.values()) > _MAX_UNPACKED:
            raise too_large(f"{_MAX_UNPACKED // 10**6} MB when unpacked")
        parts = [part for part in sizes if part.endswith(".xml")]
        surveys = {part: _survey(archive, part, max_rows) for part in parts if "sheets/" in part}
        if (
            sum(sizes[part] for part in parts if re.search("strings|styles|workbook", part.lower()))
            > _MAX_LOADED
        ):
            raise too_large(f"{_MAX_LOADED // 10**6} MB of texts and styles")
        kinds = (True, False) if any(each.formulas for each in surveys.values()) else (True,)
        books = [openpyxl.load_workbook(file, read_only=True, data_only=only) for only in kinds]
        found = [
            Sheet(views[0].title, list(views), surveys.get(views[0]._worksheet_path) or _Survey())
            for views in zip(*(book.worksheets for book in books))
        ]
    if name is None:
        return [sheet for sheet in found if sheet.views[0].sheet_state == "visible"]
    chosen = [sheet for sheet in found if sheet.name.strip().lower() == name.strip().lower()]
    if not chosen:
        raise unknown_name("sheet", name, [sheet.name for sheet in found])
    return chosen
