"""The pressure drop around a single loop, for any pipe size."""

from __future__ import annotations

from typing import NamedTuple

from fluids.fittings import Kv_to_K

from .flow import PressureDrop, pipe_flow
from .sizes import Size


class Stream(NamedTuple):
    """The brine in the pipe: density, kg/m³, viscosity, Pa s, and mass flow, kg/s."""

    rho: float
    mu: float
    mass_flow: float


class Circuit(NamedTuple):
    """Everything in a loop that causes a pressure drop. `size_loop` describes the fields."""

    length: float
    roughness: float
    fittings: list[tuple[str, float]]
    Kv: list[float]
    equipment_dP: float
    rise: float

    def pipe_drop(self, size: Size, stream: Stream, transition_weight: float | None = None) -> PressureDrop:
        """The flow through the pipe, its fittings and its Kv devices. See `darcy` for `transition_weight`."""
        return pipe_flow(
            stream.rho,
            stream.mu,
            stream.mass_flow,
            size.diameter,
            self.length,
            self.roughness,
            self.fittings,
            K=sum(Kv_to_K(each, size.diameter) for each in self.Kv),
            rise=self.rise,
            nominal=size.nominal,
            transition_weight=transition_weight,
        )

    def total_dP(self, size: Size, stream: Stream, transition_weight: float | None = None) -> float:
        """The pressure drop around the whole loop, with the fixed loss of the equipment, Pa."""
        return float(self.pipe_drop(size, stream, transition_weight).dP) + self.equipment_dP
