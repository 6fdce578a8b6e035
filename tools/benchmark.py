"""Times the package against CoolProp, thermo and PHREEQC, and prints the tables of docs/speed.md."""

from __future__ import annotations

import math
import os
import platform
import subprocess
import sys
import tempfile
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from importlib.metadata import version
from itertools import cycle
from typing import Any

import numpy as np
import thermo
from chemicals import ws_to_zs
from CoolProp.CoolProp import PT_INPUTS, AbstractState, PropsSI
from thermo.electrochem import Laliberte_density, Laliberte_heat_capacity, Laliberte_viscosity

from brine_thermo import Brine, immersion, plugin, recipes
from brine_thermo.adapters import coolprop
from brine_thermo.solutes import canonical, molalities
from tools.peers import phreeqc, phreeqc_solids

N, P = 100_000, 101325.0
RANDOM = np.random.default_rng(0)
Work = Callable[[], Any]
#: Another library's name and the call to time.
Peer = tuple[str, Work]
#: The description of a task, our call, and the peers with which that call is compared.
Case = tuple[str, Work, list[Peer]]


def best(*works: Work, rounds: int = 7) -> list[float]:
    """The best time of each call, s. The calls alternate, so that other load affects them all equally."""
    timers = [timeit.Timer(work) for work in works]
    numbers = [max(1, timer.autorange()[0] // 4) for timer in timers]
    times = [[timer.timeit(n) / n for timer, n in zip(timers, numbers)] for _ in range(rounds)]
    return np.min(times, axis=0).tolist()


def duration(seconds: float) -> str:
    scale, unit = next(
        pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs")) if seconds >= pair[0] or pair[0] < 1e-5
    )
    return f"{seconds / scale:.3g} {unit}"


def props_si(T: Any, fluid: str = "INCOMP::MNA[0.2]") -> list[Any]:
    return [PropsSI(key, "T", T, "P", P, fluid) for key in "DVCL"]


def single_states() -> Iterator[Case]:
    brine, state = Brine(NaCl=0.2), AbstractState("INCOMP", "MNA")
    state.set_mass_fractions([0.2])
    fresh = cycle(RANDOM.uniform(0.16, 0.22, 9973).tolist()).__next__

    def abstract_state(state: Any) -> tuple[float, ...]:
        state.update(PT_INPUTS, P, 265.0)
        return state.rhomass(), state.viscosity(), state.cpmass(), state.conductivity()

    def laliberte() -> list[float]:
        ws, CASs = [fresh() - 0.05, 0.05], ["7647-14-5", "10043-52-4"]
        return [f(265.0, ws, CASs) for f in (Laliberte_density, Laliberte_viscosity, Laliberte_heat_capacity)]

    four = "four `PropsSI` calls", lambda: props_si(265.0)
    theirs = "`AbstractState`", partial(abstract_state, state)
    yield "`brine.at(T)`, one float", lambda: brine.at(265.0), [four, theirs]
    ours = partial(abstract_state, coolprop.AbstractState("INCOMP", "MNA[0.2]"))
    yield "Our `AbstractState`, an update and four reads", ours, [theirs]
    yield "`Brine(NaCl=w).at(T)`, new w", lambda: Brine(NaCl=fresh()).at(265.0), [four]
    yield (
        "the same for two salts",
        lambda: Brine(NaCl=fresh() - 0.05, CaCl2=0.05).at(265.0),
        [("three Laliberté calls", laliberte)],
    )


def solver_calls() -> Iterator[Case]:
    """The calls that a solver makes for one brine, compared with the same calls of CoolProp's `PropsSI`."""
    brine, fluid, p = Brine(NaCl=0.2), "INCOMP::MNA[0.2]", 2e5
    scalar, twenty = np.float64(265.0), np.linspace(263, 300, 20)
    h, their_h = brine.enthalpy(265.0), PropsSI("H", "T", 265.0, "P", P, fluid)
    one, four = "`PropsSI`", "four `PropsSI` calls"
    yield (
        "`enthalpy`, one float",
        lambda: brine.enthalpy(265.0),
        [(one, lambda: PropsSI("H", "T", 265.0, "P", P, fluid))],
    )
    yield (
        "`temperature(enthalpy)`",
        lambda: brine.temperature(h),
        [(one, lambda: PropsSI("T", "H", their_h, "P", P, fluid))],
    )
    yield (
        "`freezing_point()`",
        lambda: brine.freezing_point(),
        [(one, lambda: PropsSI("T_freeze", "T", 265.0, "P", P, fluid))],
    )
    yield "`at`, one NumPy scalar", lambda: brine.at(scalar), [(four, lambda: props_si(scalar))]
    yield "`at`, 20 temperatures", lambda: brine.at(twenty), [(four, lambda: props_si(twenty))]
    jobs: dict[str, tuple[Any, ...]] = {
        f"`{key}` from T": (key, "T", 265.0, "P", p, fluid) for key in ("D", "V", "H", "S", "Prandtl")
    }
    jobs |= {
        f"`T` from `{key}`": ("T", key, PropsSI(key, "T", 270.0, "P", p, fluid), "P", p, fluid)
        for key in "HSD"
    }
    jobs |= {
        "`D` from `H`": ("D", *jobs["`T` from `H`"][1:]),
        "`T_freeze`": ("T_freeze", "T", 265.0, "P", p, fluid),
    }
    hs = PropsSI("H", "T", twenty, "P", p, fluid)
    jobs |= {
        "`V` of inhibited glycol": ("V", "T", 265.0, "P", p, "INCOMP::APG[0.4]"),
        "`V`, 20 temperatures": ("V", "T", twenty, "P", p, fluid),
        "`T` from 20 of `H`": ("T", "H", hs, "P", p, fluid),
        "four outputs at 20 temperatures": (list("DVCL"), "T", twenty, "P", p, fluid),
        "`V`, 1000 temperatures": ("V", "T", np.linspace(263, 300, 1000), "P", p, fluid),
    }
    for name, job in jobs.items():
        yield f"Our `PropsSI`, {name}", partial(coolprop.PropsSI, *job), [(one, partial(PropsSI, *job))]
    fresh = cycle(f"INCOMP::MNA[{w:.6f}]" for w in RANDOM.uniform(0.16, 0.22, 9973)).__next__
    for key in "DH":
        ours, theirs = (
            lambda call=call, key=key: call(key, "T", 265.0, "P", p, fresh())
            for call in (coolprop.PropsSI, PropsSI)
        )
        yield f"Our `PropsSI`, `{key}` of a new concentration", ours, [(one, theirs)]


def fastest(routes: dict[str, Work]) -> Peer:
    name = min(zip(best(*routes.values(), rounds=2), routes))[1]
    return f"CoolProp, {name}", routes[name]


def arrays() -> Iterator[Case]:
    T, w = RANDOM.uniform(263, 310, N), RANDOM.uniform(0.16, 0.22, N)
    brine, state = Brine(NaCl=0.2), AbstractState("INCOMP", "MNA")
    temperatures, fractions = T.tolist(), w.tolist()
    update, reads = state.update, (state.rhomass, state.viscosity, state.cpmass, state.conductivity)

    def one_brine() -> list[Any]:
        rho, mu, Cp, k = reads
        state.set_mass_fractions([0.2])
        return [(update(PT_INPUTS, P, t), rho(), mu(), Cp(), k()) for t in temperatures]

    def pairs() -> list[Any]:
        rho, mu, Cp, k = reads
        mix = state.set_mass_fractions
        return [
            (mix([x]), update(PT_INPUTS, P, t), rho(), mu(), Cp(), k())
            for t, x in zip(temperatures, fractions)
        ]

    routes = {
        "`PropsSI` on arrays": lambda: props_si(T),
        "one `PropsSI` for four outputs": lambda: PropsSI(list("DVCL"), "T", T, "P", P, "INCOMP::MNA[0.2]"),
    }
    yield (
        "`at`, 100,000 temperatures",
        lambda: brine.at(T),
        [("`AbstractState` loop", one_brine), fastest(routes)],
    )
    yield "100,000 pairs of T and w", lambda: Brine(NaCl=w).at(T), [("CoolProp, `AbstractState` loop", pairs)]


def freezing_points() -> tuple[float, float]:
    """Our time and PHREEQC's per point, s. PHREEQC gets the whole batch, and four evaluations per point."""
    w = {"NaCl": RANDOM.uniform(0.01, 0.1, 10_000), "CaCl2": RANDOM.uniform(0.01, 0.14, 10_000)}
    some = [molalities({canonical(name): float(each[i]) for name, each in w.items()}) for i in range(200)]

    def by_phreeqc() -> np.ndarray:
        a, b = np.full(len(some), 270.0), np.full(len(some), 255.0)
        fa = phreeqc("ColdChem.dat", zip(a, some))["ice"]
        for _ in range(3):
            fb = phreeqc("ColdChem.dat", zip(b, some))["ice"]
            a, fa, b = b, fb, b - fb * (b - a) / np.where(fb == fa, 1.0, fb - fa)
        return b

    assert abs(by_phreeqc() - Brine(w).freezing_point()[: len(some)]).max() < 0.02
    ours, peer = best(lambda: Brine(w).freezing_point(), by_phreeqc, rounds=3)
    return ours / 10_000, peer / len(some)


def equilibria() -> None:
    """Print the rows for solids. PHREEQC has its database loaded, and solves one state in each call."""
    for w, T in (({"NaCl": 0.1}, 263.15), ({"NaCl": 0.1, "CaCl2": 0.15}, 243.15)):
        brine, many = Brine(w), np.linspace(T - 10, T + 10, 5000)
        peer = partial(phreeqc_solids, "ColdChem.dat", T, w)
        one, array, peer_time = best(partial(brine.equilibrium, T), partial(brine.equilibrium, many), peer)
        solids = " and ".join(brine.equilibrium(T).solids)
        row(f"`equilibrium(T)` of {brine}, with {solids}", one, "PHREEQC", peer_time)
        row("the same, each of 5,000 temperatures", array / len(many), "PHREEQC", peer_time)
        flasher = plugin.flasher(["water", *w], solids=True)
        zs = ws_to_zs([1 - sum(w.values()), *w.values()], flasher.constants.MWs)
        flash = partial(flasher.flash, zs=zs, P=P, H=flasher.flash(zs=zs, P=P, T=T).H())
        flash_time, peer_time = best(flash, peer)
        row("a thermo PH flash to the same state", flash_time, "PHREEQC, at a given T", peer_time)


def formulations() -> None:
    """Print the row for `formulate`, beside the grid search that it replaces."""
    names = ["NaCl", "CaCl2", "ethanol"]
    axes = np.meshgrid(np.linspace(0, 0.26, 36), np.linspace(0, 0.35, 36), np.linspace(0, 0.1, 36))
    grid = Brine({name: axis.ravel() for name, axis in zip(names, axes)})
    job = partial(recipes.formulate, names, 248.15, limits={"ethanol": (0, 0.1)})
    ours, peer = best(job, partial(grid.table, 248.15))
    row("`formulate`, three solutes", ours, "our `table` of a grid of 36³", peer)


def import_times() -> list[float]:
    """The import times of this package and of NumPy, with byte code cached as it is after an install."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}

        def one(module: str) -> float:
            code = f"import time; t = time.perf_counter(); import {module}; print(time.perf_counter() - t)"
            return float(subprocess.check_output([sys.executable, "-c", code], env=environment))

        return np.min([[one("brine_thermo"), one("numpy")] for _ in range(15)], axis=0).tolist()


def reflash(registered: bool) -> Work:
    mixture = thermo.Mixture(["water", "sodium chloride"], ws=[0.8, 0.2], T=280.0)
    if registered:
        with plugin.registered():
            mixture = thermo.Mixture(["water", "sodium chloride"], ws=[0.8, 0.2], T=280.0)
    fresh = cycle(RANDOM.uniform(265, 300, 997).tolist()).__next__

    def work() -> tuple[float, ...]:
        mixture.flash_caloric(T=fresh(), P=P)
        return mixture.rho, mixture.mu, mixture.Cp, mixture.k

    return work


def row(work: str, ours: float, peer_name: str, peer: float, *, repeat: bool = False) -> None:
    """Print one row. A `repeat` compares the call of the row above with another peer."""
    task = ("the same", "") if repeat else (work, duration(ours))
    cells = *task, peer_name, duration(peer), f"{float(f'{peer / ours:.3g}'):g}×"
    print(f"| {' | '.join(cells)} |")


def scaling() -> None:
    print(
        "\n| Work | Points | Time | Per point | Peak memory | Peak memory / size of input and output |\n"
        + "|---" * 6
        + "|"
    )
    jobs: dict[str, tuple[int, Callable[[np.ndarray, np.ndarray], Any]]] = {
        "`at`, one brine": (6, lambda T, w: Brine(NaCl=0.2).at(T)),
        "`at`, pairs of T and w": (7, lambda T, w: Brine(NaCl=w).at(T)),
        "`density`, two salts": (3, lambda T, w: Brine(NaCl=w, CaCl2=0.02).density(T)),
    }
    for name, (array_count, job) in jobs.items():
        for n in (10**6, 10**7):
            T, w = RANDOM.uniform(263, 310, n), RANDOM.uniform(0.16, 0.22, n)
            seconds = min(timeit.repeat(lambda job=job, T=T, w=w: job(T, w), number=1, repeat=2))
            tracemalloc.start()
            job(T, w)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            cells = f"{duration(seconds)} | {seconds / n * 1e9:.0f} ns | {peak / 1e6:.1f} MB"
            print(f"| {name} | 1e{math.log10(n):.0f} | {cells} | {peak / (8 * n * array_count):.2f} |")


def main() -> None:
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "CoolProp", "thermo", "phreeqc"))
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}, {packages}.\n")
    print("| Work | Ours | Peer | Peer's time | We are faster by |\n|---|---|---|---|---|")
    for name, ours, peers in (*single_states(), *solver_calls(), *arrays()):
        ours_time, *peer_times = best(ours, *(work for _, work in peers))
        for index, ((peer_name, _), peer_time) in enumerate(zip(peers, peer_times)):
            row(name, ours_time, peer_name, peer_time, repeat=index > 0)
    ours_time, peer_time = freezing_points()
    row("10,000 mixed freezing points, each", ours_time, "PHREEQC", peer_time)
    equilibria()
    formulations()
    ours_time, peer_time = import_times()
    row("`import brine_thermo`", ours_time, "`import numpy`", peer_time)
    ours_time, peer_time = best(reflash(True), reflash(False))
    row("`Mixture` re-flash and four properties", ours_time, "stock thermo", peer_time)

    job = immersion.Food.named("shrimp"), immersion.Cylinder(0.015), Brine(NaCl=0.23)
    (seconds,) = best(
        lambda: immersion.simulate(*job, T_brine=255.15, T_initial=283.15, T_target=263.15, velocity=0.2)
    )
    print(f"\nOne `immersion.simulate` run takes {duration(seconds)}.")
    scaling()


if __name__ == "__main__":
    main()
