"""The rows of each immersion result in each system of units, and the warnings that the result keeps."""

import pickle

import pytest

from brine_thermo import Brine, BrineWarning, immersion
from brine_thermo.immersion import Stage
from tests.pipe.test_results import TON, near, table
from tools import fixtures

SHRIMP, BALL, BATH = immersion.Food.named("shrimp"), immersion.Sphere(0.03), Brine(CaCl2=0.25)
RUN = {"T_brine": 255.0, "T_initial": 283.0, "duration": 60, "refinement": 0.5}
BTU_PER_POUND, POUND = 2326.0, 0.45359237
#: For `BALL`, this velocity is outside the range of Whitaker's correlation.
TOO_FAST = 19.0


def simulation(**flow):
    return immersion.simulate(SHRIMP, BALL, BATH, **RUN, **flow)


def freezer(**flow):
    return immersion.size_freezer(SHRIMP, BALL, BATH, throughput=0.2, drag_out=0.02, **RUN, **flow)


def tank(**flow):
    return immersion.simulate_tank(
        SHRIMP, BALL, BATH, food_mass=9, brine_mass=90, capacity=2e3, **RUN, **flow
    )


def line(*stages):
    return immersion.simulate_line(SHRIMP, BALL, stages, T_initial=283, refinement=0.5)


def test_rows_of_a_simulation():
    run = simulation(h=500)
    us = table(run, "us")
    assert table(run, "metric")["final core temperature"] == near(run.T_core - 273.15, "°C")
    assert us["final surface temperature"] == near(1.8 * run.T_surface - 459.67, "°F")
    assert us["heat removed"] == near(run.heat_removed / BTU_PER_POUND, "Btu/lb")
    assert us["film coefficient"] == near(500 / 5.678263, "Btu/(h ft² °F)")


def test_rows_of_a_freezer_and_a_tank():
    sized, batch = freezer(h=500), tank(h=500)
    us = table(sized, "us")
    assert us["refrigeration load"] == near(sized.duty / TON, "TR")
    assert us["water make-up"] == near(3600 * 0.2 * 0.02 * 0.75 / POUND, "lb/h")
    assert table(batch, "metric")["highest bath temperature"] == near(batch.T_brine_peak - 273.15, "°C")
    assert table(batch, "si")["chiller capacity"] == near(2, "kW")
    for result in (sized, batch):
        assert table(result, "metric")["margin to the first solid"] == near(result.freeze_margin, "K")
        assert table(result, "us")["margin to the first solid"] == near(1.8 * result.freeze_margin, "°F")


def test_rows_of_a_line_include_its_stages_even_if_their_names_repeat():
    dip = Stage(BATH, 255, h=500, duration=60, name="dip")
    result = line(dip, Stage(None, h=0, duration=30), dip)
    rows = table(result, "us")
    times = [rows[f"stage {title}: time"] for title in ("1 (dip)", "2", "3 (dip)")]
    assert times == [near(1, "min"), near(0.5, "min"), near(1, "min")] and rows["total time"] == near(
        2.5, "min"
    )
    assert rows["stage 3 (dip): heat removed"] == near(
        result.stages[2].heat_removed / BTU_PER_POUND, "Btu/lb"
    )


@pytest.mark.parametrize("make", [simulation, freezer, tank])
def test_a_result_and_its_simulation_keep_their_warnings_through_pickle(make):
    with pytest.warns(BrineWarning, match="Whitaker") as issued:
        result = pickle.loads(pickle.dumps(make(velocity=TOO_FAST)))
    assert result.warnings == getattr(result, "simulation", result).warnings == (str(issued[0].message),)
    assert make(velocity=0.2).warnings == ()


def test_each_stage_of_a_line_keeps_only_its_own_warnings():
    product = fixtures.fits()["product"].brine()  # its solute content is unknown
    with pytest.warns(BrineWarning):
        result = line(
            Stage(BATH, 255, velocity=TOO_FAST, duration=20),
            Stage(None, h=0, duration=20),
            Stage(product, 260, h=500, duration=20),
        )
    first, second, third = (run.warnings for run in pickle.loads(pickle.dumps(result)).stages)
    assert "Whitaker" in first[0] and second == () and "uptake" in third[0]
    assert result.warnings == (*first, *third) and len(result.warnings) == 2
