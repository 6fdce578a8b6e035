"""Mixes brines, water, ice, salts and pure liquids without loss of heat.

Stored files name `Batch` in this module, so the class must stay here.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from .. import inputs
from ..brine import Brine, access, ingredients
from ..brine.ingredients import Ingredient
from ..errors import BrineError, keeps_warnings, prefix_errors, without_hints
from ..output.phases import composition_entries, phase_entries
from ..output.summary import Entry, Report, Table, keeps_inputs
from ..results import Equilibrium
from ..solutes import Solute
from ..solutes.composition import common_refit, with_refit


@dataclass(frozen=True)
class Batch(Report):
    """The result of `combine`. Printing it gives a summary with units.

    Attributes
    ----------
    mass : float
        Mass of the whole batch, [kg]
    brine : Brine
        Its overall composition, with any solids counted in.
    T : float
        Its temperature, [K]
    state : Equilibrium
        Its solids and its liquid, per kg of the batch.

    Examples
    --------
    >>> batch = combine([(75, "ice", 273.15), (25, "NaCl", 273.15)])
    >>> round(batch.T - 273.15, 1), list(batch.state.solids)
    (-21.1, ['ice', 'NaCl.2H2O'])
    """

    mass: float
    brine: Brine
    T: float
    state: Equilibrium[Brine]

    _title = "Mixed batch"

    def _input_tables(self) -> list[Table]:
        given = self._inputs.get("parts")
        rows = [(str(what), mass, T) for mass, what, T in given] if isinstance(given, list) else []
        return [Table("", [("part", ""), ("mass", "kg"), ("temperature", "K")], rows)] if rows else []

    def _entries(self) -> Iterator[Entry]:
        yield Entry("batch", self.mass, "kg", "mass of the batch")
        yield from composition_entries(self.brine, "the batch")
        yield from phase_entries(self.state)


def mixed(parts: Sequence[tuple[float, Ingredient]], brines: Sequence[Brine] = ()) -> Batch:
    """The batch that these masses of ingredients make. It keeps the methods chosen for `brines`."""
    mass = sum(kg for kg, _ in parts)
    w: dict[Solute, float] = {}
    for kg, ingredient in parts:
        for solute, x in ingredient.w.items():
            w[solute] = w.get(solute, 0.0) + kg * x / mass
    if sum(w.values()) > 1 - 1e-12:
        raise BrineError("The batch contains no water. Add water, ice or a brine.")
    brine = access.with_common_methods(Brine(with_refit(w, common_refit(w))), brines)
    state = brine.equilibrium(enthalpy=sum(kg * each.enthalpy for kg, each in parts) / mass)
    return Batch(mass, brine, float(state.T), state)


def ingredient_from(what: Brine | str, T: float) -> Ingredient:
    """The ingredient that a user has given as a brine or by name."""
    if isinstance(what, str):
        return ingredients.named(what, T)
    if not isinstance(what, Brine):
        raise BrineError(f"The ingredient must be a Brine or a name such as 'ice', not {what!r:.60}.")
    return ingredients.of_brine(access.require_single_brine(what, "parts"), T)


@keeps_inputs
@keeps_warnings
@without_hints()
def combine(parts: Iterable[tuple[float, Brine | str, float]]) -> Batch:
    """Mix brines, water, ice, salts, hydrates and pure liquid solutes, at 1 atm and without loss of heat.

    Parameters
    ----------
    parts : list of (mass, what, T)
        The mass of each part, what it is, and its temperature. It is a `Brine`, with any solids that it has
        at T, or a name such as "water", "ice", "NaCl", "CaCl2.2H2O" or "ethanol", [kg], [K]

    Returns
    -------
    Batch

    Notes
    -----
    The batch is in equilibrium, so it may contain ice or crystals. It keeps a method that was chosen for
    all the brines, and warns of any other. docs/solids.md lists the ingredients and the accuracy.

    Examples
    --------
    >>> batch = combine([(800, Brine(), 293.15), (200, "CaCl2.2H2O", 293.15), (50, "ice", 268.15)])
    >>> print(batch.brine, "at", round(batch.T - 273.15), "°C")
    14.38 % CaCl2 at 29 °C
    """
    found, brines = [], []
    for number, part in enumerate(parts if isinstance(parts, Iterable) else [parts], 1):
        with prefix_errors(f"In part {number}"):
            if not (isinstance(part, Sequence) and len(part) == 3) or isinstance(part, str):
                raise BrineError(
                    f"Each part must be (mass, what, T), such as (200, 'NaCl', 293.15), not {part!r:.60}."
                )
            mass = inputs.positive_scalar(part[0], "mass", or_zero=True)
            found.append((mass, ingredient_from(part[1], inputs.scalar_temperature(part[2]))))
        if isinstance(part[1], Brine) and any(part[1].composition.values()):
            brines.append(part[1])
    if not sum(mass for mass, _ in found):
        raise BrineError("There is nothing to combine. Give at least one part with a mass above zero.")
    return mixed(found, brines)
