"""Fits the method "ashrae" of one glycol to ASHRAE's tables, and finds its distance to the makers'."""

from __future__ import annotations

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from brine_thermo.correlations import catalog, inhibited, polynomials
from brine_thermo.fitting.least_squares import as_rows, design, solve, to_polynomial
from brine_thermo.solutes import Solute
from brine_thermo.solutes.record import PROPERTIES
from brine_thermo.water import T0
from tools import records
from tools.measurements import brands, reference

#: The terms of the correction: four powers of w, and five of x.
TERMS = list(product(range(1, 5), range(5)))
#: The rounding of the tables, relative.
SIGMA = {"density": 1e-4, "viscosity": 0.008, "heat_capacity": 0.001, "thermal_conductivity": 0.002}
#: Where there is no table, the correction may change over 10 K by this multiple of that rounding.
_DRIFT = 4.0
_ICE_TERMS = 5
#: The band goes past the furthest maker by this factor, and by this multiple of the rounding. That covers the
#: states between their rows, and the conversion from per cent by volume.
_MARGIN, _ROUNDINGS = 1.05, 4.0


def tables(folder: Path, solute: Solute, name: str) -> pd.DataFrame:
    """ASHRAE's rows for one property."""
    rows = reference(folder, name)
    return rows[(rows.system == solute.name) & rows.source.str.startswith("ASHRAE")]


def makers(folder: Path, solute: Solute, name: str) -> pd.DataFrame:
    """The makers' rows for one property."""
    return brands(folder, name).query("system == @solute.name")


def deviations(solute: Solute, name: str, rows: pd.DataFrame, method: str = inhibited.NAME) -> pd.Series:
    """How far each row lies above a method: relative, but in K for the freezing point."""
    value = catalog.METHODS[name][method].equation(
        rows["T"].to_numpy(), {solute: rows[solute.name].to_numpy()}
    )
    return rows.value - value if name == "freezing_point" else rows.value / value - 1


def correction(solute: Solute, name: str, rows: pd.DataFrame) -> list:
    """The coefficients that turn the polynomial of the pure solution into that of these rows."""
    T, w = rows["T"].to_numpy(), rows[solute.name].to_numpy()
    y, scale = to_polynomial(name, rows.value.to_numpy())
    pure = to_polynomial(name, catalog.METHODS[name]["recommended"].equation(T, {solute: w}))[0]

    def terms(T: np.ndarray, w: np.ndarray) -> np.ndarray:
        return design(TERMS, polynomials.vogel(T), w)

    T_cold, w_cold = (
        each.ravel() for each in np.meshgrid(np.linspace(223, T.min(), 4), np.linspace(0.1, 0.63, 6))
    )
    drift = (terms(T_cold + 5, w_cold) - terms(T_cold - 5, w_cold)) / (_DRIFT * SIGMA[name] * scale.mean())
    penalty = np.column_stack([drift, 0 * T_cold])
    found = solve(terms(T, w), y - pure, 1 / (SIGMA[name] * scale), penalty=penalty)[0]
    return records.rounded(as_rows(TERMS, found)[1:])


def _ice_line(solute: Solute, rows: pd.DataFrame) -> list[float]:
    r = (rows[solute.name] / (1 - rows[solute.name])).to_numpy()
    powers = r[:, None] ** np.arange(1, _ICE_TERMS + 1)
    return records.rounded(solve(powers, T0 - rows.value.to_numpy(), np.ones_like(r))[0])


def _distance(solute: Solute, name: str, rows: pd.DataFrame) -> list | float:
    """The largest deviation of the rows beside each node; for the ice line, per K of depression."""
    off = _MARGIN * deviations(solute, name, rows).abs() + _ROUNDINGS * SIGMA.get(name, 0.0)
    if name == "freezing_point":
        return records.rounded((off / (T0 - inhibited.ice_point({solute: rows[solute.name]}))).max(), 3)
    in_T = inhibited.node_weights(inhibited.T_BANDS, rows["T"]) > 1e-6
    in_w = inhibited.node_weights(inhibited.W_BANDS, rows[solute.name]) > 1e-6
    grid = (off.to_numpy()[:, None, None] * in_T[:, :, None] * in_w[:, None, :]).max(axis=0)
    # A node without rows is in the frozen corner. It takes the value of the next warmer node.
    return records.rounded(pd.DataFrame(grid).replace(0.0, np.nan).bfill().to_numpy(), 2)


def fit_solute(folder: Path, data: records.Data) -> None:
    """Write the coefficients and the distances under "inhibited", if the record has that key."""
    if "inhibited" not in data:
        return
    solute, part = records.trial(data), data["inhibited"]
    part["correction"] = {name: correction(solute, name, tables(folder, solute, name)) for name in PROPERTIES}
    part["ice_line"] = _ice_line(solute, tables(folder, solute, "freezing_point"))
    part["makers"] = {
        name: _distance(solute, name, makers(folder, solute, name))
        for name in (*PROPERTIES, "freezing_point")
    }
