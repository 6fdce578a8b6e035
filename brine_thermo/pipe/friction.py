"""The friction factor and Nusselt number in a round pipe. Every calculation in the package uses these."""

from __future__ import annotations

import math

import ht
from fluids.friction import LAMINAR_TRANSITION_PIPE as RE_LAMINAR

from ..numerics import Real, anywhere, log, maximum, minimum, where

#: The methods of every calculation of pipes, for its report.
METHODS = (
    "Friction follows Hagen and Poiseuille below Re = 2040 and Colebrook above 3000, with our own blend "
    "between. Pipes are new and clean. Fittings follow Darby's 3-K method and Hooper (1981).",
    "A pump with a speed in rpm is corrected for viscosity by ANSI/HI 9.6.7. Flow coefficients are not "
    "corrected.",
)
RE_TURBULENT = 4000.0
#: Above this Reynolds number the friction factor is Colebrook's. Churchill's equation (1977) gives nearly the
#: same. The choice is conservative, because it leads to a larger pump.
_RE_COLEBROOK = 3000.0
_BINGHAM_STEPS = 12
_TWO_LOG10 = 2 / math.log(10)


def _turbulent_weight(Re: Real, Re_end: float) -> Real:
    """The weight of the turbulent correlation in the transition.

    It rises from 0 at `RE_LAMINAR` to 1 at `Re_end`, with zero slope at both ends. This interpolation is our
    own, and is not from the literature.
    """
    x = minimum(maximum((Re - RE_LAMINAR) / (Re_end - RE_LAMINAR), 0.0), 1.0)
    return x * x * (3 - 2 * x)


def _colebrook(Re: Real, relative_roughness: Real) -> Real:
    """Colebrook's friction factor, by Newton's method on 1 / sqrt(f). The one in fluids takes no arrays."""
    a, b = relative_roughness / 3.7, 2.51 / Re
    x = -_TWO_LOG10 * log(a + 7 * b)
    for _ in range(3):
        x = x - (x + _TWO_LOG10 * log(a + b * x)) / (1 + _TWO_LOG10 * b / (a + b * x))
    return 1 / (x * x)


def darcy(Re: Real, relative_roughness: Real, transition_weight: float | None = None) -> Real:
    """Darcy's friction factor: 64 / Re in laminar flow, Colebrook's in turbulent flow, and a blend between.

    A `transition_weight` of 0 uses the laminar value throughout the transition, and 1 uses Colebrook's.
    """
    weight = _turbulent_weight(Re, _RE_COLEBROOK)
    if transition_weight is not None:
        weight = where((Re > RE_LAMINAR) & (Re < RE_TURBULENT), transition_weight, weight)
    return (1 - weight) * 64 / Re + weight * _colebrook(maximum(Re, RE_LAMINAR), relative_roughness)


def bingham(Re: Real, yield_number: Real) -> Real:
    """Darcy's friction factor of a Bingham plastic in laminar flow, from the Buckingham–Reiner equation.

    `yield_number` is the yield stress over rho u² / 8, which is the wall stress at a factor of 1.
    """
    newtonian = 64 / Re
    f = newtonian + 4 / 3 * yield_number  # Newton's method falls to the root from here
    for _ in range(_BINGHAM_STEPS):
        plug = yield_number / f
        fourth = (plug * plug) ** 2
        f = f - (f * (1 - 4 / 3 * plug + fourth / 3) - newtonian) / (1 - fourth)
    return f


def with_yield_stress(f: Real, Re: Real, yield_stress: Real, dynamic_pressure: Real) -> Real:
    """The larger of a Newtonian friction factor and the laminar one of a Bingham plastic.

    This is our own cautious rule. Darby's formula for all regimes gives half of Colebrook's friction in a
    turbulent slurry that has no yield stress.
    """
    if not anywhere(yield_stress > 0):
        return f
    return maximum(f, bingham(Re, 4 * yield_stress / dynamic_pressure))


def regime(Re: Real) -> Real:
    """The name of the flow regime at a Reynolds number."""
    return where(Re < RE_LAMINAR, "laminar", where(Re < RE_TURBULENT, "transitional", "turbulent"))


def nusselt(Re: Real, Pr: Real, length: Real, diameter: Real) -> Real:
    """The mean Nusselt number: Hausen's if laminar, Gnielinski's if turbulent, and a blend between."""
    laminar, fast = ht.laminar_entry_thermal_Hausen(Re, Pr, length, diameter), maximum(Re, RE_LAMINAR)
    turbulent = ht.turbulent_Gnielinski(fast, Pr, _colebrook(fast, 0.0))
    return laminar + _turbulent_weight(Re, RE_TURBULENT) * maximum(turbulent - laminar, 0.0)


def local_nusselt(Re: float, Pr: float, length: float, diameter: float) -> float:
    """The Nusselt number at the end of a pipe. In laminar flow it is about two thirds of the mean."""
    longer, mean = (nusselt(Re, Pr, factor * length, diameter) for factor in (1.001, 1.0))
    return (1.001 * longer - mean) / 0.001
