"""The same mackerel in three baths: freezing time, salt uptake and pump power."""

from importlib.util import find_spec

from brine_thermo import Brine, immersion, pipe

BATHS = [Brine(NaCl=0.23), Brine(NaCl=0.10, CaCl2=0.15), Brine(CaCl2=0.28)]
FISH, SHAPE = immersion.Food.named("mackerel_atlantic"), immersion.Cylinder(diameter=0.04)

print("2000 kg/h of 40 mm mackerel, from 5 °C to a core of -10 °C. Each bath is 9 K above its first solid.\n")
print(f"{'bath':24}{'T, °C':>7}{'time, min':>11}{'salt, g/kg':>12}{'load, kW':>10}{'NPS':>5}{'pump, kW':>10}")
runs = {}
for brine in BATHS:
    T = brine.crystallization().T + 9
    freezer = immersion.size_freezer(
        FISH, SHAPE, brine, throughput=2000 / 3600, T_brine=T, T_initial=278.15, T_target=263.15, velocity=0.3
    )
    loop = pipe.size_loop(brine, **freezer.loop, length=60, fittings={"elbow_90": 8}, equipment_dP=50e3)
    run = runs[str(brine)] = freezer.simulation
    print(
        f"{brine!s:24}{T - 273.15:7.1f}{run.time / 60:11.1f}{run.salt_uptake * 1e3:12.1f}"
        f"{freezer.duty / 1e3:10.0f}{loop.NPS:5g}{loop.pump_power / 1e3:10.2f}"
    )
print("\nUptake is an estimate for skinless flesh.")

if find_spec("matplotlib"):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.2), layout="constrained")
    core, salt = figure.subplots(1, 2)
    for label, run in runs.items():
        core.plot(run.history.time / 60, run.history.T_core - 273.15)
        salt.plot(run.history.time / 60, run.history.salt_uptake * 1e3, label=label)
    core.set(xlabel="time, min", ylabel="core temperature, °C")
    salt.set(xlabel="time, min", ylabel="salt uptake (estimate), g/kg")
    salt.legend()
    figure.savefig("compare_baths.png")
    print("Saved compare_baths.png")
