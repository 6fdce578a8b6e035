"""What one header means, by itself."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ...concentration import notation
from ...solutes.names import Product
from ...units import quantities

#: Each property's names and symbols, without spaces.
_PROPERTIES = {
    "density": "(mass)?density|dens|rho|ρ",
    "viscosity": "(dynamic|dyn|absolute|abs|shear)?visc(osity)?(dynamic)?|mu|μ|eta|η",
    "kinematic_viscosity": "(kinematic|kin)visc(osity)?|visc(osity)?kinematic|nu|ν",
    "heat_capacity": "(specific|spec|sp|isobaric|mass)*heatcap(acity)?|(specific|spec|sp)(heat|ht)|cp",
    "thermal_conductivity": "(thermal|therm|th|heat)?cond(uctivity)?|k|lambda|λ",
    "freezing_point": "freez(e|ing)(point|pt|temp(erature)?)|(melting|ice)point|tf|tfreez(e|ing)|fp",
    "water_activity": "wateractivity|activityofwater|aw",
    "vapor_pressure": "vapou?rpressure|psat|pvap",
    "enthalpy": "(specific)?enthalpy",
    "entropy": "(specific)?entropy",
    "thermal_expansion": "(thermal|volumetric)?expansion(coefficient)?|expansivity|beta|β",
}
_BESIDE = "(measured|meas|experimental|exp|lab|brine|solution|liquid|fluid|of|the)*"
_PROPERTY_NAMES = {
    name: re.compile(f"{_BESIDE}({words}){{1,2}}{_BESIDE}") for name, words in _PROPERTIES.items()
}
_KIND_OF = {"freezing_point": "temperature", "water_activity": "share", "vapor_pressure": "pressure"}
#: Stands for whichever one property a command wants.
VALUE = "value"

_TEMPERATURE = {"t", "temp", "temperature", "θ", "theta"}
#: Beside the word for temperature, these mean the brine's; and those after them something else's.
_OF_BRINE = {"brine", "bath", "coolant", "fluid", "liquid", "solution", "sample", "tank", "glycol", "supply",
             "return", "inlet", "outlet", "in", "out", "of", "the", "measured", "meas", "actual", "mean",
             "average", "avg", "bulk", "test", "operating", "process"}  # fmt: skip
_OF_OTHERS = {"ambient", "amb", "air", "room", "outside", "outdoor", "product", "food", "fish", "core",
              "surface", "wall", "jacket", "evaporation", "evaporating", "evaporator", "refrigerant",
              "condensing", "boiling", "freezing", "solid", "crystallization", "setpoint", "set", "target",
              "design", "limit", "delta", "d", "δ", "diff", "difference", "rise", "drop", "margin", "error",
              "uncertainty", "tolerance", "ref", "reference", "calibration"}  # fmt: skip
_TIME = re.compile(r"s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?", re.IGNORECASE)

_NAMES = re.compile(
    r"(name|type|kind)?(of)?(solutes?|salt|chemical|substance|compound|component|species|additive|antifreeze|"
    r"coolant|fluid|brine|medium|composition|mixture)(name|type)?\d?"
)
_WATER = re.compile(r"(?<![a-z])(water|h2o)(?![a-z])", re.IGNORECASE)
_SAYS_CONCENTRATION = re.compile(r"conc|content|strength|salinity|^w$", re.IGNORECASE)
_BRACKETED = re.compile(r"(.*?)[(\[{](.*)[)\]}]")
_LONGEST = 200


class Temperature(NamedTuple):
    unit: str | None
    #: Its words say that it is the brine's. Otherwise it only may be.
    sure: bool


class Property(NamedTuple):
    name: str
    unit: str | None


class Concentration(NamedTuple):
    """`solute` is None where the header names none, and a plain name for the new solute of a fit."""

    solute: Product | str | None
    words: notation.Words


class Water(NamedTuple):
    unit: notation.Unit


class Elsewhere(NamedTuple):
    """The temperature of something else."""


Meaning = Temperature | Property | Concentration | Water | Elsewhere


def kind_of(property: str) -> str:
    """The kind of a property's unit."""
    return _KIND_OF.get(property, property)


def clean(header: str) -> str:
    return " ".join(quantities.tidy(header[:_LONGEST]).strip('"').lstrip("#").split())


def _names_and_units(text: str) -> Iterator[tuple[str, str, bool]]:
    """Each way to cut a header into a name and a unit, and whether brackets mark that as a unit."""
    yield text, "", False
    for opening in re.finditer(r"[(\[{]", text):
        if (match := _BRACKETED.fullmatch(text, opening.start())) and text[-1] in ")]}":
            last = not re.search(r"[)\]}].*[(\[{]", match[2])
            yield text[: opening.start()], match[2].strip(), last
    for cut in re.finditer(r"[\s_,/:]+(?:in\s+)?|(?=°)|(?<=[a-z])(?=[CFK]$)", text):  # as in T_K and T / °C
        for unit in dict.fromkeys(text[cut.end() :].replace("_", each) for each in "/ "):
            yield text[: cut.start()], unit, False


def _property_named(name: str) -> str | None:
    word = re.sub(r"[\W_]", "", name.lower())
    if word in (VALUE, "measured", "measurement"):
        return VALUE
    return next((each for each, pattern in _PROPERTY_NAMES.items() if pattern.fullmatch(word)), None)


def as_property(text: str) -> Property | None:
    """The property that a header names, with its unit as typed."""
    unconvertible = None
    for name, unit, bracketed in _names_and_units(text):
        property = _property_named(name)
        if property == "viscosity" and quantities.conversion(unit, "kinematic_viscosity"):
            property = "kinematic_viscosity"
        if property and (not unit or property == VALUE or quantities.conversion(unit, kind_of(property))):
            return Property(property, unit or None)
        if property and (bracketed or len(name) > 3):
            unconvertible = unconvertible or Property(property, unit)
    electrical = unconvertible and re.search(r"S ?/ ?c?m", unconvertible.unit or "")
    return None if electrical else unconvertible


def _as_temperature(text: str) -> Temperature | Elsewhere | None:
    cuts = list(_names_and_units(text))
    if quantities.degree(text) and len(text) > 1:
        return Temperature(text, True)
    name, unit, _ = next((cut for cut in cuts if quantities.degree(cut[1])), None) or next(
        (cut for cut in cuts if cut[2]), cuts[0]
    )
    words = {
        word.lower()
        for word in notation.WORD.findall(re.sub(r"^T(?=brine|bath|in\b|out\b|amb|air)", "T ", name))
    }
    others, in_degrees = words - _TEMPERATURE, bool(quantities.degree(unit))
    named = bool(words & (_TEMPERATURE if in_degrees or not others else _TEMPERATURE - {"t"}))
    if _TIME.fullmatch(unit) or not (named or in_degrees):
        return None
    if others & _OF_OTHERS or not (named or others <= _OF_BRINE):
        return Elsewhere() if named or "°" in unit else None
    return Temperature(unit or None, others <= _OF_BRINE)


def _as_concentration(text: str) -> Concentration | Water | None:
    if found := notation.solute_in(text):
        words = notation.parse(found[1])
        return Concentration(found[0], words) if words else None
    words = notation.parse(re.sub(r"(?i)salinity|solute|(?<=[ _#])\d\b(?![)\]])", " ", text))
    if words and (_SAYS_CONCENTRATION.search(text) or (words.unit and (text == "%" or len(text) > 1))):
        return Concentration(notation.implied_solute(text, None), words)
    words = notation.parse(_WATER.sub(" ", text, count=1)) if _WATER.search(text) else None
    return Water(words.unit) if words and words.unit and words.unit.basis == "mass" else None


@lru_cache(maxsize=4096)
def _fixed_meaning(text: str) -> Meaning | None:
    return as_property(text) or _as_temperature(text)


def meaning(header: str) -> Meaning | None:
    """What a header stands for, if it is understood in full."""
    text = clean(header)
    if not text or (quantities.starts_with_number(text) and not notation.solute_in(text)):
        return None
    fixed = _fixed_meaning(text)
    return _as_concentration(text) if fixed is None else fixed


def degrees_in(header: str) -> str | None:
    """The unit of temperature in any header, or None."""
    return next((unit for _, unit, _ in _names_and_units(clean(header)) if quantities.degree(unit)), None)


def is_plain_temperature(header: str) -> bool:
    """Whether a header says no more than "T" and its unit do."""
    cuts = _names_and_units(clean(header))
    name = next((name for name, unit, _ in cuts if quantities.degree(unit)), header)
    return {word.lower() for word in notation.WORD.findall(name)} <= {*_TEMPERATURE, "brine", "in"}


def names_solutes(header: str) -> bool:
    """Whether a header such as "solute" says that its cells hold names."""
    return bool(_NAMES.fullmatch(re.sub(r"[\W_]", "", clean(header).lower())))


def new_solute(header: str) -> Concentration | None:
    """A header such as "lactate (%)" or "% lactate", whose name we need not know."""
    text = clean(header)
    for cut in re.finditer(r"[\s_,:]+|(?=[(\[%])", text):
        before, after = text[: cut.start()], text[cut.end() :]
        for name, rest in ((before, after), (after, before)):
            words = notation.parse(rest)
            if name and words and words.unit and len(rest.strip("()[] ")) > (rest.strip("()[] ") != "%"):
                return Concentration(name.strip(" _,:"), words)
    return None
