"""The command `phases`."""

from __future__ import annotations

from pathlib import Path

import click

from ...diagrams import phase_diagram
from ...output.phases import phase_entries
from ...output.summary import summary
from ...units.systems import Converter
from .. import brine_options, options
from ..options import quantity


@click.command()
@click.argument("words", nargs=-1, required=True, metavar="SOLUTE[=AMOUNT]...")
@quantity("-T", "--temperature", "T", kind="temperature", help="Such as -30C, -22F or 243.15K.")
@quantity("--enthalpy", kind="enthalpy", help="Enthalpy of the whole, instead of -T, such as -300kJ/kg.")
@options.plot_option
@brine_options.choice_options()
@options.units_option
@options.json_option
def phases(
    words: tuple[str, ...],
    T: float | None,
    enthalpy: float | None,
    plot: Path | None,
    methods: tuple[str, ...],
    convert: Converter,
    as_json: bool,
) -> None:
    """The ice, crystals and liquid in a brine, or a phase diagram.

    With amounts and -T or --enthalpy, this prints the equilibrium. With the names of one or two solutes
    alone, it prints their eutectics and peritectics, and --plot draws the diagram.

    \b
    Example:
      brine-thermo phases NaCl=10% CaCl2=15% -T -30C
      brine-thermo phases NaCl=10% --enthalpy -300kJ/kg
      brine-thermo phases NaCl CaCl2 --plot diagram.png
    """
    if any("=" in word for word in words) or options.given(T=T, enthalpy=enthalpy):
        options.exactly_one("the state", temperature=T, enthalpy=enthalpy)
        options.need("An equilibrium", {}, {"plot": plot})
        state = brine_options.brine_of(words, methods).equilibrium(T, enthalpy=enthalpy)
        options.show(state, as_json, convert, lambda convert: summary(phase_entries(state), convert))
        return
    options.need("A phase diagram", {}, {"methods": methods})
    if brine_options.loaded_refit():
        raise click.UsageError(
            "A phase diagram does not take a refit. Give amounts and -T for an equilibrium."
        )
    diagram = phase_diagram(*words)
    if plot:
        options.save_plot(diagram.plot(), plot)
    options.show({"invariants": diagram.invariants.to_dict("records")}, as_json, convert, diagram._text)
