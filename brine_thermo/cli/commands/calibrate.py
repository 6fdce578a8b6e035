"""The command `calibrate`. It imports `immersion` only when it runs, so other commands start quickly."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ...reading.request import Request
from ...units.systems import Converter
from .. import brine_options, file_options, food_options, options
from ..options import given, quantity

_HINTS = ("columns", "temperature_unit", "sheet", "ignore", "quiet")


@click.command()
@click.argument("log", type=click.Path(path_type=Path))
@click.argument("food")
@options.brine_argument
@food_options.piece_options
@quantity("-T", "--bath", "T_brine", kind="temperature", help="Temperature of the bath, if it is not logged.")
@quantity("--position", kind="share", help="Place of the probe, from 0 at the core to 1 at the surface [0].")
@quantity(
    "--initial",
    "T_initial",
    kind="temperature",
    help="Initial temperature of the food, if the log starts late.",
)
@quantity(
    "--start",
    kind="time",
    help="Time of the plunge in the log, if it is known. Clock times count from the first row.",
)
@quantity("--end", kind="time", help="Time of the last reading to use.")
@click.option(
    "--fit",
    type=click.Choice(["h", "diffusivity"]),
    help="What to fit, if the log has both temperatures and uptake.",
)
@quantity("--conductivity-error", kind="share", help="Uncertainty of the food's conductivity [10%].")
@file_options.options("solute", "temperature-column", "concentration-unit", "unit", "property")
@brine_options.choice_options()
@options.report_option
@options.plot_option
@options.units_option
@options.json_option
def calibrate(
    log: Path,
    food: str,
    brine: tuple[str, ...],
    methods: tuple[str, ...],
    plot: Path | None,
    convert: Converter,
    as_json: bool,
    **typed: Any,
) -> None:
    """Find the film coefficient from a temperature log, or the diffusivity from measured uptake.

    \b
    Example:
      brine-thermo calibrate examples/probe_log.csv cod_atlantic NaCl=3.5% --cylinder 6cm
    """
    from ... import immersion
    from ...reading import logs

    options.protect(log, plot)
    hints = {name: typed.pop(name) for name in _HINTS}
    piece, bath = food_options.piece_of(food, typed), brine_options.brine_of(brine, methods)
    readings = logs.read(log, Request(file_options.of(**hints), command_line=True))
    file_options.print_account(readings.account, hints)
    if typed["T_brine"] is None and "T_brine" not in readings.readings:
        raise click.UsageError(
            "The temperature of the bath is not in the log. Give -T, or name its column, as in "
            "--column 'HEADER=T_brine'."
        )
    found = immersion.calibrate(readings, *piece, bath, **given(**typed))
    if plot:
        options.save_plot(found._figures(convert)[0], plot)
    options.show(found, as_json, convert)
