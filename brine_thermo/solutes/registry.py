"""Finds a built-in solute by any of its names, and holds the fits that users have registered."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Collection
from functools import cache, lru_cache

from ..data import files
from ..errors import BrineError
from ..water import WATER, WATER_CAS
from .record import Solute, load

_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789", " _-")
_FILES = frozenset(name[:-5] for name in os.listdir(files.data_path("solutes")) if name.endswith(".json"))

#: Users' fits, by the `name_key` of the solute and the name of the method. A fit of a new solute has
#: no method name. This is the only global state of the package that a user can change.
_fits: dict[tuple[str, str | None], Solute] = {}
#: Functions to call when a fit is registered or unregistered, so that caches of names can be emptied.
ON_CHANGE: list[Callable[[], None]] = []


def _changed() -> None:
    for call in ON_CHANGE:
        call()


def name_key(spelling: object) -> str:
    """A name without its case, spaces and subscripts."""
    return str(spelling).strip().translate(_PLAIN).lower()


def is_water(spelling: object) -> bool:
    return name_key(spelling) in (WATER, "h2o", name_key(WATER_CAS))


@cache
def built_in() -> tuple[Solute, ...]:
    """Every solute that ships with the package, in order."""
    return tuple(sorted(map(load, sorted(_FILES)), key=lambda solute: solute.order))


@cache
def _spellings() -> dict[str, Solute]:
    return {
        name_key(spelling): solute
        for solute in built_in()
        for spelling in (solute.name, solute.CAS, *solute.aliases)
        if spelling
    }


def registered() -> list[Solute]:
    """The users' own solutes that are registered at present."""
    return [fit for (_, method), fit in list(_fits.items()) if method is None]


def fits_of(solutes: Collection[Solute]) -> dict[str, Solute]:
    """The registered fits of a single built-in solute, by the name of the method. A mixture has none."""
    names = [solute.name for solute in solutes]
    return {method: fit for (_, method), fit in list(_fits.items()) if method and names == [fit.name]}


def known() -> list[Solute]:
    """The built-in solutes, followed by the registered ones."""
    return [*built_in(), *registered()]


def name_pattern() -> re.Pattern[str]:
    """A pattern that matches the `name_key` of any known solute."""
    return _pattern(*(key for key, method in list(_fits) if method is None))


@lru_cache(maxsize=8)
def _pattern(*users: str) -> re.Pattern[str]:
    return re.compile("|".join(map(re.escape, [*_spellings(), *users])))


def find(spelling: object) -> Solute | None:
    """The solute with this formula, common name or CAS number, in any case; or None."""
    if isinstance(spelling, Solute):
        return spelling
    if isinstance(spelling, str) and spelling in _FILES:
        return load(spelling)
    return _fits.get((name_key(spelling), None)) or _spellings().get(name_key(spelling))


def register(fit: Solute, method: str | None = None) -> None:
    """Make a fit known by name: as a new solute, or as a named method for a built-in solute."""
    key = name_key(fit.name)
    if method is None and (key in _spellings() or is_water(key)):
        raise BrineError(f"{fit.name!r} is a built-in name, and cannot be replaced. Choose another.")
    if _fits.setdefault((key, method), fit).data != fit.data:
        of_solute = f" of {fit}" if method else ""
        raise BrineError(
            f"Another fit{of_solute} is registered as {method or fit.name!r}.",
            advice="Unregister it first, or choose another name.",
        )
    _changed()


def unregister(fit: Solute, method: str | None = None) -> None:
    """Undo `register`. A different fit that is registered under the same name stays registered."""
    key = name_key(fit.name), method
    if key in _fits and _fits[key].data == fit.data:
        del _fits[key]
        _changed()
