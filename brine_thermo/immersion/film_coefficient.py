"""The film coefficient between the bath and a piece of food, in forced or natural convection."""

from __future__ import annotations

from functools import partial

import ht
from fluids.constants import g

from .. import inputs
from ..brine import Brine, ice
from ..brine.access import require_single_brine
from ..errors import BrineError, OutOfRangeError, warn, without_hints
from ..numerics import Real
from ..results import State
from .property_range import valid_limit
from .shapes import Shape, Sphere, likeness, surface_per_volume

#: The highest velocity of the brine that is accepted, m/s.
_MAX_VELOCITY = 20.0
_MIN_VOIDAGE, _MAX_VOIDAGE = 0.2, 0.99
#: Up to this voidage a basket is a packed bed, whose pieces touch.
_PACKED_VOIDAGE = 0.5
#: A correlation with a smaller share in the film coefficient gives no warning outside its range.
_SMALL_SHARE = 0.2
#: The correlations for natural convection, in the order of `Likeness`.
_NUSSELT_NATURAL = (
    ht.Nu_vertical_plate_Churchill,
    ht.Nu_horizontal_cylinder_Churchill_Chu,
    ht.Nu_sphere_Churchill,
)
#: The boundary layer on a flat plate becomes turbulent at this Reynolds number.
_RE_TURBULENT = 5e5


def check_flow(velocity: float | None, voidage: float | None) -> None:
    """Validate the brine's velocity, and the voidage of a packed basket."""
    name = "velocity (None for a still bath)"
    if velocity is not None and inputs.positive_scalar(velocity, name) > _MAX_VELOCITY:
        raise OutOfRangeError(
            f"velocity = {velocity:g} m/s is above the limit of {_MAX_VELOCITY:g} m/s for a bath. "
            "Check that it is in m/s."
        )
    if voidage is None:
        return
    voidage = inputs.require_scalar(inputs.fraction(voidage, "voidage", basis="volume"), "voidage")
    if not _MIN_VOIDAGE <= voidage <= _MAX_VOIDAGE:
        raise OutOfRangeError(f"voidage = {voidage:g} must be between {_MIN_VOIDAGE} and {_MAX_VOIDAGE}.")
    if velocity is None:
        raise BrineError(
            "voidage was given without velocity. For a packed basket, also give the velocity of the brine "
            "that is forced through it."
        )


def _nusselt_plate(Re: Real, Pr: Real) -> Real:
    """The mean Nusselt number of a flat plate whose boundary layer is laminar up to `_RE_TURBULENT`."""
    laminar = ht.Nu_horizontal_plate_laminar_Baehr(min(Re, _RE_TURBULENT), Pr)
    turbulent = ht.Nu_horizontal_plate_turbulent_Kreith
    return laminar + max(turbulent(Re, Pr) - turbulent(_RE_TURBULENT, Pr), 0.0)


def _nusselt_sphere(Re: Real, Pr: Real, viscosity_ratio: Real) -> Real:
    """The Nusselt number for forced flow past a sphere (Whitaker 1972). The package ht does not have it."""
    return 2 + (0.4 * Re**0.5 + 0.06 * Re ** (2 / 3)) * Pr**0.4 * viscosity_ratio**0.25


class Film:
    """The film coefficient of one piece in one bath, for surface and bath temperatures within `T_span`.

    A solver calls it many times, so it collects its warnings, and `warn` issues each of them once.
    """

    def __init__(
        self,
        shape: Shape,
        brine: Brine,
        T_bath: float,
        T_span: tuple[float, float],
        velocity: float | None,
        voidage: float | None,
    ) -> None:
        check_flow(velocity, voidage)
        # Ice is given no credit: a slurry has the coefficient of the liquid between its crystals.
        in_slurry = T_bath < ice.onset(brine)
        brine = ice.carrier(brine, T_bath)
        self._properties = partial(brine.at, metastable=True) if in_slurry else brine.at
        self._properties(T_bath)  # raises if the bath itself is frozen or out of range
        self.shape, self.brine, self.velocity, self.voidage = shape, brine, velocity, voidage
        self._low, self._high = (
            valid_limit(self._properties, T_bath, T) for T in (min(T_bath, *T_span), max(T_bath, *T_span))
        )
        self._warnings: dict[str, str] = {}
        self._likeness = likeness(shape)
        #: The diameter of a sphere with the same ratio of surface to volume.
        self._equivalent_diameter = 6 / surface_per_volume(shape)

    def _at(self, T: float) -> State:
        """The brine's properties at T, or at the nearest temperature at which they are valid."""
        return self._properties(float(min(max(T, self._low.T), self._high.T)))

    def _check_range(self, T: float) -> None:
        """Record a warning if T is more than 1 K beyond the end of the brine's data."""
        limit = self._high if T > self._high.T else self._low
        if limit.is_end_of_data and not self._low.T - 1 < T < self._high.T + 1:
            self._warnings["range"] = (
                f"{self.brine} is known only {'up' if T > limit.T else 'down'} to {limit.T:.1f} K, but the "
                "brine at the food's surface is beyond that temperature. The properties at "
                f"{limit.T:.1f} K are used there, so the film coefficient is less certain."
            )

    def _packed_bed(self, bath: State, velocity: float, voidage: float, share: float) -> float:
        """The film coefficient in a packed bed (Gnielinski 1981), which has this share in the result."""
        Re = velocity / voidage * self._equivalent_diameter / bath.nu
        if share > _SMALL_SHARE and (Re > 1000 or bath.Pr > 1000):
            self._warnings["data"] = (
                f"Re = {Re:.3g} and Pr = {bath.Pr:.3g} are outside the range of Gnielinski's correlation for "
                "a packed bed (each up to 1000), so the film coefficient is extrapolated and uncertain."
            )
        fa = None if isinstance(self.shape, Sphere) else 1.6
        Nu = ht.Nu_packed_bed_Gnielinski(
            self._equivalent_diameter, voidage, velocity, bath.rho, bath.mu, bath.Pr, fa
        )
        return Nu * bath.k / self._equivalent_diameter

    def _forced(self, velocity: float, bath: State, film: State, wall: State, share: float) -> float:
        """The film coefficient of a single piece in forced flow, which has this share in the result."""
        plate, cylinder, sphere, length = self._likeness
        Re, h = velocity * length / film.nu, 0.0
        if plate:
            h += plate * film.k * _nusselt_plate(Re, film.Pr)
        if cylinder:
            h += cylinder * film.k * ht.Nu_cylinder_Churchill_Bernstein(Re, film.Pr)
        if sphere:
            Re = velocity * length / bath.nu
            h += sphere * bath.k * _nusselt_sphere(Re, bath.Pr, bath.mu / wall.mu)
            if share * sphere > _SMALL_SHARE and (Re > 7.6e4 or (Re and bath.Pr > 380)):
                self._warnings["data"] = (
                    f"Re = {Re:.3g} and Pr = {bath.Pr:.3g} are outside the range of Whitaker's correlation "
                    "for a sphere (Re up to 76,000 and Pr up to 380), so the film coefficient is "
                    "extrapolated and uncertain."
                )
        return h / length

    def _natural(self, bath: State, film: State, wall: State) -> float:
        """The film coefficient of a single piece in natural convection."""
        *shares, length = self._likeness
        Gr = g * abs(wall.rho - bath.rho) / film.rho * length**3 / film.nu**2
        return film.k / length * sum(x * Nu(film.Pr, Gr) for x, Nu in zip(shares, _NUSSELT_NATURAL) if x)

    def __call__(self, T_wall: float | None, T_bath: float) -> float:
        """The film coefficient on the outside of any packaging, W/(m² K).

        It is the larger of those for forced and natural convection. Without `T_wall`, it is that for forced
        convection, with the properties at the bath's temperature.
        """
        velocity, voidage, T = float(self.velocity or 0), self.voidage or 1.0, T_wall or T_bath
        bath, film, wall = self._at(T_bath), self._at((T + T_bath) / 2), self._at(T)
        # As a basket opens up, the coefficient passes smoothly from that of a bed to that of a single piece.
        packing = min((1 - voidage) / (1 - _PACKED_VOIDAGE), 1.0)
        of_bed = packing**2 * (3 - 2 * packing)
        forced = self._forced(velocity / voidage, bath, film, wall, 1 - of_bed) ** (1 - of_bed)
        if of_bed:
            forced *= self._packed_bed(bath, velocity, voidage, of_bed) ** of_bed
        natural = 0.0 if T_wall is None else self._natural(bath, film, wall)
        if natural > forced or of_bed < 1:
            self._check_range(T if natural > forced else (T + T_bath) / 2)
        return float(max(forced, natural))

    def warn(self) -> None:
        """Issue the warnings that were recorded."""
        for message in self._warnings.values():
            warn(message)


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
        The shape and size of the piece.
    brine : Brine
        The liquid in the bath.
    T_brine : float
        Temperature of the bath, [K]
    velocity : float, optional
        Velocity of the brine for forced convection, up to 20. In a basket it is the superficial velocity: the
        volume flow divided by the whole cross-section, [m/s]
    T_surface : float, optional
        Temperature of the food's surface. It determines the properties in the film. With it, natural
        convection is used if that gives the larger coefficient, [K]
    voidage : float, optional
        The fraction of a packed basket's volume that the brine fills, from 0.2 to 0.99, [-]

    Returns
    -------
    h : float
        Film coefficient, [W/(m² K)]

    Notes
    -----
    The correlations for forced convection are those for flow along a flat plate, across a cylinder (Churchill
    and Bernstein), past a sphere (Whitaker 1972, up to Re 76,000 and Pr 380) and through a packed bed
    (Gnielinski 1981, up to Re 1000). Other shapes and open baskets are interpolated between these, as
    docs/immersion.md describes. Natural convection follows Churchill's correlations, from the package `ht`.

    Examples
    --------
    >>> from brine_thermo.immersion import Cylinder
    >>> round(heat_transfer_coefficient(Cylinder(0.015), Brine(NaCl=0.23), T_brine=255.15, velocity=0.2), -2)
    1800.0
    """
    if not isinstance(shape, Shape):
        raise BrineError(f"shape must be a shape, such as Sphere(0.02), not {shape!r:.60}.")
    T_bath = inputs.scalar_temperature(T_brine, "T_brine")
    T_wall = None if T_surface is None else inputs.scalar_temperature(T_surface, "T_surface")
    ice.require_bath(require_single_brine(brine), T_bath)
    film = Film(shape, brine, T_bath, (T_bath, T_wall or T_bath), velocity, voidage)
    if velocity is None and T_wall is None:
        raise BrineError("Give a velocity for a stirred bath, or T_surface for a still one.")
    h = film(T_wall, T_bath)
    film.warn()
    return h
