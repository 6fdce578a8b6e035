"""A table of the brine's properties, which the network solver interpolates."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..brine import Brine, limits, margins
from ..errors import NotMeasuredError

#: The spacing of the table, K.
_T_STEP = 0.2


class PropertyTable:
    """The liquid's properties against temperature. The table includes each temperature in `T_exact`.

    Outside the brine's range, each property keeps its value at the end of the range, and enthalpy continues
    linearly. The solver's iterations may go there; the range is checked on the converged solution.
    """

    def __init__(self, brine: Brine, T_exact: Sequence[float]) -> None:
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

    def at(self, T: np.ndarray) -> tuple[np.ndarray, ...]:
        """Density, viscosity and heat capacity at T."""
        rho, ln_mu, Cp = (np.interp(T, self.T, each) for each in (self._rho, self._ln_mu, self._Cp))
        return rho, np.exp(ln_mu), Cp

    def enthalpy(self, T: np.ndarray) -> np.ndarray:
        """Enthalpy relative to the lowest temperature of the table, J/kg."""
        return np.interp(T, self._T_extended, self._h)

    def temperature(self, h: np.ndarray) -> np.ndarray:
        """The inverse of `enthalpy`."""
        return np.interp(h, self._h, self._T_extended)
