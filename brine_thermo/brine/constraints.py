"""The conditions for a liquid bath, as continuous functions that an optimiser can follow."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from ..activity import extended_uniquac
from ..activity import recommended as activity
from ..correlations import catalog, ranges
from ..equilibrium import solids
from ..numerics import Real, blockwise, negate
from ..solutes import Composition, Solute, by_name, scaled
from ..solutes.composition import with_refit
from ..solutes.refit import refit_of
from ..validity import checks, inverses
from ..water import ICE
from . import Brine
from .access import chosen_methods

RANGE = "the end of the model's range"
#: The change in ln(saturation ratio) of ice for each 100 K. It scales a temperature like the other
#: conditions.
_PER_KELVIN = 0.01


class Constraints:
    """The conditions under which mixtures of some solutes are liquid from T down to `T_solid`, and in range.

    `like` is a brine whose methods are used. The other methods take a mass fraction for each solute.
    """

    def __init__(self, like: Brine, solutes: tuple[Solute, ...], T: float, T_solid: float) -> None:
        self.solutes, self.T, self.T_solid = solutes, T, T_solid
        chosen = chosen_methods(like)
        self.ice_line = catalog.default("freezing_point", solutes, chosen)
        self.properties = {each.property: each for each in catalog.main_methods(solutes, chosen)}
        self.is_built_in = checks.has_activity_model(dict.fromkeys(solutes, 0.0))

    def span(self, solute: Solute) -> tuple[float, float]:
        """The mass fractions of a solute that have data. The interval is empty if it has none at T."""
        limits = [solute.properties[name].limits for name in (*self.properties, "freezing_point")]
        if solute.built_in:
            low, high = ranges.STATE.temperatures([solute])
            T_ends = [(low, high)]
        else:
            T_ends = [(each.T[0], each.T[1]) for each in limits[:-1]]
        if not all(low <= self.T <= high for low, high in T_ends):
            return math.inf, 0.0
        return max(each.w[0] for each in limits), min(each.w[1] for each in limits)

    def _solids(self, w: Composition) -> dict[str, np.ndarray]:
        ice, *products = solids.ln_activity_products(self.T_solid, w)
        found = {ICE: ice - activity.MODEL.ln_ice(self.T_solid)}
        for solid, product in zip(solids.crystals(tuple(w)), products):
            if self.T_solid <= solid.T_max:  # this function of the saturation is smooth at zero solute
                found[solid.name] = np.expm1((product - solids.ln_K(solid, self.T_solid)).clip(max=20) / 2)
        return found

    def excess(self, w: Composition) -> dict[str, np.ndarray]:
        """How far each condition is broken, by its solid or as `RANGE`. It is met at zero or less."""
        found = {}
        with np.errstate(all="ignore"):
            if self.is_built_in:
                share = ranges.share_of_range(w)
                inside = scaled(
                    w, 1 / np.maximum(share / 1.02, 1.0)
                )  # further out, the model's trends reverse
                found = self._solids(inside)
                if refit := refit_of(w):  # away from its data, a bath must also be liquid without the refit
                    remoteness = refit.remoteness(by_name(w))
                    for name, before in self._solids(with_refit(inside, None)).items():
                        found[name] = found[name] + remoteness * np.maximum(before - found[name], 0.0)
                found[RANGE] = share - 1
                for (
                    solute,
                    x,
                ) in w.items():  # a cut stands for a solid that is not modelled, so it needs the margin
                    for a, b, c in solute.limits.cuts:
                        found[RANGE] = np.maximum(found[RANGE], (a * self.T_solid + b * x + c) / abs(b))
            if not inverses.is_recommended(self.ice_line):
                T_ice = np.nan_to_num(checks.unchecked_value(self.ice_line, self.T, w), nan=activity.T_MIN)
                found[ICE] = _PER_KELVIN * (T_ice - self.T_solid)
            if self.ice_line.name == "extended_uniquac":
                neutral = sum(x for solute, x in w.items() if not solute.charges)
                found[RANGE] = np.maximum(found[RANGE], neutral - extended_uniquac.neutral_limit(w))
                # The phase check on the properties is that of the recommended model.
                by_check = activity.MODEL.ln_water(self.T, inside) - activity.MODEL.ln_ice(self.T)
                found[ICE] = np.maximum(found[ICE], by_check)
        return found

    def in_range(self, w: Composition) -> np.ndarray:
        """Whether all the main properties are in range at T."""
        outside = (
            blockwise(lambda T, w, m=m: negate(m.range.admits(T, w)), self.T, w)
            for m in self.properties.values()
        )
        return ~np.logical_or.reduce([np.zeros(len(w[self.solutes[0]]), bool), *outside])

    def viscosity(self, w: Composition) -> Real:
        """The viscosity at T, unchecked."""
        return checks.unchecked_value(self.properties["viscosity"], self.T, w)


def estimates(brine: Brine, w: Mapping[Solute, float]) -> str:
    """What is estimated, and not measured, in the freezing point and the main properties of a brine."""
    chosen, refit = chosen_methods(brine), refit_of(w)
    by_note: dict[str, list[str]] = {}
    for method in (catalog.default("freezing_point", w, chosen), *catalog.main_methods(w, chosen)):
        note = method.estimate(w)
        if refit and method.property == "freezing_point":
            is_among_data = refit.remoteness({solute.name: x for solute, x in w.items()}) == 0
            note = "" if is_among_data else "the composition is outside the data of the refit"
        if note:
            by_note.setdefault(note, []).append(method.property.replace("_", " "))
    return "; ".join(f"{', '.join(properties)} ({note})" for note, properties in by_note.items())
