"""The command `export`."""

from __future__ import annotations

from pathlib import Path

import click

from ...output import spreadsheets
from .. import brine_options, options


@click.command()
@click.argument("program", type=click.Choice(["energyplus"], case_sensitive=False), expose_value=False)
@options.brine_argument
@click.option("--name", default="Brine", help="The fluid's name in that program [Brine].")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write to this file instead of standard output.",
)
@brine_options.choice_options()
def export(brine: tuple[str, ...], name: str, output: Path | None, methods: tuple[str, ...]) -> None:
    """A brine's properties as input for another program.

    \b
    Example:
      brine-thermo export energyplus CaCl2=25% --name "Rink brine"
    """
    from ...adapters import energyplus

    text = energyplus.idf(brine_options.brine_of(brine, methods), name)
    with spreadsheets.destination(output) as file:
        file.write(text.encode())
