"""CoolProp's functions `PropsSI`, `Props1SI` and `PhaseSI`. They pass any fluid but a brine to CoolProp."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import inputs
from ...brine import Brine, access, ice
from ...errors import BrineError, OutOfRangeError, if_known, join_sentences, without_hints
from ...solutes import registry
from . import keys, names
from .keys import Call, Fluid, is_constant
from .passing_on import coolprop_module, is_only_out_of_range, with_coolprop

#: The fluids by name, or by the `id` of a `Brine`, which the entry keeps alive. None marks a fluid that
#: CoolProp calculates. It is emptied when a fit is registered or unregistered.
_fluids: dict[Any, Fluid | None] = {}
#: The function for each combination of an output and two inputs. It serves every fluid.
_calls: dict[tuple[Any, ...], Call] = {}
#: Either cache is emptied when it exceeds this size.
_CACHE_SIZE = 400
_NOT_CACHED = object()

registry.ON_CHANGE.append(_fluids.clear)


def fluid_of(fluid: Any) -> Fluid | None:
    """The brine that a name or a `Brine` stands for, or None if CoolProp calculates this fluid."""
    key = fluid if isinstance(fluid, str) else id(fluid)
    found: Any = _fluids.get(key, _NOT_CACHED)
    if found is not _NOT_CACHED:
        return found
    if isinstance(fluid, str):
        named = names.brine_of(fluid)
        found = None if named is None else Fluid(*named)
    elif isinstance(fluid, Brine):
        found = Fluid(ice.refuse(access.require_single_brine(fluid, "fluid"), "PropsSI"))
    else:
        return None
    if len(_fluids) > _CACHE_SIZE:
        _fluids.clear()
    _fluids[key] = found
    return found


def _call_for(output: Any, name1: Any, name2: Any) -> Call:
    call = keys.call_for(output, name1, name2)
    if len(_calls) > _CACHE_SIZE:
        _calls.clear()
    if all(isinstance(name, str) for name in (name1, name2)):  # a constant accepts anything as its inputs
        _calls[output, name1, name2] = call
    return call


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
    A frozen state raises a `ValueError`, even if it is only one element of an array. So does a state outside
    our range, unless CoolProp has the solution and a value for it: that value is returned, with a warning.
    docs/simulators.md lists the codes, and the differences from CoolProp.

    Examples
    --------
    >>> round(PropsSI("D", "T", 253.15, "P", 2e5, "INCOMP::MCA[0.25]"))
    1246
    >>> round(PropsSI("T_freeze", "NaCl[0.05]&CaCl2[0.2]"), 1)
    244.2
    """
    if value1 is None and fluid is None:
        return Props1SI(name1, output)
    if type(output) is not str and isinstance(output, list | np.ndarray):
        output = tuple(output)
    try:
        ours = _fluids.get(fluid if type(fluid) is str else id(fluid)) or fluid_of(fluid)
        if ours is not None:
            try:
                call = _calls[output, name1, name2]
            except (KeyError, TypeError):  # `_call_for` rejects a key that cannot be hashed
                call = _call_for(output, name1, name2)
            return call(ours, value1, value2)
    except BrineError as error:
        refusal = error
    else:
        return coolprop_module().PropsSI(output, name1, value1, name2, value2, fluid)
    with without_hints():
        try:
            return _after_refusal(refusal, output, name1, value1, name2, value2, fluid)
        except OutOfRangeError as error:
            if error.place and "T" in (name1, name2):
                error.advice = join_sentences(error.advice, "To get NaN for such states, use Brine.table.")
            raise


def _after_refusal(error: BrineError, output: Any, name1: Any, a: Any, name2: Any, b: Any, fluid: Any) -> Any:
    """Answer a call for one of CoolProp's solutions that has no fraction, or is outside our range."""
    found = names.code_in(fluid)
    if found is None:
        raise error
    code, fraction = found

    def answer(key: Any) -> Any:
        if fraction is None and (limit := keys.limit_of(code, key)) is not None:
            return keys.filled(limit, a, b)
        if not is_only_out_of_range(error):
            raise error
        call = keys.call_for(key, name1, name2)
        first, second = inputs.numbers(a, name1), inputs.numbers(b, name2)
        inputs.common_shape({"one input": first, "the other": second})

        def ours(x: float, y: float) -> float:
            return call(fluid_of(fluid), x, y)  # type: ignore[arg-type]

        return with_coolprop(ours, (key, name1, first, name2, second, fluid), error)

    return keys.as_columns([answer(key) for key in output]) if isinstance(output, tuple) else answer(output)


def _is_ours(fluid: Any) -> bool:
    return names.code_in(fluid) is not None or fluid_of(fluid) is not None


def Props1SI(fluid: Any, output: Any) -> float:
    """A property that does not depend on the state, as from CoolProp's `Props1SI`.

    Parameters
    ----------
    fluid : str or Brine
        As for `PropsSI`. One of CoolProp's solutions needs no fraction for its limits.
    output : str
        "T_freeze", "Tmin", "Tmax", "fraction_min" or "fraction_max". The two arguments may be swapped.

    Returns
    -------
    float

    Examples
    --------
    >>> Props1SI("INCOMP::MPG", "fraction_max")
    0.65
    """
    key, name = (fluid, output) if not _is_ours(fluid) and _is_ours(output) else (output, fluid)
    if not _is_ours(name):
        return coolprop_module().PropsSI(output, fluid)
    if not is_constant(key):
        raise BrineError(f"{key!r:.40} depends on the state, so PropsSI needs all six arguments.")
    return float(PropsSI(key, "", 0.0, "", 0.0, name))


def PhaseSI(name1: str, value1: float, name2: str, value2: float, fluid: Any) -> str:
    """The phase of a fluid at one state, with the arguments and conventions of CoolProp's `PhaseSI`.

    Parameters
    ----------
    name1, name2 : str
        The two inputs, as for `PropsSI`.
    value1, value2 : float
        Their values, in SI units.
    fluid : str or Brine
        As for `PropsSI`.

    Returns
    -------
    str
        For a brine, "liquid". If it is frozen, boiling or out of range, "unknown: " and the reason.

    Examples
    --------
    >>> PhaseSI("T", 258.15, "P", 2e5, "INCOMP::MPG-40%")
    'liquid'
    >>> PhaseSI("T", 258.15, "P", 2e5, "INCOMP::MPG-20%")
    'unknown: 20 % propylene_glycol at 258.15 K (-15.00 °C) is partly frozen: ...'
    """
    try:
        if not _is_ours(fluid):
            return coolprop_module().PhaseSI(name1, value1, name2, value2, fluid)
        state = name1, inputs.scalar(value1, name1), name2, inputs.scalar(value2, name2), fluid
        T, P = (float(PropsSI(key, *state)) for key in "TP")
        boiling = if_known(lambda: fluid_of(fluid).brine.vapor_pressure(T))  # type: ignore[union-attr]
    except BrineError as error:
        if isinstance(error, ImportError):
            raise
        return f"unknown: {error.reason}"
    if boiling and P < boiling:
        return f"unknown: The brine boils, because {P:g} Pa is below its vapour pressure of {boiling:.4g} Pa."
    return "liquid"
