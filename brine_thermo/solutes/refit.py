"""Activity parameters that a user has refitted, as names and numbers.

A refit travels with the solutes' records (`Solute.with_refit`). Every calculation on a composition therefore
uses it, including the phase checks, and nothing else in the process is affected.
"""

from __future__ import annotations

import json
import threading
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from ..errors import BrineError

FORMAT = 1
#: The end of the name of a term that depends on temperature.
BY_TEMPERATURE = "/T"
#: A composition is among the data if its distance from a measured one, in mass fractions, is below the first
#: of these. Beyond the second, the data say nothing about it.
_NEAR, _FAR = 0.03, 0.08


class Term(NamedTuple):
    """A term that is added to the recommended model. `activity.refit_terms` has the equation."""

    powers: dict[str, int]  # of each solute's mass fraction
    by_temperature: bool

    @classmethod
    def named(cls, name: str) -> Term:
        """The term of a name such as "A^2*B" or "A*B/T", where A and B are solutes."""
        factors = (each.partition("^") for each in name.removesuffix(BY_TEMPERATURE).split("*"))
        return cls({solute: int(power or 1) for solute, _, power in factors}, name.endswith(BY_TEMPERATURE))


class Refit:
    """One set of refitted parameters. `refit_from` gives the same object for the same text."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        if data["format"] != FORMAT:
            raise ValueError(f"it has format {data['format']!r:.20}, and this release reads format {FORMAT}")
        self.data = data
        #: The name of the activity model that the user chose.
        self.model: str = data["model"]
        #: Terms for the recommended model, with their coefficients.
        self.terms = [(Term.named(name), float(value)) for name, value in data["terms"].items()]
        #: Energies of extended UNIQUAC, by names such as "u0 A B" and "ut A B", where A and B are species.
        self.energies = {name: float(value) for name, value in data["energies"].items()}
        #: The measured compositions: a column of mass fractions for each solute.
        self.points = {name: np.array(column, dtype=float) for name, column in data["points"].items()}
        self.highest = {name: float(column.max()) for name, column in self.points.items()}
        #: The highest temperature for which the data speak, K.
        self.T_max = float(data["T_max"])
        #: The uncertainty among the data, for each property that was measured.
        self.bands = {name: float(value) for name, value in data["bands"].items()}
        #: The records that carry this refit, by the solute's name.
        self.records: dict[str, Any] = {}

    @cached_property
    def text(self) -> str:
        """The form in which a refit is stored."""
        return json.dumps(self.data, allow_nan=False)

    def remoteness(self, w: Mapping[str, Any]) -> Any:
        """How far compositions are from the data: from 0 among them, to 1 where the data say nothing."""
        squares = sum(
            (np.asarray(w.get(name, 0.0))[..., None] - self.points.get(name, 0.0)) ** 2
            for name in sorted({*w, *self.points})
        )
        return np.clip((np.sqrt(np.min(squares, axis=-1)) - _NEAR) / (_FAR - _NEAR), 0.0, 1.0)


_in_use: WeakValueDictionary[str, Refit] = WeakValueDictionary()
_lock = threading.Lock()


def refit_from(text: str) -> Refit:
    """The refit of a stored text."""
    with _lock:
        try:
            return _in_use.get(text) or _in_use.setdefault(text, Refit(json.loads(text)))
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            fault = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise BrineError(f"The stored refit is not valid: {fault}.") from error


def refit_of(solutes: Iterable[Any]) -> Refit | None:
    """The refit of a composition. All its records carry the same one."""
    for solute in solutes:
        return solute.refit
    return None


def require_refit(fit: Any, argument: str) -> Refit:
    """The refit in an `ActivityFit` that a user passed as this argument."""
    refit = getattr(fit, "_refit", None)
    if not isinstance(refit, Refit):
        raise BrineError(
            f"The argument {argument!r} must be a result of fitting.fit_activity, not {fit!r:.60}."
        )
    return refit
