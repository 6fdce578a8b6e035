"""A food's properties from its composition, through freezing."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import inputs, water
from ..data import files
from ..errors import BrineError, OutOfRangeError, unknown_name
from ..numerics import Real, between, maximum, minimum, negate, polynomial, sqrt
from ..water import T0
from .food_components import COMPONENTS, T_MAX, T_MIN

_TABLE = files.read_table("foods.csv")
#: The names that `Food.named` knows.
FOODS = tuple(_TABLE)
#: kg of water per kg of protein that never freezes.
_BOUND_WATER = 0.4


def levy(continuous: Real, dispersed: Real, v: Real) -> Real:
    """Levy's (1981) conductivity: Maxwell–Eucken, adjusted so that either phase may be called dispersed."""
    sigma = (dispersed - continuous) ** 2 / ((dispersed + continuous) ** 2 + dispersed * continuous / 2)
    B = 2 / sigma - 1 + 2 * v
    return water.dispersed_conductivity(continuous, dispersed, (B - sqrt(B * B - 8 * v / sigma)) / 2)


@dataclass(frozen=True, kw_only=True)
class Food:
    """A food by its composition. Its properties take floats or arrays, from −40 to 150 °C.

    Parameters
    ----------
    water, protein, fat, carbohydrate, fibre, ash : float
        Mass fractions, which are scaled to add up to 1. `carbohydrate` includes `fibre`, [-]
    freezing_point : float
        Where ice first forms, [K]
    name : str, optional

    References
    ----------
    Choi and Okos (1986), Effects of temperature and composition on the thermal properties of foods.

    Examples
    --------
    >>> mince = Food(water=0.70, protein=0.20, fat=0.09, ash=0.01, freezing_point=271.9)
    >>> round(mince.ice_fraction(258.15), 2)
    0.57
    """

    water: float
    protein: float = 0.0
    fat: float = 0.0
    carbohydrate: float = 0.0
    fibre: float = 0.0
    ash: float = 0.0
    freezing_point: float
    name: str = "food"

    def __post_init__(self) -> None:
        for name in COMPONENTS:
            object.__setattr__(
                self,
                name,
                inputs.require_scalar(inputs.fraction(getattr(self, name), name, up_to_one=True), name),
            )
        T = inputs.scalar_temperature(self.freezing_point, "freezing_point")
        object.__setattr__(self, "freezing_point", T)
        total = self.water + self.protein + self.fat + self.carbohydrate + self.ash
        if not 0.9 <= total <= 1.1:
            raise BrineError(f"The mass fractions of {self.name} add up to {total:g}, not to about 1.")
        if self.fibre > self.carbohydrate:
            raise BrineError("fibre is counted within carbohydrate, and cannot be more than it.")
        if self.water <= _BOUND_WATER * self.protein:
            raise OutOfRangeError(
                f"All the water of {self.name} is bound to protein; the model needs a moist food."
            )
        if not T_MIN < T <= T0 - 0.01:
            raise OutOfRangeError(
                f"A food's freezing_point lies between {T_MIN:g} and {T0 - 0.01:g} K, not at {T:g}."
            )

    @classmethod
    def named(cls, name: str, freezing_point: float | None = None) -> Food:
        """A food from the USDA's Standard Reference tables.

        Parameters
        ----------
        name : str
            One of `FOODS`.
        freezing_point : float, optional
            In place of the table's, and needed where it has none, [K]

        Returns
        -------
        Food

        Examples
        --------
        >>> Food.named("shrimp").water
        0.7845
        """
        key = inputs.table_key(name)
        if key not in _TABLE:
            raise unknown_name(
                "food", name, FOODS, "It is not in the table; in Python, make a Food from its composition."
            )
        _, *percentages, t_freezing = _TABLE[key]
        if freezing_point is None and math.isnan(t_freezing):
            raise BrineError(
                f"No freezing point is known for {key}, so give one.",
                hint="In Python, pass freezing_point, in K.",
            )
        fractions = {component: each / 100 for component, each in zip(COMPONENTS, percentages)}
        return cls(
            **fractions,
            freezing_point=T0 + t_freezing if freezing_point is None else freezing_point,
            name=key,
        )

    def ice_fraction(self, T: ArrayLike, *, extrapolate: bool = False) -> float | np.ndarray:
        r"""Ice per mass of food, by Miles's equation.

        .. math:: x_{ice} = (x_{water} - 0.4 \, x_{protein}) (1 - t_f / t), \quad t \text{ in °C}

        Parameters
        ----------
        T : float or array
            From 233.15 to 423.15, [K]
        extrapolate : bool, optional
            Go on to 200 and 500 K.

        Returns
        -------
        float or ndarray
            [kg/kg]

        Examples
        --------
        >>> round(Food.named("cod_atlantic").ice_fraction(263.15), 2)
        0.66
        """
        return FoodModel(self).ice(food_temperature(T, extrapolate))

    def enthalpy(self, T: ArrayLike, *, extrapolate: bool = False) -> float | np.ndarray:
        """Enthalpy above the unfrozen food at 0 °C.

        Parameters
        ----------
        T : float or array
            From 233.15 to 423.15, [K]
        extrapolate : bool, optional
            Go on to 200 and 500 K.

        Returns
        -------
        float or ndarray
            [J/kg]

        Examples
        --------
        >>> round(Food.named("cod_atlantic").enthalpy(263.15), -4)
        -240000.0
        """
        return self._unsalted(FoodModel.enthalpy, T, extrapolate)

    def heat_capacity(self, T: ArrayLike, *, extrapolate: bool = False) -> float | np.ndarray:
        """Heat capacity of the phases that are present, without the latent heat.

        Parameters
        ----------
        T : float or array
            From 233.15 to 423.15, [K]
        extrapolate : bool, optional
            Go on to 200 and 500 K.

        Returns
        -------
        float or ndarray
            [J/(kg K)]

        Examples
        --------
        >>> round(Food.named("cod_atlantic").heat_capacity(263.15), -2)
        2300.0
        """
        return self._unsalted(FoodModel.heat_capacity, T, extrapolate)

    def density(self, T: ArrayLike, *, extrapolate: bool = False) -> float | np.ndarray:
        """Density, without pores.

        Parameters
        ----------
        T : float or array
            From 233.15 to 423.15, [K]
        extrapolate : bool, optional
            Go on to 200 and 500 K.

        Returns
        -------
        float or ndarray
            [kg/m³]

        Examples
        --------
        >>> round(Food.named("cod_atlantic").density(263.15), -1)
        990.0
        """
        return self._unsalted(FoodModel.density, T, extrapolate)

    def thermal_conductivity(self, T: ArrayLike, *, extrapolate: bool = False) -> float | np.ndarray:
        """Conductivity: the unfrozen components in parallel, and ice added by Levy's (1981) model.

        Parameters
        ----------
        T : float or array
            From 233.15 to 423.15, [K]
        extrapolate : bool, optional
            Go on to 200 and 500 K.

        Returns
        -------
        float or ndarray
            [W/(m K)]

        Examples
        --------
        >>> round(Food.named("cod_atlantic").thermal_conductivity(263.15), 1)
        1.5
        """
        return self._unsalted(FoodModel.conductivity, T, extrapolate)

    def _unsalted(
        self, property: Callable[[FoodModel, Real, Real], Real], T: ArrayLike, extrapolate: bool
    ) -> Real:
        """A property with the ice that the food holds by itself at T."""
        mixture, value = FoodModel(self), food_temperature(T, extrapolate)
        return property(mixture, value, mixture.ice(value))


def food_temperature(T: ArrayLike, extrapolate: bool = False, name: str = "T") -> Real:
    """A temperature within the range of the food model."""
    value = inputs.temperature(T, name)
    low, high = (200.0, 500.0) if extrapolate else (T_MIN, T_MAX)
    lifted = (
        {} if extrapolate else {"flag": "extrapolate", "hint": "Pass extrapolate=True to go on regardless."}
    )
    inputs.raise_where(
        negate(between(value, low, high)),
        value,
        lambda x: f"{name} = {x:g} K is outside the range of the food properties, {low:g}–{high:g} K.",
        OutOfRangeError,
        limit=f"{low:g}–{high:g} K",
        **lifted,
    )
    return value


class FoodModel:
    """A food's properties at any T and amount of ice, unchecked. Salt makes the two independent."""

    def __init__(self, food: Food) -> None:
        x = {name: getattr(food, name) for name in COMPONENTS}
        x["carbohydrate"] -= x["fibre"]
        self._x = {name: each / sum(x.values()) for name, each in x.items() if each}
        self.freezing_point = food.freezing_point
        #: kg of water per kg that can freeze, and hold salt
        self.free_water = self._x["water"] - _BOUND_WATER * self._x.get("protein", 0.0)

    @cached_property
    def _unfrozen_heat_capacity(self) -> list[float]:
        return np.dot(list(self._x.values()), [COMPONENTS[name].heat_capacity for name in self._x]).tolist()

    def ice(self, T: Real) -> Real:
        """Ice in the food without added salt."""
        return self.free_water * (1 - (T0 - self.freezing_point) / maximum(T0 - T, T0 - self.freezing_point))

    def latent_heat(self, T: Real) -> Real:
        """Enthalpy of water above ice at T."""
        return _sensible(COMPONENTS["water"].heat_capacity, T) - water.ice_enthalpy(T)

    def enthalpy(self, T: Real, ice: Real) -> Real:
        return _sensible(self._unfrozen_heat_capacity, T) - ice * self.latent_heat(T)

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
        return levy(parallel / unfrozen, water.ice_conductivity(minimum(T, T0)), frozen / (frozen + unfrozen))


def _sensible(heat_capacity: tuple[float, ...] | list[float], T: Real) -> Real:
    a, b, c = heat_capacity
    t = T - T0
    return t * (a + t * (b / 2 + t * (c / 3)))
