"""Loss coefficients of pipe fittings, by methods that remain valid at low Reynolds numbers."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping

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
# K1 and K∞ of the pipe's entrance and exit, for K = K1 / Re + K∞ (Hooper 1981).
_ENDS = {"entrance": (160.0, 0.5), "exit": (0.0, 1.0)}

#: The short names of the fittings.
FITTINGS = (*_DARBY, *_ENDS)


def _table_name(name: str) -> str:
    """The name of a fitting in Darby's table or in `_ENDS`."""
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
        if name in _ENDS:
            return _ENDS[name][0] / Re + _ENDS[name][1]
        return Darby3K(NPS=nominal / inch, Re=Re, name=name)

    return sum(count * coefficient(name) for name, count in fittings)


def split_loss_coefficient(counts: Mapping[str, float], nominal: float) -> tuple[Real, Real]:
    """The total loss coefficient of the fittings from `fitting_counts`, as a and b in K = a + b / Re."""
    fittings = [(_table_name(name), count) for name, count in counts.items()]
    constant = loss_coefficient(fittings, math.inf, nominal)
    return constant, loss_coefficient(fittings, 1.0, nominal) - constant
