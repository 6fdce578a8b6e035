"""Reads the coefficient files in the package's data folder."""

from __future__ import annotations

import json
import os
from typing import Any


def data_path(name: str) -> str:
    """The full path of a file in the data folder."""
    return os.path.join(os.path.dirname(os.path.dirname(__file__)), "data", name)


def read_table(name: str) -> dict[str, list[float]]:
    """Read a CSV table of published coefficients. The first column gives the key of each row."""
    with open(data_path(name), encoding="utf-8") as file:
        rows = [line.split(",") for line in file if not line.startswith("#")]
    return {row[0]: [float(cell) for cell in row[1:]] for row in rows}


def read_json(name: str) -> dict[str, Any]:
    """Read a JSON file from the data folder. `name` has no extension."""
    with open(data_path(f"{name}.json"), encoding="utf-8") as file:
        return json.load(file)
