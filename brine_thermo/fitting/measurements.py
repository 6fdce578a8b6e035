"""Checks a user's table of measurements. Every message names rows by the table's own index."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .. import inputs, solutes
from ..correlations import user_fits
from ..errors import BrineError, row_list, warn
from ..reading import dataframes
from ..reading.numbers import PLAUSIBLE
from ..solutes import registry
from ..solutes.record import PROPERTIES
from ..units.quantities import UNITS
from ..water import T0
from .least_squares import of_water
from .models import SAME_T, levels

FITTED = (*PROPERTIES, "freezing_point")
MAX_ROWS = 100_000
#: The fewest states for a property: over temperature alone, and over concentration too.
FEWEST, FEWEST_WITH_W = 4, 6

_T_HIGHEST = 600.0  # K
#: The advice for a value below, and for one above, the `PLAUSIBLE` range.
_UNIT_ADVICE = {
    "density": ("for g/cm³ multiply by 1000", ""),
    "viscosity": ("", "for mPa s divide by 1000"),
    "heat_capacity": ("for kJ/(kg K) multiply by 1000", ""),
    "thermal_conductivity": ("", "for mW/(m K) divide by 1000"),
    "freezing_point": ("for °C add 273.15", "ice melts at 273.15 K"),
}
#: If every viscosity is over this many times that of water, the values are probably in mPa s.
_MOST_VISCOUS = 400.0
#: A strongest solution that freezes this much warmer than a weaker one is past its eutectic, K.
_RISE = 1.5


class Series(NamedTuple):
    """The measurements of one property. For the freezing point, T is the value itself."""

    rows: list[Any]
    T: np.ndarray
    w: np.ndarray
    values: np.ndarray


def _table(data: Any) -> pd.DataFrame:
    table = dataframes.table(data)
    if len(table) > MAX_ROWS:
        raise BrineError(f"The table has {len(table):,} rows, over the limit of {MAX_ROWS:,}.")
    return table


def is_solute(label: Any, name: str | None) -> bool:
    """Whether a column's label is this solute's name, or another name for it."""
    solute = solutes.find(name)
    return registry.name_key(label) == registry.name_key(name) or bool(
        solute and solutes.find(label) is solute
    )


def _concentration(table: pd.DataFrame, name: str) -> Any:
    """The label of the solute's column, or None. Any other column that may be a concentration is refused."""
    own = [column for column in table if is_solute(column, name)]
    if len(own) > 1:
        raise BrineError(f"Two columns give {name}: {own[0]!r} and {own[1]!r}.")
    others = [column for column in table if column not in (*own, "T", *FITTED)]
    for column in others:
        if solutes.find(column) and pd.to_numeric(table[column], errors="coerce").fillna(0).any():
            raise BrineError(
                f"The table has a column for {column}, but a fit is of one solute, here {name}.",
                advice="Give a fixed blend a name of its own, and its total as the concentration. To refit "
                "the mixture model to freezing points, use fitting.fit_activity or the option --model.",
            )
    dataframes.check_unused(table, [column for column in others if not solutes.find(column)], own)
    numeric = [
        c for c in others if not solutes.find(c) and pd.to_numeric(table[c], errors="coerce").notna().any()
    ]
    known = f"The columns are T, {name}, and any of {', '.join(FITTED)}."
    if numeric and not own:
        raise BrineError(
            f"The table has no column {name!r}, and {numeric[0]!r} is not understood. {known}",
            advice=f"If that column is the concentration, give its name as the solute, or rename it to "
            f"{name!r}. For a ready-mixed product, remove the column.",
        )
    if numeric:
        warn(f"The columns {numeric} are not used. {known}")
    return own[0] if own else None


def numbers_in(table: pd.DataFrame, label: Any) -> pd.Series:
    """A column as floats; NaN where it is empty."""
    column = table[label]
    numbers = pd.to_numeric(column, errors="coerce").astype(float)
    blank = (
        column.isna() | (column.astype(str).str.strip() == "")
        if column.dtype.kind not in "fiu"
        else column.isna()
    )
    bad = (~np.isfinite(numbers) & ~blank) | (column.dtype.kind in "bmM")
    if bad.any():
        raise BrineError(
            f"{label} is not a finite number in {row_list(table.index[bad])}: {column[bad].iloc[0]!r:.40}."
        )
    return numbers


def refuse(bad: pd.Series, column: pd.Series, what: str, advice: str) -> None:
    if bad.any():
        raise BrineError(
            f"{what} {column[bad].iloc[0]:g} in {row_list(column.index[bad])} is not possible.", advice=advice
        )


def check_temperatures(T: pd.Series) -> None:
    refuse(T < inputs.T_IMPLAUSIBLE, T, "T =", "Temperatures are in kelvin; for °C add 273.15.")
    refuse(T > _T_HIGHEST, T, "T =", "Temperatures are in kelvin.")


def check_fractions(w: pd.Series, name: str) -> None:
    refuse((w < 0) | (w >= 1), w, f"{name} =", "A mass fraction lies from 0 to below 1: 30 % is written 0.3.")


def check_unit(property: str, values: pd.Series, T: pd.Series) -> None:
    (low, high), (too_low, too_high) = PLAUSIBLE[property], _UNIT_ADVICE[property]
    for bad, advice in ((values < low, too_low), (values > high, too_high)):
        unit = f"It is in {UNITS[property]}"
        refuse(bad, values, f"{property} =", f"{unit}; {advice}." if advice else f"{unit}.")
    if property == "viscosity":
        thinnest = (
            values
            / user_fits.surface(property, [of_water(property).tolist()], T.to_numpy().clip(T0 - 25), 0.0)
        ).min()
        if thinnest > _MOST_VISCOUS:
            raise BrineError(
                f"Even the least viscous liquid in the table is {thinnest:.0f} times as viscous as water.",
                advice=f"Viscosity is in Pa s; {too_high}.",
            )


def _without_repeats(property: str, rows: pd.DataFrame) -> pd.DataFrame:
    if (copies := rows.duplicated()).any():
        warn(f"The {property} in {row_list(rows.index[copies])} duplicates an earlier row, and counts once.")
        rows = rows[~copies]
    if (repeats := rows.duplicated(["w"] if property == "freezing_point" else ["T", "w"])).any():
        warn(f"The {property} in {row_list(rows.index[repeats])} duplicates a state with another value.")
    return rows


def _check_enough(property: str, rows: pd.DataFrame) -> None:
    if property == "freezing_point":
        lowest = rows.value.to_numpy().argmin()
        risen = (rows.w > rows.w.iloc[lowest]) & (rows.value > rows.value.iloc[lowest] + _RISE)
        if risen[rows.w == rows.w.max()].all():
            raise BrineError(
                f"The freezing point rises with concentration in {row_list(rows.index[risen])}. Past a "
                "eutectic the first solid is not ice, and a fit cannot model that.",
                advice=f"Keep to {100 * rows.w.iloc[lowest]:g} % and below, or check the values.",
            )
        return
    states, fewest = len(rows.drop_duplicates(["T", "w"])), FEWEST_WITH_W if np.ptp(rows.w) else FEWEST
    if states > 1 and levels(rows["T"].to_numpy(), SAME_T) < 2:
        raise BrineError(
            f"The {property} was measured at one temperature only, {rows['T'].iloc[0]:g} K.",
            advice="A fit needs at least two; or leave the column out.",
        )
    if states < fewest:
        raise BrineError(
            f"There are too few points for {property}: {states}, where a fit needs at least {fewest}. "
            "Repeats of one state count once.",
            advice="Add points, or leave the column out.",
        )


def read(data: Any, name: str) -> tuple[dict[str, Series], bool]:
    """The measurements by property, and whether they are of a ready-mixed product."""
    table = _table(data)
    columns = {property: numbers_in(table, property) for property in FITTED if property in table}
    for property in [property for property, column in columns.items() if column.isna().all()]:
        warn(f"The column {property!r} holds no numbers.")
        del columns[property]
    if not columns:
        raise BrineError(
            f"The table has no measurements. It needs any of the columns {', '.join(FITTED)}; "
            f"it has {', '.join(map(str, table.columns)) or 'none'}."
        )
    if "T" not in table and columns.keys() != {"freezing_point"}:
        raise BrineError(f"The table needs a column 'T', in K; it has {', '.join(map(str, table.columns))}.")
    label = _concentration(table, name)
    nothing = pd.Series(np.nan, table.index)
    T, w = (
        numbers_in(table, "T") if "T" in table else nothing,
        nothing if label is None else numbers_in(table, label),
    )
    check_temperatures(T)
    check_fractions(w, name)

    found = {}
    for property, values in columns.items():
        state = {"T": values if property == "freezing_point" else T, "w": 1.0 if label is None else w}
        rows = pd.DataFrame(
            {key: np.asarray(x) for key, x in {**state, "value": values}.items()}, table.index
        )
        rows = rows[rows.value.notna().to_numpy()]
        if (incomplete := rows.isna().any(axis=1)).any():
            warn(f"The {property} in {row_list(rows.index[incomplete])} is left out: its T or {name} is NaN.")
            rows = rows[~incomplete]
        if rows.empty:
            raise BrineError(f"No {property} has both its T and its {name}.")
        check_unit(property, rows.value, rows["T"])
        # A freezing point is often repeated in the row of every temperature, so that needs no warning.
        rows = _without_repeats(property, rows.drop_duplicates() if property == "freezing_point" else rows)
        _check_enough(property, rows)
        found[property] = Series(rows.index.tolist(), *rows.to_numpy().T)
    return found, label is None
