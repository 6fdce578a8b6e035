"""The command `props`."""

from __future__ import annotations

import math
from typing import Any

import click

from ...brine import access, margins
from ...errors import BrineError, if_known, join_sentences
from ...output.summary import Entry, summary
from ...results import Crystallization, State
from ...solutes.record import PROPERTIES
from ...units.systems import Converter
from .. import brine_options, options
from ..options import quantity

#: Label and unit of each value of `Brine.at`.
_STATE = {
    "T": ("temperature", "K"),
    "rho": ("density", "kg/m³"),
    "mu": ("viscosity", "Pa s"),
    "Cp": ("heat capacity", "J/(kg K)"),
    "k": ("thermal conductivity", "W/(m K)"),
    "nu": ("kinematic viscosity", "m²/s"),
    "alpha": ("thermal diffusivity", "m²/s"),
    "Pr": ("Prandtl number", ""),
}
_LABELS = _STATE | {
    "water_activity": ("water activity", ""),
    "vapor_pressure": ("vapour pressure", "kPa"),
    "enthalpy": ("enthalpy", "kJ/kg"),
    "freezing_point": ("freezing point", "K"),
    "first_solid": ("first solid on cooling", ""),
    "T_first_solid": ("  which forms at", "K"),
    "margin": ("margin to first solid", "ΔK"),
    "ice_fraction": ("ice", "% by mass"),
    "Cp_apparent": ("heat capacity with melting", "J/(kg K)"),
}
_ESTIMATED = {
    "viscosity": "density and viscosity",
    "heat_capacity": "heat capacity and conductivity",
    "freezing_point": "freezing point",
}


@click.command()
@options.brine_argument
@quantity("-T", "--temperature", "T", kind="temperature", help="Such as -10C, 14F or 263.15K.")
@options.ice_option
@click.option("--extrapolate", is_flag=True, help="Give values outside the model's range.")
@click.option("--metastable", is_flag=True, help="Give values for a supercooled or supersaturated liquid.")
@brine_options.choice_options()
@options.units_option
@options.json_option
def props(
    brine: tuple[str, ...],
    T: Any,
    ice: float | None,
    methods: tuple[str, ...],
    convert: Converter,
    as_json: bool,
    **flags: bool,
) -> None:
    """All properties of one brine, and its margin to the first solid.

    \b
    Example:
      brine-thermo props NaCl=15% CaCl2=5% -T -10C
      brine-thermo props NaCl=5% --ice 20%
    """
    liquid, T = brine_options.with_ice(brine_options.brine_of(brine, methods), ice, T, "-T")
    options.require_temperature(T)

    def value(name: str) -> Any:
        try:
            return getattr(liquid, name)(T, **flags) if access.has_property(liquid, name) else math.nan
        except BrineError as error:
            error.advice = join_sentences(
                error.advice, f"To get a value without this check, give --{error.flag}." if error.flag else ""
            )
            raise

    state = State(T, *map(value, PROPERTIES))
    values = {key: getattr(state, key) for key in _STATE}
    values |= {key: value(key) for key in ("water_activity", "vapor_pressure", "enthalpy")}
    values["freezing_point"] = if_known(liquid.freezing_point)
    solid = if_known(liquid.crystallization)
    first = (solid.solid, solid.T, T - solid.T) if isinstance(solid, Crystallization) else [solid] * 3
    values |= dict(zip(("first_solid", "T_first_solid", "margin"), first))
    if isinstance(solid, Crystallization):
        margins.freeze_margin(liquid, T)  # for its warning
    if ice is not None:
        del values["margin"]
        values |= {"ice_fraction": ice, "Cp_apparent": liquid.slurry(ice_fraction=ice).Cp_apparent}
    notes = [
        f"Estimate ({label}): {method.estimate}."
        for name, label in _ESTIMATED.items()
        for method in liquid.methods(name)[:1]
        if method.estimate
    ]
    entries = [
        Entry(_LABELS[key][0], "none in range")
        if value is None
        else Entry(_LABELS[key][0], value, _LABELS[key][1])
        for key, value in values.items()
    ]
    basis = next((solute.basis for solute in access.composition(liquid)), "mass")
    values[f"{basis}_fractions"] = dict(liquid.composition)
    options.show(values, as_json, convert, lambda convert: "\n".join([summary(entries, convert), *notes]))
