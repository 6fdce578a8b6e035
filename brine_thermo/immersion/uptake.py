"""Estimates how the bath's solutes diffuse in a food, and how they lower its freezing point.

Amounts are in osmoles, which are moles of dissolved ions or molecules. The osmolality of a liquid is the
number of osmoles per kg of its water.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ..brine import Brine, access, margins
from ..brine.unchecked import unchecked_state
from ..errors import NotMeasuredError
from ..solutes import Solute
from ..solutes.names import product_named
from ..water import T0
from .interpolation import LinearTable

#: The diffusivity of NaCl in unfrozen flesh at `T_MEASURED`, m²/s. It is in the middle of the published
#: values for fish, pork and cheese.
DIFFUSIVITY, T_MEASURED = 2.5e-10, 283.15
#: The mean molar mass of NaCl's ions, kg/mol. It is also used for a user's solute, whose own is unknown.
_NACL_PARTICLE_MASS = 0.0292
#: The freezing point depression of an ideal solution per unit of osmolality, K kg/mol.
_IDEAL_DEPRESSION = 1.86
#: The lower limit of the scale factor in `Melting.in_bath`. It applies to a bath that is more dilute than the
#: food's own liquid, and ensures that the depression still increases with osmolality.
_MIN_SCALE = 0.05
#: A solute with a smaller mass fraction is ignored.
_TRACE = 1e-9


def table_salt() -> Solute:
    """The solute that `Food.salt` is."""
    return product_named("table salt").solute


def solutes_in(brine: Brine | None) -> list[Solute]:
    """The solutes that the bath contains in more than a trace. Air has none."""
    return [] if brine is None else [solute for solute, w in access.composition(brine).items() if w > _TRACE]


def particle_mass(solute: Solute) -> float:
    """The mean molar mass of the solute's ions, or that of its molecule, kg/mol."""
    return solute.molar_mass / sum(solute.species.values()) if solute.built_in else _NACL_PARTICLE_MASS


@cache
def _mobility() -> tuple[np.ndarray, np.ndarray]:
    """T, and the log of the Stokes–Einstein factor (T / viscosity of water) relative to `T_MEASURED`."""
    T = np.linspace(T0 - 50, T0 + 100, 76)
    ratio = T / unchecked_state(T, {})[2]
    return T, np.log(ratio / np.interp(T_MEASURED, T, ratio))


def diffusivities(solutes: Sequence[Solute], T: np.ndarray) -> np.ndarray:
    """The diffusivities in the food at T, m²/s, with one row for each solute.

    They are inversely proportional to the square root of `particle_mass`, which is roughly true in water.
    """
    by_size = [DIFFUSIVITY * (_NACL_PARTICLE_MASS / particle_mass(solute)) ** 0.5 for solute in solutes]
    return np.array(by_size)[:, None] * np.exp(np.interp(T, *_mobility()))


def osmolalities(brine: Brine, solutes: Sequence[Solute]) -> np.ndarray:
    """Osmoles of each of these solutes per kg of the brine's water."""
    w = access.composition(brine)
    return np.array([w.get(each, 0.0) / particle_mass(each) / (1 - sum(w.values())) for each in solutes])


class Melting(NamedTuple):
    """The depression of the food's freezing point, K, against the solutes' osmolality, and its inverse."""

    depression: LinearTable
    osmolality: LinearTable

    @classmethod
    def through(cls, osmolality: np.ndarray, depression: np.ndarray, slope: float) -> Melting:
        """The curve through these points.

        Beyond the last point the depression continues at `slope`, and the inverse keeps its last value.
        """
        beyond = np.append(depression, depression[-1] + slope)
        # Near a steep front the solver may give a slightly negative osmolality, which must not create ice.
        below = -0.1 * np.array([2, 1])
        x = np.concatenate([below, osmolality, [osmolality[-1] + 1]])
        y = np.append(np.full(2, below[1] * beyond[1] / osmolality[1]), beyond)
        return cls(LinearTable(x, y), LinearTable(beyond, np.append(osmolality, osmolality[-1])))

    @classmethod
    @cache
    def ideal(cls) -> Melting:
        """The curve of an ideal solution."""
        return cls.through(np.array([0.0, 1.0]), np.array([0.0, _IDEAL_DEPRESSION]), _IDEAL_DEPRESSION)

    @classmethod
    @lru_cache(maxsize=64)
    def in_bath(cls, brine: Brine, T_freezing: float, own_salt: float) -> Melting:
        """The curve for this bath, and a food that freezes at `T_freezing` with this osmolality of salt.

        The food's native solutes diffuse out as the bath's diffuse in. The depression is therefore scaled so
        that liquid of the bath's osmolality freezes at the bath's freezing point, and not below it. As a
        result, a bath at its own freezing point melts no ice in the food.
        """
        total = sum(brine.composition.values())
        if total == 1:
            raise NotMeasuredError(f"The solute content of the ready-mixed product {brine} is not known.")
        share = np.linspace(0, 1, 60)  # fractions of the bath's osmolality
        ice_points = margins.diluted_ice_points(brine, share / (1 - total + share * total))
        osmolality = share * osmolalities(brine, list(access.composition(brine))).sum()
        # A very concentrated bath has no ice point in the model's range, so the curve is extrapolated to it.
        known = np.isfinite(ice_points)
        depression = np.maximum.accumulate(ice_points[0] - ice_points[known]) + 1e-6 * osmolality[known]
        slope = (depression[-1] - depression[-2]) / osmolality[1]
        if not known[-1]:
            depression = np.append(
                depression, depression[-1] + slope * (osmolality[-1] - osmolality[known][-1])
            )
            known[-1] = True
        by_own_salt = LinearTable(osmolality[known], depression).first(own_salt)
        scale = (depression[-1] - (T0 - T_freezing)) / ((depression[-1] - by_own_salt) or math.inf)
        return cls.through(osmolality[known], min(max(scale, _MIN_SCALE), 1.0) * depression, slope)
