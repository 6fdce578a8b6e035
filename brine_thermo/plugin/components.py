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
from ..solutes import Composition, Solute, compatibility, registry
from ..solutes.composition import volume_only
from ..solutes.refit import refit_from
from ..solutes.registry import fits_of
from ..water import M_WATER, WATER

#: The vapour pressure that is given to a non-volatile solute, Pa.
NO_VAPOUR = 1e-20
#: A mixture's components in thermo's order. None is water.
Components = tuple[Solute | None, ...]


def dissolved(components: Components) -> list[Solute]:
    """The components other than water."""
    return [each for each in components if each is not None]


def components_of(names: Iterable[Any]) -> Components:
    """The components for a list of names. It raises unless they are water and solutes that can be mixed."""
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
def components_named(names: tuple[str, ...], refit: str = "") -> Components:
    """A cached `components_of`, for the built-in names and the refit that an activity model stores."""
    return tuple(
        each and each.with_refit(refit_from(refit) if refit else None) for each in components_of(names)
    )


@lru_cache(maxsize=64)
def _database_CAS(name: str) -> str:
    try:
        CAS = CAS_from_any(name)
    except ValueError:
        return ""
    return "" if registry.is_water(CAS) or solutes.find(CAS) else CAS


def CAS_of(solute: Solute) -> str:
    """The CAS number of a solute in thermo's database, or ''. A user's solute is looked up by its name."""
    return solute.CAS if solute.built_in or solute.ready_mixed else _database_CAS(solute.name)


def users_fits(CASs: Sequence[str]) -> str:
    """The registered fits for these components as JSON, or '' if there are none.

    thermo objects store this text.
    """
    own = {CAS_of(each) or each.name: each.data for each in registry.registered()}
    built_in = [solute for CAS in CASs if (solute := _built_in(CAS))]
    found = {
        "solutes": {CAS: own[CAS] for CAS in CASs if CAS in own},
        "methods": {name: fit.data for name, fit in fits_of(built_in).items()},
    }
    for solute in registry.registered():
        if solute.basis != "mass" and solute.data in found["solutes"].values():
            raise BrineError(volume_only(solute), advice="thermo needs mass fractions, so fit it by mass.")
    return json.dumps(found) if any(found.values()) else ""


class ComponentMap:
    """Identifies water, our solutes and unknown components in a list of thermo's CAS numbers.

    `fits` is the text from `users_fits` that the thermo object has stored.
    """

    def __init__(self, CASs: tuple[str, ...], fits: str) -> None:
        kept = json.loads(fits) if fits else {"solutes": {}, "methods": {}}
        own = {CAS: Solute(data) for CAS, data in kept["solutes"].items()}
        #: Fits of a built-in solute, by the name of the method.
        self.fits = {name: Solute(data) for name, data in kept["methods"].items()}
        #: Indices in thermo's list: of each solute, of water, and of each unknown component.
        self.solutes = {i: found for i, CAS in enumerate(CASs) if (found := own.get(CAS) or _built_in(CAS))}
        self.water = [i for i, CAS in enumerate(CASs) if registry.is_water(CAS)]
        self.unknown = {i: CAS for i, CAS in enumerate(CASs) if i not in self.solutes and i not in self.water}
        #: Whether at least one composition of these components is a brine that we cover.
        self.may_be_brine = len(self.water) == 1 and 0 < len(self.solutes) == len(set(self.solutes.values()))
        #: Whether every composition is such a brine: no component is unknown, and all the solutes can be
        #: mixed.
        self.is_always_brine = (
            self.may_be_brine
            and not self.unknown
            and not compatibility.first_mixing_problem(self.solutes.values())
        )

    def unknown_share(self, ws: Sequence[float]) -> float:
        """The mass fraction of the unknown components."""
        return sum(ws[i] for i in self.unknown) / sum(ws)

    def present(self, ws: Sequence[float]) -> list[Solute]:
        """The solutes whose mass fraction is above zero."""
        return [solute for i, solute in self.solutes.items() if ws[i] > 0]

    def brine(self, ws: Sequence[float], method: str = "") -> Brine:
        """The `Brine` for thermo's mass fractions, without the unknown components."""
        return _brine(self, tuple(ws), method if method in self.fits else "")


def _built_in(CAS: str) -> Solute | None:
    solute = solutes.find(CAS)
    return solute if solute and solute.built_in else None


component_map = lru_cache(maxsize=256)(ComponentMap)


def current_map(CASs: Sequence[str]) -> ComponentMap:
    """The `ComponentMap` of these components, with the fits that are registered at this moment."""
    return component_map(tuple(CASs), users_fits(CASs))


@lru_cache(maxsize=256)
def _brine(mapping: ComponentMap, ws: tuple[float, ...], method: str) -> Brine:
    """Build the `Brine`. It is cached, because thermo requests one property at a time."""
    if ws[mapping.water[0]] <= 1e-12 and not any(solute.ready_mixed for solute in mapping.present(ws)):
        raise OutOfRangeError("A mixture without water is outside the range of brine_thermo.")
    known = 1 - mapping.unknown_share(ws)
    brine = Brine({solute: ws[i] / known for i, solute in mapping.solutes.items()})
    return access.with_fit(brine, mapping.fits[method], method) if method else brine


def molar_mass(component: Solute | None) -> float:
    """The molar mass of water (None) or a solute, kg/mol."""
    return M_WATER if component is None else component.molar_mass


def mass_fractions(components: Components, zs: Sequence[float]) -> tuple[dict[Solute, float], float]:
    """The solutes' mass fractions, in the order that `Brine` uses, and the mean molar mass in kg/mol."""
    masses = {each: float(z) * molar_mass(each) for each, z in zip(components, zs)}
    total = sum(masses.values())
    return {
        each: masses[each] / total for each in sorted(dissolved(components), key=lambda s: s.order)
    }, total


def mole_fractions(components: Components, w: Composition) -> list[float]:
    """The inverse of `mass_fractions`."""
    moles = [
        (1 - sum(w.values()) if each is None else w.get(each, 0.0)) / molar_mass(each) for each in components
    ]
    return [max(n, 0.0) / sum(moles) if n > 1e-13 else 0.0 for n in moles]


def is_volatile(component: Solute | None) -> bool:
    return component is None or component.volatility is not None


def no_vapor_pressure() -> VaporPressure:
    """A thermo `VaporPressure` that gives `NO_VAPOUR` at every temperature."""
    flat = {"A": math.log10(NO_VAPOUR), "B": 0.0, "C": 0.0, "base": 10.0, "Tmin": 1e-3, "Tmax": 1e4}
    return VaporPressure(Antoine_parameters={"NONVOLATILE": flat})
