"""The command `batch`: adds property columns to a user's table of states."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click
import numpy as np

from ...output import spreadsheets
from ...reading import states
from ...reading.request import Request
from ...units.systems import Converter
from .. import brine_options, file_options, options, property_table


class SomeRowsFailed(click.ClickException):
    """Every row was written, but not all could be computed."""

    exit_code = 3


@click.command()
@click.argument("file", type=click.Path(path_type=Path, allow_dash=True))
@options.quantity("-T", "--temperature", "T", kind="temperature", help="For a file that has no temperatures.")
@file_options.options("unit", "property")
@brine_options.choice_options(takes_refit=False)
@options.output_option
@options.units_option
def batch(
    file: Path, methods: tuple[str, ...], output: Path | None, convert: Converter, **typed: Any
) -> None:
    """Add property columns to a CSV or xlsx table of states.

    FILE needs a column like "T (°C)" and one for each solute, like "NaCl (%)" or "ethanol (vol %)".
    For one solute, a reading such as "SG", "Brix" or "refractive index" will do, with --solute.
    A row that fails keeps its place, with the reason in the note column, and the exit status is then 3.
    A file may have 100 MB and 1,000,000 rows.

    \b
    Example:
      brine-thermo batch examples/states.csv
    """
    options.protect(file, output)
    spreadsheets.check_name(output)
    found = states.read(
        file,
        Request(
            file_options.of(**typed),
            command_line=True,
            using=lambda brine: brine_options.using(brine, methods),
        ),
    )
    file_options.print_account(found.account, typed)
    brine_options.check_methods(found.w, methods)
    T, notes = found.values["T"], found.notes
    property_table.write(
        found.header, found.rows.__getitem__, T, found.w, found.converted, notes, methods, convert, output
    )
    failed = np.flatnonzero(notes != "")
    if failed.size:
        raise SomeRowsFailed(
            f"{failed.size} of {len(notes)} rows failed; see the note column. "
            f"Row {found.row_numbers[failed[0]]}: {notes[failed[0]]}"
        )
