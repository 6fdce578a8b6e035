"""The result of a calibration. Stored files name its class here."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..output.plots import saved
from ..output.report_coolant import Coolant
from ..output.summary import Entry, Report
from ..units.systems import Converter, si
from . import plots
from .results import METHODS, Simulation

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True, eq=False)
class Calibration(Report):
    """The result of `calibrate`. Printing it gives a summary with units.

    Attributes
    ----------
    h, h_range : float, (float, float)
        The fitted film coefficient and its 95 % interval, from the scatter of the log and the uncertainty of
        the food's conductivity. They are None for a fit to uptake, [W/(m² K)]
    diffusivity, diffusivity_range : float, (float, float)
        The same for a fit to uptake, from the scatter alone, [m²/s]
    is_determined : bool
        False if the log gives only one end of the interval. The other end is then infinite or zero.
    rmse : float
        Root mean square of the residuals, [K] or [kg/kg]
    start, T_initial : float
        The time of the plunge on the log's time axis, and the food's temperature then, [s], [K]
    T_brine : float
        The typical temperature of the bath, [K]
    time, measured, residuals : ndarray
        The readings that were fitted, with time counted from the plunge. A residual is measured minus
        calculated, [s], [K] or [kg/kg]
    simulation : Simulation
        The run with the fitted value.
    account : list of dict
        What each column of the log was read as.

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> from brine_thermo.immersion import Food, Slab, calibrate
    >>> log = {"time": [3600, 14400, 86400], "uptake": [0.011, 0.021, 0.053]}
    >>> found = calibrate(log, Food.named("haddock"), Slab(0.04), Brine(NaCl=0.2), T_brine=277.15, h=100)
    >>> f"{found.diffusivity:.1e}", found.h
    ('2.8e-10', None)
    """

    h: float | None = None
    h_range: tuple[float, float] | None = None
    diffusivity: float | None = None
    diffusivity_range: tuple[float, float] | None = None
    is_determined: bool
    rmse: float
    start: float
    T_initial: float
    T_brine: float
    time: np.ndarray = field(repr=False)
    measured: np.ndarray = field(repr=False)
    residuals: np.ndarray = field(repr=False)
    simulation: Simulation = field(repr=False)
    account: list[dict[str, Any]] = field(repr=False)

    _title = "Calibration to a log"
    _adds_margin_warning = True
    _methods = (
        "The value is fitted by least squares. Its interval holds 95 % of the log's scatter and, for h, "
        "the uncertainty of the food's conductivity.",
        *METHODS[:2],
    )

    def _entries(self) -> Iterator[Entry]:
        name, unit = ("film coefficient", "W/(m² K)") if self.h else ("diffusivity", "m²/s")
        yield Entry(
            f"{name} (fitted)", (self.h or self.diffusivity) if self.is_determined else "not determined", unit
        )
        for end, value in zip(("least", "most"), self.h_range or self.diffusivity_range or ()):
            if 0 < value < math.inf:
                yield Entry(f"  at {end}", value, unit, f"{name}, at {end}")
        yield Entry("root mean square error", self.rmse, "ΔK" if self.h else "g/kg")
        yield Entry("readings used", len(self.time))
        yield Entry("plunge, on the log's time axis", self.start, "min")
        yield Entry("initial temperature", self.T_initial, "K")

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Plot the readings with the fitted model, and the residuals. This needs matplotlib.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> from brine_thermo.immersion import Food, Slab, calibrate
        >>> log = {"time": [3600, 14400, 86400], "uptake": [0.011, 0.021, 0.053]}
        >>> found = calibrate(log, Food.named("haddock"), Slab(0.04), Brine(NaCl=0.2), T_brine=277.15, h=100)
        >>> len(found.plot().axes)
        2
        """
        return saved(plots.calibration(self, si), path)

    def _figures(self, convert: Converter) -> list[Any]:
        return [plots.calibration(self, convert)]

    def _coolants(self) -> list[Coolant]:
        return [Coolant("", self._inputs["brine"], self.T_brine)]
