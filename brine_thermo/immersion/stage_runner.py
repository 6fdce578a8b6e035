"""Holds the state of a piece as it passes through stages, and sets up the solver for each of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from .. import inputs
from ..brine import Brine, ice
from ..errors import BrineError, NotMeasuredError, keeps_warnings, warn
from ..solutes import Solute
from ..water import T0
from . import uptake, uptake_warnings
from .bath import Bath, LargeBath
from .checks import check_food_and_shape, require_reachable
from .equivalent_shape import equivalent_of
from .film_coefficient import Film
from .food import Food, MeasuredFood, food_temperature, model_of_food
from .material import Material, Nodes, curves_of
from .piece import Immersed, Piece, Pieces, joined, relative_positions
from .recording import Recording
from .results import Profile, Simulation
from .settings import Settings
from .shapes import Shape, with_layer
from .solver import YEAR, Solver, Targets
from .stages import Stage
from .surface import Shell
from .time_step import Equations, between

#: The Biot number of the equivalent shape uses the film coefficient at this difference between the
#: temperatures of the surface and the bath, K.
_TYPICAL_DIFFERENCE = 3.0
#: The thickness of the surface layer that the grid resolves, relative to the radius: with uptake and without.
_THAWED_LAYER, _COOLED_LAYER = 1e-3, 1e-2
#: The mass transfer coefficient of a surface without a skin, m/s. It is so high that it does not affect the
#: result, but it avoids a discontinuity in the first step.
_NO_SKIN = 1e-3
#: Two pieces are alike if their enthalpies, J/kg, and their relative contents of solute differ by less.
_SAME_ENTHALPY, _SAME_SOLUTES = 100.0, 0.02
#: The film coefficients that have been set up for a stage, by the shape and its span of temperatures.
Films = dict[tuple[Shape, tuple[float, float]], Film]


def liquid_of(stage: Stage) -> Brine | None:
    """The liquid that touches the food. In a slurry, that is the liquid between the ice crystals."""
    return None if stage.brine is None or stage.T is None else ice.carrier(stage.brine, stage.T)


def _melting(liquid: Brine, food: Food) -> uptake.Melting | str:
    """The effect of this liquid's solutes on the food's freezing point, or the reason why it is unknown."""
    if not uptake.solutes_in(liquid):
        return uptake.Melting.ideal()
    try:
        return uptake.Melting.in_bath(liquid, food.freezing_point, _own_osmolality(food))
    except NotMeasuredError as error:
        return error.reason


def _own_salt(food: Food) -> float:
    """The food's own salt, in osmoles per kg of food."""
    return food.salt and food.salt / uptake.particle_mass(uptake.table_salt())


def _own_osmolality(food: Food) -> float:
    return food.salt and _own_salt(food) / model_of_food(food).free_water


class Process:
    """What all the pieces in one run share: the settings, the grid and the list of diffusing solutes."""

    def __init__(
        self,
        foods: Sequence[Food],
        stages: Sequence[Stage],
        settings: Settings,
        added: Sequence[Solute] = (),
        set_points: Sequence[float] = (),
    ) -> None:
        """`added` and `set_points` are the solutes and the temperatures that a tank's bath gets later."""
        self.settings, self.stages = settings, stages
        wanted = [name for name in ("diffusivity", "skin", "water_loss") if getattr(settings, name)]
        if any(stage.uptake_target for stage in stages):
            settings.require_uptake("uptake_target")
            wanted.append("uptake_target")
        self.solutes: list[Solute] = []
        for food in foods:
            if isinstance(food, MeasuredFood):
                if wanted:
                    raise BrineError(
                        f"{wanted[0]} needs the water content of {food.name}, which a table does not give.",
                        advice=f"Leave out {wanted[0]}, or define the Food by its composition.",
                    )
                continue
            for liquid in map(liquid_of, stages) if settings.has_uptake else ():
                if liquid is not None and not isinstance(_melting(liquid, food), str):
                    own = [uptake.table_salt()] if food.salt else []
                    self.solutes = list(
                        dict.fromkeys([*self.solutes, *uptake.solutes_in(liquid), *added, *own])
                    )
        self.masses = np.array([uptake.particle_mass(solute) for solute in self.solutes])
        self.T_baths = [stage.T for stage in stages if stage.T and stage.h != 0] + list(set_points)
        # If the core must stay unfrozen inside a frozen shell, the time is sensitive to the position of the
        # freezing front, so a finer grid is needed.
        needs_fine_grid = any(
            min(self.T_baths, default=math.inf) < food.freezing_point < (stage.T_target or 0) + 0.2
            for food in foods
            for stage in stages
        )
        self.grid = relative_positions(
            256 if needs_fine_grid else 64,
            _THAWED_LAYER if self.solutes else _COOLED_LAYER,
            settings.refinement,
        )

    def diffusivities(self, T: np.ndarray) -> np.ndarray:
        """The diffusivities in the food, with a row for each solute."""
        given = self.settings.diffusivity
        return (
            uptake.diffusivities(self.solutes, T) if given is None else np.full((len(self.solutes), 1), given)
        )

    def targets(self, stage: Stage, T_core: float) -> Targets:
        """The targets of a stage, for a core that starts at `T_core`. It raises if they cannot be reached."""
        # A stage that can end otherwise may have a target that it cannot reach. Even then, the target must
        # lie in the direction in which the bath changes the core's temperature.
        T, target, has_other_end = stage.T, stage.T_target, stage.duration or stage.uptake_target
        if T and target and stage.h != 0 and (not has_other_end or (target - T_core) * (T - T_core) <= 0):
            require_reachable(T, T_core, target)
        return Targets(
            target, math.copysign(1, T_core - (target or 0)), stage.uptake_target, masses=self.masses
        )

    def solver(
        self, groups: Sequence[Sequence[StageRunner]], stage: Stage, bath: Bath, targets: Targets
    ) -> Solver:
        """A solver for pieces in one bath.

        Each group of similar pieces is solved as one, from its mean state.
        """
        films: Films = {}
        immersed, states = [], []
        for group in groups:
            first, *_ = (runner.immersed(stage, films) for runner in group)
            mass, state = 0.0, (group[0].x, group[0].nodes)
            for runner in group:
                mass += runner.mass
                state = between(state, (runner.x, runner.nodes), runner.mass / mass)
            immersed.append(first._replace(mass=mass))
            states.append(state)
        pieces, x, nodes = Pieces(immersed), np.hstack([x for x, _ in states]), joined([x for _, x in states])
        equations = Equations(pieces, bath, len(x), self.diffusivities)
        return Solver(equations, x, nodes, groups[0][0].T_around(stage), targets, self.settings.refinement)


class StageRunner:
    """Holds the state of one piece, which stands for `mass` kg.

    Each stage starts where the last one ended.
    """

    def __init__(
        self, process: Process, food: Food, shape: Shape, T_initial: float, mass: float = 1.0
    ) -> None:
        self.process, self.food, self.shape, self.mass = process, food, shape, mass
        settings = process.settings
        self.shell = Shell.around(shape, settings.packaging)
        self.T_initial = T_initial = inputs.require_scalar(
            food_temperature(food, T_initial, settings.extrapolate, "T_initial"), "T_initial"
        )
        self.T_span, self._Bi_highest = (T_initial, T_initial), 0.0
        self.expect_temperatures(process.T_baths)
        density = float(food.density(T_initial, extrapolate=True))
        self.piece = Piece(shape._exponent(), shape.size / 2, density, process.grid)

        # The food's own salt diffuses like the bath's solutes, so the plain food is the food without it.
        meltings = (self._melting_in(liquid_of(stage)) for stage in process.stages)
        melting = next((each for each in meltings if each), uptake.Melting.ideal())
        own, T_plain = np.zeros(len(process.solutes)), None
        if food.salt and uptake.table_salt() in process.solutes:
            own[process.solutes.index(uptake.table_salt())] = _own_salt(food)
            T_plain = food.freezing_point + min(
                melting.depression.first(_own_osmolality(food)), 0.95 * (T0 - food.freezing_point)
            )
        if food.salt and self.T_span[0] < T0:
            uptake_warnings.warn_if_too_salty(food, _own_osmolality(food))
        self.material = Material(curves_of(food, T_plain), melting)
        self.x = np.repeat(self.material.uniform(T_initial, own)[:, None], len(process.grid), axis=1)
        self.nodes = self.material.nodes(self.x)
        self.recording = Recording(self.nodes.stored @ self.piece.mass_share)
        self._film: Film | None = None
        #: A factor on the conductivity, with which a calibration finds the effect of its uncertainty.
        self.conduction = 1.0

    @classmethod
    def alone(
        cls, food: Food, shape: Shape, stages: Sequence[Stage], T_initial: float, settings: Settings
    ) -> StageRunner:
        """The runner of a single piece that passes through these stages."""
        check_food_and_shape(food, shape)
        return cls(Process([food], stages, settings), food, shape, T_initial)

    def expect_temperatures(self, T_baths: Iterable[float]) -> None:
        """Raise unless the food's properties are known at these temperatures, and widen `T_span` to them."""
        for T in T_baths:
            food_temperature(self.food, T, self.process.settings.extrapolate, "T_brine")
            self.T_span = min(T, self.T_span[0]), max(T, self.T_span[1])

    def _melting_in(self, liquid: Brine | None) -> uptake.Melting | None:
        """The melting curve in this liquid. It is None if no solute crosses the surface there."""
        if liquid is None or not self.process.solutes or isinstance(self.food, MeasuredFood):
            return None
        melting = _melting(liquid, self.food)
        return None if isinstance(melting, str) else melting

    def is_like(self, other: StageRunner) -> bool:
        """Whether the two pieces have come to the same state, so that they will behave alike from now on."""
        if (self.food, self.shape, self.T_initial) != (other.food, other.shape, other.T_initial):
            return False
        gap = abs(self.nodes.stored - other.nodes.stored)
        solutes, content = (x[1:].sum(axis=0) @ self.piece.mass_share for x in (gap, self.nodes.stored))
        return bool(gap[0].max() < _SAME_ENTHALPY and solutes <= _SAME_SOLUTES * content)

    def T_around(self, stage: Stage) -> float:
        """The temperature that the piece tends to in this stage."""
        return stage.T if stage.h != 0 and stage.T else float(self.nodes.T[0])

    def _coefficients(
        self, film: Film | None, h: float, T_surface: float, T_bath: float
    ) -> tuple[float, float]:
        """The film coefficient and the overall one.

        With packaging, this iterates on its outside temperature.
        """
        if film:
            h = film(T_surface, T_bath)
            for _ in range(3 if self.shell.resistance else 0):
                h = film(
                    T_bath + (T_surface - T_bath) * self.shell.overall(h) / (h * self.shell.area), T_bath
                )
        return h, self.shell.overall(h)

    def immersed(self, stage: Stage, films: Films) -> Immersed:
        """The piece as the solver sees it in this stage. Similar pieces share their entry in `films`."""
        settings, T, curves = self.process.settings, self.T_around(stage), self.material.curves
        if stage.brine is not None and stage.h is None and (self.shape, self.T_span) not in films:
            outside = (
                with_layer(self.shape, settings.packaging.thickness) if settings.packaging else self.shape
            )
            films[self.shape, self.T_span] = Film(
                outside, stage.brine, T, self.T_span, stage.velocity, stage.voidage
            )
        self._film = films.get((self.shape, self.T_span))
        coefficients = partial(self._coefficients, self._film, stage.h or 0.0)
        U = coefficients(T + math.copysign(_TYPICAL_DIFFERENCE, sum(self.T_span) / 2 - T), T)[1]
        Bi = U * self.piece.radius / curves.model.conductivity(T, curves.model.ice(T))
        self._Bi_highest = max(self._Bi_highest, Bi)
        equivalent = equivalent_of(self.shape, Bi, self._Bi_highest)
        at_bath, coldest, warmest = map(curves.enthalpy.first, (T, *self.T_span))

        def rate_factor(enthalpy: float) -> float:
            total = (warmest if enthalpy > at_bath else coldest) - at_bath
            return equivalent.rate_factor((enthalpy - at_bath) / total if total else 0.0)

        liquid = liquid_of(stage)
        if (melting := self._melting_in(liquid)) and uptake.solutes_in(liquid):
            self.material = self.material._replace(melting=melting)
        return Immersed(
            self.piece,
            self.material,
            self.mass,
            coefficients,
            self.conduction * equivalent.conduction(self.piece.faces),
            rate_factor if U and equivalent.terms.any() else None,
            (settings.skin or _NO_SKIN) if melting else 0.0,
        )

    def solver(self, stage: Stage, T_bath: Callable[[float], float] | None = None) -> Solver:
        """A solver for this piece alone in a large bath, whose temperature may be a function of time."""
        process, T, liquid = self.process, self.T_around(stage), liquid_of(stage)
        osmolalities = np.zeros(len(process.solutes))
        if liquid is not None and self._melting_in(liquid):
            osmolalities = uptake.osmolalities(liquid, process.solutes)
        targets = process.targets(stage, float(self.nodes.T[0]))
        return process.solver([[self]], stage, LargeBath(T_bath or (lambda _: T), osmolalities), targets)

    @keeps_warnings
    def run(self, stage: Stage) -> Simulation:
        """Simulate one stage in a bath of constant temperature and composition."""
        solver = self.solver(stage)
        solver.run(stage.duration or YEAR)
        self.advance(stage, solver)
        if stage.duration is None and not solver.reached:
            raise self.recording.target_missed(stage, solver.levels[-1].bath.T)
        return self.result(stage, solver.reached)

    def advance(self, stage: Stage, solver: Solver, index: int = 0) -> None:
        """Take over the final state of the solver's piece number `index`, and record its history."""
        last, part = solver.levels[-1], solver.pieces.part(index)
        self.x, self.nodes = last.x[:, part], Nodes(*(each[..., part] for each in last.nodes))
        self.recording.add(solver, index, self.process.masses)
        self.recording.solutes |= dict.fromkeys(uptake.solutes_in(stage.brine))
        self.recording.medium = self.recording.medium or str(
            stage.brine or ("air" if stage.h else "insulation")
        )
        self.recording.is_open |= bool(solver.equations.is_open[index])
        if self._film:
            self.recording.films.append(self._film)

    def _is_uptake_unknown(self, stage: Stage) -> bool:
        """Whether solutes enter the food in an amount that cannot be estimated.

        If the bath is why, this warns.
        """
        liquid = liquid_of(stage)
        if liquid is None or not self.process.settings.has_uptake or not uptake.solutes_in(liquid):
            return False
        if isinstance(self.food, MeasuredFood):
            return True
        if isinstance(reason := _melting(liquid, self.food), str):
            warn(f"{reason} The uptake of solute cannot be estimated, so the simulation neglects it.")
        return isinstance(reason, str)

    @keeps_warnings
    def result(self, stage: Stage, reached_target: bool) -> Simulation:
        """The results since the last call. `stage` is the last bath."""
        process, settings, share = self.process, self.process.settings, self.piece.mass_share
        recording, self.recording = self.recording, Recording(self.nodes.stored @ share)
        unknown_uptake = math.nan if self._is_uptake_unknown(stage) else 0.0
        unknown_ice = math.nan if isinstance(self.food, MeasuredFood) else 0.0
        history = recording.history(unknown_ice, unknown_uptake)
        time, total = float(history.time[-1]), float(history.salt_uptake[-1])
        gained = dict.fromkeys(recording.solutes, unknown_uptake)
        if recording.is_open:
            amounts = (recording.crossed[1:] * process.masses).tolist()
            gained |= {solute: x for solute, x in zip(process.solutes, amounts) if x or solute in gained}

        for film in recording.films:
            film.warn()
        uptake_warnings.warn_if_toxic(recording.solutes, settings)
        for solute, amount in gained.items():
            uptake_warnings.warn_if_no_basis(solute, amount, time, settings)
        water_lost = None if settings.water_loss is None else settings.water_loss * total
        uptake_warnings.check_water_lost(self.food, water_lost or 0.0)

        energy_error, salt_error = recording.errors(self.recording.at_start, process.masses, stage.h == 0)
        bath_ice = ice.fraction(stage.brine, stage.T) if stage.brine and stage.T else 0.0
        contents = np.maximum(self.nodes.stored[1:], 0) * process.masses[:, None]
        return Simulation(
            time=time,
            reached_target=reached_target,
            heat_removed=float(recording.crossed[0]),
            h=recording.mean_h() if stage.h is None else stage.h,
            ice_fraction=float(history.ice_fraction[-1]),
            T_equalized=self.material.equalized(self.nodes, share),
            uptake={solute.name: amount for solute, amount in gained.items()},
            salt_uptake=total,
            water_lost=water_lost,
            mass_yield=None if water_lost is None else 1 + total - water_lost,
            energy_error=energy_error,
            salt_error=salt_error,
            history=history,
            subject=f"{self.food.name.capitalize()} in {recording.medium}".replace("_", " "),
            bath_ice=bath_ice,
            estimate="film coefficient of the slurry" if bath_ice and stage.h is None else "",
            profile=Profile(
                self.piece.position,
                self.nodes.T,
                self.nodes.ice + unknown_ice,
                dict(zip((solute.name for solute in process.solutes), contents)),
            ),
        )
