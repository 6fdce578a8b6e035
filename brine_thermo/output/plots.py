"""Makes matplotlib figures."""

from __future__ import annotations

import os
import textwrap
from typing import Any

from ..errors import BrineError
from ..units.systems import SYSTEMS, Converter, si


def new_figure(rows: int, columns: int, size: tuple[float, float], **layout: Any) -> tuple[Any, Any]:
    """A matplotlib figure and its axes. It needs no display, and leaves pyplot's state alone."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise BrineError("Plotting needs matplotlib: install it, or this package's 'plot' extra.") from None
    figure = Figure(figsize=size, layout="constrained")
    axes = figure.subplots(rows, columns, **{"sharex": True, **layout})
    for each in figure.axes:
        each.ticklabel_format(useOffset=False)
    return figure, axes


def mark(axes: Any, x: float, y: float, text: str, *, left: bool = True) -> None:
    """Mark an operating point, with its values to one side of it."""
    axes.plot(x, y, "ko", markersize=5, zorder=5)
    box = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}
    offset = (-7, 7) if left else (10, 0)
    axes.annotate(
        text,
        (x, y),
        offset,
        textcoords="offset points",
        ha="right" if left else "left",
        bbox=box,
        parse_math=False,
    )


def finish(figure: Any, title: str) -> Any:
    """Give a figure its title. The user's names in it stay plain text."""
    figure.suptitle(textwrap.fill(title, round(10.5 * figure.get_figwidth())), parse_math=False)
    for legend in filter(None, (axes.get_legend() for axes in figure.axes)):
        for text in legend.get_texts():
            text.set_parse_math(False)
    return figure


def saved(figure: Any, path: str | os.PathLike[str] | None) -> Any:
    """Save the figure if there is a path, and return it."""
    if path is not None:
        figure.savefig(path)
    return figure


def for_plots(convert: Converter) -> Converter:
    """The same system of units, except that SI gives way to °C."""
    return SYSTEMS["metric"] if convert is si else convert
