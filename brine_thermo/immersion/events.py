"""What can happen to a tank during a run. Stored files name these classes here."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from .. import inputs
from ..brine import Brine
from ..brine.ingredients import Ingredient
from ..errors import BrineError, without_hints
from ..recipes.blending import ingredient_from
from ..units.systems import SYSTEMS, Converter
from .food import Food
from .shapes import Shape
from .solver import YEAR

MAX_EVENTS = 100


@dataclass(frozen=True)
class Event:
    """Something that happens at a time, which is counted from the start of the run."""

    time: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "time", inputs.positive_scalar(self.time, "time", or_zero=True))
        if hasattr(self, "mass"):
            object.__setattr__(self, "mass", inputs.positive_scalar(self.mass, "mass"))
        if (T := getattr(self, "T", None)) is not None or not isinstance(self, Load):
            object.__setattr__(self, "T", inputs.scalar_temperature(T))

    def _described(self, convert: Converter) -> str:
        raise NotImplementedError

    def __str__(self) -> str:
        return self._described(SYSTEMS["metric"])


@dataclass(frozen=True)
class Load(Event):
    """More food enters the tank, and stays until the run ends.

    Parameters
    ----------
    time, mass : float
        Time since the start of the run, and mass of the food, [s], [kg]
    T : float, optional
        Its temperature. The default is that of the first load, [K]
    food, shape : Food, shape, optional
        The defaults are those of the first load.

    Examples
    --------
    >>> print(Load(time=36e3, mass=15e3, T=301.15))
    load of 15000 kg
    """

    mass: float
    T: float | None = None
    food: Food | None = None
    shape: Shape | None = None

    def _described(self, convert: Converter) -> str:
        return "load of {:.6g} {}".format(*convert(self.mass, "kg"))


@dataclass(frozen=True)
class Addition(Event):
    """Something is mixed into the bath. It dissolves or melts at once, with its heat.

    Parameters
    ----------
    time, mass : float
        Time since the start of the run, and mass that is added, [s], [kg]
    what : Brine or str
        Anything that `recipes.combine` takes, such as "NaCl", "CaCl2.2H2O", "ice" or "water".
    T : float
        Its temperature, [K]

    Examples
    --------
    >>> print(Addition(time=1e5, mass=6e3, what="NaCl", T=290.0))
    addition of 6000 kg of NaCl
    """

    mass: float
    what: Brine | str
    T: float

    def __post_init__(self) -> None:
        super().__post_init__()
        ingredient_of(self)

    def _described(self, convert: Converter) -> str:
        return "addition of {:.6g} {}".format(*convert(self.mass, "kg")) + f" of {self.what}"


@dataclass(frozen=True)
class SetPoint(Event):
    """The thermostat of the bath gets a new set point.

    Parameters
    ----------
    time, T : float
        Time since the start of the run, and the new set point, [s], [K]

    Examples
    --------
    >>> print(SetPoint(time=1e5, T=258.15))
    set point of -15 °C
    """

    T: float

    def _described(self, convert: Converter) -> str:
        T, unit = convert(self.T, "K")
        return f"set point of {round(T, 2):g} {unit}"


@without_hints()
def ingredient_of(addition: Addition) -> Ingredient:
    """The composition and the enthalpy of what is added."""
    return ingredient_from(addition.what, addition.T)


def in_order(events: Sequence[Event], duration: float | None) -> tuple[Event, ...]:
    """The user's events in order of time. It raises unless each of them would happen."""
    if not isinstance(events, list | tuple) or len(events) > MAX_EVENTS:
        raise BrineError(f"events must be a list of at most {MAX_EVENTS} events, not {events!r:.60}.")
    for number, event in enumerate(events, 1):
        if not isinstance(event, Load | Addition | SetPoint):
            raise BrineError(f"Event {number} must be a Load, an Addition or a SetPoint, not {event!r:.60}.")
        if event.time >= (duration or YEAR):
            raise BrineError(
                f"Event {number}, the {event} at {event.time:g} s, would not happen, because the run lasts "
                f"at most {duration or YEAR:g} s. Give an earlier time, or a longer duration."
            )
    ordered = tuple(sorted(events, key=lambda event: event.time))
    times = [event.time for event in ordered if isinstance(event, SetPoint)]
    if twice := [earlier for earlier, later in pairwise(times) if earlier == later]:
        raise BrineError(f"Two set points are given for the time {twice[0]:g} s. Leave out one of them.")
    return ordered
