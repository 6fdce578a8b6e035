"""Pressure drop in one pipe."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from fluids.constants import g
from numpy.typing import ArrayLike

from .. import inputs
from ..brine import Brine, ice
from ..brine.access import require_brine
from ..errors import OutOfRangeError, keeps_warnings, without_hints
from ..numerics import Real, anywhere, where
from ..output.summary import Report, estimate_field, ice_field, keeps_inputs, summary_field
from . import slurry_checks, unit_warnings
from .fittings import Fittings, count_fittings, loss_coefficient
from .friction import METHODS, darcy, regime, with_yield_stress
from .walls import ROUGHNESS

#: The largest ratio of roughness to diameter in the data on which Colebrook's equation is based.
MAX_RELATIVE_ROUGHNESS = 0.05
#: A Reynolds number outside these limits can only come from a mistake in the input.
_RE_LIMITS = (1e-9, 1e13)


@dataclass(frozen=True)
class PressureDrop(Report):
    """Flow in one pipe, from `pressure_drop`. Each value is an array if any input was.

    Attributes
    ----------
    dP : float or ndarray
        The total pressure drop, [Pa]
    dP_friction, dP_fittings, dP_rise : float or ndarray
        The parts of `dP` due to wall friction, to fittings, and to the rise in height, [Pa]
    velocity : float or ndarray
        Mean velocity, [m/s]
    Re, friction_factor : float or ndarray
        Reynolds number and Darcy's friction factor, [-]
    regime : str or ndarray of str
        "laminar", "transitional", "turbulent" or "no flow".
    ice_fraction, estimate : float or ndarray, str
        For a slurry: its mass fraction of ice, and what is an estimate. Otherwise they are 0 and empty.
    warnings : tuple of str
        The warnings that were raised during the calculation.

    Examples
    --------
    >>> pressure_drop(Brine(CaCl2=0.28), 248.15, mass_flow=0.5, diameter=0.05, length=10).regime
    'laminar'
    """

    dP: float | np.ndarray = summary_field("pressure drop", "kPa", "total pressure drop")
    dP_friction: float | np.ndarray = summary_field("  friction", "kPa", "pressure drop due to friction")
    dP_fittings: float | np.ndarray = summary_field("  fittings", "kPa", "pressure drop due to fittings")
    dP_rise: float | np.ndarray = summary_field("  rise", "kPa", "pressure drop due to the rise")
    velocity: float | np.ndarray = summary_field("velocity", "m/s")
    Re: float | np.ndarray = summary_field("Reynolds number")
    friction_factor: float | np.ndarray = summary_field("friction factor (Darcy)")
    regime: str | np.ndarray = summary_field("regime", full_label="flow regime")
    ice_fraction: float | np.ndarray = ice_field("ice", full_label="ice fraction")
    estimate: str = estimate_field()

    _title, _methods = "Pressure drop in a pipe", METHODS[:1]
    _adds_margin_warning = True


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
    transition_weight: float | None = None,
    yield_stress: Real = 0.0,
) -> PressureDrop:
    """`pressure_drop` for a given density and viscosity. See `darcy` for `transition_weight`."""
    Re = 4 / math.pi * mass_flow / diameter / mu
    inputs.raise_where(
        (Re < _RE_LIMITS[0]) | (Re > _RE_LIMITS[1]) | (diameter < 1e-6),
        Re,
        lambda Re: (
            f"The mass flow and diameter are not realistic for a pipe: the Reynolds number is {Re:.3g}. "
            "Give the mass flow in kg/s and the diameter in m."
        ),
        OutOfRangeError,
    )
    velocity = Re * mu / (rho * diameter)
    dynamic = rho * velocity * velocity / 2
    newtonian = darcy(Re, roughness / diameter, transition_weight)
    f = with_yield_stress(newtonian, Re, yield_stress, dynamic)
    parts = (
        f * length / diameter * dynamic,
        (K + loss_coefficient(fittings, Re, nominal or diameter)) * dynamic,
        rho * g * rise,
    )
    # Where a yield stress sets the friction, the flow is laminar at any Reynolds number.
    return PressureDrop(sum(parts), *parts, velocity, Re, f, regime(Re * (f == newtonian)))


@keeps_inputs
@keeps_warnings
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
    r"""The pressure drop in a pipe due to friction, fittings and rise, by the Darcy–Weisbach equation.

    .. math:: \Delta P = \left(f \frac{L}{D} + \sum K\right) \frac{\rho v^2}{2} + \rho g \Delta z

    Parameters
    ----------
    brine : Brine
        Its default methods give the density and viscosity.
    T : float or array
        Temperature, [K]
    mass_flow : float or array
        Mass flow of the brine, [kg/s]
    diameter, length : float or array
        Inside diameter and length, [m]
    roughness : float or array, optional
        Wall roughness, up to 5 % of the diameter. The default is that of new steel, [m]
    K : float or array, optional
        An additional loss coefficient that does not depend on the Reynolds number, [-]
    rise : float or array, optional
        Height of the outlet above the inlet, [m]
    fittings : dict or list, optional
        The number of each fitting, by its name in `FITTINGS`, such as {"elbow_90": 6}. Their loss
        coefficients increase at low Reynolds numbers.

    Returns
    -------
    PressureDrop

    Notes
    -----
    Flow is laminar below Re = 2040. From there to 4000 it is transitional, and the friction factor changes
    smoothly to that of Colebrook's equation. Fittings follow Darby's 3-K method.

    Examples
    --------
    >>> drop = pressure_drop(Brine(CaCl2=0.28), 249.65, mass_flow=18.5, diameter=0.1023, length=120)
    >>> round(drop.dP, -4), drop.regime
    (60000.0, 'turbulent')
    """
    fraction = ice.fraction(brine, inputs.temperature(T)) if ice.may_have(require_brine(brine)) else 0.0
    ice.require_pumpable(fraction)
    rho, mu = brine.density(T), brine.viscosity(T)
    given = {
        "mass_flow": inputs.positive(mass_flow, "mass_flow", or_zero=True),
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
    stress = ice.yield_stress(brine, fraction)
    is_still = given["mass_flow"] == 0
    given["mass_flow"] = where(is_still, 1.0, given["mass_flow"])
    drop = pipe_flow(rho, mu, fittings=count_fittings(fittings), yield_stress=stress, **given)
    if anywhere(is_still):
        at_rest = dict.fromkeys(("dP_friction", "dP_fittings", "velocity", "Re"), 0.0)
        values: dict[str, Any] = at_rest | {
            "dP": drop.dP_rise,
            "friction_factor": math.nan,
            "regime": "no flow",
        }
        drop = replace(drop, **{name: where(is_still, x, getattr(drop, name)) for name, x in values.items()})
    unit_warnings.check_boiling(brine, inputs.temperature(T))
    unit_warnings.check_flow(drop.velocity, given["diameter"])
    if not anywhere(fraction > 0):
        return drop
    estimate = slurry_checks.check(
        brine, inputs.temperature(T), fraction, rho, drop.velocity, given["diameter"]
    )
    return replace(drop, ice_fraction=fraction + 0 * drop.Re, estimate=estimate)


def check_roughness(roughness: Real, diameter: Real) -> None:
    """Raise if the wall is too rough for Colebrook's equation."""
    inputs.raise_where(
        roughness > MAX_RELATIVE_ROUGHNESS * diameter,
        roughness,
        lambda e: (
            f"roughness = {e:g} m is more than 5 % of the diameter, which is outside the range of "
            f"Colebrook's equation. For {e:g} mm, pass {e / 1000:g}."
        ),
        OutOfRangeError,
    )
