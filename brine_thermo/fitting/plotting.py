"""Draws a fit: each property's points and curves, with the residuals below."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..correlations.method import Method
from ..output.plots import new_figure
from ..solutes import Solute
from ..units.quantities import UNITS
from ..water import T0
from .measurements import Series

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_CURVES = 8


def _draw_surface(
    axes: Any, method: Method, series: Series, residuals: np.ndarray, colours: dict[str, Any]
) -> Any:
    scale, unit = (1e3, "mPa s") if method.property == "viscosity" else (1.0, UNITS[method.property])
    fractions = np.unique(series.w)
    if len(fractions) > _MOST_CURVES:
        fractions = np.linspace(series.w.min(), series.w.max(), _MOST_CURVES)
    T = np.linspace(series.T.min(), series.T.max(), 200)
    for w in fractions.tolist():
        state: Any = {method.fit: w}
        curve = np.where(method.range.admits(T, state), scale * method.equation(T, state), np.nan)
        axes[0].plot(T - T0, curve, color=colours["cmap"](colours["norm"](100 * w)), linewidth=1)
    axes[0].set(
        ylabel=f"{method.property.replace('_', ' ')}, {unit}", yscale="log" if scale > 1 else "linear"
    )
    if scale > 1:
        axes[0].yaxis.set_major_formatter("{x:g}")
        axes[0].yaxis.set_minor_formatter(lambda y, _: f"{y:g}" if f"{y:e}"[0] in "25" else "")
    axes[1].set(xlabel="temperature, °C", ylabel="fitted - measured, %")
    return series.T - T0, scale * series.values, 100 * residuals


def _draw_ice_line(
    axes: Any, method: Method, series: Series, residuals: np.ndarray, _: dict[str, Any]
) -> Any:
    state: Any = {method.fit: np.linspace(series.w.min(), series.w.max(), 200)}
    axes[0].plot(100 * state[method.fit], method.equation(T0, state) - T0, color="grey", linewidth=1)
    axes[0].set(ylabel="freezing point, °C")
    axes[1].set(
        xlabel=f"concentration, {getattr(method.fit, 'basis', 'mass')} %", ylabel="fitted - measured, K"
    )
    return 100 * series.w, series.values - T0, residuals


def draw(fit: Solute, panels: Mapping[str, tuple[Method, Series, np.ndarray, np.ndarray]]) -> Figure:
    """A column for each property, from its method, its points, their residuals and which are outliers."""
    figure, grid = new_figure(2, len(panels), (3.6 * len(panels) + 1.5, 6.5), sharex="col", squeeze=False)
    from matplotlib import colormaps, colors

    w = 100 * np.concatenate([series.w for _, series, *_ in panels.values()])
    colours = {"cmap": colormaps["viridis"], "norm": colors.Normalize(w.min() - 1, w.max() + 1)}
    for axes, (property, (method, series, residuals, outliers)) in zip(grid.T, panels.items()):
        x, *ys = (_draw_ice_line if property == "freezing_point" else _draw_surface)(
            axes, method, series, residuals, colours
        )
        for axis, y in zip(axes, ys):
            points = axis.scatter(x, y, c=100 * series.w, s=16, zorder=3, **colours)
            if outliers.any():
                axis.plot(x[outliers], y[outliers], "rx", markersize=11, label="suspected outlier")
        axes[1].axhline(0, color="grey", linewidth=0.8)
        if outliers.any():
            axes[1].legend(fontsize="small")
    if not fit.ready_mixed:
        figure.colorbar(points, ax=grid, label=f"concentration, {fit.basis} %")
    figure.suptitle(fit.name, parse_math=False)
    return figure


def draw_refit(points: Any, title: str) -> Figure:
    """A panel for each property, with the errors of an `ActivityFit`'s points against the measured values."""
    groups = list(points.groupby("property"))
    figure, grid = new_figure(1, len(groups), (5.5 * len(groups), 4.2), sharex=False, squeeze=False)
    styles = {
        "before": ("x", "before the refit"),
        "left_out": ("+", "left out of the refit"),
        "fitted": ("o", "refit"),
    }
    for axis, (property, rows) in zip(grid[0], groups):
        is_ice = property == "freezing_point"
        for column, (marker, label) in styles.items():
            axis.plot(
                rows.measured - T0 * is_ice,
                rows[column] - rows.measured,
                marker,
                label=label,
                fillstyle="none",
            )
        axis.axhline(0, color="grey", linewidth=0.8)
        axis.set(
            xlabel="measured freezing point, °C" if is_ice else "measured water activity",
            ylabel="model - measured" + ", K" * is_ice,
        )
        axis.legend(fontsize="small")
    figure.suptitle(title)
    return figure
