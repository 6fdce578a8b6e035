"""Joins thermo's own values to ours at the edge of our range, so that no value jumps there."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..brine import Brine, access, limits
from ..errors import OutOfRangeError
from ..solutes import Composition, molalities, scaled
from ..water import M_WATER
from .components import ComponentMap

#: Every built-in solute is in range at this temperature, K.
_T_IN_RANGE = 298.15
_MOST_WEIGHT = 1.5


class Edge(NamedTuple):
    """The nearest state in our range."""

    brine: Brine
    T: float
    P: float
    #: Its mass fractions in thermo's order.
    ws: list[float]
    #: The share of the difference between our value and thermo's, at the edge, that applies to the state.
    weight: float
    #: The same for a bubble point: the mole fraction of water over that at the edge.
    water_ratio: float


def _excess_shape(w: Composition) -> float:
    """x (1 - x) for the mole fraction x of the solutes. An ideal solution's error has about that shape."""
    moles = M_WATER * sum(molalities(w).values())
    return moles / (1 + moles) ** 2


def nearest_edge(
    mapping: ComponentMap, ws: Sequence[float], property: str, T: float, P: float
) -> Edge | None:
    """The edge for a state that is outside our range. It is None without water, or with a user's solute."""
    try:
        w = access.composition(mapping.brine(ws))
    except OutOfRangeError:
        return None
    if not all(solute.built_in for solute in w):
        return None
    excess = max(limits.share_of_range(w), 1.0)
    brine = Brine(scaled(w, 1 / excess))
    at_edge = [x / excess if index in mapping.solutes else x for index, x in enumerate(ws)]
    at_edge[mapping.water[0]] += sum(ws) - sum(at_edge)
    weight = 1.0 if excess == 1 else _excess_shape(w) / _excess_shape(access.composition(brine))
    T_edge = limits.clip_to_range(brine, property, _T_IN_RANGE, T)
    here, there = (1 + M_WATER * sum(molalities(each).values()) for each in (w, access.composition(brine)))
    return Edge(brine, T_edge, min(P, limits.P_MAX), at_edge, min(weight, _MOST_WEIGHT), there / here)
