"""Pressure drop in one pipe."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from fluids.constants import g
from numpy.typing import ArrayLike

from .. import inputs
from ..brine import Brine
from ..brine.access import require_brine
from ..errors import OutOfRangeError, without_hints
from ..numerics import Real
from ..output.summary import Report, summary_field
from . import unit_warnings
from .fittings import Fittings, count_fittings, loss_coefficient
from .friction import darcy, regime

#: Roughness of new pipe, m (Moody 1944).
ROUGHNESS = {
    "steel": 4.57e-5,
    "stainless": 1.5e-5,
    "galvanized": 1.52e-4,
    "copper": 1.5e-6,
    "plastic": 1.5e-6,
}
#: Of the diameter; the data behind Colebrook's equation end here.
MAX_RELATIVE_ROUGHNESS = 0.05
_RE_LIMITS = (1e-9, 1e13)


@dataclass(frozen=True)
class PressureDrop(Report):
    """Flow in one pipe, from `pressure_drop`. Each value is an array if any input was.

    Attributes
    ----------
    dP : float or ndarray
        The total pressure drop, [Pa]
    dP_friction, dP_fittings, dP_rise : float or ndarray
        Its parts: friction at the wall, losses in fittings, and the static head of the rise, [Pa]
    velocity : float or ndarray
        Mean velocity, [m/s]
    Re, friction_factor : float or ndarray
        Reynolds number and Darcy's friction factor, [-]
    regime : str or ndarray of str
        "laminar", "transitional" or "turbulent".

    Examples
    --------
    >>> pressure_drop(Brine(CaCl2=0.28), 248.15, mass_flow=0.5, diameter=0.05, length=10).regime
    'laminar'
    """

    dP: float | np.ndarray = summary_field("pressure drop", "kPa")
    dP_friction: float | np.ndarray = summary_field("  friction", "kPa")
    dP_fittings: float | np.ndarray = summary_field("  fittings", "kPa")
    dP_rise: float | np.ndarray = summary_field("  rise", "kPa")
    velocity: float | np.ndarray = summary_field("velocity", "m/s")
    Re: float | np.ndarray = summary_field("Reynolds number")
    friction_factor: float | np.ndarray = summary_field("friction factor (Darcy)")
    regime: str | np.ndarray = summary_field("regime")


def pipe_flow(
    rho: Real,
    mu: Real,
    mass_flow: Real,
    diameter: Real,
    length: Real,
    roughness: Real,
    fittings: list[tuple[str, float]],
    K: Real = 0.0,
    rise: Real = 0.0,
    nominal: float | None = None,
    extreme: float | None = None,
) -> PressureDrop:
    """`pressure_drop` from the properties themselves. `extreme` is that of `darcy`."""
    Re = 4 / math.pi * mass_flow / diameter / mu
    inputs.raise_where(
        (Re < _RE_LIMITS[0]) | (Re > _RE_LIMITS[1]) | (diameter < 1e-6),
        Re,
        lambda Re: (
            f"No real pipe has this flow and diameter (Reynolds number {Re:.3g}). Units are kg/s and m."
        ),
        OutOfRangeError,
    )
    velocity = Re * mu / (rho * diameter)
    f = darcy(Re, roughness / diameter, extreme)
    dynamic = rho * velocity * velocity / 2
    parts = (
        f * length / diameter * dynamic,
        (K + loss_coefficient(fittings, Re, nominal or diameter)) * dynamic,
        rho * g * rise,
    )
    return PressureDrop(sum(parts), *parts, velocity, Re, f, regime(Re))


@without_hints()
def pressure_drop(
    brine: Brine,
    T: ArrayLike,
    *,
    mass_flow: ArrayLike,
    diameter: ArrayLike,
    length: ArrayLike,
    roughness: ArrayLike = ROUGHNESS["steel"],
    K: ArrayLike = 0.0,
    rise: ArrayLike = 0.0,
    fittings: Fittings | None = None,
) -> PressureDrop:
    r"""Pressure lost to friction, fittings and rise, by Darcy–Weisbach.

    .. math:: \Delta P = \left(f \frac{L}{D} + \sum K\right) \frac{\rho v^2}{2} + \rho g \Delta z

    Parameters
    ----------
    brine : Brine
        Its default methods give the density and viscosity.
    T : float or array
        Temperature, [K]
    mass_flow : float or array
        [kg/s]
    diameter, length : float or array
        Inside diameter and length, [m]
    roughness : float or array, optional
        Of the wall, up to 5 % of the diameter; by default that of new steel, [m]
    K : float or array, optional
        A constant loss coefficient, [-]
    rise : float or array, optional
        Height of the outlet above the inlet, [m]
    fittings : dict or list, optional
        Counts by name from `FITTINGS`, such as {"elbow_90": 6}. They lose more at low Re.

    Returns
    -------
    PressureDrop

    Notes
    -----
    Flow is laminar below Re = 2040. From there to 4000 it is transitional, and friction passes
    smoothly to Colebrook's. Fittings follow Darby's 3-K method.

    Examples
    --------
    >>> drop = pressure_drop(Brine(CaCl2=0.28), 249.65, mass_flow=18.5, diameter=0.1023, length=120)
    >>> round(drop.dP, -4), drop.regime
    (60000.0, 'turbulent')
    """
    rho, mu = require_brine(brine).density(T), brine.viscosity(T)
    given = {
        "mass_flow": inputs.positive(mass_flow, "mass_flow"),
        "diameter": inputs.positive(diameter, "diameter"),
        "length": inputs.positive(length, "length"),
        "roughness": inputs.positive(roughness, "roughness", or_zero=True),
        "K": inputs.positive(K, "K", or_zero=True),
        "rise": inputs.numbers(rise, "rise"),
    }
    shape = inputs.common_shape({"T": rho, **given})
    if shape:
        given = {name: np.broadcast_to(value, shape) for name, value in given.items()}
    check_roughness(given["roughness"], given["diameter"])
    drop = pipe_flow(rho, mu, fittings=count_fittings(fittings), **given)
    unit_warnings.check_flow(drop.velocity, given["diameter"])
    return drop


def check_roughness(roughness: Real, diameter: Real) -> None:
    """Refuse a wall that is rougher than Colebrook's equation covers."""
    inputs.raise_where(
        roughness > MAX_RELATIVE_ROUGHNESS * diameter,
        roughness,
        lambda e: (
            f"roughness = {e:g} is over 5 % of the diameter, past the range of Colebrook's equation. "
            f"It is in m: {e:g} mm is written {e / 1000:g}."
        ),
        OutOfRangeError,
    )
