"""Building a network of pipes, pumps and equipment."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

from .. import inputs
from ..brine import Brine, limits
from ..brine.access import require_single_brine
from ..errors import BrineError, prefix_errors, without_hints
from . import unit_warnings
from .fittings import Fittings, count_fittings, loss_coefficient
from .flow import ROUGHNESS, check_roughness
from .links import Link, curve_points
from .solution import Flow, solved

MAX_LINKS = 200_000
_LEVEL = 1e-3  # m, to which the rises round a loop must cancel


def _check_levels(links: Sequence[Link]) -> None:
    """Rises that do not cancel round a loop would drive the brine for ever."""
    around: dict[str, list[tuple[str, float, str]]] = defaultdict(list)
    for link in links:
        around[link.start].append((link.end, link.rise, link.name))
        around[link.end].append((link.start, -link.rise, link.name))
    level: dict[str, float] = {}
    for first in around:
        waiting = [] if first in level else [first]
        level.setdefault(first, 0.0)
        while waiting:
            for other, rise, name in around[node := waiting.pop()]:
                if other not in level:
                    waiting.append(other)
                if abs(gap := level.setdefault(other, level[node] + rise) - level[node] - rise) > _LEVEL:
                    raise BrineError(
                        f"The rises round the loop through {name!r} miss zero by {abs(gap):.3g} m."
                    )


class Network:
    """Pipes, pumps and equipment between nodes, which come into being when first named.

    Each method that adds a part returns the network. A flow from a part's `start` to its `end` is positive.

    Parameters
    ----------
    brine : Brine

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
        self._tanks: dict[str, tuple[float, float]] = {}
        self._links: dict[str, Link] = {}

    def _add(self, link: Link) -> Network:
        if not all(isinstance(name, str) and name for name in link[:3]):
            raise BrineError(f"The names of a part and of its nodes must be text, not {link[:3]!r:.80}.")
        if link.name in self._links or link.start == link.end:
            raise BrineError(f"{link.name!r} needs a name of its own, and two different nodes.")
        if len(self._links) >= MAX_LINKS:
            raise BrineError(f"A network holds up to {MAX_LINKS} parts.")
        self._links[link.name] = link
        return self

    @without_hints()
    def tank(self, name: str, *, P: float, T: float) -> Network:
        """Fix a node's pressure, and the temperature of what leaves it.

        Parameters
        ----------
        name : str
        P, T : float
            The pressure is absolute, [Pa], [K]

        Examples
        --------
        >>> net = Network(Brine(CaCl2=0.25)).tank("tank", P=2e5, T=261.15)
        """
        with prefix_errors(f"In {name!r:.60}"):
            if not isinstance(name, str) or name in self._tanks:
                raise BrineError("A tank needs a name of its own.")
            limits.require_liquid(self.brine, T := inputs.scalar_temperature(T))
            self._tanks[name] = inputs.positive_scalar(P, "P"), T
            unit_warnings.check_pressure(P, "P")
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
        diameter, length, roughness, fittings, K, rise
            As for `pressure_drop`.
        U, T_ambient : float, optional
            The overall coefficient on the bore's area, and the surroundings, [W/(m² K)], [K]

        Examples
        --------
        >>> net = Network(Brine()).pipe("floor", "a", "b", diameter=0.025, length=120, U=25, T_ambient=288)
        """
        with prefix_errors(f"In {name!r:.60}"):
            diameter, length = (
                inputs.positive_scalar(diameter, "diameter"),
                inputs.positive_scalar(length, "length"),
            )
            unit_warnings.check_diameter(diameter)
            check_roughness(
                roughness := inputs.positive_scalar(roughness, "roughness", or_zero=True), diameter
            )
            if (U := inputs.positive_scalar(U, "U", or_zero=True)) and T_ambient is None:
                raise BrineError("U needs T_ambient.")
            T_ambient = 0.0 if T_ambient is None else inputs.scalar_temperature(T_ambient, "T_ambient")
            parts, K = count_fittings(fittings), inputs.positive_scalar(K, "K", or_zero=True)
            steady, at_one = (
                loss_coefficient(parts, math.inf, diameter),
                loss_coefficient(parts, 1.0, diameter),
            )
            rise = inputs.scalar(rise, "rise")
        losses = roughness, K + steady, at_one - steady
        return self._add(Link(name, start, end, diameter, length, *losses, rise, U, T_ambient))

    @without_hints()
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
        """Add a valve, a load or a chiller.

        Parameters
        ----------
        name, start, end : str
        Kv : float, optional
            Its flow of water at 1 bar; 0 is shut, and without it nothing is lost, [m³/h]
        heat, T_out : float, optional
            The heat that the brine gains, or the temperature at which it leaves, [W], [K]

        Examples
        --------
        >>> net = Network(Brine()).device("load", "a", "b", Kv=40, heat=50e3)
        """
        with prefix_errors(f"In {name!r:.60}"):
            if heat is not None and T_out is not None:
                raise BrineError("Give either heat or T_out, not both.")
            shut = Kv is not None and not inputs.positive_scalar(Kv, "Kv", or_zero=True)
            Kv = math.inf if Kv is None else 0.0 if shut else inputs.positive_scalar(Kv, "Kv")
            heat = 0.0 if heat is None else inputs.scalar(heat, "heat")
            if T_out is not None:
                limits.require_liquid(self.brine, T_out := inputs.scalar_temperature(T_out, "T_out"))
        return self._add(Link(name, start, end, Kv=Kv, heat=heat, T_out=T_out or math.nan))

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
        """Add a pump. Pumps between the same nodes are in parallel; one after another, in series.

        Parameters
        ----------
        name, start, end : str
        curve : list of (float, float)
            Flow and head at full speed, with no correction for viscosity, [m³/s], [m]
        speed : float, optional
            Of the curve's, up to 2. At 0 the pump is shut off, [-]
        efficiency, NPSH_required : float, optional
            It warns if less NPSH is available, [-], [m]

        Examples
        --------
        >>> net = Network(Brine()).pump("P1", "a", "b", curve=[(0, 8.0), (0.03, 7.0), (0.06, 3.7)], speed=0.8)
        """
        with prefix_errors(f"In {name!r:.60}"):
            speed, efficiency = (
                inputs.positive_scalar(speed, "speed", or_zero=True),
                inputs.positive_scalar(efficiency, "efficiency"),
            )
            if speed > 2 or efficiency > 1:
                raise BrineError("speed and efficiency are fractions: 70 % is written 0.7.")
            NPSH, points = (
                inputs.positive_scalar(NPSH_required, "NPSH_required", or_zero=True),
                curve_points(curve),
            )
        return self._add(
            Link(name, start, end, speed=speed, efficiency=efficiency, NPSH_required=NPSH, curve=points)
        )

    @without_hints()
    def solve(self) -> Flow:
        """Flows, pressures and temperatures everywhere. Every error names its place.

        Returns
        -------
        Flow

        Examples
        --------
        >>> net = Network(Brine()).tank("a", P=2e5, T=288.7).tank("b", P=1e5, T=288.7)
        >>> round(3.6 * float(net.device("valve", "a", "b", Kv=10).solve().links.mass_flow["valve"]), 1)
        10.0
        """
        links = tuple(self._links.values())
        if not self._tanks or not links:
            raise BrineError("A network needs a tank, to fix its pressure, and at least one other part.")
        ends = {node for link in links for node in (link.start, link.end)}
        for name in self._tanks.keys() - ends:
            raise BrineError(f"Tank {name!r} is cut off: no part starts or ends there.")
        if any(link.rise for link in links):
            _check_levels(links)
        return solved(self.brine, self._tanks, links)
