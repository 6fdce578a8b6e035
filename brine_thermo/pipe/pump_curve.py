"""A pump's curves of head and efficiency against volume flow."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from .. import inputs
from ..errors import BrineError
from . import viscosity
from .viscosity import Derating

MAX_CURVE_POINTS = 1000
#: Pairs of flow and another quantity.
Points = tuple[tuple[float, float], ...]
#: The head at shut-off must be at least this share of the highest head.
_DROOP = 0.8
#: A radial pump at shut-off takes at least about this share of its power at the best point.
_SHUT_OFF_POWER = 0.4


def _sorted(points: Any) -> np.ndarray:
    """A row of flows and a row of values, sorted by flow."""
    points = np.asarray(points)
    return points[points[:, 0].argsort()].T


def check_points(curve: Any, name: str, example: str) -> Points:
    """Validate the points of a curve against flow, and return them as pairs of floats in the same order."""
    points = np.asarray(inputs.positive(curve, name, or_zero=True))
    if points.ndim != 2 or points.shape[1] != 2 or not 2 <= len(points) <= MAX_CURVE_POINTS:
        raise BrineError(
            f"{name} must be a list of 2 to {MAX_CURVE_POINTS} pairs of flow in m³/s and {example}, not "
            f"{curve!r:.60}."
        )
    if len(np.unique(points[:, 0])) < len(points):
        raise BrineError(f"{name} has two points at the same flow. Give each flow once.")
    return tuple((flow, value) for flow, value in points.tolist())


def check_curve(curve: Any) -> Points:
    """Validate a curve of head. It may rise a little from shut-off, but must fall from there on."""
    points = check_points(curve, "curve", "head in m, such as [(0, 8), (0.06, 4)]")
    heads = _sorted(points)[1]
    peak = int(np.argmax(heads))
    if (
        (np.diff(heads[peak:]) > 0).any()
        or heads[-1] >= heads[0]
        or heads[: peak + 1].min() < _DROOP * heads[peak]
    ):
        raise BrineError(
            "The head of the pump curve must fall as the flow rises. It may rise by a fifth from shut-off "
            "at most. Check that each point is (flow, head)."
        )
    return points


class PumpCurve:
    """A pump's performance with water at the speed of its curve, and from that with brine at any speed.

    The curve of head is extrapolated linearly beyond its ends, because the solver's iterations may go there.
    """

    def __init__(self, points: Points, efficiency: float | Points, rpm: float | None) -> None:
        flows, heads = _sorted(points)
        self.rpm, self.flow_range = rpm, (flows[0], flows[-1])
        self._mean_slope = (heads[0] - heads[-1]) / (flows[-1] - flows[0])
        #: Below this flow the head rises with the flow.
        self.peak_flow = flows[np.argmax(heads)]
        # A cubic spline reproduces a parabola exactly. If the spline rises anywhere, use a monotonic one.
        self._spline, fine = CubicSpline(flows, heads), np.linspace(*self.flow_range, 201)
        if self._spline(fine, 1).max() > 0.02 * self._mean_slope:
            self._spline = PchipInterpolator(flows, heads)
        # The best point is that of the highest efficiency. Without a curve of that, it has the most power.
        self._efficiency: Any = efficiency
        merit = fine * self._spline(fine)
        if isinstance(efficiency, tuple):
            self._efficiency = PchipInterpolator(*_sorted([(0.0, 0.0), *(x for x in efficiency if x[0])]))
            merit = self._efficiency(fine.clip(max=self._efficiency.x[-1]))
        self.best_flow = float(fine[np.argmax(merit)])
        self.best_head = float(self._spline(self.best_flow))

    @classmethod
    def of(cls, pump: Any) -> PumpCurve:
        """A pump's own curve, or else a typical one whose best point is its duty."""
        if pump.duty is None:
            return cls(pump.curve, pump.efficiency, pump.rpm)
        flow, head = pump.duty
        curve = cls(((0.0, 4 / 3 * head), (flow, head), (2 * flow, 0.0)), pump.efficiency, pump.rpm)
        curve.best_flow, curve.best_head = flow, head
        return curve

    def derating(self, speed: float, nu: float) -> Derating:
        """The correction for this kinematic viscosity, at a relative speed."""
        if self.rpm is None:
            return Derating()
        return viscosity.derating(nu, speed * self.best_flow, speed**2 * self.best_head, speed * self.rpm)

    def water_flow(self, flow: float, speed: float, nu: float) -> float:
        """The flow on the given curve that corresponds to this flow of brine at this speed."""
        return flow / (speed * self.derating(speed, nu).flow)

    def head(self, flow: float, speed: float, nu: float) -> tuple[float, float]:
        """The head, m, and its decrease per unit of flow, which is kept above zero for Newton's method."""
        derating = self.derating(speed, nu)
        flow /= speed * derating.flow
        clipped, slope = min(max(flow, self.flow_range[0]), self.flow_range[1]), self._mean_slope
        factor, head = derating.head(clipped / self.best_flow), float(self._spline(clipped))
        if clipped == flow:
            by_factor = (factor - derating.head(flow / self.best_flow + 1e-3)) / (1e-3 * self.best_flow)
            slope = max(by_factor * head - factor * float(self._spline(flow, 1)), 1e-3 * self._mean_slope)
        return speed**2 * (factor * head - self._mean_slope * (flow - clipped)), speed * slope / derating.flow

    def power(self, flow: float, speed: float, nu: float) -> tuple[float, bool]:
        """The shaft power divided by rho g, and whether it is our estimate for a pump near shut-off."""
        derating = self.derating(speed, nu)
        flow = max(flow, 1e-9 * self.best_flow)
        useful = flow * self.head(flow, speed, nu)[0] / derating.efficiency
        if callable(self._efficiency):
            water = min(self.water_flow(flow, speed, nu), self._efficiency.x[-1])
            water = max(water, 1e-9 * self.best_flow / speed)
            power, best = useful / float(self._efficiency(water)), float(self._efficiency(self.best_flow))
        else:
            power, best = useful / self._efficiency, self._efficiency
        least = _SHUT_OFF_POWER * speed**3 * self.best_flow * self.best_head / best
        is_throttled = flow < speed * derating.flow * self.best_flow and power < least
        return (least if is_throttled else power), is_throttled


def value_at(curve: float | Points, flow: float) -> float:
    """A constant, or the value of a curve at this flow. Beyond its ends, a curve keeps its last value."""
    if not isinstance(curve, tuple):
        return curve
    flows, values = _sorted(curve)
    return float(PchipInterpolator(flows, values)(np.clip(flow, flows[0], flows[-1])))
