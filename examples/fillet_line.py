"""Cod fillets on a line with an ethanol and salt bath: the load of each stage, and the solute uptake."""

from importlib.util import find_spec

from brine_thermo import Brine, immersion
from brine_thermo.immersion import Stage

THROUGHPUT = 1000 / 3600  # kg/s
COD, FILLET = immersion.Food.named("cod_atlantic"), immersion.Brick(0.02, 0.07, 0.18)
STAGES = [
    Stage(Brine(), T=274.15, velocity=0.2, duration=180, name="pre-chill"),
    Stage(Brine(ethanol=0.3, NaCl=0.05), T=249.15, velocity=0.3, T_target=268.15, name="freeze"),
    Stage(None, T=248.15, h=15, duration=180, name="drain"),
    Stage(None, h=0, duration=600, name="equalise"),
]

line = immersion.simulate_line(COD, FILLET, STAGES, T_initial=285.15)
print(f"1000 kg/h of 20 mm cod fillets from 12 °C\n\n{line}\n")
for name, stage in zip(line.names, line.stages):
    load, hold_up = THROUGHPUT * stage.heat_removed, THROUGHPUT * stage.time
    print(f"{name:10}{load / 1e3:6.1f} kW{hold_up:6.0f} kg on the belt")

if find_spec("matplotlib"):
    line.plot("fillet_line.png")
    print("Saved fillet_line.png")
