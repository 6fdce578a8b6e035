"""Takes a tank through its schedule of events, with a given chiller."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..brine import ice, limits
from ..errors import OutOfRangeError, PhaseError, prefix_errors
from ..output.summary import format_number
from ..recipes.blending import combine
from ..water import ICE, T0
from .checks import check_food_and_shape
from .events import Addition, Event, Load, SetPoint, ingredient_of
from .finite_bath import Capacity, Chiller, Contents, FiniteBath
from .food import Food
from .settings import Settings
from .shapes import Shape
from .solver import Targets
from .stage_runner import Process, StageRunner
from .stages import Stage
from .tank_checks import Period, check_period, warn_if_off_set_point

#: The largest mass of food per mass of brine. With more food, the brine cannot cover it.
MAX_LOADING = 10.0


class Run(NamedTuple):
    """A solved schedule: the periods between its events, and each load with its time of entry."""

    periods: list[Period]
    loads: list[tuple[float, StageRunner]]
    #: The bath and the conditions of the last period.
    stage: Stage
    reached: bool
    #: The enthalpy that the bath gained in the additions, beyond what they brought. It should be zero, J.
    mixing_error: float

    @property
    def time(self) -> float:
        return float(self.periods[-1].time[-1])


@dataclass(frozen=True)
class Batch:
    """All the inputs of `simulate_tank` except the chiller's capacity. `stage.T` is the first set point."""

    food: Food
    shape: Shape
    stage: Stage
    contents: Contents
    T_initial: float
    food_mass: float
    events: tuple[Event, ...]
    then: Sequence[Stage]
    settings: Settings

    def _process(self) -> Process:
        check_food_and_shape(self.food, self.shape)
        foods = [self.food]
        for load in (event for event in self.events if isinstance(event, Load)):
            with prefix_errors(f"In the {load} at {load.time:g} s"):
                check_food_and_shape(load.food or self.food, load.shape or self.shape)
            foods.append(load.food or self.food)
        added = [solute for x in self.events if isinstance(x, Addition) for solute in ingredient_of(x).w]
        set_points = [event.T for event in self.events if isinstance(event, SetPoint)]
        return Process(foods, [self.stage, *self.then], self.settings, added, set_points)

    def _heat_above(self, T: float) -> float:
        """The heat to remove from the first load and the bath to bring both to T, J."""
        brine, mass, T_start = self.contents
        of_food = np.diff(self.food.enthalpy([T, self.T_initial], extrapolate=True))[0]
        return self.food_mass * of_food + (
            mass * (brine.enthalpy(T_start) - brine.enthalpy(T)) if T_start != T else 0
        )

    def _during(self, time: float, events: Sequence[Event]) -> AbstractContextManager[None]:
        """Names the events in any error, if the run has a schedule."""
        listed = " and the ".join(map(str, events))
        return prefix_errors(f"After the {listed} at {time:g} s") if events else nullcontext()

    def solve(self, capacity: Capacity, duration: float, *, checked: bool = True) -> Run:
        """Run until every load has reached the target after the last event, or for `duration`.

        A search turns `checked` off, because the bath of a trial may freeze although that of the answer does
        not.
        """
        process, stage, contents = self._process(), self.stage, self.contents
        loads = [(0.0, StageRunner(process, self.food, self.shape, self.T_initial, self.food_mass))]
        T_set, periods, mixing_error = float(stage.T or 0), [], 0.0
        cooling = 1 if self._heat_above(T_set) >= 0 else -1
        schedule: dict[float, list[Event]] = {0.0: []}
        schedule |= {t: list(same) for t, same in groupby(self.events, lambda event: event.time)}
        for (start, events), end in zip(schedule.items(), [*list(schedule)[1:], None]):
            with self._during(start, events):
                for event in events:
                    if isinstance(event, SetPoint):
                        T_set = event.T
                    elif isinstance(event, Load):
                        job = event.food or self.food, event.shape or self.shape, event.T or self.T_initial
                        loads.append((start, StageRunner(process, *job, event.mass)))
                if additions := [event for event in events if isinstance(event, Addition)]:
                    contents, error = _with_additions(contents, additions, checked)
                    mixing_error += error
                runners = [runner for _, runner in loads]
                food_mass = sum(runner.mass for runner in runners)
                _require_cover(food_mass, contents.mass)
                stage = replace(stage, brine=contents.brine, T=T_set)
                for runner in runners:
                    runner.expect_temperatures([contents.T])
                T_furthest = cooling * max(cooling * T for runner in runners for T in runner.T_span)
                bath = FiniteBath(contents, Chiller(capacity, T_set, cooling, T_furthest), process, food_mass)
                targets = Targets() if end else process.targets(stage, self.T_initial)
                groups = _similar(runners)
                so_far = np.array([group[0].recording.uptake for group in groups])
                solver = process.solver(groups, stage, bath, targets._replace(uptake_so_far=so_far))
                solver.run((end or duration) - start)
            for index, group in enumerate(groups):
                for runner in group:
                    runner.advance(stage, solver, index)
            periods.append(period := Period.of(start, bath, solver))
            if checked:
                check_period(period)
                if not end or any(isinstance(event, SetPoint) for event in events):
                    warn_if_off_set_point(period)
            contents = period.contents_at(-1)
        return Run(periods, loads, stage, solver.reached, mixing_error)


def _similar(runners: Sequence[StageRunner]) -> list[list[StageRunner]]:
    """The loads, grouped by their state. Loads that have settled then cost no more time than one."""
    groups: list[list[StageRunner]] = []
    for runner in runners:
        if group := next((each for each in groups if runner.is_like(each[0])), None):
            group.append(runner)
        else:
            groups.append([runner])
    return groups


def _require_cover(food_mass: float, brine_mass: float) -> None:
    if food_mass > MAX_LOADING * brine_mass:
        raise OutOfRangeError(
            f"brine_mass = {brine_mass:g} kg cannot cover food_mass = {food_mass:g} kg. "
            f"Use at most {MAX_LOADING:g} kg of food per kg of brine."
        )


def _with_additions(bath: Contents, additions: Sequence[Addition], checked: bool) -> tuple[Contents, float]:
    """The bath after the additions, and the error of their enthalpy balance, J."""
    parts = [(each.mass, each.what, each.T) for each in additions]
    mixed = combine([(bath.mass, ice.liquid_only(bath.brine), bath.T), *parts])
    brine = mixed.brine.with_ice() if ice.may_have(bath.brine) else mixed.brine
    if not checked:
        return Contents(brine, mixed.mass, mixed.T), 0.0
    try:
        limits.require_liquid(brine, mixed.T)
    except PhaseError:
        solids = {name: x * mixed.mass for name, x in mixed.state.solids.items()}
        listed = " and ".join(f"{format_number(kg)} kg of {name}" for name, kg in solids.items())
        advice = "Add less, or add it to more water."
        if list(solids) == [ICE]:
            advice = "Add less ice, or give the tank a brine from with_ice, which may carry ice."
        raise PhaseError(
            f"The bath would be at {mixed.T - T0:.1f} °C, and would hold {listed} as a solid.", advice=advice
        ) from None
    brought = sum(each.mass * ingredient_of(each).enthalpy for each in additions)
    error = mixed.mass * brine.enthalpy(mixed.T) - bath.mass * bath.brine.enthalpy(bath.T) - brought
    return Contents(brine, mixed.mass, mixed.T), float(error)
