"""Reads a number with its unit, as people type it, and converts it to SI."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ..errors import BrineError
from ..water import T0
from . import spellings

#: The most rows in a grid of the command `table`, and the most values in a range.
MAX_GRID = 1_000_000

#: The SI unit of each property.
UNITS = {"density": "kg/m³", "viscosity": "Pa s", "kinematic_viscosity": "m²/s", "heat_capacity": "J/(kg K)",
         "thermal_conductivity": "W/(m K)", "water_activity": "", "vapor_pressure": "Pa", "enthalpy": "J/kg",
         "freezing_point": "K", "entropy": "J/(kg K)", "thermal_expansion": "1/K"}  # fmt: skip

#: Each kind of quantity: its SI unit, and an example.
KINDS = {
    "temperature": ("K", "-10C, 14F or 263.15K"),
    "temperature difference": ("K", "2K or 4F"),
    "share": ("", "90% or 0.9"),
    "length": ("m", "120m, 15mm or 4in"),
    "time": ("s", "90s, 6min, 4h or 2day"),
    "mass": ("kg", "500kg or 1000lb"),
    "area": ("m**2", "20m2 or 200ft2"),
    "conductance": ("W/K", "500W/K"),
    "heat flux": ("W/m**2", "500W/m2"),
    "fouling": ("m**2*K/W", "1e-4m2K/W"),
    "volume": ("m**3", "2m3, 500L or 300gal"),
    "mass flow": ("kg/s", "18kg/s or 500kg/h"),
    "volume flow": ("m**3/s", "50gpm or 30m3/h"),
    "power": ("W", "150kW or 40TR"),
    "velocity": ("m/s", "2m/s or 6ft/s"),
    "pressure": ("Pa", "50kPa or 7psi"),
    "pressure gradient": ("Pa/m", "400Pa/m or 0.02psi/ft"),
    "film coefficient": ("W/m**2/K", "1500W/m2/K"),
    "density": ("kg/m**3", "1150kg/m3"),
    "viscosity": ("Pa*s", "4cP or 4mPa.s"),
    "kinematic_viscosity": ("m**2/s", "3cSt or 1e-10m2/s"),
    "heat_capacity": ("J/kg/K", "3.4kJ/kg/K"),
    "thermal_conductivity": ("W/m/K", "0.5W/m/K"),
    "entropy": ("J/kg/K", "0.3kJ/kg/K"),
    "thermal_expansion": ("1/K", "3e-4K-1"),
    "enthalpy": ("J/kg", "80kJ/kg"),
}
#: The unit in which people usually give each property. Error messages use it in their examples.
USUAL = UNITS | {"density": "kg/m3", "viscosity": "mPa s", "kinematic_viscosity": "cSt",
                 "freezing_point": "°C", "heat_capacity": "kJ/kg/K", "thermal_conductivity": "W/m/K",
                 "water_activity": "-"}  # fmt: skip

_NUMBER = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d{1,3})?)\s*(.*)", re.DOTALL)
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")
_VULGAR = re.compile(r"\s*([¼-¾⅐-⅞])")
_COMMON_FRACTION = re.compile(r"(?:(\d{1,4})[\s-]+)?(\d{1,3})[/⁄]([1-9]\d{0,2})(?![\d.,])\s*(.*)")
#: A comma in such a number may mark decimals or thousands.
_AMBIGUOUS_COMMA = re.compile(r"(?<![\d.])[1-9]\d{0,2},\d{3}(?!\d)")
_TYPOGRAPHY = str.maketrans("−–‑‐º˚·⋅∙•*″”′’", "----°°     \"\"''")
#: The size of a degree in K, and the temperature of zero.
DEGREES = {"°C": (1.0, T0), "°F": (5 / 9, 459.67 * 5 / 9), "K": (1.0, 0.0)}
_DEGREE_NAMES = {"c": "°C", "celsius": "°C", "centigrade": "°C", "f": "°F", "fahrenheit": "°F", "k": "K",
                 "kelvin": "K"}  # fmt: skip
_SHARES = {"%": 0.01, "percent": 0.01, "": 1.0, "-": 1.0, "1": 1.0, "fraction": 1.0}
#: Phrases that stand for one word or sign, in the order in which they are replaced.
_PHRASES = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in (
        (r"(?<=[a-z])[\s_]*H2O\b", "wc"),
        (r"\b(mm|cm|m|in|ft)[\s_]+(w[cgs]|hg)\b", r"\1\2"),
        (r"\b(short|long|imp|uk|us)\.?\s+(?=ton|gal|gpm)", r"\1"),
        (r"\bmetric\s+ton", "tonne"),
        (r"[\s_]per[\s_]|\s*/\s*", "/"),
        (r"\bdeg(rees?)?\.?\s+|°", " "),
        (r"\b(sq|square)\.?\s*([a-z]+)", r"\g<2>2"),
        (r"\b(cu|cubic)\.?\s+([a-z]+)", r"\g<2>3"),
        (r"\^|^1(?=/)", ""),
        (r"ft2\W*F/ft", "ft F"),  # as in Btu/(h ft²)(°F/ft), which data sheets use for conductivity
        ('"', "in"),
        ("'", "ft"),
    )
]
#: One factor of a unit: an optional count, a word and an optional power, as in 100ft or m-3.
_FACTOR = re.compile(r"(?:(?<=/)(10{1,3})\s*)?([^\W\d]+)(-?[1-4](?!\d))?")
#: A power of ten before a unit, as in 1e-5 Pa s or 10^-3 Pa s.
_SCALE = re.compile(r"(?:1[eE]|10(?:\^|\*\*|(?=-)))([-+]?\d{1,2})[\s*x×]+(?=[^\W\d])")
_LONGEST_UNIT = 40


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def tidy(text: str) -> str:
    """The text with typographic signs, digits and spaces replaced by plain ones."""
    if text.isascii():
        return text.strip()
    return (
        unicodedata.normalize("NFKC", _VULGAR.sub(r" \1", text).translate(_TYPOGRAPHY))
        .replace("−", "-")
        .strip()
    )


@lru_cache(maxsize=256)
def degree(unit: str) -> str | None:
    """Which of the `DEGREES` a unit is, or None."""
    squeezed = "".join(tidy(unit).lower().split())
    return _DEGREE_NAMES.get(re.sub(r"^(°|o(?=[cf]$)|degrees?_?|deg\.?_?)", "", squeezed))


def _factors(unit: str) -> list[tuple[float, str, int]] | None:
    """The count, word and power of each factor of a unit, or None if the text is not a unit.

    Everything after a slash is a divisor, because engineers write W/m2K for W/(m² K).
    """
    text = tidy(unit).replace("**", "").translate(_TYPOGRAPHY)
    if len(text) > _LONGEST_UNIT:
        return None
    for pattern, replacement in _PHRASES:
        text = pattern.sub(replacement, text)
    if re.search(r"[^\s./()-]", _FACTOR.sub("", text)):
        return None
    slash = text.find("/") % (len(text) + 1)
    found = []
    for match in _FACTOR.finditer(text):
        count, word, power = float(match[1] or 1), match[2], int(match[3] or 1)
        found.append((count, word, -power if match.start() > slash else power))
    return found or None


@lru_cache(maxsize=1024)
def conversion(unit: str, kind: str) -> tuple[float, float] | None:
    """The factor and offset that convert from `unit` to SI, or None if it is not a unit of this kind."""
    if kind == "share":
        share = _SHARES.get(tidy(unit).lower())
        return (share, 0.0) if share else None
    if kind.startswith("temperature"):
        size, zero = DEGREES.get(degree(unit) or "", (0.0, 0.0))
        return (size, zero if kind == "temperature" else 0.0) if size else None
    if scale := _SCALE.match(tidy(unit)):
        plain = conversion(tidy(unit)[scale.end() :], kind)
        return plain and (plain[0] * 10.0 ** int(scale[1]), 0.0)
    factors = _factors(unit) or []
    # In a unit that is written all in capitals, letter case cannot tell milli from mega.
    names = [spellings.meaning(word.lower() if unit.isupper() else word, kind) for _, word, _ in factors]
    if not names or None in names or any(spellings.ambiguity(word, kind) for _, word, _ in factors):
        return None
    one: Any = math.prod(
        _registry().Quantity(count, name) ** power for name, (count, _, power) in zip(names, factors)
    )
    wanted = KINDS[kind][0]
    return (float(one.m_as(wanted)), 0.0) if one.is_compatible_with(wanted) else None


def not_a_unit(unit: str, kind: str) -> str:
    """The message for a unit that `conversion` does not accept."""
    for _, word, _ in _factors(unit) or ():
        if meanings := spellings.ambiguity(word, kind):
            return f"{word!r} may be {meanings}."
    name = kind.replace("_", " ")
    other = next((each for each in KINDS if unit and conversion(unit, each)), "").replace("_", " ")
    but = f", but of {other}" * bool(other)
    return f"{unit[:_LONGEST_UNIT]!r} is not a unit of {name}{but}. Write the quantity like {KINDS[kind][1]}."


def starts_with_number(text: str) -> bool:
    return bool(_NUMBER.match(tidy(text).removeprefix("'")))


def split(text: str) -> tuple[float, str]:
    """The number at the start of a text, and the rest of the text. A comma is read as a decimal mark."""
    if _PLAIN_NUMBER.fullmatch(text):
        return float(text), ""
    match = _NUMBER.fullmatch(tidy(text))
    try:
        number = float(match[1].replace(",", ".")) if match else math.nan
    except ValueError:
        number = math.nan
    if not match or not math.isfinite(number):
        raise BrineError(f"{text.strip()[:40]!r} is not a number.")
    return number, match[2]


def split_typed(text: str, *, thousands: bool = True) -> tuple[float, str]:
    """Like `split`, for a quantity typed on the command line. It may be a fraction such as 1-1/2."""
    if thousands and _AMBIGUOUS_COMMA.search(text):
        raise BrineError(
            f"The comma in {text!r} may mark decimals or thousands; use a point, or leave it out."
        )
    if match := _COMMON_FRACTION.fullmatch(tidy(text)):
        whole, top, bottom = (int(part or 0) for part in match.groups()[:3])
        if top > bottom:
            raise BrineError(
                f"{text!r} may be {top / bottom:g}, or a whole number and a fraction, as in 1-1/2."
            )
        return whole + top / bottom, match[4]
    return split(text)


def to_si(number: float, unit: str, kind: str) -> float:
    """Convert a number from its unit to SI."""
    found = conversion(unit, kind)
    if found is None and unit:
        raise BrineError(not_a_unit(unit, kind))
    if found is None:
        raise BrineError(
            f"The {kind.replace('_', ' ')} {number:g} has no unit. Write it like {KINDS[kind][1]}."
        )
    return float(f"{number * found[0] + found[1]:.14g}")  # so that 14F and -10C are the same number


def quantity(text: str, kind: str) -> float:
    """A typed quantity in SI."""
    if kind == "temperature":
        return to_si(*split(text), kind)
    return to_si(*split_typed(text), kind)


def kind_among(text: str, *kinds: str) -> str:
    """The first of these kinds that matches the unit of a typed quantity, or else the last one."""
    return next((kind for kind in kinds if conversion(split_typed(text)[1], kind)), kinds[-1])


def series(text: str, kind: str) -> np.ndarray:
    """One quantity, a list such as 5C,10C, or a range such as -20C:20C:5C with both ends."""
    step_kind = "temperature difference" if kind == "temperature" else kind
    return spaced(text, lambda part: quantity(part, kind), lambda part: quantity(part, step_kind))


def spaced(text: str, value: Callable[[str], float], step_of: Callable[[str], float]) -> np.ndarray:
    """Read a list or a range, with the given functions for one value and for the step."""
    parts = re.split(r"[:,]", text)
    if len({bool(split(part)[1]) for part in parts}) > 1:
        raise BrineError(f"Give every value in {text!r} its unit, and write decimals with a point.")
    if ":" not in text:
        return np.array([value(part) for part in parts])
    if len(parts) != 3 or "," in text:
        raise BrineError(f"Write a range as START:STOP:STEP, not {text!r}.")
    start, stop, step = value(parts[0]), value(parts[1]), abs(step_of(parts[2]))
    if not step or abs(stop - start) / step >= MAX_GRID:
        raise BrineError(f"The range {text!r} has over {MAX_GRID:,} values; take a larger step.")
    return np.round(
        start + math.copysign(step, stop - start) * np.arange(int(abs(stop - start) / step + 1e-9) + 1), 11
    )
