"""Exact solutions that several tests compare with."""

import numpy as np
from scipy import optimize, special


def core_series(exponent, Bi, Fo):
    """The exact temperature at the centre of a slab, cylinder or sphere, over its initial excess."""
    f0, f1 = [
        (np.cos, np.sin),
        (special.j0, special.j1),
        (lambda x: special.spherical_jn(0, x), lambda x: special.spherical_jn(1, x)),
    ][exponent]
    grid = np.linspace(1e-6, 40, 4001)
    signs = np.diff(np.sign(grid * f1(grid) - Bi * f0(grid)))
    roots = np.array(
        [
            optimize.brentq(lambda x: x * f1(x) - Bi * f0(x), grid[i], grid[i + 1])
            for i in np.flatnonzero(signs)
        ]
    )
    weights = 2 * Bi / (f0(roots) * (roots**2 + Bi**2 + (1 - exponent) * Bi))
    return (weights * np.exp(-(roots**2) * Fo)).sum()
