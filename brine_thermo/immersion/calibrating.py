"""Fits the film coefficient to a temperature log, or the diffusivity to measured uptake."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator
from scipy.optimize import minimize_scalar

from .. import inputs
from ..brine import Brine
from ..brine.access import require_single_brine
from ..errors import BrineError, keeps_warnings, unknown_name, warn, without_hints
from ..output.summary import keeps_inputs
from ..reading import logs
from ..reading.request import Hints, Request
from . import log_analysis
from .calibration import Calibration
from .checks import check_food_and_shape
from .food import Food, MeasuredFood
from .log_analysis import MIN_READINGS, least_squares
from .results import Simulation
from .settings import Settings
from .shapes import Cylinder, Shape, Slab, Sphere
from .solver import Solver
from .stage_runner import StageRunner
from .stages import Stage
from .uptake import DIFFUSIVITY

#: The relative uncertainty of the conductivity: predicted from a composition (Carson 2006), and measured.
_PREDICTED_ERROR, _MEASURED_ERROR = 0.1, 0.05
#: The relative error of the solver's times.
_SOLVER_ERROR = 0.003
#: The limits of the fitted ratio of the film's resistance to that inside the food.
_RATIO_LIMITS = (2e-3, 1e3)
#: The fit starts from the best of these values of its unknown, which span Biot numbers from 0.3 to 60.
_GUESSES = (0.05, 0.2, 0.8, 2.4)
_DIFFUSIVITY_LIMITS = (1e-15, 1e-8)
#: A root mean square error above this share of the log's range, and well above its noise, gives a warning.
_POOR_FIT = 0.007
#: The core of any food starts to change within its radius squared over this diffusivity, m²/s.
_SLOWEST = 5e-7
#: The most times that a fit is repeated with a better time of the plunge.
_MOST_ROUNDS = 4
#: With a logged bath, a run has at least this many time steps.
_STEPS_WITH_LOGGED_BATH = 150
#: The smallest scatter that measurements of uptake are taken to have, relative to the largest of them.
_LEAST_UPTAKE_SCATTER = 0.005


class Series(NamedTuple):
    """Readings against time, without gaps."""

    time: np.ndarray
    values: np.ndarray

    def where(self, kept: np.ndarray | slice) -> Series:
        return Series(self.time[kept], self.values[kept])


@dataclass(frozen=True)
class _Trial:
    """The experiment that was logged. `bath` has one reading if the bath's temperature is constant."""

    food: Food
    shape: Shape
    brine: Brine
    bath: Series
    flow: dict[str, Any]
    settings: Settings

    @property
    def T_bath(self) -> float:
        """The typical temperature of the bath, after any lead-in."""
        return float(np.median(self.bath.values[len(self.bath.values) // 2 :]))

    def solve(
        self, T_initial: float, start: float, end: float, conduction: float = 1.0
    ) -> tuple[StageRunner, Stage, Solver]:
        """Simulate from the plunge at `start` until `end`, with a factor on the food's conductivity."""
        stage = Stage(self.brine, self.T_bath, duration=end - start, **self.flow)
        runner = StageRunner.alone(self.food, self.shape, [stage], T_initial, self.settings)
        runner.conduction = conduction
        solver = runner.solver(stage, lambda time: float(np.interp(start + time, *self.bath)))
        solver.run(end - start, (end - start) / (_STEPS_WITH_LOGGED_BATH if len(self.bath.time) > 1 else 1))
        return runner, stage, solver

    def simulation(self, T_initial: float, start: float, end: float) -> Simulation:
        runner, stage, solver = self.solve(T_initial, start, end)
        runner.advance(stage, solver)
        return runner.result(stage, False)


def _curve(solver: Solver, values: ArrayLike) -> Callable[[np.ndarray], np.ndarray]:
    """A value that is given at every step of a run, against time. Before the run it has its initial value."""
    with np.errstate(all="ignore"):
        spline = PchipInterpolator(solver.steps.time, values)
    return lambda time: spline(time.clip(0, spline.x[-1]))


class _Probe:
    """The temperatures that the probe would read.

    The plunge is at `plunge`, or else is fitted within `limits`.
    """

    def __init__(
        self, trial: _Trial, log: Series, position: float, T_initial: float, limits: tuple[float, float]
    ) -> None:
        self.trial, self.log, self.position, self.T_initial, self.limits = (
            trial,
            log,
            position,
            T_initial,
            limits,
        )
        self.plunge = self.best_plunge = max(sum(limits) / 2, min(log.time[0], limits[1]))

    def readings(self, h: float, conduction: float = 1.0) -> np.ndarray:
        """One run with the plunge at `plunge`, moved in time to fit best. This sets `best_plunge`."""
        (earliest, latest), log = self.limits, self.log
        end = self.plunge + log.time[-1] - earliest
        runner, _, solver = replace(self.trial, flow={"h": h}).solve(
            self.T_initial, self.plunge, end, conduction
        )
        curve = _curve(
            solver, [np.interp(self.position, runner.process.grid, x.nodes.T) for x in solver.levels]
        )

        def misfit(plunge: float) -> float:
            return float(np.square(curve(log.time - plunge) - log.values).sum())

        if earliest < latest:
            # Near the surface the misfit has a sharp bend at each reading, so those times are searched first.
            grid = np.union1d(
                np.linspace(earliest, latest, 31), log.time[(log.time > earliest) & (log.time < latest)][-10:]
            )
            best = int(np.argmin([misfit(each) for each in grid]))
            sides = pairwise(grid[max(best - 2, 0) : best + 3])
            found = (
                minimize_scalar(misfit, bounds=x, options={"xatol": 1e-3 * (x[1] - x[0])}).x for x in sides
            )
            self.best_plunge = min((grid[best], *found), key=misfit)
        return curve(log.time - self.best_plunge)


def _fit_film(
    trial: _Trial, log: Series, position: float, T_initial: float | None, start: float | None, k_error: float
) -> dict[str, Any]:
    """The fields of the `Calibration` for a temperature log."""
    if start is not None:  # the last reading before the plunge gives the initial temperature
        log = log.where(slice(max(int(np.searchsorted(log.time, start, "right")) - 1, 0), None))
    if len(np.unique(log.time)) < MIN_READINGS:
        raise BrineError(
            f"The log needs at least {MIN_READINGS} readings of the food's temperature, at different times."
        )
    onset = log_analysis.find_onset(log.values, trial.T_bath)
    # The core stays level for a while after the plunge. With T_initial given, the log may start at any time.
    latest = log.time[min(onset.last + 1, len(log.time) - 2)]
    lag = (trial.shape.size / 2) ** 2 / _SLOWEST + np.diff(log.time).max()
    earliest = latest - (max(lag, np.ptp(log.time)) if T_initial else lag)
    log, T_start = log.where(slice(onset.first, None)), T_initial or onset.T
    probe = _Probe(trial, log, position, T_start, (earliest, latest) if start is None else (start, start))
    # The unknown is the logarithm of the total resistance, relative to that inside the food. It changes the
    # temperatures by a similar amount at any Biot number.
    inside = trial.shape.size / (6 * float(trial.food.thermal_conductivity(trial.T_bath, extrapolate=True)))

    def h_of(unknown: float) -> float:
        return max(1 / (inside * math.expm1(min(unknown, 30))), 0.1) if unknown > 0 else math.inf

    limits = math.log1p(_RATIO_LIMITS[0]), math.log1p(_RATIO_LIMITS[1])
    unknown = min(_GUESSES, key=lambda x: np.square(probe.readings(h_of(x)) - log.values).sum())
    for _ in range(_MOST_ROUNDS):  # a logged bath does not move in time with the plunge, so it needs rounds
        fitted = least_squares(lambda x: probe.readings(h_of(x)), log.values, unknown, limits, 0.01)
        unknown, before = fitted.value, probe.plunge
        calculated = probe.readings(h_of(unknown))
        probe.plunge = plunge = float(probe.best_plunge)
        if len(trial.bath.time) == 1 or abs(plunge - before) < 1e-3 * (log.time[-1] - plunge):
            break
    by_conductivity = [
        float(fitted.influence @ (calculated - probe.readings(h_of(unknown), 1 + x)))
        for x in (-k_error, k_error)
    ]
    noise, h = log_analysis.noise_of(log.values), h_of(unknown)
    by_scatter = math.hypot(fitted.half_width(noise / 2, 1 + (start is None)), _SOLVER_ERROR)
    high = h_of(unknown - math.hypot(by_scatter, min(*by_conductivity, 0.0)))
    low = h_of(unknown + math.hypot(by_scatter, max(*by_conductivity, 0.0)))
    rmse = float(np.sqrt(np.mean(fitted.residuals**2)))
    if rmse > max(_POOR_FIT * np.ptp(log.values), 2 * noise):
        warn(
            f"The model does not follow the log: the root mean square error is {rmse:.2g} K, and the noise "
            f"only {noise:.1g} K. The fitted h may be far outside its interval. Look at the plot, and check "
            "the size, the position of the probe, the bath's temperature and the food's freezing point. If "
            "the log began after the plunge, or the probe was not in the food before it, give T_initial. "
            "If the food left the bath, give end."
        )
    elif high == math.inf:
        cause = "It is too short or too noisy"
        if by_scatter < 0.5:
            cause = "Conduction inside the food controls its temperature"
        warn(
            f"The log cannot determine h. {cause}, so any h above {low:.3g} W/(m² K) may fit. To measure h, "
            "log a smaller piece, a place nearer the surface, or a metal body."
        )
    return {
        "h": h,
        "h_range": (low, high),
        "is_determined": high < math.inf,
        "rmse": rmse,
        "start": plunge,
        "T_initial": T_start,
        "time": log.time - plunge,
        "measured": log.values,
        "residuals": fitted.residuals,
        "simulation": replace(trial, flow={"h": h}).simulation(T_start, plunge, log.time[-1]),
    }


def _fit_diffusivity(trial: _Trial, log: Series, T_initial: float, start: float) -> dict[str, Any]:
    """The fields of the `Calibration` for measurements of uptake."""
    if (log := log.where(log.time > start)).time.size == 0:
        raise BrineError("The log has no measurement of uptake after the plunge.")

    def with_diffusivity(ln_D: float) -> _Trial:
        return replace(
            trial, settings=replace(trial.settings, diffusivity=min(math.exp(ln_D), _DIFFUSIVITY_LIMITS[1]))
        )

    def uptake(ln_D: float) -> np.ndarray:
        runner, _, solver = with_diffusivity(ln_D).solve(T_initial, start, log.time[-1])
        return _curve(solver, solver.steps.crossed[:, 1:, 0] @ runner.process.masses)(log.time - start)

    if isinstance(trial.food, MeasuredFood):
        raise BrineError(
            "A fit to uptake needs the food's water content, which a table does not give. Define the Food "
            "by its composition."
        )
    trial.settings.require_uptake("A fit of the diffusivity")
    lowest, highest = np.log(_DIFFUSIVITY_LIMITS).tolist()
    fitted = least_squares(uptake, log.values, math.log(DIFFUSIVITY), (lowest, highest), 0.03)
    ln_D, width = (
        fitted.value,
        fitted.half_width(_LEAST_UPTAKE_SCATTER * abs(log.values).max()),
    )
    low = math.exp(ln_D - width) if ln_D - width > lowest + 0.01 else 0.0
    high = math.exp(ln_D + width) if ln_D + width < highest - 0.01 else math.inf
    rmse = float(np.sqrt(np.mean(fitted.residuals**2)))
    if rmse > 0.1 * abs(log.values).max():
        warn(
            f"The model does not follow the measurements: the root mean square error is {1000 * rmse:.2g} "
            "g/kg. Do not rely on the fitted value. Look at the plot, and check the unit of the uptake, "
            "the size and the bath."
        )
    if not (is_determined := low > 0 and high < math.inf):
        warn(
            "The measurements cannot determine the diffusivity. That needs two or more of them, from times "
            "at which the uptake is still changing, and below what the food holds in equilibrium with the "
            "bath."
        )
    return {
        "diffusivity": math.exp(ln_D),
        "diffusivity_range": (low, high),
        "is_determined": is_determined,
        "rmse": rmse,
        "start": start,
        "T_initial": T_initial,
        "time": log.time - start,
        "measured": log.values,
        "residuals": fitted.residuals,
        "simulation": with_diffusivity(ln_D).simulation(T_initial, start, log.time[-1]),
    }


def _series(log: logs.Log, name: str, end: float) -> Series:
    series = Series(log.time, log.readings[name])
    series = series.where(np.isfinite(series.values) & (series.time <= end))
    if name != "uptake":
        series = series.where(~log_analysis.is_spike(*series, "bath" if name == "T_brine" else "food"))
    if not series.time.size:
        raise BrineError(f"The log has no reading of {name} before end = {end:g} s.")
    return series


def _bath(log: logs.Log, T_brine: float | None, end: float) -> Series:
    if T_brine is None:
        if "T_brine" not in log.readings:
            raise BrineError(
                "The temperature of the bath is not in the log. Give T_brine, or name its column."
            )
        return _series(log, "T_brine", end)
    if "T_brine" in log.readings:
        warn("The log has a column for the bath's temperature, but the given T_brine is used in its place.")
    return Series(np.zeros(1), np.array([inputs.scalar_temperature(T_brine, "T_brine")]))


@keeps_inputs
@keeps_warnings
@without_hints()
def calibrate(
    log: Any,
    food: Food,
    shape: Shape,
    brine: Brine,
    T_brine: float | None = None,
    position: float = 0.0,
    *,
    T_initial: float | None = None,
    start: float | None = None,
    end: float | None = None,
    fit: str | None = None,
    conductivity_error: float | None = None,
    columns: dict[str, str] | None = None,
    sheet: str | None = None,
    **conditions: Any,
) -> Calibration:
    """Find the film coefficient from a temperature log, or the diffusivity from measured uptake.

    Parameters
    ----------
    log : DataFrame, dict or path
        The columns `time`, either `T` or `uptake`, and perhaps `T_brine`. In a DataFrame these names are in
        SI. A CSV or xlsx file may be a logger's own, with units, clock times, gaps and a lead-in.
    food, shape, brine : Food, shape, Brine
        As for `simulate`.
    T_brine : float, optional
        Temperature of the bath, if the log does not have it, [K]
    position : float, optional
        Place of the probe on the shortest path, from 0 at the core to 1 at the surface, [-]
    T_initial : float, optional
        Uniform temperature of the food at the plunge. The default is the level at which the log starts, or
        for uptake the bath's temperature, [K]
    start, end : float, optional
        Times of the plunge and of the last reading to use. Clock times count from the first row. Without
        `start`, the plunge is fitted to a temperature log, and is at time 0 for uptake, [s]
    fit : str, optional
        "h" or "diffusivity". It is needed only if the log has both temperatures and uptake.
    conductivity_error : float, optional
        Relative uncertainty of the food's conductivity, for `h_range`. The default is 0.1, or 0.05 for a
        food from a table, [-]
    columns, sheet : dict, str, optional
        Another header for a column, as in ``{"Ch1": "T (°C)"}``, and the sheet of a workbook.
    **conditions
        Further arguments of `simulate`, such as `packaging` and `skin`. A fit to uptake also takes `h`,
        `velocity` and `voidage`.

    Returns
    -------
    Calibration

    Examples
    --------
    >>> from brine_thermo.immersion import Sphere
    >>> log = {"time": [0, 300, 600, 900, 1200, 1500], "T": [293.2, 291.8, 286.9, 283.0, 280.4, 278.6]}
    >>> found = calibrate(log, Food.named("potato"), Sphere(0.04), Brine(), T_brine=275.15, start=0)
    >>> round(found.h, -1)
    50.0
    """
    check_food_and_shape(food, shape)
    position = inputs.scalar(position, "position")
    if not 0 <= position <= 1:
        raise BrineError(f"position = {position:g} must be between 0, the core, and 1, the surface.")
    T_initial = None if T_initial is None else inputs.scalar_temperature(T_initial, "T_initial")
    start = None if start is None else inputs.scalar(start, "start")
    end = math.inf if end is None else inputs.scalar(end, "end")
    found = logs.read(log, Request(Hints.from_keywords({"columns": columns, "sheet": sheet})))

    possible = [name for name, column in (("h", "T"), ("diffusivity", "uptake")) if column in found.readings]
    if fit is None and len(possible) > 1:
        raise BrineError("The log has both temperatures and uptake. Say what to fit: 'h' or 'diffusivity'.")
    if (fit := fit or possible[0]) not in possible:
        raise unknown_name("quantity to fit to this log", fit, possible)
    unused = {
        "diffusivity": conditions.get("diffusivity"),
        "position": position or None,
        "conductivity_error": conductivity_error,
    }
    flow = {name: conditions.pop(name, None) for name in ("h", "velocity", "voidage")}
    for name, value in (flow if fit == "h" else unused).items():
        if value is not None:
            raise BrineError(f"A fit of {fit} does not use {name}. Leave it out.")
    trial = _Trial(
        food, shape, require_single_brine(brine), _bath(found, T_brine, end), flow, Settings(**conditions)
    )

    if fit == "diffusivity":
        fields = _fit_diffusivity(
            trial, _series(found, "uptake", end), T_initial or trial.T_bath, start or 0.0
        )
        return Calibration(**fields, T_brine=trial.T_bath, account=found.account)
    if position and not (
        isinstance(shape, Slab | Sphere) or (isinstance(shape, Cylinder) and not shape.length)
    ):
        warn(
            f"For a {type(shape).__name__} of finite size, the model knows only the mean temperature at "
            "each depth and not that of one point. The fitted h is therefore uncertain. Put the probe at "
            "the core, or give a Slab or a Cylinder without a length."
        )
    k_error = _MEASURED_ERROR if isinstance(food, MeasuredFood) else _PREDICTED_ERROR
    if conductivity_error is not None:
        k_error = inputs.positive_scalar(conductivity_error, "conductivity_error", or_zero=True)
        if k_error > 0.5:
            raise BrineError(f"conductivity_error = {k_error:g} must be at most 0.5: write 10 % as 0.1.")
    fields = _fit_film(trial, _series(found, "T", end), position, T_initial, start, k_error)
    return Calibration(**fields, T_brine=trial.T_bath, account=found.account)
