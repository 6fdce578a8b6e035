"""CaCl2 density and viscosity: Grigoraș, Muntianu and Gavrilă (2016).

C is mass per cent. Viscosities are fitted in 1e-4 Pa s. Corrections are in docs/errata.md.
"""

from __future__ import annotations

from functools import partial

from ...numerics import Real, exp, log, where
from ...solutes import Composition
from ..method import Box, Boxes, Method, percent, with_kinematic

SOURCE = (
    "Grigoraș, Muntianu and Gavrilă (2016), Mathematical modelling of CaCl2 aqueous solutions "
    "thermophysical properties"
)


def density_eq4(T: Real, w: Composition) -> Real:
    """Density, quadratic in T (errata 7, 8), kg/m³. It is 0.6 % low, because 0.00008 has only one digit."""
    C = percent(w)
    A1 = 803.55498 + 18.65180 * C + 0.03781 * C**2
    A2 = 1.53134 - 0.05916 * C
    A3 = -0.00301 + 0.00008 * C
    return A1 + A2 * T + A3 * T**2


def density_eq6(T: Real, w: Composition) -> Real:
    """Density, cubic in C and ln T (erratum 9), kg/m³."""
    C, L = percent(w), log(T)
    return (
        10406.05291 + 325.6324771 * C - 7007.51748 * L + 0.203129712 * C**2 + 1604.133205 * L**2
        - 109.516623 * C * L + 6.15222e-5 * C**3 - 116.551335 * L**3 + 9.436791193 * C * L**2
        - 0.02778971 * C**2 * L
    )  # fmt: skip


def density_eq7(T: Real, w: Composition) -> Real:
    """Density of cold brine, cubic in C and T, kg/m³."""
    C = percent(w)
    return (
        810.4786129 + 22.6640109 * C + 1.070837953 * T + 0.05461806 * C**2 + 0.000191949 * T**2
        - 0.09129409 * C * T - 0.00028682 * C**3 - 5.4388e-6 * T**3 + 0.000134079 * C * T**2
        + 5.71015e-5 * C**2 * T
    )  # fmt: skip


def viscosity_eq10(T: Real, w: Composition) -> Real:
    """Viscosity, whose logarithm is quadratic in T (errata 1, 10, 11), Pa s."""
    C = percent(w)
    B0 = 15.4856071276 + 0.4191380278 * C - 0.0203417811 * C**2
    B1 = -(0.0869560277 + 0.0032994350 * C - 0.0001596278 * C**2)
    B2 = 0.0001293054 + 0.0000063231 * C - 0.0000003008 * C**2
    return 1e-4 * 10 ** (B0 + B1 * T + B2 * T**2)


def viscosity_eq11(T: Real, w: Composition) -> Real:
    """Viscosity as an empirical function of C and T (errata 1, 12, 13), Pa s.

    Terms of order 1e7 cancel to about 3, so every digit is needed. The equation has a false minimum at 298 K.
    """
    C, L = percent(w), log(T)
    return 1e-4 * exp(
        -1307557.244 + 0.028660749 * C**2 * log(where(C > 0, C, 1.0)) - 0.02505711 * C**2.5
        + 0.001365614 * C**3 + 1268.065255 * T - 76142.224 * T**0.5 * L - 142669.246 * L**2
        + 716967.2378 * T**0.5 + 117931.3782 * L
    )  # fmt: skip


_TABLE_1 = (Box(268.15, 373.15, 0.02, 0.30), Box(293.15, 373.15, 0.30, 0.40), Box(373.15, 413.15, 0.02, 0.20))
_TABLE_2 = Box(233.15, 288.15, 0.15, 0.30)
_TABLE_3 = Box(223.15, 293.15, 0.094, 0.299)
_DISPUTED = "on the paper's Table 3, which below 268 K lies 20–30 % above Melinder"

_method = partial(Method, solutes=("CaCl2",), source=SOURCE)
_viscosity = partial(_method, "viscosity", range=Boxes(_TABLE_3))

METHODS = (
    _method(
        "density",
        "grigoras2016_eq4",
        density_eq4,
        range=Boxes(*_TABLE_1, _TABLE_2),
        accuracy="mean 0.63 %, worst 1.5 %, always low, on the paper's Table 1",
    ),
    _method(
        "density",
        "grigoras2016_eq6",
        density_eq6,
        range=Boxes(*_TABLE_1),
        accuracy="mean 0.016 %, worst 0.075 %, on the paper's Table 1",
    ),
    _method(
        "density",
        "grigoras2016_eq7",
        density_eq7,
        range=Boxes(_TABLE_2),
        accuracy="mean 0.020 %, worst 0.10 %, on the paper's Table 2",
    ),
    *with_kinematic(  # eq 12. Eq 6 stays within 0.21 % of Table 2, so it is used for cold brine too.
        density_eq6,
        _viscosity("grigoras2016_eq10", viscosity_eq10, accuracy=f"mean 4.6 %, worst 12 %, {_DISPUTED}"),
        _viscosity("grigoras2016_eq11", viscosity_eq11, accuracy=f"mean 2.6 %, worst 11 %, {_DISPUTED}"),
    ),
)
