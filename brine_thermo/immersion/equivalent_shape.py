"""Makes a brick, an ellipsoid or a short cylinder into a body in which heat flows one way.

That body has the true thickness, volume and surface. Its conductivity is multiplied by a factor that varies
with depth, and is fitted so that the core and the mean temperature follow those of the true shape when
properties are constant. A second factor on all heat flow, which depends on how much heat is left, takes up
what remains of the core's error. Freezing follows, since Plank's time is the integral of the core's curve.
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

#: What is left of the core's excess temperature at the times that are fitted.
_LEFT = np.array([0.95, 0.85, 0.7, 0.5, 0.3, 0.1, 0.02])
_PACED = np.append(np.linspace(0.95, 0.15, 17), np.geomspace(0.1, 0.001, 8))
#: The weights of the mean temperature and of keeping the factor near 1, against that of the core's times.
_MEAN_WEIGHT, _PLAIN_WEIGHT = 0.15, 0.002
_TERMS = 4
_NODES = np.sin(np.linspace(0, np.pi / 2, 49))
_DEGREE = 8  # of the ellipsoid's trial polynomials, in the squares of its coordinates
_BI_LIMITS = (0.01, 1e3)


class Modes(NamedTuple):
    """Excess temperatures as sums of exponentials in the Fourier number, on half the thickness."""

    rates: np.ndarray
    core: np.ndarray
    mean: np.ndarray

    def __call__(self, Fo: np.ndarray) -> np.ndarray:
        """Rows for the core and the mean."""
        return np.array([self.core, self.mean]) @ np.exp(-np.outer(self.rates, Fo))


def _factor(terms: np.ndarray, x: np.ndarray) -> np.ndarray:
    return np.exp((1 - x**8) * legendre.legval(2 * x - 1, terms))


class EquivalentShape(NamedTuple):
    terms: np.ndarray
    heat_left: np.ndarray
    paces: np.ndarray

    def conduction(self, x: np.ndarray) -> np.ndarray:
        """The factor on conductivity at each share x of the way from the core to the surface."""
        return _factor(self.terms, x)

    def pace(self, heat_left: float) -> float:
        """The factor on all heat flow, when this share of the heat is still to go."""
        return float(np.interp(heat_left, self.heat_left, self.paces))


def _times(response: Callable[[np.ndarray], np.ndarray], left: np.ndarray) -> np.ndarray:
    """The Fourier numbers at which the core has these shares of its excess left."""
    return np.array(
        [brentq(lambda Fo, x: response(np.array([Fo]))[0, 0] - x, 0.005, 1e4, (x,)) for x in left]
    )


def _one_way(exponent: float, Bi: float, terms: np.ndarray, length: float = 1.0) -> Modes:
    """A 1-D body that is `length` times as thick as the one on which Bi and Fo are reckoned."""
    faces = (_NODES[1:] + _NODES[:-1]) / 2
    root_mass = np.sqrt(np.diff(np.concatenate([[0], faces, [1]]) ** (exponent + 1)))
    links = (exponent + 1) * faces**exponent / np.diff(_NODES) * _factor(terms, faces)
    around = np.convolve(links, [1, 1])
    around[-1] += (exponent + 1) * Bi * length
    rates, shapes = eigh_tridiagonal(around / root_mass**2, -links / (root_mass[1:] * root_mass[:-1]))
    weights = root_mass @ shapes
    return Modes(rates / length**2, weights * shapes[0] / root_mass[0], weights**2)


def _ellipsoid(axes: np.ndarray, Bi: float) -> Modes:
    """By Rayleigh and Ritz: polynomials on the unit ball, which is stretched to these half-axes."""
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
    """Their product is the true shape's response. There are none for a shape that needs no reduction."""
    plain = np.zeros(1)
    if isinstance(shape, Ellipsoid):
        return [_ellipsoid(np.array([1.0, *shape._ratios()]), Bi)]
    if isinstance(shape, Brick):
        return [_one_way(0, Bi, plain, ratio) for ratio in (1.0, *shape._ratios())]
    if isinstance(shape, Cylinder) and shape.length:
        return [
            _one_way(n, Bi, plain, side / shape.size) for n, side in enumerate((shape.length, shape.diameter))
        ]
    return []


def _true(shape: Shape, Bi: float, Fo: np.ndarray) -> np.ndarray:
    return np.prod([part(Fo) for part in _true_modes(shape, Bi)], axis=0)


@lru_cache(maxsize=64)
def _fitted_terms(shape: Shape, Bi: float) -> np.ndarray:
    true = partial(_true, shape, Bi)
    Fo = _times(true, _LEFT)
    per_ln_time = (_LEFT - true(1.01 * Fo)[0]) / (0.01 * _LEFT)  # turns an error in the core into one in time
    early_too = np.append(Fo[0] * np.array([0.1, 0.3]), Fo)
    true_mean = true(early_too)[1]

    def errors(terms: np.ndarray) -> np.ndarray:
        modes = _one_way(shape._exponent(), Bi, terms)
        core = np.log(np.maximum(modes(Fo)[0], 1e-300) / _LEFT) / per_ln_time
        heat = (modes(early_too)[1] - true_mean) / (1 - true_mean)
        return np.concatenate([core, _MEAN_WEIGHT * heat, _PLAIN_WEIGHT * terms])

    return least_squares(errors, np.zeros(_TERMS), bounds=(-8, 8), xtol=1e-4, ftol=1e-5).x


def equivalent_of(shape: Shape, Bi: float, Bi_highest: float) -> EquivalentShape:
    """For a stage's Biot number, on half the thickness.

    Conduction is fitted at the highest that the piece has met, since that made the gradients within it.
    """
    Bi, Bi_highest = np.clip([Bi or Bi_highest, Bi_highest], *_BI_LIMITS).tolist()
    if not _true_modes(shape, Bi):
        return EquivalentShape(np.zeros(1), np.zeros(1), np.ones(1))
    terms = _fitted_terms(shape, Bi_highest)
    modes = _one_way(shape._exponent(), Bi, terms)
    ours, theirs = (
        np.append(0.0, _times(each, _PACED)) for each in (modes.__call__, partial(_true, shape, Bi))
    )
    # Each pace holds over its own span of the heat.
    spans = ours[:-1, None] + np.outer(np.diff(ours), [0.1, 0.9])
    return EquivalentShape(
        terms, modes(spans.ravel())[1][::-1], np.repeat(np.diff(ours) / np.diff(theirs), 2)[::-1]
    )
