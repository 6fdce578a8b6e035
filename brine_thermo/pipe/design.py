"""Fills the results of a solved network into its parts, so that they describe the finished plant."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

import pandas as pd

from ..brine import Brine
from ..errors import unknown_name
from .parts import Branch, Layout, Part, Pipe, Pump, Valve
from .viscosity import derating_for_duty


def arguments_of(part: Part) -> dict[str, Any]:
    """The arguments with which a `Network` makes this part."""
    return {each.name: getattr(part, each.name) for each in fields(part)}


def changed_arguments(part: Part, changes: dict[str, Any]) -> dict[str, Any]:
    """The part's arguments with these changes. A new argument takes the place of those that it excludes."""
    values = arguments_of(part)
    for name in changes:
        if name not in values or name in ("name", "K_laminar"):
            raise unknown_name(
                f"argument of a {part.method}", name, [x for x in values if x not in ("name", "K_laminar")]
            )
    given = {name for name, value in changes.items() if value is not None}
    for group in part.alternatives:
        if given & set(group):
            values |= dict.fromkeys(set(group) - given)
    if isinstance(part, Pump) and (values | changes)["speed"] != 0:
        if given & {"mass_flow", "volume_flow", "dP"}:
            values["speed"] = 1.0
        elif changes.get("speed") and part.has_curve and part.speed:
            values |= dict.fromkeys(("mass_flow", "volume_flow", "dP"))
    values |= changes
    for name, needed in part.companions:
        if values[needed] is None and name not in given:
            values[name] = None
    return values


def _finished_part(
    brine: Brine, part: Branch, links: dict[str, dict[str, float]], pumps: pd.DataFrame
) -> Branch:
    changes: dict[str, Any] = {}
    if isinstance(part, Pipe) and len(part.sizes) > 1:
        size = next(each for each in part.sizes if each.diameter == links["diameter"][part.name])
        changes = {"diameter": size.diameter} if part.bores else dict([size.designation])
    elif isinstance(part, Valve) and part.holds_flow:
        changes = {"Kv": links["Kv"][part.name]}
    elif isinstance(part, Pump) and part.name in pumps.index and not part.follows_curve:
        flow, head, speed = pumps.loc[part.name, ["volume_flow", "head", "speed"]].tolist()
        nu = float(brine.kinematic_viscosity(links["T_in"][part.name]))
        factor = derating_for_duty(nu, flow, head, part.rpm).flow if part.rpm and not part.has_curve else 1.0
        changes = {"speed": speed} if part.has_curve else {"duty": (flow / factor, head / factor)}
        changes |= dict.fromkeys(("mass_flow", "volume_flow", "dP"))
    return type(part)(**changed_arguments(part, changes)) if changes else part


def finished(layout: Layout, links: pd.DataFrame, pumps: pd.DataFrame) -> Layout:
    """The layout with a size for each pipe, a Kv for each valve, and a curve and a speed for each pump."""
    columns = links[["diameter", "Kv", "T_in"]].to_dict()
    return replace(
        layout, branches=tuple(_finished_part(layout.brine, part, columns, pumps) for part in layout.branches)
    )
