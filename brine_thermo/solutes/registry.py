"""Finds a solute by any of its names: the built-in ones, and those that users have registered."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import cache, lru_cache

from ..errors import BrineError
from ..ground import tables
from ..water import WATER, WATER_CAS
from .record import Solute, load

_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789", " _-")
_FILES = frozenset(name[:-5] for name in os.listdir(tables.path("solutes")) if name.endswith(".json"))

#: Users' solutes, by `plain` name.
_registered: dict[str, Solute] = {}
#: Called when a name comes or goes, so that caches which hold names can be emptied.
ON_CHANGE: list[Callable[[], None]] = []


def _changed() -> None:
    for call in ON_CHANGE:
        call()


def plain(spelling: object) -> str:
    """A name without its case, spaces and subscripts."""
    return str(spelling).strip().translate(_PLAIN).lower()


def is_water(spelling: object) -> bool:
    return plain(spelling) in (WATER, "h2o", plain(WATER_CAS))


@cache
def built_in() -> tuple[Solute, ...]:
    """Every solute that ships with the package, in order."""
    return tuple(sorted(map(load, sorted(_FILES)), key=lambda solute: solute.order))


@cache
def _spellings() -> dict[str, Solute]:
    return {
        plain(spelling): solute
        for solute in built_in()
        for spelling in (solute.name, solute.CAS, *solute.aliases)
        if spelling
    }


def registered() -> list[Solute]:
    """Users' solutes that are known by name just now."""
    return list(_registered.values())


def known() -> list[Solute]:
    """Every solute that is known by name just now."""
    return [*built_in(), *registered()]


def name_pattern() -> re.Pattern[str]:
    """Matches the `plain` form of any name that is known just now."""
    return _pattern(*_registered)


@lru_cache(maxsize=8)
def _pattern(*users: str) -> re.Pattern[str]:
    return re.compile("|".join(map(re.escape, [*_spellings(), *users])))


def find(spelling: object) -> Solute | None:
    """The solute with this formula, common name or CAS number, in any case; or None."""
    if isinstance(spelling, Solute):
        return spelling
    if isinstance(spelling, str) and spelling in _FILES:
        return load(spelling)
    return _registered.get(plain(spelling)) or _spellings().get(plain(spelling))


def register(solute: Solute) -> None:
    """Make a user's solute known by its name, which must be free."""
    key = plain(solute.name)
    if key in _spellings() or is_water(key):
        raise BrineError(f"{solute.name!r} is a built-in name, and cannot be replaced. Choose another.")
    if _registered.setdefault(key, solute).data != solute.data:
        raise BrineError(
            f"Another fit is registered as {solute.name!r}. Unregister it first, or choose another name."
        )
    _changed()


def unregister(solute: Solute) -> None:
    """Undo `register`. Another fit of the same name is left alone."""
    key = plain(solute.name)
    if key in _registered and _registered[key].data == solute.data:
        del _registered[key]
        _changed()
