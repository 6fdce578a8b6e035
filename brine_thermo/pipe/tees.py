"""The losses of tees, which depend on how the flow divides (Crane, Technical Paper 410)."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from fluids import fittings

from ..errors import BrineError
from .branch_arrays import BranchArrays
from .parts import Branch, Layout, Pipe, Tee
from .topology import Topology, listed


class Leg(NamedTuple):
    """A part that ends at a tee."""

    #: Its index among the open branches. For a part that is shut or absent, this is a spare place.
    place: int
    #: 1 if its positive flow leaves the tee, and -1 if it enters.
    outwards: int


class Tees:
    """The node of a tee has the total pressure of its combined flow. The two other legs bear the losses."""

    def __init__(self, layout: Layout, topology: Topology, arrays: BranchArrays) -> None:
        self._arrays, at_node = arrays, defaultdict(list)
        for part in layout.branches:
            at_node[part.start].append(part)
            at_node[part.end].append(part)
        places = {part.name: i for i, part in enumerate(topology.branches)}
        #: Each tee with its side leg and its two straight legs.
        self._tees: list[tuple[Tee, Leg, Leg, Leg]] = []
        for tee in layout.tees:
            parts = at_node[tee.name]
            side = _side_part(tee, parts)
            ordered = [side, *(part for part in parts if part is not side)]
            legs = [Leg(places.get(x.name, arrays.count), 1 if x.start == tee.name else -1) for x in ordered]
            self._tees.append((tee, legs[0], legs[1], legs[2] if legs[2:] else Leg(arrays.count, 1)))

    def losses(self, m: np.ndarray, rho: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What the tees add to the pressure drop of each branch, and to its slope against the mass flow."""
        flows, bores, densities = ([*x.tolist(), 0.0] for x in (m, np.nan_to_num(self._arrays.diameter), rho))
        loss, slope = [0.0] * len(flows), [0.0] * len(flows)
        for tee, side, *run in self._tees:
            out = side.outwards * flows[side.place]
            # The main leg is the one that brings the flow of the side leg, or takes it away.
            minor, main = sorted(run, key=lambda leg: -out * leg.outwards * flows[leg.place])
            if not (D_run := bores[main.place] or bores[minor.place]) or not out:
                continue
            D_side = min(tee.diameter or bores[side.place], D_run)
            passing = math.copysign(1, out) * minor.outwards * flows[minor.place]
            arguments = D_run, D_side, max(passing, 0.0), abs(out)
            if out > 0:
                K_side, K_run = (
                    fittings.K_branch_diverging_Crane(*arguments),
                    fittings.K_run_diverging_Crane(*arguments),
                )
            else:
                K_side, K_run = (
                    fittings.K_branch_converging_Crane(*arguments),
                    fittings.K_run_converging_Crane(*arguments),
                )
            if passing < 0:  # Crane does not cover a side leg that carries the combined flow, so interpolate
                K_run *= 1 + passing / (abs(out) + passing)
            per_square = 8 / (math.pi**2 * densities[side.place])
            dynamic = math.copysign(per_square * (abs(out) + max(passing, 0.0)) ** 2 / D_run**4, out)
            loss[side.place] += side.outwards * K_side * dynamic
            loss[minor.place] += minor.outwards * K_run * dynamic
            slope[side.place] += 2 * per_square * abs(out) / D_side**4
        return np.array(loss[:-1]), np.array(slope[:-1])


def _side_part(tee: Tee, parts: list[Branch]) -> Branch:
    """The part that leaves the run at a right angle. It raises unless the tee's diameters are known."""
    names, pipes = [part.name for part in parts], [part for part in parts if isinstance(part, Pipe)]
    if not 2 <= len(parts) <= 3:
        raise BrineError(
            f"A tee joins three parts, or two at the end of a header, but {tee.name!r} joins {listed(names)}."
        )
    if tee.branch is None:
        bores = sorted(part.sizes[0].diameter for part in pipes if len(part.sizes) == 1)
        if len(bores) < max(len(pipes), 2) or bores[0] == bores[1]:
            raise BrineError(
                f"Give the tee {tee.name!r} its branch: the one of {listed(names)} that leaves the run at a "
                "right angle."
            )
        side: Branch = min(pipes, key=lambda part: part.sizes[0].diameter)
    elif tee.branch in names:
        side = parts[names.index(tee.branch)]
    else:
        raise BrineError(
            f"The branch of the tee {tee.name!r} must be one of {listed(names)}, not {tee.branch!r}."
        )
    if not isinstance(side, Pipe) and tee.diameter is None:
        raise BrineError(
            f"The branch {side.name!r} of the tee {tee.name!r} is not a pipe, so give the tee its diameter."
        )
    if not any(part is not side for part in pipes):
        raise BrineError(f"The run of the tee {tee.name!r} needs a pipe, which gives it its diameter.")
    return side
