"""Linear interpolation that also gives the slope, which Newton's method needs."""

from __future__ import annotations

import numpy as np


class LinearTable:
    """Interpolates columns linearly in x, and extrapolates them linearly beyond both ends."""

    def __init__(self, x: np.ndarray, *columns: np.ndarray) -> None:
        self._inner, self._count = x[1:-1], len(columns)
        slopes = np.diff(columns) / np.diff(x)
        #: The intercepts and then the slopes of the straight line in each interval.
        self._lines = np.vstack([np.array(columns)[:, :-1] - slopes * x[:-1], slopes])

    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values and the slopes at x, each with one row for each column."""
        lines = self._lines.take(self._inner.searchsorted(x), axis=1)
        slopes = lines[self._count :]
        return slopes * x + lines[: self._count], slopes

    def first(self, x: float) -> float:
        """The value of the first column at a single x."""
        return self(np.array([x]))[0].item(0)
