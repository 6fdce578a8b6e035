"""Freezing times of slabs against Cleland and Earle's formula. It is a fit to experiments, not one itself."""

from itertools import product

import numpy as np
import pytest

from brine_thermo.immersion import Food, Slab, Stage, simulate_line


def formula(food, D, h, T_initial, T_medium):
    """The time to a core of -10 °C, with our properties and the density of the unfrozen food."""
    T_f, rho = food.freezing_point, food.density(T_initial)
    heat, k = rho * (food.enthalpy(T_f) - food.enthalpy(263.15)), food.thermal_conductivity(233.15)
    Pk = rho * food.heat_capacity(T_initial) * (T_initial - T_f) / heat
    Ste = rho * food.heat_capacity(233.15) * (T_f - T_medium) / heat
    P = 0.5072 + 0.2018 * Pk + Ste * (0.3224 * Pk + 0.0105 * k / (h * D) + 0.0681)
    R = 0.1684 + Ste * (0.274 * Pk - 0.0135)
    return heat / (T_f - T_medium) * (P * D / h + R * D**2 / k)


def test_the_formula_gives_its_check_value():
    assert formula(Food.named("cod_atlantic"), 0.025, 20, 278.15, 253.15) == pytest.approx(9919, rel=0.005)


@pytest.mark.parametrize(
    ("name", "mean", "low", "high"), [("cod_atlantic", 6, -2, 13), ("beef_sirloin_lean", 8, 0, 15)]
)
def test_the_difference_from_the_formula_is_as_the_manual_says(name, mean, low, high):
    food, ratios = Food.named(name), []
    for D, h, T_initial, T_medium in product(
        (0.025, 0.075), (20, 100, 500), (278.15, 298.15), (253.15, 238.15)
    ):
        run = simulate_line(food, Slab(D), [Stage(None, T_medium, h=h, T_target=263.15)], T_initial=T_initial)
        ratios.append(100 * (run.time / formula(food, D, h, T_initial, T_medium) - 1))
    assert (np.mean(ratios), min(ratios), max(ratios)) == pytest.approx((mean, low, high), abs=0.8)
