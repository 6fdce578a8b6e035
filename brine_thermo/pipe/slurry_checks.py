"""The limits on an ice slurry in a pipe. Nothing here applies to a brine that has no ice."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from fluids.constants import g

from ..brine import Brine, ice
from ..errors import warn
from ..numerics import Real
from ..water import ice_density

#: A slurry is Newtonian up to about this mass fraction of ice.
NEWTONIAN = 0.15
#: Ice separates below about this Froude number. The value is unverified, but agrees with one observation.
_SEPARATION = 2.8
#: A slurry with a yield stress that moves more slowly than this has stalled, m/s.
_STALLED = 0.01
_ESTIMATE = "friction of the slurry"


def separation_velocity(rho_liquid: Real, T: Real, diameter: Real) -> Real:
    """The velocity below which ice gathers at the top of a horizontal pipe, m/s."""
    return _SEPARATION * np.sqrt(g * diameter * abs(1 - ice_density(T) / rho_liquid))


def check(
    brine: Brine,
    T: Real,
    fraction: Real,
    rho: Real,
    velocity: Real,
    diameter: Real,
    places: Sequence[str] = (),
) -> str:
    """Raise if the slurry is too thick, and warn of its other risks. `places` names each element.

    Returns what is an estimate, or '' if there is no ice.
    """
    if not np.any(fraction):
        return ""
    ice.require_pumpable(fraction)
    if (most := float(np.max(fraction))) > NEWTONIAN + 1e-9 and not ice.yield_stress(brine, most):
        warn(
            f"A slurry with {100 * most:.3g} % ice has a yield stress, which may multiply its friction "
            "several times at a low velocity. None was given. Measure it, or try 1 to 4 Pa at 20 % ice."
        )
    rho_liquid = (1 - fraction) / (1 / rho - fraction / ice_density(T))
    needed = separation_velocity(rho_liquid, T, diameter) * (fraction > 0)
    needed, velocity = (np.ravel(each) for each in np.broadcast_arrays(needed, np.abs(velocity)))
    is_stalled = (velocity < _STALLED) & np.ravel(ice.yield_stress(brine, fraction) > 0)
    if places and is_stalled.any():
        names = ", ".join(repr(places[i]) for i in np.flatnonzero(is_stalled)[:5])
        warn(
            f"The slurry stands still in {names}, or only creeps as it melts, because the pressure "
            "difference cannot overcome its yield stress. Raise the pressure difference, or use a larger "
            "pipe or less ice."
        )
        needed = needed * ~is_stalled
    if (slow := np.flatnonzero(velocity < needed)).size:
        worst = slow[np.argmin(velocity[slow] / needed[slow])]
        place = f" in {places[worst]!r}" if places else ""
        more = f" It does so in {slow.size} pipes." * (bool(places) and slow.size > 1)
        warn(
            f"The velocity{place} is {velocity[worst]:.2g} m/s, and ice separates below about "
            f"{needed[worst]:.2g} m/s.{more} It then raises the friction, and may block the pipe. Use a "
            "smaller pipe or a higher flow."
        )
    return _ESTIMATE
