"""The command `table`: properties over a grid of temperatures and concentrations."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import click
import numpy as np

from ... import inputs
from ...brine import access
from ...output import spreadsheets
from ...solutes.refit import refit_of
from ...units import quantities
from ...units.systems import Converter
from .. import brine_options, options, property_table


@click.command()
@options.brine_argument
@options.temperatures(required=True)
@brine_options.choice_options()
@options.output_option
@options.units_option
def table(
    brine: tuple[str, ...], T: np.ndarray, methods: tuple[str, ...], output: Path | None, convert: Converter
) -> None:
    """Properties over a grid of temperatures and concentrations.

    Each amount is one value, a list such as 10%,20%, or START:STOP:STEP. A frozen state keeps
    its row, with the reason in the note column. A grid may have 1,000,000 rows.

    \b
    Example:
      brine-thermo table NaCl=10%:20%:5% -T -10C:20C:10C
    """
    spreadsheets.check_name(output)
    axes, T = brine_options.grid(brine, inputs.temperature(T), quantities.MAX_GRID)
    w = access.composition(brine_options.brine_of(brine_options.mass_fractions(axes), methods))
    axes = [
        x._replace(product=x.product._replace(solute=x.product.solute.with_refit(refit_of(w)))) for x in axes
    ]
    columns = {}
    for axis in axes:
        label, numbers = (
            (axis.product.solute.per_cent, 100 * w[axis.product.solute])
            if axis.is_plain
            else (axis.unit.label, axis.number)
        )
        columns[f"{axis.product} ({label})"] = numbers
    columns[property_table.heading("T", "K", convert)] = convert(T, "K")[0]

    def given(part: slice) -> Iterable[list[str]]:
        return (
            [f"{round(x, 9) + 0.0:.10g}" for x in row]
            for row in zip(*(each[part].tolist() for each in columns.values()))
        )

    converted = [axis.product.solute for axis in axes if not axis.is_plain]
    property_table.write(
        list(columns), given, T, w, converted, np.full(len(T), "", dtype=object), methods, convert, output
    )
