"""Tables that a Python caller passes, whose columns have plain names and are in SI."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from .. import inputs
from ..errors import BrineError
from ..solutes.names import find_product
from .layout import headers, unknown_columns


def table(data: Any) -> pd.DataFrame:
    """The data as a DataFrame, whose columns carry no units and have different names."""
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


def vet(found: pd.DataFrame, others: Iterable[Any], solutes: Iterable[Any]) -> None:
    """Refuse, by name, any of the other columns that may be part of a brine of these solutes."""
    names = {each.solute.name for each in map(find_product, solutes) if each}
    for label in others:
        cells = list(dict.fromkeys(map(str, found[label].dropna())))
        harmless = isinstance(
            headers.meaning(str(label)), headers.Property | headers.Temperature | headers.Water
        )
        if not harmless and unknown_columns.objection(str(label), cells, names):
            raise BrineError(
                f"Column {label!r} is not understood, and may be part of the brine.",
                advice="Head mass fractions with a known solute's name alone, or drop the column. "
                "Units in headers are read if you pass the path of a file.",
            )
