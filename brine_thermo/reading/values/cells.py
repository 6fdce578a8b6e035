"""Converts the cells of temperatures, pressures and measurements to SI."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from ... import inputs
from ...brine.limits import P_MAX
from ...errors import BrineError, row_list, warn
from ...units import quantities
from .. import numbers
from ..formats.workbooks import WithUnit
from ..layout import headers
from ..layout.columns import Layout
from ..layout.table import Table
from ..request import IGNORE

#: A pressure without a unit is accepted up to this number, which is in range even in MPa.
_SAFE_BARE_PRESSURE = P_MAX / 1e6
_PRESSURE = f"pressure (must be at most {P_MAX / 1e6:g} MPa)"


class Ambiguous(BrineError):
    """An error in one cell that casts doubt on the whole column, so that the file is refused."""


class Cells:
    """Reads the cells of a table. It rewrites each in a standard form, and notes the rows that fail."""

    def __init__(self, table: Table, layout: Layout, notes: np.ndarray) -> None:
        self.table, self.layout, self.request, self.notes = table, layout, table.request, notes
        self.aligned = [(position, *line) for position, line in enumerate(table.lines) if not notes[position]]
        typed = [row[index] for index in layout.numeric for _, row in table.lines]  # before any is rewritten
        self.marks = cache(lambda: numbers.decimal_marks(set(map(str.strip, typed))))
        #: For the account: the quantity, unit and basis of the cells that were read in each column.
        self.seen: dict[int, dict[tuple[Any, str, str], None]] = defaultdict(dict)

    def nothing(self) -> np.ndarray:
        """NaN for every row."""
        return np.full(len(self.notes), math.nan)

    def each(
        self, index: int, name: object, read: Callable[[str, list[str]], Any]
    ) -> Iterator[tuple[int, Any]]:
        """The position of each row, and the result of `read` for its cell. A row that fails gets a note."""
        beside = self.layout.units.get(index)
        for position, number, row in self.aligned:
            cell = row[index].strip().removeprefix("'")
            if type(row[index]) is WithUnit:
                cell = f"{cell} {row[index].unit}"  # type: ignore[attr-defined]
            try:
                yield position, read(cell if beside is None or not cell else f"{cell} {row[beside]}", row)
            except Ambiguous as error:
                raise BrineError(f"Row {number}: {error}") from None
            except BrineError as error:
                self.notes[position] = self.notes[position] or f"{name}: {error}"

    def rewrite(self, row: list[str], index: int, number: float, unit: str) -> None:
        row[index] = f"{number:.15g}" + ("" if index in self.layout.units else unit)

    def plain(self, cell: str, usual: str) -> str:
        """The cell without thousands separators."""
        try:
            return numbers.without_thousands(cell, self.marks(), usual)
        except BrineError as error:
            raise Ambiguous(error) from None

    def no_unit(self, index: int, name: object, cell: str, example: str, hint: str = "") -> Ambiguous:
        """The error for a number without a unit. `hint` is the option that gives such numbers a unit."""
        options = [self.table.override(index, f"{name} ({example})")]
        options += [self.request.option(hint, example.strip("°"))] if hint else []
        return Ambiguous(f"{name} = {cell} has no unit. Give the unit, as in {' or '.join(options)}.")

    def temperatures(self) -> dict[str, np.ndarray]:
        if "T" not in self.layout.numbers:
            T = self.request.hints.T
            return {} if T is None else {"T": np.full(len(self.notes), inputs.scalar_temperature(T))}
        index, own = self.layout.numbers["T"]

        def read(cell: str, row: list[str]) -> float:
            if self.request.fitting and numbers.is_gap(cell):
                return math.nan
            if not cell:
                raise BrineError("the cell is empty.")
            number, unit = quantities.split(cell)
            if not (unit or own):
                raise self.no_unit(index, "T", cell, "°C", "temperature_unit")
            T = quantities.to_si(number, unit or own or "", "temperature")
            if T < inputs.T_IMPLAUSIBLE:
                raise BrineError(f"{cell!r} is {T:g} K, too low for any brine; check the unit.")
            self.seen[index]["temperature", quantities.degree(unit or own) or "", ""] = None
            self.rewrite(
                row, index, number, "" if own and quantities.degree(unit) == quantities.degree(own) else unit
            )
            return T

        values = self.nothing()
        for position, T in self.each(index, "T", read):
            values[position] = T
        if headers.is_plain_temperature(self.table.columns[index].header):
            self.table.columns[index].header = f"T ({quantities.degree(own)})" if own else "T"
        return {"T": values}

    def too_high_pressures(self) -> dict[int, str]:
        """By position, the reason for each row whose pressure is above the range of our properties."""
        pressures: list[tuple[int, float, str]] = []
        for title in self.table.titles.stating("pressures"):
            title.uses.append(_PRESSURE)
            option = self.request.override(title.written, IGNORE)
            pressures += [
                (position, max(title.says.pressures), option) for position in range(len(self.notes))
            ]
        for index, own in self.layout.pressures.items():

            def read(cell: str, _: list[str], index: int = index, own: str | None = own) -> float:
                if not quantities.starts_with_number(cell):
                    return 0.0
                number, unit = quantities.split(self.plain(cell, "."))
                size = headers.pressure_unit(unit or own or "")
                if size is None and number > _SAFE_BARE_PRESSURE:
                    raise self.no_unit(index, "pressure", cell, "bar")
                self.seen[index][_PRESSURE, unit or own or "", ""] = None
                return number * (size or 0.0)

            option = self.table.override(index)
            pressures += [(position, P, option) for position, P in self.each(index, "pressure", read)]
        return {
            position: f"The pressure, {P / 1e6:.4g} MPa, is above the limit of {P_MAX / 1e6:g} MPa. "
            f"If it is not the brine's, give {option}."
            for position, P, option in pressures
            if P > P_MAX
        }

    def measurements(self) -> dict[str, np.ndarray]:
        return {
            name: self._property(name, *place) for name, place in self.layout.numbers.items() if name != "T"
        }

    def _property(self, name: str, index: int, own: str | None) -> np.ndarray:
        kind, skipped = headers.kind_of(name), []

        def read(cell: str, _: list[str]) -> float | None:
            if numbers.is_gap(cell):
                return None
            number, unit = quantities.split(cell if kind == "temperature" else self.plain(cell, "."))
            if not (unit or own) and (kind != "share" or number > 1):
                raise self.no_unit(index, name, cell, quantities.USUAL[name], "unit")
            value = quantities.to_si(number, unit or own or "", kind)
            self.seen[index][name.replace("_", " "), unit or own or "", ""] = None
            return value if numbers.is_possible(name, value, cell) else math.nan

        values, impossible = self.nothing(), []
        for position, value in self.each(index, name, read):
            if value is not None and math.isnan(value):
                impossible.append(position)
            elif value is None and not self.request.fitting:
                skipped.append(position)
            elif value is not None:
                values[position] = value
        lines = [self.table.lines[position] for position in sorted(impossible + skipped)]
        first = self.table.lines[impossible[0]] if impossible else None
        if first and np.isnan(values).all():
            raise BrineError(
                f"Row {first[0]}: {first[1][index].strip()!r} is not a possible {name.replace('_', ' ')}"
                f"{f' in {own}' if own else ''}, and no other value in its column is.",
                advice="Check the unit, and the marks for decimals and thousands. To give another unit, use "
                f"{self.table.override(index, f'{name} ({quantities.USUAL[name]})')}.",
            )
        if lines:
            typed = ", ".join(list(dict.fromkeys(repr(row[index].strip()) for _, row in lines))[:5])
            warn(
                f"The {name} in {row_list(dict.fromkeys(number for number, _ in lines))} is skipped: "
                f"{typed} is not a measured value."
            )
        return values
