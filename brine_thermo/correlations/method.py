"""`Method`, which holds an equation with its range and source, and functions that derive other methods."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from ..numerics import Mask, Real, between, integrate, log
from ..solutes import Composition, Solute

RECOMMENDED = "recommended"
#: Properties that may be of either sign.
SIGNED = ("enthalpy", "entropy", "thermal_expansion")
_STEP = 0.01  # K
Equation = Callable[[Real, Composition], Real]
#: A function that returns a note about a set of solutes, or ''.
Remark = Callable[[Collection[Solute]], str]


class Range(ABC):
    """The states in which a method is known to be valid."""

    @abstractmethod
    def admits(self, T: Real, w: Composition) -> Mask:
        """Whether each state is within the range."""

    @abstractmethod
    def describe(self, solutes: Collection[Solute]) -> str:
        """The range as text, for these solutes."""

    def admits_metastable(self, T: Real, w: Composition) -> Mask:
        """Like `admits`, for use when the phase check is off. A subclass may limit the supercooling here."""
        return self.admits(T, w)

    def limit_passed(self, T: float, w: Composition) -> str:
        """A sentence on which limit one rejected state has passed, or '' if `describe` makes that clear."""
        return ""


class Box(NamedTuple):
    """Limits on temperature and on the total mass fraction of solutes."""

    T_min: float
    T_max: float
    w_min: float
    w_max: float

    def admits(self, T: Real, w: Composition) -> Mask:
        return between(T, self.T_min, self.T_max) & between(sum(w.values(), 0.0), self.w_min, self.w_max)

    def __str__(self) -> str:
        return f"{self.T_min:g}–{self.T_max:g} K at {100 * self.w_min:g}–{100 * self.w_max:g} %"


class Boxes(Range):
    """A range made of one or more rectangles in temperature and concentration."""

    def __init__(self, *boxes: Box) -> None:
        self.boxes = boxes

    def admits(self, T: Real, w: Composition) -> Mask:
        inside = False
        for box in self.boxes:
            inside = inside | box.admits(T, w)
        return inside

    def describe(self, solutes: Collection[Solute]) -> str:
        return ", or ".join(map(str, self.boxes))


class Overlap(Range):
    """The states that are within both of two ranges."""

    def __init__(self, first: Range, second: Range) -> None:
        self.first, self.second = first, second

    def admits(self, T: Real, w: Composition) -> Mask:
        return self.first.admits(T, w) & self.second.admits(T, w)

    def admits_metastable(self, T: Real, w: Composition) -> Mask:
        return self.first.admits_metastable(T, w) & self.second.admits_metastable(T, w)

    def describe(self, solutes: Collection[Solute]) -> str:
        return ", and also ".join(dict.fromkeys(each.describe(solutes) for each in (self.first, self.second)))


def no_text(solutes: Collection[Solute]) -> str:
    """The default `Remark`, which is always empty."""
    return ""


@dataclass(frozen=True)
class Method:
    """One way to compute one property.

    `equation(T, w)` takes floats or flat arrays and checks nothing. A freezing-point
    equation ignores T, and its range is tested on the result.
    """

    property: str
    name: str
    equation: Equation
    range: Range
    source: str
    accuracy: str
    #: The names of the solutes that the method covers, or None if it covers all.
    solutes: tuple[str, ...] | None = None
    #: Gives the reason why a combination of those solutes is not covered.
    refusal: Remark = no_text
    #: Gives a note on what is estimated, not measured.
    estimate: Remark = no_text
    #: Gives the data to which the method was fitted, if `source` does not name them.
    data: Remark = no_text
    #: The record of the user's fit that provides the method, or None for a built-in method.
    fit: Solute | None = None
    #: Gives the freezing point of the method's own fluid, or NaN, if that fluid is not the pure solution.
    ice_point: Callable[[Composition], Real] | None = None
    #: Gives a lower limit for the uncertainty, where the fluids that the method stands for differ.
    least_band: Equation | None = None

    def cite(self, solutes: Collection[Solute]) -> str:
        """The source of the method, followed by the sources of its data for these solutes."""
        data = self.data(solutes)
        return f"{self.source}. {data}" if data else self.source

    def objection(self, solutes: Collection[Solute]) -> str:
        """Why the method does not cover these solutes, or '' if it does."""
        for solute in solutes:
            if self.solutes is not None and solute.name not in self.solutes:
                return f"it has no parameters for {solute}"
        return self.refusal(solutes)


def kinematic(viscosity: Method, density: Equation, range: Range | None = None) -> Method:
    """The kinematic viscosity method for a viscosity method and a density. `range` is that of the density."""
    return replace(
        viscosity,
        property="kinematic_viscosity",
        equation=lambda T, w: viscosity.equation(T, w) / density(T, w),
        range=viscosity.range if range is None else Overlap(viscosity.range, range),
    )


def with_kinematic(density: Equation, *viscosities: Method) -> Iterator[Method]:
    """Yield each viscosity method, followed by its kinematic viscosity method with this `density`."""
    for method in viscosities:
        yield from (method, kinematic(method, density))


def with_caloric(
    heat_capacity: Method, T_start: float, enthalpy: Equation, entropy: Equation
) -> tuple[Method, Method, Method]:
    """A heat capacity method, and the enthalpy and entropy methods that integrate it.

    The integrals start from the values of `enthalpy` and `entropy` at `T_start`.
    """
    Cp = heat_capacity.equation

    def h(T: Real, w: Composition) -> Real:
        return enthalpy(T_start, w) + integrate(lambda T: Cp(T, w), T_start, T)

    def s(T: Real, w: Composition) -> Real:
        return entropy(T_start, w) + integrate(lambda T: Cp(T, w) / T, T_start, T)

    return (
        heat_capacity,
        replace(heat_capacity, property="enthalpy", equation=h),
        replace(heat_capacity, property="entropy", equation=s),
    )


def expansion(density: Method) -> Method:
    """The thermal expansion method that is derived from a density method: -d ln(ρ) / dT."""

    def equation(T: Real, w: Composition) -> Real:
        return log(density.equation(T - _STEP, w) / density.equation(T + _STEP, w)) / (2 * _STEP)

    return replace(density, property="thermal_expansion", equation=equation)


def percent(w: Composition) -> Real:
    """The total mass per cent of solutes, which the published correlations call C."""
    return 100.0 * sum(w.values())
