"""How far the recommended model may lie from published values: about 19 in 20 are closer.

tools/fit_uncertainty.py makes a table by property, solute and region from the validation.
"""

from __future__ import annotations

import numpy as np

from .. import water
from ..ground.numerics import Real, filled, maximum, minimum, where
from ..solutes import Composition
from .catalog import FOLLOWS, METHODS
from .coverage import load
from .method import RECOMMENDED, Method
from .surface import strength

#: Regions are divided at these temperatures (K), and these values of `coverage.load`.
T_EDGES = (243.0, 263.0, 283.0, 313.5)
LOAD_EDGES = (0.08, 0.3, 0.6)

#: By judgement: what the mixing rule adds for equal shares of two salts, and of any other two solutes.
_MIXING = {
    "density": (0.001, 0.006),
    "viscosity": (0.015, 0.15),
    "heat_capacity": (0.005, 0.04),
    "thermal_conductivity": (0.005, 0.04),
    "water_activity": (0.0005, 0.025),
    "freezing_point": (0.2, 2.5),
}
PROPERTIES = (*_MIXING, "kinematic_viscosity", "vapor_pressure")


def region(T: Real, w: Composition) -> tuple[Real, Real]:
    """Row and column of the table."""
    return np.searchsorted(T_EDGES, T), np.searchsorted(LOAD_EDGES, load(w))


def uncertainty(name: str, T: Real, w: Composition) -> Real:
    """Relative, but in K for the freezing point, for which T is the freezing point itself."""
    if name == "kinematic_viscosity":
        return uncertainty("viscosity", T, w) + uncertainty("density", T, w)
    if name == "vapor_pressure":  # the pure liquids' own, and a volatile solute's activity coefficient
        return (
            uncertainty("water_activity", T, w)
            + 0.002
            + minimum(sum((x for solute, x in w.items() if solute.volatility), 0.0), 0.08)
        )

    cell, overall = region(T, w), strength(w)
    scale = where(overall > 0, overall * (1 - sum(w.values())), 1.0)
    shares = {solute: fraction / solute.equal_strength / scale for solute, fraction in w.items()}
    total = where(overall > 0, 0.0, water.DATA["properties"][name]["uncertainty"])
    for solute, share in shares.items():
        total = total + share * np.array(solute.properties[name].uncertainty)[cell]
        for other, other_share in shares.items():
            if other != solute:
                mixing = _MIXING[name][not (solute.charges and other.charges)]
                total = total + 2 * share * other_share * mixing * overall
    return total if np.ndim(total) else float(total)


def of_method(method: Method, T: Real, w: Composition) -> Real:
    """The band around any method's value.

    A user's fit knows its own. A paper's equation takes ours, widened by its distance from our value.
    """
    name, fit = method.property, method.fit
    if fit is not None:
        parts = FOLLOWS.get(name, (name,))
        if all(part in fit.properties for part in parts):
            return filled(T + sum(w.values(), 0.0), sum(fit.properties[part].uncertainty for part in parts))
    band = uncertainty(name, T, w)
    if method.name == RECOMMENDED:
        return band
    value, ours = method.equation(T, w), METHODS[name][RECOMMENDED].equation(T, w)
    if name == "freezing_point":
        return band + abs(value - ours)
    return (1 + band) * maximum(value / ours, ours / value) - 1
