"""A food, and its properties above and below its freezing point."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import inputs
from ..data import files
from ..errors import BrineError, OutOfRangeError, unknown_name
from ..numerics import Real, between, negate
from ..water import T0
from .food_components import COMPONENTS, T_COLDEST, T_HOTTEST, T_MAX, T_MIN
from .food_model import BOUND_WATER, FoodModel
from .food_table import FoodTable, TableModel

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
    salt : float, optional
        Mass fraction of the food's own NaCl, which is a part of `ash`. The food loses it to a weaker bath.
        `freezing_point` is that of the food with this salt, [-]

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
    salt: float = 0.0

    def __post_init__(self) -> None:
        for name in (*COMPONENTS, "salt"):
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
        if self.salt > self.ash:
            raise BrineError(
                f"salt = {self.salt:g} is more than ash = {self.ash:g}. Include the salt in the ash."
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
        _, *percentages, salt, t_freezing = _TABLE[key]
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
            salt=salt / 100,
        )

    @classmethod
    def from_table(
        cls,
        *,
        T: ArrayLike,
        enthalpy: ArrayLike,
        thermal_conductivity: ArrayLike,
        density: ArrayLike,
        name: str = "food",
    ) -> Food:
        """A food with measured properties, such as your own product or a test gel.

        Parameters
        ----------
        T : array
            Temperatures, in any order. The properties are linear between them, so give them closely below
            the freezing point. Two rows at the same temperature describe a sharp freezing point, [K]
        enthalpy : array
            Specific enthalpy, with the latent heat, from any zero, [J/kg]
        thermal_conductivity, density : float or array
            A value for each temperature, or one for all, [W/(m K)], [kg/m³]
        name : str, optional
            The name that messages use.

        Returns
        -------
        Food
            It is valid over the temperatures of the table. Its `heat_capacity` includes the latent heat. Its
            composition, ice fraction and uptake of solutes are unknown, and are NaN.

        Examples
        --------
        >>> gel = Food.from_table(T=[233, 268, 272.5, 303], enthalpy=[0, 90e3, 290e3, 405e3],
        ...                       thermal_conductivity=[1.7, 1.5, 0.5, 0.55], density=1010)
        >>> gel.freezing_point, round(gel.heat_capacity(290))
        (272.5, 3770)
        """
        table = FoodTable.checked(
            T=T, enthalpy=enthalpy, thermal_conductivity=thermal_conductivity, density=density
        )
        return MeasuredFood(table=table, freezing_point=table.freezing_point(), name=str(name))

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
        ice = model_of_food(self).ice(food_temperature(self, T, extrapolate))
        return ice + math.nan if isinstance(self, MeasuredFood) else ice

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
        return self._property("enthalpy", T, extrapolate)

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
        return self._property("heat_capacity", T, extrapolate)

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
        return self._property("density", T, extrapolate)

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
        return self._property("conductivity", T, extrapolate)

    def _property(self, name: str, T: ArrayLike, extrapolate: bool) -> Real:
        """A property at T, with the ice content that the food has without added solutes."""
        model, value = model_of_food(self), food_temperature(self, T, extrapolate)
        return getattr(model, name)(value, model.ice(value))


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MeasuredFood(Food):
    """The result of `Food.from_table`. Stored files name this class here."""

    table: FoodTable
    water: float = math.nan

    def __post_init__(self) -> None:
        for name in COMPONENTS:
            object.__setattr__(self, name, math.nan)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MeasuredFood) and (self.table, self.name) == (other.table, other.name)

    def __hash__(self) -> int:
        return hash((self.table, self.name))

    def __repr__(self) -> str:
        T = self.table.T
        return f"<Food {self.name!r} from a table of {len(T)} rows, {T[0]:g}–{T[-1]:g} K>"


def model_of_food(food: Food, freezing_point: float | None = None) -> FoodModel | TableModel:
    """The equations for this food's properties. `freezing_point` replaces that of a composition."""
    if isinstance(food, MeasuredFood):
        return TableModel(food.table)
    return FoodModel(
        {name: getattr(food, name) for name in COMPONENTS}, freezing_point or food.freezing_point
    )


def food_temperature(food: Food, T: ArrayLike, extrapolate: bool = False, name: str = "T") -> Real:
    """Return T as a float or an array, or raise if it is outside the range of the food's properties."""
    value = inputs.temperature(T, name)
    low, high = (food.table.T[0], food.table.T[-1]) if isinstance(food, MeasuredFood) else (T_MIN, T_MAX)
    if extrapolate:
        low, high = min(low, T_COLDEST), max(high, T_HOTTEST)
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
