"""The mass, pressure and heat balances of a network, on sparse matrices.

Flows and pressures are found by Newton's method (Todini and Pilati 1988). After each Newton step the heat
balance is solved, which is linear for given flows. Its temperatures give the properties for the next step.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from operator import attrgetter

import numpy as np
from fluids.constants import g
from fluids.fittings import Kv_to_K
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from ..errors import BrineError
from .friction import darcy, with_yield_stress
from .parts import Branch, Device, Layout, Pipe, Pump
from .property_table import PropertyTable
from .pump_curve import PumpCurve

_MAX_ITERATIONS = 200
#: A device loses _KV_LOSS m² / (rho Kv²) in Pa, for a mass flow m in kg/s. Kv is m³/h of water at 1 bar.
_KV_LOSS = Kv_to_K(Kv=1.0, D=1.0) * 8 / math.pi**2
#: The smallest slope of loss against flow in the Jacobian, Pa s/kg. A part without a loss is given this one.
_MIN_SLOPE = 0.01
#: A pipe in which ice melts is divided into this many sections.
_SECTIONS = 8
#: A yield stress fades below this velocity, m/s, so that the loss is continuous where the flow stops.
_CREEP = 1e-4
#: Convergence tolerance, relative to the largest flow.
_TOLERANCE = 1e-7
#: A smaller mass flow counts as zero, kg/s.
NO_FLOW = 1e-9

_cached_table = lru_cache(maxsize=16)(PropertyTable)


class BranchArrays:
    """The fields of the branches as arrays, with one element for each branch.

    A branch that lacks a field, or for which it was not given, has a value that adds no loss and no heat.
    """

    def __init__(self, branches: Sequence[Branch]) -> None:
        pipes = {i: part for i, part in enumerate(branches) if isinstance(part, Pipe)}
        devices = {i: part for i, part in enumerate(branches) if isinstance(part, Device)}

        def column(parts: Mapping[int, Branch], name: str, default: float) -> np.ndarray:
            array, values = np.full(len(branches), default), map(attrgetter(name), parts.values())
            array[list(parts)] = [default if value is None else value for value in values]
            return array

        #: The indices of the branches that are pipes.
        self.pipes = np.array(list(pipes), dtype=np.intp)
        self.diameter = column(pipes, "diameter", math.nan)
        self.length = column(pipes, "length", 0.0)
        self.roughness = column(pipes, "roughness", 0.0)
        self.K = column(pipes, "total_K", 0.0)
        self.K_laminar = column(pipes, "total_K_laminar", 0.0)
        self.rise = column(pipes, "rise", 0.0)
        self.U = column(pipes, "U", 0.0)
        self.T_ambient = column(pipes, "T_ambient", 0.0)
        self.Kv = column(devices, "Kv", math.inf)
        self.heat = column(devices, "heat", 0.0)
        self.T_out = column(devices, "T_out", math.nan)


class NetworkSolver:
    """Solves the branches that are not shut. `speeds` replaces the speeds of the pumps that it names.

    After `solve`, `P` and `T` hold the state of each node. For each branch, `m` holds the mass flow, `heat`
    the heat gained, and `T_in`, `T_out` and `T_mean` the temperatures.
    """

    def __init__(self, layout: Layout, speeds: Mapping[str, float] | None = None) -> None:
        tanks = layout.tanks
        ends = (node for part in layout.branches for node in (part.start, part.end))
        #: The names of the nodes. The first `tank_count` of them are the tanks.
        self.nodes = list(dict.fromkeys([*(tank.name for tank in tanks), *ends]))
        self.tank_count = len(tanks)
        self.branches = [part for part in layout.branches if not part.is_shut]
        index = {name: i for i, name in enumerate(self.nodes)}
        self.start = np.array([index[part.start] for part in self.branches], dtype=np.intp)
        self.end = np.array([index[part.end] for part in self.branches], dtype=np.intp)
        self.arrays = arrays = BranchArrays(self.branches)
        self.pumps = {i: part for i, part in enumerate(self.branches) if isinstance(part, Pump)}
        self.curves = {
            i: PumpCurve(pump.curve, (speeds or {}).get(pump.name, pump.speed))
            for i, pump in self.pumps.items()
        }
        self._check_connected()

        self._T_tanks = np.array([tank.T for tank in tanks])
        T_outlets = set(arrays.T_out[arrays.T_out > 0].tolist())
        self.table = _cached_table(layout.brine, (*self._T_tanks.tolist(), *T_outlets))

        # The first guess: the first tank's state everywhere, about 0.5 m/s in the pipes, and each pump near
        # the middle of its curve.
        self.P = np.full(len(self.nodes), tanks[0].P)
        self.P[: self.tank_count] = [tank.P for tank in tanks]
        self.T_mean = np.full(len(self.branches), tanks[0].T)
        #: The pipes in which ice melts, with each section's temperature and yield stress, if there are any.
        self._sections: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self._h = np.full(len(self.nodes), self.table.enthalpy(self._T_tanks)[0])
        self._has_reversed = np.zeros(len(self.branches), dtype=bool)
        self.m = np.ones(len(self.branches))
        self.m[arrays.pipes] = 500 * arrays.diameter[arrays.pipes] ** 2
        for i, curve in self.curves.items():
            self.m[i] = 500 * sum(curve.flow_range)

    def _check_connected(self) -> None:
        size = len(self.nodes)
        _, group = connected_components(
            sparse.coo_array((np.ones(len(self.start)), (self.start, self.end)), (size, size)), directed=False
        )
        for node in np.flatnonzero(~np.isin(group, group[: self.tank_count]))[:1]:
            raise BrineError(
                f"Node {self.nodes[node]!r} is not connected to any tank, so its pressure is undefined. "
                "Check the names of the nodes, and whether a shut valve or a stopped pump isolates it."
            )

    def _solve_nodes(
        self, entries: Sequence[tuple[np.ndarray, np.ndarray, np.ndarray]], right_side: np.ndarray
    ) -> np.ndarray:
        """Solve a linear system with one unknown for each node.

        The matrix is the sum of the (rows, columns, values) in `entries`. The row of each tank is replaced by
        that of the identity matrix, so a tank takes its value from `right_side`.
        """
        rows, columns, values = map(np.concatenate, zip(*entries))
        free, tanks = rows >= self.tank_count, np.arange(self.tank_count)
        indices = np.append(rows[free], tanks), np.append(columns[free], tanks)
        values = np.append(values[free], np.ones(self.tank_count))
        return np.atleast_1d(
            spsolve(sparse.csc_matrix((values, indices), (len(right_side),) * 2), right_side)
        )

    def _pipe_losses(
        self, pipes: np.ndarray, T: np.ndarray, stress: np.ndarray | None, flow: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The loss to friction and fittings in these pipes, Pa, at their flow and at a slightly higher one.

        T has a column for each pipe, and a row for each of its sections. So has the yield stress, unless it
        is that at T.
        """
        arrays, (rho, mu, _) = self.arrays, self.table.at(T)
        D, m = arrays.diameter[pipes], flow[pipes] * [[[1.0]], [[1 + 1e-6]]]
        Re = 4 * m / (math.pi * D * mu)
        f, dynamic = darcy(Re, arrays.roughness[pipes] / D), (Re * mu / D) ** 2 / (2 * rho)
        if self.table.T_ice > 0:
            velocity = Re * mu / (rho * D)
            stress = self.table.yield_stress(T) if stress is None else stress
            f = with_yield_stress(f, Re, stress * velocity / (velocity + _CREEP), dynamic)
        heads = f * arrays.length[pipes] / D + arrays.K[pipes] + arrays.K_laminar[pipes] / Re
        return (heads * dynamic).mean(axis=1)

    def _losses(self) -> tuple[np.ndarray, np.ndarray]:
        """The pressure drop of each branch, and its derivative with respect to the mass flow."""
        rho, flow = self.table.at(self.T_mean)[0], np.maximum(abs(self.m), NO_FLOW)
        loss_per_flow = _KV_LOSS / (rho * self.arrays.Kv**2) * flow
        slope = 2 * loss_per_flow
        for pipes, T, stress in (
            (self.arrays.pipes, self.T_mean[None, self.arrays.pipes], None),
            *self._sections,
        ):
            base, perturbed = self._pipe_losses(pipes, T, stress, flow)
            loss_per_flow[pipes], slope[pipes] = base / flow[pipes], (perturbed - base) / (1e-6 * flow[pipes])
        # With a yield stress the loss hardly falls as the flow stops, and Newton's method would overshoot.
        # Where the ice melts out, the length that has a yield stress grows in proportion to the flow.
        is_proportional = self._has_reversed.copy()
        for pipes, _, stress in self._sections:
            is_proportional[pipes] |= stress[-1] < 0.999 * stress[0]
        slope = np.where(is_proportional, np.maximum(slope, loss_per_flow), slope)
        # All static heads use the same flow-weighted density, so the model has no natural circulation.
        rho_mean = rho @ flow / flow.sum() if len(flow) else 0.0
        loss = loss_per_flow * self.m + rho_mean * g * self.arrays.rise
        for i, curve in self.curves.items():
            head, head_slope = curve(self.m[i] / rho[i])
            loss[i], slope[i] = -rho[i] * g * head, g * head_slope
        return loss, np.maximum(slope, _MIN_SLOPE)

    def _flow_step(self) -> np.ndarray:
        """Take one Newton step: update the pressures, and return the correction to each mass flow."""
        a, b, size = self.start, self.end, len(self.nodes)
        loss, slope = self._losses()
        G = 1 / slope
        change_at_fixed_P = G * (self.P[a] - self.P[b] - loss)
        m = self.m + change_at_fixed_P
        net_inflow = np.bincount(b, m, size) - np.bincount(a, m, size)
        net_inflow = np.append(np.zeros(self.tank_count), net_inflow[self.tank_count :])
        dP = self._solve_nodes([(a, a, G), (b, b, G), (a, b, -G), (b, a, -G)], net_inflow)
        self.P = self.P + dP
        return change_at_fixed_P + G * (dP[a] - dP[b])

    def _heat_step(self) -> np.ndarray:
        """Solve the heat balance for the present flows, and return the mean temperature of each branch."""
        arrays, table, size = self.arrays, self.table, len(self.nodes)
        m, Cp = np.maximum(abs(self.m), NO_FLOW), table.at(self.T_mean)[2]
        inlet, outlet = np.where(self.m >= 0, [self.start, self.end], [self.end, self.start])
        NTU = np.nan_to_num(arrays.U * math.pi * arrays.diameter * arrays.length) / (m * Cp)
        h_ambient = table.enthalpy(self.T_mean) + Cp * (arrays.T_ambient - self.T_mean)
        has_set_point = arrays.T_out > 0
        # For each branch, h_out = factor * h_in + offset.
        factor = np.where(has_set_point, 0.0, np.exp(-NTU))
        offset = np.where(
            has_set_point,
            table.enthalpy(np.nan_to_num(arrays.T_out)),
            -np.expm1(-NTU) * h_ambient + arrays.heat / m,
        )
        self._sections = []
        if table.T_ice > 0:
            T_lowest = np.minimum(table.temperature(self._h[inlet]), arrays.T_ambient)
            if (pipes := np.flatnonzero((NTU > 0) & (T_lowest < table.T_ice))).size:
                h_in = self._h[inlet[pipes]]
                h_end, factor[pipes], T, stress = self._along(
                    h_in, (NTU * Cp)[pipes], arrays.T_ambient[pipes]
                )
                offset[pipes], self._sections = h_end - factor[pipes] * h_in, [(pipes, T, stress)]
        flow, nodes = np.where(m > NO_FLOW, m, 0.0), np.arange(size)
        # Every node gets a negligible inflow from the first tank, which sets T where nothing else flows in.
        h_tanks, tiny_flow = table.enthalpy(self._T_tanks), np.full(size, 1e-3 * NO_FLOW)
        right_side = np.bincount(outlet, flow * offset, size) + tiny_flow * h_tanks[0]
        right_side[: self.tank_count] = h_tanks
        h = self._solve_nodes(
            [(outlet, outlet, flow), (outlet, inlet, -flow * factor), (nodes, nodes, tiny_flow)], right_side
        )
        self._h, h_out = h, factor * h[inlet] + offset
        self.T, self.T_out = table.temperature(h), table.temperature(h_out)
        self.T_in, self.heat = self.T[inlet], flow * (h_out - h[inlet])
        # The weight of the outlet in the mean of an exponential profile. It is 1/2 when NTU is small.
        NTU = np.maximum(NTU, 1e-3)
        outlet_weight = 1 / -np.expm1(-NTU) - 1 / NTU
        T_mean = self.T_in + outlet_weight * (self.T_out - self.T_in)
        for pipes, T, _ in self._sections:
            T_mean[pipes] = T.mean(axis=0)
        return np.clip(T_mean, table.T[0], table.T[-1])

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

    def solve(self) -> None:
        """Iterate until the flows and temperatures converge, or raise."""
        for iteration in range(_MAX_ITERATIONS):
            damping = 1.0 if iteration < 40 else 0.4
            change = self._flow_step()
            if iteration > 2 and self.table.T_ice > 0:
                is_plastic = self.table.yield_stress(self.T_mean) > 0
                self._has_reversed |= is_plastic & (self.m * (self.m + change) < 0)
            self.m = self.m + damping * change
            if not np.isfinite(self.m).all():
                break
            T_change = self._heat_step() - self.T_mean
            self.T_mean = self.T_mean + damping * T_change
            tolerance = 10 * NO_FLOW + _TOLERANCE * abs(self.m).max(initial=0)
            if (abs(change) < tolerance).all() and (
                abs(T_change[abs(self.m) > 1e3 * tolerance]) < 1e-4
            ).all():
                self.m[abs(self.m) < 2 * tolerance] = 0.0
                self._heat_step()
                return
        worst = self.branches[int(np.argmax(np.nan_to_num(abs(change), nan=math.inf)))]
        raise BrineError(
            f"The network solver did not converge. The flow in {worst.name!r} changes the most between "
            "iterations. Check that a pipe or a Kv limits the flow on every path through that part."
        )

    def operating_point(self, i: int) -> tuple[float, float]:
        """The volume flow, m³/s, and head, m, of the pump that is branch i."""
        flow = float(self.m[i] / self.table.at(self.T_mean[i])[0])
        return flow, self.curves[i](flow)[0]
