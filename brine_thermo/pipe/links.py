"""The parts of a network, as plain records, and a pump's curve."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from .. import inputs
from ..errors import BrineError

MAX_CURVE_POINTS = 1000


class Link(NamedTuple):
    """A pipe if it has a length, a pump if it has a curve, and otherwise a device."""

    name: str
    start: str
    end: str
    diameter: float = np.nan
    length: float = 0.0
    roughness: float = 0.0
    K: float = 0.0
    K_laminar: float = 0.0  # over Re
    rise: float = 0.0
    U: float = 0.0
    T_ambient: float = 0.0
    Kv: float = np.inf
    heat: float = 0.0
    T_out: float = np.nan
    speed: float = 1.0
    efficiency: float = 1.0
    NPSH_required: float = 0.0
    curve: tuple[tuple[float, float], ...] = ()

    @property
    def shut(self) -> bool:
        return not (self.Kv and self.speed)


def curve_points(curve: Any) -> tuple[tuple[float, float], ...]:
    """Checked pairs of flow and head, by rising flow."""
    points = np.asarray(inputs.positive(curve, "curve", or_zero=True))
    if points.ndim != 2 or points.shape[1] != 2 or not 2 <= len(points) <= MAX_CURVE_POINTS:
        raise BrineError(f"A curve is 2 to {MAX_CURVE_POINTS} pairs of flow, m³/s, and head, m.")
    points = points[points[:, 0].argsort()]
    if (
        (np.diff(points[:, 0]) <= 0).any()
        or (np.diff(points[:, 1]) > 0).any()
        or points[0, 1] == points[-1, 1]
    ):
        raise BrineError("A curve's head must fall as its flow rises, or there may be two operating points.")
    return tuple((flow, head) for flow, head in points.tolist())


class PumpCurve:
    """Head against flow, by the affinity laws. It runs on past its ends, so that a solver can pass there."""

    def __init__(self, pump: Link) -> None:
        flows, heads = np.transpose(pump.curve) * [[pump.speed], [pump.speed**2]]
        self.ends, self._fall = (flows[0], flows[-1]), (heads[0] - heads[-1]) / (flows[-1] - flows[0])
        self._spline = CubicSpline(flows, heads)  # exact for a parabola
        if self._spline(np.linspace(*self.ends, 200), 1).max() > 0.02 * self._fall:
            self._spline = PchipInterpolator(flows, heads)

    def __call__(self, flow: float) -> tuple[float, float]:
        """The head, and how steeply it falls; never quite flat."""
        within = min(max(flow, self.ends[0]), self.ends[1])
        fall = max(-float(self._spline(within, 1)), 1e-3 * self._fall) if within == flow else self._fall
        return float(self._spline(within)) - self._fall * (flow - within), fall
