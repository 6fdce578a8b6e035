"""A freeze concentrator in thermo: a crystalliser, an ice separator, and a recycle of its liquor."""

from importlib.util import find_spec

import numpy as np
from thermo import EquilibriumStream

from brine_thermo import Brine, plugin

flasher = plugin.flasher(["water", "NaCl"], solids=True)
P, T_CRYSTALLISER = 101325.0, 258.15
RECYCLE = 0.8  # the share of the liquor that returns, to keep the slurry pumpable
WETNESS = 0.03  # kg of liquor that leaves with each kg of ice


def stream(moles: np.ndarray, **state: float) -> EquilibriumStream:
    return EquilibriumStream(flasher, ns=moles.tolist(), P=P, **state)


feed = EquilibriumStream(flasher, ws=[0.95, 0.05], m=1.0, T=278.15, P=P)
recycled = np.array(feed.ns)
for _ in range(200):
    slurry = stream(feed.ns + recycled, T=T_CRYSTALLISER)
    (ice,), liquor = slurry.solids, np.array(slurry.liquid0.ns)
    carried = liquor * WETNESS * ice.m / slurry.liquid0.m
    recycled, before = RECYCLE * (liquor - carried), recycled
    if abs(recycled - before).max() < 1e-9:
        break

recycle = stream(recycled, T=T_CRYSTALLISER)
mixed = stream(feed.ns + recycled, energy=feed.energy + recycle.energy)
wet_ice = stream(ice.ns + carried, T=T_CRYSTALLISER)
product = stream(liquor - carried - recycled, T=T_CRYSTALLISER)
duty = mixed.energy - slurry.energy

streams = {
    "feed": feed,
    "recycle": recycle,
    "mixed": mixed,
    "slurry": slurry,
    "ice": wet_ice,
    "product": product,
}
print(f"{'':10}{'T, °C':>8}{'kg/s':>8}{'NaCl, %':>9}{'ice, %':>8}")
for name, each in streams.items():
    frozen = sum(solid.m for solid in each.solids) / each.m
    print(f"{name:10}{each.T - 273.15:8.2f}{each.m:8.3f}{100 * each.ws()[1]:9.2f}{100 * frozen:8.1f}")

mass_error = abs(np.subtract(feed.ms, wet_ice.ms) - product.ms).max()
energy_error = abs(feed.energy - duty - wet_ice.energy - product.energy)
print(f"\nThe crystalliser's duty is {duty / 1e3:.1f} kW.")
print(f"The balances close to {mass_error:.0e} kg/s and {energy_error:.0e} W.")
assert mass_error < 1e-8 and energy_error < 0.1

if find_spec("matplotlib"):
    from matplotlib.figure import Figure

    figure, w = Figure(layout="constrained"), np.linspace(0, 0.23, 50)
    axes = figure.subplots()
    axes.plot(100 * w, Brine(NaCl=w).freezing_point() - 273.15, label="ice line")
    for name, each in streams.items():
        axes.plot(100 * each.ws()[1], each.T - 273.15, "o", label=name)
    axes.set(xlabel="NaCl in the whole stream (% by mass)", ylabel="temperature (°C)")
    axes.legend()
    figure.savefig("freeze_concentrator.png")
