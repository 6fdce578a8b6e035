"""Converts the cells of concentrations to amounts of solutes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...concentration import bases, mixture_notation, notation
from ...concentration.notation import Unit
from ...errors import BrineError
from ...solutes.names import Product, find_product, product_named
from ...solutes.registry import is_water
from ...units import quantities
from ..layout import solute_columns
from ..layout.columns import SoluteColumn
from ..layout.translation import translate
from ..numbers import is_zero
from .cells import Ambiguous, Cells
from .mass_fractions import Source

#: The mass fractions of water and solutes must add up to 1 within this tolerance.
_BALANCE = 0.005


class Concentrations:
    def __init__(self, cells: Cells) -> None:
        self.cells, self.table, self.layout, self.request = cells, cells.table, cells.layout, cells.request
        self.names: dict[str, Product | str | BrineError] = {}
        self.parts = mixture_notation.reader()
        #: The columns in which every cell has the solute and the basis of the header.
        self.as_headed = {column.index for column in self.layout.concentrations if column.names is None}

    def read(self) -> tuple[dict[Source, np.ndarray], dict[tuple[str, str], np.ndarray]]:
        """The amounts of known solutes by their source, and of a fit's new solute by its name and basis."""
        sources: dict[Source, np.ndarray] = {}
        new: dict[tuple[str, str], np.ndarray] = {}
        amounts: dict[tuple[Product | str, str, int], np.ndarray] = defaultdict(self.cells.nothing)
        for index, position, (solute, unit, value) in self._amounts():
            amounts[solute, unit.basis, index][position] = value
            self.cells.seen[index][solute, unit.label, unit.basis] = None
        for (solute, basis, index), values in amounts.items():
            if isinstance(solute, str):
                new[solute, basis] = np.fmax(new.get((solute, basis), values), values)
            else:
                sources[Source(solute, basis, index, self.table.columns[index].written.strip())] = values
        for column in self.layout.concentrations:
            if column.rename:
                suffix = (
                    f" ({column.unit.label})" if column.unit else " (by volume)" * (column.basis == "volume")
                )
                self.table.columns[column.index].header = f"{column.solute}{suffix}"
        return sources, new

    def _amounts(self) -> Iterator[tuple[int, int, tuple[Product | str, Unit, float]]]:
        """Column, position, and the solute with its unit and amount in SI."""
        columns = self.layout.concentrations
        # If the file has zeros, an empty cell is a missing value and not a zero.
        zeros = any(
            map(is_zero, {row[each.index].strip() for each in columns for _, row in self.table.lines})
        )
        for column in columns:
            name = column.solute or self.table.columns[column.index].written.strip()
            for position, found in self.cells.each(column.index, name, partial(self._amount, column, zeros)):
                if found:
                    yield column.index, position, found
        if (index := self.layout.mixture) is not None:
            for position, every in self.cells.each(
                index, self.table.columns[index].written.strip(), self._mixture
            ):
                yield from ((index, position, found) for found in every)

    def _solute(self, name: str) -> Product | str:
        if name not in self.names:
            try:
                is_new = self.request.fitting and not self.request.as_method
                known = find_product(name) or (None if is_new else find_product(translate(name)))
                self.names[name] = known or (name if self.request.fitting else product_named(name))
            except BrineError as error:
                self.names[name] = error
        found = self.names[name]
        if isinstance(found, BrineError):
            raise found.with_traceback(None)
        return found

    def _amount(
        self, column: SoluteColumn, zeros: bool, cell: str, row: list[str]
    ) -> tuple[Product | str, Unit, float] | None:
        named = "" if column.names is None else row[column.names].strip()
        water = bool(named) and is_water(translate(named))
        if water or not cell:
            others = [_key(each) for each in self.layout.concentrations if row[each.index].strip()]
            is_absent = others and not named and (column.names is not None or not zeros)
            if water or is_absent or _key(column) in others:  # another column may give it on another basis
                return None
            raise BrineError("the cell is empty.")
        if column.solute is None and not named:
            if is_zero(cell.strip()):
                return None
            raise BrineError(f"no solute is named for {cell!r}.")
        solute = column.solute or self._solute(named)
        number, typed = quantities.split(cell)
        unit = self._unit(column, translate(typed), column.index in self.layout.units)
        if (
            unit
            and (notation.is_small(unit) or unit.basis == solute_columns.DENSITY.basis)
            and cell != self.cells.plain(cell, "")
        ):
            number, typed = quantities.split(self.cells.plain(cell, ""))
        if unit is None and (column.basis not in ("", "mass") or (number >= 1 and not _is_product(solute))):
            raise self._no_unit(column, cell)
        unit = unit or notation.FRACTION
        if unit.basis != (column.unit or notation.FRACTION).basis:
            self.as_headed.discard(column.index)
        if number and column.names is None and (problem := _basis_problem(solute, unit)):
            option = self.table.override(column.index, f"{solute} (wt %)")
            raise Ambiguous(f"{problem} If the unit was misread, correct it as in {option}.")
        found = _checked(solute, unit, number, cell)
        self.cells.rewrite(row, column.index, number, "" if unit == column.unit else typed)
        return found

    def _no_unit(self, column: SoluteColumn, cell: str) -> Ambiguous:
        name = (
            self.table.columns[column.index].header.strip()
            if column.solute in (None, solute_columns.UNNAMED)
            else column.solute
        )
        return self.cells.no_unit(column.index, name, cell, "%", "concentration_unit")

    @staticmethod
    def _unit(column: SoluteColumn, typed: str, is_from_column: bool) -> Unit | None:
        """A cell's own unit. If it gives only a size or only a basis, the header gives the other."""
        if not typed:
            return column.unit
        words = notation.parse(typed)
        is_basis = (
            words
            and words.basis
            and (not words.unit or (is_from_column and typed[1:2] == "/" and len(typed) == 3))
        )
        if (
            is_basis and column.unit and notation.unit_of(f"{typed} {column.unit.label}")
        ):  # "by volume", "v/v"
            typed = f"{typed} {column.unit.label}"
        unit = notation.require_unit(typed)
        if words and not words.basis and column.basis:
            same = notation.on_basis(unit, column.basis)
            if same is None:
                raise BrineError(f"{typed!r} in the cell and the header's unit disagree.")
            return same
        return unit

    def _mixture(self, cell: str, _: list[str]) -> list[tuple[Product | str, Unit, float]]:
        parts = self.parts(cell)
        if parts is None:
            raise BrineError(f"{cell[:60]!r} is not a composition such as '20% NaCl + 5% KCl'.")
        if len({getattr(part.name, "solute", part.name) for part in parts}) < len(parts):
            raise BrineError(f"{cell[:60]!r} names a solute twice.")
        hinted = self.request.hints.concentration_unit
        usual = notation.require_unit(hinted) if hinted else None
        for name, number, unit in parts:
            if not (unit or usual) and number >= 1:
                option = self.request.option("concentration_unit", "%")
                raise Ambiguous(f"{name} = {number:g} has no unit. Give the unit, as in {option}.")
        return [
            _checked(
                self._solute(name) if isinstance(name, str) else name,
                unit or usual or notation.FRACTION,
                number,
                cell,
            )
            for name, number, unit in parts
        ]

    def check_water(self, solutes: Any) -> None:
        """Check that the water and the solutes add up, if there is a column for water."""
        if self.layout.water is None:
            return
        index, unit = self.layout.water
        header = self.table.columns[index].written.strip()

        def read(cell: str, _: list[str]) -> float:
            self.cells.seen[index]["water (checked against the solutes)", unit.label, "mass"] = None
            return quantities.split(cell)[0] * unit.size if cell else math.nan

        total = solutes + np.zeros(len(self.cells.notes))
        for position, water in self.cells.each(index, header, read):
            if abs(water + total[position] - 1) > _BALANCE and not self.cells.notes[position]:
                self.cells.notes[position] = (
                    f"With {header!r} the row adds up to {100 * (water + total[position]):.4g} %, so part of "
                    "the brine is missing. If this column is not the water of the brine, "
                    f"give {self.table.override(index)}."
                )


def _key(column: SoluteColumn) -> object:
    """The same for two columns that give the same solute."""
    return column.solute.solute if isinstance(column.solute, Product) else column.solute or column.index


def _is_product(solute: Product | str) -> bool:
    return isinstance(solute, Product) and solute.solute.ready_mixed


def _basis_problem(solute: Product | str, unit: Unit) -> str:
    """Why a solute cannot be given in this unit, or ''."""
    if isinstance(solute, str):
        is_possible = unit.basis in ("mass", "volume")
        return (
            ""
            if is_possible
            else f"A new solute cannot be converted from {unit.label}. Give {solute} by mass."
        )
    unit = unit.of(solute.solute)
    reason = bases.basis_problem(solute.solute, unit.basis) if unit.basis in bases.BASES else ""
    return reason and f"{reason} Give {solute} by {solute.solute.basis}."


def _checked(
    solute: Product | str, unit: Unit, number: float, cell: str
) -> tuple[Product | str, Unit, float]:
    """An amount in SI, or an error if it is not possible."""
    if number and (problem := _basis_problem(solute, unit)):
        raise BrineError(problem)
    unit = unit.of(solute.solute) if isinstance(solute, Product) else unit
    value = notation.to_si(number, unit)
    whole = unit.basis in bases.FRACTIONS and (value > 1 or (value == 1 and not _is_product(solute)))
    if whole or (value < 0 and not unit.is_reading):
        raise BrineError(f"{cell!r} is not a possible concentration.")
    return solute, unit, value
