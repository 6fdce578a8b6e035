"""Building a network of pipes, pumps and equipment."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from ..brine import Brine
from ..brine.access import require_single_brine
from ..errors import BrineError, keeps_warnings, prefix_errors, without_hints
from .fittings import Fittings
from .flow import ROUGHNESS
from .links import upgrade_branch, upgrade_tank
from .network_results import solve_layout
from .parts import Branch, Device, Layout, Part, Pipe, Pump, Tank
from .solution import Flow

MAX_BRANCHES = 200_000
#: The rises around a closed loop must add up to zero within this tolerance, m.
_HEIGHT_TOLERANCE = 1e-3


def _check_heights(branches: Sequence[Branch]) -> None:
    """Raise unless the rises around every closed loop add up to zero. Otherwise gravity acts as a pump."""
    neighbours: dict[str, list[tuple[str, float, str]]] = defaultdict(list)
    for part in branches:
        rise = part.rise if isinstance(part, Pipe) else 0.0
        neighbours[part.start].append((part.end, rise, part.name))
        neighbours[part.end].append((part.start, -rise, part.name))
    height: dict[str, float] = {}
    for first in neighbours:
        to_visit = [] if first in height else [first]
        height.setdefault(first, 0.0)
        while to_visit:
            for other, rise, name in neighbours[node := to_visit.pop()]:
                if other not in height:
                    to_visit.append(other)
                gap = abs(height.setdefault(other, height[node] + rise) - height[node] - rise)
                if gap > _HEIGHT_TOLERANCE:
                    raise BrineError(
                        f"The rises around the loop through {name!r} add up to {gap:.3g} m, but around a "
                        "closed loop they must add up to zero. Give a descending pipe a negative rise."
                    )


@keeps_warnings
def _make_part(brine: Brine, kind: type[Part], values: dict[str, Any]) -> Any:
    """A validated part, which keeps its own warnings. Any error names the part."""
    try:
        part = kind(**values)
        part.check_with(brine)
    except BrineError:
        # Entering the context only after an error saves time in networks with thousands of parts.
        with prefix_errors(f"In {values['name']!r:.60}"):
            raise
    return part


class Network:
    """Pipes, pumps and equipment that are connected at nodes. A node is created when a part first names it.

    Each method that adds a part returns the network. A flow from a part's `start` to its `end` is positive.

    Parameters
    ----------
    brine : Brine
        The liquid in the whole network.

    Examples
    --------
    >>> net = Network(Brine(CaCl2=0.25)).tank("tank", P=2e5, T=261.15)
    >>> net = net.pump("P1", "tank", "a", curve=[(0.0, 8.0), (0.03, 7.0), (0.06, 3.7)])
    >>> flow = net.pipe("main", "a", "tank", diameter=0.1, length=150).solve()
    >>> round(float(flow.links.mass_flow["main"]))
    20
    """

    def __init__(self, brine: Brine) -> None:
        self.brine = require_single_brine(brine)
        self._tanks: dict[str, Tank] = {}
        self._links: dict[str, Branch] = {}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore a pickled network, and convert the parts of one that release 0.2.0 stored."""
        vars(self).update(state)
        self._tanks = {name: upgrade_tank(name, tank) for name, tank in state["_tanks"].items()}
        self._links = {name: upgrade_branch(part) for name, part in state["_links"].items()}

    def _add(self, kind: type[Branch], **values: Any) -> Network:
        part, name = _make_part(self.brine, kind, values), values["name"]
        if name in self._links:
            raise BrineError(f"The network already has a part named {name!r}. Give each part its own name.")
        if len(self._links) >= MAX_BRANCHES:
            raise BrineError(
                f"{name!r} cannot be added, because a network is limited to {MAX_BRANCHES} parts."
            )
        self._links[name] = part
        return self

    def tank(self, name: str, *, P: float, T: float) -> Network:
        """Add a tank, which fixes the pressure at a node and the temperature of the brine that leaves it.

        Parameters
        ----------
        name : str
            Name of the node.
        P, T : float
            Absolute pressure and temperature, [Pa], [K]

        Examples
        --------
        >>> net = Network(Brine(CaCl2=0.25)).tank("tank", P=2e5, T=261.15)
        """
        tank = _make_part(self.brine, Tank, {"name": name, "P": P, "T": T})
        if name in self._tanks:
            raise BrineError(f"The network already has a tank named {name!r}. Give each tank its own name.")
        self._tanks[name] = tank
        return self

    def pipe(
        self,
        name: str,
        start: str,
        end: str,
        *,
        diameter: float,
        length: float,
        roughness: float = ROUGHNESS["steel"],
        fittings: Fittings | None = None,
        K: float = 0.0,
        rise: float = 0.0,
        U: float = 0.0,
        T_ambient: float | None = None,
    ) -> Network:
        """Add a pipe.

        Parameters
        ----------
        name, start, end : str
            Names of the part and of the nodes at its two ends.
        diameter, length, roughness, fittings, K, rise
            As for `pressure_drop`.
        U, T_ambient : float, optional
            Overall heat transfer coefficient, based on the inside area, and the temperature around the pipe,
            [W/(m² K)], [K]

        Examples
        --------
        >>> net = Network(Brine()).pipe("floor", "a", "b", diameter=0.025, length=120, U=25, T_ambient=288)
        """
        return self._add(
            Pipe, name=name, start=start, end=end, diameter=diameter, length=length, roughness=roughness,
            fittings=fittings, K=K, rise=rise, U=U, T_ambient=T_ambient,
        )  # fmt: skip

    def device(
        self,
        name: str,
        start: str,
        end: str,
        *,
        Kv: float | None = None,
        heat: float | None = None,
        T_out: float | None = None,
    ) -> Network:
        """Add a valve, a heat load or a chiller.

        Parameters
        ----------
        name, start, end : str
            Names of the part and of the nodes at its two ends.
        Kv : float, optional
            Flow coefficient: the flow of water at a pressure drop of 1 bar. 0 shuts the device. Without Kv,
            the device has no pressure drop, [m³/h]
        heat, T_out : float, optional
            The heat that the brine gains, or the temperature at which it leaves, [W], [K]

        Examples
        --------
        >>> net = Network(Brine()).device("load", "a", "b", Kv=40, heat=50e3)
        """
        return self._add(Device, name=name, start=start, end=end, Kv=Kv, heat=heat, T_out=T_out)

    def pump(
        self,
        name: str,
        start: str,
        end: str,
        *,
        curve: Sequence[tuple[float, float]],
        speed: float = 1.0,
        efficiency: float = 0.7,
        NPSH_required: float = 0.0,
    ) -> Network:
        """Add a pump. Pumps between the same two nodes run in parallel, and consecutive pumps in series.

        Parameters
        ----------
        name, start, end : str
            Names of the part and of the nodes at its two ends.
        curve : list of (float, float)
            Points of volume flow and head at full speed. They are not corrected for viscosity, [m³/s], [m]
        speed : float, optional
            Speed relative to that of the curve, up to 2. At 0 the pump is stopped and passes no flow, [-]
        efficiency : float, optional
            Hydraulic power divided by shaft power, [-]
        NPSH_required : float, optional
            `solve` warns unless the NPSH available is above this, [m]

        Examples
        --------
        >>> net = Network(Brine()).pump("P1", "a", "b", curve=[(0, 8.0), (0.03, 7.0), (0.06, 3.7)], speed=0.8)
        """
        rating = {"curve": curve, "speed": speed, "efficiency": efficiency, "NPSH_required": NPSH_required}
        return self._add(Pump, name=name, start=start, end=end, **rating)

    @without_hints()
    def solve(self) -> Flow:
        """Find all flows, pressures and temperatures. An error names the part or node that causes it.

        Returns
        -------
        Flow

        Examples
        --------
        >>> net = Network(Brine()).tank("a", P=2e5, T=288.7).tank("b", P=1e5, T=288.7)
        >>> round(3.6 * float(net.device("valve", "a", "b", Kv=10).solve().links.mass_flow["valve"]), 1)
        10.0
        """
        tanks, branches = tuple(self._tanks.values()), tuple(self._links.values())
        if not tanks or not branches:
            raise BrineError("A network needs a tank, to fix its pressure, and at least one other part.")
        ends = {node for part in branches for node in (part.start, part.end)}
        for name in self._tanks.keys() - ends:
            raise BrineError(
                f"Tank {name!r} is not connected. Use its name as the start or the end of another part."
            )
        if any(isinstance(part, Pipe) and part.rise for part in branches):
            _check_heights(branches)
        flow = solve_layout(Layout(self.brine, tanks, branches))
        if from_parts := [message for part in (*tanks, *branches) for message in part.warnings]:
            object.__setattr__(flow, "warnings", (*from_parts, *flow.warnings))  # a Flow is frozen
        return flow
