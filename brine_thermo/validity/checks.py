"""The one place that decides whether a state is liquid and in range.

`faults` and `freezing_faults` judge a block of states. Floats, arrays and tables all go through them:
the callers below either raise for the first bad state, or give every row its own outcome.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from ..correlations import catalog, pressure, ranges, user_fits
from ..correlations.method import RECOMMENDED, SIGNED, Method
from ..equilibrium import liquidus, solids
from ..equilibrium.solids import ICE_INDEX, LIQUID
from ..errors import OutOfRangeError, PhaseError
from ..inputs import BadElement, raise_where
from ..numerics import SLACK, Mask, Real, anywhere, blockwise, minimum, negate, where
from ..solutes import Columns, Composition, Solute, describe, scaled, select_rows
from . import messages


def has_activity_model(w: Composition) -> bool:
    """Whether our activity model knows the solids. A user's solute has only the ice line of its fit."""
    return all(solute.built_in for solute in w)


def solid_present(T: Real, w: Composition) -> Real:
    """`liquidus.solid_at` for floats or one block, sparing the states that are plainly liquid."""
    if not has_activity_model(w):
        return LIQUID
    if len(w) > 1:
        return liquidus.solid_at(T, w)
    doubtful = T < liquidus.surely_liquid_above(w)
    if not anywhere(doubtful):
        return where(doubtful, ICE_INDEX, LIQUID)
    if type(doubtful) is bool:
        return liquidus.solid_at(T, w)

    def subset(x: Real) -> Real:
        return x if type(x) is float else x[doubtful]

    solid = np.full(doubtful.shape, LIQUID)
    solid[doubtful] = liquidus.solid_at(subset(T), {solute: subset(x) for solute, x in w.items()})
    return solid


def failures(
    method: Method, extrapolate: bool, metastable: bool, T: Real, w: Composition
) -> tuple[Mask, Mask]:
    """Which of one block of states fail the phase check, and which the range check."""
    # Hotter than the activity model goes, an extrapolation answers for the solids at that model's end.
    T_solids = minimum(T, liquidus.T_MAX) if extrapolate else T
    solid = (
        False if metastable else (solid_present(T_solids, w) != LIQUID) | user_fits.frozen(method.fit, T, w)
    )
    if extrapolate:
        return solid, False
    return solid, negate(method.range.admits_metastable(T, w) if metastable else method.range.admits(T, w))


def freezing_point_failures(
    method: Method, extrapolate: bool, metastable: bool, T: Real, w: Composition
) -> tuple[Mask, Mask, Mask]:
    """For freezing points T: where a solute comes out first, where none exists, and which are outside."""
    missing = negate(T > 0)
    T = where(missing, 0.0, T)
    salted = (
        False if metastable or not has_activity_model(w) else liquidus.solid_at(T, w, ice=False) != LIQUID
    )
    return salted, missing, failures(method, extrapolate, True, T, w)[1]


def solid_onset(fit: Solute | None, T: Real, w: Composition) -> tuple[Real, Real]:
    """Temperature and index of the first solid, for brines that are not liquid at T.

    The temperature is infinite where it cannot be told.
    """
    T_first, solid = math.inf, ICE_INDEX
    if has_activity_model(w):
        covered = ranges.share_of_range(w) <= 1
        T_first, solid = liquidus.first_solid(scaled(w, covered))
        known = covered & (abs(T_first) < math.inf)
        at_T = liquidus.solid_at(minimum(T, liquidus.T_MAX), w)
        T_first, solid = where(known, T_first, math.inf), where(known, solid, at_T)
    frozen = user_fits.frozen(fit, T, w)
    if fit is None or not anywhere(frozen):
        return T_first, solid
    return where(frozen, user_fits.ice_line(fit, sum(w.values())), T_first), where(frozen, ICE_INDEX, solid)


def first_bad_state(bad: Mask, T: Real, w: Composition) -> tuple[float, dict[Solute, float], str]:
    """The first bad state, and words that say where it is."""
    culprit = BadElement.of(bad)
    single = {solute: culprit.pick(x) for solute, x in w.items() if culprit.pick(x) or not solute.built_in}
    return culprit.pick(T), single, culprit.place


def require_valid(
    method: Method, T: Real, w: Composition, extrapolate: bool = False, metastable: bool = False
) -> None:
    """Raise unless every state is liquid and within the method's range."""
    solid, outside = blockwise(partial(failures, method, extrapolate, metastable), T, w)
    if anywhere(solid):
        T, w, place = first_bad_state(solid, T, w)
        T_first, index = solid_onset(method.fit, T, w)
        saturated = _saturated(T, *w) if index != ICE_INDEX and len(w) == 1 else math.nan
        raise messages.phase_error(T, w, T_first, solids.names(w)[index], saturated, place)
    if anywhere(outside):
        raise _range_error(method, *first_bad_state(outside, T, w))


def require_pressure(P: Real) -> None:
    """Raise for a pressure at which the liquid can no longer pass for incompressible."""
    raise_where(
        P > pressure.P_MAX,
        P,
        lambda P: (
            f"P = {P:g} Pa is outside the range: brine counts as incompressible up to {pressure.P_MAX:g} Pa."
        ),
        OutOfRangeError,
        hint="Pass extrapolate=True to go on regardless.",
        flag="extrapolate",
        limit=pressure.P_MAX,
    )


def _saturated(T: float, solute: Solute) -> float:
    """The mass fraction of a saturated liquid; NaN if there is none, as below the eutectic."""
    w = liquidus.saturated_fraction(solute, T) if ranges.T_MIN <= T <= ranges.T_MAX else math.nan
    return w if w > 0 and liquidus.solid_at(T, {solute: w}) == LIQUID else math.nan


def _range_error(method: Method, T: float, w: Mapping[Solute, float], place: str) -> OutOfRangeError:
    ours = method.name != RECOMMENDED and catalog.METHODS[method.property][RECOMMENDED].range.admits(T, w)
    return messages.range_error(method, T, w, bool(ours), place)


def unchecked_value(method: Method, T: Real, w: Composition) -> Real:
    """The method's equation, unchecked; NaN where it overflows, far outside its range."""
    try:
        with np.errstate(all="ignore"):
            return blockwise(method.equation, T, w)
    except (OverflowError, ZeroDivisionError):  # floats raise where arrays give inf or NaN
        return blockwise(lambda T, w: math.nan, T, w)


def _unphysical(property: str, value: Real) -> Mask:
    low = -math.inf if property in SIGNED else 0.0
    high = 1 + 1e-12 if property == "water_activity" else math.inf
    return negate((value > low) & (value < high))


def checked_value(
    method: Method, T: Real, w: Composition, extrapolate: bool = False, metastable: bool = False
) -> Real:
    """A method's value, with every check."""
    require_valid(method, T, w, extrapolate, metastable)
    result = unchecked_value(method, T, w)
    if anywhere(bad := _unphysical(method.property, result)):
        raise messages.no_answer(method, *first_bad_state(bad, T, w))
    return result


def freezing_point(
    method: Method, like: Real, w: Composition, extrapolate: bool = False, metastable: bool = False
) -> Real:
    """A method's freezing point, with every check. `like` only lends its shape."""
    T = unchecked_value(method, like, w)
    salted, missing, outside = blockwise(
        partial(freezing_point_failures, method, extrapolate, metastable), T, w
    )
    if anywhere(salted):
        T, w, place = first_bad_state(salted, where(missing, 0.0, T), w)
        T_first, index = solid_onset(None, T, w)
        raise messages.past_eutectic(w, T_first, solids.names(w)[index], place)
    if anywhere(missing):
        raise messages.no_answer(method, *first_bad_state(missing, T, w))
    if anywhere(outside):
        raise _range_error(method, *first_bad_state(outside, T, w))
    return T


def first_solids(method: Method, like: Real, w: Composition) -> tuple[Real, Real, Mask]:
    """Temperature and index of the first solid on cooling, and whether that is known.

    Ice is by the freezing-point `method`. The temperature is -inf where no solid forms within
    the activity model's range, and +inf where the brine is too strong for it.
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
    """`first_solids`, or an error. `like` only lends its shape."""
    T, solid, known = blockwise(partial(first_solids, method), like, w)
    if anywhere(T == math.inf):
        _, each, place = first_bad_state(T == math.inf, T, w)
        if (left := liquidus.solid_at(ranges.T_MAX, each, ice=False)) != LIQUID:
            reason = f"{describe(each)} never dissolves: solid {solids.names(each)[left]} remains."
            raise PhaseError(reason, advice="Dilute it.", place=place)
    if anywhere(negate(known)):
        _, each, place = first_bad_state(negate(known), T, w)
        limit = method.range.describe(each)
        reason = f"The first solid of {describe(each)} lies outside the model's range: {limit}."
        raise OutOfRangeError(reason, limit=limit, place=place)
    return T, solid


def liquid_window(w: Mapping[Solute, float]) -> tuple[float, float]:
    """Highest and lowest of a span of temperatures in which one brine surely passes the default checks."""
    if len(w) > 1:
        floor = liquidus.first_solid(w)[0] if ranges.share_of_range(w) <= 1 else math.inf
    else:
        floor = liquidus.surely_liquid_above(w)
    low, high = ranges.EVERYTHING.window(w)
    return high, min(max(floor, low), high + 1)


def _states(T: np.ndarray, w: Columns, mask: np.ndarray) -> Iterator[tuple[int, float, dict[Solute, float]]]:
    for row in np.flatnonzero(mask).tolist():
        yield row, T.item(row), {solute: column.item(row) for solute, column in w.items()}


def reasons(method: Method, T: np.ndarray, w: Columns) -> np.ndarray:
    """For each row of states, why the method refuses it, or ''."""
    solid, outside = blockwise(partial(failures, method, False, False), T, w)
    found, names = np.full(len(T), "", dtype=object), solids.names(w)
    onsets = zip(
        *(
            each.tolist()
            for each in blockwise(partial(solid_onset, method.fit), T[solid], select_rows(w, solid))
        )
    )
    for (row, T_row, w_row), (T_first, index) in zip(_states(T, w, solid), onsets):
        found[row] = messages.not_liquid(T_row, {k: x for k, x in w_row.items() if x}, T_first, names[index])
    for row, T_row, w_row in _states(T, w, outside & ~solid):
        found[row] = messages.out_of_range(method, T_row, w_row)
    return found


def freezing_points(method: Method, like: np.ndarray, w: Columns) -> np.ndarray:
    """For each row, the freezing point; NaN where `freezing_point` would raise."""
    T = unchecked_value(method, like, w)
    salted, missing, outside = blockwise(partial(freezing_point_failures, method, False, False), T, w)
    return np.where(salted | missing | outside, math.nan, T)
