"""The public functions that give our methods to thermo's objects: to one object, or to every new one."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from thermo import Mixture, PropertyCorrelationsPackage

from ..errors import BrineError
from . import mixture, package, patches

_Target = TypeVar("_Target", bound=Any)


def attach(obj: _Target) -> _Target:
    """Give one `Mixture`, `Stream` or `PropertyCorrelationsPackage` our methods. No other object changes.

    Parameters
    ----------
    obj : Mixture, Stream or PropertyCorrelationsPackage
        The object to change. It is left unchanged if it is not a brine that this package covers.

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
        mixture.convert_existing(obj)
    else:
        raise BrineError(
            f"attach takes a thermo Mixture, Stream or PropertyCorrelationsPackage, not {obj!r:.60}."
        )
    return obj


_hooks = patches.ConstructorHooks(mixture.convert_new, package.give_methods, mixture.sum_if_ours)
#: The key under which `register` requests the hooks. Each `registered` block has its own key.
_REGISTER = "register"


def register() -> None:
    """Give our methods to every `Mixture`, `Stream` and `PropertyCorrelationsPackage` made from now on.

    This applies to mixtures of water and known solutes, including users' registered fits. Unknown components
    of up to 5 % by mass are ignored, with a warning. A state that is out of range uses thermo's own method,
    joined to ours, with a warning. A frozen state raises `PhaseError`.

    Examples
    --------
    >>> register()
    >>> round(Mixture(["water", "calcium chloride"], ws=[0.75, 0.25], T=253.15).k, 2)
    0.51
    >>> unregister()
    """
    _hooks.request(_REGISTER)


def unregister() -> None:
    """Undo `register`, and end this thread's `registered` blocks. Existing objects keep our methods.

    Examples
    --------
    >>> unregister()
    >>> Mixture(["water", "sodium chloride"], ws=[0.8, 0.2]).ViscosityLiquidMixture.method
    'Laliberte'
    """
    _hooks.release_all(threading.get_ident())


@contextmanager
def registered() -> Iterator[None]:
    """Apply `register` inside a `with` block. Leaving the block does not undo other blocks or `register`.

    Examples
    --------
    >>> with registered():
    ...     Mixture(["water", "sodium chloride"], ws=[0.8, 0.2]).ViscosityLiquidMixture.method
    'brine_thermo'
    """
    block = object()
    _hooks.request(block, threading.get_ident())
    try:
        yield
    finally:
        _hooks.release(block)
