"""A piece that passes through several stages."""

import math
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brine_thermo import Brine, BrineError
from brine_thermo.immersion import (
    Brick,
    Ellipsoid,
    Food,
    Slab,
    Sphere,
    Stage,
    simulate_line,
)
from tests.immersion.exact_solutions import core_series

COD = Food.named("cod_atlantic")
FILLET = Brick(0.02, 0.06, 0.15)
BATH, CALCIUM = Brine(NaCl=0.23), Brine(CaCl2=0.27)


@settings(max_examples=5)
@given(
    st.sampled_from([FILLET, Sphere(0.03), Ellipsoid(0.02, 0.05, 0.1)]), st.floats(0.02, 0.98), st.booleans()
)
def test_splitting_a_stage_changes_nothing(shape, share, still):
    def line(*durations):
        flow = {} if still else {"velocity": 0.2}
        stages = [Stage(Brine(NaCl=0.1, ethanol=0.2), T=255, duration=each, **flow) for each in durations]
        return simulate_line(COD, shape, stages, T_initial=285)

    whole, split = line(500), line(500 * share, 500 * (1 - share))
    assert split.heat_removed == pytest.approx(whole.heat_removed, rel=1e-3)
    assert split.T_core == pytest.approx(whole.T_core, abs=0.05)
    assert split.uptake == pytest.approx(whole.uptake, rel=5e-3)


def test_two_stages_of_chilling_match_the_superposed_exact_series():
    k = COD.thermal_conductivity(280)
    alpha = k / COD.density(280) / COD.heat_capacity(280)

    def cooled(time):
        return 1 - math.prod(core_series(0, 300 * R / k, alpha * time / R**2) for R in (0.01, 0.03, 0.075))

    stages = [Stage(Brine(), T=T, h=300, duration=300) for T in (280, 279)]
    line = simulate_line(COD, FILLET, stages, T_initial=281)
    assert line.T_core == pytest.approx(281 - cooled(600) - cooled(300), abs=0.03)


def test_a_line_of_different_baths(tmp_path):
    stages = [
        Stage(Brine(sea_salt=0.035), T=273.15, velocity=0.1, duration=300, name="pre-chill"),
        Stage(CALCIUM, T=250, velocity=0.3, T_target=270),
        Stage(Brine(), T=275, h=500, duration=20),
        Stage(None, T=248.15, h=15, duration=600),
        Stage(None, h=0, duration=1500),
    ]
    line = simulate_line(COD, FILLET, stages, T_initial=285)
    _, frozen, rinsed, drained, rested = line.stages
    assert rinsed.heat_removed < 0 and -frozen.uptake["CaCl2"] < rinsed.uptake["CaCl2"] < 0
    assert rested.heat_removed == drained.salt_uptake == 0
    assert line.T_core < drained.T_equalized  # solutes spread, and melt ice
    plain = simulate_line(COD, FILLET, stages, T_initial=285, diffusivity=0)
    assert (plain.T_core, plain.T_surface) == pytest.approx((plain.stages[3].T_equalized,) * 2, abs=0.002)
    assert max(abs(error) for run in line.stages for error in (run.energy_error, run.salt_error)) < 1e-3
    assert "pre-chill" in str(line) and str(pickle.loads(pickle.dumps(line))) == str(line)
    assert line.plot(tmp_path / "line.png").axes


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        (list, "1 to 50"),
        (lambda: [Stage(None, T=250, h=5, duration=1)] * 51, "1 to 50"),
        (lambda: [BATH], "Stage 1"),
        (lambda: [Stage(BATH, T=255)], "duration"),
        (lambda: [Stage(BATH, duration=5)], "Give T"),
        (lambda: [Stage(BATH, T=240, duration=5)], "frozen"),
        (lambda: [Stage("NaCl", T=255, duration=5)], "Brine"),
        (lambda: [Stage(None, T=255, duration=5)], "needs h"),
        (lambda: [Stage(None, h=0, T_target=260)], "needs a duration"),
        (lambda: [Stage(None, T=250, h=5, duration=math.inf)], "duration"),
        (lambda: [Stage(BATH, T=255, T_target=260), Stage(BATH, T=255, T_target=265)], "stage 2"),
    ],
)
def test_bad_stages(stages, message):
    with pytest.raises(BrineError, match=message):
        simulate_line(COD, Slab(0.01), stages(), T_initial=280)
