"""Support for storing our thermo objects by pickle or JSON, and for loading them in another process."""

from __future__ import annotations

from functools import cache
from typing import Any, TypeVar

from . import patches

_Class = TypeVar("_Class", bound=Any)

patches.fill_coolprop_table()


def storable(cls: _Class) -> _Class:
    """Class decorator that lets thermo's `from_json` find the class.

    Stored objects name the module of the class, so the class must never move.
    """
    patches.add_to_json_classes(cls)
    return cls


@cache
def with_mixin(mixin: type, base: type) -> type:
    """A subclass of `base` in which the mixin's members take precedence. It can be stored as `base` can."""

    def reduce(self: Any, _protocol: int) -> tuple[Any, ...]:
        return blank, (mixin, base), object.__reduce_ex__(self, 2)[2]

    members = {"__reduce_ex__": reduce, "__module__": mixin.__module__, "__slots__": ()}
    cls: Any = type(base.__name__, (mixin, base), members)
    if hasattr(base, "__full_path__"):
        cls.__full_path__ = f"{mixin.__module__}.{base.__name__}"
        storable(cls)
    return cls


def blank(mixin: type, base: type) -> Any:
    """An empty object of the class `with_mixin(mixin, base)`.

    Pickles name this function, so it must not move.
    """
    return object.__new__(with_mixin(mixin, base))


def mix_in(obj: Any, mixin: type) -> None:
    """Add a mixin to the class of one object. That class may be a user's own subclass."""
    if not isinstance(obj, mixin):
        obj.__class__ = with_mixin(mixin, obj.__class__)
