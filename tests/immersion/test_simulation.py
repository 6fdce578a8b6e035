"""`simulate`: a worked case, the conditions that end a run, packaging and bad input."""

import math

import numpy as np
import pytest

from brine_thermo import Brine, BrineError, immersion
from brine_thermo.immersion import (
    Brick,
    Cylinder,
    Food,
    Packaging,
    Slab,
    Sphere,
    simulate,
)

SHRIMP, BATH = Food.named("shrimp"), Brine(NaCl=0.23)
RUN = {"T_brine": 255.15, "T_initial": 283.15, "T_target": 263.15}
TAIL = Cylinder(diameter=0.015)
COD = Food.named("cod_atlantic")
FILLET = Brick(0.02, 0.06, 0.15)


def test_the_worked_shrimp_case(tmp_path):
    run = simulate(SHRIMP, TAIL, BATH, **RUN, velocity=0.2)
    assert (run.time / 60, run.heat_removed, run.h) == pytest.approx((3.6, 290e3, 1780), rel=0.04)
    assert 0.004 < run.salt_uptake < 0.0103  # between the thaw-front and the plain Fick solutions
    assert run.history.T_core[-1] == pytest.approx(263.15, abs=1e-3)
    flux, t = run.history.heat_flux, run.history.time
    area = 4 / 0.015 / SHRIMP.density(283.15)
    assert area * (np.diff(t) * (flux[1:] + flux[:-1]) / 2).sum() == pytest.approx(run.heat_removed, rel=1e-3)
    assert "estimate" in str(run)
    assert len(run.plot(tmp_path / "run.png").axes) == 4 and (tmp_path / "run.png").stat().st_size

    unsalted = simulate(SHRIMP, TAIL, BATH, **RUN, velocity=0.2, diffusivity=0)
    assert (unsalted.time / 60, unsalted.heat_removed) == pytest.approx((3.60, 288e3), rel=0.005)
    assert run.ice_fraction < unsalted.ice_fraction  # salt keeps the surface from freezing


def test_packaging_and_still_baths():
    wrapped = simulate(SHRIMP, TAIL, BATH, **RUN, h=1000, packaging=Packaging(2e-4))
    assert wrapped.salt_uptake == 0 and wrapped.h == 1000
    U = 1 / (7.5 / 7.7 / 1000 + 0.0075 * math.log(7.7 / 7.5) / 0.2)
    assert wrapped.time == pytest.approx(simulate(SHRIMP, TAIL, BATH, **RUN, h=U, diffusivity=0).time)
    ball, U = Sphere(0.015), 1 / ((7.5 / 10.5) ** 2 / 500 + 0.0075**2 * (1 / 0.0075 - 1 / 0.0105) / 0.2)
    for time in (
        lambda **k: simulate(SHRIMP, ball, BATH, **RUN, **k, diffusivity=0).time,
        lambda **k: immersion.pham_time(SHRIMP, ball, **RUN, **k),
    ):
        assert time(h=500, packaging=Packaging(0.003)) == pytest.approx(time(h=U))
    for shape in (Slab(0.015), TAIL, Sphere(0.015)):
        still, creeping, stirred = (
            simulate(SHRIMP, shape, BATH, **RUN, velocity=v) for v in (None, 1e-5, 0.3)
        )
        assert 100 < still.h < 600 < stirred.h
        assert stirred.time < creeping.time == pytest.approx(still.time, rel=0.01)


def test_a_run_ends_at_its_duration_or_its_target(tmp_path):
    to_target = simulate(COD, FILLET, BATH, **RUN, h=500)
    timed = simulate(COD, FILLET, BATH, **RUN | {"T_target": None}, duration=to_target.time, h=500)
    assert to_target.reached_target and not timed.reached_target
    assert (
        timed.T_core == pytest.approx(263.15, abs=0.1) and timed.T_surface < timed.T_equalized < timed.T_core
    )
    assert simulate(COD, FILLET, BATH, **RUN, duration=360, h=500).time == pytest.approx(360)
    assert simulate(COD, FILLET, BATH, **RUN, duration=1e5, h=500).time == pytest.approx(
        to_target.time, rel=1e-3
    )
    assert timed.profile.T[[0, -1]] == pytest.approx([timed.T_core, timed.T_surface])
    assert len(timed.plot_profile(tmp_path / "profile.png").axes) == 3


def test_the_heat_of_thawing_equals_the_change_in_enthalpy():
    run = simulate(COD, FILLET, Brine(), T_brine=288.15, T_initial=253.15, T_target=275.15, velocity=0.1)
    assert run.heat_removed == pytest.approx(COD.enthalpy(253.15) - COD.enthalpy(run.T_equalized), rel=1e-3)
    assert run.ice_fraction == 0 and run.T_core == pytest.approx(275.15, abs=1e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"T_target": 255.15}, "can never cool"),
        ({"T_target": 290}, "below T_initial"),
        ({"T_brine": 245}, "frozen"),
        ({"T_initial": 10}, "kelvin"),
        ({"velocity": 0}, "still bath"),
        ({"velocity": math.nan}, "velocity"),
        ({"h": -5}, "h must be positive"),
        ({"h": 500, "velocity": 1}, "not both"),
        ({"diffusivity": 1.0}, "diffusivity"),
        ({"refinement": 1000}, "refinement"),
        ({"packaging": 0.001}, "Packaging"),
        ({"T_target": None}, "duration"),
        ({"duration": 1e9}, "duration"),
        ({"T_initial": 250, "T_target": 260}, "can never warm"),
        ({"voidage": 0.4}, "velocity"),
        ({"voidage": 40, "velocity": 0.1}, "voidage"),
        ({"voidage": 0.4, "h": 100}, "not both"),
    ],
)
def test_bad_conditions(change, message):
    with pytest.raises(BrineError, match=message):
        simulate(SHRIMP, TAIL, BATH, **RUN | change)
