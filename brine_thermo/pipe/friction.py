"""Friction and heat transfer in a round pipe: one rule for every calculation, for floats and arrays."""

from __future__ import annotations

import math

import ht
from fluids.friction import LAMINAR_TRANSITION_PIPE as RE_LAMINAR

from ..numerics import Real, log, maximum, minimum, where

RE_TURBULENT = 4000.0
#: Friction is Colebrook's from here on, as it nearly is by Churchill (1977). That errs towards a larger pump.
_RE_COLEBROOK = 3000.0
_TWO_LOG10 = 2 / math.log(10)


def _turbulent_share(Re: Real, end: float) -> Real:
    """Rises from 0 to 1 over the transition, with no slope at either end. It is our own bridge."""
    x = minimum(maximum((Re - RE_LAMINAR) / (end - RE_LAMINAR), 0.0), 1.0)
    return x * x * (3 - 2 * x)


def _colebrook(Re: Real, relative_roughness: Real) -> Real:
    """By Newton's method on 1 / sqrt(f), since fluids takes no arrays."""
    a, b = relative_roughness / 3.7, 2.51 / Re
    x = -_TWO_LOG10 * log(a + 7 * b)
    for _ in range(3):
        x = x - (x + _TWO_LOG10 * log(a + b * x)) / (1 + _TWO_LOG10 * b / (a + b * x))
    return 1 / (x * x)


def darcy(Re: Real, relative_roughness: Real, extreme: float | None = None) -> Real:
    """Laminar, then Colebrook's. An `extreme` of 0 or 1 keeps to one of them in the transition."""
    share = _turbulent_share(Re, _RE_COLEBROOK)
    if extreme is not None:
        share = where((Re > RE_LAMINAR) & (Re < RE_TURBULENT), extreme, share)
    return (1 - share) * 64 / Re + share * _colebrook(maximum(Re, RE_LAMINAR), relative_roughness)


def regime(Re: Real) -> Real:
    return where(Re < RE_LAMINAR, "laminar", where(Re < RE_TURBULENT, "transitional", "turbulent"))


def nusselt(Re: float, Pr: float, length: float, diameter: float) -> float:
    """Hausen's for laminar flow and Gnielinski's for turbulent, bridged over the whole transition."""
    laminar = ht.laminar_entry_thermal_Hausen(Re, Pr, length, diameter)
    if not (share := _turbulent_share(Re, RE_TURBULENT)):
        return laminar
    return laminar + share * max(ht.turbulent_Gnielinski(Re, Pr, _colebrook(Re, 0.0)) - laminar, 0.0)
