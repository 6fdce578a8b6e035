"""An evaporator that chills the brine, and how cold its wall runs."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields

import ht
from fluids.friction import friction_plate_Martin_1999

from .. import inputs
from ..brine import Brine, margins
from ..brine.access import require_single_brine
from ..errors import BrineError, OutOfRangeError, warn, without_hints
from ..output.summary import Report, summary_field
from ..results import State
from . import unit_warnings
from .flow import ROUGHNESS, pipe_flow
from .friction import nusselt

_ITERATIONS = 8
#: The data behind Martin's correlation start at Re 200; this is as far as we go without a word.
_MARTIN_RE = (150.0, 1e4)
#: Velocity heads lost in the entry, exit and turn of each pass (Kern 1950).
_HEADS_PER_PASS = 4.0


@dataclass(frozen=True, kw_only=True)
class _Exchanger:
    wall_thickness: float
    wall_conductivity: float = 15.0
    fouling: float = 0.0

    def __post_init__(self) -> None:
        for name in (each.name for each in fields(self)):
            value = inputs.positive_scalar(
                getattr(self, name), name, or_zero=name in ("fouling", "wall_thickness")
            )
            if name in ("channels", "count", "passes") and value % 1:
                raise BrineError(f"{name} = {value:g} must be a whole number.")
            if name in ("gap", "diameter", "wall_thickness") and value > 0.2:
                raise OutOfRangeError(f"{name} = {value:g} is over 0.2 m. Sizes are in m.")
            object.__setattr__(self, name, value)


@dataclass(frozen=True, kw_only=True)
class Plates(_Exchanger):
    """A plate evaporator with one pass, by Martin's correlations.

    Parameters
    ----------
    area : float
        For heat transfer, [m²]
    channels : int
        On the brine's side.
    width, gap, length : float
        Of one channel, [m]
    chevron_angle : float
        From the direction of flow, 10 to 80, [°]
    enlargement : float, optional
        The corrugated area over the flat one, [-]
    wall_thickness, wall_conductivity, fouling : float, optional
        By default clean stainless steel, [m], [W/(m K)], [m² K/W]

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
                f"chevron_angle = {self.chevron_angle:g} must lie between 10 and 80 degrees."
            )

    def _flow_area(self) -> float:
        return self.channels * self.width * self.gap

    def _brine_side(self, state: State, mass_flow: float) -> tuple[float, float, float]:
        """Re, h and the pressure drop."""
        diameter, flux = 2 * self.gap / self.enlargement, mass_flow / self._flow_area()
        Re = float(flux * diameter / state.mu)
        h = ht.Nu_plate_Martin(Re, state.Pr, self.chevron_angle) * state.k / diameter
        heads = friction_plate_Martin_1999(Re, self.chevron_angle) * self.length / diameter
        return Re, h, heads * flux**2 / (2 * state.rho)

    def _beyond_film(self, h_refrigerant: float) -> float:
        return self.fouling + self.wall_thickness / self.wall_conductivity + 1 / h_refrigerant


@dataclass(frozen=True, kw_only=True)
class Tubes(_Exchanger):
    """A flooded evaporator, with the brine inside plain tubes.

    Parameters
    ----------
    count : int
        Of all the tubes.
    diameter, length : float
        The bore and the length of one, [m]
    passes : int, optional
    wall_thickness, wall_conductivity, fouling : float, optional
        By default clean stainless steel, [m], [W/(m K)], [m² K/W]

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
            raise BrineError(f"{self.count:g} tubes cannot make {self.passes:g} passes.")

    @property
    def area(self) -> float:
        """Of the bores, m²."""
        return math.pi * self.diameter * self.length * self.count

    def _flow_area(self) -> float:
        return self.count / self.passes * math.pi / 4 * self.diameter**2

    def _brine_side(self, state: State, mass_flow: float) -> tuple[float, float, float]:
        in_tube, bore = mass_flow * self.passes / self.count, self.diameter
        one = pipe_flow(
            state.rho, state.mu, in_tube, bore, self.length, ROUGHNESS["stainless"], [], _HEADS_PER_PASS
        )
        h = nusselt(float(one.Re), float(state.Pr), self.length, bore) * state.k / bore
        return float(one.Re), float(h), float(self.passes * one.dP)

    def _beyond_film(self, h_refrigerant: float) -> float:
        growth = 1 + 2 * self.wall_thickness / self.diameter
        wall = self.diameter * math.log(growth) / (2 * self.wall_conductivity)
        return self.fouling + wall + 1 / (growth * h_refrigerant)


@dataclass(frozen=True, kw_only=True)
class Chiller(Report):
    """A rated evaporator, from `rate_chiller`. Printing it gives a summary with units.

    Attributes
    ----------
    duty : float
        [W]
    T_out, T_wall : float
        The brine at the outlet, and the wall that it touches there, [K]
    freeze_margin : float
        Of that wall above the first solid; if negative, the rating does not hold, [K]
    dP : float
        Without ports or nozzles, [Pa]
    Re, h, U : float
        The brine's, and the overall coefficient on its side, [-], [W/(m² K)], [W/(m² K)]

    Examples
    --------
    >>> tubes = Tubes(count=200, diameter=0.016, length=3, passes=4)
    >>> chiller = rate_chiller(Brine(CaCl2=0.25), tubes, T_in=263, mass_flow=20,
    ...                        T_evaporation=256, h_refrigerant=3e3)
    >>> chiller.T_wall < chiller.T_out
    True
    """

    duty: float = summary_field("duty", "kW")
    T_out: float = summary_field("outlet", "K")
    T_wall: float = summary_field("coldest wall", "K")
    freeze_margin: float = summary_field("its margin to the first solid", "ΔK")
    dP: float = summary_field("pressure drop", "kPa")
    Re: float = summary_field("Reynolds number")
    h: float = summary_field("brine's film coefficient", "W/(m² K)")
    U: float = summary_field("overall coefficient", "W/(m² K)")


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
    r"""Duty, outlet and coldest wall of an evaporator. It warns if that wall is near the first solid.

    .. math:: T_{wall} = T_{out} - (U / h) (T_{out} - T_{evaporation})

    Parameters
    ----------
    brine : Brine
        Its properties are taken at its mean temperature.
    exchanger : Plates or Tubes
    T_in, T_evaporation : float
        Of the brine as it enters, and of the refrigerant, [K]
    mass_flow : float
        Of the brine, [kg/s]
    h_refrigerant : float
        The boiling coefficient, [W/(m² K)]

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
        raise BrineError(f"T_evaporation = {T_cold:g} K must lie below T_in = {T_in:g} K.")
    require_single_brine(brine).at(T_in)
    T_out = T_in
    for _ in range(_ITERATIONS):
        state = brine.at((T_in + T_out) / 2, metastable=True)  # the margin tells of any freezing
        Re, h, dP = exchanger._brine_side(state, mass_flow)
        U, per_kelvin = 1 / (1 / h + exchanger._beyond_film(h_refrigerant)), float(mass_flow * state.Cp)
        T_out = T_in - ht.effectiveness_from_NTU(U * exchanger.area / per_kelvin, 0, "boiler") * (
            T_in - T_cold
        )
    unit_warnings.check_velocity(mass_flow / (state.rho * exchanger._flow_area()))
    if isinstance(exchanger, Plates) and not _MARTIN_RE[0] <= Re <= _MARTIN_RE[1]:
        warn(f"Re = {Re:.3g} is beyond Martin's data for plates (200 to 10,000), so h is a guess.")
    T_wall = T_out - U / h * (T_out - T_cold)
    margin = margins.freeze_margin(brine, T_wall, "At the chiller's wall, ")
    return Chiller(
        duty=per_kelvin * (T_in - T_out),
        T_out=T_out,
        T_wall=T_wall,
        freeze_margin=margin,
        dP=dP,
        Re=Re,
        h=h,
        U=U,
    )
