"""A tank with a schedule, against a separate explicit scheme and against balances worked by hand."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

from brine_thermo import Brine, BrineError, BrineWarning, PhaseError, recipes
from brine_thermo.immersion import (
    Addition,
    Brick,
    Cylinder,
    Food,
    Load,
    SetPoint,
    Sphere,
    Stage,
    simulate_line,
    simulate_tank,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*may be within 3 K")
TUNA, SEA, HOUR = Food.named("tuna_skipjack"), Brine(sea_salt=0.035), 3600
WELL = {
    "food_mass": 20e3,
    "brine_mass": 25e3,
    "T_brine": 272.15,
    "T_initial": 301.15,
    "h": 150,
    "capacity": 1e5,
}


def well(*events, brine=SEA, **changes):
    return simulate_tank(TUNA, Cylinder(0.12), brine, **WELL | changes, events=events)


def test_three_loads_match_an_explicit_scheme(tmp_path):
    tank = well(Load(30 * HOUR, 15e3), Load(10 * HOUR, 15e3), T_target=277.15, diffusivity=0)
    assert [(load.start + load.time_to_target) / HOUR for load in tank.loads] == pytest.approx(
        [5.2, 13.9, 33.8], rel=0.015
    )
    assert tank.T_brine_peak - 273.15 == pytest.approx(5.7, abs=0.1) and tank.time == pytest.approx(
        33.8 * HOUR, rel=0.01
    )
    assert tank.history.duty.min() >= 0 and tank.history.duty.max() == pytest.approx(1e5, rel=0.03)
    assert (np.diff(tank.history.time) > 0).all() and len(tank.history.T_brine) == len(tank.history.time)
    assert str(pickle.loads(pickle.dumps(tank))) == str(tank) and "at target" in str(tank)
    assert [text.get_text() for text in tank.plot(tmp_path / "tank.png").axes[0].texts] == [
        "load of 15000 kg",
        "load of 15000 kg",
        "core 4.0 °C at 33.8 h",
    ]


def test_two_halves_of_a_load_act_as_the_whole():
    whole, halves = well(T_target=276), well(Load(0, 10e3, 301.150001), food_mass=10e3, T_target=276)
    assert (halves.time, halves.T_brine_peak) == pytest.approx((whole.time, whole.T_brine_peak), rel=1e-4)
    assert [load.salt_uptake for load in halves.loads] == pytest.approx(
        [whole.simulation.salt_uptake] * 2, rel=1e-3
    )


def test_without_a_chiller_everything_comes_to_the_temperature_that_its_enthalpy_gives():
    cod = Food.named("cod_atlantic")
    events = (
        Load(2 * HOUR, 5e3, 255.0, cod, Brick(0.03, 0.1, 0.2)),
        Addition(5 * HOUR, 3e3, "CaCl2.2H2O", 290.0),
        Addition(8 * HOUR, 4e3, "ice", 268.0),
    )
    tank = well(*events, brine=Brine(NaCl=0.05), capacity=0, T_start=280.0, duration=4 * 86400, diffusivity=0)
    bath = recipes.combine([(25e3, Brine(NaCl=0.05), 280.0), *((x.mass, x.what, x.T) for x in events[1:])])

    def gain(T):
        food = 20e3 * (TUNA.enthalpy(T) - TUNA.enthalpy(301.15)) + 5e3 * (
            cod.enthalpy(T) - cod.enthalpy(255.0)
        )
        return food + bath.mass * (bath.brine.enthalpy(T) - bath.state.enthalpy)

    T = optimize.brentq(gain, 272, 300)
    assert [tank.history.T_brine[-1], *(load.T_core for load in tank.loads)] == pytest.approx(
        [T] * 3, abs=0.01
    )
    assert tank.brine_mass == pytest.approx(32e3) and tank.brine.composition == pytest.approx(
        bath.brine.composition
    )


@settings(max_examples=5)
@given(st.floats(0.1, 9), st.floats(0.1, 9), st.floats(3e3, 7e3), st.booleans(), st.sampled_from([None, 0.5]))
def test_energy_and_solutes_close_on_any_schedule(first, second, salt, icy, water_loss):
    events = (
        Load(first * HOUR, 8e3, shape=Sphere(0.08)),
        Addition(second * HOUR, salt, "NaCl", 290),
        SetPoint(10 * HOUR, 267),
    )
    brine = SEA.with_ice() if icy else SEA
    tank = well(
        *events, brine=brine, T_brine=270.8 if icy else 272.15, duration=30 * HOUR, water_loss=water_loss
    )
    assert abs(tank.energy_error) < 1e-3 and abs(tank.salt_error) < 1e-3
    taken = 20e3 * tank.loads[0].uptake["NaCl"] + 8e3 * tank.loads[1].uptake["NaCl"]
    assert tank.brine_mass * tank.brine.composition["NaCl"] + taken == pytest.approx(salt, rel=1e-6)
    assert np.diff(tank.history.time) @ tank.history.duty[1:] == pytest.approx(tank.heat_removed_by_chiller)
    assert -2e3 < tank.history.duty.min() <= tank.history.duty.max() < 1.02e5


def test_the_chiller_is_off_while_salt_holds_the_bath_below_its_set_point():
    tank = well(Addition(12 * HOUR, 6e3, "NaCl", 272.15), duration=14 * HOUR, diffusivity=0)
    after = tank.history.time > 12 * HOUR
    T_mixed = recipes.combine([(25e3, SEA, 272.15), (6e3, "NaCl", 272.15)]).T
    assert tank.history.T_brine[after][0] == pytest.approx(T_mixed, abs=0.03) and T_mixed < 270.5
    assert abs(tank.history.duty[after]).max() < 1


def test_a_warm_bath_is_pulled_down_at_the_capacity():
    tank = well(food_mass=1e-3, T_start=295.0, duration=2 * HOUR)
    assert 25e3 * (SEA.enthalpy(295.0) - SEA.enthalpy(tank.history.T_brine[-1])) == pytest.approx(
        2 * HOUR * 1e5, rel=1e-4
    )


def test_set_points_with_ample_capacity_are_the_stages_of_a_line():
    bath, store = Brine(CaCl2=0.25), Stage(None, 248.15, h=8, duration=5 * HOUR, name="dry storage")
    tank = well(
        SetPoint(3 * HOUR, 255), brine=bath, brine_mass=1e9, capacity=1e14, duration=6 * HOUR, then=store
    )
    stages = [Stage(bath, T, h=150, duration=3 * HOUR) for T in (272.15, 255)]
    line = simulate_line(TUNA, Cylinder(0.12), [*stages, store], T_initial=301.15)
    (stored,) = tank.afterwards
    assert tank.simulation.heat_removed + stored.heat_removed == pytest.approx(line.heat_removed, rel=2e-3)
    assert tank.simulation.salt_uptake == pytest.approx(line.uptake["CaCl2"], rel=0.01)
    assert stored.T_core == pytest.approx(line.T_core, abs=0.05) and "after dry storage" in str(tank)


def test_the_capacity_is_found_for_a_schedule():
    job = {"T_target": 277.15, "diffusivity": 0}
    found = well(Load(2 * HOUR, 15e3), **job, capacity=None, duration=10 * HOUR)
    assert found.time == pytest.approx(10 * HOUR, rel=2e-3)
    assert well(Load(2 * HOUR, 15e3), **job, capacity=0.97 * found.capacity).time > 10 * HOUR


@pytest.mark.parametrize(
    ("event", "error", "message"),
    [
        (
            Addition(HOUR, 12e3, "NaCl", 290),
            PhaseError,
            r"addition of 12000 kg of NaCl at 3600 s.*\d+ kg of NaCl",
        ),
        (Addition(HOUR, 20e3, "ice", 270), PhaseError, "with_ice"),
        (SetPoint(HOUR, 258), PhaseError, "set point of -15.15 °C at 3600 s.*frozen"),
        (Load(5 * HOUR, 1e3), BrineError, "would not happen"),
        (Load(HOUR, 300e3), BrineError, "cannot cover"),
        (Load(HOUR, 1e3, food="cod"), BrineError, "must be a Food"),
        ((HOUR, 1e3), BrineError, "must be a Load"),
    ],
)
def test_bad_events(event, error, message):
    with pytest.raises(error, match=message):
        well(event, duration=2 * HOUR)


def test_an_event_without_effect_warns():
    with pytest.warns(BrineWarning, match="chiller only"):
        well(SetPoint(20 * HOUR, 285), duration=30 * HOUR, diffusivity=0)
    with pytest.warns(BrineWarning, match="already at its target"):
        well(SetPoint(20 * HOUR, 272), T_target=277, diffusivity=0)


def test_loads_that_have_settled_are_solved_together_without_changing_the_result():
    def tank(step):  # loads of different initial temperatures are never joined
        return well(
            *(Load(n * 15 * HOUR, 5e3, 301.15 + n * step) for n in (1, 2, 3)), T_target=275, diffusivity=0
        )

    joined, apart = tank(0), tank(1e-6)
    assert joined.time == pytest.approx(apart.time, rel=1e-4) and abs(joined.energy_error) < 1e-4
    assert [x.heat_removed for x in joined.loads] == pytest.approx(
        [x.heat_removed for x in apart.loads], rel=1e-3
    )


def test_the_capacity_is_found_with_ice_and_with_a_hot_addition():
    job = {"T_target": 277.15, "diffusivity": 0, "capacity": None, "duration": 8 * HOUR}
    assert well(brine=SEA.with_ice(), **job).capacity == pytest.approx(well(**job).capacity, rel=1e-3)
    assert well(Addition(3 * HOUR, 5e3, "water", 313), **job).time == pytest.approx(8 * HOUR, rel=2e-3)


def test_a_warm_bath_is_chilled_even_if_the_food_is_colder_than_the_set_point():
    tank = well(T_start=293.0, T_brine=277.0, T_initial=276.0, duration=10 * HOUR)
    assert tank.history.T_brine[-1] == 277 and tank.heat_removed_by_chiller > 0


def test_a_load_that_a_later_one_warms_again_is_at_its_target_only_after_that():
    tank = well(Load(10 * HOUR, 60e3, shape=Sphere(0.02)), food_mass=2e3, T_target=275, diffusivity=0)
    assert tank.loads[0].history.T_core[tank.loads[0].history.time < 10 * HOUR].min() < 275
    assert tank.loads[0].time_to_target == pytest.approx(tank.time)
