"""A food's properties from the user's table of measurements."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from .. import inputs
from ..errors import BrineError, OutOfRangeError
from ..numerics import Real
from ..water import T0
from .food_components import T_COLDEST, T_HOTTEST
from .interpolation import LinearTable

MAX_ROWS = 10_000
#: Two rows at the same temperature describe a sharp freezing point. It is spread over this many kelvin.
_SHARP = 1e-3
#: The lowest value, the highest value and the unit that a food can have.
_PLAUSIBLE = {"thermal_conductivity": (0.02, 5.0, "W/(m K)"), "density": (100.0, 3000.0, "kg/m³")}
#: The lowest and the highest heat capacity of a food that neither freezes nor melts, J/(kg K).
_LEAST_HEAT_CAPACITY, _MOST_HEAT_CAPACITY = 200.0, 6000.0


class FoodTable(NamedTuple):
    """The columns of the table, in order of rising temperature. Stored files name this class here."""

    T: tuple[float, ...]
    enthalpy: tuple[float, ...]
    thermal_conductivity: tuple[float, ...]
    density: tuple[float, ...]

    @classmethod
    def checked(cls, **given: Any) -> FoodTable:
        """The table of the user's columns. It raises if they cannot describe a food."""
        columns = {name: inputs.numbers(given[name], name) for name in cls._fields}
        size = np.size(columns["T"])
        if np.ndim(columns["T"]) != 1 or not 2 <= size <= MAX_ROWS:
            raise BrineError(f"T must be a list of 2 to {MAX_ROWS:,} temperatures.")
        for name, column in columns.items():
            if np.shape(column) != (size,) and (np.ndim(column) or name not in _PLAUSIBLE):
                raise BrineError(f"{name} must have a value for each of the {size} temperatures.")
        inputs.temperature(columns["T"])
        for name, (low, high, unit) in _PLAUSIBLE.items():
            if not low <= np.min(columns[name]) <= np.max(columns[name]) <= high:
                raise OutOfRangeError(f"The {name} of a food must be between {low:g} and {high:g} {unit}.")
        rows = np.array(np.broadcast_arrays(*columns.values()))
        T, enthalpy, *_ = rows = rows[:, np.lexsort(rows[1::-1])]
        for row in range(size - 2, -1, -1):
            T[row] = T[row] if T[row] < T[row + 1] else T[row + 1] - _SHARP
        if (falls := np.flatnonzero(np.diff(enthalpy) <= 0)).size:
            raise BrineError(
                f"The enthalpy must rise with the temperature, but it does not between {T[falls[0]]:g} and "
                f"{T[falls[0] + 1]:g} K."
            )
        least = float((np.diff(enthalpy) / np.diff(T)).min())
        if least < _LEAST_HEAT_CAPACITY or (least > 50 * _MOST_HEAT_CAPACITY and T[-1] - T[0] > 5):
            raise OutOfRangeError(
                f"The enthalpy gives a heat capacity of {least:.3g} J/(kg K), which no food has.",
                advice="Give the enthalpy in J/kg, not in kJ/kg or per volume.",
            )
        return cls(*(tuple(column.tolist()) for column in rows))

    def freezing_point(self) -> float:
        """The highest temperature below which the table shows latent heat. It is NaN if it shows none."""
        melts = np.diff(self.enthalpy) / np.diff(self.T) > _MOST_HEAT_CAPACITY
        return float(np.array(self.T[1:])[melts][-1]) if melts.any() else math.nan


class TableModel:
    """The counterpart of `FoodModel` for a table. The table does not tell ice from water, so `ice` is 0."""

    # No solute enters such a food. These two values serve only where it shares a tank with another food.
    free_water, freezing_point = 1.0, T0

    def __init__(self, table: FoodTable) -> None:
        self._table = table
        self._enthalpy = LinearTable(np.array(table.T), np.array(table.enthalpy))

    def temperatures(self) -> np.ndarray:
        """The temperatures between which the properties can be interpolated linearly."""
        even = np.arange(T_COLDEST - 20, T_HOTTEST + 20, 0.5)
        is_new = ~np.isin(even.round(4), np.round(self._table.T, 4))
        return np.union1d(self._table.T, even[is_new])

    def _enthalpy_or_slope(self, T: Real, which: int) -> Real:
        found = self._enthalpy(np.ravel(T))[which].reshape(np.shape(T))
        return found if found.ndim else float(found)

    def _interpolated(self, T: Real, column: tuple[float, ...]) -> Real:
        found = np.interp(T, self._table.T, column)
        return found if np.ndim(found) else float(found)

    def ice(self, T: Real) -> Real:
        return 0.0 * T

    def enthalpy(self, T: Real, ice: Real) -> Real:
        return self._enthalpy_or_slope(T, 0)

    def heat_capacity(self, T: Real, ice: Real) -> Real:
        return self._enthalpy_or_slope(T, 1)

    def density(self, T: Real, ice: Real) -> Real:
        return self._interpolated(T, self._table.density)

    def conductivity(self, T: Real, ice: Real) -> Real:
        return self._interpolated(T, self._table.thermal_conductivity)
