"""Checks of the inputs that several immersion calculations share."""

from __future__ import annotations

from .. import inputs
from ..errors import BrineError, OutOfRangeError
from .food import Food
from .shapes import Shape
from .solver import YEAR

#: The lowest value, the highest value and the unit of each argument.
_LIMITS = {
    "h": (0.1, 1e9, " W/(m² K)"),
    "diffusivity": (0.0, 1e-8, " m²/s"),
    "skin": (0.0, 1e-3, " m/s"),
    "water_loss": (0.0, 20.0, " kg of water per kg of solute"),
    "refinement": (0.25, 8.0, ""),
    "duration": (1e-3, YEAR, " s"),
}
#: The target must differ by 0.01 K from the bath and from the initial temperature. 1e-9 allows for rounding.
_MIN_DIFFERENCE = 0.01 - 1e-9


def within_limits(value: float, name: str) -> float:
    """Return the argument `name` as a float, or raise if it is outside its limits."""
    low, high, unit = _LIMITS[name]
    value = inputs.positive_scalar(value, name, or_zero=not low)
    if not low <= value <= high:
        raise OutOfRangeError(f"{name} = {value:g} must be between {low:g} and {high:g}{unit}.")
    return value


def check_food_and_shape(food: Food, shape: Shape) -> None:
    """Raise unless the arguments are a `Food` and a shape."""
    if not isinstance(food, Food):
        raise BrineError(f"food must be a Food, such as Food.named('shrimp'), not {food!r:.40}.")
    if not isinstance(shape, Shape):
        raise BrineError(f"shape must be a shape, such as Sphere(0.02), not {shape!r:.40}.")


def require_reachable(T_bath: float, T_start: float, T_target: float) -> None:
    """Raise unless a bath at `T_bath` can bring the core from `T_start` to `T_target`."""
    cooling = T_bath < T_start or (T_bath == T_start and T_target < T_start)
    sign, verb, side, colder = (1, "cool", "below", "colder") if cooling else (-1, "warm", "above", "warmer")
    if sign * (T_target - T_bath) < _MIN_DIFFERENCE:
        raise BrineError(
            f"A bath at {T_bath:g} K can never {verb} the core to {T_target:g} K. "
            f"The bath must be at least 0.01 K {colder} than the target."
        )
    if sign * (T_start - T_target) < _MIN_DIFFERENCE:
        raise BrineError(
            f"T_target = {T_target:g} K must be {side} T_initial = {T_start:g} K, "
            f"because the bath is {colder} than the food."
        )
