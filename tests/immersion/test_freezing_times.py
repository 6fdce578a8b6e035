"""Plank's and Pham's formulas against worked examples."""

import pytest

from brine_thermo import immersion
from brine_thermo.immersion import (
    Cylinder,
    Food,
    Sphere,
    freezing_times,
)

SHRIMP = Food.named("shrimp")
RUN = {"T_brine": 255.15, "T_initial": 283.15, "T_target": 263.15}
TAIL = Cylinder(diameter=0.015)


def test_plank_and_pham_worked_examples():
    sphere = Sphere(0.07)
    assert freezing_times.slab_time(sphere, 50, 1.2, 250e6 / 38.75) == pytest.approx(2603, abs=1)
    assert freezing_times.slab_time(sphere, 1 / (1 / 50 + 0.003 / 0.2), 1.2, 250e6 / 38.75) == pytest.approx(
        3732, abs=1
    )
    T_mean = freezing_times.mean_freezing_temperature(255.15, 233.15)
    heat = freezing_times.pham_stages(
        283.15, T_mean, 233.15, 3.6e6 * (283.15 - T_mean), 950 * (249.9e3 + 1800 * (T_mean - 255.15))
    )
    assert freezing_times.slab_time(sphere, 50, 1.2, heat) == pytest.approx(3743, abs=1)
    assert immersion.pham_time(SHRIMP, TAIL, **RUN, h=1780) / 60 == pytest.approx(3.53, rel=0.02)
    assert immersion.plank_time(SHRIMP, TAIL, T_brine=255.15, h=1780) / 60 == pytest.approx(3.22, rel=0.02)
