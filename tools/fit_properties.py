"""Fits one solute's density, viscosity, heat capacity and conductivity, and its terms for mixtures.

The least-squares solver is that of `brine_thermo.fitting`. This module adds three things that a user's fit
does not have: an assumed error for each source, estimated values (`stand_ins`) for gaps in the data, and
penalties on curvature. The penalties keep the fit smooth beyond the data, at every concentration that a
mixture can need.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from brine_thermo.correlations import catalog, polynomials, ranges, user_fits
from brine_thermo.fitting.least_squares import as_rows, design, of_water, powers, solve, to_polynomial
from brine_thermo.solutes import Solute, canonical
from brine_thermo.solutes.record import PROPERTIES, TERMS
from brine_thermo.water import T0
from tools import records, stand_ins
from tools.measurements import by_source, composition, credits, reference, unseen

#: Relative error allowed for water between 0 and 100 °C.
WATER_SIGMA = {"density": 1e-5, "viscosity": 5e-4, "heat_capacity": 2e-4, "thermal_conductivity": 5e-4}
#: Relative size of the curvature tolerated in T (over 30 K) and in composition (over 0.1).
BENDING = {
    "density": (0.004, 0.004),
    "viscosity": (0.25, 0.25),
    "heat_capacity": (0.03, 0.05),
    "thermal_conductivity": (0.04, 0.02),
}
#: The assumed error of a disputed row is multiplied by this factor.
DISPUTED = 10.0
#: The expected relative size of a pair's interaction term.
PAIR_SIZE = {"density": 0.05, "viscosity": 0.1}
#: The same for two salts. Their volumes follow the blending rule within about 0.04 % without any such term,
#: so a larger term would only turn one laboratory's offset into a trend.
SALT_PAIR_SIZE = PAIR_SIZE | {"density": 0.002}
#: The slope in T, over 30 K, that is tolerated, as a multiple of the curvature.
_SLOPE = 100.0
#: The number of terms in composition in `polynomials.pair_terms`.
_PAIR_TERMS = 3


def _bend_in_T(name: str, function: Callable[[np.ndarray], np.ndarray], T: np.ndarray) -> np.ndarray:
    """The second difference over 30 K. ln(viscosity) should be linear in x, and the others in T."""
    low, middle, high = function(T - 1), function(T), function(T + 1)
    if name != "viscosity":
        return (low - 2 * middle + high) * 30**2
    x_low, x, x_high = (polynomials.vogel(T + step)[:, None] for step in (-1, 0, 1))
    return ((high - middle) * (x - x_low) / (x_high - x) - (middle - low)) * 30**2


def fit_water(name: str) -> list[float]:
    """Fit water closely to IAPWS from 0 to 100 °C, and loosely outside that, where only brines are liquid."""
    t = np.arange(-25.0, 136.0, 2.5)
    target, scale = to_polynomial(name, np.array([stand_ins.pure(name, each) for each in t]))
    looseness = 1 + (np.maximum(-t, 0) / 1.5) ** 2 + np.maximum(t - 100, 0) / 2
    # The properties of supercooled water diverge below -25 °C, but those of brines do not.
    cold = np.arange(224.0, 250.0, 4.0)
    bend = np.column_stack([_bend_in_T(name, powers, cold) / (scale.mean() * BENDING[name][0]), 0 * cold])
    return records.rounded(
        solve(powers(T0 + t), target, 1 / (scale * WATER_SIGMA[name] * looseness), penalty=bend)[0]
    )


class Problem:
    """The least-squares problem of one property of one solute."""

    def __init__(self, folder: Path, solute: Solute, name: str) -> None:
        self.solute, self.name, self.settings = solute, name, solute.data["fit"]
        self.terms = list(product(range(1, self.settings["powers"] + 1), range(TERMS)))
        self.published = reference(folder, name).query("system == @solute.name")
        self.rows = pd.concat([self.published, stand_ins.points(name, solute)], ignore_index=True)
        # One QR step shrinks the penalties to a square block.
        self._penalty = np.linalg.qr(np.vstack(list(self._penalties())), mode="r")

    def _design(self, T: np.ndarray, w: np.ndarray) -> np.ndarray:
        return design(self.terms, polynomials.vogel(T), w)

    def _penalties(self) -> Iterator[np.ndarray]:
        """Weighted rows, with their targets, that penalise curvature."""
        name, equal, water = self.name, self.solute.equal_strength, of_water(self.name)
        in_T, in_w = ((1.0 if name == "viscosity" else water[0]) * each for each in BENDING[name])
        blended = 1.03 * ranges.STRENGTH_MAX * equal
        hottest = 410.0 if self.solute.limits.to_boil else self.solute.limits.T[1] + 20
        axes = np.linspace(222, hottest, 20), np.linspace(0.02, blended / (1 + blended), 20)
        T, w = (grid.ravel() for grid in np.meshgrid(*axes))
        strength, cold = w / (1 - w) / equal, np.clip((290 - T) / 30, 0, None)

        def rows(matrix: np.ndarray, allowed: np.ndarray, target: np.ndarray | float = 0.0) -> np.ndarray:
            return np.column_stack([matrix, target + 0 * T]) / allowed[:, None]

        # Solutes break the structure of water, so water's curvature in T decreases as they are added.
        faded = (1 - np.exp(-3 * strength)) * (_bend_in_T(name, powers, T) @ water)
        yield rows(
            _bend_in_T(name, lambda T: self._design(T, w), T),
            in_T * (1 + 3 * np.exp(-strength) * cold),
            -faded,
        )

        # For the same reason, dilute solutions may curve more in composition, especially cold ones and
        # alcohols.
        allowed = in_w * (1 + (self.settings.get("dilute_bending", 0) + 4 * cold) * np.exp(-2 * strength))
        if name == "viscosity":  # the viscosity of sugars rises steeply near the glass transition
            allowed = allowed * (1 + self.settings.get("thickening", 0) * strength**2)
        yield rows(
            (self._design(T, w - 0.01) - 2 * self._design(T, w) + self._design(T, w + 0.01)) * 10**2, allowed
        )

        # Where there are no data, a solution changes with temperature as water does.
        yield rows((self._design(T + 1, w) - self._design(T - 1, w)) * 15, _SLOPE * in_T + 0 * T)

        if name != "viscosity":  # in concentrated solution the slope in T no longer changes with composition
            twist = sum(i * j * self._design(T + i, w + 0.01 * j) for i in (-1, 1) for j in (-1, 1)) * 15 * 5
            yield rows(twist, in_T / 2 / np.clip(strength - 0.7, 1e-9, 1))

    def solve(self, rows: pd.DataFrame) -> np.ndarray:
        """The record's coefficients, from these rows."""
        rows = rows.reset_index(drop=True)
        T, w = rows["T"].to_numpy(float), rows[self.solute.name].to_numpy()
        y, scale = to_polynomial(self.name, rows.value.to_numpy(float))
        both = np.column_stack([self._design(T, w), y - powers(T) @ of_water(self.name)])
        for _, series in rows.dropna(subset="anchor").groupby(["source", self.solute.name]):
            both[series.index] -= both[(series["T"] - series.anchor).abs().idxmin()].copy()

        sigma = rows.sigma.to_numpy(float) * np.where(T < rows.disputed_below, DISPUTED, 1.0)
        source_weight = by_source(rows)
        if self.name == "density":  # below 0 °C the handbook tables are the only data
            sigma = np.where((T < T0) & (rows.role != "stand-in"), sigma / 2, sigma)
        for _ in range(2):
            weight = np.sqrt(source_weight) / (scale * sigma)
            coefficients = solve(
                both[:, :-1], both[:, -1], weight, knee=np.sqrt(source_weight), penalty=self._penalty
            )[0]
            # A source that deviates more than was assumed gets a lower weight.
            off = pd.Series(abs(both[:, :-1] @ coefficients - both[:, -1]) / scale / sigma).groupby(
                rows.source
            )
            sigma = sigma * np.sqrt(np.maximum(off.transform("median").to_numpy(), 1.0))
        return as_rows(self.terms, coefficients)[1:]

    def values(self, coefficients: np.ndarray, rows: pd.DataFrame) -> np.ndarray:
        whole = np.vstack([of_water(self.name), coefficients]).tolist()
        return user_fits.surface(
            self.name, whole, rows["T"].to_numpy(float), rows[self.solute.name].to_numpy()
        )

    def deviations(self) -> pd.DataFrame:
        """The published rows, with their deviations from the whole fit and from one without their source."""
        rows = self.published.copy()
        rows["fitted"] = self.values(self.solve(self.rows), rows) / rows.value - 1
        rows["left_out"] = np.nan
        for family, group in rows.groupby("family"):
            if not (rest := unseen(self.rows, family)).dropna(subset="value").query("anchor != anchor").empty:
                rows.loc[group.index, "left_out"] = self.values(self.solve(rest), group) / group.value - 1
        return rows


def fit_solute(folder: Path, data: records.Data) -> None:
    """Write the coefficients and sources of the four properties to a record."""
    for name in PROPERTIES:
        problem, part = Problem(folder, records.trial(data), name), data["properties"][name]
        part["coefficients"] = records.rounded(problem.solve(problem.rows))
        rules = [
            f"{stand_ins.CREDITS[rule]} where data are missing"
            for rule in sorted({each["rule"] for each in part.get("stand_ins", ())})
        ]
        part["sources"] = [*credits(problem.published), *rules]


def _pair_rows(rows: pd.DataFrame, solute: Solute, other: str) -> pd.DataFrame:
    """The rows for mixtures of this solute with `other`, which is a solute or a family."""

    def matches(system: str) -> bool:
        names = system.split("+")
        partners = [canonical(name) for name in names if name != solute.name]
        return solute.name in names and bool(partners) and all(other in (p.name, p.family) for p in partners)

    return rows[rows.system.map(matches).astype(bool)]


def _pair_term(name: str, solute: Solute, rows: pd.DataFrame, how: dict) -> np.ndarray:
    """Fit the deviation of these mixtures from the blending rule. `solute` must have no pair terms yet.

    Mixtures were measured only near room temperature. So the fit has as many "terms" in composition as the
    record allows, by default one, and has no "slope" in temperature unless the record asks for it.
    """
    terms = [(i, 0) for i in range(how.get("terms", 1))] + ([(0, 1)] if how.get("slope") else [])
    blocks = [np.empty((0, len(terms) + 2))]
    for _, group in rows.groupby("system"):
        T, w = group["T"].to_numpy(), composition(group, {solute.name: solute})
        y, scale = to_polynomial(name, group.value.to_numpy())
        blend = to_polynomial(name, catalog.METHODS[name]["recommended"].equation(T, w))[0]
        water, x = 1 - sum(w.values()), polynomials.vogel(T)
        in_w = np.sum(
            [polynomials.pair_terms(solute, other, w, water) for other in w if other is not solute], axis=0
        )
        weight = np.sqrt(by_source(group)) / (scale * group.sigma.to_numpy())
        blocks.append(np.column_stack([*(in_w[i] * x**j for i, j in terms), y - blend, weight]))
    are_salts = all(each.charges for each in composition(rows))
    size = (SALT_PAIR_SIZE if are_salts else PAIR_SIZE)[name] * (
        1.0 if name == "viscosity" else of_water(name)[0]
    )
    table, ridge = np.vstack(blocks), np.eye(len(terms), len(terms) + 1) / size
    found = np.zeros((_PAIR_TERMS, TERMS))
    if len(table):
        found[tuple(np.transpose(terms))] = solve(
            table[:, :-2], table[:, -2], table[:, -1], knee=1.0, penalty=ridge
        )[0]
    return found


def _with_pairs(data: records.Data, pairs: dict[str, dict[str, list]]) -> Solute:
    return records.trial(data | {"mixing": data["mixing"] | {"pairs": pairs}})


def pair_terms(folder: Path, data: records.Data, without: str = "") -> dict[str, dict[str, list]]:
    """Fit a record's "pairs" for the partners that its "fit" names.

    `without` is a family of sources to omit.
    """
    plain, pairs = _with_pairs(data, {}), {}
    for other, how in data["fit"].get("pairs", {}).items():
        if "like" in how:  # there are no data, so use a share of another solute's term
            borrowed = canonical(how["like"]).pairs[how.get("with", other)]
            pairs[other] = {
                name: records.rounded(how["share"] * np.array(rows)) for name, rows in borrowed.items()
            }
            continue
        pairs[other] = {}
        for name in how["properties"]:
            rows = unseen(_pair_rows(reference(folder, name), plain, other), without)
            pairs[other][name] = records.rounded(_pair_term(name, plain, rows, how))
    return pairs


def mixture_deviations(folder: Path, name: str) -> pd.DataFrame:
    """The rows of mixtures, with their deviations from the model and from a fit without their source."""
    rows = (
        reference(folder, name)
        .query("system.str.contains('+', regex=False)")
        .assign(fitted=np.nan, left_out=np.nan)
    )
    equation = catalog.METHODS[name]["recommended"].equation
    for (_, family), group in rows.groupby(["system", "family"]):
        T, w = group["T"].to_numpy(), composition(group)
        left_out = {
            _with_pairs(solute.data, pair_terms(folder, solute.data, family)): x for solute, x in w.items()
        }
        rows.loc[group.index, ["fitted", "left_out"]] = np.transpose(
            [equation(T, each) / group.value - 1 for each in (w, left_out)]
        )
    return rows
