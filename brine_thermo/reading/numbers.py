"""Numbers in cells: gaps, placeholders and thousands separators."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from .. import inputs
from ..errors import BrineError
from ..units import quantities
from ..water import T0

#: The lowest and highest value that an aqueous liquid can have, in SI.
PLAUSIBLE = {
    "density": (500.0, 3000.0),
    "viscosity": (2e-5, 1e4),
    "kinematic_viscosity": (2e-8, 10.0),
    "heat_capacity": (500.0, 8000.0),
    "thermal_conductivity": (0.05, 2.0),
    "freezing_point": (inputs.T_IMPLAUSIBLE, T0 + 0.5),
    "water_activity": (1e-3, 1.01),
    "vapor_pressure": (1e-3, 1e7),
}
_GAP = re.compile(r"[-—.?*x/]*|#?n[/.]?[ad]\.?|nan|null|none|nil|missing|frozen|solid|ice|notmeasured")
_ZERO = re.compile(r"0[.,]?0*\s*%?")
#: A run of nines, as loggers write for no value.
_NINES = re.compile(r"-9{3,}([.,](9+|0+))?|9{4,}([.,](9+|0+))?")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?=\s*[^\d.,eE]|$)")


def is_gap(cell: str) -> bool:
    """Whether a cell is empty, or has a word for a missing value, such as "n/a"."""
    return bool(_GAP.fullmatch("".join(quantities.tidy(cell).lower().split())))


def is_number(cell: str) -> bool:
    """Whether a cell starts with a number, and is not a unit such as 1 or 1/K."""
    return quantities.starts_with_number(cell) and cell.strip() != "1" and not cell.strip().startswith("1/")


def is_zero(cell: str) -> bool:
    return bool(_ZERO.fullmatch(cell))


def is_possible(property: str, value: float, cell: str) -> bool:
    """Whether a value may be a measurement, and not a placeholder such as -1 or 9999."""
    low, high = PLAUSIBLE.get(property, (-math.inf, math.inf))
    return low <= value <= high and not _NINES.fullmatch(quantities.tidy(cell))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that occur in the numbers which can be read in only one way."""
    sure = (cell for cell in cells if not _AMBIGUOUS.match(cell) and not re.search(r"([.,])\d{3}\1", cell))
    return {match[1] for cell in sure if (match := re.search(r"([.,])\d+(?:[eE][-+]?\d+)?\D*$", cell))}


def without_thousands(cell: str, marks: set[str], usual: str) -> str:
    """A cell without its thousands marks. `usual` is the decimal mark to expect where a file shows none."""
    cell = re.sub(r"(?<=\d)[\s'’](?=\d{3})", "", cell.strip())
    number = re.match(r"[-+−]?[\d.,]*", cell)[0]  # type: ignore[index]
    if "." in number and "," in number:
        return number.replace(min(".,", key=number.index), "") + cell[len(number) :]
    if (match := _AMBIGUOUS.match(cell)) and match[1] not in (marks or {usual}):
        if not marks:
            raise BrineError(
                f"the mark in {cell!r} may separate decimals or thousands. Remove it, or add a decimal digit."
            )
        return cell.replace(match[1], "", 1)
    return cell
