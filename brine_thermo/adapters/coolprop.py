"""A replacement for CoolProp's `PropsSI`. It calculates brines, and passes every other fluid to CoolProp."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..brine import Brine
from ..errors import BrineError, without_hints
from ..solutes import registry
from . import coolprop_names, hosts
from .coolprop_states import Call, Fluid, is_constant

__all__ = ["PropsSI"]

#: Caches, keyed by the fluid's name or by the `id` of a `Brine`, which the entry keeps alive. None marks a
#: fluid that CoolProp calculates. Both caches are emptied when they exceed `_CACHE_SIZE`, and when a fit is
#: registered or unregistered.
_fluids: dict[Any, Fluid | None] = {}
_calls: dict[tuple[Any, ...], Call] = {}
_CACHE_SIZE = 2048
_NOT_CACHED = object()


def _clear_caches() -> None:
    _calls.clear()
    _fluids.clear()


registry.ON_CHANGE.append(_clear_caches)


def _fluid(fluid: Any) -> Fluid | None:
    key = fluid if isinstance(fluid, str) else id(fluid)
    known: Any = _fluids.get(key, _NOT_CACHED)
    if known is not _NOT_CACHED:
        return known
    if len(_fluids) + len(_calls) > _CACHE_SIZE:
        _clear_caches()
    if isinstance(fluid, Brine):
        found: Fluid | None = Fluid(fluid)
    elif isinstance(fluid, str):
        named = coolprop_names.brine_of(fluid)
        found = None if named is None else Fluid(*named)
    else:
        return None
    _fluids[key] = found
    return found


def PropsSI(
    output: Any, name1: Any, value1: Any = None, name2: Any = None, value2: Any = None, fluid: Any = None
) -> float | np.ndarray:
    """A property of a fluid, with the arguments and conventions of CoolProp's `PropsSI`.

    Parameters
    ----------
    output : str or list of str
        A key, such as "D", "V", "C", "L", "H", "S", "Prandtl" or "T_freeze".
    name1, name2 : str
        "P" and one of "T", "H", "S" and "D", in either order. With two arguments, `name1` is the fluid.
    value1, value2 : float or array
        The values of the two inputs, in SI units. Enthalpy and entropy are zero at 293.15 K and 1 atm.
    fluid : str or Brine
        One of CoolProp's solutions, such as "INCOMP::MPG-30%"; a brine such as "NaCl[0.1]&CaCl2[0.15]" or
        "10% NaCl + 15% CaCl2"; or a `Brine`. Any other fluid is passed to CoolProp.

    Returns
    -------
    float or ndarray

    Notes
    -----
    A frozen or out-of-range state raises a `ValueError`, even if it is only one element of an array.
    docs/simulators.md lists the codes, and the differences from CoolProp.

    Examples
    --------
    >>> round(PropsSI("D", "T", 253.15, "P", 2e5, "INCOMP::MCA[0.25]"))
    1246
    >>> round(PropsSI("T_freeze", "NaCl[0.05]&CaCl2[0.2]"), 1)
    244.2
    """
    if value1 is None and fluid is None:
        swapped = is_constant(name1) and not is_constant(output)  # CoolProp accepts either order
        key, fluid = (name1, output) if swapped else (output, name1)
        if _fluid(fluid) is None:
            return _call_coolprop(output, name1)
        if not is_constant(key):
            raise BrineError(f"{key!r:.40} depends on the state, so PropsSI needs all six arguments.")
        output, name1, value1, name2, value2 = key, "", 0.0, "", 0.0
    if type(output) is not str and isinstance(output, list | np.ndarray):
        output = tuple(output)
    request = output, name1, name2, fluid if type(fluid) is str else id(fluid)
    try:
        call = _calls.get(request)
    except TypeError:  # an unhashable key, which `_prepare` rejects
        call = None
    try:
        return (call or _prepare(request, fluid))(value1, value2)
    except BrineError:
        with without_hints():
            raise


def _prepare(request: tuple[Any, ...], fluid: Any) -> Call:
    """Build the function that answers this combination of keys and fluid, and cache it for a brine."""
    output, name1, name2, _ = request
    ours = _fluid(fluid)
    if ours is None:
        return lambda value1, value2: _call_coolprop(output, name1, value1, name2, value2, fluid)
    if isinstance(output, tuple):
        call = _for_each([ours.call(key, name1, name2) for key in output])
    else:
        call = ours.call(output, name1, name2)
    _calls[request] = call
    return call


def _for_each(calls: list[Call]) -> Call:
    """Combine several outputs, as CoolProp does: one row for each state, and no axis of length one."""
    return lambda a, b: np.array(np.array([call(a, b) for call in calls]).T.squeeze(), ndmin=1)


def _call_coolprop(*arguments: Any) -> Any:
    return hosts.import_host("CoolProp.CoolProp", "coolprop").PropsSI(*arguments)
