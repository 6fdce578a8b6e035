"""Derives one solute's bands for `Brine.uncertainty`, from sources that were left out of its fits.

At each node of the grid, the band is the 95th percentile of the nearby left-out errors, weighted by source
and not by row. Where few sources are near, it changes gradually to an assumed value. Where a credible table
disagrees with the fit, the band is widened to include that table. CoolProp's version of Melinder's tables
counts as such a table.
"""

from __future__ import annotations

import copy
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from brine_thermo import water
from brine_thermo.activity.recommended import MODEL
from brine_thermo.correlations import catalog
from brine_thermo.correlations.uncertainty import LOAD_NODES, T_NODES, from_grid, of_ice_line
from brine_thermo.equilibrium import liquidus
from brine_thermo.solutes import Solute
from brine_thermo.solutes.record import PROPERTIES
from brine_thermo.water import T0
from tools import fit_activity, records, stand_ins
from tools.fit_properties import Problem
from tools.measurements import by_source, covered, end_points, reference, tidy

#: The assumed band where there are no data, for a concentrated solution at these temperatures.
T_JUDGED = (223.0, 253.0, 273.0, 298.0, 333.0, 373.0)
JUDGED = {
    "density": (0.006, 0.003, 0.0018, 0.0012, 0.002, 0.003),
    "viscosity": (0.25, 0.12, 0.06, 0.035, 0.05, 0.07),
    "heat_capacity": (0.06, 0.035, 0.022, 0.018, 0.022, 0.03),
    "thermal_conductivity": (0.06, 0.04, 0.03, 0.03, 0.035, 0.045),
    "water_activity": (0.025, 0.012, 0.006, 0.004, 0.007, 0.012),
}
#: The factor on the assumed band at each of `LOAD_NODES`.
BY_LOAD = np.array([0.25, 0.4, 0.6, 0.8, 1.0, 1.25])
#: The assumed three parts of a freezing point's band, as `of_ice_line` takes them.
JUDGED_ICE = np.array([0.04, 0.012, 0.05])
#: With this total weight of sources near a node, the data and the assumed band have equal weight.
_EQUAL_WEIGHT = 0.7
_QUANTILE = 0.95
#: Safety factors, because a new laboratory deviates more than our few sources suggest. They were chosen so
#: that about 9 in 10 left-out measurements lie within bands that were derived without them.
CAUTION = {
    "density": 1.05,
    "viscosity": 1.45,
    "heat_capacity": 1.15,
    "thermal_conductivity": 1.15,
    "water_activity": 1.8,
}
#: The weight of a handbook table, relative to that of a measurement.
_TABLE_WEIGHT = 0.4
#: The largest left-out error that is counted for a table, as a multiple of the assumed band.
_TABLE_LIMIT = 1.5
#: Freezing points with a larger depression than this set the slope of the band, K. The others set its
#: constant part.
_COLD = 15.0
#: Data within this distance of a node count as data at its temperature, K.
_NEARBY = 10.0


def _activity_deviations(solute: Solute, name: str, rows: pd.DataFrame) -> np.ndarray:
    w = {solute: rows[solute.name].to_numpy()}
    if name == "freezing_point":
        return MODEL.ice_point(w) - rows.value.to_numpy()
    return np.exp(MODEL.ln_water(rows["T"].to_numpy(), w)) / rows.value.to_numpy() - 1


def deviations(folder: Path, solute: Solute) -> dict[str, pd.DataFrame]:
    """By property: the solute's published values in range, with their `fitted` and `left_out` deviations."""
    found = {name: covered(Problem(folder, solute, name).deviations(), name) for name in PROPERTIES}
    tables = {"water_activity": [], "freezing_point": [end_points()]}
    for name, more in tables.items():
        rows = pd.concat([reference(folder, name), *more], ignore_index=True).query("system == @solute.name")
        rows = covered(rows, name)
        found[name] = rows.assign(fitted=_activity_deviations(solute, name, rows), left_out=np.nan)
    evidence = fit_activity.evidence(folder, solute.name)
    for family in {family for name in tables for family in found[name].family}:
        left_out_record = copy.deepcopy(solute.data)
        if (evidence.family != family).any() or "hot" in left_out_record["fit"].get("activity", {}):
            fit_activity.fit_solute(folder, left_out_record, without=family)
            for name in tables:
                rows = found[name][found[name].family == family]
                found[name].loc[rows.index, "left_out"] = _activity_deviations(
                    records.trial(left_out_record), name, rows
                )
    return found


def _melinder_in_coolprop(solute: Solute, name: str) -> pd.DataFrame:
    """The deviations from CoolProp's version of Melinder's tables, for cold brine, which nobody measured."""
    rows = []
    if name in PROPERTIES and solute.data.get("coolprop"):
        theirs, ours = stand_ins.melinder(name, solute), catalog.METHODS[name]["recommended"].equation
        for T in np.arange(223.15, 275.0, 5.0).tolist():
            for w in np.linspace(0.1, 1, 19) * solute.w_max:
                if liquidus.solid_at(T, {solute: float(w)}) < 0:
                    with suppress(ValueError):  # outside CoolProp's range
                        off = ours(T, {solute: float(w)}) / theirs(T - T0, w) - 1
                        rows.append({"T": T, solute.name: w, "fitted": off})
    return tidy(pd.DataFrame(rows)).assign(source="CoolProp", kind="table", role="witness", left_out=np.nan)


def _quantile(values: np.ndarray, weights: np.ndarray) -> float:
    order = np.argsort(values)
    return float(
        values[order][
            np.searchsorted(np.cumsum(weights[order]), _QUANTILE * weights.sum()).clip(max=len(order) - 1)
        ]
    )


def _errors(rows: pd.DataFrame, judged: np.ndarray) -> np.ndarray:
    """The left-out errors, limited for handbook tables.

    Leaving out a table often leaves no data nearby. Its error is then that of a long extrapolation, which the
    released fit does not make.
    """
    of_table = np.maximum(rows.fitted.abs(), np.minimum(rows.left_out.abs(), _TABLE_LIMIT * judged))
    return np.where(rows.kind == "measured", rows.left_out.abs(), of_table)


def _nearness(rows: pd.DataFrame, solute: Solute) -> Iterator[tuple[tuple[int, int], np.ndarray]]:
    """For each node, how near each row is, from 0 to 1."""
    T, load = rows["T"].to_numpy(float), rows[solute.name].to_numpy() / solute.w_max
    for i, j in np.ndindex(len(T_NODES), len(LOAD_NODES)):
        yield (i, j), np.exp(-0.5 * (((T - T_NODES[i]) / 12) ** 2 + ((load - LOAD_NODES[j]) / 0.15) ** 2))


def grid(solute: Solute, name: str, rows: pd.DataFrame) -> np.ndarray:
    """The band at each node, from these rows."""
    rows = rows[~rows.coarse.eq(True)]
    wider = solute.data["fit"].get("wider", {}).get(name, 1.0)
    judged = wider * np.outer(np.interp(T_NODES, T_JUDGED, JUDGED[name]), BY_LOAD)
    band, tested = judged.copy(), rows[rows.role == "data"].dropna(subset="left_out")
    if len(tested):
        measured, load = (tested.kind == "measured").to_numpy(), tested[solute.name].to_numpy() / solute.w_max
        off = _errors(tested, from_grid(np.log(judged), tested["T"].to_numpy(float), load))
        for node, near in _nearness(tested, solute):
            total = pd.Series(near).groupby(tested.family.to_numpy()).transform("sum").to_numpy()
            weights = near / np.maximum(total, 5.0) * np.where(measured, 1.0, _TABLE_WEIGHT)
            trust = weights.sum() / (weights.sum() + _EQUAL_WEIGHT)
            band[node] = max(_quantile(off, weights), 1e-9) ** trust * judged[node] ** (1 - trust)
    band *= CAUTION[name]

    tables = rows[
        (rows.kind != "measured") & rows.role.isin(["data", "witness", "product"]) & rows.get("anchor").isna()
    ]
    for _, table in tables.groupby("source") if len(tables) else ():
        # Where there are enough measurements, a table that disagrees with them is ignored.
        for (node, near), (_, by_measured) in zip(
            _nearness(table, solute), _nearness(rows[rows.kind == "measured"], solute)
        ):
            if (close := near > 0.6).any() and by_measured.sum() < 5:
                band[node] = max(band[node], 1.1 * table.fitted.abs()[close].quantile(0.9))
    return np.maximum(band, water.DATA["properties"][name]["uncertainty"])


def ice_line(solute: Solute, rows: pd.DataFrame) -> np.ndarray:
    """The assumed band, widened until it contains the left-out sources. A record may specify its own."""
    if "freezing_band" in solute.data["fit"]:
        return np.array(solute.data["fit"]["freezing_band"])
    judged = JUDGED_ICE * solute.data["fit"].get("wider", {}).get("freezing_point", 1.0)
    rows = rows[rows.role == "data"].dropna(subset="left_out")
    if rows.family.nunique() < 2:
        return 1.5 * judged
    T, weights = rows.value.to_numpy(float), by_source(rows)
    off, cold = _errors(rows, of_ice_line(judged, T)), T < T0 - _COLD
    floor, rising = judged[0], judged * [0, 1, 1]
    if cold.any():
        rising *= max(_quantile((off[cold] - floor) / of_ice_line(rising, T[cold]), weights[cold]), 1.0)
    return rising + np.array([max(_quantile(off - of_ice_line(rising, T), weights), floor), 0, 0])


def bands(solute: Solute, name: str, rows: pd.DataFrame) -> list:
    """A record's "uncertainty" for one property, from its `deviations`."""
    if name == "freezing_point":
        return records.rounded(ice_line(solute, rows), 2)
    return records.rounded(
        grid(solute, name, pd.concat([rows, _melinder_in_coolprop(solute, name)], ignore_index=True)), 2
    )


def data_end(solute: Solute, rows: pd.DataFrame) -> list[float]:
    """At each of `T_NODES`, the highest mass fraction that has data nearby.

    It is at least the record's "tables_end", up to which the grid alone sets the band.
    """
    rows, least = rows[rows.role == "data"], solute.data["fit"]["tables_end"]
    nearby = (rows[solute.name][abs(rows["T"] - T) <= _NEARBY] for T in T_NODES)
    return [round(max([least, *w]), 3) for w in nearby]


def fit_solute(folder: Path, data: records.Data) -> None:
    """Write the bands of every property to a record."""
    solute = records.trial(data)
    for name, rows in deviations(folder, solute).items():
        data["properties"][name]["uncertainty"] = bands(solute, name, rows)
        if "tables_end" in data["fit"] and name != "freezing_point":
            data["properties"][name]["data_end"] = data_end(solute, rows)
