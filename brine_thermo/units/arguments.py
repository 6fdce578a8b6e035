"""The unit of each argument of the package's calculations. Reports show it, and plant files require it."""

from __future__ import annotations

from typing import NamedTuple


class Measure(NamedTuple):
    """A kind of quantity, the unit in which a summary shows it, and the units in which it is saved."""

    kind: str
    shown: str
    #: In order of preference. The last is the SI unit.
    written: tuple[str, ...]


_TEMPERATURE = Measure("temperature", "K", ("C", "K"))
_LENGTH = Measure("length", "m", ("m",))
_VOLUME_FLOW = Measure("volume flow", "m³/h", ("m3/h", "L/s", "m3/s"))
_POWER = Measure("power", "kW", ("kW", "W"))
_SHARE = Measure("share", "%", ("%", ""))
_NAMES = {
    _TEMPERATURE: "T T_ambient T_brine T_evaporation T_in T_initial T_out T_return T_start T_supply T_target "
    "T_max T_min freezing_point",
    Measure("temperature difference", "ΔK", ("K",)): "T_rise margin",
    _LENGTH: "length rise suction_head suction_length NPSH_required",
    Measure(
        "length", "mm", ("mm", "m")
    ): "diameter outside bores roughness wall insulation thickness width gap wall_thickness",
    Measure("area", "m²", ("m2",)): "area",
    Measure("volume", "L", ("L", "m3")): "volume equipment_volume",
    Measure("time", "min", ("h", "min", "s")): "time duration start end",
    Measure("mass", "kg", ("kg",)): "mass food_mass brine_mass",
    Measure("mass flow", "kg/s", ("kg/s",)): "mass_flow at_flow throughput",
    _VOLUME_FLOW: "volume_flow",
    _POWER: "heat duty capacity heat_gain",
    Measure("pressure", "kPa", ("kPa", "Pa")): "P dP dP_min equipment_dP tank_pressure P_relief",
    Measure("pressure", "Pa", ("Pa",)): "yield_stress",
    Measure("pressure gradient", "Pa/m", ("Pa/m",)): "max_gradient",
    Measure("velocity", "m/s", ("m/s",)): "velocity max_velocity skin",
    Measure("film coefficient", "W/(m² K)", ("W/m2/K",)): "h U h_outside h_refrigerant",
    Measure("conductance", "W/K", ("W/K",)): "UA",
    Measure("fouling", "m² K/W", ("m2K/W",)): "fouling",
    Measure(
        "thermal_conductivity", "W/(m K)", ("W/m/K",)
    ): "conductivity thermal_conductivity wall_conductivity insulation_conductivity",
    Measure("kinematic_viscosity", "m²/s", ("m2/s",)): "diffusivity",
    Measure("enthalpy", "kJ/kg", ("kJ/kg", "J/kg")): "enthalpy",
    Measure("density", "kg/m³", ("kg/m3",)): "density",
    _SHARE: "efficiency pump_efficiency speed humidity voidage uptake_target drag_out water_in water "
    "protein fat carbohydrate fibre ash salt assay",
}
#: The measure of each argument that has one. Any other is a name or a plain number.
MEASURES = {name: measure for measure, names in _NAMES.items() for name in names.split()}
#: The measures of a pair in those arguments that are, or may be, points of a curve.
PAIRS = {
    "curve": (_VOLUME_FLOW, _LENGTH),
    "duty": (_VOLUME_FLOW, _LENGTH),
    "NPSH_required": (_VOLUME_FLOW, _LENGTH),
    "efficiency": (_VOLUME_FLOW, _SHARE),
    "capacity": (_TEMPERATURE, _POWER),
}
