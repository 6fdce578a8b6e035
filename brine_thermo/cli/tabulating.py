"""The commands `table` and `batch`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np

from .. import interior, tabulation
from ..ground import inputs
from ..ground.numerics import BLOCK
from ..ground.report import Converter
from ..interior import Columns, select
from ..reading import states, units
from ..reading.request import Request
from ..solutes import Solute
from . import fluids, hints, options, writing

_ASCII = str.maketrans("²³", "23")


class SomeRowsFailed(click.ClickException):
    """Every row was written, but not all could be computed."""

    exit_code = 3


def _heading(name: str, unit: str, convert: Converter) -> str:
    return f"{name} ({convert(0.0, unit)[1].translate(_ASCII)})" if unit else name


def _cells(values: np.ndarray) -> list[str]:
    return [f"{x:.7g}" if x == x else "" for x in values.tolist()]


def _results(
    T: np.ndarray, w: Columns, notes: np.ndarray, methods: Sequence[str], convert: Converter
) -> list[list[str]]:
    """The columns of properties for a block of rows, and then that of the notes."""
    found = tabulation.columns(T, w, notes, lambda w: fluids.brine_of(w, methods))
    numbers = [_cells(convert(found[name], unit)[0]) for name, unit in tabulation.NUMBERS.items()]
    return [*numbers, found["first_solid"].tolist(), notes.tolist()]


def _write(
    header: list[str],
    given: Callable[[slice], Iterable[list[str]]],
    T: np.ndarray,
    w: Columns,
    converted: Sequence[Solute],
    notes: np.ndarray,
    methods: Sequence[str],
    convert: Converter,
    output: Path | None,
) -> None:
    """Write the `given` cells of each row, the mass per cent of the `converted` solutes, and the results."""
    taken = {cell.strip().lower() for cell in header}
    added = [f"{solute} (mass %)" for solute in converted]
    added += [
        *(_heading(name, unit, convert) for name, unit in tabulation.NUMBERS.items()),
        "first_solid",
        "note",
    ]

    def rows() -> Iterator[list[str]]:
        for first in options.progress(range(0, len(T), BLOCK)):
            part = slice(first, first + BLOCK)
            shares = [_cells(100 * w[solute][part]) for solute in converted]
            results = _results(T[part], select(w, part), notes[part], methods, convert)
            yield from ([*row, *more] for row, more in zip(given(part), zip(*shares, *results)))

    writing.write(
        [*header, *(f"{name} [brine-thermo]" if name.lower() in taken else name for name in added)],
        rows(),
        output,
    )


@click.command()
@options.brine_argument
@options.temperatures(required=True)
@fluids.choice_options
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
    writing.check_name(output)
    axes, T = fluids.grid(brine, inputs.temperature(T), units.MAX_GRID)
    w = interior.composition(fluids.brine_of(fluids.mass_fractions(axes), methods))
    columns = {}
    for axis in axes:
        label, numbers = (
            ("%", 100 * w[axis.product.solute]) if axis.is_plain else (axis.unit.label, axis.number)
        )
        columns[f"{axis.product} ({label})"] = numbers
    columns[_heading("T", "K", convert)] = convert(T, "K")[0]

    def given(part: slice) -> Iterable[list[str]]:
        return (
            [f"{round(x, 9) + 0.0:.10g}" for x in row]
            for row in zip(*(each[part].tolist() for each in columns.values()))
        )

    converted = [axis.product.solute for axis in axes if not axis.is_plain]
    _write(list(columns), given, T, w, converted, np.full(len(T), "", dtype=object), methods, convert, output)


@click.command()
@click.argument("file", type=click.Path(path_type=Path, allow_dash=True))
@options.quantity("-T", "--temperature", "T", kind="temperature", help="For a file that has no temperatures.")
@hints.options("unit", "property")
@fluids.choice_options
@options.output_option
@options.units_option
def batch(
    file: Path, methods: tuple[str, ...], output: Path | None, convert: Converter, **typed: Any
) -> None:
    """Add property columns to a CSV or xlsx table of states.

    FILE needs a column like "T (°C)" and one for each solute, like "NaCl (%)" or "ethanol (vol %)".
    A row that fails keeps its place, with the reason in the note column, and the exit status is then 3.
    A file may have 100 MB and 1,000,000 rows.

    \b
    Example:
      brine-thermo batch examples/states.csv
    """
    options.protect(file, output)
    writing.check_name(output)
    found = states.read(
        file, Request(hints.of(**typed), typed=True, using=lambda brine: fluids.using(brine, methods))
    )
    fluids.check_methods(found.w, methods)
    T, notes = found.values["T"], found.notes
    _write(found.header, found.rows.__getitem__, T, found.w, found.converted, notes, methods, convert, output)
    failed = np.flatnonzero(notes != "")
    if failed.size:
        raise SomeRowsFailed(
            f"{failed.size} of {len(notes)} rows failed; see the note column. "
            f"Row {found.row_numbers[failed[0]]}: {notes[failed[0]]}"
        )
