"""Heat conduction and the diffusion of solutes in a `Piece`, solved together.

Variable-step BDF2 in time, and Newton's method on all the balances at once. The bath is solved with them.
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

#: A run ends here at the latest, s.
YEAR = 365 * 86400.0
_MAX_STEPS = 6000
_MAX_ITERATIONS = 14
_RECOVERY = 1.3
#: From the bath to the surface, m/s. It is too fast to matter, but spares the first step a jump.
_MASS_TRANSFER = 1e-3


class Response(NamedTuple):
    """A bath within one step: its T, the slope of that by the surface's, and its enthalpy per kg of food."""

    T: float
    by_surface: float = 0.0
    enthalpy: float = 0.0


class FiniteBath(Protocol):
    def __call__(
        self, T: float, enthalpy: float, rate: float, conductance: float
    ) -> Callable[[float], Response]:
        """Its response to the surface, from a guess of T and the enthalpy that it has with no exchange."""


@dataclass(frozen=True)
class Surroundings:
    """What a piece is in, for one stage."""

    T: float
    U: Callable[[float, float], float]  # overall coefficient, from the surface's and the bath's T, W/(m² K)
    conduction: np.ndarray | float  # a factor on each link's conductivity
    pace: Callable[[float], float]  # a factor on all heat flow, from the piece's mean enthalpy
    melting: Melting
    diffusivities: Callable[[np.ndarray], np.ndarray | float]
    strengths: np.ndarray | None  # of the bath at the start; None if nothing passes the surface
    food_per_water: float = 0.0  # of the bath, kg/kg
    finite: FiniteBath | None = None


class Links(NamedTuple):
    """Conductances per kg of food between neighbours, and to the bath."""

    plain: np.ndarray  # rows: heat by T, and each solute by its own strength
    by_ice: np.ndarray  # each solute by `IceEffect.value`
    surface: float


class Level(NamedTuple):
    """The solution at one time."""

    time: float
    x: np.ndarray
    nodes: Nodes
    crossed: np.ndarray  # heat out and each solute in through the surface so far, per kg
    flux: float  # W/m²
    T_bath: float
    bath_enthalpy: float = 0.0


class Solver:
    """Marches a piece from the state `x` until its core reaches a target, or for a time."""

    def __init__(
        self,
        piece: Piece,
        around: Surroundings,
        x: np.ndarray,
        nodes: Nodes,
        T_target: float | None,
        refinement: float,
    ) -> None:
        self.piece, self.around, self.T_target, self.refinement = piece, around, T_target, refinement
        U = around.U(nodes.T[-1], around.T)
        self.levels = [Level(0.0, x, nodes, np.zeros(len(x)), U * (nodes.T[-1] - around.T), around.T)]
        self.reached = False

        # The scales of the run.
        met = np.append(nodes.T, around.T if U else nodes.T[0])
        low, high = met.min(), met.max()
        self._drive = max(high - low, 1.0)
        self.span = piece.plain_enthalpy(low + self._drive) - piece.plain_enthalpy(low)
        self._way = self._drive if T_target is None else abs(nodes.T[0] - T_target)
        self._closest = 0.02 * self._drive if T_target is None else max(abs(T_target - around.T), 0.01)
        resistance = (1 / U if U else 0.0) + piece.radius / (
            2 * piece.food.conductivity(low, piece.food.ice(low))
        )
        self._duration = self.span / piece.area * resistance / self._drive

        # Where each entry of the Jacobian's three diagonals of blocks goes in LAPACK's band storage.
        size, count = x.shape
        self._width = 2 * size - 1
        row, column, node = np.indices((size, size, count))
        self._places = [
            (
                2 * self._width + row[..., part] - column[..., part] - shift * size,
                (node[..., part] + shift) * size + column[..., part],
            )
            for shift, part in ((0, slice(None)), (1, slice(-1)), (-1, slice(1, None)))
        ]

    def _links(self, x: np.ndarray, nodes: Nodes, T_bath: float) -> Links:
        piece, around = self.piece, self.around
        ice = np.clip(nodes.ice, 0.0, (1 - 1e-9) * piece.food.free_water)
        plain = np.empty((len(x), len(piece.reach)))
        pace = around.pace(nodes.stored[0] @ piece.share)
        plain[0] = pace * piece.reach * around.conduction * piece.conductivity(x[0], nodes.T, ice)
        liquid = piece.food.free_water - np.minimum(ice[1:], ice[:-1])
        plain[1:] = (
            piece.reach * liquid * piece.density * around.diffusivities((nodes.T[1:] + nodes.T[:-1]) / 2)
        )

        # What the liquid is made of, at the stronger node; at first, what the bath is made of.
        mix = x[1:] + 1e-12 * (1.0 if around.strengths is None else around.strengths[:, None] + 1e-12)
        mix = mix[:, np.arange(len(liquid)) + (np.diff(mix.sum(axis=0)) >= 0)]
        surface = pace * around.U(nodes.T[-1], T_bath) * piece.area
        return Links(plain, plain[1:] * mix / mix.sum(axis=0), surface)

    def _jacobian(
        self, x: np.ndarray, nodes: Nodes, ice: IceEffect, links: Links, capacity: np.ndarray
    ) -> list[np.ndarray]:
        """Blocks by balance and unknown: for a node's own, its outer neighbour's and its inner one's."""
        food, solutes = self.piece.food, np.arange(1, len(x))

        def flows_by(side: slice, ice_x: np.ndarray) -> np.ndarray:
            block = np.empty((len(x), *links.plain.shape))
            block[0] = links.plain[0] * nodes.T_x[:, side]
            block[1:] = links.by_ice[:, None] * ice_x
            block[solutes, solutes] += links.plain[1:]
            return block

        own = np.zeros((len(x), *x.shape))
        own[0] = food.heat_capacity(nodes.T, nodes.ice) * nodes.T_x
        own[0, 0] -= food.latent_heat(nodes.T) * nodes.ice_u
        own[1:, 0] = -x[1:] * nodes.ice_u
        own[solutes, solutes] = food.free_water - nodes.ice
        own *= capacity
        inner, outer = flows_by(slice(-1), -ice.by_inner), flows_by(slice(1, None), ice.by_outer)
        own[..., :-1] += inner
        own[..., 1:] += outer
        return [own, -outer, -inner]

    def _solve(self, blocks: list[np.ndarray], residual: np.ndarray) -> np.ndarray | None:
        band = np.zeros((3 * self._width + 1, residual.size), order="F")
        for place, block in zip(self._places, blocks):
            band[place] = block
        *_, change, singular = dgbsv(self._width, self._width, band, residual.T.ravel(), overwrite_ab=True)
        return None if singular or not abs(change).max() < 1e9 else change.reshape(-1, len(residual)).T

    def _step(self, previous: Level, last: Level, dt: float) -> Level | None:
        """One implicit step, or None if Newton's method fails."""
        piece, around = self.piece, self.around
        ratio = dt / (last.time - previous.time) if last is not previous else 0.0
        memory, rate = ratio**2 / (1 + 2 * ratio), (1 + 2 * ratio) / ((1 + ratio) * dt)
        known = last.nodes.stored + memory * (last.nodes.stored - previous.nodes.stored)
        crossed = last.crossed + memory * (last.crossed - previous.crossed)
        capacity = piece.share * rate

        # Transport coefficients come from the extrapolated state, which keeps second order.
        x = last.x + ratio * (last.x - previous.x)
        T_bath = last.T_bath + ratio * (last.T_bath - previous.T_bath)
        x[1:] = np.clip(x[1:], 0.0, last.x[1:].max(axis=1, keepdims=True).clip(0))
        if around.strengths is not None:
            # The liquid at the surface is the bath's, less what this step's uptake takes from it.
            in_bath = around.strengths - around.food_per_water * crossed[1:]
            by_uptake = around.food_per_water / rate + 1 / (_MASS_TRANSFER * piece.density * piece.area)
        nodes = piece.nodes(x, around.melting)
        links = self._links(x, nodes, T_bath)
        enthalpy = last.bath_enthalpy + memory * (last.bath_enthalpy - previous.bath_enthalpy)
        respond = (
            around.finite(T_bath, enthalpy, rate, links.surface)
            if around.finite
            else lambda _: Response(around.T)
        )

        # The balances must close overall, and so must each node's, since the core has almost no mass.
        heat_links = np.convolve(links.plain[0], [1, 1])
        heat_links[-1] += links.surface
        T_tolerance = 1e-4 * min(max(abs(last.nodes.T[0] - last.T_bath), self._closest), self._way)
        node_tolerance = T_tolerance * (capacity * piece.food.heat_capacity(nodes.T, nodes.ice) + heat_links)
        heat_tolerance = min(2e-7 * self.span, 1e-10 * self.span + 1e-4 * abs(last.flux) * piece.area * dt)
        heat_tolerance += 1e-12 * heat_links.max() / rate
        solute_tolerance = 1e-6 * (abs(nodes.stored[1:]) @ piece.share).sum() + 1e-14
        solute_tolerance += 1e-13 * x[1:].max(initial=0) * links.plain[1:].max(initial=0) / rate

        for _ in range(_MAX_ITERATIONS):
            bath = respond(nodes.T[-1])
            ice = ice_effect(x, nodes)
            inward = links.plain * np.diff(x)
            inward[0] = links.plain[0] * np.diff(nodes.T)
            inward[1:] += links.by_ice * ice.value
            residual = capacity * (nodes.stored - known)
            residual[:, :-1] -= inward
            residual[:, 1:] += inward
            crossing = np.zeros(len(x))
            crossing[0] = links.surface * (nodes.T[-1] - bath.T)
            residual[0, -1] += crossing[0]
            if around.strengths is not None:
                crossing[1:] = residual[1:, -1]
                residual[1:, -1] = capacity[-1] * (x[1:, -1] - in_bath + by_uptake * crossing[1:])

            lost = abs(residual).sum(axis=1) / rate
            if (
                (abs(residual[0]) < node_tolerance).all()
                and lost[0] < heat_tolerance
                and lost[1:].sum() < solute_tolerance
            ):
                flux = crossing[0] / piece.area
                return Level(last.time + dt, x, nodes, crossed + crossing / rate, flux, bath.T, bath.enthalpy)

            own, _, inner = blocks = self._jacobian(x, nodes, ice, links, capacity)
            own[0, :, -1] += links.surface * (1 - bath.by_surface) * nodes.T_x[:, -1]
            if around.strengths is not None:
                for block in (own, inner):
                    block[1:, :, -1] *= capacity[-1] * by_uptake
                own[1:, 1:, -1] += capacity[-1] * np.eye(len(x) - 1)
            if (change := self._solve(blocks, residual)) is None:
                return None
            x = x - change
            nodes = piece.nodes(x, around.melting)
        return None

    def _activity(self, last: Level, new: Level) -> float:
        """How much changed in a step, where 1 is as much as one step should take."""
        before, after = (max(abs(each.nodes.T[0] - self.around.T), self._closest / 2) for each in (last, new))
        heat = abs(new.crossed[0] - last.crossed[0]) / max(
            1.2 * self.span - abs(last.crossed[0]), 0.2 * self.span
        )
        progress = abs(new.nodes.T[0] - last.nodes.T[0]) / self._way
        bath = abs(new.T_bath - last.T_bath) / self._drive
        return self.refinement * max(
            heat / 0.012, abs(math.log(after / before)) / 0.03, max(progress, bath) / 0.02
        )

    def _to_go(self, level: Level) -> float:
        """How far the core is short of its target, K."""
        if self.T_target is None:
            return math.inf
        return (level.nodes.T[0] - self.T_target) * math.copysign(
            1, self.levels[0].nodes.T[0] - self.T_target
        )

    def run(self, duration: float) -> None:
        """Fill `levels`, and say in `reached` whether the target came before the duration."""
        levels, tolerance = self.levels, 1e-5 * min(self._closest, self._way)
        dt, growth = 1e-5 * min(self._duration, 10 * duration), 1 + 0.07 / self.refinement
        for _ in range(round(_MAX_STEPS * max(self.refinement, 1))):
            last = levels[-1]
            dt = min(dt, duration - last.time)
            new = self._step(levels[max(len(levels) - 2, 0)], last, dt)
            if new is None or (activity := self._activity(last, new)) > 2.5:
                dt /= 3
            elif self._to_go(new) < -tolerance:  # overshot: aim at the target itself
                dt *= self._to_go(last) / (self._to_go(last) - self._to_go(new))
            else:
                levels.append(new)
                self.reached = bool(self._to_go(new) <= tolerance)
                if self.reached or new.time >= duration * (1 - 1e-12):
                    return
                recovering = dt < (growth - 1) * new.time / 2  # from a step that was cut
                dt *= min(_RECOVERY if recovering else growth, 1 / max(activity, 1e-9))
            if dt < 1e-14 * min(self._duration, duration):
                break
        raise BrineError(
            f"The solver stopped at {levels[-1].time:.4g} s with the core at {levels[-1].nodes.T[0]:.2f} K. "
            "Try another refinement."
        )
