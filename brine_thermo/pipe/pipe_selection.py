"""Selects the smallest pipe that keeps a loop within its limits on velocity and friction."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..errors import OutOfRangeError, warn
from .circuit import Circuit, Stream
from .flow import MAX_RELATIVE_ROUGHNESS, PressureDrop, check_roughness
from .loop import Trial
from .sizes import OWN_BORES, Size

_UNITS = {"velocity": "m/s", "gradient": "Pa/m"}


class Selection(NamedTuple):
    """The selected size, the flow in it, every size that was tried, and the reason for the choice."""

    size: Size
    drop: PressureDrop
    tried: tuple[Trial, ...]
    limited_by: str


def _trial(size: Size, drop: PressureDrop, length: float, limits: Mapping[str, float]) -> Trial:
    """Compare one size with the limits. If it exceeds both, the larger relative excess is reported."""
    values = {"velocity": float(drop.velocity), "gradient": float(drop.dP_friction) / length}
    worst = max(limits, key=lambda name: values[name] / limits[name])
    return Trial(size.NPS, size.diameter, failed=worst if values[worst] > limits[worst] else "", **values)


def select_pipe(
    circuit: Circuit, stream: Stream, schedule: str, sizes: Sequence[Size], limits: Mapping[str, float]
) -> Selection:
    """The first of `sizes` that is within the limits. A single size is always accepted, but may warn."""
    check_roughness(circuit.roughness, sizes[-1].diameter)
    tried: list[Trial] = []
    for size in sizes:
        if circuit.roughness > MAX_RELATIVE_ROUGHNESS * size.diameter:
            continue
        drop = circuit.pipe_drop(size, stream)
        tried.append(trial := _trial(size, drop, circuit.length, limits))
        if len(sizes) == 1:
            if name := trial.failed:
                warn(
                    f"The {name} in {size} is {getattr(trial, name):.3g} {_UNITS[name]}, which is above the "
                    f"limit of {limits[name]:g} {_UNITS[name]}."
                )
            return Selection(size, drop, (trial,), "given size")
        if not trial.failed:
            return Selection(size, drop, tuple(tried), tried[-2].failed if tried[:-1] else "smallest size")
    raise OutOfRangeError(
        f"No {'given' if schedule == OWN_BORES else 'Schedule ' + schedule} pipe is large enough. "
        f"The largest, {size}, would carry {stream.mass_flow:.4g} kg/s at {trial.velocity:.3g} m/s, "
        f"with a friction gradient of {trial.gradient:.3g} Pa/m.",
        advice=f"Raise the limit on the {trial.failed}, increase the difference between the supply and "
        "return temperatures, or divide the flow between several loops.",
    )
