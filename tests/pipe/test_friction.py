"""The friction factor across the transition."""

import numpy as np
import pytest
from fluids import Churchill_1977, Colebrook

from brine_thermo import Brine, pipe
from brine_thermo.pipe.friction import darcy

BRINE, T = Brine(CaCl2=0.25), 261.15
RHO = BRINE.density(T)
LOOP = {"T_supply": 258.15, "T_return": 261.15, "duty": 150e3, "length": 120}


@pytest.mark.parametrize("roughness", [0, 1e-3, 0.05])
def test_friction_is_continuous_and_exact_outside_the_transition(roughness):
    Re = np.geomspace(1500, 6000, 3000)
    rises = np.diff(np.log(darcy(Re, roughness) * Re**2)) / np.diff(np.log(Re))
    assert 0.99 < rises.min() < rises.max() < 9 and abs(np.diff(rises)).max() < 0.1
    if not roughness:
        assert darcy(Re, 0.0) == pytest.approx([Churchill_1977(each, 0) for each in Re], rel=0.05)
    assert darcy(2040.0, roughness) == pytest.approx(64 / 2040)
    for Re in (4000.0, 1e5, 1e9):
        assert darcy(Re, roughness) == pytest.approx(Colebrook(Re, roughness), rel=1e-9)


def test_dP_range_covers_laminar_and_turbulent_friction_in_the_transition():
    loop = pipe.size_loop(BRINE, **LOOP | {"duty": 3e3}, bores=[0.025], max_gradient=None)
    laminar, turbulent = (
        f * 4800 * RHO * loop.velocity**2 / 2 for f in (64 / loop.Re, Colebrook(loop.Re, 0.0018))
    )
    assert (
        loop.regime == "transitional" and loop.dP_range[0] < laminar < loop.dP < turbulent < loop.dP_range[1]
    )
