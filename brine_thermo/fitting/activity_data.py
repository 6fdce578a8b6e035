"""Checks a user's freezing points and water activities of mixtures."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..brine import Brine, access
from ..correlations import ranges
from ..errors import BrineError, prefix_errors, row_list, warn
from ..reading import dataframes
from ..solutes import Columns, select_rows
from ..solutes.names import find_product
from .measurements import check_fractions, check_temperatures, check_unit, numbers_in, refuse

MEASURED = ("freezing_point", "water_activity")
MAX_ROWS, MAX_SOLUTES = 2000, 6


class Points(NamedTuple):
    """The measurements. For a freezing point, T is the value itself."""

    rows: np.ndarray  # labels in the user's table
    is_ice: np.ndarray  # true for a freezing point, and false for a water activity
    T: np.ndarray
    values: np.ndarray
    w: Columns

    def select(self, mask: np.ndarray) -> Points:
        return Points(
            self.rows[mask], self.is_ice[mask], self.T[mask], self.values[mask], select_rows(self.w, mask)
        )


def _solute_columns(table: pd.DataFrame) -> list[Any]:
    labels = [label for label in table if find_product(label)]
    others = [label for label in table if label not in (*labels, "T", *MEASURED)]
    dataframes.check_unused(table, others, labels)
    if not labels or not ("freezing_point" in table or {"T", "water_activity"} <= {*table}):
        raise BrineError(
            "The table needs a column of mass fractions under each solute's name, and the column "
            "freezing_point, or T with water_activity. It has "
            f"{', '.join(map(str, table.columns)) or 'none'}."
        )
    if len(labels) > MAX_SOLUTES:
        raise BrineError(f"The table has {len(labels)} solutes, over the limit of {MAX_SOLUTES}.")
    others += ["T"] if "T" in table and "water_activity" not in table else []
    if unused := [label for label in others if pd.to_numeric(table[label], errors="coerce").notna().any()]:
        warn(f"The columns {unused} are not used. A refit takes only freezing points and water activities.")
    return labels


def _measured(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each measurement, with its position in the table."""
    parts = []
    for property in (each for each in MEASURED if each in table):
        values = numbers_in(table, property)
        if property == "freezing_point":
            check_unit(property, values, T := values)
        else:
            T = numbers_in(table, "T") if "T" in table else values * np.nan
            refuse((values <= 0) | (values > 1), values, "water_activity =", "It lies above 0, and up to 1.")
            if (lacking := values.notna() & T.isna()).any():
                raise BrineError(
                    f"The water_activity in {row_list(table.index[lacking])} has no temperature T."
                )
            check_temperatures(T)
        columns = {
            "place": range(len(table)),
            "is_ice": property == "freezing_point",
            "T": T,
            "value": values,
        }
        parts.append(pd.DataFrame({key: np.asarray(x) for key, x in columns.items()}).dropna())
    found = pd.concat(parts)
    if (empty := ~np.isin(np.arange(len(table)), found.place)).any():
        warn(f"There is no measurement in {row_list(table.index[empty])}.")
    return found


def read(table: pd.DataFrame) -> Points:
    """The points in a table that has plain names and SI units."""
    if len(table) > MAX_ROWS:
        raise BrineError(f"The table has {len(table):,} rows, over the limit of {MAX_ROWS:,} for a refit.")
    fractions = {label: numbers_in(table, label) for label in _solute_columns(table)}
    found = _measured(table)
    rows, place = table.index.to_numpy()[found.place], found.place.to_numpy()
    for label, column in fractions.items():
        check_fractions(column, label)
        if (blank := column.isna().to_numpy()[place]).any():
            raise BrineError(
                f"{label} is empty in {row_list(rows[blank])}.", advice="Write 0 if there is none."
            )
    with prefix_errors("In the table"):
        w = access.composition(
            Brine({label: column.to_numpy()[place] for label, column in fractions.items()})
        )
    w = {solute: x for solute, x in w.items() if np.any(x)}
    points = Points(rows, found.is_ice.to_numpy(), found["T"].to_numpy(), found.value.to_numpy(), w)
    if not w:
        raise BrineError("The table has no measurement of a solution.")
    for solute in w:
        solute.require_refittable()
    if (outside := ~ranges.ACTIVITIES.admits(points.T, w)).any():
        raise BrineError(
            f"The state in {row_list(rows[outside])} is outside the range in which the model can be "
            f"refitted: {ranges.ACTIVITIES.describe(w)}.",
            advice="Check the units, or leave it out.",
        )
    # A freezing point is often repeated in the row of every temperature, so exact copies count once.
    copies = pd.DataFrame(np.column_stack([points.T, points.values, *w.values()])).duplicated().to_numpy()
    if copies.any() and points.is_ice.all():
        warn(f"The freezing_point in {row_list(rows[copies])} duplicates an earlier row, and counts once.")
    return points.select(~copies)
