"""Checked conversions: from what a caller gives on any basis to a composition."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from .. import inputs
from ..correlations import catalog
from ..correlations.method import Method
from ..errors import BrineError
from ..numerics import Real, anywhere
from ..solutes import Solute, parse, present, scaled
from ..solutes.composition import record_spelling
from ..solutes.names import Product, product_named
from ..validity import checks
from . import bases
from .bases import BASES, Amount


def anhydrous(weighed: Product, amount: Amount) -> Amount:
    """The amount of anhydrous solute in an amount of its hydrate. In moles the two are equal."""
    by_mass = BASES[amount.basis].counts == "kg"
    return Amount(amount.basis, amount.value * weighed.share) if by_mass and weighed.waters else amount


def amounts(given: Iterable[tuple[Any, Amount]], T: Real = bases.T_VOLUME) -> dict[Solute, Amount]:
    """The solutes that a caller means, in order, each with a checked amount."""
    found: dict[Solute, Amount] = {}
    spellings: dict[Solute, Any] = {}
    for spelling, (basis, value) in given:
        weighed = product_named(spelling)
        record_spelling(spellings, weighed.solute, spelling)
        bases.require(weighed.solute, basis, T)
        value = inputs.positive(value, str(weighed), or_zero=True)
        if basis in bases.FRACTIONS:
            inputs.fraction(value, str(weighed), up_to_one=weighed.solute.ready_mixed, basis=basis)
        found[weighed.solute] = anhydrous(weighed, Amount(basis, value))
    inputs.common_shape({"T": T} | {solute: value for solute, (_, value) in found.items()})
    return {solute: found[solute] for solute in sorted(found, key=lambda solute: solute.order)}


def density_for(given: Mapping[Solute, Amount]) -> Method | None:
    """The density method that converts volumes, or None if no amount is by volume."""
    by_volume = any(bases.needs_density(x.basis) and solute.basis == "mass" for solute, x in given.items())
    return catalog.default("density", given, {}) if by_volume else None


def mass_fractions(given: Mapping[Solute, Amount], T: Real = bases.T_VOLUME) -> dict[Solute, Real]:
    """The composition. If any amount is by volume, the brine must be liquid and in range at T."""
    parse((solute, 1e-9 * (value > 0)) for solute, (_, value) in given.items() if not solute.ready_mixed)
    density = density_for(given)
    w = bases.to_mass(given, T, density)
    total = sum(x for solute, x in w.items() if not solute.ready_mixed)
    inputs.raise_where(
        total >= 1 - 1e-12,
        total,
        lambda _: "These amounts add up to 100 % or more, and leave no water. Check their basis and unit.",
    )
    if density:
        checks.require_valid(density, T, present(w))
    return w


def proportions(parts: Any) -> dict[Solute, Real]:
    """Each solute's share of all solutes, from one name or from parts by mass."""
    if not hasattr(parts, "items"):
        return {product_named(parts).solute: 1.0}
    given = amounts((name, Amount("mass_ratio", value)) for name, value in parts.items())
    w = {
        solute: inputs.require_scalar(x, f"The proportion of {solute}")
        for solute, (_, x) in given.items()
        if anywhere(x > 0)
    }
    if not w:
        raise BrineError("Give at least one solute a proportion above zero.")
    shares = {solute: x / sum(w.values()) for solute, x in w.items()}
    parse(scaled(shares, 0.5).items())  # raises if the solutes cannot be mixed
    return shares


def as_weighed(parts: Any) -> dict[Solute, Real]:
    """Like `proportions`, but as mass fractions of the products. The rest is water of hydration."""
    shares = proportions(parts)
    products = [product_named(name) for name in (parts if hasattr(parts, "items") else [parts])]
    return scaled(shares, 1 / sum(shares.get(each.solute, 0.0) / each.share for each in products))
