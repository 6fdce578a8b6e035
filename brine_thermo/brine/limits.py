"""The temperatures and pressures at which a brine is liquid and its properties are known."""

from __future__ import annotations

from ..activity import recommended as activity
from ..correlations import catalog, inhibited, pressure, ranges
from ..errors import NotMeasuredError, without_hints
from ..numerics import Mask, Real, edge_of_range, maximum
from ..solutes import Solute
from ..solutes.record import PROPERTIES
from ..validity import checks, liquid_range
from . import Brine, ice
from .access import has_property, model_of
from .margins import first_solid

#: The range of the recommended properties, K.
T_MIN, T_MAX = ranges.T_MIN, ranges.T_MAX
#: The wider range in which the activity models can be evaluated, K.
ACTIVITY_T_MIN, ACTIVITY_T_MAX = activity.T_MIN, activity.T_MAX
#: The highest pressure in range, Pa.
P_MAX = pressure.P_MAX
#: Raises for a pressure above `P_MAX`.
require_pressure = checks.require_pressure
#: The concentration divided by the highest one in range, at the same proportions of the solutes.
share_of_range = ranges.share_of_range

_BISECTIONS = 40


@without_hints()
def require_liquid(brine: Brine, T: float) -> None:
    """Raise if `Brine.at` would raise at T, but ignore any property that a user's fit lacks."""
    for property in PROPERTIES:
        if has_property(brine, property):
            getattr(brine, property)(T)


def boils(brine: Brine, T: Real, P: Real) -> Mask:
    """Whether P is at or below the vapour pressure. An unknown vapour pressure counts as zero."""
    if ice.onset(brine) > 0:  # ice lowers the vapour pressure by at most a few hundred pascals
        brine, T = ice.liquid_only(brine), maximum(T, ice.onset(brine))
    return P <= (brine.vapor_pressure(T) if has_property(brine, "vapor_pressure") else 0.0)


def clip_to_range(brine: Brine, property: str, T_valid: float, T: float) -> float:
    """Limit T to the range of the property's default method. `T_valid` must lie within that range."""
    model = model_of(brine)
    admits = model.default_method(property).range.admits
    return edge_of_range(lambda T: admits(T, model.w), T_valid, T, _BISECTIONS)[0]


def concentration_span(brine: Brine, solute: Solute) -> tuple[float, float]:
    """The lowest and the highest mass fraction of a brine's only solute that are in range."""
    low, high = solute.limits.w
    is_inhibited = any(method.name == inhibited.NAME for method in model_of(brine).chosen.values())
    return low, inhibited.w_max([solute]) if is_inhibited else high


def liquid_span(brine: Brine) -> tuple[float, float]:
    """The widest interval of T in which one brine can be pumped and its main properties are in range."""
    model = model_of(brine)
    try:
        T_solid = first_solid(brine).T
    except NotMeasuredError:
        T_solid = 0.0
    low, high = liquid_range.widest(catalog.main_methods(model.w, model.chosen), model.solutes_for(), T_solid)
    return (ice.lowest_temperature(brine, ice.MOST_PUMPED) if ice.onset(brine) >= low - 0.2 else low), high
