"""The `Fit` that `fit` returns. Stored files name it in this module."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import solutes
from ..brine import Brine, access
from ..correlations import catalog, user_fits
from ..correlations.method import RECOMMENDED, Method
from ..errors import BrineError, NotMeasuredError, unknown_name
from ..output.summary import Entry, Row, align_columns, format_number, rows_in
from ..solutes import Solute, registry
from ..units.quantities import UNITS
from . import equations, plotting
from .measurements import FITTED, Series
from .storage import Stored

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The mark that identifies a saved fit.
KIND = "brine_thermo fit"
#: The format version of a saved fit, by its basis. A fit by volume has its own, so that a release which
#: would read it as a fit by mass refuses it.
FORMATS = {"mass": 1, "volume": 2}
_NAME = re.compile(r"\w([\w .()-]{0,58}[\w)])?")
#: The names that tables use for other columns.
_RESERVED = {
    registry.name_key(name) for name in ("T", "value", "state", "method", "deviation", "reason", *UNITS)
}
#: The name of a known solute's fit that was given none.
_UNNAMED = "fit"


class Fit(Stored):
    """Correlations fitted to measurements, from `fit` or `load`. Printing it gives a report.

    It holds its points and coefficients, pickles by value, and has no global effect until `register`.

    Attributes
    ----------
    name : str
        The name of the solute or product.
    method : str or None
        For a built-in solute, the name of the method.
    basis : str
        "mass", or "volume" for a new solute whose data were by volume. Its concentrations are then
        volume fractions everywhere, and a concentration by mass is refused.
    account : list of dict
        What each column and title of the data was read as; see docs/input.md.
    warnings : tuple of str
        The warnings that were raised while the data were read and fitted.

    Examples
    --------
    >>> from brine_thermo.fitting import fit
    >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
    >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
    >>> result = fit(lab, "lactate")
    >>> result.name, result.method
    ('lactate', None)
    """

    def __init__(self, stored: Mapping[str, Any]) -> None:
        super().__init__(stored)
        self._record = Solute(stored["solute"])
        self.basis: str = self._record.basis
        self.name: str = self._record.name
        self.method: str | None = stored["method"]
        checked_name(self.name, self.method)
        self._known = built_in(self.name)
        self._methods = user_fits.methods(self._record, self._method_name, of_built_in=bool(self._known))
        self._series = {
            property: Series(
                list(each["rows"]), *np.array([each["T"], each["w"], each["values"]], dtype=float)
            )
            for property, each in stored["points"].items()
        }
        if self._series.keys() != self._record.properties.keys() or not self._series:
            raise BrineError("Its measured points do not match its fitted properties.")

    @property
    def _method_name(self) -> str:
        return (self.method or _UNNAMED) if self._known else RECOMMENDED

    def _fitted(self, property: str) -> np.ndarray:
        series = self._series[property]
        return self._methods[property].equation(series.T, {self._record: series.w})

    def _errors(self, property: str) -> np.ndarray:
        fitted, values = self._fitted(property), self._series[property].values
        return fitted - values if property == "freezing_point" else fitted / values - 1

    def _is_outlier(self, property: str) -> np.ndarray:
        return np.isin(
            np.arange(len(self._series[property].rows)), self._stored["points"][property]["outliers"]
        )

    @property
    def statistics(self) -> pd.DataFrame:
        """How well each property is fitted, over all its points, outliers included.

        Returns
        -------
        DataFrame
            By property: `n` points; `R2`; `standard_error`, the root of the summed squared residuals
            over n minus the number of `terms`, in SI; and the `mean`, `worst` and `left_out` absolute
            errors, which are relative (in K for the freezing point). `left_out` is the mean error
            of each point when it is left out of the fit, and is the error to expect between the points.

        Examples
        --------
        >>> from brine_thermo.fitting import fit
        >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
        >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
        >>> result = fit(lab, "lactate")
        >>> int(result.statistics.n["density"]), bool(result.statistics.R2["density"] > 0.999)
        (12, True)
        """
        table = {}
        for property, series in self._series.items():
            points, errors = self._stored["points"][property], abs(self._errors(property))
            n, squares = len(errors), ((self._fitted(property) - series.values) ** 2).sum()
            spread = n * series.values.var()
            table[property] = {
                "n": n,
                "R2": 1 - squares / spread if spread else math.nan,
                "standard_error": math.sqrt(squares / (n - points["terms"]))
                if n > points["terms"]
                else math.nan,
                "mean": errors.mean(),
                "worst": errors.max(),
                "left_out": math.nan if points["left_out"] is None else points["left_out"],
                "terms": points["terms"],
            }
        return pd.DataFrame.from_dict(table, orient="index").rename_axis("property")

    @property
    def outliers(self) -> pd.DataFrame:
        """The points whose deviation is too large to be random. They were left out of the fit.

        Returns
        -------
        DataFrame
            `row`, the label in the table's index; `property`; and the `measured` and `fitted` values.

        Examples
        --------
        >>> from brine_thermo.fitting import fit
        >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
        >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
        >>> result = fit(lab, "lactate")
        >>> len(result.outliers)
        0
        """
        found = [
            (series.rows[i], property, series.values[i], self._fitted(property)[i])
            for property, series in self._series.items()
            for i in self._stored["points"][property]["outliers"]
        ]
        return pd.DataFrame(found, columns=["row", "property", "measured", "fitted"])

    def rows(self, units: str = "si") -> list[Row]:
        """The number of points and the errors of each property as data, for a table or a report.

        Parameters
        ----------
        units : str, optional
            "si", "metric" or "us".

        Returns
        -------
        list of (label, value, unit)

        Examples
        --------
        >>> from brine_thermo.fitting import fit
        >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
        >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
        >>> fit(lab, "lactate").rows()[0]
        Row(label='density: points', value=12, unit='')
        """
        entries = []
        for property, each in self.statistics.iterrows():
            name, unit = str(property).replace("_", " "), "ΔK" if property == "freezing_point" else "%"
            entries.append(Entry(f"{name}: points", int(each.n)))
            for key in ("mean", "worst", "left_out"):
                entries.append(Entry(f"{name}: {key.replace('_', '-')} error", each[key], unit))
        return rows_in(entries, units)

    def _method(self, property: str) -> Method:
        if property not in FITTED:
            raise unknown_name("property", property, self._series)
        if property not in self._series:
            raise NotMeasuredError(f"The {property} of {self.name} was not measured.")
        return self._methods[property]

    def equation(self, property: str) -> str:
        """One property's equation as text, with its coefficients, units and range.

        Parameters
        ----------
        property : str
            One that was measured.

        Returns
        -------
        str

        Examples
        --------
        >>> from brine_thermo.fitting import fit
        >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
        >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
        >>> result = fit(lab, "lactate")
        >>> print(result.equation("density"))
        1/rho = ...
        Range: 263.15–313.15 K at 20–40 %.
        """
        return equations.text(self._record, property, self._method(property).range.describe([]))

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw each property's points and curves, with the residuals below. It needs matplotlib.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from brine_thermo.fitting import fit
        >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
        >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
        >>> result = fit(lab, "lactate")
        >>> result.plot().axes[1].get_ylabel()
        'fitted - measured, %'
        """
        panels = {
            p: (self._methods[p], series, self._errors(p), self._is_outlier(p))
            for p, series in self._series.items()
        }
        figure = plotting.draw(self._record, panels)
        if path is not None:
            figure.savefig(path)
        return figure

    def brine(self, w: ArrayLike | None = None) -> Brine:
        """The fitted liquid as an ordinary `Brine`, with no global effect.

        Parameters
        ----------
        w : float or array, optional
            Mass fraction, or volume fraction if `basis` is "volume", [-]. It is not needed for a
            ready-mixed product, or for data at one concentration.

        Returns
        -------
        Brine
            Its range is that of the data. A built-in solute keeps our methods for what was not measured;
            for any other, that raises an error.

        Examples
        --------
        >>> from brine_thermo.fitting import fit
        >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
        >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
        >>> result = fit(lab, "lactate")
        >>> round(result.brine(0.25).density(283.15))
        1126
        """
        fractions = np.unique(np.concatenate([series.w for series in self._series.values()]))
        if w is None and len(fractions) > 1:
            raise BrineError(
                f"Give the {self.basis} fraction of {self.name}, from {fractions[0]:g} to {fractions[-1]:g}."
            )
        brine = Brine({self._known or self._record: fractions[0] if w is None else w})
        return access.with_fit(brine, self._record, self._method_name) if self._known else brine

    def register(self) -> Fit:
        """Make the name known everywhere: to `Brine`, `compare` and the thermo plugin.

        A built-in solute gains the fit as a method. No built-in name can be replaced.

        Returns
        -------
        Fit
            This one.

        Examples
        --------
        >>> from brine_thermo.fitting import fit
        >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
        >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
        >>> result = fit(lab, "lactate").register()
        >>> round(Brine(lactate=0.25).density(283.15))
        1126
        >>> result.unregister()
        """
        if not self._known:
            registry.register(self._record)
        elif self.method is None:
            raise BrineError(
                f"{self.name} is a built-in name, and cannot be replaced.",
                advice="Fit it with a name for the method, such as 'lab', to add that beside the others.",
            )
        else:
            registry.register(self._record, self.method)
        return self

    def unregister(self) -> None:
        """Undo `register`. Brines and thermo objects that were made in between keep the fit.

        Examples
        --------
        >>> from brine_thermo.fitting import fit
        >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
        >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
        >>> result = fit(lab, "lactate").register()
        >>> brine = Brine(lactate=0.25)
        >>> result.unregister()
        >>> round(brine.density(283.15))
        1126
        """
        registry.unregister(self._record, self._method_name if self._known else None)

    def __hash__(self) -> int:
        return hash((self.name, self.method))

    def __repr__(self) -> str:
        return f"<Fit of {self.name}: {', '.join(self._series)}>"

    def __str__(self) -> str:
        rows = [["property", "n", "terms", "R²", "standard error", "", "mean", "worst", "left out", ""]]
        for property, each in self.statistics.iterrows():
            scale, unit = (1, "K") if property == "freezing_point" else (100, "%")
            errors = (scale * each[name] for name in ("mean", "worst", "left_out"))
            cells = [
                f"{each.R2:.6f}",
                f"{each.standard_error:.3g}",
                UNITS[str(property)],
                *(f"{x:.2g}" if x < 10 else f"{x:.0f}" for x in errors),
            ]
            rows.append(
                [
                    str(property),
                    f"{each.n:.0f}",
                    f"{each.terms:.0f}",
                    *("-" if x == "nan" else x for x in cells),
                    unit,
                ]
            )
        suspects = [
            f"Suspected outlier in row {row}: {property} {format_number(value)}, "
            f"where the fit has {format_number(fitted)} {UNITS[property]}."
            for row, property, value, fitted in self.outliers.itertuples(index=False)
        ]
        return "\n".join([align_columns(rows, "<>>>><>>><"), *suspects])


def built_in(name: str) -> Solute | None:
    """The solute of this name that ships with the package, if any."""
    solute = solutes.find(name)
    return solute if solute and solute.built_in else None


def checked_name(name: Any, method: Any) -> str:
    for what, text in (("name", name), ("method", "any" if method is None else method)):
        if not isinstance(text, str) or not _NAME.fullmatch(text):
            raise BrineError(
                f"The {what} must be up to 60 letters, digits, spaces and . _ - ( ), not {text!r:.80}."
            )
    if registry.is_water(name) or registry.name_key(name) in _RESERVED:
        raise BrineError(f"{name!r} is a built-in name, and cannot be replaced. Choose another.")
    if method is not None:
        catalog.check_name(method)
        if not built_in(name):
            raise BrineError(
                f"A method name is for new data on a built-in solute, but {name!r} is not built in."
            )
    return name
