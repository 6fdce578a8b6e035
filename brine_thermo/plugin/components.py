"""Translates between thermo's lists of components and our compositions."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from chemicals import CAS_from_any
from thermo import VaporPressure

from .. import solutes
from ..brine import Brine, access
from ..errors import BrineError, OutOfRangeError
from ..solutes import Solute, compatibility, registry
from ..solutes.registry import fits_of
from ..water import M_WATER, WATER

#: The vapour pressure of a solute that stays behind, Pa.
NO_VAPOUR = 1e-20
#: A mixture's components in thermo's order. None is water.
Components = tuple[Solute | None, ...]


def dissolved(components: Components) -> list[Solute]:
    """The components but water."""
    return [each for each in components if each is not None]


def components_of(names: Iterable[Any]) -> Components:
    """The components that a caller named: water, and each solute once."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise BrineError(f"Give the components as a list, as in ['water', 'NaCl'], not {names!r}.")
    found = tuple(None if registry.is_water(each) else solutes.canonical(each) for each in names)
    if None not in found or len(found) < 2 or len(set(found)) < len(found):
        raise BrineError(
            f"The components must be water and one or more different solutes, not {names_of(found)}."
        )
    if reason := compatibility.first_mixing_problem(dissolved(found)):
        raise BrineError(reason)
    return found


def names_of(components: Components) -> list[str]:
    return [WATER if each is None else each.name for each in components]


@lru_cache(maxsize=256)
def components_named(names: tuple[str, ...]) -> Components:
    """`components_of` the names that an activity model keeps, which are all built in."""
    return components_of(names)


@lru_cache(maxsize=64)
def _database_CAS(name: str) -> str:
    try:
        CAS = CAS_from_any(name)
    except ValueError:
        return ""
    return "" if registry.is_water(CAS) or solutes.find(CAS) else CAS


def CAS_of(solute: Solute) -> str:
    """The number under which thermo's database has a solute, or ''. A user's is looked up by its name."""
    return solute.CAS if solute.built_in or solute.ready_mixed else _database_CAS(solute.name)


def users_fits(CASs: Sequence[str]) -> str:
    """The registered fits that bear on these components, as text for a thermo object to keep; or ''."""
    own = {CAS_of(each) or each.name: each.data for each in registry.registered()}
    built_in = [solute for CAS in CASs if (solute := _built_in(CAS))]
    found = {
        "solutes": {CAS: own[CAS] for CAS in CASs if CAS in own},
        "methods": {name: fit.data for name, fit in fits_of(built_in).items()},
    }
    return json.dumps(found) if any(found.values()) else ""


class ComponentMap:
    """What a list of thermo's CAS numbers is to us, given the `users_fits` that an object keeps."""

    def __init__(self, CASs: tuple[str, ...], fits: str) -> None:
        kept = json.loads(fits) if fits else {"solutes": {}, "methods": {}}
        own = {CAS: Solute(data) for CAS, data in kept["solutes"].items()}
        #: Fits of a built-in solute, by the name of the method.
        self.fits = {name: Solute(data) for name, data in kept["methods"].items()}
        #: Places in thermo's list: of each solute, of water, and of what we do not know.
        self.solutes = {i: found for i, CAS in enumerate(CASs) if (found := own.get(CAS) or _built_in(CAS))}
        self.water = [i for i, CAS in enumerate(CASs) if registry.is_water(CAS)]
        self.foreign = {i: CAS for i, CAS in enumerate(CASs) if i not in self.solutes and i not in self.water}
        #: Whether some composition of these could be a brine of ours.
        self.possible = len(self.water) == 1 and 0 < len(self.solutes) == len(set(self.solutes.values()))
        #: Whether every one is.
        self.whole = (
            self.possible
            and not self.foreign
            and not compatibility.first_mixing_problem(self.solutes.values())
        )

    def foreign_share(self, ws: Sequence[float]) -> float:
        return sum(ws[i] for i in self.foreign) / sum(ws)

    def present(self, ws: Sequence[float]) -> list[Solute]:
        return [solute for i, solute in self.solutes.items() if ws[i] > 0]

    def brine(self, ws: Sequence[float], method: str = "") -> Brine:
        """The `Brine` of thermo's mass fractions, without what is foreign."""
        return _brine(self, tuple(ws), method if method in self.fits else "")


def _built_in(CAS: str) -> Solute | None:
    solute = solutes.find(CAS)
    return solute if solute and solute.built_in else None


component_map = lru_cache(maxsize=256)(ComponentMap)


def current_map(CASs: Sequence[str]) -> ComponentMap:
    """The `Makeup` of these components, with the fits that are registered just now."""
    return component_map(tuple(CASs), users_fits(CASs))


@lru_cache(maxsize=256)
def _brine(makeup: ComponentMap, ws: tuple[float, ...], method: str) -> Brine:
    """It is kept, since thermo asks for one property at a time."""
    if ws[makeup.water[0]] <= 1e-12 and not any(solute.ready_mixed for solute in makeup.present(ws)):
        raise OutOfRangeError("A mixture without water is outside the range of brine_thermo.")
    known = 1 - makeup.foreign_share(ws)
    brine = Brine({solute: ws[i] / known for i, solute in makeup.solutes.items()})
    return access.with_fit(brine, makeup.fits[method], method) if method else brine


def molar_mass(component: Solute | None) -> float:
    """kg/mol."""
    return M_WATER if component is None else component.molar_mass


def mass_fractions(components: Components, zs: Sequence[float]) -> tuple[dict[Solute, float], float]:
    """The solutes' mass fractions, in their own order, and the mean molar mass in kg/mol."""
    masses = {each: float(z) * molar_mass(each) for each, z in zip(components, zs)}
    total = sum(masses.values())
    return {
        each: masses[each] / total for each in sorted(dissolved(components), key=lambda s: s.order)
    }, total


def is_volatile(component: Solute | None) -> bool:
    return component is None or component.volatility is not None


def no_vapor_pressure() -> VaporPressure:
    """thermo's object for `NO_VAPOUR`."""
    flat = {"A": math.log10(NO_VAPOUR), "B": 0.0, "C": 0.0, "base": 10.0, "Tmin": 1e-3, "Tmax": 1e4}
    return VaporPressure(Antoine_parameters={"NONVOLATILE": flat})
