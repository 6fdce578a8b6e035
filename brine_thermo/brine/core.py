"""What a `Brine` holds, and how a call finds its method and passes the checks."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import solutes as solute_records
from ..correlations import catalog, pressure
from ..correlations.curves import Curves
from ..correlations.method import RECOMMENDED, Method
from ..errors import BrineError
from ..ground import inputs
from ..ground.numerics import BLOCK, Real, anywhere, blockwise
from ..solutes import Solute, present
from ..solutes.record import PROPERTIES
from ..validity import targets, verdict
from ..water import ATMOSPHERE

_Kind = TypeVar("_Kind", bound="Core")
#: The properties that `Curves` gives.
_CURVES = {name: getattr(Curves, name) for name in (*PROPERTIES, "enthalpy", "entropy", "thermal_expansion")}
#: Each round gains two digits or more, since the pressure's term hardly changes with temperature.
_PRESSURE_ROUNDS = 4
_NO_CHOICE: catalog.Chosen = MappingProxyType({})


def named_pairs(by_dict: Any, by_keyword: Mapping[str, Any]) -> Collection[tuple[Any, Any]]:
    """The names and amounts that a caller gave, in a dict or as keywords."""
    if by_dict is None:
        return by_keyword.items()
    if not hasattr(by_dict, "items"):
        raise BrineError(f"Give amounts by name, as in Brine(NaCl=0.15), not {by_dict!r:.60}.")
    return [*by_dict.items(), *by_keyword.items()]


def index_among(pairs: Collection[tuple[Any, Any]]) -> Any:
    """The index of the first amount that is a pandas Series, or None."""
    return next((x.index for _, x in pairs if hasattr(x, "iloc")), None)


class Core:
    """The private part of `Brine`."""

    # Between _T_low and _T_high the brine is known to pass both checks of the recommended model, whose
    # equations are _curves. These and _T_ice, the freezing point, are worked out on demand, and only for a
    # brine of one composition that has chosen no other method. _index is that of a Series among the
    # fractions; it only labels `table`. None of them is stored.
    __slots__ = ("_T_high", "_T_ice", "_T_low", "_chosen", "_curves", "_given", "_index", "_shape", "_w")

    def __init__(self, composition: Mapping[Any, ArrayLike] | None = None, /, **solutes: ArrayLike) -> None:
        given = named_pairs(composition, solutes)
        self._given = solute_records.parse(given)
        self._w = present(self._given)
        self._shape: tuple[int, ...] = ()
        for fraction in self._given.values():
            if type(fraction) is not float:
                self._shape = inputs.common_shape(self._given)
        self._index = index_among(given) if self._shape else None
        self._chosen = _NO_CHOICE
        self._T_low, self._T_high = math.inf, -math.inf
        self._curves: Any = None
        self._T_ice: float | None = None

    @classmethod
    def _with(cls: type[_Kind], w: Mapping[Solute, Real], chosen: catalog.Chosen) -> _Kind:
        brine = cls(w)
        brine._chosen = chosen or _NO_CHOICE
        return brine

    def _covered(self, method: Method | None = None) -> dict[Solute, Real]:
        """The solutes that a method must know. Zero per cent of a solute still selects its equation."""
        if self._w:
            return self._w
        known = (each for each in self._given if each.built_in and not (method and method.objection([each])))
        return dict.fromkeys(list(known)[:1], 0.0)

    def _all_recommended(self) -> bool:
        return not self._chosen and verdict.modelled(self._w)

    def _temperature(self, T: Any) -> Real:
        return self._spread(inputs.temperature(T))

    def _spread(self, x: Real) -> Real:
        """x, spread out if an array of zeros in the composition asks for a larger shape."""
        if self._shape:
            shape = inputs.common_shape({"T": x} | self._given)
            if shape != inputs.common_shape({"T": x} | self._w):
                return np.broadcast_to(x, shape)
        return x

    def _quick(self, T: Any) -> bool:
        """Whether T, just as it came, is a float or an array that is already known to pass every check."""
        if type(T) is float:
            return self._T_low <= T <= self._T_high
        return inputs.is_array_within(T, self._T_low, self._T_high)

    def _known_liquid(self, T: Real) -> bool:
        """`_quick` for a checked T, after working out what it needs."""
        return self._find_window(type(T) is float) and self._quick(T)

    def _find_window(self, single_state: bool = False) -> bool:
        """Work out `_curves`, `_T_low` and `_T_high`, and say whether any temperature lies between."""
        if self._T_low == math.inf and not self._shape and self._all_recommended():
            again = self._curves is not None
            self._curves = self._curves or Curves(self._w)
            # A mixture's first solid is dear to find, and not worth it for a single state.
            if len(self._w) < 2 or again or not single_state:
                self._T_high, self._T_low = verdict.liquid_window(self._w)
        return self._T_low <= self._T_high

    def _value(self, property: str, T: Any, name: str | None, extrapolate: bool, metastable: bool) -> Real:
        curve = _CURVES.get(property) if name is None or name == RECOMMENDED else None
        if curve is None or not self._quick(T):
            method = catalog.choose(property, name, self._w, self._chosen)
            T = self._temperature(T)
            if method.name != RECOMMENDED:
                return verdict.value(method, T, self._covered(method), extrapolate, metastable)
            if not self._known_liquid(T):
                return verdict.value(method, T, self._w, extrapolate, metastable)
            if curve is None:
                return blockwise(method.equation, T, self._w)
        if type(T) is float or T.size <= BLOCK:
            return curve(self._curves, T)
        return blockwise(lambda T, _: curve(self._curves, T), T, {})

    def _pressure_term(self, property: str, T: Any, P: Real, extrapolate: bool, metastable: bool) -> Real:
        rho, beta = (
            self._value(name, T, None, extrapolate, metastable) for name in ("density", "thermal_expansion")
        )
        inputs.common_shape({"T": rho, "P": P})
        return pressure.TERMS[property](self._temperature(T), P, rho, beta)

    def _caloric(
        self, property: str, T: Any, name: str | None, P: Any, extrapolate: bool, metastable: bool
    ) -> Real:
        """An enthalpy or entropy, taken from 1 atm to P by the default density."""
        P = self._pressure(P, extrapolate)
        if name is None and self._quick(T):
            curve = _CURVES[property]
            if type(P) is float and (type(T) is float or T.size <= BLOCK):
                return curve(self._curves, T, P)
            inputs.common_shape({"T": T, "P": P})
            return blockwise(lambda T, _, P: curve(self._curves, T, P), T, {}, P)
        value = self._value(property, T, name, extrapolate, metastable)
        return (
            value if P is ATMOSPHERE else value + self._pressure_term(property, T, P, extrapolate, metastable)
        )

    @staticmethod
    def _pressure(P: Any, extrapolate: bool) -> Real:
        if 0 < P <= pressure.P_MAX if type(P) is float else inputs.is_array_within(P, 1.0, pressure.P_MAX):
            return P
        P = inputs.positive(P, "P")
        if not extrapolate:
            verdict.require_pressure(P)
        return P

    def _newton(self, property: str, value: Real, P: Real, low: float, high: float) -> Real | None:
        """`Curves.temperature` for inputs of any size."""
        if type(P) is float and (type(value) is float or 0 < value.size <= BLOCK):
            return self._curves.temperature(property, value, P, low, high)
        shape = inputs.common_shape({property: value, "P": P})
        if not math.prod(shape):
            return None

        def block(value: Real, _: object, P: Real) -> Real:
            T = self._curves.temperature(property, value, P, low, high)
            return np.full_like(value, math.nan) if T is None else T

        T = blockwise(block, np.broadcast_to(value, shape), {}, P)
        return None if np.isnan(T).any() else T

    def _temperature_at(
        self, property: str, value: Any, P: Any, extrapolate: bool = False, metastable: bool = False
    ) -> Real:
        """The inverse of `_caloric`."""
        P = self._pressure(P, extrapolate)
        value = inputs.numbers(value, property)
        if self._T_low <= self._T_high or self._find_window():
            T = self._newton(property, value, P, self._T_low, self._T_high)
            if T is not None:
                return T
        method = catalog.default(property, self._w, self._chosen)

        def without_pressure(value: Real) -> Real:
            return targets.temperature_for(method, method.equation, self._spread(value), self._w, property)

        T = without_pressure(value)
        if anywhere(P != ATMOSPHERE):
            inputs.common_shape({property: T, "P": P})
            for _ in range(_PRESSURE_ROUNDS):
                T = without_pressure(value - self._pressure_term(property, T, P, True, True))
        self._caloric(property, T, None, P, extrapolate, metastable)
        return T
