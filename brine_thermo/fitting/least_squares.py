"""Linear least squares on a property's polynomial. Users' fits and our own both use it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import water
from ..correlations.polynomials import vogel
from ..solutes.record import TERMS

#: A power of the mass fraction w, and one of the temperature variable x.
Term = tuple[int, int]

_HUBER_ROUNDS = 8
_MAD_TO_SIGMA = 1.4826


def to_polynomial(property: str, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The quantity that is a polynomial, and its change for a unit relative change of the property."""
    if property == "viscosity":
        return np.log(values), np.ones_like(values)
    y = 1 / values if property == "density" else values
    return y, y


def powers(T: np.ndarray) -> np.ndarray:
    """The powers of x, one row for each temperature."""
    return np.vander(vogel(np.asarray(T, dtype=float)), TERMS, increasing=True)


def of_water(property: str) -> np.ndarray:
    """Water's own coefficients of `powers`."""
    return np.array(water.DATA["properties"][property]["coefficients"])


def design(terms: Sequence[Term], x: np.ndarray, w: np.ndarray) -> np.ndarray:
    """A column wⁱ xʲ for each term."""
    i, j = np.transpose(terms)
    return w[:, None] ** i * x[:, None] ** j


def as_rows(terms: Sequence[Term], coefficients: np.ndarray) -> np.ndarray:
    """The coefficients with a row for each power of w from zero, as a record holds them."""
    i, j = np.transpose(terms)
    rows = np.zeros((i.max() + 1, TERMS))
    rows[i, j] = coefficients
    return rows


def scatter(residuals: np.ndarray) -> float:
    """A robust estimate of the standard deviation, which outliers do not affect."""
    return _MAD_TO_SIGMA * float(np.median(abs(residuals)))


def solve(
    matrix: np.ndarray,
    target: np.ndarray,
    weight: np.ndarray,
    *,
    knee: np.ndarray | float | None = np.inf,
    penalty: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients that minimise the weighted residuals, and the share of its weight that each row kept.

    A weighted residual past `knee` counts by its size and not by its square (Huber), so that faulty
    rows do not pull the fit; None takes the knee from the residuals' own scatter. `penalty` holds
    more rows, already weighted, with their targets in the last column.
    """
    extra = np.empty((0, matrix.shape[1] + 1)) if penalty is None else penalty
    kept = np.ones_like(weight)
    for _ in range(_HUBER_ROUNDS):
        rows = np.vstack([np.column_stack([matrix, target]) * (weight * kept)[:, None], extra])
        norms = np.maximum(np.linalg.norm(rows[:, :-1], axis=0), 1e-300)
        coefficients = np.linalg.lstsq(rows[:, :-1] / norms, rows[:, -1], rcond=1e-13)[0] / norms
        off = abs(matrix @ coefficients - target) * weight
        bend = max(1.5 * scatter(off), 1e-14) if knee is None else knee
        before, kept = kept, np.maximum(off / bend, 1.0) ** -0.5
        if abs(kept - before).max() < 1e-3:
            break
    return coefficients, kept
