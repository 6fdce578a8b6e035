"""Five properties of NaCl brine: Skarboviichuk, Ovcharuk and Fedorov. The equations are used as printed.

C is mass per cent. The paper has no data tables, so we state its errors against Melinder's correlation.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import partial

from ...numerics import Mask, Real, exp
from ...solutes import Composition, Solute
from ...water import T0
from .. import recommended
from ..method import Box, Boxes, Method, percent, with_caloric, with_kinematic

SOURCE = (
    "Skarboviichuk, Ovcharuk and Fedorov, Empirical functions for the thermophysical properties of NaCl "
    "solutions against temperature and concentration (in Ukrainian; 2008 or later)"
)


def freezing_point(T: Real, w: Composition) -> Real:
    """Freezing point by eq 1, K. It gives +0.22 °C for pure water."""
    C = percent(w)
    return T0 - 0.0181 * C**2 - 0.479 * C + 0.22


def density(T: Real, w: Composition) -> Real:
    """Density by eq 2, kg/m³."""
    return -0.358 * T + 7.746 * percent(w) + 1099


def heat_capacity(T: Real, w: Composition) -> Real:
    """Heat capacity by eq 3, J/(kg K)."""
    return 0.778 * T - 32.177 * percent(w) + 3837


def thermal_conductivity(T: Real, w: Composition) -> Real:
    """Thermal conductivity by eq 4, W/(m K)."""
    return 2.317e-3 * T - 2.11e-3 * percent(w) - 0.055


def viscosity(T: Real, w: Composition) -> Real:
    """Viscosity by eq 5, Pa s. The equation has a false minimum at 322 K."""
    C = percent(w)
    return 1e-4 * exp(41.091 - 0.243 * T + 3.131e-3 * C + 3.778e-4 * T**2 + 9.109e-4 * C**2)


class _AboveFreezing(Boxes):
    """The range above the freezing point of eq 1, with an allowance because eq 1 is up to 0.5 K too high."""

    def admits(self, T: Real, w: Composition) -> Mask:
        return super().admits(T, w) & (T >= freezing_point(T, w) - 0.55)

    def describe(self, solutes: Collection[Solute]) -> str:
        return f"{super().describe(solutes)}, above the freezing point"


_method = partial(
    Method,
    name="skarboviichuk",
    solutes=("NaCl",),
    range=_AboveFreezing(Box(252.15, 303.15, 0.0, 0.231)),
    source=SOURCE,
)

METHODS = (
    _method(
        "freezing_point", equation=freezing_point, accuracy="mean 0.22 K, worst 0.44 K, against Melinder"
    ),
    _method("density", equation=density, accuracy="mean 0.13 %, worst 0.53 %, against Melinder"),
    *with_caloric(
        _method(
            "heat_capacity",
            equation=heat_capacity,
            accuracy="mean 0.9 %, worst 3.9 % (water), against Melinder",
        ),
        T0,
        recommended.enthalpy,
        recommended.entropy,
    ),
    _method(
        "thermal_conductivity",
        equation=thermal_conductivity,
        accuracy="mean 2.2 %, worst 6.3 %, against Melinder",
    ),
    *with_kinematic(
        density,
        _method("viscosity", equation=viscosity, accuracy="mean 3.1 %, worst 19 % (cold), against Melinder"),
    ),
)
