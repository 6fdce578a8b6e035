"""The enthalpy, entropy and density of solids, on the same zeros as those of the liquid."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import water
from ..activity.pitzer import T_REFERENCE
from ..correlations.fixed_composition import FixedComposition, dilute_heating
from ..correlations.ranges import share_of_range
from ..numerics import Real, log
from ..solutes import Composition, Solute, built_in
from ..water import ATMOSPHERE, M_WATER, T0, R
from .system import System, system_of

#: A crystal's entropy is matched to the liquid's this far below 25 °C, or below its `T_max`, K.
_ANCHOR = 25.0


class SolidProperties(NamedTuple):
    """Per kg. The heat capacity and the density are each linear in t = T - 273.15 K."""

    enthalpy_at_zero: float
    entropy_at_zero: float
    heat_capacity: tuple[float, float]
    density_terms: tuple[float, float]

    def enthalpy(self, T: Real, P: float = ATMOSPHERE) -> Real:
        Cp, slope = self.heat_capacity
        work = 0.0 if P == ATMOSPHERE else (self.volume(T) - T * self.volume_slope(T)) * (P - ATMOSPHERE)
        return self.enthalpy_at_zero + (Cp + slope * (T - T0) / 2) * (T - T0) + work

    def entropy(self, T: Real, P: float = ATMOSPHERE) -> Real:
        Cp, slope = self.heat_capacity
        work = 0.0 if P == ATMOSPHERE else -self.volume_slope(T) * (P - ATMOSPHERE)
        return self.entropy_at_zero + (Cp - slope * T0) * log(T / T0) + slope * (T - T0) + work

    def Cp(self, T: Real) -> Real:
        return self.heat_capacity[0] + self.heat_capacity[1] * (T - T0)

    def volume_slope(self, T: Real) -> Real:
        return -self.density_terms[1] * self.volume(T) ** 2

    def volume(self, T: Real) -> Real:
        return 1 / (self.density_terms[0] + self.density_terms[1] * (T - T0))


ICE = SolidProperties(-water.LATENT_HEAT, -water.LATENT_HEAT / T0, water.ICE_HEAT_CAPACITY, water.ICE_DENSITY)


def from_calorimetry(
    w: Composition, heat_of_solution: float, Cp: float, slope: float = 0.0
) -> SolidProperties:
    """A substance with these mass fractions of solutes, from its data per kg at 25 °C.

    The heat of solution is absorbed on dissolving to infinite dilution. The entropy and density are NaN.
    """
    dissolved = dilute_heating("enthalpy") + sum(
        x * dilute_heating("enthalpy", each) for each, x in w.items()
    )
    found = SolidProperties(0.0, np.nan, (Cp + slope * (T0 - T_REFERENCE), slope), (np.nan, 0.0))
    return found._replace(enthalpy_at_zero=dissolved - heat_of_solution - found.enthalpy(T_REFERENCE))


def _gibbs_energy(system: System, index: int, T: float) -> float:
    """A crystal's Gibbs energy per kg: that which it adds to a liquid, less RT ln(saturation ratio)."""
    per_kg = system.solid_fractions[index]
    liquid = np.maximum(per_kg, 0.0)
    liquid *= 0.1 / liquid.sum()
    liquid *= 0.06 / share_of_range(dict(zip(system.components, (0.1 * liquid).tolist())))

    def after_adding(kg: float) -> float:
        w = dict(zip(system.components, ((liquid + kg * per_kg) / (1 + kg)).tolist()))
        solution = FixedComposition(w)
        return (1 + kg) * (solution.enthalpy(T) - T * solution.entropy(T))

    m = liquid / system.molar_masses / (1 - liquid.sum())
    ln_ratio = system.saturation(np.array([T]), m[None])[0, index]
    return (after_adding(1e-6) - after_adding(-1e-6)) / 2e-6 - R * T * ln_ratio / system.solid_masses[index]


@lru_cache(maxsize=256)
def of_system(solutes: tuple[Solute, ...], traces: bool = True) -> tuple[SolidProperties, ...]:
    """The properties of ice and of each crystal that these solutes can form."""
    system, found = system_of(solutes, traces), [ICE]
    for index, solid in enumerate(system.crystals, 1):
        mass = system.solid_masses.item(index)
        w = dict(zip(system.components, system.solid_fractions[index].tolist()))
        known = from_calorimetry(w, solid.heat_of_solution / mass, *(x / mass for x in solid.heat_capacity))
        known = known._replace(entropy_at_zero=0.0, density_terms=(solid.density, 0.0))
        T = min(solid.T_max, T_REFERENCE) - _ANCHOR
        entropy = (known.enthalpy(T) - _gibbs_energy(system, index, T)) / T - known.entropy(T)
        found.append(known._replace(entropy_at_zero=float(entropy)))
    return tuple(found)


class Form(NamedTuple):
    """A solid or a pure liquid as it is weighed out. It does not exist above `T_max`."""

    w: Composition
    properties: SolidProperties
    T_max: float = np.inf


def crystal_forms(solutes: tuple[Solute, ...]) -> dict[str, Form]:
    """Each crystal that these solutes can form, by name."""
    system, forms = system_of(solutes), {}
    for solid, w, properties in zip(system.crystals, system.solid_fractions[1:], of_system(solutes)[1:]):
        fractions = {solute: x for solute, x in zip(system.components, w.tolist()) if x}
        forms[solid.name] = Form(fractions, properties, solid.T_max)
    return forms


@lru_cache(maxsize=64)
def named(name: str) -> Form | None:
    """Ice, or the crystal of this name. It is None for any other name, and for a trace solid."""
    for solid in (solid for solute in built_in() for solid in solute.solids if not solid.trace):
        if solid.name == name:
            parts = tuple(each for each in built_in() if each.species.keys() <= solid.species.keys())
            return crystal_forms(parts)[name]
    return Form({}, ICE, T0) if name == water.ICE else None


def forms_of(solute: Solute) -> dict[float, Form]:
    """Each form of one solute, by its molecules of water."""
    forms = {}
    for waters, heat, Cp, *T_max in solute.data.get("forms", {}).get("by_water", ()):
        mass = solute.molar_mass + waters * M_WATER
        w = {solute: solute.molar_mass / mass}
        forms[waters] = Form(w, from_calorimetry(w, heat / mass, Cp / mass), *T_max)
    for solid, form in zip(system_of((solute,)).crystals, crystal_forms((solute,)).values()):
        if solid.species == solute.species:
            forms[solid.water] = form
    return dict(sorted(forms.items()))
