"""Heat conduction and the diffusion of solutes in a `Piece`, solved together.

Time is integrated by the second-order backward differentiation formula (BDF2) with a variable step. In each
step, Newton's method solves all the balances at once, including that of a finite bath.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from scipy.linalg.lapack import dgbsv

from ..errors import BrineError
from .piece import IceEffect, Nodes, Piece, ice_effect
from .uptake import Melting

#: The longest time that a run may cover, s.
YEAR = 365 * 86400.0
_MAX_STEPS = 6000
_MAX_ITERATIONS = 14
#: The factor by which the time step grows again after it was reduced.
_RECOVERY = 1.3
#: The mass transfer coefficient from the bath to the surface, m/s. It is so high that it does not affect the
#: result, but it avoids a discontinuity in the first step.
_MASS_TRANSFER = 1e-3


class Response(NamedTuple):
    """The state of the bath at the end of a time step, for a given surface temperature."""

    T: float
    by_surface: float = 0.0  # the derivative of T with respect to the surface temperature
    enthalpy: float = 0.0  # of the bath, J per kg of food


class FiniteBath(Protocol):
    """A bath whose temperature changes as it exchanges heat with the food."""

    def __call__(
        self, T: float, enthalpy: float, rate: float, conductance: float, left: float
    ) -> Callable[[float], Response]:
        """A function that gives the bath's state for one time step from the surface temperature.

        T is a guess of the bath's temperature, and `enthalpy` is what the bath would have if it exchanged no
        heat. `rate` is the inverse of the effective time step, and `conductance` is that of the surface.
        `left` is the share of its solutes that the bath still has.
        """

    def ice(self, T: float, left: float) -> float:
        """The share of the bath's water that is ice."""


@dataclass(frozen=True)
class Surroundings:
    """The boundary conditions and the transport models of one stage."""

    #: The temperature of the bath or the air. For a finite bath it is the set point.
    T: float
    #: The overall heat transfer coefficient from the temperatures of the surface and the bath, W/(m² K).
    U: Callable[[float, float], float]
    #: A factor on the conductivity between each pair of nodes; see `equivalent_shape`.
    conduction: np.ndarray | float
    #: A factor on all heat flows, from the mean enthalpy of the piece; see `equivalent_shape`.
    rate_factor: Callable[[float], float]
    melting: Melting
    diffusivities: Callable[[np.ndarray], np.ndarray | float]
    #: The bath's initial osmolality of each solute. It is None if no solute crosses the surface.
    osmolalities: np.ndarray | None
    #: The mass of food per mass of water in a finite bath.
    food_per_water: float = 0.0
    finite: FiniteBath | None = None


class Conductances(NamedTuple):
    """The conductances between neighbouring nodes, and to the bath, per kg of food."""

    plain: np.ndarray  # a row for heat, driven by T, and one for each solute, driven by its osmolality
    by_ice: np.ndarray  # a row for each solute, driven by `IceEffect.value`
    surface: float  # for heat, between the surface and the bath


class Level(NamedTuple):
    """The solution at one time."""

    time: float
    x: np.ndarray
    nodes: Nodes
    crossed: np.ndarray  # the heat that has left and each solute that has entered so far, per kg of food
    flux: float  # heat flux out of the surface, W/m²
    T_bath: float
    bath_enthalpy: float = 0.0


class Solver:
    """Integrates a piece in time from the state `x`, until its core reaches a target or for a given time."""

    def __init__(
        self,
        piece: Piece,
        surroundings: Surroundings,
        x: np.ndarray,
        nodes: Nodes,
        T_target: float | None,
        refinement: float,
    ) -> None:
        self.piece, self.surroundings, self.T_target, self.refinement = (
            piece,
            surroundings,
            T_target,
            refinement,
        )
        U = surroundings.U(nodes.T[-1], surroundings.T)
        self.levels = [
            Level(0.0, x, nodes, np.zeros(len(x)), U * (nodes.T[-1] - surroundings.T), surroundings.T)
        ]
        self.reached = False

        # Typical temperature differences, enthalpy and time of the run. They scale the steps and tolerances.
        temperatures = np.append(nodes.T, surroundings.T if U else nodes.T[0])
        low, high = temperatures.min(), temperatures.max()
        self._T_range = max(high - low, 1.0)
        self.span = piece.plain_enthalpy(low + self._T_range) - piece.plain_enthalpy(low)
        self._T_to_target = self._T_range if T_target is None else abs(nodes.T[0] - T_target)
        self._T_approach = (
            0.02 * self._T_range if T_target is None else max(abs(T_target - surroundings.T), 0.01)
        )
        resistance = (1 / U if U else 0.0) + piece.radius / (
            2 * piece.food.conductivity(low, piece.food.ice(low))
        )
        self._time_scale = self.span / piece.area * resistance / self._T_range

        # The Jacobian is block tridiagonal. These are the indices of its entries in LAPACK's band storage.
        size, count = x.shape
        self._bandwidth = 2 * size - 1
        row, column, node = np.indices((size, size, count))
        self._band_indices = [
            (
                2 * self._bandwidth + row[..., part] - column[..., part] - shift * size,
                (node[..., part] + shift) * size + column[..., part],
            )
            for shift, part in ((0, slice(None)), (1, slice(-1)), (-1, slice(1, None)))
        ]

    def _conductances(self, x: np.ndarray, nodes: Nodes, T_bath: float) -> Conductances:
        piece, surroundings = self.piece, self.surroundings
        ice = np.clip(nodes.ice, 0.0, (1 - 1e-9) * piece.food.free_water)
        plain = np.empty((len(x), len(piece.area_over_distance)))
        rate_factor = surroundings.rate_factor(nodes.stored[0] @ piece.mass_share)
        plain[0] = (
            rate_factor
            * piece.area_over_distance
            * surroundings.conduction
            * piece.conductivity(x[0], nodes.T, ice)
        )
        liquid = piece.food.free_water - np.minimum(ice[1:], ice[:-1])
        plain[1:] = (
            piece.area_over_distance
            * liquid
            * piece.density
            * surroundings.diffusivities((nodes.T[1:] + nodes.T[:-1]) / 2)
        )

        # The proportions of the solutes at the more concentrated node of each pair. Where there is no solute
        # yet, they are those of the bath.
        mix = x[1:] + 1e-12 * (
            1.0 if surroundings.osmolalities is None else surroundings.osmolalities[:, None] + 1e-12
        )
        mix = mix[:, np.arange(len(liquid)) + (np.diff(mix.sum(axis=0)) >= 0)]
        surface = rate_factor * surroundings.U(nodes.T[-1], T_bath) * piece.area
        return Conductances(plain, plain[1:] * mix / mix.sum(axis=0), surface)

    def _jacobian(
        self, x: np.ndarray, nodes: Nodes, ice: IceEffect, conductances: Conductances, capacity: np.ndarray
    ) -> list[np.ndarray]:
        """The derivatives of each node's balances with respect to x.

        The three arrays are for x at the node itself, at its outer neighbour and at its inner neighbour.
        Each is indexed by balance, unknown and node.
        """
        food, solutes = self.piece.food, np.arange(1, len(x))

        def flows_by(side: slice, ice_x: np.ndarray) -> np.ndarray:
            block = np.empty((len(x), *conductances.plain.shape))
            block[0] = conductances.plain[0] * nodes.T_x[:, side]
            block[1:] = conductances.by_ice[:, None] * ice_x
            block[solutes, solutes] += conductances.plain[1:]
            return block

        diagonal = np.zeros((len(x), *x.shape))
        diagonal[0] = food.heat_capacity(nodes.T, nodes.ice) * nodes.T_x
        diagonal[0, 0] -= food.latent_heat(nodes.T) * nodes.ice_u
        diagonal[1:, 0] = -x[1:] * nodes.ice_u
        diagonal[solutes, solutes] = food.free_water - nodes.ice
        diagonal *= capacity
        inner, outer = flows_by(slice(-1), -ice.by_inner), flows_by(slice(1, None), ice.by_outer)
        diagonal[..., :-1] += inner
        diagonal[..., 1:] += outer
        return [diagonal, -outer, -inner]

    def _solve(self, blocks: list[np.ndarray], residual: np.ndarray) -> np.ndarray | None:
        """The Newton correction to x, or None if the system is singular or the correction is too large."""
        band = np.zeros((3 * self._bandwidth + 1, residual.size), order="F")
        for indices, block in zip(self._band_indices, blocks):
            band[indices] = block
        *_, change, singular = dgbsv(
            self._bandwidth, self._bandwidth, band, residual.T.ravel(), overwrite_ab=True
        )
        return None if singular or not abs(change).max() < 1e9 else change.reshape(-1, len(residual)).T

    def _step(self, previous: Level, last: Level, dt: float) -> Level | None:
        """One implicit step, or None if Newton's method fails."""
        piece, surroundings = self.piece, self.surroundings
        ratio = dt / (last.time - previous.time) if last is not previous else 0.0
        history_weight, rate = ratio**2 / (1 + 2 * ratio), (1 + 2 * ratio) / ((1 + ratio) * dt)
        known = last.nodes.stored + history_weight * (last.nodes.stored - previous.nodes.stored)
        crossed = last.crossed + history_weight * (last.crossed - previous.crossed)
        capacity = piece.mass_share * rate

        # Transport coefficients come from the extrapolated state, which keeps second-order accuracy.
        x = last.x + ratio * (last.x - previous.x)
        T_bath = last.T_bath + ratio * (last.T_bath - previous.T_bath)
        x[1:] = np.clip(x[1:], 0.0, last.x[1:].max(axis=1, keepdims=True).clip(0))
        left = 1.0
        if surroundings.osmolalities is not None:
            # The liquid at the surface has the bath's composition, corrected for the uptake in this step.
            in_bath = surroundings.osmolalities - surroundings.food_per_water * crossed[1:]
            if surroundings.finite and surroundings.osmolalities.any():
                taken = (last.crossed + ratio * (last.crossed - previous.crossed))[1:].sum()
                left = float(1 - surroundings.food_per_water * taken / surroundings.osmolalities.sum())
                in_bath = in_bath / (1 - surroundings.finite.ice(T_bath, left))
            by_uptake = surroundings.food_per_water / rate + 1 / (_MASS_TRANSFER * piece.density * piece.area)
        nodes = piece.nodes(x, surroundings.melting)
        conductances = self._conductances(x, nodes, T_bath)
        enthalpy = last.bath_enthalpy + history_weight * (last.bath_enthalpy - previous.bath_enthalpy)
        respond = (
            surroundings.finite(T_bath, enthalpy, rate, conductances.surface, left)
            if surroundings.finite
            else lambda _: Response(surroundings.T)
        )

        # Each node's balance is checked as well as the total, because the core node has almost no mass.
        heat_conductance = np.convolve(conductances.plain[0], [1, 1])
        heat_conductance[-1] += conductances.surface
        T_tolerance = 1e-4 * min(max(abs(last.nodes.T[0] - last.T_bath), self._T_approach), self._T_to_target)
        node_tolerance = T_tolerance * (
            capacity * piece.food.heat_capacity(nodes.T, nodes.ice) + heat_conductance
        )
        heat_tolerance = min(2e-7 * self.span, 1e-10 * self.span + 1e-4 * abs(last.flux) * piece.area * dt)
        heat_tolerance += 1e-12 * heat_conductance.max() / rate
        solute_tolerance = 1e-6 * (abs(nodes.stored[1:]) @ piece.mass_share).sum() + 1e-14
        solute_tolerance += 1e-13 * x[1:].max(initial=0) * conductances.plain[1:].max(initial=0) / rate

        for _ in range(_MAX_ITERATIONS):
            bath = respond(nodes.T[-1])
            ice = ice_effect(x, nodes)
            inward = conductances.plain * np.diff(x)
            inward[0] = conductances.plain[0] * np.diff(nodes.T)
            inward[1:] += conductances.by_ice * ice.value
            residual = capacity * (nodes.stored - known)
            residual[:, :-1] -= inward
            residual[:, 1:] += inward
            crossing = np.zeros(len(x))
            crossing[0] = conductances.surface * (nodes.T[-1] - bath.T)
            residual[0, -1] += crossing[0]
            if surroundings.osmolalities is not None:
                crossing[1:] = residual[1:, -1]
                residual[1:, -1] = capacity[-1] * (x[1:, -1] - in_bath + by_uptake * crossing[1:])

            imbalance = abs(residual).sum(axis=1) / rate
            if (
                (abs(residual[0]) < node_tolerance).all()
                and imbalance[0] < heat_tolerance
                and imbalance[1:].sum() < solute_tolerance
            ):
                flux = crossing[0] / piece.area
                return Level(last.time + dt, x, nodes, crossed + crossing / rate, flux, bath.T, bath.enthalpy)

            diagonal, _, inner = blocks = self._jacobian(x, nodes, ice, conductances, capacity)
            diagonal[0, :, -1] += conductances.surface * (1 - bath.by_surface) * nodes.T_x[:, -1]
            if surroundings.osmolalities is not None:
                for block in (diagonal, inner):
                    block[1:, :, -1] *= capacity[-1] * by_uptake
                diagonal[1:, 1:, -1] += capacity[-1] * np.eye(len(x) - 1)
            if (change := self._solve(blocks, residual)) is None:
                return None
            x = x - change
            nodes = piece.nodes(x, surroundings.melting)
        return None

    def _relative_change(self, last: Level, new: Level) -> float:
        """The change during a step, relative to the change that the step size control aims for."""
        before, after = (
            max(abs(each.nodes.T[0] - self.surroundings.T), self._T_approach / 2) for each in (last, new)
        )
        heat = abs(new.crossed[0] - last.crossed[0]) / max(
            1.2 * self.span - abs(last.crossed[0]), 0.2 * self.span
        )
        progress = abs(new.nodes.T[0] - last.nodes.T[0]) / self._T_to_target
        bath = abs(new.T_bath - last.T_bath) / self._T_range
        return self.refinement * max(
            heat / 0.012, abs(math.log(after / before)) / 0.03, max(progress, bath) / 0.02
        )

    def _remaining(self, level: Level) -> float:
        """The distance of the core from its target, K. It is negative once the core has passed the target."""
        if self.T_target is None:
            return math.inf
        return (level.nodes.T[0] - self.T_target) * math.copysign(
            1, self.levels[0].nodes.T[0] - self.T_target
        )

    def run(self, duration: float) -> None:
        """Append each time step to `levels`. Set `reached` if the core reaches its target in time."""
        levels, tolerance = self.levels, 1e-5 * min(self._T_approach, self._T_to_target)
        dt, growth = 1e-5 * min(self._time_scale, 10 * duration), 1 + 0.07 / self.refinement
        for _ in range(round(_MAX_STEPS * max(self.refinement, 1))):
            last = levels[-1]
            dt = min(dt, duration - last.time)
            new = self._step(levels[max(len(levels) - 2, 0)], last, dt)
            if new is None or (change := self._relative_change(last, new)) > 2.5:
                dt /= 3
            elif self._remaining(new) < -tolerance:  # the step passed the target, so shorten it
                dt *= self._remaining(last) / (self._remaining(last) - self._remaining(new))
            else:
                levels.append(new)
                self.reached = bool(self._remaining(new) <= tolerance)
                if self.reached or new.time >= duration * (1 - 1e-12):
                    return
                recovering = dt < (growth - 1) * new.time / 2  # an earlier step was reduced
                dt *= min(_RECOVERY if recovering else growth, 1 / max(change, 1e-9))
            if dt < 1e-14 * min(self._time_scale, duration):
                break
        raise BrineError(
            f"The solver could not continue after {levels[-1].time:.4g} s, with the core at "
            f"{levels[-1].nodes.T[0]:.2f} K. Try another value of refinement, such as 2."
        )
