"""The first solid that forms on cooling, by any freezing-point method, and whether it is in range."""

from __future__ import annotations

import math
from functools import partial

from ..correlations import ranges
from ..correlations.method import RECOMMENDED, Method
from ..equilibrium import liquidus, solids
from ..equilibrium.solids import ICE_INDEX, LIQUID
from ..errors import OutOfRangeError, PhaseError
from ..numerics import SLACK, Mask, Real, anywhere, blockwise, negate, where
from ..solutes import Composition, describe, scaled
from .checks import first_bad_state, freezing_point_failures, has_activity_model, unchecked_value


def first_solids(method: Method, like: Real, w: Composition) -> tuple[Real, Real, Mask]:
    """The temperature and the index of the first solid on cooling, and whether they are in range.

    `method` gives the freezing point of ice. The temperature is -inf where no solid forms within the activity
    model's range, and +inf where the brine is too concentrated for that model.
    """
    T, solid, known = -math.inf, ICE_INDEX, True
    if has_activity_model(w):
        covered = ranges.share_of_range(w) <= 1 + SLACK
        T, solid = liquidus.first_solid(scaled(w, covered))
        T = where(covered, T, math.inf)
        known = ranges.ACTIVITIES.admits(where(abs(T) < math.inf, T, 0.0), w)
        if method.name == RECOMMENDED:
            return T, solid, known
    T_ice = unchecked_value(method, like, w)
    ice = (T < math.inf) & ((solid == ICE_INDEX) | (T_ice > T))
    _, missing, outside = freezing_point_failures(method, False, True, T_ice, w)
    return where(ice, T_ice, T), where(ice, ICE_INDEX, solid), where(ice, negate(missing | outside), known)


def first_solid(method: Method, like: Real, w: Composition) -> tuple[Real, Real]:
    """Like `first_solids`, but it raises where the answer is unknown. Only the shape of `like` is used."""
    T, solid, known = blockwise(partial(first_solids, method), like, w)
    if anywhere(T == math.inf):
        _, each, place = first_bad_state(T == math.inf, T, w)
        if (left := liquidus.solid_at(ranges.T_MAX, each, ice=False)) != LIQUID:
            reason = (
                f"{describe(each)} never dissolves completely: solid {solids.names(each)[left]} remains at "
                "every temperature in range."
            )
            raise PhaseError(reason, advice="Dilute the brine.", place=place)
    if anywhere(negate(known)):
        _, each, place = first_bad_state(negate(known), T, w)
        limit = method.range.describe(each)
        reason = f"The first solid of {describe(each)} forms outside the model's range: {limit}."
        if ranges.share_of_range(each) > 1 and method.name == RECOMMENDED:
            reason = f"The first solid of {describe(each)} is not known, because it is more concentrated "
            reason += f"than the model's range: {limit}."
        raise OutOfRangeError(reason, limit=limit, place=place)
    return T, solid
