"""The systems of units in which results are shown."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..ground.report import Converter, si
from ..reading import units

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


def _converter(stand_ins: dict[str, tuple[str, str]]) -> Converter:
    def convert(value: Any, unit: str) -> tuple[Any, str]:
        if unit not in stand_ins:
            return si(value, unit)
        kind, name = stand_ins[unit]
        factor, offset = units.conversion(name, kind) or (math.nan, math.nan)
        return np.subtract(value, offset) / factor, name

    return convert


SYSTEMS = {"si": si, "metric": _converter(_METRIC), "us": _converter(_US)}
