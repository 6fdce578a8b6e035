"""The models among which a fit chooses: polynomials for the four properties, and an ice line."""

from __future__ import annotations

import math
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from ..correlations import user_fits
from ..correlations.polynomials import vogel
from ..errors import BrineError
from ..solutes.record import TERMS, Limits
from ..water import T0
from . import bands, data_range
from .cross_validation import Choice, Family, choose
from .least_squares import Term, as_rows, design, of_water, powers, to_polynomial

_MOST_IN_W, _MOST_IN_ICE_LINE = 6, 6
#: The smallest deviation that can be an outlier. It is relative, or in K for the freezing point.
_NEGLIGIBLE = {"density": 0.002, "viscosity": 0.05, "heat_capacity": 0.01, "thermal_conductivity": 0.02,
               "freezing_point": 0.5}  # fmt: skip
#: The uncertainty of a freezing point with too few points to test, K.
_UNTESTED_BAND = 1.0
#: Errors in viscosity are weighted by this power of the viscosity, since high values size the pump.
_THICK_END = 0.25
#: The most points at which our own solutes are fitted, to find the error between the points.
_MOST_TESTED = 2000
#: Points within this share of their span show little of how a property curves.
_CLUSTER = 0.12
#: Temperatures (K) and mass fractions that differ by less than this count as the same.
SAME_T, _SAME_W = 0.5, 1e-3


class Fitted(NamedTuple):
    """One property's fit."""

    record: dict[str, Any]  # its part of the solute's record
    terms: int
    left_out: np.ndarray  # each row's error when it is left out of the fit: relative, or in K
    outliers: np.ndarray  # mask
    unseen: float  # the part of the uncertainty that the left-out errors do not show
    scatter: float = 0.0  # for an ice line, its greatest height above a point that is not an outlier, K


def levels(x: np.ndarray, same: float) -> int:
    """The number of values that differ by more than `same`."""
    count, last = 0, -np.inf
    for value in np.unique(x).tolist():
        if value > last + same:
            count, last = count + 1, value
    return count


def _forms(terms: list[Term]) -> list[tuple[int, ...]]:
    """Rectangles of powers, and the same without their high cross terms; as places in `terms`."""
    first = terms[0][0]
    found = set()
    for top_w, top_x in terms:
        rectangle = [(n, i - first, j) for n, (i, j) in enumerate(terms) if i <= top_w and j <= top_x]
        for reach in (1.0, 1.5, 2.0):
            found.add(
                tuple(n for n, i, j in rectangle if i / max(top_w - first, 1) + j / max(top_x, 1) <= reach)
            )
    return sorted(found)


def _states(*columns: np.ndarray) -> np.ndarray:
    return np.unique(np.column_stack(columns), axis=0, return_inverse=True)[1].ravel()


def _band(property: str, choice: Choice, unseen: float) -> float:
    """The error within which 95 % of new measurements should lie."""
    return math.hypot(
        bands.from_left_out(property, choice.left_out[~choice.outliers], len(choice.columns)), unseen
    )


def _record(limits: Limits, band: float, **more: Any) -> dict[str, Any]:
    extent = {"T": limits.T, "w": limits.w, "cuts": [list(cut) for cut in limits.cuts]}
    return {**more, "range": extent, "uncertainty": band}


def surface(property: str, T: np.ndarray, w: np.ndarray, values: np.ndarray) -> Fitted:
    """A polynomial in x and w. It is either free, or water's plus a part that vanishes with the solute."""
    limits = data_range.limits(property, T, w)
    T_between, w_between = data_range.grid(limits)
    y, scale = to_polynomial(property, values)
    in_x, in_w = range(min(levels(T, SAME_T), TERMS)), levels(w, _SAME_W)
    # The free polynomial is fitted on centred variables, to avoid round-off in a narrow range.
    centre = float(np.mean(limits.w))
    free = list(product(range(min(in_w, _MOST_IN_W + 1)), in_x))
    on_water = list(product(range(1, min(levels(np.append(w, 0.0), _SAME_W), _MOST_IN_W + 1)), in_x))

    def family(terms: list[Term], offset: float, target: np.ndarray) -> Family:
        points = design(terms, vogel(T), w - offset)
        between = design(terms, vogel(T_between), w_between - offset)
        # Every model needs a term in concentration, and a free one also needs a term in temperature.
        needs = {(min(in_w - 1, 1), 0), (0, 1)} if terms is free else set()
        return Family(points, between, target, [f for f in _forms(terms) if needs <= {terms[n] for n in f}])

    families = [family(free, centre, y)]
    if on_water:
        families.append(family(on_water, 0.0, y - powers(T) @ of_water(property)))
    emphasis = (values / np.median(values)) ** _THICK_END if property == "viscosity" else 1.0
    choice = choose(families, emphasis / scale, _states(T, w), _NEGLIGIBLE[property])
    if choice is None:
        raise BrineError(
            f"The {property} data are too few, or too bunched, to test any fit.", advice="Add points."
        )
    rows = as_rows([(free, on_water)[choice.family][n] for n in choice.columns], choice.coefficients)
    if choice.family:
        rows[0] = of_water(property)
    else:
        shifted = (Polynomial(column)(Polynomial([-centre, 1])).coef for column in rows.T)
        rows = np.column_stack([np.pad(column, (0, len(rows) - len(column))) for column in shifted])
    with np.errstate(all="ignore"):
        between = user_fits.surface(property, rows.tolist(), T_between, w_between)
    if not ((between > 0) & np.isfinite(between)).all():
        raise BrineError(
            f"The {property} data scatter too much for any smooth surface.", advice="Check the values."
        )
    choice = choice._replace(left_out=choice.left_out / emphasis)
    off = choice.left_out
    left_out = (
        np.expm1(off) if property == "viscosity" else 1 / (1 + off) - 1 if property == "density" else off
    )

    sample = slice(None, None, 1 + len(T) // _MOST_TESTED)
    every_T, every_w = np.append(T[sample], T_between), np.append(w[sample], w_between)
    targets = [to_polynomial(property, each) for each in bands.stand_ins(property, every_T, every_w)]
    offset, chosen = choice.family * (powers(every_T) @ of_water(property)), families[choice.family]
    unseen = bands.unseen_error(
        chosen.matrix[sample][:, choice.columns],
        chosen.between[:, choice.columns],
        [(y - offset, scale) for y, scale in targets],
    )
    # The points may show that a stand-in needs more terms than the user's fluid. Then its errors at the
    # points hide its error in a gap. So try again with an equation that has every term that the points can
    # support.
    fullest = [
        n
        for n, (i, j) in enumerate(free)
        if i < levels(w, np.ptp(w) * _CLUSTER) and j < levels(T, np.ptp(T) * _CLUSTER)
    ]
    if len(fullest) <= len(T):
        matrix, between, *_ = families[0]
        unseen = max(
            unseen, bands.unseen_error(matrix[sample][:, fullest], between[:, fullest], targets, 0.0)
        )
    record = _record(limits, _band(property, choice, unseen), coefficients=rows.tolist())
    return Fitted(record, len(choice.columns), left_out, choice.outliers, unseen)


def ice_line(w: np.ndarray, T: np.ndarray, ready_mixed: bool) -> tuple[Fitted, list[float]]:
    """Freezing points T as a polynomial through water's, and its coefficients."""
    r = np.ones_like(w) if ready_mixed else w / (1 - w)
    count = min(levels(np.append(w, 0.0), _SAME_W) - 1, _MOST_IN_ICE_LINE)
    if count < 1:
        raise BrineError("The freezing points are all of pure water.", advice="Add some of the solution.")

    def columns(r: np.ndarray) -> np.ndarray:
        return r[:, None] ** np.arange(1, count + 1)

    # The phase check uses the line all the way from water, so it must fall all the way.
    matrix, path = columns(r), columns(np.linspace(0, r.max(), 100))
    falling = [
        range(n)
        for n in range(1, count + 1)
        if n == 1 or (np.diff(path[:, :n] @ np.linalg.lstsq(matrix[:, :n], T0 - T, rcond=None)[0]) > 0).all()
    ]
    r_between = np.linspace(r.min(), r.max(), 50)
    family = Family(matrix, columns(r_between), T0 - T, falling)
    choice = choose([family], np.ones_like(T), _states(w), _NEGLIGIBLE["freezing_point"])
    limits = Limits([float(T.min()), float(T.max())], [float(w.min()), float(w.max())])
    if choice is None:  # a single concentration, which the line simply passes through
        slope = np.array([r @ (T0 - T) / (r @ r)])
        choice = Choice(0, [0], slope, np.full_like(T, np.nan), np.zeros(len(T), dtype=bool))
        band, unseen = max(_UNTESTED_BAND, float(np.ptp(T))), 0.0
    else:
        sample = slice(None, None, 1 + len(T) // _MOST_TESTED)
        every_w = np.append(w[sample], r_between / (1 + r_between))
        lines = [
            (T0 - each, np.ones(1)) for each in bands.stand_ins("freezing_point", T0 + 0 * every_w, every_w)
        ]
        unseen = bands.unseen_error(
            matrix[sample][:, choice.columns], family.between[:, choice.columns], lines
        )
        band = _band("freezing_point", choice, unseen)
    above = (T0 - matrix[:, choice.columns] @ choice.coefficients - T)[~choice.outliers].max()
    fitted = Fitted(
        _record(limits, band),
        len(choice.columns),
        -choice.left_out,
        choice.outliers,
        unseen,
        max(float(above), 0.0),
    )
    return fitted, choice.coefficients.tolist()
