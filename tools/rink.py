"""The same ice rink as a `Network` and as a pandapipes network. `python -m tools.rink` times both."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from importlib import import_module
from timeit import timeit
from typing import Any

import numpy as np
from fluids.constants import g

from brine_thermo import Brine, BrineWarning, pipe
from brine_thermo.adapters import pandapipes

BRINE, T = Brine(CaCl2=0.25), 261.15


def rink_pipes(branches: int) -> Iterator[tuple[str, str, str, float, float, float]]:
    """The name, start node, end node, diameter, length and U of each pipe."""
    bore = 0.15 * (branches / 200) ** 0.6
    for i in range(branches):
        yield f"branch {i}", f"s{i}", f"r{i}", 0.025, 120, 25
        if i:
            yield f"supply {i}", f"s{i - 1}", f"s{i}", bore, 0.15, 0
            yield f"return {i}", f"r{i}", f"r{i - 1}", bore, 0.15, 0


def rink(branches: int = 200, speed: float = 1.0, brine: Brine = BRINE) -> pipe.Network:
    curve: Any = [
        (Q * branches / 200 / 3600, 1e5 * (1 - 1.2e-5 * Q**2) / BRINE.density(T) / g) for Q in (0, 140, 280)
    ]
    net = pipe.Network(brine).vessel("vessel", P=2e5).device("chiller", "r0", "vessel", T_out=T)
    net.pump("pump", "vessel", "s0", curve=curve, speed=speed)
    for name, start, end, diameter, length, U in rink_pipes(branches):
        net.pipe(name, start, end, diameter=diameter, length=length, roughness=7e-6, U=U, T_ambient=268.15)
    return net


def rink_to_design(branches: int = 200) -> pipe.Network:
    """The same rink with no sizes and no pump curve, and with a valve on each branch."""
    net = pipe.Network(BRINE).vessel("vessel", P=2e5).device("chiller", "r0", "vessel", T_out=T)
    net.pump("pump", "vessel", "s0")
    for name, start, end, _, length, U in rink_pipes(branches):
        if U:
            net.valve(f"valve of {name}", start, start := f"inlet of {name}", mass_flow=0.345)
        net.pipe(name, start, end, length=length, roughness=7e-6, U=U, T_ambient=268.15, schedule="PE SDR17")
    return net


def pandapipes_rink(pp: Any, speed: float = 1.0) -> tuple[Any, Callable[[], Any]]:
    """Our results for the pipes, and a function that solves them in pandapipes with our friction factor."""
    net = pp.create_empty_network(fluid=pandapipes.fluid(BRINE))
    ours = rink(speed=speed).solve()
    place = dict(zip(ours.nodes.index, pp.create_junctions(net, len(ours.nodes), pn_bar=2, tfluid_k=T)))
    for node, inlet in (("s0", {"t_k": T, "type": "pt"}), ("r0", {"type": "p"})):
        pp.create_ext_grid(net, place[node], p_bar=ours.nodes.P[node] / 1e5, **inlet)
    names, starts, ends, D, L, U = map(np.array, zip(*rink_pipes(200)))
    pp.create_pipes_from_parameters(
        net, [place[x] for x in starts], [place[x] for x in ends], length_km=L / 1e3,
        inner_diameter_mm=1e3 * D, k_mm=0.007, u_w_per_m2k=U, text_k=268.15,
    )  # fmt: skip

    def solve() -> Any:
        pandapipes.pipeflow(net, mode="bidirectional")
        return net.res_pipe

    return ours.links.loc[names], solve


def main() -> None:
    warnings.simplefilter("ignore", BrineWarning)  # the slurry is too slow at the end of each header
    solvers = {
        "200 branches": rink().solve,
        "200 branches with 12 % ice": rink(brine=Brine(CaCl2=0.137).with_ice(1.0)).solve,
        "2000 branches": rink(2000).solve,
        "design of 200 branches": rink_to_design().solve,
        "design of 2000 branches": rink_to_design(2000).solve,
        "200 branches in pandapipes": pandapipes_rink(import_module("pandapipes"))[1],
    }
    turns = [[timeit(solve, number=1) for solve in solvers.values()] for _ in range(10)]
    for name, time in zip(solvers, np.min(turns, axis=0)):
        print(f"{name}: {1000 * time:.0f} ms")


if __name__ == "__main__":
    main()
