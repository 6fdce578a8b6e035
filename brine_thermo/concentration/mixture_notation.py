"""A whole composition in one cell or header, such as "CaCl2 11%" or "10 % NaCl + 5 % KCl"."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from ..errors import BrineError
from ..solutes.names import Product, find_product
from ..solutes.registry import is_water
from ..units import quantities
from . import notation

_PLUS = re.compile(r"\s*(?:\+|;|&|,\s|\sand\s)\s*|(?<=[\d%])[,\s]+(?=[A-Za-z][^=\s,]*=)")
#: A number that is not part of a name.
_NUMBER = re.compile(r"(?<![^\s=:(_])\d+(?:[.,]\d+)?(?![\d.,]*-?(?:H2O|[a-z]+diol|hydrate))")
_LONGEST = 200


class Part(NamedTuple):
    """An amount of one solute. For an unknown solute, `name` is the remaining text, which may be ''."""

    name: Product | str
    number: float
    unit: notation.Unit | None


def part(text: str) -> Part | None:
    """One solute and its amount, in either order; either the solute or the unit may be missing."""
    text = quantities.tidy(text[:_LONGEST])
    found = notation.solute_in(text)
    rest = found[1] if found else text
    numbers = list(_NUMBER.finditer(rest))
    if not numbers:
        return None
    match = numbers[0]
    number, before, after = quantities.split(match[0])[0], rest[: match.start()], rest[match.end() :]
    if words := notation.parse(f"{before} {after}"):
        if words.unit and notation.is_small(words.unit):
            quantities.split_typed(match[0])  # refuses a comma that may mark thousands
        return Part(found[0] if found else "", number, words.unit) if words.unit or not words.basis else None
    first, _, name = after.strip().partition(" ")
    for unknown, unit in ((before, after), (name if not before.strip() else "", first)):
        if unknown.strip() and not found and notation.unit_of(unit):
            return Part(unknown.strip(" =:(_"), number, notation.unit_of(unit))
    return None


def reader() -> Callable[[str], list[Part] | None]:
    """A faster `parts` for a long column: cells that differ only in their numbers are parsed once."""
    shapes = cache(parts)

    def read(text: str) -> list[Part] | None:
        numbers = _NUMBER.findall(text)
        found = shapes(_NUMBER.sub("0", text))
        if (
            not found
            or len(found) != len(numbers)
            or any(each.unit and notation.is_small(each.unit) for each in found)
        ):
            return shapes(text)
        return [each._replace(number=quantities.split(number)[0]) for each, number in zip(found, numbers)]

    return read


def parts(text: str) -> list[Part] | None:
    """Every solute in a cell, or None if the cell is not a composition.

    A ready-mixed product and water need no amount.
    """
    if is_water(text):
        return []
    product = find_product(text)
    if product and product.solute.ready_mixed:
        return [Part(product, 1.0, notation.FRACTION)]
    try:
        found = [part(each) for each in _PLUS.split(text.strip()[:_LONGEST])]
    except BrineError:
        return None
    whole = [each for each in found if each and each.name]
    return whole if len(whole) == len(found) and len(text) <= _LONGEST else None
