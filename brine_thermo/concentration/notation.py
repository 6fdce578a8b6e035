"""Reads units of concentration as people write them, and finds a solute's name among other words."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from ..correlations import recommended
from ..errors import BrineError
from ..numerics import Real
from ..solutes import Solute
from ..solutes.names import Product, find_product
from ..solutes.registry import name_key, name_pattern
from ..units import quantities
from . import bases, hydrometers

EXAMPLES = "20%, 0.2, 40%vol, 120g/L, 1.5mol/kg or 500ppm"


class Unit(NamedTuple):
    """A unit of concentration: one of the `bases.BASES` or an instrument's scale, and its size in SI."""

    basis: str
    size: float
    #: The spelling that we use in output.
    label: str

    @property
    def is_reading(self) -> bool:
        return self.basis in hydrometers.SCALES or self.basis in REFRACTOMETER_SCALES

    def of(self, solute: Solute) -> Unit:
        """The unit as it applies to a solute. For any but sucrose, Brix is a refractometer's reading."""
        is_reading = self.basis == "brix" and bases.basis_problem(solute, "brix")
        return self._replace(basis="brix_reading") if is_reading else self


#: The basis of each unit that a refractometer reads, and its name among `refractometers.SCALES`.
REFRACTOMETER_SCALES = {"brix_reading": "brix", "refractive_index": "index"}
_PER_CENT = 0.01
#: The density of water at 20 °C, kg/m³.
WATER_DENSITY = recommended.density(bases.T_VOLUME, {})
_OF_WATER = r"(of)?(water|h2o|solvent)"
_POUND_PER_GALLON = 119.826427  # kg/m³
#: Each unit, and the spellings that give both its basis and its size.
_COMPLETE_UNITS = {
    Unit("mass_per_volume", 1.0, "g/L"): r"(g|gr|grams?)/(l|lit(er|re)|dm3)|kg/m3|mg/(ml|cm3)",
    Unit("mass_per_volume", 1e-3, "mg/L"): r"mg/(l|lit(er|re)|dm3)|g/m3",
    Unit("mass_per_volume", 10.0, "g/100 mL"): r"g/(100(ml|cm3|cc)|dl)",
    Unit("molarity", 1e3, "mol/L"): r"mol(es?)?/(l|lit(er|re)|dm3)|kmol/m3",
    Unit("molarity", 1.0, "mmol/L"): r"mmol/(l|lit(er|re)|dm3)|mol/m3|millimolar",
    Unit("molality", 1.0, "mol/kg"): r"mol(es?)?/kg(?!(of)?(solution|brine))(w|(of)?(water|h2o|solvent))?",
    Unit("molality", 1e-3, "mmol/kg"): r"mmol/kg(?!(of)?(solution|brine))(w|(of)?(water|h2o|solvent))?",
    Unit("mass_ratio", 1.0, "kg/kg water"): rf"(kg/kg|g/g|lb/lb){_OF_WATER}",
    Unit("mass_ratio", _PER_CENT, "g/100 g water"): rf"(g/100g|kg/100kg){_OF_WATER}",
    Unit("mass_ratio", 1e-3, "g/kg water"): rf"g/kg{_OF_WATER}",
    Unit("mass_ratio", 1 / WATER_DENSITY, "g/L water"): rf"((g|grams?)/(l|lit(er|re))|kg/m3){_OF_WATER}",
    Unit("mass_ratio", 10 / WATER_DENSITY, "g/100 mL water"): rf"g/100(ml|cm3|cc){_OF_WATER}",
    Unit("mass_ratio", 1e3 / WATER_DENSITY, "kg/L water"): rf"kg/(l|lit(er|re)){_OF_WATER}",
    Unit(
        "mass_ratio", _POUND_PER_GALLON / WATER_DENSITY, "lb/gal water"
    ): rf"(lbs?|pounds?)/gal(lon)?{_OF_WATER}",
    Unit("mass", 1.0, "kg/kg"): r"kg/kg|g/g|lb/lb",
    Unit("mass", _PER_CENT, "%"): r"g/100g|kg/100kg",
    Unit("mass", 1e-3, "g/kg"): r"g/kg|kg/t|‰|ppt|permille",
    Unit("mass", 1e-6, "ppm"): r"ppmw?|mg/kg|partspermillion",
    Unit("mole", 1.0, "mol/mol"): r"mol/mol",
    Unit("volume", 1.0, "vol fraction"): r"l/l|ml/ml|m3/m3",
    Unit("volume", _PER_CENT, "vol %"): r"ml/100ml|abv",
    Unit("brix", 1.0, "°Bx"): r"(°|deg(rees?)?)?(brix|bx)(refractometer)?",
    Unit("practical_salinity", 1.0, "psu"): r"psu|pss(78)?|practical(salinity)?(scale|units?)?",
    Unit("sg", 1.0, "SG"): r"sg|sp(ec(ific)?)?(gravity|grav|gr)|gravity|relativedensity",
    Unit("baume", 1.0, "°Bé"): r"(°|deg(rees?)?)?(baum[eé]|b[eé])",
    Unit("salometer", 1.0, "°SAL"): r"(°|deg(rees?)?)?(sal(ino|i|o)meter|sal\b)|°s(?![a-z])",
    Unit("refractive_index", 1.0, "nD"): (
        r"(refract(ive|ion)index|indexofrefraction|refr?index|ri|nd|n20/?d)((at|@)?20°?c?)?"
    ),
}
_OTHERS = (Unit("mole", _PER_CENT, "mol %"),)
_BY_SIZE = {unit[:2]: unit for unit in (*_COMPLETE_UNITS, *_OTHERS)}
#: The size of 1 % on the bases where it is not 0.01: % w/v is g per 100 mL, and Brix is itself a per cent.
_PER_CENT_SIZES = {"mass_per_volume": 10.0, "brix": 1.0}
#: Words that name a basis, and the size to use if no other word gives one.
_BASIS_WORDS = (
    (r"[wm]/v(?!o)|(wt|weight|mass)/vol(ume)?", "mass_per_volume", None),
    (r"molal(ity)?", "molality", 1.0),
    (r"molar(?=%|per|frac)|mole?(?!ar)", "mole", None),
    (r"molar(ity)?", "molarity", 1e3),
    (r"w/w|m/m|wt/wt", "mass", 1.0),
    (r"v/v|vol/vol", "volume", 1.0),
    (r"weight|mass|wt", "mass", None),
    (r"volumetric|volume|vol", "volume", None),
)
_PLAIN_WORDS = (
    r"concentrations?|conc|content|strength|amount|level|reading|hydrometer|brine|solution|by|of|in|as|/"
)


class _Part(NamedTuple):
    """A word of a unit. Another word can overrule a size that is not `firm`, as in "mass fraction, %"."""

    pattern: re.Pattern[str]
    basis: str | None
    size: float | None
    firm: bool


_PARTS = [
    *(_Part(re.compile(pattern), unit.basis, unit.size, True) for unit, pattern in _COMPLETE_UNITS.items()),
    *(_Part(re.compile(pattern), basis, size, False) for pattern, basis, size in _BASIS_WORDS),
    _Part(re.compile(r"%|percent(age)?|pct"), None, _PER_CENT, True),
    _Part(re.compile(r"frac(tions?)?"), None, 1.0, False),
    _Part(re.compile(_PLAIN_WORDS), None, None, False),
    # A refractometer may show any of several scales, so the word is passed over only before its scale.
    _Part(re.compile(r"refractometer(?=.*(brix|bx|index|nd$|ri$))"), None, None, False),
]
#: Symbols whose case matters.
_SYMBOLS = {"M": "mol/L", "mM": "mmol/L", "m": "mol/kg", "w": "", "W": "", "c": "", "C": ""}
WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_a-zA-Z]+|\d+")
#: The most words that are searched in a text, and the most in one name. CaCl2.2H2O counts as 7 words.
_MOST_WORDS, _NAME_WORDS = 24, 10


def _squeezed(text: str) -> str:
    """The text in lower case, without spaces or brackets, and with a slash for "per" and negative powers."""
    text = re.sub(r"[(\[{]\s*[-1]\s*[)\]}]|^\s*-\s*$", " fraction ", quantities.tidy(text).replace("^", ""))
    text = re.sub(
        r"(?<![A-Za-z/\d])(mM|[MmwWcC])(?![A-Za-z/\d]|\s*-\d)", lambda m: _SYMBOLS[m[1]], text
    ).lower()
    text = re.sub(r"[\s.]+(kg|l|dm|m)-([13])", lambda m: f"/{m[1]}{m[2].strip('1')}", text)  # as in g L-1
    text = re.sub(r"(?<![a-z])(m?g|kg|m?mol)[\s_]+(?=(kg|l|m3)(?![a-z]))", r"\1/", text)  # as in g_L
    return re.sub(r"per(?!cent|mill)", "/", re.sub(r"[\s_.,:=()\[\]{}-]", "", text))


class Words(NamedTuple):
    """What a text says about a concentration. `unit` is None if the text does not give one."""

    unit: Unit | None
    #: The basis, if the text names one. A per cent sign alone does not.
    basis: str


@lru_cache(maxsize=1024)
def parse(text: str) -> Words | None:
    """The unit in words such as "wt %" or "molality (mol/kg)"; None if any is unknown, or they disagree."""
    rest, parts = _squeezed(text), []
    while rest:
        found = {match.end(): part for part in _PARTS[::-1] if (match := part.pattern.match(rest))}
        if not found:
            return None
        parts.append(found[max(found)])
        rest = rest[max(found) :]
    named = {part.basis for part in parts if part.basis}
    sizes = {part.size for part in parts if part.firm}
    usual = next((part.size for part in parts if part.size), None)
    if len(named) > 1:
        return None
    basis = named.pop() if named else ""
    if basis in _PER_CENT_SIZES and _PER_CENT in sizes:
        sizes = sizes - {_PER_CENT} | {_PER_CENT_SIZES[basis]}
    if len(sizes) > 1:
        return None
    size = sizes.pop() if sizes else usual
    if size is None:
        return Words(None, basis)
    unit = _BY_SIZE.get((basis or "mass", size))
    return Words(unit, basis) if unit else None


def parse_beside(name: str, text: str) -> Words | None:
    """`parse` for the words around a name, in any spacing. None if the text does not hold the name."""
    match = re.search(r"[\s_-]*".join(map(re.escape, name_key(name))), text, re.IGNORECASE)
    return parse(f"{text[: match.start()]} {text[match.end() :]}") if match else None


def unit_of(text: str) -> Unit | None:
    """The unit that these words give in full, or None."""
    words = parse(text)
    return words.unit if words else None


FRACTION = _BY_SIZE["mass", 1.0]
PER_CENT = _BY_SIZE["mass", _PER_CENT]


def on_basis(unit: Unit, basis: str) -> Unit | None:
    """A plain per cent or fraction, on the basis that other words have named; None if there is none."""
    if unit == PER_CENT:
        return _BY_SIZE.get((basis, _PER_CENT_SIZES.get(basis, _PER_CENT)))
    return _BY_SIZE.get((basis, unit.size)) if basis in bases.FRACTIONS else None


def require_unit(text: str) -> Unit:
    """Like `unit_of`, but with an error that says what to write."""
    unit = unit_of(text)
    if unit is None:
        proof = "US proof is twice the per cent by volume, and UK proof 1.75 times. " * (
            "proof" in text.lower()
        )
        raise BrineError(f"{text[:40]!r} is not a unit of concentration. {proof}Write it like {EXAMPLES}.")
    return unit


def instrument(basis: str) -> str:
    """The name of the instrument whose reading has this basis."""
    return "refractometer" if basis in REFRACTOMETER_SCALES else "hydrometer"


def is_small(unit: Unit) -> bool:
    """Whether numbers in this unit are often large enough to have a thousands separator."""
    return unit.label in ("ppm", "mg/L", "mmol/L", "mmol/kg")


def typed(text: str) -> tuple[float, Unit]:
    """The number and the unit of one concentration. With no unit it is a mass fraction."""
    number, rest = quantities.split(text)
    if not rest:
        if number > 1:
            raise BrineError(
                f"{number:g} is too large for a mass fraction; write {number:g}% or {number / 100:g}."
            )
        return number, FRACTION
    unit = require_unit(rest)
    return quantities.split_typed(text, thousands=is_small(unit))[0], unit


def mass_fraction(text: str) -> float:
    """A typed fraction by mass, such as 77% or 0.77."""
    number, unit = typed(text)
    if unit.basis != "mass":
        raise BrineError(f"{text[:40]!r} is not a fraction by mass. Write it like 20% or 0.2.")
    return to_si(number, unit)


def to_si(number: Real, unit: Unit) -> Real:
    """The number in SI. It is rounded, so that 20% and 0.2 give the same float."""
    value = number * unit.size
    if unit.size == 1.0:
        return value
    return float(f"{value:.14g}") if type(value) is float else value.round(14)


def solute_in(text: str) -> tuple[Product, str] | None:
    """The solute or hydrate with the longest name in a text, and the rest of the text."""
    names = name_pattern()
    if not names.search(name_key(text)):
        return None
    if whole := find_product(text):
        return whole, ""
    words = list(WORD.finditer(text))[:_MOST_WORDS]
    spans = [
        (first.start(), last.end())
        for i, first in enumerate(words)
        if names.match(name_key(text[first.start() :]).removeprefix("anhydrous"))
        for last in words[i : i + _NAME_WORDS]
    ]
    for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
        if found := find_product(text[start:end]) or find_product(text[start:end] + ")"):
            return found, f"{text[:start]} {text[end:]}"
    run_together = re.fullmatch(r"(w?)(.+?)(conc|concentration|content|wt|pct|percent)?", text.lower())
    if run_together and (found := find_product(run_together[2])):
        return found, run_together[3] or ""
    return None


def implied_solute(text: str, unit: Unit | None) -> Product | None:
    """The solute that Brix, practical salinity or ABV implies where none is named."""
    scale = unit.basis if unit and unit.basis in bases.OF_ONE_SOLUTE else "abv" * ("abv" in text.lower())
    return Product(bases.solute_defining(scale)) if scale else None
