"""Warns about measurements that are probably in the wrong unit, or of another liquid."""

from __future__ import annotations

import numpy as np

from ..correlations import catalog, ranges, uncertainty
from ..correlations.method import RECOMMENDED, Method
from ..errors import warn
from ..solutes import Columns, select_rows
from ..validity import checks

#: Data are suspect if most differ from our model by more than this, and by more than three times its band.
#: It is relative, or in K for the freezing point.
_FAR = {"density": 0.02, "viscosity": 0.3, "heat_capacity": 0.1, "thermal_conductivity": 0.2,
        "freezing_point": 3.0, "kinematic_viscosity": 0.3, "water_activity": 0.05,
        "vapor_pressure": 0.2}  # fmt: skip


def warn_if_far_from_model(property: str, T: np.ndarray, w: Columns, values: np.ndarray) -> None:
    """Warn if most measurements of built-in solutes are far from the recommended model."""
    if property not in _FAR or not checks.has_activity_model(w):
        return
    method = catalog.METHODS[property][RECOMMENDED]
    inside = (
        np.broadcast_to(ranges.share_of_range(w) <= 1, T.shape) & (T >= ranges.T_MIN) & (T <= ranges.T_MAX)
    )
    T, w, values = T[inside], select_rows(w, inside), values[inside]
    ours = checks.unchecked_value(method, T, w)
    is_absolute = property == "freezing_point"
    off = values - ours if is_absolute else np.log(values / ours)
    limit = np.maximum(3 * uncertainty.uncertainty(property, T, w), _FAR[property])
    if (far := abs(off) > limit).sum() > len(T) / 2:
        typical = float(np.median(off[far]))
        size = (
            f"differs from our model by {typical:+.3g} K"
            if is_absolute
            else f"is {np.exp(typical):.3g} times that of our model"
        )
        warn(
            f"The measured {property} of {' + '.join(map(str, w))} typically {size}. Check its unit, the "
            "unit of the temperatures, and the basis of the concentrations."
        )


def warn_if_viscosity_rises(method: Method, T: np.ndarray, w: Columns) -> None:
    """Warn if a fitted viscosity rises with temperature at a good share of its points."""
    if (method.equation(T + 0.5, w) > method.equation(T - 0.5, w)).mean() > 0.25:
        warn(
            "The viscosity in the data rises with temperature, which is unusual for a brine. Check the signs "
            "of the temperatures, and the order of the rows."
        )
