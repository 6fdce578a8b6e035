"""The heat balance of a finite, well-mixed bath with a chiller and a thermostat."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid

from .. import inputs
from ..brine import Brine, access, ice, margins
from ..solutes import scaled
from ..water import T0, ice_enthalpy
from .interpolation import LinearTable
from .property_range import valid_limit
from .solver import Response

#: A chiller's capacity, W, or a function that gives it from the bath's temperature.
Capacity = float | Callable[[float], float]
#: The temperature step for the numerical derivative of the capacity, K.
_STEP = 0.01
#: The most steps in the search for the temperature of a slurry, and its tolerance, K.
_MOST_STEPS, _CONVERGED = 30, 1e-7


class _IceLine:
    """The ice in a bath of `mass` kg for each kg of food, as the bath loses solutes to the food."""

    def __init__(self, brine: Brine, mass: float) -> None:
        liquid, w = ice.liquid_only(brine), sum(brine.composition.values())
        coldest = ice.lowest_temperature(brine, 0.9)
        strongest = sum(ice.carrier(brine, coldest).composition.values()) / w
        # The line continues to weaker liquids, whose freezing points are above that of the initial bath.
        factors = np.append(np.geomspace(0.05, 0.999, 100), np.geomspace(1.0001, max(strongest, 1.001), 150))
        T = margins.diluted_ice_points(liquid, factors)
        factors, T = (each[T < T0][::-1] for each in (factors, T))
        weaker = access.with_composition(liquid, scaled(access.composition(brine), factors))
        share = ice.liquid_share(brine, factors)
        flags: dict[str, Any] = {"metastable": True, "extrapolate": True}
        slurry = share * weaker.enthalpy(T, **flags) + (1 - share) * ice_enthalpy(T)
        heat = (liquid.enthalpy(T, **flags) - slurry) / (1 - share)
        self._water, self._mass, self._T_max = 1 - w, mass, T[-1]
        #: Against T: the water in the liquid as a share of all the water, and the latent heat per kg of ice.
        self._table = LinearTable(T, (share - w) / (1 - w), heat)

    def frozen(self, T: float, left: float) -> tuple[float, float, float, float]:
        """The share of the water that is ice, the latent heat per kg, and their slopes against T."""
        ((liquid,), (heat,)), ((liquid_slope,), (heat_slope,)) = self._table(np.array([T]))
        if T > self._T_max or left * liquid >= 1:
            return 0.0, 0.0, 0.0, 0.0
        return 1 - left * liquid, heat, -left * liquid_slope, heat_slope

    def latent(self, T: float, left: float) -> tuple[float, float]:
        """The heat that would melt the ice at T, J per kg of food, and its slope against T."""
        share, heat, share_slope, heat_slope = self.frozen(T, left)
        water = self._mass * self._water
        return water * share * heat, water * (share_slope * heat + share * heat_slope)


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
        self._ice_line = _IceLine(brine, brine_mass / food_mass) if ice.onset(brine) > 0 else None
        # This is the enthalpy of the bath as a liquid, which may be supercooled. `_heat` adds that of the
        # ice.
        heat_capacity = ice.liquid_only(brine).heat_capacity
        if self._ice_line:  # the range of the bath is checked after the run
            heat_capacity = partial(heat_capacity, metastable=True, extrapolate=True)
        T_end = valid_limit(heat_capacity, T_set, T_food).T
        T = np.sort(np.linspace(T_set, T_end, 60))
        per_kelvin = np.asarray(heat_capacity(T)) * brine_mass / food_mass
        if abs(T_end - T_set) < _STEP:  # the set point is at the end of the brine's range
            T = T_set + np.linspace(0, 1, 60)
        heat = cumulative_trapezoid(per_kelvin, T, initial=0)
        self._enthalpy = LinearTable(T, heat - np.interp(T_set, T, heat))
        self._latent_at_start = self._ice_line.latent(T_set, 1.0)[0] if self._ice_line else 0.0

    def _heat(self, T: float, left: float) -> tuple[float, float, bool]:
        """The bath's enthalpy above its initial one, its slope against T, and whether there is ice."""
        ((at_T,),), ((per_kelvin,),) = self._enthalpy(np.array([T]))
        latent, slope = self._ice_line.latent(T, left) if self._ice_line else (0.0, 0.0)
        return at_T - latent + self._latent_at_start, per_kelvin - slope, latent > 0

    def ice(self, T: float, left: float) -> float:
        """Implements `solver.FiniteBath`."""
        return self._ice_line.frozen(T, left)[0] if self._ice_line else 0.0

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
        self, T: float, enthalpy: float, rate: float, conductance: float, left: float
    ) -> Callable[[float], Response]:
        """Implements `solver.FiniteBath`. The capacity and a liquid's enthalpy are linearised around T."""
        removed, around_T = self._specific_capacity(T), self._heat(T, left)
        slope = max((self._specific_capacity(T + _STEP) - removed) / _STEP, 0.0)

        def respond(T_surface: float) -> Response:
            guess, (at_guess, per_kelvin, had_ice) = T, around_T
            for _ in range(_MOST_STEPS):  # ice bends the enthalpy sharply, so it needs Newton's method
                inertia = rate * per_kelvin + conductance + slope
                gained = conductance * (T_surface - guess) - removed - slope * (guess - T)
                rise = (rate * (enthalpy - at_guess) + gained) / inertia
                found = Response(guess + rise, conductance / inertia, at_guess + per_kelvin * rise)
                if not self._ice_line or abs(rise) < _CONVERGED:
                    break
                guess, (at_guess, per_kelvin, has_ice) = found.T, self._heat(found.T, left)
                if not (had_ice or has_ice):
                    break
                had_ice = True
            if self.cooling * (found.T - self.T_set) <= 0:
                return Response(self.T_set, 0.0, self._heat(self.T_set, left)[0] if self._ice_line else 0.0)
            return found

        return respond
