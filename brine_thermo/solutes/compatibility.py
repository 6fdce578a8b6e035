"""Which solutes may be mixed."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

from .record import Solute


def mixing_problem(first: Solute, second: Solute) -> str:
    """Why the two cannot be mixed, or ''."""
    both = ((first, second), (second, first))
    for one, other in both:
        if not one.built_in:
            return (
                f"{one} cannot be mixed with {other}: it was fitted on its own. Measure and fit the mixture."
            )
        for ion in other.species:
            if ion in one.reacts_with:
                return f"{one} reacts with the {ion} of {other}: {one.reacts_with[ion]}."
    if any(other.family in one.mixes_with or other.name in one.mixes_with for one, other in both):
        return ""
    return (
        f"There is no basis for a mixture of {first} and {second}: "
        "the package has no measurements of it, and no parameters for their interaction."
    )


def first_mixing_problem(solutes: Iterable[Solute]) -> str:
    """Why the solutes cannot all be mixed, or ''."""
    return next(filter(None, (mixing_problem(*pair) for pair in combinations(solutes, 2))), "")
