"""The solids and the liquid of a brine at a temperature or an enthalpy, with the checks on the answer."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .. import inputs
from ..activity import recommended as activity
from ..concentration.bases import liquid_share
from ..correlations import catalog, ranges
from ..correlations.fixed_composition import FixedComposition
from ..correlations.method import Method
from ..equilibrium import gibbs, liquidus, solid_properties, solids
from ..equilibrium.gibbs import Phases
from ..equilibrium.system import as_rows, by_solute, system_of
from ..errors import BrineError, OutOfRangeError
from ..numerics import BLOCK, SLACK, Real, anywhere, blockwise, maximum, negate
from ..results import Equilibrium
from ..solutes import Solute, describe, scaled
from ..validity import checks, inverses, messages
from ..water import ICE, T0
from .model import LiquidModel

#: The lowest temperature of a state that has no liquid, K.
T_LOWEST = 200.0
#: A search for an enthalpy ends within this of it, J/kg, or within this of a plateau, K.
_ENTHALPY_TOLERANCE, _PLATEAU = 1e-4, 1e-7
_MOST_STEPS = 100
#: A liquid that has lost a crystal may lack up to this mass fraction of a component (see `_nearest_brine`).
_LARGEST_DEFICIT = 1e-3
#: The heat capacity with which a search continues below the liquid's lowest temperature, J/(kg K).
_ANY_HEAT_CAPACITY = 3000.0
_PROPERTIES = ("enthalpy", "entropy", "density")


class _Mixture:
    """A brine's solutes and methods. Its methods take a row of mass fractions for each state."""

    def __init__(self, model: LiquidModel, method: str | None) -> None:
        self.model, self.ice_line = model, catalog.choose("freezing_point", method, model.w, model.chosen)
        self.methods = {name: model.default_method(name) for name in _PROPERTIES if model.has(name)}
        #: Only the recommended model has crystals. With any other ice line, ice is the only solid.
        self.system = (
            system_of(tuple(model.w)) if inverses.is_recommended(self.ice_line) or not model.w else None
        )
        self.solutes = self.system.components if self.system else tuple(model.w)
        self.names = self.system.names if self.system else (ICE,)
        self.solids = solid_properties.of_system(tuple(model.w)) if self.system else (solid_properties.ICE,)

    def rows(self, shape: tuple[int, ...]) -> np.ndarray:
        """The brine's mass fractions, broadcast to a shape, with a row for each state."""
        return as_rows(self.model.w, self.solutes, shape)

    def phases(self, T: np.ndarray, w: np.ndarray) -> Phases:
        """The equilibrium, unchecked."""
        if self.system:
            return gibbs.equilibrate(self.system, T.clip(activity.T_MIN, activity.T_MAX), w)
        is_water, feed = ~w.any(axis=1), dict(zip(self.solutes, w.T))
        with np.errstate(all="ignore"):
            is_liquid = T >= np.where(is_water, T0, checks.unchecked_value(self.ice_line, T, feed))
            factor = np.where(is_liquid | is_water, 1.0, inverses.scale_factor(self.ice_line, T, feed, T))
            found = factor >= 1
            factor = np.where(found, factor, np.maximum(inverses.scale_limits(self.ice_line, feed)[1], 1.0))
            liquid = np.where(is_water, is_liquid, liquid_share(feed, factor))
        return Phases((1 - liquid)[:, None], liquid, w * factor[:, None], found)

    def totals(self, T: np.ndarray, phases: Phases, names: tuple[str, ...]) -> list[np.ndarray]:
        """The enthalpy, entropy or specific volume of the whole, unchecked."""
        at, w = (
            T.item() if len(T) == 1 else T,
            by_solute(self.solutes, phases.w * (phases.liquid > 0)[:, None]),
        )
        if self.system:  # a search passes through liquids that are outside the range
            w = scaled(w, 1 / maximum(ranges.share_of_range(w), 1.0))
        T_liquid = maximum(at, activity.T_MIN) if self.system else at
        curves = FixedComposition(w) if self.model.is_all_recommended() else None
        found = []
        for name in names:
            if name not in self.methods:
                found.append(np.full(len(T), math.nan))
                continue
            value = getattr(curves, name)(T_liquid) if curves else self.methods[name].equation(T_liquid, w)
            if name == "enthalpy":
                value = value + _ANY_HEAT_CAPACITY * (at - T_liquid)
            total = phases.liquid * (1 / value if name == "density" else value)
            for solid, kg in zip(self.solids, phases.solids.T):
                total = total + kg * getattr(solid, "volume" if name == "density" else name)(at)
            found.append(total)
        return found

    def at_enthalpy(self, enthalpy: np.ndarray, w: np.ndarray) -> tuple[np.ndarray, Phases]:
        """The temperature and the phases. The temperature is infinite if the enthalpy is out of reach.

        This is the Illinois method, with a bisection at every third step. On a plateau the enthalpy jumps,
        and the answer lies between the states on its two sides.
        """
        fit = self.methods["enthalpy"].fit
        span = (fit.limits.T[0] - 1, fit.limits.T[1] + 1) if fit else (T_LOWEST, activity.T_MAX)
        T = [np.full(len(w), end) for end in span]
        ends = [self.phases(each, w) for each in T]
        gap = [self.totals(each, end, ("enthalpy",))[0] - enthalpy for each, end in zip(T, ends)]
        weight, last_side = [each.copy() for each in gap], np.full(len(w), -1)
        for step in range(_MOST_STEPS):
            is_open = (gap[0] < -_ENTHALPY_TOLERANCE) & (gap[1] > _ENTHALPY_TOLERANCE)
            rows = np.flatnonzero(is_open & (T[1] - T[0] > _PLATEAU))
            if not rows.size:
                break
            share = (weight[0] / (weight[0] - weight[1]))[rows] if step % 3 != 2 else 0.5
            trial = T[0][rows] + share * (T[1] - T[0])[rows]
            phases = self.phases(trial, w[rows])
            new_gap = self.totals(trial, phases, ("enthalpy",))[0] - enthalpy[rows]
            for side, is_here in enumerate((new_gap < 0, ~(new_gap < 0))):
                moved = rows[is_here]
                T[side][moved], gap[side][moved] = trial[is_here], new_gap[is_here]
                weight[side][moved] = new_gap[is_here]
                weight[1 - side][moved] /= 1 + (last_side[moved] == side)
                last_side[moved] = side
                for stored, new in zip(ends[side], phases):
                    stored[moved] = new[is_here]
        warm = np.where(gap[1] <= _ENTHALPY_TOLERANCE, 1.0, -gap[0] / (gap[1] - gap[0]))
        warm = np.where(gap[0] >= -_ENTHALPY_TOLERANCE, 0.0, warm)
        found = np.where(gap[0] > _ENTHALPY_TOLERANCE, -math.inf, T[0] + warm * (T[1] - T[0]))
        return np.where(gap[1] < -_ENTHALPY_TOLERANCE, math.inf, found), _between(ends[0], ends[1], warm)

    def problems(self, T: np.ndarray, phases: Phases) -> list[tuple[np.ndarray, str]]:
        """Each way in which a state can be beyond the model: where it is so, and the words for that."""
        has_liquid = phases.liquid > 0
        at, w = T.item() if len(T) == 1 else T, by_solute(self.solutes, np.maximum(phases.w, 0.0))
        too_hot = "is hotter than the model covers, and may boil."
        problems = [(~(T >= T_LOWEST - SLACK), f"is colder than {T_LOWEST:g} K, where the model ends.")]
        problems.append((T > activity.T_MAX, too_hot))
        too_strong = "leaves a liquid that is more concentrated than the model's range, which ends at "
        if self.system:
            # Without ice, the absence of liquid is known only if the liquid that would form is in range.
            matters = has_liquid | ((phases.solids[:, 0] == 0) & (not self.system.is_complete))
            too_strong += (
                f"{ranges.describe_composition(self.model.w)}. A solid that we do not know may form."
            )
            too_cold = f"is not frozen solid at {activity.T_MIN:g} K, where the model of its liquid ends."
            problems += [
                (matters & (ranges.share_of_range(w) > 1 + SLACK), too_strong),
                (~phases.converged, "has no answer: the search for its equilibrium did not converge."),
                (has_liquid & (T < activity.T_MIN), too_cold),
            ]
            unknown = has_liquid & (phases.w.min(axis=1, initial=0.0) < -_LARGEST_DEFICIT)
            for solid, kg in zip(self.system.crystals, phases.solids.T[1:]):
                unknown |= (kg > 0) & (T < solid.T_min)
            problems.append((unknown, "leaves a liquid with more sulfate than the model covers."))
        else:
            problems.append((~phases.converged, f"{too_strong}{self.ice_line.range.describe(self.model.w)}."))
            if checks.has_activity_model(w):
                reason = f"drops a crystal, and the method {self.ice_line.name!r} gives only ice."
                problems.append((liquidus.solid_at(at, w, ice=False) != solids.LIQUID, reason))
        for method in self.methods.values():
            # The eutectics of calcium chloride lie up to 3 K below the range of the liquid's properties.
            T_checked = maximum(at, ranges.T_MIN) if inverses.is_recommended(method) else at
            reason = f"leaves a liquid outside the range of its {method.property}: {{}}."
            outside = has_liquid & negate(method.range.admits(T_checked, w))
            problems.append((outside & (T > ranges.T_MAX), too_hot))
            problems.append(
                (outside, reason.format(method.range.describe(self.model.w)) if outside.any() else "")
            )
        return problems


def _nearest_brine(w: np.ndarray) -> np.ndarray:
    """Mass fractions without negative values, and with the same total.

    Sea salt that has lost gypsum has slightly less calcium than any mixture of our solutes.
    """
    positive = np.maximum(w, 0.0)
    share = w.sum(axis=1) / positive.sum(axis=1)
    return positive * np.where(w.min(axis=1, initial=0.0) < 0, share, 1.0)[:, None]


def _between(cold: Phases, warm: Phases, share: np.ndarray) -> Phases:
    """The mixture of two states, with this share of the warmer one."""
    liquids = (1 - share) * cold.liquid, share * warm.liquid
    liquid = liquids[0] + liquids[1]
    of_liquid = np.divide(liquids[1], liquid, out=share.copy(), where=liquid > 0)[:, None]
    return Phases(
        (1 - share[:, None]) * cold.solids + share[:, None] * warm.solids,
        liquid,
        (1 - of_liquid) * cold.w + of_liquid * warm.w,
        (cold.converged | (share == 1)) & (warm.converged | (share == 0)),
    )


def equilibrium(
    model: LiquidModel, T: Any, enthalpy: Any, method: str | None
) -> Equilibrium[dict[Solute, Real]]:
    """`Brine.equilibrium`, with the liquid as a composition."""
    if (T is None) == (enthalpy is None):
        raise BrineError("Give either T or enthalpy, and not both.")
    mixture = _Mixture(model, method)
    if enthalpy is not None:
        model.default_method("enthalpy")  # raises if a user's fit lacks the heat capacity
    given = inputs.temperature(T) if enthalpy is None else inputs.numbers(enthalpy, "enthalpy")
    shape = inputs.common_shape({"T" if enthalpy is None else "enthalpy": given, **model.given})
    given, w = np.broadcast_to(given, shape).ravel(), mixture.rows(shape)

    def block(part: slice) -> tuple[np.ndarray, ...]:
        with np.errstate(all="ignore"):
            if enthalpy is None:
                T, phases = given[part], mixture.phases(given[part], w[part])
            else:
                T, phases = mixture.at_enthalpy(given[part], w[part])
            T = T.clip(1.0, 1e3)  # an enthalpy out of reach is then reported as a temperature out of range
            for bad, reason in mixture.problems(T, phases):
                if np.any(bad):
                    row = part.start + int(np.argmax(bad))
                    brine = describe({x: w.item(row, i) for i, x in enumerate(mixture.solutes)})
                    value = given.item(row)
                    state = (
                        f"at {messages.format_temperature(value)}"
                        if enthalpy is None
                        else f"with an enthalpy of {value:g} J/kg"
                    )
                    place = (
                        f"This is element {list(map(int, np.unravel_index(row, shape)))}." if shape else ""
                    )
                    raise OutOfRangeError(
                        f"{brine} {state} {reason}",
                        limit=mixture.ice_line.range.describe(model.w),
                        place=place,
                    )
            liquid = _nearest_brine(phases.w) * (phases.liquid > 0)[:, None]
            return T, phases.liquid, *mixture.totals(T, phases, _PROPERTIES), *phases.solids.T, *liquid.T

    blocks = [block(slice(first, first + BLOCK)) for first in range(0, len(given), BLOCK)]
    columns = map(np.concatenate, zip(*blocks)) if blocks else [given] * (5 + len(mixture.names) + w.shape[1])
    T, liquid, h, s, volume, *rest = (each.reshape(shape) if shape else each.item() for each in columns)
    present = {name: kg for name, kg in zip(mixture.names, rest) if np.any(kg)}
    fractions = dict(zip(mixture.solutes, rest[len(mixture.names) :]))
    remaining = dict.fromkeys(model.given, 0.0 * T) | {
        x: each for x, each in fractions.items() if np.any(each)
    }
    return Equilibrium(T, present, liquid, remaining if np.any(liquid) else None, h, s, 1 / volume)


def present_phases(w: dict[Solute, Real], T: np.ndarray) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Where each phase is present in more than traces, and where the model has an answer. It never raises."""
    mixture, shape = _Mixture(LiquidModel(w), None), inputs.common_shape({"T": T, **w})
    T = np.broadcast_to(T, shape).ravel()
    with np.errstate(all="ignore"):
        phases = mixture.phases(T, mixture.rows(shape))
        is_known = ~np.any([np.broadcast_to(bad, T.shape) for bad, _ in mixture.problems(T, phases)], axis=0)
    amounts = {
        name: kg for name, kg in zip(mixture.names, phases.solids.T) if name in solids.names(mixture.solutes)
    }
    amounts["liquid"] = phases.liquid
    return {name: (kg > 0).reshape(shape) for name, kg in amounts.items()}, is_known.reshape(shape)


def saturation(model: LiquidModel, T: Any, method: str | None, extrapolate: bool) -> dict[str, Real]:
    """`Brine.saturation`."""
    T, ice_line = (
        model.checked_temperature(T),
        catalog.choose("freezing_point", method, model.w, model.chosen),
    )
    found: dict[str, Real] = {ICE: math.nan}
    if checks.has_activity_model(model.given):
        _require_range(catalog.METHODS["water_activity"]["recommended"], T, model.w, extrapolate)
        system, shape = system_of(tuple(model.given)), inputs.common_shape({"T": T, **model.given})
        w = as_rows(model.given, system.components, shape)
        m = w / system.molar_masses / (1 - w.sum(axis=1, keepdims=True))
        ratios = system.saturation(np.broadcast_to(T, shape).ravel(), m).T
        found = {name: x.reshape(shape) if shape else x.item() for name, x in zip(system.names, ratios)}
    if model.w and not inverses.is_recommended(ice_line):
        T_ice = checks.freezing_point(ice_line, T, model.w, extrapolate, metastable=True)
        found[ICE] = activity.MODEL.ln_ice(T_ice) - activity.MODEL.ln_ice(T)
    return found


def _require_range(method: Method, T: Real, w: dict[Solute, Real], extrapolate: bool) -> None:
    """Raise outside the method's range, however far a state is past saturation."""
    outside = blockwise(lambda T, w: negate(method.range.admits(T, w)), T, w)
    if anywhere(outside) and not extrapolate:
        T, w, place = checks.first_bad_state(outside, T, w)
        raise messages.range_error(method, T, w, False, place)
