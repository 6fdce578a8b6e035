"""The methods that come from the record of a user's fit.

A property's polynomial is Σ aᵢⱼ wⁱ xʲ, with the variable x of `polynomials`. It has no separate term for
water.
The ice line is T = 273.15 - r Σ bᵢ rⁱ, where r is kg of solute per kg of water.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache, partial

from ..numerics import Mask, Real, between, log, polynomial, where
from ..solutes import Composition, Solute
from ..solutes.record import PROPERTIES, Limits
from ..water import T0
from . import recommended
from .method import Method, Range, expansion, kinematic, with_caloric
from .polynomials import from_polynomial, vogel


def _total(w: Composition) -> Real:
    return sum(w.values(), 0.0)


def surface(property: str, rows: Sequence[Sequence[float]], T: Real, w: Real) -> Real:
    """A fitted property at mass fraction w."""
    x = vogel(T)
    return from_polynomial(property, polynomial([polynomial(row, x) for row in rows], w))


def ice_line(fit: Solute, w: Real) -> Real:
    """A fitted freezing point at mass fraction w, K."""
    coefficients = fit.activity["coefficients"]
    if fit.ready_mixed:
        return T0 - coefficients[0] * w
    r = w / (1 - w)
    return T0 - r * polynomial(coefficients, r)


def frozen(fit: Solute | None, T: Real, w: Composition) -> Mask:
    """Whether T is below a fit's ice line by more than the scatter of the measured freezing points.

    The line runs from water to the most concentrated solution that was measured. Beyond that, the result is
    False.
    """
    if fit is None or "freezing_point" not in fit.properties:
        return False
    total = _total(w)
    known = between(total, 0.0, fit.properties["freezing_point"].limits.w[1])
    return known & (T < ice_line(fit, where(known, total, 0.0)) - fit.activity["slack"])


class _DataRange(Range):
    """The range that the measurements cover. For a freezing point, only the concentration is limited."""

    def __init__(self, fit: Solute, property: str) -> None:
        self._ready_mixed, self._ignores_T = fit.ready_mixed, property == "freezing_point"
        self._per_cent = fit.per_cent
        self._limits: Limits = fit.properties[property].limits

    def admits(self, T: Real, w: Composition) -> Mask:
        if self._ignores_T:
            return (T > 0) & between(_total(w), *self._limits.w)
        return self._limits.admits(T, _total(w))

    def describe(self, solutes: Collection[Solute]) -> str:
        def span(low: float, high: float) -> str:
            return f"{low:.5g}–{high:.5g}" if low < high else f"{low:.5g}"

        parts = [] if self._ignores_T else [f"{span(*self._limits.T)} K"]
        if not self._ready_mixed:
            parts.append(f"{span(*(100 * each for each in self._limits.w))} {self._per_cent}")
        text = " at ".join(parts) or "the undiluted product"
        return (
            f"{text}, except for combinations that are far from any measured point"
            if self._limits.cuts
            else text
        )


@lru_cache(maxsize=256)
def methods(fit: Solute, name: str, *, of_built_in: bool) -> Mapping[str, Method]:
    """The methods of a fit, by property: the measured properties, and those that are derived from them."""
    found: dict[str, Method] = {}

    def fitted(property: str, T: Real, w: Composition) -> Real:
        if property in PROPERTIES:
            return surface(property, fit.properties[property].coefficients, T, _total(w))
        return ice_line(fit, _total(w))

    for property, record in fit.properties.items():
        unit = (
            f"{record.uncertainty:.2g} K"
            if property == "freezing_point"
            else f"{100 * record.uncertainty:.2g} %"
        )
        found[property] = Method(
            property,
            name,
            partial(fitted, property),
            _DataRange(fit, property),
            "; ".join(record.sources),
            f"19 in 20 within {unit}, estimated from points that were left out of the fit",
            solutes=(fit.name,),
            fit=fit,
        )
    if "viscosity" in found and "density" in found:
        density = found["density"]
        found["kinematic_viscosity"] = kinematic(found["viscosity"], density.equation, density.range)
    if "heat_capacity" in found:
        Cp, (low, high) = found["heat_capacity"], fit.properties["heat_capacity"].limits.T
        # The heat of mixing of a new solute is unknown, so enthalpy and entropy are zero at 0 °C for every
        # concentration.
        own = (lambda T, w: Cp.equation(T, w) * (T - T0)), (lambda T, w: Cp.equation(T, w) * log(T / T0))
        start = (recommended.enthalpy, recommended.entropy) if of_built_in else own
        found |= {method.property: method for method in with_caloric(Cp, min(max(T0, low), high), *start)}
    if "density" in found:
        found["thermal_expansion"] = expansion(found["density"])
    return found
