"""The residuals and the minimiser for activity models. Users' refits and our own fits both use them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from ..activity.base import ActivityModel
from ..numerics import Real
from ..solutes import Composition

#: The approximate change in ln(water activity) per K of freezing-point depression.
PER_KELVIN = 0.0097


def ice_residual(model: ActivityModel, T: Real, w: Composition) -> Real:
    """About how far the model's freezing point is above the measured one, T, in K."""
    return (model.ln_water(T, w) - model.ln_ice(T)) / PER_KELVIN


def robust(z: np.ndarray) -> np.ndarray:
    """Residuals whose squares add up to a smooth Huber loss, so that a faulty row hardly pulls the fit."""
    return z * np.sqrt(2 / (1 + np.sqrt(1 + z * z)))


def minimise(residuals: Callable[[np.ndarray], np.ndarray], start: np.ndarray, ridge: float = 1.0) -> Any:
    """SciPy's least-squares result. The weight `ridge` pulls each unknown towards zero."""
    return least_squares(
        lambda x: np.concatenate([residuals(x), ridge * x]), start, jac="3-point", x_scale="jac", max_nfev=40
    )
