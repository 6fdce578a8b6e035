"""The uncertainty of a method: the band around its value that contains about 19 in 20 measurements.

A record holds a band for each node of a coarse grid of temperature and load, where the load is
`ranges.share_of_range`. Between the nodes, the band is a smooth weighted geometric mean. The band of the
freezing point grows with the freezing-point depression. tools/fit_uncertainty.py derives both from sources
that were left out of the fits.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from .. import water
from ..activity.recommended import T_MIN
from ..numerics import Real, exp, filled, maximum, minimum, sqrt, where
from ..solutes import Composition, Solute
from ..solutes.composition import by_name, with_refit
from ..solutes.refit import refit_of
from ..water import T0
from .catalog import FOLLOWS, METHODS
from .method import RECOMMENDED, Method
from .polynomials import T_CENTRE, strength
from .ranges import share_of_range

T_NODES = np.array([223.0, 238.0, 253.0, 268.0, 283.0, 298.0, 313.0, 333.0, 353.0, 373.0])
LOAD_NODES = np.array([0.0, 0.12, 0.3, 0.5, 0.75, 1.0])
#: The width of a node's Gaussian weight, as a share of the distance to the next node.
_WIDTH = 0.5
#: The load, and the freezing-point depression in K, over which the band changes from that of water to that of
#: the solute.
_DILUTE, _DILUTE_K = 0.01, 0.3
#: The freezing-point depression at which the low-temperature term of its band has half its full slope, K.
_COLD = 30.0
#: Past the highest mass fraction that has data, the band grows by its own size over this mass fraction.
_DOUBLING = 0.05

#: The uncertainty that the mixing rule adds at unit `strength`, for equal shares of two salts, and for equal
#: shares of any other two solutes. The values for density cover the mixtures that were left out of the fits.
#: The others are estimates.
_MIXING = {
    "density": (0.0015, 0.0075),
    "viscosity": (0.015, 0.12),
    "heat_capacity": (0.005, 0.04),
    "thermal_conductivity": (0.005, 0.04),
    "water_activity": (0.001, 0.02),
    "freezing_point": (0.2, 2.2),
}
#: Mixtures were measured within about this distance of 25 °C, K. Further away, the mixing term grows.
_MEASURED_SPAN = 45.0
#: The relative uncertainty of the pure liquids' vapour pressures, and the most that the activity of a
#: volatile solute adds to it.
_PURE_PRESSURE, _VOLATILE = 0.002, 0.06
PROPERTIES = (*_MIXING, "kinematic_viscosity", "vapor_pressure")


def weights(nodes: np.ndarray, x: Real) -> np.ndarray:
    """The weight of each node at x, along a new last axis. The weights add up to 1."""
    near = np.exp(-0.5 * ((np.asarray(x)[..., None] - nodes) / (_WIDTH * np.gradient(nodes))) ** 2)
    return near / near.sum(axis=-1, keepdims=True)


def from_grid(ln_band: np.ndarray, T: Real, load: Real) -> Real:
    """Interpolate the band between the nodes of a grid."""
    return np.exp(((weights(T_NODES, T) @ ln_band) * weights(LOAD_NODES, load)).sum(axis=-1))


def of_ice_line(parts: Sequence[float], T: Real) -> Real:
    """The band of the freezing point T, in K.

    `parts` holds a constant, a share of the freezing-point depression, and a further share at low
    temperature.
    """
    (floor, share, cold), depression = parts, T0 - T
    rising = depression * (share + cold * depression / (depression + _COLD))
    return floor * (1 - exp(-depression / _DILUTE_K)) + rising


@lru_cache(maxsize=256)
def _ln_grid(name: str, solute: Solute) -> np.ndarray:
    return np.log(solute.properties[name].uncertainty)


def _of_solute(name: str, solute: Solute, T: Real, load: Real) -> Real:
    pure = water.DATA["properties"][name]["uncertainty"]
    if name == "freezing_point":
        return pure + of_ice_line(solute.properties[name].uncertainty, T)
    band = from_grid(_ln_grid(name, solute), T, load)
    if data_end := solute.properties[name].data_end:
        beyond = load * solute.w_max - np.interp(T, T_NODES, data_end)
        band = band * (1 + np.maximum(beyond, 0.0) / _DOUBLING)
    return pure + (band - pure) * (1 - exp(-load / _DILUTE))


def uncertainty(name: str, T: Real, w: Composition) -> Real:
    """The uncertainty of the recommended model, as a relative value.

    For the freezing point, T is the freezing point itself and the result is in K.
    """
    if name == "kinematic_viscosity":
        return uncertainty("viscosity", T, w) + uncertainty("density", T, w)
    if name == "vapor_pressure":
        volatile = sum((fraction for solute, fraction in w.items() if solute.volatility), 0.0)
        return uncertainty("water_activity", T, w) + _PURE_PRESSURE + minimum(volatile, _VOLATILE)

    overall, concentration = strength(w), share_of_range(w)
    scale = where(overall > 0, overall * (1 - sum(w.values())), 1.0)
    shares = {solute: fraction / solute.equal_strength / scale for solute, fraction in w.items()}
    total = where(overall > 0, 0.0, filled(T, water.DATA["properties"][name]["uncertainty"]))
    for solute, share in shares.items():
        total = total + share * _of_solute(name, solute, T, concentration)
    extrapolation = 1.0 if name == "freezing_point" else sqrt(1 + ((T - T_CENTRE) / _MEASURED_SPAN) ** 2)
    for first, second in combinations(shares, 2):
        of_salts, of_others = _MIXING[name]
        mixing = of_salts if first.charges and second.charges else of_others
        if of_salts == mixing and not (first.activity.get("published") and second.activity.get("published")):
            mixing = (of_salts * of_others) ** 0.5  # salts without mixture data
        total = total + 4 * shares[first] * shares[second] * mixing * overall * extrapolation
    return total if np.ndim(total) else float(total)


def of_method(method: Method, T: Real, w: Composition) -> Real:
    """The uncertainty of any method's value.

    A user's fit has its own. For a published equation, it is the uncertainty of the recommended model,
    widened by the difference between the two values. So is that of a refitted activity model, except among
    its data, where it has its own. A method's `least_band` may widen the result.
    """
    name, fit = method.property, method.fit
    parts = FOLLOWS.get(name, (name,))
    if fit is not None and all(part in fit.properties for part in parts):
        return filled(T + sum(w.values(), 0.0), sum(fit.properties[part].uncertainty for part in parts))
    band, refit = uncertainty(name, T, w), refit_of(w)
    if method.name == RECOMMENDED and refit is None:
        return band
    value, ours = method.equation(T, w), METHODS[name][RECOMMENDED].equation(T, with_refit(w, None))
    if name == "freezing_point":
        band = band + abs(value - where(ours > 0, ours, T_MIN))
    else:
        band = (1 + band) * maximum(value / ours, ours / value) - 1
    if method.least_band:
        band = maximum(band, method.least_band(T, w))
    if refit and name in refit.bands and method.name == refit.model:
        remoteness = refit.remoteness(by_name(w))
        band = refit.bands[name] + remoteness * maximum(band - refit.bands[name], 0.0)
    return band if np.ndim(band) else float(band)
