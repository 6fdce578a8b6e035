"""The terms that a user's refit adds to the recommended model.

Each term adds c Π wᵢ^pᵢ to the Gibbs energy over RT of 1 kg of solution, where wᵢ is the mass fraction of a
solute. A term that depends on temperature has the further factor T0 / T - 1. All activities are derivatives
of this energy, so the Gibbs–Duhem relation holds. A term with two solutes vanishes if either is absent.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ..numerics import Real, exp
from ..solutes import Solute
from ..solutes.refit import Refit
from ..water import M_WATER, T0
from .base import Molalities

#: Beyond the data, a mass fraction in a term rises by at most this much, so that the term cannot run away.
_LEVELLING = 0.04


@lru_cache(maxsize=128)
def _shares(solutes: tuple[Solute, ...]) -> dict[str, list[float]]:
    """For each species, the factors on each solute's potential that make up its own potential.

    Only the sum over the ions of a salt can be measured, so we take the smallest values that give that sum.
    """
    species = list(dict.fromkeys(name for solute in solutes for name in solute.species))
    counts = np.array([[solute.species.get(name, 0.0) for name in species] for solute in solutes])
    return dict(zip(species, np.linalg.pinv(counts).tolist()))


def _levelled(w: Real, highest: float) -> tuple[Real, Real]:
    """A mass fraction that levels off beyond the highest one in the data, and its slope."""
    beyond = (w - highest) * (w.real > highest) / _LEVELLING
    tanh = 1 - 2 / (exp(2 * beyond) + 1)
    return w + _LEVELLING * (tanh - beyond), 1 - tanh * tanh


def contribution(refit: Refit, T: Real, m: Molalities) -> tuple[Real, dict[str, Real]]:
    """What the terms add to ln(water activity), and to ln(activity coefficient) of each species."""
    total = 1 + sum(amount * solute.molar_mass for solute, amount in m.items())
    w = {solute.name: amount * solute.molar_mass / total for solute, amount in m.items()}
    levelled = {name: _levelled(x, refit.highest.get(name, 1.0)) for name, x in w.items()}
    energy, slopes = 0.0, dict.fromkeys(w, 0.0)
    for (powers, by_temperature), value in refit.terms:
        if powers.keys() <= w.keys():
            c = value * (T0 / T - 1) if by_temperature else value
            energy = energy + c * math.prod(levelled[k][0] ** p for k, p in powers.items())
            for name, power in powers.items():
                lowered = math.prod(levelled[k][0] ** (p - (k == name)) for k, p in powers.items())
                slopes[name] = slopes[name] + c * power * lowered * levelled[name][1]
    # The derivative by the mass of water. That by the mass of a solute also has the solute's own slope.
    by_water = energy - sum(w[name] * slope for name, slope in slopes.items())
    potentials = [solute.molar_mass * (by_water + slopes[solute.name]) for solute in m]
    shares = _shares(tuple(solute.with_refit(None) for solute in m))
    return M_WATER * by_water, {k: sum(x * mu for x, mu in zip(row, potentials)) for k, row in shares.items()}
