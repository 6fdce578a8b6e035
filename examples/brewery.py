"""A brewery with twelve jacketed tanks: the design, and a variable-speed pump at full and part load."""

from importlib.util import find_spec

from brine_thermo import Brine, pipe

TANKS, T_SUPPLY, T_CELLAR = range(1, 13), 269.15, 291.15
PIPES = {
    "schedule": "10S",
    "exclude": [1.25, 3.5],
    "insulation": 0.019,
    "T_ambient": T_CELLAR,
    "humidity": 0.75,
}

net = pipe.Network(Brine(propylene_glycol=0.35)).vessel("buffer", P=1.8e5, volume=2.0)
net.pump("pump", "buffer", "discharge", rpm=2900, efficiency=0.62).check_valve(
    "check", "discharge", "s0", Kv=90
)
net.device("chiller", "r0", "buffer", T_out=T_SUPPLY, dP=45e3, at_flow=8.0, volume=0.08)
for i in TANKS:
    T_beer = 285.15 if i <= 8 else 274.15  # eight tanks ferment, and four are cold
    net.pipe(f"supply {i}", f"s{i - 1}", f"s{i}", length=4, **PIPES)
    net.pipe(f"return {i}", f"r{i}", f"r{i - 1}", length=4, **PIPES)
    net.pipe(f"drop {i}", f"s{i}", f"in {i}", length=8, fittings={"elbow_90": 4, "ball_valve": 2}, **PIPES)
    net.device(
        f"tank {i}", f"in {i}", f"out {i}", UA=500, T_ambient=T_beer, dP=35e3, at_flow=0.65, volume=0.03
    )
    net.valve(f"valve {i}", f"out {i}", f"r{i}", mass_flow=0.65, dP_min=15e3)

design = net.solve()
print(f"The design, for glycol at -4 °C:\n{design}\n")
print(
    design.links.loc[["supply 1", "supply 6", "supply 12", "drop 1"], ["NPS", "velocity", "gradient"]].round(
        2
    )
)
print(design.links.loc[["valve 1", "valve 6", "valve 12"], ["Kv", "dP"]].round(1), "\n")
print(design.expansion_vessel(P_relief=5e5, T_max=303.15))
print(
    "A 100 kW chiller cools the glycol from 18 °C in "
    f"{design.pull_down(T_start=T_CELLAR, capacity=1e5) / 60:.0f} min.\n"
)

# The pump that was bought holds the design's pressure difference at the last tank.
at_last_tank = design.nodes.P["s12"] - design.nodes.P["r12"]
plant = design.network.changed(
    "pump",
    curve=[(0.0, 22.0), (0.005, 20.5), (0.008, 18.0), (0.012, 12.5)],
    efficiency=[(0.002, 0.33), (0.005, 0.58), (0.008, 0.66), (0.012, 0.55)],
    NPSH_required=[(0.002, 1.2), (0.008, 2.2), (0.012, 4.0)],
    dP=at_last_tank,
    between=("s12", "r12"),
)
print(f"At full load:\n{plant.solve()}\n")
for i in (1, 2, 4, 5, 7, 8, 10, 11):
    plant = plant.changed(f"valve {i}", Kv=0)
part_load = plant.solve()
print(f"With four tanks:\n{part_load}")

if find_spec("matplotlib"):
    part_load.plot("brewery.png")
    print("Saved brewery.png")
