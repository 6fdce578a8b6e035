"""Warnings for inputs that are valid numbers, but are probably in the wrong unit or not meant."""

from __future__ import annotations

import numpy as np
from fluids.constants import inch

from ..brine import Brine, limits
from ..errors import if_known, warn
from ..numerics import Real, anywhere
from ..water import ATMOSPHERE

#: A higher velocity is implausible in a coolant pipe, m/s.
_MAX_VELOCITY = 20.0
#: A larger inside diameter is implausible for a coolant pipe, m.
_MAX_DIAMETER = 3.0
#: A pipe of at least this diameter, m, is also implausible if its velocity is below this one, m/s.
_LARGE_DIAMETER, _LOW_VELOCITY = 0.5, 0.01
#: Thicker insulation is implausible, m. So is a pump curve that ends above this flow, m³/s.
_MAX_INSULATION, _MAX_PUMP_FLOW = 0.6, 3.0
#: Cold water boils below this absolute pressure, Pa.
_MIN_PRESSURE = 500.0
#: A smaller pressure difference across a part is implausible, Pa.
_MIN_DROP = 100.0
#: Pure methanol, the most volatile solute, boils just above this temperature at 1 atm, K.
_NEVER_BOILS = 335.0


def _diameter_advice(diameter: float) -> str:
    return (
        f"For {diameter:g} mm, pass {diameter / 1000:g}; for {diameter:g} inches, pass {diameter * inch:.4g}."
    )


def check_diameter(diameter: Real, place: str = "") -> bool:
    """Warn if an inside diameter is too large to be in metres. Returns whether it warned."""
    largest = diameter if type(diameter) is float else float(np.max(diameter, initial=0.0))
    if largest > _MAX_DIAMETER:
        warn(f"{place}diameter = {largest:g} m is implausible. {_diameter_advice(largest)}")
    return largest > _MAX_DIAMETER


def check_velocity(velocity: Real) -> float:
    """Warn if a velocity is implausibly high. Returns the highest velocity."""
    highest = float(np.max(np.abs(np.nan_to_num(velocity)), initial=0.0))
    if highest > _MAX_VELOCITY:
        warn(
            f"A brine velocity of {highest:.4g} m/s is implausible. Check the units: "
            "mass flow is in kg/s, not kg/h, and dimensions are in m."
        )
    return highest


def check_flow(velocity: Real, diameter: Real) -> None:
    """Warn if the diameter is implausible, or if the velocity is implausible for that diameter."""
    if check_diameter(diameter):
        return
    highest = check_velocity(velocity)
    if 0 < highest < _LOW_VELOCITY and (smallest := float(np.min(diameter))) >= _LARGE_DIAMETER:
        warn(
            f"diameter = {smallest:g} m gives a velocity of only {highest:.2g} m/s, so its unit may be "
            f"wrong. {_diameter_advice(smallest)}"
        )


def check_insulation(thickness: float) -> None:
    """Warn if insulation is too thick to be in metres."""
    if thickness > _MAX_INSULATION:
        warn(f"insulation = {thickness:g} m is implausible. {_diameter_advice(thickness)}")


def check_pump_flow(flow: float, place: str) -> None:
    """Warn if the highest flow of a pump curve is too large to be in m³/s."""
    if flow > _MAX_PUMP_FLOW:
        warn(
            f"{place}the curve reaches {flow:g} m³/s, which is implausible. "
            f"For {flow:g} m³/h, pass {flow / 3600:.4g}; for {flow:g} L/s, pass {flow / 1000:g}."
        )


def check_pressure(P: float, name: str, place: str = "") -> None:
    """Warn if an absolute pressure is too low to be in pascals."""
    if P < _MIN_PRESSURE:
        warn(
            f"{place}{name} = {P:g} Pa is nearly a vacuum. The pressure is absolute and in Pa: "
            f"for {P:g} bar, pass {P * 1e5:g}."
        )


def check_boiling(brine: Brine, T: Real, P: float = ATMOSPHERE) -> None:
    """Warn if the brine would boil at this pressure. No brine does so at 1 atm below `_NEVER_BOILS`."""
    if not anywhere(is_warm := T > _NEVER_BOILS * (P >= ATMOSPHERE)):
        return
    if np.any(if_known(lambda: limits.boils(brine, T, P) & is_warm)):
        warn(
            f"{brine} boils at {np.max(T):.2f} K and {P / 1e3:.4g} kPa. The result holds only if the brine "
            "is kept at a pressure above its vapour pressure."
        )


def check_drop(dP: float | None, name: str, place: str) -> None:
    """Warn if a pressure difference is too small to be in pascals."""
    if dP and dP < _MIN_DROP:
        warn(f"{place}{name} = {dP:g} Pa is very small. For {dP:g} kPa, pass {1000 * dP:g}.")
