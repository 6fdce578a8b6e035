"""Fits the specific refraction of one solute to its refractive indices."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from brine_thermo.correlations import recommended, refraction
from brine_thermo.solutes import Solute
from tools import records
from tools.measurements import credits, reference

#: The number of coefficients. The refraction is so nearly constant that a straight line is enough.
TERMS = 2


def indices(folder: Path, solute: Solute) -> pd.DataFrame:
    """The published indices of a solute, within its range."""
    rows = reference(folder, "refractive_index")
    return rows[(rows.system == solute.name) & (rows[solute.name] <= solute.w_max)]


def coefficients(solute: Solute, rows: pd.DataFrame) -> list[float]:
    """The fit to these rows. The refraction hardly changes with temperature, so they need not be at 20 °C."""
    w = rows[solute.name].to_numpy()
    whole = refraction.specific_refraction(rows.value, recommended.density(rows["T"].to_numpy(), {solute: w}))
    own = whole - (1 - w) * refraction.WATER_REFRACTION
    return records.rounded(np.linalg.lstsq(w[:, None] ** np.arange(1, TERMS + 1), own, rcond=None)[0], 6)


def fit_solute(folder: Path, data: records.Data) -> None:
    """Write "refraction" to a record, if there are data."""
    solute = records.trial(data)
    if len(rows := indices(folder, solute)):
        data["refraction"] = {"coefficients": coefficients(solute, rows), "sources": credits(rows)}
