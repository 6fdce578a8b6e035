"""The errors for single states that `verdict` has turned down. Nothing here decides anything."""

from __future__ import annotations

import math
from collections.abc import Mapping

from ..correlations.method import Method
from ..errors import OutOfRangeError, PhaseError
from ..solutes import Solute, describe
from ..water import ICE, T0

Single = Mapping[Solute, float]


def format_temperature(T: float) -> str:
    """A temperature in both of the units that people think in."""
    return f"{T:.2f} K ({T - T0:.2f} °C)" if abs(T) < 1e6 else f"{T:.3g} K"


def not_liquid(T: float, w: Single, T_first: float, solid: str) -> str:
    """Why a state fails the phase check. `T_first`, at which the solid forms, is infinite if unknown."""
    state, known = f"{describe(w)} at {format_temperature(T)}", T_first < math.inf
    if solid == ICE:
        frozen = f"{state} is partly frozen" if w else f"{state} is frozen"
        return f"{frozen}: its freezing point is {format_temperature(T_first)}." if known else f"{frozen}."
    limit = f" below {format_temperature(T_first)}" if known else ""
    return f"{state} is past saturation: solid {solid} comes out{limit}."


def phase_error(T: float, w: Single, T_first: float, solid: str, saturated: float, place: str) -> PhaseError:
    """The error for such a state. `saturated` is the mass fraction that would dissolve, or NaN."""
    hint = "Pass metastable=True for the liquid all the same."
    if saturated > 0:
        advice = f"Warm it, or dilute it to {100 * saturated:.1f} %."
    elif solid != ICE:
        advice = (
            "Warm or dilute it."
            if len(w) > 1
            else "Warm it."
            if T_first < math.inf
            else "Warm and dilute it."
        )
    elif any(solute.ready_mixed for solute in w):
        advice = "Warm it."
    else:
        advice = "Warm it or add solute."
        hint = f"{hint} For the ice and liquid, use slurry(T)." if w else hint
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
        hint="Use crystallization(), or pass metastable=True for the ice point all the same.",
        flag="metastable",
        limit=limit,
        place=place,
    )


def _range_of(method: Method, w: Single) -> str:
    if any(not solute.built_in for solute in w):
        return "the range of its data"
    return f"the range of method {method.name!r}"


def out_of_range(method: Method, T: float, w: Single) -> str:
    """Why a state fails the range check."""
    state = f"{describe(w)} at {format_temperature(T)}"
    if method.property == "freezing_point":
        state = f"The freezing point of {describe(w)}"
    which = f" for {method.property}" if method.fit and method.property != "freezing_point" else ""
    return f"{state} is outside {_range_of(method, w)}{which}: {method.range.describe(w)}."


def range_error(method: Method, T: float, w: Single, ours_would_do: bool, place: str) -> OutOfRangeError:
    """The error for such a state."""
    return OutOfRangeError(
        out_of_range(method, T, w),
        advice="The recommended method covers it." if ours_would_do else "",
        hint="Pass extrapolate=True to go on regardless.",
        flag="extrapolate",
        limit=method.range.describe(w),
        place=place,
    )


def no_answer(method: Method, T: float, w: Single, place: str) -> OutOfRangeError:
    """The error for a state so far out that the equation breaks down."""
    limit = method.range.describe(w)
    if method.property == "freezing_point":
        reason = f"finds no ice root for {describe(w)}; its range is {limit}."
    else:
        state = f"{describe(w)} at {format_temperature(T)}"
        reason = f"gives no physical {method.property} for {state}, so far outside its range: {limit}."
    return OutOfRangeError(f"Method {method.name!r} {reason}", limit=limit, place=place)
