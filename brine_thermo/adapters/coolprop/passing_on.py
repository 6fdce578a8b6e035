"""Passes a call to CoolProp when one of its own solutions is outside our range."""

from __future__ import annotations

from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np

from ...errors import BrineError, OutOfRangeError, PhaseError, join_sentences, warn
from .. import hosts
from .keys import is_constant


def coolprop_module() -> ModuleType:
    return hosts.import_host("CoolProp.CoolProp", "coolprop")


def is_only_out_of_range(error: BrineError) -> bool:
    """Whether we lack a value for the state. If we know that it is not liquid, CoolProp is not asked."""
    return isinstance(error, OutOfRangeError) and not isinstance(error, PhaseError)


def _theirs(error: BrineError, key: str, *state: Any) -> float:
    """CoolProp's value for one state. If it has none either, our own error is raised."""
    try:
        value = coolprop_module().PropsSI(key, *state)
        if not is_constant(key):  # CoolProp returns an input unchecked, so another output must test the state
            coolprop_module().PropsSI("C", *state)
    except hosts.MissingHostError:
        error.advice = join_sentences(error.advice, "If CoolProp is installed, it is asked for such a state.")
        raise error from None
    except ValueError:
        raise error from None
    if not np.isfinite(value):
        raise error
    return value


def with_coolprop(
    ours: Callable[[float, float], float], call: tuple[Any, ...], refusal: BrineError
) -> float | np.ndarray:
    """One output for each state: ours where it is in our range, and otherwise CoolProp's, with a warning.

    `call` holds the six arguments of `PropsSI`, and `refusal` is the error that we gave for all of them.
    """
    key, name1, a, name2, b, fluid = call
    a, b = np.broadcast_arrays(np.asarray(a, float), np.asarray(b, float))
    values = np.empty(a.shape)
    reasons: list[str] = []

    def value(x: float, y: float) -> float:
        try:
            return ours(x, y)
        except BrineError as error:
            if not is_only_out_of_range(error):
                raise
            theirs = _theirs(error, key, name1, x, name2, y, fluid)
            reasons.append(error.reason)
            return theirs

    for index in np.ndindex(a.shape):
        try:
            values[index] = value(a.item(index), b.item(index))
        except BrineError as error:
            position = index[0] if len(index) == 1 else index
            error.place = f"(First at index {position}.)" if reasons else refusal.place
            raise
    if reasons:
        which = f"{len(reasons)} of these {values.size} values are" if values.ndim else "This value is"
        warn(f"{which} CoolProp's, and may not join ours smoothly. {reasons[0]}")
    return values if values.ndim else float(values)
