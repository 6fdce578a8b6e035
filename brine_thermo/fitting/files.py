"""Reads a user's files, or a table with hints, into the table that `fit` works on."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import BrineError
from ..reading import dataframes, measurements
from ..reading.layout.solute_columns import UNNAMED
from ..reading.request import Hints, Request
from ..solutes.names import find_product
from .measurements import FITTED, MAX_ROWS


def paths_in(data: Any) -> list[Path]:
    """The files that `data` names: one path, or a list of paths. A table gives an empty list."""
    items = data if isinstance(data, list | tuple) else [data]
    return list(map(Path, items)) if all(isinstance(item, str | os.PathLike) for item in items) else []


def read(
    data: Any, name: str | None, method: str | None, hints: Hints, *, command_line: bool = False
) -> tuple[measurements.Measurements, str]:
    """The measurements, and the solute's name: as given, or from the header, or else the file's name."""
    if not isinstance(name, str | None):
        raise BrineError(f"The name must be text, not {name!r:.60}.")
    name, paths = name or hints.solute, paths_in(data)
    request = Request(replace(hints, solute=name), FITTED, True, method is not None, MAX_ROWS, command_line)
    found = measurements.read(paths, request) if paths else dataframes.read(data, request)
    named = [column for column in found.frame if column not in ("T", UNNAMED, *FITTED)]
    if name is None and len(named) > 1:
        raise BrineError(
            f"Both {named[0]!r} and {named[1]!r} may be the concentration, but a fit is of one solute.",
            advice=f"Name it, as in {request.option('solute', named[0])}, or leave the other column out. To "
            "refit the mixture model to freezing points, use "
            f"{'--model recommended' if command_line else 'fitting.fit_activity'}.",
        )
    stem = re.sub(r"[^\w.-]+", "_", paths[0].stem).strip("_.-") if paths else ""
    name = name or (named[0] if named else stem or "product")
    name = known.solute.name if (known := find_product(name)) else name
    if UNNAMED in found.frame:
        unnamed = found.frame.pop(UNNAMED)
        if known and known.solute.built_in and found.basis != "mass":
            raise BrineError(f"The data may be of {name}. If so, give {request.option('solute', name)}.")
        found.frame[name] = np.fmax(found.frame.get(name, unnamed).to_numpy(), unnamed.to_numpy())
    return found, name
