"""`fit`, which makes a solute's record from measurements."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .. import solutes
from ..correlations import user_fits
from ..errors import BrineError, keeps_warnings, row_list, warn
from ..reading import dataframes
from ..reading.account import Account
from ..reading.request import Hints
from ..solutes import record
from ..solutes.names import find_product
from . import bands, files, measurements, models, plausibility
from .measurements import Series
from .result import FORMATS, KIND, Fit, built_in, checked_name
from .storage import row_label

#: The phase check accepts a state this far below the ice line, plus the scatter of the measured points, K.
_ICE_SLACK = 0.01
#: Warn if the mean leave-one-out error is above this. It is relative, or in K for the freezing point.
_POOR = {
    "density": 0.01,
    "viscosity": 0.15,
    "heat_capacity": 0.05,
    "thermal_conductivity": 0.1,
    "freezing_point": 3.0,
}


def fit(data: Any, name: str | None = None, *, method: str | None = None, **hints: Any) -> Fit:
    r"""Fit correlations to measurements of one solute, or of a ready-mixed product.

    With x = (T - 298.15) / (T - 130), each of 1/ρ, ln μ, Cp and k is a polynomial

    .. math:: \sum_i \sum_j a_{ij} w^i x^j

    and the freezing point is one in w / (1 - w) that passes through water's.

    Parameters
    ----------
    data : DataFrame, dict, path or list of paths
        Up to 100,000 rows, in SI, with NaN where nothing was measured. The columns are `T` [K];
        the mass fraction [-] under `name`, which a ready-mixed product lacks; and any of `density`
        [kg/m³], `viscosity` [Pa s], `heat_capacity` [J/(kg K)], `thermal_conductivity` [W/(m K)]
        and `freezing_point` [K]. Or CSV or xlsx files with units in their headers, such as a maker's
        data sheet with a table for each property.
    name : str
        The name of the solute or product. For a file, the default is from its header or else its name.
    method : str, optional
        For new data on a built-in solute: the name under which it gains them as a method.
    **hints
        What the data do not say, such as `unit`, `sheet` or `columns={"X": "lactate (vol %)"}`.
        docs/input.md lists them.

    Returns
    -------
    Fit

    Notes
    -----
    The fit uses the fewest terms whose leave-one-out error is nearly as low as the lowest.
    A property needs two temperatures and 4 points, or 6 over several concentrations. Suspected
    outliers are left out of the fit, with a warning. docs/fitting.md has the rest.

    Examples
    --------
    >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
    >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
    >>> result = fit(lab, "lactate")
    >>> round(result.brine(0.25).density(283.15))
    1126
    """
    return fit_data(data, name, method, Hints.from_keywords(hints))


@keeps_warnings
def fit_data(
    data: Any,
    name: str | None,
    method: str | None,
    hints: Hints,
    after_reading: Callable[[Account, str], None] | None = None,
) -> Fit:
    """`fit`. The command passes `after_reading`, which receives the account and the name before the fit."""
    if files.paths_in(data) or hints != Hints():
        (table, basis, account), name = files.read(
            data, name, method, hints, command_line=bool(after_reading)
        )
    else:
        table, basis = dataframes.table(data), "mass"
        used = (each for each in table if each in measurements.FITTED or measurements.is_solute(each, name))
        account = dataframes.plain_account(table, used)
    name = checked_name(name, method)
    if after_reading:
        after_reading(account, name)
    return _regress(table, name, method, basis, account)


def _regress(data: pd.DataFrame, name: str, method: str | None, basis: str, account: Account) -> Fit:
    if (hydrate := find_product(name)) and not solutes.find(name):
        raise BrineError(
            f"{name!r} is a form of {hydrate.solute}. Fit that solute, with its anhydrous mass fractions."
        )
    known = built_in(name)
    found, ready_mixed = measurements.read(data, name)
    if known and ready_mixed:
        raise BrineError(f"{known} is a built-in solute, so the table needs a column with its mass fraction.")

    fits: dict[str, models.Fitted] = {}
    activity: dict[str, Any] = {"model": "none"}
    for property, (_, T, w, values) in found.items():
        if property == "freezing_point":
            fits[property], coefficients = models.ice_line(w, values, ready_mixed)
            slack = _ICE_SLACK + fits[property].scatter
            activity = {"model": "ice_line", "coefficients": coefficients, "slack": slack}
        else:
            fits[property] = models.surface(property, T, w, values)

    every_T, every_w = (np.concatenate([getattr(series, axis) for series in found.values()]) for axis in "Tw")
    solute = {
        "format": record.FORMAT,
        "name": known.name if known else name,
        "ready_mixed": ready_mixed,
        **({} if basis == "mass" else {"basis": basis}),
        "range": {
            "T": [float(every_T.min()), float(every_T.max())],
            "w": [float(every_w.min()), float(every_w.max())],
        },
        "activity": activity,
        "properties": {
            property: {"sources": [f"a user's fit to {len(found[property].rows)} points"], **each.record}
            for property, each in fits.items()
        },
    }
    points = {
        property: {
            "rows": list(map(row_label, found[property].rows)),
            **{axis: getattr(found[property], axis).tolist() for axis in ("T", "w", "values")},
            "outliers": np.flatnonzero(each.outliers).tolist(),
            "terms": each.terms,
            "left_out": None if np.isnan(each.left_out).any() else float(abs(each.left_out).mean()),
        }
        for property, each in fits.items()
    }
    stored = {"kind": KIND, "format": FORMATS[basis], "method": method, "solute": solute, "points": points}
    result = Fit(stored | {"account": account})
    for property, each in fits.items():
        _warn_about(result, property, found[property], each)
    return result


def _sized(property: str, error: float) -> str:
    return f"{error:.2g} K" if property == "freezing_point" else f"{100 * error:.3g} %"


def _warn_about(result: Fit, property: str, series: Series, fitted: models.Fitted) -> None:
    """Warn about outliers, a poor or untested fit, implausible data, and points below the freezing point."""
    rows = pd.Index(series.rows)
    if fitted.outliers.any():
        warn(f"The {property} in {row_list(rows[fitted.outliers])} is left out as a suspected outlier.")
    typical = abs(fitted.left_out[~fitted.outliers]).mean()
    if typical > _POOR[property]:
        warn(
            f"The {property} fits poorly: left-out points are {_sized(property, typical)} off. Check the "
            "data, or add more."
        )
    if fitted.unseen > 0.8 * fitted.record["uncertainty"] and fitted.unseen > bands.NOTABLE[property]:
        warn(
            f"The {property} was measured at too few concentrations or temperatures to show how it curves "
            f"between them. Its uncertainty is therefore {_sized(property, fitted.record['uncertainty'])}. "
            "Add points in the gaps to narrow it."
        )
    if known := built_in(result.name):
        plausibility.warn_if_far_from_model(property, series.T, {known: series.w}, series.values)
    if property == "viscosity":
        plausibility.warn_if_viscosity_rises(result._methods[property], series.T, {result._record: series.w})
    frozen = user_fits.frozen(result._record, series.T, {result._record: series.w})
    if property != "freezing_point" and np.any(frozen):
        warn(
            f"The {property} in {row_list(rows[frozen])} is below the freezing point, "
            "so the fit refuses that state."
        )
