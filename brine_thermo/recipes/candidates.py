"""Reads the solutes, limits and model of `formulate`, and finds the groups of solutes that can be mixed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from .. import inputs
from ..brine import Brine, access
from ..brine.constraints import Constraints
from ..errors import BrineError, unknown_name
from ..solutes import Solute, canonical, registry
from ..solutes.compatibility import mixing_problem
from ..solutes.refit import Refit, require_refit
from .search import Region

MAX_SOLUTES = 8
_MODELS = (access.RECOMMENDED, "extended_uniquac", "pitzer")
Group = tuple[Solute, ...]


def solutes_named(names: Any) -> list[Solute]:
    """The records of the solutes that a user has listed, in our order."""
    names = [names] if isinstance(names, str) else names
    if not isinstance(names, Iterable) or isinstance(names, Mapping):
        raise BrineError(f"solutes must be a list of names, such as ['NaCl', 'CaCl2'], not {names!r:.60}.")
    found = [canonical(name) for name in names if not registry.is_water(name)]
    if not 0 < len(found) <= MAX_SOLUTES:
        raise BrineError(f"Name 1 to {MAX_SOLUTES} solutes, not {len(found)}.")
    for solute in found:
        if found.count(solute) > 1:
            raise BrineError(f"{solute} is named twice.")
        if solute.ready_mixed or solute.basis != "mass":
            raise BrineError(
                f"{solute} was not fitted by mass fraction, so it cannot be part of a formulation."
            )
        if "freezing_point" not in solute.properties:
            raise BrineError(
                f"The freezing point of {solute} was not measured, so it cannot be part of a formulation."
            )
    return sorted(found, key=lambda solute: (solute.order, solute.name))


def by_solute(given: Any, solutes: list[Solute], argument: str, example: str) -> dict[str, Any]:
    """The values of a dict by the solutes' own names. Each key must be one of the solutes."""
    if not isinstance(given, Mapping):
        raise BrineError(
            f"{argument} must be a dict such as {{{solutes[0].name!r}: {example}}}, not {given!r:.60}."
        )
    found = {}
    for name, value in given.items():
        solute = canonical(name)
        if solute not in solutes:
            raise BrineError(
                f"{solute} is in the {argument}, but is not one of the solutes: "
                f"{', '.join(map(str, solutes))}."
            )
        if solute.name in found:
            raise BrineError(f"{solute} is in the {argument} twice.")
        found[solute.name] = value
    return found


def checked_limits(limits: Any, solutes: list[Solute]) -> dict[str, tuple[float, float]]:
    """The lowest and the highest mass fraction that the user allows for each solute."""
    found = {solute.name: (0.0, 1.0) for solute in solutes}
    for name, pair in by_solute({} if limits is None else limits, solutes, "limits", "(0, 0.1)").items():
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise BrineError(
                f"The limits of {name} must be a lowest and a highest mass fraction, such as (0, 0.1), not "
                f"{pair!r:.60}."
            )
        low, high = (
            default
            if x is None
            else inputs.require_scalar(inputs.fraction(x, f"A limit of {name}", up_to_one=True), name)
            for x, default in zip(pair, found[name])
        )
        if low > high:
            raise BrineError(f"The lowest mass fraction of {name}, {low:g}, is above its highest, {high:g}.")
        found[name] = low, high
    return found


@dataclass(frozen=True)
class Candidates:
    """The solutes of a formulation, with their limits and the model of their freezing point."""

    solutes: tuple[Solute, ...]
    limits: Mapping[str, tuple[float, float]]
    #: The name of the activity model, and any refit of it.
    model: str
    refit: Refit | None

    @classmethod
    def of(cls, solutes: list[Solute], limits: Any, model: Any) -> Candidates:
        if isinstance(model, str | None):
            if model not in (*_MODELS, None):
                raise unknown_name("activity model", model, _MODELS)
            return cls(tuple(solutes), checked_limits(limits, solutes), model or access.RECOMMENDED, None)
        refit = require_refit(model, "model")
        return cls(
            tuple(each.with_refit(refit) for each in solutes),
            checked_limits(limits, solutes),
            refit.model,
            refit,
        )

    def brine(self, w: Mapping[Solute, Any]) -> Brine:
        """The brine of a composition, on the model."""
        brine = Brine(w)
        return (
            brine
            if self.model == access.RECOMMENDED
            else brine.using(freezing_point=self.model, water_activity=self.model)
        )

    def _problem(self, group: Group) -> str:
        """Why the model cannot give this solute, or this pair."""
        if reason := len(group) > 1 and mixing_problem(*group):
            return reason
        try:
            self.brine(dict.fromkeys(group, 0.01))
        except BrineError as error:
            return error.reason
        return ""

    def region(self, group: Group, T: float, T_solid: float) -> Region:
        constraints = Constraints(self.brine(dict.fromkeys(group, 0.01)), group, T, T_solid)
        low, high = np.transpose([[constraints.span(each), self.limits[each.name]] for each in group])
        return Region(constraints, low.max(axis=0), high.min(axis=0))

    def _left_out(self, solute: Solute, T: float) -> str:
        if reason := self._problem((solute,)):
            return reason
        region = self.region((solute,), T, T)
        low, high = region.constraints.span(solute)
        if low > high:
            return f"The properties of {solute} are not known at {T:.2f} K."
        if region.low > region.high:
            return (
                f"The limits of {solute} lie outside its range, which is {100 * low:g} to {100 * high:g} %."
            )
        return ""

    def groups(self, T: float) -> tuple[list[Group], list[str]]:
        """The largest mixable groups that have every required solute, and notes on what is left out."""
        required = {each for each in self.solutes if self.limits[each.name][0] > 0}
        problems: dict[Group, str] = {
            (each,): reason for each in self.solutes if (reason := self._left_out(each, T))
        }
        usable = [each for each in self.solutes if (each,) not in problems]
        problems |= {pair: reason for pair in combinations(usable, 2) if (reason := self._problem(pair))}
        for group, reason in problems.items():
            if required.issuperset(group):
                raise BrineError(f"The lower limits require {' with '.join(map(str, group))}. {reason}")
        if not usable:
            raise BrineError(" ".join(["None of the solutes can be used.", *problems.values()]))
        found: list[Group] = []
        for group in _subsets(usable):
            if required.issubset(group) and not any(pair in problems for pair in combinations(group, 2)):
                # A solute that limits the total of all solutes must also be tried without.
                limiting = {each for each in group if each.limits.counts_all}
                if not any(
                    {*group} <= {*other} and limiting == {x for x in other if x.limits.counts_all}
                    for other in found
                ):
                    found.append(group)
        notes = [
            f"{' with '.join(map(str, group))} is left out. {reason}" for group, reason in problems.items()
        ]
        return found, notes


def _subsets(solutes: list[Solute]) -> Iterator[Group]:
    for size in range(len(solutes), 0, -1):
        yield from combinations(solutes, size)
