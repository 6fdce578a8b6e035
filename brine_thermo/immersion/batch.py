"""Solves a batch of food together with its finite bath, and finds the chiller capacity that it needs."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from ..brine import Brine, access, ice, limits, screening
from ..errors import BrineError, OutOfRangeError
from ..solutes import Solute
from .bath import Bath, Capacity
from .solver import YEAR, Solver
from .stage_runner import StageRunner
from .stages import Stage

#: The mass fraction of each solute in the bath, at each time step.
Fractions = dict[Solute, np.ndarray]
#: The search for the least ice raises its mass fraction in steps of at most this size.
_ICE_STEP = 0.15


@dataclass(frozen=True)
class Batch:
    """All the inputs of `simulate_tank` except the chiller's capacity."""

    stage: Stage
    brine: Brine
    T_set: float
    T_initial: float
    food_mass: float
    brine_mass: float
    new_runner: Callable[[Stage], StageRunner]

    def solve(self, capacity: Capacity, duration: float) -> tuple[StageRunner, Solver]:
        """Run the batch from its initial state, until the core reaches its target or for `duration`."""
        runner = self.new_runner(self.stage)
        bath = Bath(self.brine, self.T_set, self.T_initial, self.brine_mass, self.food_mass, capacity)
        water = self.brine_mass * (1 - sum(self.brine.composition.values()))
        solver = runner.solver(self.stage, bath, self.food_mass / water if water else 0.0)
        solver.run(duration)
        return runner, solver

    def capacity_for(self, duration: float) -> float:
        """The constant capacity with which the core reaches its target in exactly `duration`, W."""

        def lateness(capacity: float) -> float:
            """The time to the target divided by `duration`, minus one."""
            return self.solve(capacity, 2 * duration)[1].levels[-1].time / duration - 1

        # A bath that stays at its set point gives the shortest possible time. Its initial load is the largest
        # capacity that can have any effect.
        runner = self.new_runner(self.stage)
        (held := runner.solver(self.stage)).run(YEAR)
        if not held.reached or held.levels[-1].time > 0.999 * duration:
            outcome = f"needs {held.levels[-1].time:.4g} s" if held.reached else "never reaches that target"
            raise BrineError(
                f"No capacity can bring the core to {self.stage.T_target:g} K in {duration:g} s. Even with "
                f"the bath held at {self.T_set:g} K, the core {outcome}. Allow more time, or change the "
                "bath's temperature or film coefficient."
            )
        enough = self.food_mass * abs(held.levels[-1].crossed[0]) / duration
        largest_useful = self.food_mass * abs(held.levels[0].flux) * runner.piece.area
        too_little = 0.0
        while lateness(enough) > 0:
            if enough > largest_useful:
                raise BrineError(
                    f"No capacity can reach the target in {duration:g} s, because the bath becomes more "
                    "dilute as the food takes up solute. Allow a little more time."
                )
            too_little, enough = enough, 2 * enough
        if not too_little and lateness(0.0) <= 0:
            return 0.0
        return brentq(lateness, too_little, enough, rtol=3e-4) * (1 + 3e-4)

    def with_ice_for(self, duration: float) -> Batch:
        """The batch with the least ice that brings the core to its target in `duration`, with no chiller."""

        def starting_with(fraction: float) -> Batch:
            T = float(self.brine.slurry(ice_fraction=fraction).T)
            return replace(self, stage=replace(self.stage, T=T), T_set=T)

        def lateness(fraction: float) -> float:
            batch = starting_with(fraction)
            if batch.T_set > self.stage.T_target - 0.02:  # type: ignore[operator]
                return 1.0
            return batch.solve(0.0, 2 * duration)[1].levels[-1].time / duration - 1

        # The search starts with little ice, because the coldest bath is the likeliest to leave some range.
        most, too_little = ice.fraction(self.brine, self.T_set), None
        for enough in np.linspace(0, most, 1 + math.ceil(most / _ICE_STEP)).tolist():
            if lateness(enough) <= 0:
                found = 0.0 if too_little is None else brentq(lateness, too_little, enough, xtol=2e-4) + 2e-4
                return starting_with(min(found, enough))
            too_little = enough
        raise BrineError(
            f"Even with {100 * most:.3g} % ice in the bath, the core does not reach "
            f"{self.stage.T_target:g} K in {duration:g} s.",
            advice="Use more brine, allow more time, or choose a higher target or a stronger brine.",
        )

    def bath_contents(self, runner: StageRunner, solver: Solver) -> tuple[np.ndarray, Fractions]:
        """The mass of the bath, kg, and its mass fractions, at each time step."""
        taken = self.food_mass * runner.masses * np.array([level.crossed[1:] for level in solver.levels])
        mass, by_solute = self.brine_mass - taken.sum(axis=1), dict(zip(runner.solutes, taken.T))
        start = access.composition(self.brine)
        return mass, {
            each: (self.brine_mass * w - by_solute.get(each, 0.0)) / mass for each, w in start.items()
        }

    def closest_to_solid(self, time: np.ndarray, T: np.ndarray, w: Fractions) -> int:
        """The time step with the smallest margin to the first solid.

        This raises if the bath freezes, crystallises or leaves the range of its properties at any step.
        """
        reasons = screening.refusals(access.chosen_methods(self.brine), T, w)
        refused = np.flatnonzero(reasons != "")
        for step in (*refused[:1], *refused[np.argsort(T[refused])][[0, -1] if refused.size else []]):
            try:
                limits.require_liquid(self.brine_at(w, step), float(T[step]))
            except OutOfRangeError as error:
                reason = f"After {time[step]:.4g} s the bath leaves its valid liquid range. {error.reason}"
                advice = "Use more brine, a more concentrated brine, or another set point."
                raise type(error)(reason, advice=advice, limit=error.limit) from None
        T_solid = screening.solids_of(access.chosen_methods(self.brine), T, w)[1]
        return int(np.argmin(np.nan_to_num(T - T_solid, nan=math.inf)))

    def brine_at(self, w: Fractions, step: int) -> Brine:
        """The bath's brine at one time step."""
        return access.with_composition(self.brine, {solute: float(x[step]) for solute, x in w.items()})
