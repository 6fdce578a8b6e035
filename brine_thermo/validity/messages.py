"""The messages and errors for single states that `checks` has rejected. This module tests nothing."""

from __future__ import annotations

import math
from collections.abc import Mapping

from ..correlations.method import Method
from ..errors import OutOfRangeError, PhaseError, join_sentences
from ..solutes import Solute, describe
from ..water import ICE, T0

#: The composition of a single state.
Single = Mapping[Solute, float]

EXTRAPOLATE_HINT = "To calculate outside the range, pass extrapolate=True."
EQUILIBRIUM_HINT = "For the amounts of the solids and the liquid, use equilibrium(T)."


def format_temperature(T: float) -> str:
    """A temperature as text, in both K and °C."""
    return f"{T:.2f} K ({round(T - T0, 2) + 0.0:.2f} °C)" if abs(T) < 1e6 else f"{T:.3g} K"


def not_liquid(T: float, w: Single, T_first: float, solid: str) -> str:
    """The reason why a state fails the phase check. The solid forms at `T_first`, or inf if unknown."""
    state, known = f"{describe(w)} at {format_temperature(T)}", T_first < math.inf
    if solid == ICE:
        frozen = f"{state} is partly frozen" if w else f"{state} is frozen"
        return f"{frozen}: its freezing point is {format_temperature(T_first)}." if known else f"{frozen}."
    limit = f" below {format_temperature(T_first)}" if known else ""
    return f"{state} is past saturation: solid {solid} comes out{limit}."


def phase_error(T: float, w: Single, T_first: float, solid: str, saturated: float, place: str) -> PhaseError:
    """The error for a state that is not all liquid. `saturated` is the solubility at T, or NaN."""
    hint = "For the properties of the metastable liquid, pass metastable=True."
    if saturated > 0:
        advice = "Warm the brine, or dilute" if T_first < math.inf else "Dilute"
        advice += f" it to {100 * saturated:.1f} %."
    elif solid != ICE and len(w) > 1:
        advice = "Warm or dilute the brine."
    elif solid != ICE:
        advice = "Warm the brine." if T_first < math.inf else "Warm and dilute the brine."
    elif any(solute.ready_mixed for solute in w):
        advice = "Warm the brine."
    else:
        advice = "Warm the brine or add solute."
        advice = "Warm the brine, add solute, or let it carry ice (with_ice, or --ice)." if w else advice
        hint = f"{hint} For the amount of ice, use slurry(T) or equilibrium(T)." if w else hint
    hint = hint if solid == ICE else f"{hint} {EQUILIBRIUM_HINT}"
    limit = T_first if T_first < math.inf else None
    return PhaseError(
        not_liquid(T, w, T_first, solid),
        advice=advice,
        hint=hint,
        flag="metastable",
        limit=limit,
        place=place,
    )


def past_eutectic(w: Single, T_first: float, solid: str, place: str) -> PhaseError:
    """The error for the freezing point of a brine in which ice is not the first solid."""
    limit = T_first if T_first < math.inf else None
    at = f" at {format_temperature(limit)}" if limit else ""
    return PhaseError(
        f"{describe(w)} is past its eutectic: solid {solid} comes out{at}, before any ice.",
        hint="Use crystallization() for the first solid, or pass metastable=True for the metastable "
        "freezing point.",
        flag="metastable",
        limit=limit,
        place=place,
    )


def _range_of(method: Method, w: Single) -> str:
    if any(not solute.built_in for solute in w):
        return "the range of its data"
    return f"the range of method {method.name!r}"


def out_of_range(method: Method, T: float, w: Single) -> str:
    """The reason why a state fails the range check."""
    state = f"{describe(w)} at {format_temperature(T)}"
    if method.property == "freezing_point":
        state = f"The freezing point of {describe(w)}"
    which = f" for {method.property}" if method.fit and method.property != "freezing_point" else ""
    passed = "" if method.property == "freezing_point" else method.range.limit_passed(T, w)
    return join_sentences(
        f"{state} is outside {_range_of(method, w)}{which}: {method.range.describe(w)}.", passed
    )


def range_error(method: Method, T: float, w: Single, recommended_covers: bool, place: str) -> OutOfRangeError:
    """The error for a state that is outside the range of a method."""
    return OutOfRangeError(
        out_of_range(method, T, w),
        advice="The recommended method covers this state." if recommended_covers else "",
        hint=EXTRAPOLATE_HINT,
        flag="extrapolate",
        limit=method.range.describe(w),
        place=place,
    )


def no_answer(method: Method, T: float, w: Single, place: str) -> OutOfRangeError:
    """The error for a state so far outside the range that the equation gives no physical value."""
    limit = method.range.describe(w)
    if method.property == "freezing_point":
        reason = (
            f"finds no freezing point for {describe(w)} (its equation has no ice root). Its range is {limit}."
        )
    else:
        state = f"{describe(w)} at {format_temperature(T)}"
        reason = (
            f"gives no physical {method.property} for {state}, which is too far outside its range: {limit}."
        )
    return OutOfRangeError(f"Method {method.name!r} {reason}", limit=limit, place=place)
