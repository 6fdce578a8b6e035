"""The command `pipe`. It imports the package `pipe` only when it runs, so other commands start quickly."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

import click
import numpy as np

from ...errors import BrineError
from ...output.plots import finish, mark, new_figure
from ...units import quantities
from ...units.systems import Converter
from .. import brine_options, options
from ..options import given, quantity


def _flow(text: str, _kind: str) -> tuple[str, float]:
    """Whether --flow is a "volume flow" or a "mass flow", and its value in SI."""
    kind = quantities.kind_among(text, "volume flow", "mass flow")
    return kind, quantities.quantity(text, kind)


def _nominal_size(text: str, _kind: str) -> float:
    size, unit = quantities.split_typed(text)
    if unit.lower() not in ("", "in", '"'):
        raise BrineError(f"A nominal pipe size is in inches, as in 2 or 1-1/2, not {text[:40]!r}.")
    return size


def _stocked_size(text: str, kind: str) -> float:
    """A nominal size, or an outside diameter in m if it has a metric unit."""
    is_nominal = quantities.split_typed(text)[1].lower() in ("", "in", '"')
    return _nominal_size(text, kind) if is_nominal else quantities.quantity(text, "length")


def _fittings(words: tuple[str, ...]) -> dict[str, float]:
    """The number of each fitting, from words such as elbow_90=6."""
    counts: dict[str, float] = {}
    for word in words:
        name, _, count = word.partition("=")
        if count and not count.isdecimal():
            raise BrineError(
                f"A fitting must be a name with a whole number, such as elbow_90=6, not {word!r}."
            )
        counts[name] = counts.get(name, 0.0) + float(count or 1)
    return counts


@click.command()
@options.brine_argument
@quantity("--length", kind="length", required=True, help="Total length of pipe, supply plus return.")
@quantity("--duty", kind="power", help="Size a loop for this cooling duty.")
@quantity(
    "--supply", "T_supply", kind="temperature", help="With --duty: temperature of the brine from the chiller."
)
@quantity(
    "--return", "T_return", kind="temperature", help="With --duty: temperature of the brine to the chiller."
)
@quantity("--max-velocity", kind="velocity", help="With --duty: highest allowed velocity [3m/s].")
@quantity(
    "--max-gradient",
    kind="pressure gradient",
    help="With --duty: highest allowed friction loss per length [400Pa/m].",
)
@click.option("--schedule", help="With --duty: pipe schedule, such as 80, 10S, EN10220 or 'PE SDR11' [40].")
@click.option("--dn", "DN", type=float, help="With --duty: rate this DN instead of selecting a size.")
@quantity("--outside", kind="length", help="With --duty: rate the size with this outside diameter.")
@click.option(
    "--exclude",
    type=options.Quantity("size", _stocked_size),
    multiple=True,
    help="With --duty: a size that is not stocked, such as 3-1/2, 125 or 140mm. Repeatable.",
)
@click.option(
    "--rpm", "pump_rpm", type=float, help="With --duty: speed of the pump, to correct it for viscosity."
)
@click.option(
    "--nps",
    "NPS",
    type=options.Quantity("size", _nominal_size),
    help="With --duty: rate this nominal size instead of selecting one.",
)
@quantity(
    "--ambient",
    "T_ambient",
    kind="temperature",
    help="With --duty: air temperature, for the heat gain and the expansion volume.",
)
@quantity("--insulation", kind="length", help="With --ambient: thickness of the insulation.")
@quantity(
    "--start", "T_start", kind="temperature", help="With --duty: also rate a start-up at this temperature."
)
@click.option(
    "--material",
    help="With --duty: steel, stainless, galvanized, copper, plastic or pvc [the schedule's].",
)
@click.option(
    "--kv",
    "Kv",
    type=float,
    multiple=True,
    help="With --duty: Kv of a device, in m³/h of water at 1 bar. Repeatable.",
)
@quantity(
    "--equipment",
    "equipment_dP",
    kind="pressure",
    multiple=True,
    help="With --duty: a fixed pressure drop in equipment. Repeatable; the values add up.",
)
@options.share("--efficiency", "pump_efficiency", help="With --duty: efficiency of the pump [70%].")
@quantity(
    "--suction-head", kind="length", help="With --duty: height of the liquid level above the pump [0m]."
)
@click.option(
    "--flow",
    type=options.Quantity("flow", _flow),
    help="Instead of --duty: find the pressure drop at this mass or volume flow.",
)
@quantity("--diameter", kind="length", help="With --flow: inside diameter.")
@quantity("-T", "--temperature", "T", kind="temperature", help="With --flow: temperature of the brine.")
@click.option(
    "--fitting",
    multiple=True,
    metavar="NAME=COUNT",
    help="A fitting and its number, such as elbow_90=6. Repeatable.",
)
@quantity("--rise", kind="length", help="Height of the outlet above the inlet.")
@quantity("--roughness", kind="length", help="Roughness of the pipe wall [new steel].")
@options.ice_option
@quantity("--yield-stress", kind="pressure", help="With --ice: the slurry's yield stress, such as 2Pa.")
@brine_options.choice_options()
@options.report_option
@options.plot_option
@options.units_option
@options.json_option
def pipe(
    brine: tuple[str, ...],
    length: float,
    flow: tuple[str, float] | None,
    diameter: Any,
    T: Any,
    fitting: tuple[str, ...],
    rise: float | None,
    roughness: float | None,
    ice: float | None,
    yield_stress: float | None,
    methods: tuple[str, ...],
    plot: Path | None,
    convert: Converter,
    as_json: bool,
    **loop: Any,
) -> None:
    """Size a loop and its pump for a duty, or find the pressure drop in one pipe.

    \b
    Example:
      brine-thermo pipe CaCl2=28% --duty 150kW --supply -25C --return -22C --length 120m
      brine-thermo pipe NaCl=20% --flow 50gpm --diameter 2in --length 300ft -T 14F --units us
      brine-thermo pipe ethanol=10% --ice 15% --duty 150kW --length 120m

    With --ice and no --return, the slurry returns with its ice just melted.
    """
    from ...pipe import pressure_drop, size_loop

    liquid = brine_options.brine_of(brine, methods)
    run = given(length=length, fittings=_fittings(fitting), rise=rise, roughness=roughness)
    options.exactly_one("the job", duty=loop["duty"], flow=flow)
    loop["equipment_dP"] = sum(loop["equipment_dP"]) if loop["equipment_dP"] else None
    result: Any
    if flow is None:
        liquid, loop["T_supply"] = brine_options.with_ice(
            liquid, ice, loop["T_supply"], "--supply", yield_stress
        )
        if ice and loop["T_return"] is None:
            loop["T_return"] = liquid.freezing_point()
        options.need(
            "--duty",
            {"--supply": loop["T_supply"], "--return": loop["T_return"]},
            {"diameter": diameter, "T": T},
        )
        result = size_loop(liquid, **run, **given(**loop))
        if plot:
            options.save_plot(result._figures(convert)[0], plot)
    else:
        liquid, T = brine_options.with_ice(liquid, ice, T, "-T", yield_stress)
        options.need("--flow", {"--diameter": diameter, "-T": T}, loop)
        mass_flow = flow[1] * (liquid.density(T) if flow[0] == "volume flow" else 1.0)
        result = pressure_drop(liquid, T, mass_flow=mass_flow, diameter=diameter, **run)
        if plot:
            sweep = mass_flow * np.linspace(0.02, 2, 100)
            with warnings.catch_warnings():  # warnings about the other flows on the curve would mislead
                warnings.simplefilter("ignore")
                drops = pressure_drop(liquid, T, mass_flow=sweep, diameter=diameter, **run).dP
            (x, x_unit), (y, y_unit) = convert(sweep, "kg/s"), convert(drops, "kPa")
            figure, axis = new_figure(1, 1, (7, 4.5))
            axis.plot(x, y)
            mark(axis, x[49], y[49], f"{x[49]:.4g} {x_unit}, {y[49]:.4g} {y_unit}")
            axis.set(xlabel=f"flow, {x_unit}", ylabel=f"pressure drop, {y_unit}")
            finish(figure, f"Pressure drop with {liquid}")
            options.save_plot(figure, plot)
    options.show(result, as_json, convert)
