"""The method "ashrae": inhibited glycols as they are sold, by our fit to the tables of ASHRAE (2001).

Each of the four polynomials is that of the pure solution plus a correction, Σ aᵢⱼ wⁱ xʲ, which the solute's
record holds under "inhibited". The ice line has the form of a user's fit. w counts the concentrate, with its
inhibitors, as the solute. tools/fit_inhibited.py makes the fit.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from functools import lru_cache, partial
from typing import Any

import numpy as np

from ..numerics import Mask, Real, between, filled, minimum, polynomial, where
from ..solutes import Composition, Solute
from ..solutes.record import PROPERTIES
from ..water import T0
from . import polynomials, ranges
from .fixed_composition import FixedComposition
from .method import Method, Range, kinematic

NAME = "ashrae"
SOURCE = (
    "brine_thermo's own fit to the tables of inhibited glycols in the ASHRAE Handbook: Fundamentals (2001)"
)
ACCURACY = (
    "see docs/accuracy.md. Makers' tables differ, and Brine.uncertainty reaches them. Below 238 K, where "
    "ASHRAE's tables end, it follows the slope of the pure solution"
)
#: The temperatures, K, and mass fractions at which a record gives the distance to the makers' tables.
T_BANDS, W_BANDS = np.arange(223.15, 314.0, 10.0), np.linspace(0.2, 0.6, 5)
#: The mass fraction at which ASHRAE's freezing points end, and their last step.
_ICE_END, _ICE_STEP = 0.60, 0.05


def _product(solutes: Collection[Solute]) -> Mapping[str, Any]:
    """The part of the record that describes the inhibited product. It is empty for pure water."""
    return next((solute.data["inhibited"] for solute in solutes), {})


def _refusal(solutes: Collection[Solute]) -> str:
    for solute in solutes:
        if "inhibited" not in solute.data:
            return f"it has no parameters for {solute}"
    return "it is for one glycol alone in water" * (len(solutes) > 1)


@lru_cache(maxsize=8)
def _correction(solute: Solute) -> np.ndarray:
    return polynomials.stacked(_product([solute])["correction"][name] for name in PROPERTIES)


def curves(w: Composition) -> FixedComposition:
    """The properties of the inhibited product at this concentration, as functions of temperature."""
    total = np.asarray(polynomials.coefficients_of(w))
    for solute, fraction in w.items():
        matrix = _correction(solute)
        total = total + matrix.dot([fraction ** (i + 1) for i in range(matrix.shape[1])])
    return FixedComposition(w, total.tolist() if total.ndim == 1 else total)


def _depression(solute: Solute, w: Real) -> Real:
    """The depression of the freezing point, r Σ bᵢ rⁱ, where r is kg of solute per kg of water, K."""
    r = w / (1 - w)
    return r * polynomial(_product([solute])["ice_line"], r)


def ice_point(w: Composition) -> Real:
    """The freezing point, K. Past the end of ASHRAE's table, it keeps the slope of the table's last step."""
    T: Real = T0
    for solute, fraction in w.items():
        slope = (_depression(solute, _ICE_END) - _depression(solute, _ICE_END - _ICE_STEP)) / _ICE_STEP
        within = minimum(fraction, _ICE_END)
        T = T - _depression(solute, within) - slope * (fraction - within)
    return T


def w_max(solutes: Collection[Solute]) -> float:
    """The highest mass fraction in range."""
    return _product(solutes).get("w_max", 0.0)


def lowest_temperature(w: Mapping[Solute, float]) -> float:
    """The temperature above which one composition is within the product's own limits; inf if it never is."""
    return ice_point(w) if sum(w.values()) <= w_max(w) else math.inf


def _is_weak_enough(w: Composition) -> Mask:
    return between(sum(w.values(), 0.0), 0.0, w_max(w))


def _ice_point_in_range(w: Composition) -> Real:
    return where(_is_weak_enough(w), ice_point(w), math.nan)


class _ProductRange(Range):
    """The range of the pure solution, up to the strength of ASHRAE's tables.

    Without `pure`, as for the freezing point, only the strength is limited.
    """

    def __init__(self, pure: Range | None = None) -> None:
        self.pure = pure

    def admits(self, T: Real, w: Composition) -> Mask:
        return (self.pure.admits(T, w) if self.pure else T > 0) & _is_weak_enough(w)

    def admits_metastable(self, T: Real, w: Composition) -> Mask:
        return (self.pure.admits_metastable(T, w) if self.pure else T > 0) & _is_weak_enough(w)

    def describe(self, solutes: Collection[Solute]) -> str:
        strength = f"up to {100 * w_max(solutes):g} % by mass" if solutes else "pure water"
        return f"{ranges.T_MIN:g}–{ranges.T_MAX:g} K, {strength}" if self.pure else strength


def node_weights(nodes: np.ndarray, x: Real) -> np.ndarray:
    """The weight of each node in a linear interpolation at x, along a new last axis."""
    return np.stack([np.interp(x, nodes, unit) for unit in np.eye(len(nodes))], axis=-1)


def _to_makers(property: str, T: Real, w: Composition) -> Real:
    """The distance to the furthest maker's table: relative, but in K for the freezing point T."""
    if not w:
        return filled(T, 0.0)
    distance = _product(w)["makers"][property]
    if property == "freezing_point":
        return distance * (T0 - T)
    return ((node_weights(T_BANDS, T) @ distance) * node_weights(W_BANDS, sum(w.values()))).sum(axis=-1)


_method = partial(Method, name=NAME, source=SOURCE, accuracy=ACCURACY, refusal=_refusal)


def _from_curves(property: str, basis: str = "") -> Method:
    return _method(
        property,
        equation=lambda T, w: getattr(curves(w), property)(T),
        range=_ProductRange(ranges.RecommendedRange(basis or property)),
        ice_point=_ice_point_in_range,
        least_band=None if basis else partial(_to_makers, property),
    )


METHODS = (
    *map(_from_curves, PROPERTIES),
    kinematic(_from_curves("viscosity"), _from_curves("density").equation),
    _from_curves("enthalpy", basis="heat_capacity"),
    _from_curves("entropy", basis="heat_capacity"),
    _from_curves("thermal_expansion", basis="density"),
    _method(
        "freezing_point",
        equation=lambda T, w: ice_point(w),
        range=_ProductRange(),
        least_band=partial(_to_makers, "freezing_point"),
    ),
)
