"""A brine as input objects for EnergyPlus."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .._version import __version__
from ..brine import Brine, ice
from ..brine.access import composition, require_single_brine
from ..errors import BrineError, warn, without_hints
from ..water import T0
from . import liquid_states

__all__ = ["idf"]

_PROPERTIES = {"Density": "density", "SpecificHeat": "heat_capacity", "Conductivity": "thermal_conductivity",
               "Viscosity": "viscosity"}  # fmt: skip
_BUILT_IN = ("water", "steam", "ethyleneglycol", "propyleneglycol")
#: EnergyPlus stops with a fatal error if a table has more temperatures than this.
_MAX_TEMPERATURES = 250
#: EnergyPlus allows names of 100 characters, and we append up to 13.
_LONGEST_NAME = 87
#: EnergyPlus converts a loop's volume flow to mass flow with the density at this temperature, K.
_T_FLOW = T0 + 5.05
_PER_LINE = 8


def _checked_name(name: object) -> str:
    if not isinstance(name, str) or not 0 < len(name.strip().encode("utf-8", "replace")) <= _LONGEST_NAME:
        raise BrineError(f"The name must be text of 1 to {_LONGEST_NAME} characters, not {name!r:.60}.")
    if re.search(r"[,;!]|^\s*#", name) or not name.isprintable():
        raise BrineError(
            "In EnergyPlus a name cannot contain a comma, a semicolon, ! or a line break, or start with "
            f"#: {name!r:.100}."
        )
    if name.strip().lower() in _BUILT_IN:
        raise BrineError(f"{name!r} is a fluid that EnergyPlus has built in. Choose another name.")
    return name.strip()


def _object(kind: str, fields: Sequence[str], numbers: Sequence[float] = ()) -> str:
    values = [f"{x:.7g}" for x in numbers]
    lines = [", ".join(values[first : first + _PER_LINE]) for first in range(0, len(values), _PER_LINE)]
    return ",\n  ".join([kind, *fields, *lines]) + ";\n"


@without_hints()
def idf(brine: Brine, name: str = "Brine") -> str:
    """The EnergyPlus objects that define a brine, as text to add to an input file.

    Parameters
    ----------
    brine : Brine
        The brine. Its chosen methods or fit are used.
    name : str, optional
        The fluid's name for the `PlantLoop`, whose fluid type must be UserDefinedFluidType. A name that would
        break the syntax of the file is rejected.

    Returns
    -------
    str

    Notes
    -----
    The tables cover the temperatures at which the brine is liquid and in range. Outside them EnergyPlus only
    warns, so keep the loop's minimum temperature above the limit given in the first lines of the text.

    Examples
    --------
    >>> print(idf(Brine(CaCl2=0.25), name="Rink brine").splitlines()[0])
    ! 25 % CaCl2 by mass, from brine_thermo ...
    """
    name, T = (
        _checked_name(name),
        liquid_states.temperatures(ice.refuse(require_single_brine(brine), "EnergyPlus"), _MAX_TEMPERATURES),
    )
    if not T[0] <= _T_FLOW <= T[-1]:
        warn(
            f"EnergyPlus converts volume flow to mass flow with the density at 5.05 °C, where {brine} is "
            "not known to be liquid."
        )
    fluid, temperatures, share = (
        f"{name} Data",
        f"{name} Temperatures",
        f"{sum(brine.composition.values()):.6g}",
    )
    by_mass = " by mass" if all(solute.basis == "mass" for solute in composition(brine)) else ""
    heading = (
        f"! {brine}{by_mass}, from brine_thermo {__version__}.\n"
        f"! It is liquid and in range from {T[0] - T0:.2f} to {T[-1] - T0:.2f} C. "
        "Outside that, EnergyPlus only warns.\n"
        "! In the PlantLoop, set Fluid Type to UserDefinedFluidType, and User Defined Fluid Type to "
        f"{name}.\n"
    )
    objects = [
        _object("FluidProperties:Name", [fluid, "Glycol"]),
        _object("FluidProperties:Temperatures", [temperatures], (T - T0).round(2).tolist()),
        *(
            _object(
                "FluidProperties:Concentration",
                [fluid, kind, temperatures, share],
                getattr(brine, property)(T),
            )
            for kind, property in _PROPERTIES.items()
        ),
        _object("FluidProperties:GlycolConcentration", [name, "UserDefinedGlycolType", fluid, share]),
    ]
    return "\n".join([heading, *objects])
