"""The result of `Network.solve`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..errors import BrineError, unknown_name
from ..output.plots import new_figure
from ..output.summary import Entry, Report, estimate_field
from .links import upgrade_branch, upgrade_tank
from .network_solver import NetworkSolver
from .parts import Layout, Pump
from .pump_curve import PumpCurve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TABLES = ("links", "nodes", "pumps")


@dataclass(frozen=True, eq=False)
class Flow(Report):
    """A solved `Network`. Printing it gives each pump's operating point, and the margin to freezing.

    Attributes
    ----------
    links : pandas.DataFrame
        A row for each pipe, device and pump, by name, in SI. The columns are mass_flow and velocity (negative
        if the flow is from end to start), Re, dP (pressure at the start minus that at the end), T_in and
        T_out (in the direction of flow), and heat (gained by the brine). For a brine from `with_ice`, ice_in
        and ice_out are the mass fractions of ice, and `nodes` has ice_fraction.
    nodes : pandas.DataFrame
        A row for each node, with its absolute pressure P and temperature T.
    pumps : pandas.DataFrame
        A row for each running pump, with volume_flow, head, power (at the shaft) and NPSH_available.
    freeze_margin, coldest : float, str
        The smallest margin to the first solid, and the name of the part where it occurs, [K]
    estimate : str
        What is an estimate. It is empty without ice.
    warnings : tuple of str
        The warnings that were raised while the network was built and solved.

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> from brine_thermo.pipe import Network
    >>> net = Network(Brine(CaCl2=0.25)).tank("a", P=2e5, T=260).tank("b", P=1e5, T=260)
    >>> net.device("valve", "a", "b", Kv=10).solve().nodes.P.tolist()
    [200000.0, 100000.0]
    """

    links: pd.DataFrame
    nodes: pd.DataFrame
    pumps: pd.DataFrame
    freeze_margin: float
    coldest: str
    _parts: Layout = field(repr=False)
    estimate: str = estimate_field()

    def __getstate__(self) -> dict[str, Any]:
        """Store the tables as plain lists, because pickles of pandas objects depend on its release."""
        return super().__getstate__() | {name: getattr(self, name).to_dict("split") for name in _TABLES}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state | {name: pd.DataFrame(**state[name], dtype=float) for name in _TABLES})
        if not isinstance(self._parts, Layout):  # release 0.2.0 stored a tuple
            brine, tanks, links = state["_parts"]
            tanks = tuple(upgrade_tank(name, tank) for name, tank in tanks.items())
            vars(self)["_parts"] = Layout(brine, tanks, tuple(map(upgrade_branch, links)))

    def _entries(self) -> Iterator[Entry]:
        for name, pump in self.pumps.iterrows():
            yield Entry(f"{name}: flow", pump.volume_flow, "m³/h", f"pump {name}: flow")
            yield Entry("  head", pump["head"], "m", f"pump {name}: head")
            yield Entry("  shaft power", pump.power, "kW shaft", f"pump {name}: shaft power")
            yield Entry("  NPSH available", pump.NPSH_available, "m", f"pump {name}: NPSH available")
        yield Entry("heat gained", self.links.heat.clip(lower=0).sum(), "kW", "heat gained by the brine")
        yield Entry("margin to first solid", self.freeze_margin, "ΔK")
        if self.estimate:
            yield Entry("most ice", float(self.links[["ice_in", "ice_out"]].max().max()), "%")
        yield from super()._entries()

    def imbalance(self, branches: Iterable[str]) -> float:
        """How unevenly the flow is divided: the largest flow minus the smallest, divided by the mean.

        Parameters
        ----------
        branches : list of str
            Names of the parts to compare.

        Returns
        -------
        float
            Zero if all the flows are equal, [-]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> from brine_thermo.pipe import Network
        >>> net = Network(Brine(CaCl2=0.25)).tank("a", P=2e5, T=260).tank("b", P=1e5, T=260)
        >>> flow = net.device("x", "a", "b", Kv=9).device("y", "a", "b", Kv=11).solve()
        >>> round(flow.imbalance(["x", "y"]), 3)
        0.2
        """
        names = [branches] if isinstance(branches, str) else list(branches)
        for name in names:
            if name not in self.links.index:
                raise unknown_name("link", name, list(self.links.index[:20]))
        flows = self.links.mass_flow[names].abs()
        if not flows.sum():
            raise BrineError("No brine flows in any of these branches, so their imbalance is undefined.")
        return float((flows.max() - flows.min()) / flows.mean())

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Plot the curve of each pump, and the system curve at that pump. This needs matplotlib.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> from brine_thermo.pipe import Network
        >>> net = Network(Brine(CaCl2=0.25)).tank("a", P=2e5, T=260)
        >>> net = net.pump("P", "a", "b", curve=[(0, 9), (0.01, 1)])
        >>> len(net.device("valve", "b", "a", Kv=20).solve().plot().axes)
        1
        """
        if self.pumps.empty:
            raise BrineError("The network has no running pump, so there is no pump curve to plot.")
        figure, axis = new_figure(1, 1, (7, 4.5))
        pumps = {part.name: part for part in self._parts.branches if isinstance(part, Pump)}
        for name, point in self.pumps.iterrows():
            curve, system = (
                PumpCurve(pumps[name].curve, pumps[name].speed),
                _system_curve(self._parts, pumps[name]),
            )
            flows = np.linspace(*curve.flow_range, 50)
            (line,) = axis.plot(3600 * flows, [curve(each)[0] for each in flows], label=name)
            axis.plot(
                3600 * system[:, 0], system[:, 1], "--", color=line.get_color(), label=f"system at {name}"
            )
            axis.plot(3600 * point.volume_flow, point["head"], "ko")
        axis.set(xlabel="flow, m³/h", ylabel="head, m")
        axis.legend()
        if path is not None:
            figure.savefig(path)
        return figure


def _system_curve(layout: Layout, pump: Pump) -> np.ndarray:
    """Rows of volume flow and head: the operating points of the pump at a range of other speeds."""
    points = []
    for factor in np.linspace(0.2, 1.3, 12):
        solver = NetworkSolver(layout, speeds={pump.name: factor * pump.speed})
        solver.solve()
        points.append(solver.operating_point(solver.branches.index(pump)))
    return np.array([(flow, head) for flow, head in points if flow >= 0])
