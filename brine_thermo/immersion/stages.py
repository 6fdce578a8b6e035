"""A stage of a process: what the food is in, and for how long."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from functools import partial

from .. import inputs
from ..brine import Brine, limits
from ..brine.access import require_single_brine
from ..errors import BrineError, OutOfRangeError, without_hints
from .solver import YEAR
from .surface import Film

_LIMITS = {"h": (0.1, 1e9), "diffusivity": (0.0, 1e-8), "refinement": (0.25, 8.0), "duration": (1e-3, YEAR)}


def within_limits(value: float, name: str) -> float:
    value, (low, high) = inputs.positive_scalar(value, name, or_zero=name == "diffusivity"), _LIMITS[name]
    if not low <= value <= high:
        raise OutOfRangeError(f"{name} = {value:g} must lie between {low:g} and {high:g}.")
    return value


@dataclass(frozen=True)
class Stage:
    """One step of `simulate_line`. It ends at its target or its duration, whichever comes first.

    Parameters
    ----------
    brine : Brine or None
        None is air, which needs `h` and exchanges only heat. With `h=0` it is insulation.
    T : float
        Of the bath or the air; insulation needs none, [K]
    duration : float, optional
        Up to a year, [s]
    T_target : float, optional
        Of the core, [K]
    velocity, h, voidage : float, optional
        As for `simulate`.
    name : str, optional
        For the summary.

    Examples
    --------
    >>> Stage(Brine(NaCl=0.23), T=255.15, velocity=0.2, duration=240).duration
    240.0
    """

    brine: Brine | None
    T: float | None = None
    _: KW_ONLY
    duration: float | None = None
    T_target: float | None = None
    velocity: float | None = None
    h: float | None = None
    voidage: float | None = None
    name: str = ""

    @without_hints()
    def __post_init__(self) -> None:
        checks = {
            "T": inputs.scalar_temperature,
            "T_target": inputs.scalar_temperature,
            "duration": within_limits,
        }
        checks["h"] = partial(inputs.positive_scalar, or_zero=True) if self.brine is None else within_limits
        for name, check in checks.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, check(getattr(self, name), name))
        if self.h:
            within_limits(self.h, "h")
        if self.duration is None and self.T_target is None:
            raise BrineError("Give a duration, a T_target for the core, or both.")
        for name in ("velocity", "voidage"):
            if self.h is not None and getattr(self, name) is not None:
                raise BrineError(f"Give either {name} or h, not both.")
        if self.brine is None and self.h is None:
            raise BrineError("A stage in air needs h: about 10 W/(m² K) if it is still, or 0 for insulation.")
        if self.h == 0 and self.duration is None:
            raise BrineError("An insulated stage needs a duration.")
        if self.T is None and self.h != 0:
            raise BrineError("Give T, the temperature of the bath or the air.")
        if self.brine is not None and self.T is not None:
            limits.require_liquid(require_single_brine(self.brine), self.T)
            if self.h is None:
                Film.check(self.velocity, self.voidage)
