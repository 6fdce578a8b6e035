"""Converts between temperature and the state variables of other simulators: enthalpy, entropy and density."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from .. import inputs
from ..correlations.polynomials import evaluate as evaluate
from ..numerics import Real
from ..validity import liquid_range
from ..water import ATMOSPHERE
from . import Brine
from .access import model_of
from .limits import liquid_span
from .model import checked_pressure


def caloric_inverse(brine: Brine) -> Callable[..., Real]:
    """The function `(property, value, P, extrapolate, metastable)` that gives T from enthalpy or entropy."""
    return model_of(brine).temperature_at


def density_inverse(brine: Brine) -> Callable[[Any, Any], Real]:
    """The function `(rho, P)` that gives T from the density, for a brine of one composition."""
    model, (low, high) = model_of(brine), liquid_span(brine)
    method = model.default_method("density")
    # Newton's method needs a density that falls with temperature. Water and dilute brines have a maximum.
    use_newton = brine.thermal_expansion(low) > 0 and model.curves is not None

    def inverse(rho: Any, P: Any) -> Real:
        P, rho = checked_pressure(P), inputs.numbers(rho, "density")
        T = model.fast_temperature("density", rho, P, low, high) if use_newton else None
        if T is None:
            T = liquid_range.temperature_for_density(method, model.solutes_for(), rho, low, high) + 0.0 * P
        return T

    return inverse


def fast_path(brine: Brine) -> tuple[float, float, Sequence[float]]:
    """Two temperatures between which `Brine.at` is just `evaluate`, and the coefficients for that function.

    The interval is empty until the brine has been used, and for a brine that has no fast path.
    """
    model = model_of(brine)
    return model.T_low, model.T_high, model.curves.coefficients if model.curves else ()


def per_pascal(brine: Brine, property: str, T: Real) -> Real:
    """The derivative of the "enthalpy" or the "entropy" with respect to pressure, at constant T."""
    return model_of(brine).pressure_term(property, T, ATMOSPHERE + 1.0)
