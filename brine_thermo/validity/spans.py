"""The span of temperature in which one composition passes every check."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ..correlations import coverage
from ..correlations.method import Method
from ..errors import BrineError, OutOfRangeError
from ..ground import inputs
from ..ground.numerics import Real, blockwise, negate, solve
from ..solutes import Composition, describe
from . import verdict

#: The step of a scan, K; each end is then narrowed down twice, by so many points at a time.
_STEP, _POINTS = 0.25, 500


def _passes(methods: Sequence[Method], w: Composition, T: np.ndarray) -> np.ndarray:
    good = np.ones(len(T), dtype=bool)
    for method in methods:
        solid, outside = blockwise(partial(verdict.faults, method, False, False), T, w)
        good &= ~(solid | outside)
    return good


def _edge(methods: Sequence[Method], w: Composition, good: float, bad: float) -> float:
    """The last temperature that passes, on the way from a good one to a bad one."""
    for _ in range(2):
        T = np.linspace(good, bad, _POINTS + 1)
        passing = np.append(_passes(methods, w, T[1:]), False)
        last = int(np.argmin(passing))
        good, bad = T.item(last), T.item(min(last + 1, _POINTS))
    return good


def widest(methods: Sequence[Method], w: Composition, T_solid: float) -> tuple[float, float]:
    """From the first solid, or the methods' lowest temperature, to their highest but at most 100 °C."""
    fits = [method.fit.limits.T for method in methods if method.fit]
    low = max(min([coverage.T_MIN, *(low for low, _ in fits)]), T_solid)
    high = max([coverage.T_MAX, *(high for _, high in fits)])
    T = np.append(np.arange(low, high, _STEP), high) if low < high else np.empty(0)
    steps = np.diff(np.concatenate([[0], _passes(methods, w, T), [0]]).astype(int))
    starts, ends = np.flatnonzero(steps == 1), np.flatnonzero(steps == -1) - 1
    if not (ends > starts).any():
        limits = "; ".join(dict.fromkeys(method.range.describe(w) for method in methods))
        raise OutOfRangeError(f"{describe(w)} is at no temperature both liquid and in range: {limits}.")
    run = np.argmax(ends - starts)
    first, last = starts[run], ends[run]
    return (
        _edge(methods, w, T[first], T[first - 1]) if first else low,
        _edge(methods, w, T[last], T[last + 1]) if last < len(T) - 1 else high,
    )


def temperature_for_density(method: Method, w: Composition, rho: Real, low: float, high: float) -> Real:
    """The one temperature in a span at which a composition has this density."""
    T = np.append(np.arange(low, high, _STEP / 10), high)
    densities = verdict.compute(method, T, w)
    T_peak = T.item(np.argmax(densities))

    def between(a: float, b: float) -> Real:
        return blockwise(lambda rho, _: solve(lambda T: method.equation(T, w) - rho, a, b), rho, {})

    cold, warm = between(low, T_peak), between(T_peak, high)
    name, limit = describe(w), f"{densities.min():.2f} to {densities.max():.2f} kg/m³"
    inputs.refuse(
        abs(warm - cold) > _STEP,
        rho,
        lambda rho: f"{name} has a density of {rho:g} kg/m³ at two temperatures.",
        BrineError,
    )
    found = np.fmax(cold, warm)
    inputs.refuse(
        negate(found > 0),
        rho,
        lambda rho: f"Liquid {name} never has a density of {rho:g} kg/m³; it can have {limit}.",
        OutOfRangeError,
        limit=limit,
    )
    return found if np.ndim(found) else float(found)
