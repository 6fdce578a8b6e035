"""Finds the chiller capacity, or the ice, with which a tank reaches its target in a given time."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from ..brine import ice
from ..errors import BrineError
from .batch import Batch
from .solver import YEAR

#: The search for the least ice raises its mass fraction in steps of at most this size.
_ICE_STEP = 0.15
#: A capacity that holds any bath at its set point, W per kg of the bath and its first load.
_UNLIMITED = 1e6


def _lateness(batch: Batch, capacity: float, duration: float) -> float:
    """The time to the target divided by `duration`, minus one."""
    return batch.solve(capacity, 2 * duration, checked=False).time / duration - 1


def capacity_for(batch: Batch, duration: float) -> float:
    """The constant capacity with which the cores reach their target in exactly `duration`, W."""
    held = batch.solve(_UNLIMITED * (batch.contents.mass + batch.food_mass), YEAR, checked=False)
    if not held.reached or held.time > 0.999 * duration:
        outcome = f"needs {held.time:.4g} s" if held.reached else "never reaches that target"
        raise BrineError(
            f"No capacity can bring the core to {batch.stage.T_target:g} K in {duration:g} s. Even with "
            f"the bath held at {held.stage.T:g} K, the core {outcome}. Allow more time, or change the "
            "bath's temperature or film coefficient."
        )
    too_little, enough = 0.0, max(abs(sum(period.removed[-1] for period in held.periods)) / duration, 1e-3)
    while _lateness(batch, enough, duration) > 0:
        too_little, enough = enough, 2 * enough
    if not too_little and _lateness(batch, 0.0, duration) <= 0:
        return 0.0
    return brentq(lambda x: _lateness(batch, x, duration), too_little, enough, rtol=3e-4) * (1 + 3e-4)


def with_ice_for(batch: Batch, duration: float) -> Batch:
    """The batch with the least ice that brings the cores to their target in `duration`, with no chiller."""
    brine, T_target = batch.contents.brine, batch.stage.T_target or 0.0

    def starting_with(fraction: float) -> Batch:
        T = float(brine.slurry(ice_fraction=fraction).T)
        return replace(batch, stage=replace(batch.stage, T=T), contents=batch.contents._replace(T=T))

    def lateness(fraction: float) -> float:
        trial = starting_with(fraction)
        return 1.0 if trial.contents.T > T_target - 0.02 else _lateness(trial, 0.0, duration)

    # The search starts with little ice, because the coldest bath is the likeliest to leave some range.
    most, too_little = ice.fraction(brine, batch.contents.T), None
    for enough in np.linspace(0, most, 1 + math.ceil(most / _ICE_STEP)).tolist():
        if lateness(enough) <= 0:
            found = 0.0 if too_little is None else brentq(lateness, too_little, enough, xtol=2e-4) + 2e-4
            return starting_with(min(found, enough))
        too_little = enough
    raise BrineError(
        f"Even with {100 * most:.3g} % ice in the bath, the core does not reach {T_target:g} K in "
        f"{duration:g} s.",
        advice="Use more brine, allow more time, or choose a higher target or a stronger brine.",
    )
