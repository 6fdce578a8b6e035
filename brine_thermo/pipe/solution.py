"""The result of `Network.solve`."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from fluids.constants import g

from .. import inputs
from ..errors import BrineError, keeps_warnings, unknown_name, without_hints
from ..output.plots import saved
from ..output.report_coolant import Coolant
from ..output.summary import Entry, Report, Table, estimate_field
from ..units.systems import Converter, si
from ..water import ATMOSPHERE
from . import network_tables
from .chiller import rate_chiller
from .design import finished
from .friction import METHODS
from .links import upgrade_branch, upgrade_tank
from .parts import Evaporator, Layout, Pipe, Pump, Tank
from .pump_plot import plot_pumps
from .topology import height_above, listed
from .volume import ExpansionVessel, cooling_time, expansion_of, size_vessel

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TABLES = ("links", "nodes", "pumps")


@dataclass(frozen=True, eq=False)
class Flow(Report):
    """A solved `Network`. Printing it gives each pump's operating point, and the margin to freezing.

    Attributes
    ----------
    links : pandas.DataFrame
        A row for each pipe, device and pump, by name, in SI. The columns are mass_flow, volume_flow and
        velocity (negative if the flow is from end to start), Re, dP (pressure at the start minus that at the
        end), T_in and T_out (in the direction of flow), and heat (gained by the brine). For a brine from
        `with_ice`, ice_in and ice_out are the mass fractions of ice, and `nodes` has ice_fraction. A pipe has
        its diameter (inside), NPS, DN, outside and gradient, and a valve its Kv. h is the brine's film
        coefficient, and UA the conductance to the surroundings. A pipe with layers has T_surface,
        humidity_limit (the relative humidity above which it sweats) and sweats (1 or 0). What does not apply
        to a part is NaN.
    nodes : pandas.DataFrame
        A row for each node, with its absolute pressure P, its temperature T, and the heat that a tank gives
        to the brine. A node that shut parts isolate has NaN.
    pumps : pandas.DataFrame
        A row for each running pump, with volume_flow, head, power (at the shaft), NPSH_available, speed
        (relative to its curve), efficiency and NPSH_required.
    freeze_margin, coldest : float, str
        The smallest margin to the first solid, and the name of the part where it occurs, [K]
    estimate : str
        What is an estimate, such as the friction of a slurry. It may be empty.
    critical : str
        The valve with the least pressure to spare, which sets the head of a pump without a curve. With
        several such pumps, it lists as many valves.
    network : Network
        The finished design, with every size, Kv, speed and pump duty filled in.
    volume : float
        The brine in the pipes and the chillers, and in the other parts that were given a volume, [m³]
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
    critical: str = ""
    #: A copy of the `Network` that was solved. Release 0.2.0 did not store it.
    _network: Any = field(default=None, repr=False)

    _title = "Pipe network"
    _methods = (
        "Flows and pressures are solved by the method of Todini and Pilati (1988), with the properties at "
        "each part's temperature. Tees follow Crane, and film coefficients Hausen and Gnielinski. Natural "
        "circulation and the heat of the pumps are neglected. No network has been compared with "
        "measurements from a plant.",
        *METHODS,
    )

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
        parts = self._pumps
        for name, pump in self.pumps.iterrows():
            title = name if "pump" in name.lower() else f"pump {name}"
            yield Entry(f"{name}: flow", pump.volume_flow, "m³/h", f"{title}: flow")
            yield Entry("  head", pump["head"], "m", f"{title}: head")
            yield Entry("  shaft power", pump.power, "kW shaft", f"{title}: shaft power")
            yield Entry("  NPSH available", pump.NPSH_available, "m", f"{title}: NPSH available")
            if (part := parts[name]).has_curve and not part.follows_curve:
                yield Entry("  speed", pump.speed, "%", f"{title}: speed")
            if part.rpm or isinstance(part.efficiency, tuple):
                yield Entry("  efficiency", pump.efficiency, "%", f"{title}: efficiency")
        if self.critical:
            yield Entry("critical valve", self.critical)
        yield Entry("heat gained", self.links.heat.clip(lower=0).sum(), "kW", "heat gained by the brine")
        for name, heat in self.nodes.get("heat", pd.Series()).items():
            if abs(heat) > 1:
                yield Entry(f"heat {'removed' if heat < 0 else 'added'} by tank {name}", abs(heat), "kW")
        is_wall = any(isinstance(x, Evaporator) and x.name == self.coldest for x in self._parts.branches)
        place = f"margin to first solid, at {'the wall of ' * is_wall}{self.coldest}"
        yield Entry("margin to first solid", self.freeze_margin, "ΔK", place)
        if self._network is not None and not all(isinstance(each, Tank) for each in self._parts.tanks):
            yield Entry("volume of brine", self.volume, "L")
        if "sweats" in self.links and self.links.sweats.notna().any():
            yield Entry("pipes that sweat", listed(self.links.index[self.links.sweats == 1]) or "none")
        if "ice_in" in self.links and self.links[["ice_in", "ice_out"]].max().max():
            yield Entry("most ice", float(self.links[["ice_in", "ice_out"]].max().max()), "%")
        yield from super()._entries()

    @property
    def _pumps(self) -> dict[Any, Pump]:
        return {part.name: part for part in self._parts.branches if isinstance(part, Pump)}

    @property
    def _finished(self) -> Layout:
        return self._parts if self._network is None else finished(self._parts, self.links, self.pumps)

    def _require_current(self) -> None:
        if self._network is None:
            raise BrineError(
                "An earlier release stored this result without its design. Solve the network again."
            )

    @property
    def network(self) -> Any:
        self._require_current()
        return self._network._with_parts(self._finished.branches)

    @property
    def volume(self) -> float:
        parts = (*self._parts.tanks, *self._parts.branches)
        pipes = [part for part in parts if isinstance(part, Pipe)]
        bores = self.links.diameter[[x.name for x in pipes]] if self._network else [x.diameter for x in pipes]
        in_pipes = math.pi / 4 * np.array(bores, dtype=float) ** 2 @ np.array([part.length for part in pipes])
        return float(in_pipes + sum(getattr(part, "volume", 0.0) for part in parts))

    def _require_volume(self) -> float:
        if not (volume := self.volume):
            raise BrineError(
                "The network holds no brine. Give it pipes, or give the vessel or a device its volume."
            )
        return volume

    @keeps_warnings
    @without_hints()
    def expansion_vessel(
        self, *, P_relief: float, T_max: float, T_min: float | None = None
    ) -> ExpansionVessel:
        """Size the diaphragm vessel that takes up the expansion of `volume`.

        The pressure that was given to the network's vessel is its lowest pressure.

        Parameters
        ----------
        P_relief : float
            Absolute pressure at which the relief valve opens. The valve is taken to be at the vessel, [Pa]
        T_max, T_min : float
            The warmest and the coldest that the brine gets when the plant stands still. The temperatures of
            the solution count too, so `T_min` is optional, [K]

        Returns
        -------
        ExpansionVessel

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> from brine_thermo.pipe import Network
        >>> net = Network(Brine(CaCl2=0.25)).vessel("a", P=2e5, T=260, volume=2)
        >>> net = net.pump("P", "a", "b", mass_flow=5)
        >>> vessel = net.device("load", "b", "a", Kv=20).solve().expansion_vessel(P_relief=5e5, T_max=303)
        >>> round(vessel.precharge, -3)
        170000.0
        """
        if len(self._parts.tanks) > 1:
            names = listed(each.name for each in self._parts.tanks)
            raise BrineError(
                f"An expansion vessel serves a closed loop with one vessel, but this network has {names}."
            )
        idle = [inputs.scalar_temperature(T_max, "T_max")]
        idle += [] if T_min is None else [inputs.scalar_temperature(T_min, "T_min")]
        running = self.links.T_out[self.links.mass_flow != 0].tolist()
        expansion = expansion_of(self._parts.brine, idle + running, "T_max or T_min")
        P_relief = inputs.positive_scalar(P_relief, "P_relief")
        node = self._parts.tanks[0]
        head = (
            height_above(self._parts, node.name)[0]
            * g
            * float(self._parts.brine.density(min(idle + running)))
        )
        vessel = size_vessel(self._require_volume(), expansion, node.P, P_relief, ATMOSPHERE + head)
        given = {
            "brine": self._parts.brine,
            "P_relief": P_relief,
            "T_max": idle[0],
            "T_min": min(idle + running),
        }
        object.__setattr__(vessel, "_given", given)
        return vessel

    @without_hints()
    def pull_down(
        self,
        *,
        T_start: float,
        T_end: float | None = None,
        capacity: float | Callable[[float], float] | None = None,
        load: float = 0.0,
    ) -> float:
        """The time to cool all of `volume` as one mixed mass.

        The pipes and the loads that have a UA gain heat at the conductances of this solution. Fixed heats,
        the heat of the pumps and the heat capacity of the steel are left out.

        Parameters
        ----------
        T_start, T_end : float
            Temperatures at the start and the end. The default end is the coldest brine of this solution, [K]
        capacity : float or function, optional
            Cooling capacity, as a number or a function of the brine's temperature. The default is that of the
            network's rated chillers at their `T_evaporation`, which assumes that the compressor keeps up, [W]
        load : float, optional
            A further heat gain, [W]

        Returns
        -------
        float
            [s]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> from brine_thermo.pipe import Network
        >>> net = Network(Brine(CaCl2=0.25)).vessel("a", P=2e5, T=260, volume=2)
        >>> net = net.pump("P", "a", "b", mass_flow=5)
        >>> round(net.device("load", "b", "a", Kv=20).solve().pull_down(T_start=293, capacity=50e3) / 60)
        79
        """
        self._require_current()
        links, brine, load = self.links, self._parts.brine, inputs.scalar(load, "load")
        T_coldest = float(links.T_out[links.mass_flow != 0].min())
        T_end = inputs.scalar_temperature(T_coldest if T_end is None else T_end, "T_end")
        # With the flow through it, a part has the conductance m Cp (1 - exp(-NTU)) to the mixed brine.
        rate = links.mass_flow.abs().to_numpy() * float(brine.heat_capacity(T_coldest))
        conductance = -rate * np.expm1(-links.UA.to_numpy() / np.maximum(rate, 1e-300))
        chillers = np.array([getattr(x, "T_evaporation", 0.0) for x in self._parts.branches])
        around = np.array([getattr(x, "T_ambient", 0.0) or 0.0 for x in self._parts.branches])
        if capacity is None and not chillers.any():
            raise BrineError(
                "Give the capacity, because the network has no rated chiller that it could be taken from."
            )

        for part in self._parts.branches if capacity is None else ():
            if (
                isinstance(part, Evaporator)
                and (flow := abs(links.mass_flow[part.name]))
                and T_end > part.T_evaporation
            ):
                # This warns if the wall would freeze at the end, with the chiller still at its full capacity.
                rate_chiller(
                    brine,
                    part.exchanger,
                    T_in=T_end,
                    mass_flow=flow,
                    T_evaporation=part.T_evaporation,
                    h_refrigerant=part.h_refrigerant,
                )

        def removed(T: float) -> float:
            gained = load + conductance @ ((around - T) * (around > 0))
            if capacity is None:
                return float(conductance @ ((T - chillers) * (chillers > 0)) - gained)
            given = capacity(T) if callable(capacity) else capacity
            return inputs.positive_scalar(given, f"capacity at {T:.2f} K", or_zero=True) - float(gained)

        return cooling_time(
            brine, self._require_volume(), inputs.scalar_temperature(T_start, "T_start"), T_end, removed
        )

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
        return saved(self._figures(si)[0], path)

    def _figures(self, convert: Converter) -> list[Any]:
        return [] if self.pumps.empty else [plot_pumps(self._finished, self.pumps, self.nodes["T"], convert)]

    def _coolants(self) -> list[Coolant]:
        return [Coolant("", self._parts.brine, float(np.nanmin([*self.links.T_out, *self.nodes["T"]])))]

    def _tables(self) -> list[Table]:
        return network_tables.results(self._parts, self.links, self.nodes, self.pumps, self.critical)

    def _input_tables(self) -> list[Table]:
        return network_tables.inputs(self._parts)
