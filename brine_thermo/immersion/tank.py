"""A batch of food in a finite bath, with a chiller of limited capacity."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import brentq

from .. import inputs
from ..brine import Brine, access, limits, screening
from ..brine.access import require_single_brine
from ..brine.margins import freeze_margin
from ..errors import BrineError, OutOfRangeError, without_hints
from ..output.plots import new_figure
from ..output.summary import Entry, Report, summary_field
from ..water import T0
from .bath import Bath, Capacity
from .food import Food
from .results import History, Simulation
from .shapes import Shape
from .solver import YEAR, Solver
from .stage_runner import StageRunner
from .stages import Stage

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: kg of food for each kg of brine. Past this, the brine cannot cover the food.
MAX_LOADING = 10.0


@dataclass(frozen=True, eq=False)
class TankHistory(History):
    """The `History` of each piece in a `Tank`, and that of the bath.

    Attributes
    ----------
    time, T_core, T_surface, ice_fraction, heat_flux, heat_removed, salt_uptake : ndarray
        As in `History`.
    T_brine : ndarray
        [K]
    composition : dict of ndarray
        The bath's mass fractions, [-]
    duty : ndarray
        What the chiller removes in the step up to each time; negative for a heater, [W]

    Examples
    --------
    >>> from brine_thermo.immersion import Sphere
    >>> tank = simulate_tank(
    ...     Food.named("shrimp"), Sphere(0.02), Brine(CaCl2=0.25), food_mass=100, brine_mass=500,
    ...     capacity=20e3, T_brine=253.15, T_initial=283.15, T_target=263.15, h=500)
    >>> round(float(tank.history.duty.max()), -2)
    20000.0
    """

    T_brine: np.ndarray
    composition: dict[str, np.ndarray]
    duty: np.ndarray


@dataclass(frozen=True, kw_only=True)
class Tank(Report):
    """The result of `simulate_tank`. Printing it gives a summary with units.

    Attributes
    ----------
    time : float
        Until the target or the duration, [s]
    capacity : float or None
        The chiller's, as given or as found; None if it was a function, [W]
    T_brine_peak : float
        The bath's highest temperature, [K]
    brine, brine_mass : Brine, float
        The bath at the end, [kg]
    freeze_margin : float
        The least by which the bath stays above its first solid, [K]
    heat_removed_by_chiller : float
        [J]
    energy_error, salt_error : float
        The imbalance of the food, the bath and the chiller together, over what the food exchanged, [-]
    simulation : Simulation
        Of one piece.
    history : TankHistory

    Examples
    --------
    >>> from brine_thermo.immersion import Sphere
    >>> tank = simulate_tank(
    ...     Food.named("shrimp"), Sphere(0.02), Brine(CaCl2=0.25), food_mass=100, brine_mass=500,
    ...     capacity=20e3, T_brine=253.15, T_initial=283.15, T_target=263.15, h=500)
    >>> round(tank.T_brine_peak)
    263
    """

    time: float
    capacity: float | None = summary_field("capacity", "kW")
    T_brine_peak: float = summary_field("bath at its warmest", "K")
    freeze_margin: float = summary_field("margin to the first solid", "ΔK")
    brine: Brine
    brine_mass: float
    heat_removed_by_chiller: float
    energy_error: float
    salt_error: float
    simulation: Simulation
    history: TankHistory = field(repr=False, compare=False)

    def _entries(self) -> Iterator[Entry]:
        yield from self.simulation._entries()
        yield from super()._entries()
        for name, w in self.brine.composition.items():
            yield Entry(f"{name.replace('_', ' ')} in the bath at the end", w, "%")

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw the temperatures, the chiller's duty and the bath's strength. It needs matplotlib.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from brine_thermo.immersion import Sphere
        >>> tank = simulate_tank(
        ...     Food.named("shrimp"), Sphere(0.02), Brine(CaCl2=0.25), food_mass=100, brine_mass=500,
        ...     capacity=20e3, T_brine=253.15, T_initial=283.15, duration=60, h=500)
        >>> len(tank.plot().axes)
        3
        """
        history, hours = self.history, self.history.time / 3600
        figure, (temperature, duty, strength) = new_figure(3, 1, (7, 7), height_ratios=(2, 1, 1))
        for label, T in (("core", history.T_core), ("surface", history.T_surface), ("bath", history.T_brine)):
            temperature.plot(hours, T - T0, label=label)
        temperature.legend()
        temperature.set(ylabel="temperature, °C")
        duty.plot(hours, history.duty / 1000)
        duty.set(ylabel="chiller, kW")
        duty.axhline(0, color="0.8")
        for name, w in history.composition.items():
            strength.plot(hours, 100 * w, label=name.replace("_", " "))
            strength.legend()
        strength.set(xlabel="time, h", ylabel="bath, mass %")
        if path is not None:
            figure.savefig(path)
        return figure


@dataclass(frozen=True)
class _Batch:
    """All that is given, but for the capacity."""

    stage: Stage
    brine: Brine
    T_set: float
    T_initial: float
    food_mass: float
    brine_mass: float
    new_passage: Callable[[], StageRunner]

    def solve(self, capacity: Capacity, duration: float) -> tuple[StageRunner, Solver]:
        passage = self.new_passage()
        bath = Bath(self.brine, self.T_set, self.T_initial, self.brine_mass, self.food_mass, capacity)
        water = self.brine_mass * (1 - sum(self.brine.composition.values()))
        solver = passage.solver(self.stage, bath, self.food_mass / water if water else 0.0)
        solver.run(duration)
        return passage, solver

    def capacity_for(self, duration: float) -> float:
        """The constant capacity with which the core reaches its target in just that time."""

        def lateness(capacity: float) -> float:
            return self.solve(capacity, 2 * duration)[1].levels[-1].time / duration - 1

        # With the bath held at its set point, the load at the start is all that a chiller can use.
        passage = self.new_passage()
        (held := passage.solver(self.stage)).run(YEAR)
        if not held.reached or held.levels[-1].time > 0.999 * duration:
            needs = f"takes {held.levels[-1].time:.4g} s" if held.reached else "never gets there"
            raise BrineError(
                f"No capacity brings the core to {self.stage.T_target:g} K in {duration:g} s: "
                f"with the bath held at {self.T_set:g} K it {needs}."
            )
        enough = self.food_mass * abs(held.levels[-1].crossed[0]) / duration
        ample = self.food_mass * abs(held.levels[0].flux) * passage.piece.area
        too_little = 0.0
        while lateness(enough) > 0:
            if enough > ample:
                raise BrineError("No capacity is enough, since the bath weakens. Allow a little more time.")
            too_little, enough = enough, 2 * enough
        if not too_little and lateness(0.0) <= 0:
            return 0.0
        return brentq(lateness, too_little, enough, rtol=3e-4) * (1 + 3e-4)

    def left_in_bath(self, passage: StageRunner, solver: Solver) -> tuple[np.ndarray, dict[Any, np.ndarray]]:
        """The bath's mass, and its mass fractions, at each time."""
        taken = self.food_mass * passage.masses * np.array([level.crossed[1:] for level in solver.levels])
        mass, by_solute = self.brine_mass - taken.sum(axis=1), dict(zip(passage.solutes, taken.T))
        start = access.composition(self.brine)
        return mass, {
            each: (self.brine_mass * w - by_solute.get(each, 0.0)) / mass for each, w in start.items()
        }

    def closest_to_solid(self, time: np.ndarray, T: np.ndarray, w: dict[Any, np.ndarray]) -> int:
        """The step at which the bath is nearest its first solid. It raises if the bath leaves the liquid."""
        reasons = screening.refusals(access.chosen_methods(self.brine), T, w)
        for step in np.flatnonzero(reasons != "")[:1]:
            try:
                limits.require_liquid(self.at_step(w, step), float(T[step]))
            except OutOfRangeError as error:
                reason = f"After {time[step]:.4g} s the bath cannot go on. {error.reason}"
                advice = "Use more brine, a stronger one or another set point."
                raise type(error)(reason, advice=advice, limit=error.limit) from None
        return int(
            np.argmin(
                np.nan_to_num(
                    T - screening.solids_of(access.chosen_methods(self.brine), T, w)[1], nan=math.inf
                )
            )
        )

    def at_step(self, w: dict[Any, np.ndarray], step: int) -> Brine:
        return access.with_composition(self.brine, {solute: float(x[step]) for solute, x in w.items()})

    def report(self, capacity: Capacity, passage: StageRunner, solver: Solver) -> Tank:
        levels = solver.levels
        time, T, in_bath = np.transpose([(each.time, each.T_bath, each.bath_enthalpy) for each in levels])
        mass, w = self.left_in_bath(passage, solver)
        closest = self.closest_to_solid(time, T, w)
        run = passage.finish(self.stage, solver)
        removed = self.food_mass * (run.history.heat_removed - in_bath)
        duty = np.diff(removed) / np.diff(time)
        history = TankHistory(
            **vars(run.history),
            T_brine=T,
            composition={solute.name: x for solute, x in w.items()},
            duty=np.append(duty[0], duty),
        )
        # The bath's gain by the brine's own enthalpy, which the solver does not use.
        gain = self.brine_mass * float(np.diff(self.brine.enthalpy(T[[0, -1]], metastable=True))[0])
        from_food = self.food_mass * run.heat_removed
        return Tank(
            time=run.time,
            capacity=None if callable(capacity) else capacity,
            T_brine_peak=float(T.max()),
            freeze_margin=freeze_margin(self.at_step(w, closest), float(T[closest])),
            brine=self.at_step(w, -1),
            brine_mass=float(mass[-1]),
            heat_removed_by_chiller=float(removed[-1]),
            energy_error=float((removed[-1] + gain) / from_food * (1 + run.energy_error) - 1),
            salt_error=run.salt_error,
            simulation=run,
            history=history,
        )


@without_hints()
def simulate_tank(
    food: Food,
    shape: Shape,
    brine: Brine,
    *,
    food_mass: float,
    brine_mass: float,
    T_brine: float,
    T_initial: float,
    capacity: Capacity | None = None,
    T_target: float | None = None,
    duration: float | None = None,
    velocity: float | None = None,
    h: float | None = None,
    voidage: float | None = None,
    **conditions: Any,
) -> Tank:
    r"""Load a batch of food into a well-mixed bath that warms and weakens; or find the chiller for it.

    .. math:: m_{brine} \, C_p \, dT_{brine} / dt = h A (T_{surface} - T_{brine}) - Q_{chiller}

    Parameters
    ----------
    food, shape, brine : Food, shape, Brine
        As for `simulate`. All pieces are alike, and go in at once.
    food_mass, brine_mass : float
        Up to 10 kg of food for each of brine, [kg]
    T_brine, T_initial : float
        The bath's start and set point, and the food's start, [K]
    capacity : float or function, optional
        Of the chiller, net of heat gains; or a function of the bath's temperature. For food colder than the
        bath, of a heater. Without it, the capacity is found that reaches `T_target` in `duration`, [W]
    T_target, duration, velocity, h, voidage : float, optional
        As for `simulate`.
    **conditions
        `packaging`, `diffusivity`, `refinement` and `extrapolate`, as for `simulate`.

    Returns
    -------
    Tank

    Raises
    ------
    PhaseError
        If the bath would freeze. A `BrineError` says if the target cannot be reached.

    Examples
    --------
    >>> from brine_thermo.immersion import Sphere
    >>> tank = simulate_tank(
    ...     Food.named("shrimp"), Sphere(0.02), Brine(CaCl2=0.25), food_mass=100, brine_mass=500,
    ...     capacity=20e3, T_brine=253.15, T_initial=283.15, T_target=263.15, h=500)
    >>> round(tank.time / 60)
    11
    """
    food_mass, brine_mass = (
        inputs.positive_scalar(food_mass, "food_mass"),
        inputs.positive_scalar(brine_mass, "brine_mass"),
    )
    if food_mass > MAX_LOADING * brine_mass:
        raise OutOfRangeError(
            f"brine_mass = {brine_mass:g} kg cannot cover food_mass = {food_mass:g} kg: "
            f"the limit is {MAX_LOADING:g} kg of food for each of brine."
        )
    T_set, T_initial = (
        inputs.scalar_temperature(T_brine, "T_brine"),
        inputs.scalar_temperature(T_initial, "T_initial"),
    )
    film: dict[str, Any] = {"velocity": velocity, "h": h, "voidage": voidage}
    stage = Stage(require_single_brine(brine), T_set, duration=duration, T_target=T_target, **film)
    batch = _Batch(
        stage, brine, T_set, T_initial, food_mass, brine_mass,
        lambda: StageRunner(food, shape, [stage], T_initial, **conditions),
    )  # fmt: skip
    if capacity is None:
        if stage.duration is None or T_target is None:
            raise BrineError("Give the chiller's capacity; or both T_target and duration, to find it.")
        found = batch.capacity_for(stage.duration)
        return batch.report(found, *batch.solve(found, YEAR))
    if not callable(capacity):
        capacity = inputs.positive_scalar(capacity, "capacity", or_zero=True)
    return batch.report(capacity, *batch.solve(capacity, stage.duration or YEAR))
