"""Converts the user's arguments to floats and float arrays, and rejects invalid values."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .errors import BrineError, OutOfRangeError
from .numerics import Mask, Real, anywhere
from .water import T0

#: No brine is liquid near this temperature, K. A lower value was probably given in another unit.
T_IMPLAUSIBLE = 150.0
#: Two temperatures that differ by less than this are treated as equal, K.
SMALLEST_RISE = 1e-6
#: The scalar types, other than float, that are converted without further checks.
_SCALARS = frozenset({int, np.float64, np.float32, np.int64, np.int32})
#: The largest magnitude accepted in SI units; its inverse is the smallest. Beyond them equations overflow.
_LARGEST = 1e50
#: The number of levels of nested lists that are searched for values with a unit.
_MAX_DEPTH = 32


class BadElement(NamedTuple):
    """The first invalid element of an array. `place` gives its index and the number of invalid elements."""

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
        """The value of x at this element. x must broadcast to the shape of the array."""
        return np.broadcast_to(x, self.shape)[self.position].item()


def raise_where(
    bad: Mask,
    values: Real,
    explain: Callable[[float], str],
    error: type[BrineError] = BrineError,
    **fields: Any,
) -> None:
    """Raise an error for the first element of `values` where `bad` is true. `explain` writes the reason."""
    if anywhere(bad):
        element = BadElement.of(bad)
        raise error(explain(element.pick(values)), place=element.place, **fields)


def _has_unit(value: Any, depth: int = 0) -> bool:
    """Whether the value, or any element of it, carries a unit from a units library."""
    if hasattr(type(value), "magnitude") or hasattr(getattr(value, "dtype", None), "units"):
        return True  # pint's quantities, and pandas columns of them
    if isinstance(value, np.ndarray) and (hasattr(value, "unit") or hasattr(value, "units")):
        return True  # quantities of astropy and unyt
    if hasattr(value, "dims"):  # xarray
        return _has_unit(getattr(value, "data", None))
    if getattr(value, "dtype", None) == np.dtype(object):
        value = np.ravel(value).tolist()
    if not isinstance(value, list | tuple) or depth > _MAX_DEPTH or {*map(type, value)} <= {float, int}:
        return False
    return any(_has_unit(each, depth + 1) for each in value)


def reject_units(value: Any, name: str) -> None:
    """Raise if the value carries a unit, because NumPy and pandas would silently drop that unit."""
    if _has_unit(value):
        raise BrineError(
            f"{name} must be a plain number in SI units, or an array of them, but it carries a unit.",
            advice="For a pint quantity q, pass q.to_base_units().magnitude, or name the unit: q.m_as('K').",
        )


def is_other_scalar(value: Any) -> bool:
    """Whether the value is an int or a NumPy scalar that can safely be converted to a finite float."""
    return type(value) in _SCALARS and -1e30 < value < 1e30


def is_array_within(x: Any, low: float, high: float) -> bool:
    """Whether x is a non-empty array of floats that all lie between `low` and `high`."""
    if type(x) is not np.ndarray or x.dtype != float or not (x.ndim and x.size):
        return False
    # On a short array, argmin and argmax take a third of the time of min and max. They also find any NaN.
    return bool(low <= x.item(x.argmin()) and x.item(x.argmax()) <= high)


def numbers(value: Any, name: str) -> Real:
    """Convert the value to a finite float, or to an array of finite floats.

    The result may be the caller's own array, so never write to it.
    """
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
        raise BrineError(f"{name} must be a plain number in SI units, not {value!r:.60}.") from None
    raise_where(
        ~np.isfinite(array),
        array,
        lambda x: f"{name} must be a finite number, not {x if value is not None else None}.",
    )
    return array if array.ndim else float(array)


def positive(value: Any, name: str, *, or_zero: bool = False) -> Real:
    """Like `numbers`, but every value must be above zero. With `or_zero`, zero is accepted too."""
    x = numbers(value, name)
    bad, wanted = (x < 0, "zero or positive") if or_zero else (x <= 0, "positive")
    raise_where(bad, x, lambda x: f"{name} must be {wanted}, not {x:g}.")
    unrealistic = (x > _LARGEST) | ((x < 1 / _LARGEST) & (x > 0) & (not or_zero))
    raise_where(
        unrealistic,
        x,
        lambda x: (
            f"{name} = {x:g} is far too {'large' if x > 1 else 'small'} to be realistic. Give it in SI units."
        ),
    )
    return x


def require_scalar(value: Real, name: str) -> float:
    """Return a float unchanged, and raise for an array."""
    if type(value) is not float:
        raise BrineError(f"{name} must be a single number here, not an array.")
    return value


def scalar(value: Any, name: str) -> float:
    """Convert the value to a single float of either sign."""
    return require_scalar(numbers(value, name), name)


def positive_scalar(value: Any, name: str, *, or_zero: bool = False) -> float:
    """Convert the value to a single positive float. With `or_zero`, zero is accepted too."""
    return require_scalar(positive(value, name, or_zero=or_zero), name)


def too_cold_message(T: float, name: str = "T") -> str:
    """The error message for a temperature below `T_IMPLAUSIBLE`."""
    celsius = f"; for {T:g} °C write {T + T0:g}" if T > -T0 else ""
    return f"{name} = {T:g} is too low. Temperatures are in kelvin{celsius}."


def temperature(value: Any, name: str = "T") -> Real:
    """Like `numbers`, but every value must be a plausible temperature in kelvin."""
    T = numbers(value, name)
    if type(T) is float and T >= T_IMPLAUSIBLE:
        return T
    raise_where(T < T_IMPLAUSIBLE, T, lambda T: too_cold_message(T, name), OutOfRangeError)
    return T


def scalar_temperature(value: Any, name: str = "T") -> float:
    """Convert the value to a single temperature in kelvin."""
    return require_scalar(temperature(value, name), name)


def temperature_rise(value: Any, name: str) -> float:
    """Convert the value to a single temperature difference, K, of at least `SMALLEST_RISE`."""
    if (rise := scalar(value, name)) < 0:
        raise BrineError(f"{name} must be positive, not {rise:g} K. It is the return less the supply.")
    if (rise := positive_scalar(rise, name)) < SMALLEST_RISE:
        raise BrineError(
            f"{name} = {rise:g} K is too small for any flow to carry the heat.",
            advice=f"Give at least {SMALLEST_RISE:g} K.",
        )
    return rise


def table_key(name: object) -> str:
    """A name in the form that the package's tables use as keys: "Gate valve" becomes "gate_valve"."""
    return str(name).strip().lower().replace(" ", "_").replace("-", "_")


def fraction(value: Any, name: str, *, up_to_one: bool = False, basis: str = "mass") -> Real:
    """Like `numbers`, but every value must be at least 0 and below 1. `up_to_one` also accepts 1."""
    w = numbers(value, name)

    def explain(w: float) -> str:
        if w < 0:
            return f"{name} = {w:g} is negative; a {basis} fraction lies between 0 and 1."
        return f"{name} = {w:g} is too large for a {basis} fraction; {w:g} % is written {w / 100:g}."

    raise_where((w < 0) | ((w > 1) if up_to_one else (w >= 1)), w, explain)
    return w


def common_shape(values: Mapping[Any, Real]) -> tuple[int, ...]:
    """The shape to which the named floats and arrays broadcast together. It raises if there is none."""
    shapes = {name: x.shape for name, x in values.items() if type(x) is not float}
    if len(different := set(shapes.values())) < 2:
        return different.pop() if different else ()
    try:
        return np.broadcast_shapes(*different)
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise BrineError(
            f"These array shapes do not broadcast together: {listed}.",
            advice="Give arrays of the same shape, or single numbers.",
        ) from None
