"""Where a brine stops being all liquid.

Nothing here raises: a result that does not exist is NaN or infinite.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ..activity.base import SEARCH_STEP
from ..activity.recommended import MODEL, T_MAX, T_MIN
from ..correlations.ranges import share_of_range
from ..numerics import Real, anywhere, first_root, maximum, minimum, negate, solve, where
from ..solutes import Composition, Solute, scaled
from ..water import T0
from .solids import ICE_INDEX, LIQUID, saturation

#: The phase check lets this ln(saturation ratio) of a solute pass: 0.2 to 0.5 mass %.
SOLUTE_ALLOWANCE = 0.055

_T_DISSOLVED = 385.0
_BINS = 256
#: A mass fraction from which to scale up.
SEED = 1e-12


def ice_allowance(T: Real) -> Real:
    """The ln(saturation ratio) of ice that passes: 0.01 K, plus 1 % of the freezing-point depression."""
    return 1e-4 * (1 + maximum(T0 - T, 0.0))


def solid_at(T: Real, w: Composition, *, ice: bool = True) -> Real:
    """A solid that is present, beyond the allowance for the model's own error; or `LIQUID`."""
    T_known, concentration = minimum(maximum(T, T_MIN), T_MAX), share_of_range(w)
    path = [w]
    if anywhere(concentration > 1):
        # Far past its range the model turns over. So walk out from the edge of the range:
        # what has come out on the way stays out, and ice must be there all the way.
        edge = 1 / maximum(concentration, 1.0)
        path = [scaled(w, edge + (1 - edge) * step / 8) for step in range(9)]
    found, frozen = LIQUID, ice
    for each in path:
        near = saturation(T_known, each)
        found = where((found == LIQUID) & (near.solute > SOLUTE_ALLOWANCE), near.solid, found)
        frozen = frozen & (near.ice > ice_allowance(T_known))
    return where(T > T_MAX, LIQUID, where((found == LIQUID) & frozen, ICE_INDEX, found))


def first_solid(w: Composition) -> tuple[Real, Real]:
    """Temperature and index of the first solid on cooling.

    The temperature is -inf if none forms within the model's range, and +inf if one never dissolves.
    """
    T_ice = MODEL.ice_point(w)
    freezes = T_ice >= T_MIN
    T_ice = where(freezes, T_ice, -math.inf)
    clear = saturation(maximum(T_ice, T_MIN), w).solute <= 0
    if not anywhere(negate(clear)):
        return T_ice, ICE_INDEX
    T = first_root(lambda T: where(clear, 1.0, saturation(T, w).solute), _T_DISSOLVED, T_MIN, SEARCH_STEP)
    dissolves = T >= T_MIN
    solid = saturation(where(dissolves, T - 1e-6, _T_DISSOLVED), w).solid
    return where(clear, T_ice, where(dissolves, T, math.inf)), where(clear, ICE_INDEX, solid)


@lru_cache(maxsize=128)
def _floors(solute: Solute) -> np.ndarray:
    T = first_solid({solute: np.linspace(0.0, solute.w_max, _BINS + 1)})[0]
    return np.append(np.maximum(T[:-1], T[1:]), math.inf)


def surely_liquid_above(w: Composition) -> Real:
    """A quick, safe bound on `first_solid` for at most one solute: its highest in a narrow band of w."""
    if not w:
        return T0
    ((solute, fraction),) = w.items()
    band = minimum(fraction * (_BINS * (1 - 1e-12) / solute.w_max), _BINS)
    return _floors(solute).item(int(band)) if type(fraction) is float else _floors(solute)[band.astype(int)]


def saturated_fraction(solute: Solute, T: Real, allowance: float = 0.0) -> Real:
    """The lowest mass fraction at which a crystal of one solute forms."""
    top = solute.data.get("solubility_max", solute.w_max)
    return first_root(lambda w: saturation(T, {solute: w}).solute - allowance, 0.0, top, 0.01)


def ice_line_factor(T: Real, w: Composition, allowance: Real = 0.0) -> Real:
    """How many times stronger than w the liquid is that ice leaves behind at T.

    It is 1 where there is no ice, and stops at the edge of the model's range.
    """
    edge = 1 / minimum(maximum(share_of_range(w), 1e-300), 1.0)

    def excess(share: Real) -> Real:  # share of the way from w to the edge
        return MODEL.ln_water(T, scaled(w, 1 + (edge - 1) * share)) - MODEL.ln_ice(T) - allowance

    share = solve(excess, 0.0, 1.0, tolerance=1e-14)
    return 1 + (edge - 1) * where(excess(0.0) <= 0, 0.0, where(share >= 0, share, 1.0))


def ice_line_fraction(shares: Composition, T: Real, allowance: Real = 0.0) -> Real:
    """The least total of solutes in these shares that keeps ice away at T, up to the edge of the range."""
    return where(T >= T0, 0.0, SEED * ice_line_factor(minimum(T, T0), scaled(shares, SEED), allowance))


def eutectic(w: Composition) -> float:
    """The temperature at which a solute joins the ice when one brine is frozen; NaN if none does in range."""
    return first_root(
        lambda T: saturation(T, scaled(w, ice_line_factor(T, w))).solute, T0, T_MIN, SEARCH_STEP
    )
