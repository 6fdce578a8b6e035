"""Finds the pressure rise of the pumps that hold a pressure difference, or that serve the valves."""

from __future__ import annotations

import numpy as np
from scipy.optimize import linprog

from ..errors import BrineError, unknown_name
from .branch_arrays import BranchArrays
from .topology import Topology, listed

#: A pump has no effect on a pressure difference that changes by less than this share of its own.
_NO_EFFECT = 1e-4


class PumpControl:
    """`pumps` lists the branches whose `rise`, Pa, is unknown: first those with a dP, then the free ones."""

    def __init__(self, topology: Topology, arrays: BranchArrays) -> None:
        holding = {i: x for i, x in arrays.pumps.items() if x.dP is not None}
        free = {i: x for i, x in arrays.pumps.items() if not (x.dP or x.has_curve or x.holds_flow)}
        self.pumps, self.free_count = np.array([*holding, *free], dtype=np.intp), len(free)
        self._names = [pump.name for pump in (*holding.values(), *free.values())]
        self.rise = np.zeros(len(self.pumps))
        self._targets = np.array([pump.dP for pump in holding.values()])
        index = {name: i for i, name in enumerate(topology.nodes)} if holding else {}
        sensors = []
        for pump in holding.values():
            for node in (pair := pump.between or (pump.end, pump.start)):
                if node not in index:
                    if node in topology.all_nodes:
                        raise BrineError(
                            f"Pump {pump.name!r} holds a dP at node {node!r}, which shut parts isolate."
                        )
                    raise unknown_name(
                        f"node (in between of pump {pump.name!r})", node, topology.all_nodes[:20]
                    )
            sensors.append([index[node] for node in pair])
        self._sensors = np.array(sensors, dtype=np.intp).reshape(-1, 2).T
        self._valves = list(arrays.valves)
        self._valve_ends = topology.start[self._valves], topology.end[self._valves]
        self._least = np.array([valve.dP_min for valve in arrays.valves.values()])

    def _require_independent(self, effects: np.ndarray, names: list[str], holds_dP: bool) -> None:
        """Raise unless each pump, which is a column, has an effect of its own on the pressure differences."""
        padded = np.vstack([effects, np.zeros((len(names), len(names)))])
        _, sizes, directions = np.linalg.svd(padded, full_matrices=False)
        if sizes[-1] > _NO_EFFECT:
            return
        involved = [name for name, share in zip(names, directions[-1]) if abs(share) > 0.01]
        if len(involved) > 1:
            raise BrineError(
                f"The network is under-determined: the pumps {listed(involved)} do the same job, so their "
                "shares of it are undefined.",
                advice="Give all but one of them a curve and a speed, or a mass_flow.",
            )
        if holds_dP:
            raise BrineError(
                f"The network is over-determined: pump {involved[0]!r} cannot change the dP that it is to "
                "hold.",
                advice="Check the nodes in between, and that no tank or vessel fixes both pressures.",
            )
        raise self.not_needed(involved[0])

    @staticmethod
    def not_needed(name: str) -> BrineError:
        return BrineError(
            f"The network is under-determined: pump {name!r} has no curve, and no valve that holds a flow "
            "needs any head from it.",
            advice="Give the pump a curve, a mass_flow or a dP, or add valves that hold flows. "
            "A bypass of the pump needs a size or a Kv that limits its flow.",
        )

    def change(
        self, P: np.ndarray, per_rise: np.ndarray, flows: np.ndarray, tee_loss: np.ndarray
    ) -> np.ndarray:
        """The change in `rise`. P has the pressures without it, and `per_rise` their slopes for each pump."""
        held, (high, low) = len(self._targets), self._sensors
        effects = per_rise[high] - per_rise[low]
        if held:
            self._require_independent(effects[:, :held], self._names[:held], True)
        # The change of every pump is `base + by_free @ (change of the free pumps)`.
        solved = np.linalg.solve(
            effects[:, :held], np.column_stack([self._targets - (P[high] - P[low]), -effects[:, held:]])
        )
        base = np.append(solved[:, 0], np.zeros(self.free_count))
        if not self.free_count:
            return base
        by_free, (start, end) = np.vstack([solved[:, 1:], np.eye(self.free_count)]), self._valve_ends
        on_valves = per_rise[start] - per_rise[end]
        missing, effects = (
            self._least + tee_loss[self._valves] - (P[start] - P[end]) - on_valves @ base,
            on_valves @ by_free,
        )
        self._require_independent(effects, self._names[held:], False)
        # A valve that no pump can help is left out here. The checks on the solution report it.
        served, lowest = effects.max(axis=1) > _NO_EFFECT, -self.rise[held:]
        if self.free_count == 1:
            free = np.max(missing[served] / effects[served, 0], initial=lowest[0], keepdims=True)
        else:  # the least hydraulic power
            costs = np.maximum(flows[self.pumps[held:]], 1e-6)
            found = linprog(costs, -effects[served], -missing[served], bounds=[(x, None) for x in lowest])
            if not found.success:
                raise BrineError(
                    f"No heads of the pumps {listed(self._names[held:])} let every valve hold its flow.",
                    advice="Check the direction of each pump and valve.",
                )
            free = found.x
        return base + by_free @ free
