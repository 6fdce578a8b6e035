"""What a command looks for in a table, and what its user says that the table does not."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from typing import Any

from .. import inputs
from ..brine import Brine
from ..errors import BrineError, unknown_name

MAX_ROWS = 1_000_000


@dataclass(frozen=True)
class Hints:
    """Each is an option of the command, and a keyword of `compare.rank` and `fitting.fit`."""

    #: The solute of bare concentrations or hydrometer readings.
    solute: str | None = None
    #: For a table that has no temperatures, K.
    T: float | None = None
    temperature_column: str | None = None
    #: For numbers that have none.
    temperature_unit: str | None = None
    concentration_unit: str | None = None
    unit: str | None = None
    #: What the body of a wide table holds.
    property: str | None = None
    sheet: str | None = None
    #: Headers of columns that are no part of the brine.
    ignore: Sequence[str] = ()

    @classmethod
    def from_keywords(cls, keywords: dict[str, Any]) -> Hints:
        """Checked hints from a Python caller."""
        names, checked = [each.name for each in fields(cls)], {}
        for name, value in keywords.items():
            if name not in names:
                raise unknown_name("keyword", name, names)
            if value is None:
                continue
            if name == "T":
                value = inputs.scalar_temperature(value)
            elif name == "ignore":
                value = tuple(map(str, value if isinstance(value, list | tuple | set) else [value]))
            elif not isinstance(value, str):
                raise BrineError(f"{name} must be text, not {value!r:.60}.")
            checked[name] = value
        return cls(**checked)

    @staticmethod
    def refuse(keywords: dict[str, Any]) -> None:
        """For a caller who gave a table, and not a file."""
        for name in keywords:
            raise BrineError(f"The keyword {name!r} is for a file; a table is in SI, with plain names.")


@dataclass(frozen=True)
class Request:
    hints: Hints
    #: Measured properties, of which the table needs at least one.
    measured: tuple[str, ...] = ()
    #: For a fit the solute may be new, and a ready-mixed product has none.
    fitting: bool = False
    max_rows: int = MAX_ROWS
    #: Whether the hints are typed as options.
    typed: bool = False
    #: Gives a brine the methods by which hydrometer readings are converted.
    using: Callable[[Brine], Brine] = lambda brine: brine

    def or_ignore(self, header: str) -> str:
        return f"If it is no part of the brine, give {self.option('ignore', header.strip())}."

    def option(self, name: str, example: str) -> str:
        """A hint as this user would write it."""
        if not self.typed:
            return "T=293.15" if name == "T" else f"{name}={example!r}"
        flag = "-T" if name == "T" else f"--{name.replace('_', '-')}"
        return (
            f"{flag} {example}"
            if example.replace("%", "").isalnum() or example == "%"
            else f"{flag} {example!r}"
        )
