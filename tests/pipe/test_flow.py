"""The pressure drop in one pipe, against Hagen–Poiseuille and Colebrook."""

import math

import numpy as np
import pytest

from brine_thermo import Brine, BrineError, pipe

BRINE = Brine(CaCl2=0.28)
PIPE = {"mass_flow": 5.0, "diameter": 0.05, "length": 10.0}


def test_hagen_poiseuille():
    state, drop = BRINE.at(245), pipe.pressure_drop(BRINE, 245, **PIPE | {"mass_flow": 0.2})
    assert drop.regime == "laminar"
    assert drop.dP == pytest.approx(128 * state.mu * 10 * 0.2 / state.rho / (math.pi * 0.05**4))


def test_colebrook():
    drop = pipe.pressure_drop(BRINE, 260, **PIPE, roughness=1e-4)
    root = math.sqrt(drop.friction_factor)
    assert 1 / root == pytest.approx(-2 * math.log10(1e-4 / 0.05 / 3.7 + 2.51 / (drop.Re * root)))
    assert drop.dP == pytest.approx(drop.friction_factor * 200 * BRINE.density(260) * drop.velocity**2 / 2)


def test_fittings_and_rise_add():
    plain, more = (pipe.pressure_drop(BRINE, 260, **PIPE, **extra) for extra in ({}, {"K": 3, "rise": 2}))
    assert more.dP - plain.dP == pytest.approx(BRINE.density(260) * (1.5 * plain.velocity**2 + 2 * 9.80665))


def test_fittings_lose_more_at_low_reynolds_number():
    drop = pipe.pressure_drop(BRINE, 245, **PIPE | {"mass_flow": [0.05, 20]}, fittings={"elbow_90": 2})
    K = drop.dP_fittings / (BRINE.density(245) * drop.velocity**2)
    assert K == pytest.approx(800 / drop.Re + 0.091 * (1 + 4 / (0.05 / 0.0254) ** 0.3))  # Darby
    assert all(
        pipe.pressure_drop(BRINE, 260, **PIPE, fittings=[name]).dP_fittings > 0 for name in pipe.FITTINGS
    )


def test_arrays_match_floats_through_all_regimes():
    flows = [0.5, 1.5, 5.0]
    drops = pipe.pressure_drop(BRINE, [[248.0], [280.0]], **PIPE | {"mass_flow": flows})
    assert drops.regime[0].tolist() == ["laminar", "transitional", "turbulent"]
    assert drops.dP[0] == pytest.approx(
        [pipe.pressure_drop(BRINE, 248, **PIPE | {"mass_flow": m}).dP for m in flows]
    )
    assert "kPa" in str(drops)


@pytest.mark.parametrize("name", ["mass_flow", "diameter", "length"])
@pytest.mark.parametrize("value", [0, -1, math.nan, np.array([1.0, 0.0])])
def test_bad_sizes(name, value):
    if name == "mass_flow" and np.min(value) == 0:  # no flow is allowed
        value = value - 1e-3
    with pytest.raises(BrineError, match=name):
        pipe.pressure_drop(BRINE, 260, **PIPE | {name: value})


def test_no_flow_has_only_the_static_head():
    drops = pipe.pressure_drop(
        BRINE, 260, **PIPE | {"mass_flow": [0, 1, 2], "rise": 2, "fittings": ["elbow"]}
    )
    alone = pipe.pressure_drop(BRINE, 260, **PIPE | {"mass_flow": 2, "rise": 2, "fittings": ["elbow"]})
    assert drops.dP[[0, 2]] == pytest.approx([2 * 9.80665 * BRINE.density(260), alone.dP])
    assert drops.regime[0] == "no flow" and pipe.pressure_drop(BRINE, 260, **PIPE | {"mass_flow": 0}).dP == 0
