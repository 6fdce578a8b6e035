"""Tables that a Python caller passes. A column with a plain name is in SI."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from .. import inputs
from ..brine.limits import P_MAX
from ..errors import BrineError
from ..solutes.names import find_product
from ..units.quantities import UNITS
from . import account, measurements
from .layout import headers, tables, unused
from .limits import require_size
from .request import Request


def table(data: Any) -> pd.DataFrame:
    """The data as a DataFrame. Its columns must be plain numbers, and must have different names."""
    if isinstance(data, Mapping):  # pandas would drop the units
        for name, column in data.items():
            inputs.reject_units(column, str(name))
    try:
        found = pd.DataFrame(data)
    except (TypeError, ValueError) as error:
        raise BrineError(
            f"The data must be a DataFrame, a dict of columns or the path of a file: {error}."
        ) from None
    if found.columns.has_duplicates:
        raise BrineError(f"Two columns are named {found.columns[found.columns.duplicated()][0]!r}.")
    for name, column in found.items():
        inputs.reject_units(column, str(name))
    return found


def check_unused(found: pd.DataFrame, others: Iterable[Any], solutes: Iterable[Any]) -> None:
    """Refuse, by name, any of the other columns that may be part of a brine of these solutes."""
    names = {each.solute.name for each in map(find_product, solutes) if each}
    for label in others:
        cells = list(dict.fromkeys(map(str, found[label].dropna())))
        meaning = headers.meaning(str(label))
        harmless = isinstance(meaning, headers.Property | headers.Temperature | headers.Water)
        if isinstance(meaning, headers.Pressure):
            limit = P_MAX / (headers.pressure_unit(meaning.unit or "Pa") or 1.0)
            if (pd.to_numeric(found[label], errors="coerce") > limit).any():
                reason = f"Column {label!r} has pressures above the limit of {P_MAX / 1e6:g} MPa."
                raise BrineError(reason, advice="Drop those rows.")
        if not harmless and unused.problem_with(str(label), cells, names):
            raise BrineError(
                f"Column {label!r} is not understood, and may be part of the brine.",
                advice=f"If it is not, pass columns={{{str(label)!r}: 'ignore'}}. Otherwise give its "
                "meaning in place of 'ignore', such as 'KCl (wt %)'.",
            )


def read(data: Any, request: Request) -> measurements.Measurements:
    """Read a DataFrame as a file would be read, so that the user's hints apply. Plain names are in SI."""
    found = table(data)
    require_size(len(found), len(found.columns), request.max_rows)
    units = UNITS | {"T": "K", "value": UNITS[request.measured[0]] if len(request.measured) == 1 else ""}
    header = [f"{name} ({units[name]})" if units.get(name) else str(name) for name in found]
    rows = [["" if pd.isna(cell) else str(cell) for cell in row] for row in found.itertuples(index=False)]
    lines = [line for line in enumerate([header, *rows], 1) if any(line[1])]
    return measurements.of_tables(tables.split(lines, 1, request, "the table"), request)


def plain_account(names: Iterable[Any], used: Iterable[Any]) -> account.Account:
    """The account of a table with plain names, of which some were used."""
    uses = {name: (name, "kg/kg", "mass") for name in used}
    uses |= {name: (name, unit, "") for name, unit in (UNITS | {"value": "SI"}).items() if name in uses}
    uses |= {"T": ("temperature", "K", "")}
    return [account.record("the table", "column", str(name), *uses.get(name, ())) for name in names]
