"""The four systems of the extended UNIQUAC paper, a bath for -25 °C, and the same bath after a refit.

Tello Alonso, Peralta, Rubiolo and Zorrilla (2011), J. Food Eng. 104, 143–148, test their model on NaCl with
each of four other solutes. Their tables give only the ends of each measured series, so each panel has those
points, and the model's curve at the same proportions. The values in bath_data.csv are made up.
"""

from importlib.util import find_spec
from pathlib import Path

import numpy as np

from brine_thermo import Brine, compare, fitting, recipes

T0, OTHERS = 273.15, ("KCl", "CaCl2", "MgCl2", "ethanol")
points = compare.paper_data("freezing_point")
series = {}
print("system            points   mean error of extended UNIQUAC, K")
for other in OTHERS:
    rows = points[(points[[each for each in OTHERS if each != other]] == 0).all(axis=1) & (points[other] > 0)]
    strength = np.linspace(0, 1, 40)[:, None]
    w = {name: strength * rows[name].to_numpy() for name in ("NaCl", other)}
    curves = Brine(w).freezing_point("extended_uniquac", metastable=True, extrapolate=True)
    series[other] = sum(w.values()), curves, rows.value.to_numpy()
    print(f"NaCl + {other:10}{len(rows):7}{np.mean(abs(curves[-1] - rows.value)):10.2f}")

job = {"solutes": ["NaCl", "ethanol"], "T": T0 - 25, "margin": 4.0}
first = recipes.formulate(**job)
print(f"\nThe least viscous bath for -25 °C:\n{first}")

refit = fitting.fit_activity(Path(__file__).with_name("bath_data.csv"), "recommended")
print(f"\nThe model refitted to our own freezing points:\n{refit}")
second = recipes.formulate(**job, model=refit)
print(f"\nThe same job on the refitted model:\n{second}")

if find_spec("matplotlib"):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 7), layout="constrained")
    for axis, (other, (total, curves, measured)) in zip(figure.subplots(2, 2).flat, series.items()):
        axis.plot(100 * total, curves - T0, color="grey", linewidth=1)
        axis.plot(100 * total[-1], measured - T0, "o")
        axis.set(title=f"NaCl + {other}", xlabel="solutes, % by mass", ylabel="freezing point, °C")
    figure.savefig("design_a_bath.png")
    second.plot("design_a_bath_region.png")
