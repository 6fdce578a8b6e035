"""The components and solids of a brine, and the saturation of each solid in a liquid of those components."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from ..activity.base import TRACE
from ..activity.recommended import MODEL
from ..correlations.ranges import share_of_range
from ..numerics import Real
from ..solutes import Composition, Solute
from ..water import ICE, M_WATER
from . import solids


class System:
    """The bookkeeping of an equilibrium. Its arrays have a row for each state.

    The components are the solutes, and the salts that a solute builds on. When sea salt loses a crystal, the
    liquid is the sea salt that holds the remaining sulfate, plus chlorides. The solids are ice and then
    the crystals. `traces` says whether those that form only in traces are included.
    """

    def __init__(self, solutes: tuple[Solute, ...], traces: bool = True) -> None:
        relatives = {each for solute in solutes for each in solute.relatives}
        self.components = tuple(sorted(relatives, key=lambda solute: solute.order))
        self.crystals = solids.crystals(self.components, traces=traces)
        self.names = (ICE, *(solid.name for solid in self.crystals))
        self.species = list(dict.fromkeys(name for each in self.components for name in each.species))
        self.molar_masses = np.array([each.molar_mass for each in self.components])
        #: Moles of each species in a mole of each component, and of each solid.
        self.species_in_component = self._counts([each.species for each in self.components])
        self.species_in_solid = self._counts([{}, *(solid.species for solid in self.crystals)])
        #: Moles of each component, and of water, in a mole of each solid.
        self.formulas = (self.species_in_solid @ np.linalg.pinv(self.species_in_component)).round(12)
        self.waters = np.array([1.0, *(solid.water for solid in self.crystals)])
        #: The molar mass of each solid, kg/mol. It is that of its components, so that mass is conserved.
        self.solid_masses = self.formulas @ self.molar_masses + self.waters * M_WATER
        #: The mass fraction of each component in each solid.
        self.solid_fractions = self.formulas * self.molar_masses / self.solid_masses[:, None]
        #: Whether every solute has a known anhydrous crystal. We then know its hydrates as well.
        self.is_complete = bool((self.solid_fractions.max(axis=0) > 1 - 1e-9).all())

    def _counts(self, formulas: list) -> np.ndarray:
        counts = [[formula.get(name, 0.0) for name in self.species] for formula in formulas]
        return np.array(counts, dtype=float).reshape(len(formulas), len(self.species))

    def mass_fractions(self, m: np.ndarray) -> np.ndarray:
        """The mass fractions of a liquid with these molalities."""
        kg = m * self.molar_masses
        return kg / (1 + kg.sum(axis=1, keepdims=True))

    def share_of_range(self, m: np.ndarray) -> np.ndarray:
        """`ranges.share_of_range` of a liquid with these molalities."""
        share = share_of_range(by_solute(self.components, self.mass_fractions(np.maximum(m, 0.0))))
        return np.zeros(len(m)) + share

    def ln_K(self, T: np.ndarray) -> np.ndarray:
        """ln(solubility product) of each solid."""
        at = T.item() if len(T) == 1 else T
        return _stacked([MODEL.ln_ice(at), *(solids.ln_K(solid, at) for solid in self.crystals)], len(T))

    def excess(self, T: np.ndarray, m: np.ndarray) -> np.ndarray:
        """ln(water activity), followed by ln(activity coefficient) of each species."""
        ln_water, ln_gamma = MODEL.evaluate(T.item() if len(T) == 1 else T, by_solute(self.components, m))
        return _stacked([ln_water, *(ln_gamma[name] for name in self.species)], len(T))

    def ln_products(self, m: np.ndarray, excess: np.ndarray) -> np.ndarray:
        """ln(activity product) of each solid, from the result of `excess`."""
        ln_activities = np.log(np.maximum(m @ self.species_in_component, TRACE)) + excess[:, 1:]
        return ln_activities @ self.species_in_solid.T + excess[:, :1] * self.waters

    def ln_water_of_solids(self, T: float, present: np.ndarray) -> float:
        """ln(water activity) over solids without liquid; -inf if no reaction among them gives off water."""
        contents = np.column_stack([self.waters, self.formulas])[present]
        pure_water = np.eye(contents.shape[1])[0]
        reaction = np.linalg.lstsq(contents.T, pure_water, rcond=None)[0]
        if abs(reaction @ contents - pure_water).max() > 1e-9:
            return -math.inf
        return float(reaction @ self.ln_K(np.array([T]))[0, present])

    def saturation(self, T: np.ndarray, m: np.ndarray) -> np.ndarray:
        """ln(saturation ratio) of each solid."""
        return self.ln_products(m, self.excess(T, m)) - self.ln_K(T)


def as_rows(w: Composition, solutes: tuple[Solute, ...], shape: tuple[int, ...]) -> np.ndarray:
    """The mass fractions of these solutes, broadcast to a shape, with a row for each state."""
    rows = np.zeros((*shape, len(solutes)))
    for index, solute in enumerate(solutes):
        rows[..., index] = w.get(solute, 0.0)
    return rows.reshape(math.prod(shape), len(solutes))


def by_solute(solutes: tuple[Solute, ...], rows: np.ndarray) -> dict[Solute, Real]:
    """The columns of an array by solute. A single state gives floats, which are much faster."""
    return dict(zip(solutes, rows[0].tolist() if len(rows) == 1 else rows.T))


def _stacked(columns: list[Real], size: int) -> np.ndarray:
    return np.array([columns]) if size == 1 else np.stack(columns, axis=1)


system_of = lru_cache(maxsize=256)(System)
