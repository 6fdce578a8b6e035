"""Internal accessors: what other packages may read from a `Brine` beyond its public methods."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ..correlations import catalog
from ..correlations.method import RECOMMENDED as RECOMMENDED
from ..errors import BrineError, warn
from ..solutes import Composition, Solute
from ..solutes.composition import with_refit
from ..solutes.refit import Refit, refit_of
from ..validity import extrapolation
from . import Brine
from .model import LiquidModel


def model_of(brine: Brine) -> LiquidModel:
    """The model behind a brine. Only the modules of this package use it directly."""
    return brine._model


def require_brine(brine: Brine, argument: str = "brine") -> Brine:
    """Return `brine`, or raise if it is not a `Brine`. The error calls it by the name `argument`."""
    if not isinstance(brine, Brine):
        raise BrineError(
            f"The argument {argument!r} must be a Brine, such as Brine(NaCl=0.2), not {brine!r:.60}."
        )
    return brine


def require_single_brine(brine: Brine, argument: str = "brine") -> Brine:
    """Like `require_brine`, but it also raises for a `Brine` whose mass fractions are arrays."""
    if require_brine(brine, argument)._model.shape:
        raise BrineError(
            f"The argument {argument!r} must be a Brine of one composition, such as Brine(NaCl=0.2), not "
            f"{brine!r:.60}.",
            advice="Make one call for each composition.",
        )
    return brine


def of_one_solute(solute: Solute, w: float) -> Brine:
    """`Brine({solute: w})` for a built-in solute. It is quicker, because it has no name to look up."""
    if not 0.0 <= w < 1.0:
        return Brine({solute: w})  # raises
    brine = object.__new__(Brine)
    brine._model, brine._index, brine._T_ice = LiquidModel({solute: w}), None, None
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
    """The names of the methods that cover `solutes`, given this brine's choices. The default is first."""
    return [method.name for method in catalog.covering(property, solutes, chosen_methods(brine))]


def with_composition(brine: Brine, w: Composition) -> Brine:
    """A brine of another composition, with the same methods and refit. It may carry ice if this one may."""
    w = with_refit(w, refit_of(composition(brine)) or refit_of(w))
    return Brine._with(w, chosen_methods(brine), brine._model.yield_stress)


def on_refit(brine: Brine, refit: Refit) -> Brine:
    """The same brine on a user's refit, whose activity model becomes its default."""
    refitted = Brine._with(
        with_refit(composition(brine), refit), chosen_methods(brine), brine._model.yield_stress
    )
    refitted._index = brine._index
    return refitted.using(freezing_point=refit.model, water_activity=refit.model)


def warn_if_far_from_refit(brine: Brine) -> None:
    """Warn if a refit has a marked effect on a brine that is far from the refit's data."""
    extrapolation.warn_if_far_from_refit(brine._model.w)


def with_addition(bath: Brine, shares: Composition, T: float) -> Brine:
    """The bath with as much of a product, which has these mass fractions, as makes it freeze at T."""
    return bath._with_addition(shares, T, None)


def with_common_methods(blend: Brine, parts: Sequence[Brine]) -> Brine:
    """A blend with each method that all its parts have chosen and that covers it. It warns of the others."""
    kept, dropped = {}, set()
    for property, method in (each for part in parts for each in chosen_methods(part).items()):
        is_common = all(chosen_methods(part).get(property) == method for part in parts)
        if is_common and not method.objection(blend._model.w):
            kept[property] = method
        else:
            dropped.add(method.name)
    if dropped:
        names = " and ".join(map(repr, sorted(dropped)))
        warn(
            f"The blend, {blend}, uses the recommended model in place of {names}. "
            "A method is kept only if every brine uses it, and it covers all the solutes."
        )
    return Brine._with(composition(blend), kept)


def with_fit(brine: Brine, fit: Solute, name: str) -> Brine:
    """The same brine, with a user's fit as the default method for every property that the fit has."""
    methods = catalog.of_fit(fit, name)
    chosen = {**chosen_methods(brine), **{property: methods[property] for property in fit.properties}}
    return Brine._with(composition(brine), chosen, brine._model.yield_stress)
