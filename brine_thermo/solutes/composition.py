"""Compositions: checking a caller's mass fractions, converting them, and describing them in words."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from .. import inputs
from ..errors import BrineError
from ..numerics import Mask, Real, anywhere, negate
from .compatibility import mixing_problem
from .names import product_named
from .record import Solute
from .refit import Refit

#: Mass fraction of each anhydrous solute. Water is the rest.
Composition = Mapping[Solute, Real]
#: A composition with one row for each state of a table.
Columns = Mapping[Solute, np.ndarray]


def _fraction(solute: Solute, value: Any) -> Real:
    """A checked mass fraction; an array is a read-only copy."""
    w = inputs.fraction(value, solute.name, up_to_one=solute.ready_mixed)
    if solute.ready_mixed:
        inputs.raise_where(
            (w != 1) & (w != 0),
            w,
            lambda w: f"{solute} was fitted as a ready-mixed product, so its mass fraction is 1, not {w:g}.",
        )
    if type(w) is not float:
        w = w.copy()
        w.flags.writeable = False
    return w


def volume_only(solute: Solute) -> str:
    """Why a fluid that was fitted by volume cannot be given on any other basis."""
    return f"{solute} was fitted by volume, so its concentration by mass is not known."


def record_spelling(spellings: dict[Solute, Any], solute: Solute, spelling: Any) -> None:
    """Add the name by which a caller gave a solute. Raise if that solute has been given already."""
    if solute in spellings:
        raise BrineError(f"{solute} is given twice, as {str(spellings[solute])!r} and as {str(spelling)!r}.")
    spellings[solute] = spelling


def parse(given: Iterable[tuple[Any, Any]]) -> dict[Solute, Real]:
    """The composition that a caller means by pairs of name and mass fraction, in the solutes' order."""
    w: dict[Solute, Real] = {}
    hydrate_water: dict[Solute, Real] = {}
    spellings: dict[Solute, Any] = {}
    for spelling, value in given:
        solute, waters = weighed = product_named(spelling)
        record_spelling(spellings, solute, spelling)
        if solute.basis == "volume" and spelling is not solute:  # a user's name comes with a mass fraction
            raise BrineError(
                volume_only(solute),
                advice="Give its concentration by volume, as in 40%vol.",
                hint="In Python, use Brine.from_concentration('volume', ...) or the fit's method brine.",
            )
        is_valid_float = type(value) is float and 0.0 <= value < 1.0 and not solute.ready_mixed
        w[solute] = value if is_valid_float else _fraction(solute, value)
        if waters:
            hydrate_water[solute] = w[solute] * (1 - weighed.share)
            w[solute] = _fraction(solute, w[solute] * weighed.share)
    if len(w) > 1:
        w = {solute: w[solute] for solute in sorted(w, key=lambda solute: solute.order)}
        for solute in w:
            if solute.refit:
                w = with_refit(w, common_refit(w))
                break
        inputs.common_shape(w)
        _check_mixture(w, sum(hydrate_water.values()))
    return w


def common_refit(solutes: Iterable[Solute]) -> Refit | None:
    """The refit that any of these records carries. It raises if they carry different ones."""
    refits = {solute.refit for solute in solutes} - {None}
    if len(refits) > 1:
        raise BrineError(
            "The brines come from different refits of the activity model, so they cannot be used together.",
            advice="Make all of them from one fit.",
        )
    return next(iter(refits), None)


def with_refit(w: Composition, refit: Refit | None) -> dict[Solute, Real]:
    """The same amounts, on records that carry this refit. Amounts of the same solute are added."""
    found: dict[Solute, Real] = {}
    for solute, amount in w.items():
        record = solute.with_refit(refit)
        found[record] = found[record] + amount if record in found else amount
    return found


def _check_mixture(w: Composition, hydrate_water: Real) -> None:
    for first, second in combinations(w, 2):
        if reason := mixing_problem(first, second):
            # Two built-in solutes may share an array if no element has both. A user's solute may not,
            # because it has its own equations.
            here: list[Mask] = [w[first] > 0, w[second] > 0]
            if not (first.built_in and second.built_in):
                here = [bool(np.any(each)) for each in here]
            inputs.raise_where(here[0] & here[1], 0.0, lambda _, reason=reason: reason)  # type: ignore[misc]
    total = hydrate_water + sum(fraction for solute, fraction in w.items() if not solute.ready_mixed)
    inputs.raise_where(
        negate(total < 1 - 1e-12), total, lambda x: f"The mass fractions add up to {x:g} and leave no water."
    )


def present(w: Composition) -> dict[Solute, Real]:
    """The composition without absent solutes. A user's own solute is kept at 0 %, so its range applies."""
    found = dict(w)
    for solute, x in w.items():
        if not (x > 0 if type(x) is float else anywhere(x > 0)) and (solute.built_in or len(w) > 1):
            del found[solute]
    return found


def by_name(w: Composition) -> dict[str, Real]:
    """The same amounts by the solutes' names."""
    return {solute.name: amount for solute, amount in w.items()}


def scaled(w: Composition, factor: Real) -> dict[Solute, Real]:
    """The same proportions at another concentration."""
    return {solute: fraction * factor for solute, fraction in w.items()}


def molalities(w: Composition) -> dict[Solute, Real]:
    """Moles of each solute per kg of water."""
    water = 1.0 - sum(w.values())
    return {solute: fraction / (water * solute.molar_mass) for solute, fraction in w.items()}


def dissociate(m: Mapping[Solute, Real]) -> dict[str, Real]:
    """Amounts of ions and neutral molecules, from amounts of solutes."""
    species: dict[str, Real] = {}
    for solute, amount in m.items():
        for name, count in solute.species.items():
            species[name] = species.get(name, 0.0) + count * amount
    return species


def describe(w: Mapping[Solute, float]) -> str:
    """One composition in words, such as '15 % NaCl + 5 % CaCl2'."""
    parts = [
        solute.name if solute.ready_mixed else f"{100 * each:.4g} {solute.per_cent} {solute}"
        for solute, each in w.items()
        if each or not solute.built_in
    ]
    return " + ".join(parts) or "water"


def select_rows(w: Columns, rows: np.ndarray | slice) -> dict[Solute, np.ndarray]:
    """Some rows of a composition."""
    return {solute: column[rows] for solute, column in w.items()}
