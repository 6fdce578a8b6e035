"""The ice line: the freezing point at a given concentration, and the concentration at a given one.

On this line the water activity of the liquid equals that of ice. These functions use the recommended activity
model and ignore solute crystals, which `liquidus` adds. None of them raises.
"""

from __future__ import annotations

from ..activity.recommended import MODEL
from ..correlations.ranges import share_of_range
from ..numerics import Real, maximum, minimum, solve, where
from ..solutes import Composition, scaled
from ..water import T0

#: A very small mass fraction. A search for a concentration scales up from it.
SEED = 1e-12


def freezing_point(w: Composition) -> Real:
    """The temperature at which ice starts to form, K; NaN if there is none.

    The root search is `ActivityModel.ice_point`, because every activity model shares it.
    """
    return MODEL.ice_point(w)


def allowance(T: Real) -> Real:
    """The ln(saturation ratio) of ice that the phase check tolerates.

    It equals 0.01 K plus 1 % of the freezing-point depression.
    """
    return 1e-4 * (1 + maximum(T0 - T, 0.0))


def concentration_factor(T: Real, w: Composition, ln_saturation: Real = 0.0) -> Real:
    """The factor by which freezing concentrates the liquid when the brine w is cooled to T.

    It is 1 where there is no ice, and is limited to the highest concentration in range. `ln_saturation`
    shifts the line to that ln(saturation ratio) of ice.
    """
    edge = 1 / minimum(maximum(share_of_range(w), 1e-300), 1.0)

    def excess(share: Real) -> Real:  # share is 0 at w, and 1 at the highest concentration in range
        return MODEL.ln_water(T, scaled(w, 1 + (edge - 1) * share)) - MODEL.ln_ice(T) - ln_saturation

    share = solve(excess, 0.0, 1.0, tolerance=1e-14)
    return 1 + (edge - 1) * where(excess(0.0) <= 0, 0.0, where(share >= 0, share, 1.0))


def mass_fraction(shares: Composition, T: Real, ln_saturation: Real = 0.0) -> Real:
    """The lowest total mass fraction of solutes, in these proportions, at which no ice forms at T.

    It is limited to the highest concentration in range.
    """
    factor = concentration_factor(minimum(T, T0), scaled(shares, SEED), ln_saturation)
    return where(T >= T0, 0.0, SEED * factor)
