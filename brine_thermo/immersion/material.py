"""A food's properties in the form that the solver needs, and the state at the nodes of a grid.

The unknowns at each node are the rows of an array x:

    u   the enthalpy that the food would have with the same ice content, but without the diffusing solutes
    m   the osmolality of each diffusing solute, in osmoles per kg of unfrozen free water; one row each

Solutes lower the temperature at which the food has that ice content: T = T_plain(u) - depression(sum of m).
"Plain" means without the diffusing solutes. Temperature, ice content, enthalpy and solute content all follow
directly from x, with no inner iteration.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq

from .food import Food, model_of_food
from .interpolation import LinearTable
from .uptake import Melting

_BISECTIONS = 22
#: The effect of the solutes' depression on the conductivity is linearised over this many kelvin.
_TYPICAL_DEPRESSION = 10.0


class Nodes(NamedTuple):
    """The state at every node. A name that ends in _u, _m or _T is a derivative with respect to that."""

    T: np.ndarray
    ice: np.ndarray
    stored: np.ndarray  # per kg of food: a row for the enthalpy, and one for the osmoles of each solute
    T_u: np.ndarray
    #: What drives the heat flow. Without solutes it is Kirchhoff's integral of the conductivity over T, which
    #: is exact across a freezing front. With solutes it is T.
    potential: np.ndarray
    potential_u: np.ndarray
    # The other fields are used only if there are solutes.
    T_m: np.ndarray
    ice_u: np.ndarray
    heat_capacity: np.ndarray  # at a constant ice content
    latent_heat: np.ndarray
    native: np.ndarray  # the osmolality that the food's other solutes have gained as ice formed
    total: np.ndarray  # that, plus the osmolality of the diffusing solutes
    total_T: np.ndarray  # it is zero where there is no ice


class FoodCurves:
    """Tables of the properties of the plain food."""

    def __init__(self, food: Food, freezing_point: float | None) -> None:
        self.model = model = model_of_food(food, freezing_point)
        T = model.temperatures()
        ice = model.ice(T)
        u, k = model.enthalpy(T, ice), model.conductivity(T, ice)
        k_slope = (1 - model.conductivity(T - _TYPICAL_DEPRESSION, ice) / k) / _TYPICAL_DEPRESSION
        self.enthalpy = LinearTable(T, u)
        kirchhoff = cumulative_trapezoid(k, T, initial=0)
        self.state = LinearTable(u, T, ice, kirchhoff)
        self.conduction = LinearTable(u, T, k, kirchhoff, k_slope)
        unfrozen = model.enthalpy(T, 0.0)
        self.heats = LinearTable(T, unfrozen, unfrozen - model.enthalpy(T, 1.0))


curves_of = lru_cache(maxsize=32)(FoodCurves)


class Material(NamedTuple):
    """The plain food, and the effect of the diffusing solutes on its freezing point."""

    curves: FoodCurves
    melting: Melting

    def nodes(self, x: np.ndarray) -> Nodes:
        """The state at every node, from the unknowns x."""
        model = self.curves.model
        values, slopes = self.curves.state(x[0])
        T, ice, T_u, ice_u = values[0], values[1], slopes[0], slopes[1]
        if len(x) == 1:
            return Nodes(T, ice, x, T_u, values[2], slopes[2], *[ice_u] * 7)
        osmolality = x[1] if len(x) == 2 else x[1:].sum(axis=0)
        depression, slope = self.melting.depression(osmolality)
        T = T - depression[0]
        heats, slopes = self.curves.heats(T)
        stored, latent_heat = (model.free_water - ice) * x, heats[1]
        stored[0] = heats[0] - ice * latent_heat

        # Where there is ice, the temperature alone determines the total osmolality of the liquid.
        total, total_slope = self.melting.osmolality(model.freezing_point - T)
        native = total[0] - osmolality
        is_icy = np.minimum(ice, native) > 0
        native *= is_icy
        return Nodes(
            T, ice, stored, T_u, T, T_u, -slope[0], ice_u, slopes[0] - ice * slopes[1], latent_heat,
            native, native + osmolality, -total_slope[0] * is_icy,
        )  # fmt: skip

    def conduction(self, x: np.ndarray, T: np.ndarray) -> np.ndarray:
        """Rows for T_plain, its conductivity, the integral of that, and a factor for the actual T."""
        found = self.curves.conduction(x[0])[0]
        found[3] = 1 - found[3] * (found[0] - T)
        return found

    def ice_at(self, T: float, solutes: np.ndarray) -> np.ndarray:
        """The ice content at T, for each of these contents of solute, in osmoles per kg of food."""
        model = self.curves.model
        lower, upper = np.zeros_like(solutes), np.full_like(solutes, model.ice(T))
        for _ in range(_BISECTIONS if solutes.any() and upper[0] else 0):
            ice = (lower + upper) / 2
            too_much = model.ice(T + self.melting.depression(solutes / (model.free_water - ice))[0][0]) < ice
            lower, upper = np.where(too_much, lower, ice), np.where(too_much, ice, upper)
        return upper

    def uniform(self, T: float, solutes: np.ndarray) -> np.ndarray:
        """The unknowns at one node, from T and the osmoles of each solute per kg of food."""
        depression = 0.0
        if solutes.any():
            liquid = self.curves.model.free_water - self.ice_at(T, solutes.sum(keepdims=True))
            solutes = solutes / liquid
            depression = self.melting.depression.first(solutes.sum())
        return np.append(self.curves.enthalpy.first(T + depression), solutes)

    def equalized(self, nodes: Nodes, mass_share: np.ndarray) -> float:
        """The uniform temperature at which a piece has the same enthalpy, if its solutes do not move."""
        solutes, enthalpy = np.maximum(nodes.stored[1:].sum(axis=0), 0), nodes.stored[0] @ mass_share

        def enthalpy_error(T: float) -> float:
            return self.curves.model.enthalpy(T, self.ice_at(T, solutes) @ mass_share) - enthalpy

        return brentq(enthalpy_error, nodes.T.min() - 1, nodes.T.max() + 1, xtol=1e-3)
