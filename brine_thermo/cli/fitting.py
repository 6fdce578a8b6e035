"""The command `fit`. Its library loads on use, to keep the other commands quick."""

from __future__ import annotations

import re
from pathlib import Path

import click

from .. import solutes
from ..errors import BrineError, warn
from ..ground.report import metric
from ..solutes.record import PROPERTIES
from . import headers, options, states
from .headers import ANY_SOLUTE

_MEASURED = (*PROPERTIES, "freezing_point")


def _read(file: Path, name: str | None) -> tuple[states.States, str]:
    """The table, with the concentration under the name of the solute; and that name."""
    found = states.read(file, headers.Wanted(_MEASURED, name or ANY_SOLUTE))
    found.require_whole()
    columns = [column for column in found.values if column not in ("T", *_MEASURED)]
    if name is None:
        named = [column for column in columns if column != ANY_SOLUTE]
        if len(columns) > 1:
            raise BrineError(
                f"Both {columns[0]!r} and {columns[1]!r} may be the concentration; a fit is of one solute.",
                advice="Name it with --solute, or take the other column out.",
            )
        name = named[0] if named else re.sub(r"[^\w.-]+", "_", file.stem).strip("_.-") or "product"
        if ANY_SOLUTE in found.values:
            found.values[name] = found.values.pop(ANY_SOLUTE)
    if found.unread and not columns:
        raise BrineError(
            f"No column gives the concentration, and {found.unread[0]!r} is not understood.",
            advice=f"Head a concentration like '{name} (%)'. For a ready-mixed product, remove it.",
        )
    if found.unread:
        warn(f"These columns are not used: {', '.join(map(repr, found.unread))}.")
    return found, name


@click.command()
@click.argument("file", type=click.Path(path_type=Path, allow_dash=True))
@click.option("--solute", "--name", "name", help="Its name [from the header, or else the file's name].")
@click.option("--method", help="For a built-in solute: the name under which it gains the fit.")
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), metavar="FILE", help="Save the fit, as JSON."
)
@options.plot_option
@options.json_option
def fit(
    file: Path, name: str | None, method: str | None, output: Path | None, plot: Path | None, as_json: bool
) -> None:
    """Fit correlations to your measurements, for any command to use with --fluid.

    FILE is CSV or xlsx. It needs a column like "T (°C)", one like "my_coolant (%)" unless the product
    is ready-mixed, and any of density, viscosity, heat capacity, thermal conductivity and freezing
    point, each with its unit. Leave empty what was not measured. It may have 100,000 rows.

    \b
    Example:
      brine-thermo fit examples/lab_data.csv
    """
    import pandas as pd

    from .. import fitting

    options.protect(file, output)
    options.protect(file, plot)
    found, name = _read(file, name)
    known = solutes.find(name)
    if output and known and known.built_in and method is None:
        raise BrineError(f"{known} is a built-in solute. Name the fit with --method, as in --method lab.")
    result = fitting.fit(pd.DataFrame(found.values, index=found.row_numbers), name, method=method)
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
        report, as_json, metric, lambda _: "\n\n".join([f"{result.name}\n{result}", *equations.values()])
    )
