"""Turns what callers pass into floats and float arrays, and refuses nonsense."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .errors import BrineError, OutOfRangeError
from .numerics import Mask, Real, anywhere
from .water import T0

#: No brine is liquid near this temperature, so a lower number is a mistake of unit.
T_IMPLAUSIBLE = 150.0
#: Two temperatures that are nearer than this count as equal, K.
SMALLEST_RISE = 1e-6
#: The other types of single numbers that callers pass.
_SCALARS = frozenset({int, np.float64, np.float32, np.int64, np.int32})
#: In SI no size is above this, or below its inverse. Past them the equations overflow.
_LARGEST = 1e50
#: How far into nested lists a unit is looked for.
_DEEPEST = 32


class BadElement(NamedTuple):
    """The first bad element of an array, and words that say where it is and how many there are."""

    shape: tuple[int, ...]
    position: tuple[int, ...]
    place: str

    @classmethod
    def of(cls, bad: Mask) -> BadElement:
        if not np.ndim(bad):
            return cls((), (), "")
        position = tuple(map(int, np.unravel_index(np.argmax(bad), bad.shape)))
        index = position[0] if len(position) == 1 else position
        return cls(bad.shape, position, f"(First at index {index}; {bad.sum()} of {bad.size} elements.)")

    def pick(self, x: Real) -> Any:
        """That element of anything that broadcasts to the array."""
        return np.broadcast_to(x, self.shape)[self.position].item()


def raise_where(
    bad: Mask,
    values: Real,
    explain: Callable[[float], str],
    error: type[BrineError] = BrineError,
    **fields: Any,
) -> None:
    """Raise for the first of `values` that is bad, if any is."""
    if anywhere(bad):
        culprit = BadElement.of(bad)
        raise error(explain(culprit.pick(values)), place=culprit.place, **fields)


def _has_unit(value: Any, depth: int = 0) -> bool:
    if hasattr(type(value), "magnitude") or hasattr(getattr(value, "dtype", None), "units"):
        return True  # pint's quantities, and pandas columns of them
    if isinstance(value, np.ndarray) and (hasattr(value, "unit") or hasattr(value, "units")):
        return True  # those of astropy and unyt
    if hasattr(value, "dims"):  # xarray
        return _has_unit(getattr(value, "data", None))
    if getattr(value, "dtype", None) == np.dtype(object):
        value = np.ravel(value).tolist()
    if not isinstance(value, list | tuple) or depth > _DEEPEST or {*map(type, value)} <= {float, int}:
        return False
    return any(_has_unit(each, depth + 1) for each in value)


def reject_units(value: Any, name: str) -> None:
    """Refuse numbers that carry a unit, which NumPy and pandas would drop."""
    if _has_unit(value):
        raise BrineError(
            f"{name} must be a plain number in SI, or an array of them, but it carries a unit.",
            advice="For a pint quantity q, pass q.to_base_units().magnitude, or name the unit: q.m_as('K').",
        )


def is_other_scalar(value: Any) -> bool:
    """Whether it is an int or a NumPy number that plainly makes a finite float."""
    return type(value) in _SCALARS and -1e30 < value < 1e30


def is_array_within(x: Any, low: float, high: float) -> bool:
    """A quick test for an array of floats that needs no other check."""
    if type(x) is not np.ndarray or x.dtype != float or not (x.ndim and x.size):
        return False
    # On a short array these take a third of the time of min and max, and they too find any NaN.
    return bool(low <= x.item(x.argmin()) and x.item(x.argmax()) <= high)


def numbers(value: Any, name: str) -> Real:
    """A finite float, or an array of them. An array may be the caller's own, so never write to it."""
    if type(value) is float and math.isfinite(value):
        return value
    if is_other_scalar(value):
        return float(value)
    if is_array_within(value, -_LARGEST, _LARGEST):
        return value
    reject_units(value, name)
    try:
        array = np.asarray(value.astype(float).filled(math.nan) if hasattr(value, "filled") else value)
        if array.dtype.kind not in "fiuO" or (
            array.dtype.kind == "O" and any(isinstance(x, str) for x in array.flat)
        ):
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise BrineError(f"{name} must be a plain number or an array of them, not {value!r:.60}.") from None
    raise_where(
        ~np.isfinite(array),
        array,
        lambda x: f"{name} must be a finite number, not {x if value is not None else None}.",
    )
    return array if array.ndim else float(array)


def positive(value: Any, name: str, *, or_zero: bool = False) -> Real:
    """`numbers` above zero."""
    x = numbers(value, name)
    bad, wanted = (x < 0, "zero or positive") if or_zero else (x <= 0, "positive")
    raise_where(bad, x, lambda x: f"{name} must be {wanted}, not {x:g}.")
    absurd = (x > _LARGEST) | ((x < 1 / _LARGEST) & (x > 0) & (not or_zero))
    raise_where(
        absurd, x, lambda x: f"{name} = {x:g} is far too {'large' if x > 1 else 'small'} for any real job."
    )
    return x


def require_scalar(value: Real, name: str) -> float:
    """Refuse an array where only one number makes sense."""
    if type(value) is not float:
        raise BrineError(f"{name} must be a single number here, not an array.")
    return value


def scalar(value: Any, name: str) -> float:
    """One number of either sign."""
    return require_scalar(numbers(value, name), name)


def positive_scalar(value: Any, name: str, *, or_zero: bool = False) -> float:
    """One `positive` number."""
    return require_scalar(positive(value, name, or_zero=or_zero), name)


def too_cold_message(T: float, name: str = "T") -> str:
    """Why a number below `T_IMPLAUSIBLE` is refused."""
    celsius = f"; for {T:g} °C write {T + T0:g}" if T > -T0 else ""
    return f"{name} = {T:g} is too low for any brine. Temperatures are in kelvin{celsius}."


def temperature(value: Any, name: str = "T") -> Real:
    """`numbers` that can be temperatures in kelvin."""
    T = numbers(value, name)
    if type(T) is float and T >= T_IMPLAUSIBLE:
        return T
    raise_where(T < T_IMPLAUSIBLE, T, lambda T: too_cold_message(T, name), OutOfRangeError)
    return T


def scalar_temperature(value: Any, name: str = "T") -> float:
    """One `temperature`."""
    return require_scalar(temperature(value, name), name)


def temperature_rise(value: Any, name: str) -> float:
    """One step of temperature, large enough for a flow to carry heat by it."""
    rise = positive_scalar(value, name)
    if rise < SMALLEST_RISE:
        raise BrineError(f"{name} = {rise:g} K is too small for any flow to carry the heat.")
    return rise


def table_key(name: object) -> str:
    """A name as our tables spell it: "Gate valve" is gate_valve."""
    return str(name).strip().lower().replace(" ", "_").replace("-", "_")


def fraction(value: Any, name: str, *, up_to_one: bool = False, basis: str = "mass") -> Real:
    """`numbers` that can be fractions."""
    w = numbers(value, name)

    def hint(w: float) -> str:
        if w < 0:
            return f"{name} = {w:g} is negative; a {basis} fraction lies between 0 and 1."
        return f"{name} = {w:g} is too large for a {basis} fraction; {w:g} % is written {w / 100:g}."

    raise_where((w < 0) | ((w > 1) if up_to_one else (w >= 1)), w, hint)
    return w


def common_shape(values: Mapping[Any, Real]) -> tuple[int, ...]:
    """The shape to which floats and arrays broadcast."""
    shapes = {name: x.shape for name, x in values.items() if type(x) is not float}
    if len(different := set(shapes.values())) < 2:
        return different.pop() if different else ()
    try:
        return np.broadcast_shapes(*different)
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise BrineError(f"These shapes do not broadcast together: {listed}.") from None
