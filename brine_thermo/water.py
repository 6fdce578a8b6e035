"""Physical constants, the vapour pressure of water, and the properties of ice.

The density, viscosity, heat capacity and conductivity of liquid water come from the recommended model at zero
concentration. Their coefficients are in data/water.json.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .data import files
from .numerics import Real, exp, log, polynomial

WATER, WATER_CAS, ICE = "water", "7732-18-5", "ice"
DATA = files.read_json(WATER)

T0 = 273.15  # K; ice point, and the zero of enthalpy
R = 8.31447  # J/(mol K); the value with which the published activity parameters were fitted
M_WATER = 0.01801528  # kg/mol
ATMOSPHERE = 101325.0  # Pa
LATENT_HEAT = 333.6e3  # J/kg, heat of fusion of ice at T0

# Choi and Okos (1986): coefficients of a + b t + c t², with t in °C.
ICE_DENSITY = (916.89, -0.13071)
ICE_HEAT_CAPACITY = (2062.3, 6.0769)
_ICE_CONDUCTIVITY = (2.2196, -6.2489e-3, 1.0154e-4)


class Wagner(NamedTuple):
    """The vapour pressure of a pure liquid: ln(P / Pc) = Tc / T Σ a (1 - T / Tc)^n."""

    Tc: float  # K
    Pc: float  # Pa
    terms: Sequence[Sequence[float]]  # pairs of a and n
    source: str

    def pressure(self, T: Real) -> Real:
        """The vapour pressure over the liquid, which may be supercooled, Pa."""
        ln_tau = log(1.0 - T / self.Tc)
        return self.Pc * exp(self.Tc / T * sum(a * exp(n * ln_tau) for a, n in self.terms))


saturation_pressure = Wagner(**DATA["volatility"]).pressure


def ice_density(T: Real) -> Real:
    """Density of ice, kg/m³."""
    return polynomial(ICE_DENSITY, T - T0)


def ice_heat_capacity(T: Real) -> Real:
    """Heat capacity of ice, J/(kg K)."""
    return polynomial(ICE_HEAT_CAPACITY, T - T0)


def ice_conductivity(T: Real) -> Real:
    """Thermal conductivity of ice, W/(m K)."""
    return polynomial(_ICE_CONDUCTIVITY, T - T0)


def ice_enthalpy(T: Real) -> Real:
    """Enthalpy of ice relative to liquid water at T0, J/kg."""
    # The heat capacity is linear in T, so its mean equals its value at the middle of the interval.
    return ice_heat_capacity((T + T0) / 2) * (T - T0) - LATENT_HEAT


def dispersed_conductivity(continuous: Real, dispersed: Real, volume_fraction: Real) -> Real:
    """Maxwell–Eucken conductivity of particles, such as ice, in a continuous phase."""
    base, step = 2 * continuous + dispersed, (continuous - dispersed) * volume_fraction
    return continuous * (base - 2 * step) / (base + step)
