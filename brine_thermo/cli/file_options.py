"""The options that tell `batch`, `compare` and `fit` what a file does not say."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import click

from ..reading import account
from ..reading.request import Hints

_HELP = {
    "solute": ("NAME", "The solute, if the file has one column of concentrations or readings."),
    "temperature-column": ("HEADER", "The column that holds the brine's temperature."),
    "temperature-unit": ("UNIT", "The unit of temperatures that have none, such as C."),
    "concentration-unit": ("UNIT", "The unit of concentrations that have none, such as wt% or vol%."),
    "unit": ("UNIT", "The unit of measured values that have none, such as cP."),
    "property": ("NAME", "The property in the body of a wide table."),
    "sheet": ("NAME", "The sheet of a workbook."),
    "ignore": ("HEADER", "A column or a title to leave out. Repeatable."),
}


def _columns(_context: click.Context, _option: Any, typed: Sequence[str]) -> dict[str, str] | None:
    found: dict[str, str] = {}
    for text in typed:
        header, _, meaning = text.rpartition("=")
        if not (header.strip() and meaning.strip()):
            raise click.BadParameter(f"Write it like 'X=CaCl2 (%)', '#2=T (°C)' or 'X=ignore', not {text!r}.")
        if found.setdefault(header, meaning.strip()) != meaning.strip():
            raise click.BadParameter(f"The column {header!r} is given two different meanings.")
    return found or None


def options(*left_out: str) -> Callable[[Any], Any]:
    """Add the options, except those named. The command receives them as further keywords."""

    def add(command: Any) -> Any:
        command = click.option("--quiet", is_flag=True, help="Do not print what each column was read as.")(
            command
        )
        for name, (metavar, help) in reversed(_HELP.items()):
            if name not in left_out:
                option = click.option(f"--{name}", metavar=metavar, help=help, multiple=name == "ignore")
                command = option(command)
        return click.option(
            "--column",
            "columns",
            metavar="HEADER=MEANING",
            multiple=True,
            callback=_columns,
            help="Read a column as if it had another header, as in 'X=CaCl2 (%)' or 'X=ignore'. Repeatable.",
        )(command)

    return add


def of(**typed: Any) -> Hints:
    """The hints among a command's options."""
    return Hints(
        **{each.name: typed[each.name] for each in fields(Hints) if typed.get(each.name) is not None}
    )


def print_account(records: account.Account, typed: dict[str, Any]) -> None:
    """Say on standard error what was read, unless the user gave --quiet."""
    if not typed["quiet"]:
        click.echo("\n".join(account.lines(records)), err=True)
