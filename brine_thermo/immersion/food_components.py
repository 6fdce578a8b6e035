"""Properties of food components, after Choi and Okos (1986), for −40 to 150 °C."""

from __future__ import annotations

from typing import NamedTuple

from ..water import T0

T_MIN, T_MAX = T0 - 40.0, T0 + 150.0
#: The range with extrapolate=True, K.
T_COLDEST, T_HOTTEST = 200.0, 500.0


class Component(NamedTuple):
    """Coefficients of a + b t + c t², with t in °C."""

    density: tuple[float, ...]  # kg/m³
    heat_capacity: tuple[float, ...]  # J/(kg K)
    conductivity: tuple[float, ...]  # W/(m K)


COMPONENTS = {
    # The heat capacity for t ≥ 0 is used at all temperatures. The one for t < 0 differs by 2.3 % at 0 °C.
    "water": Component(
        (997.18, 3.1439e-3, -3.7574e-3), (4176.2, -9.0864e-2, 5.4731e-3), (0.57109, 1.7625e-3, -6.7036e-6)
    ),
    "protein": Component((1329.9, -0.5184), (2008.2, 1.2089, -1.3129e-3), (0.17881, 1.1958e-3, -2.7178e-6)),
    # Some copies print the conductivity slope as -2.7604e-3, which turns k negative at 65 °C.
    "fat": Component((925.59, -0.41757), (1984.2, 1.4733, -4.8008e-3), (0.18071, -2.7604e-4, -1.7749e-7)),
    "carbohydrate": Component(
        (1599.1, -0.31046), (1548.8, 1.9625, -5.9399e-3), (0.20141, 1.3874e-3, -4.3312e-6)
    ),
    "fibre": Component((1311.5, -0.36589), (1845.9, 1.8306, -4.6509e-3), (0.18331, 1.2497e-3, -3.1683e-6)),
    "ash": Component((2423.8, -0.28063), (1092.6, 1.8896, -3.6817e-3), (0.32962, 1.4011e-3, -2.9069e-6)),
}
