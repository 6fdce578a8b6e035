"""The options that tell `batch`, `compare` and `fit` what a file does not say."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

from ..reading.request import Hints

_HELP = {
    "solute": ("NAME", "The solute of bare concentrations or hydrometer readings in the file."),
    "temperature-column": ("HEADER", "The column that holds the brine's temperature."),
    "temperature-unit": ("UNIT", "For temperatures that have none, such as C."),
    "concentration-unit": ("UNIT", "For concentrations that have none, such as wt% or vol%."),
    "unit": ("UNIT", "For measured values that have none, such as cP."),
    "property": ("NAME", "What the body of a wide table holds."),
    "sheet": ("NAME", "The sheet of a workbook."),
    "ignore": ("HEADER", "A column that is no part of the brine. Repeatable."),
}


def options(*left_out: str) -> Callable[[Any], Any]:
    """Every hint but these. The command takes them as further keywords."""

    def add(command: Any) -> Any:
        for name, (metavar, help) in reversed(_HELP.items()):
            if name not in left_out:
                command = click.option(f"--{name}", metavar=metavar, help=help, multiple=name == "ignore")(
                    command
                )
        return command

    return add


def of(**typed: Any) -> Hints:
    """The hints among a command's options."""
    return Hints(**{each.name: typed[each.name] for each in fields(Hints) if each.name in typed})
