"""Sets up the solver for each stage that a piece passes through, and collects the results."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .. import inputs
from ..brine import Brine, access, ice
from ..errors import BrineError, NotMeasuredError, keeps_warnings, warn
from ..solutes import Solute
from . import uptake
from .checks import check_food_and_shape, require_reachable, within_limits
from .equivalent_shape import equivalent_of
from .film_coefficient import Film
from .food import Food, food_temperature, model_of_food
from .piece import Piece
from .results import History, Profile, Simulation
from .shapes import Shape, with_layer
from .solver import YEAR, FiniteBath, Solver, Surroundings
from .stages import Stage
from .surface import Packaging, Shell

#: The Biot number of the equivalent shape uses the film coefficient at this difference between the
#: temperatures of the surface and the bath, K.
_TYPICAL_DIFFERENCE = 3.0
#: The thickness of the surface layer that the grid resolves, relative to the radius: with uptake and without.
_THAWED_LAYER, _COOLED_LAYER = 1e-3, 1e-2
#: A solute with a smaller mass fraction is ignored.
_TRACE = 1e-9


class StageRunner:
    """Holds the state of one piece. Each `run` starts from the final profiles of the one before."""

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
        check_food_and_shape(food, shape)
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

        self._meltings: dict[Brine, uptake.Melting] = {}
        #: For each brine whose uptake cannot be estimated, the reason.
        self._unknown_uptake: dict[Brine | None, str] = {}
        solutes = {
            solute: None
            for stage in stages
            if self._exchanges_solutes(stage, food)
            for solute in _solutes(stage.brine)
        }
        self.solutes = list(solutes)
        self.masses = np.array([uptake.particle_mass(solute) for solute in self.solutes])
        self.melting, self._Bi_highest = uptake.Melting.ideal(), 0.0

        self.piece = Piece(model_of_food(food), shape._exponent(), shape.size / 2, T_initial, self.T_span)
        # If the core must stay unfrozen inside a frozen shell, the time is sensitive to the position of the
        # freezing front, so a finer grid is needed.
        needs_fine_grid = any(
            self.T_span[0] < food.freezing_point < (stage.T_target or 0) + 0.2 for stage in stages
        )
        self.piece.make_grid(
            256 if needs_fine_grid else 64, _THAWED_LAYER if solutes else _COOLED_LAYER, self.refinement
        )
        self.x = np.zeros((1 + len(solutes), len(self.piece.mass_share)))
        self.x[0] = self.piece.plain_enthalpy(T_initial)
        self.nodes = self.piece.nodes(self.x, self.melting)

    def _exchanges_solutes(self, stage: Stage, food: Food) -> bool:
        """Whether solutes cross the surface in this stage. This also prepares the bath's melting curve."""
        brine = _liquid(stage)
        if brine is None or self.packaging is not None or self.diffusivity == 0:
            return False
        if _solutes(brine) and brine not in self._meltings:
            try:
                self._meltings[brine] = uptake.Melting.in_bath(brine, food.freezing_point)
            except NotMeasuredError as error:
                self._unknown_uptake[brine] = error.reason
        return brine not in self._unknown_uptake

    def _diffusivities(self, T: np.ndarray) -> np.ndarray | float:
        return uptake.diffusivities(self.solutes, T) if self.diffusivity is None else self.diffusivity

    def _film_coefficient(self, stage: Stage, film: Film | None, T_surface: float, T_bath: float) -> float:
        """The film coefficient. With packaging, this iterates on the temperature of its outside surface."""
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
            return self.shell.overall(self._film_coefficient(stage, film, T_surface, T_bath))

        U_typical = U(T + math.copysign(_TYPICAL_DIFFERENCE, sum(self.T_span) / 2 - T), T)
        Bi = U_typical * piece.radius / piece.food.conductivity(T, piece.food.ice(T))
        self._Bi_highest = max(self._Bi_highest, Bi)
        osmolalities = None
        if (liquid := _liquid(stage)) is not None and self.solutes and liquid not in self._unknown_uptake:
            # A finite bath is given by its overall composition, because its ice changes.
            osmolalities = uptake.osmolalities(
                stage.brine if finite and stage.brine else liquid, self.solutes
            )
            self.melting = self._meltings.get(liquid) or self.melting
        equivalent, at_bath = equivalent_of(self.shape, Bi, self._Bi_highest), piece.plain_enthalpy(T)
        coldest, warmest = (piece.plain_enthalpy(each) for each in self.T_span)

        def rate_factor(enthalpy: float) -> float:
            total = (warmest if enthalpy > at_bath else coldest) - at_bath
            return (
                equivalent.rate_factor((enthalpy - at_bath) / total if total else 0.0) if U_typical else 1.0
            )

        conduction = equivalent.conduction(piece.faces)
        return Surroundings(
            T,
            U,
            conduction,
            rate_factor,
            self.melting,
            self._diffusivities,
            osmolalities,
            food_per_water,
            finite,
        )

    def solver(self, stage: Stage, finite: FiniteBath | None = None, food_per_water: float = 0.0) -> Solver:
        """A solver for this stage that starts from the present state of the piece."""
        T_core = float(self.nodes.T[0])
        # A stage with a duration may have a target that it cannot reach. Even then, the target must lie in
        # the direction in which the bath changes the core's temperature.
        T, target = stage.T if stage.h != 0 else None, stage.T_target
        if T and target and (stage.duration is None or (target - T_core) * (T - T_core) <= 0):
            require_reachable(T, T_core, target)
        self._film = None
        if stage.brine is not None and stage.T is not None and stage.h is None:
            outside = with_layer(self.shape, self.packaging.thickness) if self.packaging else self.shape
            self._film = Film(outside, stage.brine, stage.T, self.T_span, stage.velocity, stage.voidage)
        surroundings = self._surroundings(stage, self._film, finite, food_per_water)
        return Solver(self.piece, surroundings, self.x, self.nodes, stage.T_target, self.refinement)

    @keeps_warnings
    def run(self, stage: Stage) -> Simulation:
        """Simulate one stage in a bath of constant temperature and composition."""
        solver = self.solver(stage)
        solver.run(stage.duration or YEAR)
        return self.finish(stage, solver)

    @keeps_warnings
    def finish(self, stage: Stage, solver: Solver) -> Simulation:
        """Make the solver's final state the state of the piece, and return the results of the stage."""
        levels, share = solver.levels, self.piece.mass_share
        if stage.duration is None and not solver.reached:
            raise BrineError(
                f"The core cannot reach {stage.T_target:g} K: after a year it is at "
                f"{levels[-1].nodes.T[0]:.2f} K, with the bath at {levels[-1].T_bath:.2f} K. "
                "Change the target or, for a tank, increase the capacity."
            )
        if unknown_uptake := self._unknown_uptake.get(_liquid(stage)):
            warn(f"{unknown_uptake} The uptake of solute cannot be estimated, so the simulation neglects it.")
        self.x, self.nodes = levels[-1].x, levels[-1].nodes
        crossed = np.array([level.crossed for level in levels])
        names = [solute.name for solute in self.solutes]
        gained = dict.fromkeys(
            (solute.name for solute in _solutes(stage.brine)), math.nan if unknown_uptake else 0.0
        )
        if solver.surroundings.osmolalities is not None:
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
            salt_uptake=crossed[:, 1:] @ self.masses + (math.nan if unknown_uptake else 0.0),
        )
        films = [
            self._film_coefficient(stage, self._film, level.nodes.T[-1], level.T_bath) for level in levels[1:]
        ]
        if self._film:
            self._film.warn()
        change = (self.nodes.stored - levels[0].nodes.stored) @ share
        solute_content = (self.nodes.stored[1:] + levels[0].nodes.stored[1:]) @ share @ self.masses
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
            salt_error=float((crossed[-1, 1:] - change[1:]) @ self.masses / solute_content)
            if solute_content > 1e-15
            else 0.0,
            history=history,
            bath_ice=(bath_ice := ice.fraction(stage.brine, stage.T) if stage.brine and stage.T else 0.0),
            estimate="film coefficient of the slurry" if bath_ice and stage.h is None else "",
            profile=Profile(
                self.piece.position,
                self.nodes.T,
                self.nodes.ice,
                dict(zip(names, np.maximum(self.nodes.stored[1:], 0) * self.masses[:, None])),
            ),
        )


def _liquid(stage: Stage) -> Brine | None:
    """The liquid that touches the food. In a slurry, that is the liquid between the ice crystals."""
    return None if stage.brine is None or stage.T is None else ice.carrier(stage.brine, stage.T)


def _solutes(brine: Brine | None) -> list[Solute]:
    """The solutes that the bath contains in more than a trace. Air has none."""
    return (
        [solute for solute, w in access.composition(brine).items() if w > _TRACE] if brine is not None else []
    )
