"""A thermo liquid phase whose volume, enthalpy and transport properties are the recommended model's."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache

from fluids.constants import R
from thermo import GibbsExcessLiquid

from .. import interior
from ..ground.numerics import slope
from ..results import State
from ..solutes import Solute
from .components import Components, is_volatile, mass_fractions, molar_mass, named, storable

#: thermo's ideal gases have zero enthalpy and entropy at this state.
T_REFERENCE, P_REFERENCE = GibbsExcessLiquid.T_REF_IG, GibbsExcessLiquid.P_REF_IG
_STEP = 0.01  # K, for derivatives


@storable
class BrineLiquid(GibbsExcessLiquid):
    """Incompressible brine. It checks nothing, since solvers try wild states; the flasher checks the result.

    Enthalpy is `Brine.enthalpy` plus a constant for each component, which puts the volatile ones on
    thermo's ideal-gas reference. It follows measured heat capacity, and so is not an exact derivative
    of the fugacities.
    """

    def _components(self) -> Components:
        return named(self.GibbsExcessModel.components)

    def _mass_basis(self) -> tuple[dict[Solute, float], float]:
        return mass_fractions(self._components(), self.zs)

    def _properties(self, T: float) -> State:
        return State(*interior.unchecked_state(float(T), self._mass_basis()[0]))

    def _volume(self, T: float) -> float:
        return self._mass_basis()[1] / self._properties(T).rho

    def _derivative(self, function: Callable[[float], float]) -> float:
        return (function(self.T + _STEP) - function(self.T - _STEP)) / (2 * _STEP)

    def V(self) -> float:
        return self._volume(self.T)

    def dV_dT(self) -> float:
        return self._derivative(self._volume)

    def d2V_dT2(self) -> float:
        return self._derivative(lambda T: self.to_TP_zs(T, self.P, self.zs).dV_dT())

    def mu(self) -> float:
        return float(self._properties(self.T).mu)

    def k(self) -> float:
        return float(self._properties(self.T).k)

    def Cp(self) -> float:
        return self._mass_basis()[1] * self._properties(self.T).Cp

    dH_dT = Cp

    def dS_dT(self) -> float:
        return self.Cp() / self.T

    def _enthalpy(self, T: float) -> float:
        w, mass = self._mass_basis()
        total = mass * interior.unchecked_enthalpy(float(T), w)
        for each, z, pressure in zip(self._components(), self.zs, self.VaporPressures):
            if is_volatile(each):
                # Clausius–Clapeyron gives the heat taken up on leaving the liquid for the ideal gas.
                ln_slope = pressure.T_dependent_property_derivative(T_REFERENCE) / pressure(T_REFERENCE)
                total -= z * (R * T_REFERENCE**2 * ln_slope + _enthalpy_of_pure_liquid(each))
        return total

    def H(self) -> float:
        return self._enthalpy(self.T)

    def S(self) -> float:
        fugacities = self.to_TP_zs(T_REFERENCE, P_REFERENCE, self.zs).fugacities()
        gibbs = R * T_REFERENCE * sum(z * math.log(f / P_REFERENCE) for z, f in zip(self.zs, fugacities) if f)
        w, mass = self._mass_basis()
        heating = mass * interior.unchecked_entropy_change(T_REFERENCE, float(self.T), w)
        return (self._enthalpy(T_REFERENCE) - gibbs) / T_REFERENCE + heating


@cache
def _enthalpy_of_pure_liquid(solute: Solute | None) -> float:
    """Molar enthalpy at 25 °C of water (None) or a pure solute, on the reference of `Brine.enthalpy`."""
    water = interior.unchecked_enthalpy(T_REFERENCE, {})
    if solute is None:
        return molar_mass(solute) * water
    trace, model = 1e-6, interior.ACTIVITY_MODELS[interior.RECOMMENDED]
    dissolved = water + (interior.unchecked_enthalpy(T_REFERENCE, {solute: trace}) - water) / trace
    return molar_mass(solute) * dissolved + R * T_REFERENCE**2 * slope(
        lambda T: model.ln_dilute(T, solute), T_REFERENCE
    )
