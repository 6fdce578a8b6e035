"""No result depends on what ran before it, and none jumps where thermo's model takes over from ours."""

import json
import subprocess
import sys

import pytest
from thermo import EquilibriumStream, Mixture
from thermo.stream import StreamArgs

from brine_thermo import Brine, BrineWarning, PhaseError, plugin, recipes
from brine_thermo.solutes import canonical
from tests.plugin.operations import GLYCOL, OPERATIONS, run, stream

any_warning = pytest.mark.filterwarnings("ignore::brine_thermo.BrineWarning")


def test_any_order_in_any_process_gives_the_same_results(root):
    command = [sys.executable, "-m", "tests.plugin.operations"]
    fresh = [subprocess.Popen([*command, str(seed)], cwd=root, stdout=subprocess.PIPE) for seed in range(3)]
    here = run(OPERATIONS)
    assert sum(isinstance(each, str) for each in here.values()) == 1  # only the frozen brine is refused
    assert run(list(OPERATIONS)[::-1]) == here
    assert [json.loads(each.communicate()[0]) for each in fresh] == [here] * 3


@any_warning
@pytest.mark.parametrize("name", ["ethylene glycol", "propylene glycol", "glycerol", "ethanol", "methanol"])
def test_nothing_jumps_at_the_highest_concentration(registered, name):
    inside, outside = (
        Mixture(["water", name], ws=[1 - w, w], T=300.0) for w in _around(canonical(name).w_max)
    )
    for attribute in ("H", "S", "rho", "mu", "Cp", "k", "Tbubble", "Pbubble"):
        assert getattr(outside, attribute) == pytest.approx(getattr(inside, attribute), rel=1e-4), attribute
    strong = Mixture(["water", name], ws=[0.2, 0.8], T=300.0)
    strong.flash_caloric(H=(H := strong.H + 3e4), P=2e5)
    assert strong.H == pytest.approx(H) and 305 < strong.T < 315


def _around(edge, step=1e-6):
    return edge - step, edge + step


@any_warning
def test_nothing_jumps_at_the_highest_temperature(registered):
    T_edge = 323.15
    inside, outside = (Mixture(["water", "lithium chloride"], ws=[0.9, 0.1], T=T) for T in _around(T_edge))
    for attribute in ("H", "S", "rho", "mu", "Cp", "k"):
        assert getattr(outside, attribute) == pytest.approx(getattr(inside, attribute), rel=1e-5), attribute


@any_warning
def test_the_joined_viscosity_of_glycerol_is_near_the_measured_one(registered):
    for w, measured in ((0.65, 15.2e-3), (0.75, 35.5e-3)):  # Segur and Oberstar (1951)
        assert Mixture(["water", "glycerol"], ws=[1 - w, w], T=293.15).mu == pytest.approx(measured, rel=0.1)


@pytest.mark.parametrize(
    ("name", "w", "m", "T"),
    [
        ("sodium chloride", 1, 20, 333.15),
        ("ethanol", 1, 35, 293.15),
        (GLYCOL[1], 1, 20, 293.15),
        ("ethanol", 0.9, 35, 280.0),
    ],
)
@any_warning
def test_a_sum_of_pure_streams_carries_the_heat_of_solution(registered, name, w, m, T):
    water = stream(["water"], [1], 80, T)
    other = stream([name], [1], m, 293.15) if w == 1 else stream(["water", name], [1 - w, w], m, 293.15)
    right = recipes.combine([(80, "water", T), (m, name if w == 1 else Brine({name: w}), 293.15)])
    for total in (water + other, other + water):
        assert (total.m, total.T) == pytest.approx((80 + m, right.T), abs=0.01)
    if name == "sodium chloride":
        assert right.T - 273.15 == pytest.approx(56, abs=1.5)


@any_warning
def test_a_sum_that_is_not_a_brine_warns_and_other_sums_are_thermos_own(registered):
    water = stream(["water"], [1], 10, 300.0)
    with pytest.warns(BrineWarning) as warned:
        water + stream(["methanol"], [1], 90, 290.0)
    assert any("colder stream's temperature" in str(each.message) for each in warned)
    assert (water + stream(["water"], [1], 10, 290.0)).T == pytest.approx(295.0, abs=0.01)
    assert (water + stream(["acetone"], [1], 10, 290.0)).T == 290.0


def test_a_difference_of_streams_at_two_temperatures_warns(registered):
    with pytest.warns(BrineWarning, match="energy is not conserved"):
        stream(GLYCOL, [0.9, 0.1], 2, 310.0) - stream(GLYCOL, [0.9, 0.1], 1, 340.0)


def test_the_bubble_point_of_strong_ethanol(registered):
    for w, measured in ((0.6001, 354.2), (0.7, 353.2), (0.85, 351.8), (0.95, 351.3)):
        mixture = Mixture(["water", "ethanol"], ws=[1 - w, w], VF=0, P=101325)
        assert mixture.T == mixture.Tbubble == pytest.approx(measured, abs=1.5)
    with pytest.warns(BrineWarning, match="above its bubble point"):
        Mixture(["water", "ethanol"], ws=[0.39, 0.61], T=358.0, P=101325)


def test_every_way_to_build_a_stream_is_corrected_and_checked():
    flasher = plugin.flasher(["water", "CaCl2"])
    state = {"ws": [0.75, 0.25], "T": 265.0, "P": 2e5}
    first = EquilibriumStream(flasher, m=1.0, **state)
    streams = [
        EquilibriumStream(flasher, m=2.0, existing_flash=first),
        EquilibriumStream(flasher, m=2.0, existing_flash=flasher.flash(zs=first.zs, T=265.0, P=2e5)),
        StreamArgs(flasher=flasher, m=2.0, **state).stream(),
        EquilibriumStream(flasher, ms=[1.5, 0.5], T=265.0, P=2e5),
        EquilibriumStream(flasher, ns=[2 * n for n in first.ns], energy=2 * first.energy, P=2e5),
        EquilibriumStream(flasher, Q=2 * first.Q, Q_TP=(265.0, 2e5, "l"), **state),
        EquilibriumStream(flasher, Q=2 * first.Q, Q_TP=(265.0, 2e5), **state),
    ]
    for each in streams:
        assert (each.SG(), each.m, each.liquid0.m) == pytest.approx((1.232, 2, 2), abs=5e-4)
    assert first.liquid0.m == 1.0
    for Q_TP in ((230.0, 1e5), (230.0, 1e5, "l")):
        with pytest.raises(PhaseError):
            EquilibriumStream(flasher, Q=1e-3, Q_TP=Q_TP, **state)
    with pytest.warns(BrineWarning, match="H_reactive"):
        first.H_reactive()
