"""A batch in a finite bath, against an explicit scheme and overall balances."""

import math
import pickle

import numpy as np
import pytest
from scipy import optimize

from brine_thermo import Brine, BrineError, BrineWarning, PhaseError
from brine_thermo.immersion import (
    Cylinder,
    Food,
    simulate_tank,
)

TUNA = Food.named("tuna_skipjack")
CALCIUM = Brine(CaCl2=0.27)
WELL = {
    "food_mass": 50e3,
    "brine_mass": 25e3,
    "T_brine": 256.15,
    "T_initial": 301.15,
    "T_target": 263.15,
    "h": 322,
}


def well(brine=CALCIUM, **changes):
    return simulate_tank(TUNA, Cylinder(0.12), brine, **WELL | changes)


def test_a_tuna_well_matches_an_explicit_scheme():
    with pytest.warns(BrineWarning, match="within 3 K"):
        tank, unlimited = (well(Brine(NaCl=0.22), capacity=each, diffusivity=0) for each in (150e3, 1e12))
    assert (tank.time / 3600, tank.T_brine_peak - 273.15) == pytest.approx((29.2, 8.0), rel=0.01)
    assert unlimited.time / 3600 == pytest.approx(4.4, rel=0.03) and unlimited.T_brine_peak == 256.15
    assert tank.heat_removed_by_chiller == pytest.approx(150e3 * tank.time, rel=1e-3)


def test_the_energy_and_solute_balances_close(tmp_path):
    def capacity(T):
        return 6e3 * (T - 238)

    tank = well(Brine(CaCl2=0.2, NaCl=0.05), capacity=capacity)
    history, run = tank.history, tank.simulation
    by_chiller = np.diff(history.time) @ capacity((history.T_brine[1:] + history.T_brine[:-1]) / 2)
    into_bath = 25e3 * np.diff(Brine(CaCl2=0.2, NaCl=0.05).enthalpy(history.T_brine[[0, -1]]))[0]
    assert by_chiller + into_bath == pytest.approx(50e3 * run.heat_removed, rel=1e-3)
    for name, w in (("CaCl2", 0.2), ("NaCl", 0.05)):
        x, held = run.profile.position, run.profile.solutes[name]
        in_food = (np.diff(x**2) * (held[1:] + held[:-1]) / 2).sum() / 0.06**2
        assert tank.brine_mass * tank.brine.composition[name] + 50e3 * in_food == pytest.approx(
            25e3 * w, rel=1e-3
        )
    assert max(abs(tank.energy_error), abs(tank.salt_error)) < 1e-3
    assert tank.plot(tmp_path / "tank.png").axes and str(pickle.loads(pickle.dumps(tank))) == str(tank)


def test_the_calculated_capacity_meets_the_duration():
    found = well(duration=12 * 3600, refinement=0.5)
    assert found.time == pytest.approx(12 * 3600, rel=2e-3)
    assert well(capacity=0.97 * found.capacity, refinement=0.5).time > 12 * 3600


def test_a_tank_without_a_chiller_comes_to_the_mixing_temperature():
    tank = well(capacity=0, T_target=None, duration=3e5, diffusivity=0)

    def gain(T):
        return 2 * (TUNA.enthalpy(T) - TUNA.enthalpy(301.15)) + CALCIUM.enthalpy(T) - CALCIUM.enthalpy(256.15)

    assert tank.simulation.T_core == pytest.approx(optimize.brentq(gain, 260, 300), abs=0.02)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacity": 0}, "cannot reach"),
        ({"duration": 3600}, "No capacity"),
        ({}, "capacity"),
        ({"capacity": -1}, "capacity"),
        ({"capacity": "150kW"}, "capacity"),
        ({"capacity": lambda T: math.nan}, "capacity at"),
        ({"capacity": 1e5, "food_mass": 0}, "food_mass"),
        ({"capacity": 1e5, "brine_mass": 25}, "cannot cover"),
    ],
)
def test_bad_tanks(changes, message):
    with pytest.raises(BrineError, match=message):
        well(**changes)


def test_a_bath_that_is_diluted_until_it_freezes_raises():
    with pytest.raises(PhaseError, match=r"After .* s the bath"):
        well(Brine(NaCl=0.21), capacity=600e3)
