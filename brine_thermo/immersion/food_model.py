"""The equations for a food's properties, at any temperature and ice content."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from .. import water
from ..numerics import Real, maximum, minimum, polynomial, sqrt
from ..water import T0
from .food_components import COMPONENTS, T_COLDEST, T_HOTTEST

#: Water that is bound to protein and never freezes, kg per kg of protein.
BOUND_WATER = 0.4


def _levy_conductivity(continuous: Real, dispersed: Real, v: Real) -> Real:
    """The conductivity of two phases by Levy (1981). `v` is the volume fraction of the dispersed phase.

    It is the Maxwell–Eucken model, modified so that the result does not depend on which phase is dispersed.
    """
    sigma = (dispersed - continuous) ** 2 / ((dispersed + continuous) ** 2 + dispersed * continuous / 2)
    B = 2 / sigma - 1 + 2 * v
    return water.dispersed_conductivity(continuous, dispersed, (B - sqrt(B * B - 8 * v / sigma)) / 2)


class FoodModel:
    """A food's properties, with no check of the inputs. `ice` is kg of ice per kg of food.

    T and ice are separate arguments, because solutes from the bath change the amount of ice at a given T.
    """

    def __init__(self, composition: Mapping[str, float], freezing_point: float) -> None:
        x = dict(composition)
        x["carbohydrate"] -= x["fibre"]
        self._x = {name: each / sum(x.values()) for name, each in x.items() if each}
        self.freezing_point = freezing_point
        #: The water that can freeze and can dissolve solutes, kg per kg of food.
        self.free_water = self._x["water"] - BOUND_WATER * self._x.get("protein", 0.0)

    @cached_property
    def _unfrozen_heat_capacity(self) -> list[float]:
        return np.dot(list(self._x.values()), [COMPONENTS[name].heat_capacity for name in self._x]).tolist()

    def temperatures(self) -> np.ndarray:
        """The temperatures between which the properties can be interpolated linearly."""
        near = np.geomspace(1e-4, 10, 500)
        below = np.append(near, np.arange(10.25, self.freezing_point - T_COLDEST + 20, 0.25))
        above = np.arange(0, T_HOTTEST + 20 - self.freezing_point, 0.5)
        return self.freezing_point + np.append(-below[::-1], above)

    def ice(self, T: Real) -> Real:
        """The ice content without added solutes, by Miles's equation."""
        return self.free_water * (1 - (T0 - self.freezing_point) / maximum(T0 - T, T0 - self.freezing_point))

    def latent_heat(self, T: Real) -> Real:
        """The enthalpy of liquid water minus that of ice at T, J/kg."""
        return _sensible_heat(COMPONENTS["water"].heat_capacity, T) - water.ice_enthalpy(T)

    def enthalpy(self, T: Real, ice: Real) -> Real:
        return _sensible_heat(self._unfrozen_heat_capacity, T) - ice * self.latent_heat(T)

    def heat_capacity(self, T: Real, ice: Real) -> Real:
        liquid = polynomial(COMPONENTS["water"].heat_capacity, T - T0)
        return polynomial(self._unfrozen_heat_capacity, T - T0) - ice * (liquid - water.ice_heat_capacity(T))

    def _unfrozen_volumes(self, T: Real, ice: Real) -> dict[str, Real]:
        masses = self._x | {"water": self._x["water"] - ice}
        return {name: mass / polynomial(COMPONENTS[name].density, T - T0) for name, mass in masses.items()}

    def density(self, T: Real, ice: Real) -> Real:
        return 1 / (sum(self._unfrozen_volumes(T, ice).values()) + ice / water.ice_density(T))

    def conductivity(self, T: Real, ice: Real) -> Real:
        volumes, frozen = self._unfrozen_volumes(T, ice), ice / water.ice_density(T)
        unfrozen = sum(volumes.values())
        parallel = sum(v * polynomial(COMPONENTS[name].conductivity, T - T0) for name, v in volumes.items())
        return _levy_conductivity(
            parallel / unfrozen, water.ice_conductivity(minimum(T, T0)), frozen / (frozen + unfrozen)
        )


def _sensible_heat(heat_capacity: tuple[float, ...] | list[float], T: Real) -> Real:
    """The integral of a quadratic heat capacity from 0 °C to T, J/kg."""
    a, b, c = heat_capacity
    t = T - T0
    return t * (a + t * (b / 2 + t * (c / 3)))
