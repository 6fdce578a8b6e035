"""Every method's values in one table, and their ranking against measurements."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import inputs, solutes
from ..brine import Brine, access, screening
from ..brine.access import RECOMMENDED, require_brine
from ..errors import BrineError, unknown_name
from ..reading.request import Hints
from ..solutes import Columns, select_rows
from ..units.quantities import UNITS
from .measurements import MAX_POINTS, SIGNED, as_states, read
from .other_libraries import Peer, peers

#: Freezing points need no temperature, but CoolProp requires one at which the brine is liquid.
T_ROOM = 293.15

#: Properties whose deviations are differences, not ratios.
ABSOLUTE = ("freezing_point", *SIGNED)

#: Wraps a list, as `tqdm` does, to show how far the work has got.
Progress = Callable[[list[Any]], Iterable[Any]]
Outcome = tuple[np.ndarray, np.ndarray]  # values, and the reason for each gap


def _point_by_point(function: Peer, T: np.ndarray, w: Columns) -> Outcome:
    values, reasons = np.full(len(T), math.nan), np.full(len(T), "", dtype=object)
    for row in range(len(T)):
        try:
            value = function(T.item(row), {solute: column.item(row) for solute, column in w.items()})
            if isinstance(value, complex) or not 0 < value < math.inf:
                raise ValueError(f"returned {value}")
            values[row] = value
        except Exception as error:  # another library may raise any error, which is reported as a gap
            reasons[row] = " ".join(str(error).partition(" : PropsSI")[0].split()) or type(error).__name__
    return values, reasons


def _outcomes(
    property: str, brine: Brine, T: np.ndarray, w: Columns, progress: Progress | None
) -> Iterator[tuple[str, np.ndarray, Outcome]]:
    """Label, rows and outcome of each method, for each set of solutes that occurs."""
    jobs: list[tuple[str, screening.Group, Peer | None]] = []
    for group in screening.groups(w, len(T)):
        names = access.method_names(brine, property, group.w)
        jobs += [(name, group, None) for name in names or [RECOMMENDED]]
        jobs += [(label, group, peer) for label, peer in peers(property, list(group.w))]
    for label, (rows, present), peer in progress(jobs) if progress else jobs:
        if peer is None:
            yield (
                label,
                rows,
                screening.screen(access.chosen_methods(brine), property, label, T[rows], present),
            )
        else:
            yield label, rows, _point_by_point(peer, T[rows], present)


def _columns(property: str, brine: Brine, T: ArrayLike | None) -> tuple[np.ndarray, Columns]:
    temperatures = T_ROOM if property == "freezing_point" else inputs.temperature(T)
    w = access.composition(require_brine(brine))
    shape = inputs.common_shape({"T": temperatures, **brine.composition})
    if not 0 < math.prod(shape) <= MAX_POINTS:
        raise BrineError(f"A comparison takes 1 to {MAX_POINTS:,} points, not {math.prod(shape):,}.")
    flat = [np.broadcast_to(x, shape).ravel() for x in (temperatures, *w.values())]
    return flat[0], dict(zip(w, flat[1:]))


def deviation(property: str, value: Any, reference: Any) -> Any:
    """Relative, except for the `ABSOLUTE` properties."""
    return value - reference if property in ABSOLUTE else value / reference - 1


def evaluate(
    property: str, brine: Brine, T: ArrayLike | None = None, *, progress: Progress | None = None
) -> pd.DataFrame:
    """Every method that applies, ours and those of other libraries, at each state.

    Parameters
    ----------
    property : str
        The name of a property of `Brine`.
    brine : Brine
        It may hold arrays; there may be 100,000 states.
    T : float or array
        Temperature, which the freezing point does not need, [K]
    progress : callable, optional
        Wraps the list of jobs, as `tqdm` does.

    Returns
    -------
    DataFrame
        A row for each method and state: `state`, `method`, `T`, the solutes, `value` in SI, its `deviation`
        from the brine's default method, and the `reason` for a gap. The values of other libraries
        are shown unchecked, even for frozen brine.

    Examples
    --------
    >>> table = evaluate("viscosity", Brine(NaCl=0.2), [263.15, 303.15])
    >>> table[table.method == "simion2015_eq9"].value.round(4).tolist()
    [0.0038, nan]
    """
    temperatures, w = _columns(property, brine, T)
    parts = [
        pd.DataFrame(
            {
                "method": label,
                "T": temperatures[rows],
                **solutes.by_name(select_rows(w, rows)),
                "value": values,
                "reason": why,
            },
            index=rows,
        )
        for label, rows, (values, why) in _outcomes(property, brine, temperatures, w, progress)
    ]
    table = pd.concat(parts).rename_axis("state")
    default = table.method.iloc[0]
    reference = table[table.method == default].value.reindex(table.index)
    table.insert(
        len(table.columns) - 1, "deviation", deviation(property, table.value.to_numpy(), reference.to_numpy())
    )
    table = table.reset_index().drop(columns=["T"] if property == "freezing_point" else [])
    table.attrs.update(property=property, reference=default, solutes=list(brine.composition))
    return table


def solute_columns(table: pd.DataFrame) -> list[str]:
    """The columns that hold mass fractions, in a table from `evaluate`."""
    return [column for column in table if column in table.attrs.get("solutes", ()) or solutes.find(column)]


def rank(property: str, measurements: Any, *, progress: Progress | None = None, **hints: Any) -> pd.DataFrame:
    """Each method's errors against measurements, the lowest mean error first.

    Parameters
    ----------
    property : str
        The name of a property of `Brine`.
    measurements : DataFrame, dict or path
        The columns `T`, `value` and one for each solute, in SI. Or a CSV or xlsx file that gives its units.
    progress : callable, optional
        Wraps the list of jobs, as `tqdm` does.
    **hints
        What the data do not say, such as `solute`, `unit` or `columns={"X": "CaCl2 (%)"}`.
        docs/input.md lists them.

    Returns
    -------
    DataFrame
        By `method`: `bias`, `mean` and `worst`, which are relative (in K for the freezing point), and `R2`,
        over the share of points that is `covered`; `reason` explains the first gap.
        `attrs["account"]` lists what each column and title was read as.

    Examples
    --------
    >>> from brine_thermo.compare import paper_data
    >>> rank("viscosity", paper_data("viscosity", "NaCl")).method[0]
    'simion2015_eq9'
    """
    if not isinstance(property, str) or property not in UNITS:
        raise unknown_name("property", property, UNITS)
    frame, account = read(measurements, property, Hints.from_keywords(hints))
    brine, T, measured = as_states(property, frame)
    ranking = ranking_of(evaluate(property, brine, T, progress=progress), measured)
    ranking.attrs["account"] = account
    return ranking


def ranking_of(table: pd.DataFrame, measured: np.ndarray) -> pd.DataFrame:
    """`rank`, from a table that `evaluate` made and the measured value at each of its states."""
    property, ranking = table.attrs["property"], {}
    for label, rows in table.groupby("method", sort=False):
        answered = rows.dropna(subset="value")
        known = pd.Series(measured[answered.state], index=answered.index)
        error = deviation(property, answered.value, known)
        spread = ((known - known.mean()) ** 2).sum()
        ranking[label] = {
            "bias": error.mean(),
            "mean": error.abs().mean(),
            "worst": error.abs().max(),
            "R2": 1 - ((answered.value - known) ** 2).sum() / spread if spread else math.nan,
            "covered": len(answered) / len(measured),
            "reason": next(
                filter(None, rows.reason),
                "" if len(rows) == len(measured) else "The method does not cover some of the solutes.",
            ),
        }
    return (
        pd.DataFrame.from_dict(ranking, orient="index")
        .rename_axis("method")
        .sort_values("mean")
        .reset_index()
    )
