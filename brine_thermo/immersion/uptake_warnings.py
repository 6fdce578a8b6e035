"""The warnings for an uptake that is unsafe, or that the model has no basis for."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..errors import OutOfRangeError, warn
from ..solutes import Solute
from ..water import T0
from .food import Food
from .settings import Settings
from .uptake import Melting, particle_mass

#: Cell membranes hold back molecules that are heavier than this, kg/mol.
_LARGE_MOLECULE = 0.07
#: A large molecule stays in a thin outer layer up to this time, s, and this uptake, kg/kg.
_SHORT_TIME, _SMALL_UPTAKE = 3600.0, 0.02
#: A piece that loses more water than this, kg/kg, shrinks too much for a model in which it keeps its size.
_MUCH_WATER = 0.15


def warn_if_toxic(solutes: Iterable[Solute], settings: Settings) -> None:
    """Warn if unwrapped food touches a solute that must not be eaten."""
    for solute in solutes if settings.packaging is None else ():
        if hazard := re.search("toxic|harmful if swallowed", solute.data.get("hazards", "")):
            warn(
                f"The bath contains {solute}, which is {hazard[0]}, and the food is not wrapped. Food that "
                "touches this bath is not safe to eat. Give packaging, or choose another bath."
            )


def warn_if_no_basis(solute: Solute, uptake: float, time: float, settings: Settings) -> None:
    """Warn if the uptake of this solute rests on a diffusivity that does not apply to it."""
    is_large = solute.built_in and len(solute.species) == 1 and particle_mass(solute) > _LARGE_MOLECULE
    is_our_guess = settings.diffusivity is None and settings.skin is None
    if is_large and is_our_guess and (uptake > _SMALL_UPTAKE or (uptake > 0 and time > _SHORT_TIME)):
        warn(
            f"The uptake of {solute}, {1000 * uptake:.3g} g/kg, has no basis in measurements, and may be "
            "several times too high. The default diffusivity is scaled from salt in flesh, but living cells "
            "hold back large molecules and lose water instead. Give a measured diffusivity and water_loss."
        )


def check_water_lost(food: Food, water_lost: float) -> None:
    """Raise if the food does not have this much water, and warn if it would shrink much."""
    lost = f"With this water_loss, {food.name} loses {100 * water_lost:.3g} % of its mass as water"
    if water_lost > food.water:
        raise OutOfRangeError(
            f"{lost}, but it contains only {100 * food.water:.3g} %.",
            advice="Give a smaller water_loss, or a measured diffusivity.",
        )
    if water_lost > _MUCH_WATER:
        warn(f"{lost}. In the model the piece keeps its size and composition, so the result is uncertain.")


def warn_if_too_salty(food: Food, osmolality: float) -> None:
    """Warn if the food's own salt, at this osmolality, is too much for its given freezing point."""
    # Real salt lowers the freezing point by about a tenth less than an ideal solute does.
    depression = 0.9 * Melting.ideal().depression.first(osmolality)
    if 0.8 * depression > T0 - food.freezing_point:
        warn(
            f"The {100 * food.salt:.3g} % of salt in {food.name} would alone lower its freezing point to "
            f"about {T0 - depression:.1f} K, but freezing_point is {food.freezing_point:g} K. Give the "
            "freezing point of the salted food."
        )
