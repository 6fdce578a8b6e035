"""Many states as a table in which a bad row keeps its place: `Brine.table`, and the command's tables."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from . import interior, solutes
from .brine import Brine
from .errors import BrineError, warn
from .ground import inputs
from .interior import Columns, select
from .results import State
from .solutes.record import PROPERTIES

if TYPE_CHECKING:
    import pandas as pd

#: The columns that hold numbers, and their units.
NUMBERS = {"rho": "kg/m³", "mu": "Pa s", "Cp": "J/(kg K)", "k": "W/(m K)", "nu": "m²/s", "alpha": "m²/s",
           "Pr": "", "freezing_point": "K", "T_first_solid": "K"}  # fmt: skip


def _state(brine: Brine, T: np.ndarray) -> State:
    """`Brine.at`, with NaN for what a user's fit lacks."""
    lacking = [name for name in PROPERTIES if not interior.has(brine, name)]
    if not lacking:
        return brine.at(T)
    solute = next(iter(brine.composition))
    warn(f"The {' and '.join(lacking)} of {solute} was not measured, so some columns are empty.")
    return State(T, *(T * math.nan if name in lacking else getattr(brine, name)(T) for name in PROPERTIES))


def columns(
    T: np.ndarray, w: Columns, notes: np.ndarray, brine_of: Callable[[Columns], Brine]
) -> dict[str, np.ndarray]:
    """Each row's `NUMBERS` and "first_solid". A row that has a note is skipped; one that fails gains one."""
    found = {name: np.full(len(T), math.nan) for name in NUMBERS} | {
        "first_solid": np.full(len(T), "", dtype=object)
    }
    readable = np.flatnonzero(notes == "")
    for group in interior.groups(select(w, readable), len(readable)):
        rows = readable[group.rows]
        try:
            like = brine_of(group.w)
        except BrineError as error:  # these solutes do not mix, or a method lacks one of them
            notes[rows] = error.reason
            continue
        notes[rows] = why = interior.refusals(like, T[rows], group.w)
        rows, good = rows[why == ""], select(group.w, why == "")
        state = _state(interior.with_composition(like, good), T[rows])
        solids = dict(
            zip(("freezing_point", "T_first_solid", "first_solid"), interior.solids_of(like, T[rows], good))
        )
        for name, column in found.items():
            column[rows] = solids[name] if name in solids else getattr(state, name)
    return found


def _temperatures(T: Any) -> tuple[np.ndarray, np.ndarray]:
    """Floats, with NaN for what is no number; and for each, why it is no temperature, or ''."""
    import pandas as pd

    inputs.require_plain(T, "T")
    try:
        given = np.ma.filled(T.astype(float), math.nan) if np.ma.isMaskedArray(T) else np.asarray(T)
        if given.dtype.kind not in "fiuO" or isinstance(T, dict | set | pd.DataFrame):
            raise TypeError
        values = np.array(pd.to_numeric(given.ravel(), errors="coerce"), dtype=float)
    except (TypeError, ValueError):
        raise BrineError(f"T must be a number or a column of them, not {T!r:.60}.") from None
    notes = np.full(values.size, "", dtype=object)
    for row in np.flatnonzero(~(np.isfinite(values) & (values >= inputs.T_IMPLAUSIBLE))).tolist():
        if np.isfinite(values[row]):
            notes[row] = inputs.too_cold(values[row])
        else:
            cell = given.item(row)
            notes[row] = (
                "T is missing." if pd.isna(cell) is True else f"T is not a finite number: {cell!r:.40}."
            )
    return values.reshape(given.shape), notes.reshape(given.shape)


def frame(brine: Brine, T: Any, index: Any) -> pd.DataFrame:
    """`Brine.table`. `index` is that of a Series among the mass fractions, or None."""
    import pandas as pd

    if isinstance(T, pd.Series):
        if index is not None and not index.equals(T.index):
            raise BrineError("T and the mass fractions are Series with different indexes; align them first.")
        index = T.index
    values, notes = _temperatures(T)
    given = interior.composition(brine)
    shape = inputs.common_shape({"T": values, **brine.composition})
    values, notes, *fractions = (
        np.broadcast_to(x, shape).flatten() for x in (values, notes, *given.values())
    )
    w = dict(zip(given, fractions))
    found = columns(values, w, notes, lambda _: brine)
    fits = index is not None and shape == (len(index),)
    table = pd.DataFrame({"T": values, **solutes.by_name(w), **found, "note": notes}, index if fits else None)
    table.attrs["units"] = {"T": "K"} | dict.fromkeys(brine.composition, "mass fraction") | NUMBERS
    return table
