"""A cold store's loop on potassium formate and on ice slurry, side by side."""

from importlib.util import find_spec

from brine_thermo import Brine, pipe

DUTY, LENGTH, T_SUPPLY = 250e3, 160.0, 263.15
JOB = {"duty": DUTY, "length": LENGTH, "fittings": {"elbow_90": 12}, "T_supply": T_SUPPLY}

formate = Brine.from_freezing_point("potassium_formate", T_SUPPLY - 8)
# The slurry's liquid freezes at the supply temperature, and makes up 80 % of its mass.
liquid = Brine.from_freezing_point("ethanol", T_SUPPLY).composition["ethanol"]
slurry = Brine(ethanol=0.8 * liquid).with_ice(yield_stress=3.0)  # a guess: measure that of your own slurry

loops = {
    "formate": pipe.size_loop(formate, T_return=T_SUPPLY + 3, **JOB),
    "slurry": pipe.size_loop(slurry, T_return=slurry.freezing_point(), max_gradient=800, **JOB),
}
print(f"{DUTY / 1e3:.0f} kW at -10 °C through {LENGTH:.0f} m, on {formate} or on {slurry} with 20 % ice\n")
print(f"{'':10}{'kg/s':>7}{'NPS':>6}{'m/s':>7}{'kPa':>7}{'pump, W':>9}")
for name, loop in loops.items():
    flow = f"{loop.mass_flow:7.1f}{loop.NPS:6g}{loop.velocity:7.2f}"
    print(f"{name:10}{flow}{loop.dP / 1e3:7.1f}{loop.pump_power:9.0f}")
print(f"\nThe {loops['slurry'].estimate} is an estimate.")

if find_spec("matplotlib"):
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    for axes, label, name in zip(
        figure.subplots(1, 2), ("flow, kg/s", "pump power, W"), ("mass_flow", "pump_power")
    ):
        axes.bar(list(loops), [getattr(loop, name) for loop in loops.values()])
        axes.set(ylabel=label)
    figure.savefig("cold_store_slurry.png")
