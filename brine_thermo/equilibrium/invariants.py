"""Finds the eutectics and peritectics: the liquids of n solutes that are saturated with n + 1 solids."""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..activity.recommended import MODEL, T_MIN
from ..correlations.ranges import T_MAX, share_of_range
from ..numerics import Real
from ..solutes import Solute
from . import solids

#: The number of temperatures, and of concentrations of each solute, on the grid of starting points.
_GRID = 40
#: The number of starting points for each set of solids, and the most steps of Newton's method.
_STARTS, _STEPS = 6, 40
#: A solid is saturated if its ln(saturation ratio) is within this of zero.
_SATURATED = 1e-9
#: The step for derivatives, and the highest total mass fraction that is tried.
_DIFFERENCE, _STRONGEST = 1e-7, 0.8


class Invariant(NamedTuple):
    """The temperature, the names of the solids, and the liquid's mass fractions."""

    T: float
    solids: tuple[str, ...]
    w: dict[Solute, float]


def _state(solutes: tuple[Solute, ...], x: np.ndarray) -> tuple[Real, dict[Solute, Real]]:
    """The unknowns are T / 100 K and the logarithm of each mass fraction. Each point is a row."""
    return 100 * x[:, 0], dict(zip(solutes, np.exp(x[:, 1:]).T))


def _saturations(solutes: tuple[Solute, ...], x: np.ndarray) -> np.ndarray:
    T, w = _state(solutes, x)
    ln_K = [MODEL.ln_ice(T), *(solids.ln_K(solid, T) for solid in solids.crystals(solutes))]
    return (np.array(solids.ln_activity_products(T, w)) - ln_K).T


@lru_cache(maxsize=128)
def of_solutes(solutes: tuple[Solute, ...]) -> tuple[Invariant, ...]:
    """Every stable invariant point in the model's range at which the liquid has all of these solutes."""
    names, size = solids.names(solutes), len(solutes) + 1
    sets = list(combinations(range(len(names)), size))
    if not sets:
        return ()
    axes = [np.log(each.w_max * np.linspace(0.02, 1, _GRID) ** 1.5) for each in solutes]
    grid = np.stack(np.meshgrid(np.linspace(T_MIN, T_MAX, _GRID) / 100, *axes), axis=-1).reshape(-1, size)
    grid = grid[share_of_range(_state(solutes, grid)[1]) <= 1]
    # Newton's method starts where a set of solids is nearest to saturation, and no other is far past it.
    on_grid = _saturations(solutes, grid) * np.where(np.arange(len(names)), 1, 10)
    excess = np.maximum(on_grid.max(axis=1), 0.0)
    starts = [np.argsort(abs(on_grid[:, each]).sum(axis=1) + excess)[:_STARTS] for each in sets]
    x, chosen = grid[np.concatenate(starts)], np.repeat(sets, _STARTS, axis=0)

    def residuals(x: np.ndarray) -> np.ndarray:
        return np.take_along_axis(_saturations(solutes, x), chosen, axis=1)

    for _ in range(_STEPS):
        here = residuals(x)
        slopes = np.stack([residuals(x + step) - here for step in _DIFFERENCE * np.eye(size)], axis=2)
        step = (np.linalg.pinv(slopes / _DIFFERENCE) @ here[:, :, None])[:, :, 0]
        x = x - step / np.maximum(5 * abs(step).max(axis=1, keepdims=True), 1.0)
        x[:, 0] = x[:, 0].clip(2.0, 4.0)
        x[:, 1:] -= np.log(np.maximum(np.exp(x[:, 1:]).sum(axis=1, keepdims=True) / _STRONGEST, 1.0))

    T, w = _state(solutes, x)
    exists = T[:, None] <= [np.inf, *(solid.T_max for solid in solids.crystals(solutes))]
    ratios = np.where(exists, _saturations(solutes, x), -np.inf)
    is_stable = (ratios.max(axis=1) < _SATURATED) & (np.take_along_axis(ratios, chosen, 1) > -_SATURATED).all(
        1
    )
    is_stable &= (T >= T_MIN) & (T <= T_MAX) & (share_of_range(w) <= 1)
    found = {
        (tuple(chosen[row]), round(T[row], 3)): Invariant(
            float(T[row]), tuple(names[i] for i in chosen[row]), {each: float(w[each][row]) for each in w}
        )
        for row in np.flatnonzero(is_stable)
    }
    return tuple(found.values())
