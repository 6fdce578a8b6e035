"""The recommended model without its range and phase checks.

thermo's solvers evaluate impossible states while they iterate, so the plugin checks only the final result.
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
#: The function `(T, w)` that returns T, density, viscosity, heat capacity and conductivity.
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
                hint="To use its density, viscosity, heat capacity and conductivity in thermo, call "
                "plugin.property_package.",
            )
    catalog.choose("water_activity", name, solutes, {})
