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
from ..validity import checks, crystallization
from . import Brine
from .access import model_of
from .slurry_model import SlurryModel

#: ASHRAE recommends at least this margin between the coolant's temperature and its first solid, K.
SAFE_MARGIN = 3.0
#: Our estimate of the uncertainty of the temperature at which a solute crystallises, K.
_SOLUTE_UNCERTAINTY = 2.0


class FirstSolid(NamedTuple):
    """The first solid on cooling.

    If `name` is empty, no solid forms down to T, where the model's range ends.
    """

    T: float
    name: str


def first_solid(brine: Brine) -> FirstSolid:
    """Like `Brine.crystallization` for one liquid brine, but it raises only if no limit is known."""
    model = model_of(brine)
    method = model.default_method("freezing_point")
    T, index, known = crystallization.first_solids(method, ranges.T_MAX, model.w)
    if method.fit is None and method.name == RECOMMENDED:
        cuts = (solute.limits.lowest_T(x) for solute, x in model.w.items() if solute.limits.cuts)
        end = max([activity.T_MIN, *(T_cut for T_cut in cuts if T_cut > ranges.T_MIN)])
        if not T > end:
            return FirstSolid(end, "")
    elif not known:
        raise NotMeasuredError(
            f"The freezing point of {brine} is known only for {method.range.describe(model.w)}."
        )
    return FirstSolid(T, solids.names(model.w)[index])


def freeze_margin(brine: Brine, T: float, place: str = "") -> float:
    """The difference between T and the temperature of the first solid, K. It is NaN if that is unknown.

    It warns if the margin minus its uncertainty is below `SAFE_MARGIN`. `place` starts the warning's text.
    For a brine that may carry ice, there is no warning about ice. Once it has ice, the margin is to the next
    solid, or to the end of the range.
    """
    model = model_of(brine)
    try:
        T_solid, solid = first_solid(brine)
        if isinstance(model, SlurryModel) and solid == "ice":
            T_next, solid = model.lowest
            if T >= T_solid or not solid:
                return T - (T_solid if T >= T_solid else T_next)
            T_solid = T_next
    except NotMeasuredError as error:
        warn(f"{error.reason} The margin to freezing is unknown.")
        return math.nan
    try:
        band = float(brine.uncertainty("freezing_point")) if solid == "ice" else _SOLUTE_UNCERTAINTY
    except OutOfRangeError:  # the freezing point is below the model's range
        band = _SOLUTE_UNCERTAINTY
    onset = (
        f"its first solid ({solid or 'none known, but the model ends'} at {T_solid:.2f} K, uncertainty "
        f"{band:.2g} K)"
    )
    if T < T_solid:
        warn(
            f"{place}{brine} at {T:.2f} K is {T_solid - T:.3g} K below {onset}, so expect that solid to form."
        )
    elif T - T_solid - band < SAFE_MARGIN:
        warn(
            f"{place}{brine} at {T:.2f} K may be within {SAFE_MARGIN:g} K of {onset}. Solids could block a "
            "chiller."
        )
    return T - T_solid


def diluted_ice_points(brine: Brine, factors: np.ndarray) -> np.ndarray:
    """The freezing point after scaling the concentration by each factor; NaN where there is none.

    Past a eutectic, the result is the metastable freezing point.
    """
    model = model_of(brine)
    method, w = model.default_method("freezing_point"), scaled(model.w, factors)
    T = checks.unchecked_value(method, ranges.T_MAX, w)
    if method.fit is None:
        return T
    w_max = method.fit.properties["freezing_point"].limits.w[1]
    return np.where(sum(w.values()) <= w_max + SLACK, T, math.nan)
