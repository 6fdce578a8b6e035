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
    "--model",
    type=click.Choice(["extended_uniquac", "recommended"]),
    help="Refit this mixture model to freezing points or water activities of built-in solutes.",
)
@click.option(
    "--parameter",
    "parameters",
    multiple=True,
    metavar="NAME",
    help="With --model: a parameter to fit [those that the data determine]. Repeatable.",
)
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
    model: str | None,
    parameters: tuple[str, ...],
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

    With --model, FILE has a column for each solute, and freezing points or water activities.

    \b
    Example:
      brine-thermo fit examples/lab_data.csv
      brine-thermo fit examples/bath_data.csv --model recommended
    """
    from ...fitting.activity_fit import fit_activity_data
    from ...fitting.regression import fit_data

    for file in files:
        options.protect(file, output)
        options.protect(file, plot)

    def after_reading(account: Any, name: str) -> None:
        file_options.print_account(account, typed)
        known = solutes.find(name)
        if output and known and known.built_in and method is None:
            raise BrineError(f"{known} is a built-in solute. Name the fit with --method, as in --method lab.")

    result: Any
    if model:
        options.need("--model", {}, {"method": method})
        hints = file_options.of(**typed, solute=name)
        result = fit_activity_data(
            files,
            model,
            parameters or None,
            hints,
            lambda account: file_options.print_account(account, typed),
        )
    else:
        options.need("A fit without --model", {}, {"parameters": parameters})
        result = fit_data(files, name, method, file_options.of(**typed), after_reading)
    if plot:
        options.save_plot(result.plot(), plot)
    if output:
        result.save(output)
    if model:
        tables = {name: getattr(result, name).to_dict("index") for name in ("statistics", "parameters")}
        options.show({"model": model, **tables}, as_json, si, lambda _: str(result))
        return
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
