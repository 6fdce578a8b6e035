"""Sizes a loop: from a cooling duty to a standard pipe and a pump."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import inputs
from ..brine import Brine, ice, margins
from ..brine.access import require_single_brine
from ..errors import keeps_warnings, without_hints
from ..output.summary import keeps_inputs
from ..water import ATMOSPHERE
from . import loop_inputs, pump_rating, slurry_checks, unit_warnings
from .circuit import Stream
from .fittings import Fittings
from .loop import Loop
from .loop_inputs import MAX_GRADIENT, MAX_VELOCITY, Ambient
from .pipe_selection import select_pipe
from .sizes import OWN_BORES, Size, catalogue, schedule_for
from .volume import expansion_of
from .walls import H_STILL_AIR, K_INSULATION, Layers, Material, material_of


def _design_stream(brine: Brine, ends: np.ndarray, fractions: np.ndarray, duty: float) -> Stream:
    """The mass flow that carries the duty, and the properties at the mean of the cold and the warm end.

    Ice makes the two ends differ too much for a mean, so each then fills half of the loop.
    """
    T_cold, T_warm = ends.tolist()
    mass_flow = -duty / float(brine.enthalpy(T_cold) - brine.enthalpy(T_warm))
    if fractions.any():
        return Stream(
            brine.density(ends), brine.viscosity(ends), mass_flow, ice.yield_stress(brine, fractions)
        )
    # Friction needs only the mean state. Evaluating the ends checks that the methods are valid there too.
    temperatures = T_cold, (T_cold + T_warm) / 2, T_warm
    _, rho, _ = (float(brine.density(T)) for T in temperatures)
    _, mu, _ = (float(brine.viscosity(T)) for T in temperatures)
    return Stream(rho, mu, mass_flow)


def _heat_gain(size: Size, material: Material, length: float, T: float, ambient: Ambient) -> float | None:
    """The heat that the pipe gains from still air, W, or None without an ambient temperature.

    The resistance of the brine's film is neglected, so the result is on the high side.
    """
    if ambient.T is None:
        return None
    layers = Layers(material.conductivity, ambient.insulation, ambient.insulation_conductivity, H_STILL_AIR)
    return length * (ambient.T - T) / layers.resistances(size.diameter, size.outside)[0]


@keeps_inputs
@keeps_warnings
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
    schedule: str | int | None = None,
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
    insulation_conductivity: float = K_INSULATION,
    equipment_volume: float = 0.0,
    T_start: float | None = None,
    DN: float | None = None,
    outside: float | None = None,
    exclude: ArrayLike = (),
    pump_rpm: float | None = None,
) -> Loop:
    r"""Find the smallest standard pipe that carries a cooling duty within the limits, and rate its pump.

    .. math:: \dot m = Q / (h_{return} - h_{supply})

    Parameters
    ----------
    brine : Brine
        Its default methods give the properties. They must be valid from the supply to the return temperature.
    T_supply, T_return : float
        Temperatures of the brine that leaves the chiller and that returns to it, [K]
    duty : float
        Cooling duty, [W]
    length : float
        Total length of the supply and return pipes, [m]
    fittings : dict or list, optional
        The number of each fitting, by its name in `FITTINGS`.
    max_velocity, max_gradient : float or None, optional
        Limits on the velocity and on the friction loss per metre, as pressure and not as head. None means no
        limit, [m/s], [Pa/m]
    Kv : list of float, optional
        Flow coefficients of devices such as strainers: the flow of water at a pressure drop of 1 bar, [m³/h]
    equipment_dP : float, optional
        A fixed pressure drop in the equipment, [Pa]
    rise : float, optional
        Static lift of an open loop, [m]
    schedule : str, optional
        The series of pipe, such as "40", "10S", "EN10220", "copper L", "40D1785", "SDR11" or "PE SDR11".
        docs/pipe.md lists them all. The default is "40", or "copper L" if the material is copper.
    bores : list of float, optional
        Your own inside diameters to choose from, instead of a schedule, [m]
    NPS, DN, outside : float, optional
        Rate the pipe of this nominal size or outside diameter in m, instead of selecting one. If it exceeds a
        limit, there is a warning. The same applies when `bores` has only one diameter.
    exclude : list of float, optional
        Sizes that are not stocked: NPS for a series in inches, and otherwise DN or the outside diameter in m.
    material : str, optional
        "steel", "stainless", "galvanized", "copper", "plastic" (polyethylene) or "pvc". It sets the roughness
        and the conductivity of the wall. The default is the schedule's own.
    roughness : float, optional
        Wall roughness, instead of that of the material, [m]
    pump_efficiency : float, optional
        Hydraulic power divided by shaft power, with water, [-]
    pump_rpm : float, optional
        Speed of a centrifugal pump. With it, the efficiency is corrected for viscosity, [1/min]
    suction_head, suction_length : float, optional
        Height of the tank's liquid level above the pump, and length of the pipe between them, [m]
    tank_pressure : float, optional
        Absolute pressure above the liquid in the tank, [Pa]
    T_ambient : float, optional
        Temperature of the air around the pipe. It is used for the heat gain and the expansion volume, [K]
    insulation, insulation_conductivity : float, optional
        Thickness and thermal conductivity of the insulation, [m], [W/(m K)]
    equipment_volume : float, optional
        Volume of the brine outside the pipe, for the expansion volume, [m³]
    T_start : float, optional
        Also rate a start-up: the same volume flow, with all the brine at this temperature, [K]

    Returns
    -------
    Loop

    Notes
    -----
    Friction is calculated as in `pressure_drop`, at the mean temperature. The pump is rated at the warmer
    temperature. There is a warning if the NPSH available is not positive, and if the margin to the first
    solid, less its uncertainty, is under 3 K.

    Examples
    --------
    >>> loop = size_loop(Brine(CaCl2=0.28), T_supply=248.15, T_return=251.15, duty=150e3, length=120)
    >>> loop.NPS, loop.limited_by, round(loop.mass_flow)
    (5.0, 'gradient', 18)
    """
    require_single_brine(brine)
    T_cold, T_warm = loop_inputs.check_temperatures(T_supply, T_return)
    duty = inputs.positive_scalar(duty, "duty")
    limits = loop_inputs.check_limits(max_velocity, max_gradient)
    schedule = schedule_for(schedule, material)
    sizes = catalogue(schedule, exclude, bores=bores, NPS=NPS, DN=DN, outside=outside)
    wall, schedule = material_of(material, schedule, roughness), schedule if bores is None else OWN_BORES
    circuit = loop_inputs.check_circuit(length, wall.roughness, fittings, Kv, equipment_dP, rise)
    pump = loop_inputs.check_pump(pump_efficiency, suction_head, suction_length, tank_pressure, pump_rpm)
    ambient = loop_inputs.check_ambient(T_ambient, insulation, insulation_conductivity)
    equipment_volume = inputs.positive_scalar(equipment_volume, "equipment_volume", or_zero=True)
    T_start = None if T_start is None else inputs.scalar_temperature(T_start, "T_start")

    ends, T_mean = np.array([T_cold, T_warm]), (T_cold + T_warm) / 2
    fractions = np.array([ice.fraction(brine, T) for T in (T_cold, T_warm)])
    ice.require_pumpable(fractions)
    stream = _design_stream(brine, ends, fractions, duty)
    size, drop, tried, limited_by = selection = select_pipe(circuit, stream, schedule, sizes, limits)
    unit_warnings.check_flow(drop.velocity, size.diameter)
    estimate = slurry_checks.check(
        brine, T_cold, fractions[0], np.ravel(stream.rho)[0], drop.velocity, size.diameter
    )
    unit_warnings.check_boiling(brine, T_warm, pump.tank_pressure)
    band = float(brine.uncertainty("viscosity", T_cold if estimate else T_mean))
    rating = pump_rating.rate_pump(brine, T_warm, stream.mass_flow, circuit, selection, pump)

    start_dP = start_power = expansion_volume = None
    if T_start is not None:
        start_dP, start_power = pump_rating.start_up(brine, T_start, rating.volume_flow, circuit, size, pump)
    if T_idle := [T for T in (ambient.T, T_start) if T is not None]:
        volume = math.pi / 4 * size.diameter**2 * circuit.length + equipment_volume
        expansion_volume = volume * expansion_of(brine, [T_cold, T_warm, *T_idle], "T_ambient or T_start")
    return Loop(
        **rating._asdict(),
        schedule=schedule,
        NPS=size.NPS,
        DN=size.DN,
        outside=size.outside,
        diameter=size.diameter,
        limited_by=limited_by,
        tried=tried,
        mass_flow=stream.mass_flow,
        velocity=tried[-1].velocity,
        gradient=tried[-1].gradient,
        Re=float(drop.Re),
        regime=str(drop.regime),
        dP_range=pump_rating.dP_range(circuit, size, stream, band),
        ice_supply=float(fractions[int(T_supply > T_return)]),
        ice_return=float(fractions[int(T_supply < T_return)]),
        estimate=estimate,
        start_dP=start_dP,
        start_power=start_power,
        heat_gain=_heat_gain(size, wall, circuit.length, T_mean, ambient),
        expansion_volume=expansion_volume,
        freeze_margin=margins.freeze_margin(brine, T_cold),
    )
