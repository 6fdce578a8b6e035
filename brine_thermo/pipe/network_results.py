"""Checks a converged network, and collects its results in a `Flow`."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
from fluids.constants import g

from ..brine import Brine, ice, limits, margins
from ..errors import BrineError, OutOfRangeError, PhaseError, keeps_warnings, prefix_errors, warn
from . import slurry_checks, unit_warnings
from .network_solver import NetworkSolver
from .parts import Device, Layout
from .pumps import npsh_available, shaft_power
from .solution import Flow


def _check_loads_have_flow(layout: Layout, solver: NetworkSolver) -> None:
    flows = dict(zip((part.name for part in solver.branches), solver.m.tolist()))
    for part in layout.branches:
        if isinstance(part, Device) and part.heat and not flows.get(part.name):
            raise BrineError(
                f"No brine flows through {part.name!r}, so its heat of {part.heat:g} W cannot be carried. "
                "Open a path for the flow, or remove the heat."
            )


def _coldest_point(brine: Brine, solver: NetworkSolver) -> tuple[float, str]:
    """The lowest temperature and where it is. This raises if the brine is anywhere frozen or out of range."""
    T = np.append(solver.T_out, solver.T[: solver.tank_count])
    names = [*(part.name for part in solver.branches), *solver.nodes[: solver.tank_count]]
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


def _pump_table(brine: Brine, solver: NetworkSolver) -> pd.DataFrame:
    """The operating points. This raises if a pump is outside its curve, and warns if it will cavitate."""
    rows = {}
    for i, pump in solver.pumps.items():
        (flow, head), (low, high) = solver.operating_point(i), solver.curves[i].flow_range
        if not low - 1e-6 * high <= flow <= high * (1 + 1e-6):
            raise OutOfRangeError(
                f"Pump {pump.name!r} would run outside its curve. Its flow would be about {flow:.3g} m³/s, "
                f"but at this speed the curve covers {low:.3g} to {high:.3g} m³/s. "
                "Extend the curve, choose another pump, or change the resistance of the network."
            )
        T = float(solver.T_in[i])
        NPSH = npsh_available(brine, T, float(solver.P[solver.start[i]]))
        if NPSH <= pump.NPSH_required:
            needed = f"more than {pump.NPSH_required:g} m" if pump.NPSH_required else "a positive value"
            warn(
                f"Pump {pump.name!r} will cavitate: the NPSH available is {NPSH:.2f} m, and it requires "
                f"{needed}. Raise the pressure at its inlet."
            )
        dP = float(brine.density(T)) * g * head
        rows[pump.name] = flow, head, shaft_power(flow, dP, pump.efficiency), NPSH
    return pd.DataFrame(list(rows.values()), list(rows), ["volume_flow", "head", "power", "NPSH_available"])


def _node_table(brine: Brine, solver: NetworkSolver) -> pd.DataFrame:
    """The state of each node. This raises if the brine boils at one."""
    for node in np.flatnonzero(limits.boils(brine, solver.T, solver.P))[:1]:
        raise OutOfRangeError(
            f"At node {solver.nodes[node]!r} the brine boils, because the absolute pressure would be "
            f"{solver.P[node]:.4g} Pa.",
            advice="Raise the tank's pressure.",
        )
    fractions = {"ice_fraction": solver.table.ice_fraction(solver.T)} if ice.may_have(brine) else {}
    return pd.DataFrame({"P": solver.P, "T": solver.T, **fractions}, solver.nodes)


def _link_table(layout: Layout, solver: NetworkSolver) -> pd.DataFrame:
    """A row for every branch, including those that are shut. This warns of an implausible velocity."""
    (rho, mu, _), diameter = solver.table.at(solver.T_mean), solver.arrays.diameter
    velocity = solver.m / (rho * math.pi / 4 * diameter**2)
    unit_warnings.check_velocity(velocity)
    columns = {"mass_flow": solver.m, "velocity": velocity, "Re": abs(velocity) * rho * diameter / mu}
    columns |= {"dP": 0.0, "T_in": solver.T_in, "T_out": solver.T_out, "heat": solver.heat}
    if ice.may_have(layout.brine):
        columns |= {f"ice_{end}": solver.table.ice_fraction(columns[f"T_{end}"]) for end in ("in", "out")}
    table = pd.DataFrame(columns, [part.name for part in solver.branches])
    if len(solver.branches) < len(layout.branches):
        table = table.reindex([part.name for part in layout.branches]).fillna({"mass_flow": 0.0, "heat": 0.0})
    P = dict(zip(solver.nodes, solver.P.tolist()))
    table["dP"] = [P[part.start] - P[part.end] for part in layout.branches]
    return table


def _check_slurry(brine: Brine, solver: NetworkSolver) -> str:
    """Warn of the risks of a slurry in the pipes that have a flow. Returns what is an estimate."""
    T = np.minimum(solver.T_in, solver.T_out)
    if not (icy := np.flatnonzero((T < solver.table.T_ice) & (solver.m != 0))).size:
        return ""
    T, diameter, names = T[icy], solver.arrays.diameter[icy], [solver.branches[i].name for i in icy]
    rho = solver.table.at(T)[0]
    velocity = solver.m[icy] / (rho * math.pi / 4 * diameter**2)
    fraction = solver.table.ice_fraction(T).clip(max=ice.MOST_PUMPED)  # `_coldest_point` refuses any more
    return slurry_checks.check(brine, T, fraction, rho, velocity, diameter, names)


@keeps_warnings
def solve_layout(layout: Layout) -> Flow:
    """Solve a network, check the solution, and return it."""
    brine, solver = layout.brine, NetworkSolver(layout)
    solver.solve()
    estimate = _check_slurry(brine, solver)  # a stalled pipe is often the cause of the errors below
    _check_loads_have_flow(layout, solver)
    T_coldest, coldest = _coldest_point(brine, solver)
    pumps, nodes, links = _pump_table(brine, solver), _node_table(brine, solver), _link_table(layout, solver)
    margin = margins.freeze_margin(brine, T_coldest, f"At {coldest!r}, ")
    return Flow(links, nodes, pumps, margin, coldest, layout, estimate)
