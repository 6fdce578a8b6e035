"""One piece of food on a grid, and the state at its nodes.

The unknowns at each node are the rows of an array x:

    u   the enthalpy that the food would have with the same ice content, but without the bath's solutes
    m   the osmolality of each of the bath's solutes, in osmoles per kg of unfrozen free water; one row each

Solutes lower the temperature at which the food has that ice content: T = T_plain(u) - depression(sum of m).
"Plain" means without the bath's solutes. Temperature, ice content, enthalpy and solute content all follow
directly from x, with no inner iteration.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq

from .food import FoodModel
from .interpolation import LinearTable
from .uptake import Melting

_BISECTIONS = 36


class Nodes(NamedTuple):
    """The state at every node. A name that ends in _x or _u holds derivatives with respect to x or u."""

    T: np.ndarray
    ice: np.ndarray
    stored: np.ndarray  # per kg of food: a row for the enthalpy, and one for the osmoles of each solute
    native: np.ndarray  # the osmolality that the food's native solutes have gained as ice formed
    T_x: np.ndarray
    native_x: np.ndarray
    ice_u: np.ndarray


class IceEffect(NamedTuple):
    """The contribution of ice to the osmolality difference that drives solutes inwards between two nodes.

    `by_inner` and `by_outer` are its derivatives with respect to x at the inner and the outer node.
    """

    value: np.ndarray
    by_inner: np.ndarray
    by_outer: np.ndarray


def ice_effect(x: np.ndarray, nodes: Nodes) -> IceEffect:
    """The correction to Fick's law in partly frozen food.

    The driving force is the difference in total osmolality, times the fraction of that total which the bath's
    solutes have at the more concentrated node. As a result, no solute moves in frozen food of uniform
    temperature, and Fick's law holds where there is no ice.
    """
    total, total_x = x[1:].sum(axis=0) + nodes.native, nodes.native_x.copy()
    total_x[1:] += 1
    per_total = 1 / (abs(total) + 1e-6)
    native_share = nodes.native * per_total
    share_x = (nodes.native_x - native_share * total_x) * per_total
    rise = np.diff(total)
    share = np.where(rise > 0, native_share[1:], native_share[:-1])
    return IceEffect(
        np.diff(nodes.native) - share * rise,
        share * total_x[:, :-1] - nodes.native_x[:, :-1] - np.minimum(rise, 0) * share_x[:, :-1],
        nodes.native_x[:, 1:] - share * total_x[:, 1:] - np.maximum(rise, 0) * share_x[:, 1:],
    )


class Piece:
    """A one-dimensional finite-volume grid, whose first node is at the core and whose last is at the surface.

    The area for heat flow is proportional to the radius to the power `exponent`, which is 0 for a slab, 1
    for a cylinder and 2 for a sphere.
    """

    def __init__(
        self, food: FoodModel, exponent: float, radius: float, T_initial: float, T_span: tuple[float, float]
    ) -> None:
        self.food, self.exponent, self.radius, self.T_lowest = food, exponent, radius, T_span[0] - 5
        self.density = food.density(T_initial, food.ice(T_initial))
        #: Surface area per mass of food, m²/kg.
        self.area = (exponent + 1) / (radius * self.density)

        below = np.geomspace(1e-4, max(food.freezing_point - self.T_lowest, 5), 400)[::-1]
        above = np.linspace(0, max(T_span[1] - food.freezing_point, 0) + 60, 120)
        T = food.freezing_point + np.concatenate([-below, above])
        self._T, self._u = T, food.enthalpy(T, food.ice(T))
        self._plain = LinearTable(self._u, T, food.ice(T))
        k = food.conductivity(T, food.ice(T))
        self._kirchhoff = LinearTable(T, k, cumulative_trapezoid(k, T, initial=0))

    def make_grid(self, cells: float, layer: float, refinement: float) -> None:
        """Space the nodes evenly inside, and more closely in a surface layer of `layer` times the radius."""
        depth = np.append(0.0, np.geomspace(layer / 100, 1, 2000))
        count = refinement * (cells * depth + 9 * np.log1p(depth / layer))
        x = 1 - np.interp(np.linspace(count[-1], 0, round(count[-1]) + 1), count, depth)
        self.position, self.faces = self.radius * x, (x[1:] + x[:-1]) / 2
        #: The fraction of the piece's mass that belongs to each node.
        self.mass_share = np.diff(np.concatenate([[0], self.faces, [1]]) ** (self.exponent + 1))
        #: The area between each two neighbouring nodes, divided by their distance, per kg of food.
        self.area_over_distance = self.area * self.faces**self.exponent / np.diff(self.position)

    def plain_enthalpy(self, T: float) -> float:
        """The enthalpy at T of the food without the bath's solutes, J/kg."""
        return float(np.interp(T, self._T, self._u))

    def nodes(self, x: np.ndarray, melting: Melting) -> Nodes:
        """The state at every node, from the unknowns x."""
        food, osmolality = self.food, x[1:].sum(axis=0)
        (T_plain, ice), (T_u, ice_u) = self._plain(x[0])
        (depression,), (slope,) = melting.depression(osmolality)
        T, T_x = T_plain - depression, np.empty_like(x)
        T_x[0], T_x[1:] = T_u, -slope
        stored = (food.free_water - ice) * x
        stored[0] = food.enthalpy(T, ice)

        # Where there is ice, the temperature alone determines the total osmolality of the liquid.
        (total,), (osmolality_slope,) = melting.osmolality(food.freezing_point - T)
        icy = (ice > 0) & (total > osmolality)
        native_x = -osmolality_slope * T_x
        native_x[1:] -= 1
        return Nodes(T, ice, stored, icy * (total - osmolality), T_x, icy * native_x, ice_u)

    def conductivity(self, u: np.ndarray, T: np.ndarray, ice: np.ndarray) -> np.ndarray:
        """The Kirchhoff mean conductivity between neighbours, which is valid across a freezing front."""
        k = self.food.conductivity(np.maximum(T, self.T_lowest), ice)
        T_plain = self._plain(u)[0][0]
        (k_plain, integral), _ = self._kirchhoff(T_plain)
        gap = np.diff(T_plain)
        apart = abs(gap) > 1e-4
        weighting = np.diff(integral) / np.where(apart, gap, 1.0) / (k_plain[1:] + k_plain[:-1])
        return (k[1:] + k[:-1]) * np.where(apart, weighting, 0.5)

    def equalized(self, nodes: Nodes, melting: Melting) -> float:
        """The uniform temperature at which the piece has the same enthalpy, if its solutes do not move."""
        food, solutes = self.food, np.maximum(nodes.stored[1:].sum(axis=0), 0)

        def enthalpy_error(T: float) -> float:
            lower, upper = np.zeros_like(solutes), np.full_like(solutes, food.ice(T))
            for _ in range(_BISECTIONS if solutes.any() and upper[0] else 0):
                ice = (lower + upper) / 2
                too_much = food.ice(T + melting.depression(solutes / (food.free_water - ice))[0][0]) < ice
                lower, upper = np.where(too_much, lower, ice), np.where(too_much, ice, upper)
            return (food.enthalpy(T, upper) - nodes.stored[0]) @ self.mass_share

        return brentq(enthalpy_error, nodes.T.min() - 1, nodes.T.max() + 1, xtol=1e-4)
