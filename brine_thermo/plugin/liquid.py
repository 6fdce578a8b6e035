"""A thermo liquid phase whose volume, enthalpy and transport properties are the recommended model's."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NoReturn

from thermo import GibbsExcessLiquid

from ..brine.access import RECOMMENDED
from ..brine.unchecked import ACTIVITY_MODELS, unchecked_caloric, unchecked_state
from ..errors import BrineError
from ..numerics import log, slope
from ..solutes import Solute, molalities
from ..water import M_WATER, WATER, R, saturation_pressure
from .components import NO_VAPOUR, Components, components_named, is_volatile, mass_fractions, molar_mass
from .storing import storable

#: thermo's ideal gases have zero enthalpy and entropy at this state.
T_REFERENCE, P_REFERENCE = GibbsExcessLiquid.T_REF_IG, GibbsExcessLiquid.P_REF_IG
_STEP = 0.01  # K, for derivatives
_TRACE = 1e-6


def _on_ideal_gas(w: dict[Solute, float]) -> tuple[float, float]:
    """Enthalpy and entropy per kg at the reference state, from the fugacities, for dilute solutions.

    A solute that stays behind keeps the enthalpy that `Brine` gives it.
    """
    model, m, water = ACTIVITY_MODELS[RECOMMENDED], molalities(w), 1 - sum(w.values())

    def gibbs(T: float) -> float:  # over RT
        ln_a = model.ln_activities(T, m)
        total = water / M_WATER * (ln_a[WATER] + log(saturation_pressure(T) / P_REFERENCE))
        for solute, amount in m.items():
            pressure = solute.volatility.pressure(T) if solute.volatility else NO_VAPOUR
            total = total + water * amount * (ln_a[solute.name] + log(pressure / P_REFERENCE))
        return total

    h = -R * T_REFERENCE**2 * slope(gibbs, T_REFERENCE)
    return h, h / T_REFERENCE - R * gibbs(T_REFERENCE)


@cache
def offsets(component: Solute | None) -> tuple[float, float]:
    """What a mole of water (None) or a solute adds to `Brine`'s H and S, for thermo's reference."""

    def gap(w: dict[Solute, float]) -> list[float]:
        ours = (unchecked_caloric(name, T_REFERENCE, P_REFERENCE, w) for name in ("enthalpy", "entropy"))
        return [theirs - own for theirs, own in zip(_on_ideal_gas(w), ours)]

    if component is None:
        h, s = gap({})
    else:
        h, s = (
            (mixed - (1 - _TRACE) * pure) / _TRACE for mixed, pure in zip(gap({component: _TRACE}), gap({}))
        )
    return (molar_mass(component) * h if is_volatile(component) else 0.0), molar_mass(component) * s


def _incompressible(self: object, *_: object) -> NoReturn:
    raise BrineError("Brine is taken as incompressible, so it has no compressibility, speed of sound or Cv.")


@storable
class BrineLiquid(GibbsExcessLiquid):
    """Incompressible brine. It checks nothing, since solvers try wild states; the flasher checks the result.

    Enthalpy and entropy are those of `Brine` plus a constant for each component, which puts the volatile
    ones on thermo's ideal-gas reference. They follow measured heat capacity, and so away from 25 °C are
    not exact derivatives of the fugacities.
    """

    def _components(self) -> Components:
        return components_named(self.GibbsExcessModel.components)

    def _mass_basis(self) -> tuple[dict[Solute, float], float]:
        return mass_fractions(self._components(), self.zs)

    def _state(self) -> tuple[float, ...]:
        """T, density, viscosity, heat capacity and conductivity."""
        return unchecked_state(float(self.T), self._mass_basis()[0])

    def _by_T(self, quantity: Callable[[BrineLiquid], float]) -> float:
        up, down = (quantity(self.to_TP_zs(self.T + step, self.P, self.zs)) for step in (_STEP, -_STEP))
        return (up - down) / (2 * _STEP)

    def V(self) -> float:
        return self._mass_basis()[1] / self._state()[1]

    def mu(self) -> float:
        return self._state()[2]

    def k(self) -> float:
        return self._state()[4]

    def Cp(self) -> float:
        return self._mass_basis()[1] * self._state()[3]

    def _caloric(self, property: str, index: int) -> float:
        w, mass = self._mass_basis()
        own = mass * unchecked_caloric(property, float(self.T), float(self.P), w)
        return own + sum(z * offsets(each)[index] for each, z in zip(self._components(), self.zs))

    def H(self) -> float:
        return self._caloric("enthalpy", 0)

    def S(self) -> float:
        return self._caloric("entropy", 1)

    def dV_dT(self) -> float:
        return self._by_T(BrineLiquid.V)

    def d2V_dT2(self) -> float:
        return self._by_T(BrineLiquid.dV_dT)

    dH_dT = dH_dT_P = Cp

    def dS_dT(self) -> float:
        return self.Cp() / self.T

    dS_dT_P = dS_dT

    def d2H_dT2(self) -> float:
        return self._by_T(BrineLiquid.Cp)

    def dH_dP(self) -> float:
        return self.V() - self.T * self.dV_dT()

    def dS_dP(self) -> float:
        return -self.dV_dT()

    dH_dP_T, dS_dP_T = dH_dP, dS_dP

    def H_dep(self) -> float:
        return self.H() - self.H_ideal_gas()

    def S_dep(self) -> float:
        return self.S() - self.S_ideal_gas()

    def sigma(self) -> None:
        """thermo's would be mixed from molten salt."""

    dP_dV = dP_dT = dV_dP = d2P_dV2 = d2P_dT2 = d2P_dTdV = d2V_dP2 = d2V_dPdT = _incompressible
