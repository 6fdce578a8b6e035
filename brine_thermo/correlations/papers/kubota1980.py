"""Sugar, salt and skim milk: Kubota, Matsumoto, Kurisu, Suzuki and Hosaka (1980).

C is mass per cent of solids. The paper works in g/cm³ and poise. Corrections are in docs/errata.md.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import partial

from ...numerics import Mask, Real, exp, where
from ...solutes import Composition, Solute, by_name
from ..method import Box, Boxes, Method, Range, percent, with_kinematic

SOURCE = (
    "Kubota, Matsumoto, Kurisu, Suzuki and Hosaka (1980), "
    "J. Fac. Appl. Biol. Sci. Hiroshima Univ. 19, 133–145"
)

#: An equation in T and C for one solute.
Single = Callable[[Real, Real], Real]


def _density(a: float, m: float, b: float, n: float, c: float) -> Single:
    return lambda T, C: 1000 * (a * T**m + b * C**n + c)


def _viscosity(T: Real, a: Real, b: Real) -> Real:
    """Viscosity by eq 18 with n = 3, Pa s."""
    return 0.1 * a * exp(b / T**3)


LINEAR_DENSITY = {  # eq 10–12
    "sucrose": _density(-3.49e-4, 1, 4.26e-3, 1, 1.098),
    "NaCl": _density(-4.11e-4, 1, 7.46e-3, 1, 1.118),
    "skim_milk": _density(-3.39e-4, 1, 3.88e-3, 1, 1.096),
}
POWER_DENSITY = {  # eq 14–16
    "sucrose": _density(-3.48e-4, 1.00, 3.11e-3, 1.09, 1.100),
    "NaCl": _density(-4.21e-4, 0.997, 6.36e-3, 1.05, 1.120),
    "skim_milk": _density(-3.27e-4, 1.01, 3.40e-3, 1.04, 1.099),
}
VISCOSITY: dict[str, Single] = {
    "sucrose": lambda T, C: _viscosity(T, 10 ** (4.58e-3 * C**1.15 - 3.05), 9.90e4 * C**1.51 + 6.10e7),
    "NaCl": lambda T, C: _viscosity(T, 10 ** (3.59e-3 * C**1.33 - 3.00), 5.79e7),  # erratum 14
    "skim_milk": lambda T, C: _viscosity(T, 9.77e-4, 3.09e5 * C**1.59 + 6.10e7),  # set A
}


def viscosity_milk_b(T: Real, w: Composition) -> Real:
    """Viscosity of skim milk by parameter set B (erratum 15), Pa s."""
    return _viscosity(T, 10 ** (2.83e-2 * percent(w) ** 0.94 - 3.12), 6.62e7)


def _shares(w: Composition) -> dict[str, Real]:
    """Each solute's share of the solids. Pure water uses the sucrose equations, which fit it best."""
    total = sum(w.values())
    if not w:
        return {"sucrose": 1.0}
    return {
        name: where(total > 0, each / where(total > 0, total, 1.0), 1 / len(w))
        for name, each in by_name(w).items()
    }


def mixed(equations: Mapping[str, Single], T: Real, w: Composition) -> Real:
    """Eq 17: the mean of the single-solute values, each at the total concentration."""
    return sum(share * equations[name](T, percent(w)) for name, share in _shares(w).items())


def viscosity_with_interaction(T: Real, w: Composition) -> Real:
    """The mixing rule with its interaction terms, read in centipoise (erratum 20), Pa s."""
    shares = _shares(w)
    s, n, m = (shares.get(name, 0.0) for name in ("sucrose", "NaCl", "skim_milk"))
    P = 3.4e-3 * s * m + 8.4e-3 * n * m + 4.2e-3 * s * n - 1.67e-2 * s * n * m
    Q = 2.7e-3 * s * m + 7.1e-3 * n * m + 3.8e-3 * s * n - 1.26e-2 * s * n * m
    return mixed(VISCOSITY, T, w) * (1 - P) + 1e-3 * Q


class _Limits(Range):
    """The paper's range. The total concentration must be within the limit of each solute, and of mixtures."""

    def __init__(self, mixture: float, **single: float) -> None:
        self._mixture, self._single = mixture, single

    @staticmethod
    def _box(w_max: float) -> Box:
        return Box(283.15, 323.2, 0.0, w_max)

    def admits(self, T: Real, w: Composition) -> Mask:
        inside = self._box(1.0).admits(T, w)
        for name, each in by_name(w).items():
            alone = each == sum(w.values())
            fits = self._box(self._single[name]).admits(T, w) & (
                alone | self._box(self._mixture).admits(T, w)
            )
            inside = inside & ((each == 0) | fits)
        return inside

    def describe(self, solutes: Collection[Solute]) -> str:
        limits = [self._single[solute.name] for solute in solutes]
        if len(solutes) != 1:
            limits.append(self._mixture)
        return f"{self._box(min(limits))} solids"


_method = partial(Method, solutes=("NaCl", "sucrose", "skim_milk"), source=SOURCE)
_DENSITY_RANGE = _Limits(0.25, sucrose=0.30, NaCl=0.24, skim_milk=0.253)
_VISCOSITY_RANGE = _Limits(0.15, sucrose=0.30, NaCl=0.24, skim_milk=0.15)

METHODS = (
    _method(
        "density",
        "kubota1980",
        partial(mixed, LINEAR_DENSITY),
        range=_DENSITY_RANGE,
        accuracy="mean 0.10–0.23 %, worst 0.54 %, against the paper's single-series fits",
    ),
    _method(
        "density",
        "kubota1980_power",
        partial(mixed, POWER_DENSITY),
        range=_DENSITY_RANGE,
        accuracy="mean 0.08–0.21 %, worst 0.43 %, against the paper's single-series fits",
    ),
    *with_kinematic(
        partial(mixed, LINEAR_DENSITY),
        _method(
            "viscosity",
            "kubota1980",
            partial(mixed, VISCOSITY),
            range=_VISCOSITY_RANGE,
            accuracy="mean 0.9 % (salt), 1.7 % (sugar), 4.6 % (milk) against the paper's single-series fits; "
            "allow 15 % for mixtures with milk",
        ),
        _method(
            "viscosity",
            "kubota1980_milk_b",
            viscosity_milk_b,
            solutes=("skim_milk",),
            range=Boxes(Box(303.15, 333.2, 0.0, 0.253)),
            accuracy="mean 4.8 %, worst 13 %, against the paper's single-series fits",
        ),
        _method(
            "viscosity",
            "kubota1980_interaction",
            viscosity_with_interaction,
            range=_VISCOSITY_RANGE,
            accuracy="within 0.15 % of kubota1980; the unit of the interaction terms is unresolved",
        ),
    ),
)
