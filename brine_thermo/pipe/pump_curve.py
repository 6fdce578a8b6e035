"""A pump's curve of head against volume flow."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from .. import inputs
from ..errors import BrineError

MAX_CURVE_POINTS = 1000


def _flows_and_heads(points: Any) -> np.ndarray:
    """A row of flows and a row of heads, sorted by flow."""
    points = np.asarray(points)
    return points[points[:, 0].argsort()].T


def check_curve(curve: Any) -> tuple[tuple[float, float], ...]:
    """Validate the points of a pump curve, and return them as pairs of floats in the same order."""
    points = np.asarray(inputs.positive(curve, "curve", or_zero=True))
    if points.ndim != 2 or points.shape[1] != 2 or not 2 <= len(points) <= MAX_CURVE_POINTS:
        raise BrineError(
            f"curve must be a list of 2 to {MAX_CURVE_POINTS} pairs of flow in m³/s and head in m, "
            f"such as [(0, 8), (0.06, 4)], not {curve!r:.60}."
        )
    flows, heads = _flows_and_heads(points)
    if (np.diff(flows) <= 0).any() or (np.diff(heads) > 0).any() or heads[0] == heads[-1]:
        raise BrineError(
            "The head of the pump curve must fall as the flow rises, or the pump may have two operating "
            "points. Give only the falling part of the curve, with each flow once."
        )
    return tuple((flow, head) for flow, head in points.tolist())


class PumpCurve:
    """Head against volume flow, scaled to a relative speed by the affinity laws.

    The curve is extrapolated linearly beyond its ends, because the solver's iterations may go there.
    """

    def __init__(self, points: Sequence[tuple[float, float]], speed: float) -> None:
        flows, heads = _flows_and_heads(points) * [[speed], [speed**2]]
        self.flow_range = flows[0], flows[-1]
        self._mean_slope = (heads[0] - heads[-1]) / (flows[-1] - flows[0])
        # A cubic spline reproduces a parabola exactly. If the spline rises anywhere, use a monotonic one.
        self._spline = CubicSpline(flows, heads)
        if self._spline(np.linspace(*self.flow_range, 200), 1).max() > 0.02 * self._mean_slope:
            self._spline = PchipInterpolator(flows, heads)

    def __call__(self, flow: float) -> tuple[float, float]:
        """The head, m, and its decrease per unit of flow, which is kept above zero for Newton's method."""
        clipped, slope = min(max(flow, self.flow_range[0]), self.flow_range[1]), self._mean_slope
        if clipped == flow:
            slope = max(-float(self._spline(flow, 1)), 1e-3 * self._mean_slope)
        return float(self._spline(clipped)) - self._mean_slope * (flow - clipped), slope
