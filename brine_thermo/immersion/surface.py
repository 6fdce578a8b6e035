"""Heat transfer between the bath and the food's surface."""

from __future__ import annotations

from dataclasses import dataclass

import ht
from fluids.constants import g

from .. import interior
from ..brine import Brine
from ..errors import BrineError, OutOfRangeError, warn, without_hints
from ..ground import inputs
from ..interior import one_brine
from .shapes import Shape, Slab, one_dimensional

_VELOCITY_MAX = 20.0  # m/s


@dataclass(frozen=True)
class Packaging:
    """A tight wrap, which resists heat and keeps the bath's solutes out.

    Parameters
    ----------
    thickness : float
        [m]
    conductivity : float, optional
        By default that of plastic film, [W/(m K)]

    Examples
    --------
    >>> Packaging(thickness=1e-4)
    Packaging(thickness=0.0001, conductivity=0.2)
    """

    thickness: float
    conductivity: float = 0.2

    def __post_init__(self) -> None:
        inputs.size(self.thickness, "thickness", or_zero=True)
        inputs.size(self.conductivity, "conductivity")


def resistance(packaging: Packaging | None) -> float:
    """m² K/W."""
    if packaging is not None and not isinstance(packaging, Packaging):
        raise BrineError(
            f"packaging must be a Packaging, such as Packaging(thickness=1e-4), not {packaging!r:.60}."
        )
    return packaging.thickness / packaging.conductivity if packaging else 0.0


def _whitaker(Re: float, Pr: float) -> float:
    """Forced flow past a sphere (Whitaker 1972), without the wall's viscosity; ht has none."""
    if Re > 7.6e4 or Pr > 380:
        warn(f"Re = {Re:.3g} and Pr = {Pr:.3g} go beyond Whitaker's data (76,000 and 380), so h is a guess.")
    return 2 + (0.4 * Re**0.5 + 0.06 * Re ** (2 / 3)) * Pr**0.4


# Slab, cylinder and sphere. In a still bath the slab stands upright and the cylinder lies flat.
_FORCED = (ht.Nu_external_horizontal_plate, ht.Nu_cylinder_Churchill_Bernstein, _whitaker)
_NATURAL = (ht.Nu_vertical_plate_Churchill, ht.Nu_horizontal_cylinder_Churchill_Chu, ht.Nu_sphere_Churchill)


@without_hints()
def heat_transfer_coefficient(
    shape: Shape,
    brine: Brine,
    *,
    T_brine: float,
    velocity: float | None = None,
    T_surface: float | None = None,
) -> float:
    r"""Film coefficient of one piece alone in the bath, from the brine's bulk properties.

    .. math:: h = Nu \, k / L

    Parameters
    ----------
    shape : Slab, Cylinder or Sphere
    brine : Brine
    T_brine : float
        [K]
    velocity : float, optional
        Of the brine, up to 20, for forced convection, [m/s]
    T_surface : float, optional
        Of the food, for natural convection; with `velocity` too, the larger counts, [K]

    Returns
    -------
    h : float
        [W/(m² K)]

    Notes
    -----
    Forced flow is along a flat plate, across a cylinder (Churchill and Bernstein) or past a sphere
    (Whitaker 1972, up to Re 76,000 and Pr 380). Natural convection is Churchill's, from `ht`.

    Examples
    --------
    >>> from brine_thermo.immersion import Cylinder
    >>> round(heat_transfer_coefficient(Cylinder(0.015), Brine(NaCl=0.23), T_brine=255.15, velocity=0.2), -2)
    1800.0
    """
    kind = one_dimensional(shape)
    T_brine = inputs.one_temperature(T_brine, "T_brine")
    bath = one_brine(brine).at(T_brine)
    length = shape.length if isinstance(shape, Slab) else shape.size
    if velocity is None and T_surface is None:
        raise BrineError("Give a velocity for a stirred bath, or T_surface for a still one.")
    Nu = 0.0
    if velocity is not None:
        if inputs.size(velocity, "velocity (None for a still bath)") > _VELOCITY_MAX:
            raise OutOfRangeError(f"velocity = {velocity:g} is over {_VELOCITY_MAX:g} m/s, past any bath.")
        Nu = _FORCED[kind](float(velocity * length / bath.nu), float(bath.Pr))
    if T_surface is not None:
        T_wall = min(inputs.one_temperature(T_surface, "T_surface"), interior.T_HOT)
        T_known = interior.nearest_covered(brine, "density", T_brine, T_wall) if T_wall > T_brine else T_wall
        buoyancy = abs(1 - brine.density(T_known) / bath.rho)
        natural = _NATURAL[kind](bath.Pr, g * buoyancy * length**3 / bath.nu**2)
        if T_known < T_wall and natural > Nu:
            warn(
                f"The density of {brine} is known only up to {T_known:.1f} K. Natural convection "
                "on a warmer surface is taken as at that temperature, and so runs low."
            )
        Nu = max(Nu, natural)
    return float(Nu * bath.k / length)
