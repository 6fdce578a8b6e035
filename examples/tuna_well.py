"""A tuna well as it is run: three sets of fish are chilled in seawater, salted, frozen and stored dry."""

from importlib.util import find_spec

from brine_thermo import Brine, immersion

HOUR, SEA = 3600, 301.15  # s, and K
SKIPJACK, FISH = immersion.Food.named("tuna_skipjack"), immersion.Ellipsoid(0.11, 0.14, 0.55)
#: The capacity, W, with the brine at -15 and at 10 °C.
CHILLER = [(258.15, 85e3), (283.15, 160e3)]

well = immersion.simulate_tank(
    SKIPJACK,
    FISH,
    Brine(sea_salt=0.035).with_ice(),  # seawater at -1 °C is close to freezing, so allow for ice
    food_mass=20e3,
    brine_mass=25e3,
    T_initial=SEA,
    T_start=275.15,
    T_brine=272.15,
    capacity=CHILLER,
    T_target=263.15,
    h=150,  # W/(m² K): a loaded tank has at most the coefficient of a still bath
    skin=1e-9,  # m/s: a rough estimate for fish with their skin on
    events=[
        immersion.Load(time=10 * HOUR, mass=15e3),
        immersion.Load(time=30 * HOUR, mass=15e3),
        immersion.Addition(time=44 * HOUR, mass=6.5e3, what="NaCl", T=SEA),
        immersion.SetPoint(time=44 * HOUR, T=258.15),
    ],
    then=immersion.Stage(None, T=253.15, h=3, duration=72 * HOUR, name="three days of dry storage"),
)
print(
    f"50 t of skipjack from 28 °C to a core of -10 °C, in a well that starts with 25 t of seawater\n\n{well}"
)
print(f"\nThe brine can be pumped out after {well.time / HOUR:.1f} h.")

if find_spec("matplotlib"):
    well.plot("tuna_well.png")
    print("Saved tuna_well.png")
