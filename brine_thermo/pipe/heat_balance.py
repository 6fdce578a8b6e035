"""The temperatures in a network for given flows. For given properties, this balance is linear."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph

from .branch_arrays import BranchArrays
from .friction import nusselt
from .node_equations import solve_nodes
from .parts import Tank, Vessel
from .property_table import PropertyTable
from .topology import Topology, graph

#: A smaller mass flow counts as zero, kg/s. So does a flow of less than `TOLERANCE` times the largest.
NO_FLOW, TOLERANCE = 1e-9, 1e-7
#: A pipe in which ice melts is divided into this many sections.
_SECTIONS = 8
#: A pipe of liquid is divided if the logarithm of the viscosity changes by more than this along it.
_LARGE_CHANGE = 0.15
#: Its sections are Gauss's points in the square root of the distance, so they are closest at the inlet.
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_DISTANCES, _SHARES = ((_ROOTS[:, None] + 1) / 2) ** 2, _WEIGHTS * (_ROOTS + 1) / 2


class Sections(NamedTuple):
    """Pipes that are divided. The arrays have a row for each section, and a column for each pipe."""

    pipes: np.ndarray
    T: np.ndarray
    #: The share of the length that each section stands for.
    shares: np.ndarray
    #: The mean yield stress. It is None if it is that at T.
    stress: np.ndarray | None = None


class Ring(NamedTuple):
    """Nodes through which brine circulates, with nothing that sets its temperature."""

    nodes: np.ndarray
    #: The tank or the vessel whose temperature the ring is given.
    source: Vessel


class HeatBalance:
    """After `solve`, `T` holds the temperature of each node, and the other arrays those of each branch."""

    def __init__(
        self,
        topology: Topology,
        arrays: BranchArrays,
        table: PropertyTable,
        tanks: Sequence[Vessel],
        T_usual: float,
    ) -> None:
        self.topology, self.arrays, self.table, self._tanks = topology, arrays, table, tanks
        size = len(topology.nodes)
        self.is_tank = np.zeros(size, dtype=bool)
        self.is_tank[: len(tanks)] = [isinstance(each, Tank) for each in tanks]
        # A node whose temperature nothing else sets has that of the nearest tank or vessel.
        self._distance, _, self._nearest = csgraph.dijkstra(
            graph(topology.start, topology.end, size), False, np.arange(len(tanks)), True, True, min_only=True
        )
        self._h_at_rest = table.enthalpy(np.array([each.T or T_usual for each in tanks]))[self._nearest]
        self.h, self.T_mean = self._h_at_rest, table.temperature(self._h_at_rest[topology.start])
        self.sections: list[Sections] = []
        self.rings: list[Ring] = []
        self._is_divided = np.zeros(arrays.count, dtype=bool)
        self._pattern, self._is_given = b"", self.is_tank

    def _film_coefficients(self, pipes: np.ndarray, T: np.ndarray, m: np.ndarray) -> np.ndarray:
        (_, mu, Cp), k, D = self.table.at(T), self.table.conductivity(T), self.arrays.diameter[pipes]
        return nusselt(4 * m[pipes] / (math.pi * D * mu), Cp * mu / k, self.arrays.length[pipes], D) * k / D

    def _set_conductances(self, m: np.ndarray) -> None:
        """Set `UA`, the conductance of each branch to its surroundings, and `film`, its film coefficient."""
        arrays, self.film = self.arrays, np.full(self.arrays.count, math.nan)
        self.UA = np.nan_to_num(arrays.U * math.pi * arrays.diameter * arrays.length) + arrays.UA
        if arrays.layered.size:
            whole = Sections(arrays.layered, self.T_mean[None, arrays.layered], np.ones(1))
            for pipes, T, shares, _ in (whole, *self.sections):
                is_layered = arrays.beyond_film[pipes] > 0
                pipes, film = pipes[is_layered], self._film_coefficients(pipes, T, m)[:, is_layered]
                resistance = 1 / (math.pi * arrays.diameter[pipes] * film) + arrays.beyond_film[pipes]
                self.film[pipes], self.UA[pipes] = shares @ film, shares @ (arrays.length[pipes] / resistance)
        for i, part in arrays.evaporators.items():
            self.film[i] = part.exchanger._brine_side(self.table.state(self.T_mean[i]), max(m[i], 1e-6))[1]
            self.UA[i] = part.exchanger.area / (
                1 / self.film[i] + part.exchanger._beyond_film(part.h_refrigerant)
            )

    def _outlet_lines(self, m: np.ndarray, h_in: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each branch: the factor and the offset in h_out = factor * h_in + offset, and its NTU."""
        arrays, table, Cp = self.arrays, self.table, self.table.at(self.T_mean)[2]
        self._set_conductances(m)
        NTU, h_mean = self.UA / (m * Cp), table.enthalpy(self.T_mean)
        factor = np.exp(-NTU)
        offset = -np.expm1(-NTU) * (h_mean + Cp * (arrays.T_ambient - self.T_mean)) + arrays.heat / m
        self.sections = []
        if table.T_ice > 0:
            T_lowest = np.minimum(table.temperature(h_in), arrays.T_ambient)
            if (icy := np.flatnonzero((NTU > 0) & (T_lowest < table.T_ice))).size:
                h_end, factor[icy], T, stress = self._along(h_in[icy], (NTU * Cp)[icy], arrays.T_ambient[icy])
                offset[icy] = h_end - factor[icy] * h_in[icy]
                self.sections = [Sections(icy, T, np.full(_SECTIONS, 1 / _SECTIONS), stress)]
        T_set = arrays.T_out.copy()
        for i, part in arrays.evaporators.items():
            # A chiller with a set point holds it if it can, and stops if the brine is colder already.
            if part.T_out and table.temperature(factor[i] * h_in[i] + offset[i]) < part.T_out:
                is_off = table.temperature(h_in[i]) < part.T_out - 1e-9
                factor[i], offset[i], T_set[i] = 1.0, 0.0, math.nan if is_off else part.T_out
        is_set = T_set > 0
        factor[is_set], offset[is_set] = 0.0, table.enthalpy(T_set[is_set])
        return factor, offset, NTU

    def _given_nodes(
        self, inlet: np.ndarray, outlet: np.ndarray, flows: np.ndarray, sets: np.ndarray
    ) -> np.ndarray:
        """The nodes whose temperature is not found from a balance: tanks, still nodes, and one in each ring.

        The masks say which branches have a flow, and which of them draw it towards a temperature of their
        own.
        """
        if (pattern := inlet.tobytes() + flows.tobytes() + sets.tobytes()) == self._pattern:
            return self._is_given
        size, self._pattern = len(self.is_tank), pattern
        count, group = csgraph.connected_components(
            graph(inlet[flows], outlet[flows], size), connection="strong"
        )
        is_set = np.zeros(count, dtype=bool)
        is_set[group[self.is_tank]] = True
        is_set[group[outlet[flows & (sets | (group[inlet] != group[outlet]))]]] = True
        members = np.bincount(group)
        self._is_given, self.rings = self.is_tank | (~is_set & (members == 1))[group], []
        for ring in np.flatnonzero(~is_set & (members > 1)):
            nodes = np.flatnonzero(group == ring)
            self._is_given[first := nodes[np.argmin(self._distance[nodes])]] = True
            self.rings.append(Ring(nodes, self._tanks[self._nearest[first]]))
        return self._is_given

    def solve(self, signed_flow: np.ndarray) -> np.ndarray:
        """Solve the balance for these flows, and return the new mean temperature of each branch."""
        table, ends, m = (
            self.table,
            (self.topology.start, self.topology.end),
            np.maximum(abs(signed_flow), NO_FLOW),
        )
        self.inlet, self.outlet = inlet, outlet = np.where(signed_flow >= 0, ends, ends[::-1])
        factor, offset, NTU = self._outlet_lines(m, self.h[inlet])
        flows = m > NO_FLOW + TOLERANCE * m.max(initial=0)
        self.flow = flow = m * flows
        is_given = self._given_nodes(inlet, outlet, flows, factor < 1 - 1e-10)
        right_side = np.where(is_given, self._h_at_rest, np.bincount(outlet, flow * offset, len(is_given)))
        self.h = h = solve_nodes(
            [(outlet, outlet, flow), (outlet, inlet, -flow * factor)], right_side, is_given
        )
        self.h_out = factor * h[inlet] + offset
        self.T, self.T_out = table.temperature(h), table.temperature(self.h_out)
        self.T_in, self.heat = self.T[inlet], flow * (self.h_out - h[inlet])
        return np.clip(self._mean_temperatures(np.maximum(NTU, 1e-3)), table.T[0], table.T[-1])

    def _mean_temperatures(self, NTU: np.ndarray) -> np.ndarray:
        """The means of exponential profiles. This also divides the pipes whose viscosity changes much."""
        rise = self.T_out - self.T_in
        T_mean = self.T_in + rise * (1 / -np.expm1(-NTU) - 1 / NTU)
        # A pipe that has been divided stays so, or the iteration could jump between the two forms.
        change = abs(np.log(self.table.at(self.T_out)[1] / self.table.at(self.T_in)[1]))
        self._is_divided |= (change > _LARGE_CHANGE) & (self.arrays.length > 0)
        is_liquid = self._is_divided.copy()
        for position, (icy, T, shares, stress) in enumerate(self.sections):
            T_mean[icy], is_liquid[icy], is_pipe = shares @ T, False, self.arrays.length[icy] > 0
            self.sections[position] = Sections(icy[is_pipe], T[:, is_pipe], shares, stress[:, is_pipe])  # type: ignore[index]
        if (pipes := np.flatnonzero(is_liquid)).size:
            progress = np.expm1(-NTU[pipes] * _DISTANCES) / np.expm1(-NTU[pipes])
            self.sections.append(Sections(pipes, self.T_in[pipes] + rise[pipes] * progress, _SHARES))
        return T_mean

    def _along(self, h: np.ndarray, conductance: np.ndarray, T_ambient: np.ndarray) -> tuple[np.ndarray, ...]:
        """Follow the enthalpy through the sections of pipes that have this U A / m, J/(kg K).

        Returns the enthalpy at the outlets, its slope against that at the inlets, and each section's
        temperature and mean yield stress.
        """
        table, step, sections = self.table, conductance / _SECTIONS, []
        h_melted = table.enthalpy(np.array(table.T_ice))
        T, factor, h_ambient = table.temperature(h), np.ones(len(h)), table.enthalpy(T_ambient)
        for _ in range(_SECTIONS):
            Cp = table.slope(h)
            for _ in range(2):  # the second pass uses the mean slope over the section
                gain = Cp * (T_ambient - T) * -np.expm1(-step / Cp)
                gain = np.where(abs(gain) < abs(h_ambient - h), gain, h_ambient - h)
                T_end = table.temperature(h + gain)
                Cp = np.where(abs(T_end - T) > 1e-9, gain / np.where(T_end == T, 1.0, T_end - T), Cp)
            # The ice may melt out within the section, and only the length before that has a yield stress.
            melts = (h < h_melted) & (h + gain > h_melted)
            icy_gain = np.where(melts, h_melted - h, gain)
            T_icy = table.temperature(h + icy_gain / 2)
            icy_share = np.where(melts, icy_gain / (step * np.maximum(T_ambient - T_icy, 1e-9)), 1.0)
            sections.append(
                [table.temperature(h + gain / 2), table.yield_stress(T_icy) * icy_share.clip(max=1.0)]
            )
            h, T, factor = h + gain, T_end, factor * np.exp(-step / Cp)
        return h, factor, *np.swapaxes(sections, 0, 1)

    def tank_heats(self) -> np.ndarray:
        """The heat that each node gives to the brine that passes through it, W. Only a tank gives any."""
        size = len(self.is_tank)
        inflow, outflow = (np.bincount(side, self.flow, size) for side in (self.outlet, self.inlet))
        gain = np.bincount(self.outlet, self.flow * (self.h[self.outlet] - self.h_out), size)
        return np.where(self.is_tank, gain * np.minimum(outflow / np.maximum(inflow, NO_FLOW), 1.0), 0.0)
