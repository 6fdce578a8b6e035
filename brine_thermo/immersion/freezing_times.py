"""Freezing times in closed form."""

from __future__ import annotations

from .. import inputs
from ..errors import BrineError, OutOfRangeError, without_hints
from ..water import LATENT_HEAT, T0
from .food import Food, food_temperature
from .shapes import Shape
from .surface import Packaging, Shell

_LEAST_GAP = 0.01 - 1e-9  # K


def slab_time(shape: Shape, h: float, k: float, heat_per_kelvin: float) -> float:
    """Plank's quasi-steady time for any shape; `heat_per_kelvin` is J/m³ over the driving difference."""
    Bi = h * shape.size / k
    return heat_per_kelvin * shape.size / (2 * h * shape.shape_factor(Bi)) * (1 + Bi / 4)


def mean_freezing_temperature(T_target: float, T_brine: float) -> float:
    """Pham's dividing line between the sensible and the latent stage, K."""
    return T0 + 1.8 + 0.263 * (T_target - T0) + 0.105 * (T_brine - T0)


def pham_stages(T_initial: float, T_mean: float, T_brine: float, precooling: float, freezing: float) -> float:
    """Pham's `heat_per_kelvin`, from the J/m³ removed in each stage."""
    return precooling / ((T_initial + T_mean) / 2 - T_brine) + freezing / (T_mean - T_brine)


def check_pair(food: Food, shape: Shape) -> None:
    if not isinstance(food, Food) or not isinstance(shape, Shape):
        raise BrineError(f"This needs a Food and a shape, not {food!r:.40} and {shape!r:.40}.")


def require_reachable(bath: float, start: float, target: float) -> None:
    """Raise unless a bath at one temperature can take the core from the second to the third."""
    cooling = bath < start or (bath == start and target < start)
    sign, verb, side, other = (1, "cool", "below", "colder") if cooling else (-1, "warm", "above", "warmer")
    if sign * (target - bath) < _LEAST_GAP:
        raise BrineError(
            f"A bath at {bath:g} K can never {verb} the core to {target:g} K. "
            f"Make the bath {other}, or the target at least 0.01 K short of it."
        )
    if sign * (start - target) < _LEAST_GAP:
        raise BrineError(
            f"T_target = {target:g} K must lie {side} T_initial = {start:g} K, since the bath is {other}."
        )


def _overall(shape: Shape, h: float, packaging: Packaging | None) -> float:
    return Shell.around(shape, packaging).overall(inputs.positive_scalar(h, "h"))


@without_hints()
def plank_time(
    food: Food, shape: Shape, *, T_brine: float, h: float, packaging: Packaging | None = None
) -> float:
    r"""Time to freeze through, by Plank. It ignores sensible heat, and so runs short.

    .. math:: t = \frac{\rho \, x_{water} L}{T_f - T_{brine}} \frac{D}{2 h E} \left(1 + \frac{Bi}{4}\right)

    Parameters
    ----------
    food : Food
    shape : Slab, Cylinder, Sphere, Brick or Ellipsoid
        It gives the thickness D and the shape factor E.
    T_brine : float
        From 233.15 to the food's freezing point, [K]
    h : float
        Film coefficient, [W/(m² K)]
    packaging : Packaging, optional

    Returns
    -------
    time : float
        [s]

    Examples
    --------
    >>> from brine_thermo.immersion import Brick
    >>> round(plank_time(Food.named("shrimp"), Brick(0.05, 0.2, 0.3), T_brine=255.15, h=500) / 60)
    69
    """
    check_pair(food, shape)
    bath = inputs.require_scalar(food_temperature(T_brine, name="T_brine"), "T_brine")
    if bath >= food.freezing_point:
        raise BrineError(
            f"A bath at {bath:g} K can never freeze {food.name}, which freezes at {food.freezing_point:g} K."
        )
    latent = food.density(food.freezing_point) * food.water * LATENT_HEAT
    k = float(food.thermal_conductivity(bath))
    return slab_time(shape, _overall(shape, h, packaging), k, float(latent) / (food.freezing_point - bath))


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
    r"""Time to freeze unfrozen food to a core temperature, by Pham (1986).

    .. math:: t = \left(\frac{\Delta H_1}{\Delta T_1} + \frac{\Delta H_2}{\Delta T_2}\right)
        \frac{D}{2 h E} \left(1 + \frac{Bi}{4}\right)

    Parameters
    ----------
    food : Food
    shape : Slab, Cylinder, Sphere, Brick or Ellipsoid
        It gives the thickness D and the shape factor E.
    T_brine, T_initial, T_target : float
        Of the bath, of the food at the start, and of its core, well below its freezing point, [K]
    h : float
        Film coefficient, [W/(m² K)]
    packaging : Packaging, optional

    Returns
    -------
    time : float
        [s]

    Examples
    --------
    >>> from brine_thermo.immersion import Brick
    >>> block, shrimp = Brick(0.05, 0.2, 0.3), Food.named("shrimp")
    >>> round(pham_time(shrimp, block, T_brine=255.15, T_initial=283.15, T_target=263.15, h=500) / 60)
    77
    """
    check_pair(food, shape)
    given = {"T_brine": T_brine, "T_initial": T_initial, "T_target": T_target}
    bath, start, target = (
        inputs.require_scalar(food_temperature(T, name=name), name) for name, T in given.items()
    )
    require_reachable(bath, start, target)
    T_mean = mean_freezing_temperature(target, bath)
    if not (start >= food.freezing_point > T_mean > target):
        raise OutOfRangeError(
            f"Pham's method needs unfrozen food, and a target well below its freezing point of "
            f"{food.freezing_point:g} K. Use simulate for chilling or partial freezing."
        )
    precooling = food.density(start) * food.heat_capacity(start) * (start - T_mean)
    freezing = food.ice_fraction(target) * LATENT_HEAT + food.heat_capacity(target) * (T_mean - target)
    heat = pham_stages(start, T_mean, bath, float(precooling), float(food.density(target) * freezing))
    return slab_time(shape, _overall(shape, h, packaging), float(food.thermal_conductivity(target)), heat)
