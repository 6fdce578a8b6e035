"""Which parts of a network can carry flow, and whether its specification determines the pressures."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..errors import BrineError, warn
from .node_equations import compressed
from .parts import Branch, Layout, Pipe, Pump

#: The rises around a closed loop must add up to zero within this tolerance, m.
_HEIGHT_TOLERANCE = 1e-3


def listed(names: Iterable[str]) -> str:
    """Names for a message, as in "'a', 'b' and 3 more"."""
    quoted = [repr(name) for name in names]
    if len(quoted) > 6:
        quoted[5:] = [f"{len(quoted) - 5} more"]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))


def graph(start: np.ndarray, end: np.ndarray, size: int) -> sparse.csr_matrix:
    """The matrix of a graph with these edges between `size` nodes."""
    return compressed(start, end, np.ones(len(start)), size, sparse.csr_matrix)


def heights(branches: Sequence[Branch]) -> dict[str, float]:
    """The height of each node. It raises unless the rises around every loop add up to zero."""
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
    return height


def height_above(layout: Layout, node: str) -> tuple[float, str]:
    """How far the highest node is above this one, and its name."""
    if not any(isinstance(part, Pipe) and part.rise for part in layout.branches):
        return 0.0, node
    height = heights(layout.branches)
    top = max(height, key=lambda name: height[name])
    return height[top] - height[node], top


class Topology:
    """The nodes and branches that the solver needs. Shut parts, and all that they isolate, are left out.

    The first `fixed_count` nodes are the tanks and vessels. `start` and `end` hold the nodes of each branch.
    """

    def __init__(self, layout: Layout) -> None:
        parts, self.fixed_count = layout.branches, len(layout.tanks)
        if not layout.tanks or not parts:
            raise BrineError(
                "A network needs a tank or a vessel, to fix its pressure, and at least one other part."
            )
        ends = [node for part in parts for node in (part.start, part.end)]
        #: The names of all nodes, with those that are isolated.
        self.all_nodes = names = list(dict.fromkeys([*(tank.name for tank in layout.tanks), *ends]))
        index = {name: i for i, name in enumerate(names)}
        self._parts, (self._start, self._end) = (
            parts,
            np.array([index[node] for node in ends]).reshape(-1, 2).T,
        )
        groups = self._check_connections(layout, Counter(ends))

        is_open, holds_flow = (
            np.array([not x.is_shut for x in parts]),
            np.array([x.holds_flow for x in parts]),
        )
        while True:
            group, has_pressure = groups if (used := is_open & ~holds_flow).all() else self._groups(used)
            if (blocked := self._blocked(group, has_pressure, is_open, holds_flow)) is None:
                break
            is_open[blocked] = False
        self._check_isolated_pumps(group, np.flatnonzero(is_open & ~has_pressure[self._start]))
        is_open &= has_pressure[self._start]
        renumbered = np.cumsum(has_pressure) - 1
        self.nodes = [name for name, is_kept in zip(names, has_pressure.tolist()) if is_kept]
        self.branches = [part for part, is_kept in zip(parts, is_open.tolist()) if is_kept]
        self.start, self.end = renumbered[self._start[is_open]], renumbered[self._end[is_open]]

    def _groups(self, used: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The group of nodes that these branches join each node to, and whether it has a tank or a vessel."""
        links = graph(self._start[used], self._end[used], len(self.all_nodes))
        group = csgraph.connected_components(links, directed=False)[1]
        return group, np.isin(group, group[: self.fixed_count])

    def _check_connections(self, layout: Layout, uses: Counter[str]) -> tuple[np.ndarray, np.ndarray]:
        """Raise unless all the parts are connected, and return their `_groups`."""
        for part in (*layout.tanks, *layout.tees):
            if part.name not in uses:
                raise BrineError(
                    f"{part.method.title()} {part.name!r} is not connected. Use its name as the start or "
                    "the end of another part."
                )
        groups = self._groups(np.ones(len(self._parts), dtype=bool))
        for node in np.flatnonzero(~groups[1])[:1]:
            raise BrineError(
                f"Node {self.all_nodes[node]!r} is not connected to any tank or vessel, so its pressure is "
                "undefined. Check the names of the nodes."
            )
        #: The nodes that only one part names, which is often a misspelling.
        self.dead_ends = [name for name in self.all_nodes[self.fixed_count :] if uses[name] == 1]
        if any(isinstance(part, Pipe) and part.rise for part in self._parts):
            heights(self._parts)
        return groups

    def _blocked(
        self, group: np.ndarray, has_pressure: np.ndarray, is_open: np.ndarray, holds_flow: np.ndarray
    ) -> int | None:
        """A branch that cannot hold its flow because another is shut. It raises if held flows conflict."""
        held = np.flatnonzero(is_open & holds_flow)
        for node in (
            each for side in (self._start, self._end) for each in side[held] if not has_pressure[each]
        ):
            is_inside = group == group[node]
            at_border = is_inside[self._start] != is_inside[self._end]
            names = [self._parts[i].name for i in held[at_border[held]]]
            if len(names) > 1:
                raise BrineError(
                    f"The network is over-determined: {listed(names)} all hold a flow, and there is no "
                    f"other way in or out of node {self.all_nodes[node]!r}, so its pressure is undefined.",
                    advice="Give one of them a Kv or a curve instead, or leave out the pump's flow.",
                )
            part = next(i for i in held if node in (self._start[i], self._end[i]))
            if not (shut := [self._parts[i].name for i in np.flatnonzero(at_border & ~is_open)]):
                raise BrineError(
                    f"{self._parts[part].name!r} cannot hold its flow, because there is no way on from node "
                    f"{self.all_nodes[node]!r}. Check the names of the nodes."
                )
            warn(f"{self._parts[part].name!r} has no flow, because its way is shut at {listed(shut)}.")
            return int(part)
        return None

    def _check_isolated_pumps(self, group: np.ndarray, isolated: np.ndarray) -> None:
        for i in isolated:
            if isinstance(pump := self._parts[i], Pump):
                own = group[self._start[i]]
                if (group[self._start[isolated]] == own).sum() >= (group == own).sum():
                    raise BrineError(
                        f"Pump {pump.name!r} runs in a loop that shut parts cut off from every tank and "
                        "vessel, so its pressure is undefined. Stop the pump, or give the loop a vessel."
                    )
                warn(f"Pump {pump.name!r} is isolated by shut parts, so it is taken as stopped.")
