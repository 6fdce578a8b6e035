"""What a command looks for in a table, and the options with which the user explains the table."""

from __future__ import annotations

import os
import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from .. import inputs
from ..brine import Brine
from ..errors import BrineError, unknown_name
from .limits import MAX_ROWS

#: The meaning that leaves a column or a title out.
IGNORE = "ignore"


@dataclass(frozen=True)
class Hints:
    """Each field is an option of the commands, and a keyword of `compare.rank` and `fitting.fit`."""

    #: For a header or a title, the text to read in its place, or `IGNORE`.
    columns: Mapping[str, str] = field(default_factory=dict)
    #: The solute of a table that has one column of concentrations or readings.
    solute: str | None = None
    #: The temperature for a table that has none, K.
    T: float | None = None
    temperature_column: str | None = None
    #: The units of numbers that have none.
    temperature_unit: str | None = None
    concentration_unit: str | None = None
    unit: str | None = None
    #: The property in the body of a wide table.
    property: str | None = None
    sheet: str | None = None
    #: The headers and titles to leave out.
    ignore: Sequence[str] = ()

    @classmethod
    def from_keywords(cls, keywords: dict[str, Any]) -> Hints:
        """Check the keywords of a Python caller."""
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
            elif name == "columns":
                if not isinstance(value, Mapping) or not all(isinstance(x, str) for x in value.values()):
                    raise BrineError(
                        f"columns must be a dict such as {{'X': 'NaCl (%)'}}, not {value!r:.60}."
                    )
                value = {str(header): meaning for header, meaning in value.items()}
            elif not isinstance(value, str):
                raise BrineError(f"{name} must be text, not {value!r:.60}.")
            checked[name] = value
        return cls(**checked)


@dataclass(frozen=True)
class Request:
    """What to read. Its methods spell an option so that the user can paste it."""

    hints: Hints
    #: The measured properties, of which the table needs at least one.
    measured: tuple[str, ...] = ()
    #: Whether the table is for a fit. Then the solute may be new, and a ready-mixed product has none.
    fitting: bool = False
    #: Whether that fit is to be a method of a built-in solute.
    as_method: bool = False
    max_rows: int = MAX_ROWS
    #: Whether the hints come from the command line, and not from Python.
    command_line: bool = False
    #: Gives a brine the methods with which hydrometer readings are converted.
    using: Callable[[Brine], Brine] = lambda brine: brine

    def option(self, name: str, example: str) -> str:
        if not self.command_line:
            return "T=293.15" if name == "T" else f"{name}={example!r}"
        quoted = f'"{example}"' if os.name == "nt" else shlex.quote(example)
        return f"-T {quoted}" if name == "T" else f"--{name.replace('_', '-')} {quoted}"

    def override(self, header: str, meaning: str) -> str:
        """The option that makes a header or a title be read as `meaning`."""
        if self.command_line:
            return self.option("column", f"{header}={meaning}")
        return f"columns={{{header!r}: {meaning!r}}}"
