"""The options that describe a piece of food and its surface. `immersion` is imported only on use."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import click

from ..errors import BrineError
from ..units import quantities
from . import options
from .options import given, quantity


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
    from .. import immersion

    names, length = ("slab", "cylinder", "sphere", "brick", "ellipsoid"), typed.pop("length")
    name, size = options.exactly_one("the shape", **{name: typed.pop(name) for name in names})
    if name not in ("slab", "cylinder"):
        options.need(f"--{name}", {}, {"length": length})
    return getattr(immersion, name.title())(
        *(size if isinstance(size, tuple) else [size]), **given(length=length)
    )


_OPTIONS = [
    quantity("--slab", kind="length", help="A slab of this thickness."),
    quantity("--cylinder", kind="length", help="A cylinder of this diameter."),
    quantity(
        "--length",
        kind="length",
        help="Length of a cylinder whose ends are cooled too, or of a slab in the direction of flow.",
    ),
    quantity("--sphere", kind="length", help="A sphere of this diameter."),
    click.option(
        "--brick",
        type=options.Quantity("sizes", _sides),
        help="A rectangular block with these sides, such as 20x80x200mm.",
    ),
    click.option(
        "--ellipsoid",
        type=options.Quantity("sizes", _sides),
        help="An ellipsoid with these full axes, such as 6x8x30cm.",
    ),
    quantity(
        "--velocity", kind="velocity", help="Velocity of the brine. Without this or --h, the bath is still."
    ),
    quantity("--h", kind="film coefficient", help="Film coefficient, such as 1500W/m2/K."),
    options.share(
        "--voidage", help="With --velocity: fraction of a packed basket's volume that the brine fills."
    ),
    quantity(
        "--wrap", kind="length", help="Thickness of a plastic wrap, which keeps solutes out of the food."
    ),
    quantity(
        "--freezing-point",
        kind="temperature",
        help="Freezing point of the food, instead of the one in the table.",
    ),
    quantity(
        "--diffusivity",
        kind="kinematic_viscosity",
        help="Diffusivity of the solutes in the food, instead of the estimate.",
    ),
    quantity(
        "--skin", kind="velocity", help="Mass transfer coefficient of the food's skin, such as 1e-9m/s."
    ),
    click.option(
        "--water-loss",
        type=float,
        metavar="RATIO",
        help="Water that the food loses per mass of solute that it gains.",
    ),
]


def piece_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options. The command receives them as further keywords."""
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def piece_of(food: str, typed: dict[str, Any]) -> tuple[Any, Any]:
    """The food and its shape. In `typed`, this leaves only the options that are arguments of `simulate`."""
    from .. import immersion

    shape, wrap = _shape(typed), typed.pop("wrap")
    typed["packaging"] = None if wrap is None else immersion.Packaging(wrap)
    return immersion.Food.named(food, typed.pop("freezing_point")), shape
