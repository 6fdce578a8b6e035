"""Pick a mixed brine by its freezing point, freeze shrimp in it, and size the pipe to the chiller."""

from importlib.util import find_spec

from thermo import Mixture

from brine_thermo import Brine, immersion, pipe, plugin

T_BATH, T_RISE, MARGIN = 255.15, 2.0, 4.0  # K

print(f"{'NaCl, %':>8}{'CaCl2, %':>10}{'freezing point by UNIQUAC, °C':>31}")
for total in range(20, 27):
    brine = Brine(NaCl=0.4 * total / 100, CaCl2=0.6 * total / 100)
    T_freezing = brine.freezing_point("extended_uniquac")
    print(f"{0.4 * total:8.1f}{0.6 * total:10.1f}{T_freezing - 273.15:31.1f}")
    if T_freezing < T_BATH - T_RISE - MARGIN:
        break

with plugin.registered():
    w = brine.composition
    bath = Mixture(["water", *w], ws=[1 - sum(w.values()), *w.values()], T=T_BATH)
print(f"\n{brine} at {T_BATH - 273.15:.0f} °C, from thermo with the plugin:")
print(f"{bath.rho:.0f} kg/m³, {bath.mu * 1e3:.2f} mPa s, {bath.Cp:.0f} J/(kg K), {bath.k:.3f} W/(m K)")

# The film coefficient is calculated from the same properties, with the correlations in ht.
freezer = immersion.size_freezer(
    immersion.Food.named("shrimp"),
    immersion.Cylinder(diameter=0.015),
    brine,
    throughput=1000 / 3600,
    T_brine=T_BATH,
    T_rise=T_RISE,
    T_initial=283.15,
    T_target=263.15,
    velocity=0.2,
)
loop = pipe.size_loop(brine, **freezer.loop, length=40, fittings={"elbow_90": 8}, equipment_dP=50e3)
print(f"\nOne 15 mm shrimp, from 10 °C to a core of -10 °C\n{freezer.simulation}")
print(f"\nThe freezer, for 1000 kg/h\n{freezer}")
print(f"\nThe loop to the chiller\n{loop}")

if find_spec("matplotlib"):
    freezer.simulation.plot("immersion_freezer.png")
    print("\nSaved immersion_freezer.png")
