"""The systems of units in which results are shown: si, metric and us."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import unknown_name
from . import quantities

#: Turns a value in SI, and the unit that the "si" system shows it in, into the value and unit to print.
Converter = Callable[[Any, str], tuple[Any, str]]

#: The multiples of SI units that summaries use, and their size in SI.
_SCALED = {
    "kPa": 1e3, "kW": 1e3, "kW shaft": 1e3, "kJ/kg": 1e3, "mm": 1e-3, "g/kg": 1e-3, "%": 0.01,
    "% by mass": 0.01, "% by volume": 0.01,
    "m³/h": 1 / 3600, "kg/h": 1 / 3600, "min": 60.0, "h": 3600.0, "L": 1e-3,
}  # fmt: skip

#: For each unit that results use: its kind of quantity, and the US unit that replaces it.
_US = {
    "K": ("temperature", "°F"),
    "ΔK": ("temperature difference", "°F"),
    "m": ("length", "ft"),
    "mm": ("length", "in"),
    "m²": ("area", "ft²"),
    "W/K": ("conductance", "Btu/(h °F)"),
    "W/m²": ("heat flux", "Btu/(h ft²)"),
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
    "1/K": ("thermal_expansion", "1/°F"),
    "J/kg": ("enthalpy", "Btu/lb"),
    "kJ/kg": ("enthalpy", "Btu/lb"),
    "kW shaft": ("power", "hp"),
}


_METRIC = {
    "K": ("temperature", "°C"),
    "Pa": ("pressure", "kPa"),
    "Pa s": ("viscosity", "mPa s"),
    "m²/s": ("kinematic_viscosity", "mm²/s"),
    "J/(kg K)": ("heat_capacity", "kJ/(kg K)"),
    "J/kg": ("enthalpy", "kJ/kg"),
}


def si(value: Any, unit: str) -> tuple[Any, str]:
    """The default `Converter`.

    It shows "ΔK" as K and "kW shaft" as kW. They have names of their own because other systems convert a
    temperature difference without an offset, and shaft power to hp instead of tons of refrigeration.
    """
    scaled = np.divide(value, _SCALED[unit]) if unit in _SCALED else value
    return scaled, unit.removeprefix("Δ").removesuffix(" shaft")


def _converter(replacements: dict[str, tuple[str, str]]) -> Converter:
    def convert(value: Any, unit: str) -> tuple[Any, str]:
        if unit not in replacements:
            return si(value, unit)
        kind, name = replacements[unit]
        factor, offset = quantities.conversion(name, kind) or (math.nan, math.nan)
        return np.subtract(value, offset) / factor, name

    return convert


SYSTEMS = {"si": si, "metric": _converter(_METRIC), "us": _converter(_US)}


def system_named(name: str) -> Converter:
    """The converter of the system "si", "metric" or "us"."""
    if not isinstance(name, str) or name.lower() not in SYSTEMS:
        raise unknown_name("system of units", name, SYSTEMS)
    return SYSTEMS[name.lower()]
