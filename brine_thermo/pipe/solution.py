"""A solved network: its checks, tables and plot."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from fluids.constants import g

from ..brine import Brine, limits, margins
from ..errors import BrineError, OutOfRangeError, PhaseError, prefix_errors, unknown_name, warn
from ..output.plots import new_figure
from ..output.summary import Entry, Report
from . import unit_warnings
from .links import Link, PumpCurve
from .loop import vapor_pressure
from .network_solver import NetworkSolver

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Tanks = Mapping[str, tuple[float, float]]
_TABLES = ("links", "nodes", "pumps")


@dataclass(frozen=True, eq=False)
class Flow(Report):
    """A solved `Network`. Printing it gives each pump's operating point, and the margin.

    Attributes
    ----------
    links : pandas.DataFrame
        By name: mass_flow and velocity (negative if reversed), Re, dP (start less end), T_in and T_out (along
        the flow), and the heat gained, in SI.
    nodes : pandas.DataFrame
        P (absolute) and T.
    pumps : pandas.DataFrame
        For those that run: volume_flow, head, power (at the shaft) and NPSH_available.
    freeze_margin, coldest : float, str
        The smallest margin to the first solid, and where it is, [K]

    Examples
    --------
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
    _parts: tuple[Brine, Tanks, tuple[Link, ...]] = field(repr=False)

    def __getstate__(self) -> dict[str, Any]:
        """Tables are stored as plain lists, since one release of pandas need not open another's."""
        return vars(self) | {name: getattr(self, name).to_dict("split") for name in _TABLES}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state | {name: pd.DataFrame(**state[name], dtype=float) for name in _TABLES})

    def _entries(self) -> Iterator[Entry]:
        for name, pump in self.pumps.iterrows():
            yield Entry(f"{name}: flow", pump.volume_flow, "m³/h")
            yield Entry("  head", pump["head"], "m")
            yield Entry("  shaft power", pump.power, "kW shaft")
            yield Entry("  NPSH available", pump.NPSH_available, "m")
        yield Entry("heat gained", self.links.heat.clip(lower=0).sum(), "kW")
        yield Entry("margin to first solid", self.freeze_margin, "ΔK")

    def imbalance(self, branches: Iterable[str]) -> float:
        """The largest flow of these links less the smallest, over their mean.

        Parameters
        ----------
        branches : list of str

        Returns
        -------
        float
            [-]

        Examples
        --------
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
            raise BrineError("Nothing flows in these branches, so they have no imbalance.")
        return float((flows.max() - flows.min()) / flows.mean())

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw each pump's curve, and that of the system as it sees it. It needs matplotlib.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from brine_thermo.pipe import Network
        >>> net = Network(Brine(CaCl2=0.25)).tank("a", P=2e5, T=260)
        >>> net = net.pump("P", "a", "b", curve=[(0, 9), (0.01, 1)])
        >>> len(net.device("valve", "b", "a", Kv=20).solve().plot().axes)
        1
        """
        brine, tanks, links = self._parts
        if self.pumps.empty:
            raise BrineError("No pump runs, so there is no curve to draw.")
        figure, axis = new_figure(1, 1, (7, 4.5))
        for name, point in self.pumps.iterrows():
            pump = next(link for link in links if link.name == name)
            curve, system = PumpCurve(pump), []
            for by in np.linspace(0.2, 1.3, 12):  # at other speeds, the pump traces the system's curve
                other = pump._replace(speed=by * pump.speed)
                balances = NetworkSolver(brine, tanks, [other if link is pump else link for link in links])
                balances.solve()
                system.append(_operating_point(balances, balances.links.index(other)))
            flows, forward = np.linspace(*curve.ends, 50), np.array([each for each in system if each[0] >= 0])
            (line,) = axis.plot(3600 * flows, [curve(each)[0] for each in flows], label=name)
            axis.plot(3600 * forward[:, 0], forward[:, 1], "--", color=line.get_color(), label="its system")
            axis.plot(3600 * point.volume_flow, point["head"], "ko")
        axis.set(xlabel="flow, m³/h", ylabel="head, m")
        axis.legend()
        if path is not None:
            figure.savefig(path)
        return figure


def _operating_point(balances: NetworkSolver, i: int) -> tuple[float, float]:
    flow = float(balances.m[i] / balances.table.at(balances.T_mean[i])[0])
    return flow, balances.pumps[i](flow)[0]


def _pumps(brine: Brine, balances: NetworkSolver) -> pd.DataFrame:
    rows = {}
    for i, curve in balances.pumps.items():
        pump, (flow, head), (low, high) = balances.links[i], _operating_point(balances, i), curve.ends
        if not low - 1e-6 * high <= flow <= high * (1 + 1e-6):
            raise OutOfRangeError(
                f"Pump {pump.name!r} is off its curve: it would pass about {flow:.3g} m³/s, "
                f"and at this speed the curve runs from {low:.3g} to {high:.3g}."
            )
        weight = g * float(brine.density(float(balances.T_in[i])))
        NPSH = (balances.P[balances.start[i]] - vapor_pressure(brine, float(balances.T_in[i]))) / weight
        if NPSH <= pump.NPSH_required:
            warn(f"Pump {pump.name!r} has an NPSH of only {NPSH:.2f} m, and will cavitate.")
        rows[pump.name] = flow, head, weight * flow * head / pump.efficiency, NPSH
    return pd.DataFrame(list(rows.values()), list(rows), ["volume_flow", "head", "power", "NPSH_available"])


def _coldest(brine: Brine, balances: NetworkSolver) -> tuple[float, str]:
    """The lowest temperature and its place. It raises unless the brine is a known liquid everywhere."""
    T = np.append(balances.T_out, balances.T[: balances.fixed])
    names = [*(link.name for link in balances.links), *balances.nodes[: balances.fixed]]
    for i in (T.argmin(), T.argmax()):
        with prefix_errors(f"At {names[i]!r}"):
            if T[i] < limits.ACTIVITY_T_MIN:
                raise PhaseError("The brine loses more heat than it holds as a liquid.")
            limits.require_liquid(brine, float(T[i]))
    return float(T.min()), names[T.argmin()]


def solved(brine: Brine, tanks: Tanks, links: tuple[Link, ...]) -> Flow:
    balances = NetworkSolver(brine, tanks, links)
    balances.solve()
    flows = dict(zip((link.name for link in balances.links), balances.m.tolist()))
    for link in links:
        if link.heat and not flows.get(link.name):
            raise BrineError(f"Nothing flows through {link.name!r} to carry its heat of {link.heat:g} W.")
    T_coldest, coldest = _coldest(brine, balances)
    pumps, nodes = _pumps(brine, balances), pd.DataFrame({"P": balances.P, "T": balances.T}, balances.nodes)
    for node in np.flatnonzero(limits.boils(brine, balances.T, balances.P))[:1]:
        raise OutOfRangeError(
            f"At {balances.nodes[node]!r} the brine boils, since P would be {balances.P[node]:.4g} Pa.",
            advice="Raise the tank's pressure.",
        )
    rho, mu, _ = balances.table.at(balances.T_mean)
    velocity = balances.m / (rho * math.pi / 4 * balances.x["diameter"] ** 2)
    unit_warnings.check_velocity(velocity)
    columns = {
        "mass_flow": balances.m,
        "velocity": velocity,
        "Re": abs(velocity) * rho * balances.x["diameter"] / mu,
    }
    columns |= {"dP": 0.0, "T_in": balances.T_in, "T_out": balances.T_out, "heat": balances.heat}
    table = pd.DataFrame(columns, list(flows))
    if len(flows) < len(links):
        table = table.reindex([link.name for link in links]).fillna({"mass_flow": 0.0, "heat": 0.0})
    P = dict(zip(balances.nodes, balances.P.tolist()))
    table["dP"] = [P[link.start] - P[link.end] for link in links]
    margin = margins.freeze_margin(brine, T_coldest, f"At {coldest!r}, ")
    return Flow(table, nodes, pumps, margin, coldest, (brine, dict(tanks), links))
