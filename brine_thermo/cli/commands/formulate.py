"""The command `formulate`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from ... import recipes
from ...concentration import notation
from ...errors import BrineError
from ...units.systems import Converter
from .. import brine_options, options
from ..options import quantity


def _by_name(words: Sequence[str], option: str, example: str, read: Callable[[str], Any]) -> dict[str, Any]:
    found = {}
    for word in words:
        name, _, text = word.partition("=")
        try:
            if name in found:
                raise BrineError(f"{option} names {name} twice.")
            found[name] = read(text)
        except ValueError as error:
            reason = f" {error}" if isinstance(error, BrineError) and text else ""
            raise click.UsageError(f"Write it like {option} {example}, not {word!r:.60}.{reason}") from None
    return found


def _limits(text: str) -> tuple[float | None, float | None]:
    low, _, high = text.rpartition(":")
    if not (low or high):
        raise ValueError(text)
    return notation.mass_fraction(low) if low else None, notation.mass_fraction(high) if high else None


@click.command()
@click.argument("solutes", nargs=-1, required=True, metavar="SOLUTE...")
@quantity("-T", "--temperature", "T", kind="temperature", required=True, help="Temperature of the bath.")
@quantity("--margin", kind="temperature difference", help="The least margin above the first solid [3K].")
@click.option(
    "--minimize", type=click.Choice(["viscosity", "cost", "solutes"]), default="viscosity", help="[viscosity]"
)
@click.option(
    "--limit",
    "limits",
    multiple=True,
    metavar="SOLUTE=[LOW:]HIGH",
    help="Such as ethanol=10%, NaCl=5%:15% or NaCl=5%:. Repeatable.",
)
@click.option(
    "--price",
    "prices",
    multiple=True,
    metavar="SOLUTE=PRICE",
    help="Price of 1 kg of the anhydrous solute, as a number. Repeatable.",
)
@click.option("--method", metavar="NAME", help="The model of the freezing point, such as extended_uniquac.")
@brine_options.fluid_option(takes_refit=True)
@options.report_option
@options.plot_option
@options.units_option
@options.json_option
def formulate(
    solutes: tuple[str, ...],
    T: float,
    margin: float | None,
    minimize: str,
    limits: tuple[str, ...],
    prices: tuple[str, ...],
    method: str | None,
    plot: Path | None,
    convert: Converter,
    as_json: bool,
) -> None:
    """Find the best mixture of some solutes that stays liquid, with a margin above its first solid.

    \b
    Example:
      brine-thermo formulate NaCl CaCl2 ethanol -T -25C --limit ethanol=10%
      brine-thermo formulate NaCl CaCl2 -T -25C --minimize cost --price NaCl=0.1 --price CaCl2=0.45
    """
    for word in (word for word in solutes if "=" in word):
        raise click.UsageError(f"Name each solute without an amount. For a limit, write --limit {word}.")
    if refit := brine_options.loaded_refit():
        options.need("A refit from --fluid", {}, {"method": method})
    bath = recipes.formulate(
        solutes,
        T,
        minimize=minimize,
        limits=_by_name(limits, "--limit", "ethanol=10%", _limits),
        prices=_by_name(prices, "--price", "NaCl=0.1", float) or None,
        model=refit or method,
        **options.given(margin=margin),
    )
    if plot:
        options.save_plot(bath.plot(), plot)
    options.show(bath, as_json, convert)
