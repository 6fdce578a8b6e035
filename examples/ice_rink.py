"""An ice rink on two coolants: the headers and mains, the pump and the expansion vessel."""

from importlib.util import find_spec

from brine_thermo import Brine, compare, pipe

T_SUPPLY, T_ICE, T_EVAPORATION, T_HALL = 261.15, 268.15, 251.15, 288.15
BRANCHES = 200
TUBES = pipe.Tubes(count=900, diameter=0.016, length=5, passes=4)
#: h_outside is that of the concrete and the ice above a floor pipe.
FLOOR = {"schedule": "PE SDR11", "outside": 0.032, "length": 120, "T_ambient": T_ICE, "h_outside": 25}
MAINS = {"schedule": "PE SDR17", "exclude": [0.125, 0.14, 0.18, 0.225]}


def rink(brine: Brine) -> pipe.Network:
    net = pipe.Network(brine).vessel("vessel", P=2e5)
    net.pump(
        "pump", "vessel", "discharge", volume_flow=200 / 3600, rpm=1450, efficiency=0.78, NPSH_required=4
    )
    in_hall = {"length": 25, "fittings": {"elbow_90": 4, "butterfly_valve": 1}, "T_ambient": T_HALL}
    net.pipe("supply main", "discharge", "s0", **MAINS, **in_hall, insulation=0.019, humidity=0.7)
    net.pipe("return main", "r0", "inlet", **MAINS, **in_hall, insulation=0.019, humidity=0.7)
    net.chiller(
        "chiller", "inlet", "vessel", TUBES, T_evaporation=T_EVAPORATION, h_refrigerant=3000, T_out=T_SUPPLY
    )
    for i in range(BRANCHES):
        net.pipe(f"floor {i}", f"s{i}", f"r{i}", **FLOOR)
        net.tee(f"s{i}", branch=f"floor {i}").tee(f"r{i}", branch=f"floor {i}")
    for i in range(1, BRANCHES):
        net.pipe(f"supply {i}", f"s{i - 1}", f"s{i}", length=0.15, group="headers", **MAINS)
        net.pipe(f"return {i}", f"r{i}", f"r{i - 1}", length=0.15, group="headers", **MAINS)
    return net


# The chiller's wall is the coldest place, so the margin is measured from the evaporation temperature.
coolants = compare.coolants(T_EVAPORATION, margin=6)
for solute in ("propylene_glycol", "CaCl2"):
    brine = Brine({solute: coolants.w[solute]})
    flow = rink(brine).solve()
    print(f"The floor on {brine}, supplied at -12 °C:\n{flow}")
    print(
        f"A floor pipe has Re = {flow.links.Re['floor 0']:.0f} and h = {flow.links.h['floor 0']:.0f} W/(m² "
        "K)."
    )
    print(f"The headers have an outside diameter of {1000 * flow.links.outside['supply 1']:.0f} mm.")
    print(f"The floor pipes' flows differ by {flow.imbalance(f'floor {i}' for i in range(BRANCHES)):.0%}.\n")

print(f"The expansion vessel for {brine}:\n{flow.expansion_vessel(P_relief=4e5, T_max=303.15)}")
print(f"The brine alone cools from 15 °C in {flow.pull_down(T_start=T_HALL, capacity=350e3) / 60:.0f} min.")

if find_spec("matplotlib"):
    flow.plot("ice_rink.png")
    print("Saved ice_rink.png")
