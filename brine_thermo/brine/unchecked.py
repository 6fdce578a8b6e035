"""The recommended model without its range and phase checks.

thermo's solvers evaluate impossible states while they iterate, so the plugin checks only the final result.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

import numpy as np

from ..correlations import catalog, recommended
from ..correlations.activity_methods import MODELS
from ..correlations.fixed_composition import FixedComposition
from ..equilibrium import slurry, solid_properties
from ..equilibrium.system import system_of
from ..errors import NotMeasuredError
from ..solutes import Composition, Solute
from .model import LiquidModel
from .phase_model import PhaseModel

#: The activity model behind each `water_activity` method.
ACTIVITY_MODELS = MODELS
#: The function `(T, w)` that returns T, density, viscosity, heat capacity and conductivity.
unchecked_state = recommended.properties
#: The composition and the properties of a solid by its name, or None.
solid_named: Callable[[str], Any] = solid_properties.named
#: The properties of ice in a liquid.
slurry_properties = slurry.properties


def unchecked_caloric(property: str, T: float, P: float, w: Composition) -> float:
    """The "enthalpy" or the "entropy" at a pressure."""
    return getattr(FixedComposition(w), property)(T, P)


class Condensed(NamedTuple):
    """The solids and the liquid in 1 kg."""

    T: float
    #: The mass of each solid that is present, by name, and of the liquid.
    solids: dict[str, float]
    liquid: float
    #: The liquid's mass fractions.
    w: dict[Solute, float]
    #: The water activity over the solids. It is meaningless if there is liquid.
    water_activity: float
    #: Why the state is beyond the model, as the end of a sentence about it, or ''.
    problem: str


def unchecked_equilibrium(w: Composition, method: str | None, P: float, name: str, value: float) -> Condensed:
    """`Brine.equilibrium` at one "T", "enthalpy" or "entropy", without the trace solids."""
    model = PhaseModel(LiquidModel(w), method, P, traces=False)
    given, rows = np.array([value], dtype=float), model.rows(())
    with np.errstate(all="ignore"):
        T, phases = (given, model.phases(given, rows)) if name == "T" else model.inverted(name, given, rows)
        T = T.clip(1.0, 1e3)
        problem = next((reason for bad, reason in model.problems(T, phases) if bad.any()), "")
    ln_water = 0.0
    if not phases.liquid[0]:
        ln_water = (model.system or system_of(())).ln_water_of_solids(T.item(), phases.solids[0] > 0)
    return Condensed(
        T.item(),
        {solid: kg for solid, kg in zip(model.names, phases.solids[0].tolist()) if kg > 0},
        phases.liquid.item(),
        {solute: x for solute, x in zip(model.solutes, phases.w[0].tolist()) if x > 0},
        math.exp(ln_water),
        problem,
    )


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
