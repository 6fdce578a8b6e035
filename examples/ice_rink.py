"""An ice rink: chooses the coolant, solves the network of 200 floor pipes, and rates the chiller."""

from importlib.util import find_spec

from brine_thermo import Brine, compare, pipe

T_SUPPLY, T_ICE, T_EVAPORATION = 261.15, 268.15, 257.15
BRANCHES = 200

# The chiller's wall is the coldest place, so the margin is measured from the evaporation temperature.
coolants = compare.coolants(T_EVAPORATION, margin=8)
print("Coolants that freeze 8 K below the refrigerant's -16 °C:")
print(coolants[["w", "pump_power", "h", "hazards"]].dropna().round(2).to_string(), "\n")
brine = Brine(CaCl2=coolants.w["CaCl2"])

net = pipe.Network(brine).tank("tank", P=2e5, T=T_SUPPLY)
net.pump("pump", "tank", "s0", curve=[(0.0, 22.0), (0.05, 19.5), (0.09, 12.0)], NPSH_required=4)
net.device("chiller", "r0", "tank", Kv=260, T_out=T_SUPPLY)
plastic = {"roughness": 7e-6}
for i in range(BRANCHES):
    net.pipe(f"floor {i}", f"s{i}", f"r{i}", diameter=0.025, length=120, U=25, T_ambient=T_ICE, **plastic)
for i in range(1, BRANCHES):
    net.pipe(f"supply {i}", f"s{i - 1}", f"s{i}", diameter=0.15, length=0.15, **plastic)
    net.pipe(f"return {i}", f"r{i}", f"r{i - 1}", diameter=0.15, length=0.15, **plastic)
flow = net.solve()
print(f"The floor on {brine}:\n{flow}")
print(f"The branches' flows differ by {flow.imbalance(f'floor {i}' for i in range(BRANCHES)):.0%}.\n")

plates = pipe.Plates(area=70, channels=120, width=0.5, gap=0.003, length=0.5, chevron_angle=60)
inlet = flow.links.loc["chiller"]
chiller = pipe.rate_chiller(
    brine, plates, T_in=inlet.T_in, mass_flow=inlet.mass_flow, T_evaporation=T_EVAPORATION, h_refrigerant=3000
)
print(f"The chiller at full load, for the floor's {-inlet.heat / 1e3:.0f} kW:\n{chiller}")

if find_spec("matplotlib"):
    flow.plot("ice_rink.png")
    print("Saved ice_rink.png")
