"""Compares our methods, thermo's and CoolProp's (if it is installed) with the papers' tables."""

from importlib.util import find_spec

from brine_thermo import Brine, compare

for property in ("density", "viscosity"):
    for solute in ("NaCl", "CaCl2"):
        data = compare.paper_data(property, solute)
        print(f"\n{solute} {property}: {len(data)} points of {data.source[0]}")
        print(f"{'method':36}{'bias':>9}{'mean':>9}{'worst':>10}{'covered':>9}")
        for row in compare.rank(property, data).dropna(subset="mean").itertuples():
            print(f"{row.method:36}{row.bias:9.2%}{row.mean:9.2%}{row.worst:10.2%}{row.covered:9.0%}")

print("\nEach paper's equations were fitted to its own table, so this is not an independent test of them.")
print("The CaCl2 viscosities below -5 °C lie about 20 % above the trend of the measurements.")

if find_spec("matplotlib"):
    temperatures = [253.15 + step / 2 for step in range(141)]
    compare.plot(compare.evaluate("viscosity", Brine(NaCl=0.22), temperatures), "compare_with_thermo.png")
    print("\nSaved compare_with_thermo.png")
