"""Solves a network, and collects its results in a `Flow`."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd

from ..brine import ice, limits, margins
from ..errors import OutOfRangeError, keeps_warnings, prefix_errors, warn
from . import network_checks, unit_warnings
from .network_sizing import solve_and_size, velocity_and_gradient
from .network_solver import KV_LOSS, NetworkSolver
from .parts import Layout, Pipe
from .pump_results import pump_table
from .solution import Flow
from .topology import listed
from .walls import sweating_humidity


def _node_table(solver: NetworkSolver) -> pd.DataFrame:
    """The state of each node. This raises if the brine boils at one."""
    brine, T, heats = solver.layout.brine, solver.heat.T, solver.heat.tank_heats()
    for node in np.flatnonzero(limits.boils(brine, T, solver.P))[:1]:
        raise OutOfRangeError(
            f"At node {solver.nodes[node]!r} the brine boils, because the absolute pressure would be "
            f"{solver.P[node]:.4g} Pa.",
            advice="Raise the pressure of the tank or the vessel.",
        )
    if solver.P.max() > limits.P_MAX:
        warn(
            f"The pressure at node {solver.nodes[int(solver.P.argmax())]!r} is {solver.P.max() / 1e6:.3g} "
            "MPa, which is implausible. Check the flows and the sizes."
        )
    network_checks.warn_of_vacuum(solver)
    network_checks.warn_of_tank_heat(solver, heats)
    fractions = {"ice_fraction": solver.table.ice_fraction(T)} if ice.may_have(brine) else {}
    table = pd.DataFrame({"P": solver.P, "T": T, **fractions, "heat": heats}, solver.nodes)
    names = solver.topology.all_nodes
    return table if len(names) == len(table) else table.reindex(names).fillna({"heat": 0.0})


def _surface_columns(solver: NetworkSolver) -> dict[str, np.ndarray]:
    """The outer surface of the pipes that have layers, at their colder end."""
    arrays, heat, pipes = solver.arrays, solver.heat, solver.arrays.layered
    T_brine, T_air = np.minimum(heat.T_in, heat.T_out)[pipes], arrays.T_ambient[pipes]
    with prefix_errors("In a pipe with a film coefficient"):
        solver.layout.brine.thermal_conductivity(
            np.array([T_brine.min(), np.maximum(heat.T_in, heat.T_out)[pipes].max()])
        )
    T_surface, limit, sweats = np.full((3, arrays.count), math.nan)
    T_surface[pipes] = (
        T_air - (T_air - T_brine) * arrays.outer_film[pipes] * heat.UA[pipes] / arrays.length[pipes]
    )
    # A pipe with an h_outside of its own may lie in concrete or soil, unless it was given a humidity.
    parts = [arrays.pipe_parts[i] for i in pipes.tolist()]
    in_air = pipes[[x.h_outside is None or x.humidity is not None for x in parts]]
    limit[in_air] = sweating_humidity(T_surface[in_air], arrays.T_ambient[in_air])
    humidity = np.array([math.nan if x.humidity is None else x.humidity for x in parts])
    sweats[pipes] = np.where(np.isnan(humidity), math.nan, humidity > limit[pipes])
    columns = {"T_surface": T_surface, "humidity_limit": limit, "sweats": sweats}
    return {name: np.where(solver.m == 0, math.nan, each) for name, each in columns.items()}


def _link_table(solver: NetworkSolver, P: pd.Series) -> pd.DataFrame:
    """A row for every branch, including those that are shut. This warns of an implausible velocity."""
    layout, arrays, heat = solver.layout, solver.arrays, solver.heat
    (rho, mu, _), diameter, pipes = solver.table.at(heat.T_mean), arrays.diameter, arrays.pipes.tolist()
    velocity = solver.m / (rho * math.pi / 4 * diameter**2)
    unit_warnings.check_velocity(velocity)
    columns = {"mass_flow": solver.m, "velocity": velocity, "Re": abs(velocity) * rho * diameter / mu}
    columns |= {"dP": 0.0, "T_in": heat.T_in, "T_out": heat.T_out, "heat": heat.heat}
    if ice.may_have(layout.brine):
        columns |= {f"ice_{end}": solver.table.ice_fraction(columns[f"T_{end}"]) for end in ("in", "out")}
    Kv, valves = np.where(np.isinf(arrays.Kv), math.nan, arrays.Kv), list(arrays.valves)
    Kv[valves] = solver.m[valves] * np.sqrt(KV_LOSS / (rho[valves] * np.maximum(solver.drop(valves), 1e-3)))
    network_checks.warn_of_viscous_valves(solver, Kv)
    gradient = np.full(arrays.count, math.nan)
    gradient[pipes] = velocity_and_gradient(solver, pipes, diameter[pipes])["gradient"] * (
        solver.m[pipes] != 0
    )
    columns |= {"diameter": diameter, "NPS": arrays.NPS, "DN": arrays.DN, "outside": arrays.outside}
    columns |= {"gradient": gradient, "Kv": Kv, "h": heat.film, "UA": heat.UA, "volume_flow": solver.m / rho}
    if arrays.layered.size:
        columns |= _surface_columns(solver)
    table = pd.DataFrame(columns, [part.name for part in solver.branches])
    if len(solver.branches) < len(layout.branches):
        table = table.reindex([part.name for part in layout.branches]).fillna(
            {"mass_flow": 0.0, "volume_flow": 0.0, "heat": 0.0, "UA": 0.0}
        )
        open_names = {part.name for part in solver.branches}
        for part in (each for each in layout.branches if each.name not in open_names):
            if isinstance(part, Pipe):
                table.loc[part.name, ["NPS", "DN", "diameter", "outside", "velocity", "Re"]] = [
                    *part.sizes[0],
                    0.0,
                    0.0,
                ]
            elif hasattr(part, "coefficient"):
                table.loc[part.name, "Kv"] = 0.0 if part.holds_flow else part.coefficient
    pressures = P.to_dict()
    table["dP"] = [pressures[part.start] - pressures[part.end] for part in layout.branches]
    return table


@keeps_warnings
def solve_layout(layout: Layout, network: Any) -> Flow:
    """Solve a network, check the solution, and return it. `network` is a copy of the user's `Network`."""
    brine, solver = layout.brine, NetworkSolver(layout)
    solve_and_size(solver)
    # A stalled pipe is often the cause of the errors that follow.
    estimates = [network_checks.check_slurry(brine, solver)]
    network_checks.check_balances(solver)
    critical = network_checks.critical_valves(solver)
    T_coldest, coldest = network_checks.coldest_point(brine, solver)
    pumps, nodes = pump_table(solver, estimates), _node_table(solver)
    links = _link_table(solver, nodes.P)
    margin = margins.freeze_margin(brine, T_coldest, f"At {coldest!r}, ")
    for name, at_wall in network_checks.chiller_margins(solver).items():
        margin, coldest = min((margin, coldest), (at_wall, name))
    if dead_ends := solver.topology.dead_ends:
        warn(
            f"Only one part ends at {listed(dead_ends)}, so no brine flows there. Check the names of the "
            "nodes."
        )
    estimate = "; ".join(filter(None, estimates))
    return Flow(links, nodes, pumps, margin, coldest, layout, estimate, critical, network)
