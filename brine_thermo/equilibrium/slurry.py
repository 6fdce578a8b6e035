"""Effective properties of ice suspended in brine."""

from __future__ import annotations

from .. import water
from ..numerics import Real, exp, minimum

#: The volume fraction of ice at which the crystals are close-packed. Thomas's data end here.
PACKED = 0.6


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
