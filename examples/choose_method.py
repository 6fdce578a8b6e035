"""Sizes one loop with the recommended viscosity and with Grigoraș's, which is 20 % higher when cold."""

from importlib.util import find_spec

import numpy as np

from brine_thermo import Brine, pipe

ours = Brine(CaCl2=0.28)
brines = {"recommended": ours, "Grigoraș eq 11": ours.using(viscosity="grigoras2016_eq11")}

print(f"150 kW in {ours} from -25 to -22 °C, through 120 m of pipe\n")
print(f"{'viscosity':16}{'mu, mPa s':>10}{'NPS':>6}{'Re':>8}{'dP, kPa':>9}{'pump, W':>9}")
loops = {}
for label, brine in brines.items():
    loops[label] = loop = pipe.size_loop(brine, T_supply=248.15, T_return=251.15, duty=150e3, length=120)
    mu = 1000 * brine.viscosity(249.65)
    print(f"{label:16}{mu:10.2f}{loop.NPS:6g}{loop.Re:8.0f}{loop.dP / 1e3:9.1f}{loop.pump_power:9.0f}")

if find_spec("matplotlib"):
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    axis, T = figure.subplots(), np.linspace(238.15, 293.15, 50)
    for label, loop in loops.items():
        drop = pipe.pressure_drop(
            brines[label], T, mass_flow=loop.mass_flow, diameter=loop.diameter, length=120
        )
        axis.plot(T - 273.15, drop.dP / 1e3, label=label)
    axis.set(xlabel="temperature, °C", ylabel="pressure drop in the chosen pipe, kPa")
    axis.legend()
    figure.savefig("choose_method.png")
    print("\nSaved choose_method.png")
