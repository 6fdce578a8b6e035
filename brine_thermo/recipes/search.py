"""Finds the best composition of solutes that can all be mixed.

A fixed sample of compositions shows where to look. SciPy's SLSQP then follows the constraints from the best
of them. A composition is a row of mass fractions.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..brine.constraints import Constraints
from ..solutes import Columns

#: Gives a value for each row, or NaN where there is none.
Objective = Callable[[Columns], np.ndarray]

#: The number of compositions in the sample, for each solute.
_SAMPLE = 700
#: The number of starts from the best liquid compositions, and from those that are nearest to being liquid.
_LIQUID_STARTS, _OTHER_STARTS = 3, 2
#: Starts lie at least this far apart, in mass fractions.
_APART = 0.06
#: The search keeps this far inside each constraint, so that its answer passes the checks.
_INSIDE = 2e-7
_STEP, _TRACE, _UNKNOWN = 1e-7, 1e-6, 1e6


class Region(NamedTuple):
    """The compositions among which a search looks."""

    constraints: Constraints
    low: np.ndarray
    high: np.ndarray

    def columns(self, rows: np.ndarray) -> Columns:
        return dict(zip(self.constraints.solutes, rows.T))

    def excess(self, rows: np.ndarray) -> np.ndarray:
        """A row for each constraint, with a column for each composition."""
        return np.nan_to_num(list(self.constraints.excess(self.columns(rows)).values()), nan=1.0)

    def admits(self, rows: np.ndarray) -> np.ndarray:
        within = ((rows >= self.low) & (rows <= self.high)).all(axis=1) & (rows.sum(axis=1) < 1)
        return within & (self.excess(rows).max(axis=0) <= 0) & self.constraints.in_range(self.columns(rows))

    def sample(self) -> np.ndarray:
        """Compositions that are the same every time. Many lack some solutes, as the best ones often do."""
        random, count = np.random.default_rng(0), len(self.low)
        shares = random.dirichlet(np.ones(count + 1), _SAMPLE * count)[:, 1:] * count**0.5
        shares *= random.random(shares.shape) > 0.3
        rows = self.low + (self.high - self.low) * np.vstack(
            [shares.clip(max=1.0), np.zeros(count), np.ones(count)]
        )
        return np.unique(rows[rows.sum(axis=1) < 0.9].clip(self.low, self.high), axis=0)


def _spread(rows: np.ndarray, count: int) -> list[np.ndarray]:
    """The first rows that are not close to an earlier choice."""
    chosen: list[np.ndarray] = []
    while len(rows) and len(chosen) < count:
        chosen.append(rows[0])
        rows = rows[np.linalg.norm(rows - rows[0], axis=1) > _APART]
    return chosen


def _polish(region: Region, objective: Objective, start: np.ndarray, scale: float) -> np.ndarray:
    """The local optimum from a start, which need not be liquid."""
    from scipy.optimize import minimize  # it is loaded on use, to keep the start of every command quick

    known: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}

    def at(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The objective and the constraints, and their gradients, from one call for all the steps."""
        if x.tobytes() not in known:
            steps = np.where(x + _STEP > region.high, -_STEP, _STEP)
            rows = np.vstack([x, x + np.diag(steps)]).clip(0.0)
            rows /= np.maximum(rows.sum(axis=1, keepdims=True) / 0.95, 1.0)
            values = np.vstack([objective(region.columns(rows)) / scale, -_INSIDE - region.excess(rows)])
            slopes = np.nan_to_num((values[:, 1:] - values[:, :1]) / steps)
            known[x.tobytes()] = np.nan_to_num(values[:, 0], nan=_UNKNOWN), slopes
        return known[x.tobytes()]

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        return minimize(
            lambda x: at(x)[0][0],
            start,
            jac=lambda x: at(x)[1][0].copy(),
            method="SLSQP",
            bounds=list(zip(region.low, region.high)),
            constraints={"type": "ineq", "fun": lambda x: at(x)[0][1:], "jac": lambda x: at(x)[1][1:]},
            options={"ftol": 1e-10, "maxiter": 60},
        ).x


def best(
    region: Region, objective: Objective, most_calls: int | None = None
) -> tuple[float, np.ndarray] | None:
    """The least value in the region and its composition, or None if no composition there is liquid.

    `most_calls` limits the sample on which a slow objective is evaluated.
    """
    sample = region.sample()
    if not len(sample):
        return None
    admitted = region.admits(sample)
    liquid, others = sample[admitted], sample[~admitted]
    liquid = liquid[:: 1 + len(liquid) // most_calls] if most_calls else liquid
    values = objective(region.columns(liquid))
    order = np.argsort(values, kind="stable")[: np.isfinite(values).sum()]
    starts = _spread(liquid[order], _LIQUID_STARTS)
    # A narrow region, as near a eutectic, may have no point of the sample.
    nearest = _spread(others[np.argsort(region.excess(others).max(axis=0), kind="stable")], _OTHER_STARTS)
    if len(starts) < _LIQUID_STARTS:
        starts += [_polish(region, lambda w: 0 * next(iter(w.values())), each, 1.0) for each in nearest]
    scale = 10 * float(np.ptp(values[order[: 1 + len(order) // 2]])) if len(order) else 0.0
    scale = scale or float(np.nan_to_num(abs(objective(region.columns(np.array(starts))))).max()) or 1.0
    polished = np.array([_polish(region, objective, each, scale) for each in starts]).clip(
        region.low, region.high
    )
    rounded = np.where(
        polished < region.low + _TRACE,
        region.low,
        np.where(polished > region.high - _TRACE, region.high, polished),
    )
    rows = np.vstack([rounded, polished, starts])
    rows = rows[region.admits(rows)]
    values = objective(region.columns(rows))
    if not np.isfinite(values).any():
        return None
    index = int(np.argmax(values <= np.nanmin(values) + 1e-6 * scale))  # a rounded one, if it is as good
    return float(values[index]), rows[index]
