"""Keeps the arguments of a calculation, and describes them for its report."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..brine import Brine, access, ice
from ..units.arguments import MEASURES, PAIRS, Measure
from ..units.systems import Converter
from .entries import Entry, Table, format_number, line_of

#: A longer list of numbers is described by its length alone.
_LONGEST = 1000


class Unstorable(str):
    """The description of an argument that is not kept, such as a function.

    Stored files name this class here.
    """


def storable(value: Any) -> Any:
    """A copy of an argument that any later release can open, or else a description of it."""
    if value is None or isinstance(value, str | int | float | Brine) or dataclasses.is_dataclass(value):
        return value.item() if isinstance(value, np.generic) else value
    if isinstance(value, os.PathLike):
        return os.path.basename(value)
    if isinstance(value, np.ndarray | np.generic):
        return storable(value.tolist()) if value.size <= _LONGEST else Unstorable(f"{value.size} values")
    if isinstance(value, list | tuple) and not hasattr(value, "_fields"):
        return (
            [storable(each) for each in value]
            if len(value) <= _LONGEST
            else Unstorable(f"{len(value)} values")
        )
    if isinstance(value, Mapping):
        return {str(name): storable(each) for name, each in value.items()}
    return Unstorable("a function" if callable(value) else "a table")


def given_fields(item: Any) -> dict[str, Any]:
    """The fields of a dataclass that differ from their defaults."""
    found = {}
    for each in dataclasses.fields(item):
        default = each.default_factory() if callable(each.default_factory) else each.default
        if each.init and (value := getattr(item, each.name)) != default:
            found[each.name] = value
    return found


@dataclasses.dataclass(frozen=True)
class Arguments:
    """A cell that shows named arguments, in the units of the report.

    A single one is shown without its name.
    """

    values: Mapping[str, Any]
    is_named: bool = True

    def text(self, convert: Converter) -> str:
        parts = ((name, _described(name, value, convert)) for name, value in self.values.items())
        return "; ".join(f"{name} = {text}" if self.is_named else text for name, text in parts)


def _quantity(value: Any, measure: Measure | None, convert: Converter) -> str:
    if measure is None or isinstance(value, str):
        return format_number(value)
    return " ".join(line_of(Entry("", float(value), measure.shown), convert)[1:])


def _described(name: str, value: Any, convert: Converter) -> str:
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    if isinstance(value, Brine):
        methods = dict.fromkeys(method.name for method in access.chosen_methods(value).values())
        using = f", using {' and '.join(methods)}" * bool(methods)
        return f"{value}{using}{', with ice' * ice.may_have(value)}"
    if hasattr(value, "table"):
        return repr(value).strip("<>")
    if dataclasses.is_dataclass(value):
        return f"{type(value).__name__} ({Arguments(given_fields(value)).text(convert)})"
    if isinstance(value, Mapping):
        return (
            "a table"
            if name == "log"
            else ", ".join(
                f"{key}: {_described(name * (name == 'assay'), x, convert)}" for key, x in value.items()
            )
        )
    if not isinstance(value, list | tuple):
        return _quantity(value, MEASURES.get(name), convert)
    if name in PAIRS and len(value) == 2 and not np.ndim(value[0]):
        at, quantity = (_quantity(x, measure, convert) for x, measure in zip(value, PAIRS[name]))
        return f"{quantity} at {at}"
    return ", ".join(_described(name, each, convert) for each in value)


def tables(given: Mapping[str, Any]) -> list[Table]:
    """A table of the arguments. Each element of a list of objects, such as a stage, has a row of its own."""
    rows = []
    for name, value in given.items():
        if isinstance(value, list) and any(map(dataclasses.is_dataclass, value)):
            rows += [(f"{name} {n}", Arguments({name: each}, False)) for n, each in enumerate(value, 1)]
        elif value is not None and value not in ([], {}):
            rows.append((name, Arguments({name: value}, False)))
    return [Table("", [("input", ""), ("value", "")], rows)] if rows else []
