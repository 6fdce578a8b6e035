"""Draws the curve of each pump, and the system curve that it works against."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from fluids.constants import g

from ..errors import BrineError
from ..output.plots import finish, mark, new_figure
from ..units.systems import Converter
from .network_solver import NetworkSolver
from .parts import MAX_SPEED, Layout, Pump
from .pump_curve import PumpCurve


def _system_curve(layout: Layout, pump: Pump) -> np.ndarray:
    """Rows of volume flow and head: the operating points of the pump at a range of other speeds."""
    points = []
    for speed in np.minimum(np.linspace(0.2, 1.3, 12) * pump.speed, MAX_SPEED).tolist():
        other = replace(pump, speed=speed)
        solver = NetworkSolver(
            replace(layout, branches=tuple(other if x is pump else x for x in layout.branches))
        )
        try:
            solver.solve()
        except BrineError:  # the curve has a gap at this speed
            continue
        i = solver.branches.index(other)
        rho = solver.density_and_nu(i)[0]
        points.append((solver.m[i] / rho, -solver.drop([i])[0] / (rho * g)))
    return np.array([(flow, head) for flow, head in points if flow >= 0]).reshape(-1, 2)


def plot_pumps(layout: Layout, points: pd.DataFrame, T_nodes: pd.Series, convert: Converter) -> Any:
    """The figure for a finished layout, whose running pumps have the operating points in this table."""
    figure, axis = new_figure(1, 1, (7, 4.5))

    def shown(flow: Any, head: Any) -> tuple[Any, Any]:
        return convert(flow, "m³/h")[0], convert(head, "m")[0]

    flow_unit, head_unit = convert(0.0, "m³/h")[1], convert(0.0, "m")[1]
    for pump in (part for part in layout.branches if isinstance(part, Pump) and part.name in points.index):
        nu = float(layout.brine.viscosity(T_nodes[pump.start]) / layout.brine.density(T_nodes[pump.start]))
        curve = PumpCurve.of(pump)
        flows = np.linspace(*curve.flow_range, 50) / curve.water_flow(1.0, pump.speed, nu)
        heads = np.array([curve.head(each, pump.speed, nu)[0] for each in flows])
        note = " (typical curve)" if pump.duty else f" at {100 * pump.speed:.0f} % speed" * (pump.speed != 1)
        (line,) = axis.plot(*shown(flows, heads), label=f" {pump.name}{note}")
        axis.plot(
            *shown(*_system_curve(layout, pump).T),
            "--",
            color=line.get_color(),
            label=f" system at {pump.name}",
        )
        flow, head = shown(points.volume_flow[pump.name], points["head"][pump.name])
        mark(axis, flow, head, f"{flow:.4g} {flow_unit}, {head:.3g} {head_unit}", left=False)
    axis.set(xlabel=f"flow, {flow_unit}", ylabel=f"head, {head_unit}", ylim=(0, None))
    axis.legend()
    return finish(figure, f"Pump and system curves with {layout.brine}".replace("_", " "))
