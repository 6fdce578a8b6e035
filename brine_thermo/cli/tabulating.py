"""The commands `table` and `batch`, which write CSV."""

from __future__ import annotations

import math
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import click
import numpy as np

from .. import interior, solutes
from ..brine import Brine
from ..errors import BrineError, warn
from ..ground import inputs
from ..ground.numerics import BLOCK
from ..ground.report import Converter
from ..ground.saving import whole_file
from ..interior import Columns, select
from ..results import State
from ..solutes.record import PROPERTIES
from . import files, fluids, headers, options, states, units
from .properties import STATE


class SomeRowsFailed(click.ClickException):
    """Every row was written, but not all could be computed."""

    exit_code = 3


_UNITS = {key: unit for key, (_, unit) in STATE.items() if key != "T"} | {
    "freezing_point": "K",
    "T_first_solid": "K",
}
_ASCII = str.maketrans("²³", "23")


def _heading(name: str, unit: str, convert: Converter) -> str:
    return f"{name} ({convert(0.0, unit)[1].translate(_ASCII)})" if unit else name


def _values(like: Brine, T: np.ndarray, w: Columns) -> tuple[dict[str, Any], np.ndarray]:
    """The numbers of rows that are liquid and in range, and the names of their first solids."""
    brine = interior.with_composition(like, w)
    lacking = [name for name in PROPERTIES if not interior.has(brine, name)]
    if lacking:
        warn(f"The {' and '.join(lacking)} of {next(iter(w))} was not measured, so some columns are empty.")
        state = State(
            T, *(T * math.nan if name in lacking else getattr(brine, name)(T) for name in PROPERTIES)
        )
    else:
        state = brine.at(T)
    T_ice, T_first, names = interior.solids_of(like, T, w)
    return {key: getattr(state, key) for key in STATE} | {
        "freezing_point": T_ice,
        "T_first_solid": T_first,
    }, names


def _results(
    T: np.ndarray, w: Columns, notes: np.ndarray, methods: Sequence[str], convert: Converter
) -> Iterable[tuple[str, ...]]:
    """The added cells of a block of rows. Rows that fail gain a note, and those that had one are skipped."""
    cells = np.full((len(_UNITS) + 1, len(notes)), "", dtype=object)
    readable = np.flatnonzero(notes == "")
    for group in interior.groups(select(w, readable), len(readable)):
        rows = readable[group.rows]
        try:
            like = fluids.brine_of(group.w, methods)
        except BrineError as error:  # these solutes do not mix, or a method lacks one of them
            notes[rows] = error.reason
            continue
        notes[rows] = why = interior.refusals(like, T[rows], group.w)
        good = why == ""
        values, names = _values(like, T[rows[good]], select(group.w, good))
        for column, (key, unit) in zip(cells, _UNITS.items()):
            column[rows[good]] = [
                f"{x:.7g}" if x == x else "" for x in convert(values[key], unit)[0].tolist()
            ]
        cells[-1][rows[good]] = names
    return zip(*cells.tolist(), notes.tolist())


@contextmanager
def _destination(output: Path | None) -> Iterator[IO[bytes]]:
    if output is not None:
        with whole_file(output) as file:
            yield file
    else:  # nothing reaches standard output unless all of it can
        with tempfile.SpooledTemporaryFile(10**7) as draft:
            yield draft
            draft.seek(0)
            shutil.copyfileobj(draft, sys.stdout.buffer)
            sys.stdout.buffer.flush()


def _write(
    header: list[str],
    given: Callable[[slice], Iterable[list[str]]],
    T: np.ndarray,
    w: Columns,
    notes: np.ndarray,
    methods: Sequence[str],
    convert: Converter,
    output: Path | None,
) -> None:
    """Write the `given` cells of each row, then its properties and its note."""
    taken = {cell.strip().lower() for cell in header}
    added = [*(_heading(key, unit, convert) for key, unit in _UNITS.items()), "first_solid", "note"]
    added = [f"{name} [brine-thermo]" if name.lower() in taken else name for name in added]
    with _destination(output) as file:
        files.write(file, [[*map(files.as_text, header), *added]])
        for first in options.progress(range(0, len(T), BLOCK)):
            part = slice(first, first + BLOCK)
            results = _results(
                T[part], {solute: x[part] for solute, x in w.items()}, notes[part], methods, convert
            )
            files.write(file, ([*map(files.as_text, row), *more] for row, more in zip(given(part), results)))


@click.command()
@options.brine_argument
@options.temperatures(required=True)
@fluids.choice_options
@options.output_option
@options.units_option
def table(
    brine: tuple[str, ...], T: np.ndarray, methods: tuple[str, ...], output: Path | None, convert: Converter
) -> None:
    """Properties over a grid of temperatures and concentrations, as CSV.

    Each amount is one value, a list such as 10%,20%, or START:STOP:STEP. A frozen state keeps
    its row, with the reason in the note column. A grid may have 1,000,000 rows.

    \b
    Example:
      brine-thermo table NaCl=10%:20%:5% -T -10C:20C:10C
    """
    axes = fluids.composition(brine, units.series)
    size = math.prod(map(len, [T, *axes.values()]))
    if size > units.MAX_GRID:
        raise BrineError(
            f"The grid has {size:,} rows, over the limit of {units.MAX_GRID:,}. Take larger steps."
        )
    *fractions, T = (
        grid.ravel() for grid in np.meshgrid(*axes.values(), inputs.temperature(T), indexing="ij")
    )
    w = interior.composition(fluids.brine_of(dict(zip(axes, fractions)), methods))
    shown = [*(100 * column for column in w.values()), convert(T, "K")[0]]

    def given(part: slice) -> Iterable[list[str]]:
        return (
            [f"{round(x, 9) + 0.0:.10g}" for x in row]
            for row in zip(*(each[part].tolist() for each in shown))
        )

    header = [*(f"{name} (%)" for name in w), _heading("T", "K", convert)]
    _write(header, given, T, w, np.full(size, "", dtype=object), methods, convert, output)


@click.command()
@click.argument("file", type=click.Path(path_type=Path, allow_dash=True))
@fluids.choice_options
@options.output_option
@options.units_option
def batch(file: Path, methods: tuple[str, ...], output: Path | None, convert: Converter) -> None:
    """Add property columns to a CSV or xlsx table of states.

    FILE needs a column like "T (°C)" and one for each solute, like "NaCl (%)". A row that fails
    keeps its place, with the reason in the note column, and the exit status is then 3.
    A file may have 100 MB and 1,000,000 rows.

    \b
    Example:
      brine-thermo batch examples/states.csv
    """
    options.protect(file, output)
    found = states.read(file, headers.Wanted())
    w = {solute: found.values[solute.name] for solute in solutes.known() if solute.name in found.values}
    fluids.check_methods(w, methods)
    notes = np.array(found.notes, dtype=object)
    _write(found.header, found.rows.__getitem__, found.values["T"], w, notes, methods, convert, output)
    failed = np.flatnonzero(notes != "")
    if failed.size:
        raise SomeRowsFailed(
            f"{failed.size} of {len(notes)} rows failed; see the note column. "
            f"Row {found.row_numbers[failed[0]]}: {notes[failed[0]]}"
        )
