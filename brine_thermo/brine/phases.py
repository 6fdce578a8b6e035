"""`Brine.equilibrium` and `Brine.saturation`, with the checks on their answers."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .. import inputs
from ..activity import recommended as activity
from ..correlations import catalog
from ..correlations.method import Method
from ..equilibrium import solids
from ..equilibrium.gibbs import Phases
from ..equilibrium.system import as_rows, system_of
from ..errors import BrineError, OutOfRangeError
from ..numerics import BLOCK, Real, anywhere, blockwise, negate
from ..results import Equilibrium
from ..solutes import Solute, describe
from ..units import quantities
from ..validity import checks, inverses, messages
from ..water import ICE
from .model import LiquidModel
from .phase_model import PROPERTIES, PhaseModel


def _nearest_brine(w: np.ndarray) -> np.ndarray:
    """Mass fractions without negative values, and with the same total.

    Sea salt that has lost gypsum has slightly less calcium than any mixture of our solutes.
    """
    positive = np.maximum(w, 0.0)
    share = w.sum(axis=1) / positive.sum(axis=1)
    return positive * np.where(w.min(axis=1, initial=0.0) < 0, share, 1.0)[:, None]


def equilibrium(
    model: LiquidModel, T: Any, enthalpy: Any, method: str | None
) -> Equilibrium[dict[Solute, Real]]:
    """`Brine.equilibrium`, with the liquid as a composition."""
    if (T is None) == (enthalpy is None):
        raise BrineError("Give either T or enthalpy, and not both.")
    if enthalpy is None:
        return solved(PhaseModel(model, method), "T", inputs.temperature(T))
    model.default_method("enthalpy")  # raises if a user's fit lacks the heat capacity
    return solved(PhaseModel(model, method), "enthalpy", inputs.numbers(enthalpy, "enthalpy"))


def solved(mixture: PhaseModel, name: str, given: Real) -> Equilibrium[dict[Solute, Real]]:
    """The checked equilibrium at a given "T", "enthalpy" or "entropy"."""
    shape = inputs.common_shape({name: given, **mixture.model.given})
    given, w = np.broadcast_to(given, shape).ravel(), mixture.rows(shape)

    def require_known(T: np.ndarray, phases: Phases, first: int) -> None:
        for bad, reason in mixture.problems(T, phases):
            if bad.any():
                row = first + int(np.argmax(bad))
                brine = describe({x: w.item(row, i) for i, x in enumerate(mixture.solutes)})
                state = f"at {messages.format_temperature(given.item(row))}"
                if name != "T":
                    state = f"with an {name} of {given.item(row):g} {quantities.UNITS[name]}"
                raise OutOfRangeError(
                    f"{brine} {state} {reason}",
                    limit=mixture.ice_line.range.describe(mixture.model.w),
                    place=f"This is element {list(map(int, np.unravel_index(row, shape)))}." if shape else "",
                )

    def block(part: slice) -> tuple[np.ndarray, ...]:
        with np.errstate(all="ignore"):
            if name == "T":
                T, phases = given[part], mixture.phases(given[part], w[part])
            else:
                T, phases = mixture.inverted(name, given[part], w[part])
            T = T.clip(1.0, 1e3)  # a value out of reach is then reported as a temperature out of range
            require_known(T, phases, part.start)
            liquid = _nearest_brine(phases.w) * (phases.liquid > 0)[:, None]
            return T, phases.liquid, *mixture.totals(T, phases, PROPERTIES), *phases.solids.T, *liquid.T

    blocks = [block(slice(first, first + BLOCK)) for first in range(0, len(given), BLOCK)]
    columns = map(np.concatenate, zip(*blocks)) if blocks else [given] * (5 + len(mixture.names) + w.shape[1])
    T, liquid, h, s, volume, *rest = (each.reshape(shape) if shape else each.item() for each in columns)
    present = {name: kg for name, kg in zip(mixture.names, rest) if np.any(kg)}
    fractions = dict(zip(mixture.solutes, rest[len(mixture.names) :]))
    remaining = dict.fromkeys(mixture.model.given, 0.0 * T) | {
        x: each for x, each in fractions.items() if np.any(each)
    }
    return Equilibrium(T, present, liquid, remaining if np.any(liquid) else None, h, s, 1 / volume)


def present_phases(w: dict[Solute, Real], T: np.ndarray) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Where each phase is present in more than traces, and where the model has an answer. It never raises."""
    mixture, shape = PhaseModel(LiquidModel(w)), inputs.common_shape({"T": T, **w})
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
