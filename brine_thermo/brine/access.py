"""What the rest of the package may know of a `Brine` beyond its public methods."""

from __future__ import annotations

from collections.abc import Collection

from ..correlations import catalog
from ..correlations.method import RECOMMENDED as RECOMMENDED
from ..errors import BrineError
from ..solutes import Composition, Solute
from . import Brine
from .model import LiquidModel


def model_of(brine: Brine) -> LiquidModel:
    """The model behind a brine. Only the modules of this package use it directly."""
    return brine._model


def require_brine(brine: Brine) -> Brine:
    """Return the argument, or raise if it is not a `Brine`."""
    if not isinstance(brine, Brine):
        raise BrineError(f"This needs a Brine, such as Brine(NaCl=0.2), not {brine!r:.60}.")
    return brine


def require_single_brine(brine: Brine) -> Brine:
    """Return the argument, or raise if it is not a `Brine` of a single composition."""
    if require_brine(brine)._model.shape:
        raise BrineError(
            f"This needs a Brine of one composition, such as Brine(NaCl=0.2), not {brine!r:.60}."
        )
    return brine


def composition(brine: Brine) -> Composition:
    """The mass fractions, keyed by the solutes' records."""
    return brine._model.given


def chosen_methods(brine: Brine) -> catalog.Chosen:
    """The methods that `Brine.using` has chosen, by property."""
    return brine._model.chosen


def has_property(brine: Brine, property: str) -> bool:
    """Whether any method gives the property. A user's fit may lack it."""
    return brine._model.has(property)


def method_names(brine: Brine, property: str, solutes: Collection[Solute]) -> list[str]:
    """The methods that this brine would have with other solutes, the default first."""
    return [method.name for method in catalog.covering(property, solutes, chosen_methods(brine))]


def with_composition(brine: Brine, w: Composition) -> Brine:
    """A brine of another composition, with the same choice of methods."""
    return Brine._with(w, chosen_methods(brine))


def with_fit(brine: Brine, fit: Solute, name: str) -> Brine:
    """The brine, with a user's fit of its solute as the default for every property that was measured."""
    methods = catalog.of_fit(fit, name)
    chosen = {**chosen_methods(brine), **{property: methods[property] for property in fit.properties}}
    return Brine._with(composition(brine), chosen)
