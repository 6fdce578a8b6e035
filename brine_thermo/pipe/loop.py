"""From a cooling duty to a standard pipe and a pump."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from fluids.constants import g
from fluids.fittings import Kv_to_K
from ht import cylindrical_heat_transfer
from numpy.typing import ArrayLike

from .. import inputs
from ..brine import Brine, access, margins
from ..brine.access import require_single_brine
from ..errors import BrineError, OutOfRangeError, unknown_name, warn, without_hints
from ..output.summary import Entry, Report, align_columns, format_number, summary_field
from ..units.systems import Converter, si
from ..water import ATMOSPHERE
from . import unit_warnings
from .fittings import Fittings, count_fittings
from .flow import MAX_RELATIVE_ROUGHNESS, ROUGHNESS, PressureDrop, check_roughness, pipe_flow
from .sizes import HDPE, Size, catalogue

#: The usual limits, m/s and Pa/m.
MAX_VELOCITY, MAX_GRADIENT = 3.0, 400.0
#: A limit above this, as infinity is, is none.
_NO_LIMIT = 1e30
#: Of still air on the outside of a pipe, with radiation, W/(m² K).
_H_OUTSIDE = 9.0


@dataclass(frozen=True)
class Trial:
    """One pipe size that `size_loop` tried.

    Attributes
    ----------
    NPS : float
        Nominal pipe size, [-]
    diameter : float
        Inside, [m]
    velocity, gradient : float
        Mean velocity and friction, [m/s], [Pa/m]
    failed : str
        The limit that it broke, "velocity" or "gradient"; empty for the size that was chosen.

    Examples
    --------
    >>> loop = size_loop(Brine(CaCl2=0.28), T_supply=248.15, T_return=251.15, duty=150e3, length=120)
    >>> loop.tried[-2].NPS, loop.tried[-2].failed
    (4.0, 'gradient')
    """

    NPS: float
    diameter: float
    velocity: float
    gradient: float
    failed: str


@dataclass(frozen=True, kw_only=True)
class Loop(Report):
    """A sized loop, from `size_loop`. Printing it gives a summary with units.

    Attributes
    ----------
    schedule : str
    DN : float
        Like `NPS`, it is NaN for your own bores.
    heat_gain, expansion_volume : float or None
        Of the pipe, and not part of the duty; from the coldest state to the warmest, [W], [m³]
    start_dP, start_power : float or None
        At `T_start`, for the same volume flow, [Pa], [W]
    NPS, diameter : float
        Nominal size and inside diameter, [-], [m]
    limited_by : str
        "velocity" or "gradient", whichever ruled out the next size down; or "smallest size" or "given size".
    mass_flow, volume_flow : float
        The latter at the pump, [kg/s], [m³/s]
    velocity, Re, regime, gradient : float, float, str, float
        In the pipe at the mean temperature, [m/s], [-], [-], [Pa/m]
    dP, dP_range : float, tuple of float
        Round the loop, and over the doubt in viscosity and in transitional friction, [Pa]
    head, pump_power : float
        Of the pump; its power is at the shaft, [m], [W]
    NPSH_available : float
        NaN if the vapour pressure was not measured, [m]
    freeze_margin : float
        How far the colder side is above the first solid; a lower bound if none forms in range,
        and NaN if the freezing point was not measured, [K]
    tried : tuple of Trial
        Every size up to the chosen one.

    Examples
    --------
    >>> loop = size_loop(Brine(CaCl2=0.28), T_supply=248.15, T_return=251.15, duty=150e3, length=120)
    >>> round(loop.diameter, 3), round(loop.freeze_margin)
    (0.128, 15)
    """

    NPS: float
    diameter: float = summary_field("inside diameter", "mm")
    limited_by: str = summary_field("limited by")
    mass_flow: float = summary_field("mass flow", "kg/s")
    volume_flow: float = summary_field("pump flow", "m³/h")
    velocity: float = summary_field("velocity", "m/s")
    Re: float = summary_field("Reynolds number")
    regime: str = summary_field("regime")
    gradient: float = summary_field("friction gradient", "Pa/m")
    dP: float = summary_field("loop pressure drop", "kPa")
    dP_range: tuple[float, float] = summary_field("  over its uncertainty", "kPa")
    head: float = summary_field("pump head", "m")
    pump_power: float = summary_field("pump shaft power", "kW shaft")
    NPSH_available: float = summary_field("NPSH available", "m")
    freeze_margin: float = summary_field("margin to first solid", "ΔK")
    tried: tuple[Trial, ...]
    DN: float = math.nan
    schedule: str = ""
    heat_gain: float | None = summary_field("heat gain", "kW", default=None)
    expansion_volume: float | None = summary_field("expansion", "L", default=None)
    start_dP: float | None = summary_field("pressure drop at start-up", "kPa", default=None)
    start_power: float | None = summary_field("shaft power at start-up", "kW shaft", default=None)

    def _entries(self) -> Iterator[Entry]:
        if self.schedule:
            yield Entry("schedule", self.schedule, "")
        for name in ("NPS", "DN"):
            if not math.isnan(getattr(self, name)):
                yield Entry(f"pipe size, {name}", getattr(self, name), "")
        yield from super()._entries()

    def _text(self, convert: Converter = si) -> str:
        units = ("mm", "m/s", "Pa/m")
        rows = [["NPS", *(convert(0.0, unit)[1] for unit in units), ""]]
        for trial in self.tried[-4:]:
            values = (
                convert(x, unit)[0]
                for x, unit in zip((trial.diameter, trial.velocity, trial.gradient), units)
            )
            rows.append(
                [
                    "-" if math.isnan(trial.NPS) else f"{trial.NPS:g}",
                    *map(format_number, values),
                    f"{trial.failed} too high" if trial.failed else "chosen",
                ]
            )
        return f"{super()._text(convert)}\n\n{align_columns(rows, '>>>><')}"


def _limit(value: float | None, name: str) -> float:
    return (
        math.inf
        if value is None or (isinstance(value, float) and value > _NO_LIMIT)
        else inputs.positive_scalar(value, name)
    )


def _heat_gain(size: Size, T: float, T_ambient: float, insulation: float, conductivity: float) -> float:
    """W/m. The brine's film and the wall are left out, which errs on the high side."""
    layers = {"ts": [insulation], "ks": [conductivity]}
    return -cylindrical_heat_transfer(T, T_ambient, hi=1e9, ho=_H_OUTSIDE, Di=size.outside, **layers)["Q"]


def vapor_pressure(brine: Brine, T: float) -> float:
    """NaN, with a warning, for a user's fit that has none."""
    if access.has_property(brine, "vapor_pressure"):
        return float(brine.vapor_pressure(T))
    warn(f"The vapour pressure of {brine} was not measured, so the NPSH available is unknown.")
    return math.nan


@without_hints()
def size_loop(
    brine: Brine,
    *,
    T_supply: float,
    T_return: float,
    duty: float,
    length: float,
    fittings: Fittings | None = None,
    max_velocity: float | None = MAX_VELOCITY,
    max_gradient: float | None = MAX_GRADIENT,
    Kv: ArrayLike = (),
    equipment_dP: float = 0.0,
    rise: float = 0.0,
    schedule: str | int = "40",
    bores: ArrayLike | None = None,
    NPS: float | None = None,
    material: str | None = None,
    roughness: float | None = None,
    pump_efficiency: float = 0.7,
    suction_head: float = 0.0,
    suction_length: float = 0.0,
    tank_pressure: float = ATMOSPHERE,
    T_ambient: float | None = None,
    insulation: float = 0.0,
    insulation_conductivity: float = 0.035,
    equipment_volume: float = 0.0,
    T_start: float | None = None,
) -> Loop:
    r"""The smallest standard pipe that carries a cooling duty within the limits, and its pump.

    .. math:: \dot m = Q / (h_{return} - h_{supply})

    Parameters
    ----------
    brine : Brine
        Its default methods give the properties, and must hold from supply to return.
    T_supply, T_return : float
        From and to the chiller, [K]
    duty : float
        [W]
    length : float
        Supply plus return, [m]
    fittings : dict or list, optional
        Counts by name from `FITTINGS`.
    max_velocity, max_gradient : float or None, optional
        Limits on velocity and on friction (not head); None is no limit, [m/s], [Pa/m]
    Kv : list of float, optional
        Devices such as strainers, by their flow at 1 bar, [m³/h]
    equipment_dP : float, optional
        A fixed loss, [Pa]
    rise : float, optional
        Static lift of an open loop, [m]
    schedule : str, optional
        ASME steel ("40") or stainless ("10S"), ASTM D1785 plastic ("40D1785"), or HDPE ("SDR11").
    bores : list of float, optional
        Inside diameters of your own, in place of a schedule, [m]
    NPS : float, optional
        Rate this size. It warns if it is past a limit, as does a single one of `bores`.
    material : str, optional
        "steel", "stainless", "galvanized", "copper" or "plastic"; it sets only the roughness.
        It is plastic for HDPE, and otherwise steel.
    roughness : float, optional
        In place of the material's, [m]
    pump_efficiency : float, optional
        [-]
    suction_head, suction_length : float, optional
        Height of the tank's surface above the pump, and the pipe between them, [m]
    tank_pressure : float, optional
        Absolute, [Pa]
    T_ambient : float, optional
        Around the pipe. It gives the heat gain, and is a state that the expansion must cover, [K]
    insulation, insulation_conductivity : float, optional
        [m], [W/(m K)]
    equipment_volume : float, optional
        Of the brine outside the pipe, for the expansion, [m³]
    T_start : float, optional
        Also rate the pump's flow with all the brine at this temperature, [K]

    Returns
    -------
    Loop

    Notes
    -----
    Friction is that of `pressure_drop` at the mean temperature; the pump draws at the warmer one.
    It warns within 3 K of the first solid's band, and if the NPSH available is not positive.

    Examples
    --------
    >>> loop = size_loop(Brine(CaCl2=0.28), T_supply=248.15, T_return=251.15, duty=150e3, length=120)
    >>> loop.NPS, loop.limited_by, round(loop.mass_flow)
    (5.0, 'gradient', 18)
    """
    brine, parts = require_single_brine(brine), count_fittings(fittings)
    cold, warm = sorted(
        [inputs.scalar_temperature(T_supply, "T_supply"), inputs.scalar_temperature(T_return, "T_return")]
    )
    if warm - cold < inputs.SMALLEST_RISE:
        raise BrineError("T_supply and T_return are equal, so no flow can carry the duty.")
    duty, length = inputs.positive_scalar(duty, "duty"), inputs.positive_scalar(length, "length")
    limits = {
        "velocity": _limit(max_velocity, "max_velocity"),
        "gradient": _limit(max_gradient, "max_gradient"),
    }
    devices = np.ravel(inputs.positive(Kv, "Kv")).tolist()
    equipment_dP = inputs.positive_scalar(equipment_dP, "equipment_dP", or_zero=True)
    suction_length = inputs.positive_scalar(suction_length, "suction_length", or_zero=True)
    rise = inputs.scalar(rise, "rise")
    suction_head = inputs.scalar(suction_head, "suction_head")
    tank_pressure = inputs.positive_scalar(tank_pressure, "tank_pressure")
    unit_warnings.check_pressure(tank_pressure, "tank_pressure")
    if inputs.positive_scalar(pump_efficiency, "pump_efficiency") > 1:
        raise BrineError(f"pump_efficiency = {pump_efficiency:g} is above 1; 70 % is written 0.7.")
    schedule, sizes = catalogue(schedule, bores, NPS)
    if material is None:
        material = "plastic" if schedule in HDPE else "steel"
    insulation = inputs.positive_scalar(insulation, "insulation", or_zero=True)
    insulation_conductivity = inputs.positive_scalar(insulation_conductivity, "insulation_conductivity")
    equipment_volume = inputs.positive_scalar(equipment_volume, "equipment_volume", or_zero=True)
    T_ambient = None if T_ambient is None else inputs.scalar_temperature(T_ambient, "T_ambient")
    T_start = None if T_start is None else inputs.scalar_temperature(T_start, "T_start")
    if insulation and T_ambient is None:
        raise BrineError("The heat gain through insulation needs T_ambient.")
    if str(material).lower() not in ROUGHNESS:
        raise unknown_name("pipe material", material, ROUGHNESS, "It is not covered; give its roughness.")
    wall = (
        ROUGHNESS[material.lower()]
        if roughness is None
        else inputs.positive_scalar(roughness, "roughness", or_zero=True)
    )

    mass_flow = -duty / float(brine.enthalpy(cold) - brine.enthalpy(warm))
    T_mean = (cold + warm) / 2
    # Friction needs only the mean state, but the methods must hold all round the loop.
    _, rho_mean, rho_pump = (float(brine.density(T)) for T in (cold, T_mean, warm))
    _, mu_mean, _ = (float(brine.viscosity(T)) for T in (cold, T_mean, warm))

    def run(
        size: Size, rho: float, mu: float, mass_flow: float, extreme: float | None = None
    ) -> PressureDrop:
        K = sum(Kv_to_K(each, size.diameter) for each in devices)
        return pipe_flow(
            rho, mu, mass_flow, size.diameter, length, wall, parts, K, rise, size.nominal, extreme
        )

    tried: list[Trial] = []
    for size in sizes:
        diameter = size.diameter
        if wall > MAX_RELATIVE_ROUGHNESS * diameter:
            continue
        drop = run(size, rho_mean, mu_mean, mass_flow)
        values = {"velocity": float(drop.velocity), "gradient": float(drop.dP_friction) / length}
        worst = max(limits, key=lambda name: values[name] / limits[name])
        tried.append(
            Trial(
                size.NPS,
                diameter,
                values["velocity"],
                values["gradient"],
                worst if values[worst] > limits[worst] else "",
            )
        )
        if tried[-1].failed and len(sizes) == 1:
            warn(f"The {worst} in {size} is {values[worst]:.3g}, over its limit of {limits[worst]:g}.")
        if not tried[-1].failed or len(sizes) == 1:
            break
    else:
        check_roughness(wall, diameter)
        raise OutOfRangeError(
            f"No {'Schedule ' + schedule if bores is None else 'given'} pipe fits: "
            f"the largest, {size}, carries {mass_flow:.4g} kg/s at "
            f"{drop.velocity:.3g} m/s and {tried[-1].gradient:.3g} Pa/m.",
            advice=f"Raise the limit on {tried[-1].failed}, widen the temperature rise, or split the flow.",
        )

    unit_warnings.check_flow(drop.velocity, diameter)
    spread = 1 + float(brine.uncertainty("viscosity", T_mean))
    # Anywhere in the transition the flow may be either laminar or turbulent.
    cases = product(spread ** np.linspace(-1, 1, 9), (0.0, 1.0))
    dPs = [float(run(size, rho_mean, mu_mean * by, mass_flow, end).dP) + equipment_dP for by, end in cases]
    dP, volume_flow, weight = float(drop.dP) + equipment_dP, mass_flow / rho_pump, rho_pump * g
    if dP <= 0:
        raise BrineError(
            f"With rise = {rise:g} m the brine falls through the loop by itself, and needs no pump."
        )
    suction = tank_pressure - vapor_pressure(brine, warm) - tried[-1].gradient * suction_length
    NPSH = suction / weight + suction_head
    if NPSH <= 0:
        warn(f"The NPSH available is {NPSH:.2f} m: any pump will cavitate. Raise the suction head.")
    heat_gain = start_dP = None
    if T_ambient is not None:
        heat_gain = length * _heat_gain(size, T_mean, T_ambient, insulation, insulation_conductivity)
    if T_start is not None:
        rho, mu = float(brine.density(T_start)), float(brine.viscosity(T_start))
        start_dP = float(run(size, rho, mu, rho * volume_flow).dP) + equipment_dP
    states = [T for T in (cold, warm, T_ambient, T_start) if T is not None]
    densities = np.asarray(brine.density(np.linspace(min(states), max(states), 30)))
    volume = math.pi / 4 * diameter**2 * length + equipment_volume
    only_reason = "smallest size" if len(sizes) > 1 else "given size"
    return Loop(
        NPS=size.NPS,
        DN=size.DN,
        schedule=schedule,
        heat_gain=heat_gain,
        expansion_volume=float(volume * (densities.max() / densities.min() - 1)) if len(states) > 2 else None,
        start_dP=start_dP,
        start_power=start_dP and volume_flow * start_dP / pump_efficiency,
        diameter=diameter,
        limited_by=tried[-2].failed if len(tried) > 1 else only_reason,
        mass_flow=mass_flow,
        volume_flow=volume_flow,
        velocity=tried[-1].velocity,
        Re=float(drop.Re),
        regime=str(drop.regime),
        gradient=tried[-1].gradient,
        dP=dP,
        dP_range=(min(dPs), max(dPs)),
        head=dP / weight,
        pump_power=volume_flow * dP / pump_efficiency,
        NPSH_available=NPSH,
        freeze_margin=margins.freeze_margin(brine, cold),
        tried=tuple(tried),
    )
