"""Fits a coolant that the package lacks to a small file of lab data, and sizes a pipe for it."""

import warnings
from importlib.util import find_spec
from pathlib import Path

import pandas as pd

from brine_thermo import BrineWarning, fitting, pipe

lab = pd.read_csv(Path(__file__).with_name("lab_data.csv"), skiprows=1)
data = pd.DataFrame(
    {
        "T": lab["T (°C)"] + 273.15,
        "my_coolant": lab["my_coolant (%)"] / 100,
        "density": lab["density (kg/m3)"],
        "viscosity": lab["viscosity (mPa s)"] / 1000,
        "heat_capacity": lab["heat capacity (kJ/kg K)"] * 1000,
        "thermal_conductivity": lab["thermal conductivity (W/m K)"],
        "freezing_point": lab["freezing point (°C)"] + 273.15,
    }
)
fit = fitting.fit(data, "my_coolant")
print(fit, fit.equation("viscosity"), sep="\n\n")

brine = fit.brine(0.40)
print(f"\n{brine} freezes at {brine.freezing_point() - 273.15:.1f} °C. For 80 kW from -15 to -12 °C:\n")
# The data have no vapour pressure, so size_loop warns that the NPSH is unknown. The result keeps the warning.
with warnings.catch_warnings():
    warnings.simplefilter("ignore", BrineWarning)
    loop = pipe.size_loop(brine, T_supply=258.15, T_return=261.15, duty=80e3, length=150)
print(loop, *(f"Warning: {message}" for message in loop.warnings), sep="\n\n")

if find_spec("matplotlib"):
    fit.plot("fit_to_pipe.png")
    print("\nSaved fit_to_pipe.png")
