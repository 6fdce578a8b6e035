"""Warnings for numbers that are probably in the wrong unit."""

import pytest

from brine_thermo import Brine, BrineWarning, pipe

GLYCOL = Brine(propylene_glycol=0.38)


def test_a_pump_curve_in_cubic_metres_per_hour():
    with pytest.warns(BrineWarning, match=r"In 'P': the curve reaches 40 m³/s.*pass 0.01111"):
        pipe.Network(GLYCOL).pump("P", "a", "b", curve=[(0, 20), (18, 18), (40, 9)])


def test_insulation_in_millimetres():
    with pytest.warns(BrineWarning, match="insulation = 20 m .* pass 0.02"):
        pipe.size_loop(
            GLYCOL, T_supply=263.15, T_return=268.15, duty=8e4, length=90, T_ambient=298, insulation=20
        )
