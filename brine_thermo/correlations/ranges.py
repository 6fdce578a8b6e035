"""The range of the recommended model: the limits of each solute, and the limits for mixtures."""

from __future__ import annotations

import math
from collections.abc import Collection
from functools import lru_cache

from ..activity import recommended as activity
from ..numerics import SLACK, Mask, Real, anywhere, between, maximum, minimum, negate
from ..solutes import Composition, Solute
from ..solutes.record import PROPERTIES, Limits
from ..water import ATMOSPHERE, T0
from .method import Range

#: The upper limits for mixtures: the mass fraction of all solutes; the mass of the salts over that of salts
#: and water; and `polynomials.strength`.
TOTAL_MAX, SALTS_MAX, STRENGTH_MAX = 0.70, 0.43, 3.5
#: The widest range of the four main properties, without the extension to the boiling point, K.
T_MIN, T_MAX = 223.15, 373.15
#: The largest supercooling of a metastable liquid below its freezing point, K.
SUPERCOOLING = 25.0
#: Above `T_MAX`, the range ends at this vapour pressure, Pa. That is 0.3 K above the normal boiling point.
BOILING = 1.01 * ATMOSPHERE


def share_of_range(w: Composition) -> Real:
    """The concentration divided by the highest one in range, at the same proportions of the solutes."""
    total = sum(w.values())
    highest, weighted, salts = total / TOTAL_MAX, 0.0, 0.0
    for solute, fraction in w.items():
        counted = total * (fraction > 0) if solute.limits.counts_all else fraction
        highest = maximum(highest, counted / solute.w_max)
        weighted = weighted + fraction / solute.equal_strength
        if solute.charges:
            salts = salts + fraction
    if len(w) < 2:
        return highest
    return maximum(highest, total + maximum(weighted / STRENGTH_MAX, salts / SALTS_MAX - salts))


def describe_composition(solutes: Collection[Solute]) -> str:
    """The concentration limits of these solutes, as text."""
    if together := [solute.w_max for solute in solutes if solute.limits.counts_all]:
        return f"{100 * min(together):g} % solids"
    text = ", ".join(f"{100 * solute.w_max:g} % {solute}" for solute in solutes) or "pure water"
    if len(solutes) < 2:
        return text
    total = SALTS_MAX if all(solute.charges for solute in solutes) else TOTAL_MAX
    return f"{text} and at most {100 * total:g} % in all (docs/methods.md)"


@lru_cache(maxsize=1024)
def _narrowed(solute: Solute, properties: tuple[str, ...], T_min: float) -> Limits | None:
    """The range that a solute's properties have in common, or None if it is as wide as the model allows."""
    each = [solute.properties[name].limits for name in properties]
    T = max(limits.T[0] for limits in each), min(limits.T[1] for limits in each)
    w = max(limits.w[0] for limits in each), min(limits.w[1] for limits in each)
    to_boil, cuts = all(limits.to_boil for limits in each), solute.limits.cuts
    is_widest = to_boil and T[0] <= T_min and w == (0, solute.w_max) and not cuts
    return None if is_widest else Limits(T, w, to_boil, cuts=cuts)


class RecommendedRange(Range):
    """The states in which all the named properties are valid.

    The widest range is from `T_min` to 100 °C, or to the boiling point at 1 atm if that is higher.
    """

    def __init__(self, *properties: str, T_min: float = T_MIN) -> None:
        self.properties, self.T_min = properties, T_min

    def _narrower(self, solutes: Collection[Solute]) -> dict[Solute, Limits]:
        return {each: own for each in solutes if (own := _narrowed(each, self.properties, self.T_min))}

    def temperatures(self, solutes: Collection[Solute]) -> tuple[float, float]:
        """The temperature limits of these solutes, without the extension to the boiling point."""
        low, high = self.T_min, T_MAX
        for limits in self._narrower(solutes).values():
            low, high = max(low, limits.T[0]), min(high, limits.T[1])
        return low, high

    def window(self, w: Composition) -> tuple[float, float]:
        """Like `temperatures`, for one composition. It is empty if w is outside a property's limits.

        The caller must ensure that `share_of_range(w)` is at most 1.
        """
        low, high = self.T_min, T_MAX
        for solute, fraction in w.items():
            if limits := _narrowed(solute, self.properties, self.T_min):
                if not between(fraction, *limits.w):
                    return math.inf, T_MAX
                low, high = max(low, limits.lowest_T(fraction)), min(high, limits.T[1])
        return low, high

    def admits(self, T: Real, w: Composition) -> Mask:
        inside = between(T, self.T_min, activity.T_MAX) & (share_of_range(w) <= 1 + SLACK)
        for solute, limits in self._narrower(w).items():
            fits = limits.admits(minimum(T, T_MAX) if limits.to_boil else T, w[solute])
            inside = inside & ((w[solute] == 0) | fits)
        hot = inside & (T > T_MAX + SLACK)
        if anywhere(hot):
            inside = inside & negate(hot & (activity.MODEL.vapor_pressure(T, w) > BOILING))
        return inside

    def admits_metastable(self, T: Real, w: Composition) -> Mask:
        inside = self.admits(T, w)
        if not anywhere(inside & (T < T0 - SUPERCOOLING)):
            return inside
        warmer = minimum(T + SUPERCOOLING, T0)
        return inside & (activity.MODEL.ln_water(warmer, w) <= activity.MODEL.ln_ice(warmer) + SLACK)

    def limit_passed(self, T: float, w: Composition) -> str:
        low, high = self.window(w)
        if share_of_range(w) > 1 + SLACK:
            return "The concentration is too high."
        return "The temperature is too low." if T < low else "The temperature is too high." * bool(T > high)

    def describe(self, solutes: Collection[Solute]) -> str:
        low, high = self.temperatures(solutes)
        parts = [f"{low:g}–{high:g} K"]
        if all(limits.to_boil for limits in self._narrower(solutes).values()):
            parts[0] += " (or up to the boiling point at 1 atm, if that is higher)"
        if low < T0 - SUPERCOOLING:
            parts.append(f"at most {SUPERCOOLING:g} K below the ice point")
        limits = describe_composition(solutes)
        cuts = [
            f"and not below {each.limits.lowest_T(each.w_max):.5g} K at {100 * each.w_max:g} % {each}, "
            f"because colder {each} can crystallise"
            for each in solutes
            if each.limits.cuts
        ]
        return ", ".join([*parts, f"up to {limits}" if solutes else limits, *cuts])


#: The range in which density, viscosity, heat capacity and conductivity are all valid.
STATE = RecommendedRange(*PROPERTIES)
#: The range of the activities and the freezing point.
ACTIVITIES = RecommendedRange("water_activity", "freezing_point", T_min=activity.T_MIN)
#: The range in which all of these properties are valid.
EVERYTHING = RecommendedRange(*STATE.properties, *ACTIVITIES.properties)
