"""The result of simulating a tank. Stored files name its classes here."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from ..brine import Brine, access
from ..output.plots import saved
from ..output.report_coolant import Coolant
from ..output.summary import (
    Entry,
    Report,
    Row,
    Table,
    ice_field,
    rows_in,
    summary_field,
    text_table,
)
from ..units.systems import Converter, si
from . import plots
from .events import Addition, Event
from .line import Line
from .results import METHODS, RUN_COLUMNS, History, Simulation

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class TankHistory(History):
    """The `History` of a `Tank`'s first load, and that of the bath.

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
    >>> from brine_thermo.immersion import Food, Sphere, simulate_tank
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
        The simulation of one piece of the first load.
    loads : tuple of Simulation
        The same for every load, in order of entry. Each counts time from its own `start`.
    afterwards : tuple of Line
        For each load, the results of the stages that were given as `then`.
    events : tuple
        The events, in order of time.
    history : TankHistory
        The results at every time step.
    warnings : tuple of str
        The warnings that were raised during the run, including those of the simulation.

    Examples
    --------
    >>> from brine_thermo.immersion import Food, Sphere, simulate_tank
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
    loads: tuple[Simulation, ...] = field(default=(), repr=False)
    afterwards: tuple[Line, ...] = field(default=(), repr=False)
    events: tuple[Event, ...] = field(default=(), repr=False)

    _title = "Tank"
    _methods = (
        *METHODS,
        "The bath is well mixed, and is balanced on enthalpy. Additions dissolve or melt at once.",
    )

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__({"loads": (state["simulation"],)} | state)  # release 0.2.0 had one load

    def _of_loads(self) -> Iterator[Entry]:
        """The results of every load, with the number of the load in each full label."""
        for number, load in enumerate(self.loads, 1):
            entries = [Entry("time of entry", load.start, "min"), *load._entries()]
            for entry in entries:
                yield entry._replace(full_label=f"load {number}: {entry.full_label or entry.label}")

    def rows(self, units: str = "si") -> list[Row]:
        """The lines of the printed summary as data. With several loads, the results of each come first.

        Parameters
        ----------
        units : str, optional
            "si", "metric" or "us". Each row names its own unit.

        Returns
        -------
        list of (label, value, unit)

        Examples
        --------
        >>> from brine_thermo.immersion import Food, Load, Sphere, simulate_tank
        >>> tank = simulate_tank(
        ...     Food.named("shrimp"), Sphere(0.02), Brine(CaCl2=0.25), food_mass=100, brine_mass=500,
        ...     capacity=20e3, T_brine=253.15, T_initial=283.15, duration=60, h=500, events=[Load(30, 50)])
        >>> tank.rows()[0]
        Row(label='load 1: time of entry', value=0.0, unit='min')
        """
        return rows_in([*(self._of_loads() if len(self.loads) > 1 else ()), *self._entries()], units)

    def _text(self, convert: Converter = si) -> str:
        if len(self.loads) < 2:
            return super()._text(convert)
        columns = [("", "kJ/kg"), ("core", "K"), ("uptake (estimate)", "g/kg")]
        table = self._load_table(columns, lambda load: (load.heat_removed, load.T_core, load.salt_uptake))
        return f"{text_table(table, convert)}\n\n{super()._text(convert)}"

    def _entries(self) -> Iterator[Entry]:
        if len(self.loads) < 2:
            yield from self.simulation._entries()
        else:
            yield Entry("time", self.time, "min")
        yield from super()._entries()
        for name, w in self.brine.composition.items():
            yield Entry(f"{name.replace('_', ' ')} in the bath at the end", w, "%")
        for number, line in enumerate(self.afterwards, 1):
            yield Entry(f"core of load {number} after {line.names[-1]}", line.T_core, "K")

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
        >>> from brine_thermo.immersion import Food, Sphere, simulate_tank
        >>> tank = simulate_tank(
        ...     Food.named("shrimp"), Sphere(0.02), Brine(CaCl2=0.25), food_mass=100, brine_mass=500,
        ...     capacity=20e3, T_brine=253.15, T_initial=283.15, duration=60, h=500)
        >>> len(tank.plot().axes)
        3
        """
        return saved(plots.tank(self, si), path)

    def _figures(self, convert: Converter) -> list[Any]:
        return [plots.tank(self, convert)]

    def _estimates(self) -> list[str]:
        return [text for load in self.loads for text in load._estimates()]

    def _coolants(self) -> list[Coolant]:
        """The bath before each addition, and at the end."""
        history, ends = (
            self.history,
            sorted({x.time for x in self.events if isinstance(x, Addition) and x.time}),
        )
        found = []
        for start, end in pairwise([-1.0, *ends, math.inf]):
            if (
                steps := np.flatnonzero(
                    (history.time > start * (1 + 1e-9)) & (history.time <= end * (1 + 1e-9))
                )
            ).size:
                step = steps[np.argmin(history.T_brine[steps])]
                w = {x: float(history.composition[x.name][step]) for x in access.composition(self.brine)}
                role = f"Bath from {max(start, 0) / 3600:.3g} h" if ends else ""
                brine = access.with_composition(self.brine, {x: each for x, each in w.items() if each})
                found.append(Coolant(role, brine, float(history.T_brine[step])))
        return found

    def _load_table(
        self, columns: Sequence[tuple[str, str]], values: Callable[[Simulation], Sequence[Any]]
    ) -> Table:
        """When each load enters and when it reaches its target, followed by these columns."""
        rows = []
        for number, load in enumerate(self.loads, 1):
            at_target = load.start + (math.nan if load.time_to_target is None else load.time_to_target)
            rows.append((str(number), load.start, at_target, *values(load)))
        return Table("Loads", [("load", ""), ("enters", "h"), ("at target", "h"), *columns], rows)

    def _tables(self) -> list[Table]:
        later = [
            (str(number), name, run.time, *run._row())
            for number, line in enumerate(self.afterwards, 1)
            for name, run in zip(line.names, line.stages)
        ]
        return [
            self._load_table(RUN_COLUMNS, Simulation._row),
            Table("After the tank", [("load", ""), ("stage", ""), ("time", "h"), *RUN_COLUMNS], later),
        ]
