"""The parts of a network.

Each field has the name of the matching argument of the method of `Network` that adds the part, and holds what
the user gave. An optional argument that was not given stays None. Stored networks name these classes, so they
must stay in this module, and a new field needs a default.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, ClassVar

import numpy as np
from fluids.fittings import Cv_to_Kv

from .. import inputs
from ..brine import Brine, limits
from ..errors import BrineError, warn
from . import unit_warnings
from .chiller import Plates, Tubes
from .fittings import fitting_counts, has_check_valve, split_loss_coefficient
from .flow import check_roughness
from .loop_inputs import MAX_GRADIENT, MAX_VELOCITY, check_limits
from .pump_curve import Points, check_curve, check_points
from .pumps import check_efficiency, check_rpm
from .sizes import Size, catalogue, schedule_for
from .walls import H_STILL_AIR, K_INSULATION, Layers, Material, material_of

MAX_SPEED = 2.0
#: The least pressure drop with which a valve can control its flow, Pa.
DP_MIN = 3e3

_positive, _temperature = inputs.positive_scalar, inputs.scalar_temperature
_not_negative = partial(inputs.positive_scalar, or_zero=True)


def _zero_or_solvable(value: Any, name: str) -> float:
    """Zero shuts a part. The second check refuses any other value that is too small to solve."""
    return _not_negative(value, name) and _positive(value, name)


@dataclass(frozen=True, kw_only=True)
class Part:
    """Any named part. Making one converts its numbers to floats, and raises if one is invalid.

    Parts are frozen, so `__post_init__` stores the converted values through `vars(self)`.
    """

    name: str
    #: The warnings that were raised when the part was added. `keeps_warnings` sets it on the instance.
    warnings: ClassVar[tuple[str, ...]] = ()
    #: The method of `Network` that adds such a part.
    method: ClassVar[str]
    #: Groups of fields of which only one may be given.
    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    #: Pairs of fields of which the first is given only together with the second.
    companions: ClassVar[tuple[tuple[str, str], ...]] = ()

    def __post_init__(self) -> None:
        _check_name(self.name, "name")
        values = vars(self)
        for group in self.alternatives:
            if len(given := [name for name in group if values[name] is not None]) > 1:
                raise BrineError(f"Give either {given[0]} or {given[1]}, not both.")
        for name, needed in self.companions:
            if values[name] is not None and values[needed] is None:
                raise BrineError(f"{name} was given without {needed}. Give both.")

    def _convert(self, check: Callable[[Any, str], Any], *names: str, required: Iterable[str] = ()) -> None:
        """Check and convert these fields. Only the `required` ones may not be None."""
        values = vars(self)
        for name in names:
            if values[name] is not None:
                values[name] = check(values[name], name)
        for name in required:
            values[name] = check(values[name], name)

    def check_with(self, brine: Brine) -> None:
        """Raise if the part does not suit this brine, and warn of values that seem to be in a wrong unit."""


def _check_name(value: object, argument: str) -> str:
    if not isinstance(value, str) or not value:
        raise BrineError(f"{argument} must be text that is not empty, such as 'a', not {value!r:.60}.")
    return value


@dataclass(frozen=True, kw_only=True)
class Vessel(Part):
    """A node with a fixed pressure, which passes neither brine nor heat. `Network.vessel` has the fields."""

    method = "vessel"
    P: float
    T: float | None = None
    volume: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._convert(_positive, required=["P"])
        if self.T is None and isinstance(self, Tank):
            raise BrineError("A tank needs T, the temperature of its brine. A vessel needs none.")
        self._convert(_temperature, "T")
        self._convert(_not_negative, required=["volume"])

    def check_with(self, brine: Brine) -> None:
        if self.T is not None:
            limits.require_liquid(brine, self.T)
        unit_warnings.check_pressure(self.P, "P", f"In {self.name!r}: ")


@dataclass(frozen=True, kw_only=True)
class Tank(Vessel):
    """A node with a fixed pressure, which supplies any flow at its own temperature."""

    method = "tank"


@dataclass(frozen=True, kw_only=True)
class Tee(Part):
    """A node whose losses depend on how the flow divides. `Network.tee` describes the fields."""

    method = "tee"
    branch: str | None = None
    diameter: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._convert(_positive, "diameter")
        if self.branch is not None:
            _check_name(self.branch, "branch")


@dataclass(frozen=True, kw_only=True)
class Branch(Part):
    """A part that carries flow between two nodes. Flow from `start` to `end` is positive."""

    start: str
    end: str
    #: Whether the part stops a flow from its end to its start.
    is_one_way: ClassVar[bool] = False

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

    @property
    def holds_flow(self) -> bool:
        """Whether the flow through the part is given."""
        return False


@dataclass(frozen=True, kw_only=True)
class Pipe(Branch):
    """A pipe with its fittings. `Network.pipe` describes the fields."""

    method = "pipe"
    alternatives = (("diameter", "NPS", "DN", "outside", "bores"),)
    companions = (("insulation_conductivity", "insulation"),)
    length: float
    diameter: float | None = None
    roughness: float | None = None
    #: The count of each fitting, under the name that the user gave it.
    fittings: dict[str, float] = field(default_factory=dict, hash=False)
    K: float = 0.0
    rise: float = 0.0
    U: float | None = None
    T_ambient: float | None = None
    schedule: str | None = None
    NPS: float | None = None
    DN: float | None = None
    outside: float | None = None
    bores: tuple[float, ...] | None = None
    exclude: tuple[float, ...] = ()
    max_velocity: float | None = MAX_VELOCITY
    max_gradient: float | None = MAX_GRADIENT
    group: str | None = None
    material: str | None = None
    wall: float | None = None
    wall_conductivity: float | None = None
    insulation: float | None = None
    insulation_conductivity: float | None = None
    h_outside: float | None = None
    humidity: float | None = None
    #: An added loss coefficient of K_laminar / Re. It is zero except in networks that release 0.2.0 stored,
    #: which hold the summed coefficients of their fittings and not the names.
    K_laminar: float = 0.0
    # What follows from the fields. None of it is stored.
    #: The sizes to choose from. There is only one if the size is given.
    sizes: ClassVar[tuple[Size, ...]]
    wall_material: ClassVar[Material]
    #: What lies around the brine, if the heat gain is calculated from that and not from U.
    layers: ClassVar[Layers | None]

    def __post_init__(self) -> None:
        super().__post_init__()
        self._convert(
            _positive,
            "diameter",
            "wall_conductivity",
            "insulation_conductivity",
            "h_outside",
            required=["length"],
        )
        self._convert(_not_negative, "roughness", "U", "wall", "insulation", required=["K"])
        self._convert(_temperature, "T_ambient")
        values = vars(self)
        values.update(fittings=fitting_counts(self.fittings), rise=inputs.scalar(self.rise, "rise"))
        schedule = schedule_for(self.schedule, self.material)
        values["wall_material"] = material_of(self.material, schedule, self.roughness)
        values["sizes"] = self._sizes(schedule)
        values.update(is_one_way=has_check_valve(self.fittings), layers=self._layers())
        check_roughness(self.wall_material.roughness, self.sizes[-1].diameter)
        if (self.max_velocity, self.max_gradient) != (MAX_VELOCITY, MAX_GRADIENT):
            check_limits(self.max_velocity, self.max_gradient)
        if self.group is not None:
            _check_name(self.group, "group")

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: x
            for name, x in vars(self).items()
            if name not in ("sizes", "wall_material", "layers", "is_one_way")
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def _sizes(self, schedule: str) -> tuple[Size, ...]:
        if self.diameter is not None:
            sizes: tuple[Size, ...] = (Size(math.nan, math.nan, self.diameter, self.diameter),)
        else:
            sizes = catalogue(
                schedule, self.exclude, bores=self.bores, NPS=self.NPS, DN=self.DN, outside=self.outside
            )
            self._convert(_positive, "NPS", "DN", "outside")
            self._convert(lambda each, _: tuple(np.ravel(each).astype(float).tolist()), "bores", "exclude")
        if self.wall is None:
            return sizes
        if sizes[0].outside > sizes[0].diameter:
            raise BrineError("A pipe of a schedule has its own wall. Give wall only with diameter or bores.")
        return tuple(size._replace(outside=size.diameter + 2 * self.wall) for size in sizes)

    def _layers(self) -> Layers | None:
        names = (
            "wall",
            "wall_conductivity",
            "insulation",
            "insulation_conductivity",
            "h_outside",
            "humidity",
        )
        given = [name for name in names if vars(self)[name] is not None]
        if self.T_ambient is None:
            for name in ("U", *given) if self.U else given:
                raise BrineError(
                    f"{name} = {vars(self)[name]:g} was given without T_ambient. Give the temperature "
                    "around the pipe too."
                )
            return None
        if self.U is not None and given:
            raise BrineError(f"Give either U or the pipe's layers, such as {given[0]}, not both.")
        if self.U is not None or not (given or self.diameter is None):
            return None
        self._convert(partial(inputs.fraction, up_to_one=True, basis="humidity"), "humidity")
        return Layers(
            self.wall_conductivity or self.wall_material.conductivity,
            self.insulation or 0.0,
            self.insulation_conductivity or K_INSULATION,
            self.h_outside or H_STILL_AIR,
        )

    def loss_coefficients(self, size: Size) -> tuple[float, float]:
        """The whole loss coefficient at this size, as a and b in K = a + b / Re."""
        if not self.fittings:
            return self.K, self.K_laminar
        K, K_laminar = split_loss_coefficient(tuple(self.fittings.items()), size.nominal)
        return self.K + K, self.K_laminar + K_laminar

    def check_with(self, brine: Brine) -> None:
        if abs(self.rise) > self.length:
            warn(
                f"In {self.name!r}: rise = {self.rise:g} m is more than the pipe's length of "
                f"{self.length:g} m."
            )
        if self.diameter:
            unit_warnings.check_diameter(self.diameter, f"In {self.name!r}: ")
        if self.layers:
            unit_warnings.check_insulation(max(self.layers.insulation, self.wall or 0.0))
        elif self.T_ambient and self.U is None:
            warn(
                f"In {self.name!r}: T_ambient is not used, so the pipe gains no heat. Give U, or the pipe's "
                "wall and insulation."
            )


@dataclass(frozen=True, kw_only=True)
class Restriction(Branch):
    """A part whose pressure drop follows a flow coefficient."""

    Kv: float | None = None
    Cv: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._convert(_zero_or_solvable, "Kv", "Cv")

    @property
    def coefficient(self) -> float | None:
        """The Kv, however it was given."""
        return self.Kv if self.Cv is None else Cv_to_Kv(self.Cv)

    @property
    def is_shut(self) -> bool:
        return self.coefficient == 0


@dataclass(frozen=True, kw_only=True)
class CheckValve(Restriction):
    """A valve that stops reverse flow. `Network.check_valve` describes the fields."""

    method, alternatives, is_one_way = "check_valve", (("Kv", "Cv"),), True


@dataclass(frozen=True, kw_only=True)
class Valve(Restriction):
    """A valve that holds a flow, or has a fixed setting. `Network.valve` describes the fields."""

    method = "valve"
    alternatives = (("mass_flow", "volume_flow", "duty", "Kv", "Cv"),)
    companions = (("duty", "T_rise"), ("T_rise", "duty"))
    mass_flow: float | None = None
    volume_flow: float | None = None
    duty: float | None = None
    T_rise: float | None = None
    dP_min: float = DP_MIN

    def __post_init__(self) -> None:
        super().__post_init__()
        if all(vars(self)[name] is None for name in self.alternatives[0]):
            raise BrineError("Give the valve a mass_flow, a volume_flow or a duty to hold, or its Kv.")
        self._convert(_zero_or_solvable, "mass_flow", "volume_flow", "duty")
        self._convert(inputs.temperature_rise, "T_rise")
        self._convert(_not_negative, required=["dP_min"])
        if self.T_rise and self.T_rise > inputs.T_IMPLAUSIBLE:
            raise BrineError(
                f"T_rise = {self.T_rise:g} K is too large. Give the difference between return and supply."
            )

    @property
    def is_shut(self) -> bool:
        return 0 in (self.coefficient, self.mass_flow, self.volume_flow, self.duty)

    @property
    def holds_flow(self) -> bool:
        return self.coefficient is None

    def check_with(self, brine: Brine) -> None:
        unit_warnings.check_drop(self.dP_min, "dP_min", f"In {self.name!r}: ")


@dataclass(frozen=True, kw_only=True)
class Device(Restriction):
    """A fixed resistance, a heat load or an ideal chiller. `Network.device` describes the fields."""

    method = "device"
    alternatives = (("heat", "T_out", "UA"), ("Kv", "Cv", "dP"))
    companions = (("UA", "T_ambient"), ("T_ambient", "UA"), ("dP", "at_flow"), ("at_flow", "dP"))
    heat: float | None = None
    T_out: float | None = None
    UA: float | None = None
    T_ambient: float | None = None
    dP: float | None = None
    at_flow: float | None = None
    volume: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._convert(inputs.scalar, "heat")
        self._convert(_temperature, "T_out", "T_ambient")
        self._convert(_positive, "dP", "at_flow")
        self._convert(_not_negative, "UA", required=["volume"])

    def check_with(self, brine: Brine) -> None:
        if self.T_out is not None:
            limits.require_liquid(brine, self.T_out)
        unit_warnings.check_drop(self.dP, "dP", f"In {self.name!r}: ")


@dataclass(frozen=True, kw_only=True)
class Evaporator(Branch):
    """A chiller that is rated from its geometry. `Network.chiller` describes the fields."""

    method = "chiller"
    exchanger: Plates | Tubes
    T_evaporation: float
    h_refrigerant: float
    T_out: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.exchanger, Plates | Tubes):
            raise BrineError(f"The exchanger must be Plates or Tubes, not {self.exchanger!r:.60}.")
        self._convert(_temperature, "T_out", required=["T_evaporation"])
        self._convert(_positive, required=["h_refrigerant"])
        if self.T_out is not None and self.T_out <= self.T_evaporation:
            raise BrineError(
                f"T_out = {self.T_out:g} K must be above T_evaporation = {self.T_evaporation:g} K."
            )

    @property
    def volume(self) -> float:
        return self.exchanger._flow_area() * self.exchanger.length * getattr(self.exchanger, "passes", 1)


@dataclass(frozen=True, kw_only=True)
class Pump(Branch):
    """A centrifugal pump. `Network.pump` describes the fields."""

    method = "pump"
    alternatives = (("curve", "duty"), ("mass_flow", "volume_flow", "dP"))
    companions = (("between", "dP"),)
    #: The points of flow and head, in the order in which the user gave them.
    curve: Points | None = None
    speed: float = 1.0
    efficiency: float | Points = 0.7
    NPSH_required: float | Points = 0.0
    rpm: float | None = None
    duty: tuple[float, float] | None = None
    mass_flow: float | None = None
    volume_flow: float | None = None
    dP: float | None = None
    between: tuple[str, str] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._convert(lambda curve, _: check_curve(curve), "curve")
        self._convert(self._number_or_curve, required=["efficiency", "NPSH_required"])
        self._convert(_not_negative, required=["speed"])
        self._convert(_zero_or_solvable, "mass_flow", "volume_flow")
        self._convert(_positive, "dP")
        self._convert(check_rpm, "rpm")
        self._convert(partial(_pair, _positive, "a flow in m³/s and a head in m"), "duty")
        self._convert(partial(_pair, _check_name, "the names of two nodes"), "between")
        if self.speed > MAX_SPEED:
            raise BrineError(
                f"speed = {self.speed:g} is above the limit of {MAX_SPEED:g}. "
                "Give it as a fraction of the curve's speed: for 70 %, pass 0.7."
            )
        if self.speed not in (0, 1) and not self.follows_curve:
            raise BrineError(
                f"speed = {self.speed:g} applies only to a pump with a curve that holds neither a flow nor "
                "a dP. Leave it out, or give 0 to stop the pump."
            )

    def _number_or_curve(self, value: Any, name: str) -> float | Points:
        check = check_efficiency if name == "efficiency" else _not_negative
        if not np.ndim(inputs.numbers(value, name)):
            return check(value, name)
        if self.curve is None:
            raise BrineError(f"{name} can be a curve only if the pump has a curve of head. Give one number.")
        points = check_points(value, name, f"{name}, or one number")
        if max(points)[0] > 3 * max(self.curve)[0]:
            raise BrineError(
                f"The flows of {name} reach {max(points)[0]:g} m³/s, but the curve of head ends at "
                f"{max(self.curve)[0]:g} m³/s. Give both in m³/s."
            )
        for flow, each in points:
            if flow:
                check(each, name)
        return points

    @property
    def is_shut(self) -> bool:
        return 0 in (self.speed, self.mass_flow, self.volume_flow)

    @property
    def holds_flow(self) -> bool:
        return self.mass_flow is not None or self.volume_flow is not None

    @property
    def has_curve(self) -> bool:
        return bool(self.curve or self.duty)

    @property
    def follows_curve(self) -> bool:
        """Whether the pump runs at a given speed, and not at the one that its flow or dP needs."""
        return self.has_curve and not self.holds_flow and self.dP is None

    def check_with(self, brine: Brine) -> None:
        flows = [flow for flow, _ in self.curve or [self.duty or (self.volume_flow or 0.0, 0.0)]]
        unit_warnings.check_pump_flow(max(flows), f"In {self.name!r}: ")
        unit_warnings.check_drop(self.dP, "dP", f"In {self.name!r}: ")


def _pair(check: Callable[[Any, str], Any], meaning: str, value: Any, name: str) -> tuple[Any, Any]:
    if not isinstance(value, list | tuple | np.ndarray) or len(value) != 2:
        raise BrineError(f"{name} must be {meaning}, not {value!r:.60}.")
    return check(value[0], name), check(value[1], name)


@dataclass(frozen=True)
class Layout:
    """A network as it was when it was solved. Later changes to the `Network` do not affect it."""

    brine: Brine
    #: The tanks and the vessels.
    tanks: tuple[Vessel, ...]
    branches: tuple[Branch, ...]
    tees: tuple[Tee, ...] = ()
