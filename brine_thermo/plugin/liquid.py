"""A thermo liquid phase with the volume, enthalpy and transport properties of the recommended model."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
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


def _relative_to_ideal_gas(w: dict[Solute, float]) -> tuple[float, float]:
    """Enthalpy and entropy per kg of a dilute solution at the reference state, relative to the ideal gases.

    They are calculated from the fugacities. `offsets` does not use the enthalpy of a non-volatile solute,
    which keeps the value that `Brine` gives it.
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


@lru_cache(maxsize=256)
def offsets(component: Solute | None) -> tuple[float, float]:
    """The molar H and S of water (None) or a solute that convert `Brine`'s reference state to thermo's."""

    def gap(w: dict[Solute, float]) -> list[float]:
        ours = (unchecked_caloric(name, T_REFERENCE, P_REFERENCE, w) for name in ("enthalpy", "entropy"))
        return [theirs - own for theirs, own in zip(_relative_to_ideal_gas(w), ours)]

    if component is None:
        h, s = gap({})
    else:
        h, s = (
            (mixed - (1 - _TRACE) * pure) / _TRACE for mixed, pure in zip(gap({component: _TRACE}), gap({}))
        )
    return (molar_mass(component) * h if is_volatile(component) else 0.0), molar_mass(component) * s


def to_brine_basis(spec: str, value: float, names: tuple[str, ...], zs: list[float]) -> tuple[str, float]:
    """Convert a molar "H" or "S" on thermo's reference state to `Brine`'s property and its value per kg."""
    components, index = components_named(names), "HS".index(spec)
    own = value - sum(z * offsets(each)[index] for each, z in zip(components, zs))
    return ("enthalpy", "entropy")[index], own / mass_fractions(components, zs)[1]


def incompressible(self: object, *_: object) -> NoReturn:
    raise BrineError(
        "The brine is treated as incompressible, so it has no compressibility, speed of sound or Cv."
    )


@storable
class BrineLiquid(GibbsExcessLiquid):
    """An incompressible brine phase.

    It checks nothing, because solvers evaluate impossible states while they iterate. The flasher checks the
    final result.

    Enthalpy and entropy are those of `Brine` plus a constant for each component, which puts the volatile
    components on thermo's ideal-gas reference state. They are integrals of the measured heat capacity, so
    away from 25 °C they are not exact derivatives of the fugacities.
    """

    def _components(self) -> Components:
        return self.GibbsExcessModel.records()

    def _mass_basis(self) -> tuple[dict[Solute, float], float]:
        return mass_fractions(self._components(), self.zs)

    def _state(self) -> tuple[float, ...]:
        """T, density, viscosity, heat capacity and conductivity."""
        return unchecked_state(float(self.T), self._mass_basis()[0])

    def _T_derivative(self, quantity: Callable[[BrineLiquid], float]) -> float:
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
        return self._T_derivative(BrineLiquid.V)

    def d2V_dT2(self) -> float:
        return self._T_derivative(BrineLiquid.dV_dT)

    dH_dT = dH_dT_P = Cp

    def dS_dT(self) -> float:
        return self.Cp() / self.T

    dS_dT_P = dS_dT

    def d2H_dT2(self) -> float:
        return self._T_derivative(BrineLiquid.Cp)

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
        """None. thermo's mixing rule would use the surface tension of molten salt."""

    dP_dV = dP_dT = dV_dP = d2P_dV2 = d2P_dT2 = d2P_dTdV = d2V_dP2 = d2V_dPdT = incompressible
