"""The command `fit`. It imports its library only when it runs, so that other commands start quickly."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ... import solutes
from ...errors import BrineError
from ...units.systems import si
from .. import file_options, options


@click.command()
@click.argument(
    "files", nargs=-1, required=True, metavar="FILE...", type=click.Path(path_type=Path, allow_dash=True)
)
@click.option(
    "--solute", "--name", "name", help="The fluid's name [from the header, or else the file's name]."
)
@click.option("--method", help="For a built-in solute: the name under which it gains the fit.")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), metavar="FILE", help="Save the fit, as JSON."
)
@file_options.options("solute")
@options.plot_option
@options.json_option
def fit(
    files: tuple[Path, ...],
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
    point, each with its unit. Leave empty what was not measured. A maker's data sheet is read as it is
    published, with a wide table for each property in one or more sheets or files. If it is by volume,
    the fluid is then given by volume, as in my_coolant=40%vol. The limit is 100,000 rows.

    \b
    Example:
      brine-thermo fit examples/lab_data.csv
    """
    from ...fitting.regression import fit_data

    for file in files:
        options.protect(file, output)
        options.protect(file, plot)

    def after_reading(account: Any, name: str) -> None:
        file_options.print_account(account, typed)
        known = solutes.find(name)
        if output and known and known.built_in and method is None:
            raise BrineError(f"{known} is a built-in solute. Name the fit with --method, as in --method lab.")

    result = fit_data(files, name, method, file_options.of(**typed), after_reading)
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
