"""The recommended model without its range and phase checks.

thermo's solvers try impossible states on their way to an answer, so the plugin checks only the answer.
"""

from __future__ import annotations

from collections.abc import Collection

from ..correlations import catalog, recommended
from ..correlations.activity_methods import MODELS
from ..correlations.fixed_composition import FixedComposition
from ..errors import NotMeasuredError
from ..solutes import Composition, Solute

#: The activity model behind each `water_activity` method.
ACTIVITY_MODELS = MODELS
#: T, density, viscosity, heat capacity and conductivity, from T and a composition.
unchecked_state = recommended.properties


def unchecked_caloric(property: str, T: float, P: float, w: Composition) -> float:
    """The "enthalpy" or the "entropy" at a pressure."""
    return getattr(FixedComposition(w), property)(T, P)


def require_activities(name: str, solutes: Collection[Solute]) -> None:
    """Raise unless the named activity model covers the solutes."""
    for solute in solutes:
        if not solute.built_in:
            raise NotMeasuredError(
                f"The activities of {solute} were not measured, so it has no activity model or flasher.",
                hint="plugin.property_package gives thermo its four liquid properties.",
            )
    catalog.choose("water_activity", name, solutes, {})
