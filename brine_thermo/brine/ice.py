"""What a calculation needs to know about the ice in its brine. Each function accepts a brine without ice too.

A calculation takes its properties and enthalpy from the `Brine`, as it does for a liquid.
"""

from __future__ import annotations

import math

import numpy as np

from ..concentration import bases
from ..errors import BrineError, OutOfRangeError, if_known, without_hints
from ..numerics import Real, minimum
from . import Brine
from .access import model_of
from .slurry_model import SlurryModel

#: Plants pump slurries of up to about this mass fraction of ice.
MOST_PUMPED = 0.4
#: A bath with a larger mass fraction of ice has close-packed crystals, and cannot be stirred.
MOST_IN_BATH = 0.55
_WARMER = "Use a higher temperature, or a stronger brine."
#: A smaller mass fraction of ice has only its share of the yield stress, so that friction does not jump.
_FULL_YIELD = 0.01


def may_have(brine: Brine) -> bool:
    """Whether the brine comes from `Brine.with_ice`."""
    return isinstance(model_of(brine), SlurryModel)


def liquid_only(brine: Brine) -> Brine:
    """The same brine, not allowed to carry ice."""
    model = model_of(brine)
    return Brine._with(model.given, model.chosen) if may_have(brine) else brine


def onset(brine: Brine) -> float:
    """The temperature below which the brine carries ice, K. It is -inf if it never does."""
    model = model_of(brine)
    return model.T_ice if isinstance(model, SlurryModel) and model.T_ice > 0 else -math.inf


@without_hints()
def fraction(brine: Brine, T: Real) -> Real:
    """The mass fraction of ice at T."""
    model = model_of(brine)
    return 1 - model.split(T)[1] if isinstance(model, SlurryModel) and model.has_ice(T) else 0.0 * T


@without_hints()
def carrier(brine: Brine, T: Real) -> Brine:
    """The liquid between the ice crystals at T, or the whole brine if it has no ice."""
    model = model_of(brine)
    if not (isinstance(model, SlurryModel) and model.has_ice(T)):
        return liquid_only(brine)
    return Brine._with(model.split(T)[0].given, model.chosen)


def liquid_share(brine: Brine, factor: Real) -> Real:
    """The mass fraction of liquid when ice has concentrated it by a factor."""
    return bases.liquid_share(model_of(brine).w, factor)


def heat_to_melt(brine: Brine, T: float) -> float:
    """The enthalpy of the brine as a supercooled liquid at T, less that with its ice, J/kg."""
    if T >= onset(brine):
        return 0.0
    return float(liquid_only(brine).enthalpy(T, metastable=True, extrapolate=True) - brine.enthalpy(T))


def yield_stress(brine: Brine, ice: Real) -> Real:
    """The yield stress with this mass fraction of ice, Pa."""
    return (model_of(brine).yield_stress or 0.0) * minimum(ice / _FULL_YIELD, 1.0)


def lowest_temperature(brine: Brine, most_ice: float | None = None) -> float:
    """The lowest temperature at which a brine that carries ice is in range, and has at most this much ice."""
    model = model_of(brine)
    assert isinstance(model, SlurryModel)
    T = None if most_ice is None else if_known(lambda: model.line.temperature_at_ice(most_ice))
    return max(model.lowest[0], T or 0.0)


def require_pumpable(ice: Real, about: str = "", advice: str = _WARMER) -> None:
    """Raise if a slurry with this mass fraction of ice is too thick to pump."""
    if (most := ice if type(ice) is float else float(np.max(ice, initial=0.0))) > MOST_PUMPED + 1e-9:
        raise OutOfRangeError(
            f"A slurry with {about}{100 * most:.3g} % ice is too thick to pump. The limit is "
            f"{100 * MOST_PUMPED:g} % by mass.",
            advice=advice,
            limit=MOST_PUMPED,
        )


def require_bath(brine: Brine, T: float) -> None:
    """Raise if a brine has too much ice at T to be stirred."""
    if (ice := fraction(brine, T)) > MOST_IN_BATH + 1e-9:
        raise OutOfRangeError(
            f"At {T:.2f} K, {brine} has {100 * ice:.3g} % ice, so it is a wet solid and not a bath. The "
            f"limit is {100 * MOST_IN_BATH:g} %.",
            advice=_WARMER,
        )


def refuse(brine: Brine, host: str) -> Brine:
    """Return the brine, or raise if it may carry ice, whose latent heat this other program would lose."""
    if may_have(brine):
        raise BrineError(
            f"{host} cannot carry the latent heat of ice, so it does not take a brine from with_ice.",
            advice="Give the brine without ice, or use TESPy or this package's own pipe calculations.",
        )
    return brine
