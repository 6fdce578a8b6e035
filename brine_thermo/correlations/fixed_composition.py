"""The recommended model at a fixed composition, as functions of temperature. No range is checked here."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..activity import recommended as activity
from ..activity.pitzer import T_REFERENCE
from ..inputs import is_array_within
from ..numerics import BLOCK, Real, log
from ..solutes import Composition, Solute
from ..solutes.record import PROPERTIES, TERMS
from ..water import ATMOSPHERE, T0
from . import enthalpy_integrals, polynomials, pressure
from .enthalpy_integrals import primitive
from .polynomials import PLACE, T_VOGEL, from_polynomial, quintic, vogel

_MIXING = {"enthalpy": activity.MODEL.heat_of_mixing, "entropy": activity.MODEL.entropy_of_mixing}
_TRACE = 1e-7
#: Newton's method: the starting temperature, K; the step below which it has converged, K; and the maximum
#: number of steps. The error after the last step is much smaller than that step.
_T_START, _CONVERGED, _STEPS = 280.0, 1e-5, 12
_log = math.log


def _heating(property: str, terms: Sequence[Real], T: float) -> Real:
    return primitive(terms, T if property == "enthalpy" else _log(T), T, _log)


@lru_cache(maxsize=128)
def dilute_heating(property: str, *solute: Solute) -> float:
    """The change in enthalpy or entropy from 0 to 25 °C.

    Without a solute, it is that of water. With one, it is the contribution of that solute at infinite
    dilution, per unit of mass fraction.
    """
    Cp = np.array(FixedComposition(dict.fromkeys(solute, _TRACE)).Cp)
    if solute:
        Cp = (Cp - FixedComposition({}).Cp) / _TRACE
    terms = enthalpy_integrals.terms(property, Cp.tolist())
    return _heating(property, terms, T_REFERENCE) - _heating(property, terms, T0)


class FixedComposition:
    """The properties of one composition. Each method takes T as a float or an array.

    Coefficients that only some of the methods need are calculated on first use. `coefficients` replaces those
    of the recommended model.
    """

    def __init__(self, w: Composition, coefficients: Real = None) -> None:
        self.w = w
        self.coefficients = polynomials.coefficients_of(w) if coefficients is None else coefficients
        self.v, self.Cp = self.coefficients[PLACE["density"]], self.coefficients[PLACE["heat_capacity"]]
        self._at_one_atm: dict[str, Sequence[Real]] = {}
        self._per_pascal: dict[str, Sequence[Real]] = {}
        self._last: tuple[str, float, Sequence[Real]] = "", 0.0, ()

    @cached_property
    def _dv(self) -> Sequence[Real]:
        """The coefficients of dv/dx."""
        return [*(power * each for power, each in enumerate(self.v) if power), 0.0]

    @cached_property
    def _matrix(self) -> np.ndarray:
        return np.reshape(self.coefficients, (len(PROPERTIES), TERMS))

    def _terms_at_one_atm(self, property: str) -> Sequence[Real]:
        """The coefficients of the enthalpy or the entropy at 1 atm.

        They follow a path in three steps. The separate components are warmed from 0 to 25 °C. They are mixed
        at 25 °C, where the heat of mixing is best known. The brine is then brought to T with its own heat
        capacity.
        """
        a, b, _, *powers = terms = enthalpy_integrals.terms(property, self.Cp)
        parts = dilute_heating(property) + sum(
            x * dilute_heating(property, each) for each, x in self.w.items()
        )
        mixed = parts + _MIXING[property](T_REFERENCE, self.w)
        return a, b, mixed - _heating(property, terms, T_REFERENCE), *powers

    def _terms(self, property: str, P: Real) -> Sequence[Real]:
        """The coefficients of the enthalpy or the entropy at a pressure."""
        last_property, last_P, terms = self._last
        if type(P) is float and P == last_P and property == last_property:
            return terms
        if property not in self._at_one_atm:
            self._at_one_atm[property] = self._terms_at_one_atm(property)
        if P is ATMOSPHERE:
            return self._at_one_atm[property]
        if property not in self._per_pascal:
            term = pressure.TERMS[property]
            self._per_pascal[property] = enthalpy_integrals.terms_through(
                [term(T, ATMOSPHERE + 1, *self._density_and_expansion(T)) for T in enthalpy_integrals.T_NODES]
            )
        rise = P - ATMOSPHERE
        terms = [a + rise * b for a, b in zip(self._at_one_atm[property], self._per_pascal[property])]
        if type(P) is float:
            self._last = property, P, terms
        return terms

    def density(self, T: Real) -> Real:
        """Density from 1 / ρ = Σ aⱼ(w) xʲ, kg/m³."""
        return 1.0 / quintic(self.v, vogel(T))

    def viscosity(self, T: Real) -> Real:
        """Viscosity from ln μ = Σ aⱼ(w) xʲ, Pa s."""
        return from_polynomial("viscosity", quintic(self.coefficients[PLACE["viscosity"]], vogel(T)))

    def heat_capacity(self, T: Real) -> Real:
        """Heat capacity, Cp = Σ aⱼ(w) xʲ, J/(kg K)."""
        return quintic(self.Cp, vogel(T))

    def thermal_conductivity(self, T: Real) -> Real:
        """Thermal conductivity, k = Σ aⱼ(w) xʲ, W/(m K)."""
        return quintic(self.coefficients[PLACE["thermal_conductivity"]], vogel(T))

    def _density_and_expansion(self, T: Real) -> tuple[Real, Real]:
        x = vogel(T)
        rho = 1.0 / quintic(self.v, x)
        return rho, rho * quintic(self._dv, x) * (1.0 - x) / (T - T_VOGEL)

    def thermal_expansion(self, T: Real) -> Real:
        """Coefficient of volume expansion, ρ dv/dT, 1/K."""
        return self._density_and_expansion(T)[1]

    def enthalpy(self, T: Real, P: Real = ATMOSPHERE) -> Real:
        """Enthalpy relative to liquid water and infinitely dilute solutes at 273.15 K and 1 atm, J/kg."""
        return primitive(self._terms("enthalpy", P), T, T, log)

    def entropy(self, T: Real, P: Real = ATMOSPHERE) -> Real:
        """Entropy relative to liquid water and ideal species at 1 mol/kg, at 273.15 K and 1 atm, J/(kg K)."""
        return primitive(self._terms("entropy", P), log(T), T, log)

    def temperature(self, property: str, target: Real, P: Real, low: float, high: float) -> Real | None:
        """The T at which the "enthalpy", "entropy" or "density" equals the target.

        The result is None if any T is outside `low` to `high`, or if Newton's method does not converge.
        """
        T: Any = _T_START
        terms, Cp = self._terms(property, P) if property != "density" else (), self.Cp
        for _ in range(_STEPS):
            if property == "enthalpy":
                step = (target - primitive(terms, T, T, log)) / quintic(Cp, vogel(T))
            elif property == "entropy":
                step = (target - primitive(terms, log(T), T, log)) / quintic(Cp, vogel(T)) * T
            else:
                rho, beta = self._density_and_expansion(T)
                step = (rho - target) / (rho * beta)
            T = T + step
            if type(T) is float:
                if -_CONVERGED < step < _CONVERGED:
                    return T if low <= T <= high else None
                T = low if T < low else high if T > high else T
            elif is_array_within(step, -_CONVERGED, _CONVERGED):
                return T if is_array_within(T, low, high) else None
            else:
                T = T.clip(low, high)
        return None

    def states(self, T: np.ndarray) -> np.ndarray:
        """T and the four main properties as the rows of one array, for a flat array of temperatures."""
        found, powers = np.empty((1 + len(PROPERTIES), T.size)), np.empty((TERMS, min(T.size, BLOCK)))
        powers[0] = 1.0
        found[0] = T
        for first in range(0, T.size, BLOCK):
            part = found[1:, first : first + BLOCK]
            if part.shape[1] < powers.shape[1]:
                powers = powers[:, : part.shape[1]]
            x = last = powers[1] = vogel(T[first : first + BLOCK])
            for power in range(2, TERMS):
                last = np.multiply(last, x, powers[power])
            np.matmul(self._matrix, powers, part)
            # Density and viscosity need a transformation. The other two equal their polynomials.
            for row, property in enumerate(PROPERTIES[:2]):
                part[row] = from_polynomial(property, part[row])
        return found
