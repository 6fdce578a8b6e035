"""Finds the equilibrium that has a given enthalpy or entropy. Arrays have a row for each state."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from .gibbs import Phases

#: A search ends when the temperature is known to within this, K. The state is then on a plateau.
PLATEAU = 1e-7
_MOST_STEPS = 100
#: Gives the phases at some temperatures, and how far each state is above its target. The second argument
#: holds the positions of those states.
Evaluate = Callable[[np.ndarray, np.ndarray], tuple[Phases, np.ndarray]]


def search(
    evaluate: Evaluate, span: tuple[float, float], guesses: Iterator[np.ndarray], tolerance: float
) -> tuple[np.ndarray, Phases]:
    """The temperature and the phases. The temperature is infinite if the target is outside the span.

    It tries each guess, and then the ends of the span. It goes on by the Illinois method, with a bisection at
    every fourth step. On a plateau the value jumps, and the answer lies between the states on its two sides.
    """
    first = np.nan_to_num(next(guesses), nan=span[0]).clip(*span)
    phases, first_gap = evaluate(first, np.arange(len(first)))
    if (abs(first_gap) <= tolerance).all():
        return first, phases
    # Each pair holds the cold side and the warm side. A side that has not been found has an infinite gap.
    is_cold = first_gap < 0
    T = np.where(is_cold, first, span[0] - 1), np.where(is_cold, span[1] + 1, first)
    gap = np.where(is_cold, first_gap, -math.inf), np.where(is_cold, math.inf, first_gap)
    ends = phases, Phases(*(each.copy() for each in phases))
    weight, last_side = [each.copy() for each in gap], np.full(len(first), -1)

    def next_trials() -> Iterator[np.ndarray]:
        yield from guesses
        yield np.where(np.isinf(gap[0]), span[0], np.where(np.isinf(gap[1]), span[1], math.nan))
        for step in range(_MOST_STEPS):
            yield T[0] + (weight[0] / (weight[0] - weight[1]) if step % 4 != 3 else 0.5) * (T[1] - T[0])

    for trial in next_trials():
        is_open = (gap[0] < -tolerance) & (gap[1] > tolerance) & (T[1] - T[0] > PLATEAU)
        is_open &= (T[0] < span[1]) & (T[1] > span[0])
        if not is_open.any():
            break
        rows = np.flatnonzero(is_open & (trial > T[0]) & (trial < T[1]))
        if not rows.size:
            continue
        phases, new_gap = evaluate(trial[rows], rows)
        for side, is_here in enumerate((new_gap < 0, ~(new_gap < 0))):
            moved = rows[is_here]
            T[side][moved], gap[side][moved] = trial[moved], new_gap[is_here]
            weight[side][moved] = new_gap[is_here]
            weight[1 - side][moved] /= 1 + (last_side[moved] == side)
            last_side[moved] = side
            for stored, new in zip(ends[side], phases):
                stored[moved] = new[is_here]
    is_exact = gap[0] >= -tolerance, gap[1] <= tolerance
    warm = np.where(is_exact[0], 0.0, np.where(is_exact[1], 1.0, -gap[0] / (gap[1] - gap[0])))
    beyond = np.where(np.isinf(gap[0]) & ~is_exact[1], -1, np.isinf(gap[1]) & ~is_exact[0])
    warm = np.where(beyond, beyond < 0, warm)
    return np.where(beyond, beyond * math.inf, T[0] + warm * (T[1] - T[0])), _between(*ends, warm)


def _between(cold: Phases, warm: Phases, share: np.ndarray) -> Phases:
    """The mixture of two states, with this share of the warmer one."""
    liquids = (1 - share) * cold.liquid, share * warm.liquid
    liquid = liquids[0] + liquids[1]
    of_liquid = np.divide(liquids[1], liquid, out=share.copy(), where=liquid > 0)[:, None]
    return Phases(
        (1 - share[:, None]) * cold.solids + share[:, None] * warm.solids,
        liquid,
        (1 - of_liquid) * cold.w + of_liquid * warm.w,
        (cold.converged | (share == 1)) & (warm.converged | (share == 0)),
    )
