"""The heat balance of a finite, well-mixed bath with a chiller and a thermostat."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.integrate import cumulative_trapezoid

from .. import inputs
from ..brine import Brine
from .interpolation import LinearTable
from .property_range import valid_limit
from .solver import Response

#: A chiller's capacity, W, or a function that gives it from the bath's temperature.
Capacity = float | Callable[[float], float]
#: The temperature step for the numerical derivative of the capacity, K.
_STEP = 0.01


class Bath:
    """A bath that starts at its set point. The chiller holds it there whenever its capacity is enough.

    If the food is colder than the bath, the capacity is that of a heater. All heat is per kg of food. The
    bath's heat capacity is that of its initial mass and composition.
    """

    def __init__(
        self,
        brine: Brine,
        T_set: float,
        T_food: float,
        brine_mass: float,
        food_mass: float,
        capacity: Capacity,
    ) -> None:
        self.T_set, self.T_food, self.food_mass, self.capacity = T_set, T_food, food_mass, capacity
        self.cooling = 1 if T_food > T_set else -1
        T_end = valid_limit(brine.heat_capacity, T_set, T_food).T
        T = np.sort(np.linspace(T_set, T_end, 60))
        per_kelvin = np.asarray(brine.heat_capacity(T)) * brine_mass / food_mass
        if abs(T_end - T_set) < _STEP:  # the set point is at the end of the brine's range
            T = T_set + np.linspace(0, 1, 60)
        heat = cumulative_trapezoid(per_kelvin, T, initial=0)
        self._enthalpy = LinearTable(T, heat - np.interp(T_set, T, heat))

    def _specific_capacity(self, T: float) -> float:
        """The capacity of the chiller with the bath at T, W per kg of food. It is negative for a heater.

        A user's function is called only with temperatures between the set point and the food's initial one.
        """
        T = float(sorted((self.T_set, T, self.T_food))[1])
        given = self.capacity(T) if callable(self.capacity) else self.capacity
        return (
            self.cooling
            * inputs.positive_scalar(given, f"capacity at {T:.2f} K", or_zero=True)
            / self.food_mass
        )

    def __call__(
        self, T: float, enthalpy: float, rate: float, conductance: float
    ) -> Callable[[float], Response]:
        """Implements `solver.FiniteBath`. The enthalpy and the capacity are linearised around T."""
        ((at_T,),), ((per_kelvin,),) = self._enthalpy(np.array([T]))
        removed = self._specific_capacity(T)
        slope = max((self._specific_capacity(T + _STEP) - removed) / _STEP, 0.0)
        inertia = rate * per_kelvin + conductance + slope

        def respond(T_surface: float) -> Response:
            rise = (rate * (enthalpy - at_T) + conductance * (T_surface - T) - removed) / inertia
            if self.cooling * (T + rise - self.T_set) <= 0:
                return Response(self.T_set)
            return Response(T + rise, conductance / inertia, at_T + per_kelvin * rise)

        return respond
