"""The history of a tank's bath between two events, and the checks on it."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ..brine import access, ice, limits, screening
from ..errors import OutOfRangeError, prefix_errors, warn
from ..solutes import Solute
from ..water import T0
from .finite_bath import Contents, FiniteBath
from .solver import Solver

#: A bath that starts at its limit of ice may gain this much more as the food takes up solute.
_ICE_ALLOWANCE = 0.01
#: A bath that stays this far on the wrong side of its set point gives a warning, K.
_OFF_SET_POINT = 1.0


class Period(NamedTuple):
    """The bath at each time step between two events."""

    bath: FiniteBath
    time: np.ndarray
    T: np.ndarray
    mass: np.ndarray
    w: dict[Solute, np.ndarray]
    #: The heat that the chiller has removed since the start of the period, J.
    removed: np.ndarray
    #: Whether the food is, at the end, on the side of the set point from which the chiller works.
    is_loaded: bool

    @classmethod
    def of(cls, start: float, bath: FiniteBath, solver: Solver) -> Period:
        T, heat = np.transpose([(level.bath.T, level.bath.heat) for level in solver.levels])
        crossed, chiller = solver.steps.crossed @ solver.pieces.mass, bath.chiller
        mass, w = bath.composition(crossed[:, 1:])
        is_loaded = bool((chiller.cooling * (solver.steps.T_core[-1] - chiller.T_set) > 0).any())
        return cls(bath, start + solver.steps.time, T, np.asarray(mass), w, crossed[:, 0] - heat, is_loaded)

    def contents_at(self, step: int) -> Contents:
        """The bath at one time step."""
        w = {solute: float(x[step]) for solute, x in self.w.items()}
        brine = access.with_composition(self.bath.contents.brine, w)
        return Contents(brine, float(self.mass[step]), float(self.T[step]))

    def ice_fraction(self) -> np.ndarray:
        """The bath's mass fraction of ice at each step."""
        return np.asarray(ice.fraction(access.with_composition(self.bath.contents.brine, self.w), self.T))

    def closest_to_solid(self) -> tuple[float, int]:
        """The smallest margin to the first solid, and its time step. An unknown margin counts as infinite."""
        T_solid = screening.solids_of(access.chosen_methods(self.bath.contents.brine), self.T, self.w)[1]
        margins = np.nan_to_num(self.T - T_solid, nan=math.inf)
        return float(margins.min()), int(np.argmin(margins))

    def enthalpy_gain(self) -> float:
        """The heat that the bath has gained, J, by `Brine.enthalpy`, which the solver does not use.

        The solutes and the water that the food exchanges cross at the temperature of the bath.
        """
        first, last = self.contents_at(0), self.contents_at(-1)
        gain = first.mass * ice.heat_to_melt(first.brine, first.T) - last.mass * ice.heat_to_melt(
            last.brine, last.T
        )
        if len(self.T) > 1:
            w = {solute: (x[1:] + x[:-1]) / 2 for solute, x in self.w.items()}
            liquid = access.with_composition(ice.liquid_only(first.brine), w)
            flags: dict[str, Any] = {"metastable": True, "extrapolate": True}
            rise = liquid.enthalpy(self.T[1:], **flags) - liquid.enthalpy(self.T[:-1], **flags)
            gain += float((self.mass[1:] + self.mass[:-1]) / 2 @ rise)
        return gain


def check_period(period: Period) -> None:
    """Raise if the bath freezes, crystallises or leaves the range of its properties at any step."""
    brine, T = period.bath.contents.brine, period.T
    refused = np.flatnonzero(screening.refusals(access.chosen_methods(brine), T, period.w) != "")
    for step in (*refused[:1], *refused[np.argsort(T[refused])][[0, -1] if refused.size else []]):
        try:
            limits.require_liquid(period.contents_at(step).brine, float(T[step]))
        except OutOfRangeError as error:
            reason = f"After {period.time[step]:.4g} s the bath leaves its valid liquid range. {error.reason}"
            advice = "Use more brine, a more concentrated brine, or another set point."
            raise type(error)(reason, advice=advice, limit=error.limit) from None
    if ice.may_have(brine):
        fractions = period.ice_fraction()
        if fractions[most := int(np.argmax(fractions))] > ice.MOST_IN_BATH + _ICE_ALLOWANCE:
            with prefix_errors(f"After {period.time[most]:.4g} s"):
                ice.require_bath(period.contents_at(most).brine, float(T[most]))
    for solute in period.bath.foreign:
        warn(
            f"The food loses {solute} to the bath, but the properties of that mixture are not known. The "
            f"composition and the freezing point of the bath leave the {solute} out."
        )


def warn_if_off_set_point(period: Period) -> None:
    """Warn if the bath ends on the side of its set point from which nothing will bring it back."""
    chiller, T = period.bath.chiller, period.T
    if not period.is_loaded and chiller.cooling * (chiller.T_set - T[-1]) > _OFF_SET_POINT:
        has, lacks = ("chiller", "warm") if chiller.cooling > 0 else ("heater", "cool")
        warn(
            f"The tank has a {has} only, so it cannot {lacks} the bath to its set point of "
            f"{chiller.T_set - T0:.4g} °C. After {period.time[-1]:.4g} s the bath is at {T[-1] - T0:.3g} "
            "°C. A tank has a heater if its first load and its bath together need heat to reach the first "
            "set point. Otherwise it has a chiller."
        )
