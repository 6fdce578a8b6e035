"""The command `run`. It imports `plant` only when it runs, so other commands start quickly."""

from __future__ import annotations

from pathlib import Path

import click

from ...errors import BrineError
from ...units.systems import Converter
from .. import brine_options, options


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "--save",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Save a network's finished design as a plant file.",
)
@brine_options.fluid_option(takes_refit=False)
@options.report_option
@options.plot_option
@options.units_option
@options.json_option
def run(file: Path, save: Path | None, plot: Path | None, convert: Converter, as_json: bool) -> None:
    """Solve a plant file: a network, an immersion line or a tank.

    \b
    Example:
      brine-thermo run examples/brewery.toml --report brewery.html
    """
    from ... import plant

    for target in (save, plot, options.report_path()):
        options.protect(file, target)
    described = plant.load(file)
    if save and isinstance(described, plant.Job):
        raise click.UsageError(f"--save is for a network, but {file.name} is a {described.kind}.")
    result = described.solve()
    if save:
        plant.save(result.network, save)  # type: ignore[union-attr]
    if plot:
        if not (figures := result._figures(convert)):
            raise BrineError("The network has no running pump, so there is no pump curve to plot.")
        options.save_plot(figures[0], plot)
    options.show(result, as_json, convert, title=file.stem.replace("_", " ").capitalize())
