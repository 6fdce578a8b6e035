"""Ice suspended in brine: its effective properties, and its temperature at a given enthalpy."""

from __future__ import annotations

from .. import water
from ..activity.recommended import T_MAX, T_MIN
from ..correlations.fixed_composition import FixedComposition
from ..correlations.ranges import share_of_range
from ..numerics import Real, anywhere, exp, maximum, minimum, solve, where
from ..solutes import Composition, scaled
from . import ice_line
from .solid_properties import ICE

#: The volume fraction of ice at which the crystals are close-packed. Thomas's data end here.
PACKED = 0.6
#: Our estimate of the relative uncertainty that ice adds, per unit of its mass fraction. At 35 % ice, the
#: viscosities in CoolProp's tables are half of Thomas's.
UNCERTAINTY = {"viscosity": 3.0, "kinematic_viscosity": 3.0, "thermal_conductivity": 0.1}


def properties(T: Real, liquid: Real, rho: Real, mu: Real, k: Real, enthalpy: Real) -> tuple[Real, ...]:
    """The slurry's ice fractions by mass and by volume, enthalpy, density, viscosity and conductivity.

    `liquid` is the mass fraction of liquid in the slurry. `rho`, `mu`, `k` and `enthalpy` are the
    properties of that liquid.
    """
    T_ice, ice = minimum(T, water.T0), 1 - liquid
    ice_volume = ice / water.ice_density(T_ice)
    density = 1 / (ice_volume + (1 - ice) / rho)
    v = ice_volume * density
    # Thomas (1965). The published equation gives 1.00273 without ice. We subtract 0.00273, so that the
    # viscosity is continuous at the freezing point.
    relative_viscosity = 1 + 2.5 * v + 10.05 * v * v + 0.00273 * (exp(16.6 * v) - 1)
    return (
        ice,
        v,
        ice * water.ice_enthalpy(T_ice) + (1 - ice) * enthalpy,
        density,
        mu * relative_viscosity,
        water.dispersed_conductivity(k, water.ice_conductivity(T_ice), v),
    )


def temperature(property: str, target: Real, w: Composition, P: float) -> Real:
    """The temperature at an "enthalpy" or "entropy" by the recommended model, if ice is the only solid.

    It is NaN if the liquid would be out of range.
    """
    liquid = getattr(FixedComposition(w), property)
    T_ice = ice_line.freezing_point(w)
    is_frozen = target < liquid(T_ice, P)
    T = solve(lambda T: liquid(T, P) - target, T_MIN, T_MAX)
    if not anywhere(is_frozen):
        return T

    def on_ice_line(share: Real) -> tuple[Real, Real]:
        """The temperature, and the excess over the target, with this share of liquid."""
        stronger = scaled(w, 1 / share)
        T = ice_line.freezing_point(stronger)
        T = where(T > 0, T, T_MIN)
        of_liquid = getattr(FixedComposition(stronger), property)(T, P)
        return T, share * of_liquid + (1 - share) * getattr(ICE, property)(T, P) - target

    least = minimum(maximum(share_of_range(w), 1e-12), 1.0)
    share = solve(lambda share: on_ice_line(share)[1], least, 1.0, tolerance=1e-11)
    return where(is_frozen, where(share > 0, on_ice_line(where(share > 0, share, 1.0))[0], share), T)
