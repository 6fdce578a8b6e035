"""How far a brine is from its first solid, and the warning when that margin is too small."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..activity import recommended as activity
from ..correlations import ranges
from ..correlations.method import RECOMMENDED
from ..equilibrium import solids
from ..errors import NotMeasuredError, OutOfRangeError, warn
from ..numerics import SLACK
from ..solutes import scaled
from ..validity import checks
from . import Brine
from .access import model_of

#: ASHRAE asks for at least this margin between the coolant and its first solid, K.
SAFE_MARGIN = 3.0
#: Our estimate of the uncertainty of the temperature at which a solute crystallises, K.
_SOLUTE_BAND = 2.0


class FirstSolid(NamedTuple):
    """The first solid on cooling. If `name` is empty, no solid forms down to T, where the model ends."""

    T: float
    name: str


def first_solid(brine: Brine) -> FirstSolid:
    """Like `Brine.crystallization` for one liquid brine, but it raises only if no limit at all is known."""
    model = model_of(brine)
    method = model.default_method("freezing_point")
    T, index, known = checks.first_solids(method, ranges.T_MAX, model.w)
    if method.fit is None and method.name == RECOMMENDED:
        if not T > activity.T_MIN:
            return FirstSolid(activity.T_MIN, "")
    elif not known:
        raise NotMeasuredError(
            f"The freezing point of {brine} is known only for {method.range.describe(model.w)}."
        )
    return FirstSolid(T, solids.names(model.w)[index])


def freeze_margin(brine: Brine, T: float, place: str = "") -> float:
    """How far T is above the first solid, or NaN. It warns if the margin, less its uncertainty, is small."""
    try:
        T_solid, solid = first_solid(brine)
    except NotMeasuredError as error:
        warn(f"{error.reason} The margin to freezing is unknown.")
        return math.nan
    try:
        band = float(brine.uncertainty("freezing_point")) if solid == "ice" else _SOLUTE_BAND
    except OutOfRangeError:  # the ice point is colder than we know
        band = _SOLUTE_BAND
    line = f"its first solid ({solid or 'at worst'} at {T_solid:.2f} K, give or take {band:.2g})"
    if T < T_solid:
        warn(
            f"{place}{brine} at {T:.2f} K is {T_solid - T:.3g} K below {line}, so expect that solid to form."
        )
    elif T - T_solid - band < SAFE_MARGIN:
        warn(f"{place}{brine} at {T:.2f} K may be within {SAFE_MARGIN:g} K of {line}, and block a chiller.")
    return T - T_solid


def diluted_ice_points(brine: Brine, factors: np.ndarray) -> np.ndarray:
    """The ice points of the brine scaled by each factor, even past a eutectic; NaN where there is none."""
    model = model_of(brine)
    method, w = model.default_method("freezing_point"), scaled(model.w, factors)
    T = checks.unchecked_value(method, ranges.T_MAX, w)
    if method.fit is None:
        return T
    w_max = method.fit.properties["freezing_point"].limits.w[1]
    return np.where(sum(w.values()) <= w_max + SLACK, T, math.nan)
