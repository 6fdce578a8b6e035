"""Gathers measurements from one or more tables, as in a data sheet that has a table for each property."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import BrineError, prefix_errors, row_list, warn
from ..units.quantities import UNITS
from . import account, files, states
from .layout.detection import NoMeasurements
from .layout.table import Table
from .limits import too_large
from .request import Request


class Measurements(NamedTuple):
    #: The columns "T", each solute's fraction and each property, in SI, by the row in the file.
    frame: pd.DataFrame
    #: "mass", or "volume" for a fit's new solute that is given by volume.
    basis: str
    account: account.Account


class _Part(NamedTuple):
    table: Table
    states: states.States


def read(paths: Sequence[Path], request: Request) -> Measurements:
    """The measurements in some files."""
    found = []
    for path in paths:
        with _naming(path.name, len(paths) > 1):
            found += files.read(path, request)
    return of_tables(found, request)


def of_tables(tables: list[Table], request: Request) -> Measurements:
    states.require_named_columns(tables, request)
    parts, records = [], []
    for table, part in _read_each(tables):
        records += part.account if part else account.of_table(table, None)
        parts += [_Part(table, part)] if part else []
    if sum(len(part.states.notes) for part in parts) > request.max_rows:
        raise too_large(f"{request.max_rows:,} rows")
    _require_one_fluid(parts)
    basis, several = _common_basis(parts), len({part.table.place for part in parts}) > 1
    frames = [_frame(part, basis, several) for part in parts]
    _refuse_overlap(parts, frames)
    frame = pd.concat(frames)
    if not request.fitting:  # a solute that one table lacks is absent there
        frame = frame.fillna({solute.name: 0.0 for part in parts for solute in part.states.w})
    if "viscosity" in request.measured and "kinematic_viscosity" in frame:
        frame = _with_dynamic_viscosity(frame)
    unwanted = [name for name in frame if name in UNITS and name not in request.measured]
    return Measurements(frame.drop(columns=unwanted), basis, records)


def _naming(place: str, needed: bool) -> AbstractContextManager[None]:
    return prefix_errors(f"In {place}") if needed else nullcontext()


def _read_each(tables: list[Table]) -> Iterator[tuple[Table, states.States | None]]:
    """Each table and its states, or None for a table that is not used."""
    first_sheet: dict[tuple[str, str], str] = {}
    skipped: list[NoMeasurements] = []
    several = len({table.place for table in tables}) > 1
    for table in tables:
        try:
            with _naming(table.place, several):
                found = states.of_table(table, alone=len(tables) == 1)
        except NoMeasurements as error:
            skipped.append(error)
            if len(skipped) == len(tables):
                raise skipped[0] from None
            if table.request.fitting:
                warn(f"The table in {table.heading}, is not used: it has no property to fit.")
            yield table, None
            continue
        # Two sheets with the same property are more likely to be two fluids than two halves of one table.
        sheets = {
            first_sheet.setdefault((table.file, name), table.sheet) for name in found.values if name != "T"
        }
        if sheets == {table.sheet} or any("the concentration" in title.uses for title in table.titles.own):
            yield table, found
        else:
            option = table.request.option("sheet", table.sheet)
            warn(f"The sheet {table.sheet!r} repeats a property, and is not used. To read it, give {option}.")
            yield table, None


def _require_one_fluid(parts: list[_Part]) -> None:
    """Refuse a fit whose tables have titles that name different solutes, or that lack a concentration."""
    if not parts[0].table.request.fitting:
        return
    named = {
        frozenset(solutes): part.table
        for part in parts
        if (solutes := [x.solute for title in part.table.titles.own for x in title.says.solutes])
    }
    if len(named) > 1 and not frozenset.intersection(*named):
        first, second, *_ = (table.heading for table in named.values())
        raise BrineError(
            f"The titles of the tables in {first} and in {second} name different solutes.",
            advice="A fit is of one fluid, so put each fluid in a file of its own.",
        )
    for table, found in parts:
        if found.unread and not (found.w or found.new):
            index = found.unread[0]
            raise table.error(
                f"no column gives the concentration, and {table.columns[index]} is not understood.",
                f"For a ready-mixed product, give {table.override(index)}. If it is the concentration, "
                f"give {table.override(index, 'concentration (%)')}.",
            )
        if found.unread:
            warn(f"These columns are not used: {', '.join(str(table.columns[i]) for i in found.unread)}.")


def _common_basis(parts: list[_Part]) -> str:
    """The basis on which every table gives a new solute. Mass is preferred."""
    given = [(table, {basis for _, basis in found.new}) for table, found in parts if found.new]
    for basis in ("mass", "volume"):
        if all(basis in bases for _, bases in given):
            return basis
    by_mass, by_volume = (
        next(table for table, bases in given if bases == {each}) for each in ("mass", "volume")
    )
    raise BrineError(
        f"The table in {by_volume.heading}, is by volume, and the one in {by_mass.heading}, is by mass "
        "or does not say. A new solute cannot be converted between the two.",
        advice=f"If all are by volume, give {by_mass.request.option('concentration_unit', 'vol%')}.",
    )


def _frame(part: _Part, basis: str, several: bool) -> pd.DataFrame:
    """The rows of one table that have a measurement. One that could not be read is an error."""
    table, found = part
    columns = {solute.name: x for solute, x in found.w.items()}
    columns |= {name: x for (name, own), x in found.new.items() if own == basis}
    prefix = f"{table.sheet or table.file}:"
    frame = pd.DataFrame(
        columns | found.values, [f"{prefix}{n}" if several else n for n in found.row_numbers]
    )
    usable = np.ones(len(frame), dtype=bool)
    usable[found.over_pressure] = False
    if found.over_pressure:
        rows = row_list(dict.fromkeys(frame.index[~usable]))
        warn(f"The data in {rows} are skipped. {found.notes[~usable][0]}")
    for row, note in zip(frame.index[usable], found.notes[usable]):
        if note:
            raise BrineError(f"Row {row}: {note}")
    return frame[usable]


def _states(frame: pd.DataFrame, name: str) -> pd.Index:
    """The temperature and composition of each row, rounded so that equal states compare equal."""
    axes = [axis for axis in frame if axis not in UNITS and not (axis == "T" and name == "freezing_point")]
    return pd.Index(
        list(map(tuple, frame[sorted(axes)].round(6).fillna(0.0).to_numpy())), tupleize_cols=False
    )


def _refuse_overlap(parts: list[_Part], frames: list[pd.DataFrame]) -> None:
    """Refuse a fit in which two tables give different values of one property at the same state."""
    seen: dict[tuple[str, object], tuple[Table, float]] = {}
    for (table, _), frame in zip(parts, frames) if parts[0].table.request.fitting and len(parts) > 1 else ():
        for name in UNITS.keys() & set(frame):
            rows = frame.dropna(subset=name)
            for state, value in zip(_states(rows, name), rows[name]):
                first, earlier = seen.setdefault((name, state), (table, value))
                if first is not table and abs(value / earlier - 1) > 1e-3:
                    raise BrineError(
                        f"The tables in {first.heading}, and in {table.heading}, "
                        f"give different values of the {name} at the same state.",
                        advice="Put each fluid in a file of its own, or join two tables of one fluid.",
                    )


def _with_dynamic_viscosity(frame: pd.DataFrame) -> pd.DataFrame:
    """Fill in the viscosity from the kinematic viscosity, and the density in that row or at that state."""
    frame = frame.reindex(columns=list(dict.fromkeys([*frame, "density", "viscosity"])))
    states, has_density = _states(frame, "density"), frame.density.notna().to_numpy()
    by_state = dict(zip(states[has_density], frame.density[has_density]))
    density = np.where(has_density, frame.density, [by_state.get(state, np.nan) for state in states])
    if frame.viscosity.isna().all():
        frame["viscosity"] = frame.kinematic_viscosity * density
        if (lost := (frame.kinematic_viscosity.notna() & frame.viscosity.isna()).to_numpy()).any():
            rows = row_list(dict.fromkeys(frame.index[lost]))
            warn(f"The kinematic viscosity in {rows} is skipped, because there is no density at that state.")
    return frame if has_density.any() else frame.drop(columns="density")
