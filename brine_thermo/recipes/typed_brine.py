"""A composition from words such as NaCl=20%, on the command line or in a plant file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from .. import solutes
from ..brine import access
from ..concentration import conversion, notation
from ..concentration.bases import Amount
from ..errors import BrineError, without_hints
from ..solutes import Composition, registry
from ..solutes.composition import record_spelling
from ..solutes.names import Product, product_named
from . import readings


class Typed(NamedTuple):
    """A solute and its amount as they were typed. `number` is in `unit`, and may be an array."""

    product: Product
    number: Any
    unit: notation.Unit

    @property
    def is_plain(self) -> bool:
        """Whether it is a mass fraction of the anhydrous solute, or a per cent."""
        if self.product.solute.basis == "volume":  # its concentration is never converted
            return True
        return self.unit in (notation.FRACTION, notation.PER_CENT) and not self.product.waters


def typed(
    words: Iterable[str], read: Callable[[str], tuple[Any, notation.Unit]] = notation.typed
) -> list[Typed]:
    """Read arguments such as NaCl=20% or ethanol=40%vol. A ready-mixed product needs no amount."""
    found = []
    spellings: dict[solutes.Solute, str] = {}
    for word in words:
        name, equals, amount = word.partition("=")
        if not equals and registry.is_water(name):
            continue
        if not equals:
            product = solutes.find(name)
            if product is None or not product.ready_mixed:
                raise BrineError(f"Write each solute like NaCl=20%, not {word[:40]!r}.")
            amount = "100%"
        weighed, (number, unit) = product_named(name), read(amount)
        record_spelling(spellings, weighed.solute, name)
        found.append(Typed(weighed, number, unit.of(weighed.solute)))
    return sorted(found, key=lambda each: each.product.solute.order)


def mass_fractions(given: Sequence[Typed]) -> Composition:
    """The composition. A hydrometer's reading is taken to be at 60 °F, and a refractometer's at 20 °C."""
    for product, number, unit in given:
        if unit.is_reading:
            if len(given) > 1:
                raise BrineError(
                    f"A {notation.instrument(unit.basis)} reads the whole brine, so {unit.label} cannot give "
                    "one solute of a mixture."
                )
            if scale := notation.REFRACTOMETER_SCALES.get(unit.basis):
                return access.composition(readings.from_refractometer(product.solute.name, number, scale))
            return access.composition(readings.from_hydrometer(product.solute.name, number, scale=unit.basis))
    found = [
        (str(product), Amount(unit.basis, notation.to_si(number, unit))) for product, number, unit in given
    ]
    if all(amount.basis == "mass" for _, amount in found):
        return solutes.parse((name, amount.value) for name, amount in found)
    with without_hints():
        return conversion.mass_fractions(conversion.amounts(found))
