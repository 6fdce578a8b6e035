"""The layout of a table, and its columns while that is being worked out."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ...concentration.notation import Unit
from ...errors import BrineError, unknown_name
from ...solutes.names import Product
from ...units import quantities
from ..grid import Grid
from ..request import Request
from . import headers, unknown_columns


@dataclass(frozen=True)
class Share:
    """A column of concentrations. The solute, and the unit, are in its header or else in another column."""

    index: int
    solute: Product | str | None
    unit: Unit | None
    #: The basis, if the header names it.
    basis: str = ""
    names: int | None = None


@dataclass
class Layout:
    #: Index and unit of the temperature, and of each measured property.
    numbers: dict[str, tuple[int, str | None]] = field(default_factory=dict)
    shares: list[Share] = field(default_factory=list)
    #: A column whose cells each hold a whole composition.
    mixture: int | None = None
    water: tuple[int, Unit] | None = None
    #: For a column of ours, the next one if that holds its units.
    units: dict[int, int] = field(default_factory=dict)
    #: The names of the known solutes that those columns give.
    solutes: set[str] = field(default_factory=set)
    #: The headers of the other columns.
    unread: list[str] = field(default_factory=list)

    @property
    def numeric(self) -> list[int]:
        return [*(index for index, _ in self.numbers.values()), *(share.index for share in self.shares)]


class Columns:
    """Each step of the search moves the columns that it understands from `left` to `layout`."""

    def __init__(self, grid: Grid, request: Request) -> None:
        self.grid, self.request, self.hints = grid, request, request.hints
        self.layout = Layout()
        ignored = [self.named(name) for name in self.hints.ignore]
        self.left = {i: headers.meaning(cell) for i, cell in enumerate(grid.header) if i not in ignored}
        #: What the table has no column for.
        self.lacking: list[str] = []

    def error(self, reason: str, advice: str = "") -> BrineError:
        return BrineError(f"Row {self.grid.start}: {reason}", advice=advice)

    def shown(self, index: int) -> str:
        return repr(self.grid.header[index].strip()[:80])

    def twice(self, what: object, first: int, second: int) -> BrineError:
        """The error for two columns that give one thing."""
        return self.error(
            f"two columns give {what}: {self.shown(first)} and {self.shown(second)}.",
            f"Leave one out, as with {self.request.option('ignore', self.grid.header[second].strip())}.",
        )

    def named(self, name: str) -> int:
        """The column with this header, which may be given without its unit."""
        cells = [headers.clean(cell).lower() for cell in self.grid.header]
        typed = headers.clean(name).lower()
        found = [i for i, cell in enumerate(cells) if cell == typed]
        found = found or [i for i, cell in enumerate(cells) if re.split(r"\s*[(\[]", cell)[0] == typed]
        if not found:
            raise unknown_name("column", name, filter(str.strip, self.grid.header))
        if len(found) > 1:
            raise self.error(f"more than one column is headed {name!r}. Rename one.")
        return found[0]

    def require_unit(self, index: int, unit: str | None, kind: str) -> None:
        if unit is not None and quantities.conversion(unit, kind) is None:
            raise self.error(
                f"the unit of column {self.shown(index)} is not understood.",
                quantities.not_a_unit(unit, kind),
            )

    def is_text(self, index: int) -> bool:
        cells = self.grid.column(index)
        return bool(cells) and not any(map(unknown_columns.is_amount, cells[: unknown_columns.SAMPLE]))
