"""Arithmetic that serves floats and arrays alike, so that each equation is written once.

A float stays a float, because NumPy is some twenty times slower on single numbers.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np

#: Inside equations: a float or an array, and complex where a derivative is taken. Public calls say more.
Real: TypeAlias = Any
#: A bool, or an array of bools.
Mask: TypeAlias = Any

#: Elements worked on at a time. It keeps temporaries in the cache and bounds the memory.
BLOCK = 8192
#: Round-off allowed at a limit, in K or mass fraction.
SLACK = 1e-9

_GAUSS_POINTS = 10
_SECANT_STEPS, _BISECTIONS = 40, 60


def exp(x: Real) -> Real:
    return math.exp(x) if type(x) is float else np.exp(x)


def log(x: Real) -> Real:
    """NaN unless x is positive, for floats as for arrays."""
    if type(x) is float:
        return math.log(x) if x > 0 else math.nan
    return np.log(x)


def sqrt(x: Real) -> Real:
    """NaN where x is negative, for floats as for arrays."""
    if type(x) is float:
        return math.sqrt(x) if x >= 0 else math.nan
    return np.sqrt(x)


def filled(like: Real, value: float) -> Real:
    """A constant in the shape of `like`."""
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
    return mask ^ True


def anywhere(mask: Mask) -> bool:
    return mask if type(mask) is bool else bool(mask.any())


def between(x: Real, low: Real, high: Real) -> Mask:
    """Whether x lies within the limits, give or take round-off."""
    return (x >= low - SLACK) & (x <= high + SLACK)


def polynomial(coefficients: Sequence[Real], x: Real) -> Real:
    """c0 + c1 x + c2 x² + ..."""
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
    """Nodes and weights on (0, 1)."""
    nodes, weights = np.polynomial.legendre.leggauss(_GAUSS_POINTS)
    return list(zip(((nodes + 1) / 2).tolist(), (weights / 2).tolist()))


def integrate(function: Callable[[Real], Real], a: Real, b: Real) -> Real:
    """Integral of a smooth function from a to b."""
    return (b - a) * sum(weight * function(a + node * (b - a)) for node, weight in _gauss_rule())


def solve(function: Callable[[Real], Real], a: Real, b: Real, tolerance: float = 1e-10) -> Real:
    """A root between a and b, element by element; NaN where none is bracketed or found.

    The Illinois method does nearly all of it, and bisection finishes what is left.
    """
    fa, fb = function(a), function(b)
    bracketed = fa * fb <= 0
    for step in range(_SECANT_STEPS + _BISECTIONS):
        active = bracketed & (abs(b - a) > tolerance) & (abs(fb) > 0)
        if not anywhere(active):
            break
        share = fb / where(active, fb - fa, 1.0) if step < _SECANT_STEPS else 0.5
        # A step of at least half the tolerance passes over a root that is that near, and so proves it.
        least = tolerance / 2 / where(active, abs(b - a), 1.0)
        x = b - where(active, maximum(share, least) * (b - a), 0.0)
        fx = function(x)
        crossed = fx * fb < 0
        a, fa = where(crossed, b, a), where(crossed, fb, fa / 2)
        b, fb = x, fx
    return where(bracketed & negate(active) & (abs(fb) < math.inf), b, math.nan)


def first_root(function: Callable[[Real], Real], start: float, stop: float, step: float) -> Real:
    """The first place from `start` towards `stop` where a negative function reaches zero; else NaN.

    Walking there, instead of bracketing the whole interval, avoids later roots.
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
    """Where a range ends on the way from a valid value to a target.

    Returns the last valid value and the first invalid one, or the target and None if the target is valid.
    """
    if is_valid(target):
        return target, None
    for _ in range(bisections):
        middle = (valid + target) / 2
        valid, target = (middle, target) if is_valid(middle) else (valid, middle)
    return valid, target


def blockwise(function: Callable[..., Any], T: Real, w: Mapping[Any, Real], *more: Real) -> Any:
    """`function(T, w, *more)`, which may return a tuple, over inputs of any shapes that broadcast.

    The function sees floats, and flat arrays of at most `BLOCK` elements.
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
    with np.errstate(all="ignore"):  # callers look for NaN themselves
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
