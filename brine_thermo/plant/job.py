"""An immersion line or a tank that has not been run yet. Stored files name its class here."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from .. import immersion
from ..errors import BrineError, unknown_name
from ..immersion.settings import Settings
from ..output.report_inputs import storable

FUNCTIONS: dict[str, Callable[..., Any]] = {"line": immersion.simulate_line, "tank": immersion.simulate_tank}


def parameters(make: Callable[..., Any]) -> dict[str, bool]:
    """The name of each argument of a function or a class, and whether it is required."""
    found: dict[str, bool] = {}
    for name, each in inspect.signature(make).parameters.items():
        if each.kind is each.VAR_KEYWORD:
            found |= {field.name: False for field in fields(Settings)}
        else:
            found[name] = each.default is each.empty
    return found


def check_names(given: Any, known: dict[str, bool], noun: str = "key") -> None:
    """Raise if a name is not known, or if a required one is missing."""
    for name in given:
        if name == "T_brine" and "T" in known:
            raise BrineError(f"Unknown {noun} 'T_brine'.", advice="A stage calls its temperature 'T'.")
        if name not in known:
            raise unknown_name(noun, name, known)
    if missing := [name for name, is_required in known.items() if is_required and name not in given]:
        raise BrineError(f"The {noun} {missing[0]!r} is missing.")


class Job:
    """The arguments of `simulate_line` or `simulate_tank`, as a plant file holds them.

    Parameters
    ----------
    kind : str
        "line" or "tank".
    **arguments
        Those of the function. They stay in the attribute `arguments`.

    Examples
    --------
    >>> from brine_thermo.immersion import Food, Slab, Stage
    >>> blast = Stage(None, T=243.15, h=40, duration=600)
    >>> Job("line", food=Food.named("haddock"), shape=Slab(0.02), stages=[blast], T_initial=280).solve().time
    600.0
    """

    def __init__(self, kind: str, **arguments: Any) -> None:
        if not isinstance(kind, str) or kind not in FUNCTIONS:
            raise unknown_name("kind of job", kind, FUNCTIONS)
        check_names(arguments, parameters(FUNCTIONS[kind]), "argument")
        if isinstance(arguments.get("then"), immersion.Stage):
            arguments["then"] = [arguments["then"]]
        self.kind, self.arguments = kind, {name: x for name, x in arguments.items() if x is not None}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Job) and (self.kind, storable(self.arguments)) == (
            other.kind,
            storable(other.arguments),
        )

    def __repr__(self) -> str:
        return (
            f"Job({self.kind!r}, {', '.join(f'{name}={value!r}' for name, value in self.arguments.items())})"
        )

    def changed(self, **changes: Any) -> Job:
        """A copy with other arguments.

        Parameters
        ----------
        **changes
            The new arguments. None removes one.

        Examples
        --------
        >>> from brine_thermo.immersion import Food, Slab
        >>> job = Job("line", food=Food.named("haddock"), shape=Slab(0.02), stages=[], T_initial=280)
        >>> job.changed(T_initial=285).arguments["T_initial"]
        285
        """
        return Job(self.kind, **self.arguments | changes)

    def solve(self) -> immersion.Line | immersion.Tank:
        """Run the line or the tank.

        Examples
        --------
        >>> from brine_thermo.immersion import Food, Slab, Stage
        >>> rest = Stage(None, h=0, duration=60)
        >>> Job("line", food=Food.named("carrot"), shape=Slab(0.1), stages=[rest], T_initial=280).solve().time
        60.0
        """
        return FUNCTIONS[self.kind](**self.arguments)
