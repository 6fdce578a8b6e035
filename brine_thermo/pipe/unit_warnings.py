"""Warnings for numbers that can be computed with, but are most likely in the wrong unit."""

from __future__ import annotations

import numpy as np

from ..errors import warn
from ..numerics import Real

#: No coolant pipe runs faster, m/s.
_FASTEST = 20.0
#: No coolant pipe is wider, m. From the second width on, one that runs at under `_CREEPING` m/s is doubted
#: too.
_WIDEST, _WIDE, _CREEPING = 3.0, 0.5, 0.01
#: Pa. Below this cold water boils.
_LOWEST_PRESSURE = 500.0


def _of_diameter(diameter: float) -> str:
    return (
        f"diameter is in m: {diameter:g} mm is written {diameter / 1000:g}, and {diameter:g} in "
        f"{diameter * 0.0254:.4g}."
    )


def check_diameter(diameter: Real) -> bool:
    """Warn of an inside diameter that is too large to be in m, and say whether it is."""
    widest = float(np.max(diameter, initial=0.0))
    if widest > _WIDEST:
        warn(f"A pipe of {widest:g} m is hardly meant. Check the unit; {_of_diameter(widest)}")
    return widest > _WIDEST


def check_velocity(velocity: Real) -> float:
    """Warn of a velocity that no plant has. Returns the highest."""
    fastest = float(np.max(np.abs(np.nan_to_num(velocity)), initial=0.0))
    if fastest > _FASTEST:
        warn(
            f"The brine would run at {fastest:.4g} m/s. Check the units: "
            "flow is in kg/s, not kg/h, and sizes in m."
        )
    return fastest


def check_flow(velocity: Real, diameter: Real) -> None:
    """Warn of a flow that does not go with its pipe."""
    if check_diameter(diameter):
        return
    fastest = check_velocity(velocity)
    if 0 < fastest < _CREEPING and (narrowest := float(np.min(diameter))) >= _WIDE:
        warn(f"The brine would creep at {fastest:.2g} m/s. Check the unit; {_of_diameter(narrowest)}")


def check_pressure(P: float, name: str) -> None:
    """Warn of a pressure that is too low to be in Pa."""
    if P < _LOWEST_PRESSURE:
        warn(
            f"{name} = {P:g} is nearly a vacuum. Check the unit: "
            f"it is absolute, in Pa, so {P:g} bar is {P * 1e5:g}."
        )
