"""The commands `props` and `mix`."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import click

from .. import interior, recipes, solutes
from ..brine import Brine
from ..errors import BrineError, NotMeasuredError, OutOfRangeError, sentences
from ..ground import inputs
from ..ground.report import Converter, Row, summary
from ..results import Crystallization, State
from ..solutes.record import PROPERTIES
from . import fluids, options, units
from .options import quantity

#: Label and unit of each value of `Brine.at`.
STATE = {
    "T": ("temperature", "K"),
    "rho": ("density", "kg/m³"),
    "mu": ("viscosity", "Pa s"),
    "Cp": ("heat capacity", "J/(kg K)"),
    "k": ("thermal conductivity", "W/(m K)"),
    "nu": ("kinematic viscosity", "m²/s"),
    "alpha": ("thermal diffusivity", "m²/s"),
    "Pr": ("Prandtl number", ""),
}
_LABELS = STATE | {
    "water_activity": ("water activity", ""),
    "vapor_pressure": ("vapour pressure", "kPa"),
    "enthalpy": ("enthalpy", "kJ/kg"),
    "freezing_point": ("freezing point", "K"),
    "first_solid": ("first solid on cooling", ""),
    "T_first_solid": ("  which forms at", "K"),
    "margin": ("margin to first solid", "ΔK"),
    "solute": ("solute", ""),
    "w": ("concentration", "%"),
    "w_now": ("concentration now", "%"),
    "sg": ("specific gravity at 60 °F", ""),
    "mass": ("batch", "kg"),
    "water": ("  water", "kg"),
    "product": ("  product to add", "kg"),
    "assay": ("  of assay", "%"),
}
_ESTIMATED = {
    "viscosity": "density and viscosity",
    "heat_capacity": "heat capacity and conductivity",
    "freezing_point": "freezing point",
}


def _or_none(compute: Callable[[], Any]) -> Any:
    """None outside the range, and NaN for what was not measured."""
    try:
        return compute()
    except OutOfRangeError:
        return None
    except NotMeasuredError:
        return math.nan


def _show(values: dict[str, Any], as_json: bool, convert: Converter, notes: list[str]) -> None:
    rows: list[Row] = [
        (_LABELS[key][0], "none in range", "") if value is None else (_LABELS[key][0], value, _LABELS[key][1])
        for key, value in values.items()
    ]
    options.show(values, as_json, convert, lambda convert: "\n".join([summary(rows, convert), *notes]))


@click.command()
@options.brine_argument
@quantity("-T", "--temperature", "T", kind="temperature", required=True, help="Such as -10C, 14F or 263.15K.")
@click.option("--extrapolate", is_flag=True, help="Answer outside the model's range.")
@click.option("--metastable", is_flag=True, help="Answer for supercooled or supersaturated liquid.")
@fluids.choice_options
@options.units_option
@options.json_option
def props(
    brine: tuple[str, ...],
    T: float,
    methods: tuple[str, ...],
    convert: Converter,
    as_json: bool,
    **flags: bool,
) -> None:
    """All properties of one brine, and its margin to the first solid.

    \b
    Example:
      brine-thermo props NaCl=15% CaCl2=5% -T -10C
    """
    liquid = fluids.brine_of(brine, methods)

    def value(name: str) -> Any:
        try:
            return getattr(liquid, name)(T, **flags) if interior.has(liquid, name) else math.nan
        except BrineError as error:
            error.advice = sentences(
                error.advice, f"Pass --{error.flag} to go on regardless." if error.flag else ""
            )
            raise

    state = State(T, *map(value, PROPERTIES))
    values = {key: getattr(state, key) for key in STATE}
    values |= {key: value(key) for key in ("water_activity", "vapor_pressure", "enthalpy")}
    values["freezing_point"] = _or_none(liquid.freezing_point)
    solid = _or_none(liquid.crystallization)
    first = (solid.solid, solid.T, T - solid.T) if isinstance(solid, Crystallization) else [solid] * 3
    values |= dict(zip(("first_solid", "T_first_solid", "margin"), first))
    if isinstance(solid, Crystallization):
        interior.freeze_margin(liquid, T)  # for its warning
    notes = [
        f"Estimate ({label}): {method.estimate}."
        for name, label in _ESTIMATED.items()
        for method in liquid.methods(name)[:1]
        if method.estimate
    ]
    _show(values, as_json, convert, notes)


def _amount(text: str, _kind: str) -> tuple[str, float]:
    kind = "volume" if units.conversion(units.split(text)[1], "volume") else "mass"
    return kind, inputs.size(units.quantity(text, kind), "The batch")


@click.command()
@click.argument("solute")
@quantity("--freezing-point", kind="temperature", help="The freezing point to reach.")
@click.option("--sg", type=float, help="Hydrometer reading: specific gravity.")
@click.option("--baume", type=float, help="Hydrometer reading: degrees Baumé, US heavy scale.")
@click.option("--salometer", type=float, help="Hydrometer reading: degrees salometer.")
@quantity(
    "-T",
    "--temperature",
    "T",
    kind="temperature",
    help="Of the sample, and of a batch given by volume [60F].",
)
@click.option(
    "--batch", type=options.Quantity("amount", _amount), default="1000kg", help="Mass or volume [1000kg]."
)
@quantity(
    "--assay", kind="fraction", default="100%", help="Anhydrous solute in the product, such as 77% [100%]."
)
@fluids.choice_options
@options.units_option
@options.json_option
def mix(
    solute: str,
    freezing_point: float | None,
    T: float | None,
    batch: tuple[str, float],
    assay: float,
    methods: tuple[str, ...],
    convert: Converter,
    as_json: bool,
    **readings: float | None,
) -> None:
    """The concentration for a freezing point or a hydrometer reading, and the recipe.

    With both, the recipe tops up a batch that has the reading until it has the freezing point.

    \b
    Example:
      brine-thermo mix CaCl2 --freezing-point -30C --assay 77% --batch 2m3
      brine-thermo mix CaCl2 --sg 1.22 -T -10C --freezing-point -35C --assay 77%
    """
    record, T = solutes.canonical(solute), recipes.T_CALIBRATION if T is None else T
    solute, like = record.name, fluids.brine_of({record: 0.0}, methods)

    def method_for(property: str) -> str | None:
        return next((method.name for method in like.methods(property)), None)

    def alike(brine: Brine) -> Brine:
        return interior.with_composition(like, interior.composition(brine))

    measured = None
    if options.given(**readings):
        scale, reading = options.exactly_one("the reading", **readings)
        measured = alike(recipes.from_hydrometer(solute, reading, T, scale, method_for("density")))
    target = measured
    if freezing_point is not None:
        target = alike(Brine.from_freezing_point(solute, freezing_point, method_for("freezing_point")))
    if target is None:
        raise BrineError("Give --freezing-point, or a reading with --sg, --baume or --salometer.")
    w, (kind, amount) = target.composition[solute], batch
    mass = amount * (measured or target).density(T) if kind == "volume" else amount
    values: dict[str, Any] = {
        "solute": solute,
        "w": w,
        "freezing_point": _or_none(target.freezing_point),
        "sg": _or_none(lambda: recipes.hydrometer(target)),
    }
    if measured is None or measured is target:
        per_kg_of_water = recipes.top_up(1.0, 0.0, w, assay)
        water = mass / (1 + per_kg_of_water)
        values |= {"mass": mass, "water": water, "product": mass - water}
    else:
        w_now = measured.composition[solute]
        values |= {"w_now": w_now, "mass": mass, "product": recipes.top_up(mass, w_now, w, assay)}
    notes = [record.data["on_dissolving"]] if "on_dissolving" in record.data else []
    _show(values | {"assay": assay}, as_json, convert, notes)
