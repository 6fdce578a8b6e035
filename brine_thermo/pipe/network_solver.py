"""The mass, pressure and heat balances of a network, on sparse matrices.

Flows and pressures are found by Newton's method (Todini and Pilati 1988). Each step is followed by the
heat balance, which is linear for given flows, and so temperature feeds back into the properties.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np
from fluids.constants import g
from fluids.fittings import Kv_to_K
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from ..brine import Brine, limits, margins
from ..errors import BrineError, NotMeasuredError
from .friction import darcy
from .links import Link, PumpCurve

_MAX_ITERATIONS = 200
_T_STEP = 0.2  # K, of the table of properties
#: The loss, Pa, of 1 kg/s at 1 kg/m³ through a Kv of 1, which is 1 m³/h of water at 1 bar.
_KV_LOSS = Kv_to_K(Kv=1.0, D=1.0) * 8 / math.pi**2
#: Pa for each kg/s: what a part with no loss is given in the Jacobian.
_LEAST_SLOPE = 0.01
#: Of the largest flow.
_TOLERANCE = 1e-7
#: Less than this, kg/s, is no flow.
NO_FLOW = 1e-9


class PropertyTable:
    """The liquid's properties, held at their last values past its range, since a solver may pass there."""

    def __init__(self, brine: Brine, exact: Sequence[float]) -> None:
        try:
            low = min(max(margins.first_solid(brine).T, limits.T_MIN), *exact)
        except NotMeasuredError:
            low = limits.T_MIN
        ends = [low, max(limits.T_MAX, *exact)]
        for name in ("density", "viscosity", "heat_capacity"):
            ends = [limits.clip_to_range(brine, name, exact[0], end) for end in ends]
        self.T = np.union1d(np.arange(ends[0], ends[1], _T_STEP), [ends[1], *exact])
        self._rho, self._Cp = (
            np.asarray(each(self.T, metastable=True)) for each in (brine.density, brine.heat_capacity)
        )
        self._ln_mu = np.log(brine.viscosity(self.T, metastable=True))
        self._far_T = np.concatenate([[self.T[0] - 1e6], self.T, [self.T[-1] + 1e6]])
        Cp = np.interp(self._far_T, self.T, self._Cp)
        steps = np.diff(self._far_T) * (Cp[1:] + Cp[:-1]) / 2
        self._h = np.concatenate([[-steps[0], 0.0], np.cumsum(steps[1:])])

    def at(self, T: np.ndarray) -> tuple[np.ndarray, ...]:
        """Density, viscosity and heat capacity."""
        rho, ln_mu, Cp = (np.interp(T, self.T, each) for each in (self._rho, self._ln_mu, self._Cp))
        return rho, np.exp(ln_mu), Cp

    def enthalpy(self, T: np.ndarray) -> np.ndarray:
        return np.interp(T, self._far_T, self._h)

    def temperature(self, h: np.ndarray) -> np.ndarray:
        return np.interp(h, self._h, self._far_T)


_table = lru_cache(maxsize=16)(PropertyTable)


class NetworkSolver:
    """For the links that are open. `solve` fills `m`, `P` and the temperatures."""

    def __init__(self, brine: Brine, tanks: Mapping[str, tuple[float, float]], links: Sequence[Link]) -> None:
        self.nodes = list(
            dict.fromkeys([*tanks, *(node for link in links for node in (link.start, link.end))])
        )
        self.links = [link for link in links if not link.shut]
        place = {name: i for i, name in enumerate(self.nodes)}
        self.start = np.array([place[link.start] for link in self.links], dtype=np.intp)
        self.end = np.array([place[link.end] for link in self.links], dtype=np.intp)
        numbers = np.array([link[3:-1] for link in self.links]).reshape(
            len(self.links), len(Link._fields) - 4
        )
        self.x = dict(zip(Link._fields[3:-1], numbers.T))
        self.pipes = np.flatnonzero(self.x["length"])
        self.pumps = {i: PumpCurve(link) for i, link in enumerate(self.links) if link.curve}
        self.fixed = len(tanks)  # the tanks come first
        self._check_connected()

        P, self._T_tanks = np.transpose(list(tanks.values()))
        self.table = _table(
            brine, (*self._T_tanks.tolist(), *set(self.x["T_out"][self.x["T_out"] > 0].tolist()))
        )
        self.P = np.append(P, np.full(len(self.nodes) - self.fixed, P[0]))
        self.T_mean = np.full(len(self.links), self._T_tanks[0])
        self.m = np.ones(len(self.links))
        self.m[self.pipes] = 500 * self.x["diameter"][self.pipes] ** 2
        for i, curve in self.pumps.items():
            self.m[i] = 500 * sum(curve.ends)

    def _check_connected(self) -> None:
        size = len(self.nodes)
        _, group = connected_components(
            sparse.coo_array((np.ones(len(self.start)), (self.start, self.end)), (size, size)), directed=False
        )
        for node in np.flatnonzero(~np.isin(group, group[: self.fixed]))[:1]:
            raise BrineError(f"Node {self.nodes[node]!r} is cut off from every tank, so it has no pressure.")

    def _solve_nodes(
        self, entries: Sequence[tuple[np.ndarray, np.ndarray, np.ndarray]], right: np.ndarray
    ) -> np.ndarray:
        """For sums of (row, column, value). A tank's row says only that its value is that on the right."""
        rows, columns, values = map(np.concatenate, zip(*entries))
        free, tanks = rows >= self.fixed, np.arange(self.fixed)
        places = np.append(rows[free], tanks), np.append(columns[free], tanks)
        matrix = sparse.csc_matrix((np.append(values[free], np.ones(self.fixed)), places), (len(right),) * 2)
        return np.atleast_1d(spsolve(matrix, right))

    def _pipe_losses(self, m: np.ndarray, rho: np.ndarray, mu: np.ndarray) -> np.ndarray:
        D, L, roughness, K, K_laminar = (self.x[name][self.pipes] for name in Link._fields[3:8])
        Re = 4 * m / (math.pi * D * mu)
        return (darcy(Re, roughness / D) * L / D + K + K_laminar / Re) * (Re * mu / D) ** 2 / (2 * rho)

    def losses(self) -> tuple[np.ndarray, np.ndarray]:
        """Each link's fall in pressure, and its slope by the flow."""
        rho, mu, _ = self.table.at(self.T_mean)
        size, pipes = np.maximum(abs(self.m), NO_FLOW), self.pipes
        per_flow = _KV_LOSS / (rho * self.x["Kv"] ** 2) * size
        slope = 2 * per_flow
        at, above = (self._pipe_losses(size[pipes] * by, rho[pipes], mu[pipes]) for by in (1, 1 + 1e-6))
        per_flow[pipes], slope[pipes] = at / size[pipes], (above - at) / (1e-6 * size[pipes])
        # One density serves for all heights, so there is no natural circulation.
        loss = per_flow * self.m + (rho @ size / size.sum() if len(size) else 0.0) * g * self.x["rise"]
        for i, curve in self.pumps.items():
            head, fall = curve(self.m[i] / rho[i])
            loss[i], slope[i] = -rho[i] * g * head, g * fall
        return loss, np.maximum(slope, _LEAST_SLOPE)

    def _flow_step(self) -> np.ndarray:
        """The change of each flow."""
        a, b, size = self.start, self.end, len(self.nodes)
        loss, slope = self.losses()
        G = 1 / slope
        free_change = G * (self.P[a] - self.P[b] - loss)
        gain = np.bincount(b, self.m + free_change, size) - np.bincount(a, self.m + free_change, size)
        gain = np.append(np.zeros(self.fixed), gain[self.fixed :])
        dP = self._solve_nodes([(a, a, G), (b, b, G), (a, b, -G), (b, a, -G)], gain)
        self.P = self.P + dP
        return free_change + G * (dP[a] - dP[b])

    def _heat_step(self) -> np.ndarray:
        """Each link's mean temperature."""
        x, table, size = self.x, self.table, len(self.nodes)
        m, Cp = np.maximum(abs(self.m), NO_FLOW), table.at(self.T_mean)[2]
        source, sink = np.where(self.m >= 0, [self.start, self.end], [self.end, self.start])
        NTU = np.nan_to_num(x["U"] * math.pi * x["diameter"] * x["length"]) / (m * Cp)
        ambient = table.enthalpy(self.T_mean) + Cp * (x["T_ambient"] - self.T_mean)
        held = x["T_out"] > 0
        # What leaves a link is `kept` times the enthalpy that enters, plus `added`.
        kept = np.where(held, 0.0, np.exp(-NTU))
        added = np.where(
            held, table.enthalpy(np.nan_to_num(x["T_out"])), -np.expm1(-NTU) * ambient + x["heat"] / m
        )
        carried, everywhere = np.where(m > NO_FLOW, m, 0.0), np.arange(size)
        # A node that nothing enters is at the first tank's temperature.
        h_tanks, trickle = table.enthalpy(self._T_tanks), np.full(size, 1e-3 * NO_FLOW)
        right = np.bincount(sink, carried * added, size) + trickle * h_tanks[0]
        right[: self.fixed] = h_tanks
        h = self._solve_nodes(
            [(sink, sink, carried), (sink, source, -carried * kept), (everywhere, everywhere, trickle)], right
        )
        h_out = kept * h[source] + added
        self.T, self.T_out, self.heat = (
            table.temperature(h),
            table.temperature(h_out),
            carried * (h_out - h[source]),
        )
        self.T_in = self.T[source]
        long = np.maximum(NTU, 1e-3)
        outlet_share = 1 / -np.expm1(-long) - 1 / long  # of the mean along an exponential
        return np.clip(self.T_in + outlet_share * (self.T_out - self.T_in), table.T[0], table.T[-1])

    def solve(self) -> None:
        for iteration in range(_MAX_ITERATIONS):
            damping = 1.0 if iteration < 40 else 0.4
            change = self._flow_step()
            self.m = self.m + damping * change
            if not np.isfinite(self.m).all():
                break
            warming = self._heat_step() - self.T_mean
            self.T_mean = self.T_mean + damping * warming
            least = 10 * NO_FLOW + _TOLERANCE * abs(self.m).max(initial=0)
            if (abs(change) < least).all() and (abs(warming[abs(self.m) > 1e3 * least]) < 1e-4).all():
                self.m[abs(self.m) < 2 * least] = 0.0
                self._heat_step()
                return
        worst = self.links[int(np.argmax(np.nan_to_num(abs(change), nan=math.inf)))]
        raise BrineError(f"The network does not converge: the flow in {worst.name!r} will not settle.")
