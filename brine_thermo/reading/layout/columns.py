"""The layout of a table: which column holds what."""

from __future__ import annotations

from dataclasses import dataclass, field

from ...concentration.notation import Unit
from ...solutes.names import Product
from .headers import Meaning


@dataclass(frozen=True)
class SoluteColumn:
    """A column of concentrations."""

    index: int
    #: None if the column `names` gives the solute of each row. A string is the new solute of a fit.
    solute: Product | str | None
    #: None if each cell has to give its unit.
    unit: Unit | None
    #: The basis, if the header, a title or an option states it.
    basis: str = ""
    names: int | None = None
    #: Whether output has this column under a standard header, such as "NaCl (%)".
    rename: bool = False


@dataclass
class Layout:
    #: The meaning of each column that no step of the detection has used yet.
    unused: dict[int, Meaning | None]
    #: The index and unit of the temperature, "T", and of each measured property.
    numbers: dict[str, tuple[int, str | None]] = field(default_factory=dict)
    pressures: dict[int, str | None] = field(default_factory=dict)
    concentrations: list[SoluteColumn] = field(default_factory=list)
    #: A column whose cells each hold a whole composition.
    mixture: int | None = None
    water: tuple[int, Unit] | None = None
    #: For a column of numbers, the column that holds their units.
    units: dict[int, int] = field(default_factory=dict)
    #: The names of the known solutes in the table.
    solutes: set[str] = field(default_factory=set)
    #: Each thing that the table has no column for, and the option that would supply it.
    missing: dict[str, str] = field(default_factory=dict)

    @property
    def numeric(self) -> list[int]:
        """The columns of temperatures, measurements and concentrations."""
        return [*(index for index, _ in self.numbers.values()), *(each.index for each in self.concentrations)]
