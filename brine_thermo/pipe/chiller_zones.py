"""The heat balance of an exchanger whose other side is at one temperature, in zones with and without ice."""

from __future__ import annotations

from typing import Any, NamedTuple

import ht
import numpy as np

from ..brine import Brine, ice
from ..results import State

_ITERATIONS, _MELTING_ZONES = 8, 60


class Zone(NamedTuple):
    """A part of the exchanger's area, with the heat that is removed in it and the state at its end."""

    area: float
    duty: float
    T_out: float
    velocity: float
    #: Re, h, the pressure drop if the whole exchanger were in this state, and U.
    rating: tuple[float, float, float, float]


class Job(NamedTuple):
    """An exchanger with its flows. The other side is at `T_other` throughout."""

    brine: Brine
    exchanger: Any
    mass_flow: float
    T_other: float
    h_other: float

    def _rating(self, liquid: State, whole: State) -> tuple[float, float, float, float]:
        """Ice is given no credit for the film coefficient, but it does raise the friction."""
        _, h, _ = self.exchanger._brine_side(liquid, self.mass_flow)
        Re, _, dP = self.exchanger._brine_side(whole, self.mass_flow)
        return Re, h, dP, 1 / (1 / h + self.exchanger._beyond_film(self.h_other))

    def _velocity(self, state: State) -> float:
        return float(self.mass_flow / (state.rho * self.exchanger._flow_area()))

    def liquid(self, T_in: float, area: float) -> Zone:
        """A zone without ice, with the properties at its mean temperature."""
        brine, T_out = ice.liquid_only(self.brine), T_in
        for _ in range(_ITERATIONS):
            # Freezing is not an error here. The margin at the wall reports it.
            state = brine.at((T_in + T_out) / 2, metastable=True)
            rating, capacity_rate = self._rating(state, state), float(self.mass_flow * state.Cp)
            effectiveness = ht.effectiveness_from_NTU(rating[3] * area / capacity_rate, 0, "boiler")
            T_out = T_in - effectiveness * (T_in - self.T_other)
        return Zone(area, capacity_rate * (T_in - T_out), T_out, self._velocity(state), rating)

    def melting(self, T_in: float) -> list[Zone]:
        """The zones in which ice melts. They end where the ice is gone, or where the area is."""
        first = self.T_other - T_in
        last = max(self.T_other - ice.onset(self.brine), 1e-9 * first)
        T = self.T_other - first * (last / first) ** np.linspace(0, 1, _MELTING_ZONES + 1) ** 2
        middle, zones, left = (T[1:] + T[:-1]) / 2, [], self.exchanger.area
        liquids = np.array(ice.carrier(self.brine, middle).at(middle, metastable=True)).T.tolist()
        heats = self.mass_flow * np.diff(self.brine.enthalpy(T))
        for T_start, T_end, heat, liquid, whole in zip(
            T, T[1:], heats, liquids, np.array(self.brine.at(middle)).T.tolist()
        ):
            rating = self._rating(State(*liquid), State(*whole))
            approach = (self.T_other - T_end) / (self.T_other - T_start)
            area = -heat * np.log(approach) / (T_end - T_start) / rating[3]
            if area > left:
                T_end = self.T_other - (self.T_other - T_start) * approach ** (left / area)
                area, heat = left, self.mass_flow * np.diff(self.brine.enthalpy([T_start, T_end]))[0]
            zones.append(Zone(float(area), -float(heat), float(T_end), self._velocity(State(*whole)), rating))
            if not (left := left - area):
                return zones
        # With area to spare, either the ice is gone, or the slurry has reached the other side's temperature.
        is_melted = self.T_other > ice.onset(self.brine)
        return zones if is_melted else [*zones[:-1], zones[-1]._replace(area=float(zones[-1].area + left))]
