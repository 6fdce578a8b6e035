"""Quantities as people type them, and the units in which results are shown."""

from __future__ import annotations

import math
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ..errors import BrineError
from ..ground.report import metric

#: Rows in a `table` grid, and values in any range.
MAX_GRID = 1_000_000

#: Each kind of quantity: its SI unit, and an example.
KINDS = {
    "temperature": ("K", "-10C, 14F or 263.15K"),
    "temperature difference": ("K", "2K or 4F"),
    "fraction": ("", "20% or 0.2"),
    "length": ("m", "120m, 15mm or 4in"),
    "time": ("s", "90s, 6min, 4h or 2day"),
    "mass": ("kg", "500kg or 1000lb"),
    "volume": ("m**3", "2m3, 500L or 300gal"),
    "mass flow": ("kg/s", "18kg/s or 500kg/h"),
    "volume flow": ("m**3/s", "50gpm or 30m3/h"),
    "power": ("W", "150kW or 40TR"),
    "velocity": ("m/s", "2m/s or 6ft/s"),
    "pressure": ("Pa", "50kPa or 7psi"),
    "pressure gradient": ("Pa/m", "400Pa/m or 0.02psi/ft"),
    "film coefficient": ("W/m**2/K", "1500W/m2/K"),
    "density": ("kg/m**3", "1150kg/m3"),
    "viscosity": ("Pa*s", "4cP"),
    "kinematic_viscosity": ("m**2/s", "1e-10m2/s"),
    "heat_capacity": ("J/kg/K", "3.4kJ/kg/K"),
    "thermal_conductivity": ("W/m/K", "0.5W/m/K"),
    "entropy": ("J/kg/K", "0.3kJ/kg/K"),
    "thermal_expansion": ("1/K", "3e-4K-1"),
    "enthalpy": ("J/kg", "80kJ/kg"),
}

_NUMBER = re.compile(r"([-+]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d{1,3})?)\s*(.*)", re.DOTALL)
_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "‑": "-", "‐": "-", "º": "°", "˚": "°", "·": " ", "⋅": " ", "*": " "}
)
_DEGREES = {"c": "degC", "celsius": "degC", "f": "degF", "fahrenheit": "degF", "k": "K", "kelvin": "K"}
_PERCENT = re.compile(
    r"(wt|weight|mass|w/w|m/m)?\.?-?(%|percent|pct)(\(?(wt|w/w|m/m|by(mass|weight)|mass)\)?)?"
)
_FRACTION = ("", "-", "1", "kg/kg", "g/g", "w/w", "fraction", "massfraction")
_WORDS = {
    "tr": "refrigeration_ton", "rt": "refrigeration_ton", "gpm": "(gallon/minute)", "lpm": "(liter/minute)",
    "kw": "kW", "kpa": "kPa", "mpas": "(mPa*s)", "pas": "(Pa*s)", "cp": "cP", "cst": "cSt", "btu": "Btu",
    "lbs": "lb", "c": "K", "f": "degR", "mk": "(m*K)", "kgk": "(kg*K)",
}  # fmt: skip


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def tidy(text: str) -> str:
    """Text with plain signs, digits and spaces."""
    return (text if text.isascii() else unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY))).strip()


def plain_unit(unit: str, kind: str) -> str | None:
    """The one spelling of a unit of temperature or concentration, or None."""
    squeezed = "".join(tidy(unit).lower().split())
    if kind == "fraction":
        return "%" if _PERCENT.fullmatch(squeezed) else "" if squeezed in _FRACTION else None
    return _DEGREES.get(re.sub(r"^(°|degrees?_?|deg\.?_?)", "", squeezed))


def _divisor(match: re.Match[str]) -> str:
    """Engineers write W/m2K and J/kg K: all that follows a slash divides."""
    return f"/({match[1].replace('/', ' ')})"


@lru_cache(maxsize=256)
def conversion(unit: str, kind: str) -> tuple[float, float] | None:
    """Factor and offset that take a number in `unit` to SI; None if it is no unit of this kind."""
    if kind == "fraction":
        return {"%": (0.01, 0.0), "": (1.0, 0.0), None: None}[plain_unit(unit, kind)]
    if kind.startswith("temperature"):
        name = plain_unit(unit, kind)
        if name is None:
            return None
        zero, hundred = (_registry().Quantity(x, name).to("K").magnitude for x in (0.0, 100.0))
        return (hundred - zero) / 100, zero if kind == "temperature" else 0.0
    text = tidy(unit).translate(_TYPOGRAPHY).replace("°", " ").replace("^", "").replace('"', "in")
    # Only names, brackets and one-digit powers reach pint, which would evaluate any arithmetic.
    if len(text) > 40 or re.search(r"[^\w ./()-]|(?<![^\W\d])-|(?<![^\W\d])(?<!-)\d|-(?!\d)", text):
        return None
    text = re.sub(
        r"[^\W\d]+", lambda word: _WORDS.get(word[0].lower(), word[0]), re.sub(r"/(.*)", _divisor, text)
    )
    text = re.sub(r"(-?\d)", r"**\1 ", text.replace(".", " "))
    try:
        return float(_registry().Quantity(1.0, text).to(KINDS[kind][0]).magnitude), 0.0
    except Exception:  # pint's parser raises errors of many kinds
        return None


def split(text: str) -> tuple[float, str]:
    """The number at the start of some text, with a point or a comma for decimals, and the rest."""
    match = _NUMBER.fullmatch(tidy(text))
    try:
        number = float(match[1].replace(",", ".")) if match else math.nan
    except ValueError:
        number = math.nan
    if not match or not math.isfinite(number):
        raise BrineError(f"{text[:40]!r} is not a number.")
    return number, match[2]


def to_si(number: float, unit: str, kind: str) -> float:
    """A number and its unit, in SI."""
    found = conversion(unit, kind)
    label, example = kind.replace("_", " "), KINDS[kind][1]
    if found is None:
        problem = f"{unit[:40]!r} is no unit of {label}" if unit else f"The {label} {number:g} needs its unit"
        raise BrineError(f"{problem}; write it like {example}.")
    if kind == "fraction" and not unit and number > 1:
        raise BrineError(
            f"{number:g} is too large for a mass fraction; write {number:g}% or {number / 100:g}."
        )
    return float(f"{number * found[0] + found[1]:.14g}")  # so that 14F and -10C are the same number


def quantity(text: str, kind: str) -> float:
    """A typed quantity in SI."""
    if re.search(r"(?<![\d.])[1-9]\d{0,2},\d{3}(?!\d)", text) and kind not in ("temperature", "fraction"):
        raise BrineError(
            f"The comma in {text!r} may mark decimals or thousands; use a point, or leave it out."
        )
    return to_si(*split(text), kind)


def series(text: str, kind: str) -> np.ndarray:
    """One quantity, a list such as 5%,10%, or a range such as -20C:20C:5C with both ends."""
    parts = re.split(r"[:,]", text)
    if len({bool(split(part)[1]) for part in parts}) > 1:
        raise BrineError(f"Give every value in {text!r} its unit, and write decimals with a point.")
    if ":" not in text:
        return np.array([quantity(part, kind) for part in parts])
    if len(parts) != 3 or "," in text:
        raise BrineError(f"Write a range as START:STOP:STEP, not {text!r}.")
    start, stop = quantity(parts[0], kind), quantity(parts[1], kind)
    step = abs(quantity(parts[2], "temperature difference" if kind == "temperature" else kind))
    if not step or abs(stop - start) / step >= MAX_GRID:
        raise BrineError(f"The range {text!r} has over {MAX_GRID:,} values; take a larger step.")
    return np.round(
        start + math.copysign(step, stop - start) * np.arange(int(abs(stop - start) / step + 1e-9) + 1), 11
    )


# For each unit that results use: its kind, and the US unit that stands in for it.
_US = {
    "K": ("temperature", "°F"),
    "ΔK": ("temperature difference", "°F"),
    "m": ("length", "ft"),
    "mm": ("length", "in"),
    "kg": ("mass", "lb"),
    "L": ("volume", "gal"),
    "kg/s": ("mass flow", "lb/min"),
    "kg/h": ("mass flow", "lb/h"),
    "m³/h": ("volume flow", "gpm"),
    "kW": ("power", "TR"),
    "m/s": ("velocity", "ft/s"),
    "Pa": ("pressure", "psi"),
    "kPa": ("pressure", "psi"),
    "Pa/m": ("pressure gradient", "psi/ft"),
    "W/(m² K)": ("film coefficient", "Btu/(h ft² °F)"),
    "kg/m³": ("density", "lb/ft³"),
    "Pa s": ("viscosity", "cP"),
    "m²/s": ("kinematic_viscosity", "ft²/s"),
    "J/(kg K)": ("heat_capacity", "Btu/(lb °F)"),
    "W/(m K)": ("thermal_conductivity", "Btu/(h ft °F)"),
    "J/kg": ("enthalpy", "Btu/lb"),
    "kJ/kg": ("enthalpy", "Btu/lb"),
    "kW shaft": ("power", "hp"),
}


def us(value: Any, unit: str) -> tuple[Any, str]:
    """A `Converter` to US customary units."""
    if unit not in _US:
        return metric(value, unit)
    kind, name = _US[unit]
    factor, offset = conversion(name, kind) or (math.nan, math.nan)
    return np.subtract(value, offset) / factor, name
