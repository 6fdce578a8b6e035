"""The operating point of each pump in a solved network, and the checks on it."""

from __future__ import annotations

import math

import pandas as pd
from fluids.constants import g
from scipy.optimize import brentq

from ..errors import BrineError, OutOfRangeError, prefix_errors, warn
from . import viscosity
from .network_solver import NetworkSolver
from .parts import MAX_SPEED, Pump
from .pump_curve import PumpCurve, value_at
from .pumps import efficiency_for_duty, npsh_available

_COLUMNS = ["volume_flow", "head", "power", "NPSH_available", "speed", "efficiency", "NPSH_required"]
_LOWEST_SPEED = 1e-3


def _speed_for(pump: Pump, curve: PumpCurve, flow: float, head: float, nu: float) -> float:
    """The relative speed at which a pump gives this flow and head."""

    def excess(speed: float) -> float:
        return curve.head(flow, speed, nu)[0] - head

    needs = f"Pump {pump.name!r} would have to give {head:.3g} m at {flow:.3g} m³/s"
    if excess(MAX_SPEED) < 0:
        raise OutOfRangeError(
            f"{needs}, which needs more than {MAX_SPEED:g} times the speed of its curve. Choose a larger "
            "pump."
        )
    speed = (
        brentq(excess, _LOWEST_SPEED, MAX_SPEED, xtol=1e-10) if excess(_LOWEST_SPEED) < 0 else _LOWEST_SPEED
    )
    if speed > 1.005:
        warn(
            f"{needs}, which needs {100 * speed:.0f} % of the speed of its curve. Check that it may run so "
            "fast."
        )
    return speed


def _on_curve(pump: Pump, curve: PumpCurve, flow: float, speed: float, nu: float) -> float:
    """The corresponding flow on the given curve. This raises if it is outside, and warns if it is unsafe."""
    water_flow, (low, high) = curve.water_flow(flow, speed, nu), curve.flow_range
    scale = 1 / curve.water_flow(1.0, speed, nu)
    if flow and not low - 1e-6 * high <= water_flow <= high * (1 + 1e-6):
        raise OutOfRangeError(
            f"Pump {pump.name!r} would run outside its curve. Its flow would be about {flow:.3g} m³/s, "
            f"but at this speed the curve covers {scale * low:.3g} to {scale * high:.3g} m³/s. "
            + (
                "Add a check valve to stop the reverse flow."
                if flow < 0
                else "Extend the curve, choose another pump, or change the resistance of the network."
            )
        )
    if not flow and low:
        warn(
            f"Pump {pump.name!r} has no flow, and its curve does not reach shut-off, so its head is "
            "extrapolated."
        )
    elif low < water_flow < curve.peak_flow:
        warn(
            f"Pump {pump.name!r} runs where its head rises with the flow. The flow may be unstable there, "
            "and a second operating point may exist."
        )
    for name in ("efficiency", "NPSH_required"):
        if isinstance(points := getattr(pump, name), tuple) and water_flow > 1.001 * max(points)[0]:
            warn(
                f"Pump {pump.name!r} runs beyond the last point of its {name}, so the value of that point "
                "is used."
            )
    with prefix_errors(f"In {pump.name!r}"):
        curve.derating(speed, nu).require_valid()
    if pump.rpm is None:
        best = speed * curve.best_flow, speed**2 * curve.best_head
        viscosity.warn_of_uncorrected_pump(nu, *best, f"Pump {pump.name!r}", "its rpm")
    return water_flow


def _row(solver: NetworkSolver, i: int, pump: Pump, estimates: list[str]) -> list[float]:
    brine, (rho, nu), T = solver.layout.brine, solver.density_and_nu(i), float(solver.heat.T_in[i])
    flow, head = float(solver.m[i]) / rho, -float(solver.drop([i])[0]) / (rho * g)
    if not pump.follows_curve and (head < 1e-6 or flow < 0):
        if not (pump.holds_flow or pump.dP):
            raise solver.control.not_needed(pump.name)
        raise BrineError(
            f"The network is over-determined: to hold its {'dP' if pump.dP else 'flow'}, pump {pump.name!r} "
            f"would need a head of {head:.3g} m at a flow of {flow:.3g} m³/s, and neither can be negative.",
            advice="Check its direction, and the pressures of the tanks. To limit a flow, use a valve.",
        )
    if pump.has_curve:
        curve = solver.curves[i]
        speed = pump.speed if pump.follows_curve else _speed_for(pump, curve, flow, head, nu)
        water_flow, head = _on_curve(pump, curve, flow, speed, nu), curve.head(flow, speed, nu)[0]
        power, is_throttled = curve.power(flow, speed, nu)
        required = (
            speed**2 * value_at(pump.NPSH_required, water_flow)
            if isinstance(pump.NPSH_required, tuple)
            else pump.NPSH_required
        )
        if is_throttled:
            estimates.append(f"power of {pump.name} near shut-off")
        if pump.duty and abs(water_flow / curve.best_flow - 1) > 0.01:
            estimates.append(f"curve of {pump.name}")
    else:
        if not flow:
            raise BrineError(
                f"Pump {pump.name!r} has neither a curve nor a flow, so its power is undefined. Give it a "
                "curve, or stop it."
            )
        speed, required = math.nan, value_at(pump.NPSH_required, flow)
        with prefix_errors(f"In {pump.name!r}"):
            efficiency = efficiency_for_duty(
                value_at(pump.efficiency, flow), pump.rpm, nu, (flow, head), f"Pump {pump.name!r}", "its rpm"
            )
        power = flow * head / efficiency
    NPSH = npsh_available(brine, T, float(solver.P[solver.topology.start[i]]))
    if NPSH <= required:
        needed = f"more than {required:.3g} m" if required else "a positive value"
        warn(
            f"Pump {pump.name!r} will cavitate: the NPSH available is {NPSH:.2f} m, and it requires "
            f"{needed}. Raise the pressure at its inlet."
        )
    return [
        flow,
        head,
        float(brine.density(T)) * g * power,
        NPSH,
        speed,
        flow * head / power if power else 0.0,
        required,
    ]


def pump_table(solver: NetworkSolver, estimates: list[str]) -> pd.DataFrame:
    """The operating points. This adds to `estimates` whatever in them is an estimate."""
    pumps = solver.arrays.pumps
    rows = [_row(solver, i, pump, estimates) for i, pump in pumps.items()]
    return pd.DataFrame(rows, [pump.name for pump in pumps.values()], _COLUMNS, dtype=float)
