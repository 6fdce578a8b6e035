"""The meaning of one header, without regard to the rest of the table."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ...concentration import bases, notation
from ...solutes.names import Product, find_product
from ...units import quantities
from .translation import translate

#: Each property's names and symbols, without spaces.
_PROPERTIES = {
    "density": "(mass)?densit(y|ies)|dens|rho|ρ",
    "viscosity": "(dynamic|dyn|absolute|abs|shear)?visc(osity|osities)?(dynamic)?|mu|μ|eta|η",
    "kinematic_viscosity": "(kinematic|kin)visc(osity)?|visc(osity)?kinematic|nu|ν",
    "heat_capacity": "(specific|spec|sp|isobaric|mass)*heatcap(acity)?|(specific|spec|sp)(heats?|ht)|cp",
    "thermal_conductivity": "(thermal|therm|th|heat)?cond(uctivity|uctivities)?|k|lambda|λ",
    "freezing_point": "freez(e|ing)(points?|pt|temp(erature)?s?)|(melting|ice)points?|tf|tfreez(e|ing)|fp",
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
#: The name for a header such as "value", which means the one property that a command asks for.
VALUE = "value"

_TEMPERATURE = {"t", "temp", "temperature", "temperatures", "θ", "theta"}
#: Words that may accompany the temperature of the brine.
_OF_BRINE = {"brine", "bath", "coolant", "fluid", "liquid", "solution", "sample", "tank", "glycol", "supply",
             "return", "inlet", "outlet", "in", "out", "of", "the", "measured", "meas", "actual", "mean",
             "average", "avg", "bulk", "test", "operating", "process"}  # fmt: skip
#: Words that show a temperature or a pressure to be of something else.
_OF_OTHERS = {"ambient", "amb", "air", "room", "outside", "outdoor", "product", "food", "fish", "core",
              "surface", "wall", "jacket", "evaporation", "evaporating", "evaporator", "refrigerant",
              "condensing", "boiling", "freezing", "solid", "crystallization", "setpoint", "set", "target",
              "design", "limit", "delta", "d", "δ", "diff", "difference", "rise", "drop", "margin", "error",
              "uncertainty", "tolerance", "ref", "reference", "calibration",
              "freeze", "point", "dp", "δp", "differential", "loss", "vapor", "vapour", "osmotic", "oil",
              "rating", "compressor", "condenser", "gas", "steam", "hydraulic"}  # fmt: skip
_TIME = re.compile(r"s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?", re.IGNORECASE)

_NAMES = re.compile(
    r"(name|type|kind)?(of)?(solutes?|salt|chemical|substance|compound|component|species|additive|antifreeze|"
    r"coolant|fluid|brine|medium|composition|mixture)(name|type)?\d?"
)
_WATER = re.compile(r"(?<![a-z])(water|h2o)(?![a-z])", re.IGNORECASE)
_SAYS_CONCENTRATION = re.compile(r"conc|content|strength|salinity|^w$", re.IGNORECASE)
#: Words that change what a concentration means, and so must never be passed over.
_QUALIFIER = re.compile(
    r"saturat(ion|ed)|sal(ino|o|i)meter|(?<![a-z])(mol(es?|a[lr]\w*)?|vol(um\w*)?|v/v|w/v|proof|baum[eé]|sg|"
    r"gravity|density|refract\w*|(\w*hydrated?)|flakes?|pellets?|prills?)(?![a-z])",
    re.IGNORECASE,
)
#: A stated temperature, as in "SG at 60 °F". It is not the unit of a column.
_AT_DEGREES = re.compile(r"(@|\bat\b|\d/) ?-?\d[\d.]* ?(°|deg)? ?[CF]\b")
#: Any temperature but 20 °C, to which readings and volumes are referred, as in "RI (40 °C)".
_OTHER_DEGREES = re.compile(r"(?<![\w.])(?!20 ?°? ?C|68 ?°? ?F)[1-9][\d.]* ?(°|deg)? ?[CF]\b")
_BRACKETED = re.compile(r"(.*?)[(\[{](.*)[)\]}]")
_LONGEST = 400


class Temperature(NamedTuple):
    unit: str | None
    #: Whether the header says that it is the brine's temperature. Otherwise that is only possible.
    sure: bool


class Property(NamedTuple):
    name: str
    unit: str | None


class Concentration(NamedTuple):
    """`solute` is None if the header names none. For the new solute of a fit it is a string."""

    solute: Product | str | None
    words: notation.Words


class Water(NamedTuple):
    unit: notation.Unit


class Pressure(NamedTuple):
    unit: str | None


class OtherTemperature(NamedTuple):
    """A column in degrees whose header does not name the temperature of the brine."""

    #: Whether the header says that it is the temperature of something else, such as the air.
    sure: bool


Meaning = Temperature | Property | Concentration | Water | Pressure | OtherTemperature


def kind_of(property: str) -> str:
    """The kind of quantity that a property is, as `quantities.KINDS` names it."""
    return _KIND_OF.get(property, property)


def clean(header: str) -> str:
    """A header with plain characters and single spaces, and without quotes or a comment sign."""
    return " ".join(quantities.tidy(header[:_LONGEST]).strip('"').lstrip("# ").split())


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


def property_named(name: str) -> str | None:
    """The property that a name or a symbol stands for."""
    if re.fullmatch(r"(?i:T[\W_]*[(\[°/ ][\W_]*F\W*)|[Tt]_F|t_f", name):  # a temperature in °F, not Tf
        return None
    word = re.sub(r"[\W_]", "", name.lower())
    if word in (VALUE, "measured", "measurement"):
        return VALUE
    return next((each for each, pattern in _PROPERTY_NAMES.items() if pattern.fullmatch(word)), None)


def as_property(text: str) -> Property | None:
    """The property that a header names, with its unit as typed."""
    unconvertible = None
    for name, unit, bracketed in _names_and_units(text):
        property = property_named(name)
        if property == "viscosity" and quantities.conversion(unit, "kinematic_viscosity"):
            property = "kinematic_viscosity"
        if property and (not unit or property == VALUE or quantities.conversion(unit, kind_of(property))):
            return Property(property, unit or None)
        if property and (bracketed or len(name) > 3):
            unconvertible = unconvertible or Property(property, unit)
    electrical = unconvertible and re.search(r"S ?/ ?c?m", unconvertible.unit or "")
    return None if electrical else unconvertible


def _words(text: str) -> set[str]:
    return {word.lower() for word in notation.WORD.findall(text)}


def is_of_something_else(text: str) -> bool:
    """Whether a temperature or a pressure in this text is not the brine's, as in "air temperature"."""
    return bool(_words(text) & _OF_OTHERS)


def pressure_unit(unit: str) -> float | None:
    """The size of a unit of pressure in Pa. Gauge units count too, since 1 atm hardly affects a liquid."""
    found = quantities.conversion(re.sub(r"(?i)(?<=bar|psi|kpa|mpa) ?\(?[ga]\)?$", "", unit), "pressure")
    return found[0] if found else None


def _as_pressure(text: str) -> Pressure | None:
    named = bool(_words(text) & {"pressure", "press", "pres"})
    for name, unit, bracketed in _names_and_units(text):
        if (named or bracketed or name.lower() == "p") and len(unit) > 1 and pressure_unit(unit):
            return None if is_of_something_else(name) else Pressure(unit)
    if len(text) > 2 and pressure_unit(text):
        return Pressure(text)
    return Pressure(None) if named and not is_of_something_else(text) and "%" not in text else None


def _as_temperature(text: str) -> Meaning | None:
    cuts = list(_names_and_units(text))
    if _AT_DEGREES.search(text):
        return None
    if quantities.degree(text) and len(text) > 1:
        return Temperature(text, True)
    name, unit, _ = next((cut for cut in cuts if quantities.degree(cut[1])), None) or next(
        (cut for cut in cuts if cut[2]), cuts[0]
    )
    words = _words(re.sub(r"^T(?=brine|bath|in\b|out\b|amb|air)", "T ", name))
    if words == {"freezing"} and quantities.degree(unit):
        return Property("freezing_point", unit)
    others, in_degrees = words - _TEMPERATURE, bool(quantities.degree(unit))
    named = bool(words & (_TEMPERATURE if in_degrees or not others else _TEMPERATURE - {"t"}))
    if _TIME.fullmatch(unit) or not (named or in_degrees):
        return None
    if others & _OF_OTHERS or not (named or others <= _OF_BRINE):
        return OtherTemperature(bool(others & _OF_OTHERS)) if named or "°" in unit else None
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
    """A meaning that does not depend on which solutes are registered, and so can be cached."""
    return as_property(text) or _as_temperature(text) or _as_pressure(text)


def english_meaning(header: str) -> Meaning | None:
    """What a header means without translation, if all of it is understood."""
    text = clean(header)
    if not text or (quantities.starts_with_number(text) and not notation.solute_in(text)):
        return None
    return _fixed_meaning(text) or _as_concentration(text)


def meaning(header: str) -> Meaning | None:
    """What a header means, in English or in translation, if all of it is understood."""
    found, translated = english_meaning(header), translate(clean(header))
    is_settled = isinstance(found, Property | Concentration | Water)
    return found if is_settled or translated == clean(header) else english_meaning(translated) or found


def has_brackets(header: str) -> bool:
    return bool(_BRACKETED.fullmatch(header))


def has_unit(header: str) -> bool:
    found = meaning(header)
    return bool(found.words.unit if isinstance(found, Concentration) else getattr(found, "unit", None))


def degrees_in(header: str) -> str | None:
    """The unit of temperature in any header, or None."""
    return next((unit for _, unit, _ in _names_and_units(clean(header)) if quantities.degree(unit)), None)


def is_plain_temperature(header: str) -> bool:
    """Whether a header says no more than "T" and its unit do."""
    cuts = _names_and_units(clean(header))
    name = next((name for name, unit, _ in cuts if quantities.degree(unit)), header)
    return _words(name) <= {*_TEMPERATURE, "brine", "in"}


def names_solutes(header: str) -> bool:
    """Whether a header such as "solute" says that its cells hold names."""
    return bool(_NAMES.fullmatch(re.sub(r"[\W_]", "", translate(clean(header)).lower())))


def new_solute(header: str) -> Concentration | None:
    """A header such as "lactate (%)" or "% lactate", whose solute need not be known."""
    text = clean(header)
    for cut in re.finditer(r"[\s_,:]+|(?=[(\[%])", text):
        before, after = text[: cut.start()], text[cut.end() :]
        for name, rest in ((before, after), (after, before)):
            words = notation.parse(rest)
            if "%" in name:  # part of the unit would be lost
                continue
            if name and words and words.unit and len(rest.strip("()[] ")) > (rest.strip("()[] ") != "%"):
                return Concentration(name.strip(" _,:"), words)
    return None


def qualifier_in(text: str) -> str:
    """A word such as "molar", "saturation" or "dihydrate" in a text, or ''."""
    text = translate(clean(text)).replace("_", " ")
    found = _QUALIFIER.search(text) or _AT_DEGREES.search(text) or _OTHER_DEGREES.search(text)
    return found[0] if found else ""


def example_meaning(header: str, solute: object = None) -> str:
    """The likely meaning of a column of concentrations, for advice. It keeps what the header says."""
    text = translate(clean(header))
    named, qualifier = notation.solute_in(text), qualifier_in(text).lower()
    words = new_solute(text) or new_solute(text.rstrip("*¹²) ") + ")")
    unit = words.words.unit.label if words and words.words.unit else "wt %"
    common_salt = bases.solute_defining("salometer").name
    solute = solute or (named[0] if named else common_salt)
    if re.match("sat|sal", qualifier) and str(solute) == common_salt:
        unit = "salometer"
    elif qualifier in ("sg", "gravity"):
        unit = "SG"
    elif named and named[1].strip(" _()[]").lower() in ("x", "y"):
        unit = "mole fraction"
    elif hydrate := find_product(f"{solute} {qualifier}") if "hydrat" in qualifier else None:
        solute = hydrate
    return f"{solute} ({'wt %' if unit == '%' else unit})"


def is_unit(cell: str) -> bool:
    """Whether a cell is a unit of temperature or of concentration."""
    text = clean(cell).strip("()[]{}")
    return bool(text and (quantities.degree(text) or notation.unit_of(text))) and text != "-"
