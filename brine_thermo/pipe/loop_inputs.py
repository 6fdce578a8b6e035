"""Validates the arguments of `size_loop`, and groups them by subject. All values are in SI."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import inputs
from ..errors import BrineError
from . import unit_warnings
from .circuit import Circuit
from .fittings import Fittings, count_fittings
from .pumps import check_efficiency, check_rpm

#: The default limits on velocity, m/s, and on the friction gradient, Pa/m.
MAX_VELOCITY, MAX_GRADIENT = 3.0, 400.0
#: Larger values, such as infinity, mean no limit.
_NO_LIMIT = 1e30


class PumpInputs(NamedTuple):
    """The pump's efficiency and the conditions on its suction side."""

    efficiency: float
    suction_head: float
    suction_length: float
    tank_pressure: float
    rpm: float | None


class Ambient(NamedTuple):
    """The temperature around the pipe, if it was given, and the pipe's insulation."""

    T: float | None
    insulation: float
    insulation_conductivity: float


def check_temperatures(T_supply: float, T_return: float) -> tuple[float, float]:
    """The colder and the warmer of the two temperatures."""
    T_cold, T_warm = sorted(
        [inputs.scalar_temperature(T_supply, "T_supply"), inputs.scalar_temperature(T_return, "T_return")]
    )
    if T_warm - T_cold < inputs.SMALLEST_RISE:
        raise BrineError(
            f"T_supply and T_return are equal ({T_cold:g} K), so no flow can carry the duty. "
            "Give two different temperatures."
        )
    return T_cold, T_warm


def check_limits(max_velocity: float | None, max_gradient: float | None) -> dict[str, float]:
    """The limits on "velocity" and "gradient". A limit that does not apply is infinite."""

    def limit(value: float | None, name: str) -> float:
        if value is None or (isinstance(value, float) and value > _NO_LIMIT):
            return math.inf
        return inputs.positive_scalar(value, name)

    return {"velocity": limit(max_velocity, "max_velocity"), "gradient": limit(max_gradient, "max_gradient")}


def check_circuit(
    length: float,
    roughness: float,
    fittings: Fittings | None,
    Kv: ArrayLike,
    equipment_dP: float,
    rise: float,
) -> Circuit:
    """Everything that causes a pressure drop."""
    return Circuit(
        length=inputs.positive_scalar(length, "length"),
        roughness=roughness,
        fittings=count_fittings(fittings),
        Kv=np.ravel(inputs.positive(Kv, "Kv")).tolist(),
        equipment_dP=inputs.positive_scalar(equipment_dP, "equipment_dP", or_zero=True),
        rise=inputs.scalar(rise, "rise"),
    )


def check_pump(
    pump_efficiency: float,
    suction_head: float,
    suction_length: float,
    tank_pressure: float,
    rpm: float | None,
) -> PumpInputs:
    """The pump's inputs. This warns if the tank pressure seems to be in bar."""
    pump = PumpInputs(
        efficiency=check_efficiency(pump_efficiency, "pump_efficiency"),
        suction_head=inputs.scalar(suction_head, "suction_head"),
        suction_length=inputs.positive_scalar(suction_length, "suction_length", or_zero=True),
        tank_pressure=inputs.positive_scalar(tank_pressure, "tank_pressure"),
        rpm=check_rpm(rpm, "pump_rpm"),
    )
    unit_warnings.check_pressure(pump.tank_pressure, "tank_pressure")
    return pump


def check_ambient(T_ambient: float | None, insulation: float, insulation_conductivity: float) -> Ambient:
    """The inputs for the heat gain."""
    ambient = Ambient(
        T=None if T_ambient is None else inputs.scalar_temperature(T_ambient, "T_ambient"),
        insulation=inputs.positive_scalar(insulation, "insulation", or_zero=True),
        insulation_conductivity=inputs.positive_scalar(insulation_conductivity, "insulation_conductivity"),
    )
    if ambient.insulation and ambient.T is None:
        raise BrineError(
            f"insulation = {ambient.insulation:g} m was given without T_ambient. "
            "Give the temperature around the pipe too, so that the heat gain can be calculated."
        )
    unit_warnings.check_insulation(ambient.insulation)
    return ambient
