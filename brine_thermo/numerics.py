"""Numerical helpers that accept both floats and arrays, so that each equation is written once.

A float argument gives a float result, because NumPy is about twenty times slower on single numbers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np

#: A value inside an equation: a float or an array. It is complex while `slope` takes a derivative. Public
#: functions use more specific types.
Real: TypeAlias = Any
#: A bool, or an array of bools.
Mask: TypeAlias = Any

#: The number of array elements evaluated at a time. Blocks keep temporary arrays in the processor's cache,
#: and limit the memory used.
BLOCK = 8192
#: The round-off error that is tolerated at a limit, in K or mass fraction.
SLACK = 1e-9

_GAUSS_POINTS = 10
_SECANT_STEPS, _BISECTIONS = 40, 60


def exp(x: Real) -> Real:
    return math.exp(x) if type(x) is float else np.exp(x)


def log(x: Real) -> Real:
    """The natural logarithm. It does not raise for a float: the result is NaN unless x is positive."""
    if type(x) is float:
        return math.log(x) if x > 0 else math.nan
    return np.log(x)


def sqrt(x: Real) -> Real:
    """The square root. It is NaN where x is negative, for floats as for arrays."""
    if type(x) is float:
        return math.sqrt(x) if x >= 0 else math.nan
    return np.sqrt(x)


def filled(like: Real, value: float) -> Real:
    """The constant `value`, as a float or as an array with the shape of `like`."""
    return value if type(like) is float else np.full_like(like, value)


def where(condition: Mask, yes: Real, no: Real) -> Real:
    if type(condition) is bool:
        return yes if condition else no
    return np.where(condition, yes, no)


def maximum(a: Real, b: Real) -> Real:
    return where(a < b, b, a)


def minimum(a: Real, b: Real) -> Real:
    return where(a > b, b, a)


def negate(mask: Mask) -> Mask:
    """The logical NOT of a bool or of an array of bools."""
    return mask ^ True


def anywhere(mask: Mask) -> bool:
    """Whether a bool, or any element of an array of bools, is true."""
    return mask if type(mask) is bool else bool(mask.any())


def between(x: Real, low: Real, high: Real) -> Mask:
    """Whether x lies between `low` and `high`, with a tolerance of `SLACK` at each end."""
    return (x >= low - SLACK) & (x <= high + SLACK)


def polynomial(coefficients: Sequence[Real], x: Real) -> Real:
    """Evaluate the polynomial c0 + c1 x + c2 x² + ..."""
    total = coefficients[-1]
    for c in coefficients[-2::-1]:
        total = total * x + c
    return total


def combine(matrix: np.ndarray, terms: Sequence[Real]) -> Sequence[Real]:
    """One linear combination of `terms` for each row of `matrix`. The terms share one shape."""
    rows = matrix.dot(terms)
    return rows.tolist() if rows.ndim == 1 else rows


def slope(function: Callable[[Real], Real], x: Real, step: float = 1e-20) -> Real:
    """Derivative of an analytic function by a complex step, exact to round-off."""
    derivative = function(x + 1j * step).imag / step
    return derivative if np.ndim(derivative) else float(derivative)


@cache
def _gauss_rule() -> list[tuple[float, float]]:
    """The nodes and weights of Gauss–Legendre quadrature on the interval (0, 1)."""
    nodes, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    return list(zip(((nodes + 1) / 2).tolist(), (weights / 2).tolist()))


def integrate(function: Callable[[Real], Real], a: Real, b: Real) -> Real:
    """Integral of a smooth function from a to b."""
    return (b - a) * sum(weight * function(a + node * (b - a)) for node, weight in _gauss_rule())


def solve(function: Callable[[Real], Real], a: Real, b: Real, tolerance: float = 1e-10) -> Real:
    """Find a root between a and b for each element. The result is NaN where none is bracketed or found.

    The Illinois method is tried first. Bisection finishes any elements that have not converged.
    """
    fa, fb = function(a), function(b)
    bracketed = fa * fb <= 0
    for step in range(_SECANT_STEPS + _BISECTIONS):
        active = bracketed & (abs(b - a) > tolerance) & (abs(fb) > 0)
        if not anywhere(active):
            break
        share = fb / where(active, fb - fa, 1.0) if step < _SECANT_STEPS else 0.5
        # Step by at least half the tolerance. If the root is closer than that, the step crosses it, and the
        # bracket is then narrow enough to stop.
        least_share = tolerance / 2 / where(active, abs(b - a), 1.0)
        x = b - where(active, maximum(share, least_share) * (b - a), 0.0)
        fx = function(x)
        crossed = fx * fb < 0
        a, fa = where(crossed, b, a), where(crossed, fb, fa / 2)
        b, fb = x, fx
    return where(bracketed & negate(active) & (abs(fb) < math.inf), b, math.nan)


def first_root(function: Callable[[Real], Real], start: float, stop: float, step: float) -> Real:
    """Find the first root on the way from `start` to `stop` of a function that is negative at `start`.

    The search advances by `step` until the sign changes, so that it does not find a later root. The result is
    NaN if there is no root.
    """
    count = math.ceil(abs(stop - start) / step)
    searching = function(start) < 0
    before, after = start, start
    for i in range(1, count + 1):
        if not anywhere(searching):
            break
        x = start + (stop - start) * i / count
        before, after = where(searching, after, before), where(searching, x, after)
        searching = searching & negate(function(x) >= 0)
    return solve(function, before, after)


def edge_of_range(
    is_valid: Callable[[float], object], valid: float, target: float, bisections: int
) -> tuple[float, float | None]:
    """Find by bisection where the valid range ends, between a valid value and a target.

    Returns the last valid value and the first invalid one, or the target and None if the target is valid.
    """
    if is_valid(target):
        return target, None
    for _ in range(bisections):
        middle = (valid + target) / 2
        valid, target = (middle, target) if is_valid(middle) else (valid, middle)
    return valid, target


def blockwise(function: Callable[..., Any], T: Real, w: Mapping[Any, Real], *more: Real) -> Any:
    """Evaluate `function(T, w, *more)` block by block, for inputs of any shapes that broadcast together.

    The function receives floats, and flat arrays of at most `BLOCK` elements. It may return a tuple.
    """
    shapes = [x.shape for x in (T, *w.values(), *more) if type(x) is not float]
    if not shapes:
        return function(T, w, *more)
    shape = np.broadcast_shapes(*shapes)
    size = math.prod(shape)

    def piece(x: Real, part: slice) -> Real:
        if type(x) is float:
            return x
        if x.shape == shape and x.flags.c_contiguous:
            return x.reshape(-1)[part]
        return np.broadcast_to(x, shape).flat[part]

    outputs: list[np.ndarray] = []
    with np.errstate(all="ignore"):  # the callers check the results for NaN
        for first in range(0, max(size, 1), BLOCK):
            part = slice(first, first + BLOCK)
            fractions = {solute: piece(x, part) for solute, x in w.items()}
            result = function(piece(T, part), fractions, *(piece(x, part) for x in more))
            results = result if isinstance(result, tuple) else (result,)
            outputs = outputs or [np.empty(size, np.asarray(each).dtype) for each in results]
            for output, each in zip(outputs, results):
                output[part] = each
    shaped = tuple(output.reshape(shape) for output in outputs)
    return shaped if isinstance(result, tuple) else shaped[0]
