"""`fit_activity`, which refits an activity model to a user's measurements of mixtures."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..activity.extended_uniquac import NEUTRAL_MAX
from ..correlations.activity_methods import MODELS
from ..correlations.method import RECOMMENDED
from ..equilibrium import liquidus
from ..equilibrium.solids import LIQUID
from ..errors import BrineError, keeps_warnings, row_list, unknown_name, warn
from ..reading import dataframes, measurements
from ..reading.account import Account
from ..reading.request import Hints, Request
from ..solutes import by_name
from ..solutes.composition import with_refit
from ..solutes.names import find_product
from ..solutes.refit import Refit
from ..water import T0
from . import activity_data, activity_parameters, bands, files
from .activity_data import MEASURED, Points
from .activity_parameters import UNIQUAC, Parameter
from .activity_regression import Regression, predictions, refit_data, regress
from .activity_residuals import PER_KELVIN
from .activity_result import FORMAT, KIND, ActivityFit
from .least_squares import scatter
from .storage import row_label

#: The data cover a solute's own line if they have it alone at this many concentrations.
_FEWEST_ALONE = 3
#: A point is suspect if its left-out error is above this, K, and this many times the scatter of the others.
_SUSPECT, _SUSPECT_RATIO = 1.0, 5.0
#: A fit is good if its mean left-out error is below the first of these, and poor above the second, K.
_GOOD, _POOR = 0.15, 1.0
#: Data are suspect if half of them are further from the recommended model than this share of the depression.
_FAR = 0.4


def fit_activity(
    data: Any, model: str = UNIQUAC, *, parameters: Sequence[str] | None = None, **hints: Any
) -> ActivityFit:
    """Refit an activity model to measured freezing points or water activities of mixtures.

    Parameters
    ----------
    data : DataFrame, dict, path or list of paths
        Up to 2,000 rows and 6 built-in solutes. The columns are a mass fraction [-] under each solute's name,
        and `freezing_point` [K], or `T` [K] with `water_activity` [-], or both. Or CSV or xlsx files with
        units in their headers.
    model : str, optional
        "extended_uniquac" or "recommended".
    parameters : list of str, optional
        The names of the parameters to fit, such as "u0 Na+ ethanol" or "NaCl*ethanol". The default is those
        that the data determine. A solute's own line then moves only if the data have that solute alone at
        three concentrations or more.
    **hints
        What the data do not say, such as `sheet` or `columns={"X": "ethanol (%)"}`. docs/input.md lists them.

    Returns
    -------
    ActivityFit

    Notes
    -----
    The fit is by robust least squares, with a gentle pull towards the present values. docs/formulating.md
    lists the parameters.

    Examples
    --------
    >>> lab = {"NaCl": [0.05, 0.1, 0.15], "ethanol": [0.1, 0.1, 0.1], "freezing_point": [264.2, 258.9, 252.4]}
    >>> refit = fit_activity(lab, "recommended")
    >>> round(refit.brine(NaCl=0.1, ethanol=0.1).freezing_point())
    259
    """
    return fit_activity_data(data, model, parameters, Hints.from_keywords(hints))


@keeps_warnings
def fit_activity_data(
    data: Any, model: str, names: Any, hints: Hints, after_reading: Callable[[Account], None] | None = None
) -> ActivityFit:
    """`fit_activity`. The command passes `after_reading`, which receives the account before the fit."""
    if not isinstance(model, str) or model not in (UNIQUAC, RECOMMENDED):
        raise unknown_name("model to refit", model, (UNIQUAC, RECOMMENDED))
    table, account = _table(data, hints, bool(after_reading))
    if after_reading:
        after_reading(account)
    points = activity_data.read(table)
    _warn_if_far(points)
    every = activity_parameters.offered(model, list(points.w))
    if names is None:
        found = _default_fit(model, every, points)
        covered = _covered(points)
    else:
        found = regress(model, activity_parameters.named(every, names), points, select=False)
        covered = _covered(points).union(*(each.moves for each in found.parameters))
    stored = refit_data(model, found.values)
    if (
        model == UNIQUAC
    ):  # the phase check and the crystals belong to the recommended model, so it must follow
        terms = activity_parameters.offered(RECOMMENDED, list(points.w))
        candidates = activity_parameters.eligible(terms, covered, thermal=not points.is_ice.all())
        stored["terms"] = regress(RECOMMENDED, candidates, points, select=True).values
    compositions = np.unique(np.column_stack(list(points.w.values())), axis=0)
    stored["points"] = dict(zip(by_name(points.w), compositions.T.tolist()))
    stored["T_max"] = max(float(points.T.max()), T0)
    stored["bands"] = _bands(points, found)
    refit = Refit(stored)
    fitted = predictions(MODELS[model], points, refit)
    if np.isnan(fitted).any():
        raise BrineError(
            f"The refitted model has no freezing point for {row_list(points.rows[np.isnan(fitted)])}.",
            advice="Check the data, name other parameters, or refit the other model.",
        )
    _warn_about(points, found, refit)
    columns = {
        "T": points.T,
        "measured": points.values,
        "before": _before(model, points, found.parameters),
        "fitted": fitted,
        "left_out": found.left_out,
        **by_name(points.w),
    }
    return ActivityFit(
        {
            "kind": KIND,
            "format": FORMAT,
            "refit": stored,
            "parameters": {
                each.name: {
                    "value": found.values[each.name],
                    "error": error,
                    "start": each.start,
                    "unit": each.unit,
                }
                for each, error in zip(found.parameters, found.errors.tolist())
            },
            "points": {
                "row": list(map(row_label, points.rows)),
                "property": np.where(points.is_ice, *MEASURED).tolist(),
                **{
                    name: [x if np.isfinite(x) else None for x in each.tolist()]
                    for name, each in columns.items()
                },
            },
            "account": account,
        }
    )


def _table(data: Any, hints: Hints, command_line: bool) -> tuple[pd.DataFrame, Account]:
    request = Request(hints, MEASURED, max_rows=activity_data.MAX_ROWS, command_line=command_line)
    if (paths := files.paths_in(data)) or hints != Hints():
        frame, _, account = measurements.read(paths, request) if paths else dataframes.read(data, request)
        return frame.dropna(axis="columns", how="all"), account
    table = dataframes.table(data)
    return table, dataframes.plain_account(table, [*MEASURED, *filter(find_product, table)])


def _covered(points: Points) -> set[str]:
    """The solutes whose own lines the data cover."""
    total = sum(points.w.values())
    return {
        solute.name
        for solute, x in points.w.items()
        if len(np.unique(x[(x > 0) & (x == total)])) >= _FEWEST_ALONE
    }


def _default_fit(model: str, every: Sequence[Parameter], points: Points) -> Regression:
    """The fit of the parameters that the data determine."""
    covered, total = _covered(points), sum(points.w.values())
    if not covered and not any(np.any((x > 0) & (x < total)) for x in points.w.values()):
        raise BrineError(
            f"The data have no mixture, and no solute alone at {_FEWEST_ALONE} concentrations.",
            advice="Add points, or name the parameters to fit.",
        )
    found = regress(
        model,
        activity_parameters.eligible(every, covered, thermal=not points.is_ice.all()),
        points,
        select=True,
    )
    for solute, x in points.w.items():
        if model == UNIQUAC and not solute.charges and solute.name not in covered and x.max() > NEUTRAL_MAX:
            # Beyond its range, the paper's line for this solute is too wrong for pair parameters to correct.
            # So try its own parameters too, while holding the line where it is within that range.
            alone = {solute: np.linspace(0, NEUTRAL_MAX, 5)[1:]}
            T = MODELS[model].ice_point(alone)
            anchors = Points(np.arange(len(T)), T > 0, T, T, alone)
            wider = activity_parameters.eligible(every, {*covered, solute.name}, thermal=True)
            other = regress(model, wider, points, select=True, anchors=anchors)
            errors = [np.mean(abs(_errors(points, each.left_out))) for each in (found, other)]
            found = other if errors[0] > _GOOD and errors[1] < errors[0] else found
    return found


def _before(model: str, points: Points, parameters: Sequence[Parameter]) -> np.ndarray:
    """The predictions of the model as it ships. They are NaN if it lacks a pair."""
    if any(each.is_missing for each in parameters):
        return np.full(len(points.T), np.nan)
    return predictions(MODELS[model], points, None)


def _errors(points: Points, predicted: np.ndarray) -> np.ndarray:
    """Each error in K. That of a water activity is converted to the same change in a freezing point."""
    return np.where(points.is_ice, predicted - points.values, np.log(predicted / points.values) / PER_KELVIN)


def _bands(points: Points, found: Regression) -> dict[str, float]:
    errors, result = _errors(points, found.left_out), {}
    for property, mask, unit in zip(MEASURED, (points.is_ice, ~points.is_ice), (1.0, PER_KELVIN)):
        if mask.any() and np.isfinite(errors[mask]).all():
            result[property] = unit * bands.from_left_out("freezing_point", errors[mask], len(found.values))
    return result


def _warn_if_far(points: Points) -> None:
    ours = predictions(MODELS[RECOMMENDED], points, None)
    depression = abs(_errors(points, np.where(points.is_ice, T0, 1.0)))
    off = np.nan_to_num(abs(_errors(points, ours)), nan=np.inf)
    if np.median(off / (depression + _SUSPECT)) > _FAR:
        warn(
            f"Most of the data differ from the recommended model by over {100 * _FAR:g} % of their "
            "depression of the freezing point or water activity. Check their units, and the basis of the "
            "concentrations."
        )


def _warn_about(points: Points, found: Regression, refit: Refit) -> None:
    """Warn about undetermined parameters, a poor fit, suspect rows and rows that are not liquid."""
    if weak := [each.name for each, known in zip(found.parameters, found.determined) if not known]:
        warn(f"The data do not determine {', '.join(map(repr, weak))}. Add points, or fit other parameters.")
    off = np.nan_to_num(abs(_errors(points, found.left_out)), nan=np.inf)
    moved, total = set().union(*(each.moves for each in found.parameters)), sum(points.w.values())
    for solute, x in points.w.items():
        if solute.name not in moved and (alone := (x > 0) & (x == total) & (off > _POOR / 2)).any():
            warn(
                f"The refit does not follow {row_list(points.rows[alone])}, of {solute} alone. To move that "
                f"solute's own line, give it at {_FEWEST_ALONE} concentrations, or name its parameters."
            )
            off[alone] = 0.0
    if all(np.ptp(x) == 0 for x in points.w.values()):
        warn("The data have only one composition, so the refit cannot be tested on any other. Add more.")
        off[:] = 0.0
    if (suspect := off > max(_SUSPECT, _SUSPECT_RATIO * scatter(off))).any():
        warn(f"The other points do not predict the value in {row_list(points.rows[suspect])}. Check it.")
    if (typical := off[~suspect].mean()) > _POOR:
        warn(
            f"The refit predicts points that it left out with a mean error of {typical:.2g} K, or its "
            "equivalent in water activity. Check the data, add points, or refit the other model."
        )
    solid = liquidus.solid_at(points.T, with_refit(points.w, refit), ice=False, on_ice_line=True)
    if np.any(saturated := solid != LIQUID):
        warn(
            f"By our solubilities, the mixture in {row_list(points.rows[saturated])} is past saturation, so "
            "the refit refuses that state. If a solute crystallised, leave the point out."
        )
