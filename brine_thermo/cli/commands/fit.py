"""The command `fit`. Its library loads on use, to keep the other commands quick."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ... import solutes
from ...errors import BrineError
from ...units.systems import si
from .. import file_options, options


@click.command()
@click.argument("file", type=click.Path(path_type=Path, allow_dash=True))
@click.option("--solute", "--name", "name", help="Its name [from the header, or else the file's name].")
@click.option("--method", help="For a built-in solute: the name under which it gains the fit.")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), metavar="FILE", help="Save the fit, as JSON."
)
@file_options.options("solute")
@options.plot_option
@options.json_option
def fit(
    file: Path,
    name: str | None,
    method: str | None,
    output: Path | None,
    plot: Path | None,
    as_json: bool,
    **typed: Any,
) -> None:
    """Fit correlations to your measurements, for any command to use with --fluid.

    FILE is CSV or xlsx. It needs a column like "T (°C)", one like "my_coolant (%)" unless the product
    is ready-mixed, and any of density, viscosity, heat capacity, thermal conductivity and freezing
    point, each with its unit. Leave empty what was not measured. A wide table, with temperature down
    the side, is read too. It may have 100,000 rows.

    \b
    Example:
      brine-thermo fit examples/lab_data.csv
    """
    from ... import fitting
    from ...fitting import files

    options.protect(file, output)
    options.protect(file, plot)
    table, name = files.read(file, name, file_options.of(**typed), typed=True)
    known = solutes.find(name)
    if output and known and known.built_in and method is None:
        raise BrineError(f"{known} is a built-in solute. Name the fit with --method, as in --method lab.")
    result = fitting.fit(table, name, method=method)
    if plot:
        options.save_plot(result.plot(), plot)
    if output:
        result.save(output)
    equations = {property: result.equation(property) for property in result.statistics.index}
    report = {
        "name": result.name,
        "method": result.method,
        "statistics": result.statistics.to_dict("index"),
        "outliers": result.outliers.to_dict("records"),
        "equations": equations,
    }
    options.show(
        report, as_json, si, lambda _: "\n\n".join([f"{result.name}\n{result}", *equations.values()])
    )
