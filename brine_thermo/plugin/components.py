"""Translates between thermo's lists of components and our compositions."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from chemicals import CAS_from_any
from thermo import VaporPressure, serialize

from .. import interior, solutes
from ..brine import Brine
from ..errors import BrineError
from ..solutes import Solute, pairs, registry
from ..water import M_WATER, WATER

#: A mixture's components in thermo's order. None is water.
Components = tuple[Solute | None, ...]

_Class = TypeVar("_Class", bound=Any)


def storable(cls: _Class) -> _Class:
    """Let thermo's `from_json` find a class. Stored objects name its module, so it must not move."""
    serialize.object_lookups[cls.__full_path__] = cls
    return cls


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
    if reason := pairs.first_objection(dissolved(found)):
        raise BrineError(reason)
    return found


def names_of(components: Components) -> list[str]:
    return [WATER if each is None else each.name for each in components]


@lru_cache(maxsize=256)
def named(names: tuple[str, ...]) -> Components:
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
    built_in = [solute for CAS in CASs if (solute := solutes.find(CAS)) and solute.built_in]
    found = {
        "solutes": {CAS: own[CAS] for CAS in CASs if CAS in own},
        "methods": {name: fit.data for name, fit in interior.fits_of(built_in).items()},
    }
    return json.dumps(found) if any(found.values()) else ""


class Makeup(NamedTuple):
    """What thermo's components are to us. It is empty if they are no brine of ours."""

    components: Components = ()
    fits: Mapping[str, Solute] = {}  # of a built-in solute, by the name of the method


@lru_cache(maxsize=256)
def covered(CASs: tuple[str, ...], fits: str) -> Makeup:
    """The meaning of thermo's CAS numbers, given the `users_fits` that an object keeps."""
    kept = json.loads(fits) if fits else {"solutes": {}, "methods": {}}
    own = {CAS: Solute(data) for CAS, data in kept["solutes"].items()}
    try:
        components = components_of([own.get(CAS, CAS) for CAS in CASs])
    except BrineError:
        return Makeup()
    return Makeup(components, {name: Solute(data) for name, data in kept["methods"].items()})


@lru_cache(maxsize=256)
def brine_of(components: Components, ws: tuple[float, ...], fit: Solute | None, method: str) -> Brine:
    """The `Brine` of thermo's mass fractions. It is kept, since thermo asks for one property at a time."""
    brine = Brine({each: w for each, w in zip(components, ws) if each is not None})
    return interior.with_fit(brine, fit, method) if fit else brine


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


def without_volatility(components: Components, vapor_pressures: Sequence[Any]) -> list[Any]:
    """thermo's vapour pressures, with a constant 1e-20 Pa for the solutes that stay behind."""
    flat = {"A": -20.0, "B": 0.0, "C": 0.0, "base": 10.0, "Tmin": 1e-3, "Tmax": 1e4}
    return [
        own if is_volatile(each) else VaporPressure(Antoine_parameters={"NONVOLATILE": dict(flat)})
        for each, own in zip(components, vapor_pressures)
    ]
