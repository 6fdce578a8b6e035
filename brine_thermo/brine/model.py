"""The state behind a `Brine`: its composition and methods, and how a property is checked and evaluated."""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from .. import inputs
from ..correlations import catalog, inhibited, pressure, recommended
from ..correlations.fixed_composition import FixedComposition
from ..correlations.method import RECOMMENDED, Method
from ..correlations.polynomials import evaluate
from ..numerics import BLOCK, Real, anywhere, blockwise
from ..results import State
from ..solutes import Solute, present
from ..solutes.record import PROPERTIES
from ..validity import checks, inverses, liquid_range
from ..water import ATMOSPHERE

#: The properties that `FixedComposition` gives.
_CURVES = {
    name: getattr(FixedComposition, name)
    for name in (*PROPERTIES, "enthalpy", "entropy", "thermal_expansion")
}
#: Iterations for the temperature at a given enthalpy and pressure. Each gains two digits or more,
#: because the pressure term hardly changes with temperature.
_PRESSURE_ITERATIONS = 4
_NO_CHOICE: catalog.Chosen = MappingProxyType({})


class LiquidModel:
    """A composition and the methods chosen for it. It evaluates a property with every check.

    Attributes
    ----------
    given : dict
        The mass fraction of each solute that the user named, including those that are zero.
    w : dict
        The same, without the solutes that are zero in every state.
    shape : tuple
        The shape to which the mass fractions broadcast; () for a single composition.
    chosen : dict
        The method that `Brine.using` has chosen for each property.
    T_low, T_high, curves
        The fast path. Between these temperatures the brine is known to be liquid and in range, so the
        polynomials in `curves` (a `FixedComposition`) are evaluated without further checks. They are
        calculated on first use, only for a single composition on the recommended model or on that of
        an inhibited glycol, and are never pickled.
    """

    __slots__ = ("T_high", "T_low", "chosen", "curves", "given", "shape", "w")
    #: That of the slurry, Pa. It is None unless the brine may carry ice.
    yield_stress: float | None = None

    def __init__(self, given: Mapping[Solute, Real], chosen: catalog.Chosen = _NO_CHOICE) -> None:
        self.given, self.w, self.chosen = given, present(given), chosen
        self.shape: tuple[int, ...] = ()
        for fraction in given.values():
            if type(fraction) is not float:
                self.shape = inputs.common_shape(given)
        self.T_low, self.T_high = math.inf, -math.inf
        self.curves: Any = None

    def default_method(self, property: str) -> Method:
        """The method that is used when the caller names none."""
        return catalog.default(property, self.w, self.chosen)

    def has(self, property: str) -> bool:
        """Whether any method gives the property. A user's fit may lack it."""
        return bool(catalog.covering(property, self.w, self.chosen))

    def solutes_for(self, method: Method | None = None) -> dict[Solute, Real]:
        """The composition to pass to a method. Water given as 0 % of a solute uses that solute's equation."""
        if self.w:
            return self.w
        known = (each for each in self.given if each.built_in and not (method and method.objection([each])))
        return dict.fromkeys(list(known)[:1], 0.0)

    def is_all_recommended(self) -> bool:
        """Whether every property comes from the recommended model of built-in solutes."""
        return not self.chosen and checks.has_activity_model(self.w)

    def fast_method(self) -> str:
        """The name of the method that gives all the `curves`, or '' if no single method does."""
        if not self.chosen:
            for solute in self.w:  # this is `checks.has_activity_model`, written out for speed
                if not solute.built_in:
                    return ""
            return RECOMMENDED
        is_inhibited = all(
            name in self.chosen and self.chosen[name].name == inhibited.NAME for name in _CURVES
        )
        return inhibited.NAME if is_inhibited else ""

    def checked_temperature(self, T: Any) -> Real:
        """The user's T as a float or an array that broadcasts with the composition."""
        return self.broadcast(inputs.temperature(T))

    def broadcast(self, x: Real) -> Real:
        """x, broadcast to the shape of any array of zeros in the composition, which `w` leaves out."""
        if self.shape:
            shape = inputs.common_shape({"T": x, **self.given})
            if shape != inputs.common_shape({"T": x} | self.w):
                return np.broadcast_to(x, shape)
        return x

    def _on_fast_path(self, T: Any) -> bool:
        """Whether T, as the user gave it, is a float or an array that is known to pass every check."""
        if type(T) is float:
            return self.T_low <= T <= self.T_high
        return inputs.is_array_within(T, self.T_low, self.T_high)

    def _known_liquid(self, T: Real) -> bool:
        """Prepare the fast path, and return whether it covers T, which has already been validated."""
        return self._prepare_fast_path(type(T) is float) and self._on_fast_path(T)

    def _prepare_fast_path(self, single_state: bool = False) -> bool:
        """Calculate `curves`, `T_low` and `T_high`, and return whether the fast path covers any T."""
        if self.T_low == math.inf and not self.shape and (name := self.fast_method()):
            used_before = self.curves is not None
            if not used_before:
                self.curves = FixedComposition(self.w) if name == RECOMMENDED else inhibited.curves(self.w)
            # Finding the first solid of a mixture is slow, so it is postponed until a second state is
            # requested.
            if len(self.w) < 2 or used_before or not single_state:
                high, low = liquid_range.liquid_window(self.w)
                if name != RECOMMENDED:
                    low = min(max(low, inhibited.lowest_temperature(self.w)), high + 1)
                self.T_high, self.T_low = high, low
        return self.T_low <= self.T_high

    def state(self, T: Any, extrapolate: bool = False, metastable: bool = False) -> State:
        """Density, viscosity, heat capacity and conductivity by the default methods."""
        if not self._on_fast_path(T):
            T = self.checked_temperature(T)
            if extrapolate or not self.is_all_recommended():
                values = [self.value(name, T, None, extrapolate, metastable) for name in PROPERTIES]
                return State(np.full_like(values[0], T) if np.ndim(values[0]) else T, *values)
            if not self._known_liquid(T):
                checks.require_valid(recommended.STATE, T, self.w, metastable=metastable)
            if self.shape:
                return State(*blockwise(recommended.STATE.equation, T, self.w))
        if type(T) is float:
            return tuple.__new__(State, evaluate(self.curves.coefficients, T, math.exp))
        return tuple.__new__(State, self.curves.states(T.reshape(-1)).reshape(len(State._fields), *T.shape))

    def value(
        self,
        property: str,
        T: Any,
        name: str | None = None,
        extrapolate: bool = False,
        metastable: bool = False,
    ) -> Real:
        """A property at 1 atm, by the named method or else the default one."""
        curve = _CURVES.get(property) if name is None or name == self.fast_method() else None
        if curve is not None and type(T) is float:
            if self.curves is None and len(self.w) == 1:  # even the first call can then skip the checks
                self._prepare_fast_path()
            if self.T_low <= T <= self.T_high:
                return curve(self.curves, T)
        if curve is None or not self._on_fast_path(T):
            method = catalog.choose(property, name, self.w, self.chosen)
            T = self.checked_temperature(T)
            w = self.w if method.name == RECOMMENDED else self.solutes_for(method)
            if method.name != self.fast_method() or not self._known_liquid(T):
                return checks.checked_value(method, T, w, extrapolate, metastable)
            if curve is None:
                return blockwise(method.equation, T, w)
        if type(T) is float or T.size <= BLOCK:
            return curve(self.curves, T)
        return blockwise(lambda T, _: curve(self.curves, T), T, {})

    def pressure_term(
        self, property: str, T: Any, P: Real, extrapolate: bool = False, metastable: bool = False
    ) -> Real:
        """The change in "enthalpy" or "entropy" from 1 atm to P, by the default density."""
        rho, beta = (
            self.value(name, T, None, extrapolate, metastable) for name in ("density", "thermal_expansion")
        )
        inputs.common_shape({"T": rho, "P": P})
        return pressure.TERMS[property](self.checked_temperature(T), P, rho, beta)

    def value_at_pressure(
        self, property: str, T: Any, name: str | None, P: Any, extrapolate: bool, metastable: bool
    ) -> Real:
        """The "enthalpy" or the "entropy" at a pressure."""
        is_single = type(T) is type(P) is float and name is None
        if is_single and self.T_low <= T <= self.T_high and 0 < P <= pressure.P_MAX:
            return _CURVES[property](self.curves, T, P)
        P = checked_pressure(P, extrapolate)
        if name is None and self._on_fast_path(T):
            curve = _CURVES[property]
            if type(P) is float and (type(T) is float or T.size <= BLOCK):
                return curve(self.curves, T, P)
            inputs.common_shape({"T": T, "P": P})
            return blockwise(lambda T, _, P: curve(self.curves, T, P), T, {}, P)
        value = self.value(property, T, name, extrapolate, metastable)
        if P is ATMOSPHERE:
            return value
        return value + self.pressure_term(property, T, P, extrapolate, metastable)

    def fast_temperature(self, property: str, value: Real, P: Real, low: float, high: float) -> Real | None:
        """Find T by Newton's method on `curves`.

        It is None unless every answer is between `low` and `high`.
        """
        if type(P) is float and (type(value) is float or 0 < value.size <= BLOCK):
            return self.curves.temperature(property, value, P, low, high)
        shape = inputs.common_shape({property: value, "P": P})
        if not math.prod(shape):
            return None

        def block(value: Real, _: object, P: Real) -> Real:
            T = self.curves.temperature(property, value, P, low, high)
            return np.full_like(value, math.nan) if T is None else T

        T = blockwise(block, np.broadcast_to(value, shape), {}, P)
        return None if np.isnan(T).any() else T

    def temperature_at(
        self, property: str, value: Any, P: Any, extrapolate: bool = False, metastable: bool = False
    ) -> Real:
        """The temperature at a given "enthalpy" or "entropy": the inverse of `value_at_pressure`."""
        P = checked_pressure(P, extrapolate)
        value = inputs.numbers(value, property)
        if self.T_low <= self.T_high or self._prepare_fast_path():
            T = self.fast_temperature(property, value, P, self.T_low, self.T_high)
            if T is not None:
                return T
        method = self.default_method(property)

        def temperature_at_1_atm(value: Real) -> Real:
            return inverses.temperature_for(method, method.equation, self.broadcast(value), self.w, property)

        T = temperature_at_1_atm(value)
        if anywhere(P != ATMOSPHERE):
            inputs.common_shape({property: T, "P": P})
            for _ in range(_PRESSURE_ITERATIONS):
                T = temperature_at_1_atm(value - self.pressure_term(property, T, P, True, True))
        self.value_at_pressure(property, T, None, P, extrapolate, metastable)  # raises if T is not valid
        return T

    def stored_choices(self) -> dict[str, tuple[str, Solute | None]]:
        """The chosen methods as they are stored: by name, with the record of a user's fit."""
        return {property: (method.name, method.fit) for property, method in self.chosen.items()}


def restored_choices(stored: Mapping[str, tuple[str, Solute | None]]) -> catalog.Chosen:
    """The inverse of `LiquidModel.stored_choices`."""
    return {
        property: catalog.of_fit(fit, name)[property] if fit else catalog.METHODS[property][name]
        for property, (name, fit) in stored.items()
    }


def checked_pressure(P: Any, extrapolate: bool = False) -> Real:
    """The user's P as a float or an array. It must be positive, and in range unless `extrapolate` is set."""
    if 0 < P <= pressure.P_MAX if type(P) is float else inputs.is_array_within(P, 1.0, pressure.P_MAX):
        return P
    P = inputs.positive(P, "P")
    if not extrapolate:
        checks.require_pressure(P)
    return P
