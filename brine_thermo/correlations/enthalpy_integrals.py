"""Exact integrals over temperature of a polynomial in the variable x of `polynomials`.

With u = T - 130 and y = 1 - x = D / u, where D = 168.15 K, and with Jₖ = ∫ yᵏ dT / u, which is ln u for
k = 0 and -yᵏ / k otherwise:

    ∫ yʲ dT = D Jⱼ₋₁        ∫ yʲ dT / T = (D / 130) (Jⱼ₋₁ - ∫ yʲ⁻¹ dT / T)

So each integral is a sum of ln u, the first four powers of y, and T or ln T. The pressure term is a
polynomial of degree six in y, so the one function `primitive` applies at every pressure.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import comb

import numpy as np

from ..numerics import Real, combine
from ..solutes.record import TERMS
from .polynomials import T_CENTRE, T_VOGEL

_D = T_CENTRE - T_VOGEL
#: Seven values of y, which determine a polynomial of degree six, and the temperatures at those values.
_NODES = np.linspace(0.5, 2.0, TERMS + 1)
T_NODES: list[float] = (T_VOGEL + _D / _NODES).tolist()
_THROUGH_NODES = np.linalg.inv(np.vander(_NODES, increasing=True))


def _matrices() -> dict[str, np.ndarray]:
    """The matrices that convert the coefficients of the powers of x into the coefficients of `primitive`."""
    first, *others = np.eye(TERMS)
    J = [others[0], *(-term / k for k, term in enumerate(others[1:], 1))]
    over_T = [first]
    for each in J:
        over_T.append(_D / T_VOGEL * (each - over_T[-1]))
    x_to_y = np.array([[comb(i, j) * (-1) ** j for i in range(TERMS)] for j in range(TERMS)])
    return {
        "enthalpy": np.transpose([first, *(_D * each for each in J)]) @ x_to_y,
        "entropy": np.transpose(over_T) @ x_to_y,
    }


_MATRICES = _matrices()


def terms(property: str, Cp: Sequence[Real]) -> Sequence[Real]:
    """The coefficients of `primitive` for the "enthalpy" or the "entropy", from those of Cp."""
    a, b, *powers = combine(_MATRICES[property], Cp)
    return [a, b, 0.0, *powers, 0.0, 0.0]


def terms_through(values: Sequence[Real]) -> Sequence[Real]:
    """The coefficients of `primitive` for the polynomial that has these values at `T_NODES`."""
    return [0.0, 0.0, *combine(_THROUGH_NODES, values)]


def primitive(coefficients: Sequence[Real], leading: Real, T: Real, log: Callable[[Real], Real]) -> Real:
    """∫ Cp dT if `leading` is T, or ∫ Cp dT / T if it is ln T. For speed, the caller supplies `log`."""
    a, b, c0, c1, c2, c3, c4, c5, c6 = coefficients
    u = T - T_VOGEL
    y = _D / u
    return a * leading + b * log(u) + y * (c1 + y * (c2 + y * (c3 + y * (c4 + y * (c5 + y * c6))))) + c0
