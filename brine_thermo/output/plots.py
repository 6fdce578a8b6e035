"""Makes matplotlib figures."""

from __future__ import annotations

from typing import Any

from ..errors import BrineError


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
