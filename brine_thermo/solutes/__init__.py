"""The solutes: each one's record, the registry of names, and compositions."""

from .composition import (
    Columns,
    Composition,
    by_name,
    describe,
    dissociate,
    molalities,
    parse,
    present,
    scaled,
    select_rows,
)
from .names import canonical
from .record import Solute, restore
from .registry import built_in, find, known

__all__ = [
    "Columns",
    "Composition",
    "Solute",
    "built_in",
    "by_name",
    "canonical",
    "describe",
    "dissociate",
    "find",
    "known",
    "molalities",
    "parse",
    "present",
    "restore",
    "scaled",
    "select_rows",
]
