"""The states that the adapters share: the reference state, the points of a table, and a host's results."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from ..brine import Brine, ice, limits, margins
from ..errors import prefix_errors

#: The temperature step of a property table, K. Linear interpolation of viscosity is then within 0.1 %.
_STEP = 0.5
#: The temperature at which enthalpy and entropy are zero at 1 atm, as for CoolProp's solutions, K.
T_REFERENCE = 293.15


def reference(brine: Brine, property: str) -> float:
    """The "enthalpy" or "entropy" at `T_REFERENCE`. It is only an offset, so the brine need not be liquid."""
    return getattr(ice.liquid_only(brine), property)(T_REFERENCE, extrapolate=True, metastable=True)


def temperatures(brine: Brine, max_points: int = 1000) -> np.ndarray:
    """At most `max_points` temperatures for a table, over the whole range in which the brine is liquid."""
    low, high = limits.liquid_span(brine)
    low, high = math.ceil(low * 100 - 1e-7) / 100, math.floor(high * 100 + 1e-7) / 100
    step = _STEP * math.ceil((high - low) / _STEP / (max_points - 3))
    inside = np.arange(math.ceil((low - T_REFERENCE) / step + 0.01), (high - T_REFERENCE) / step - 0.01)
    return np.array([low, *(T_REFERENCE + step * inside), high])


def check_states(brine: Brine, states: Iterable[tuple[str, float]]) -> float:
    """Raise unless the brine is liquid and in range at each (place, T).

    Returns the smallest freezing margin.
    """
    ordered = sorted(states, key=lambda state: state[1])
    for place, T in (ordered[0], ordered[-1]):
        with prefix_errors(f"At {place}"):
            ice.require_pumpable(ice.fraction(brine, T))
            limits.require_liquid(brine, T)
    return margins.freeze_margin(brine, ordered[0][1], f"At {ordered[0][0]}, ")
