"""The terms that a user's refit adds to the recommended model.

Each term adds c Π wᵢ^pᵢ to the Gibbs energy over RT of 1 kg of solution, where wᵢ is the mass fraction of a
solute. A term that depends on temperature has the further factor T0 / T - 1. All activities are derivatives
of this energy, so the Gibbs–Duhem relation holds. A term with two solutes vanishes if either is absent.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ..numerics import Real
from ..solutes import Solute
from ..solutes.refit import Refit
from ..water import M_WATER, T0
from .base import Molalities


@lru_cache(maxsize=128)
def _shares(solutes: tuple[Solute, ...]) -> dict[str, list[float]]:
    """For each species, the factors on each solute's potential that make up its own potential.

    Only the sum over the ions of a salt can be measured, so we take the smallest values that give that sum.
    """
    species = list(dict.fromkeys(name for solute in solutes for name in solute.species))
    counts = np.array([[solute.species.get(name, 0.0) for name in species] for solute in solutes])
    return dict(zip(species, np.linalg.pinv(counts).tolist()))


def contribution(refit: Refit, T: Real, m: Molalities) -> tuple[Real, dict[str, Real]]:
    """What the terms add to ln(water activity), and to ln(activity coefficient) of each species."""
    total = 1 + sum(amount * solute.molar_mass for solute, amount in m.items())
    w = {solute.name: amount * solute.molar_mass / total for solute, amount in m.items()}
    # The derivative by the mass of any component has a common part. That of a solute has its own part too.
    common, own = 0.0, dict.fromkeys(w, 0.0)
    for (powers, by_temperature), value in refit.terms:
        if powers.keys() <= w.keys():
            c = value * (T0 / T - 1) if by_temperature else value
            common = common + c * (1 - sum(powers.values())) * math.prod(w[k] ** p for k, p in powers.items())
            for name, power in powers.items():
                lowered = math.prod(w[k] ** (p - (k == name)) for k, p in powers.items())
                own[name] = own[name] + c * power * lowered
    potentials = [solute.molar_mass * (common + own[solute.name]) for solute in m]
    shares = _shares(tuple(solute.with_refit(None) for solute in m))
    return M_WATER * common, {k: sum(x * mu for x, mu in zip(row, potentials)) for k, row in shares.items()}
