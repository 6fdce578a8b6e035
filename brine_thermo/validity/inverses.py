"""Inverse problems: the concentration or the temperature at which a property has a given value.

If the value cannot be reached, the error says which values can. The recommended model is searched over all
liquid states. For any other method, its equation is solved first, and the answer is then checked.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from .. import inputs
from ..activity import recommended as activity
from ..correlations import ranges, recommended
from ..correlations.method import RECOMMENDED, Equation, Method
from ..equilibrium import ice_line, liquidus, solids
from ..equilibrium.solids import ICE_INDEX, LIQUID
from ..errors import BrineError, OutOfRangeError, PhaseError
from ..numerics import (
    SLACK,
    Mask,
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
from . import checks
from .messages import EQUILIBRIUM_HINT, format_temperature

#: A density within this relative distance of the lowest or highest possible one is treated as equal to it.
_DENSITY_SLACK = 2e-4
#: A search uses only this share of the phase check's allowance, so that its answer passes that check.
_ALLOWANCE_SHARE = 0.999
_SEARCH_STEPS = 32
#: The trial mass fraction that a search scales, and the difference below which two answers are the same.
_TRIAL_FRACTION, _SAME_FRACTION = 0.1, 1e-6
#: The interval in which a temperature is sought for a built-in method, and how far the search extends beyond
#: each end of a user's data, K.
_SEARCH_SPAN, _BEYOND_DATA = (210.0, 425.0), 15.0


def is_recommended(method: Method) -> bool:
    return method.name == RECOMMENDED and method.fit is None


def _solute_names(shares: Composition) -> str:
    return " + ".join(map(str, shares))


def _fraction_on_ice_line(shares: Composition, T: Real) -> Real:
    """The total mass fraction of solutes on the ice line at T. It raises if no concentration is liquid."""
    total = blockwise(lambda T, _: ice_line.mass_fraction(shares, maximum(T, activity.T_MIN)), T, {})
    bad = (blockwise(liquidus.solid_at, T, scaled(shares, total)) != LIQUID) | (T < activity.T_MIN)
    if anywhere(bad):
        T, _, place = checks.first_bad_state(bad, T, {})
        lowest = liquidus.eutectic(scaled(shares, ice_line.SEED))
        brine = f"{_solute_names(shares)} brine{' in these proportions' if len(shares) > 1 else ''}"
        if lowest > 0:
            total = ice_line.mass_fraction(shares, lowest)
            salt = solids.names(shares)[liquidus.solid_at(lowest - 10, scaled(shares, total), ice=False)]
            raise PhaseError(
                f"No {brine} is liquid at {format_temperature(T)}. The lowest freezing point is "
                f"{format_temperature(lowest)} at {100 * total:.1f} %, the eutectic of ice and {salt}.",
                limit=lowest,
                place=place,
            )
        total = ice_line.mass_fraction(shares, activity.T_MIN)
        lowest = activity.MODEL.ice_point(scaled(shares, total))
        raise OutOfRangeError(
            f"No {brine} within the model's range is liquid at {format_temperature(T)}. The lowest freezing "
            "point in range is "
            f"{format_temperature(lowest)} at {100 * total:.3g} %.",
            limit=lowest,
            place=place,
        )
    return total


def scale_limits(method: Method, w: Composition) -> tuple[Real, Real]:
    """The smallest and the largest factor by which a search may scale the composition w."""
    if method.fit is None:
        return 0.0, 1 / ranges.share_of_range(w)
    low, high = method.fit.properties[method.property].limits.w
    total = sum(w.values())
    return (low - SLACK / 2) / total, (high + SLACK / 2) / total


def scale_factor(method: Method, T: Real, w: Composition, target: Real, backwards: bool = False) -> Real:
    """The first factor by which w must be scaled for the method to give the target; NaN if there is none."""
    start, stop = scale_limits(method, w)[:: -1 if backwards else 1]

    def gap(share: Real) -> Real:
        return method.equation(T, scaled(w, start + (stop - start) * share)) - target

    sign = where(gap(0.0) > 0, -1.0, 1.0)
    return start + (stop - start) * first_root(lambda share: sign * gap(share), 0.0, 1.0, 1 / _SEARCH_STEPS)


def _total_fraction(
    method: Method, shares: Composition, T: Real, target: Real, backwards: bool = False
) -> Real:
    """The result of `scale_factor` as a total mass fraction, for inputs of any shape."""
    trial = scaled(shares, _TRIAL_FRACTION)
    return blockwise(
        lambda T, _, x: _TRIAL_FRACTION * scale_factor(method, T, trial, x, backwards), T, {}, target
    )


def _unique_total_fraction(
    method: Method, shares: Composition, T: Real, target: Real, show: Callable[[float], str]
) -> Real:
    """The total mass fraction at which a method gives the target. It raises if there is no single answer."""
    name = _solute_names(shares)
    if any(solute.ready_mixed for solute in shares):
        raise BrineError(f"{name} was fitted as a ready-mixed product, so it has no concentration to find.")
    total, limit = _total_fraction(method, shares, T, target), method.range.describe(shares)
    inputs.raise_where(
        negate(total >= -SLACK),
        target,
        lambda x: (
            f"No {name} brine has a {method.property} of {show(x)} by method {method.name!r}, whose range "
            f"is {limit}."
        ),
        OutOfRangeError,
        limit=limit,
    )
    if method.fit is not None:
        inputs.raise_where(
            abs(_total_fraction(method, shares, T, target, backwards=True) - total) > _SAME_FRACTION,
            target,
            lambda x: (
                f"More than one {name} brine has a {method.property} of {show(x)}, so that value does not "
                "determine the concentration."
            ),
        )
    return maximum(total, 0.0)


def for_freezing_point(method: Method, shares: Composition, T: Real) -> Composition:
    """The composition, with the solutes in these proportions, whose freezing point is T."""
    inputs.raise_where(
        T > T0 + SLACK,
        T,
        lambda T: (
            f"No brine freezes at {format_temperature(T)}: the highest freezing point is water's, {T0} K."
        ),
        OutOfRangeError,
        limit=T0,
    )
    if is_recommended(method):
        w = scaled(shares, _fraction_on_ice_line(shares, T))
        checks.require_valid(method, T, w)
    else:
        w = scaled(shares, _unique_total_fraction(method, shares, T, T, format_temperature))
        checks.freezing_point(method, T, w)
    return w


def _search_density(solute: Solute, T: Real, rho: Real) -> tuple[Real, Real, Real, Mask]:
    """Search the liquid states at T for the density rho.

    Returns the mass fraction whose density is closest to rho, the lowest and the highest possible density,
    and whether rho was reached.
    """
    T = minimum(maximum(T, activity.T_MIN), activity.T_MAX)
    # The lowest and the highest mass fraction that pass the phase check, including its allowances.
    low = ice_line.mass_fraction({solute: 1.0}, T, _ALLOWANCE_SHARE * ice_line.allowance(T))
    high = liquidus.saturated_fraction(solute, T, _ALLOWANCE_SHARE * liquidus.SOLUTE_ALLOWANCE)
    high = where(high < solute.w_max, high, solute.w_max)
    ends = [recommended.density(T, {solute: w}) for w in (low, high)]
    lightest, densest = minimum(*ends), maximum(*ends)
    target = minimum(maximum(rho, lightest), densest)
    w = solve(lambda w: recommended.density(T, {solute: w}) / target - 1, low, high, tolerance=1e-13)
    nearer_end = where(abs(target - ends[0]) < abs(target - ends[1]), low, high)
    met = between(rho, lightest * (1 - _DENSITY_SLACK), densest * (1 + _DENSITY_SLACK))
    return where(w >= 0, w, nearer_end), lightest, densest, met


def for_density(method: Method, solute: Solute, rho: Real, T: Real) -> Real:
    """Mass fraction of the liquid that has density rho at T."""
    inputs.common_shape({"rho": rho, "T": T})
    if not is_recommended(method):
        w = _unique_total_fraction(method, {solute: 1.0}, T, rho, lambda rho: f"{rho:g} kg/m³")
        checks.require_valid(method, T, {solute: w})
        return w
    _fraction_on_ice_line({solute: 1.0}, T)
    w, lightest, densest, met = blockwise(lambda T, _, rho: _search_density(solute, T, rho), T, {}, rho)
    checks.require_valid(method, T, {solute: w})
    if anywhere(negate(met)):
        element = inputs.BadElement.of(negate(met))
        rho, T, lightest, densest = map(element.pick, (rho, T, lightest, densest))
        limit = f"{lightest:.1f} to {densest:.1f} kg/m³"
        raise OutOfRangeError(
            f"No liquid {solute} brine in range has a density of {rho:g} kg/m³ at {format_temperature(T)}. "
            f"At that temperature its density ranges from {limit}.",
            limit=limit,
            place=element.place,
        )
    return w


def for_densities(method: Method, solute: Solute, rho: np.ndarray, T: np.ndarray) -> np.ndarray:
    """`for_density` for each row of a table. The result is NaN where that function would raise."""
    if is_recommended(method):
        w, _, _, met = blockwise(lambda T, _, rho: _search_density(solute, T, rho), T, {}, rho)
    else:
        w, last = (_total_fraction(method, {solute: 1.0}, T, rho, backwards) for backwards in (False, True))
        met = abs(last - w) <= _SAME_FRACTION if method.fit else w >= -SLACK
    w = np.where(met, np.maximum(w, 0.0), 0.0)
    solid, outside = blockwise(partial(checks.failures, method, False, False), T, {solute: w})
    return np.where(met & ~solid & ~outside, w, np.nan)


def require_solubility_data(solute: Solute) -> None:
    if "solubility_max" not in solute.data:
        others = ", ".join(each.name for each in built_in() if "solubility_max" in each.data)
        raise BrineError(f"There are no solubility data for {solute}. Solubility is available for {others}.")


def solubility(solute: Solute, T: Real) -> Real:
    """Mass fraction of one solute at saturation."""
    require_solubility_data(solute)
    _fraction_on_ice_line({solute: 1.0}, T)
    w = blockwise(lambda T, _: liquidus.saturated_fraction(solute, minimum(T, ranges.T_MAX)), T, {})
    limit = f"{ranges.T_MAX} K or {100 * solute.data['solubility_max']:g} %"
    inputs.raise_where(
        negate(between(T, 0.0, ranges.T_MAX) & (w > 0)),
        T,
        lambda T: (
            f"The solubility of {solute} at {format_temperature(T)} is outside the range of the data, "
            f"which end at {limit}."
        ),
        OutOfRangeError,
        limit=limit,
    )
    return w


def slurry_factor(method: Method, T: Real, w: Composition) -> Real:
    """The ratio of the concentration of a slurry's liquid to that of the whole slurry.

    `method` gives the freezing point. It raises if a solute crystallises too, or the liquid is out of range.
    """
    if not is_recommended(method) and w:
        return _slurry_factor_by_method(method, T, w)

    def on_ice_line(T: Real, w: Composition) -> Real:
        factor = ice_line.concentration_factor(minimum(maximum(T, ranges.T_MIN), T0 + 1), w)
        return where(sum(w.values()) == 0, 1.0, factor)

    factor = blockwise(on_ice_line, T, w)
    solid = blockwise(checks.solid_present, T, scaled(w, factor))
    bad = (solid != LIQUID) & (factor > 1)
    if anywhere(bad):
        solid = inputs.BadElement.of(bad).pick(solid)
        name = solids.names(w)[solid]
        T, w, place = checks.first_bad_state(bad, T, w)
        state, lowest = f"{describe(w)} at {format_temperature(T)}", liquidus.eutectic(w)
        if solid != ICE_INDEX and lowest > 0:
            reason = (
                f"{state} is not a slurry of only ice and liquid: solid {name} comes out too, "
                f"below {format_temperature(lowest)}."
            )
            raise PhaseError(
                reason,
                advice="Keep the slurry above that temperature.",
                hint=EQUILIBRIUM_HINT,
                limit=lowest,
                place=place,
            )
        raise _too_concentrated(state, ranges.describe_composition(w), place)
    return factor


def _too_concentrated(state: str, limit: str, place: str) -> OutOfRangeError:
    reason = (
        f"The liquid that remains in {state} is more concentrated than the model's range, which ends at "
        f"{limit}."
    )
    return OutOfRangeError(reason, advice="Use a higher temperature.", limit=limit, place=place)


def _slurry_factor_by_method(method: Method, T: Real, w: Composition) -> Real:
    """`slurry_factor` for a published or fitted freezing-point method."""
    ice_free = T >= checks.freezing_point(method, T, w)
    factor = where(ice_free, 1.0, blockwise(lambda T, w: scale_factor(method, T, w, T), T, w))
    if anywhere(bad := negate(factor >= 1)):
        T, w, place = checks.first_bad_state(bad, T, w)
        raise _too_concentrated(f"{describe(w)} at {format_temperature(T)}", method.range.describe(w), place)
    checks.freezing_point(method, T, scaled(w, factor))
    return factor


def temperature_for(method: Method, function: Equation, target: Real, w: Composition, what: str) -> Real:
    """The temperature at which `function`, which must rise with T, equals the target.

    The caller must check that the brine is liquid and in range there. `what` names the target in errors.
    """
    low, high = _SEARCH_SPAN
    if method.fit is not None:
        low, high = method.fit.limits.T[0] - _BEYOND_DATA, method.fit.limits.T[1] + _BEYOND_DATA

    def search(target: Real, w: Composition) -> tuple[Real, Real]:
        T = solve(lambda T: function(T, w) - target, low, high)
        return T, where(T > 0, T, where(function(low, w) > target, low, high))

    T, nearest = blockwise(search, target, w)
    if anywhere(not_found := negate(T > 0)):
        end, each, place = checks.first_bad_state(not_found, nearest, w)
        frozen = end == low and checks.failures(method, True, False, end, each)[0]
        side, limit = "below" if end == low else "above", method.range.describe(each)
        reason = f"The given {what} puts {describe(each)} {side} {format_temperature(end)}, "
        reason += "where it is not liquid." if frozen else f"outside the range: {limit}."
        raise (PhaseError if frozen else OutOfRangeError)(reason, limit=limit, place=place)
    return T
