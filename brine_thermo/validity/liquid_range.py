"""The temperature range in which one composition is liquid and within the range of its methods."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial

import numpy as np

from .. import inputs
from ..correlations import ranges
from ..correlations.method import Method
from ..equilibrium import liquidus
from ..errors import BrineError, OutOfRangeError
from ..numerics import Mask, Real, blockwise, edge_of_range, negate, solve
from ..solutes import Composition, Solute, describe
from . import checks

#: The step of the scan over temperature, K.
_STEP = 0.25
#: The number of bisections that then locates each end of the range within 1e-6 K.
_BISECTIONS = 18


def _window(w: Mapping[Solute, float], T_solid: float) -> tuple[float, float]:
    low, high = ranges.EVERYTHING.window(w)
    return high, min(max(T_solid, low), high + 1)


@lru_cache(maxsize=128)
def _windows(solute: Solute) -> list[tuple[float, float]]:
    """A window that holds throughout each interval of concentration, for one solute."""
    step = solute.w_max / liquidus.BINS
    return [
        _window({solute: (i + 1) * step}, liquidus.surely_liquid_above({solute: (i + 0.5) * step}))
        for i in range(liquidus.BINS)
    ]


def liquid_window(w: Mapping[Solute, float]) -> tuple[float, float]:
    """The highest and the lowest temperature between which one brine is certain to pass every check."""
    if len(w) == 1:
        ((solute, fraction),) = w.items()
        if fraction < solute.w_max * (1 - 1e-12):
            return _windows(solute)[int(fraction / solute.w_max * liquidus.BINS)]
    if len(w) < 2:
        return _window(w, liquidus.surely_liquid_above(w))
    return _window(w, liquidus.first_solid(w)[0] if ranges.share_of_range(w) <= 1 else math.inf)


def _passes(methods: Sequence[Method], w: Composition, T: Real) -> Mask:
    """Whether the brine is liquid at T, and within the range of every method."""
    good = T > 0
    for method in methods:
        solid, outside = blockwise(partial(checks.failures, method, False, False), T, w)
        good &= negate(solid | outside)
    return good


def widest(methods: Sequence[Method], w: Composition, T_solid: float) -> tuple[float, float]:
    """The widest temperature interval in which the brine is liquid and every method is in range.

    It starts no lower than the first solid, `T_solid`. It ends at 100 °C at most, unless a user's fit has
    data above that.
    """
    fits = [method.fit.limits.T for method in methods if method.fit]
    low = max(min([ranges.T_MIN, *(low for low, _ in fits)]), T_solid)
    high = max([ranges.T_MAX, *(high for _, high in fits)])
    T = np.append(np.arange(low, high, _STEP), high) if low < high else np.empty(0)
    steps = np.diff(np.concatenate([[0], _passes(methods, w, T), [0]]).astype(int))
    starts, ends = np.flatnonzero(steps == 1), np.flatnonzero(steps == -1) - 1
    if not (ends > starts).any():
        limits = "; ".join(dict.fromkeys(method.range.describe(w) for method in methods))
        raise OutOfRangeError(
            f"There is no temperature at which {describe(w)} is both liquid and in range. The range is "
            f"{limits}."
        )
    run = np.argmax(ends - starts)
    first, last = starts[run], ends[run]

    def edge(inside: int, outside: int) -> float:
        return edge_of_range(partial(_passes, methods, w), T.item(inside), T.item(outside), _BISECTIONS)[0]

    return edge(first, first - 1) if first else low, edge(last, last + 1) if last < len(T) - 1 else high


def temperature_for_density(method: Method, w: Composition, rho: Real, low: float, high: float) -> Real:
    """The temperature between `low` and `high` at which the density is rho. It raises unless there is one."""
    T = np.append(np.arange(low, high, _STEP / 10), high)
    densities = checks.unchecked_value(method, T, w)
    T_peak = T.item(np.argmax(densities))

    def between(a: float, b: float) -> Real:
        return blockwise(lambda rho, _: solve(lambda T: method.equation(T, w) - rho, a, b), rho, {})

    cold, warm = between(low, T_peak), between(T_peak, high)
    name, limit = describe(w), f"{densities.min():.2f} to {densities.max():.2f} kg/m³"
    inputs.raise_where(
        abs(warm - cold) > _STEP,
        rho,
        lambda rho: (
            f"{name} has a density of {rho:g} kg/m³ at two temperatures, one on each side of its density "
            "maximum. Specify the temperature or the enthalpy instead."
        ),
        BrineError,
    )
    found = np.fmax(cold, warm)
    inputs.raise_where(
        negate(found > 0),
        rho,
        lambda rho: f"Liquid {name} never has a density of {rho:g} kg/m³. Its density ranges from {limit}.",
        OutOfRangeError,
        limit=limit,
    )
    return found if np.ndim(found) else float(found)
