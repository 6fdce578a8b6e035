"""A food from a table of measurements."""

import math
import pickle

import numpy as np
import pytest

from brine_thermo import Brine, BrineError
from brine_thermo.immersion import Cylinder, Food, Load, plank_time, simulate, simulate_tank

COD, T = Food.named("cod_atlantic"), np.append(272.15 - np.geomspace(39, 1e-3, 80), [272.15, 290, 310])
COLUMNS = {
    "T": T,
    "enthalpy": COD.enthalpy(T) + 4e5,
    "thermal_conductivity": COD.thermal_conductivity(T),
    "density": COD.density(T),
}
TABLE = Food.from_table(**COLUMNS, name="fillet")
JOB = {"T_brine": 255.15, "T_initial": 285.0, "T_target": 262.0, "h": 400}


def test_the_table_of_a_food_freezes_as_that_food_does():
    ours = simulate(TABLE, Cylinder(0.03), Brine(NaCl=0.23), **JOB)
    original = simulate(COD, Cylinder(0.03), Brine(NaCl=0.23), **JOB, diffusivity=0)
    assert (ours.time, ours.heat_removed) == pytest.approx((original.time, original.heat_removed), rel=0.003)
    assert math.isnan(ours.ice_fraction) and math.isnan(ours.uptake["NaCl"]) and "unknown" in str(ours)
    assert TABLE.freezing_point == 272.15 and pickle.loads(pickle.dumps(TABLE)) == TABLE
    assert Food.from_table(**{name: x[::-1] for name, x in COLUMNS.items()}, name="fillet") == TABLE


def test_a_table_can_share_a_tank_with_a_food_that_takes_up_salt():
    tank = simulate_tank(
        TABLE, Cylinder(0.03), Brine(CaCl2=0.27), food_mass=10, brine_mass=100, capacity=1e4, **JOB,
        events=[Load(0, 10, food=COD)],
    )  # fmt: skip
    assert tank.loads[1].salt_uptake > 0.002 and max(abs(tank.energy_error), abs(tank.salt_error)) < 1e-4
    assert 1 < tank.loads[0].heat_removed / tank.loads[1].heat_removed < 1.1  # salt keeps some water liquid


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"T": T - 273.15}, "kelvin"),
        ({"enthalpy": COLUMNS["enthalpy"] / 1000}, "kJ/kg"),
        ({"enthalpy": COLUMNS["enthalpy"] * 1000}, "J/kg"),
        ({"enthalpy": -COLUMNS["enthalpy"]}, "must rise"),
        ({"enthalpy": [1, 2]}, "a value for each"),
        ({"density": 1.05}, "kg/m³"),
        ({"thermal_conductivity": 500}, "between"),
        ({"T": 280}, "list"),
    ],
)
def test_a_table_that_no_food_has_is_refused(change, message):
    with pytest.raises(BrineError, match=message):
        Food.from_table(**COLUMNS | change)


def test_what_the_table_does_not_cover_is_refused():
    with pytest.raises(BrineError, match="outside the range"):
        simulate(TABLE, Cylinder(0.03), Brine(NaCl=0.23), **JOB | {"T_initial": 320})
    with pytest.raises(BrineError, match="water content"):
        simulate(TABLE, Cylinder(0.03), Brine(NaCl=0.23), **JOB, diffusivity=1e-10)
    with pytest.raises(BrineError, match="water content"):
        plank_time(TABLE, Cylinder(0.03), T_brine=255, h=400)
