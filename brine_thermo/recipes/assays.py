"""Reads the `assay` argument of `make`: how much anhydrous solute each weighed product contains."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

from .. import inputs
from ..errors import BrineError
from ..solutes import Solute
from ..solutes.names import Product, find_product, product_named
from ..solutes.refit import refit_of

#: A mass fraction or a hydrate's name, or a dict of these by solute.
Assay = float | str | Mapping[str, float | str]


class Grade(NamedTuple):
    """The product that supplies one solute: its name, and the mass fraction of anhydrous solute in it."""

    name: str
    assay: float


def check_assay(value: Any, name: str = "assay") -> float:
    """Validate an assay, which is a mass fraction above 0 and up to 1."""
    return inputs.positive_scalar(inputs.fraction(value, name, up_to_one=True), name)


def _product_in(solutes: Collection[Solute], name: object) -> Product:
    """The solute or hydrate of this name. This raises unless the solute is one of `solutes`."""
    # A user's fit need not be registered, so its name is looked up among the brine's solutes first.
    if isinstance(name, str) and name.strip()[:1].isdigit() and not find_product(name):
        raise BrineError(f"assay = {name!r:.40} is text. Give a mass fraction as a number, such as 0.77.")
    product = next((Product(each) for each in solutes if each.name == name), None) or product_named(name)
    product = product._replace(solute=product.solute.with_refit(refit_of(solutes)))
    if product.solute not in solutes:
        raise BrineError(
            f"assay names {product}, but the brine has no {product.solute}. "
            f"The brine contains {', '.join(map(str, solutes)) or 'only water'}."
        )
    return product


def _by_solute(solutes: Collection[Solute], assay: Assay) -> dict[Solute, Any]:
    """Any form of the argument as a dict by solute, whose values are not yet checked."""
    if isinstance(assay, str):
        return {_product_in(solutes, assay).solute: assay}
    if not isinstance(assay, Mapping):
        number = check_assay(assay)
        if len(solutes) > 1:
            raise BrineError(
                f"assay = {number:g} does not say which of the brine's solutes it is for. "
                f"Give a dict, such as {{{list(solutes)[-1].name!r}: {number:g}}}."
            )
        return dict.fromkeys(solutes, number)
    found = {}
    for name, value in assay.items():
        product = _product_in(solutes, name)
        if product.waters:
            raise BrineError(
                f"The key {name!r} in assay is a hydrate, so it is unclear what its value is a fraction of. "
                f"Use the key {product.solute.name!r}, with the mass fraction of anhydrous {product.solute} "
                "or with the hydrate's name as its value."
            )
        if product.solute in found:
            raise BrineError(f"assay names {product.solute} twice. Give one value for each solute.")
        found[product.solute] = value
    return found


def grades_for(solutes: Collection[Solute], assay: Assay | None) -> dict[Solute, Grade]:
    """The product that supplies each solute. A solute without an assay is pure and anhydrous."""
    grades = {solute: Grade(solute.name, 1.0) for solute in solutes}
    for solute, value in ({} if assay is None else _by_solute(solutes, assay)).items():
        if not isinstance(value, str):
            grades[solute] = Grade(solute.name, check_assay(value, f"The assay of {solute}"))
            continue
        product = _product_in(solutes, value)
        if product.solute is not solute:
            raise BrineError(
                f"assay gives {product} for {solute}, but {product} contains no {solute}. "
                f"Give a mass fraction, or a hydrate of {solute}."
            )
        grades[solute] = Grade(str(product), product.share)
    return grades
