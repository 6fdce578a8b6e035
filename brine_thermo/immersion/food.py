"""A food, and its properties above and below its freezing point."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import inputs
from ..data import files
from ..errors import BrineError, OutOfRangeError, unknown_name
from ..numerics import Real, between, negate
from ..water import T0
from .food_components import COMPONENTS, T_MAX, T_MIN
from .food_model import BOUND_WATER, FoodModel

_TABLE = files.read_table("foods.csv")
#: The names that `Food.named` knows.
FOODS = tuple(_TABLE)


@dataclass(frozen=True, kw_only=True)
class Food:
    """A food, defined by its composition. Its properties take floats or arrays, from −40 to 150 °C.

    Parameters
    ----------
    water, protein, fat, carbohydrate, fibre, ash : float
        Mass fractions, which are scaled to add up to 1. `carbohydrate` includes `fibre`, [-]
    freezing_point : float
        Initial freezing point: the temperature at which ice first forms, [K]
    name : str, optional
        The name that messages use.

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
            raise BrineError(
                f"The mass fractions of {self.name} add up to {total:g}, but their sum must be between 0.9 "
                "and 1.1. Give the fraction of every component."
            )
        if self.fibre > self.carbohydrate:
            raise BrineError(
                f"fibre = {self.fibre:g} is more than carbohydrate = {self.carbohydrate:g}. "
                "Include the fibre in the carbohydrate."
            )
        if self.water <= BOUND_WATER * self.protein:
            raise OutOfRangeError(
                f"All the water in {self.name} is bound to protein, so none of it can freeze. The model is "
                f"for moist foods, with more than {BOUND_WATER:g} kg of water per kg of protein."
            )
        if not T_MIN < T <= T0 - 0.01:
            raise OutOfRangeError(
                f"The freezing_point of a food must be between {T_MIN:g} and {T0 - 0.01:g} K, not {T:g} K."
            )

    @classmethod
    def named(cls, name: str, freezing_point: float | None = None) -> Food:
        """A food from the USDA's Standard Reference tables.

        Parameters
        ----------
        name : str
            One of `FOODS`.
        freezing_point : float, optional
            Replaces the freezing point in the table. It is required if the table has none, [K]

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
                "food", name, FOODS, "For another food, make a Food from its composition in Python."
            )
        _, *percentages, t_freezing = _TABLE[key]
        if freezing_point is None and math.isnan(t_freezing):
            raise BrineError(
                f"The table has no freezing point for {key}. Give its freezing point.",
                hint="In Python, pass freezing_point, in K.",
            )
        fractions = {component: each / 100 for component, each in zip(COMPONENTS, percentages)}
        return cls(
            **fractions,
            freezing_point=T0 + t_freezing if freezing_point is None else freezing_point,
            name=key,
        )

    def ice_fraction(self, T: ArrayLike, *, extrapolate: bool = False) -> float | np.ndarray:
        r"""The mass of ice per mass of food, by Miles's equation.

        .. math:: x_{ice} = (x_{water} - 0.4 \, x_{protein}) (1 - t_f / t), \quad t \text{ in °C}

        Parameters
        ----------
        T : float or array
            Temperature, from 233.15 to 423.15, [K]
        extrapolate : bool, optional
            Extend the range of T to 200–500 K.

        Returns
        -------
        float or ndarray
            [kg/kg]

        Examples
        --------
        >>> round(Food.named("cod_atlantic").ice_fraction(263.15), 2)
        0.66
        """
        return model_of_food(self).ice(food_temperature(T, extrapolate))

    def enthalpy(self, T: ArrayLike, *, extrapolate: bool = False) -> float | np.ndarray:
        """Specific enthalpy, relative to the unfrozen food at 0 °C.

        Parameters
        ----------
        T : float or array
            Temperature, from 233.15 to 423.15, [K]
        extrapolate : bool, optional
            Extend the range of T to 200–500 K.

        Returns
        -------
        float or ndarray
            [J/kg]

        Examples
        --------
        >>> round(Food.named("cod_atlantic").enthalpy(263.15), -4)
        -240000.0
        """
        return self._property(FoodModel.enthalpy, T, extrapolate)

    def heat_capacity(self, T: ArrayLike, *, extrapolate: bool = False) -> float | np.ndarray:
        """Heat capacity of the phases that are present, without the latent heat.

        Parameters
        ----------
        T : float or array
            Temperature, from 233.15 to 423.15, [K]
        extrapolate : bool, optional
            Extend the range of T to 200–500 K.

        Returns
        -------
        float or ndarray
            [J/(kg K)]

        Examples
        --------
        >>> round(Food.named("cod_atlantic").heat_capacity(263.15), -2)
        2300.0
        """
        return self._property(FoodModel.heat_capacity, T, extrapolate)

    def density(self, T: ArrayLike, *, extrapolate: bool = False) -> float | np.ndarray:
        """Density of the food, assuming that it has no pores.

        Parameters
        ----------
        T : float or array
            Temperature, from 233.15 to 423.15, [K]
        extrapolate : bool, optional
            Extend the range of T to 200–500 K.

        Returns
        -------
        float or ndarray
            [kg/m³]

        Examples
        --------
        >>> round(Food.named("cod_atlantic").density(263.15), -1)
        990.0
        """
        return self._property(FoodModel.density, T, extrapolate)

    def thermal_conductivity(self, T: ArrayLike, *, extrapolate: bool = False) -> float | np.ndarray:
        """Thermal conductivity, by the parallel model for the unfrozen part and Levy's (1981) for the ice.

        Parameters
        ----------
        T : float or array
            Temperature, from 233.15 to 423.15, [K]
        extrapolate : bool, optional
            Extend the range of T to 200–500 K.

        Returns
        -------
        float or ndarray
            [W/(m K)]

        Examples
        --------
        >>> round(Food.named("cod_atlantic").thermal_conductivity(263.15), 1)
        1.5
        """
        return self._property(FoodModel.conductivity, T, extrapolate)

    def _property(
        self, property: Callable[[FoodModel, Real, Real], Real], T: ArrayLike, extrapolate: bool
    ) -> Real:
        """A property at T, with the ice content that the food has without added solutes."""
        model, value = model_of_food(self), food_temperature(T, extrapolate)
        return property(model, value, model.ice(value))


def model_of_food(food: Food) -> FoodModel:
    """The equations for this food's properties."""
    return FoodModel({name: getattr(food, name) for name in COMPONENTS}, food.freezing_point)


def food_temperature(T: ArrayLike, extrapolate: bool = False, name: str = "T") -> Real:
    """Return T as a float or an array, or raise if it is outside the range of the food properties."""
    value = inputs.temperature(T, name)
    low, high = (200.0, 500.0) if extrapolate else (T_MIN, T_MAX)
    how_to_extend = (
        {} if extrapolate else {"flag": "extrapolate", "hint": "Pass extrapolate=True to extend the range."}
    )
    inputs.raise_where(
        negate(between(value, low, high)),
        value,
        lambda x: f"{name} = {x:g} K is outside the range of the food properties, {low:g}–{high:g} K.",
        OutOfRangeError,
        limit=f"{low:g}–{high:g} K",
        **how_to_extend,
    )
    return value
