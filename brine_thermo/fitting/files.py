"""A user's file as a table for `fit`."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..errors import BrineError, warn
from ..reading import states
from ..reading.layout.solute_columns import UNNAMED
from ..reading.request import Hints, Request
from ..solutes.names import find_product
from .measurements import FITTED, MAX_ROWS


def read(path: Path, name: str | None, hints: Hints, *, typed: bool = False) -> tuple[pd.DataFrame, str]:
    """The table by the file's row numbers, and its solute's name: as given, in the header, or the file's."""
    if not isinstance(name, str | None):
        raise BrineError(f"The name must be text, not {name!r:.60}.")
    name = name or hints.solute
    request = Request(replace(hints, solute=name), FITTED, fitting=True, max_rows=MAX_ROWS, typed=typed)
    found = states.read(path, request)
    columns = found.whole()
    solutes = [column for column in columns if column not in ("T", *FITTED)]
    if name is None:
        if len(solutes) > 1:
            raise BrineError(
                f"Both {solutes[0]!r} and {solutes[1]!r} may be the concentration; a fit is of one solute.",
                advice=f"Name it, as in {request.option('solute', solutes[0])}, or take the other out.",
            )
        named = [column for column in solutes if column != UNNAMED]
        name = named[0] if named else re.sub(r"[^\w.-]+", "_", path.stem).strip("_.-") or "product"
        if UNNAMED in columns:
            columns[name] = columns.pop(UNNAMED)
    if found.unread and not solutes:
        raise BrineError(
            f"No column gives the concentration, and {found.unread[0]!r} is not understood.",
            advice=f"Head a concentration like '{name} (%)'. "
            f"For a ready-mixed product, give {request.option('ignore', found.unread[0])}.",
        )
    if found.unread:
        warn(f"These columns are not used: {', '.join(map(repr, found.unread))}.")
    known = find_product(name)
    return pd.DataFrame(columns, index=found.row_numbers), known.solute.name if known else name
