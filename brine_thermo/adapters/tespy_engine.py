"""The class through which TESPy requests a brine's properties.

Exported networks name it, so keep its name.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any, NamedTuple

from tespy.tools.fluid_properties.wrappers import FluidPropertyWrapper, wrapper_registry

from ..brine import Brine, ice, limits, margins, state_variables
from ..errors import BrineError, NotMeasuredError
from ..water import ATMOSPHERE
from . import fluid_names, liquid_states

#: TESPy keeps its iterations 0.1 K above a fluid's lowest temperature, and a dilute slurry gains all its ice
#: within that. So the lowest temperature that it is told of is lower by this much, K.
_KEPT_CLEAR = 0.2


class _RangeEnd(NamedTuple):
    """One end of the temperature range.

    Beyond it Cp is constant, so enthalpy and entropy still rise with T.
    """

    T: float
    Cp: float
    h: float
    s: float
    dh_dP: float
    ds_dP: float

    @classmethod
    def at(cls, brine: Brine, T: float) -> _RangeEnd:
        slopes = (state_variables.per_pascal(brine, name, T) for name in ("enthalpy", "entropy"))
        return cls(T, *map(float, (brine.heat_capacity(T), brine.enthalpy(T), brine.entropy(T), *slopes)))

    def enthalpy(self, p: float, T: float) -> float:
        return self.h + self.dh_dP * (p - ATMOSPHERE) + self.Cp * (T - self.T)

    def entropy(self, p: float, T: float) -> float:
        return self.s + self.ds_dP * (p - ATMOSPHERE) + self.Cp * math.log(max(T, 1.0) / self.T)


@lru_cache(maxsize=64)
def _prepared(fluid: str, stored: str | None) -> tuple[Brine, _RangeEnd, _RangeEnd, float, float]:
    """The brine, both ends of its range, and its reference h and s.

    Every connection's wrapper shares them.
    """
    if stored:
        brine = fluid_names.decode_brine(stored)
    else:
        try:
            shares = (part.rpartition("=") for part in fluid.split(";") if part != "water=1")
            brine = Brine({name: float(w) for name, _, w in shares})
        except ValueError:
            raise BrineError(
                f"{fluid!r:.80} is not a complete description of a brine.",
                advice="Pass every keyword that tespy.fluid returns.",
            ) from None
    low, high = (_RangeEnd.at(brine, T) for T in limits.liquid_span(brine))
    return (
        brine,
        low,
        high,
        liquid_states.reference(brine, "enthalpy"),
        liquid_states.reference(brine, "entropy"),
    )


@wrapper_registry
class BrineWrapper(FluidPropertyWrapper):
    """A TESPy fluid. It accepts any state that the solver tries, and `tespy.check` checks the solution."""

    def __init__(self, fluid: str, back_end: str | None = None, **_: Any) -> None:
        # With any other back end, TESPy's pump would request the saturation curve.
        super().__init__(fluid, "INCOMP")
        self._stored = None if back_end == "INCOMP" else back_end
        self.brine, self._low, self._high, self._h0, self._s0 = _prepared(fluid, self._stored)
        self._inverse = state_variables.caloric_inverse(self.brine)
        self._T_min, self._T_max, self._T_crit = self._low.T, self._high.T, None
        if ice.may_have(self.brine):
            self._T_min -= _KEPT_CLEAR
        self._p_min, self._p_max, self._p_crit, self._molar_mass = 1e2, 1e8, 1e8, 1

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.fluid, self._stored)

    @property
    def ends_in_solid(self) -> bool:
        """Whether the range ends at low temperature because a solid forms, and not because the data end."""
        try:
            return margins.first_solid(self.brine).T > self._low.T - 0.1
        except NotMeasuredError:
            return False

    def _clipped(self, T: float) -> float:
        return float(min(max(T, self._low.T), self._high.T))

    def _end(self, T: float) -> _RangeEnd | None:
        return self._low if T <= self._low.T else self._high if T >= self._T_max else None

    def _pressure(self, p: float) -> float:
        return float(min(max(p, 1.0), self._p_max))

    def h_pT(self, p: float, T: float) -> float:
        p, end = self._pressure(p), self._end(T)
        h = end.enthalpy(p, T) if end else self.brine.enthalpy(float(T), P=p, extrapolate=True)
        return float(h) - self._h0

    def s_pT(self, p: float, T: float) -> float:
        p, end = self._pressure(p), self._end(T)
        s = end.entropy(p, T) if end else self.brine.entropy(float(T), P=p, extrapolate=True)
        return float(s) - self._s0

    def T_ph(self, p: float, h: float) -> float:
        p, h = self._pressure(p), float(h) + self._h0
        below, above = (h - end.enthalpy(p, end.T) for end in (self._low, self._high))
        if below > 0 > above:
            return self._inverse("enthalpy", h, p, True, True)
        end, past = (self._low, below) if below <= 0 else (self._high, above)
        return end.T + past / end.Cp

    def T_ps(self, p: float, s: float) -> float:
        p, s = self._pressure(p), float(s) + self._s0
        below, above = (s - end.entropy(p, end.T) for end in (self._low, self._high))
        if below > 0 > above:
            return self._inverse("entropy", s, p, True, True)
        end, past = (self._low, below) if below <= 0 else (self._high, above)
        return end.T * math.exp(min(past / end.Cp, 100.0))

    def s_ph(self, p: float, h: float) -> float:
        return self.s_pT(p, self.T_ph(p, h))

    def h_ps(self, p: float, s: float) -> float:
        return self.h_pT(p, self.T_ps(p, s))

    def isentropic(self, p_1: float, h_1: float, p_2: float) -> float:
        return self.h_ps(p_2, self.s_ph(p_1, h_1))

    def d_pT(self, p: float, T: float) -> float:
        return float(self.brine.density(self._clipped(T)))

    def d_ph(self, p: float, h: float) -> float:
        return self.d_pT(p, self.T_ph(p, h))

    def viscosity_pT(self, p: float, T: float) -> float:
        return float(self.brine.viscosity(self._clipped(T)))

    def viscosity_ph(self, p: float, h: float) -> float:
        return self.viscosity_pT(p, self.T_ph(p, h))

    def conductivity_pT(self, p: float, T: float) -> float:
        return float(self.brine.thermal_conductivity(self._clipped(T)))

    def conductivity_ph(self, p: float, h: float) -> float:
        return self.conductivity_pT(p, self.T_ph(p, h))

    def phase_ph(self, p: float, h: float) -> str:
        return "l"

    def _no_saturation(self, *_: float) -> float:
        """Raise a `ValueError`, which is how TESPy learns that a fluid has no saturated states."""
        raise BrineError(f"{self.brine} is a liquid, and has no saturated states in TESPy.")

    T_sat = T_dew = T_bubble = p_sat = Q_ph = h_pQ = h_QT = _no_saturation
