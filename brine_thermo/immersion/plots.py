"""The plots of the immersion results, in any system of units."""

from __future__ import annotations

from itertools import groupby
from typing import Any

import numpy as np

from ..brine import ice
from ..output.plots import finish, for_plots, mark, new_figure
from ..units.systems import Converter

#: The legend of a plot names the loads if there are at most this many.
_MOST_LABELS = 8


class _Temperatures:
    """Draws temperatures against time on one pair of axes."""

    def __init__(self, axes: Any, convert: Converter, time_unit: str) -> None:
        self.axes, self._convert, self._time_unit = axes, for_plots(convert), time_unit
        axes.set(ylabel=f"temperature, {self._convert(0.0, 'K')[1]}")

    def plot(self, time: np.ndarray, T: np.ndarray, *style: str, **more: Any) -> None:
        self.axes.plot(self._convert(time, self._time_unit)[0], self._convert(T, "K")[0], *style, **more)

    def mark_core(self, time: float, T: float) -> None:
        (x, _), (y, unit) = self._convert(time, self._time_unit), self._convert(T, "K")
        mark(self.axes, x, y, f"core {y:.1f} {unit} at {x:.3g} {self._time_unit}")
        self.axes.legend()


def _plot_if_known(axes: Any, x: np.ndarray, y: np.ndarray, *style: str) -> None:
    axes.plot(x, y, *style)
    if np.isnan(y).all():
        axes.text(0.5, 0.5, "unknown", transform=axes.transAxes, ha="center")


def simulation(run: Any, convert: Converter) -> Any:
    history, minutes = run.history, run.history.time / 60
    figure, ((top, frozen), (flux, salt)) = new_figure(2, 2, (9, 6))
    temperatures = _Temperatures(top, convert, "min")
    temperatures.plot(history.time, history.T_core, label="core")
    temperatures.plot(history.time, history.T_surface, label="surface")
    temperatures.mark_core(run.time, run.T_core)
    _plot_if_known(frozen, minutes, 100 * history.ice_fraction)
    frozen.set(ylabel="ice, % of mass")
    values, unit = convert(abs(history.heat_flux), "W/m²")
    flux.plot(minutes, values)
    flux.set(
        yscale="log" if history.heat_flux.any() else "linear", xlabel="time, min", ylabel=f"heat flux, {unit}"
    )
    _plot_if_known(salt, minutes, 1000 * history.salt_uptake)
    salt.set(xlabel="time, min", ylabel="solute uptake (estimate), g/kg")
    return finish(figure, run.subject or "Food in brine")


def profile(run: Any, convert: Converter) -> Any:
    (x, length_unit), (T, unit) = convert(run.profile.position, "mm"), for_plots(convert)(run.profile.T, "K")
    figure, (temperature, frozen, solutes) = new_figure(3, 1, (6, 7))
    temperature.plot(x, T)
    mark(temperature, x[0], T[0], f"core {T[0]:.1f} {unit}", left=False)
    low, high = temperature.get_ylim()  # a nearly uniform profile is not magnified to fill the axes
    temperature.set(
        ylabel=f"temperature, {unit}", ylim=(min(low, (low + high - 1) / 2), max(high, (low + high + 1) / 2))
    )
    _plot_if_known(frozen, x, 100 * run.profile.ice_fraction)
    frozen.set(ylabel="ice, % of mass")
    for name, amount in run.profile.solutes.items():
        solutes.plot(x, 1000 * amount, label=name.replace("_", " "))
        solutes.legend()
    solutes.set(xlabel=f"distance from the core, {length_unit}", ylabel="solute (estimate), g/kg")
    return finish(figure, f"{run.subject or 'Food in brine'}, after {run.time / 60:.3g} min")


def line(result: Any, convert: Converter) -> Any:
    figure, (top, frozen) = new_figure(2, 1, (8, 5.5))
    temperatures, start = _Temperatures(top, convert, "min"), 0.0
    for name, run in zip(result.names, result.stages):
        time = start + run.history.time
        temperatures.plot(time, run.history.T_core, "C0", label=None if start else "core")
        temperatures.plot(time, run.history.T_surface, "C1", label=None if start else "surface")
        _plot_if_known(frozen, time / 60, 100 * run.history.ice_fraction, "C0")
        for axes in (top, frozen):
            axes.axvline(start / 60, color="0.8")
        _label(frozen, start / 60, name, "left")
        start += run.time
    temperatures.mark_core(start, result.T_core)
    frozen.set(xlabel="time, min", ylabel="ice, % of mass")
    food = result.stages[0].subject.rpartition(" in ")[0] or "Food"
    media = dict.fromkeys(run.subject.rpartition(" in ")[2] for run in result.stages)
    return finish(figure, f"{food} in {', then '.join(filter(None, media)) or 'a line'}")


def _label(axes: Any, x: float, text: str, side: str) -> None:
    """Name a vertical line."""
    axes.text(
        x, 0.98, text, transform=axes.get_xaxis_transform(), rotation=90, ha=side, va="top",
        fontsize="x-small", color="0.3", parse_math=False,
    )  # fmt: skip


def tank(result: Any, convert: Converter) -> Any:
    history, hours, loads = result.history, result.history.time / 3600, result.loads
    figure, (top, duty, strength) = new_figure(3, 1, (7, 7), height_ratios=(2, 1, 1))
    temperatures = _Temperatures(top, convert, "h")
    for number, load in enumerate(loads, 1):
        label = (
            "core" if len(loads) == 1 else f"core of load {number}" if len(loads) <= _MOST_LABELS else None
        )
        temperatures.plot(load.start + load.history.time, load.history.T_core, label=label)
    if len(loads) == 1:
        temperatures.plot(history.time, history.T_surface, label="surface")
    temperatures.plot(history.time, history.T_brine, "k", label="bath")
    for time, events in groupby(result.events, lambda event: event.time):
        for axes in (top, duty, strength):
            axes.axvline(time / 3600, color="0.7", linestyle=":")
        _label(top, time / 3600, "\n".join(event._described(for_plots(convert)) for event in events), "right")
    temperatures.mark_core(
        result.time, max((load.T_core for load in loads), key=lambda T: abs(T - history.T_brine[-1]))
    )
    values, unit = convert(history.duty, "kW")
    duty.plot(hours, values)
    duty.set(ylabel=f"chiller, {unit}")
    duty.axhline(0, color="0.8")
    for name, w in history.composition.items():
        strength.plot(hours, 100 * w, label=name.replace("_", " "))
        strength.legend()
    if ice.may_have(result.brine):
        strength.plot(hours, 100 * history.ice_fraction, label="ice")
        strength.legend()
    strength.set(xlabel="time, h", ylabel="bath, mass %")
    ending = f", which ends as {result.brine}" * (len(history.composition) > 1)
    return finish(
        figure,
        f"{loads[0].subject}{ending}".replace("_", " ") if loads[0].subject else f"Food in {result.brine}",
    )


def calibration(found: Any, convert: Converter) -> Any:
    figure, (values, errors) = new_figure(2, 1, (7, 5.5), height_ratios=(3, 1))
    history, (fitted, unit) = (
        found.simulation.history,
        convert(found.h or found.diffusivity, "W/(m² K)" if found.h else "m²/s"),
    )
    name = "h" if found.h else "diffusivity"
    label = f"model, {name} = {fitted:.4g} {unit}" if found.is_determined else f"model, {name} not determined"
    if found.h:
        temperatures = _Temperatures(values, convert, "min")
        temperatures.plot(found.time, found.measured, ".", color="0.5", markersize=4, label="measured")
        temperatures.plot(found.time, found.measured - found.residuals, label=label)
    else:
        values.plot(found.time / 60, 1000 * found.measured, "o", color="0.5", label="measured")
        values.plot(history.time / 60, 1000 * history.salt_uptake, label=label)
        values.set(ylabel="uptake, g/kg")
    values.legend()
    residuals, unit = convert(found.residuals, "ΔK" if found.h else "g/kg")
    errors.axhline(0, color="0.8")
    errors.plot(found.time / 60, residuals, ".", markersize=4)
    errors.set(xlabel="time since the plunge, min", ylabel=f"residual, {unit}")
    return finish(figure, found.simulation.subject)
