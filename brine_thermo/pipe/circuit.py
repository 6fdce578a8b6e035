"""The pressure drop around a single loop, for any pipe size."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from fluids.fittings import Kv_to_K

from ..numerics import Real
from .flow import PressureDrop, pipe_flow
from .sizes import Size


class Stream(NamedTuple):
    """The brine in the pipe: density, kg/m³, viscosity, Pa s, mass flow, kg/s, and yield stress, Pa.

    Arrays describe legs of equal length, such as the supply and the return.
    """

    rho: Real
    mu: Real
    mass_flow: float
    yield_stress: Real = 0.0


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
        drop = pipe_flow(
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
            yield_stress=stream.yield_stress,
        )
        if not np.ndim(drop.dP):
            return drop
        # The losses are the mean of the legs. The other values are those of the first leg.
        mean: dict[str, Any] = {
            name: float(np.mean(x)) for name, x in vars(drop).items() if name.startswith("dP")
        }
        first = {name: getattr(drop, name)[0] for name in ("velocity", "Re", "friction_factor", "regime")}
        return replace(drop, **mean, **first)

    def total_dP(self, size: Size, stream: Stream, transition_weight: float | None = None) -> float:
        """The pressure drop around the whole loop, with the fixed loss of the equipment, Pa."""
        return float(self.pipe_drop(size, stream, transition_weight).dP) + self.equipment_dP
