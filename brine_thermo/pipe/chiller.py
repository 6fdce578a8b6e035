"""Rates an evaporator that chills the brine, and finds its lowest wall temperature."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

import ht
import numpy as np
from fluids.friction import friction_plate_Martin_1999

from .. import inputs
from ..brine import Brine, ice, margins
from ..brine.access import require_single_brine
from ..errors import BrineError, OutOfRangeError, keeps_warnings, warn, without_hints
from ..output.summary import Report, estimate_field, ice_field, keeps_inputs, summary_field
from ..results import State
from . import slurry_checks, unit_warnings
from .chiller_zones import Job
from .flow import pipe_flow
from .friction import local_nusselt, nusselt
from .walls import ROUGHNESS

#: The data for Martin's correlation cover Reynolds numbers of 200 to 10,000. We use it from 150.
_MARTIN_RE = (150.0, 1e4)
#: Velocity heads lost in the entry, exit and turn of each pass (Kern 1950).
_HEADS_PER_PASS = 4.0
#: The area of a plate pack should agree with its channels within this factor.
_AREA_MISMATCH = 1.5
#: A larger pressure drop is implausible in an evaporator, Pa.
_MAX_DROP = 1e6


@dataclass(frozen=True, kw_only=True)
class _Exchanger:
    """The fields that all evaporators share, and the validation of every field."""

    wall_thickness: float
    wall_conductivity: float = 15.0
    fouling: float = 0.0

    def __post_init__(self) -> None:
        for name in (each.name for each in fields(self)):
            value = inputs.positive_scalar(
                getattr(self, name), name, or_zero=name in ("fouling", "wall_thickness")
            )
            if name in ("channels", "count", "passes") and value % 1:
                raise BrineError(f"{name} must be a whole number, not {value:g}.")
            if name in ("gap", "diameter", "wall_thickness") and value > 0.2:
                raise OutOfRangeError(
                    f"{name} = {value:g} m is above the limit of 0.2 m. "
                    f"For {value:g} mm, pass {value / 1000:g}."
                )
            object.__setattr__(self, name, value)


@dataclass(frozen=True, kw_only=True)
class Plates(_Exchanger):
    """A single-pass plate evaporator. Heat transfer and friction follow Martin's correlations.

    Parameters
    ----------
    area : float
        Heat transfer area, [m²]
    channels : int
        Number of channels on the brine side.
    width, gap, length : float
        Dimensions of one channel, [m]
    chevron_angle : float
        Angle between the corrugations and the direction of flow, from 10 to 80, [°]
    enlargement : float, optional
        Area of a corrugated plate divided by its projected area, [-]
    wall_thickness, wall_conductivity, fouling : float, optional
        Thickness and thermal conductivity of the wall, and the fouling resistance on the brine side. The
        default is clean stainless steel, [m], [W/(m K)], [m² K/W]

    Examples
    --------
    >>> Plates(area=20, channels=30, width=0.35, gap=0.0025, length=0.8, chevron_angle=60).enlargement
    1.17
    """

    area: float
    channels: int
    width: float
    gap: float
    length: float
    chevron_angle: float
    enlargement: float = 1.17
    wall_thickness: float = 0.0006

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 10 <= self.chevron_angle <= 80:
            raise OutOfRangeError(
                f"chevron_angle = {self.chevron_angle:g} is outside the range of Martin's correlations. "
                "Give an angle from 10 to 80 degrees."
            )

        if self.enlargement < 1:
            raise BrineError(
                f"enlargement = {self.enlargement:g} must be at least 1, because it is the area of a "
                "corrugated plate divided by its projected area. For 17 % more area, pass 1.17."
            )
        of_channels = 2 * self.channels * self.width * self.length * self.enlargement
        if not 1 / _AREA_MISMATCH < self.area / of_channels < _AREA_MISMATCH:
            warn(
                f"area = {self.area:g} m² does not fit the channels, whose walls have {of_channels:.3g} m². "
                "The duty is calculated from the area, and the film coefficient from the channels, so "
                "check both."
            )

    def _outlet_share(self, state: State, mass_flow: float) -> float:
        """The local film coefficient at the outlet, relative to the mean. The corrugations keep it level."""
        return 1.0

    def _flow_area(self) -> float:
        return self.channels * self.width * self.gap

    def _brine_side(self, state: State, mass_flow: float) -> tuple[float, float, float]:
        """The brine's Reynolds number, film coefficient and pressure drop."""
        diameter, flux = 2 * self.gap / self.enlargement, mass_flow / self._flow_area()
        Re = float(flux * diameter / state.mu)
        h = ht.Nu_plate_Martin(Re, state.Pr, self.chevron_angle) * state.k / diameter
        heads = friction_plate_Martin_1999(Re, self.chevron_angle) * self.length / diameter
        return Re, h, heads * flux**2 / (2 * state.rho)

    def _beyond_film(self, h_refrigerant: float) -> float:
        """The thermal resistance of the fouling, the wall and the refrigerant's film in series, m² K/W."""
        return self.fouling + self.wall_thickness / self.wall_conductivity + 1 / h_refrigerant


@dataclass(frozen=True, kw_only=True)
class Tubes(_Exchanger):
    """A flooded evaporator, with the brine inside plain tubes.

    Parameters
    ----------
    count : int
        Total number of tubes, in all passes.
    diameter, length : float
        Inside diameter and length of one tube, [m]
    passes : int, optional
        Number of passes that the brine makes.
    wall_thickness, wall_conductivity, fouling : float, optional
        Thickness and thermal conductivity of the wall, and the fouling resistance on the brine side. The
        default is clean stainless steel, [m], [W/(m K)], [m² K/W]

    Examples
    --------
    >>> round(Tubes(count=200, diameter=0.016, length=3, passes=4).area)
    30
    """

    count: int
    diameter: float
    length: float
    passes: int = 1
    wall_thickness: float = 0.0012

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.passes > self.count:
            raise BrineError(
                f"passes = {self.passes:g} is more than count = {self.count:g}. "
                "Each pass needs at least one tube."
            )

    @property
    def area(self) -> float:
        """The inside surface area of all the tubes, m²."""
        return math.pi * self.diameter * self.length * self.count

    def _flow_area(self) -> float:
        return self.count / self.passes * math.pi / 4 * self.diameter**2

    def _brine_side(self, state: State, mass_flow: float) -> tuple[float, float, float]:
        """The brine's Reynolds number, film coefficient and pressure drop."""
        flow_per_tube, bore = mass_flow * self.passes / self.count, self.diameter
        one_pass = pipe_flow(
            state.rho, state.mu, flow_per_tube, bore, self.length, ROUGHNESS["stainless"], [], _HEADS_PER_PASS
        )
        h = nusselt(float(one_pass.Re), float(state.Pr), self.length, bore) * state.k / bore
        return float(one_pass.Re), float(h), float(self.passes * one_pass.dP)

    def _outlet_share(self, state: State, mass_flow: float) -> float:
        """The local film coefficient at the end of a tube, relative to the mean."""
        tube = self._brine_side(state, mass_flow)[0], float(state.Pr), self.length, self.diameter
        return float(local_nusselt(*tube) / nusselt(*tube))

    def _beyond_film(self, h_refrigerant: float) -> float:
        """The resistance of the fouling, the wall and the refrigerant's film, on the inside area, m² K/W."""
        area_ratio = 1 + 2 * self.wall_thickness / self.diameter
        wall = self.diameter * math.log(area_ratio) / (2 * self.wall_conductivity)
        return self.fouling + wall + 1 / (area_ratio * h_refrigerant)


@dataclass(frozen=True, kw_only=True)
class Chiller(Report):
    """A rated evaporator, from `rate_chiller`. Printing it gives a summary with units.

    Attributes
    ----------
    duty : float
        Heat removed from the brine, [W]
    T_out, T_wall : float
        Temperatures of the brine and of the wall on the brine side, both at the outlet, [K]
    freeze_margin : float
        `T_wall` minus the temperature at which the first solid forms. If it is negative, the rating is not
        valid, because the model has no layer of solid on the wall, [K]
    dP : float
        Pressure drop of the brine, without ports or nozzles, [Pa]
    Re, h : float
        Reynolds number and film coefficient of the brine, [-], [W/(m² K)]
    U : float
        Overall heat transfer coefficient, based on the area of the brine side, [W/(m² K)]
    ice_in, ice_out, estimate : float, float, str
        For a slurry: the mass fractions of ice, and what is an estimate.
    warnings : tuple of str
        The warnings that were raised during the rating.

    Examples
    --------
    >>> tubes = Tubes(count=200, diameter=0.016, length=3, passes=4)
    >>> chiller = rate_chiller(Brine(CaCl2=0.25), tubes, T_in=263, mass_flow=20,
    ...                        T_evaporation=256, h_refrigerant=3e3)
    >>> chiller.T_wall < chiller.T_out
    True
    """

    duty: float = summary_field("duty", "kW", "cooling duty")
    T_out: float = summary_field("outlet", "K", "brine outlet temperature")
    T_wall: float = summary_field("coldest wall", "K", "lowest wall temperature")
    freeze_margin: float = summary_field(
        "its margin to the first solid", "ΔK", "margin of the wall to the first solid"
    )
    dP: float = summary_field("pressure drop", "kPa")
    Re: float = summary_field("Reynolds number")
    h: float = summary_field("brine's film coefficient", "W/(m² K)")
    U: float = summary_field("overall coefficient", "W/(m² K)", "overall heat transfer coefficient")
    ice_in: float = ice_field("ice at the inlet")
    ice_out: float = ice_field("ice at the outlet")
    estimate: str = estimate_field()

    _title = "Chiller"
    _methods = (
        "Plates follow Martin's correlations, and tubes those of Hausen and Gnielinski. The refrigerant "
        "evaporates at one temperature, with the given film coefficient.",
    )


def _warn_of_limits(exchanger: Plates | Tubes, velocity: float, Re: float, dP: float, ice_in: float) -> None:
    unit_warnings.check_velocity(velocity)
    if dP > _MAX_DROP:
        warn(
            f"A pressure drop of {dP / 1e3:.4g} kPa is implausible in an evaporator. Check the mass flow, "
            "which is in kg/s, and the number and size of the channels or tubes."
        )
    if isinstance(exchanger, Plates) and not _MARTIN_RE[0] <= Re <= _MARTIN_RE[1]:
        warn(
            f"Re = {Re:.3g} is outside the range in which we use Martin's correlation for plates "
            f"({_MARTIN_RE[0]:g} to {_MARTIN_RE[1]:,g}), so the film coefficient is extrapolated and "
            "uncertain."
        )
    if ice_in > slurry_checks.NEWTONIAN + 1e-9:
        warn(
            f"A slurry with {100 * ice_in:.3g} % ice has a yield stress. The exchanger's pressure drop "
            "leaves that out, so it may be too low."
        )


@keeps_inputs
@keeps_warnings
@without_hints()
def rate_chiller(
    brine: Brine,
    exchanger: Plates | Tubes,
    *,
    T_in: float,
    mass_flow: float,
    T_evaporation: float,
    h_refrigerant: float,
) -> Chiller:
    r"""Find the duty, outlet temperature and lowest wall temperature of an evaporator.

    There is a warning if the wall is close to the temperature at which the first solid forms.

    .. math:: T_{wall} = T_{out} - (U / h)_{outlet} (T_{out} - T_{evaporation})

    Parameters
    ----------
    brine : Brine
        Its properties are evaluated at the mean of the inlet and outlet temperatures. A brine from `with_ice`
        can also be warmed or melted: give a `T_evaporation` above `T_in`, and the duty is negative. Making
        ice is not modelled.
    exchanger : Plates or Tubes
        The geometry of the evaporator.
    T_in, T_evaporation : float
        Inlet temperature of the brine, and evaporation temperature of the refrigerant, [K]
    mass_flow : float
        Mass flow of the brine, [kg/s]
    h_refrigerant : float
        Film coefficient of the boiling refrigerant, [W/(m² K)]

    Returns
    -------
    Chiller

    Examples
    --------
    >>> plates = Plates(area=20, channels=30, width=0.35, gap=0.0025, length=0.8, chevron_angle=60)
    >>> chiller = rate_chiller(Brine(CaCl2=0.25), plates, T_in=263, mass_flow=12,
    ...                        T_evaporation=253, h_refrigerant=3e3)
    >>> round(chiller.duty, -4)
    220000.0
    """
    if not isinstance(exchanger, Plates | Tubes):
        raise BrineError(f"The exchanger must be Plates or Tubes, not {exchanger!r:.60}.")
    T_in, T_cold = (
        inputs.scalar_temperature(T_in, "T_in"),
        inputs.scalar_temperature(T_evaporation, "T_evaporation"),
    )
    mass_flow, h_refrigerant = (
        inputs.positive_scalar(mass_flow, "mass_flow"),
        inputs.positive_scalar(h_refrigerant, "h_refrigerant"),
    )
    if T_cold == T_in or (T_cold > T_in and not ice.may_have(require_single_brine(brine))):
        raise BrineError(
            f"T_evaporation = {T_cold:g} K must be below T_in = {T_in:g} K, or the brine is not cooled."
        )
    ice_in = ice.fraction(require_single_brine(brine), T_in)
    ice.require_pumpable(ice_in)
    brine.at(T_in)
    job = Job(brine, exchanger, mass_flow, T_cold, h_refrigerant)
    zones = job.melting(T_in) if ice_in and T_cold > T_in else []
    if (area := exchanger.area - sum(zone.area for zone in zones)) > 1e-9 * exchanger.area:
        zones.append(job.liquid(zones[-1].T_out if zones else T_in, area))
    T_out = zones[-1].T_out
    if T_out < min(T_in, ice.onset(brine)):
        raise BrineError(
            f"Ice would form in the chiller, because {brine} is cooled below its freezing point of "
            f"{ice.onset(brine):.2f} K. rate_chiller does not model the wall of an ice generator, where ice "
            "grows and is scraped off.",
            advice="It can warm or melt a slurry. For a generator's duty, use the difference of the "
            "enthalpies.",
        )
    Re, h, dP, U = np.average([zone.rating for zone in zones], 0, [zone.area for zone in zones]).tolist()
    Re, h, dP, U = zones[0].rating if len(zones) == 1 else (Re, h, dP, U)
    _warn_of_limits(exchanger, zones[0].velocity, Re, dP, ice_in)
    unit_warnings.check_boiling(brine, max(T_in, T_out))
    h_wall = h
    if T_cold < T_in:
        h_wall *= exchanger._outlet_share(
            ice.liquid_only(brine).at((T_in + T_out) / 2, metastable=True), mass_flow
        )
    film_share = 1 / (1 + h_wall * exchanger._beyond_film(h_refrigerant))
    T_wall = min(T_in, T_out) - film_share * (min(T_in, T_out) - T_cold)
    if T_cold < T_in:
        margin = margins.freeze_margin(ice.liquid_only(brine), T_wall, "At the chiller's wall, ")
    else:
        margin = margins.freeze_margin(brine, T_in)
    return Chiller(
        duty=sum(zone.duty for zone in zones),
        T_out=T_out,
        T_wall=T_wall,
        freeze_margin=margin,
        dP=dP,
        Re=Re,
        h=h,
        U=U,
        ice_in=ice_in,
        ice_out=ice.fraction(brine, T_out),
        estimate="friction and heat transfer of the slurry" if ice_in else "",
    )
