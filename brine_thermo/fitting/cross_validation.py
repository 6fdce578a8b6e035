"""Chooses a model by leave-one-out cross-validation, and finds outliers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from .least_squares import scatter, solve

#: Reject a model that amplifies the noise by more than this factor anywhere between the points.
_MOST_GAIN = 2.5
#: The probability of a false outlier in good data, and the largest share of rows that may be outliers.
_FALSE_ALARM, _MOST_OUTLIERS = 0.01, 0.15
#: The statistical efficiency of a median, relative to a mean.
_MEDIAN_EFFICIENCY = 0.37
#: A simpler model is preferred if its score is within this number, divided by the rows, of the best.
_THRIFT = 1.5
_ROUNDS, _SMALL, _SUSPECTS = 6, 30, 3


class Family(NamedTuple):
    """Models that each use some columns of one matrix. `between` is that matrix between the points."""

    matrix: np.ndarray
    between: np.ndarray
    target: np.ndarray
    forms: Sequence[Sequence[int]]


class Choice(NamedTuple):
    """The chosen model and its errors. Residuals are the weighted fitted minus target values."""

    family: int
    columns: list[int]
    coefficients: np.ndarray
    left_out: np.ndarray  # from a fit without that state; NaN if there are too few states
    outliers: np.ndarray  # mask


class _Trial(NamedTuple):
    family: int
    columns: list[int]
    left_out: np.ndarray
    spread: np.ndarray  # each residual's standard deviation over that of the noise
    score: float


def _trials(
    families: Sequence[Family], weight: np.ndarray, kept: np.ndarray, state: np.ndarray
) -> list[_Trial]:
    """The leave-one-out errors of every acceptable model. Rows of one `state` are left out together."""
    trials = []
    for number, (matrix, between, target, forms) in enumerate(families):
        Q, R = np.linalg.qr(matrix * (weight * kept)[:, None])
        projected, typical = Q.T @ (target * weight * kept), float(np.mean(weight**2))
        for columns in map(list, forms):
            if len(columns) > len(R):
                continue
            q, r = np.linalg.qr(R[:, columns])
            pivots = abs(np.diag(r)) / np.maximum(np.linalg.norm(r, axis=0), 1e-300)
            if pivots.min() < 1e-9:  # the data cannot separate these terms
                continue
            inverse = np.linalg.inv(r)
            at_rows = weight**2 * ((matrix[:, columns] @ inverse) ** 2).sum(axis=1)
            leverage = kept**2 * at_rows
            together = np.bincount(state, leverage)[state]
            gain = typical * ((between[:, columns] @ inverse) ** 2).sum(
                axis=1
            )  # factor on the noise variance
            if together.max() > 1 - 1e-7 or gain.max() > _MOST_GAIN**2:
                continue
            off = (matrix[:, columns] @ (inverse @ (q.T @ projected)) - target) * weight
            left_out = off + np.bincount(state, leverage * off)[state] / (1 - together)
            # Cross-validation tests a model only at the points, so add its noise between them to the score.
            in_gaps = np.average(off**2, weights=kept**2) * max(gain.mean() - leverage.mean(), 0.0)
            score = np.sqrt(np.average(left_out**2, weights=kept**2) + in_gaps)
            spread = np.sqrt(1 + at_rows - 2 * leverage)
            trials.append(_Trial(number, columns, left_out, spread, float(score)))
    return trials


def _simplest_good(trials: Sequence[_Trial], rows: int) -> _Trial:
    """The model with the fewest terms among those that score nearly as well as the best."""
    limit = min(trial.score for trial in trials) * (1 + _THRIFT / rows) + 1e-12
    good = (trial for trial in trials if trial.score <= limit)
    return min(good, key=lambda trial: (len(trial.columns), trial.score))


def _outlier_limit(freedom: float, rows: int) -> float:
    """The number of standard deviations beyond which a point is an outlier."""
    return float(stdtrit(freedom, 1 - _FALSE_ALARM / (2 * rows)))


def _many_outliers(
    families: Sequence[Family], weight: np.ndarray, state: np.ndarray, least: float
) -> np.ndarray:
    """The rows that lie far off a robust fit, measured by the median residual."""
    rows = len(weight)
    kept, outliers = np.ones(rows), np.zeros(rows, dtype=bool)
    for attempt in range(_ROUNDS):
        if not (trials := _trials(families, weight, kept, state)):
            break
        best = _simplest_good(trials, rows)
        matrix, target = families[best.family].matrix[:, best.columns], families[best.family].target
        coefficients, huber = solve(matrix, target, weight, knee=None)
        size = abs(matrix @ coefficients - target) * weight / best.spread
        limit = _outlier_limit(_MEDIAN_EFFICIENCY * (rows - len(best.columns)), rows) * scatter(size)
        before, outliers = outliers, size > max(limit, least, np.quantile(size, 1 - _MOST_OUTLIERS))
        kept = np.where(outliers, 0.0, huber)
        if attempt and (before == outliers).all():
            break
    return outliers


def _lone_outlier(
    families: Sequence[Family], weight: np.ndarray, state: np.ndarray, least: float
) -> np.ndarray:
    """Test each suspect row against a fit of the others, since one bad row distorts a small table's fit."""
    rows = len(weight)
    fits, trials = [], _trials(families, weight, np.ones(rows), state)
    suspects: Any = np.argsort(abs(_simplest_good(trials, rows).left_out))[-_SUSPECTS:] if trials else []
    for without in np.eye(rows, dtype=bool)[suspects]:
        if trials := _trials(families, weight, 1.0 - without, state):
            fits.append((_simplest_good(trials, rows), without))
    if fits:
        best, without = min(fits, key=lambda fit: fit[0].score)
        off, freedom = abs(best.left_out[without][0]), rows - 1 - len(best.columns)
        if off > max(_outlier_limit(freedom, rows) * best.spread[without][0] * best.score, least):
            return without
    return np.zeros(rows, dtype=bool)


def choose(families: Sequence[Family], weight: np.ndarray, state: np.ndarray, least: float) -> Choice | None:
    """The best model, fitted without outliers, or None if the points are too few for any.

    Rows of one `state` are repeats. No weighted residual below `least` makes an outlier.
    """
    outliers = _many_outliers(families, weight, state, least)
    if len(weight) <= _SMALL and not outliers.any():
        outliers = _lone_outlier(families, weight, state, least)
    for left in (outliers, np.zeros_like(outliers)):
        if trials := _trials(families, weight, 1.0 - left, state):
            best = _simplest_good(trials, len(weight))
            family = families[best.family]
            coefficients = solve(family.matrix[:, best.columns], family.target, weight * ~left)[0]
            return Choice(best.family, best.columns, coefficients, best.left_out, left)
    return None
