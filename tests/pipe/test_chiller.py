"""Chillers against worked cases."""

import dataclasses
import math

import numpy as np
import pytest

from brine_thermo import Brine, BrineWarning, pipe

BRINE = Brine(CaCl2=0.25)
PLATES = pipe.Plates(area=20, channels=30, width=0.35, gap=0.0025, length=0.8, chevron_angle=60)


def test_the_worked_plate_chiller():
    conditions = {"T_in": 251.15, "T_evaporation": 241.15, "h_refrigerant": 3000}
    with pytest.warns(BrineWarning, match="wall.*within 3 K"):
        rated = pipe.rate_chiller(BRINE, PLATES, mass_flow=12, **conditions)
    assert (rated.Re, rated.h, rated.duty, rated.dP) == pytest.approx((199, 4279, 210.1e3, 53.3e3), rel=0.02)
    assert (rated.T_out, rated.T_wall, rated.freeze_margin) == pytest.approx((244.91, 243.46, 0.97), abs=0.05)
    with pytest.warns(BrineWarning):
        assert pipe.rate_chiller(BRINE, PLATES, mass_flow=3, **conditions).freeze_margin == pytest.approx(
            -1.07, abs=0.05
        )


def test_plates_add_the_film_fouling_wall_and_refrigerant_resistances():
    fouled = dataclasses.replace(PLATES, fouling=2e-4, wall_thickness=0.001, wall_conductivity=20)
    rated = pipe.rate_chiller(BRINE, fouled, T_in=265, mass_flow=20, T_evaporation=255, h_refrigerant=2500)
    U = 1 / (1 / rated.h + 2e-4 + 0.001 / 20 + 1 / 2500)
    capacity_rate = 20 * BRINE.heat_capacity((265 + rated.T_out) / 2)
    assert rated.U == pytest.approx(U)
    assert rated.duty == pytest.approx(capacity_rate * 10 * (1 - math.exp(-U * 20 / capacity_rate)))


def test_tubes_refer_each_resistance_to_the_inside_area():
    inside, outside, length = 0.016, 0.022, 3 * 200
    tubes = pipe.Tubes(count=200, diameter=inside, length=3, passes=4, wall_thickness=0.003, fouling=1e-4)
    rated = pipe.rate_chiller(BRINE, tubes, T_in=265, mass_flow=30, T_evaporation=255, h_refrigerant=2000)
    resistance = (  # K/W
        (1 / rated.h + 1e-4) / (math.pi * inside * length)
        + math.log(outside / inside) / (2 * math.pi * 15 * length)
        + 1 / (2000 * math.pi * outside * length)
    )
    log_mean = (265 - rated.T_out) / math.log((265 - 255) / (rated.T_out - 255))
    assert rated.U * tubes.area == pytest.approx(1 / resistance)
    assert rated.duty == pytest.approx(log_mean / resistance)


def test_a_tube_chiller_is_continuous_and_balances():
    tubes, flows = pipe.Tubes(count=200, diameter=0.016, length=3, passes=4), np.geomspace(3, 60, 120)
    rated = [
        pipe.rate_chiller(BRINE, tubes, T_in=265, mass_flow=m, T_evaporation=255, h_refrigerant=3e3)
        for m in flows
    ]
    assert rated[0].Re < 2000 and 0 < np.diff(np.log([each.duty for each in rated])).max() < 0.1
    last, state = rated[-1], BRINE.at((265 + rated[-1].T_out) / 2)
    assert last.duty == pytest.approx(60 * (BRINE.enthalpy(265) - BRINE.enthalpy(last.T_out)), rel=1e-4)
    assert last.h == pytest.approx(
        0.027 * last.Re**0.8 * state.Pr ** (1 / 3) * state.k / 0.016, rel=0.15
    )  # Sieder–Tate


def test_laminar_tubes_lose_poiseuilles_pressure_and_four_velocity_heads_in_each_pass():
    tubes = pipe.Tubes(count=200, diameter=0.016, length=3, passes=4)
    rated = pipe.rate_chiller(BRINE, tubes, T_in=265, mass_flow=4, T_evaporation=255, h_refrigerant=3e3)
    state = BRINE.at((265 + rated.T_out) / 2)
    velocity = 4 / state.rho / (50 * math.pi / 4 * 0.016**2)
    per_pass = 32 * state.mu * 3 * velocity / 0.016**2 + 4 * state.rho * velocity**2 / 2
    assert rated.Re < 2000 and rated.dP == pytest.approx(4 * per_pass)
