"""The account of a table: what each column and title was read as, and which were not used."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ..concentration.notation import REFRACTOMETER_SCALES
from .layout.solute_columns import UNNAMED
from .layout.table import Table
from .values.cells import Cells

#: One record for each column, title and option. docs/input.md describes the keys.
Account = list[dict[str, Any]]

_BASES = {"mass": "by mass", "volume": "by volume", "mole": "by moles", "mass_ratio": "by mass of water"}
_BASES |= dict.fromkeys(REFRACTOMETER_SCALES, "a refractometer's reading at 20 °C")
#: A column may hold many solutes or units. The printed account shows this many of them.
_MOST_SHOWN = 4


def record(
    table: str, kind: str, name: str, meaning: Any = "", unit: str = "", basis: str = ""
) -> dict[str, Any]:
    """One line of an account. If there is a basis, the meaning is the solute."""
    is_solute = basis and meaning != UNNAMED and not str(meaning).startswith("water")
    meaning = f"concentration of {meaning}" if is_solute else str(meaning)
    where = {"table": table, "kind": kind, "name": name}
    return where | {"used": bool(meaning), "meaning": meaning, "unit": unit, "basis": basis}


def of_table(table: Table, cells: Cells | None) -> Account:
    """The account of a table whose cells were read, or of one that was not used at all."""
    uses: dict[int, list[tuple[Any, str, str]]] = {}
    if cells:
        layout = cells.layout
        uses = {index: list(seen) for index, seen in cells.seen.items()}
        uses |= {i: [("no cell could be read", "", "")] for i in layout.numeric if not uses.get(i)}
        uses |= {i: [(f"units of {table.columns[of]}", "", "")] for of, i in layout.units.items()}
        for each in layout.concentrations:
            if each.names is not None:
                uses[each.names] = [(f"solutes of {table.columns[each.index]}", "", "")]

    place = table.heading
    account = [
        record(place, "column", " ".join(column.written.split()) or column.selector, *use)
        for index, column in enumerate(table.columns)
        if column.written.strip() or table.cells(index)
        for use in uses.get(index) or [("", "", "")]
    ]
    for title in table.titles.own:
        if title.uses or not title.is_sheet_name:
            meaning = ", ".join(dict.fromkeys(title.uses if cells else ()))
            account.append(
                record(place, "sheet name" if title.is_sheet_name else "title", title.written, meaning)
            )
    if cells and table.request.hints.T is not None:
        account.append(record(place, "option", "T", f"temperature of every row, {table.request.hints.T:g} K"))
    return account


def _quoted(name: str) -> str:
    return repr(name if len(name) <= 60 else f"{name[:57]}...")


def lines(account: Account) -> Iterator[str]:
    """The account as text."""
    for table, group in groupby(account, lambda record: record["table"]):
        records = list(group)
        yield f"read: {table}"
        for (kind, name), same in groupby(
            (x for x in records if x["used"]), lambda x: (x["kind"], x["name"])
        ):
            uses = [
                f"{x['meaning']}{' in ' * bool(x['unit'])}{x['unit']}"
                + (f", {_BASES[x['basis']]}" if x["basis"] in _BASES else "")
                for x in same
            ]
            more = f"; and {len(uses) - _MOST_SHOWN} more" * (len(uses) > _MOST_SHOWN)
            yield f"  {kind} {_quoted(name)}: {'; '.join(uses[:_MOST_SHOWN])}{more}"
        for kind in ("column", "title"):
            if names := [_quoted(x["name"]) for x in records if x["kind"] == kind and not x["used"]]:
                yield f"  {kind}s not used: {', '.join(names)}"
