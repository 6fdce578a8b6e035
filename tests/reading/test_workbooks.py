"""Our reader of xlsx, beside openpyxl, on the kinds of cell that workbooks hold."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from brine_thermo import BrineError
from brine_thermo.reading.formats.workbooks import Workbook

VALUES = [
    "text", 12, -0.1, 1e-7, 0.1 + 0.2, 12345678901234, True, None, " padded ", "#N/A", "=A1+1",
    datetime.datetime(2026, 3, 1), datetime.datetime(2026, 3, 1, 12, 30, 5), datetime.time(6, 15),
    CellRichText("CaCl", TextBlock(InlineFont(vertAlign="subscript"), "2")),
]  # fmt: skip


def saved(book):
    book.save(file := io.BytesIO())
    return file


def edited(file, edit):
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(result := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name)) if "sheets/" in name else old.read(name))
    return result


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904])
def test_every_kind_of_cell(epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    for row in ([], [None, None, "title"], VALUES):
        book.active.append(row)
    file = saved(book)
    theirs = [cell.value for cell in openpyxl.load_workbook(file).active[3]]
    expected = ["" if value is None else str(value).removesuffix(" 00:00:00") for value in theirs]
    assert [line for line in Workbook(file, 100).sheets[0].rows() if line[1]] == [
        (2, ["", "", "title"]),
        (3, expected),
    ]


@pytest.mark.parametrize(
    "edit",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=[a-z])", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
        lambda xml: xml.replace(b"><", b">\n  <"),
    ],
    ids=["no references", "a namespace prefix", "indented"],
)
def test_other_writers_xml(edit):
    book = openpyxl.Workbook()
    for number in range(500):
        book.active.append([number, "a"])
    rows = list(Workbook(edited(saved(book), edit), 1000).sheets[0].rows())
    assert rows == [(number + 1, [str(number), "a"]) for number in range(500)]


def test_a_sheet_past_a_limit_or_damaged_is_refused():
    book = openpyxl.Workbook()
    for number in range(200):
        book.active.append([number])
    with pytest.raises(BrineError, match="over 10 rows"):
        next(Workbook(saved(book), 10).sheets[0].rows())
    with pytest.raises(BrineError, match="not a readable xlsx"):
        list(Workbook(edited(saved(book), lambda xml: xml[:-200]), 1000).sheets[0].rows())
    book.active["XFD2"] = 1
    with pytest.raises(BrineError, match="1,000 columns"):
        list(Workbook(saved(book), 1000).sheets[0].rows())
