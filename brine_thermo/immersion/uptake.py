"""How the bath's solutes move in a food, and melt its ice. All of it is an estimate.

Amounts are in osmoles: moles of ions or molecules. A liquid's strength is their sum per kg of its water.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..brine import Brine, access, margins
from ..brine.unchecked import unchecked_state
from ..errors import NotMeasuredError
from ..solutes import Solute
from ..water import T0
from .interpolation import LinearTable

#: Of NaCl in unfrozen flesh at `T_MEASURED`, m²/s: amid the values for fish, pork and cheese.
DIFFUSIVITY, T_MEASURED = 2.5e-10, 283.15
#: The mean mass of NaCl's ions, kg/mol. A user's solute, whose size is unknown, is given the same.
_PARTICLE = 0.0292
_IDEAL_DEPRESSION = 1.86  # K kg/mol
#: A bath that is weaker than the food's own juice keeps this much of its depression, so that the curve rises.
_LEAST_SHARE = 0.05


def particle_mass(solute: Solute) -> float:
    """kg/mol of the mean ion, or of the molecule."""
    return solute.molar_mass / sum(solute.species.values()) if solute.built_in else _PARTICLE


@cache
def _mobility() -> LinearTable:
    """Stokes and Einstein's T / viscosity of water, over that at `T_MEASURED`."""
    T = np.linspace(T0 - 50, T0 + 100, 76)
    ratio = T / unchecked_state(T, {})[2]
    return LinearTable(T, np.log(ratio / np.interp(T_MEASURED, T, ratio)))


def diffusivities(solutes: Sequence[Solute], T: np.ndarray) -> np.ndarray:
    """m²/s, a row for each solute. In water it goes about as one over the root of a particle's mass."""
    by_size = [DIFFUSIVITY * (_PARTICLE / particle_mass(solute)) ** 0.5 for solute in solutes]
    return np.outer(by_size, np.exp(_mobility()(T)[0][0]))


def strengths(brine: Brine, solutes: Sequence[Solute]) -> np.ndarray:
    """Osmoles of each of these solutes per kg of the brine's water."""
    w = access.composition(brine)
    return np.array([w.get(each, 0.0) / particle_mass(each) / (1 - sum(w.values())) for each in solutes])


class Melting(NamedTuple):
    """How far the solutes lower the food's freezing point, K, against their strength; and the inverse."""

    depression: LinearTable
    strength: LinearTable

    @classmethod
    def through(cls, strength: np.ndarray, depression: np.ndarray, slope: float) -> Melting:
        """The depression runs on at `slope` past the last point. The strength stays at that point's."""
        beyond = np.append(depression, depression[-1] + slope)
        # A front may leave a node a little below no solute, and that must not make ice.
        below = -0.1 * np.array([2, 1])
        x = np.concatenate([below, strength, [strength[-1] + 1]])
        y = np.append(np.full(2, below[1] * beyond[1] / strength[1]), beyond)
        return cls(LinearTable(x, y), LinearTable(beyond, np.append(strength, strength[-1])))

    @classmethod
    def ideal(cls) -> Melting:
        return cls.through(np.array([0.0, 1.0]), np.array([0.0, _IDEAL_DEPRESSION]), _IDEAL_DEPRESSION)

    @classmethod
    def in_bath(cls, brine: Brine, T_freezing: float) -> Melting:
        """For a food that freezes at `T_freezing`.

        The food's own solutes leave as the bath's come in. So liquid of the bath's strength freezes where the
        bath does, and no colder: a bath on its freezing curve thaws nothing.
        """
        total = sum(brine.composition.values())
        if total == 1:
            raise NotMeasuredError(f"How much solute {brine} holds is not known.")
        share = np.linspace(0, 1, 60)  # of the bath's strength
        ice_points = margins.diluted_ice_points(brine, share / (1 - total + share * total))
        strength = share * strengths(brine, list(access.composition(brine))).sum()
        known = np.isfinite(ice_points)  # the strongest baths have no ice point, and melt all ice alike
        depression = np.maximum.accumulate(ice_points[0] - ice_points[known]) + 1e-6 * strength[known]
        slope = (depression[-1] - depression[-2]) / strength[1]
        if not known[-1]:
            depression = np.append(depression, depression[-1] + slope * (strength[-1] - strength[known][-1]))
            known[-1] = True
        kept = max(1 - (T0 - T_freezing) / depression[-1], _LEAST_SHARE)
        return cls.through(strength[known], kept * depression, slope)
