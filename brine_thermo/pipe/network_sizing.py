"""Selects the smallest size within its limits for each pipe of a network that has none."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from ..errors import BrineError, OutOfRangeError, warn
from .flow import MAX_RELATIVE_ROUGHNESS
from .heat_balance import NO_FLOW
from .loop_inputs import MAX_GRADIENT, MAX_VELOCITY, check_limits
from .network_solver import NetworkSolver
from .topology import listed

#: Sizes change the flows, and the flows change the sizes. After this many rounds a pipe may only grow, so
#: that the search ends.
_FREE_ROUNDS = 8
_UNITS = {"velocity": "m/s", "gradient": "Pa/m"}


def velocity_and_gradient(solver: NetworkSolver, pipes: list[int], D: np.ndarray) -> dict[str, np.ndarray]:
    """The velocity and the friction loss per metre at the present flows, if these pipes had the bores D."""
    m, T = np.maximum(abs(solver.m[pipes]), NO_FLOW), solver.heat.T_mean[pipes]
    f, _, dynamic = solver.friction(m, D, solver.arrays.roughness[pipes], T)
    return {"velocity": m / (solver.table.at(T)[0] * math.pi / 4 * D**2), "gradient": f / D * dynamic}


def _smallest(solver: NetworkSolver, pipes: list[int]) -> np.ndarray:
    """For pipes with the same sizes and limits: the index of each one's size, or one past the end."""
    first = solver.arrays.pipe_parts[pipes[0]]
    D = np.array([[size.diameter] for size in first.sizes])
    values, fits = (
        velocity_and_gradient(solver, pipes, D),
        solver.arrays.roughness[pipes] <= MAX_RELATIVE_ROUGHNESS * D,
    )
    for name, limit in check_limits(first.max_velocity, first.max_gradient).items():
        fits &= values[name] <= limit
    return np.where(fits.any(axis=0), fits.argmax(axis=0), len(D))


def solve_and_size(solver: NetworkSolver) -> None:
    """Solve the network, and size its pipes until each is the smallest that suits its flow."""
    parts = solver.arrays.pipe_parts
    alike, groups = defaultdict(list), defaultdict(list)
    for i, part in parts.items():
        if len(part.sizes) > 1:
            alike[
                part.schedule, part.material, part.exclude, part.bores, part.max_velocity, part.max_gradient
            ].append(i)
            groups[part.group].append(i)
    groups.pop(None, None)
    _check_specification(solver, [i for same in alike.values() for i in same], groups)
    chosen, round_number = np.zeros(solver.arrays.count, dtype=int), 0
    while True:
        solver.solve()
        needed = chosen * (round_number >= _FREE_ROUNDS)
        for pipes in alike.values():
            needed[pipes] = np.maximum(needed[pipes], _smallest(solver, pipes))
        for pipes in groups.values():
            needed[pipes] = needed[pipes].max()
        chosen, round_number, places = needed, round_number + 1, needed.tolist()
        sizes = {
            i: parts[i].sizes[min(places[i], len(parts[i].sizes) - 1)]
            for same in alike.values()
            for i in same
        }
        if not (changed := {i: size for i, size in sizes.items() if size is not solver.arrays.sizes[i]}):
            break
        solver.arrays.resize(changed)
    _check_sizes(solver, list(sizes), places)


def _check_specification(
    solver: NetworkSolver, unsized: list[int], groups: dict[str | None, list[int]]
) -> None:
    parts = solver.arrays.pipe_parts
    if unsized and not (
        solver.arrays.valves or any(x.holds_flow or x.has_curve for x in solver.arrays.pumps.values())
    ):
        raise BrineError(
            f"The network is under-determined: {listed(parts[i].name for i in unsized)} must be sized, but "
            "nothing gives a flow.",
            advice="Give a diameter, a valve that holds a flow, or a pump with a mass_flow or a curve.",
        )
    for part in parts.values():
        if len(part.sizes) == 1 and part.group in groups:
            raise BrineError(
                f"The network is over-determined: {part.name!r} has a size, but its group {part.group!r} is "
                "to be sized. Give a size to all the pipes of the group, or take this one out of it."
            )
    for group, pipes in groups.items():
        bores = [[size.diameter for size in parts[i].sizes] for i in pipes]
        if other := next((i for i, each in zip(pipes, bores) if each != bores[0]), None):
            raise BrineError(
                f"{parts[pipes[0]].name!r} and {parts[other].name!r} are both in the group {group!r}, but "
                "have different sizes to choose from. Give them the same schedule."
            )


def _check_sizes(solver: NetworkSolver, sized: list[int], places: list[int]) -> None:
    """Raise if no size is large enough, and warn of a size that has no basis or exceeds the user's limit."""
    parts = solver.arrays.pipe_parts
    own_limits = [
        i for i, x in parts.items() if (x.max_velocity, x.max_gradient) != (MAX_VELOCITY, MAX_GRADIENT)
    ]
    too_small = [i for i in sized if places[i] == len(parts[i].sizes)]
    if pipes := too_small or [i for i in own_limits if len(parts[i].sizes) == 1]:
        values = velocity_and_gradient(solver, pipes, solver.arrays.diameter[pipes])
        excesses = [
            (
                parts[i].name,
                f"In {parts[i].name!r}, {solver.arrays.sizes[i]} has a {name} of "
                f"{values[name][place]:.3g} {_UNITS[name]}, which is above the limit of "
                f"{limit:g} {_UNITS[name]}.",
            )
            for place, i in enumerate(pipes)
            for name, limit in check_limits(parts[i].max_velocity, parts[i].max_gradient).items()
            if values[name][place] > limit * (1 + 1e-3 * (not too_small))
        ]
        if too_small:
            raise OutOfRangeError(
                f"No pipe is large enough. {excesses[0][1]}",
                advice="Raise the limit, choose another schedule, or divide the flow between several pipes.",
            )
        if excesses:
            others = list(dict.fromkeys(name for name, _ in excesses))[1:]
            warn(excesses[0][1] + f" A limit is also exceeded in {listed(others)}." * bool(others))
    sized_names = {parts[i].name for i in sized if solver.m[i] or parts[i].group}
    unsized = [
        x.name
        for x in solver.layout.branches
        if len(getattr(x, "sizes", ())) > 1 and x.name not in sized_names
    ]
    if unsized:
        warn(
            f"There is no flow in {listed(unsized)}, so the smallest size is chosen there. Give the size "
            "that you need."
        )
