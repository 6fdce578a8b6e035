"""Checks each row of a table separately, so that an invalid row gives a reason instead of an error."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..correlations import catalog, ranges, recommended
from ..correlations.method import RECOMMENDED
from ..equilibrium import solids
from ..errors import BrineError, NotMeasuredError
from ..numerics import blockwise
from ..solutes import Columns, select_rows
from ..solutes.compatibility import first_mixing_problem
from ..validity import checks, crystallization


class Group(NamedTuple):
    """The rows of a table that hold the same solutes."""

    rows: np.ndarray
    w: Columns


def groups(w: Columns, size: int) -> Iterator[Group]:
    """Group a table's rows by the solutes in them.

    A row of pure water counts as 0 % of the table's solutes.
    """
    present = np.array([column > 0 for column in w.values()], dtype=bool).reshape(len(w), size).T
    in_table = np.array([column.any() or not present.any() for column in w.values()], dtype=bool)
    table_solutes = [solute for solute, here in zip(w, in_table) if here]
    if not first_mixing_problem(table_solutes):
        present[~present.any(axis=1)] = in_table
    codes = present @ 2.0 ** np.arange(len(w))
    for code in np.unique(codes):
        rows = np.flatnonzero(codes == code)
        here = [solute for solute, found in zip(w, present[rows[0]]) if found]
        yield Group(rows, {solute: w[solute][rows] for solute in here})


def screen(
    chosen: catalog.Chosen, property: str, name: str | None, T: np.ndarray, w: Columns
) -> tuple[np.ndarray, np.ndarray]:
    """Evaluate a property for each row of a `Group`. Returns the values, and the reason for each NaN."""
    try:
        method = catalog.choose(property, name, w, chosen)
    except NotMeasuredError as error:
        return np.full(len(T), math.nan), np.full(len(T), error.reason, dtype=object)
    if property == "freezing_point":
        values = checks.freezing_points(method, T, w)
        why = np.full(len(T), "", dtype=object)
        for row in np.flatnonzero(np.isnan(values)).tolist():
            try:
                checks.freezing_point(method, ranges.T_MAX, {solute: x.item(row) for solute, x in w.items()})
            except BrineError as error:
                why[row] = error.reason
        return values, why
    values, why = np.full(len(T), math.nan), checks.reasons(method, T, w)
    values[why == ""] = checks.unchecked_value(method, T[why == ""], select_rows(w, why == ""))
    return values, why


def refusals(chosen: catalog.Chosen, T: np.ndarray, w: Columns) -> np.ndarray:
    """For each row of one `Group`, the reason why `Brine.at` would reject it, or '' if it is valid."""
    methods = catalog.main_methods(w, chosen)
    if all(method.name == RECOMMENDED and method.fit is None for method in methods):
        methods = [recommended.STATE] if methods else []
    why = np.full(len(T), "", dtype=object)
    for method in methods:
        rows = why == ""
        why[rows] = checks.reasons(method, T[rows], select_rows(w, rows))
    return why


def solids_of(chosen: catalog.Chosen, T: np.ndarray, w: Columns) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each row of one `Group`: the freezing point, and the first solid's temperature and name.

    They are NaN or '' where `Brine.freezing_point` and `Brine.crystallization` would raise.
    """
    if not catalog.covering("freezing_point", w, chosen):
        return np.full(len(T), math.nan), np.full(len(T), math.nan), np.full(len(T), "")
    method = catalog.default("freezing_point", w, chosen)
    T_first, index, known = blockwise(lambda T, w: crystallization.first_solids(method, T, w), T, w)
    names = np.where(known, np.array(solids.names(w))[index], "")
    return checks.freezing_points(method, T, w), np.where(known, T_first, math.nan), names
