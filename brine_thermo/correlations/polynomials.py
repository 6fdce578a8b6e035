"""The equations of the recommended model, and of users' fits, for the four main properties.

For a given composition, specific volume, ln(viscosity), heat capacity and
conductivity are each a polynomial in one Vogel-like temperature,

    x = (T - 298.15) / (T - 130).

The coefficients are those of water, plus a polynomial in mass fraction for each solute.

A mixture is treated as a blend of single-solute solutions of about equal water activity (Zdanovskii's rule).
A record's `equal_strength` gives the amount of solute in such a solution. Volume, heat capacity and
conductivity are averaged by mass (Young's rule), and ln(viscosity) by each solution's share of the water. A
pair of solutes for which there are mixture data has a small interaction term.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from .. import water
from ..numerics import Real, exp, filled
from ..solutes import Composition, Solute
from ..solutes.record import PROPERTIES, TERMS

T_CENTRE, T_VOGEL = 298.15, 130.0

#: The position of each property's polynomial in the result of `coefficients_of`.
PLACE = {name: slice(i * TERMS, (i + 1) * TERMS) for i, name in enumerate(PROPERTIES)}
WATER = np.concatenate([water.DATA["properties"][name]["coefficients"] for name in PROPERTIES])


def vogel(T: Real) -> Real:
    """The temperature variable x."""
    return (T - T_CENTRE) / (T - T_VOGEL)


def from_polynomial(property: str, y: Real) -> Real:
    """Convert the value of a property's polynomial to the property itself."""
    if property == "density":
        return 1.0 / y
    return exp(y) if property == "viscosity" else y


def strength(w: Composition) -> Real:
    """The overall concentration: the sum of each solute's kg per kg of water over its `equal_strength`."""
    water, total = 1.0, 0.0
    for solute, fraction in w.items():
        water, total = water - fraction, total + fraction / solute.equal_strength
    return total / water


def stacked(rows_by_property: Iterable[Sequence[Sequence[float]]]) -> np.ndarray:
    """Stack the properties' coefficients in one matrix, with a column for each term in composition.

    A property that has fewer terms is padded with zeros.
    """
    blocks = [np.array(rows, dtype=float).reshape(-1, TERMS) for rows in rows_by_property]
    longest = max(map(len, blocks))
    return np.hstack([np.pad(block, ((0, longest - len(block)), (0, 0))) for block in blocks]).T.copy()


@lru_cache(maxsize=128)
def _solute_matrix(solute: Solute) -> np.ndarray:
    return stacked(solute.properties[name].coefficients for name in PROPERTIES)


@lru_cache(maxsize=128)
def _alone_in_water(solute: Solute) -> tuple[np.ndarray, np.ndarray]:
    """A solute's matrix with water's coefficients as its first column, and each column's power of w."""
    matrix = np.column_stack([WATER, _solute_matrix(solute)])
    return matrix, np.arange(matrix.shape[1], dtype=float)


@lru_cache(maxsize=512)
def _pair_matrix(first: Solute, second: Solute) -> np.ndarray | None:
    pair = second.pairs.get(first.name) or first.pairs.get(second.name)
    pair = pair or second.pairs.get(first.family) or first.pairs.get(second.family)
    return stacked(pair.get(name, ()) for name in PROPERTIES) if pair else None


def pair_terms(first: Solute, second: Solute, w: Composition, water: Real) -> list[Real]:
    """The composition terms of a pair's interaction.

    They are scaled by `equal_strength`, so that one set of coefficients applies to a whole family of solutes.
    """
    both = w[first] * w[second] * filled(water, 1 / (first.equal_strength * second.equal_strength))
    return [both, both * water, both * water * water]


def coefficients_of(w: Composition) -> Real:
    """The coefficients of the four polynomials in x, one after another."""
    if len(w) == 1:
        ((solute, fraction),) = w.items()
        if type(fraction) is float:  # the commonest case needs no blend, and is three times as quick without
            matrix, powers = _alone_in_water(solute)
            return matrix.dot(fraction**powers).tolist()
    water, overall = 1.0 - sum(w.values()), strength(w)
    parts = []
    for solute, fraction in w.items():
        matrix, ratio = _solute_matrix(solute), overall * solute.equal_strength
        alone = ratio / (1.0 + ratio)  # mass fraction of the single-solute solution in the blend
        terms = [fraction * filled(alone, 1.0)]
        for _ in range(matrix.shape[1] - 1):
            terms.append(terms[-1] * alone)
        parts.append(matrix.dot(terms))
        if len(w) > 1:
            parts[-1][PLACE["viscosity"]] *= (1.0 - alone) / water
    for first, second in combinations(w, 2):
        if (shared := _pair_matrix(first, second)) is not None:
            parts.append(shared.dot(pair_terms(first, second, w, water)))
    total = WATER
    for part in parts:
        part += total if total.ndim == part.ndim else total[:, None]
        total = part
    return total.tolist() if total.ndim == 1 else total


def quintic(coefficients: Sequence[Real], x: Real) -> Real:
    """Evaluate one polynomial of degree five. It is written without a loop for speed."""
    a0, a1, a2, a3, a4, a5 = coefficients
    return a0 + x * (a1 + x * (a2 + x * (a3 + x * (a4 + x * a5))))


def evaluate(coefficients: Sequence[Real], T: Real, exp: Real) -> tuple[Real, Real, Real, Real, Real]:
    """T, density, viscosity, heat capacity and conductivity, from the result of `coefficients_of`.

    Most calls pass through here. For speed, the polynomials are written out and the caller supplies `exp`.
    """
    v0, v1, v2, v3, v4, v5, m0, m1, m2, m3, m4, m5, c0, c1, c2, c3, c4, c5, k0, k1, k2, k3, k4, k5 = (
        coefficients
    )
    x = vogel(T)
    return (
        T,
        1.0 / (v0 + x * (v1 + x * (v2 + x * (v3 + x * (v4 + x * v5))))),
        exp(m0 + x * (m1 + x * (m2 + x * (m3 + x * (m4 + x * m5))))),
        c0 + x * (c1 + x * (c2 + x * (c3 + x * (c4 + x * c5)))),
        k0 + x * (k1 + x * (k2 + x * (k3 + x * (k4 + x * k5)))),
    )
