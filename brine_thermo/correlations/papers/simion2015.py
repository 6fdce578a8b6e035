"""NaCl density and viscosity: Simion, Grigoraș, Roșu and Gavrilă (2015).

C is mass per cent. Viscosities are fitted in 1e-4 Pa s. Corrections are in docs/errata.md.
"""

from __future__ import annotations

from functools import partial

from ...numerics import Real, exp, log, where
from ...solutes import Composition
from ...water import T0
from ..method import Box, Boxes, Method, percent, with_kinematic

SOURCE = "Simion, Grigoraș, Roșu and Gavrilă (2015), J. Agroaliment. Process. Technol. 21, 41–52"


def density_eq3(T: Real, w: Composition) -> Real:
    """Density, quadratic in T with coefficients quadratic in C, kg/m³."""
    C = percent(w)
    A1 = 750.2834 + 26.7822 * C - 0.26389 * C**2
    A2 = 1.90165 - 0.11734 * C + 0.00175 * C**2
    A3 = -0.003604 + 0.0001701 * C - 0.00000261 * C**2
    return A1 + A2 * T + A3 * T**2


def density_eq5(T: Real, w: Composition) -> Real:
    """Density, a second-order polynomial in C and T, kg/m³."""
    C = percent(w)
    return (
        919.0202567 + 8.661163416 * C + 0.854264859 * T
        + 0.027175948 * C**2 - 0.00199299 * T**2 - 0.00585389 * C * T
    )  # fmt: skip


def viscosity_eq8(T: Real, w: Composition) -> Real:
    """Viscosity, whose logarithm is linear in T (errata 1, 2), Pa s."""
    C = percent(w)
    A1 = 4.4520193493 + 0.0207516148 * C + 0.0008479277 * C**2
    A2 = -(0.0117547070 + 0.0000662374 * C + 0.0000017647 * C**2)
    return 1e-4 * 10 ** (A1 + A2 * T)


def viscosity_eq9(T: Real, w: Composition) -> Real:
    """Viscosity, whose logarithm is quadratic in the Celsius temperature (errata 1, 3), Pa s."""
    C, t = percent(w), T - T0
    A1 = 1.2468403652 + 0.0016879755 * C + 0.0003714418 * C**2
    A2 = -0.0152981340 + 0.0002004543 * C - 0.0000076424 * C**2
    A3 = 0.0001564655 - 0.0000108080 * C + 0.0000003203 * C**2
    return 1e-4 * 10 ** (A1 + A2 * t + A3 * t**2)


def viscosity_eq10(T: Real, w: Composition) -> Real:
    """Viscosity as an empirical function of C and T (erratum 1), Pa s.

    Its large terms nearly cancel. The equation has a false minimum at 319 K.
    """
    C, L = percent(w), log(T)
    return 1e-4 * exp(
        -18335.9314 + 0.000204573 * C**2 * log(where(C > 0, C, 1.0)) + 0.25824408 * exp(C / 42.0001357)
        + 2040.636458 * L + 185548.199 / T**0.5 - 211131.092 * L / T
    )  # fmt: skip


_method = partial(Method, solutes=("NaCl",), source=SOURCE)
_viscosity = partial(_method, "viscosity", range=Boxes(Box(258.15, 293.15, 0.001, 0.263)))

METHODS = (
    _method(
        "density",
        "simion2015_eq3",
        density_eq3,
        range=Boxes(Box(258.15, 373.15, 0.01, 0.26)),
        accuracy="mean 0.020 %, worst 0.079 %, on the paper's Table 1",
    ),
    _method(
        "density",
        "simion2015_eq5",
        density_eq5,
        range=Boxes(Box(273.15, 373.15, 0.01, 0.26)),
        accuracy="mean 0.055 %, worst 0.33 %, on the paper's Table 1",
    ),
    *with_kinematic(  # eq 11
        density_eq3,
        _viscosity(
            "simion2015_eq8", viscosity_eq8, accuracy="mean 2.2 %, worst 5.1 %, on the paper's Table 3"
        ),
        _viscosity(
            "simion2015_eq9", viscosity_eq9, accuracy="mean 1.2 %, worst 3.7 %, on the paper's Table 3"
        ),
        _viscosity(
            "simion2015_eq10", viscosity_eq10, accuracy="mean 1.6 %, worst 4.8 %, on the paper's Table 3"
        ),
    ),
)
