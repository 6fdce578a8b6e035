"""Turns the cells of concentrations into amounts of solutes."""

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
from ..layout import headers, solute_columns
from ..layout.columns import Share
from ..numbers import is_zero
from .cells import Ambiguous, Cells
from .mass_fractions import Source

#: Water and solutes have to add up to the whole within this.
_BALANCE = 0.005


class Concentrations:
    def __init__(self, cells: Cells) -> None:
        self.cells, self.grid, self.layout, self.request = cells, cells.grid, cells.layout, cells.request
        self.names: dict[str, Product | str | BrineError] = {}
        self.parts = mixture_notation.reader()
        #: The columns of concentrations whose every cell is of the solute and on the basis that the header
        #: says.
        self.as_headed = {share.index for share in self.layout.shares if share.names is None}

    def read(self) -> tuple[dict[Source, np.ndarray], dict[str, np.ndarray]]:
        """The amounts of known solutes by their source, and the mass fractions of new ones."""
        sources: dict[Source, np.ndarray] = {}
        new: dict[str, np.ndarray] = {}
        columns: dict[tuple[Product | str, str, int], np.ndarray] = defaultdict(self.cells.nothing)
        for index, position, (solute, unit, value) in self._amounts():
            columns[solute, unit.basis, index][position] = value
        for (solute, basis, index), values in columns.items():
            if isinstance(solute, str):
                new[solute] = np.fmax(new.get(solute, values), values)
            else:
                sources[Source(solute, basis, index, self.grid.header[index].strip())] = values
        for share in self.layout.shares:
            header = headers.meaning(self.grid.header[share.index])
            if isinstance(header, headers.Concentration) and header.solute:
                self.grid.header[share.index] = (
                    f"{share.solute} ({share.unit.label})" if share.unit else str(share.solute)
                )
        return sources, new

    def _amounts(self) -> Iterator[tuple[int, int, tuple[Product | str, Unit, float]]]:
        """Column, position, and the solute with its unit and amount in SI."""
        shares = self.layout.shares
        # In a file that writes its zeros out, an empty cell is a gap.
        zeros = any(is_zero(cell) for share in shares for cell in self.grid.column(share.index))
        for share in shares:
            name = share.solute or self.grid.header[share.index].strip()
            for position, found in self.cells.each(share.index, name, partial(self._amount, share, zeros)):
                if found:
                    yield share.index, position, found
        if (index := self.layout.mixture) is not None:
            for position, every in self.cells.each(index, self.grid.header[index].strip(), self._mixture):
                yield from ((index, position, found) for found in every)

    def _solute(self, name: str) -> Product | str:
        if name not in self.names:
            try:
                self.names[name] = (
                    (find_product(name) or name) if self.request.fitting else product_named(name)
                )
            except BrineError as error:
                self.names[name] = error
        found = self.names[name]
        if isinstance(found, BrineError):
            raise found.with_traceback(None)
        return found

    def _amount(
        self, share: Share, zeros: bool, cell: str, row: list[str]
    ) -> tuple[Product | str, Unit, float] | None:
        named = "" if share.names is None else row[share.names].strip()
        water = bool(named) and is_water(named)
        if water or not cell:
            others = any(row[each.index].strip() for each in self.layout.shares if each is not share)
            if water or (others and not named and (share.names is not None or not zeros)):
                return None
            raise BrineError("the cell is empty.")
        if share.solute is None and not named:
            if is_zero(cell.strip()):
                return None
            raise BrineError(f"no solute is named for {cell!r}.")
        solute = share.solute or self._solute(named)
        number, typed = quantities.split(cell)
        unit = self._unit(share, typed)
        if (
            unit
            and (notation.is_small(unit) or unit.basis == solute_columns.DENSITY.basis)
            and cell != self.cells.plain(cell, "")
        ):
            number, typed = quantities.split(self.cells.plain(cell, ""))
        if unit is None and (share.basis not in ("", "mass") or (number >= 1 and not _is_product(solute))):
            raise self.cells.no_unit(self.grid.header[share.index].strip(), cell, "%", "concentration_unit")
        unit = unit or notation.FRACTION
        if unit.basis != (share.unit or notation.FRACTION).basis:
            self.as_headed.discard(share.index)
        found = _checked(solute, unit, number, cell, strict=share.names is None)
        self.cells.rewrite(row, share.index, number, "" if unit == share.unit else typed)
        return found

    @staticmethod
    def _unit(share: Share, typed: str) -> Unit | None:
        """A cell's own unit wins, but a bare per cent is on the basis of its header."""
        if not typed:
            return share.unit
        unit, words = notation.require_unit(typed), notation.parse(typed)
        if words and not words.basis and share.basis:
            same = notation.on_basis(unit, share.basis) or (
                share.unit if share.unit and share.unit.label in ("°Bx", "g/100 mL") else None
            )
            if same is None:
                raise BrineError(f"{typed!r} in the cell and the header's unit disagree.")
            return same
        return unit

    def _mixture(self, cell: str, _: list[str]) -> list[tuple[Product | str, Unit, float]]:
        parts = self.parts(cell)
        if parts is None:
            raise BrineError(f"{cell[:60]!r} is no composition, such as '20% NaCl + 5% KCl'.")
        if len({getattr(part.name, "solute", part.name) for part in parts}) < len(parts):
            raise BrineError(f"{cell[:60]!r} names a solute twice.")
        hinted = self.request.hints.concentration_unit
        usual = notation.require_unit(hinted) if hinted else None
        for name, number, unit in parts:
            if not (unit or usual) and number >= 1:
                raise self.cells.no_unit(name, f"{number:g}", "%", "concentration_unit")
        return [
            _checked(
                self._solute(name) if isinstance(name, str) else name,
                unit or usual or notation.FRACTION,
                number,
                cell,
                strict=False,
            )
            for name, number, unit in parts
        ]

    def check_water(self, solutes: Any) -> None:
        """A column for water shows whether any solute is missing."""
        if self.layout.water is None:
            return
        index, unit = self.layout.water
        header = self.grid.header[index].strip()

        def read(cell: str, _: list[str]) -> float:
            return quantities.split(cell)[0] * unit.size if cell else math.nan

        total = solutes + np.zeros(len(self.cells.notes))
        for position, water in self.cells.each(index, header, read):
            if abs(water + total[position] - 1) > _BALANCE and not self.cells.notes[position]:
                self.cells.notes[position] = (
                    f"With {header!r} the row adds up to {100 * (water + total[position]):.4g} %, so "
                    "part of the brine is "
                    f"missing. If that is other water, give {self.request.option('ignore', header)}."
                )


def _is_product(solute: Product | str) -> bool:
    return isinstance(solute, Product) and solute.solute.ready_mixed


def _checked(
    solute: Product | str, unit: Unit, number: float, cell: str, strict: bool
) -> tuple[Product | str, Unit, float]:
    """An amount in SI. If the solute cannot have this basis, a `strict` check fails the whole file."""
    if isinstance(solute, str):
        reason = "" if unit.basis == "mass" else f"A new solute cannot be converted from {unit.label}."
    else:
        reason = bases.basis_problem(solute.solute, unit.basis) if unit.basis in bases.BASES else ""
    if reason and number:
        raise (Ambiguous if strict else BrineError)(f"{reason} Give {solute} by mass.")
    value = notation.to_si(number, unit)
    whole = unit.basis in bases.FRACTIONS and (value > 1 or (value == 1 and not _is_product(solute)))
    if whole or (value < 0 and not unit.is_reading):
        raise BrineError(f"{cell!r} is not a possible concentration.")
    return solute, unit, value
