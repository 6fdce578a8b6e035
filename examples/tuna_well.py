"""A tuna well with salted seawater: the time to freeze 50 t, and the capacity needed to do it in 18 h."""

from importlib.util import find_spec

from brine_thermo import Brine, immersion

SKIPJACK, FISH = immersion.Food.named("tuna_skipjack"), immersion.Ellipsoid(0.11, 0.14, 0.55)
BRINE = Brine(sea_salt=0.027, NaCl=0.205)
WELL = {
    "food_mass": 50e3,
    "brine_mass": 25e3,
    "T_brine": 258.15,
    "T_initial": 301.15,
    "T_target": 263.15,
    "h": 150,  # W/(m² K): a loaded tank has at most the coefficient of a still bath
    "diffusivity": 1e-11,  # m²/s: a rough estimate for fish with their skin on
}


def chiller(T_brine: float) -> float:
    """The capacity, W: 150 kW with the brine at -10 °C, and 3 % more for each kelvin warmer."""
    return 150e3 * (1 + 0.03 * (T_brine - 263.15))


well = immersion.simulate_tank(SKIPJACK, FISH, BRINE, capacity=chiller, **WELL)
print(f"50 t of skipjack from 28 °C to a core of -10 °C, in 25 t of {BRINE}\n\n{well}\n")
faster = immersion.simulate_tank(SKIPJACK, FISH, BRINE, duration=18 * 3600, **WELL)
print(f"That is {well.time / 3600:.1f} h. For 18 h it needs a steady {faster.capacity / 1e3:.0f} kW.")

if find_spec("matplotlib"):
    well.plot("tuna_well.png")
    print("Saved tuna_well.png")
