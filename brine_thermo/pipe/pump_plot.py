"""Draws the curve of each pump, and the system curve that it works against."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from fluids.constants import g

from ..errors import BrineError
from ..output.plots import new_figure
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


def plot_pumps(layout: Layout, points: pd.DataFrame, T_nodes: pd.Series) -> Any:
    """The figure for a finished layout, whose running pumps have the operating points in this table."""
    figure, axis = new_figure(1, 1, (7, 4.5))
    for pump in (part for part in layout.branches if isinstance(part, Pump) and part.name in points.index):
        nu = float(layout.brine.viscosity(T_nodes[pump.start]) / layout.brine.density(T_nodes[pump.start]))
        curve = PumpCurve.of(pump.curve, pump.duty, pump.efficiency, pump.rpm, nu)
        flows = np.linspace(*curve.flow_range, 50) / curve.water_flow(1.0, pump.speed, nu)
        label = f"{pump.name} (typical curve)" if pump.duty else pump.name
        (line,) = axis.plot(
            3600 * flows, [curve.head(each, pump.speed, nu)[0] for each in flows], label=label
        )
        system = _system_curve(layout, pump)
        axis.plot(
            3600 * system[:, 0], system[:, 1], "--", color=line.get_color(), label=f"system at {pump.name}"
        )
        flow, head = 3600 * points.volume_flow[pump.name], points["head"][pump.name]
        axis.plot(flow, head, "ko")
        axis.annotate(
            f"{flow:.4g} m³/h, {head:.3g} m", (flow, head), (12, 0), textcoords="offset points", va="center"
        )
    axis.set(
        xlabel="flow, m³/h",
        ylabel="head, m",
        ylim=(0, None),
        title=f"Pump and system curves with {layout.brine}",
    )
    axis.legend()
    return figure
