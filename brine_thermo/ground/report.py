"""Results that print as an aligned summary with units."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import field, fields
from typing import Any

import numpy as np

from ..errors import BrineError
from ..water import T0

#: A label, a value in SI, and the unit in which to show it.
Row = tuple[str, Any, str]
#: Turns a value in SI and its usual unit into the value and unit to print.
Converter = Callable[[Any, str], tuple[Any, str]]

#: Units that summaries use in place of SI, and their size in SI.
SCALED = {
    "kPa": 1e3, "kW": 1e3, "kW shaft": 1e3, "kJ/kg": 1e3, "mm": 1e-3, "g/kg": 1e-3, "%": 0.01,
    "% by mass": 0.01, "% by volume": 0.01,
    "m³/h": 1 / 3600, "kg/h": 1 / 3600, "min": 60.0, "L": 1e-3,
}  # fmt: skip

#: The SI unit of each property.
UNITS = {"density": "kg/m³", "viscosity": "Pa s", "kinematic_viscosity": "m²/s", "heat_capacity": "J/(kg K)",
         "thermal_conductivity": "W/(m K)", "water_activity": "", "vapor_pressure": "Pa", "enthalpy": "J/kg",
         "freezing_point": "K", "entropy": "J/(kg K)", "thermal_expansion": "1/K"}  # fmt: skip


def shown(label: str, unit: str = "", **settings: Any) -> Any:
    """A dataclass field that appears in the summary. One added after a release needs a `default`."""
    return field(metadata={"label": label, "unit": unit}, **settings)


def si(value: Any, unit: str) -> tuple[Any, str]:
    """The default `Converter`. "ΔK" and "kW shaft" are kept apart from K and kW for other units' sake."""
    return (np.divide(value, SCALED[unit]) if unit in SCALED else value), unit.removeprefix("Δ").removesuffix(
        " shaft"
    )


def number(value: Any) -> str:
    """About four figures, without an exponent where that reads better."""
    if isinstance(value, str):
        return value
    if np.ndim(value):
        items = [number(each) for each in np.ravel(value)[:7]]
        return f"[{', '.join(items if len(items) < 7 else [*items[:6], '...'])}]"
    if math.isnan(value):
        return "unknown"
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"


def columns(rows: Iterable[Sequence[str]], align: str) -> str:
    """Cells in columns; `align` holds < or > for each."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(f"{c:{a}{n}}" for c, a, n in zip(row, align, widths)).rstrip() for row in rows)


def _line(row: Row, convert: Converter) -> tuple[str, str, str]:
    label, given, usual_unit = row
    value, unit = convert(given, usual_unit)
    if isinstance(given, float) and math.isnan(given):
        return label, number(given), ""
    if usual_unit == unit == "K":
        return label, f"{value:.2f}", f"K ({value - T0:.2f} °C)"
    return label, f"{round(value, 2) + 0.0:.2f}" if unit == "°C" else number(value), unit


def summary(rows: Iterable[Row], convert: Converter = si) -> str:
    """One line for each row: label, value, unit."""
    return columns((_line(row, convert) for row in rows), "<><")


class Report:
    """Base of a result dataclass: `print` shows the fields that were declared with `shown`."""

    def _rows(self) -> Iterator[Row]:
        for each in fields(self):  # type: ignore[arg-type]
            # A result stored by an earlier release lacks the fields that were added since.
            if "label" in each.metadata and getattr(self, each.name, None) is not None:
                yield each.metadata["label"], getattr(self, each.name), each.metadata["unit"]

    def _text(self, convert: Converter = si) -> str:
        return summary(self._rows(), convert)

    def __str__(self) -> str:
        return self._text()


def new_figure(rows: int, columns: int, size: tuple[float, float], **layout: Any) -> tuple[Any, Any]:
    """A matplotlib figure and its axes. It needs no display, and leaves pyplot's state alone."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise BrineError("Plotting needs matplotlib: install it, or this package's 'plot' extra.") from None
    figure = Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, **{"sharex": True, **layout})
