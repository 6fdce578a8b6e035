"""Adding a solute to an existing bath, until it freezes at a given temperature or is saturated."""

from __future__ import annotations

from ..activity import recommended as activity
from ..correlations import ranges
from ..correlations.method import Method
from ..equilibrium import liquidus, solids
from ..equilibrium.solids import LIQUID
from ..errors import OutOfRangeError, PhaseError, without_hints
from ..inputs import BadElement
from ..numerics import (
    SLACK,
    Real,
    anywhere,
    blockwise,
    edge_of_range,
    first_root,
    maximum,
    negate,
    solve,
    where,
)
from ..solutes import Composition, Solute, describe, parse, present, scaled
from ..solutes.composition import common_refit, with_refit
from . import checks, extrapolation, inverses
from .messages import format_temperature

#: A search takes this share of its way in each step.
_STEP = 1 / 32
#: A bath whose freezing point is this close to the target needs no addition, K.
_SAME_T = 1e-6


def on_same_records(bath: Composition, shares: Composition) -> tuple[dict[Solute, Real], dict[Solute, Real]]:
    """The bath and the addition, with the bath's refit. It raises if they cannot be mixed."""
    refit = common_refit([*bath, *shares])
    bath, shares = with_refit(bath, refit), with_refit(shares, refit)
    parse(added(bath, shares, 0.1).items())
    return bath, shares


def added(bath: Composition, shares: Composition, x: Real) -> dict[Solute, Real]:
    """The composition in which the addition makes up the mass fraction x."""
    solutes = sorted({**bath, **shares}, key=lambda solute: solute.order)
    return {solute: bath.get(solute, 0.0) * (1 - x) + shares.get(solute, 0.0) * x for solute in solutes}


def _most(bath: Composition, shares: Composition) -> Real:
    """The largest addition that stays within the range of the recommended model."""
    x = solve(lambda x: ranges.share_of_range(added(bath, shares, x)) - 1, 0.0, 0.9)
    return where(x > 0, x, 0.9 * (ranges.share_of_range(bath) < 1))


@without_hints()
def for_freezing_point(method: Method, bath: Composition, shares: Composition, T: Real) -> Composition:
    """The bath with as much of a product, whose mass fractions are `shares`, as makes it freeze at T."""
    start, anhydrous = present(bath), scaled(shares, 1 / sum(shares.values()))
    if not any(anywhere(x > 0) for x in start.values()):
        return {**bath, **inverses.for_freezing_point(method, anhydrous, T)}
    if not checks.has_activity_model(start):
        bath, start = added(bath, shares, 0.0), {}  # a user's solute can only be topped up with itself
    T_now = checks.freezing_point(
        method, T, start or bath, extrapolate=bool(start)
    )  # only the answer must be in range
    if anywhere(bad := T_now < T - _SAME_T):
        T_target, each, place = checks.first_bad_state(bad, T, start or bath)
        now = BadElement.of(bad).pick(T_now)
        raise OutOfRangeError(
            f"The bath, {describe(each)}, already freezes at {format_temperature(now)}, which is below "
            f"{format_temperature(T_target)}.",
            advice="Add nothing, or dilute it with water.",
            limit=now,
            place=place,
        )
    if not start:
        return {**bath, **inverses.for_freezing_point(method, anhydrous, T)}

    def search(T: Real, bath: Composition) -> tuple[Real, Real]:
        most = _most(bath, shares)

        def gap(share: Real) -> Real:
            T_ice = method.equation(T, added(bath, shares, share * most))
            return T - where(T_ice > 0, T_ice, 0.0)

        x = where(gap(0.0) >= 0, 0.0, most * first_root(gap, 0.0, 1.0, _STEP))
        return x, _freezes(method, added(bath, shares, where(x >= 0, x, most)), T, 0.01)

    x, reached = blockwise(search, T, start)
    if anywhere(bad := negate(reached)):
        raise _too_cold(method, shares, *checks.first_bad_state(bad, T, start))
    return added(bath, shares, x)


def _freezes(method: Method, w: Composition, T: Real, within: float) -> Real:
    """Whether ice is the first solid, and forms in range and within this distance of T."""
    T_ice = checks.unchecked_value(method, T, w)
    past_eutectic, missing, outside = checks.freezing_point_failures(method, False, False, T_ice, w)
    has_crystal = solids.saturation(where(missing, T, T_ice), w).solute > liquidus.SOLUTE_ALLOWANCE
    return negate(past_eutectic | missing | outside | has_crystal) & (abs(T_ice - T) <= within)


def _too_cold(
    method: Method, shares: Composition, T: float, bath: Composition, place: str
) -> OutOfRangeError:
    checks.freezing_point(method, T, bath)
    most = _most(bath, shares)
    x, beyond = edge_of_range(lambda x: _freezes(method, added(bath, shares, x), T, 1e3), 0.0, most, 30)
    w = added(bath, shares, x)
    lowest = checks.unchecked_value(method, T, w)
    near = solids.saturation(lowest, w)
    crystallises = beyond is not None and near.solute > 0
    why = (
        f"solid {solids.names(w)[near.solid]} forms before ice" if crystallises else "the model's range ends"
    )
    return (PhaseError if crystallises else OutOfRangeError)(
        f"Adding {' + '.join(map(str, shares))} cannot make {describe(bath)} freeze at "
        f"{format_temperature(T)}. The lowest freezing point is {format_temperature(lowest)}, at "
        f"{describe(w)}. Beyond that, {why}.",
        limit=lowest,
        place=place,
    )


@without_hints()
def solubility(bath: Composition, solute: Solute, T: Real) -> Real:
    """The mass fraction of a solute in the liquid that results from saturating the bath with it."""
    bath, shares = on_same_records(bath, {solute: 1.0})
    (solute,) = shares
    others = present({each: x for each, x in bath.items() if each is not solute})
    if not any(anywhere(x > 0) for x in others.values()):
        return inverses.solubility(solute, T)
    inverses.require_solubility_data(solute)
    others = scaled(others, 1 / (1 - bath.get(solute, 0.0)))  # the bath without its own share of the solute

    def search(T: Real, bath: Composition) -> tuple[Real, Real, Real]:
        most, T = _most(bath, shares), maximum(T, activity.T_MIN)
        gap = lambda share: solids.saturation(T, added(bath, shares, share * most)).solute  # noqa: E731
        x = where(gap(0.0) >= 0, 0.0, most * first_root(gap, 0.0, 1.0, _STEP))
        w = added(bath, shares, where(x >= 0, x, most))
        return x, solids.saturation(T, w).solid, liquidus.solid_at(T, w)

    x, first, present_solid = blockwise(search, T, others)
    mixture = added(others, shares, where(x >= 0, x, 0.0))
    names = solids.names(mixture)
    own = {solid.name for solid in solids.crystals((solute,))}
    is_own = sum(first == index for index, name in enumerate(names) if name in own) > 0
    in_range = blockwise(ranges.ACTIVITIES.admits, T, mixture) & (T <= ranges.T_MAX + SLACK) & (x >= 0)
    if anywhere(bad := negate(in_range & is_own & (present_solid == LIQUID))):
        element = BadElement.of(bad)
        T, each, place = checks.first_bad_state(bad, T, others)
        subject = f"The solubility of {solute} in {describe(each)} at {format_temperature(T)}"
        if not element.pick(in_range):
            limit = ranges.ACTIVITIES.describe(mixture)
            raise OutOfRangeError(
                f"{subject} is outside the model's range: {limit}.", limit=limit, place=place
            )
        if element.pick(is_own):
            reason = f"{subject} is not defined, because the saturated bath contains ice."
        else:
            reason = (
                f"{subject} is not defined, because solid {names[element.pick(first)]} forms first, at "
                f"{100 * element.pick(x):.3g} % {solute}."
            )
        raise PhaseError(reason, advice="Brine.equilibrium gives the solids and the liquid.", place=place)
    extrapolation.warn_if_far_from_refit(mixture)
    return x
