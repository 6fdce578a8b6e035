"""Plank's and Pham's formulas for the freezing time."""

from __future__ import annotations

from .. import inputs
from ..errors import BrineError, OutOfRangeError, without_hints
from ..water import LATENT_HEAT, T0
from .checks import check_food_and_shape, require_reachable
from .food import Food, MeasuredFood, food_temperature
from .shapes import Shape
from .surface import Packaging, Shell


def slab_time(shape: Shape, h: float, k: float, heat_per_kelvin: float) -> float:
    """Plank's quasi-steady freezing time, s: that of a slab, divided by the shape factor.

    `heat_per_kelvin` is the heat to remove, J/m³, divided by the temperature difference that drives it.
    """
    Bi = h * shape.size / k
    return heat_per_kelvin * shape.size / (2 * h * shape.shape_factor(Bi)) * (1 + Bi / 4)


def mean_freezing_temperature(T_target: float, T_brine: float) -> float:
    """Pham's mean freezing temperature, which separates the precooling stage from the freezing stage, K."""
    return T0 + 1.8 + 0.263 * (T_target - T0) + 0.105 * (T_brine - T0)


def pham_stages(T_initial: float, T_mean: float, T_brine: float, precooling: float, freezing: float) -> float:
    """The `heat_per_kelvin` of Pham's method, from the heat that each stage removes, J/m³."""
    return precooling / ((T_initial + T_mean) / 2 - T_brine) + freezing / (T_mean - T_brine)


def _require_composition(food: Food, shape: Shape) -> None:
    check_food_and_shape(food, shape)
    if isinstance(food, MeasuredFood):
        raise BrineError(
            f"This formula needs the water content of {food.name}, which a table does not give. Use simulate."
        )


def _overall_coefficient(shape: Shape, h: float, packaging: Packaging | None) -> float:
    return Shell.around(shape, packaging).overall(inputs.positive_scalar(h, "h"))


@without_hints()
def plank_time(
    food: Food, shape: Shape, *, T_brine: float, h: float, packaging: Packaging | None = None
) -> float:
    r"""The time to freeze a piece to its core, by Plank. It neglects sensible heat, so the time is too short.

    .. math:: t = \frac{\rho \, x_{water} L}{T_f - T_{brine}} \frac{D}{2 h E} \left(1 + \frac{Bi}{4}\right)

    Parameters
    ----------
    food : Food
        The food to freeze.
    shape : Slab, Cylinder, Sphere, Brick or Ellipsoid
        The shape of the piece, which gives the thickness D and the shape factor E.
    T_brine : float
        Temperature of the bath, from 233.15 to the food's freezing point, [K]
    h : float
        Film coefficient, [W/(m² K)]
    packaging : Packaging, optional
        A wrapping around the piece.

    Returns
    -------
    time : float
        Freezing time, [s]

    Examples
    --------
    >>> from brine_thermo.immersion import Brick
    >>> round(plank_time(Food.named("shrimp"), Brick(0.05, 0.2, 0.3), T_brine=255.15, h=500) / 60)
    69
    """
    _require_composition(food, shape)
    bath = inputs.require_scalar(food_temperature(food, T_brine, name="T_brine"), "T_brine")
    if bath >= food.freezing_point:
        raise BrineError(
            f"A bath at {bath:g} K can never freeze {food.name}, which freezes at {food.freezing_point:g} K. "
            "Use a colder bath."
        )
    latent = food.density(food.freezing_point) * food.water * LATENT_HEAT
    k = float(food.thermal_conductivity(bath))
    return slab_time(
        shape, _overall_coefficient(shape, h, packaging), k, float(latent) / (food.freezing_point - bath)
    )


@without_hints()
def pham_time(
    food: Food,
    shape: Shape,
    *,
    T_brine: float,
    T_initial: float,
    T_target: float,
    h: float,
    packaging: Packaging | None = None,
) -> float:
    r"""The time to freeze unfrozen food until its core reaches a target temperature, by Pham (1986).

    .. math:: t = \left(\frac{\Delta H_1}{\Delta T_1} + \frac{\Delta H_2}{\Delta T_2}\right)
        \frac{D}{2 h E} \left(1 + \frac{Bi}{4}\right)

    Parameters
    ----------
    food : Food
        The food to freeze.
    shape : Slab, Cylinder, Sphere, Brick or Ellipsoid
        The shape of the piece, which gives the thickness D and the shape factor E.
    T_brine, T_initial, T_target : float
        Temperatures of the bath, of the food at the start, and of its core at the end. The last must be well
        below the food's freezing point, [K]
    h : float
        Film coefficient, [W/(m² K)]
    packaging : Packaging, optional
        A wrapping around the piece.

    Returns
    -------
    time : float
        Freezing time, [s]

    Examples
    --------
    >>> from brine_thermo.immersion import Brick
    >>> block, shrimp = Brick(0.05, 0.2, 0.3), Food.named("shrimp")
    >>> round(pham_time(shrimp, block, T_brine=255.15, T_initial=283.15, T_target=263.15, h=500) / 60)
    77
    """
    _require_composition(food, shape)
    given = {"T_brine": T_brine, "T_initial": T_initial, "T_target": T_target}
    bath, start, target = (
        inputs.require_scalar(food_temperature(food, T, name=name), name) for name, T in given.items()
    )
    require_reachable(bath, start, target)
    T_mean = mean_freezing_temperature(target, bath)
    if not (start >= food.freezing_point > T_mean > target):
        raise OutOfRangeError(
            f"Pham's method does not cover T_initial = {start:g} K with T_target = {target:g} K. It needs "
            f"unfrozen food, and a target well below the food's freezing point of {food.freezing_point:g} K. "
            "Use simulate for chilling or partial freezing."
        )
    precooling = food.density(start) * food.heat_capacity(start) * (start - T_mean)
    freezing = food.ice_fraction(target) * LATENT_HEAT + food.heat_capacity(target) * (T_mean - target)
    heat = pham_stages(start, T_mean, bath, float(precooling), float(food.density(target) * freezing))
    return slab_time(
        shape, _overall_coefficient(shape, h, packaging), float(food.thermal_conductivity(target)), heat
    )
