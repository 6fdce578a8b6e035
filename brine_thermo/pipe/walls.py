"""The wall of a pipe and its insulation: roughness, resistance to heat, and condensation."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from chemicals.iapws import iapws11_Psub, iapws92_Psat

from .. import inputs
from ..errors import unknown_name
from ..numerics import Real
from ..water import T0
from .sizes import SCHEDULES


class Material(NamedTuple):
    roughness: float  # of new pipe, m (Moody 1944)
    conductivity: float  # a typical value, W/(m K)


#: "plastic" is polyethylene.
MATERIALS = {
    "steel": Material(4.57e-5, 50.0),
    "stainless": Material(1.5e-5, 15.0),
    "galvanized": Material(1.52e-4, 50.0),
    "copper": Material(1.5e-6, 380.0),
    "plastic": Material(1.5e-6, 0.4),
    "pvc": Material(1.5e-6, 0.16),
}
ROUGHNESS = {name: each.roughness for name, each in MATERIALS.items()}
#: The heat transfer coefficient of still air outside a pipe, including radiation, W/(m² K).
H_STILL_AIR = 9.0
#: The conductivity of foamed insulation, W/(m K).
K_INSULATION = 0.035


def material_of(material: str | None, schedule: str, roughness: float | None = None) -> Material:
    """The material that was given, or else that of the schedule. A given roughness replaces its own."""
    found = MATERIALS.get(SCHEDULES[schedule] if material is None else str(material).lower())
    if found is None:
        raise unknown_name("pipe material", material, MATERIALS, "For another material, give its roughness.")
    if roughness is None:
        return found
    return Material(inputs.positive_scalar(roughness, "roughness", or_zero=True), found.conductivity)


class Layers(NamedTuple):
    """What lies between the inside of a pipe and its surroundings, in SI."""

    wall_conductivity: float
    insulation: float
    insulation_conductivity: float
    h_outside: float

    def resistances(self, inside: float, outside: float) -> tuple[float, float]:
        """The resistance of all the layers, and that of the outer film alone, per length of pipe, m K/W."""
        surface = outside + 2 * self.insulation
        wall = math.log(outside / inside) / self.wall_conductivity
        insulation = math.log(surface / outside) / self.insulation_conductivity
        film = 1 / (math.pi * surface * self.h_outside)
        return (wall + insulation) / (2 * math.pi) + film, film


def sweating_humidity(T_surface: np.ndarray, T_air: np.ndarray) -> Real:
    """The relative humidity of the air above which dew or frost forms on a surface."""
    on_surface = [iapws92_Psat(T) if T >= T0 else iapws11_Psub(T) for T in T_surface.tolist()]
    return np.divide(on_surface, [iapws92_Psat(T) for T in T_air.tolist()])
