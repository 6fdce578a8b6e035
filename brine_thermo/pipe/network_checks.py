"""The checks on a converged network."""

from __future__ import annotations

import math

import numpy as np
from fluids.constants import g

from ..brine import Brine, ice, limits
from ..errors import BrineError, OutOfRangeError, PhaseError, prefix_errors, warn
from . import slurry_checks, viscosity
from .chiller import rate_chiller
from .network_solver import NetworkSolver
from .parts import Device
from .topology import height_above, listed

#: A tank's heat is large if it is this share of all the heat, and changes the brine by this many kelvin.
_LARGE_SHARE, _LARGE_CHANGE = 0.05, 0.05
#: The Kv of a part matters if the part takes this share of the largest pressure drop.
_NOTABLE_DROP = 0.02
#: A lower absolute pressure is clearly below that of the atmosphere, Pa.
_VACUUM = 9.5e4


def _check_loads_have_flow(solver: NetworkSolver) -> None:
    flows = dict(zip((part.name for part in solver.branches), solver.m.tolist()))
    for part in solver.layout.branches:
        if isinstance(part, Device) and part.heat and not flows.get(part.name):
            raise BrineError(
                f"No brine flows through {part.name!r}, so its heat of {part.heat:g} W cannot be carried. "
                "Open a path for the flow, or remove the heat."
            )


def _check_vessels(solver: NetworkSolver) -> None:
    tanks, inflow = solver.layout.tanks, solver.net_inflow()
    passing = [i for i in range(len(tanks)) if abs(inflow[i]) > 1e-5 * abs(solver.m).max(initial=0) + 1e-7]
    for i in passing:
        if not solver.heat.is_tank[i]:
            raise BrineError(
                f"The network is over-determined: {listed(tanks[each].name for each in passing)} each fix "
                f"the pressure, so {abs(inflow[i]):.3g} kg/s would flow "
                f"{'into' if inflow[i] > 0 else 'out of'} the vessel {tanks[i].name!r} without end.",
                advice="A closed loop has one vessel and no tank. For an inlet or an outlet, use a tank.",
            )


def _check_rings(solver: NetworkSolver) -> None:
    """Raise if brine circulates with nothing to set its temperature, unless its heat balances."""
    heat = solver.heat
    for nodes, source in heat.rings:
        heats = heat.heat * np.isin(heat.outlet, nodes)
        gained, removed = heats.clip(min=0).sum(), -heats.clip(max=0).sum()
        if abs(gained - removed) > 1e-6 * gained + 1e-3 + 1e-6 * heat.flow.max():
            names = listed(
                solver.branches[i].name for i in np.flatnonzero(abs(heats) > 1e-6 * (gained + removed))
            )
            raise BrineError(
                f"The heat does not balance: in the loop with {names}, the brine gains {gained / 1e3:.4g} "
                f"kW and loses {abs(removed) / 1e3:.4g} kW, so it would "
                f"{'warm' if gained > removed else 'cool'} without end.",
                advice="Give the chiller a T_out in place of a fixed heat, or give the load a UA.",
            )
        if source.T is None:
            raise BrineError(
                f"The network is under-determined: nothing sets the temperature of the loop through node "
                f"{solver.nodes[nodes[0]]!r}. Give the vessel {source.name!r} a temperature T, or add a "
                "chiller."
            )


def check_balances(solver: NetworkSolver) -> None:
    """Raise if the solution cannot be a steady state."""
    _check_loads_have_flow(solver)
    _check_vessels(solver)
    _check_rings(solver)


def critical_valves(solver: NetworkSolver) -> str:
    """The names of the valves that have the least pressure to spare. This raises if one has too little."""
    if not (valves := list(solver.arrays.valves.values())):
        return ""
    drop = solver.drop(list(solver.arrays.valves))
    spare = drop - [valve.dP_min for valve in valves]
    order = np.argsort(spare.round(3), kind="stable")
    worst, advice = valves[order[0]], "Use a pump with more head, larger pipes or smaller flows."
    if (short := order[drop[order] < -1e-3]).size:
        raise BrineError(
            "The network is over-determined: the flow cannot be held by "
            f"{listed(valves[i].name for i in short)}. Even fully open, {valves[short[0]].name!r} lacks "
            f"{-drop[short[0]] / 1e3:.3g} kPa.",
            advice=f"Check the direction of the valve and the pump. {advice}",
        )
    if spare[order[0]] < -1e-3 * worst.dP_min - 1e-3:
        warn(
            f"Valve {worst.name!r} has only {drop[order[0]] / 1e3:.3g} kPa, and needs dP_min = "
            f"{worst.dP_min / 1e3:g} kPa to control its flow. {advice}"
        )
    return ", ".join(valves[i].name for i in order[: max(solver.control.free_count, 1)])


def warn_of_vacuum(solver: NetworkSolver) -> None:
    """Warn if a closed loop is below the atmosphere's pressure, while it runs or when its pumps stop."""
    if solver.heat.is_tank.any():
        return
    vessel, lowest = solver.layout.tanks[0], int(solver.P.argmin())
    height, top = height_above(solver.layout, vessel.name)
    at_rest = vessel.P - float(solver.table.at(solver.heat.T[0])[0]) * g * height
    P, node, when = min(
        (solver.P[lowest], solver.nodes[lowest], "while it runs"), (at_rest, top, "when the pumps stop")
    )
    if P < _VACUUM:
        warn(
            f"At node {node!r} the absolute pressure is only {P / 1e3:.3g} kPa {when}, so the loop would "
            f"draw in air. Raise the pressure of the vessel {vessel.name!r}, which is absolute."
        )


def warn_of_tank_heat(solver: NetworkSolver, heats: np.ndarray) -> None:
    """Warn of a tank that does the work of a chiller or a heater."""
    heat = solver.heat
    total = max(heat.heat.clip(min=0).sum(), -heat.heat.clip(max=0).sum())
    for node in np.flatnonzero(abs(heats) > _LARGE_SHARE * total):
        arriving = (heat.outlet == node) & (heat.flow > 0)
        T = float(np.average(heat.T_out[arriving], weights=heat.flow[arriving]))
        if abs(T - heat.T[node]) > _LARGE_CHANGE or abs(heats[node]) > total / 2 > 1e3:
            verb, role = ("removes", "chiller") if heats[node] < 0 else ("adds", "heater")
            warn(
                f"Tank {solver.nodes[node]!r} {verb} {abs(heats[node]) / 1e3:.4g} kW, so it acts as an "
                f"unlimited {role}: the brine arrives at {T:.2f} K and leaves at the tank's "
                f"{heat.T[node]:.2f} K. For a closed loop, use a vessel, which passes no heat, and a "
                "chiller."
            )


def warn_of_viscous_valves(solver: NetworkSolver, Kv: np.ndarray) -> None:
    """Warn if a flow coefficient that matters is used at a low Reynolds number."""
    drop, (rho, mu, _) = abs(solver.drop(list(range(len(Kv))))), solver.table.at(solver.heat.T_mean)
    notable = np.flatnonzero(np.isfinite(Kv) & (solver.m != 0) & (drop > _NOTABLE_DROP * drop.max(initial=0)))
    rows = zip(notable.tolist(), *(each[notable].tolist() for each in (mu / rho, abs(solver.m) / rho, Kv)))
    viscosity.warn_of_uncorrected_Kv(
        {repr(solver.branches[i].name): viscosity.valve_factor(*x) for i, *x in rows}
    )


def chiller_margins(solver: NetworkSolver) -> dict[str, float]:
    """The margin of each running chiller's wall to the first solid. `rate_chiller` gives its warnings."""
    heat, margins = solver.heat, {}
    for i, part in solver.arrays.evaporators.items():
        if abs(heat.T_in[i] - heat.T_out[i]) > 1e-6 and solver.m[i]:
            if part.T_out and heat.T_out[i] > part.T_out + 0.01:
                warn(
                    f"Chiller {part.name!r} is too small to hold its T_out of {part.T_out:.2f} K. At its "
                    f"lowest evaporation temperature, the brine leaves at {heat.T_out[i]:.2f} K."
                )
            # A chiller that holds a set point evaporates above its lowest temperature.
            NTU = heat.UA[i] / (heat.flow[i] * solver.table.at(heat.T_mean[i])[2])
            T_evaporation = heat.T_in[i] - (heat.T_in[i] - heat.T_out[i]) / -math.expm1(-NTU)
            with prefix_errors(f"In {part.name!r}"):
                margins[part.name] = rate_chiller(
                    solver.layout.brine, part.exchanger, T_in=heat.T_in[i], mass_flow=heat.flow[i],
                    T_evaporation=T_evaporation, h_refrigerant=part.h_refrigerant,
                ).freeze_margin  # fmt: skip
    return margins


def coldest_point(brine: Brine, solver: NetworkSolver) -> tuple[float, str]:
    """The lowest temperature and where it is. This raises if the brine is anywhere frozen or out of range."""
    fixed = solver.topology.fixed_count
    T = np.append(solver.heat.T_out, solver.heat.T[:fixed])
    names = [*(part.name for part in solver.branches), *solver.nodes[:fixed]]
    for i in (T.argmin(), T.argmax()):
        with prefix_errors(f"At {names[i]!r}"):
            if T[i] < solver.table.T[0] < solver.table.T_ice:  # the table ends where the slurry is too thick
                ice.require_pumpable(solver.table.ice_fraction(T[i]), "at least ")
            if T[i] < limits.ACTIVITY_T_MIN:
                raise PhaseError(
                    "More heat is removed than the liquid brine can give up, so it would freeze. "
                    "Increase the flow, or remove less heat."
                )
            if T[i] > limits.ACTIVITY_T_MAX:
                raise OutOfRangeError(
                    "More heat is added than the liquid brine can carry away, so it would boil. "
                    "Increase the flow, add less heat, or add a cooler."
                    + " The slurry's yield stress may have stalled this branch."
                    * bool(ice.yield_stress(brine, 1.0))
                )
            ice.require_pumpable(ice.fraction(brine, float(T[i])))
            limits.require_liquid(brine, float(T[i]))
    return float(T.min()), names[T.argmin()]


def check_slurry(brine: Brine, solver: NetworkSolver) -> str:
    """Warn of the risks of a slurry in the pipes that have a flow. Returns what is an estimate."""
    T = np.minimum(solver.heat.T_in, solver.heat.T_out)
    if not (icy := np.flatnonzero((T < solver.table.T_ice) & (solver.m != 0))).size:
        return ""
    T, diameter, names = T[icy], solver.arrays.diameter[icy], [solver.branches[i].name for i in icy]
    rho = solver.table.at(T)[0]
    velocity = solver.m[icy] / (rho * math.pi / 4 * diameter**2)
    fraction = solver.table.ice_fraction(T).clip(max=ice.MOST_PUMPED)  # `coldest_point` refuses any more
    return slurry_checks.check(brine, T, fraction, rho, velocity, diameter, names)
