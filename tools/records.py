"""Reads and writes the solutes' records, and lets a fit test a changed record."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

from brine_thermo.data import files
from brine_thermo.solutes import Solute, record, registry

Data = dict[str, Any]
_WIDTH = 100
_DIGITS = 12


def names() -> list[str]:
    """The built-in solutes in order, whether or not their records are fitted yet."""
    return sorted(
        (path.stem for path in Path(files.data_path("solutes")).glob("*.json")),
        key=lambda n: read(n)["order"],
    )


def read(name: str) -> Data:
    """A record, with zeros for whatever has not been fitted yet."""
    data = files.read_json(f"solutes/{name}")
    for property in (*record.PROPERTIES, "water_activity", "freezing_point"):
        part = data["properties"].setdefault(property, {})
        part.setdefault("sources", [])
        part.setdefault("uncertainty", [])
        if property in record.PROPERTIES:
            part.setdefault("coefficients", [[0.0] * record.TERMS])
    return data


def trial(data: Data) -> Solute:
    """A solute with this record, which is not added to the package's registry."""
    return Solute(data, built_in=True)


def use(data: Data) -> Solute:
    """Replace the package's record with this one, until the process ends."""
    record._loaded[data["name"]] = solute = trial(data)
    registry.built_in.cache_clear()
    registry._spellings.cache_clear()
    return solute


def rounded(values: Any, digits: int = _DIGITS) -> Any:
    """The numbers as nested lists, rounded to this many significant digits."""
    return np.vectorize(lambda x: float(f"{x:.{digits}g}"))(values).tolist()


def _render(item: Any, indent: str = "") -> str:
    """Format JSON so that a short item, or a row of numbers, stays on one line."""
    flat, inner = json.dumps(item, ensure_ascii=False), indent + " "
    if len(indent + flat) <= _WIDTH:
        return flat
    if isinstance(item, dict):
        lines = (f"{inner}{json.dumps(key)}: {_render(each, inner)}" for key, each in item.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(item, list) and not isinstance(item[0], int | float):
        return "[\n" + ",\n".join(inner + _render(each, inner) for each in item) + f"\n{indent}]"
    return flat


def write(file: str, data: Data) -> None:
    Path(files.data_path(f"{file}.json")).write_text(_render(data) + "\n", encoding="utf-8")


def save(data: Data) -> None:
    """Write a record into the package, and `use` it."""
    write(f"solutes/{data['name']}", data)
    use(data)
