"""The pump equations that loops and networks share: head, shaft power and NPSH."""

from __future__ import annotations

import math

from fluids.constants import g

from .. import inputs
from ..brine import Brine, access
from ..errors import BrineError, warn
from . import viscosity


def check_efficiency(value: float, name: str) -> float:
    """Validate a pump efficiency, which is a fraction."""
    efficiency = inputs.positive_scalar(value, name)
    if efficiency > 1:
        raise BrineError(f"{name} = {efficiency:g} is above 1. Give it as a fraction: for 70 %, pass 0.7.")
    return efficiency


def check_rpm(value: float | None, name: str) -> float | None:
    """Validate a pump's speed in revolutions per minute, if it was given."""
    rpm = None if value is None else inputs.positive_scalar(value, name)
    if rpm is not None and not 100 <= rpm <= 30_000:
        raise BrineError(f"{name} = {rpm:g} must be between 100 and 30,000 revolutions per minute.")
    return rpm


def efficiency_for_duty(
    efficiency: float, rpm: float | None, nu: float, duty: tuple[float, float], pump: str, argument: str
) -> float:
    """The efficiency with brine of a pump that is chosen for this flow and head. Without rpm, it may warn."""
    if rpm is None:
        viscosity.warn_of_uncorrected_pump(nu, *duty, pump, argument)
        return efficiency
    derating = viscosity.derating_for_duty(nu, *duty, rpm)
    derating.require_valid()
    return efficiency * derating.efficiency


def head_of(dP: float, rho: float) -> float:
    """A pressure difference as a height of liquid of density rho, m."""
    return dP / (rho * g)


def shaft_power(volume_flow: float, dP: float, efficiency: float) -> float:
    """The power at the shaft of a pump that raises the pressure by dP, W."""
    return volume_flow * dP / efficiency


def npsh_available(brine: Brine, T: float, P_inlet: float) -> float:
    """The net positive suction head at an absolute inlet pressure, m.

    If the brine is a user's fit without a vapour pressure, this warns and returns NaN.
    """
    if not access.has_property(brine, "vapor_pressure"):
        warn(f"The vapour pressure of {brine} was not measured, so the NPSH available is unknown.")
        return math.nan
    return head_of(P_inlet - float(brine.vapor_pressure(T)), float(brine.density(T)))
