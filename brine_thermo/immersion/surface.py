"""Heat transfer between the bath and the food's surface."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import ht
from fluids.constants import g
from scipy.special import exprel

from .. import inputs
from ..brine import Brine
from ..brine.access import require_single_brine
from ..errors import BrineError, OutOfRangeError, PhaseError, warn, without_hints
from ..numerics import Real, edge_of_range
from ..results import State
from .shapes import Cylinder, Shape, Slab, Sphere, surface_per_volume

_VELOCITY_MAX = 20.0  # m/s
_VOIDAGE = (0.2, 0.95)
_RE_TURBULENT = 5e5  # on a plate
_BISECTIONS = 13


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
        inputs.positive_scalar(self.thickness, "thickness", or_zero=True)
        inputs.positive_scalar(self.conductivity, "conductivity")


class Shell(NamedTuple):
    """A wrap that follows the piece's curve. Both figures are per m² of the food's own surface."""

    resistance: float  # m² K/W
    area: float  # of its outside, m²

    @classmethod
    def around(cls, shape: Shape, packaging: Packaging | None) -> Shell:
        if packaging is None:
            return cls(0.0, 1.0)
        if not isinstance(packaging, Packaging):
            raise BrineError(
                f"packaging must be a Packaging, such as Packaging(thickness=1e-4), not {packaging!r:.60}."
            )
        radius, n = shape.size / 2, shape._exponent()
        ln_growth = math.log1p(packaging.thickness / radius)
        depth = radius * ln_growth * float(exprel((1 - n) * ln_growth))  # the integral of dr (radius / r)^n
        return cls(depth / packaging.conductivity, math.exp(n * ln_growth))

    def overall(self, h: float) -> float:
        """The coefficient through the film and the wrap, W/(m² K)."""
        return h * self.area / (1 + h * self.area * self.resistance)


def _plate(Re: Real, Pr: Real) -> Real:
    """A boundary layer that starts laminar, and is turbulent only over the rest of the plate."""
    laminar = ht.Nu_horizontal_plate_laminar_Baehr(min(Re, _RE_TURBULENT), Pr)
    turbulent = ht.Nu_horizontal_plate_turbulent_Kreith
    return laminar + max(turbulent(Re, Pr) - turbulent(_RE_TURBULENT, Pr), 0.0)


def _whitaker(Re: Real, Pr: Real, viscosity_ratio: Real) -> Real:
    """Forced flow past a sphere (Whitaker 1972); ht has none."""
    return 2 + (0.4 * Re**0.5 + 0.06 * Re ** (2 / 3)) * Pr**0.4 * viscosity_ratio**0.25


def liquid_reach(evaluate: Callable[[float], object], T_bath: float, T: float) -> tuple[float, bool]:
    """How far from `T_bath` towards T a property can be evaluated, and whether the data end there.

    The flag is False if T is reached, or if the brine stops being liquid first.
    """
    errors: dict[float, OutOfRangeError] = {}

    def is_valid(T: float) -> bool:
        try:
            evaluate(T)
        except OutOfRangeError as error:
            errors[T] = error
        return T not in errors

    T_valid, T_invalid = edge_of_range(is_valid, T_bath, T, _BISECTIONS)
    return T_valid, T_invalid is not None and not isinstance(errors[T_invalid], PhaseError)


class Film:
    """The film coefficient of one piece in one bath, for surfaces and baths within `T_span`."""

    def __init__(
        self,
        shape: Shape,
        brine: Brine,
        T_bath: float,
        T_span: tuple[float, float],
        velocity: float | None,
        voidage: float | None,
    ) -> None:
        self.check(velocity, voidage)
        brine.at(T_bath)
        self.shape, self.brine, self.velocity, self.voidage = shape, brine, velocity, voidage
        self._low, self._high = (
            liquid_reach(brine.at, T_bath, T) for T in (min(T_bath, *T_span), max(T_bath, *T_span))
        )
        self._doubts: dict[str, str] = {}
        self._sphere = 6 / surface_per_volume(shape)  # the diameter with as much surface for its volume

    @staticmethod
    def check(velocity: float | None, voidage: float | None) -> None:
        if (
            velocity is not None
            and inputs.positive_scalar(velocity, "velocity (None for a still bath)") > _VELOCITY_MAX
        ):
            raise OutOfRangeError(f"velocity = {velocity:g} is over {_VELOCITY_MAX:g} m/s, past any bath.")
        if voidage is None:
            return
        if (
            not _VOIDAGE[0]
            <= inputs.require_scalar(inputs.fraction(voidage, "voidage"), "voidage")
            <= _VOIDAGE[1]
        ):
            raise OutOfRangeError(f"voidage = {voidage:g} must lie between {_VOIDAGE[0]} and {_VOIDAGE[1]}.")
        if velocity is None:
            raise BrineError("A packed basket needs the velocity of the brine that is forced through it.")

    def _at(self, T: float) -> State:
        return self.brine.at(float(min(max(T, self._low[0]), self._high[0])))

    def _doubt_range(self, T: float) -> None:
        T_known, unknown = self._high if T > self._high[0] else self._low
        if unknown and not self._low[0] - 1 < T < self._high[0] + 1:
            self._doubts["range"] = (
                f"{self.brine} is known only {'up' if T > T_known else 'down'} to {T_known:.1f} K. "
                "The film on a surface beyond that is taken as at that temperature, so h is less sure."
            )

    def _packed(self, bath: State, velocity: float, voidage: float) -> float:
        if (Re := velocity / voidage * self._sphere / bath.nu) > 1000 or bath.Pr > 1000:
            self._doubts["data"] = (
                f"Re = {Re:.3g} and Pr = {bath.Pr:.3g} go beyond Gnielinski's range for a packed bed "
                "(1000 for each), so h is a guess."
            )
        fa = None if isinstance(self.shape, Sphere) else 1.6
        Nu = ht.Nu_packed_bed_Gnielinski(self._sphere, voidage, velocity, bath.rho, bath.mu, bath.Pr, fa)
        return Nu * bath.k / self._sphere

    def __call__(self, T_wall: float | None, T_bath: float) -> float:
        """W/(m² K), at the outside of any wrap. Without `T_wall`, forced flow with the bath's properties."""
        shape, velocity, bath = self.shape, float(self.velocity or 0), self._at(T_bath)
        if self.voidage is not None:
            return self._packed(bath, velocity, self.voidage)
        T = T_bath if T_wall is None else T_wall
        film, wall = self._at((T + T_bath) / 2), self._at(T)
        if isinstance(shape, Slab):
            length, natural = shape.length, ht.Nu_vertical_plate_Churchill
            forced = film.k * _plate(velocity * length / film.nu, film.Pr)
        elif isinstance(shape, Cylinder) and shape.size == shape.diameter:
            length, natural = shape.diameter, ht.Nu_horizontal_cylinder_Churchill_Chu
            forced = film.k * ht.Nu_cylinder_Churchill_Bernstein(velocity * length / film.nu, film.Pr)
        else:
            length, natural = self._sphere, ht.Nu_sphere_Churchill
            Re = velocity * length / bath.nu
            forced = bath.k * _whitaker(Re, bath.Pr, bath.mu / wall.mu)
            if Re > 7.6e4 or (Re and bath.Pr > 380):
                self._doubts["data"] = (
                    f"Re = {Re:.3g} and Pr = {bath.Pr:.3g} go beyond Whitaker's data (76,000 and 380), "
                    "so h is a guess."
                )
        Gr = g * abs(wall.rho - bath.rho) / film.rho * length**3 / film.nu**2
        still = 0.0 if T_wall is None else film.k * natural(film.Pr, Gr)
        self._doubt_range(T if still > forced else (T + T_bath) / 2)
        return float(max(forced, still) / length)

    def warn(self) -> None:
        """Give, once each, the doubts that have come up."""
        for doubt in self._doubts.values():
            warn(doubt)


@without_hints()
def heat_transfer_coefficient(
    shape: Shape,
    brine: Brine,
    *,
    T_brine: float,
    velocity: float | None = None,
    T_surface: float | None = None,
    voidage: float | None = None,
) -> float:
    r"""Film coefficient of one piece in the bath, alone or in a packed basket.

    .. math:: h = Nu \, k / L

    Parameters
    ----------
    shape : Slab, Cylinder, Sphere, Brick or Ellipsoid
    brine : Brine
    T_brine : float
        [K]
    velocity : float, optional
        Of the brine, up to 20, for forced convection; in a basket, its flow over the whole section, [m/s]
    T_surface : float, optional
        Of the food. It sets the film's properties, and natural convection where that is larger, [K]
    voidage : float, optional
        The brine's share of a packed basket's volume, from 0.2 to 0.95, [-]

    Returns
    -------
    h : float
        [W/(m² K)]

    Notes
    -----
    Forced flow is along a flat plate, across a cylinder (Churchill and Bernstein), past a sphere (Whitaker
    1972, up to Re 76,000 and Pr 380) or through a bed (Gnielinski 1981, up to Re 1000). Other shapes count
    as the sphere with as much surface for its volume. Natural convection is Churchill's, from `ht`.

    Examples
    --------
    >>> from brine_thermo.immersion import Cylinder
    >>> round(heat_transfer_coefficient(Cylinder(0.015), Brine(NaCl=0.23), T_brine=255.15, velocity=0.2), -2)
    1800.0
    """
    if not isinstance(shape, Shape):
        raise BrineError(f"This needs a shape, such as Sphere(0.02), not {shape!r:.60}.")
    T_bath = inputs.scalar_temperature(T_brine, "T_brine")
    T_wall = None if T_surface is None else inputs.scalar_temperature(T_surface, "T_surface")
    film = Film(shape, require_single_brine(brine), T_bath, (T_bath, T_wall or T_bath), velocity, voidage)
    if velocity is None and T_wall is None:
        raise BrineError("Give a velocity for a stirred bath, or T_surface for a still one.")
    h = film(T_wall, T_bath)
    film.warn()
    return h
