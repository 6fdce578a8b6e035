"""Measurements from a table or a file, as states of a brine."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np

from .. import inputs
from ..brine import Brine
from ..errors import BrineError
from ..reading import dataframes, states
from ..reading.request import Hints, Request
from ..solutes.names import find_product

#: Peers take one point at a time, so larger comparisons are refused.
MAX_POINTS = 100_000
#: Properties that may be zero or negative.
SIGNED = ("enthalpy", "entropy", "thermal_expansion")


def read(
    path: str | os.PathLike[str], property: str, hints: Hints, *, typed: bool = False
) -> dict[str, np.ndarray]:
    """The columns of a file, without the rows that have no measurement."""
    columns = states.read(Path(path), Request(hints, (property,), max_rows=MAX_POINTS, typed=typed)).whole()
    columns["value"] = columns.pop(property)
    measured = ~np.isnan(columns["value"])
    if not measured.any():
        raise BrineError(f"The file has no measurement of {property}.")
    return {name: column[measured] for name, column in columns.items()}


def as_states(property: str, measurements: Any) -> tuple[Brine, Any, np.ndarray]:
    """The brine, temperatures and values in a table of measurements."""
    table = dataframes.table(measurements)
    needed = ["value"] if property == "freezing_point" else ["T", "value"]
    found = [column for column in table if find_product(column)]
    dataframes.vet(table, [column for column in table if column not in (*found, "T", "value")], found)
    if not found or any(column not in table for column in needed):
        raise BrineError(
            f"The measurements need the columns {', '.join(needed)} and one for each solute, in SI; "
            f"they have {', '.join(map(str, table.columns))}."
        )
    check = inputs.numbers if property in SIGNED else inputs.positive
    return Brine({name: table[name] for name in found}), table.get("T"), check(table["value"], "value")
