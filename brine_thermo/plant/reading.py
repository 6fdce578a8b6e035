"""Turns the tables of a plant file into a `Network` or a `Job`. Nothing in a file is executed."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from ..brine import Brine, storage
from ..errors import BrineError, did_you_mean, prefix_errors, unknown_name
from ..immersion import FOODS, Food
from ..pipe import Network
from ..pipe.network import MAX_BRANCHES
from ..pipe.parts import Pump
from ..pipe.sizes import selected_by
from ..pipe.topology import graph
from ..recipes.typed_brine import mass_fractions, typed
from ..spelling import close_matches
from ..units import quantities
from ..units.arguments import MEASURES, PAIRS, Measure
from .job import FUNCTIONS, Job, check_names, parameters
from .repeats import unknown_counter, with_counter
from .schema import CLASSES, FORMAT, KINDS, LISTS, NODES, NONE, NUMBERS, PARTS

_parameters = lru_cache(maxsize=64)(parameters)


@lru_cache(maxsize=4096, typed=True)
def quantity(value: str | float, kind: str) -> float:
    """A quantity in SI. A number in an SI unit keeps all its digits."""
    if not isinstance(value, str):
        return float(value) if kind == "share" else quantities.to_si(value, "", kind)
    found = quantities.quantity(value, kind)
    number, unit = quantities.split_typed(value, thousands=False)
    return number if quantities.conversion(unit, kind) == (1.0, 0.0) else found


def _quantities(value: Any, measure: Measure) -> Any:
    if isinstance(value, list):
        return [_quantities(each, measure) for each in value]
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise BrineError(f"Write a quantity like {quantities.KINDS[measure.kind][1]}, not {value!r:.60}.")
    return quantity(value, measure.kind)


def _pairs(value: list[Any], measures: tuple[Measure, Measure]) -> Any:
    if value and all(isinstance(each, list) for each in value):
        return [_pairs(each, measures) for each in value]
    if len(value) != 2:
        raise BrineError(f"Each point must be a {measures[0].kind} and its value, not {value!r:.60}.")
    return tuple(map(_quantities, value, measures))


def _table(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise BrineError(f"A table of keys is needed here, not {value!r:.60}.")
    return dict(value)


def _list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise BrineError("A list of tables is needed here. Write the heading of each in double brackets.")
    return value


def _brine(value: Any) -> Brine:
    """A brine from "water", from text such as "NaCl=20%", or from a table of solutes."""
    if isinstance(value, str):
        return Brine(mass_fractions(typed(value.split())))
    table = _table(value)
    if "stored" in table:
        check_names(table, {"stored": True})
        try:
            return storage.from_data(json.loads(table["stored"]))
        except (KeyError, TypeError, ValueError, AttributeError, IndexError, RecursionError) as error:
            raise BrineError(f"The stored brine is damaged: {error!r:.200}.") from None
    using, has_ice, stress = (table.pop(key, None) for key in ("using", "with_ice", "yield_stress"))
    brine = Brine(mass_fractions(typed(f"{name}={x}" for name, x in table.items())))
    if using is not None:
        brine = brine.using(using) if isinstance(using, str) else brine.using(**_table(using))
    if has_ice not in (None, True, False) or (stress is not None and not has_ice):
        raise BrineError("with_ice must be true or false, and yield_stress needs with_ice = true.")
    return brine.with_ice(0.0 if stress is None else _value("yield_stress", stress)) if has_ice else brine


def _food(value: Any) -> Food:
    table = {"name": value} if isinstance(value, str) else _table(value)
    is_named = "name" in table and not table.keys() - {"name", "freezing_point"}
    if not is_named and str(table.get("name")) in FOODS and not table.keys() & {"water", "enthalpy"}:
        raise BrineError(
            f"The composition of the listed food {table['name']!r} cannot be changed in part.",
            advice="Give only its name and freezing_point, or the whole composition, starting with water.",
        )
    return _make(Food.named if is_named else Food.from_table if "enthalpy" in table else Food, table)


def _kind(table: dict[str, Any], kinds: dict[str, Any]) -> Any:
    """The class that the table's `kind` names. This removes that key."""
    if "kind" not in table:
        raise BrineError(f"The key 'kind' is missing. Choose from: {', '.join(kinds)}.")
    if not isinstance(kind := table.pop("kind"), str) or kind not in kinds:
        raise unknown_name("kind", kind, kinds)
    return kinds[kind]


def _object(key: str, value: Any) -> Any:
    table = _table(value)
    make = _kind(table, KINDS[key]) if key in KINDS else CLASSES[key]
    return _make(make, table, **({"brine": None} if "brine" in _parameters(make) else {}))


def _value(key: str, value: Any) -> Any:
    """The Python argument for the value of a key."""
    if key == "brine" or (key == "what" and not isinstance(value, str)):
        return _brine(value)
    if key == "food":
        return _food(value)
    if key in LISTS:
        objects = []
        for number, each in enumerate(_list([value] if isinstance(value, dict) else value), 1):
            with prefix_errors(f"Number {number}"):
                objects.append(_object(key, each))
        return objects
    if key in KINDS or key in CLASSES:
        return _object(key, value)
    if key in PAIRS and isinstance(value, list):
        return _pairs(value, PAIRS[key])
    if key in NUMBERS and isinstance(value, str):
        raise BrineError(f"Write a plain number, without quotation marks or a unit, not {value!r:.60}.")
    if key.startswith("max_") and value == NONE:
        return None
    if key in MEASURES and key not in NODES:
        return _quantities(value, MEASURES[key])
    if isinstance(value, bool) != (key == "extrapolate"):
        raise BrineError(f"The value must {'' if key == 'extrapolate' else 'not '}be true or false.")
    return value


def _excluded(table: dict[str, Any]) -> list[Any]:
    """The sizes that a pipe excludes. They have a unit only if its schedule is named by outside diameter."""
    sizes = table["exclude"] if isinstance(table["exclude"], list) else [table["exclude"]]
    if (name := selected_by(table)) == "outside":
        return _quantities(sizes, MEASURES[name])
    if wrong := [size for size in sizes if type(size) not in (int, float)]:
        raise BrineError(f"This schedule's sizes are plain numbers, their {name}, and not {wrong[0]!r:.60}.")
    return sizes


def _arguments(make: Any, table: dict[str, Any], **defaults: Any) -> dict[str, Any]:
    check_names(defaults | table, _parameters(make))
    arguments = dict(defaults)
    for key, value in table.items():
        try:
            if make is Pump and key == "duty" and not isinstance(value, list):
                raise BrineError('The duty of a pump is a flow and a head, such as ["20m3/h", "25m"].')
            arguments[key] = _excluded(table) if key == "exclude" else _value(key, value)
        except BrineError:
            with prefix_errors(f"Key {key!r}"):
                raise
    return arguments


def _make(make: Any, table: dict[str, Any], **defaults: Any) -> Any:
    return make(**_arguments(make, table, **defaults))


def _repeat(table: dict[str, Any]) -> tuple[range, list[dict[str, Any]]]:
    check_names(table, dict.fromkeys(("kind", "first", "last", "parts"), True))
    first, last = table["first"], table["last"]
    if type(first) is not int or type(last) is not int or not -1e9 < first <= last < 1e9:
        raise BrineError(
            f"first and last must be whole numbers in rising order, not {first!r:.20} and {last!r:.20}."
        )
    if not (parts := [_table(each) for each in _list(table["parts"])]):
        raise BrineError("The repeat has no parts.")
    for text in filter(None, map(unknown_counter, parts)):
        raise BrineError(f"{text} is not the counter of a repeat. Write {{i}}, {{i+1}}, {{i-1}} and so on.")
    return range(first, last + 1), parts


def _expanded(entries: Any) -> Iterator[dict[str, Any]]:
    """Every part, with those of each repeat written out."""
    blocks: list[tuple[range | None, list[dict[str, Any]]]] = []
    for number, entry in enumerate(_list(entries), 1):
        with prefix_errors(f"In part number {number}"):
            table = _table(entry)
            blocks.append(_repeat(table) if table.get("kind") == "repeat" else (None, [table]))
    if (count := sum(len(counter or [0]) * len(parts) for counter, parts in blocks)) > MAX_BRANCHES:
        raise BrineError(f"The file has {count:,} parts with its repeats, and the limit is {MAX_BRANCHES:,}.")
    for counter, parts in blocks:
        yield from parts if counter is None else (with_counter(part, i) for i in counter for part in parts)


def require_connected(network: Network) -> None:
    """Raise for a node that only one part names, or that has no path to a tank or a vessel."""
    branches = list(network._links.values())
    uses = Counter([*network._tanks, *(getattr(part, key) for part in branches for key in NODES)])
    for node in (*network._tanks.values(), *network._tees.values()):
        if uses[node.name] < 2:
            raise BrineError(
                f"In {node.method} {node.name!r}: Key 'name': No part starts or ends at this node."
            )
    index = {name: i for i, name in enumerate(uses)}
    start, end = (np.array([index[getattr(part, key)] for part in branches], dtype=int) for key in NODES)
    group = (
        csgraph.connected_components(graph(start, end, len(index)), directed=False)[1].tolist()
        if branches
        else []
    )
    grounded = set(group[: len(network._tanks)])
    for part, key in ((part, key) for part in branches for key in NODES):
        node = getattr(part, key)
        if uses[node] < 2:
            raise BrineError(
                f"In {part.method} {part.name!r}: Key {key!r}: No other part is connected to the node "
                f"{node!r}.",
                advice=did_you_mean(close_matches(node, [name for name in uses if name != node])),
            )
        if grounded and group[index[node]] not in grounded:
            raise BrineError(
                f"In {part.method} {part.name!r}: Key {key!r}: The node {node!r} is not connected to any "
                "tank or vessel."
            )


def _network(table: dict[str, Any]) -> Network:
    check_names(table, {"brine": True, "parts": True})
    network = _make(Network, {"brine": table["brine"]})
    with prefix_errors("Key 'parts'"):
        _list(table["parts"])
    for number, entry in enumerate(_expanded(table["parts"]), 1):
        place = f"In {entry.get('kind', 'part')!s:.20} " + (
            f"{entry['name']!r:.60}" if "name" in entry else f"number {number}"
        )
        with prefix_errors(place):
            kind = _kind(entry, PARTS)
            arguments = _arguments(kind, entry)
        network._add(kind, arguments)
    require_connected(network)
    return network


def from_document(document: dict[str, Any]) -> Network | Job:
    """The object that a whole file describes."""
    table = dict(document)
    if "format" not in table:
        raise BrineError(f"The key 'format' is missing. Start the file with the line: format = {FORMAT}")
    if type(version := table.pop("format")) is not int:
        raise BrineError(f"The format must be a whole number without quotes, not {version!r:.20}.")
    if version != FORMAT:
        raise BrineError(
            f"The file has format {version!r:.20}, and this release reads format {FORMAT}.",
            advice="Upgrade brine_thermo." * (version > FORMAT),
        )
    kind = _kind(table, {name: name for name in ("network", *FUNCTIONS)})
    return _network(table) if kind == "network" else Job(kind, **_arguments(FUNCTIONS[kind], table))
