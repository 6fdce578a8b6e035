"""The parts of a network.

Each field has the name of the matching argument of `Network.tank`, `pipe`, `device` or `pump`, and holds what
the user gave. An optional argument that was not given stays None. Stored networks name these classes, so they
must stay in this module, and a new field needs a default.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import ClassVar

from .. import inputs
from ..brine import Brine, limits
from ..errors import BrineError
from . import unit_warnings
from .fittings import fitting_counts, split_loss_coefficient
from .flow import check_roughness
from .pump_curve import check_curve
from .pumps import check_efficiency

_MAX_SPEED = 2.0


@dataclass(frozen=True, kw_only=True)
class Part:
    """Any named part. Making one converts its numbers to floats, and raises if one is invalid.

    Parts are frozen, so `__post_init__` stores the converted values through `vars(self)`.
    """

    name: str
    #: The warnings that were raised when the part was added. `keeps_warnings` sets it on the instance.
    warnings: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        _check_name(self.name, "name")

    def check_with(self, brine: Brine) -> None:
        """Raise if the part does not suit this brine, and warn of values that seem to be in a wrong unit."""


def _check_name(value: object, argument: str) -> None:
    if not isinstance(value, str) or not value:
        raise BrineError(f"{argument} must be text that is not empty, such as 'a', not {value!r:.60}.")


@dataclass(frozen=True, kw_only=True)
class Tank(Part):
    """A node with a fixed absolute pressure, Pa, and a fixed outlet temperature, K."""

    P: float
    T: float

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self).update(P=inputs.positive_scalar(self.P, "P"), T=inputs.scalar_temperature(self.T))

    def check_with(self, brine: Brine) -> None:
        limits.require_liquid(brine, self.T)
        unit_warnings.check_pressure(self.P, "P", f"In {self.name!r}: ")


@dataclass(frozen=True, kw_only=True)
class Branch(Part):
    """A part that carries flow between two nodes. Flow from `start` to `end` is positive."""

    start: str
    end: str

    def __post_init__(self) -> None:
        super().__post_init__()
        _check_name(self.start, "start")
        _check_name(self.end, "end")
        if self.start == self.end:
            raise BrineError(
                f"The part starts and ends at node {self.start!r:.60}. Give two different nodes."
            )

    @property
    def is_shut(self) -> bool:
        """Whether the part lets no flow through."""
        return False


@dataclass(frozen=True, kw_only=True)
class Pipe(Branch):
    """A pipe with its fittings. `Network.pipe` describes the fields."""

    diameter: float
    length: float
    roughness: float
    #: The count of each fitting, under the name that the user gave it.
    fittings: dict[str, float] = field(default_factory=dict, hash=False)
    K: float = 0.0
    rise: float = 0.0
    U: float = 0.0
    T_ambient: float | None = None
    #: An added loss coefficient of K_laminar / Re. It is zero except in networks that release 0.2.0 stored,
    #: which hold the summed coefficients of their fittings and not the names.
    K_laminar: float = 0.0
    #: With the fittings, the whole loss coefficient is total_K + total_K_laminar / Re.
    total_K: float = field(init=False, repr=False)
    total_K_laminar: float = field(init=False, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self).update(
            diameter=inputs.positive_scalar(self.diameter, "diameter"),
            length=inputs.positive_scalar(self.length, "length"),
            roughness=inputs.positive_scalar(self.roughness, "roughness", or_zero=True),
            fittings=fitting_counts(self.fittings),
            K=inputs.positive_scalar(self.K, "K", or_zero=True),
            rise=inputs.scalar(self.rise, "rise"),
            U=inputs.positive_scalar(self.U, "U", or_zero=True),
        )
        check_roughness(self.roughness, self.diameter)
        if self.T_ambient is not None:
            vars(self).update(T_ambient=inputs.scalar_temperature(self.T_ambient, "T_ambient"))
        elif self.U:
            raise BrineError(
                f"U = {self.U:g} was given without T_ambient. Give the temperature around the pipe too."
            )
        K, K_laminar = split_loss_coefficient(self.fittings, self.diameter) if self.fittings else (0.0, 0.0)
        vars(self).update(total_K=self.K + K, total_K_laminar=self.K_laminar + K_laminar)

    def check_with(self, brine: Brine) -> None:
        unit_warnings.check_diameter(self.diameter, f"In {self.name!r}: ")


@dataclass(frozen=True, kw_only=True)
class Device(Branch):
    """A valve, a heat load or a chiller. `Network.device` describes the fields."""

    Kv: float | None = None
    heat: float | None = None
    T_out: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.heat is not None and self.T_out is not None:
            raise BrineError("Give either heat or T_out, not both.")
        if self.Kv is not None:
            Kv = inputs.positive_scalar(self.Kv, "Kv", or_zero=True)
            # Zero shuts the device. The second check refuses any other value that is too small to solve.
            vars(self).update(Kv=Kv and inputs.positive_scalar(Kv, "Kv"))
        if self.heat is not None:
            vars(self).update(heat=inputs.scalar(self.heat, "heat"))
        if self.T_out is not None:
            vars(self).update(T_out=inputs.scalar_temperature(self.T_out, "T_out"))

    @property
    def is_shut(self) -> bool:
        return self.Kv == 0

    def check_with(self, brine: Brine) -> None:
        if self.T_out is not None:
            limits.require_liquid(brine, self.T_out)


@dataclass(frozen=True, kw_only=True)
class Pump(Branch):
    """A centrifugal pump. `Network.pump` describes the fields."""

    #: The points of flow and head, in the order in which the user gave them.
    curve: tuple[tuple[float, float], ...]
    speed: float
    efficiency: float
    NPSH_required: float

    def __post_init__(self) -> None:
        super().__post_init__()
        vars(self).update(
            curve=check_curve(self.curve),
            speed=inputs.positive_scalar(self.speed, "speed", or_zero=True),
            efficiency=check_efficiency(self.efficiency, "efficiency"),
            NPSH_required=inputs.positive_scalar(self.NPSH_required, "NPSH_required", or_zero=True),
        )
        if self.speed > _MAX_SPEED:
            raise BrineError(
                f"speed = {self.speed:g} is above the limit of {_MAX_SPEED:g}. "
                "Give it as a fraction of the curve's speed: for 70 %, pass 0.7."
            )

    @property
    def is_shut(self) -> bool:
        return self.speed == 0

    def check_with(self, brine: Brine) -> None:
        unit_warnings.check_pump_flow(max(flow for flow, _ in self.curve), f"In {self.name!r}: ")


@dataclass(frozen=True)
class Layout:
    """A network as it was when it was solved. Later changes to the `Network` do not affect it."""

    brine: Brine
    tanks: tuple[Tank, ...]
    branches: tuple[Branch, ...]
