"""Corrects the values of a flash result or stream that thermo calculates from the pure components."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from thermo import Bulk, BulkSettings, EquilibriumState, EquilibriumStream

from ..brine import Brine
from ..brine.unchecked import slurry_properties
from ..concentration.hydrometers import T_CALIBRATION as T_60F
from ..errors import warn, without_hints
from ..results import Slurry
from ..water import ICE
from .components import components_named, is_volatile, mass_fractions
from .liquid import BrineLiquid
from .storing import mix_in, with_mixin

#: The attributes of a result that hold other objects. thermo's own list lacks the solids.
_STATE_REFERENCES = (*EquilibriumState.obj_references, *(f"solid{index}" for index in range(12)))


def _solids(result: Any) -> list[Any]:
    return [phase for phase in getattr(result, "phases", ()) if phase.force_phase == "s"]


class BrineResult:
    """Mixin that overrides thermo's class for a flash result, its bulk phases and its liquid."""

    __slots__ = ()

    def _components(self: Any) -> Any:
        if isinstance(self, BrineLiquid):
            return self.GibbsExcessModel.records()
        return components_named(tuple(self.constants.CASs))

    @without_hints()
    def _density(self: Any, T: float) -> float:
        brine = Brine(mass_fractions(self._components(), self.zs)[0])
        return float(brine.equilibrium(T).rho if _solids(self) else brine.density(T))

    def V_liquid_ref(self: Any) -> float:
        """Molar volume of the brine at thermo's reference temperature, m³/mol."""
        T = getattr(self, "settings", BulkSettings()).T_liquid_volume_ref
        return self.MW() / 1000 / self._density(T)

    def SG(self: Any) -> float:
        """Specific gravity at 60 °F. thermo calculates `API` from it."""
        return self._density(T_60F) / float(Brine().density(T_60F))


# Each of thermo's classes has its own mixin, which holds the members of that class that must warn.
class BrineState(BrineResult):
    __slots__ = ()
    obj_references = _STATE_REFERENCES


class BrineBulk(BrineResult):
    __slots__ = ()

    def _slurry(self: Any) -> Any:
        """The properties of liquid with ice, or None for any other phases."""
        if [getattr(phase, "force_phase", "") for phase in self.phases] != ["l", "s"]:
            return None
        liquid, ice = self.phases
        share = self.phase_fractions[0] * liquid.MW() / self.MW()
        values = slurry_properties(self.T, share, liquid.rho_mass(), liquid.mu(), liquid.k(), 0.0)
        return Slurry(None, *values) if ice.name == ICE else None

    def mu(self: Any) -> float | None:
        """With solids, this is the viscosity of the ice slurry, or None with a crystal or no liquid."""
        if not _solids(self):
            return super().mu()  # type: ignore[misc]
        return (slurry := self._slurry()) and slurry.mu

    def k(self: Any) -> float | None:
        """With solids, this is the conductivity of the ice slurry or of ice alone, or else None."""
        if len(self.phases) == 1 or not _solids(self):
            return super().k()  # type: ignore[misc]
        return (slurry := self._slurry()) and slurry.k

    # thermo takes the mean of these two over the phases, by mole fraction. The slopes of the volumes add up.
    def isobaric_expansion(self: Any) -> float:
        if not _solids(self):
            return super().isobaric_expansion()  # type: ignore[misc]
        return sum(beta * phase.dV_dT() for beta, phase in zip(self.phase_fractions, self.phases)) / self.V()

    def Joule_Thomson(self: Any) -> float:
        if not _solids(self):
            return super().Joule_Thomson()  # type: ignore[misc]
        return (
            -sum(beta * phase.dH_dP() for beta, phase in zip(self.phase_fractions, self.phases)) / self.Cp()
        )

    def sigma(self: Any) -> float | None:
        return None if _solids(self) else super().sigma()  # type: ignore[misc]

    @property
    def beta_mass(self: Any) -> float:
        """The share of the whole by mass. thermo's own gives 1 for the solids together."""
        return self._beta_mass


class BrinePhase(BrineResult):
    __slots__ = ()


class BrineStreamResult(BrineResult):
    __slots__ = ()
    obj_references = _STATE_REFERENCES

    @property
    def Ql(self: Any) -> float:
        """Volume flow of the brine at thermo's reference temperature, m³/s."""
        return self.n * self.V_liquid_ref()

    Q_liquid_ref = Ql_calc = Ql


def _add_warning_member(mixin: type, base: type, name: str, why: str, applies: Callable[[Any], bool]) -> None:
    """Add the base's method or property `name` to the mixin, so that it warns whenever `applies` is true."""
    original = getattr(mixin, name, None) or getattr(base, name)
    read: Any = original.fget if isinstance(original, property) else original

    def warned(self: Any, *args: Any, **kwargs: Any) -> Any:
        try:
            value = read(self, *args, **kwargs)
        except TypeError:  # thermo lacks an enthalpy of formation
            warn(f"{name} is not available, because an enthalpy or entropy of formation is unknown.")
            return None
        if value is not None and applies(self):
            warn(f"{name} {why}")
        return value

    setattr(mixin, name, property(warned) if isinstance(original, property) else warned)


def _has_solute(result: Any) -> bool:
    return any(z for each, z in zip(result._components(), result.zs) if each is not None)


def _has_non_volatile_solute(result: Any) -> bool:
    return any(z for each, z in zip(result._components(), result.zs) if not is_volatile(each))


def _can_melt(result: Any) -> bool:
    return 0 < len(_solids(result)) < len(result.phases)


PURE_VOLUMES = "is based on the volumes of the pure liquids, which do not add up to the volume of the brine."
_UNKNOWN_REFERENCE = (
    "needs the solute's heat of solution from the gas phase, which is unknown. Only differences of H and S "
    "are valid."
)
_CHANGES_WITH_MELTING = re.compile(r"isobaric_expansion|Joule_Thomson|d[HSU](_mass)?_d[TP](_[TP])?")
_WITHOUT_MELTING = (
    "is for fixed amounts of the phases, so it leaves out melting. Use the difference of two flashes."
)
#: The mixin for each of thermo's classes. A subclass comes before its base class.
MIXINS = {
    EquilibriumStream: BrineStreamResult,
    EquilibriumState: BrineState,
    Bulk: BrineBulk,
    BrineLiquid: BrinePhase,
}

for _base, _mixin in MIXINS.items():
    for _name in dir(_base):
        if _name.removesuffix("_calc") in ("Vfls", "Qls"):
            _add_warning_member(_mixin, _base, _name, PURE_VOLUMES, _has_solute)
        elif _name.startswith(("H_", "S_", "G_", "U_", "A_", "energy_")) and {"dep", "reactive"} & {
            *_name.split("_")
        }:
            _add_warning_member(_mixin, _base, _name, _UNKNOWN_REFERENCE, _has_non_volatile_solute)
        elif _CHANGES_WITH_MELTING.fullmatch(_name) and _base is not BrineLiquid:
            _add_warning_member(_mixin, _base, _name, _WITHOUT_MELTING, _can_melt)
    with_mixin(_mixin, _base)  # so that thermo's JSON reader knows the class


def correct(result: Any) -> None:
    """Add our mixins to a flash result, and to its bulk and liquid phases."""
    bulks = [getattr(result, name, None) for name in ("bulk", "liquid_bulk", "solid_bulk")]
    for part in (result, *filter(None, bulks), *result.liquids):
        mix_in(part, next(mixin for base, mixin in MIXINS.items() if isinstance(part, base)))
