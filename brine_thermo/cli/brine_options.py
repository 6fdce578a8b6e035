"""The brine that a command works on: its solutes, `--method` and `--fluid`."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np

from .. import solutes
from ..brine import Brine, access
from ..concentration import bases, hydrometers, notation
from ..errors import BrineError, warn
from ..recipes.typed_brine import Typed, mass_fractions, typed
from ..solutes import Composition, Solute
from ..solutes.registry import fits_of
from ..units import quantities
from ..water import T0
from . import options

_REFIT = "brine_thermo.refit"


def series(text: str) -> tuple[np.ndarray, notation.Unit]:
    """One concentration, a list or a range, all in one unit."""
    unit = notation.typed(re.split(r"[:,]", text)[0])[1]

    def number(part: str) -> float:
        value, own = notation.typed(part)
        if own != unit:
            raise BrineError(f"Give every value in {text!r} the same unit.")
        return value

    return quantities.spaced(text, number, number), unit


def composition(words: Iterable[str], *, announce: bool = True) -> Composition:
    """The mass fractions that some arguments give.

    If they are on another basis, the output also shows the mass fractions.
    """
    given = typed(words)
    w = mass_fractions(given)
    if announce and not all(each.is_plain for each in given):
        said = " + ".join(f"{number:g} {unit.label} {product}" for product, number, unit in given)
        by_volume = any(unit.is_reading or bases.needs_density(unit.basis) for _, _, unit in given)
        at = " at 60 °F" if given[0].unit.basis in hydrometers.SCALES else " at 20 °C" if by_volume else ""
        options.announce(f"{said}{at} is {solutes.describe(w)} by mass.")
    return w


def grid(words: Iterable[str], T: np.ndarray, limit: int) -> tuple[list[Typed], np.ndarray]:
    """Every combination of the amounts in some words and the temperatures, as flat arrays."""
    axes = typed(words, series)
    size = math.prod(len(each.number) for each in axes) * len(T)
    if size > limit:
        raise BrineError(f"The grid has {size:,} rows, over the limit of {limit:,}. Take larger steps.")
    *numbers, T = (each.ravel() for each in np.meshgrid(*(axis.number for axis in axes), T, indexing="ij"))
    return [axis._replace(number=number) for axis, number in zip(axes, numbers)], T


def using(brine: Brine, methods: Sequence[str]) -> Brine:
    """The brine with the methods that were typed, as NAME or PROPERTY=NAME; a later one takes precedence."""
    if refit := loaded_refit():
        brine = refit.brine(access.composition(brine))
    for word in methods:
        property, equals, name = word.rpartition("=")
        brine = brine.using(**{property.lower().replace("-", "_"): name}) if equals else brine.using(name)
    for name in fits_of(list(access.composition(brine))):
        if name not in {word.rpartition("=")[2] for word in methods}:
            warn(f"The fit {name!r} is loaded but not used. Add --method {name}.")
    return brine


def brine_of(w: Iterable[str] | Mapping[Solute, Any], methods: Sequence[str]) -> Brine:
    """The brine of a composition, or of the words for one."""
    return using(Brine(w if isinstance(w, Mapping) else composition(w)), methods)


def with_ice(
    brine: Brine, fraction: float | None, T: float | None, option: str, yield_stress: float | None = None
) -> tuple[Brine, Any]:
    """The brine and its temperature. --ice lets the brine carry ice, and replaces the option for T."""
    if fraction is None:
        options.need("A brine without --ice", {}, {"yield_stress": yield_stress})
        return brine, T
    icy = brine.with_ice(yield_stress or 0.0)
    T_slurry = float(icy.slurry(ice_fraction=fraction).T)
    if T is not None:
        raise click.UsageError(
            f"Both --ice and {option} set the temperature. Leave out {option}: with {100 * fraction:g} % "
            f"ice, {brine} is at {T_slurry - T0:.2f} °C."
        )
    return icy, T_slurry


def check_methods(table: Iterable[Solute], methods: Sequence[str]) -> None:
    """Refuse methods that cover none of a table's solutes, before any row is tried."""
    errors = []
    for solute in table:
        try:
            brine_of({solute: 0.0}, methods)
            return
        except BrineError as error:
            errors.append(error)
    if errors:
        raise errors[0]


def loaded_refit() -> Any:
    """The `ActivityFit` that --fluid has loaded, or None."""
    context = click.get_current_context(silent=True)
    return context.meta.get(_REFIT) if context else None


def fluid_option(*, takes_refit: bool) -> Callable[[Any], Any]:
    """The option `--fluid`. A command that takes a refit must make its brines with `using` or `brine_of`."""

    def load(context: click.Context, _option: Any, paths: tuple[Path, ...]) -> None:
        for path in paths:
            from .. import fitting

            fit = fitting.load(path)
            if isinstance(fit, fitting.Fit):
                fit.register()
                context.find_root().call_on_close(fit.unregister)
            elif not takes_refit:
                raise BrineError(
                    f"{path} is a refit of the mixture model, which the command {context.command.name} does "
                    "not take."
                )
            elif context.meta.setdefault(_REFIT, fit) != fit:
                raise BrineError("Only one refit of the mixture model can be used at a time.")

    return click.option(
        "--fluid",
        type=click.Path(path_type=Path),
        multiple=True,
        metavar="FILE",
        expose_value=False,
        callback=load,
        help="Load a fit that the fit command saved. Repeatable.",
    )


def choice_options(*, takes_refit: bool = True) -> Callable[[Any], Any]:
    """The options `--method`, which the command gets as `methods`, and `--fluid`."""
    method = click.option(
        "--method",
        "methods",
        multiple=True,
        metavar="[PROPERTY=]NAME",
        help="Use this method for every property that it has, or for one property. Repeatable.",
    )
    return lambda command: method(fluid_option(takes_refit=takes_refit)(command))
