"""Simulates loads of food in a finite bath, with a chiller of limited capacity and a schedule of events."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import inputs
from ..brine import Brine, access, ice
from ..brine.access import require_single_brine
from ..brine.margins import freeze_margin
from ..errors import BrineError, keeps_warnings, prefix_errors, warn, without_hints
from ..output.summary import keeps_inputs
from .batch import Batch, Run
from .events import Addition, Event, SetPoint, in_order, ingredient_of
from .finite_bath import Capacity, Contents, capacity_curve
from .food import Food
from .food_components import T_MIN
from .line import require_stages, run_line
from .results import Simulation
from .settings import Settings
from .shapes import Shape
from .solver import YEAR
from .stages import Stage
from .tank import Tank, TankHistory
from .tank_sizing import capacity_for, with_ice_for


def _time_to_target(load: Simulation, T_target: float, direction: float) -> float:
    """The time from which the core stays at or beyond its target. It is NaN if it does not end there."""
    time, left = load.history.time, direction * (load.history.T_core - T_target)
    if left[-1] > -1e-3:
        return load.time if left[-1] < 1e-3 else math.nan
    if not (short := np.flatnonzero(left > 0)).size:
        return 0.0
    steps = [short[-1] + 1, short[-1]]
    return float(np.interp(0.0, left[steps], time[steps]))


def _loads(batch: Batch, run: Run) -> list[Simulation]:
    """The result of each load, with time counted from its entry."""
    loads, T_target = [], batch.stage.T_target
    for start, runner in run.loads:
        found = runner.result(run.stage, run.reached)
        time = T_target and _time_to_target(found, T_target, math.copysign(1, batch.T_initial - T_target))
        loads.append(replace(found, start=start, time_to_target=time))
        object.__setattr__(loads[-1], "warnings", found.warnings)
    return loads


def _history(run: Run, first_load: Simulation) -> TankHistory:
    def joined(columns: Sequence[np.ndarray]) -> np.ndarray:
        return np.concatenate([columns[0], *(each[1:] for each in columns[1:])])

    periods = run.periods
    duty = np.concatenate([np.diff(each.removed) / np.diff(each.time) for each in periods])
    solutes = {solute: None for each in periods for solute in each.w}
    of_slurry = ice.may_have(periods[0].bath.contents.brine)
    fractions = {"ice_fraction": joined([each.ice_fraction() for each in periods])} if of_slurry else {}
    return TankHistory(
        **vars(first_load.history) | fractions,
        T_brine=joined([each.T for each in periods]),
        composition={x.name: joined([each.w.get(x, 0 * each.T) for each in periods]) for x in solutes},
        duty=np.append(duty[:1] if duty.size else 0.0, duty),
    )


def _solute_error(batch: Batch, run: Run, end: Contents) -> float:
    """The solute that the bath and the food have gained beyond what was added, relative to the food's."""
    runners = [runner for _, runner in run.loads]
    in_food = [
        sum(each.mass * held(each)[1:] @ each.process.masses for each in runners)
        for held in (lambda x: x.recording.at_start, lambda x: x.nodes.stored @ x.piece.mass_share)
    ]
    in_bath = [each.mass * sum(access.composition(each.brine).values()) for each in (batch.contents, end)]
    added = sum(x.mass * sum(ingredient_of(x).w.values()) for x in batch.events if isinstance(x, Addition))
    gained = in_food[1] - in_food[0] + in_bath[1] - in_bath[0] - added
    return float(gained / sum(in_food)) if sum(in_food) > 1e-9 * end.mass else 0.0


def _result(batch: Batch, capacity: Capacity, duration: float) -> Tank:
    """Solve the batch with this chiller, and collect the results."""
    run = batch.solve(capacity, duration)
    periods, runners = run.periods, [runner for _, runner in run.loads]
    start, end = batch.contents, periods[-1].contents_at(-1)
    if batch.stage.duration is None and not run.reached:
        slowest = max(runners, key=lambda each: abs(each.nodes.T[0] - (run.stage.T or 0)))
        raise slowest.recording.target_missed(run.stage, end.T)
    if len(periods[-1].time) == 1:
        warn(
            "Every load is already at its target at the last event, so the run ends there, after "
            f"{run.time:g} s. To simulate what follows that event, give a duration and no target."
        )
    salt_error, loads = _solute_error(batch, run, end), _loads(batch, run)
    removed = sum(period.removed[-1] for period in periods)
    gained = sum(period.enthalpy_gain() for period in periods) + run.mixing_error
    from_food = [x.mass * load.heat_removed / (1 + load.energy_error) for x, load in zip(runners, loads)]
    (_, step), closest = min(((each.closest_to_solid(), each) for each in periods), key=lambda x: x[0][0])
    coldest = closest.contents_at(step)
    afterwards = []
    for number, runner in enumerate(runners if batch.then else (), 1):
        with prefix_errors(f"After the tank, load {number}"):
            afterwards.append(run_line(runner, batch.then))
    return Tank(
        time=run.time,
        capacity=None if callable(capacity) else capacity,
        T_brine_peak=float(max(period.T.max() for period in periods)),
        freeze_margin=freeze_margin(coldest.brine, coldest.T),
        brine=end.brine,
        brine_mass=end.mass,
        heat_removed_by_chiller=float(removed),
        energy_error=float(
            (removed + gained - sum(from_food)) / max(sum(map(abs, from_food)), abs(removed), end.mass)
        ),
        salt_error=salt_error,
        simulation=loads[0],
        history=_history(run, loads[0]),
        ice_at_start=start.mass * ice.fraction(start.brine, start.T),
        ice_at_end=end.mass * ice.fraction(end.brine, end.T),
        loads=tuple(loads),
        events=batch.events,
        afterwards=tuple(afterwards),
    )


@keeps_inputs
@keeps_warnings
@without_hints()
def simulate_tank(
    food: Food,
    shape: Shape,
    brine: Brine,
    *,
    food_mass: float,
    brine_mass: float,
    T_brine: float | None = None,
    T_initial: float,
    capacity: Any = None,
    T_target: float | None = None,
    duration: float | None = None,
    velocity: float | None = None,
    h: float | None = None,
    voidage: float | None = None,
    uptake_target: float | None = None,
    T_start: float | None = None,
    events: Sequence[Event] = (),
    then: Stage | Sequence[Stage] | None = None,
    **conditions: Any,
) -> Tank:
    r"""Simulate loads of food in a well-mixed tank, or find the chiller capacity that they need.

    The food warms the bath, and dilutes it by taking up solutes.

    .. math:: m_{brine} \, C_p \, dT_{brine} / dt = h A (T_{surface} - T_{brine}) - Q_{chiller}

    Parameters
    ----------
    food, shape, brine : Food, shape, Brine
        As for `simulate`. The pieces of a load are identical, and enter the bath at the same time.
    food_mass, brine_mass : float
        Masses of the first load and the bath. The limit is 10 kg of food per kg of brine, [kg]
    T_brine, T_initial : float
        Set point of the bath, and initial temperature of the food. For
        a brine from `with_ice`, leave out `T_brine` to find the least ice that brings the core to `T_target`
        in `duration` with no chiller, [K]
    capacity : float, function or list of (T, capacity), optional
        Capacity of the chiller minus any heat gains, as a number, or against the bath's temperature. If
        the first load and the bath need heat to reach the set point, it is the capacity of a heater. If it is
        not given, this finds the constant capacity that reaches `T_target` in `duration`, [W]
    T_target, uptake_target, duration, velocity, h, voidage : float, optional
        As for `simulate`. The run ends when every load has reached a target, but not before the last event.
    T_start : float, optional
        Initial temperature of the bath, if it is not the set point, [K]
    events : list of Load, Addition and SetPoint, optional
        Up to 100 events, in any order.
    then : Stage or list of Stage, optional
        What every load goes through after the tank, such as dry storage.
    **conditions
        `packaging`, `diffusivity`, `skin`, `water_loss`, `refinement` and `extrapolate`, as for `simulate`.

    Returns
    -------
    Tank

    Raises
    ------
    PhaseError
        If the bath would freeze.
    BrineError
        If the target cannot be reached.

    Examples
    --------
    >>> from brine_thermo.immersion import Sphere
    >>> tank = simulate_tank(
    ...     Food.named("shrimp"), Sphere(0.02), Brine(CaCl2=0.25), food_mass=100, brine_mass=500,
    ...     capacity=20e3, T_brine=253.15, T_initial=283.15, T_target=263.15, h=500)
    >>> round(tank.time / 60)
    11
    """
    food_mass = inputs.positive_scalar(food_mass, "food_mass")
    brine_mass = inputs.positive_scalar(brine_mass, "brine_mass")
    require_single_brine(brine)
    finds_ice = T_brine is None
    if finds_ice:
        if capacity or T_target is None or duration is None or T_start is not None or ice.onset(brine) < 0:
            raise BrineError(
                "Give T_brine, the bath's temperature. To find the ice that the food needs instead, give a "
                "brine from with_ice, both T_target and duration, and neither capacity nor T_start."
            )
        T_brine = max(ice.lowest_temperature(brine, ice.MOST_IN_BATH), min(T_MIN, ice.onset(brine)))
    T_set = inputs.scalar_temperature(T_brine, "T_brine")
    flow: dict[str, Any] = {"velocity": velocity, "h": h, "voidage": voidage}
    stage = Stage(brine, T_set, duration=duration, T_target=T_target, uptake_target=uptake_target, **flow)
    if T_start is not None:
        with prefix_errors("At T_start"):
            T_start = replace(stage, T=inputs.scalar_temperature(T_start, "T_start")).T
    if then is not None:
        require_stages(then := [then] if isinstance(then, Stage) else then, "then")
    batch = Batch(
        food, shape, stage, Contents(brine, brine_mass, T_start or T_set),
        inputs.scalar_temperature(T_initial, "T_initial"), food_mass,
        in_order(events, stage.duration), then or (), Settings(**conditions),
    )  # fmt: skip
    if finds_ice and any(isinstance(event, SetPoint) for event in batch.events):
        raise BrineError(
            "A tank that is cooled by its ice alone has no set point. Give T_brine and capacity."
        )
    if capacity is not None and not finds_ice:
        if isinstance(capacity, list | tuple | np.ndarray):
            set_points = [event.T for event in batch.events if isinstance(event, SetPoint)]
            capacity = capacity_curve(capacity, min([T_set, *set_points]))
        elif not callable(capacity):
            capacity = inputs.positive_scalar(capacity, "capacity", or_zero=True)
        return _result(batch, capacity, stage.duration or YEAR)
    if stage.duration is None or T_target is None or uptake_target is not None:
        raise BrineError(
            "Give the chiller's capacity. To calculate the capacity instead, give both T_target and "
            "duration, and no uptake_target."
        )
    if finds_ice:
        return _result(with_ice_for(batch, stage.duration), 0.0, YEAR)
    return _result(batch, capacity_for(batch, stage.duration), YEAR)
