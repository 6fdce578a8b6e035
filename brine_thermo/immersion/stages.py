"""One stage of a process: the medium around the food, and the condition that ends the stage."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from functools import partial

from .. import inputs
from ..brine import Brine, ice, limits
from ..brine.access import require_single_brine
from ..errors import BrineError, without_hints
from .checks import within_limits
from .film_coefficient import check_flow


def _uptake_target(value: float, name: str) -> float:
    target = inputs.scalar(value, name)
    if not 1e-6 <= abs(target) < 1:
        raise BrineError(
            f"{name} = {target:g} must be a mass of solute per mass of food, from 1e-6 to 1: write 2 % as "
            "0.02. It is negative for a food that loses salt."
        )
    return target


@dataclass(frozen=True)
class Stage:
    """One step of `simulate_line`. It ends at a target or its duration, whichever comes first.

    Parameters
    ----------
    brine : Brine or None
        The liquid in the bath. None means air, which needs `h` and exchanges only heat. With None and `h=0`
        the food is insulated.
    T : float
        Temperature of the bath or the air. An insulated stage does not need it, [K]
    duration : float, optional
        Longest time in this stage, up to a year, [s]
    T_target : float, optional
        Core temperature at which the stage ends, [K]
    velocity, h, voidage : float, optional
        As for `simulate`.
    name : str, optional
        The name that the summary, the plot and error messages use.
    uptake_target : float, optional
        Uptake of all solutes in this stage at which the stage ends. It is negative for a loss, [kg/kg]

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
    uptake_target: float | None = None

    @without_hints()
    def __post_init__(self) -> None:
        checks = {
            "T": inputs.scalar_temperature,
            "T_target": inputs.scalar_temperature,
            "duration": within_limits,
            "uptake_target": _uptake_target,
        }
        checks["h"] = partial(inputs.positive_scalar, or_zero=True) if self.brine is None else within_limits
        for name, check in checks.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, check(getattr(self, name), name))
        if self.h:
            within_limits(self.h, "h")
        if self.duration is None and self.T_target is None and self.uptake_target is None:
            raise BrineError(
                "Give a duration, a T_target for the core or an uptake_target, or several of them."
            )
        if self.uptake_target and self.brine is None:
            raise BrineError("A stage in air exchanges no solute, so it cannot have an uptake_target.")
        for name in ("velocity", "voidage"):
            if self.h is not None and getattr(self, name) is not None:
                raise BrineError(f"Give either {name} or h, not both.")
        if self.brine is None and self.h is None:
            raise BrineError(
                "A stage in air needs h. Give about 10 W/(m² K) for still air, or 0 for insulated food."
            )
        if self.h == 0 and self.duration is None:
            raise BrineError("An insulated stage needs a duration.")
        if self.T is None and self.h != 0:
            raise BrineError("Give T, the temperature of the bath or the air.")
        if self.brine is not None and self.T is not None:
            ice.require_bath(require_single_brine(self.brine), self.T)
            limits.require_liquid(self.brine, self.T)
            if self.h is None:
                check_flow(self.velocity, self.voidage)
