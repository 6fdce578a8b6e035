"""The command `freeze`. It imports `immersion` only when it runs, so other commands start quickly."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from ...units.systems import Converter
from .. import brine_options, food_options, options
from ..options import given, quantity


@click.command()
@click.argument("food")
@options.brine_argument
@food_options.piece_options
@quantity("-T", "--bath", "T_brine", kind="temperature", help="Temperature of the brine.")
@options.ice_option
@quantity(
    "--initial", "T_initial", kind="temperature", required=True, help="Initial temperature of the food."
)
@quantity("--target", "T_target", kind="temperature", help="Core temperature at which to stop.")
@quantity("--duration", kind="time", help="Stop after this time, unless the target is reached first.")
@quantity("--uptake-target", kind="share", help="Stop when the food has gained this much solute, such as 2%.")
@quantity("--throughput", kind="mass flow", help="Also size a freezer for this mass flow of food.")
@quantity(
    "--brine-rise",
    "T_rise",
    kind="temperature difference",
    help="With --throughput: temperature rise of the brine in the freezer [2K].",
)
@options.share("--drag-out", help="With --throughput: brine that leaves on the food, per mass of food.")
@options.share("--water-in", help="With --throughput: water that enters on the food, per mass of food.")
@quantity("--food-mass", kind="mass", help="Simulate a tank with this mass of food.")
@quantity("--brine-mass", kind="mass", help="With --food-mass: mass of brine in the tank.")
@quantity(
    "--capacity",
    kind="power",
    help="With --food-mass: capacity of the chiller. If it is left out, the capacity that reaches --target "
    "in --duration is calculated.",
)
@quantity(
    "--bath-start",
    "T_start",
    kind="temperature",
    help="With --food-mass: initial temperature of the bath, if it is not the set point -T.",
)
@brine_options.choice_options()
@options.report_option
@options.plot_option
@options.units_option
@options.json_option
def freeze(
    food: str,
    brine: tuple[str, ...],
    ice: float | None,
    methods: tuple[str, ...],
    plot: Path | None,
    convert: Converter,
    as_json: bool,
    **typed: Any,
) -> None:
    """Chill, freeze or thaw a food in brine: one piece, a freezer for a throughput, or a batch tank.

    \b
    Example:
      brine-thermo freeze shrimp NaCl=23% --cylinder 15mm -T -18C --initial 10C --target -10C --velocity 1m/s
    """
    from ... import immersion

    piece = food_options.piece_of(food, typed)
    if not any(typed[name] is not None for name in ("T_target", "duration", "uptake_target")):
        raise click.UsageError("Give --target, --duration or both, or --uptake-target.")
    bath, typed["T_brine"] = brine_options.with_ice(
        brine_options.brine_of(brine, methods), ice, typed["T_brine"], "-T"
    )
    options.require_temperature(typed["T_brine"])
    job = *piece, bath
    freezer = {name: typed[name] for name in ("throughput", "T_rise", "drag_out", "water_in")}
    conditions = given(**typed)
    reports: list[Any]
    if any(name in conditions for name in ("food_mass", "brine_mass", "capacity", "T_start")):
        options.need(
            "A tank", {"--food-mass": typed["food_mass"], "--brine-mass": typed["brine_mass"]}, freezer
        )
        reports = [immersion.simulate_tank(*job, **conditions)]
    elif "throughput" in conditions:
        sized = immersion.size_freezer(*job, **conditions)
        reports = [sized.simulation, sized]
    else:
        options.need("A run without --throughput", {}, freezer)
        reports = [immersion.simulate(*job, **conditions)]
    if plot:
        options.save_plot(reports[0]._figures(convert)[0], plot)
    options.show(
        reports[-1], as_json, convert, lambda convert: "\n\n".join(each._text(convert) for each in reports)
    )
