"""Food in a bath of ice slurry."""

import numpy as np
import pytest

from brine_thermo import Brine, BrineError, OutOfRangeError, immersion

COD = immersion.Food.named("cod_atlantic"), immersion.Cylinder(0.06)
SEA = Brine(sea_salt=0.035)
ICY, SLURRY = SEA.with_ice(), SEA.slurry(ice_fraction=0.3)
TANK = {"food_mass": 1000, "brine_mass": 1000, "T_initial": 285.0, "h": 200}


def test_a_slurry_acts_on_food_as_its_liquid_does():
    job = {"T_brine": SLURRY.T, "T_initial": 283.0, "T_target": 274.0, "velocity": 0.1}
    icy, liquid = (immersion.simulate(*COD, brine, **job) for brine in (ICY, SLURRY.liquid))
    assert (icy.time, icy.h, icy.salt_uptake) == pytest.approx(
        (liquid.time, liquid.h, liquid.salt_uptake), rel=1e-3
    )
    assert icy.bath_ice == pytest.approx(0.3) and "film coefficient" in icy.estimate and not liquid.estimate
    stage = immersion.Stage(ICY, SLURRY.T, velocity=0.1, T_target=274.0)
    assert immersion.simulate_line(*COD, [stage], T_initial=283.0).time == icy.time
    with pytest.raises(OutOfRangeError, match="wet solid"):
        immersion.Stage(ICY, 267.0, duration=60)


def test_without_ice_a_tank_is_the_liquids():
    job = TANK | {"T_brine": 275.0, "capacity": 5e3, "duration": 3600}
    icy, liquid = (immersion.simulate_tank(*COD, brine, **job) for brine in (ICY, SEA))
    assert np.array_equal(icy.history.T_brine, liquid.history.T_brine) and not icy.history.ice_fraction.any()
    assert (icy.heat_removed_by_chiller, icy.energy_error) == (
        liquid.heat_removed_by_chiller,
        liquid.energy_error,
    )


@pytest.mark.parametrize("diffusivity", [0, None])
@pytest.mark.parametrize(("brine_mass", "capacity"), [(400, 0), (1000, 0), (1000, 5e3), (1000, 1e5)])
def test_a_tank_conserves_energy_as_its_ice_melts(brine_mass, capacity, diffusivity):
    job = TANK | {"brine_mass": brine_mass, "capacity": capacity, "diffusivity": diffusivity}
    tank = immersion.simulate_tank(*COD, ICY, T_brine=SLURRY.T, duration=4 * 3600, **job)
    end = tank.brine.slurry(tank.history.T_brine[-1])
    # The salt that the food took up is put back, so that its own enthalpy is counted.
    before, after = (each.enthalpy(end.T, metastable=True) for each in (SEA, Brine(tank.brine.composition)))
    salt = brine_mass * before - tank.brine_mass * after
    gained = (
        tank.brine_mass * end.enthalpy + salt - brine_mass * SLURRY.enthalpy + tank.heat_removed_by_chiller
    )
    assert (
        gained == pytest.approx(1000 * tank.simulation.heat_removed, rel=1e-3)
        and abs(tank.energy_error) < 1e-3
    )
    assert tank.history.ice_fraction[[0, -1]] == pytest.approx([0.3, end.ice_fraction])
    assert (tank.ice_at_start, tank.ice_at_end) == pytest.approx(
        (0.3 * brine_mass, end.ice_fraction * tank.brine_mass)
    )
    assert tank.ice_at_end == 0 if brine_mass == 400 else tank.ice_at_end > 0 or not capacity


def test_the_ice_that_a_load_needs():
    job = TANK | {"T_target": 274.0, "diffusivity": 0}
    tank = immersion.simulate_tank(*COD, ICY, duration=4 * 3600, **job)
    # With ample time, the bath ends at the target too.
    needed = SEA.slurry(enthalpy=SEA.enthalpy(274.0) - tank.simulation.heat_removed).ice_fraction
    assert tank.ice_at_start / 1000 == pytest.approx(needed, abs=0.001) and tank.time <= 4 * 3600
    assert (
        tank.heat_removed_by_chiller == pytest.approx(0, abs=100)
        and "ice" in tank.plot().axes[2].get_legend_handles_labels()[1]
    )
    with pytest.raises(BrineError, match="Even with 55 % ice"):
        immersion.simulate_tank(*COD, ICY, duration=600, **job)
    with pytest.raises(BrineError, match="Give T_brine"):
        immersion.simulate_tank(*COD, SEA, duration=600, **job)


def test_a_freezer_on_slurry():
    icy = Brine(NaCl=0.15).with_ice()
    job = {"throughput": 0.1, "T_brine": 260.0, "T_initial": 283.0, "T_target": 265.0, "velocity": 0.2}
    freezer = immersion.size_freezer(*COD, icy, **job)
    supply, bath = icy.slurry(258.0), icy.slurry(260.0)
    assert freezer.brine_flow * (bath.enthalpy - supply.enthalpy) == pytest.approx(freezer.duty)
    assert freezer.ice_supply == pytest.approx(supply.ice_fraction)
    with pytest.raises(OutOfRangeError, match="too thick"):
        immersion.size_freezer(*COD, Brine(NaCl=0.105).with_ice(), **job)
