"""Measurements from a table or a file, as states of a brine."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import inputs
from ..brine import Brine, access
from ..errors import BrineError
from ..fitting import plausibility
from ..reading import dataframes, measurements
from ..reading.account import Account
from ..reading.request import Hints, Request
from ..solutes.names import find_product

#: Other libraries take one point at a time, so larger comparisons are refused.
MAX_POINTS = 100_000
#: Properties that may be zero or negative.
SIGNED = ("enthalpy", "entropy", "thermal_expansion")


def read(
    data: Any, property: str, hints: Hints, *, command_line: bool = False
) -> tuple[pd.DataFrame, Account]:
    """The rows of a file or a table that have a measurement, as "value", and the account of the reading."""
    request = Request(hints, (property,), max_rows=MAX_POINTS, command_line=command_line)
    if isinstance(data, str | os.PathLike):
        frame, _, account = measurements.read([Path(data)], request)
    elif hints != Hints():
        frame, _, account = dataframes.read(data, request)
    else:
        frame = dataframes.table(data)
        return frame, dataframes.plain_account(frame, ["value", *filter(find_product, frame)])
    frame = frame.rename(columns={property: "value"}).dropna(subset="value").reset_index(drop=True)
    if frame.empty:
        raise BrineError(f"The data have no measurement of {property}.")
    return frame, account


def as_states(property: str, measurements: Any) -> tuple[Brine, Any, np.ndarray]:
    """The brine, temperatures and values in a table of measurements."""
    table = dataframes.table(measurements)
    needed = ["value"] if property == "freezing_point" else ["T", "value"]
    found = {column: product for column in table if (product := find_product(column))}
    dataframes.check_unused(
        table, [column for column in table if column not in (*found, "T", "value")], found
    )
    if not found or any(column not in table for column in needed):
        raise BrineError(
            f"The measurements need the columns {', '.join(needed)} and one for each solute, in SI; "
            f"they have {', '.join(map(str, table.columns))}."
        )
    check = inputs.numbers if property in SIGNED else inputs.positive
    # A column under the name of a fluid that was fitted by volume holds volume fractions.
    w = {
        product.solute if product.solute.basis == "volume" else name: table[name]
        for name, product in found.items()
    }
    brine, values = Brine(w), check(table["value"], "value")
    T = values if property == "freezing_point" else inputs.temperature(table["T"])
    plausibility.warn_if_far_from_model(property, T, access.composition(brine), values)
    return brine, table.get("T"), values
