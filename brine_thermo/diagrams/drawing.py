"""Draws phase diagrams."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..activity.recommended import T_MIN, estimate
from ..brine import phases
from ..correlations.ranges import ACTIVITIES
from ..equilibrium import liquidus, solids
from ..equilibrium.system import system_of
from ..output.plots import new_figure
from ..solutes import Solute
from ..water import T0

_UNKNOWN = "outside the model"
_COLOURS = "#cfe8f7", "#fde3c0", "#d5edc8", "#f6cfd6", "#e2d7f2", "#fbf5bd", "#c9eee6", "#e9d9c6", "#d3daf7"
#: The number of concentrations and of temperatures at which one solute is evaluated, and the same for two.
_FIELD_GRID, _SURFACE_GRID = (360, 400), 220
#: The least span of temperatures of a diagram of one solute, K.
_T_SHOWN = 243.15, 303.15
#: A field whose inner radius is less than this share of the width for each letter is named in the legend.
_ROOM_FOR_A_LABEL = 0.0035


def _draw_regions(axes: Any, x: np.ndarray, y: np.ndarray, index: np.ndarray, names: Sequence[str]) -> None:
    """Colour, outline and label each region of a grid. `index` holds each cell's place in `names`."""
    from scipy.ndimage import distance_transform_edt

    for place, name in enumerate(names):
        inside = index == place
        if not inside.any():
            continue
        colour = {_UNKNOWN: "#e6e6e6", "liquid": "white"}.get(name, _COLOURS[place % len(_COLOURS)])
        axes.contourf(x, y, inside, [0.5, 1.5], colors=[colour])
        if not inside.all():
            axes.contour(x, y, inside, [0.5], colors="black", linewidths=0.8)
        # Text is wider than it is high, so a label goes where there is most room to each side.
        room = distance_transform_edt(np.pad(inside, 1), sampling=(1.0, 0.5))[1:-1, 1:-1]
        best = np.argwhere(room >= 0.95 * room.max())
        row, column = best[len(best) // 2]
        if room.max() < _ROOM_FOR_A_LABEL * len(x) * max(map(len, name.split(" + "))):
            axes.fill([], [], facecolor=colour, edgecolor="black", label=name)
        else:
            axes.text(x[column], y[row], name.replace(" + ", "\n+ "), ha="center", va="center", size=9)
    axes.set(xlim=(0, x[-1]), ylim=(round(y[0], 2), y[-1]))
    if axes.get_legend_handles_labels()[0]:
        axes.figure.legend(loc="outside lower center", ncols=3, fontsize=8, frameon=False)


def fields(solute: Solute, invariants: Any) -> Any:
    """The phases of one solute against its concentration and the temperature."""
    system = system_of((solute,))
    hydrates = [w.sum() for w, waters in zip(system.solid_fractions[1:], system.waters[1:]) if waters]
    richest = max(hydrates, default=0.0) if len(invariants) else 0.0
    w = np.linspace(1e-4, max(solute.w_max, richest + 0.08), _FIELD_GRID[0])
    coldest = invariants["T"].min() - 12 if len(invariants) else T_MIN
    T = np.linspace(min(coldest, _T_SHOWN[0]), _T_SHOWN[1], _FIELD_GRID[1])
    present, is_known = phases.present_phases({solute: w}, T[:, None])
    codes = np.where(is_known, sum(mask * 2**bit for bit, mask in enumerate(present.values())), 0)
    found, index = np.unique(codes, return_inverse=True)
    names = [" + ".join(x for bit, x in enumerate(present) if code >> bit & 1) or _UNKNOWN for code in found]

    figure, axes = new_figure(1, 1, (8, 6))
    _draw_regions(axes, 100 * w, T - T0, index.reshape(codes.shape), names)
    for point, x in zip(invariants["T"] - T0, 100 * invariants[solute.name]):
        axes.plot(x, point, "ko", markersize=4)
        label = f"{round(point, 1) + 0.0:.1f} °C, {x:.1f} %"
        axes.annotate(label, (x, point), (5, -11), textcoords="offset points", size=8)
    axes.set(
        xlabel=f"{solute} in the whole (% by mass)", ylabel="temperature (°C)", title=f"{solute} and water"
    )
    return figure


def liquidus_surface(first: Solute, second: Solute, invariants: Any) -> Any:
    """The first solid of two solutes, with isotherms of the temperature at which it forms."""
    x, y = (np.linspace(1e-5, each.w_max, _SURFACE_GRID) for each in (first, second))
    grid = dict(sorted(zip((first, second), np.meshgrid(x, y)), key=lambda pair: pair[0].order))
    inside = ACTIVITIES.admits(np.full(grid[first].shape, T0), grid)
    T, index = np.full(inside.shape, np.nan), np.zeros(inside.shape, dtype=int)
    T[inside], index[inside] = liquidus.first_solid({solute: w[inside] for solute, w in grid.items()})
    names = [*solids.names(grid), _UNKNOWN]
    T[~((T >= T_MIN) & (T <= ACTIVITIES.temperatures(grid)[1]))] = np.nan

    figure, axes = new_figure(1, 1, (8, 7))
    _draw_regions(axes, 100 * x, 100 * y, np.where(np.isnan(T), len(names) - 1, index), names)
    levels = [*range(-50, 0, 5), *range(0, 101, 20)]
    isotherms = axes.contour(100 * x, 100 * y, T - T0, levels, colors="0.3", linewidths=0.5, linestyles="--")
    axes.clabel(isotherms, fmt="%g °C", fontsize=7)
    axes.plot(100 * invariants[first.name], 100 * invariants[second.name], "ko", markersize=4, clip_on=False)
    note = estimate(grid)
    axes.set(
        xlabel=f"{first} (% by mass)",
        ylabel=f"{second} (% by mass)",
        title=f"{first}, {second} and water: the first solid on cooling, and its temperature"
        + (f"\nEstimate: {note}" if note else ""),
    )
    return figure
