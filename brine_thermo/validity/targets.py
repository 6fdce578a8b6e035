"""The concentration that meets a target. An unreachable target says what can be reached.

The recommended model is searched over all that is liquid. Any other method is searched along its
own equation, and the answer then has to pass its checks.
"""

from __future__ import annotations

from collections.abc import Callable

from ..activity import recommended as activity
from ..correlations import coverage, recommended
from ..correlations.method import RECOMMENDED, Equation, Method
from ..equilibrium import liquidus, solids
from ..equilibrium.solids import ICE_INDEX, LIQUID
from ..errors import BrineError, OutOfRangeError, PhaseError
from ..ground import inputs
from ..ground.numerics import (
    SLACK,
    Real,
    anywhere,
    between,
    blockwise,
    first_root,
    maximum,
    minimum,
    negate,
    solve,
    where,
)
from ..solutes import Composition, Solute, built_in, describe, scaled
from ..water import T0
from . import verdict
from .words import kelvin

#: A reading this near to an end of the reachable span, relatively, counts as that end.
_DENSITY_SLACK = 2e-4
#: A search that ends on the phase check's allowance stays this far inside it.
_INSIDE = 0.999
_SEARCH_STEPS = 32
#: Where a temperature is looked for: in our own methods, and past each end of a user's data, K.
_SEARCH_SPAN, _PAST_THE_DATA = (210.0, 425.0), 15.0


def _is_ours(method: Method) -> bool:
    return method.name == RECOMMENDED and method.fit is None


def _weakest_liquid(solute: Solute, T: Real) -> Real:
    """The mass fraction on the ice line, or an error where no concentration is liquid."""
    w = blockwise(lambda T, _: liquidus.ice_line_fraction(solute, maximum(T, activity.T_MIN)), T, {})
    bad = (blockwise(liquidus.solid_at, T, {solute: w}) != LIQUID) | (T < activity.T_MIN)
    if anywhere(bad):
        T, _, place = verdict.first(bad, T, {})
        lowest = liquidus.eutectic({solute: liquidus.SEED})
        if lowest > 0:
            w = liquidus.ice_line_fraction(solute, lowest)
            salt = solids.names([solute])[liquidus.solid_at(lowest - 10, {solute: w}, ice=False)]
            raise PhaseError(
                f"No {solute} brine is liquid at {kelvin(T)}. The lowest that it reaches is "
                f"{kelvin(lowest)} at {100 * w:.1f} %, the eutectic of ice and {salt}.",
                limit=lowest,
                place=place,
            )
        w = liquidus.ice_line_fraction(solute, activity.T_MIN)
        lowest = activity.MODEL.ice_point({solute: w})
        raise OutOfRangeError(
            f"No {solute} brine in range is liquid at {kelvin(T)}. The lowest that it reaches is "
            f"{kelvin(lowest)} at {100 * w:.3g} %.",
            limit=lowest,
            place=place,
        )
    return w


def _span(method: Method, w: Composition) -> tuple[Real, Real]:
    """The least and greatest factors by which w may be scaled in a search."""
    if method.fit is None:
        return 0.0, 1 / coverage.load(w)
    low, high = method.fit.properties[method.property].limits.w
    total = sum(w.values())
    return (low - SLACK / 2) / total, (high + SLACK / 2) / total


def _factor(method: Method, T: Real, w: Composition, target: Real, backwards: bool = False) -> Real:
    """The first factor on w at which a method's equation gives the target; NaN if there is none."""
    start, stop = _span(method, w)[:: -1 if backwards else 1]

    def gap(share: Real) -> Real:
        return method.equation(T, scaled(w, start + (stop - start) * share)) - target

    sign = where(gap(0.0) > 0, -1.0, 1.0)
    return start + (stop - start) * first_root(lambda share: sign * gap(share), 0.0, 1.0, 1 / _SEARCH_STEPS)


def _by_method(method: Method, solute: Solute, T: Real, target: Real, show: Callable[[float], str]) -> Real:
    """The mass fraction of one solute at which a method's equation gives the target."""
    if solute.ready_mixed:
        raise BrineError(f"{solute} was fitted as a ready-mixed product, so it has no concentration to find.")
    w = blockwise(lambda T, _, target: _factor(method, T, {solute: 0.1}, target) * 0.1, T, {}, target)
    limit = method.range.describe([solute])
    inputs.refuse(
        negate(w >= -SLACK),
        target,
        lambda x: (
            f"No {solute} brine has a {method.property} of {show(x)} by method {method.name!r}: {limit}."
        ),
        OutOfRangeError,
        limit=limit,
    )
    if method.fit is not None:
        last = blockwise(lambda T, _, x: _factor(method, T, {solute: 0.1}, x, True) * 0.1, T, {}, target)
        inputs.refuse(
            abs(last - w) > 1e-6,
            target,
            lambda x: f"More than one {solute} brine has a {method.property} of {show(x)}.",
        )
    return maximum(w, 0.0)


def for_freezing_point(method: Method, solute: Solute, T: Real) -> Real:
    """Mass fraction at which ice forms at T."""
    inputs.refuse(
        T > T0 + SLACK,
        T,
        lambda T: f"No brine freezes at {kelvin(T)}: the highest freezing point is water's, {T0} K.",
        OutOfRangeError,
        limit=T0,
    )
    if _is_ours(method):
        w = _weakest_liquid(solute, T)
        verdict.require(method, T, {solute: w})
    else:
        w = _by_method(method, solute, T, T, kelvin)
        verdict.freezing_point(method, T, {solute: w})
    return w


def _liquid_span(solute: Solute, T: Real) -> tuple[Real, Real]:
    """The least and greatest mass fractions that pass the phase check, allowances included."""
    low = liquidus.ice_line_fraction(solute, T, _INSIDE * liquidus.ice_allowance(T))
    high = liquidus.saturated_fraction(solute, T, _INSIDE * liquidus.SOLUTE_ALLOWANCE)
    return low, where(high < solute.w_max, high, solute.w_max)


def for_density(method: Method, solute: Solute, rho: Real, T: Real) -> Real:
    """Mass fraction of the liquid that has density rho at T."""
    inputs.common_shape({"rho": rho, "T": T})
    if not _is_ours(method):
        w = _by_method(method, solute, T, rho, lambda rho: f"{rho:g} kg/m³")
        verdict.require(method, T, {solute: w})
        return w
    _weakest_liquid(solute, T)

    def search(T: Real, _: Composition, rho: Real) -> tuple[Real, Real, Real]:
        T = minimum(T, activity.T_MAX)
        low, high = _liquid_span(solute, T)
        ends = [recommended.density(T, {solute: w}) for w in (low, high)]
        lightest, densest = minimum(*ends), maximum(*ends)
        target = minimum(maximum(rho, lightest), densest)
        w = solve(lambda w: recommended.density(T, {solute: w}) / target - 1, low, high, tolerance=1e-13)
        nearer_end = where(abs(target - ends[0]) < abs(target - ends[1]), low, high)
        return where(w >= 0, w, nearer_end), lightest, densest

    w, lightest, densest = blockwise(search, T, {}, rho)
    verdict.require(method, T, {solute: w})
    bad = negate(between(rho, lightest * (1 - _DENSITY_SLACK), densest * (1 + _DENSITY_SLACK)))
    if anywhere(bad):
        culprit = inputs.Culprit.of(bad)
        rho, T, lightest, densest = map(culprit.pick, (rho, T, lightest, densest))
        limit = f"{lightest:.1f} to {densest:.1f} kg/m³"
        raise OutOfRangeError(
            f"No liquid {solute} brine in range has a density of {rho:g} kg/m³ at {kelvin(T)}; "
            f"it can have {limit}.",
            limit=limit,
            place=culprit.place,
        )
    return w


def solubility(solute: Solute, T: Real) -> Real:
    """Mass fraction of one solute at saturation."""
    if "solubility_max" not in solute.data:
        others = ", ".join(each.name for each in built_in() if "solubility_max" in each.data)
        raise BrineError(f"There are no solubility data for {solute}, only for {others}.")
    _weakest_liquid(solute, T)
    w = blockwise(lambda T, _: liquidus.saturated_fraction(solute, minimum(T, coverage.T_MAX)), T, {})
    limit = f"{coverage.T_MAX} K or {100 * solute.data['solubility_max']:g} %"
    inputs.refuse(
        negate(between(T, 0.0, coverage.T_MAX) & (w > 0)),
        T,
        lambda T: f"The solubility of {solute} at {kelvin(T)} is outside the data, which end at {limit}.",
        OutOfRangeError,
        limit=limit,
    )
    return w


def slurry_factor(method: Method, T: Real, w: Composition) -> Real:
    """How many times stronger than the whole the liquid of an ice slurry is, by a freezing-point method."""
    if not _is_ours(method) and w:
        return _slurry_factor_by(method, T, w)

    def on_ice_line(T: Real, w: Composition) -> Real:
        factor = liquidus.ice_line_factor(minimum(maximum(T, coverage.T_MIN), T0 + 1), w)
        return where(sum(w.values()) == 0, 1.0, factor)

    factor = blockwise(on_ice_line, T, w)
    solid = blockwise(verdict.modelled_solid, T, scaled(w, factor))
    bad = (solid != LIQUID) & (factor > 1)
    if anywhere(bad):
        solid = inputs.Culprit.of(bad).pick(solid)
        name = solids.names(w)[solid]
        T, w, place = verdict.first(bad, T, w)
        state, lowest = f"{describe(w)} at {kelvin(T)}", liquidus.eutectic(w)
        if solid != ICE_INDEX and lowest > 0:
            reason = (
                f"{state} is no longer ice and liquid: solid {name} comes out too, below {kelvin(lowest)}."
            )
            raise PhaseError(reason, advice="Keep it warmer than that.", limit=lowest, place=place)
        raise _too_strong(state, coverage.describe_composition(w), place)
    return factor


def _too_strong(state: str, limit: str, place: str) -> OutOfRangeError:
    reason = f"The liquid left in {state} is stronger than the model's range, which ends at {limit}."
    return OutOfRangeError(reason, advice="Keep it warmer.", limit=limit, place=place)


def _slurry_factor_by(method: Method, T: Real, w: Composition) -> Real:
    thawed = T >= verdict.freezing_point(method, T, w)
    factor = where(thawed, 1.0, blockwise(lambda T, w: _factor(method, T, w, T), T, w))
    if anywhere(bad := negate(factor >= 1)):
        T, w, place = verdict.first(bad, T, w)
        raise _too_strong(f"{describe(w)} at {kelvin(T)}", method.range.describe(w), place)
    verdict.freezing_point(method, T, scaled(w, factor))
    return factor


def temperature_for(method: Method, function: Equation, target: Real, w: Composition, what: str) -> Real:
    """The temperature at which a rising function of a method meets the target, not yet checked."""
    low, high = _SEARCH_SPAN
    if method.fit is not None:
        low, high = method.fit.limits.T[0] - _PAST_THE_DATA, method.fit.limits.T[1] + _PAST_THE_DATA

    def search(target: Real, w: Composition) -> tuple[Real, Real]:
        T = solve(lambda T: function(T, w) - target, low, high)
        return T, where(T > 0, T, where(function(low, w) > target, low, high))

    T, nearest = blockwise(search, target, w)
    if anywhere(lost := negate(T > 0)):
        end, each, place = verdict.first(lost, nearest, w)
        frozen = end == low and verdict.faults(method, True, False, end, each)[0]
        side, limit = "below" if end == low else "above", method.range.describe(each)
        reason = f"That {what} puts {describe(each)} {side} {kelvin(end)}, "
        reason += "where it is not liquid." if frozen else f"outside the range: {limit}."
        raise (PhaseError if frozen else OutOfRangeError)(reason, limit=limit, place=place)
    return T
