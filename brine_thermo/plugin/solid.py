"""Ice or a crystal as a thermo phase. Stored files name `BrineSolid` in this module."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NoReturn

from thermo import Phase

from .. import water
from ..brine.unchecked import solid_named
from ..errors import BrineError
from .components import components_named, mass_fractions, mole_fractions
from .liquid import incompressible, offsets
from .storing import storable


@storable
class BrineSolid(Phase):
    """An incompressible solid of fixed composition, with the same reference state as `BrineLiquid`.

    A mole of it is a mole of the flasher's components. So NaCl.2H2O has mole fractions of 1/3 and 2/3, and a
    third of the molar mass of its formula.
    """

    force_phase = assigned_phase = "s"
    is_gas = is_liquid = vectorized = False
    is_solid = True
    model_attributes = ("name", "components")
    obj_references = ("constants", "correlations", "settings")
    name = ""

    def __init__(self, name: str, components: Sequence[str], T: float, P: float) -> None:
        self.name, self.components, self.T, self.P, self.N = name, list(components), T, P, len(components)
        self.zs = mole_fractions(self._components(), self._form().w)

    def __repr__(self) -> str:
        return f"BrineSolid({self.name!r}, {self.components!r}, T={self.T!r}, P={self.P!r})"

    __str__ = __repr__

    def to_TP_zs(self, T: float, P: float, zs: Any = None) -> BrineSolid:
        """The same solid at another temperature and pressure. Its composition cannot change."""
        return BrineSolid(self.name, self.components, T, P)

    def _components(self) -> Any:
        return components_named(tuple(self.components))

    def _form(self) -> Any:
        return solid_named(self.name)

    def _per_mole(self, property: str, *more: float) -> float:
        per_kg = getattr(self._form().properties, property)(self.T, *more)
        return per_kg * mass_fractions(self._components(), self.zs)[1]

    def _offset(self, index: int) -> float:
        return sum(z * offsets(each)[index] for each, z in zip(self._components(), self.zs))

    def V(self) -> float:
        return self._per_mole("volume")

    def dV_dT(self) -> float:
        return self._per_mole("volume_slope")

    def Cp(self) -> float:
        return self._per_mole("Cp")

    def H(self) -> float:
        return self._per_mole("enthalpy", self.P) + self._offset(0)

    def S(self) -> float:
        return self._per_mole("entropy", self.P) + self._offset(1)

    dH_dT = dH_dT_P = Cp

    def dS_dT(self) -> float:
        return self.Cp() / self.T

    dS_dT_P = dS_dT

    def dH_dP(self) -> float:
        return self.V() - self.T * self.dV_dT()

    def dS_dP(self) -> float:
        return -self.dV_dT()

    dH_dP_T, dS_dP_T = dH_dP, dS_dP

    def k(self) -> float | None:
        """The thermal conductivity of ice. That of a crystal is not known."""
        return water.ice_conductivity(self.T) if self.name == water.ICE else None

    def mu(self) -> None:
        """None. A solid has neither a viscosity nor a surface tension."""

    sigma = mu

    def _not_a_liquid(self) -> NoReturn:
        raise BrineError(
            f"The solid {self.name} has no liquid volume or specific gravity. Use V or rho_mass."
        )

    V_liquid_ref = SG = Vfls = _not_a_liquid
    dP_dV = dP_dT = dV_dP = d2P_dV2 = d2P_dT2 = d2P_dTdV = d2V_dP2 = d2V_dPdT = incompressible
