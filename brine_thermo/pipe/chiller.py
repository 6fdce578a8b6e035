"""Rates an evaporator that chills the brine, and finds its lowest wall temperature."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

import ht
from fluids.friction import friction_plate_Martin_1999

from .. import inputs
from ..brine import Brine, margins
from ..brine.access import require_single_brine
from ..errors import BrineError, OutOfRangeError, keeps_warnings, warn, without_hints
from ..output.summary import Report, summary_field
from ..results import State
from . import unit_warnings
from .flow import ROUGHNESS, pipe_flow
from .friction import nusselt

_ITERATIONS = 8
#: The data for Martin's correlation cover Reynolds numbers of 200 to 10,000. We use it from 150.
_MARTIN_RE = (150.0, 1e4)
#: Velocity heads lost in the entry, exit and turn of each pass (Kern 1950).
_HEADS_PER_PASS = 4.0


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

    .. math:: T_{wall} = T_{out} - (U / h) (T_{out} - T_{evaporation})

    Parameters
    ----------
    brine : Brine
        Its properties are evaluated at the mean of the inlet and outlet temperatures.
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
    if T_cold >= T_in:
        raise BrineError(
            f"T_evaporation = {T_cold:g} K must be below T_in = {T_in:g} K, or the brine is not cooled."
        )
    require_single_brine(brine).at(T_in)
    T_out = T_in
    for _ in range(_ITERATIONS):
        # Freezing is not an error here. The margin at the wall reports it below.
        state = brine.at((T_in + T_out) / 2, metastable=True)
        Re, h, dP = exchanger._brine_side(state, mass_flow)
        U, capacity_rate = 1 / (1 / h + exchanger._beyond_film(h_refrigerant)), float(mass_flow * state.Cp)
        T_out = T_in - ht.effectiveness_from_NTU(U * exchanger.area / capacity_rate, 0, "boiler") * (
            T_in - T_cold
        )
    unit_warnings.check_velocity(mass_flow / (state.rho * exchanger._flow_area()))
    if isinstance(exchanger, Plates) and not _MARTIN_RE[0] <= Re <= _MARTIN_RE[1]:
        warn(
            f"Re = {Re:.3g} is outside the range in which we use Martin's correlation for plates "
            f"({_MARTIN_RE[0]:g} to {_MARTIN_RE[1]:,g}), so "
            "the film coefficient is extrapolated and uncertain."
        )
    T_wall = T_out - U / h * (T_out - T_cold)
    margin = margins.freeze_margin(brine, T_wall, "At the chiller's wall, ")
    return Chiller(
        duty=capacity_rate * (T_in - T_out),
        T_out=T_out,
        T_wall=T_wall,
        freeze_margin=margin,
        dP=dP,
        Re=Re,
        h=h,
        U=U,
    )
