"""One implicit time step of heat conduction and solute diffusion, for all the pieces in a bath.

The step uses the second-order backward differentiation formula (BDF2). Newton's method solves all the
balances at once, including that of a finite bath.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg.lapack import dgbsv

from .bath import Bath, BathState, BathStep
from .material import Nodes
from .piece import Pieces

_MAX_ITERATIONS = 14
#: About the lowest heat capacity of a food, J/(kg K). It converts a tolerance from kelvin to heat.
_LEAST_HEAT_CAPACITY = 2000.0


class Level(NamedTuple):
    """The solution at one time."""

    time: float
    x: np.ndarray
    nodes: Nodes
    #: What the flows have left in each node. It differs from `nodes.stored` by the error of the iteration,
    #: which the next step then makes up for.
    stored: np.ndarray
    #: The heat that has left and each solute that has entered so far, per kg; a column for each piece.
    crossed: np.ndarray
    flux: np.ndarray  # heat flux out of each surface, W/m²
    h: tuple[float, ...]  # the film coefficient of each piece
    bath: BathState


def between(first: Any, second: Any, share: float) -> Any:
    """A `Level`, or any part of one, interpolated linearly at this share of the way to the second."""
    if not isinstance(first, tuple):
        return first + share * (second - first)
    parts = (between(*pair, share) for pair in zip(first, second))
    return getattr(first, "_make", tuple)(parts)


class Tolerances(NamedTuple):
    """The errors that the iteration may leave in a step."""

    T: float  # at any node, K
    heat: float  # in all the nodes together, J/kg
    solutes: float  # the same, relative to the content of solute


class Equations:
    """The balances of these pieces in this bath."""

    def __init__(
        self, pieces: Pieces, bath: Bath, unknowns: int, diffusivities: Callable[[np.ndarray], np.ndarray]
    ) -> None:
        self.pieces, self.bath, self.diffusivities = pieces, bath, diffusivities
        self.has_solutes = unknowns > 1
        skins = np.array([each.skin * each.piece.density for each in pieces.immersed])
        #: Whether solutes cross the surface of each piece, and the resistance that they meet there.
        self.is_open = skins > 0
        self.skin_resistance = self.is_open / np.maximum(
            skins * pieces.area * pieces.free_water[pieces.cores], 1e-300
        )

        # The Jacobian is block tridiagonal, and is kept in LAPACK's band storage. `blocks` is a view of it,
        # indexed by the node of the balance (inner neighbour, same node, outer neighbour), the balance, the
        # unknown, and the node of the unknown.
        self.bandwidth, count = 2 * unknowns - 1, len(pieces.mass_share)
        rows = 3 * self.bandwidth + 1
        self.band = np.zeros((rows, unknowns * count), order="F")
        self.blocks = np.lib.stride_tricks.as_strided(
            self.band.T.ravel()[2 * self.bandwidth - unknowns :],
            (3, unknowns, unknowns, count),
            tuple(self.band.itemsize * each for each in (unknowns, 1, rows - 1, unknowns * rows)),
        )

    def step(self, previous: Level, last: Level, dt: float, tolerances: Tolerances) -> Level | None:
        """The solution after one more step, or None if Newton's method fails."""
        return _Step(self, previous, last, dt).solve(tolerances)

    def with_error_shared(self, level: Level) -> Level:
        """The same level, with the heat that its iteration left over shared by all the nodes of each piece.

        The next step makes up for that heat, however short it is. At a node with almost no mass, such as the
        core, a short step would turn it into a jump in temperature.
        """
        stored, heat = level.stored.copy(), level.nodes.stored[0]
        stored[0] = heat + self.pieces.means(stored[0] - heat).repeat(self.pieces.size)
        return level._replace(stored=stored)


class _Step:
    """The balances of one step. Transport coefficients come from the state extrapolated to its end."""

    def __init__(self, equations: Equations, previous: Level, last: Level, dt: float) -> None:
        self.equations, self.pieces, self.time = equations, equations.pieces, last.time + dt
        ratio = dt / (last.time - previous.time) if last is not previous else 0.0
        history_weight, self.rate = ratio**2 / (1 + 2 * ratio), (1 + 2 * ratio) / ((1 + ratio) * dt)
        self.capacity = self.pieces.mass_share * self.rate
        self.known = last.stored + history_weight * (last.stored - previous.stored)
        crossed_before = last.crossed - previous.crossed
        self.crossed = last.crossed + history_weight * crossed_before

        self.x = x = last.x + ratio * (last.x - previous.x)
        if equations.has_solutes:
            np.maximum(np.minimum(x[1:], last.x[1:].max(axis=1, keepdims=True)), 0.0, out=x[1:])
        self.nodes = self.pieces.nodes(x)
        #: The flows towards the core between the nodes, with a zero before the first and after the last.
        self.inward = np.zeros((len(x), x.shape[1] + 1))
        T_bath = last.bath.T + ratio * (last.bath.T - previous.bath.T)
        self._set_heat_conductances(T_bath)

        expected = last.crossed[1:] + ratio * crossed_before[1:]
        taken, to_bath = expected @ self.pieces.mass, self.surface * self.pieces.mass
        conductance = float(to_bath.sum())
        self.surface_weights = to_bath / (conductance or 1.0)
        heat = last.bath.heat + history_weight * (last.bath.heat - previous.bath.heat)
        self.respond = equations.bath.during(
            BathStep(self.time, last.bath, T_bath, heat, self.rate, conductance, taken)
        )
        if equations.has_solutes:
            # The liquid at a surface has the bath's expected composition, corrected for the skin, and for
            # any uptake in this step beyond what was expected.
            self.in_bath, depletion = equations.bath.osmolalities(T_bath, taken)
            self.outside = self.in_bath[:, None] + depletion * (expected - self.crossed[1:])
            self.resistance = equations.skin_resistance + depletion / self.rate
            self._set_solute_conductances()

    def _set_heat_conductances(self, T_bath: float) -> None:
        """The conductances between neighbouring nodes, and to the bath, per kg of food."""
        pieces, nodes = self.pieces, self.nodes
        self.for_heat = pieces.heat_links * (pieces.conductivity(self.x, nodes.T) if len(self.x) > 1 else 1.0)
        self.h, U = zip(
            *(
                each.coefficients(T, T_bath)
                for each, T in zip(pieces.immersed, nodes.T[pieces.surfaces].tolist())
            )
        )
        self.surface = pieces.area * U
        for index, each in enumerate(pieces.immersed):
            if each.rate_factor:
                factor = each.rate_factor(nodes.stored[0, pieces.part(index)] @ each.piece.mass_share)
                self.for_heat[pieces.part(index)] *= factor
                self.surface[index] *= factor

    def _set_solute_conductances(self) -> None:
        """The conductances for each solute: as its own osmolality drives it, and as the ice does."""
        pieces, T, m = self.pieces, self.nodes.T, self.x[1:]
        liquid = np.maximum(pieces.free_water - self.nodes.ice, 1e-9)
        links = pieces.solute_links * np.maximum(liquid[1:], liquid[:-1])
        self.for_solutes = self.for_ice = links * self.equations.diffusivities((T[1:] + T[:-1]) / 2)
        if len(m) > 1:
            # Ice drives the solutes in their proportions at the more concentrated node of each pair. Where
            # there is no solute yet, the proportions are those of the bath.
            mix = m + 1e-12 * (self.in_bath[:, None] + 1e-12)
            total = mix.sum(axis=0)
            mix /= total
            self.for_ice = self.for_solutes * np.where(total[1:] >= total[:-1], mix[:, 1:], mix[:, :-1])

    def _ice_effect(self) -> np.ndarray:
        """The correction to the difference of osmolality that drives solutes through partly frozen food.

        The driving force is the difference in total osmolality, times the fraction of that total which the
        diffusing solutes have at the more concentrated node. As a result, no solute moves in frozen food of
        uniform temperature, and Fick's law holds where there is no ice.
        """
        native, total = self.nodes.native, self.nodes.total
        self.per_total = 1 / (abs(total) + 1e-6)
        self.native_share = share = native * self.per_total
        self.rise = total[1:] - total[:-1]
        self.upwind_share = np.where(self.rise > 0, share[1:], share[:-1])
        return native[1:] - native[:-1] - self.upwind_share * self.rise

    def _residual(self) -> tuple[np.ndarray, np.ndarray]:
        """The error in each balance at each node, and the flows across the surfaces."""
        x, T, surfaces = self.x, self.nodes.T, self.pieces.surfaces
        inward = self.inward
        inward[0, 1:-1] = self.for_heat * (self.nodes.potential[1:] - self.nodes.potential[:-1])
        if len(x) > 1:
            inward[1:, 1:-1] = self.for_solutes * (x[1:, 1:] - x[1:, :-1]) + self.for_ice * self._ice_effect()
        residual = self.capacity * (self.nodes.stored - self.known) + inward[:, :-1] - inward[:, 1:]
        self.bath = self.respond(float(T[surfaces] @ self.surface_weights))
        crossing = residual[:, surfaces] * self.equations.is_open
        crossing[0] = self.surface * (T[surfaces] - self.bath.T)
        residual[0, surfaces] += crossing[0]
        residual[1:, surfaces] -= crossing[1:]
        return residual, crossing

    def _fill_solute_derivatives(self, inner: np.ndarray, same: np.ndarray, outer: np.ndarray) -> None:
        """The parts of the Jacobian that exist only with solutes. See `_correction` for the arguments."""
        nodes, x = self.nodes, self.x
        same[0] = nodes.heat_capacity * self.T_x
        same[0, 0] -= nodes.latent_heat * nodes.ice_u
        same[1:, 0] = -nodes.ice_u * x[1:]
        native_x = nodes.total_T * self.T_x
        total_x = native_x.copy()
        has_ice = nodes.native > 0
        native_x[1:] -= has_ice
        total_x[1:] += ~has_ice
        share_x = (native_x - self.native_share * total_x) * self.per_total
        share, rise, for_ice = self.upwind_share, np.maximum(self.rise, 0), self.for_ice[:, None]
        inner[1:] = for_ice * (share * total_x[:, 1:] - native_x[:, 1:] + rise * share_x[:, 1:])
        outer[1:] = for_ice * (
            share * total_x[:, :-1] - native_x[:, :-1] + (rise - self.rise) * share_x[:, :-1]
        )
        liquid = self.pieces.free_water - nodes.ice
        for row, conductance in enumerate(self.for_solutes, 1):
            same[row, row] = liquid
            inner[row, row] -= conductance
            outer[row, row] -= conductance

    def _correction(self, residual: np.ndarray) -> np.ndarray | None:
        """The Newton correction to x, or None if the system is singular or the correction is too large."""
        equations, nodes, surfaces = self.equations, self.nodes, self.pieces.surfaces
        unknowns = len(self.x)
        self.T_x = np.array([nodes.T_u, *[nodes.T_m] * (unknowns - 1)])
        # The derivatives, with respect to x at a node, of the balances at its inner neighbour, at the same
        # node and at its outer neighbour.
        blocks = np.zeros(equations.blocks.shape)
        inner, same, outer = blocks[0, ..., 1:], blocks[1], blocks[2, ..., :-1]
        conducted, potential_x = -self.for_heat, self.T_x if unknowns > 1 else nodes.potential_u
        inner[0], outer[0] = conducted * potential_x[..., 1:], conducted * potential_x[..., :-1]
        if unknowns > 1:
            self._fill_solute_derivatives(inner, same, outer)
            same *= self.capacity
        else:
            same[0, 0] = self.capacity
        same -= blocks[0] + blocks[2]
        same[0, :, surfaces] += self.surface * self.T_x[:, surfaces]
        if unknowns > 1:  # at an open surface, the boundary condition takes the place of the balance
            before_surfaces = slice(surfaces.start - 1, None, surfaces.step)
            blocks[1, 1:, :, surfaces] *= self.boundary_scale
            blocks[2, 1:, :, before_surfaces] *= self.boundary_scale
            for row in range(1, unknowns):
                same[row, row, surfaces] += self.boundary_weight
        equations.band.fill(0.0)
        equations.blocks[...] = blocks

        # A finite bath couples all the surfaces. The Sherman–Morrison formula adds that to the banded
        # solution.
        follows = self.bath.by_surface
        sides = np.zeros((2 if follows else 1, len(nodes.T), unknowns))
        sides[0] = residual.T
        if follows:
            sides[1, surfaces, 0] = follows * self.surface
        width = equations.bandwidth
        *_, solved, singular = dgbsv(
            width, width, equations.band, sides.reshape(len(sides), -1).T, overwrite_ab=True, overwrite_b=True
        )
        changes = solved.T.reshape(sides.shape)
        if follows:
            of_surfaces = (changes[:, surfaces] * self.T_x[:, surfaces].T).sum(axis=2) @ self.surface_weights
            changes[0] += changes[1] * of_surfaces[0] / (1 - of_surfaces[1])
        return None if singular or not abs(changes[0]).max() < 1e9 else changes[0].T

    def solve(self, tolerances: Tolerances) -> Level | None:
        pieces, surfaces, is_open = self.pieces, self.pieces.surfaces, self.equations.is_open
        # Each node's balance is checked as well as the total, because the core node has almost no mass.
        per_kelvin = self.capacity * _LEAST_HEAT_CAPACITY
        per_kelvin[1:] += self.for_heat
        per_kelvin[:-1] += self.for_heat
        per_kelvin[surfaces] += self.surface
        node_tolerance = tolerances.T * per_kelvin
        heat_tolerance = self.rate * tolerances.heat + 1e-12 * per_kelvin.max()
        solute_tolerance = 1.0
        if has_solutes := self.equations.has_solutes:
            content = (abs(self.nodes.stored[1:]) @ self.capacity).sum()
            solute_tolerance = tolerances.solutes * content + 1e-14 * self.rate
            solute_tolerance += 1e-13 * self.x[1:].max() * self.for_solutes.max()
            self.boundary_weight = is_open / (1 / self.capacity[surfaces] + self.resistance)
            self.boundary_scale = np.where(is_open, self.boundary_weight * self.resistance, 1.0)

        for iteration in range(_MAX_ITERATIONS):
            imbalance, crossing = self._residual()
            residual = imbalance
            if has_solutes:
                residual = imbalance.copy()
                mismatch = self.x[1:, surfaces] - self.outside + self.resistance * crossing[1:]
                residual[1:, surfaces] += self.boundary_weight * mismatch
            if (
                iteration
                and (size := abs(residual))[0].sum() < heat_tolerance
                and size[1:].sum() < solute_tolerance
                and (size[0] < node_tolerance).all()
            ):
                stored = self.nodes.stored - imbalance / self.capacity
                crossed, flux = self.crossed + crossing / self.rate, crossing[0] / pieces.area
                return Level(self.time, self.x, self.nodes, stored, crossed, flux, self.h, self.bath)
            if (change := self._correction(residual)) is None:
                return None
            self.x = self.x - change
            self.nodes = pieces.nodes(self.x)
        return None
