"""Slurry baths near their limits."""

import warnings

import pytest

from brine_thermo import Brine, BrineWarning, OutOfRangeError, immersion

BRINE = Brine(NaCl=0.05).with_ice(1)
T = BRINE.slurry(ice_fraction=0.2).T
COD = immersion.Food.named("cod_atlantic"), immersion.Cylinder(0.06)


@pytest.fixture(autouse=True)
def _without_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BrineWarning)
        yield


@pytest.mark.parametrize(
    "brine",
    [Brine(ethanol=0.25), Brine(CaCl2=0.2), Brine(CaCl2=0.15).using(freezing_point="extended_uniquac")],
    ids=str,
)
def test_the_least_ice_is_found_for_a_freezing_brine(brine):
    job = {
        "food_mass": 1000,
        "brine_mass": 3000,
        "T_initial": 285.0,
        "T_target": 268.0,
        "h": 200,
        "diffusivity": 0,
    }
    tank = immersion.simulate_tank(*COD, brine.with_ice(), duration=14400, **job)
    assert 0 < tank.ice_at_start < 900 and tank.time <= 14400
    T_less = brine.slurry(ice_fraction=0.98 * tank.ice_at_start / 3000).T
    with_less = immersion.simulate_tank(
        *COD, brine.with_ice(), T_brine=T_less, capacity=0, duration=14400, **job
    )
    assert with_less.simulation.T_core > 268.0


def test_too_much_ice_is_refused_wherever_it_arises():
    with pytest.raises(OutOfRangeError, match=r"too thick to pump.*at most 1\.\d+ K"):
        immersion.size_freezer(
            *COD, BRINE, throughput=0.25, T_rise=3, T_brine=T, T_initial=283, T_target=274, h=200
        )
    with pytest.raises(OutOfRangeError, match=r"After .* s: .*wet solid"):
        immersion.simulate_tank(
            *COD,
            BRINE,
            food_mass=1000,
            brine_mass=300,
            T_brine=T,
            T_initial=250,
            capacity=0,
            duration=7200,
            h=200,
        )
    with pytest.raises(OutOfRangeError, match="wet solid"):
        immersion.heat_transfer_coefficient(COD[1], BRINE, T_brine=260, velocity=0.1)


def test_a_freezer_and_a_line_label_the_estimate():
    freezer = immersion.size_freezer(
        *COD, BRINE, throughput=0.25, T_rise=1, T_brine=T, T_initial=283, T_target=274, velocity=0.2
    )
    line = immersion.simulate_line(
        *COD, [immersion.Stage(BRINE, T, duration=600, velocity=0.2)], T_initial=283
    )
    assert all(
        "not measured" in str(each) and "film coefficient of the slurry" in str(each)
        for each in (freezer, line)
    )
    assert BRINE.methods("viscosity")[0].estimate and not Brine(NaCl=0.05).methods("viscosity")[0].estimate
