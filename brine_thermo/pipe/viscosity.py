"""The effect of viscosity on a centrifugal pump and on a Kv, which are both measured with water."""

from __future__ import annotations

import math
from typing import NamedTuple

from fluids.control_valve import Reynolds_factor, Reynolds_valve

from ..errors import OutOfRangeError, warn

#: The correction of a pump ends at this value of its parameter B.
_MAX_B = 40.0
#: The speed that is assumed to judge whether a correction would matter, rpm.
_USUAL_RPM = 2900.0
#: A correction matters if it leaves less than this share of a pump's efficiency, or of a valve's flow.
_PUMP_MATTERS, _VALVE_MATTERS = 0.85, 0.9
#: A thinner brine gives no warning about a pump, since its usual efficiency is no better known, m²/s.
_THIN = 1e-5
#: A typical globe valve: its pressure recovery factor, and its Kv per square of its size in mm.
_RECOVERY, _KV_PER_AREA = 0.9, 0.016


class Derating(NamedTuple):
    """The factors of ANSI/HI 9.6.7 on a pump's flow and efficiency, from transcriptions of that standard."""

    B: float = 0.0
    flow: float = 1.0
    efficiency: float = 1.0

    def head(self, relative_flow: float) -> float:
        """The factor on the head, at a flow of water relative to that at the best point."""
        return 1 - (1 - self.flow) * max(relative_flow, 0.0) ** 0.75

    def require_valid(self) -> None:
        if self.B >= _MAX_B:
            raise OutOfRangeError(
                "The brine is too viscous for a centrifugal pump of this size: the parameter B of ANSI/HI "
                f"9.6.7 is {self.B:.3g}, and its correction ends at {_MAX_B:g}.",
                advice="Use a thinner brine or a faster pump. For a displacement pump, leave out its rpm.",
            )


def derating(nu: float, best_flow: float, best_head: float, rpm: float) -> Derating:
    """The correction for a pump of one stage whose best point with water is this flow, m³/s, and head, m."""
    B = 16.5 * (1e6 * nu) ** 0.5 * best_head**0.0625 / ((3600 * best_flow) ** 0.375 * rpm**0.25)
    b = min(max(B, 1.0), _MAX_B)
    return Derating(B, 2.71 ** (-0.165 * math.log10(b) ** 3.15), b ** (-0.0547 * b**0.69))


def derating_for_duty(nu: float, flow: float, head: float, rpm: float) -> Derating:
    """The correction for a pump that is chosen to have its best point at this duty with the brine."""
    found = Derating()
    for _ in range(12):
        found = derating(nu, flow / found.flow, head / found.flow, rpm)
    return found


def warn_of_uncorrected_pump(nu: float, best_flow: float, best_head: float, pump: str, argument: str) -> None:
    """Warn if a pump whose speed in rpm is unknown needs a marked correction."""
    found = derating(nu, best_flow, best_head, _USUAL_RPM)
    if nu > _THIN and found.efficiency < _PUMP_MATTERS:
        warn(
            f"{pump} is rated as for water, but the brine has a viscosity of {1e6 * nu:.3g} cSt. At "
            f"{_USUAL_RPM:g} rpm, a centrifugal pump would keep only {100 * found.efficiency:.0f} % of its "
            f"efficiency and {100 * found.flow:.0f} % of its flow and head. Give {argument} to correct for "
            "that."
        )


def valve_factor(nu: float, volume_flow: float, Kv: float) -> float:
    """The share of its Kv that a globe valve keeps at a low Reynolds number (IEC 60534-2-1)."""
    size = math.sqrt(Kv / _KV_PER_AREA)
    Re = Reynolds_valve(nu=nu, Q=3600 * volume_flow, D1=size, FL=_RECOVERY, Fd=1.0, C=Kv)
    return Reynolds_factor(FL=_RECOVERY, C=Kv, d=size, Rev=Re, full_trim=False)


def warn_of_uncorrected_Kv(factors: dict[str, float]) -> None:
    """Warn if a `valve_factor` is markedly below 1. The keys say which devices they belong to."""
    if low := {name: factor for name, factor in factors.items() if factor < _VALVE_MATTERS}:
        name = min(low, key=lambda name: low[name])
        warn(
            f"The Kv of {name} applies to turbulent flow, but the brine is too viscous for that. A valve "
            f"would pass only about {100 * low[name]:.0f} % of the flow, so it needs a Kv that is "
            f"{1 / low[name]:.2g} times as "
            f"large.{f' The same applies to {len(low) - 1} more parts.' * (len(low) > 1)} The result is not "
            "corrected."
        )
