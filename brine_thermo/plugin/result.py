"""Corrects the values of a flash result or stream that thermo calculates from the pure components."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from thermo import Bulk, BulkSettings, EquilibriumState, EquilibriumStream

from ..brine import Brine
from ..concentration.hydrometers import T_CALIBRATION as T_60F
from ..errors import warn, without_hints
from .components import components_named, is_volatile, mass_fractions
from .liquid import BrineLiquid
from .storing import mix_in, with_mixin


class BrineResult:
    """Mixin that overrides thermo's class for a flash result with liquid, its bulk phase and its liquid."""

    __slots__ = ()

    def _components(self: Any) -> Any:
        liquid = next(each for each in getattr(self, "phases", [self]) if isinstance(each, BrineLiquid))
        return components_named(liquid.GibbsExcessModel.components)

    @without_hints()
    def _density(self: Any, T: float) -> float:
        return float(Brine(mass_fractions(self._components(), self.zs)[0]).density(T))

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


class BrineBulk(BrineResult):
    __slots__ = ()


class BrinePhase(BrineResult):
    __slots__ = ()


class BrineStreamResult(BrineResult):
    __slots__ = ()

    @property
    def Ql(self: Any) -> float:
        """Volume flow of the brine at thermo's reference temperature, m³/s."""
        return self.n * self.V_liquid_ref()

    Q_liquid_ref = Ql_calc = Ql


def _add_warning_member(mixin: type, base: type, name: str, why: str, applies: Callable[[Any], bool]) -> None:
    """Add the base's method or property `name` to the mixin, so that it warns whenever `applies` is true."""
    original = getattr(base, name)
    read: Any = original.fget if isinstance(original, property) else original

    def warned(self: Any, *args: Any, **kwargs: Any) -> Any:
        value = read(self, *args, **kwargs)
        if value is not None and applies(self):
            warn(f"{name} {why}")
        return value

    setattr(mixin, name, property(warned) if isinstance(original, property) else warned)


def _has_solute(result: Any) -> bool:
    return any(z for each, z in zip(result._components(), result.zs) if each is not None)


def _has_non_volatile_solute(result: Any) -> bool:
    return any(z for each, z in zip(result._components(), result.zs) if not is_volatile(each))


PURE_VOLUMES = "is based on the volumes of the pure liquids, which do not add up to the volume of the brine."
_UNKNOWN_REFERENCE = (
    "needs the solute's heat of solution from the gas phase, which is unknown. Only differences of H and S "
    "are valid."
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
    with_mixin(_mixin, _base)  # so that thermo's JSON reader knows the class


def correct(result: Any) -> None:
    """Add our mixins to a flash result that has a liquid, and to its bulk and liquid phases."""
    for part in (result, result.bulk, result.liquid_bulk, *result.liquids):
        mix_in(part, next(mixin for base, mixin in MIXINS.items() if isinstance(part, base)))
