"""One piece of food on a grid, and the state at its nodes.

The unknowns at each node are the rows of an array x:

    u   the enthalpy of the solute-free food that holds the same amount of ice
    m   a row for each of the baths' solutes, in osmoles per kg of unfrozen free water

Solutes lower the temperature at which that much ice exists, so T = T_plain(u) - depression(sum of m).
Temperature, ice, enthalpy and solutes all follow from x directly, with no inner iteration.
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
    """The state at every node. A name that ends in _x holds slopes by each row of x."""

    T: np.ndarray
    ice: np.ndarray
    stored: np.ndarray  # per kg of food: rows for the enthalpy, and the osmoles of each solute
    own: np.ndarray  # the strength that the food's own solutes have gained as ice formed
    T_x: np.ndarray
    own_x: np.ndarray
    ice_u: np.ndarray


class IceEffect(NamedTuple):
    """What ice adds to the difference of strength that drives solutes inwards, and its slopes by x."""

    value: np.ndarray
    by_inner: np.ndarray
    by_outer: np.ndarray


def ice_effect(x: np.ndarray, nodes: Nodes) -> IceEffect:
    """Solutes move down the slope of the liquid's whole strength, as their share of the stronger node's.

    So nothing moves in frozen food of one temperature, and Fick's law holds where there is no ice.
    """
    whole, whole_x = x[1:].sum(axis=0) + nodes.own, nodes.own_x.copy()
    whole_x[1:] += 1
    per_whole = 1 / (abs(whole) + 1e-6)
    own_share = nodes.own * per_whole
    share_x = (nodes.own_x - own_share * whole_x) * per_whole
    rise = np.diff(whole)
    share = np.where(rise > 0, own_share[1:], own_share[:-1])
    return IceEffect(
        np.diff(nodes.own) - share * rise,
        share * whole_x[:, :-1] - nodes.own_x[:, :-1] - np.minimum(rise, 0) * share_x[:, :-1],
        nodes.own_x[:, 1:] - share * whole_x[:, 1:] - np.maximum(rise, 0) * share_x[:, 1:],
    )


class Piece:
    """Finite volumes, with nodes at the core and the surface. Areas go as the radius to the `exponent`."""

    def __init__(
        self, food: FoodModel, exponent: float, radius: float, T_initial: float, T_span: tuple[float, float]
    ) -> None:
        self.food, self.exponent, self.radius, self.T_lowest = food, exponent, radius, T_span[0] - 5
        self.density = food.density(T_initial, food.ice(T_initial))
        #: Surface per kg.
        self.area = (exponent + 1) / (radius * self.density)

        below = np.geomspace(1e-4, max(food.freezing_point - self.T_lowest, 5), 400)[::-1]
        above = np.linspace(0, max(T_span[1] - food.freezing_point, 0) + 60, 120)
        T = food.freezing_point + np.concatenate([-below, above])
        self._T, self._u = T, food.enthalpy(T, food.ice(T))
        self._plain = LinearTable(self._u, T, food.ice(T))
        k = food.conductivity(T, food.ice(T))
        self._kirchhoff = LinearTable(T, k, cumulative_trapezoid(k, T, initial=0))

    def make_grid(self, cells: float, layer: float, refinement: float) -> None:
        """Even cells inside, and more towards the surface to resolve a layer of this share of the radius."""
        depth = np.append(0.0, np.geomspace(layer / 100, 1, 2000))
        count = refinement * (cells * depth + 9 * np.log1p(depth / layer))
        x = 1 - np.interp(np.linspace(count[-1], 0, round(count[-1]) + 1), count, depth)
        self.position, self.faces = self.radius * x, (x[1:] + x[:-1]) / 2
        #: Each node's share of the mass.
        self.share = np.diff(np.concatenate([[0], self.faces, [1]]) ** (self.exponent + 1))
        #: Area over distance between neighbours, per kg.
        self.reach = self.area * self.faces**self.exponent / np.diff(self.position)

    def plain_enthalpy(self, T: float) -> float:
        return float(np.interp(T, self._T, self._u))

    def nodes(self, x: np.ndarray, melting: Melting) -> Nodes:
        food, strength = self.food, x[1:].sum(axis=0)
        (T_plain, ice), (T_u, ice_u) = self._plain(x[0])
        (depression,), (slope,) = melting.depression(strength)
        T, T_x = T_plain - depression, np.empty_like(x)
        T_x[0], T_x[1:] = T_u, -slope
        stored = (food.free_water - ice) * x
        stored[0] = food.enthalpy(T, ice)

        # Where there is ice, the temperature alone sets the liquid's whole strength.
        (whole,), (by_cold,) = melting.strength(food.freezing_point - T)
        icy = (ice > 0) & (whole > strength)
        own_x = -by_cold * T_x
        own_x[1:] -= 1
        return Nodes(T, ice, stored, icy * (whole - strength), T_x, icy * own_x, ice_u)

    def conductivity(self, u: np.ndarray, T: np.ndarray, ice: np.ndarray) -> np.ndarray:
        """Kirchhoff's mean between each two nodes, which holds across a freezing front."""
        k = self.food.conductivity(np.maximum(T, self.T_lowest), ice)
        T_plain = self._plain(u)[0][0]
        (k_plain, integral), _ = self._kirchhoff(T_plain)
        gap = np.diff(T_plain)
        apart = abs(gap) > 1e-4
        weighting = np.diff(integral) / np.where(apart, gap, 1.0) / (k_plain[1:] + k_plain[:-1])
        return (k[1:] + k[:-1]) * np.where(apart, weighting, 0.5)

    def equalized(self, nodes: Nodes, melting: Melting) -> float:
        """The one temperature at which the piece holds the same heat, with its solutes where they are."""
        food, solutes = self.food, np.maximum(nodes.stored[1:].sum(axis=0), 0)

        def surplus(T: float) -> float:
            least, most = np.zeros_like(solutes), np.full_like(solutes, food.ice(T))
            for _ in range(_BISECTIONS if solutes.any() and most[0] else 0):
                ice = (least + most) / 2
                too_much = food.ice(T + melting.depression(solutes / (food.free_water - ice))[0][0]) < ice
                least, most = np.where(too_much, least, ice), np.where(too_much, ice, most)
            return (food.enthalpy(T, most) - nodes.stored[0]) @ self.share

        return brentq(surplus, nodes.T.min() - 1, nodes.T.max() + 1, xtol=1e-4)
