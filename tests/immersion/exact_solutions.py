"""Exact solutions that several tests compare with."""

import numpy as np
from scipy import optimize, special


def core_series(exponent, Bi, Fo, position=0.0):
    """The exact excess temperature in a slab, cylinder or sphere. Fo may be an array."""
    f0, f1 = [
        (np.cos, np.sin),
        (special.j0, special.j1),
        (lambda x: special.spherical_jn(0, x), lambda x: special.spherical_jn(1, x)),
    ][exponent]
    grid = np.linspace(1e-6, 200, 4001)
    signs = np.diff(np.sign(grid * f1(grid) - Bi * f0(grid)))
    roots = np.array(
        [
            optimize.brentq(lambda x: x * f1(x) - Bi * f0(x), grid[i], grid[i + 1])
            for i in np.flatnonzero(signs)
        ]
    )
    weights = 2 * Bi / (f0(roots) * (roots**2 + Bi**2 + (1 - exponent) * Bi))
    return np.exp(-np.multiply.outer(Fo, roots**2)) @ (weights * f0(roots * position))


def mean_series(Bi, Fo):
    """The exact mean excess of a slab (Crank, The Mathematics of Diffusion, eq. 4.53)."""
    roots = np.array(
        [
            optimize.brentq(lambda x: x * np.tan(x) - Bi, n * np.pi, (n + 0.5) * np.pi - 1e-12)
            for n in range(200)
        ]
    )
    return np.exp(-np.multiply.outer(Fo, roots**2)) @ (2 * Bi**2 / (roots**2 * (roots**2 + Bi**2 + Bi)))
