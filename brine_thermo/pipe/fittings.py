"""Loss coefficients of pipe fittings, by methods that remain valid at low Reynolds numbers."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

from fluids import fittings as published
from fluids.constants import inch
from fluids.fittings import Darby, Darby3K

from .. import inputs
from ..errors import BrineError, unknown_name
from ..numerics import Real

#: The number of each fitting by its name, or a list with one name for each fitting.
Fittings = Mapping[str, float] | Iterable[str]

# Short names for the rows of Darby's 3-K table in the package fluids. The names in fluids are accepted too.
_DARBY = {
    "elbow": "Elbow, 90°, flanged, welded, bends, (r/D = 1)",
    "elbow_90": "Elbow, 90°, flanged, welded, bends, (r/D = 1)",
    "elbow_90_threaded": "Elbow, 90°, threaded, standard, (r/D = 1)",
    "elbow_90_long": "Elbow, 90°, (r/D = 2)",
    "elbow_45": "Elbow, 45°, long radius, (r/D = 1.5)",
    "elbow_45_threaded": "Elbow, 45°, threaded standard, (r/D = 1)",
    "return_bend": "Elbow, 180°, flanged, (r/D = 1)",
    "tee_run": "Tee, Run-through, flanged, (r/D = 1)",
    "tee_branch": "Tee, Through-branch, (as elbow), flanged, (r/D = 1)",
    "gate_valve": "Valve, Gate valve, standard, β = 1",
    "ball_valve": "Valve, Ball valve, standard, β = 1",
    "globe_valve": "Valve, Globe valve, standard, β = 1",
    "angle_valve": "Valve, Angle valve, 90°, full line size, β = 1",
    "plug_valve": "Valve, Plug valve, straight through",
    "diaphragm_valve": "Valve, Diaphragm, dam type",
    "check_valve": "Valve, Swing check",
    "lift_check_valve": "Valve, Lift check",
}
#: A reducer or an expander joins the pipe to the next larger size, which is about this much wider.
_NEXT_SIZE = 1.3
#: The loss coefficient of each other fitting, from the Reynolds number and the nominal size in m.
_OTHERS: dict[str, Callable[[Real, Real], Real]] = {
    # Hooper (1981)
    "entrance": lambda Re, _: 160 / Re + 0.5,
    "exit": lambda Re, _: 0 / Re + 1.0,
    "butterfly_valve": lambda Re, size: published.Hooper2K(size / inch, Re, "Valve, Butterfly,"),
    # Crane's cones of 30°, with Hooper's laminar term for an entrance
    "reducer": lambda Re, _: 160 / Re + published.contraction_conical_Crane(_NEXT_SIZE, 1.0, angle=30),
    "expander": lambda Re, _: (
        160 / Re + published.diffuser_conical(1.0, _NEXT_SIZE, angle=30, Re=1e5, method="Crane")
    ),
    # Our estimate for a clean Y-strainer: it has the passages of a globe valve, and about 3/4 of its loss
    "strainer": lambda Re, size: 0.75 * Darby3K(NPS=size / inch, Re=Re, name=_DARBY["globe_valve"]),
}

#: The short names of the fittings.
FITTINGS = (*_DARBY, *_OTHERS)


def _table_name(name: str) -> str:
    """The name of a fitting in Darby's table or in `_OTHERS`."""
    if name in Darby:
        return name
    short = inputs.table_key(name)
    if short not in FITTINGS:
        raise unknown_name(
            "fitting",
            name,
            FITTINGS,
            "For another fitting, give its manufacturer's Kv or a loss coefficient K.",
        )
    return _DARBY.get(short, short)


def fitting_counts(fittings: Fittings | None) -> dict[str, float]:
    """The validated number of each fitting, under the name that the user gave it."""
    if fittings is None:
        return {}
    if isinstance(fittings, str) or not isinstance(fittings, Iterable):
        raise BrineError(
            f"fittings must give the number of each fitting, such as {{'elbow_90': 6}}, not {fittings!r:.60}."
        )
    counts = fittings if isinstance(fittings, Mapping) else Counter(map(str, fittings))
    return {
        name: inputs.positive_scalar(count, f"The number of {name}", or_zero=True)
        for name, count in counts.items()
    }


def count_fittings(fittings: Fittings | None) -> list[tuple[str, float]]:
    """Each fitting's name in its table of coefficients, and its number. An unknown name raises."""
    return [(_table_name(name), count) for name, count in fitting_counts(fittings).items()]


def loss_coefficient(fittings: list[tuple[str, float]], Re: Real, nominal: Real) -> Real:
    """The total K of the fittings from `count_fittings`.

    `nominal` is the nominal pipe size in m. For a pipe without a nominal size, pass the inside diameter.
    """

    def coefficient(name: str) -> Real:
        if name in _OTHERS:
            return _OTHERS[name](Re, nominal)
        return Darby3K(NPS=nominal / inch, Re=Re, name=name)

    return sum(count * coefficient(name) for name, count in fittings)


@lru_cache(maxsize=1024)
def split_loss_coefficient(counts: tuple[tuple[str, float], ...], nominal: float) -> tuple[float, float]:
    """The total loss coefficient of the items of `fitting_counts`, as a and b in K = a + b / Re."""
    fittings = [(_table_name(name), count) for name, count in counts]
    constant = loss_coefficient(fittings, math.inf, nominal)
    return constant, loss_coefficient(fittings, 1.0, nominal) - constant


def has_check_valve(counts: Mapping[str, float]) -> bool:
    """Whether one of the fittings from `fitting_counts` stops reverse flow."""
    return any(count and "check" in _table_name(name) for name, count in counts.items())
