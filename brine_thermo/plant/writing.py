"""Turns a `Network` or a `Job` into the tables of a plant file, without loss of any digit."""

from __future__ import annotations

import dataclasses
import json
import math
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from .. import inputs
from ..brine import Brine, access, ice, storage
from ..errors import BrineError, prefix_errors
from ..immersion import FOODS, Food
from ..immersion.food import MeasuredFood
from ..output.report_inputs import Unstorable, given_fields, storable
from ..pipe import Network
from ..pipe.sizes import selected_by
from ..units import quantities
from ..units.arguments import MEASURES, PAIRS, Measure
from . import reading, repeats
from .job import Job
from .schema import FORMAT, KINDS, NODES, NONE


@lru_cache(maxsize=4096)
def _quantity(value: float, measure: Measure) -> str | float:
    """The value in the first of the usual units in which a short number is exact, or else in SI."""
    for unit in measure.written[:-1]:
        factor, offset = quantities.conversion(unit, measure.kind) or (math.nan, math.nan)
        text = f"{round((value - offset) / factor, 9) + 0.0:.6g}{unit}"
        is_awkward = measure.kind == "time" and value < factor
        if reading.quantity(text, measure.kind) == value and not is_awkward:
            return text
    return f"{float(value)!r}".removesuffix(".0") + measure.written[-1] if measure.written[-1] else value


def _brine(brine: Brine) -> Any:
    """The solutes and methods by name. A brine that needs a user's fit is stored with that fit."""
    table: dict[str, Any] = {
        name: _quantity(float(w), MEASURES["salt"]) for name, w in brine.composition.items()
    }
    if chosen := access.chosen_methods(brine):
        table["using"] = {property: method.name for property, method in chosen.items()}
    if ice.may_have(brine):
        stress = ice.yield_stress(brine, 1.0)
        table |= {"with_ice": True} | (
            {"yield_stress": _quantity(stress, MEASURES["yield_stress"])} if stress else {}
        )
    data = storage.as_data(brine)
    has_fit = "refit" in data or any(fit for _, fit in data["using"].values())
    if has_fit or not all(solute.built_in for solute in access.composition(brine)):
        return {"stored": json.dumps(data)}
    return table or "water"


def _food(food: Food) -> Any:
    if isinstance(food, MeasuredFood):
        return _table({"name": food.name, **food.table._asdict()})
    if food.name in FOODS and food == Food.named(food.name, food.freezing_point):
        with suppress(BrineError):  # the table may have no freezing point
            if food == Food.named(food.name):
                return food.name
        return _table({"name": food.name, "freezing_point": food.freezing_point})
    return _table(given_fields(food))


def _value(key: str, value: Any) -> Any:
    if isinstance(value, Unstorable):
        raise BrineError(
            f"A plant file cannot hold {value}.",
            advice="Give the capacity as a list of (T, capacity)." * (key == "capacity"),
        )
    if isinstance(value, Brine):
        return _brine(value)
    if isinstance(value, Food):
        return _food(value)
    if dataclasses.is_dataclass(value):
        kind = next((name for name, each in KINDS.get(key, {}).items() if type(value) is each), None)
        return ({"kind": kind} if kind else {}) | _table(given_fields(value))
    if key.startswith("max_") and (value is None or value == math.inf):
        return NONE
    if isinstance(value, list | tuple):
        if key in PAIRS and not isinstance(value[0], list | tuple):
            return list(map(_quantity, value, PAIRS[key]))
        return [_value(key, each) for each in value]
    if key in MEASURES and key not in NODES:
        return _quantity(inputs.scalar(value, key), MEASURES[key])
    if isinstance(value, Mapping):
        return {name: _value("", each) for name, each in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def _table(arguments: Mapping[str, Any]) -> dict[str, Any]:
    table = {}
    for key, value in arguments.items():
        if value is not None or key.startswith("max_"):
            with prefix_errors(f"In {key}"):
                table[key] = _value(
                    "outside" if key == "exclude" and selected_by(arguments) == "outside" else key, value
                )
    return table


def to_document(item: Network | Job) -> dict[str, Any]:
    """The tables of the whole file."""
    if isinstance(item, Job):
        return {"format": FORMAT, "kind": item.kind, **_table(storable(item.arguments))}
    reading.require_connected(item)
    entries = [
        {"kind": part.method, **_table(given_fields(part))}
        for parts in (item._tanks, item._links, item._tees)
        for part in parts.values()
    ]
    return {
        "format": FORMAT,
        "kind": "network",
        "brine": _brine(item.brine),
        "parts": repeats.compressed(entries),
    }
