"""The lines of a summary that describe a composition, or an equilibrium of solids and liquid."""

from __future__ import annotations

from collections.abc import Iterator

from ..brine import Brine, access
from ..results import Equilibrium
from .summary import Entry


def composition_entries(brine: Brine, whole: str) -> Iterator[Entry]:
    """A line for each solute. `whole` names what contains it, such as "the liquid"."""
    for solute, x in access.composition(brine).items():
        yield Entry(f"  {solute} in it", x, f"% by {solute.basis}", f"{solute} in {whole}")


def phase_entries(state: Equilibrium[Brine]) -> Iterator[Entry]:
    """The temperature, the share of each phase, the liquid's composition, and the properties of the whole."""
    yield Entry("temperature", state.T, "K")
    for name, share in state.solids.items():
        yield Entry(name if name == "ice" else f"solid {name}", share, "% by mass")
    yield Entry("liquid", state.liquid_fraction, "% by mass")
    if state.liquid is not None and state.solids:
        yield from composition_entries(state.liquid, "the liquid")
    yield Entry("density", state.rho, "kg/m³")
    yield Entry("enthalpy", state.enthalpy, "kJ/kg")
