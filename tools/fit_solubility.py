"""Fits our corrections to the solubility products of one solute's crystals, given the activity model."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from brine_thermo.equilibrium import solids
from tools import records
from tools.measurements import composition, reference

TERMS = 6
#: The temperatures at which the correction is held near zero, and the weight of each. The published constants
#: were fitted to data at low temperature.
COLD, HOLD = np.array([222.0, 235.0, 250.0]), np.array([[3.0], [0.1], [0.1]])
#: The penalty on the higher terms of the correction, unless "fit"/"solids" in the record gives another.
STIFFNESS = 0.01


def fit_solute(folder: Path, data: records.Data) -> None:
    """Write a "correction" to each solid of a record."""
    solute = records.trial(data)
    for solid in solute.solids:
        table = reference(folder, "solubility")
        how = data["fit"].get("solids", {}).get(solid.name, {})
        mine = np.array([how.get("listed_as", solid.name) in each.split("+") for each in table.solid])
        if "meets" in how:  # the coldest row of the next solid is on both solubility curves
            mine[table["T"].where(table.solid == how["meets"]).argmin()] = True
        rows, correction = table[mine], np.zeros(TERMS)

        def ln_K(T: np.ndarray, correction: np.ndarray, solid: solids.Solid = solid) -> np.ndarray:
            return solids.ln_K(solid._replace(correction=correction), T)

        def terms(T: np.ndarray) -> np.ndarray:
            return np.transpose([ln_K(T, unit) - ln_K(T, 0 * unit) for unit in np.eye(TERMS)])

        if len(rows):
            T, w = rows["T"].to_numpy(), composition(rows, {solute.name: solute})
            gap = solids.ln_activity_products(T, w)[solids.names(w).index(solid.name)] - ln_K(T, correction)
            priors = [how.get("stiffness", STIFFNESS) * np.diag([0, 0, 1, 1, 3, 9])]
            matrix = np.vstack([terms(T), *priors, *([terms(COLD) * HOLD] if solid.published else [])])
            correction = np.linalg.lstsq(matrix, np.pad(gap, (0, len(matrix) - len(T))), rcond=None)[0]
        data["solids"][solid.name]["correction"] = records.rounded(correction)
