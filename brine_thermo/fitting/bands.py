"""The uncertainty of a user's fit: the error within which 95 % of new measurements should lie.

It has two parts. Points that are left out of the fit show the noise, and the error at the points. They cannot
show how the property curves where there are no points. For that, the same equation is fitted at the same
points to each of the package's own solutes, whose values between the points are known.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.special import stdtrit

from ..correlations import catalog, ranges
from ..correlations.method import RECOMMENDED
from ..solutes import built_in
from ..validity import checks

#: The standard deviation of an ordinary measurement. It is relative, or in K for the freezing point.
_USUAL_NOISE = {"density": 3e-4, "viscosity": 0.01, "heat_capacity": 0.004, "thermal_conductivity": 0.007,
                "freezing_point": 0.2}  # fmt: skip
#: That noise counts as much as this many points, so that a few points which agree by chance give no narrow
#: band.
_WEIGHT_OF_USUAL = 2
#: The smallest uncertainty of any fit.
_LEAST = {"density": 1e-4, "viscosity": 0.003, "heat_capacity": 0.001, "thermal_conductivity": 0.002,
          "freezing_point": 0.05}  # fmt: skip
#: An error between the points that is above this is worth a warning.
NOTABLE = {property: 5 * noise for property, noise in _USUAL_NOISE.items()}
#: A user's fluid may curve more than any of ours, so their unseen error is multiplied by this.
_ALLOWANCE = 1.5


def from_left_out(property: str, errors: np.ndarray, terms: int) -> float:
    """The band that the errors of left-out points give, for a fit with this number of terms."""
    count = len(errors)
    variance = (np.sum(errors**2) + _WEIGHT_OF_USUAL * _USUAL_NOISE[property] ** 2) / (
        count + _WEIGHT_OF_USUAL
    )
    student = stdtrit(max(count - terms, 0) + _WEIGHT_OF_USUAL + 1, 0.975)
    selection_bias = 1 + 4 / (max(count - terms, 0) + 2)  # the model was selected on these same points
    return float(max(student * selection_bias * np.sqrt(variance), _LEAST[property]))


def stand_ins(property: str, T: np.ndarray, w: np.ndarray) -> Iterator[np.ndarray]:
    """The property of each of our solutes at these states, moved into its range where they are outside it."""
    method = catalog.METHODS[property][RECOMMENDED]
    for solute in built_in():
        limits = solute.properties[property].limits
        if limits.T[0] > ranges.T_MIN + 20:  # it has no data for cold liquids
            continue
        T_own = T + max(ranges.T_MIN + 20 - T.min(), 0.0)
        T_own = T_own.min() + (T_own - T_own.min()) * min(
            (ranges.T_MAX - T_own.min()) / max(np.ptp(T), 1.0), 1.0
        )
        strongest = limits.w[1] * (0.75 if property == "freezing_point" else 1.0)
        values = checks.unchecked_value(method, T_own, {solute: w * min(strongest / max(w.max(), 1e-9), 1.0)})
        if np.isfinite(values).all():
            yield values


def unseen_error(
    at_points: np.ndarray,
    between: np.ndarray,
    targets: list[tuple[np.ndarray, np.ndarray]],
    seen_share: float = 1.0,
) -> float:
    """The largest error of any stand-in between the points that its errors at the points do not reveal.

    The two matrices hold an equation's terms. Each target is the quantity that is fitted for one stand-in,
    and its scale, first at the points and then between them. `seen_share` is 0 to ignore the errors at the
    points.
    """
    count, unseen = len(at_points), [0.0]
    norms = np.maximum(np.linalg.norm(at_points, axis=0), 1e-300)
    inverse = np.linalg.pinv(at_points / norms)
    leverage = np.einsum("ij,ji->i", at_points / norms, inverse).clip(max=0.999)
    for y, scale in targets:
        off = (np.vstack([at_points, between]) / norms @ (inverse @ y[:count]) - y) / scale
        seen = seen_share * 2 * np.sqrt(np.mean((off[:count] / (1 - leverage)) ** 2))
        unseen.append(np.sqrt(max(np.quantile(abs(off[count:]), 0.95) ** 2 - seen**2, 0.0)))
    return _ALLOWANCE * float(max(unseen))
