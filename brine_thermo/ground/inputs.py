"""Turns what callers pass into floats and float arrays, and refuses nonsense."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..errors import BrineError, OutOfRangeError
from ..water import T0
from .numerics import Mask, Real, anywhere

#: No brine is liquid near this temperature, so a lower number is a mistake of unit.
T_IMPLAUSIBLE = 150.0


class Culprit(NamedTuple):
    """The first bad element of an array, and words that say where it is and how many there are."""

    shape: tuple[int, ...]
    position: tuple[int, ...]
    place: str

    @classmethod
    def of(cls, bad: Mask) -> Culprit:
        if not np.ndim(bad):
            return cls((), (), "")
        position = tuple(map(int, np.unravel_index(np.argmax(bad), bad.shape)))
        index = position[0] if len(position) == 1 else position
        return cls(bad.shape, position, f"(First at index {index}; {bad.sum()} of {bad.size} elements.)")

    def pick(self, x: Real) -> Any:
        """That element of anything that broadcasts to the array."""
        return np.broadcast_to(x, self.shape)[self.position].item()


def refuse(
    bad: Mask,
    values: Real,
    explain: Callable[[float], str],
    error: type[BrineError] = BrineError,
    **fields: Any,
) -> None:
    """Raise for the first of `values` that is bad, if any is."""
    if anywhere(bad):
        culprit = Culprit.of(bad)
        raise error(explain(culprit.pick(values)), place=culprit.place, **fields)


def numbers(value: Any, name: str) -> Real:
    """A finite float, or an array of them. An array may be the caller's own, so never write to it."""
    if type(value) is float and math.isfinite(value):
        return value
    try:
        if hasattr(value, "magnitude"):  # NumPy would drop the unit
            raise TypeError
        array = np.asarray(value.astype(float).filled(math.nan) if hasattr(value, "filled") else value)
        if array.dtype.kind not in "fiuO" or (
            array.dtype.kind == "O" and any(isinstance(x, str) for x in array.flat)
        ):
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise BrineError(f"{name} must be a plain number or an array of them, not {value!r:.60}.") from None
    refuse(
        ~np.isfinite(array),
        array,
        lambda x: f"{name} must be a finite number, not {x if value is not None else None}.",
    )
    return array if array.ndim else float(array)


def positive(value: Any, name: str, *, or_zero: bool = False) -> Real:
    """`numbers` above zero."""
    x = numbers(value, name)
    bad, wanted = (x < 0, "zero or positive") if or_zero else (x <= 0, "positive")
    refuse(bad, x, lambda x: f"{name} must be {wanted}, not {x:g}.")
    return x


def single(value: Real, name: str) -> float:
    """Refuse an array where only one number makes sense."""
    if type(value) is not float:
        raise BrineError(f"{name} must be a single number here, not an array.")
    return value


def size(value: Any, name: str, *, or_zero: bool = False) -> float:
    """One `positive` number."""
    return single(positive(value, name, or_zero=or_zero), name)


def temperature(value: Any, name: str = "T") -> Real:
    """`numbers` that can be temperatures in kelvin."""
    T = numbers(value, name)

    def hint(T: float) -> str:
        celsius = f"; for {T:g} °C write {T + T0:g}" if T > -T0 else ""
        return f"{name} = {T:g} is too low for any brine. Temperatures are in kelvin{celsius}."

    refuse(T < T_IMPLAUSIBLE, T, hint, OutOfRangeError)
    return T


def one_temperature(value: Any, name: str = "T") -> float:
    """One `temperature`."""
    return single(temperature(value, name), name)


def table_key(name: object) -> str:
    """A name as our tables spell it: "Gate valve" is gate_valve."""
    return str(name).strip().lower().replace(" ", "_").replace("-", "_")


def fraction(value: Any, name: str, *, up_to_one: bool = False) -> Real:
    """`numbers` that can be mass fractions."""
    w = numbers(value, name)

    def hint(w: float) -> str:
        if w < 0:
            return f"{name} = {w:g} is negative; a mass fraction lies between 0 and 1."
        return f"{name} = {w:g} is too large for a mass fraction; {w:g} % is written {w / 100:g}."

    refuse((w < 0) | ((w > 1) if up_to_one else (w >= 1)), w, hint)
    return w


def common_shape(values: Mapping[Any, Real]) -> tuple[int, ...]:
    """The shape to which floats and arrays broadcast."""
    shapes = {name: x.shape for name, x in values.items() if type(x) is not float}
    try:
        return np.broadcast_shapes(*shapes.values()) if shapes else ()
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise BrineError(f"These shapes do not broadcast together: {listed}.") from None
