"""Linear interpolation that also gives the slope, which Newton's method needs."""

from __future__ import annotations

import numpy as np


class LinearTable:
    """Interpolates columns linearly in x, and extrapolates them linearly beyond both ends."""

    def __init__(self, x: np.ndarray, *columns: np.ndarray) -> None:
        self._inner, self._x, self._y = x[1:-1], x[:-1], np.array(columns)[:, :-1]
        self._slope = np.diff(columns) / np.diff(x)

    def __call__(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values and the slopes at x, each with one row for each column."""
        segment = self._inner.searchsorted(x)
        slope = self._slope.take(segment, axis=1)
        return self._y.take(segment, axis=1) + slope * (x - self._x[segment]), slope
