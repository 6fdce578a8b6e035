"""The command `freeze`. It imports `immersion` only when it runs, so other commands start quickly."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import click

from ...errors import BrineError
from ...units import quantities
from ...units.systems import Converter
from .. import brine_options, options
from ..options import given, quantity


def _sides(text: str, _kind: str) -> tuple[float, ...]:
    """Three lengths, from text such as 20x80x200mm. If only the last has a unit, it applies to all three."""
    sides = re.split(r"[xX×*]", text)
    if len(sides) != 3:
        raise BrineError(f"{text[:40]!r} does not give three sizes. Write them as in 20x80x200mm.")
    own = [quantities.split_typed(side)[1] for side in sides]
    return tuple(
        quantities.quantity(side if any(own[:2]) or unit else side + own[2], "length")
        for side, unit in zip(sides, own)
    )


def _shape(typed: dict[str, Any]) -> Any:
    """The shape that the options describe. This removes those options from `typed`."""
    from ... import immersion

    names, length = ("slab", "cylinder", "sphere", "brick", "ellipsoid"), typed.pop("length")
    name, size = options.exactly_one("the shape", **{name: typed.pop(name) for name in names})
    if name not in ("slab", "cylinder"):
        options.need(f"--{name}", {}, {"length": length})
    return getattr(immersion, name.title())(
        *(size if isinstance(size, tuple) else [size]), **given(length=length)
    )


@click.command()
@click.argument("food")
@options.brine_argument
@quantity("--slab", kind="length", help="A slab of this thickness.")
@quantity("--cylinder", kind="length", help="A cylinder of this diameter.")
@quantity(
    "--length",
    kind="length",
    help="Length of a cylinder whose ends are cooled too, or of a slab in the direction of flow.",
)
@quantity("--sphere", kind="length", help="A sphere of this diameter.")
@click.option(
    "--brick",
    type=options.Quantity("sizes", _sides),
    help="A rectangular block with these sides, such as 20x80x200mm.",
)
@click.option(
    "--ellipsoid",
    type=options.Quantity("sizes", _sides),
    help="An ellipsoid with these full axes, such as 6x8x30cm.",
)
@quantity("-T", "--bath", "T_brine", kind="temperature", help="Temperature of the brine.")
@options.ice_option
@quantity(
    "--initial", "T_initial", kind="temperature", required=True, help="Initial temperature of the food."
)
@quantity("--target", "T_target", kind="temperature", help="Core temperature at which to stop.")
@quantity("--duration", kind="time", help="Stop after this time, unless the target is reached first.")
@quantity(
    "--velocity", kind="velocity", help="Velocity of the brine. Without this or --h, the bath is still."
)
@quantity("--h", kind="film coefficient", help="Film coefficient, such as 1500W/m2/K.")
@options.share(
    "--voidage", help="With --velocity: fraction of a packed basket's volume that the brine fills."
)
@quantity("--wrap", kind="length", help="Thickness of a plastic wrap, which keeps solutes out of the food.")
@quantity(
    "--freezing-point",
    kind="temperature",
    help="Freezing point of the food, instead of the one in the table.",
)
@quantity(
    "--diffusivity",
    kind="kinematic_viscosity",
    help="Diffusivity of the solutes in the food, instead of the estimate.",
)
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
@brine_options.choice_options()
@options.plot_option
@options.units_option
@options.json_option
def freeze(
    food: str,
    brine: tuple[str, ...],
    wrap: float | None,
    freezing_point: float | None,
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

    shape = _shape(typed)
    if typed["T_target"] is None and typed["duration"] is None:
        raise click.UsageError("Give --target, --duration or both.")
    bath, typed["T_brine"] = brine_options.with_ice(
        brine_options.brine_of(brine, methods), ice, typed["T_brine"], "-T"
    )
    options.require_temperature(typed["T_brine"])
    job = immersion.Food.named(food, freezing_point), shape, bath
    freezer = {name: typed[name] for name in ("throughput", "T_rise", "drag_out", "water_in")}
    conditions = given(**typed, packaging=None if wrap is None else immersion.Packaging(wrap))
    reports: list[Any]
    if any(name in conditions for name in ("food_mass", "brine_mass", "capacity")):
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
        options.save_plot(reports[0].plot(), plot)
    options.show(
        reports[-1], as_json, convert, lambda convert: "\n\n".join(each._text(convert) for each in reports)
    )
