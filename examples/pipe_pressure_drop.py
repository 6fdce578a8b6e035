"""A pipe calculation with thermo and fluids. Adding plugin.register() makes it valid for cold brine."""

from importlib.util import find_spec

from fluids import Reynolds, nearest_pipe, one_phase_dP
from thermo import Mixture

from brine_thermo import plugin

plugin.register()

MASS_FLOW, LENGTH, ROUGHNESS = 8.0, 100.0, 4.57e-5  # kg/s, m, m
_, DIAMETER, _, _ = nearest_pipe(NPS=3, schedule="40")
BRINES = {
    ("sodium chloride", 0.23): [10, 0, -10, -15, -20],
    ("calcium chloride", 0.28): [10, 0, -10, -20, -30, -35],
}

print(f"{MASS_FLOW:g} kg/s through {LENGTH:g} m of NPS 3 Schedule 40 steel\n")
print(f"{'brine':22}{'T, °C':>7}{'rho, kg/m³':>12}{'mu, mPa s':>11}{'Re':>8}{'dP, kPa':>9}")
curves = {}
for (salt, w), temperatures in BRINES.items():
    label = f"{w:.0%} {salt}"
    curves[label] = temperatures, []
    for t in temperatures:
        brine = Mixture(["water", salt], ws=[1 - w, w], T=273.15 + t)
        velocity = MASS_FLOW / (brine.rho * 3.14159265 / 4 * DIAMETER**2)
        Re = Reynolds(V=velocity, D=DIAMETER, rho=brine.rho, mu=brine.mu)
        dP = one_phase_dP(MASS_FLOW, brine.rho, brine.mu, DIAMETER, ROUGHNESS, LENGTH)
        curves[label][1].append(dP / 1e3)
        print(f"{label:22}{t:7}{brine.rho:12.1f}{brine.mu * 1e3:11.2f}{Re:8.0f}{dP / 1e3:9.1f}")

if find_spec("matplotlib"):
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    axis = figure.subplots()
    for label, curve in curves.items():
        axis.plot(*curve, "o-", label=label)
    axis.set(xlabel="temperature, °C", ylabel="pressure drop, kPa")
    axis.legend()
    figure.savefig("pipe_pressure_drop.png")
    print("\nSaved pipe_pressure_drop.png")
