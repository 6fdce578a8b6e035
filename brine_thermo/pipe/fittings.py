"""Loss coefficients that hold at low Reynolds number."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

from fluids.constants import inch
from fluids.fittings import Darby, Darby3K

from .. import inputs
from ..errors import BrineError, unknown_name
from ..numerics import Real

#: Counts by name, or a list of names.
Fittings = Mapping[str, float] | Iterable[str]

# Short names for rows of Darby's 3-K table in fluids, whose own names work too.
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
# Hooper (1981): K = K1 / Re + K∞.
_ENDS = {"entrance": (160.0, 0.5), "exit": (0.0, 1.0)}

#: The short names of the fittings.
FITTINGS = (*_DARBY, *_ENDS)


def count_fittings(fittings: Fittings | None) -> list[tuple[str, float]]:
    """Each fitting's name in its table, and how many there are."""
    if fittings is None:
        return []
    if isinstance(fittings, str) or not isinstance(fittings, Iterable):
        raise BrineError(f"Give fittings as counts by name, as in {{'elbow_90': 6}}, not {fittings!r:.60}.")
    found = []
    for name, count in (fittings if isinstance(fittings, Mapping) else Counter(map(str, fittings))).items():
        short = inputs.table_key(name)
        if name not in Darby and short not in FITTINGS:
            raise unknown_name(
                "fitting", name, FITTINGS, "It is not covered; give its maker's Kv, or a loss coefficient K."
            )
        row = name if name in Darby else _DARBY.get(short, short)
        found.append((row, inputs.positive_scalar(count, f"The number of {name}", or_zero=True)))
    return found


def loss_coefficient(fittings: list[tuple[str, float]], Re: Real, nominal: Real) -> Real:
    """The summed K of `counted` fittings of this nominal size, m. Where there is none, the bore serves."""

    def one(name: str) -> Real:
        if name in _ENDS:
            return _ENDS[name][0] / Re + _ENDS[name][1]
        return Darby3K(NPS=nominal / inch, Re=Re, name=name)

    return sum(count * one(name) for name, count in fittings)
