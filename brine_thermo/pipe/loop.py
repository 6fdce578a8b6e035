"""From a cooling duty to a standard pipe and a pump."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from fluids.constants import g
from fluids.fittings import Kv_to_K
from fluids.piping import schedule_lookup
from numpy.typing import ArrayLike

from .. import interior
from ..brine import Brine
from ..errors import BrineError, NotMeasuredError, OutOfRangeError, unknown, warn, without_hints
from ..ground import inputs
from ..ground.report import Converter, Report, columns, metric, number, shown
from ..interior import one_brine
from ..water import ATMOSPHERE
from .fittings import Fittings, counted
from .flow import MAX_RELATIVE_ROUGHNESS, ROUGHNESS, PressureDrop, check_roughness, flow

#: ASHRAE asks for at least this margin between the coolant and its first solid, K.
SAFE_MARGIN = 3.0
SCHEDULES = ("5", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160", "STD", "XS", "XXS",
             "5S", "10S", "40S", "80S", "40D1785", "80D1785", "120D1785")  # fmt: skip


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
    NPS, diameter : float
        Nominal size and inside diameter, [-], [m]
    limited_by : str
        "velocity" or "gradient", whichever ruled out the next size down; else "smallest size".
    mass_flow, volume_flow : float
        The latter at the pump, [kg/s], [m³/s]
    velocity, Re, regime, gradient : float, float, str, float
        In the pipe at the mean temperature, [m/s], [-], [-], [Pa/m]
    dP, dP_range : float, tuple of float
        Round the loop, and at both ends of the viscosity's uncertainty, [Pa]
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

    NPS: float = shown("pipe size, NPS")
    diameter: float = shown("inside diameter", "mm")
    limited_by: str = shown("limited by")
    mass_flow: float = shown("mass flow", "kg/s")
    volume_flow: float = shown("pump flow", "m³/h")
    velocity: float = shown("velocity", "m/s")
    Re: float = shown("Reynolds number")
    regime: str = shown("regime")
    gradient: float = shown("friction gradient", "Pa/m")
    dP: float = shown("loop pressure drop", "kPa")
    dP_range: tuple[float, float] = shown("  over the viscosity's uncertainty", "kPa")
    head: float = shown("pump head", "m")
    pump_power: float = shown("pump shaft power", "kW shaft")
    NPSH_available: float = shown("NPSH available", "m")
    freeze_margin: float = shown("margin to first solid", "ΔK")
    tried: tuple[Trial, ...]

    def _text(self, convert: Converter = metric) -> str:
        units = ("mm", "m/s", "Pa/m")
        rows = [["NPS", *(convert(0.0, unit)[1] for unit in units), ""]]
        for trial in self.tried[-4:]:
            values = (
                convert(x, unit)[0]
                for x, unit in zip((trial.diameter, trial.velocity, trial.gradient), units)
            )
            rows.append(
                [
                    f"{trial.NPS:g}",
                    *map(number, values),
                    f"{trial.failed} too high" if trial.failed else "chosen",
                ]
            )
        return f"{super()._text(convert)}\n\n{columns(rows, '>>>><')}"


def _sizes(schedule: str | int) -> Iterator[tuple[float, float]]:
    name = str(schedule).upper()
    if name not in SCHEDULES:
        raise unknown("pipe schedule", schedule, SCHEDULES)
    NPSs, inside_mm = schedule_lookup[name][:2]
    return ((float(NPS), diameter / 1000) for NPS, diameter in zip(NPSs, inside_mm))


def _limit(value: float | None, name: str) -> float:
    return (
        math.inf
        if value is None or (type(value) is float and value == math.inf)
        else inputs.size(value, name)
    )


def freeze_margin(brine: Brine, T: float) -> float:
    """How far T is above the first solid, with a warning if that is too little; NaN if it is unknown."""
    try:
        T_solid, solid = interior.first_solid(brine)
    except NotMeasuredError as error:
        warn(f"{error.reason} The margin to freezing is unknown.")
        return math.nan
    T_solid = min(T_solid, T)  # the phase check lets a brine pass slightly beyond it
    if T - T_solid < SAFE_MARGIN:
        warn(
            f"{brine} at {T:.2f} K is within {SAFE_MARGIN:g} K of its first solid "
            f"({solid or 'at worst'} at {T_solid:.2f} K), and may block the chiller, whose wall is colder."
        )
    return T - T_solid


def _vapor_pressure(brine: Brine, T: float) -> float:
    """NaN, with a warning, for a user's fit that has none."""
    if interior.has(brine, "vapor_pressure"):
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
    max_velocity: float | None = 3.0,
    max_gradient: float | None = 400.0,
    Kv: ArrayLike = (),
    equipment_dP: float = 0.0,
    rise: float = 0.0,
    schedule: str | int = "40",
    material: str = "steel",
    roughness: float | None = None,
    pump_efficiency: float = 0.7,
    suction_head: float = 0.0,
    suction_length: float = 0.0,
    tank_pressure: float = ATMOSPHERE,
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
        ASME steel ("40") or stainless ("10S"), or ASTM D1785 plastic ("40D1785").
    material : str, optional
        "steel", "stainless", "galvanized", "copper" or "plastic"; it sets the roughness only.
    roughness : float, optional
        In place of the material's, [m]
    pump_efficiency : float, optional
        [-]
    suction_head, suction_length : float, optional
        Height of the tank's surface above the pump, and the pipe between them, [m]
    tank_pressure : float, optional
        Absolute, [Pa]

    Returns
    -------
    Loop

    Notes
    -----
    Friction is that of `pressure_drop` at the mean temperature; the pump draws at the warmer one.
    It warns within 3 K of the first solid, and if the NPSH available is not positive.

    Examples
    --------
    >>> loop = size_loop(Brine(CaCl2=0.28), T_supply=248.15, T_return=251.15, duty=150e3, length=120)
    >>> loop.NPS, loop.limited_by, round(loop.mass_flow)
    (5.0, 'gradient', 18)
    """
    brine, parts = one_brine(brine), counted(fittings)
    cold, warm = sorted(
        [inputs.one_temperature(T_supply, "T_supply"), inputs.one_temperature(T_return, "T_return")]
    )
    if warm - cold < 1e-6:
        raise BrineError("T_supply and T_return are equal, so no flow can carry the duty.")
    duty, length = inputs.size(duty, "duty"), inputs.size(length, "length")
    limits = {
        "velocity": _limit(max_velocity, "max_velocity"),
        "gradient": _limit(max_gradient, "max_gradient"),
    }
    devices = np.ravel(inputs.positive(Kv, "Kv")).tolist()
    equipment_dP = inputs.size(equipment_dP, "equipment_dP", or_zero=True)
    suction_length = inputs.size(suction_length, "suction_length", or_zero=True)
    rise = inputs.single(inputs.numbers(rise, "rise"), "rise")
    suction_head = inputs.single(inputs.numbers(suction_head, "suction_head"), "suction_head")
    tank_pressure = inputs.size(tank_pressure, "tank_pressure")
    if inputs.size(pump_efficiency, "pump_efficiency") > 1:
        raise BrineError(f"pump_efficiency = {pump_efficiency:g} is above 1; 70 % is written 0.7.")
    if str(material).lower() not in ROUGHNESS:
        raise unknown("pipe material", material, ROUGHNESS)
    wall = (
        ROUGHNESS[material.lower()]
        if roughness is None
        else inputs.size(roughness, "roughness", or_zero=True)
    )

    mass_flow = -duty / float(brine.enthalpy(cold) - brine.enthalpy(warm))
    T_mean = (cold + warm) / 2
    # Friction needs only the mean state, but the methods must hold all round the loop.
    _, rho_mean, rho_pump = (float(brine.density(T)) for T in (cold, T_mean, warm))
    _, mu_mean, _ = (float(brine.viscosity(T)) for T in (cold, T_mean, warm))

    def run(diameter: float, mu: float = mu_mean) -> PressureDrop:
        K = sum(Kv_to_K(each, diameter) for each in devices)
        return flow(rho_mean, mu, mass_flow, diameter, length, wall, parts, K, rise)

    tried: list[Trial] = []
    for NPS, diameter in _sizes(schedule):
        if wall > MAX_RELATIVE_ROUGHNESS * diameter:
            continue
        drop = run(diameter)
        values = {"velocity": float(drop.velocity), "gradient": float(drop.dP_friction) / length}
        worst = max(limits, key=lambda name: values[name] / limits[name])
        tried.append(
            Trial(
                NPS,
                diameter,
                values["velocity"],
                values["gradient"],
                worst if values[worst] > limits[worst] else "",
            )
        )
        if not tried[-1].failed:
            break
    else:
        check_roughness(wall, diameter)
        raise OutOfRangeError(
            f"No Schedule {schedule} pipe fits: the largest, NPS {NPS:g}, carries {mass_flow:.4g} kg/s at "
            f"{drop.velocity:.3g} m/s and {tried[-1].gradient:.3g} Pa/m.",
            advice=f"Raise the limit on {tried[-1].failed}, widen the temperature rise, or split the flow.",
        )

    spread = 1 + float(brine.uncertainty("viscosity", T_mean))
    dPs = [float(run(diameter, mu_mean * factor).dP) + equipment_dP for factor in (1 / spread, 1.0, spread)]
    dP, volume_flow, weight = dPs[1], mass_flow / rho_pump, rho_pump * g
    if dP <= 0:
        raise BrineError(
            f"With rise = {rise:g} m the brine falls through the loop by itself, and needs no pump."
        )
    suction = tank_pressure - _vapor_pressure(brine, warm) - tried[-1].gradient * suction_length
    NPSH = suction / weight + suction_head
    if NPSH <= 0:
        warn(f"The NPSH available is {NPSH:.2f} m: any pump will cavitate. Raise the suction head.")
    return Loop(
        NPS=NPS,
        diameter=diameter,
        limited_by=tried[-2].failed if len(tried) > 1 else "smallest size",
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
        freeze_margin=freeze_margin(brine, cold),
        tried=tuple(tried),
    )
