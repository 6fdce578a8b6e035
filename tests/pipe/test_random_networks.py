"""Seeded random networks converge, conserve mass and heat, and keep their flows when the design is rated."""

import numpy as np
import pytest

from brine_thermo import Brine, pipe

pytestmark = pytest.mark.filterwarnings("ignore::brine_thermo.BrineWarning")
BRINES = Brine(CaCl2=0.25), Brine(propylene_glycol=0.5), Brine(ethanol=0.3)


def random_design(seed):
    """Two trees of mains, with cross-connections, and consumers between them."""
    rng = np.random.default_rng(seed)
    size, around = int(rng.integers(2, 12)), {"T_ambient": 293.0, "insulation": rng.choice([0, 0.02])}
    net = pipe.Network(BRINES[seed % 3]).vessel("v", P=6e5).pump("P", "v", "a", rpm=2900)
    net.check_valve("C", "a", "s0", Kv=300).device("chiller", "r0", "v", T_out=262, Kv=200)
    for side in "sr":
        for i in range(1, size):
            ends = [f"{side}{rng.integers(i)}", f"{side}{i}"][:: rng.choice([1, -1])]
            net.pipe(f"{side} main {i}", *ends, length=rng.uniform(5, 80), fittings={"elbow": 2}, **around)
        for i in range(rng.integers(3) if size > 2 else 0):
            ends = (f"{side}{x}" for x in rng.choice(size, 2, replace=False))
            fittings = {"check_valve": int(rng.integers(2))}
            net.pipe(
                f"{side} cross {i}",
                *ends,
                length=rng.uniform(5, 80),
                diameter=0.04,
                fittings=fittings,
                **around,
            )
    for i in range(size):
        flow = 10 ** rng.uniform(-0.7, 0.7)
        load = {"heat": 1e4 * flow} if rng.integers(2) else {"UA": 1e3 * flow, "T_ambient": 280}
        net.device(f"load {i}", f"s{i}", f"m{i}", dP=rng.uniform(1e3, 5e4), at_flow=flow, **load)
        net.valve(f"V{i}", f"m{i}", f"r{i}", mass_flow=flow)
    return net


@pytest.mark.parametrize("seed", range(40))
def test_a_random_design(seed):
    flow = random_design(seed).solve()
    links, valves = flow.links, flow.links.filter(regex="^V", axis=0)
    assert valves.dP.min() == pytest.approx(3e3, rel=1e-4) and valves.dP.idxmin() == flow.critical
    assert links.filter(like="main", axis=0).gradient.max() <= 400
    assert links.mass_flow["P"] == pytest.approx(valves.mass_flow.sum())
    assert abs(links.heat.sum()) < -1e-5 * links.heat["chiller"]
    again = flow.network.solve().links
    assert again.mass_flow.to_numpy() == pytest.approx(links.mass_flow.to_numpy(), rel=1e-3, abs=1e-4)


@pytest.mark.parametrize("seed", range(40))
def test_a_random_mesh_with_check_valves(seed):
    rng = np.random.default_rng(seed)
    size, one_way = int(rng.integers(3, 15)), []
    net = pipe.Network(BRINES[seed % 3]).tank("0", P=5e5, T=262).tank("1", P=rng.uniform(2e5, 4.9e5), T=275)
    pairs = [(rng.integers(i), i) for i in range(1, size)] + [
        rng.choice(size, 2, replace=False) for _ in range(size)
    ]
    for number, pair in enumerate(pairs):
        ends = [str(x) for x in pair][:: rng.choice([1, -1])]
        if rng.random() < 0.4:
            net.check_valve(f"p{number}", *ends, Kv=rng.uniform(5, 80))
            one_way.append(f"p{number}")
        else:
            net.pipe(
                f"p{number}",
                *ends,
                length=rng.uniform(5, 200),
                diameter=rng.uniform(0.02, 0.1),
                U=5,
                T_ambient=290,
            )
    links = net.solve().links.loc[one_way]
    assert (links.mass_flow >= 0).all() and (links.dP[links.mass_flow == 0] < 1).all()


def test_a_leg_that_is_just_below_its_yield_stress_converges():
    net = pipe.Network(Brine(NaCl=0.05).with_ice(2.0)).vessel("v", P=4e5).pump("P", "v", "s0")
    for i, length in enumerate((20, 20, 30)):
        net.pipe(f"R{i}", f"s{i}", f"s{(i + 1) % 3}", length=length, DN=40)
    net.valve("V1", "s1", "r", mass_flow=0.5).valve("V2", "s2", "r", mass_flow=1)
    assert abs(net.device("generator", "r", "v", T_out=269.3).solve().links.mass_flow["R1"]) < 0.01


@pytest.mark.parametrize("seed", range(6))
def test_a_ring_main_of_slurry_in_which_a_leg_may_stall(seed):
    rng, icy = np.random.default_rng(seed), Brine(NaCl=0.05).with_ice(2.0)
    net, size = pipe.Network(icy).vessel("v", P=4e5).pump("P", "v", "s0"), int(rng.integers(3, 7))
    net.device("generator", "r", "v", T_out=269.3)
    for i in range(size):
        net.pipe(f"R{i}", f"s{i}", f"s{(i + 1) % size}", length=rng.uniform(10, 40), DN=rng.choice([40, 65]))
        if i:
            net.valve(f"V{i}", f"s{i}", "r", mass_flow=rng.uniform(0.2, 1.5))
    links = net.solve().links
    for i in range(size):
        row = links.loc[f"R{i}"]
        at_yield = 4 * 2.0 * net._links[f"R{i}"].length / row.diameter
        assert abs(row.dP) < at_yield if abs(row.velocity) < 1e-3 else abs(row.dP) > 0.9 * at_yield
