"""The branches of a network as arrays, with one element for each branch."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np

from .parts import Branch, Device, Evaporator, Pipe, Pump, Restriction, Valve
from .sizes import Size

_Kind = TypeVar("_Kind")
#: A pipe that is still to be sized starts with the first size of at least this bore, m.
_FIRST_BORE = 0.08


class BranchArrays:
    """A branch that lacks a field, or was not given it, has a value that adds no loss and no heat."""

    def __init__(self, branches: Sequence[Branch]) -> None:
        by_type: dict[type, dict[int, Any]] = defaultdict(dict)
        for i, part in enumerate(branches):
            by_type[type(part)][i] = part

        def of_kind(kind: type[_Kind]) -> dict[int, _Kind]:
            return {
                i: x for each, parts in by_type.items() if issubclass(each, kind) for i, x in parts.items()
            }

        self.count = len(branches)
        #: The parts of each kind, by their index among the branches.
        self.pipe_parts, devices = of_kind(Pipe), of_kind(Device)
        self.pumps, self.evaporators = of_kind(Pump), of_kind(Evaporator)
        self.valves = {i: part for i, part in of_kind(Valve).items() if part.holds_flow}
        pipes, column = self.pipe_parts, self._column
        self.pipes = np.array(list(pipes), dtype=np.intp)
        self.layered = np.array([i for i, part in pipes.items() if part.layers], dtype=np.intp)
        self.one_way = np.array([i for i, part in enumerate(branches) if part.is_one_way], dtype=np.intp)
        self.length, self.rise, self.U = (column(pipes, name, 0.0) for name in ("length", "rise", "U"))
        self.roughness = column(pipes, "wall_material.roughness", 0.0)
        self.T_ambient = column({**pipes, **devices}, "T_ambient", 0.0) + column(
            self.evaporators, "T_evaporation", 0.0
        )
        self.Kv = column(of_kind(Restriction), "coefficient", math.inf)
        #: The loss over the square of the mass flow, for a device that was given as a dP at a flow.
        self.resistance = column(devices, "dP", 0.0) / column(devices, "at_flow", 1.0) ** 2
        self.heat, self.UA = column(devices, "heat", 0.0), column(devices, "UA", 0.0)
        self.T_out = column(devices, "T_out", math.nan)

        # What depends on the size of a pipe. The resistances are those of `Layers.resistances`.
        self.NPS, self.DN, self.diameter, self.outside = np.full((4, self.count), math.nan)
        self.K, self.K_laminar, self.beyond_film, self.outer_film = np.zeros((4, self.count))
        self.sizes: dict[int, Size] = {}
        self.resize({i: _first_size(part.sizes) for i, part in pipes.items()})

    def _column(self, parts: Mapping[int, Any], name: str, default: float) -> np.ndarray:
        array, values = np.full(self.count, default), map(attrgetter(name), parts.values())
        array[list(parts)] = [default if value is None else value for value in values]
        return array

    def resize(self, sizes: Mapping[int, Size]) -> None:
        """Give these pipes their sizes."""
        if not sizes:
            return
        self.sizes |= sizes
        pipes, parts = list(sizes), self.pipe_parts
        rows = [(*size, *parts[i].loss_coefficients(size)) for i, size in sizes.items()]
        for array, values in zip(
            (self.NPS, self.DN, self.diameter, self.outside, self.K, self.K_laminar), zip(*rows)
        ):
            array[pipes] = values
        for i, size in sizes.items():
            if layers := parts[i].layers:
                self.beyond_film[i], self.outer_film[i] = layers.resistances(size.diameter, size.outside)


def _first_size(sizes: Sequence[Size]) -> Size:
    return sizes[0] if len(sizes) == 1 else next((x for x in sizes if x.diameter >= _FIRST_BORE), sizes[-1])
