"""Results that print as an aligned summary with units."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import field, fields
from typing import Any, NamedTuple

import numpy as np

from ..units.systems import Converter, si, system_named
from ..water import T0


class Row(NamedTuple):
    """One line of a result, from its `rows` method."""

    label: str
    value: Any
    unit: str


class Entry(NamedTuple):
    """One line of a summary, before its value is converted from SI."""

    label: str
    value: Any
    #: The unit in which the "si" system shows the value.
    unit: str = ""
    #: For a label that is indented under another, the label that can be understood alone.
    full_label: str = ""


def summary_field(label: str, unit: str = "", full_label: str = "", **settings: Any) -> Any:
    """A dataclass field that appears in the summary. One added after a release needs a `default`."""
    return field(metadata={"label": label, "unit": unit, "full_label": full_label}, **settings)


def format_number(value: Any) -> str:
    """A number to about four significant figures. One between 1e3 and 1e9 has no exponent."""
    if isinstance(value, str):
        return value
    if np.ndim(value):
        items = [format_number(each) for each in np.ravel(value)[:7]]
        return f"[{', '.join(items if len(items) < 7 else [*items[:6], '...'])}]"
    if math.isnan(value):
        return "unknown"
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"


def align_columns(rows: Iterable[Sequence[str]], align: str) -> str:
    """Cells in columns; `align` holds < or > for each."""
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(f"{c:{a}{n}}" for c, a, n in zip(row, align, widths)).rstrip() for row in rows)


def _line(entry: Entry, convert: Converter) -> tuple[str, str, str]:
    label, given, usual_unit, _ = entry
    if isinstance(given, str):
        return label, given, ""
    value, unit = convert(given, usual_unit)
    if isinstance(given, float) and math.isnan(given):
        return label, format_number(given), ""
    if usual_unit == unit == "K":
        return label, f"{value:.2f}", f"K ({round(value - T0, 2) + 0.0:.2f} °C)"
    return label, f"{round(value, 2) + 0.0:.2f}" if unit == "°C" else format_number(value), unit


def summary(entries: Iterable[Entry], convert: Converter = si) -> str:
    """One line for each entry: label, value, unit."""
    return align_columns((_line(entry, convert) for entry in entries), "<><")


def rows_in(entries: Iterable[Entry], units: str) -> list[Row]:
    """The entries as rows in a system of units, with plain Python numbers."""
    convert, rows = system_named(units), []
    for entry in entries:
        value, unit = (entry.value, "") if isinstance(entry.value, str) else convert(entry.value, entry.unit)
        if isinstance(entry.value, tuple):
            value = tuple(np.asarray(value).tolist())
        value = value.item() if isinstance(value, np.generic) else value
        rows.append(Row(entry.full_label or entry.label, value, unit))
    return rows


def ice_field(label: str, unit: str = "%", full_label: str = "") -> Any:
    """A `summary_field` for a slurry. Without ice it is zero or empty, and is not printed."""
    metadata = {"label": label, "unit": unit, "full_label": full_label, "optional": True}
    return field(metadata=metadata, default=0.0 if unit else "")


def estimate_field() -> Any:
    """The `ice_field` that names what is an estimate."""
    return ice_field("estimated, not measured", "")


class Report:
    """Base class of a result dataclass. Its `summary_field` fields are printed, and listed by `rows`."""

    # The warnings are neither a dataclass field nor in `vars(result)`, so both hold only the results.
    __slots__ = ("_warnings",)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The messages of the warnings that were raised while the result was made."""
        return getattr(self, "_warnings", ())

    @warnings.setter
    def warnings(self, messages: tuple[str, ...]) -> None:
        object.__setattr__(self, "_warnings", messages)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"warnings": self.warnings}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        object.__setattr__(self, "_warnings", vars(self).pop("warnings", ()))

    def rows(self, units: str = "si") -> list[Row]:
        """The lines of the printed summary as data, for a table or a report.

        Parameters
        ----------
        units : str, optional
            "si", "metric" or "us", as in the commands' option --units. Each row names its own unit,
            which may be a multiple such as kW or mm.

        Returns
        -------
        list of (label, value, unit)
            Named tuples, which `pandas.DataFrame` takes directly. Values are not rounded.

        Examples
        --------
        >>> from brine_thermo import Brine, pipe
        >>> drop = pipe.pressure_drop(Brine(), 293.15, mass_flow=1.96, diameter=0.05, length=30)
        >>> [(round(row.value, 2), row.unit) for row in drop.rows("us") if row.label == "velocity"]
        [(3.28, 'ft/s')]
        """
        return rows_in(self._entries(), units)

    def _entries(self) -> Iterator[Entry]:
        for each in fields(self):  # type: ignore[arg-type]
            # A result stored by an earlier release lacks the fields that were added since.
            value: Any = getattr(self, each.name, None)
            about = dict(each.metadata)
            is_left_out = about.pop("optional", False) and not np.count_nonzero(value)
            if "label" in about and value is not None and not is_left_out:
                yield Entry(value=value, **about)

    def _text(self, convert: Converter = si) -> str:
        return summary(self._entries(), convert)

    def __str__(self) -> str:
        return self._text()
