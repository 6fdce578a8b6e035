"""Replaces a brick, an ellipsoid or a short cylinder by an equivalent one-dimensional body.

The equivalent body has the same thickness, volume and surface area as the true shape. Two corrections make
its response to cooling match that of the true shape, for constant properties:

- The conductivity is multiplied by a factor that varies with depth. This conductivity factor is fitted to the
  core temperature and the mean temperature of the true shape.
- All heat flows are multiplied by a rate factor, which depends on the fraction of the heat that is still to
  be removed. It corrects the remaining error in the core temperature.

The corrections also hold for freezing, because Plank's freezing time is proportional to the time integral of
the core's cooling curve. "Excess temperature" is the difference from the bath, divided by its initial value.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import eigh_tridiagonal
from scipy.optimize import brentq, least_squares

from .shapes import Brick, Cylinder, Ellipsoid, Shape

#: The excess temperatures of the core at which the conductivity factor is fitted.
_FIT_EXCESS = np.array([0.95, 0.85, 0.7, 0.5, 0.3, 0.1, 0.02])
#: The excess temperatures of the core between which the rate factor is constant.
_RATE_EXCESS = np.append(np.linspace(0.95, 0.15, 17), np.geomspace(0.1, 0.001, 8))
#: The weights in the fit of the mean temperature, and of a penalty that keeps the conductivity factor near 1.
#: The core's cooling times have a weight of 1.
_MEAN_WEIGHT, _PENALTY_WEIGHT = 0.15, 0.002
#: The number of Legendre terms in the conductivity factor.
_TERMS = 4
_NODES = np.sin(np.linspace(0, np.pi / 2, 49))
#: The degree of the trial polynomials for an ellipsoid, in the squares of the coordinates.
_DEGREE = 8
_BI_LIMITS = (0.01, 1e3)


class Modes(NamedTuple):
    """Excess temperatures as sums of exponentials in the Fourier number, based on half the thickness."""

    rates: np.ndarray
    core: np.ndarray
    mean: np.ndarray

    def __call__(self, Fo: np.ndarray) -> np.ndarray:
        """One row for the core's excess temperature, and one for the mean."""
        return np.array([self.core, self.mean]) @ np.exp(-np.outer(self.rates, Fo))


def _conductivity_factor(terms: np.ndarray, x: np.ndarray) -> np.ndarray:
    return np.exp((1 - x**8) * legendre.legval(2 * x - 1, terms))


class EquivalentShape(NamedTuple):
    """The two corrections: the terms of the conductivity factor, and a table of the rate factor."""

    terms: np.ndarray
    heat_left: np.ndarray
    rate_factors: np.ndarray

    def conduction(self, x: np.ndarray) -> np.ndarray:
        """The conductivity factor at the relative position x, which is 0 at the core and 1 at the surface."""
        return _conductivity_factor(self.terms, x)

    def rate_factor(self, heat_left: float) -> float:
        """The factor on all heat flows when this fraction of the heat is still to be removed."""
        return float(np.interp(heat_left, self.heat_left, self.rate_factors))


def _fourier_numbers(response: Callable[[np.ndarray], np.ndarray], excess: np.ndarray) -> np.ndarray:
    """The Fourier numbers at which the core reaches these excess temperatures."""
    return np.array(
        [brentq(lambda Fo, x: response(np.array([Fo]))[0, 0] - x, 0.005, 1e4, (x,)) for x in excess]
    )


def _one_dimensional(exponent: float, Bi: float, terms: np.ndarray, length: float = 1.0) -> Modes:
    """The modes of a one-dimensional body with `length` times the thickness on which Bi and Fo are based."""
    faces = (_NODES[1:] + _NODES[:-1]) / 2
    root_mass = np.sqrt(np.diff(np.concatenate([[0], faces, [1]]) ** (exponent + 1)))
    links = (exponent + 1) * faces**exponent / np.diff(_NODES) * _conductivity_factor(terms, faces)
    around = np.convolve(links, [1, 1])
    around[-1] += (exponent + 1) * Bi * length
    rates, shapes = eigh_tridiagonal(around / root_mass**2, -links / (root_mass[1:] * root_mass[:-1]))
    weights = root_mass @ shapes
    return Modes(rates / length**2, weights * shapes[0] / root_mass[0], weights**2)


def _ellipsoid(axes: np.ndarray, Bi: float) -> Modes:
    """The modes of an ellipsoid with these half-axes, by the Rayleigh–Ritz method on the unit sphere."""
    powers = 2 * np.array([each for each in product(range(_DEGREE + 1), repeat=3) if sum(each) <= _DEGREE])
    points, weights = legendre.leggauss(24)
    z, angle = (points[:, None] + 1) / 2, np.pi / 4 * (points + 1)
    ring = np.sqrt(1 - z * z)
    on_ball = np.array([z + 0 * angle, ring * np.cos(angle), ring * np.sin(angle)]).reshape(3, -1)
    solid_angle = np.outer(weights, weights).ravel()

    def products(powers: np.ndarray, weight: np.ndarray) -> np.ndarray:
        values = np.prod(on_ball ** powers[:, :, None], axis=1)
        return values * weight @ values.T

    degree = powers.sum(axis=1)[:, None] + powers.sum(axis=1)
    mass = products(powers, solid_angle) / (degree + 3)
    stiffness = Bi * products(powers, solid_angle * np.linalg.norm(on_ball / axes[:, None], axis=0))
    for i, axis in enumerate(axes):
        lowered = np.maximum(powers - np.eye(3, dtype=int)[i], 0)
        stiffness += (
            np.outer(powers[:, i], powers[:, i]) * products(lowered, solid_angle) / (degree + 1) / axis**2
        )
    sizes, directions = np.linalg.eigh(mass)
    distinct = sizes > 1e-13 * sizes[-1]
    basis = directions[:, distinct] / np.sqrt(sizes[distinct])
    rates, shapes = np.linalg.eigh(basis.T @ stiffness @ basis)
    weights = mass[0] @ basis @ shapes
    return Modes(rates, weights * (basis @ shapes)[0], weights**2 / mass[0, 0])


@lru_cache(maxsize=16)
def _true_modes(shape: Shape, Bi: float) -> list[Modes]:
    """The responses whose product is that of the true shape. A one-dimensional shape gives an empty list."""
    no_correction = np.zeros(1)
    if isinstance(shape, Ellipsoid):
        return [_ellipsoid(np.array([1.0, *shape._ratios()]), Bi)]
    if isinstance(shape, Brick):
        return [_one_dimensional(0, Bi, no_correction, ratio) for ratio in (1.0, *shape._ratios())]
    if isinstance(shape, Cylinder) and shape.length:
        return [
            _one_dimensional(n, Bi, no_correction, side / shape.size)
            for n, side in enumerate((shape.length, shape.diameter))
        ]
    return []


def _true_response(shape: Shape, Bi: float, Fo: np.ndarray) -> np.ndarray:
    return np.prod([part(Fo) for part in _true_modes(shape, Bi)], axis=0)


@lru_cache(maxsize=64)
def _fitted_terms(shape: Shape, Bi: float) -> np.ndarray:
    true = partial(_true_response, shape, Bi)
    Fo = _fourier_numbers(true, _FIT_EXCESS)
    # This slope converts a relative error in the core's excess temperature to a relative error in time.
    per_ln_time = (_FIT_EXCESS - true(1.01 * Fo)[0]) / (0.01 * _FIT_EXCESS)
    Fo_mean = np.append(Fo[0] * np.array([0.1, 0.3]), Fo)
    true_mean = true(Fo_mean)[1]

    def errors(terms: np.ndarray) -> np.ndarray:
        modes = _one_dimensional(shape._exponent(), Bi, terms)
        core = np.log(np.maximum(modes(Fo)[0], 1e-300) / _FIT_EXCESS) / per_ln_time
        heat = (modes(Fo_mean)[1] - true_mean) / (1 - true_mean)
        return np.concatenate([core, _MEAN_WEIGHT * heat, _PENALTY_WEIGHT * terms])

    return least_squares(errors, np.zeros(_TERMS), bounds=(-8, 8), xtol=1e-4, ftol=1e-5).x


@lru_cache(maxsize=64)
def equivalent_of(shape: Shape, Bi: float, Bi_highest: float) -> EquivalentShape:
    """The corrections for a stage with the Biot number Bi, which is based on half the thickness.

    The conductivity factor is fitted at the highest Biot number of all the stages so far, because that stage
    formed the temperature gradients inside the piece.
    """
    Bi, Bi_highest = np.clip([Bi or Bi_highest, Bi_highest], *_BI_LIMITS).tolist()
    if not _true_modes(shape, Bi):
        return EquivalentShape(np.zeros(1), np.zeros(1), np.ones(1))
    terms = _fitted_terms(shape, Bi_highest)
    modes = _one_dimensional(shape._exponent(), Bi, terms)
    Fo_equivalent, Fo_true = (
        np.append(0.0, _fourier_numbers(each, _RATE_EXCESS))
        for each in (modes.__call__, partial(_true_response, shape, Bi))
    )
    # Each rate factor is constant over the middle 80 % of its interval, and is interpolated between.
    spans = Fo_equivalent[:-1, None] + np.outer(np.diff(Fo_equivalent), [0.1, 0.9])
    return EquivalentShape(
        terms, modes(spans.ravel())[1][::-1], np.repeat(np.diff(Fo_equivalent) / np.diff(Fo_true), 2)[::-1]
    )
