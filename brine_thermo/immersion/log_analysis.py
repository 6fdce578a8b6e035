"""What can be seen in a temperature log without a model, and the least squares that fit a model to it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import ndimage, stats

from ..errors import BrineError, warn

#: No thermometer in a plant is more precise than this, K.
_LEAST_NOISE = 0.005
#: A reading is a spike if it differs from its neighbours by this many times the noise, and by this share of
#: the whole change in temperature.
_SPIKE_NOISE, _SPIKE_SHARE = 10.0, 0.05
MIN_READINGS = 5
_MOST_STEPS = 30


def noise_of(T: np.ndarray) -> float:
    """The standard deviation of the readings about a smooth curve, from their third differences."""
    return max(float(np.median(abs(np.diff(T, 3)))) / (0.6745 * 20**0.5), _LEAST_NOISE)


def is_spike(time: np.ndarray, T: np.ndarray, what: str) -> np.ndarray:
    """Whether each reading is an isolated fault. It warns of any."""
    if len(T) < 4 * MIN_READINGS:
        return np.zeros(len(T), dtype=bool)
    smooth = ndimage.median_filter(T, 5, mode="nearest")
    spikes = abs(T - smooth) > max(_SPIKE_NOISE * noise_of(T), _SPIKE_SHARE * np.ptp(smooth), 0.5)
    if spikes.any():
        warn(
            f"{spikes.sum()} of the readings of the {what} lie far from their neighbours and are not used. "
            f"The first is at {time[spikes][0]:g} s."
        )
    return spikes


class Onset(NamedTuple):
    """The level part of a log just before the temperature starts to move towards the bath's."""

    first: int
    last: int
    T: float


def find_onset(T: np.ndarray, T_bath: float) -> Onset:
    """The readings at which the food is furthest from the bath. It raises if the log shows no approach."""
    noise = noise_of(T)
    excess = (T - T_bath) * np.sign(np.median(T[: max(len(T) // 10, 1)]) - T_bath)
    smooth = ndimage.median_filter(excess, 5, mode="nearest")
    peak = int(np.argmax(smooth))
    if smooth[peak] - smooth[peak:].min() < max(10 * noise, 0.2):
        raise BrineError(
            f"The temperature in the log does not move towards that of the bath, {T_bath:.2f} K, by clearly "
            "more than its noise, so there is nothing to fit.",
            advice="Check the bath's temperature and the columns, or give a longer log.",
        )
    level = np.flatnonzero(smooth >= smooth[peak] - min(3 * noise, 0.02 * smooth[peak]))
    first, last = int(level[0]), int(level[-1])
    return Onset(first, last, float(np.median(T[first : (first + last) // 2 + 1])))


class Fitted(NamedTuple):
    value: float
    residuals: np.ndarray  # measured minus calculated
    #: The change in the value for a change in each calculated value.
    influence: np.ndarray

    def half_width(self, least_scatter: float, unknowns: int = 1) -> float:
        """That of the value's 95 % interval.

        Residuals that follow a trend count as fewer readings.
        """
        residuals, count = self.residuals, len(self.residuals)
        if (spare := count - unknowns) < 1:
            return np.inf
        correlation = max(residuals[1:] @ residuals[:-1] / (residuals @ residuals or 1.0), 0.0)
        independent = max(spare * (1 - correlation) / (1 + correlation), min(spare, 3))
        scatter = max((residuals @ residuals / spare) ** 0.5, least_scatter)
        error = scatter * np.linalg.norm(self.influence) * (spare / independent) ** 0.5
        return float(stats.t.ppf(0.975, independent) * error) if self.influence.any() else np.inf


def least_squares(
    model: Callable[[float], np.ndarray],
    measured: np.ndarray,
    guess: float,
    limits: tuple[float, float],
    step: float,
) -> Fitted:
    """Fit one parameter by the Gauss–Newton method.

    `step` must be large enough to hide the model's own error.
    """
    value, residuals = guess, measured - model(guess)
    for _ in range(_MOST_STEPS):
        inwards = step if value + step < limits[1] else -step
        slopes = (model(value + inwards) - (measured - residuals)) / inwards
        influence = slopes / (slopes @ slopes or 1.0)
        change = (
            float(np.clip(value + np.clip(influence @ residuals, -100 * step, 100 * step), *limits)) - value
        )
        while abs(change) > step / 100:
            trial = measured - model(value + change)
            if trial @ trial < residuals @ residuals:
                value, residuals = value + change, trial
                break
            change /= 3
        if abs(change) < step / 10:
            break
    return Fitted(value, residuals, influence)
