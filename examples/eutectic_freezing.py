"""Eutectic freeze crystallisation: ice and salt from a waste brine, and the cold that it takes."""

from importlib.util import find_spec

from brine_thermo import Brine, phase_diagram

FEED, T_FEED, FLOW = Brine(NaCl=0.08, CaCl2=0.01), 283.15, 1000 / 3600  # kg/s

print(f"1 t/h of {FEED}, from 10 °C\n")
print("   °C   ice, kg/h   NaCl.2H2O, kg/h   liquid, kg/h   duty, kW   the liquid")
for celsius in (-10, -20, -22.5, -23, -25, -30):
    state = FEED.equilibrium(273.15 + celsius)
    ice, salt = (3600 * FLOW * state.solids.get(name, 0.0) for name in ("ice", "NaCl.2H2O"))
    liquid, duty = 3600 * FLOW * state.liquid_fraction, FLOW * (FEED.enthalpy(T_FEED) - state.enthalpy)
    print(f"{celsius:5.1f}{ice:12.0f}{salt:18.1f}{liquid:15.1f}{duty / 1e3:11.1f}   {state.liquid}")

chilled = FEED.equilibrium(enthalpy=FEED.enthalpy(T_FEED) - 100e3 / FLOW)
print(f"\nA chiller of 100 kW reaches {chilled.T - 273.15:.1f} °C. The CaCl2 stays in the liquid.\n")

diagram = phase_diagram("NaCl", "CaCl2")
print(diagram)
if find_spec("matplotlib"):
    diagram.plot("eutectic_freezing.png")
