"""The finite-volume grid of one piece of food, and several pieces laid end to end in one array."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from .material import Material, Nodes


def relative_positions(cells: float, layer: float, refinement: float) -> np.ndarray:
    """Nodes from 0 at the core to 1 at the surface. They are closer in a surface layer of this thickness."""
    depth = np.append(0.0, np.geomspace(layer / 100, 1, 2000))
    count = refinement * (cells * depth + 9 * np.log1p(depth / layer))
    return 1 - np.interp(np.linspace(count[-1], 0, round(count[-1]) + 1), count, depth)


class Piece:
    """A one-dimensional grid, whose first node is at the core and whose last is at the surface.

    The area for heat flow is proportional to the radius to the power `exponent`, which is 0 for a slab, 1
    for a cylinder and 2 for a sphere.
    """

    def __init__(self, exponent: float, radius: float, density: float, relative: np.ndarray) -> None:
        self.radius, self.density = radius, density
        #: Surface area per mass of food, m²/kg.
        self.area = (exponent + 1) / (radius * density)
        self.position, self.faces = radius * relative, (relative[1:] + relative[:-1]) / 2
        #: The fraction of the piece's mass that belongs to each node.
        self.mass_share = np.diff(np.concatenate([[0], self.faces, [1]]) ** (exponent + 1))
        #: The area between each two neighbouring nodes, divided by their distance, per kg of food.
        self.area_over_distance = self.area * self.faces**exponent / np.diff(self.position)


class Immersed(NamedTuple):
    """A piece in its bath during one stage. It stands for `mass` kg of identical pieces."""

    piece: Piece
    material: Material
    mass: float
    #: The film coefficient and the overall one, from the temperatures of the surface and the bath, W/(m² K).
    coefficients: Callable[[float, float], tuple[float, float]]
    #: A factor on the conductivity between each pair of nodes; see `equivalent_shape`.
    conduction: np.ndarray
    #: A factor on all heat flows, from the mean enthalpy of the piece; see `equivalent_shape`.
    rate_factor: Callable[[float], float] | None
    #: The mass transfer coefficient of the surface, m/s. It is 0 if no solute crosses the surface.
    skin: float


class Pieces:
    """Pieces with the same number of nodes, end to end, so that one system of equations holds them all.

    An array with a value for each pair of neighbouring nodes has a zero where one piece meets the next.
    """

    def __init__(self, immersed: Sequence[Immersed]) -> None:
        self.immersed, self.count = immersed, len(immersed)
        self.size = size = len(immersed[0].piece.mass_share)
        self.cores, self.surfaces = slice(0, None, size), slice(size - 1, None, size)
        self.mass = np.array([each.mass for each in immersed])
        self.area = np.array([each.piece.area for each in immersed])
        self.mass_share = np.concatenate([each.piece.mass_share for each in immersed])
        self.free_water = np.repeat([each.material.curves.model.free_water for each in immersed], size)
        self.heat_links = self._links(lambda each: each.conduction)
        self.solute_links = self._links(lambda each: each.piece.density)
        self._parts, start = [], 0
        for material, same in groupby(each.material for each in immersed):
            self._parts.append((material, slice(start, start := start + size * len(list(same)))))

    def _links(self, factor: Callable[[Immersed], np.ndarray | float]) -> np.ndarray:
        links = (np.append(each.piece.area_over_distance * factor(each), 0.0) for each in self.immersed)
        return np.concatenate(list(links))[:-1]

    def part(self, index: int) -> slice:
        """The nodes of one piece."""
        return slice(index * self.size, (index + 1) * self.size)

    def means(self, values: np.ndarray) -> np.ndarray:
        """The mean over the mass of each piece. The last axis of `values` is that of the nodes."""
        return (values * self.mass_share).reshape(*values.shape[:-1], self.count, self.size).sum(axis=-1)

    def nodes(self, x: np.ndarray) -> Nodes:
        """The state at every node, from the unknowns x."""
        return joined([material.nodes(x[:, part]) for material, part in self._parts])

    def conductivity(self, x: np.ndarray, T: np.ndarray) -> np.ndarray:
        """The Kirchhoff mean conductivity between neighbours, which is valid across a freezing front."""
        rows = np.concatenate([material.conduction(x[:, part], T[part]) for material, part in self._parts], 1)
        gaps, sums = rows[:, 1:] - rows[:, :-1], rows[:, 1:] + rows[:, :-1]
        mean = np.divide(gaps[2], gaps[0], out=sums[1] / 2, where=abs(gaps[0]) > 1e-4)
        return mean * sums[3] / 2


def joined(states: Sequence[Nodes]) -> Nodes:
    """The states of several pieces, end to end."""
    return states[0] if len(states) == 1 else Nodes(*(np.concatenate(each, -1) for each in zip(*states)))
