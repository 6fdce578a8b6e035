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


class Margin(NamedTuple):
    """The distance from a temperature down to the solid that forms next, K, and any warning about it."""

    value: float
    solid: FirstSolid
    warning: str


def margin_at(brine: Brine, T: float) -> Margin:
    """The margin at T. It is NaN if the first solid is unknown.

    There is a warning if the margin, less its uncertainty, is below `SAFE_MARGIN`. For a slurry that has
    ice already, the margin is to the solid after ice. A brine that may carry ice gets no warning about
    ice, or about the end of the range.
    """
    model = model_of(brine)
    try:
        solid = first_solid(brine)
    except NotMeasuredError as error:
        return Margin(
            math.nan, FirstSolid(math.nan, ""), f"{error.reason} The margin to freezing is unknown."
        )
    if isinstance(model, SlurryModel) and solid.name == "ice":
        if T < solid.T:
            solid = FirstSolid(*model.lowest)
        if solid.name in ("ice", ""):
            return Margin(T - solid.T, solid, "")
    return Margin(T - solid.T, solid, _margin_warning(brine, T, solid))


def _margin_warning(brine: Brine, T: float, solid: FirstSolid) -> str:
    try:
        band = float(brine.uncertainty("freezing_point")) if solid.name == "ice" else _SOLUTE_UNCERTAINTY
    except OutOfRangeError:  # the freezing point is below the model's range
        band = _SOLUTE_UNCERTAINTY
    name = solid.name or "none known, but the model ends"
    onset = f"its first solid ({name} at {solid.T:.2f} K, uncertainty {band:.2g} K)"
    state = f"{brine} at {T:.2f} K"
    if T < solid.T:
        return f"{state} is {solid.T - T:.3g} K below {onset}, so expect that solid to form."
    if T - solid.T - band < SAFE_MARGIN:
        return f"{state} may be within {SAFE_MARGIN:g} K of {onset}. Solids could block a chiller."
    return ""


def freeze_margin(brine: Brine, T: float, place: str = "") -> float:
    """The value of `margin_at`, K. It gives any warning, with `place` at the start of the text."""
    margin = margin_at(brine, T)
    if margin.warning:
        warn(place + margin.warning)
    return margin.value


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
