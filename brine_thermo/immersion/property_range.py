"""Finds the temperature at which a brine's properties stop being valid."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ..errors import OutOfRangeError, PhaseError
from ..numerics import edge_of_range

_BISECTIONS = 13


class ValidLimit(NamedTuple):
    """The last temperature at which a property is valid, and the reason why it ends there."""

    T: float
    #: True if the data end at T. False if the target was reached, or if the brine stops being liquid at T.
    is_end_of_data: bool


def valid_limit(evaluate: Callable[[float], object], T_bath: float, T_target: float) -> ValidLimit:
    """How far from `T_bath` towards `T_target` a property can be evaluated without an error."""
    errors: dict[float, OutOfRangeError] = {}

    def is_valid(T: float) -> bool:
        try:
            evaluate(T)
        except OutOfRangeError as error:
            errors[T] = error
        return T not in errors

    T_valid, T_invalid = edge_of_range(is_valid, T_bath, T_target, _BISECTIONS)
    return ValidLimit(T_valid, T_invalid is not None and not isinstance(errors[T_invalid], PhaseError))
