"""Reads the coefficient files in the package's data folder."""

from __future__ import annotations

import json
import os
from typing import Any


def data_path(name: str) -> str:
    """Where a file of the data folder lies."""
    return os.path.join(os.path.dirname(os.path.dirname(__file__)), "data", name)


def read_table(name: str) -> dict[str, list[float]]:
    """A table of published coefficients, by the name in its first column."""
    with open(data_path(name), encoding="utf-8") as file:
        rows = [line.split(",") for line in file if not line.startswith("#")]
    return {row[0]: [float(cell) for cell in row[1:]] for row in rows}


def read_json(name: str) -> dict[str, Any]:
    """A JSON file of the data folder."""
    with open(data_path(f"{name}.json"), encoding="utf-8") as file:
        return json.load(file)
