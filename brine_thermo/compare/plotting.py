"""Plots a comparison of methods."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..brine.access import RECOMMENDED
from ..errors import BrineError
from ..output.plots import new_figure
from ..units.quantities import UNITS
from ..water import T0
from .evaluation import ABSOLUTE, deviation, solute_columns

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STYLES = {"thermo": "--", "CoolProp": ":"}
#: Values with a larger relative deviation are ignored when the axis limits are chosen.
_MAX_DEVIATION = 0.4
_MARKERS, _MARKER_SIZE = ".x+1234^vsDP*", 25
#: The legend names up to this many brines. For more brines, a colour bar is drawn instead.
_MAX_LEGEND_BRINES = 10


def _colours(figure: Any, axes: Any, states: pd.DataFrame, names: list[str]) -> np.ndarray | None:
    """Colour each state by its composition, and add a key. This returns None if there is only one brine."""
    from matplotlib import cm, colormaps, colors

    if not names:
        return None
    brines, which = np.unique(states[names].to_numpy(), axis=0, return_inverse=True)
    if len(brines) < 2:
        return None
    if len(brines) > _MAX_LEGEND_BRINES:
        total = 100 * states[names].sum(axis=1).to_numpy()
        key = cm.ScalarMappable(colors.Normalize(total.min(), total.max()), "turbo")
        figure.colorbar(key, ax=axes, label=f"{' + '.join(names)}, mass %", location="top", aspect=40)
        return key.to_rgba(total)
    palette = colormaps["tab10"](np.arange(len(brines)))
    for fractions, colour in zip(brines, palette):
        parts = (f"{100 * w:.4g} % {name}" for name, w in zip(names, fractions) if w)
        axes[0].plot([], [], "s", color=colour, label=" + ".join(parts) or "water")
    return palette[which.ravel()]


def plot(table: pd.DataFrame, path: str | os.PathLike[str] | None = None, *, measured: Any = None) -> Figure:
    """Plot the values of each method, and their deviations below. A bar marks the end of a method's range.

    Parameters
    ----------
    table : DataFrame
        The table that `evaluate` returns.
    path : str or Path, optional
        Where to save the figure.
    measured : array, optional
        One measured value for each state, in SI. The states are then drawn as points, and the deviations are
        relative to the measurements.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> from brine_thermo import Brine, compare
    >>> plot(compare.evaluate("density", Brine(NaCl=0.2), [265, 280, 295])).axes[0].get_ylabel()
    'density, kg/m³'
    """
    property = getattr(table, "attrs", {}).get("property")
    if property is None:
        raise BrineError("The table was not made by compare.evaluate. Pass the table that evaluate returns.")
    default = table.attrs.get("reference", RECOMMENDED)
    states = table[table.method == default].sort_values("state")
    if measured is not None and np.shape(measured) != (len(states),):
        raise BrineError(
            f"measured has the shape {np.shape(measured)}, but it needs one value for each of the "
            f"{len(states)} states."
        )
    names = solute_columns(table)
    by_T = "T" in table and (states["T"].nunique() > 1 or not names)
    scattered = measured is not None or (by_T and len(states[names].drop_duplicates()) > 1)
    reference = states.value.to_numpy() if measured is None else np.asarray(measured, dtype=float)
    scale, unit = (1, UNITS[property]) if property in ABSOLUTE else (100, "%")

    def position(rows: pd.DataFrame) -> np.ndarray:
        return (rows["T"] - T0 if by_T else 100 * rows[names].sum(axis=1)).to_numpy()

    figure, (values, deviations) = new_figure(2, 1, (10, 7))
    solutes = " + ".join(name for name in names if states[name].any()) or "water"
    figure.suptitle(f"{property.capitalize()} of {solutes}".replace("_", " "), parse_math=False)
    in_view = []
    # With several brines in one plot, the colour shows the brine and the marker shows the method.
    colours = _colours(figure, (values, deviations), states, names) if scattered and by_T else None
    for number, (label, rows) in enumerate(table.groupby("method", sort=False)):
        rows = rows.iloc[np.argsort(position(rows), kind="stable")]
        x, y = position(rows), rows.value.to_numpy()
        deviates_by = scale * deviation(property, y, reference[rows.state])
        known = np.isfinite(y)
        if not known.any():
            continue
        ends = known & ~(np.append(known[1:], True) & np.append(True, known[:-1]))
        style: dict[str, Any] = {"color": "black" if label == default else f"C{number - 1}"}
        if scattered or len(x) == 1:
            style |= {"linestyle": "", "marker": _MARKERS[number % len(_MARKERS)]}
        else:
            style["linestyle"] = _STYLES.get(label.partition(":")[0], "-")
            style |= {"marker": "|", "markevery": list(ends), "markersize": 12, "markeredgewidth": 2}
        if colours is None:
            values.plot(x, y, label=label, **style)
            deviations.plot(x, deviates_by, **style)
        else:
            values.plot([], [], label=label, **style | {"color": "dimgray"})
            values.scatter(x, y, c=colours[rows.state], marker=style["marker"], s=_MARKER_SIZE)
            deviations.scatter(x, deviates_by, c=colours[rows.state], marker=style["marker"], s=_MARKER_SIZE)
        in_view.append(
            np.transpose([y, deviates_by])[
                abs(deviates_by) < (_MAX_DEVIATION * scale if unit == "%" else np.inf)
            ]
        )
    if measured is not None:
        ring: dict[str, Any] = {"marker": "o", "facecolors": "none", "s": 3 * _MARKER_SIZE}
        values.scatter(
            position(states), reference, edgecolors="black" if colours is None else colours, **ring
        )
        values.plot([], [], "ko", fillstyle="none", label="measured")
        in_view.append(np.transpose([reference, 0 * reference]))
    for axis, shown in zip((values, deviations), np.concatenate([np.empty((0, 2)), *in_view]).T):
        if shown.size and np.ptp(shown):
            axis.set_ylim(shown.min() - 0.05 * np.ptp(shown), shown.max() + 0.05 * np.ptp(shown))
    values.set(ylabel=f"{property.replace('_', ' ')}, {UNITS[property]}".rstrip(", "))
    deviations.set(
        xlabel="temperature, °C" if by_T else f"{' + '.join(names)}, mass %",
        ylabel=f"deviation from {default if measured is None else 'measured'}, {unit}",
    )
    if values.get_legend_handles_labels()[0]:
        figure.legend(loc="outside right upper", fontsize="small")
    if path is not None:
        figure.savefig(path)
    return figure
