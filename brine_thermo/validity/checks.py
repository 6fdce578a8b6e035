"""Decides whether a state is liquid and within the range of a method.

`failures` and `freezing_point_failures` test a block of states. Floats, arrays and tables all use these two
functions. The others either raise for the first invalid state, or give a result for each row of a table.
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
from ..errors import OutOfRangeError
from ..inputs import BadElement, raise_where
from ..numerics import Mask, Real, anywhere, blockwise, minimum, negate, where
from ..solutes import Columns, Composition, Solute, scaled, select_rows
from . import messages

#: A state that is less than this below a product's ice line counts as on it, K.
_ON_THE_LINE = 0.01


def has_activity_model(w: Composition) -> bool:
    """Whether the activity model covers every solute. A user's solute has only a fitted ice line."""
    return all(solute.built_in for solute in w)


def solid_present(T: Real, w: Composition) -> Real:
    """`liquidus.solid_at` for floats or one block. For speed, it skips states that are certainly liquid."""
    if not has_activity_model(w):
        return LIQUID
    if len(w) > 1:
        return liquidus.solid_at(T, w)
    may_be_solid = T < liquidus.surely_liquid_above(w)
    if not anywhere(may_be_solid):
        return where(may_be_solid, ICE_INDEX, LIQUID)
    if type(may_be_solid) is bool:
        return liquidus.solid_at(T, w)

    def subset(x: Real) -> Real:
        return x if type(x) is float else x[may_be_solid]

    solid = np.full(may_be_solid.shape, LIQUID)
    solid[may_be_solid] = liquidus.solid_at(subset(T), {solute: subset(x) for solute, x in w.items()})
    return solid


def _frozen_by(method: Method, T: Real, w: Composition) -> Mask:
    """Whether T is below the ice line of the method's own fluid, which is a user's fit or a product."""
    return T < method.ice_point(w) - _ON_THE_LINE if method.ice_point else user_fits.frozen(method.fit, T, w)


def failures(
    method: Method, extrapolate: bool, metastable: bool, T: Real, w: Composition
) -> tuple[Mask, Mask]:
    """For a block of states, two masks: which fail the phase check, and which fail the range check."""
    # When extrapolating above the activity model's highest temperature, test for solids at that temperature.
    T_solids = minimum(T, liquidus.T_MAX) if extrapolate else T
    solid = False if metastable else (solid_present(T_solids, w) != LIQUID) | _frozen_by(method, T, w)
    if extrapolate:
        return solid, False
    return solid, negate(method.range.admits_metastable(T, w) if metastable else method.range.admits(T, w))


def freezing_point_failures(
    method: Method, extrapolate: bool, metastable: bool, T: Real, w: Composition
) -> tuple[Mask, Mask, Mask]:
    """Three masks for freezing points T: past a eutectic, does not exist, and out of range."""
    missing = negate(T > 0)
    T = where(missing, 0.0, T)
    is_checked = not metastable and has_activity_model(w)
    past_eutectic = is_checked and liquidus.solid_at(T, w, ice=False, on_ice_line=True) != LIQUID
    return past_eutectic, missing, failures(method, extrapolate, True, T, w)[1]


def solid_onset(method: Method | None, T: Real, w: Composition) -> tuple[Real, Real]:
    """The temperature and the index of the first solid, for brines that are not liquid at T.

    The temperature is infinite where it is unknown.
    """
    T_first, solid = math.inf, ICE_INDEX
    if has_activity_model(w):
        covered = ranges.share_of_range(w) <= 1
        T_first, solid = liquidus.first_solid(scaled(w, covered))
        known = covered & (abs(T_first) < math.inf)
        at_T = liquidus.solid_at(minimum(T, liquidus.T_MAX), w)
        T_first, solid = where(known, T_first, math.inf), where(known, solid, at_T)
    if method is None or not anywhere(frozen := _frozen_by(method, T, w)):
        return T_first, solid
    T_ice = user_fits.ice_line(method.fit, sum(w.values())) if method.fit else method.ice_point(w)  # type: ignore[misc]
    return where(frozen, T_ice, T_first), where(frozen, ICE_INDEX, solid)


def first_bad_state(bad: Mask, T: Real, w: Composition) -> tuple[float, dict[Solute, float], str]:
    """T and the composition of the first invalid state, and text that gives its place in the array."""
    element = BadElement.of(bad)
    single = {solute: element.pick(x) for solute, x in w.items() if element.pick(x) or not solute.built_in}
    return element.pick(T), single, element.place


def require_valid(
    method: Method, T: Real, w: Composition, extrapolate: bool = False, metastable: bool = False
) -> None:
    """Raise unless every state is liquid and within the method's range."""
    solid, outside = blockwise(partial(failures, method, extrapolate, metastable), T, w)
    if anywhere(solid):
        T, w, place = first_bad_state(solid, T, w)
        T_first, index = solid_onset(method, T, w)
        saturated = _saturated_fraction(T, *w) if index != ICE_INDEX and len(w) == 1 else math.nan
        raise messages.phase_error(T, w, T_first, solids.names(w)[index], saturated, place)
    if anywhere(outside):
        raise _range_error(method, *first_bad_state(outside, T, w))


def require_pressure(P: Real) -> None:
    """Raise if the pressure is too high for the liquid to be treated as incompressible."""
    raise_where(
        P > pressure.P_MAX,
        P,
        lambda P: (
            f"P = {P:g} Pa is outside the range: the brine is treated as incompressible, which is valid up "
            f"to {pressure.P_MAX:g} Pa."
        ),
        OutOfRangeError,
        hint=messages.EXTRAPOLATE_HINT,
        flag="extrapolate",
        limit=pressure.P_MAX,
    )


def _saturated_fraction(T: float, solute: Solute) -> float:
    """The solute's mass fraction in a saturated liquid at T. It is NaN below the eutectic, for example."""
    w = liquidus.saturated_fraction(solute, T) if ranges.T_MIN <= T <= ranges.T_MAX else math.nan
    return w if w > 0 and liquidus.solid_at(T, {solute: w}) == LIQUID else math.nan


def _range_error(method: Method, T: float, w: Mapping[Solute, float], place: str) -> OutOfRangeError:
    recommended_covers = method.name != RECOMMENDED and catalog.METHODS[method.property][
        RECOMMENDED
    ].range.admits(T, w)
    return messages.range_error(method, T, w, bool(recommended_covers), place)


def unchecked_value(method: Method, T: Real, w: Composition) -> Real:
    """Evaluate a method without checks. The result is NaN where the equation overflows."""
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
    """Evaluate a method, and raise if a state is not liquid or in range, or a value is unphysical."""
    require_valid(method, T, w, extrapolate, metastable)
    result = unchecked_value(method, T, w)
    if anywhere(bad := _unphysical(method.property, result)):
        raise messages.no_answer(method, *first_bad_state(bad, T, w))
    return result


def freezing_point(
    method: Method, like: Real, w: Composition, extrapolate: bool = False, metastable: bool = False
) -> Real:
    """A method's freezing point, with every check. Only the shape of `like` is used."""
    T = unchecked_value(method, like, w)
    past_eutectic, missing, outside = blockwise(
        partial(freezing_point_failures, method, extrapolate, metastable), T, w
    )
    if anywhere(past_eutectic):
        T, w, place = first_bad_state(past_eutectic, where(missing, 0.0, T), w)
        T_first, index = solid_onset(None, T, w)
        raise messages.past_eutectic(w, T_first, solids.names(w)[index], place)
    if anywhere(missing):
        raise messages.no_answer(method, *first_bad_state(missing, T, w))
    if anywhere(outside):
        raise _range_error(method, *first_bad_state(outside, T, w))
    return T


def _selected_states(
    T: np.ndarray, w: Columns, mask: np.ndarray
) -> Iterator[tuple[int, float, dict[Solute, float]]]:
    """The row number, T and composition of each row where `mask` is true."""
    for row in np.flatnonzero(mask).tolist():
        yield row, T.item(row), {solute: column.item(row) for solute, column in w.items()}


def reasons(method: Method, T: np.ndarray, w: Columns) -> np.ndarray:
    """For each row of a table, the reason why the method rejects the state, or '' if it is valid."""
    solid, outside = blockwise(partial(failures, method, False, False), T, w)
    found, names = np.full(len(T), "", dtype=object), solids.names(w)
    onsets = zip(
        *(each.tolist() for each in blockwise(partial(solid_onset, method), T[solid], select_rows(w, solid)))
    )
    for (row, T_row, w_row), (T_first, index) in zip(_selected_states(T, w, solid), onsets):
        found[row] = messages.not_liquid(T_row, {k: x for k, x in w_row.items() if x}, T_first, names[index])
    for row, T_row, w_row in _selected_states(T, w, outside & ~solid):
        found[row] = messages.out_of_range(method, T_row, w_row)
    return found


def freezing_points(method: Method, like: np.ndarray, w: Columns) -> np.ndarray:
    """The freezing point of each row of a table. It is NaN where `freezing_point` would raise."""
    T = unchecked_value(method, like, w)
    past_eutectic, missing, outside = blockwise(partial(freezing_point_failures, method, False, False), T, w)
    return np.where(past_eutectic | missing | outside, math.nan, T)
