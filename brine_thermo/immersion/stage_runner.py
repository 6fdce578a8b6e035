"""One piece on its way through stages: it sets up the solver for each, and reports on it."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .. import inputs
from ..brine import Brine, access
from ..errors import BrineError, NotMeasuredError, warn
from ..solutes import Solute
from . import uptake
from .equivalent_shape import equivalent_of
from .food import Food, FoodModel, food_temperature
from .freezing_times import check_pair, require_reachable
from .piece import Piece
from .results import History, Profile, Simulation
from .shapes import Shape, grown
from .solver import YEAR, FiniteBath, Solver, Surroundings
from .stages import Stage, within_limits
from .surface import Film, Packaging, Shell

#: A stage's shape is reduced with the film on a surface this far from the bath, K.
_USUAL_EXCESS = 3.0
#: The layer that the grid resolves, as a share of the radius: with solutes, and without.
_THAWED_LAYER, _COOLED_LAYER = 1e-3, 1e-2
_TRACE = 1e-9  # a mass fraction that counts as none


class StageRunner:
    """One piece on its way through stages. Each `run` starts from the profiles that the last one left."""

    def __init__(
        self,
        food: Food,
        shape: Shape,
        stages: Sequence[Stage],
        T_initial: float,
        packaging: Packaging | None = None,
        diffusivity: float | None = None,
        refinement: float = 1.0,
        extrapolate: bool = False,
    ) -> None:
        check_pair(food, shape)
        self.shape, self.shell, self.packaging = shape, Shell.around(shape, packaging), packaging
        self.diffusivity = None if diffusivity is None else within_limits(diffusivity, "diffusivity")
        self.refinement = within_limits(refinement, "refinement")
        T_initial = inputs.require_scalar(food_temperature(T_initial, extrapolate, "T_initial"), "T_initial")
        baths = [
            float(food_temperature(stage.T, extrapolate, "T_brine"))
            for stage in stages
            if stage.T and stage.h != 0
        ]
        self.T_span = min([T_initial, *baths]), max([T_initial, *baths])

        self._meltings: dict[Brine, uptake.Melting | None] = {}  # None for one whose uptake is unknown
        held = {
            solute: None
            for stage in stages
            if self._exchanges(stage, food)
            for solute in _solutes(stage.brine)
        }
        self.solutes = list(held)
        self.masses = np.array([uptake.particle_mass(solute) for solute in self.solutes])
        self.melting, self._Bi_highest = uptake.Melting.ideal(), 0.0

        self.piece = Piece(FoodModel(food), shape._exponent(), shape.size / 2, T_initial, self.T_span)
        # A core that must stop short of freezing, inside a frozen shell, feels where the front lies.
        sharp = any(self.T_span[0] < food.freezing_point < (stage.T_target or 0) + 0.2 for stage in stages)
        self.piece.make_grid(256 if sharp else 64, _THAWED_LAYER if held else _COOLED_LAYER, self.refinement)
        self.x = np.zeros((1 + len(held), len(self.piece.share)))
        self.x[0] = self.piece.plain_enthalpy(T_initial)
        self.nodes = self.piece.nodes(self.x, self.melting)

    def _exchanges(self, stage: Stage, food: Food) -> bool:
        brine = stage.brine
        if brine is None or self.packaging is not None or self.diffusivity == 0:
            return False
        if _solutes(brine) and brine not in self._meltings:
            try:
                self._meltings[brine] = uptake.Melting.in_bath(brine, food.freezing_point)
            except NotMeasuredError as error:
                warn(f"{error.reason} The run leaves out the uptake of solute, which is unknown.")
                self._meltings[brine] = None
        return not self._unknown(stage)

    def _unknown(self, stage: Stage) -> bool:
        return stage.brine in self._meltings and self._meltings[stage.brine] is None

    def _diffusivities(self, T: np.ndarray) -> np.ndarray | float:
        return uptake.diffusivities(self.solutes, T) if self.diffusivity is None else self.diffusivity

    def _h(self, stage: Stage, film: Film | None, T_surface: float, T_bath: float) -> float:
        """The film coefficient, which under a wrap depends on the temperature of its outside."""
        if film is None:
            return stage.h or 0.0
        h = film(T_surface, T_bath)
        for _ in range(3 if self.shell.resistance else 0):
            h = film(T_bath + (T_surface - T_bath) * self.shell.overall(h) / (h * self.shell.area), T_bath)
        return h

    def _surroundings(
        self, stage: Stage, film: Film | None, finite: FiniteBath | None, food_per_water: float
    ) -> Surroundings:
        piece, T = self.piece, stage.T if stage.h != 0 and stage.T else float(self.nodes.T[0])

        def U(T_surface: float, T_bath: float) -> float:
            return self.shell.overall(self._h(stage, film, T_surface, T_bath))

        usual = U(T + math.copysign(_USUAL_EXCESS, sum(self.T_span) / 2 - T), T)
        Bi = usual * piece.radius / piece.food.conductivity(T, piece.food.ice(T))
        self._Bi_highest = max(self._Bi_highest, Bi)
        strengths = None
        if stage.brine is not None and self.solutes and not self._unknown(stage):
            strengths = uptake.strengths(stage.brine, self.solutes)
            self.melting = self._meltings.get(stage.brine) or self.melting
        reduction, at_bath = equivalent_of(self.shape, Bi, self._Bi_highest), piece.plain_enthalpy(T)
        coldest, warmest = (piece.plain_enthalpy(each) for each in self.T_span)

        def pace(enthalpy: float) -> float:
            whole = (warmest if enthalpy > at_bath else coldest) - at_bath
            return reduction.pace((enthalpy - at_bath) / whole if whole else 0.0) if usual else 1.0

        conduction = reduction.conduction(piece.faces)
        return Surroundings(
            T, U, conduction, pace, self.melting, self._diffusivities, strengths, food_per_water, finite
        )

    def solver(self, stage: Stage, finite: FiniteBath | None = None, food_per_water: float = 0.0) -> Solver:
        """A solver that is ready to run the stage from where the piece is now."""
        T_core = float(self.nodes.T[0])
        # With a duration to end it, a stage may aim at what it cannot reach; but not away from the bath.
        T, target = stage.T if stage.h != 0 else None, stage.T_target
        if T and target and (stage.duration is None or (target - T_core) * (T - T_core) <= 0):
            require_reachable(T, T_core, target)
        self._film = None
        if stage.brine is not None and stage.T is not None and stage.h is None:
            outside = grown(self.shape, self.packaging.thickness) if self.packaging else self.shape
            self._film = Film(outside, stage.brine, stage.T, self.T_span, stage.velocity, stage.voidage)
        around = self._surroundings(stage, self._film, finite, food_per_water)
        return Solver(self.piece, around, self.x, self.nodes, stage.T_target, self.refinement)

    def run(self, stage: Stage) -> Simulation:
        solver = self.solver(stage)
        solver.run(stage.duration or YEAR)
        return self.finish(stage, solver)

    def finish(self, stage: Stage, solver: Solver) -> Simulation:
        """Take up the state in which a solver ended, and report on its run."""
        levels, share = solver.levels, self.piece.share
        if stage.duration is None and not solver.reached:
            raise BrineError(
                f"The core cannot reach {stage.T_target:g} K: after a year it is at "
                f"{levels[-1].nodes.T[0]:.2f} K, with the bath at {levels[-1].T_bath:.2f} K."
            )
        self.x, self.nodes = levels[-1].x, levels[-1].nodes
        crossed = np.array([level.crossed for level in levels])
        names = [solute.name for solute in self.solutes]
        gained = dict.fromkeys(
            (solute.name for solute in _solutes(stage.brine)), math.nan if self._unknown(stage) else 0.0
        )
        if solver.around.strengths is not None:
            gained |= {
                name: x
                for name, x in zip(names, (crossed[-1, 1:] * self.masses).tolist())
                if x or name in gained
            }
        history = History(
            time=np.array([level.time for level in levels]),
            T_core=np.array([level.nodes.T[0] for level in levels]),
            T_surface=np.array([level.nodes.T[-1] for level in levels]),
            ice_fraction=np.array([level.nodes.ice for level in levels]) @ share,
            heat_flux=np.array([level.flux for level in levels]),
            heat_removed=crossed[:, 0],
            salt_uptake=crossed[:, 1:] @ self.masses + (math.nan if self._unknown(stage) else 0.0),
        )
        films = [self._h(stage, self._film, level.nodes.T[-1], level.T_bath) for level in levels[1:]]
        if self._film:
            self._film.warn()
        change = (self.nodes.stored - levels[0].nodes.stored) @ share
        held = (self.nodes.stored[1:] + levels[0].nodes.stored[1:]) @ share @ self.masses
        return Simulation(
            time=float(history.time[-1]),
            reached_target=solver.reached,
            heat_removed=float(crossed[-1, 0]),
            h=float(np.average(films, weights=np.diff(history.time))) if stage.h is None else stage.h,
            ice_fraction=float(history.ice_fraction[-1]),
            T_equalized=self.piece.equalized(self.nodes, self.melting),
            uptake=gained,
            salt_uptake=float(history.salt_uptake[-1]),
            energy_error=float(
                (crossed[-1, 0] + change[0]) / (-change[0] if stage.h != 0 and change[0] else solver.span)
            ),
            salt_error=float((crossed[-1, 1:] - change[1:]) @ self.masses / held) if held > 1e-15 else 0.0,
            history=history,
            profile=Profile(
                self.piece.position,
                self.nodes.T,
                self.nodes.ice,
                dict(zip(names, np.maximum(self.nodes.stored[1:], 0) * self.masses[:, None])),
            ),
        )


def _solutes(brine: Brine | None) -> list[Solute]:
    return (
        [solute for solute, w in access.composition(brine).items() if w > _TRACE] if brine is not None else []
    )
