"""Tables of properties, for `Brine.table` and the command line. An invalid row gets NaN and a note."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import inputs, solutes
from ..correlations import catalog
from ..errors import BrineError, warn
from ..results import State
from ..solutes import Columns, select_rows
from ..solutes.record import PROPERTIES
from . import screening
from .model import LiquidModel
from .slurry_model import SlurryModel

if TYPE_CHECKING:
    import pandas as pd

#: The columns that hold numbers, and their units.
NUMBERS = {"rho": "kg/m³", "mu": "Pa s", "Cp": "J/(kg K)", "k": "W/(m K)", "nu": "m²/s", "alpha": "m²/s",
           "Pr": "", "freezing_point": "K", "T_first_solid": "K"}  # fmt: skip


def _state(model: LiquidModel, T: np.ndarray) -> State:
    """Like `Brine.at`, but with NaN for each property that a user's fit lacks."""
    lacking = [name for name in PROPERTIES if not model.has(name)]
    if not lacking:
        return model.state(T)
    solute = next(iter(model.given))
    warn(f"The {' and '.join(lacking)} of {solute} was not measured, so some columns are empty.")
    return State(T, *(T * math.nan if name in lacking else model.value(name, T) for name in PROPERTIES))


def columns(
    T: np.ndarray, w: Columns, notes: np.ndarray, methods_for: Callable[[Columns], catalog.Chosen]
) -> dict[str, np.ndarray]:
    """Calculate the columns in `NUMBERS`, and the column "first_solid".

    A row that already has a note is skipped, and a row that fails gets its reason in `notes`. `methods_for`
    returns the methods to use for a group of rows, or raises if those solutes cannot be mixed.
    """
    found = {name: np.full(len(T), math.nan) for name in NUMBERS} | {
        "first_solid": np.full(len(T), "", dtype=object)
    }
    readable = np.flatnonzero(notes == "")
    for group in screening.groups(select_rows(w, readable), len(readable)):
        rows = readable[group.rows]
        try:
            chosen = methods_for(group.w)
        except BrineError as error:  # these solutes do not mix, or a method lacks one of them
            notes[rows] = error.reason
            continue
        notes[rows] = why = screening.refusals(chosen, T[rows], group.w)
        rows, good = rows[why == ""], select_rows(group.w, why == "")
        state = _state(LiquidModel(good, chosen), T[rows])
        solids = dict(
            zip(
                ("freezing_point", "T_first_solid", "first_solid"), screening.solids_of(chosen, T[rows], good)
            )
        )
        for name, column in found.items():
            column[rows] = solids[name] if name in solids else getattr(state, name)
    return found


def _temperatures(T: Any) -> tuple[np.ndarray, np.ndarray]:
    """Convert T to floats, with NaN for cells that are not numbers.

    Also return a note for each invalid cell.
    """
    import pandas as pd

    inputs.reject_units(T, "T")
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
            notes[row] = inputs.too_cold_message(values[row])
        else:
            cell = given.item(row)
            notes[row] = (
                "T is missing." if pd.isna(cell) is True else f"T is not a finite number: {cell!r:.40}."
            )
    return values.reshape(given.shape), notes.reshape(given.shape)


def _add_slurries(
    found: dict[str, np.ndarray],
    T: np.ndarray,
    w: Columns,
    notes: np.ndarray,
    refused: np.ndarray,
    model: SlurryModel,
) -> None:
    """Add the column "ice_fraction", and fill in each row that was refused only because it has ice."""
    found["ice_fraction"] = np.where(notes == "", 0.0, math.nan)
    for row in np.flatnonzero(refused).tolist():
        one = SlurryModel({solute: x.item(row) for solute, x in w.items()}, model.chosen)
        try:
            state, found["ice_fraction"][row] = one.state(T.item(row)), 1 - one.split(T.item(row))[1]
        except BrineError as error:
            notes[row] = error.reason
            continue
        solid = {"freezing_point": one.T_ice, "T_first_solid": one.T_ice, "first_solid": "ice"}
        for name in (*NUMBERS, "first_solid"):
            found[name][row] = solid[name] if name in solid else getattr(state, name)
        notes[row] = ""


def frame(model: LiquidModel, T: Any, index: Any) -> pd.DataFrame:
    """Build the result of `Brine.table`.

    `index` is the index of a Series among the mass fractions, or None.
    """
    import pandas as pd

    if isinstance(T, pd.Series):
        if index is not None and not index.equals(T.index):
            raise BrineError("T and the mass fractions are Series with different indexes. Align them first.")
        index = T.index
    values, notes = _temperatures(T)
    given = model.given
    shape = inputs.common_shape({"T": values, **solutes.by_name(given)})
    values, notes, *fractions = (
        np.broadcast_to(x, shape).flatten() for x in (values, notes, *given.values())
    )
    w = dict(zip(given, fractions))
    is_readable = notes == ""
    found = columns(values, w, notes, lambda _: model.chosen)
    if isinstance(model, SlurryModel):
        _add_slurries(found, values, w, notes, is_readable & (notes != ""), model)
    index_applies = index is not None and shape == (len(index),)
    table = pd.DataFrame(
        {"T": values, **solutes.by_name(w), **found, "note": notes}, index if index_applies else None
    )
    table.attrs["units"] = (
        {"T": "K"} | {solute.name: f"{solute.basis} fraction" for solute in given} | NUMBERS
    )
    return table
