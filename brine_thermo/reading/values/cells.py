"""Turns the cells of our columns into numbers."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np

from ... import inputs
from ...errors import BrineError, row_list, warn
from ...units import quantities
from .. import numbers
from ..grid import Grid
from ..layout import headers
from ..layout.columns import Layout
from ..request import Request


class Ambiguous(BrineError):
    """A fault after which no row can be trusted."""


class Cells:
    """Reads temperatures and measurements. It rewrites cells cleanly, and notes the rows that fail."""

    def __init__(self, grid: Grid, found: Layout, request: Request, notes: np.ndarray) -> None:
        self.grid, self.layout, self.request, self.notes = grid, found, request, notes
        self.aligned = [(position, *line) for position, line in enumerate(grid.lines) if not notes[position]]
        typed = [row[index] for index in found.numeric for _, row in grid.lines]  # before any is rewritten
        self.marks = cache(lambda: numbers.decimal_marks(set(map(str.strip, typed))))

    def nothing(self) -> np.ndarray:
        return np.full(len(self.notes), math.nan)

    def each(
        self, index: int, name: object, read: Callable[[str, list[str]], Any]
    ) -> Iterator[tuple[int, Any]]:
        """The position and the outcome of each cell of a column that can be read."""
        beside = self.layout.units.get(index)
        for position, number, row in self.aligned:
            cell = row[index].strip().removeprefix("'")
            try:
                yield position, read(f"{cell} {row[beside]}" if cell and beside else cell, row)
            except Ambiguous as error:
                raise BrineError(f"Row {number}: {error}") from None
            except BrineError as error:
                self.notes[position] = self.notes[position] or f"{name}: {error}"

    def rewrite(self, row: list[str], index: int, number: float, unit: str) -> None:
        row[index] = f"{number:.15g}" + ("" if index in self.layout.units else unit)

    def plain(self, cell: str, usual: str) -> str:
        try:
            return numbers.without_thousands(cell, self.marks(), usual)
        except BrineError as error:
            raise Ambiguous(error) from None

    def no_unit(self, name: object, cell: str, example: str, hint: str) -> Ambiguous:
        option = self.request.option(hint, example.strip("°"))
        return Ambiguous(
            f"{name} = {cell} has no unit. Head its column like '{name} ({example})', or give {option}."
        )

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
                raise self.no_unit("T", cell, "°C", "temperature_unit")
            T = quantities.to_si(number, unit or own or "", "temperature")
            if T < inputs.T_IMPLAUSIBLE:
                raise BrineError(f"{cell!r} is {T:g} K, too low for any brine; check the unit.")
            self.rewrite(
                row, index, number, "" if own and quantities.degree(unit) == quantities.degree(own) else unit
            )
            return T

        values = self.nothing()
        for position, T in self.each(index, "T", read):
            values[position] = T
        if headers.is_plain_temperature(self.grid.header[index]):
            self.grid.header[index] = f"T ({quantities.degree(own)})" if own else "T"
        return {"T": values}

    def measurements(self) -> dict[str, np.ndarray]:
        found = {
            name: self._property(name, *place) for name, place in self.layout.numbers.items() if name != "T"
        }
        if "kinematic_viscosity" in found and "kinematic_viscosity" not in self.request.measured:
            found["viscosity"] = found.pop("kinematic_viscosity") * found["density"]
        return {name: values for name, values in found.items() if name in self.request.measured}

    def _property(self, name: str, index: int, own: str | None) -> np.ndarray:
        kind, skipped = headers.kind_of(name), []

        def read(cell: str, _: list[str]) -> float | None:
            if numbers.is_gap(cell):
                return None
            number, unit = quantities.split(cell if kind == "temperature" else self.plain(cell, "."))
            if not (unit or own) and (kind != "share" or number > 1):
                raise self.no_unit(name, cell, quantities.USUAL[name], "unit")
            value = quantities.to_si(number, unit or own or "", kind)
            return value if numbers.is_possible(name, value, cell) else math.nan

        values, impossible = self.nothing(), []
        for position, value in self.each(index, name, read):
            if value is not None and math.isnan(value):
                impossible.append(position)
            elif value is None and not self.request.fitting:
                skipped.append(position)
            elif value is not None:
                values[position] = value
        lines = [self.grid.lines[position] for position in sorted(impossible + skipped)]
        first = self.grid.lines[impossible[0]] if impossible else None
        if first and np.isnan(values).all():
            raise BrineError(
                f"Row {first[0]}: {first[1][index].strip()!r} is not a possible {name.replace('_', ' ')}"
                f"{f' in {own}' if own else ''}, nor is any other value in its column.",
                advice="Check the unit, and the marks for decimals and thousands.",
            )
        if lines:
            typed = ", ".join(list(dict.fromkeys(repr(row[index].strip()) for _, row in lines))[:5])
            warn(
                f"The {name} in {row_list(dict.fromkeys(number for number, _ in lines))} is skipped: "
                f"{typed} is no measurement."
            )
        return values
