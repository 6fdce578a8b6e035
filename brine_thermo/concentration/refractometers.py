"""Refractometer scales: the refractive index at 20 °C, and degrees Brix.

A reading in Brix is the mass per cent of the sucrose solution that has the same index.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..correlations import catalog, refraction
from ..correlations.refraction import N_WATER, T_READING
from ..equilibrium import liquidus
from ..errors import unknown_name, warn
from ..numerics import SLACK, Real, anywhere, between, blockwise, maximum, minimum, solve, where
from ..solutes import Composition, Solute, present
from ..validity import checks
from .bases import solute_defining

SCALES = ("brix", "index")
#: A hand refractometer reads the index within about this, which is 0.15 °Bx.
_RESOLUTION = 2e-4
#: There is a warning if that changes the mass fraction by more than this.
_LARGEST_DOUBT = 0.01
#: A reading between these, with more decimals than a Brix scale shows, is probably a refractive index.
_INDICES = (1.33, 1.46)


def scale_named(scale: object) -> str:
    """The name of a scale as `SCALES` spells it."""
    if str(scale).lower() not in SCALES:
        raise unknown_name("refractometer scale", scale, SCALES)
    return str(scale).lower()


def checked_index(given: Composition) -> Real:
    """The refractive index of a brine, which must be liquid and in range at 20 °C."""
    w, T = present(given), T_READING + 0.0 * sum(given.values())
    refraction.require_data(w)
    checks.require_valid(catalog.default("density", w, {}), T, w)
    return blockwise(refraction.index, T, w)


def _index_of(solute: Solute, w: Real) -> Real:
    return refraction.index(T_READING, {solute: w})


class _Span(NamedTuple):
    """The solutions of one solute whose strength a reading determines: from water to these limits."""

    w: float
    n: float
    #: Whether the index falls again in stronger solutions that are in range.
    has_peak: bool


@lru_cache(maxsize=32)
def _span(solute: Solute) -> _Span:
    refraction.require_data([solute])
    saturated = liquidus.saturated_fraction(solute, T_READING, 0.99 * liquidus.SOLUTE_ALLOWANCE)
    top = float(np.fmin(saturated, solute.w_max))
    w, n_top = np.linspace(0, top, 200), _index_of(solute, top)
    peak = w.item(np.argmax(_index_of(solute, w)))
    if peak == top:
        return _Span(top, n_top, False)
    return _Span(solve(lambda w: _index_of(solute, w) - n_top, 0.0, peak), n_top, True)


def _as_index(value: Real, scale: str) -> Real:
    """The index for a reading; NaN off the scale."""
    if scale == "index":
        return value
    sugar, lowest = solute_defining("brix"), -0.01
    w = minimum(maximum(value / 100, lowest), sugar.w_max)
    return where(between(value / 100, lowest, sugar.w_max), _index_of(sugar, w), math.nan)


def as_reading(index: Real, scale: str) -> Real:
    """What a refractometer shows at an index; NaN off the scale."""
    if scale == "index":
        return index
    sugar = solute_defining("brix")
    w = solve(
        lambda w: _index_of(sugar, w) - index, -0.01 + 0 * index, sugar.w_max + SLACK + 0 * index, 1e-13
    )
    return (round if type(w) is float else np.round)(100 * w, 9) + 0.0  # water reads exactly zero


def mass_fraction(solute: Solute, value: Real, scale: str) -> Real:
    """The mass fraction of the only solute in a sample, or NaN. It warns of a doubtful reading."""
    span = _span(solute)

    def inverse(value: Real, _: object) -> tuple[Real, Real]:
        n = _as_index(value, scale)
        target = minimum(maximum(n, N_WATER), span.n)
        w = solve(
            lambda w: _index_of(solute, w) - target, -SLACK + 0 * target, span.w + SLACK + 0 * target, 1e-13
        )
        w = where(n > N_WATER, minimum(maximum(w, 0.0), span.w), 0.0)
        w = where(between(n, N_WATER - _RESOLUTION, span.n), w, math.nan)
        return w, _index_of(solute, w + _LARGEST_DOUBT) - _index_of(solute, w) < _RESOLUTION

    w, is_flat = blockwise(inverse, value, {})
    if scale == "brix" and np.any(between(value, *_INDICES) & (np.round(value, 1) != value)):
        warn(
            f"A reading from {_INDICES[0]} to {_INDICES[1]} is taken as Brix, but it looks like a refractive "
            "index. If it is one, give it as a refractive index instead."
        )
    if anywhere(is_flat):
        warn(
            f"The refractive index of {solute} hardly changes at this strength, so the reading leaves it "
            f"uncertain by more than {100 * _LARGEST_DOUBT:g} % by mass. Use a hydrometer."
        )
    return w


def problem(solute: Solute, value: float, scale: str) -> str:
    """Why `mass_fraction` has no answer for a reading."""
    span = _span(solute)
    low, high = (as_reading(n, scale) for n in (N_WATER, span.n))
    shown, known = (
        (f"an index of {value:g}", f"{low:.4f} to {high:.4f}")
        if scale == "index"
        else (f"{value:g} °Bx", f"0 to {high:.1f} °Bx")
    )
    reason = f"A reading of {shown} does not give the strength of {solute}. "
    reason += f"From water to {100 * span.w:.3g} % by mass, it reads {known}."
    if span.has_peak and _as_index(value, scale) > span.n:
        return f"{reason} Above that the index passes a maximum, so two strengths give the same reading."
    return reason
