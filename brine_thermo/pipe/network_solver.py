"""The mass and pressure balances of a network, on sparse matrices.

Flows and pressures are found by Newton's method (Todini and Pilati 1988). After each Newton step the heat
balance is solved. Its temperatures give the properties for the next step.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np
from fluids.constants import g
from fluids.fittings import Kv_to_K
from scipy.sparse import csgraph

from ..brine import limits
from ..errors import BrineError
from .branch_arrays import BranchArrays
from .friction import darcy, with_yield_stress
from .heat_balance import NO_FLOW, TOLERANCE, HeatBalance, Sections
from .node_equations import solve_nodes
from .parts import Device, Evaporator, Layout, Pump, Valve
from .property_table import PropertyTable
from .pump_control import PumpControl
from .pump_curve import PumpCurve
from .tees import Tees
from .topology import Topology, graph, listed

_MAX_ITERATIONS = 300
#: A device loses KV_LOSS m² / (rho Kv²) in Pa, for a mass flow m in kg/s. Kv is m³/h of water at 1 bar.
KV_LOSS = Kv_to_K(Kv=1.0, D=1.0) * 8 / math.pi**2
#: The smallest slope of loss against flow in the Jacobian, Pa s/kg. A part without a loss is given this one.
_MIN_SLOPE = 0.01
#: The slope of a closed check valve. It passes no flow, but this keeps the matrix regular.
_CLOSED_SLOPE = 1e9
#: A closed check valve opens above this pressure difference, Pa.
_OPENING = 1e-3
#: A yield stress fades below this velocity, m/s, so that the loss is continuous where the flow stops.
_CREEP = 1e-4

_cached_table = lru_cache(maxsize=16)(PropertyTable)


def _given_temperatures(layout: Layout, set_points: list[float]) -> list[float]:
    """The temperatures that the user has given to the brine, or else the nearest to its surroundings'."""
    if found := [*(tank.T for tank in layout.tanks if tank.T), *set_points]:
        return found
    around = [
        T
        for x in layout.branches
        if (T := getattr(x, "T_evaporation", None) or getattr(x, "T_ambient", None))
    ]
    if not around:
        raise BrineError(
            "The network is under-determined: nothing sets its temperature. Give the vessel "
            f"{layout.tanks[0].name!r} a temperature T, or add a chiller."
        )
    low, high = limits.liquid_span(layout.brine)
    return [min(max(min(around), low + 1), high - 1)]


class NetworkSolver:
    """After `solve`, `P` has the nodes' pressures, `m` the branches' mass flows, and `heat` the rest."""

    def __init__(self, layout: Layout) -> None:
        self.layout, tanks = layout, layout.tanks
        self.topology = topology = Topology(layout)
        self.nodes, self.branches = topology.nodes, topology.branches
        self.arrays = arrays = BranchArrays(self.branches)
        set_points = sorted(
            {x.T_out for x in layout.branches if isinstance(x, Device | Evaporator) and x.T_out}
        )
        given = _given_temperatures(layout, set_points)
        self.table = _cached_table(layout.brine, tuple(given))
        #: The temperature of the supply: the coldest set point, or else the coldest tank.
        self.T_supply = min(set_points or given)
        self.heat = HeatBalance(topology, arrays, self.table, tanks, self.T_supply)
        self.control = PumpControl(topology, arrays)
        #: What the tees at its ends add to the pressure drop of each branch.
        self.tee_loss = np.zeros(arrays.count)
        self._tees = Tees(layout, topology, arrays) if layout.tees else None
        self._held: dict[int, Any] = {
            i: part for i, part in (*arrays.valves.items(), *arrays.pumps.items()) if part.holds_flow
        }
        self._held_flows = (
            np.array([self._flows_held_by(part) for part in self._held.values()]).reshape(-1, 2).T
        )
        self.curves = {i: PumpCurve.of(pump) for i, pump in arrays.pumps.items() if pump.has_curve}

        # The first guess: the first tank's pressure everywhere, about 0.5 m/s in the pipes, and each pump
        # near the middle of its curve.
        self._is_fixed = np.arange(len(self.nodes)) < len(tanks)
        self.P = np.full(len(self.nodes), tanks[0].P)
        self.P[: len(tanks)] = [tank.P for tank in tanks]
        self._has_reversed, self.is_closed = np.zeros((2, arrays.count), dtype=bool)
        self.m = np.ones(arrays.count)
        self.m[arrays.pipes] = 500 * arrays.diameter[arrays.pipes] ** 2
        for i, pump in arrays.pumps.items():
            if pump.has_curve:
                self.m[i] = 500 * pump.speed * sum(self.curves[i].flow_range)

    def _flows_held_by(self, part: Valve | Pump) -> tuple[float, float]:
        """The mass flow and the volume flow that a part holds. One of them is zero."""
        if isinstance(part, Valve) and part.duty and part.T_rise:
            supplied, returned = self.table.enthalpy(self.T_supply + np.array([0.0, part.T_rise]))
            return part.duty / (returned - supplied), 0.0
        return part.mass_flow or 0.0, part.volume_flow or 0.0

    def density_and_nu(self, i: int) -> tuple[float, float]:
        """The density and the kinematic viscosity in branch i."""
        rho, mu, _ = self.table.at(self.heat.T_mean[i])
        return float(rho), float(mu / rho)

    def friction(
        self,
        m: np.ndarray,
        D: np.ndarray,
        roughness: np.ndarray,
        T: np.ndarray,
        stress: np.ndarray | None = None,
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The friction factor, the Reynolds number and the dynamic pressure in pipes.

        The arguments broadcast.
        """
        rho, mu, _ = self.table.at(T)
        Re = 4 * m / (math.pi * D * mu)
        f, dynamic = darcy(Re, roughness / D), (Re * mu / D) ** 2 / (2 * rho)
        if self.table.T_ice > 0:
            velocity = Re * mu / (rho * D)
            stress = self.table.yield_stress(T) if stress is None else stress
            f = with_yield_stress(f, Re, stress * velocity / (velocity + _CREEP), dynamic)
        return f, Re, dynamic

    def _pipe_losses(self, sections: Sections, flow: np.ndarray) -> np.ndarray:
        """The loss to friction and fittings in these pipes, Pa, at their flow and a slightly higher one."""
        arrays, (pipes, T, shares, stress) = self.arrays, sections
        D, m = arrays.diameter[pipes], flow[pipes] * [[[1.0]], [[1 + 1e-6]]]
        f, Re, dynamic = self.friction(m, D, arrays.roughness[pipes], T, stress)
        heads = f * arrays.length[pipes] / D + arrays.K[pipes] + arrays.K_laminar[pipes] / Re
        return shares @ (heads * dynamic)

    def _losses(self) -> tuple[np.ndarray, np.ndarray]:
        """The pressure drop of each branch, and its derivative with respect to the mass flow."""
        arrays, T_mean = self.arrays, self.heat.T_mean
        (rho, mu, _), flow = self.table.at(T_mean), np.maximum(abs(self.m), NO_FLOW)
        loss_per_flow = (KV_LOSS / (rho * arrays.Kv**2) + arrays.resistance) * flow
        slope = 2 * loss_per_flow
        # Where the ice melts out, the length that has a yield stress grows in proportion to the flow.
        is_proportional = self._has_reversed.copy()
        for each in (Sections(arrays.pipes, T_mean[None, arrays.pipes], np.ones(1)), *self.heat.sections):
            pipes, (base, perturbed) = each.pipes, self._pipe_losses(each, flow)
            loss_per_flow[pipes], slope[pipes] = base / flow[pipes], (perturbed - base) / (1e-6 * flow[pipes])
            if each.stress is not None:
                is_proportional[pipes] |= each.stress[-1] < 0.999 * each.stress[0]
        for i, part in arrays.evaporators.items():
            m, state = max(flow[i], 1e-6), self.table.state(T_mean[i])
            base, perturbed = (part.exchanger._brine_side(state, m * x)[2] for x in (1.0, 1.01))
            loss_per_flow[i], slope[i] = base / m, max(perturbed - base, 0.01 * base) / (0.01 * m)
        slope = np.where(is_proportional, np.maximum(slope, loss_per_flow), slope)
        # All static heads use the same flow-weighted density, so the model has no natural circulation.
        rho_mean = rho @ flow / flow.sum() if len(flow) else 0.0
        loss = loss_per_flow * self.m + rho_mean * g * arrays.rise
        for i, pump in arrays.pumps.items():
            if pump.follows_curve:
                head, head_slope = self.curves[i].head(self.m[i] / rho[i], pump.speed, mu[i] / rho[i])
                loss[i], slope[i] = -rho[i] * g * head, g * head_slope
        loss[self.control.pumps] = -self.control.rise
        self.tee_loss, tee_slope = self._tees.losses(self.m, rho) if self._tees else (0 * loss, 0.0)
        return loss + self.tee_loss, np.maximum(slope + tee_slope, _MIN_SLOPE)

    def _flow_step(self) -> tuple[np.ndarray, bool]:
        """Take one Newton step.

        Returns the correction to each mass flow, and whether a check valve opened.
        """
        a, b, size, pumps = self.topology.start, self.topology.end, len(self.nodes), self.control.pumps
        loss, slope = self._losses()
        G = 1 / np.where(self.is_closed, _CLOSED_SLOPE, slope)
        change = np.where(self.is_closed, -self.m, G * (self.P[a] - self.P[b] - loss))
        if held := list(self._held):
            by_mass, by_volume = self._held_flows
            G[held], change[held] = (
                0.0,
                by_mass + by_volume * self.table.at(self.heat.T_mean[held])[0] - self.m[held],
            )
        # The first column is each node's net inflow. The others are its slope against the rise of a pump.
        inflow = np.zeros((size, 1 + len(pumps)))
        inflow[:, 0] = np.bincount(b, self.m + change, size) - np.bincount(a, self.m + change, size)
        columns = 1 + np.arange(len(pumps))
        inflow[b[pumps], columns], inflow[a[pumps], columns] = G[pumps], -G[pumps]
        inflow[self._is_fixed] = 0.0
        solved = solve_nodes([(a, a, G), (b, b, G), (a, b, -G), (b, a, -G)], inflow, self._is_fixed)
        dP = solved[:, 0]
        if pumps.size and np.isfinite(solved).all():
            extra = self.control.change(self.P + dP, solved[:, 1:], self.m, self.tee_loss)
            self.control.rise += extra
            change[pumps] += G[pumps] * extra
            dP = dP + solved[:, 1:] @ extra
        self.P = self.P + dP
        change = np.where(self.is_closed, -self.m, change + G * (dP[a] - dP[b]))
        opens = self.is_closed & (self.P[a] - self.P[b] - loss > _OPENING)
        self.is_closed &= ~opens
        return change, bool(opens.any())

    def _close_check_valves(self, tolerance: float) -> bool:
        """Close the check valves through which the flow runs backwards, and return whether there are any."""
        closing = self.arrays.one_way[self.m[self.arrays.one_way] < -tolerance]
        self.is_closed[closing], self.m[closing] = True, 0.0
        return bool(closing.size)

    def solve(self) -> None:
        """Iterate until the flows and temperatures converge, or raise."""
        heat = self.heat
        for iteration in range(_MAX_ITERATIONS):
            damping = 1.0 if iteration < 40 else 0.4
            change, has_opened = self._flow_step()
            before, self.m = self.m, self.m + damping * change
            if iteration > 2 and self.table.T_ice > 0:
                # With a yield stress the loss hardly falls as the flow stops, and Newton's method overshoots.
                # A flow that would reverse is therefore stopped, and starts again from rest. Where
                # heat enters, a flow at rest would melt at once, so the steps are made smaller instead.
                is_plastic = (self.table.yield_stress(heat.T_mean) > 0) & (self.arrays.length > 0)
                reverses = is_plastic & (before * self.m < 0)
                self.m[reverses & (heat.UA == 0)] = 0.0
                self._has_reversed |= reverses & (heat.UA > 0)
            if not np.isfinite(self.m).all():
                break
            T_change = heat.solve(self.m) - heat.T_mean
            heat.T_mean = heat.T_mean + damping * T_change
            tolerance = 10 * NO_FLOW + TOLERANCE * abs(self.m).max(initial=0)
            if (
                not (self._close_check_valves(tolerance) or has_opened)
                and (abs(change) < tolerance).all()
                and (abs(T_change[abs(self.m) > 1e3 * tolerance]) < 1e-4).all()
            ):
                self._require_continuity(tolerance)
                self.m[abs(self.m) < 2 * tolerance] = 0.0
                heat.solve(self.m)
                return
        self._require_continuity(1e-3 * abs(self.m).max())
        worst = self.branches[int(np.argmax(np.nan_to_num(abs(change), nan=math.inf)))]
        raise BrineError(
            f"The network solver did not converge. The flow in {worst.name!r} changes the most between "
            "iterations. Check that a pipe or a Kv limits the flow on every path through that part."
        )

    def net_inflow(self) -> np.ndarray:
        """The mass flow that ends at each node."""
        start, end, size = self.topology.start, self.topology.end, len(self.nodes)
        return np.bincount(end, self.m, size) - np.bincount(start, self.m, size)

    def _require_continuity(self, tolerance: float) -> None:
        """Raise if a held flow has no way but backwards through a check valve."""
        if (
            self._held
            and self.is_closed.any()
            and (abs(self.net_inflow()[~self._is_fixed]) > 100 * tolerance).any()
        ):
            # The nodes that are cut off from every tank and vessel have held flows and closed valves around
            # them.
            start, end, is_held = (
                self.topology.start,
                self.topology.end,
                np.isin(np.arange(len(self.m)), list(self._held)),
            )
            passing = ~(is_held | self.is_closed)
            group = csgraph.connected_components(
                graph(start[passing], end[passing], len(self.nodes)), directed=False
            )[1]
            is_cut_off = ~np.isin(group, group[self._is_fixed])
            held, closed = (
                listed(
                    self.branches[i].name
                    for i in np.flatnonzero(kind & (is_cut_off[start] | is_cut_off[end]))
                )
                for kind in (is_held, self.is_closed)
            )
            raise BrineError(
                f"The network is over-determined: the flow that is held by {held} would have to pass "
                f"backwards through the check valve of {closed}. Check the direction of each."
            )

    def drop(self, branches: list[int]) -> np.ndarray:
        """The pressure drop of these branches themselves, without that of the tees at their ends."""
        return (
            self.P[self.topology.start[branches]]
            - self.P[self.topology.end[branches]]
            - self.tee_loss[branches]
        )
