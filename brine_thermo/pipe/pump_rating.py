"""Rates the pump of a loop whose pipe has been selected."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import numpy as np

from ..brine import Brine, ice
from ..errors import BrineError, prefix_errors, warn
from . import viscosity
from .circuit import Circuit, Stream
from .loop_inputs import PumpInputs
from .pipe_selection import Selection
from .pumps import efficiency_for_duty, head_of, npsh_available, shaft_power
from .sizes import Size


class PumpRating(NamedTuple):
    """The pump's operating point. `Loop` describes the fields."""

    volume_flow: float
    dP: float
    head: float
    pump_power: float
    NPSH_available: float
    pump_efficiency: float


def rate_pump(
    brine: Brine, T: float, mass_flow: float, circuit: Circuit, selection: Selection, pump: PumpInputs
) -> PumpRating:
    """The operating point of a pump that draws brine at T. This warns if the pump must cavitate."""
    dP = float(selection.drop.dP) + circuit.equipment_dP
    if dP <= 0:
        raise BrineError(
            f"With rise = {circuit.rise:g} m, gravity alone drives the brine through the loop, so there is "
            "no pump to size. Check the sign of rise: it is positive when the outlet is above the inlet."
        )
    suction_loss = selection.tried[-1].gradient * pump.suction_length
    NPSH = npsh_available(brine, T, pump.tank_pressure - suction_loss) + pump.suction_head
    if NPSH <= 0:
        warn(f"The NPSH available is {NPSH:.2f} m, so any pump will cavitate. Raise the suction head.")
    rho = float(brine.density(T))
    volume_flow = mass_flow / rho
    duty, nu = (volume_flow, head_of(dP, rho)), float(brine.viscosity(T)) / rho
    efficiency = efficiency_for_duty(pump.efficiency, pump.rpm, nu, duty, "The pump", "pump_rpm")
    # A device's own pressure drop is rho Q² / Kv² in bar, with Q in m³/h and rho relative to water.
    large = [Kv for Kv in circuit.Kv if 100 * rho * (3600 * volume_flow / Kv) ** 2 > 0.02 * dP]
    viscosity.warn_of_uncorrected_Kv({f"{Kv:g}": viscosity.valve_factor(nu, volume_flow, Kv) for Kv in large})
    return PumpRating(volume_flow, dP, duty[1], shaft_power(volume_flow, dP, efficiency), NPSH, efficiency)


def dP_range(
    circuit: Circuit, size: Size, stream: Stream, viscosity_uncertainty: float
) -> tuple[float, float]:
    """The lowest and highest pressure drop over the relative uncertainty of the viscosity, Pa.

    In the transition the flow may be laminar or turbulent, so both friction factors are tried there.
    """
    factors = (1 + viscosity_uncertainty) ** np.linspace(-1, 1, 9)
    dPs = [
        circuit.total_dP(size, stream._replace(mu=stream.mu * factor), weight)
        for factor, weight in product(factors, (0.0, 1.0))
    ]
    return min(dPs), max(dPs)


def start_up(
    brine: Brine, T_start: float, volume_flow: float, circuit: Circuit, size: Size, pump: PumpInputs
) -> tuple[float, float]:
    """The pressure drop, Pa, and shaft power, W, for the same volume flow with all the brine at `T_start`."""
    with prefix_errors("At the start-up temperature"):
        rho, fraction = float(brine.density(T_start)), ice.fraction(brine, T_start)
        ice.require_pumpable(fraction)
    stream = Stream(
        rho, float(brine.viscosity(T_start)), rho * volume_flow, ice.yield_stress(brine, fraction)
    )
    dP = circuit.total_dP(size, stream)
    duty = volume_flow, head_of(max(dP, 1.0), rho)
    efficiency = efficiency_for_duty(
        pump.efficiency, pump.rpm, stream.mu / rho, duty, "At start-up, the pump", "pump_rpm"
    )
    return dP, shaft_power(volume_flow, dP, efficiency)
