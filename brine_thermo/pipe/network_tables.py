"""The tables in the report of a network. Many similar parts, such as the pipes of a floor, share one row."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import pandas as pd
from fluids.fittings import Kv_to_Cv

from ..output.entries import Table
from ..output.report_inputs import Arguments, given_fields
from .parts import CheckValve, Device, Evaporator, Layout, Part, Pipe, Valve
from .sizes import schedule_for, with_named_sizes

#: Parts share a row if there are more than this many whose names differ only in a number: in the results, and
#: in the inputs, where they must have the same arguments too.
_MOST_LISTED, _MOST_INPUTS = 16, 3


def _grouped(parts: Sequence[Any], alike: Callable[[Any], Hashable], most: int) -> list[list[Any]]:
    groups: dict[Hashable, list[Any]] = {}
    for part in parts:
        groups.setdefault((re.sub(r"\d+", "", part.name), alike(part)), []).append(part)
    shared = {id(part): group for group in groups.values() if len(group) > most for part in group}
    return [shared.get(id(x), [x]) for x in parts if shared.get(id(x), [x])[0] is x]


def _span(group: Sequence[Part], field: str) -> str:
    first, last = (getattr(group[i], field, "") for i in (0, -1))
    count = f" ({len(group)})" * (field == "name" and len(group) > 1)
    return f"{first}{count}" if first == last else f"{first} … {last}{count}"


def _rows(
    parts: Sequence[Any], table: pd.DataFrame, columns: str, describe: Callable[[Any], tuple[Any, ...]]
) -> list[tuple[Any, ...]]:
    """For each part or group: its name, its description, and the range of each of these columns."""
    values = table.reindex(columns=columns.split()).to_dict()
    rows = []
    for group in _grouped(parts, describe, _MOST_LISTED):
        spans = (
            [values[column][x.name] for x in group if not math.isnan(values[column][x.name])]
            for column in values
        )
        rows.append(
            (_span(group, "name"), *describe(group[0]), *((min(x), max(x)) if x else math.nan for x in spans))
        )
    return rows


def results(
    layout: Layout, links: pd.DataFrame, nodes: pd.DataFrame, pumps: pd.DataFrame, critical: str
) -> list[Table]:
    """The pump duty, the valve schedule, the equipment, the line list and the nodes."""

    def of_kind(kind: Any) -> list[Any]:
        return [part for part in layout.branches if isinstance(part, kind)]

    def size(pipe: Pipe) -> tuple[str, float]:
        chosen = (
            pipe.sizes[0]
            if len(pipe.sizes) == 1
            else next(x for x in pipe.sizes if x.diameter == links.diameter[pipe.name])
        )
        has_schedule = pipe.diameter is None and pipe.bores is None
        schedule = schedule_for(pipe.schedule, pipe.material)
        return f"{chosen}, {'schedule ' * schedule[0].isdigit()}{schedule}" * has_schedule, pipe.length

    def role(valve: Valve | CheckValve) -> tuple[str]:
        if valve.is_shut or isinstance(valve, CheckValve):
            return ("shut" if valve.is_shut else "check valve",)
        return (
            "critical"
            if valve.name in critical.split(", ")
            else "holds its flow"
            if valve.holds_flow
            else "fixed",
        )

    flow, drop = [("flow", "kg/s"), ("flow", "m³/h")], ("pressure drop", "kPa")
    ends = [("inlet", "K"), ("outlet", "K")]
    duty = pumps.reindex(
        columns=["volume_flow", "head", "power", "efficiency", "speed", "NPSH_available", "NPSH_required"]
    )
    duty["NPSH_required"] = duty.NPSH_required.replace(0.0, math.nan)
    every_node = [Part(name=name) for name in nodes.index]
    return [
        Table(
            "Pump duty",
            [
                ("pump", ""),
                ("flow", "m³/h"),
                ("head", "m"),
                ("shaft power", "kW shaft"),
                ("efficiency", "%"),
                ("speed", "%"),
                ("NPSH available", "m"),
                ("NPSH required", "m"),
            ],
            list(duty.itertuples(name=None)),
        ),
        Table(
            "Valve schedule",
            [("valve", ""), ("role", ""), *flow, drop, ("Kv", ""), ("Cv", "")],
            _rows(
                of_kind(Valve | CheckValve),
                links.assign(Cv=Kv_to_Cv(links.get("Kv", math.nan))),
                "mass_flow volume_flow dP Kv Cv",
                role,
            ),
        ),
        Table(
            "Loads and chillers",
            [("part", ""), *flow, drop, *ends, ("heat gained", "kW")],
            _rows(
                of_kind(Device | Evaporator), links, "mass_flow volume_flow dP T_in T_out heat", lambda _: ()
            ),
        ),
        Table(
            "Line list",
            [
                ("pipe", ""),
                ("size", ""),
                ("length", "m"),
                ("bore", "mm"),
                flow[0],
                ("velocity", "m/s"),
                ("Re", ""),
                ("friction", "Pa/m"),
                ("pressure drop with any rise", "kPa"),
                ("heat gained", "kW"),
                ("sweats above humidity", "%"),
            ],
            _rows(
                of_kind(Pipe), links, "diameter mass_flow velocity Re gradient dP heat humidity_limit", size
            ),
        ),
        Table(
            "Nodes",
            [("node", ""), ("absolute pressure", "kPa"), ("temperature", "K"), ("ice", "%")],
            _rows(every_node, nodes, "P T ice_fraction", lambda _: ()),
        ),
    ]


def _given(part: Part) -> dict[str, Any]:
    """The arguments of a part that are not names."""
    return {
        name: x for name, x in given_fields(part).items() if name not in ("name", "start", "end", "branch")
    }


def inputs(layout: Layout) -> list[Table]:
    """A row for each part, with the arguments that it was given."""
    rows = []
    for group in _grouped(
        (*layout.tanks, *layout.branches, *layout.tees), lambda x: (x.method, repr(_given(x))), _MOST_INPUTS
    ):
        given = with_named_sizes(_given(group[0])) | (
            {"branch": _span(group, "branch")} if getattr(group[0], "branch", None) else {}
        )
        kind = group[0].method.replace("_", " ")
        rows.append(
            (_span(group, "name"), kind, _span(group, "start"), _span(group, "end"), Arguments(given))
        )
    return [Table("", [("name", ""), ("part", ""), ("from", ""), ("to", ""), ("given", "")], rows)]
