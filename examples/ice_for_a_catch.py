"""The ice that chills a catch of cod in seawater slurry, with no chiller on board."""

from importlib.util import find_spec

from brine_thermo import Brine, immersion

COD, FISH = immersion.Food.named("cod_atlantic"), immersion.Cylinder(0.07)
SEAWATER = Brine(sea_salt=0.035).with_ice()

# Without T_brine or a capacity, simulate_tank finds the ice that the bath must start with.
tank = immersion.simulate_tank(
    COD,
    FISH,
    SEAWATER,
    food_mass=5000,
    brine_mass=2500,
    T_initial=285.15,
    T_target=273.15,
    duration=7200,
    h=150,
)
print(f"5 t of cod from 12 °C to a core of 0 °C within 2 h needs {tank.ice_at_start:.0f} kg of ice.")
print("Heat that leaks into the hold needs more.\n")
print(tank)

if find_spec("matplotlib"):
    tank.plot("ice_for_a_catch.png")
