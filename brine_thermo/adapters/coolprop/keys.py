"""Calculates CoolProp's output keys for a brine, from CoolProp's pairs of inputs."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from itertools import repeat
from operator import attrgetter
from typing import Any

import numpy as np

from ... import inputs
from ...brine import Brine, access, limits, state_variables
from ...errors import BrineError, unknown_name
from ...numerics import Real
from .. import liquid_states
from .names import Code

#: A function that calculates an output from a `Fluid` and the values of the two inputs.
Call = Callable[["Fluid", Any, Any], Any]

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
#: The outputs that one call of `Brine.at` gives, and their names in its result.
_IN_STATE = {"T": "T", "D": "rho", "V": "mu", "C": "Cp", "L": "k", "Prandtl": "Pr"}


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
    """Whether the name is that of a key which needs no state."""
    return isinstance(name, str) and _KEYS.get(name) in _CONSTANTS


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
    """A brine with CoolProp's conventions. It calculates each constant once, when it is first needed."""

    def __init__(self, brine: Brine, code: Code | None = None) -> None:
        self.brine, self.code = brine, code

    @cached_property
    def h0(self) -> float:
        return liquid_states.reference(self.brine, "enthalpy")

    @cached_property
    def s0(self) -> float:
        return liquid_states.reference(self.brine, "entropy")

    @cached_property
    def T_freeze(self) -> float:
        return float(self.brine.freezing_point())

    @cached_property
    def span(self) -> tuple[float, float]:
        return limits.liquid_span(self.brine)

    @cached_property
    def fractions(self) -> tuple[float, float]:
        if self.code:
            return _fractions(self.code)
        if len(w := access.composition(self.brine)) != 1:
            raise BrineError(
                f"fraction_min and fraction_max are defined only for one solute, not for {self.brine}."
            )
        return limits.concentration_span(self.brine, *w)

    @cached_property
    def from_density(self) -> Callable[[Any, Any], Real]:
        return state_variables.density_inverse(self.brine)

    @cached_property
    def from_caloric(self) -> Callable[..., Real]:
        return state_variables.caloric_inverse(self.brine)


def _fractions(code: Code) -> tuple[float, float]:
    """The lowest and the highest concentration of one of CoolProp's solutions, on its own basis."""
    span = limits.concentration_span(code.brine(0.0), code.solute)
    if code.basis == "mass":
        return span
    low, high = (float(Brine({code.solute: w}).concentration(code.basis)[code.solute.name]) for w in span)
    return low, high


def limit_of(code: Code, key: object) -> float | None:
    """A limit of one of CoolProp's solutions at any concentration, or None if the key is not a limit."""
    if not is_constant(key) or key_of(key) == "T_freeze":
        return None
    ends = _fractions(code) if key_of(key).startswith("fraction") else code.solute.limits.T
    return float(ends[key_of(key).endswith("max")])


#: The outputs that need no state.
_CONSTANTS: dict[str, Callable[[Fluid], float]] = {
    "T_freeze": attrgetter("T_freeze"),
    "Tmin": lambda fluid: fluid.span[0],
    "Tmax": lambda fluid: fluid.span[1],
    "fraction_min": lambda fluid: float(fluid.fractions[0]),
    "fraction_max": lambda fluid: float(fluid.fractions[1]),
}
#: The outputs that do not depend on pressure, as functions of a brine and T.
_OF_TEMPERATURE: dict[str, Callable[[Brine, Any], Real]] = {
    "D": Brine.density,
    "C": Brine.heat_capacity,
    "V": Brine.viscosity,
    "L": Brine.thermal_conductivity,
    "Prandtl": lambda brine, T: brine.at(T).Pr,
    "isobaric_expansion_coefficient": Brine.thermal_expansion,
    "T": lambda brine, T: inputs.temperature(T) + 0.0 * brine.density(T),
}
#: The other outputs, as functions of a fluid, T and P.
_OF_STATE: dict[str, Call] = {
    "P": lambda fluid, T, P: _broadcast(_pressure(P), fluid.brine.density(T)),
    "H": lambda fluid, T, P: fluid.brine.enthalpy(T, P=P) - fluid.h0,
    "S": lambda fluid, T, P: fluid.brine.entropy(T, P=P) - fluid.s0,
    "U": lambda fluid, T, P: (
        fluid.brine.enthalpy(T, P=P) - fluid.h0 - inputs.numbers(P, "P") / fluid.brine.density(T)
    ),
}
#: For each input that may accompany P, the temperature as a function of a fluid, that input and P.
_TEMPERATURE: dict[str, Call] = {
    "D": lambda fluid, rho, P: fluid.from_density(rho, P),
    "H": lambda fluid, h, P: fluid.from_caloric(
        "enthalpy", (h if type(h) is float else inputs.numbers(h, "H")) + fluid.h0, P
    ),
    "S": lambda fluid, s, P: fluid.from_caloric(
        "entropy", (s if type(s) is float else inputs.numbers(s, "S")) + fluid.s0, P
    ),
}
#: The derivatives of each variable with respect to T and to P, as functions of a brine and T.
_SLOPES: dict[str, tuple[Callable[[Brine, Real], Real], ...]] = {
    "T": (lambda brine, T: 1.0, lambda brine, T: 0.0),
    "P": (lambda brine, T: 0.0, lambda brine, T: 1.0),
    "D": (lambda brine, T: -brine.density(T) * brine.thermal_expansion(T), lambda brine, T: 0.0),
    "H": (Brine.heat_capacity, lambda brine, T: state_variables.per_pascal(brine, "enthalpy", T)),
    "S": (
        lambda brine, T: brine.heat_capacity(T) / T,
        lambda brine, T: state_variables.per_pascal(brine, "entropy", T),
    ),
}


def _derivative(key: str, of: str, by: str, held: str) -> Callable[[Brine, Any], Real]:
    """The function that gives d(of)/d(by) at constant `held`, as the ratio of two Jacobians."""
    if not {of, by, held} <= _SLOPES.keys():
        raise BrineError(f"{key} is not defined for a brine. A derivative may be among {', '.join(_SLOPES)}.")

    def jacobian(name: str, brine: Brine, T: Real) -> Real:
        (by_T, by_P), (held_by_T, held_by_P) = _SLOPES[name], _SLOPES[held]
        first = 0.0 if held in ("T", "D") else by_T(brine, T) * held_by_P(brine, T)
        return first if held == "P" else first - by_P(brine, T) * held_by_T(brine, T)

    def derivative(brine: Brine, T: Any) -> Real:
        T = _OF_TEMPERATURE["T"](brine, T)
        divisor = jacobian(by, brine, T) + 0.0 * T
        inputs.raise_where(divisor == 0, T, lambda _: f"{key} is not defined for an incompressible brine.")
        return jacobian(of, brine, T) / divisor + 0.0

    return derivative


def _output(key: str) -> Call:
    """The function of a fluid, T and P that gives an output key."""
    if key in _OF_STATE:
        return _OF_STATE[key]
    if match := _DERIVATIVE.fullmatch(key):
        of_T = _derivative(key, *match.groups())
    elif key in _OF_TEMPERATURE:
        of_T = _OF_TEMPERATURE[key]
    else:
        raise BrineError(f"{key} is not defined for a brine, which is all liquid.")
    P_max = limits.P_MAX
    return lambda fluid, T, P: (
        of_T(fluid.brine, T)
        if type(P) is float and 0 <= P <= P_max
        else _broadcast(of_T(fluid.brine, T), _pressure(P))
    )


def _saturated(of_state: Call) -> Call:
    def call(fluid: Fluid, T: Any, Q: Any) -> Any:
        Q = inputs.numbers(Q, "Q")
        inputs.raise_where(Q != 0, Q, lambda Q: f"A brine is all liquid, so Q must be 0, not {Q:g}.")
        return of_state(fluid, T, _broadcast(fluid.brine.vapor_pressure(T), Q))

    return call


def _from_inputs(of_state: Call | None, name1: object, name2: object) -> Call:
    """Convert a function of T and P to one of the two named inputs. With None, the result gives T."""
    first, second = key_of(name1), key_of(name2)
    if (first == "P" and second != "P") or (first, second) == ("Q", "T"):
        forward = _from_inputs(of_state, second, first)
        return lambda fluid, a, b: forward(fluid, b, a)
    if (first, second) == ("T", "Q"):
        return _saturated(of_state or _output("T"))
    if (first, second) == ("T", "P"):
        return of_state or _output("T")
    if second != "P" or first not in _TEMPERATURE:
        raise BrineError(
            f"The inputs {name1} and {name2} do not determine the state of a brine. Give P with T, H, S or D."
        )
    temperature = _TEMPERATURE[first]
    if of_state is None:
        return temperature
    return lambda fluid, value, P: of_state(fluid, temperature(fluid, value, P), P)


def _one_output(output: object, name1: object, name2: object) -> Call:
    key = key_of(output)
    if key in _CONSTANTS:
        constant = _CONSTANTS[key]
        return lambda fluid, a, b: (
            constant(fluid) if type(a) is type(b) is float else filled(constant(fluid), a, b)
        )
    of_numbers = _from_inputs(None if key == "T" else _output(key), name1, name2)
    if key in _OF_TEMPERATURE and (name1, name2) == ("T", "P"):  # the commonest call skips a layer
        of_T, P_max = _OF_TEMPERATURE[key], limits.P_MAX
        return lambda fluid, T, P: (
            of_T(fluid.brine, T)
            if type(T) is type(P) is float and 0 <= P <= P_max
            else _call_with_arrays(of_numbers, fluid, T, P)
        )
    return lambda fluid, a, b: (
        of_numbers(fluid, a, b) if type(a) is type(b) is float else _call_with_arrays(of_numbers, fluid, a, b)
    )


def as_columns(outputs: Any) -> np.ndarray:
    """Arrange several outputs as CoolProp does: along the last axis, and with no axis of length one."""
    stacked = np.array(outputs)
    return np.array(stacked.transpose(*range(1, stacked.ndim), 0).squeeze(), ndmin=1, order="C")


def _several_outputs(outputs: tuple[object, ...], name1: object, name2: object) -> Call:
    calls = [_one_output(output, name1, name2) for output in outputs]

    def one_by_one(fluid: Fluid, a: Any, b: Any) -> np.ndarray:
        return as_columns([call(fluid, a, b) for call in calls])

    keys = [key_of(output) for output in outputs]
    if len(keys) < 2 or not {*keys} <= _IN_STATE.keys():
        return one_by_one
    fields = attrgetter(*(_IN_STATE[key] for key in keys))
    of_state = _from_inputs(
        lambda fluid, T, P: fields(fluid.brine.at(_broadcast(inputs.numbers(T, "T"), _pressure(P)))),
        name1,
        name2,
    )

    def together(fluid: Fluid, a: Any, b: Any) -> np.ndarray:
        try:
            return as_columns(of_state(fluid, a, b))
        except BrineError:  # the fault may be in a property that was not asked for
            return one_by_one(fluid, a, b)

    return together


def call_for(output: object, name1: object, name2: object) -> Call:
    """The function that gives an output, or a tuple of outputs, from a fluid and the two named inputs."""
    if isinstance(output, tuple):
        return _several_outputs(output, name1, name2)
    return _one_output(output, name1, name2)


def _as_few_numbers(x: Any) -> Any:
    """x as a float if it is a number, or as a list if it holds a few numbers. Otherwise None."""
    if type(x) is float or inputs.is_other_scalar(x):
        return float(x)
    if type(x) is np.ndarray and x.ndim == 1 and 0 < x.size <= _FEW:
        x = x.tolist()
    if type(x) in (list, tuple) and 0 < len(x) <= _FEW and {*map(type, x)} <= {float, int}:
        return x
    return None


def _call_with_arrays(call: Call, fluid: Fluid, first: Any, second: Any) -> Any:
    """Evaluate `call` for inputs of any type. A few numbers are faster one at a time than with NumPy."""
    a, b = _as_few_numbers(first), _as_few_numbers(second)
    if type(a) is type(b) is float:
        return call(fluid, a, b)
    if a is not None and b is not None:
        pairs = zip(repeat(a) if type(a) is float else a, repeat(b) if type(b) is float else b)
        if float in (type(a), type(b)) or len(a) == len(b):
            try:
                return np.array([call(fluid, x, y) for x, y in pairs])
            except BrineError:
                pass  # the array call below raises it again, with the index
    return call(fluid, a if type(a) is float else first, b if type(b) is float else second)


def filled(value: float, a: Any, b: Any) -> Any:
    """A constant in the shape of the two inputs."""
    shape = inputs.common_shape({"one input": np.asarray(a), "the other": np.asarray(b)})
    return np.full(shape, value) if shape else value
