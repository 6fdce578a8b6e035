"""Simulates a batch of food in a finite bath, with a chiller of limited capacity."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import inputs
from ..brine import Brine, access, ice
from ..brine.access import require_single_brine
from ..brine.margins import freeze_margin
from ..errors import BrineError, OutOfRangeError, keeps_warnings, prefix_errors, without_hints
from ..output.plots import new_figure
from ..output.summary import Entry, Report, ice_field, summary_field
from ..water import T0
from .batch import Batch
from .bath import Capacity
from .food import Food
from .food_components import T_MIN
from .results import History, Simulation
from .shapes import Shape
from .solver import YEAR
from .stage_runner import StageRunner
from .stages import Stage

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The largest mass of food per mass of brine. With more food, the brine cannot cover it.
MAX_LOADING = 10.0
#: A bath that starts at its limit of ice may gain this much more as the food takes up solute.
_ICE_ALLOWANCE = 0.01


@dataclass(frozen=True, eq=False)
class TankHistory(History):
    """The `History` of each piece in a `Tank`, and that of the bath.

    Attributes
    ----------
    time, T_core, T_surface, ice_fraction, heat_flux, heat_removed, salt_uptake : ndarray
        As in `History`. But for a brine from `with_ice`, `ice_fraction` is that of the bath, and the food's
        is in `Tank.simulation.history`.
    T_brine : ndarray
        Temperature of the bath, [K]
    composition : dict of ndarray
        Mass fraction of each solute in the bath, [-]
    duty : ndarray
        Mean duty of the chiller during the step that ends at each time. It is negative for a heater, [W]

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
        Time at which the run ended, [s]
    capacity : float or None
        Capacity of the chiller, as given or as calculated. It is None if a function was given, [W]
    T_brine_peak : float
        Highest temperature of the bath, [K]
    brine, brine_mass : Brine, float
        Final composition and mass of the bath, [kg]
    freeze_margin : float
        Smallest difference between the bath's temperature and that at which its first solid forms, [K]
    heat_removed_by_chiller : float
        Total heat that the chiller removed, [J]
    ice_at_start, ice_at_end : float
        Mass of ice in a slurry bath, [kg]
    energy_error, salt_error : float
        Errors of the overall energy and solute balances, relative to what the food exchanged, [-]
    simulation : Simulation
        The simulation of one piece.
    history : TankHistory
        The results at every time step.
    warnings : tuple of str
        The warnings that were raised during the run, including those of the simulation.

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
    capacity: float | None = summary_field("capacity", "kW", "chiller capacity")
    T_brine_peak: float = summary_field("bath at its warmest", "K", "highest bath temperature")
    freeze_margin: float = summary_field("margin to the first solid", "ΔK")
    brine: Brine
    brine_mass: float
    heat_removed_by_chiller: float
    energy_error: float
    salt_error: float
    simulation: Simulation
    history: TankHistory = field(repr=False, compare=False)
    ice_at_start: float = ice_field("ice in the bath at the start", "kg")
    ice_at_end: float = ice_field("ice in the bath at the end", "kg")

    def _entries(self) -> Iterator[Entry]:
        yield from self.simulation._entries()
        yield from super()._entries()
        for name, w in self.brine.composition.items():
            yield Entry(f"{name.replace('_', ' ')} in the bath at the end", w, "%")

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Plot the temperatures, the chiller's duty and the bath's concentration. This needs matplotlib.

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
        if ice.may_have(self.brine):
            strength.plot(hours, 100 * history.ice_fraction, label="ice")
            strength.legend()
        strength.set(xlabel="time, h", ylabel="bath, mass %")
        if path is not None:
            figure.savefig(path)
        return figure


def _result(batch: Batch, capacity: Capacity, duration: float) -> Tank:
    """Solve the batch with this chiller, and collect the results."""
    runner, solver = batch.solve(capacity, duration)
    levels = solver.levels
    time, T, in_bath = np.transpose([(each.time, each.T_bath, each.bath_enthalpy) for each in levels])
    mass, w = batch.bath_contents(runner, solver)
    closest = batch.closest_to_solid(time, T, w)
    run = runner.finish(batch.stage, solver)
    removed = batch.food_mass * (run.history.heat_removed - in_bath)
    duty = np.diff(removed) / np.diff(time)
    brine, fractions = batch.brine_at(w, -1), {}
    if ice.may_have(brine):
        fractions["ice_fraction"] = ice.fraction(access.with_composition(brine, w), T)
        most = int(np.argmax(fractions["ice_fraction"]))
        if fractions["ice_fraction"][most] > ice.MOST_IN_BATH + _ICE_ALLOWANCE:
            with prefix_errors(f"After {time[most]:.4g} s"):
                ice.require_bath(batch.brine_at(w, most), float(T[most]))
    history = TankHistory(
        **vars(run.history) | fractions,
        T_brine=T,
        composition={solute.name: x for solute, x in w.items()},
        duty=np.append(duty[0], duty),
    )
    # For an independent check of the energy balance, use Brine.enthalpy, which the solver does not use.
    as_liquid = ice.liquid_only(batch.brine).enthalpy(
        T[[0, -1]], metastable=True, extrapolate=bool(fractions)
    )
    gain = batch.brine_mass * (float(np.diff(as_liquid)[0]) + ice.heat_to_melt(batch.brine, float(T[0])))
    gain -= mass[-1] * ice.heat_to_melt(brine, float(T[-1]))
    ice_mass = (mass * fractions.get("ice_fraction", 0.0)).tolist()
    from_food = batch.food_mass * run.heat_removed
    return Tank(
        time=run.time,
        capacity=None if callable(capacity) else capacity,
        T_brine_peak=float(T.max()),
        freeze_margin=freeze_margin(batch.brine_at(w, closest), float(T[closest])),
        brine=brine,
        brine_mass=float(mass[-1]),
        heat_removed_by_chiller=float(removed[-1]),
        energy_error=float((removed[-1] + gain) / from_food * (1 + run.energy_error) - 1),
        salt_error=run.salt_error,
        simulation=run,
        history=history,
        ice_at_start=ice_mass[0],
        ice_at_end=ice_mass[-1],
    )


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
    capacity: Capacity | None = None,
    T_target: float | None = None,
    duration: float | None = None,
    velocity: float | None = None,
    h: float | None = None,
    voidage: float | None = None,
    **conditions: Any,
) -> Tank:
    r"""Simulate a batch of food in a well-mixed tank, or find the chiller capacity that the batch needs.

    The food warms the bath, and dilutes it by taking up solutes.

    .. math:: m_{brine} \, C_p \, dT_{brine} / dt = h A (T_{surface} - T_{brine}) - Q_{chiller}

    Parameters
    ----------
    food, shape, brine : Food, shape, Brine
        As for `simulate`. All pieces are identical, and enter the bath at the same time.
    food_mass, brine_mass : float
        Masses of the food and the bath. The limit is 10 kg of food per kg of brine, [kg]
    T_brine, T_initial : float
        Set point of the bath, which is also its initial temperature, and initial temperature of the food. For
        a brine from `with_ice`, leave out `T_brine` to find the least ice that brings the core to `T_target`
        in `duration` with no chiller, [K]
    capacity : float or function, optional
        Capacity of the chiller minus any heat gains, as a number or a function of the bath's temperature. If
        the food is colder than the bath, it is the capacity of a heater. If it is not given, this finds the
        constant capacity that reaches `T_target` in `duration`, [W]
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
    food_mass, brine_mass = (
        inputs.positive_scalar(food_mass, "food_mass"),
        inputs.positive_scalar(brine_mass, "brine_mass"),
    )
    if food_mass > MAX_LOADING * brine_mass:
        raise OutOfRangeError(
            f"brine_mass = {brine_mass:g} kg cannot cover food_mass = {food_mass:g} kg. "
            f"Use at most {MAX_LOADING:g} kg of food per kg of brine."
        )
    finds_ice = T_brine is None
    if finds_ice:
        if capacity or T_target is None or duration is None or ice.onset(require_single_brine(brine)) < 0:
            raise BrineError(
                "Give T_brine, the bath's temperature. To find the ice that the food needs instead, give a "
                "brine from with_ice, both T_target and duration, and no capacity."
            )
        T_brine = max(ice.lowest_temperature(brine, ice.MOST_IN_BATH), min(T_MIN, ice.onset(brine)))
    T_set, T_initial = (
        inputs.scalar_temperature(T_brine, "T_brine"),
        inputs.scalar_temperature(T_initial, "T_initial"),
    )
    film: dict[str, Any] = {"velocity": velocity, "h": h, "voidage": voidage}
    stage = Stage(require_single_brine(brine), T_set, duration=duration, T_target=T_target, **film)
    batch = Batch(
        stage, brine, T_set, T_initial, food_mass, brine_mass,
        lambda stage: StageRunner(food, shape, [stage], T_initial, **conditions),
    )  # fmt: skip
    if finds_ice and stage.duration:
        return _result(batch.with_ice_for(stage.duration), 0.0, YEAR)
    if capacity is None:
        if stage.duration is None or T_target is None:
            raise BrineError(
                "Give the chiller's capacity. "
                "To calculate the capacity instead, give both T_target and duration."
            )
        return _result(batch, batch.capacity_for(stage.duration), YEAR)
    if not callable(capacity):
        capacity = inputs.positive_scalar(capacity, "capacity", or_zero=True)
    return _result(batch, capacity, stage.duration or YEAR)
