"""Puts our methods into thermo's objects: one at a time, or every new one."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, TypeVar

from thermo import Mixture, PropertyCorrelationsPackage

from ..errors import BrineError
from . import mixture, package

_Target = TypeVar("_Target", bound=Any)


def attach(obj: _Target) -> _Target:
    """Give one `Mixture`, `Stream` or `PropertyCorrelationsPackage` our methods. Nothing else changes.

    Parameters
    ----------
    obj : Mixture, Stream or PropertyCorrelationsPackage
        One that is not a brine of ours is left as it was.

    Returns
    -------
    obj
        The same object.

    Examples
    --------
    >>> mixture = attach(Mixture(["water", "sodium chloride"], ws=[0.8, 0.2], T=263.15))
    >>> round(mixture.rho), mixture.VolumeLiquidMixture.method
    (1160, 'brine_thermo')
    """
    if isinstance(obj, PropertyCorrelationsPackage):
        package.give_methods(obj)
    elif isinstance(obj, Mixture):
        mixture.adopt_made(obj)
    else:
        raise BrineError(
            f"attach takes a Mixture, a Stream or a PropertyCorrelationsPackage, not {obj!r:.60}."
        )
    return obj


# What runs after each of thermo's methods, given the object and the keywords of the call.
_HOOKS: dict[tuple[Any, str], Callable[[Any, dict[str, Any]], object]] = {
    (Mixture, "set_TP_sources"): lambda made, _: mixture.adopt(made),
    (PropertyCorrelationsPackage, "__init__"): lambda made, given: package.give_methods(
        made, [name for name, value in given.items() if value is not None]
    ),
}
# The hooks are in place while anyone wants them: `register`, or an open `with` block in some thread.
_REGISTER = "register"
_wanted_by: dict[object, int | None] = {}
_originals: dict[tuple[Any, str], Callable[..., None]] = {}
_lock = threading.Lock()


def _hooked(original: Callable[..., None], after: Callable[[Any, dict[str, Any]], object]) -> Any:
    @wraps(original)
    def hooked(self: Any, *args: Any, **kwargs: Any) -> None:
        original(self, *args, **kwargs)
        after(self, kwargs)

    return hooked


@contextmanager
def _changing_who_wants() -> Iterator[None]:
    with _lock:
        yield
        for (cls, name), after in _HOOKS.items():
            if _wanted_by and (cls, name) not in _originals:
                _originals[cls, name] = getattr(cls, name)
                setattr(cls, name, _hooked(_originals[cls, name], after))
            elif not _wanted_by and (cls, name) in _originals:
                setattr(cls, name, _originals.pop((cls, name)))


def register() -> None:
    """Give our methods to every `Mixture`, `Stream` and `PropertyCorrelationsPackage` made from now on.

    A mixture is ours if it holds water and solutes that we know, users' registered fits included.
    Up to 5 % of anything else is left out, with a warning.
    Out of range it falls back on thermo's own method with a warning; frozen, it raises `PhaseError`.

    Examples
    --------
    >>> register()
    >>> round(Mixture(["water", "calcium chloride"], ws=[0.75, 0.25], T=253.15).k, 2)
    0.51
    >>> unregister()
    """
    with _changing_who_wants():
        _wanted_by[_REGISTER] = None


def unregister() -> None:
    """Undo `register`, and this thread's own `registered` blocks. Objects made in between keep our methods.

    Examples
    --------
    >>> unregister()
    >>> Mixture(["water", "sodium chloride"], ws=[0.8, 0.2]).ViscosityLiquidMixture.method
    'Laliberte'
    """
    with _changing_who_wants():
        for key in [key for key, thread in _wanted_by.items() if thread in (None, threading.get_ident())]:
            del _wanted_by[key]


@contextmanager
def registered() -> Iterator[None]:
    """`register` for the length of a `with` block. Leaving it ends no other block, and no `register`.

    Examples
    --------
    >>> with registered():
    ...     Mixture(["water", "sodium chloride"], ws=[0.8, 0.2]).ViscosityLiquidMixture.method
    'brine_thermo'
    """
    block = object()
    with _changing_who_wants():
        _wanted_by[block] = threading.get_ident()
    try:
        yield
    finally:
        with _changing_who_wants():
            _wanted_by.pop(block, None)
