"""Fits our part of one solute's activity model. A key under "fit"/"activity" in its record selects the part.

- "rows": the excess energy of a neutral solute, with that many powers of concentration and up to four
  "columns" in temperature. It may start from a share of the coefficients of the solute named in "like".
- "near": the Pitzer parameters of a salt, kept near a given value and slope at 25 °C. "stray" scales
  how far the values may move.
- "hot": the terms by which a published salt changes, above 25 °C, to PHREEQC's pitzer.dat (Appelo 2015).
  The two values are the highest molalities at 25 °C and at the boiling point.
- "level": the terms that keep published parameters near their values at 25 °C above that temperature.

- "salting_out" and "with_salts": the terms for mixtures, beside one of the above.

The first two are fitted to any freezing points, water activities, isopiestic sets, vapour pressures, heats of
mixing and heats of dilution, and to the solute's own fitted heat capacity.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from brine_thermo import water
from brine_thermo.activity import extended_uniquac
from brine_thermo.activity.pitzer import T_REFERENCE
from brine_thermo.activity.recommended import MODEL, T_MAX, neutral_terms
from brine_thermo.correlations import ranges
from brine_thermo.correlations.fixed_composition import FixedComposition
from brine_thermo.equilibrium import solids
from brine_thermo.fitting.activity_residuals import ice_residual, minimise, robust
from brine_thermo.numerics import slope, solve
from brine_thermo.solutes import Solute, built_in, canonical, molalities
from brine_thermo.water import T0, R
from tools import records
from tools.measurements import by_source, composition, credits, end_points, reference, unseen
from tools.peers import phreeqc

Residuals = Callable[[Solute], Iterator[np.ndarray]]
#: Expected size of each of `neutral_terms` in a neutral solute's first power, and its growth with the power.
_NEUTRAL_SIZE, _GROWTH = np.array([10.0, 50.0, 1500.0, 1500.0]), 12.0
#: How far a Pitzer parameter may move: its value, its enthalpy term and its heat capacity term.
_STRAY = {"beta0": (0.05, 0.5, 15.0), "beta1": (0.1, 0.3, 10.0), "C": (0.01, 0.05, 1.5)}
_HEATS = ("excess_enthalpy", "relative_enthalpy")
_FILES = ("freezing_point", "water_activity", "isopiestic", "bubble_pressure", *_HEATS)
#: How far a Pitzer parameter for a mixture may move from zero: its value at 25 °C, and its change per K.
_MIXING_SIZE = {"theta": (0.05, 3e-4), "psi": (0.01, 5e-5)}
#: The expected error of ln(saturation ratio) at a measured solubility.
_SATURATION_ERROR = 0.02


def _minimise(apply: Callable[[np.ndarray], Solute], size: int, residuals: Residuals, ridge: float) -> None:
    """Minimise the weighted residuals.

    `apply` writes the unknowns to the record, which keeps the best ones.
    """
    apply(minimise(lambda x: np.concatenate([*map(np.ravel, residuals(apply(x)))]), np.zeros(size), ridge).x)


def _robust(off: np.ndarray, rows: pd.DataFrame, sigma: np.ndarray) -> np.ndarray:
    """Robust residuals, weighted by source and not by row."""
    return np.sqrt(by_source(rows)) * robust(np.asarray(off / sigma, dtype=float))


def _isopiestic(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """A solute's isopiestic rows as water activities, taken from a published salt in the same set."""
    published = [solute.name for solute in built_in() if solute.activity.get("published")]
    partners = rows[rows.system.isin(published)]
    if partners.empty:
        return partners
    partners = partners[ranges.share_of_range(composition(partners)) <= 1]
    ln_water = pd.Series(MODEL.ln_water(partners["T"].to_numpy(), composition(partners)), partners.index)
    known = np.exp(ln_water.groupby([partners.folder, partners.set]).mean()).rename("value")
    return (
        rows[rows.system == name]
        .drop(columns="value", errors="ignore")
        .join(known, ["folder", "set"], how="inner")
    )


def evidence(folder: Path, name: str) -> pd.DataFrame:
    """All the data on a solute's activities. The column `file` gives the kind of each row."""
    parts = {file: reference(folder, file) for file in _FILES}
    parts["isopiestic"] = _isopiestic(parts["isopiestic"], name)
    rows = pd.concat(
        [part[part.system == name].assign(file=file) for file, part in parts.items()], ignore_index=True
    )
    solute = canonical(name)
    # A study that appears in both files is counted once.
    twice = (rows.file == "isopiestic") & rows.source.isin(rows.source[rows.file == "water_activity"])
    reach = ranges.STRENGTH_MAX * solute.equal_strength
    near = (rows[name] <= max(1.17 * solute.w_max, 0.27)) & (rows[name] <= 1.02 * reach / (1 + reach))
    return rows[near & ~twice & (rows.role != "check")]


def _heat_of_solution(solute: Solute, dilute: list[float], T: np.ndarray) -> np.ndarray:
    """The heat of solution of a pure liquid at infinite dilution, J/kg of that liquid."""
    return -R * T**2 * slope(lambda T: np.dot(dilute, neutral_terms(T)), T) / solute.molar_mass


def _against_data(solute: Solute, rows: pd.DataFrame) -> Iterator[np.ndarray]:
    for file, part in rows.groupby("file"):
        T, w = part["T"].to_numpy(float), {solute: part[solute.name].to_numpy()}
        value, sigma = part.value.to_numpy(float), part.sigma.to_numpy(float)
        if file == "freezing_point":  # in K; the error grows with the depression
            off, sigma = ice_residual(MODEL, T, w), sigma * (0.4 + (T0 - T) / 8)
        elif file == "bubble_pressure":
            off = np.log(MODEL.vapor_pressure(T, w) / value)
        elif file == "excess_enthalpy":
            heat = MODEL.heat_of_mixing(T, w) + w[solute] * _heat_of_solution(
                solute, solute.activity["dilute"], T
            )
            off = heat / value - 1
        elif file == "relative_enthalpy":  # nothing else fixes these heats, so no row counts as an outlier
            yield (MODEL.heat_of_mixing(T, w) - w[solute] * value) / sigma
            continue
        else:
            off = MODEL.ln_water(T, w) - np.log(value)
        yield _robust(off, part, sigma)


def _grid(t: np.ndarray, w: np.ndarray) -> list[np.ndarray]:
    return [each.ravel() for each in np.meshgrid(T0 + t, w)]


def _heat_capacity_check(solute: Solute) -> Residuals:
    """Residuals between the temperature derivative of the heat of mixing and the fitted heat capacity."""
    top, strongest = solute.limits.T[1] - T0, solute.data["fit"].get("tables_end", solute.w_max)
    T, w = _grid(np.linspace(0, top, 6), np.linspace(0.15, 1, 6) * strongest)
    base = 0.1 * strongest  # the fitted heat capacity is unreliable for more dilute solutions

    def apparent(quantity: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        return quantity(w) - w / base * quantity(base + 0 * w) - (1 - w / base) * quantity(0 * w)

    target = apparent(lambda w: FixedComposition({solute: w}).heat_capacity(T))

    def residuals(trial: Solute) -> Iterator[np.ndarray]:
        heats = [
            apparent(lambda w, T=each: MODEL.heat_of_mixing(T, {trial: w})) for each in (T - 0.5, T + 0.5)
        ]
        yield (heats[1] - heats[0] - target) / (60 + 25 * w / base)

    return residuals


def fit_neutral(data: records.Data, rows: pd.DataFrame) -> None:
    how, activity = data["fit"]["activity"], data["activity"]
    size = _GROWTH ** np.arange(how["rows"])[:, None] * _NEUTRAL_SIZE
    size[:, how.get("columns", len(_NEUTRAL_SIZE)) :] = 0.0
    start = np.zeros_like(size)
    if "like" in how:
        start, size = how["share"] * np.array(canonical(how["like"]).activity["excess"]), size / 10
    heat_capacity = _heat_capacity_check(records.trial(data))
    # Mixed with a lighter solute, this one is evaluated at higher mole fractions than on its own. Its curve
    # must stay smooth there.
    T, X = _grid(np.linspace(-53, 100, 7), np.linspace(0.03, 0.55, 20))

    def apply(x: np.ndarray) -> Solute:
        activity["excess"] = (start + size * x[: size.size].reshape(size.shape)).tolist()
        activity["dilute"] = (x[size.size :] * _NEUTRAL_SIZE).tolist()
        return records.trial(data)

    def residuals(trial: Solute) -> Iterator[np.ndarray]:
        yield from _against_data(trial, rows)
        yield from heat_capacity(trial)
        low, middle, high = (
            MODEL.evaluate(T, {trial: x / (1 - x) / water.M_WATER})[0] for x in (X - 0.01, X, X + 0.01)
        )
        yield (low - 2 * middle + high) / 2e-3

    _minimise(apply, size.size + len(_NEUTRAL_SIZE), residuals, ridge=1.0)
    activity["excess"], dilute = records.rounded(activity["excess"]), activity.pop("dilute")
    if "volatility" in data:  # other solutes need it only to fit the heats of mixing
        activity["dilute"] = records.rounded(dilute)
    if set(_HEATS) <= set(rows.file):  # together they give the heat of solution of the pure liquid
        solute = records.trial(data)
        heat = _heat_of_solution(solute, dilute, T_REFERENCE) * solute.molar_mass
        data["forms"]["by_water"][0][1] = int(round(heat, -1))


def fit_salt(data: records.Data, rows: pd.DataFrame) -> None:
    how, parameters = data["fit"]["activity"], data["activity"]["parameters"]
    stray = np.array([_STRAY[key.split()[0]] for key in how["near"]]) * [how.get("stray", 1.0), 1, 1]
    start = np.array([[value, -T_REFERENCE * per_kelvin, 0.0] for value, per_kelvin in how["near"].values()])
    heat_capacity = _heat_capacity_check(records.trial(data))

    def apply(x: np.ndarray) -> Solute:
        # Convert the coefficients of the first three `neutral_terms` to those of Pitzer's first three terms.
        for key, (value, heat, capacity) in zip(how["near"], start + stray * x.reshape(stray.shape)):
            parameters[key] = records.rounded([value, T_REFERENCE * (heat + capacity), capacity])
        return records.trial(data)

    def residuals(trial: Solute) -> Iterator[np.ndarray]:
        yield from _against_data(trial, rows)
        yield from heat_capacity(trial)

    _minimise(apply, stray.size, residuals, ridge=1.0)


def solubilities_with(folder: Path, solute: Solute, other: Solute) -> pd.DataFrame:
    """The measured solubilities of another salt in solutions of this one, within this one's range."""
    rows = reference(folder, "solubility")
    pair = "+".join(each.name for each in sorted((solute, other), key=lambda each: each.order))
    return rows[(rows.system == pair) & (rows.solid == other.name) & (rows[solute.name] <= solute.w_max)]


def fit_with_salt(data: records.Data, other: Solute, rows: pd.DataFrame) -> None:
    """Fit Pitzer's θ and ψ for this salt with another of the same anion, to that salt's solubility."""
    cations = " ".join(max(salt.charges, key=salt.charges.get) for salt in (other, records.trial(data)))
    keys = f"theta {cations}", f"psi {cations} {min(other.charges, key=other.charges.get)}"
    size, T = np.array(list(_MIXING_SIZE.values())), rows["T"].to_numpy()
    (crystal,) = (solid for solid in other.solids if solid.name == other.name)

    def apply(x: np.ndarray) -> Solute:
        for key, (value, per_kelvin) in zip(keys, size * x.reshape(size.shape)):
            data["activity"]["parameters"][key] = records.rounded([value, 0, 0, per_kelvin])
        return records.trial(data)

    def residuals(trial: Solute) -> Iterator[np.ndarray]:
        w = composition(rows, {trial.name: trial})
        product = solids.ln_activity_products(T, w)[solids.names(w).index(crystal.name)]
        yield _robust(product - solids.ln_K(crystal, T), rows, _SATURATION_ERROR)

    _minimise(apply, size.size, residuals, ridge=1.0)


def _fit_hot(data: records.Data, keys: list[str], blends: list[dict[str, float]]) -> None:
    """Fit the terms above 25 °C of these parameters. A blend gives each salt's share of its top molality."""
    temperatures, parameters = np.linspace(T_REFERENCE, T_MAX, 15), data["activity"]["parameters"]
    T = np.repeat(temperatures, len(blends))
    m = {
        canonical(salt): np.tile([blend[salt] for blend in blends], len(temperatures))
        * np.interp(T, [T_REFERENCE, 380.0], canonical(salt).data["fit"]["activity"]["hot"])
        for salt in blends[0]
    }
    solutions = [dict(zip(m, each)) for each in zip(*m.values())]
    peer, peer_at_25 = (phreeqc("pitzer.dat", zip(each, solutions)) for each in (T, 0 * T + T_REFERENCE))

    def logarithms(trial: Solute, T: np.ndarray) -> dict[str, np.ndarray]:
        amounts = {trial if salt.name == trial.name else salt: x for salt, x in m.items()}
        ln_water, ln_gamma = MODEL.evaluate(T, amounts)
        return {"water": ln_water} | {
            salt.name: sum(n * ln_gamma[k] for k, n in salt.species.items()) for salt in m
        }

    def apply(x: np.ndarray) -> Solute:
        for key, hot in zip(keys, x.reshape(len(keys), -1)):
            parameters[key] = [*parameters[key][:6], *records.rounded(hot)]
        return records.trial(data)

    # The two models differ slightly at 25 °C, so the target changes smoothly from ours to PHREEQC's.
    fading = np.exp(-(((T - T_REFERENCE) / 60) ** 2))
    at_25 = logarithms(records.trial(data), 0 * T + T_REFERENCE)
    target = {key: peer[key] + (ours - peer_at_25[key]) * fading for key, ours in at_25.items()}

    def residuals(trial: Solute) -> Iterator[np.ndarray]:
        return (
            (ln - target[k]) / (0.001 if k == "water" else 0.03) for k, ln in logarithms(trial, T).items()
        )

    _minimise(apply, 3 * len(keys), residuals, ridge=0.3)


def fit_hot_salt(data: records.Data) -> None:
    salt, keys = records.trial(data), list(data["activity"]["parameters"])
    levels = np.linspace(0.1, 1, 12) ** 2
    _fit_hot(
        data, [key for key in keys if not key.startswith(("theta", "psi"))], [{salt.name: x} for x in levels]
    )
    for other in built_in():
        (cation,) = (
            [ion for ion, z in other.charges.items() if z > 0] if other.activity.get("published") else [""]
        )
        if mixing := [key for key in keys if other.order < salt.order and cation in key.split()]:
            blends = [(x * level, (1 - x) * level) for x in (0.03, 0.15, 0.4, 0.7) for level in levels[3:]]
            # Skip blends beyond the solubility of the salt of singly charged ions, which the other salt
            # reduces.
            alike = max(other.charges.values()) == max(salt.charges.values())
            _fit_hot(data, mixing, [{other.name: x, salt.name: y} for x, y in blends if alike or x * y < 0.1])


def level_above_reference(data: records.Data) -> None:
    """Fit the terms above 25 °C, where the published functions of temperature diverge."""
    terms = np.array(MODEL.temperature_terms(np.linspace(T_REFERENCE, T_MAX, 30))).T
    for values in data["activity"]["parameters"].values():
        drift = terms[:, :6] @ values[:6] - values[0]
        values[6:] = records.rounded(np.linalg.lstsq(terms[:, 6:], -drift, rcond=None)[0])


def hot_debye_huckel() -> list[float]:
    """The Debye–Hückel slope's coefficients: six as published, and three fitted to PHREEQC above 25 °C."""
    T, published = np.linspace(T_REFERENCE, T_MAX, 30), water.DATA["activity"]["debye_huckel"][:6]
    peer = phreeqc("pitzer.dat", [(t, {built_in()[0]: 0.1}) for t in T])["A"]
    terms = np.array(MODEL.temperature_terms(T)).T
    return [
        *published,
        *records.rounded(np.linalg.lstsq(terms[:, 6:], peer - terms[:, :6] @ published, rcond=None)[0]),
    ]


def fit_salting_out(data: records.Data, salt: Solute, source: str, saturated: float) -> None:
    """Fit salting-out to one source's mixed freezing points, and to the solubility by extended UNIQUAC."""
    rows, ion = end_points().query("source.str.startswith(@source)"), min(salt.charges, key=salt.charges.get)
    neutral = molalities({records.trial(data): np.array([0.05, 0.1, 0.2])}).popitem()[1]

    def above_saturation(model: object, trial: Solute, m: np.ndarray) -> np.ndarray:
        alone, mixed = (
            model.ln_activities(T_REFERENCE, each) for each in ({salt: saturated}, {salt: m, trial: neutral})
        )
        return mixed[salt.name] - alone[salt.name]

    soluble = solve(lambda m: above_saturation(extended_uniquac.MODEL, records.trial(data), m), 3.0, 7.0)

    def apply(x: np.ndarray) -> Solute:
        data["activity"]["salting_out"][ion] = records.rounded(x)
        return records.trial(data)

    def residuals(trial: Solute) -> Iterator[np.ndarray]:
        off = {}
        for system, part in rows.groupby("system"):
            T = part.value.to_numpy()
            off[system] = ice_residual(MODEL, T, composition(part, {trial.name: trial}))
        # The error in each mixture, minus the errors in the same authors' single-solute solutions.
        yield (off[f"{salt}+{trial}"] - off[salt.name] - off[trial.name]) / 0.002
        yield above_saturation(MODEL, trial, soluble) / 0.02

    _minimise(apply, 2, residuals, ridge=0.0)


def fit_solute(folder: Path, data: records.Data, without: str = "") -> None:
    """Write our coefficients and their sources to a record. `without` names a family of sources to omit."""
    how = data["fit"].get("activity", {})
    rows = unseen(evidence(folder, data["name"]), without)
    if "hot" in how:
        sources = [["Toner and Catling 2017", "PHREEQC's pitzer.dat above 25 °C"], ["Toner and Catling 2017"]]
        if not without:
            fit_hot_salt(data)
    elif "level" in how:
        level_above_reference(data)
        sources = [["Toner and Catling 2017"]] * 2
    elif how:
        (fit_neutral if "rows" in how else fit_salt)(data, rows)
        heats = rows[rows.file.isin(_HEATS)]
        data["activity"]["calorimetry"] = bool(heats[data["name"]].max() > data["range"]["w"][1] / 4)
        sources = [credits(rows), credits(rows[rows.file == "freezing_point"])]
    else:
        sources = [[f"those of {data['activity']['like']}"]] * 2
    if "salting_out" in how and not without:
        fit_salting_out(data, **how["salting_out"] | {"salt": canonical(how["salting_out"]["salt"])})
    for other in map(canonical, () if without else how.get("with_salts", ())):
        mixed = solubilities_with(folder, records.trial(data), other)
        fit_with_salt(data, other, mixed)
        sources[0] = sorted({*sources[0], *credits(mixed)})
    for name, listed in zip(("water_activity", "freezing_point"), sources):
        data["properties"][name]["sources"] = listed
