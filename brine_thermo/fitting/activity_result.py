"""The `ActivityFit` that `fit_activity` returns. Stored files name it in this module."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..brine import Brine, access
from ..output.summary import Entry, Row, align_columns, format_number, rows_in
from ..solutes.refit import refit_from
from . import plotting
from .storage import Stored

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The mark that identifies a saved refit, and its format version.
KIND, FORMAT = "brine_thermo activity fit", 1
_ERRORS = ("before", "left_out", "mean", "worst")


class ActivityFit(Stored):
    """An activity model refitted to measurements, from `fit_activity` or `load`. Printing it gives a report.

    It holds its points and parameters, pickles by value, and has no global effect. Pass it as `model` to
    `recipes.formulate` or `plugin.flasher`.

    Attributes
    ----------
    model : str
        "extended_uniquac" or "recommended".
    parameters : DataFrame
        For each fitted parameter: its `value`, its standard `error`, the value at the `start`, and the
        `unit`.
    points : DataFrame
        For each measurement: its `row` in the user's table, the `property`, `T`, the mass fractions, the
        `measured` value, and the predictions `before` the refit, as `fitted`, and when it was `left_out`.
    statistics : DataFrame
        For each property: `n` points; the mean absolute error `before` the refit; that of points that were
        `left_out` of it, which is the error to expect between the points; and the `mean` and `worst` errors
        of the fitted points. They are in K for the freezing point.
    account : list of dict
        What each column and title of the data was read as; see docs/input.md.
    warnings : tuple of str
        The warnings that were raised while the data were read and fitted.

    Examples
    --------
    >>> from brine_thermo.fitting import fit_activity
    >>> lab = {"NaCl": [0.05, 0.1, 0.15], "ethanol": 0.1, "freezing_point": [264.2, 258.9, 252.4]}
    >>> refit = fit_activity(lab, "recommended")
    >>> refit.parameters.index[0], int(refit.statistics.n["freezing_point"])
    ('NaCl*ethanol', 3)
    """

    def __init__(self, stored: Mapping[str, Any]) -> None:
        super().__init__(stored)
        self._refit = refit_from(json.dumps(stored["refit"]))
        self.model: str = self._refit.model

    @property
    def parameters(self) -> pd.DataFrame:
        return pd.DataFrame.from_dict(self._stored["parameters"], orient="index").rename_axis("parameter")

    @property
    def points(self) -> pd.DataFrame:
        return pd.DataFrame(self._stored["points"]).astype(dict.fromkeys(("before", "left_out"), float))

    @property
    def statistics(self) -> pd.DataFrame:
        table = {}
        for property, rows in self.points.groupby("property"):
            before, left_out, fitted = (
                abs(rows[x] - rows.measured).to_numpy() for x in ("before", "left_out", "fitted")
            )
            errors = before.mean(), left_out.mean(), fitted.mean(), fitted.max()
            table[property] = {"n": len(rows), **dict(zip(_ERRORS, errors))}
        return pd.DataFrame.from_dict(table, orient="index").rename_axis("property")

    def brine(self, composition: Mapping[Any, ArrayLike] | None = None, /, **solutes: ArrayLike) -> Brine:
        """A `Brine` on the refitted model, with no global effect.

        Parameters
        ----------
        composition, **solutes
            Mass fractions, as for `Brine`. They may include solutes that were not in the data, [-]

        Returns
        -------
        Brine
            Its activities, freezing point, phase checks and equilibria use the refit. There is a warning if
            the refit changes it much, although it is far from the data.

        Examples
        --------
        >>> from brine_thermo.fitting import fit_activity
        >>> lab = {"NaCl": [0.05, 0.1, 0.15], "ethanol": 0.1, "freezing_point": [264.2, 258.9, 252.4]}
        >>> refit = fit_activity(lab, "recommended")
        >>> round(refit.brine(NaCl=0.12, ethanol=0.1).freezing_point())
        256
        """
        brine = access.on_refit(Brine(composition, **solutes), self._refit)
        access.warn_if_far_from_refit(brine)
        return brine

    def rows(self, units: str = "si") -> list[Row]:
        """The errors and the parameters as data, for a table or a report.

        Parameters
        ----------
        units : str, optional
            "si", "metric" or "us".

        Returns
        -------
        list of (label, value, unit)

        Examples
        --------
        >>> from brine_thermo.fitting import fit_activity
        >>> lab = {"NaCl": [0.05, 0.1, 0.15], "ethanol": 0.1, "freezing_point": [264.2, 258.9, 252.4]}
        >>> refit = fit_activity(lab, "recommended")
        >>> refit.rows()[0]
        Row(label='freezing point: points', value=3, unit='')
        """
        entries, labels = [], ("error before the refit", "left-out error", "mean error", "worst error")
        for property, each in self.statistics.iterrows():
            name, unit = str(property).replace("_", " "), "ΔK" if property == "freezing_point" else ""
            entries.append(Entry(f"{name}: points", int(each.n)))
            entries += [Entry(f"{name}: {label}", each[key], unit) for key, label in zip(_ERRORS, labels)]
        values = self._stored["parameters"]
        return rows_in(entries, units) + [
            Row(name, each["value"], each["unit"]) for name, each in values.items()
        ]

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw the errors at each point before the refit, after it, and when left out. It needs matplotlib.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from brine_thermo.fitting import fit_activity
        >>> lab = {"NaCl": [0.05, 0.1, 0.15], "ethanol": 0.1, "freezing_point": [264.2, 258.9, 252.4]}
        >>> refit = fit_activity(lab, "recommended")
        >>> refit.plot().axes[0].get_ylabel()
        'model - measured, K'
        """
        figure = plotting.draw_refit(self.points, f"{self.model}: {' + '.join(self._refit.points)}")
        if path is not None:
            figure.savefig(path)
        return figure

    def __hash__(self) -> int:
        return hash(self._refit.text)

    def __repr__(self) -> str:
        return f"<ActivityFit of {self.model}: {' + '.join(self._refit.points)}>"

    def __str__(self) -> str:
        errors = [["property", "n", "error before", "left out", "mean", "worst", ""]]
        for property, each in self.statistics.iterrows():
            cells = ("-" if np.isnan(each[key]) else f"{each[key]:.2g}" for key in _ERRORS)
            errors.append([str(property), f"{each.n:.0f}", *cells, "K" * (property == "freezing_point")])
        values = [["parameter", "value", "standard error", "start", ""]]
        for name, row in self._stored["parameters"].items():
            values.append(
                [name, *(format_number(row[key]) for key in ("value", "error", "start")), row["unit"]]
            )
        return f"{align_columns(errors, '<>>>>><')}\n\n{align_columns(values, '<>>><')}"
