"""Fits our corrections to the solubility products of one solute's crystals, given the activity model.

The slope of ln K is a heat of solution, and the published products agree with calorimetry. So up to 25 °C the
slope of a correction is held near zero. Keys under "fit"/"solids" in the record add these:

- "eutectic": the measured temperature of the eutectic with ice. Its composition is taken from the model's own
  ice line, because a measured one that lies off that line would shift the temperature.
- "meets": the next solid, whose coldest row is on both solubility curves.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from brine_thermo.activity.pitzer import T_REFERENCE
from brine_thermo.equilibrium import ice_line, solids
from brine_thermo.solutes import Solute, canonical, scaled
from brine_thermo.solutes.record import Solid
from brine_thermo.water import R
from tools import records
from tools.measurements import composition, reference

TERMS = 6
#: The expected errors of a measured solubility, as a mass fraction; of ln K at a eutectic;
#: and of the published heat of solution, J/mol.
SOLUBILITY_ERROR, LN_K_ERROR, HEAT_ERROR = 0.001, 0.002, 400.0
#: The expected size of the correction, and of its terms above 0 °C.
PRIOR = np.array([1.0, 1.0, 1.0, 1.0, 0.5, 0.2])
#: The temperatures at which the heat of solution is held.
HELD = np.linspace(223.15, T_REFERENCE, 6)

#: Temperatures, the values of ln K that they call for, and the expected errors of those.
Evidence = tuple[np.ndarray, np.ndarray, np.ndarray]


def _ln_product(solid: Solid, T: np.ndarray, w: dict[Solute, np.ndarray]) -> np.ndarray:
    return solids.ln_activity_products(T, w)[solids.names(w).index(solid.name)]


def _solubilities(folder: Path, solute: Solute, solid: Solid, how: dict[str, Any]) -> list[Evidence]:
    table = reference(folder, "solubility").query("role != 'check'")
    mine = np.array(table.solid == how.get("listed_as", solid.name))
    if "meets" in how:
        mine[table["T"].where((table.solid == how["meets"]) & (table["T"] > 273.15)).argmin()] = True
    own = [
        all(canonical(name).species.keys() <= solid.species.keys() for name in x.split("+"))
        for x in table.system
    ]
    rows = table[mine & own]
    if rows.empty:
        return []
    T, w = rows["T"].to_numpy(), composition(rows, {solute.name: solute})
    ln_K = _ln_product(solid, T, w)
    shifted = _ln_product(solid, T, scaled(w, 1 + SOLUBILITY_ERROR / sum(w.values())))
    return [(T, ln_K, np.maximum(abs(shifted - ln_K), 5 * LN_K_ERROR))]


def _eutectic(solute: Solute, solid: Solid, T_eutectic: float) -> Evidence:
    T = np.array([T_eutectic])
    return (
        T,
        _ln_product(solid, T, {solute: ice_line.mass_fraction({solute: 1.0}, T)}),
        np.array([LN_K_ERROR]),
    )


def _correction(solid: Solid, evidence: list[Evidence]) -> np.ndarray:
    def ln_K(T: np.ndarray, correction: np.ndarray) -> np.ndarray:
        return solids.ln_K(solid._replace(correction=correction), T)

    def terms(T: np.ndarray) -> np.ndarray:
        return np.transpose([ln_K(T, unit) - ln_K(T, 0 * unit) for unit in np.eye(TERMS)])

    if not evidence:
        return np.zeros(TERMS)
    T, target, error = map(np.concatenate, zip(*evidence))
    blocks = [terms(T) / error[:, None], np.diag(1 / PRIOR) * bool(solid.published)]
    if solid.published:
        blocks.append((terms(HELD + 0.5) - terms(HELD - 0.5)) * (R * HELD**2 / HEAT_ERROR)[:, None])
    else:
        blocks.append(np.diag([0, 0, 1, 1, 3, 9]))
    matrix, gap = np.vstack(blocks), (target - ln_K(T, np.zeros(TERMS))) / error
    return np.linalg.lstsq(matrix, np.pad(gap, (0, len(matrix) - len(T))), rcond=None)[0]


def fit_solute(folder: Path, data: records.Data) -> None:
    """Write a "correction" to each solid of a record."""
    solute = records.trial(data)
    for solid in solute.solids:
        how = data["fit"].get("solids", {}).get(solid.name, {})
        evidence = _solubilities(folder, solute, solid, how)
        evidence += [_eutectic(solute, solid, how["eutectic"])] if "eutectic" in how else []
        data["solids"][solid.name]["correction"] = records.rounded(_correction(solid, evidence))
