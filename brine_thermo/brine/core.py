"""What a `Brine` holds, and how a call finds its method and passes the checks."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import solutes as solute_records
from ..correlations import catalog, pressure, surface
from ..correlations.method import RECOMMENDED, Method
from ..correlations.surface import evaluate
from ..errors import BrineError
from ..ground import inputs
from ..ground.numerics import Real, blockwise
from ..solutes import Solute, present
from ..solutes.record import PROPERTIES
from ..validity import verdict
from ..water import ATMOSPHERE

_Kind = TypeVar("_Kind", bound="Core")
_exp = math.exp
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

    # Between _T_low and _T_high the brine is known to pass both checks of the recommended
    # model, whose polynomials are _coefficients. All three are worked out on demand, and only
    # for a brine of one composition that has chosen no other method. _index is that of a Series
    # among the fractions; it only labels `table`, and is not stored.
    __slots__ = ("_T_high", "_T_low", "_chosen", "_coefficients", "_given", "_index", "_shape", "_w")

    def __init__(self, composition: Mapping[Any, ArrayLike] | None = None, /, **solutes: ArrayLike) -> None:
        given = named_pairs(composition, solutes)
        self._given = solute_records.parse(given)
        self._w = present(self._given)
        self._shape = inputs.common_shape(self._given)
        self._index = index_among(given) if self._shape else None
        self._chosen = _NO_CHOICE
        self._T_low, self._T_high = math.inf, -math.inf
        self._coefficients: Sequence[float] = ()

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

    def _at_pressure(
        self, property: str, value: Real, T: Any, P: Any, extrapolate: bool, metastable: bool
    ) -> Real:
        """An enthalpy or entropy, taken from 1 atm to P by the default density."""
        if P is ATMOSPHERE:
            return value
        P = inputs.positive(P, "P")
        inputs.common_shape({"T": value, "P": P})
        if not extrapolate:
            verdict.require_pressure(P)
        rho, beta = (
            self._value(name, T, None, extrapolate, metastable) for name in ("density", "thermal_expansion")
        )
        return value + pressure.TERMS[property](self._temperature(T), P, rho, beta)

    def _known_liquid(self, T: Real) -> bool:
        """Whether T passes the recommended model's checks, as far as that is quick to tell."""
        if self._shape:
            return False
        scalar = type(T) is float
        if self._T_low == math.inf:
            again = bool(self._coefficients)
            self._coefficients = self._coefficients or surface.collapse(self._w)
            # A mixture's first solid is dear to find, and not worth it for a single state.
            if len(self._w) < 2 or again or not scalar:
                self._T_high, self._T_low = verdict.liquid_window(self._w)
        if scalar:
            return self._T_low <= T <= self._T_high
        return bool(T.size and self._T_low <= T.min() and T.max() <= self._T_high)

    def _value(self, property: str, T: Any, name: str | None, extrapolate: bool, metastable: bool) -> Real:
        method = catalog.choose(property, name, self._w, self._chosen)
        T = self._temperature(T)
        if method.name != RECOMMENDED:
            return verdict.value(method, T, self._covered(method), extrapolate, metastable)
        if not (self._all_recommended() and self._known_liquid(T)):
            return verdict.value(method, T, self._w, extrapolate, metastable)
        if type(T) is float and property in PROPERTIES:
            return evaluate(self._coefficients, T, _exp)[1 + PROPERTIES.index(property)]
        return blockwise(method.equation, T, self._w)
