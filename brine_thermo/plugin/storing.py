"""Lets our thermo objects be stored, and open again in any process."""

from __future__ import annotations

from functools import cache
from typing import Any, TypeVar

from thermo import coolprop, serialize

_Class = TypeVar("_Class", bound=Any)


def storable(cls: _Class) -> _Class:
    """Let thermo's `from_json` find a class. Stored objects name its module, so it must not move."""
    serialize.object_lookups[cls.__full_path__] = cls
    return cls


@cache
def _list_coolprop_fluids() -> None:
    if not coolprop.has_CoolProp():  # which otherwise fills the table
        for CAS in coolprop.coolprop_dict:
            coolprop.coolprop_fluids.setdefault(CAS, None)


class HoldsPureObjects:
    """For a class whose objects hold thermo's pure-component ones.

    On being restored, those look up their fluid in a table that is empty until thermo has looked for
    CoolProp, and stays so without it. Both pickle and JSON make the holder first, so it sees to the table.
    """

    def __new__(cls, *_: Any, **__: Any) -> Any:
        _list_coolprop_fluids()
        return super().__new__(cls)


@cache
def with_mixin(mixin: type, base: type) -> type:
    """A subclass of `base` with the mixin's members first. Its objects can be stored as the base's can."""

    def reduce(self: Any, _protocol: int) -> tuple[Any, ...]:
        return blank, (mixin, base), object.__reduce_ex__(self, 2)[2]

    members = {"__reduce_ex__": reduce, "__module__": mixin.__module__, "__slots__": ()}
    cls: Any = type(base.__name__, (mixin, base), members)
    if hasattr(base, "__full_path__"):
        cls.__full_path__ = f"{mixin.__module__}.{base.__name__}"
        storable(cls)
    return cls


def blank(mixin: type, base: type) -> Any:
    """An empty object of `mix_in`'s making. Pickles name this function."""
    _list_coolprop_fluids()
    return object.__new__(with_mixin(mixin, base))


def mix_in(obj: Any, mixin: type) -> None:
    """Put a mixin's members before those of one object's class, which may be a user's own subclass."""
    if not isinstance(obj, mixin):
        obj.__class__ = with_mixin(mixin, obj.__class__)
