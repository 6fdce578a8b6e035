"""Chooses the time steps, and ends a run at its target."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import BrineError
from .material import Nodes
from .time_step import Equations, Level, Tolerances, between

#: The longest time that a run may cover, s.
YEAR = 365 * 86400.0
_MAX_STEPS = 6000
#: The first step, relative to the time that the piece needs to cool, and the most by which a step grows.
_FIRST_STEP, _GROWTH = 1e-4, 0.2
#: The factor by which the time step grows again after it was reduced.
_RECOVERY = 1.3
#: If this many steps in a row are rejected, the cause is taken to be the error that the last step left.
_REJECTIONS = 3
#: The most that one step should change: the heat removed, relative to all that can be removed; the logarithm
#: of the core's difference from the bath; and a temperature, relative to the range that it must cover.
_HEAT_CHANGE, _LOG_CHANGE, _T_CHANGE = 0.014, 0.05, 0.04
#: The end of a run is interpolated if it is this far into a step, or if the step is this share of the time.
_NEARLY_ALL, _SHORT_STEP = 0.9, 2e-3
#: The errors that an iteration may leave, relative to the temperature difference that matters, the heat that
#: can be removed and the content of solute. They do not add up, because the next step makes up for them.
_T_ERROR, _HEAT_ERROR, _SOLUTE_ERROR = 1e-2, 1e-3, 1e-2


class Targets(NamedTuple):
    """What ends a run before its time is up. Every piece must reach the same one of the two targets."""

    T: float | None = None
    #: 1 if the cores must fall to T, and -1 if they must rise.
    direction: float = 1.0
    #: The total uptake, kg/kg, what each piece has of it already, and the mass of an osmole of each solute.
    uptake: float | None = None
    uptake_so_far: np.ndarray = np.zeros(1)
    masses: np.ndarray = np.zeros(0)


class Steps(NamedTuple):
    """The results of a run, with a row for each time step. The last axis of each but `time` is the piece."""

    time: np.ndarray
    T_core: np.ndarray
    T_surface: np.ndarray
    ice: np.ndarray
    flux: np.ndarray
    h: np.ndarray
    crossed: np.ndarray


class Solver:
    """Integrates in time from the state `x`. `T_bath` is the temperature that the bath tends to."""

    def __init__(
        self,
        equations: Equations,
        x: np.ndarray,
        nodes: Nodes,
        T_bath: float,
        targets: Targets,
        refinement: float,
    ) -> None:
        self.equations, self.T_bath, self.targets, self.refinement = equations, T_bath, targets, refinement
        self.pieces = pieces = equations.pieces
        bath, T_surface = equations.bath.start, nodes.T[pieces.surfaces]
        h, U = zip(*(each.coefficients(T, bath.T) for each, T in zip(pieces.immersed, T_surface.tolist())))
        crossed = np.zeros((len(x), pieces.count))
        self.levels = [Level(0.0, x, nodes, nodes.stored, crossed, U * (T_surface - bath.T), h, bath)]
        self.reached = False

        # Typical temperature differences, enthalpy and time of the run. They scale the steps and tolerances.
        temperatures = np.append(nodes.T, [T_bath, bath.T] if any(U) else [])
        low = float(temperatures.min())
        self._T_range = max(temperatures.max() - low, 1.0)
        self.span, self._time_scale = 0.0, math.inf
        for each, overall in zip(pieces.immersed, U):
            curves = each.material.curves
            span = curves.enthalpy.first(low + self._T_range) - curves.enthalpy.first(low)
            k = curves.model.conductivity(low, curves.model.ice(low))
            resistance = (1 / overall if overall else 0.0) + each.piece.radius / (2 * k)
            self.span = max(self.span, span)
            self._time_scale = min(self._time_scale, span / each.piece.area * resistance / self._T_range)
        self._T_to_target, self._T_approach = self._T_range, 0.02 * self._T_range
        if targets.T is not None:
            self._T_to_target = max(abs(nodes.T[pieces.cores] - targets.T).max(), 0.01)
            self._T_approach = max(abs(targets.T - T_bath), 0.01)

    def _relative_change(self, last: Level, new: Level) -> float:
        """The change during a step, relative to the change that the step size control aims for."""
        largest, cores = abs(new.bath.T - last.bath.T) / self._T_range / _T_CHANGE, self.pieces.cores
        for T_last, T_new, heat_last, heat_new in zip(
            *(
                each.tolist()
                for each in (last.nodes.T[cores], new.nodes.T[cores], last.crossed[0], new.crossed[0])
            )
        ):
            before, after = (max(abs(T - self.T_bath), self._T_approach / 2) for T in (T_last, T_new))
            heat = abs(heat_new - heat_last) / max(1.2 * self.span - abs(heat_last), 0.2 * self.span)
            progress = abs(T_new - T_last) / self._T_to_target
            largest = max(
                largest,
                heat / _HEAT_CHANGE,
                abs(math.log(after / before)) / _LOG_CHANGE,
                progress / _T_CHANGE,
            )
        return self.refinement * largest

    def _remaining(self, level: Level) -> float:
        """The distance of the slowest piece from the nearer target, in units of its tolerance.

        It is negative once every piece has passed that target.
        """
        targets, distances = self.targets, [math.inf]
        if targets.T is not None:
            kelvin = (level.nodes.T[self.pieces.cores] - targets.T) * targets.direction
            distances.append(kelvin.max() / (1e-5 * min(self._T_approach, self._T_to_target)))
        if targets.uptake is not None:
            uptake = targets.uptake_so_far + targets.masses @ level.crossed[1:]
            distances.append((1 - uptake / targets.uptake).max() / 1e-5)
        return float(min(distances))

    def _tolerances(self, last: Level, dt: float) -> Tolerances:
        excess = abs(last.nodes.T[self.pieces.cores] - last.bath.T).max()
        in_step = abs(last.flux) @ self.pieces.area * dt
        return Tolerances(
            _T_ERROR * min(max(excess, self._T_approach), self._T_to_target),
            min(_HEAT_ERROR * self.span, 1e-10 * self.span + in_step / 10),
            _SOLUTE_ERROR,
        )

    def run(self, duration: float, longest_step: float = math.inf) -> None:
        """Append each time step to `levels`. Set `reached` if a target is reached in time."""
        levels, growth = self.levels, 1 + _GROWTH / self.refinement
        dt, remaining = _FIRST_STEP * min(self._time_scale, 10 * duration), self._remaining(levels[0])
        rejected = 0
        for _ in range(round(_MAX_STEPS * max(self.refinement, 1))):
            last, self.reached = levels[-1], remaining <= 1
            if self.reached or last.time >= duration * (1 - 1e-12):
                return
            dt = min(dt, duration - last.time, longest_step)
            new = self.equations.step(levels[max(len(levels) - 2, 0)], last, dt, self._tolerances(last, dt))
            if new is None or (change := self._relative_change(last, new)) > 2.5:
                dt, rejected = dt / 3, rejected + 1
                if rejected == _REJECTIONS:
                    levels[-1] = self.equations.with_error_shared(last)
            elif (left := self._remaining(new)) < -1:  # the step passed the target
                share = remaining / (remaining - left)
                if share > _NEARLY_ALL or dt < _SHORT_STEP * last.time:
                    levels.append(between(last, new, share))
                    remaining = self._remaining(levels[-1])
                dt *= share
            else:
                levels.append(new)
                remaining, rejected = left, 0
                recovering = dt < (growth - 1) * new.time / 2  # an earlier step was reduced
                dt *= min(max(_RECOVERY, growth) if recovering else growth, 1 / max(change, 1e-9))
            if dt < 1e-14 * min(self._time_scale, duration):
                break
        raise BrineError(
            f"The solver could not continue after {levels[-1].time:.4g} s, with the core at "
            f"{levels[-1].nodes.T[0]:.2f} K. The freezing front moves too abruptly for its time steps. "
            "Another value of refinement, such as 2, may help."
        )

    @cached_property
    def steps(self) -> Steps:
        """The results of the finished run."""
        pieces = self.pieces
        time, T, ice, *others = map(
            np.array,
            zip(*((x.time, x.nodes.T, x.nodes.ice, x.flux, x.h, x.crossed) for x in self.levels)),
        )
        return Steps(time, T[:, pieces.cores], T[:, pieces.surfaces], pieces.means(ice), *others)
