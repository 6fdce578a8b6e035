"""A table of the brine's properties, which the network solver interpolates."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..brine import Brine, ice, limits, margins
from ..errors import NotMeasuredError
from ..results import State

#: The spacing of the table, K.
_T_STEP = 0.2
#: The number of rows for a slurry, and their highest mass fraction of ice.
_ICE_ROWS, _MOST_ICE = 100, 0.5


class PropertyTable:
    """The brine's properties against temperature. The table includes each temperature in `T_exact`.

    Outside the brine's range, each property keeps its value at the end of the range, and enthalpy continues
    linearly. The solver's iterations may go there; the range is checked on the converged solution.
    """

    def __init__(self, brine: Brine, T_exact: Sequence[float]) -> None:
        #: The temperature below which there is ice, K.
        self.T_ice, self._brine = ice.onset(brine), brine
        self._tabulate_liquid(ice.liquid_only(brine), [T for T in T_exact if T >= self.T_ice] or [self.T_ice])
        self._ice = np.zeros(len(self.T))
        if self.T_ice >= self.T[0] - _T_STEP:
            self._add_slurry(brine, [T for T in T_exact if T < self.T_ice])
        self._yield_stress = ice.yield_stress(brine, self._ice)
        self._slopes = np.diff(self._h) / np.diff(self._T_extended)

    def _tabulate_liquid(self, brine: Brine, T_exact: Sequence[float]) -> None:
        try:
            low = min(max(margins.first_solid(brine).T, limits.T_MIN), *T_exact)
        except NotMeasuredError:
            low = limits.T_MIN
        ends = [low, max(limits.T_MAX, *T_exact)]
        for name in ("density", "viscosity", "heat_capacity"):
            ends = [limits.clip_to_range(brine, name, T_exact[0], end) for end in ends]
        self.T = np.union1d(np.arange(ends[0], ends[1], _T_STEP), [ends[1], *T_exact])
        self._rho, self._Cp = (
            np.asarray(each(self.T, metastable=True)) for each in (brine.density, brine.heat_capacity)
        )
        self._ln_mu = np.log(brine.viscosity(self.T, metastable=True))
        self._T_extended = np.concatenate([[self.T[0] - 1e6], self.T, [self.T[-1] + 1e6]])
        Cp = np.interp(self._T_extended, self.T, self._Cp)
        steps = np.diff(self._T_extended) * (Cp[1:] + Cp[:-1]) / 2
        self._h = np.concatenate([[-steps[0], 0.0], np.cumsum(steps[1:])])

    def _add_slurry(self, brine: Brine, T_exact: Sequence[float]) -> None:
        """Add rows below the freezing point, at equal steps of the ice fraction."""
        low = min([ice.lowest_temperature(brine, _MOST_ICE), *T_exact])
        steps = np.linspace(0, ice.fraction(brine, low), _ICE_ROWS)[1:-1]
        T = np.union1d(brine.slurry(ice_fraction=steps).T, [low, *T_exact])
        T = T[T < self.T[0]]
        if not T.size:
            return
        rows = T, brine.density(T), np.log(brine.viscosity(T)), brine.heat_capacity(T), ice.fraction(brine, T)
        h = np.asarray(brine.enthalpy(T)) - brine.enthalpy(self.T[0])
        self.T, self._rho, self._ln_mu, self._Cp, self._ice = (
            np.append(new, old)
            for new, old in zip(rows, (self.T, self._rho, self._ln_mu, self._Cp, self._ice))
        )
        self._T_extended = np.concatenate([[T[0] - 1e6], T, self._T_extended[1:]])
        self._h = np.concatenate([[h[0] - 1e6 * self._Cp[0]], h, self._h[1:]])

    def ice_fraction(self, T: np.ndarray) -> np.ndarray:
        return np.interp(T, self.T, self._ice)

    def yield_stress(self, T: np.ndarray) -> np.ndarray:
        return np.interp(T, self.T, self._yield_stress)

    def slope(self, h: np.ndarray) -> np.ndarray:
        """The slope of the enthalpy against the temperature, with any melting, J/(kg K)."""
        return self._slopes[self._h[1:-1].searchsorted(h)]

    def at(self, T: np.ndarray) -> tuple[np.ndarray, ...]:
        """Density, viscosity and heat capacity at T."""
        rho, ln_mu, Cp = (np.interp(T, self.T, each) for each in (self._rho, self._ln_mu, self._Cp))
        return rho, np.exp(ln_mu), Cp

    @cached_property
    def _k(self) -> np.ndarray:
        return np.asarray(self._brine.thermal_conductivity(self.T, metastable=True, extrapolate=True))

    def conductivity(self, T: np.ndarray) -> np.ndarray:
        """The conductivity, which only a network with film coefficients needs. Its range is checked later."""
        return np.interp(T, self.T, self._k)

    def state(self, T: float) -> State:
        """All the properties at one temperature."""
        return State(T, *map(float, (*self.at(np.array(T)), self.conductivity(np.array(T)))))

    def enthalpy(self, T: np.ndarray) -> np.ndarray:
        """Enthalpy relative to the coldest liquid in the table, J/kg."""
        return np.interp(T, self._T_extended, self._h)

    def temperature(self, h: np.ndarray) -> np.ndarray:
        """The inverse of `enthalpy`."""
        return np.interp(h, self._h, self._T_extended)
