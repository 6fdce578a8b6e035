"""What the titles above a table say about its units, its solute and its state."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ...concentration import notation
from ...solutes.names import Product
from ...units import quantities
from . import headers
from .translation import translate

#: A per cent or a fraction with its basis, or any other unit of concentration. Words such as "mass" or
#: "volume" alone are too common in a title to count.
_CLEARLY_A_UNIT = re.compile(
    r"[/%‰]|per ?cent|pct|fraction|\b(by|in) (vol|mass|weight)|mola[lr]|pp[mt]|psu|brix|abv|[(\[]m?M[)\]]"
    r"|(vol\w*|mass) conc|conc\w* vol",
    re.IGNORECASE,
)
_HYDRATE = re.compile(
    r"(?<!carbo)(?<!de)(?<!re)hydrated?\b|\d ?H2O\b|(?<!ice )\b(?:flake|pellet|prill)s?\b(?![ -]ice)",
    re.IGNORECASE,
)
#: Words that may be a basis of concentration, in a phrase that we cannot convert.
_OTHER_BASIS = re.compile(
    r"saturation|sal(ino|o|i)meter|volumetric(?! (heat|flow|exp))|\bproof", re.IGNORECASE
)
#: Things other than a concentration that are given by volume or by mass.
_OTHER_AMOUNT = re.compile(r"\b(flow|level|ice|void|yield|sold|price)\b(?! (point|rink))", re.IGNORECASE)
_NUMBER = r"(?<![\w.,/^-])[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?"
#: The form of a line of metadata, such as "Pressure (bar): 500".
_LABEL_AND_NUMBER = re.compile(rf"[(\[]([^)\]]+)[)\]]\s*[:=]?\s*({_NUMBER})$")
_SCALED = re.compile(r"(?<![a-z])[x×] ?10|10\^|1e[-+]?\d", re.IGNORECASE)
_MOST_WORDS_IN_A_PHRASE = 6


def _phrases(text: str, at_start: bool = False) -> Iterator[str]:
    """Every run of a few words in a text, or only those at its start, the longest first."""
    words = list(re.finditer(r"[^\s,;:=]+", re.sub(r"(?<=[a-z]{3})[(\[]", " ", text)))
    for length in range(_MOST_WORDS_IN_A_PHRASE, 0, -1):
        for first, last in zip(words[: 1 if at_start else None], words[length - 1 :]):
            yield text[first.start() : last.end()]


def _unbracketed(phrase: str) -> str:
    return re.sub(r"^[(\[](.*)[)\]]$|^[(\[]([^()]*)$|^([^()]*)[)\]]$", r"\1\2\3", phrase.rstrip("."))


def unit_in(text: str, kind: str) -> str | None:
    """The longest phrase in a text that is a unit of this kind of quantity."""
    for phrase in _phrases(text):
        unit = _unbracketed(phrase)
        if len(phrase) > 1 and quantities.conversion(unit, kind):
            # "Viscosity × 1000" may mean that the values were multiplied, or that they must be.
            return None if _SCALED.search(text.replace(unit, "")) else unit
    return None


@dataclass
class Statement:
    """What one sentence says, in a title or in a cell."""

    properties: list[str] = field(default_factory=list)
    solutes: list[Product] = field(default_factory=list)
    #: A word such as "dihydrate" or "flake", or ''.
    hydrate: str = ""
    #: A word such as "saturation" that may be a basis of concentration and is not in `units`, or ''.
    qualifier: str = ""
    #: The phrases that give a unit or a basis of concentration without an amount, such as "by volume".
    units: list[str] = field(default_factory=list)
    #: Concentrations, each as a number and a unit.
    amounts: list[tuple[float, notation.Unit]] = field(default_factory=list)
    #: Temperatures in K, and pressures in Pa.
    temperatures: list[float] = field(default_factory=list)
    pressures: list[float] = field(default_factory=list)
    #: The unit in a phrase such as "temperatures in °F".
    degrees: list[str] = field(default_factory=list)


def statement_of(text: str) -> Statement:
    """Find everything in a sentence that can affect how a table is read."""
    text, found = _LABEL_AND_NUMBER.sub(r"\2 \1", translate(text)), Statement()
    found.hydrate = next(iter(_HYDRATE.findall(text)), "")
    for phrase in sorted(_phrases(text), key=text.find):  # from the left, so that cP is not taken for Cp
        named = headers.property_named(phrase)
        if named in quantities.UNITS and phrase in text and (len(phrase) > 3 or text.startswith(phrase)):
            kinematic = named == "viscosity" and unit_in(text, "kinematic_viscosity")
            found.properties.append("kinematic_viscosity" if kinematic else named)
            text = text.replace(phrase, ";").replace(unit_in(text, headers.kind_of(named)) or phrase, ";")
    for part in re.split(r"\s(?:and|with|\+)\s", text):
        while solute := notation.solute_in(part):
            found.solutes.append(solute[0])
            part = solute[1]
    for solute_name in found.solutes:
        text = (notation.solute_in(text) or (solute_name, text))[1]
    of_others = headers.is_of_something_else(text)
    before, *pairs = re.split(f"({_NUMBER})", text)
    words = [before]
    for typed, rest in zip(pairs[::2], pairs[1::2]):
        number = float(typed.replace(",", "."))
        for phrase in _phrases(rest, at_start=True):
            unit = _unbracketed(phrase)
            if (concentration := notation.unit_of(unit)) and _CLEARLY_A_UNIT.search(unit.replace("M", "%")):
                found.amounts.append((number, concentration))
            elif quantities.degree(unit) and unit != "of":
                found.temperatures += [] if of_others else [quantities.to_si(number, unit, "temperature")]
            elif size := headers.pressure_unit(unit):
                found.pressures += [] if of_others else [number * size]
            else:
                continue
            rest = rest.replace(phrase, ";", 1)
            break
        words.append(rest)
    text = " ; ".join(words)
    for phrase in _phrases(text):
        if phrase not in text or ";" in phrase:
            continue
        heading = headers.meaning(phrase)
        if (
            isinstance(heading, headers.Temperature)
            and heading.sure
            and quantities.degree(heading.unit or "")
        ):
            found.degrees += [] if quantities.degree(phrase) and phrase != text else [heading.unit or ""]
        elif _CLEARLY_A_UNIT.search(phrase) and notation.parse(phrase) not in (None, (None, "")):
            found.units.append(phrase)
            text = text.replace(phrase, ";")
    found.qualifier = next((word[0] for word in _OTHER_BASIS.finditer(text)), "")
    return found


@dataclass
class Title:
    written: str
    #: The text that is interpreted: the title, the user's replacement, or '' if it is left out.
    text: str
    #: What the title was used for.
    uses: list[str] = field(default_factory=list)
    #: Whether it is the name of the sheet, and not a row above the header.
    is_sheet_name: bool = False
    #: Whether it is a note below the table. That may qualify the concentrations, but never gives one.
    is_footnote: bool = False

    @cached_property
    def says(self) -> Statement:
        said = statement_of(self.text)
        return replace(said, properties=[], solutes=[], temperatures=[]) if self.is_footnote else said

    @property
    def is_of_another_amount(self) -> bool:
        """Whether a unit in it may be that of a flow or the like, and not that of the concentration."""
        return bool(_OTHER_AMOUNT.search(translate(self.text)))

    def __str__(self) -> str:
        return repr(self.written if len(self.written) <= 80 else f"{self.written[:77]}...")


@dataclass
class Titles:
    """The titles of one table, and those above the first table of its sheet, which apply to all."""

    own: list[Title]
    shared: list[Title] = field(default_factory=list)

    def stating(self, what: str) -> list[Title]:
        """The titles whose `Statement` has this field set. The table's own titles take precedence."""
        shared = [] if what in ("properties", "amounts") else self.shared
        for titles in (self.own, shared):
            if found := [title for title in titles if getattr(title.says, what)]:
                return [title for title in found if not title.is_sheet_name] or found
        return []

    def single(self, what: str, use: str) -> Any:
        """The value of a field if the titles give exactly one, or else None. It records the use."""
        titles = self.stating(what)
        values = {value for title in titles for value in getattr(title.says, what)}
        if len(values) != 1:
            return None
        for title in titles:
            title.uses.append(use)
        return values.pop()

    def unit_of(self, property: str) -> str | None:
        """The unit of a property, from the nearest title that gives one and names no other property."""
        for title in self.own[::-1]:
            if (
                not title.is_footnote
                and set(title.says.properties) <= {property}
                and (unit := unit_in(title.text, headers.kind_of(property)))
            ):
                title.uses.append(f"the unit {unit}")
                return unit
        return None
