"""Collects the history of one piece from the time steps of one or more solvers."""

from __future__ import annotations

import numpy as np

from ..errors import BrineError
from ..solutes import Solute
from .film_coefficient import Film
from .results import History
from .solver import Solver
from .stages import Stage


class Recording:
    """What has happened to a piece since it held `at_start`: its enthalpy, and the osmoles of each solute."""

    def __init__(self, at_start: np.ndarray) -> None:
        self.at_start = at_start
        #: The heat that has left and each solute that has entered, per kg.
        self.crossed = np.zeros(len(at_start))
        self.time = self.uptake = self._span = 0.0
        #: The solutes that the baths contained, in order, and whether any could cross the surface.
        self.solutes: dict[Solute, None] = {}
        self.is_open = False
        #: The first bath, or the air, in words.
        self.medium = ""
        self.films: list[Film] = []
        #: Each block has a row for each field of `History`, and one for the film coefficient.
        self._blocks: list[np.ndarray] = []

    def add(self, solver: Solver, index: int, masses: np.ndarray) -> None:
        """Append the time steps of the solver's piece number `index`."""
        steps, start = solver.steps, 1 if self._blocks else 0
        crossed = self.crossed + steps.crossed[:, :, index]
        of_piece = [each[:, index] for each in (steps.T_core, steps.T_surface, steps.ice, steps.flux)]
        block = [self.time + steps.time, *of_piece, crossed[:, 0], crossed[:, 1:] @ masses, steps.h[:, index]]
        self._blocks.append(np.array(block)[:, start:])
        self.time, self.uptake, self.crossed = block[0][-1], block[-2][-1], crossed[-1]
        self._span = max(self._span, solver.span)

    def history(self, added_to_ice: float, added_to_uptake: float) -> History:
        """The history so far. The caller adds NaN to what is unknown."""
        time, T_core, T_surface, ice, flux, heat, uptake, _ = np.hstack(self._blocks)
        return History(time, T_core, T_surface, ice + added_to_ice, flux, heat, uptake + added_to_uptake)

    def mean_h(self) -> float:
        """The time average of the film coefficient."""
        time, *_, h = np.hstack(self._blocks)
        return float(np.average(h[1:], weights=np.diff(time)) if len(h) > 1 else h[0])

    def errors(self, at_end: np.ndarray, masses: np.ndarray, is_insulated: bool) -> tuple[float, float]:
        """The relative errors of the energy balance and the solute balance."""
        change, content = at_end - self.at_start, (at_end + self.at_start)[1:] @ masses
        heat = -change[0] if abs(change[0]) > 1e-3 * self._span and not is_insulated else self._span
        solutes = (self.crossed[1:] - change[1:]) @ masses / content if content > 1e-15 else 0.0
        return float((self.crossed[0] + change[0]) / heat), float(solutes)

    def target_missed(self, stage: Stage, T_bath: float) -> BrineError:
        """The error for a run that has not reached its target in a year."""
        if stage.T_target is None:
            return BrineError(
                f"The uptake cannot reach uptake_target = {stage.uptake_target:g} kg/kg: after a year it is "
                f"{self.uptake:.3g} kg/kg. Change the target, or the bath's concentration."
            )
        return BrineError(
            f"The core cannot reach {stage.T_target:g} K: after a year it is at "
            f"{self._blocks[-1][1, -1]:.2f} K, with the bath at {T_bath:.2f} K. Change the target or, for a "
            "tank, increase the capacity."
        )
