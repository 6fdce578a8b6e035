"""The liquidus: the boundary of the all-liquid region, where ice or a solute crystal first forms.

`ice_line` gives the part that belongs to ice. No function here raises: a result that does not exist is NaN
or infinite.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ..activity.base import SEARCH_STEP
from ..activity.recommended import T_MAX, T_MIN
from ..correlations.ranges import share_of_range
from ..numerics import Real, anywhere, first_root, maximum, minimum, negate, where
from ..solutes import Composition, Solute, scaled
from ..water import T0
from . import ice_line
from .solids import ICE_INDEX, LIQUID, crystals, saturation

#: The ln(saturation ratio) of a solute that the phase check tolerates. It is about 0.2 to 0.5 mass %.
SOLUTE_ALLOWANCE = 0.055

#: The search for the first crystal starts at this temperature, K.
_T_DISSOLVED = 385.0
#: The number of concentration intervals in the table of `surely_liquid_above`.
BINS = 256


def _eutectic_allowance(w: Composition, index: Real) -> Real:
    allowance: Real = SOLUTE_ALLOWANCE
    for each, solid in enumerate(crystals(tuple(w)), 1):
        if solid.eutectic_allowance:
            allowance = where(index == each, solid.eutectic_allowance, allowance)
    return allowance


def solid_at(T: Real, w: Composition, *, ice: bool = True, on_ice_line: bool = False) -> Real:
    """The index of a solid that is present, or `LIQUID`. It allows for the model's own error."""
    T_known, concentration = minimum(maximum(T, T_MIN), T_MAX), share_of_range(w)
    path = [w]
    if anywhere(concentration > 1):
        # Far outside its range the model's trends reverse. So test several steps from the end of the range
        # to w. A crystal counts if it forms at any step, and ice only if it forms at every step.
        edge = 1 / maximum(concentration, 1.0)
        path = [scaled(w, edge + (1 - edge) * step / 8) for step in range(9)]
    found, frozen = LIQUID, ice
    for each in path:
        near = saturation(T_known, each)
        allowance = _eutectic_allowance(w, near.solid) if on_ice_line else SOLUTE_ALLOWANCE
        found = where((found == LIQUID) & (near.solute > allowance), near.solid, found)
        frozen = frozen & (near.ice > ice_line.allowance(T_known))
    return where(T > T_MAX, LIQUID, where((found == LIQUID) & frozen, ICE_INDEX, found))


def first_solid(w: Composition) -> tuple[Real, Real]:
    """Temperature and index of the first solid on cooling.

    The temperature is -inf if none forms within the model's range, and +inf if a crystal never dissolves.
    """
    T_ice = ice_line.freezing_point(w)
    freezes = T_ice >= T_MIN
    T_ice = where(freezes, T_ice, -math.inf)
    ice_first = saturation(maximum(T_ice, T_MIN), w).solute <= 0
    if not anywhere(negate(ice_first)):
        return T_ice, ICE_INDEX
    T = first_root(lambda T: where(ice_first, 1.0, saturation(T, w).solute), _T_DISSOLVED, T_MIN, SEARCH_STEP)
    dissolves = T >= T_MIN
    solid = saturation(where(dissolves, T - 1e-6, _T_DISSOLVED), w).solid
    return where(ice_first, T_ice, where(dissolves, T, math.inf)), where(ice_first, ICE_INDEX, solid)


@lru_cache(maxsize=128)
def _liquidus_table(solute: Solute) -> np.ndarray:
    """For each interval of concentration, the higher of the liquidus temperatures at its two ends."""
    T = first_solid({solute: np.linspace(0.0, solute.w_max, BINS + 1)})[0]
    return np.append(np.maximum(T[:-1], T[1:]), math.inf)


def surely_liquid_above(w: Composition) -> Real:
    """A fast upper bound on the temperature of `first_solid`, from a table, for at most one solute."""
    if not w:
        return T0
    ((solute, fraction),) = w.items()
    band = minimum(fraction * (BINS * (1 - 1e-12) / solute.w_max), BINS)
    return (
        _liquidus_table(solute).item(int(band))
        if type(fraction) is float
        else _liquidus_table(solute)[band.astype(int)]
    )


def saturated_fraction(solute: Solute, T: Real, allowance: float = 0.0) -> Real:
    """The lowest mass fraction at which a crystal of one solute forms."""
    top = solute.data.get("solubility_max", solute.w_max)
    return first_root(lambda w: saturation(T, {solute: w}).solute - allowance, 0.0, top, 0.01)


def eutectic(w: Composition) -> float:
    """The temperature at which a solute starts to crystallise as a brine freezes; NaN if out of range."""
    return first_root(
        lambda T: saturation(T, scaled(w, ice_line.concentration_factor(T, w))).solute, T0, T_MIN, SEARCH_STEP
    )
