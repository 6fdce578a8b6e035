"""Corrects, in a flash result or stream of ours, what thermo works out from the pure components."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from thermo import Bulk, BulkSettings, EquilibriumState, EquilibriumStream

from ..brine import Brine
from ..errors import warn, without_hints
from ..recipes import T_CALIBRATION as T_60F
from .components import components_named, is_volatile, mass_fractions
from .liquid import BrineLiquid
from .storing import mix_in, with_mixin


class BrineResult:
    """Stands before thermo's class in that of a result with liquid, of its bulk and of the liquid itself."""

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
        """Specific gravity at 60 °F, which `API` follows."""
        return self._density(T_60F) / float(Brine().density(T_60F))


# Each of thermo's classes has a mixin of its own, to hold warning copies of that class's members.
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


def _warning_first(mixin: type, base: type, name: str, why: str, applies: Callable[[Any], bool]) -> None:
    """Give the mixin the base's method or property of that name, with a warning."""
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


def _some_stays_behind(result: Any) -> bool:
    return any(z for each, z in zip(result._components(), result.zs) if not is_volatile(each))


PURE_VOLUMES = "is of the pure liquids, whose volumes do not add up to the brine's."
_REFERENCE = (
    "needs the solute's heat of solution from the gas, which is unknown. Only differences of H and S hold."
)
#: The mixin for each of thermo's classes, the more special first.
MIXINS = {
    EquilibriumStream: BrineStreamResult,
    EquilibriumState: BrineState,
    Bulk: BrineBulk,
    BrineLiquid: BrinePhase,
}

for _base, _mixin in MIXINS.items():
    for _name in dir(_base):
        if _name.removesuffix("_calc") in ("Vfls", "Qls"):
            _warning_first(_mixin, _base, _name, PURE_VOLUMES, _has_solute)
        elif _name.startswith(("H_", "S_", "G_", "U_", "A_", "energy_")) and {"dep", "reactive"} & {
            *_name.split("_")
        }:
            _warning_first(_mixin, _base, _name, _REFERENCE, _some_stays_behind)
    with_mixin(_mixin, _base)  # so that thermo's JSON reader knows the class


def correct(result: Any) -> None:
    """Make a result with liquid ours, with its parts."""
    for part in (result, result.bulk, result.liquid_bulk, *result.liquids):
        mix_in(part, next(mixin for base, mixin in MIXINS.items() if isinstance(part, base)))
