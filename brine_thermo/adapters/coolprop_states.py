"""Calculates CoolProp's output keys for a brine, from CoolProp's pairs of inputs."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

from .. import inputs
from ..brine import Brine, access, ice, limits, state_variables
from ..brine.access import require_single_brine
from ..errors import BrineError, unknown_name
from ..numerics import Real
from . import liquid_states

#: A function that calculates an output from the values of the two inputs.
Call = Callable[[Any, Any], Any]

#: The name that we use for each key, with CoolProp's other names for it. Each is also valid in capitals.
_SPELLINGS = {
    "T": "", "P": "", "Q": "", "D": "Dmass", "H": "Hmass", "S": "Smass", "U": "Umass",
    "C": "Cpmass O Cvmass", "V": "viscosity", "L": "conductivity", "Prandtl": "",
    "isobaric_expansion_coefficient": "", "T_freeze": "", "Tmin": "T_min", "Tmax": "T_max",
    "fraction_min": "", "fraction_max": "",
}  # fmt: skip
_KEYS = {
    each: key
    for key, others in _SPELLINGS.items()
    for name in (key, *others.split())
    for each in (name, name.upper())
}
#: Up to this number of states are calculated one at a time.
_FEW = 10
_DERIVATIVE = re.compile(r"d\((\w+)\)/d\((\w+)\)\|(\w+)")
#: The keys that need no state.
CONSTANTS = ("T_freeze", "Tmin", "Tmax", "fraction_min", "fraction_max")
_BRINE_PROPERTIES = {"D": "density", "C": "heat_capacity", "V": "viscosity", "L": "thermal_conductivity",
          "isobaric_expansion_coefficient": "thermal_expansion"}  # fmt: skip


def key_of(name: object) -> str:
    """The name that we use for one of CoolProp's keys."""
    if match := _DERIVATIVE.fullmatch(str(name)):
        return "d({})/d({})|{}".format(*map(key_of, match.groups()))
    if not isinstance(name, str) or name not in _KEYS:
        raise unknown_name(
            "key for a brine", name, _SPELLINGS, "It is not defined for an incompressible solution."
        )
    return _KEYS[name]


def is_constant(name: object) -> bool:
    return isinstance(name, str) and _KEYS.get(name) in CONSTANTS


def _pressure(P: Any) -> Real:
    """Validate P. Zero is accepted, because scripts pass it where the pressure does not matter."""
    if 0 <= P <= limits.P_MAX if type(P) is float else inputs.is_array_within(P, 0, limits.P_MAX):
        return P
    P = inputs.positive(P, "P", or_zero=True)
    limits.require_pressure(P)
    return P


def _broadcast(value: Real, like: Real) -> Real:
    """Broadcast `value` to the shape that it has in common with `like`."""
    if type(like) is float or like.shape == np.shape(value):
        return value
    return value + np.zeros(inputs.common_shape({"one input": value, "the other": like}))


class Fluid:
    """A brine with CoolProp's conventions. `basis` is the concentration basis of the fluid's name."""

    def __init__(self, brine: Brine, basis: str = "mass") -> None:
        self.brine, self.basis = ice.refuse(require_single_brine(brine, "fluid"), "PropsSI"), basis

    @cached_property
    def h0(self) -> float:
        return liquid_states.reference(self.brine, "enthalpy")

    @cached_property
    def s0(self) -> float:
        return liquid_states.reference(self.brine, "entropy")

    def constant(self, key: str) -> float:
        if key == "T_freeze":
            return float(self.brine.freezing_point())
        if key in ("Tmin", "Tmax"):
            return limits.liquid_span(self.brine)[key == "Tmax"]
        w = access.composition(self.brine)
        if len(w) != 1:
            raise BrineError(f"{key} is defined only for a brine of one solute, not for {self.brine}.")
        ((solute, _),) = w.items()
        limit = solute.limits.w[key == "fraction_max"]
        return float(
            limit if self.basis == "mass" else Brine({solute: limit}).concentration(self.basis)[solute.name]
        )

    def _output(self, key: str) -> Call:
        """The function of T and P that gives an output key."""
        brine, P_max = self.brine, limits.P_MAX
        if key in _BRINE_PROPERTIES or key == "Prandtl":
            of_T = (
                getattr(brine, _BRINE_PROPERTIES[key])
                if key in _BRINE_PROPERTIES
                else lambda T: brine.at(T).Pr
            )
            return lambda T, P: (
                of_T(T) if type(P) is float and 0 <= P <= P_max else _broadcast(of_T(T), _pressure(P))
            )
        if key in ("H", "U"):
            h0, enthalpy = self.h0, brine.enthalpy
            if key == "H":
                return lambda T, P: enthalpy(T, P=P) - h0
            return lambda T, P: enthalpy(T, P=P) - h0 - inputs.numbers(P, "P") / brine.density(T)
        if key == "S":
            s0, entropy = self.s0, brine.entropy
            return lambda T, P: entropy(T, P=P) - s0
        others: dict[str, Callable[[Real], Real]] = {
            "d(D)/d(T)|P": lambda T: -brine.density(T) * brine.thermal_expansion(T),
            "d(D)/d(P)|T": lambda T: 0.0 * brine.density(T),
            "d(H)/d(T)|P": brine.heat_capacity,
            "d(S)/d(T)|P": lambda T: brine.heat_capacity(T) / T,
            "d(H)/d(P)|T": lambda T: state_variables.per_pascal(brine, "enthalpy", T),
            "d(S)/d(P)|T": lambda T: state_variables.per_pascal(brine, "entropy", T),
        }
        if key in others:
            other = others[key]
            return lambda T, P: _broadcast(other(inputs.temperature(T)), _pressure(P))
        if key == "T":
            return lambda T, P: _broadcast(inputs.temperature(T) + 0.0 * brine.density(T), _pressure(P))
        if key == "P":
            return lambda T, P: _broadcast(_pressure(P), brine.density(T))
        raise BrineError(
            f"{key} is not defined for a brine. The available derivatives are: {', '.join(others)}."
        )

    def _temperature(self, key: str) -> Call:
        """The function that gives T from the value of an input key and P."""
        brine = self.brine
        if key == "D":
            return state_variables.density_inverse(brine)
        property, offset = ("enthalpy", self.h0) if key == "H" else ("entropy", self.s0)
        inverse = state_variables.caloric_inverse(brine)
        return lambda value, P: inverse(
            property, (value if type(value) is float else inputs.numbers(value, key)) + offset, P
        )

    def _saturated(self, output: str) -> Call:
        of_state = self._output(output)

        def call(T: Any, Q: Any) -> Any:
            Q = inputs.numbers(Q, "Q")
            inputs.raise_where(Q != 0, Q, lambda Q: f"A brine is all liquid, so Q must be 0, not {Q:g}.")
            return of_state(T, _broadcast(self.brine.vapor_pressure(T), Q))

        return call

    def call(self, output: object, name1: object, name2: object) -> Call:
        """The function that gives the output from the two inputs, in this order."""
        of_numbers = self._call(output, name1, name2)
        return lambda a, b: (
            of_numbers(a, b) if type(a) is type(b) is float else _call_with_arrays(of_numbers, a, b)
        )

    def _call(self, output: object, name1: object, name2: object) -> Call:
        key = key_of(output)
        if key in CONSTANTS:
            value = self.constant(key)
            return lambda a, b: value if type(a) is type(b) is float else _filled(value, a, b)
        first, second = key_of(name1), key_of(name2)
        if (first == "P" and second != "P") or (first, second) == ("Q", "T"):
            forward = self._call(key, second, first)
            return lambda a, b: forward(b, a)
        if (first, second) == ("T", "Q"):
            return self._saturated(key)
        if second != "P" or first not in ("T", "H", "S", "D"):
            raise BrineError(
                f"The inputs {name1} and {name2} do not determine the state of a brine. Give P with T, H, S "
                "or D."
            )
        if first == "T":
            return self._output(key)
        temperature = self._temperature(first)
        if key == "T":
            return temperature
        of_state = self._output(key)
        return lambda value, P: of_state(temperature(value, P), P)


def _as_few_numbers(x: Any) -> Any:
    """x as a float if it is a number, or as a list if it holds a few numbers. Otherwise None."""
    if type(x) is float or inputs.is_other_scalar(x):
        return float(x)
    if type(x) is np.ndarray and x.ndim == 1 and 0 < x.size <= _FEW:
        x = x.tolist()
    if type(x) in (list, tuple) and 0 < len(x) <= _FEW and {*map(type, x)} <= {float, int}:
        return x
    return None


def _call_with_arrays(call: Call, first: Any, second: Any) -> Any:
    """Evaluate `call` for inputs of any type. A few numbers are faster one at a time than with NumPy."""
    a, b = _as_few_numbers(first), _as_few_numbers(second)
    if type(a) is type(b) is float:
        return call(a, b)
    if a is not None and b is not None:
        pairs = zip(repeat(a) if type(a) is float else a, repeat(b) if type(b) is float else b)
        if float in (type(a), type(b)) or len(a) == len(b):
            try:
                return np.array([call(x, y) for x, y in pairs])
            except BrineError:
                pass  # the array call below raises it again, with the index
    return call(a if type(a) is float else first, b if type(b) is float else second)


def _filled(value: float, a: Any, b: Any) -> Any:
    shape = inputs.common_shape({"one input": np.asarray(a), "the other": np.asarray(b)})
    return np.full(shape, value) if shape else value
