"""Standard pipe sizes, and the selection of those that a user allows."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np
from fluids.constants import inch
from fluids.piping import schedule_lookup

from .. import inputs
from ..data import files
from ..errors import BrineError, unknown_name

_RATIOS = ("7", "7.3", "9", "11", "13.5", "17", "21", "26", "32.5")
#: The series that the package fluids has, with their names there and their materials.
_FROM_FLUIDS = {
    **{
        name: (name, "steel")
        for name in ("5", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160")
    },
    **{name: (name, "steel") for name in ("STD", "XS", "XXS")},
    **{name: (name, "stainless") for name in ("5S", "10S", "40S", "80S")},
    **{name: (name, "pvc") for name in ("40D1785", "80D1785", "120D1785")},
    **{f"SDR{ratio}": (f"DR{ratio.replace('.', '')}F2619IPS", "plastic") for ratio in _RATIOS},
    **{f"EN10255 {weight}": (f"BS1387{weight.upper()}", "steel") for weight in ("light", "medium", "heavy")},
}
#: The series in data/pipe_sizes.csv, and their materials.
_FROM_TABLE = {"EN10220": "steel", "EN1057": "copper", "copper K": "copper", "copper L": "copper"}
#: Polyethylene to ISO 4427. Each series has a number S, and its wall is the outside diameter over 2 S + 1.
_PE_SERIES = {
    f"PE SDR{ratio}": 10**power
    for ratio, power in (
        ("7.4", 0.5),
        ("9", 0.6),
        ("11", 0.7),
        ("13.6", 0.8),
        ("17", 0.9),
        ("21", 1.0),
        ("26", 1.1),
    )
}
_PE_OUTSIDE = (20, 25, 32, 40, 50, 63, 75, 90, 110, 125, 140, 160, 180, 200, 225,
               250, 280, 315, 355, 400, 450, 500, 560, 630)  # fmt: skip
_PE_THINNEST = 2.0  # mm
#: The material of each schedule.
SCHEDULES = (
    {name: material for name, (_, material) in _FROM_FLUIDS.items()}
    | _FROM_TABLE
    | dict.fromkeys(_PE_SERIES, "plastic")
)
#: The name that replaces the schedule when the user gives inside diameters.
OWN_BORES = "own bores"
MAX_BORES = 1000
#: DN by NPS, from ISO 6708. For NPS 4 and larger, DN is 25 times NPS.
_SMALL_DN = {0.125: 6, 0.25: 8, 0.375: 10, 0.5: 15, 0.625: 18, 0.75: 20, 1: 25, 1.25: 32, 1.5: 40, 2: 50,
             2.5: 65, 3: 80, 3.5: 90}  # fmt: skip


class Size(NamedTuple):
    """A pipe size, with its inside and outside diameters in m. NPS or DN is NaN if the series has none."""

    NPS: float
    DN: float
    diameter: float
    outside: float

    @property
    def nominal(self) -> float:
        """The size that the loss coefficients of fittings depend on, m."""
        return self.diameter if math.isnan(self.NPS) else self.NPS * inch

    @property
    def designation(self) -> tuple[str, float]:
        """The argument that selects this size, and its value."""
        name = (
            "NPS"
            if self.NPS > 0
            else "DN"
            if self.DN > 0
            else "outside"
            if self.outside > self.diameter
            else "diameter"
        )
        return name, getattr(self, name)

    def __str__(self) -> str:
        name, value = self.designation
        if name in ("NPS", "DN"):
            return f"{name} {value:g}"
        return f"{1000 * value:.4g} mm{' outside' * (name == 'outside')}"


def _by_NPS(NPS: float, inside: float, outside: float) -> Size:
    return Size(NPS, _SMALL_DN.get(NPS, 25 * NPS), inside, outside)


@cache
def _series(name: str) -> tuple[Size, ...]:
    """The sizes of a schedule, in ascending order."""
    rows: list[tuple[float, ...]]
    if name in _PE_SERIES:
        walls = (math.ceil(10 * each / (2 * _PE_SERIES[name] + 1)) / 10 for each in _PE_OUTSIDE)
        rows = [(math.nan, each, max(wall, _PE_THINNEST)) for each, wall in zip(_PE_OUTSIDE, walls)]
    elif name in _FROM_TABLE:
        table = files.read_table("pipe_sizes.csv")
        rows = [tuple(row) for key, row in table.items() if key.rpartition(" #")[0] == name]
    else:
        nominal, inside, outside = schedule_lookup[_FROM_FLUIDS[name][0]][:3]
        rows = [(n, D, (D - d) / 2) for n, d, D in zip(nominal, inside, outside)]
    sizes = ((n, round((D - 2 * wall) / 1000, 9), D / 1000) for n, D, wall in rows)
    is_metric = name.startswith(("EN", "PE"))
    return tuple(Size(math.nan, *each) if is_metric else _by_NPS(*each) for each in sizes)


@lru_cache(maxsize=256)
def _schedule_named(text: str) -> str:
    for name in SCHEDULES:
        if name.upper().replace(" ", "") == text.upper().replace(" ", ""):
            return name
    raise unknown_name("pipe schedule", text, SCHEDULES)


def schedule_for(schedule: str | int | None, material: str | None) -> str:
    """The name of the schedule. The default is type L for copper, and otherwise Schedule 40."""
    if schedule is None:
        return "copper L" if str(material).lower() == "copper" else "40"
    return _schedule_named(str(schedule))


def _own_sizes(bores: Any) -> tuple[Size, ...]:
    own = np.unique(inputs.positive(bores, "bores")).tolist()
    if not 1 <= len(own) <= MAX_BORES:
        raise BrineError(f"bores has {len(own)} different diameters. Give 1 to {MAX_BORES}.")
    if own[-1] > 10:
        raise BrineError(
            f"A bore of {own[-1]:g} m is above the limit of 10 m. For {own[-1]:g} mm, pass "
            f"{own[-1] / 1000:g}."
        )
    return tuple(Size(math.nan, math.nan, bore, bore) for bore in own)


def _matching(schedule: str, name: str, value: float) -> Size:
    """The size whose NPS, DN or outside diameter is this value."""
    sizes = _series(schedule)
    for size in sizes:
        if math.isclose(getattr(size, name), value, rel_tol=0.004):
            return size
    own = sizes[0].designation[0]
    advice = {
        "NPS": "NPS is in inches, so DN 80 is NPS 3. ",
        "DN": "",
        "outside": "The outside diameter is in m. ",
    }[name]
    if math.isnan(getattr(sizes[0], name)):
        advice, listed = f"Select its sizes with the argument {own!r}. ", own
    else:
        listed = name
    raise BrineError(
        f"Schedule {schedule} has no {name} {value:g}. Its sizes are "
        f"{', '.join(f'{getattr(size, listed):.4g}' for size in sizes)}{' m' * (listed == 'outside')}.",
        advice=f"{advice}For any other pipe, give its inside diameter.",
    )


@lru_cache(maxsize=256)
def _without(schedule: str, excluded: tuple[float, ...]) -> tuple[Size, ...]:
    sizes = _series(schedule)
    unwanted = [_matching(schedule, sizes[0].designation[0], value) for value in excluded]
    if not (left := tuple(size for size in sizes if not any(size is each for each in unwanted))):
        raise BrineError(f"exclude leaves no size of Schedule {schedule} to choose from.")
    return left


def catalogue(schedule: str, exclude: Any, **given: Any) -> tuple[Size, ...]:
    """The sizes to choose from, in ascending order.

    `given` has bores, NPS, DN and outside, or some of them.
    """
    given = {name: value for name, value in given.items() if value is not None}
    if len(given) > 1:
        raise BrineError(f"Give either {' or '.join(list(given)[:2])}, not both.")
    excluded = (
        ()
        if isinstance(exclude, tuple) and not exclude
        else tuple(np.ravel(inputs.positive(exclude, "exclude")).tolist())
    )
    if "bores" in given:
        if excluded:
            raise BrineError("exclude applies to a schedule. With bores, list only those that are stocked.")
        return _own_sizes(given["bores"])
    for name, value in given.items():
        return (_matching(schedule, name, inputs.positive_scalar(value, name)),)
    return _without(schedule, excluded)


def selected_by(arguments: Mapping[str, Any]) -> str:
    """What `exclude` lists in a call with these arguments: "NPS", "DN" or "outside"."""
    return _series(schedule_for(arguments.get("schedule"), arguments.get("material")))[0].designation[0]


def with_named_sizes(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of a call for a report, in which the sizes in `exclude` have their names."""
    if not np.size(excluded := arguments.get("exclude", ())):
        return dict(arguments)
    schedule = schedule_for(arguments.get("schedule"), arguments.get("material"))
    sizes = (_matching(schedule, selected_by(arguments), value) for value in np.ravel(excluded))
    return {**arguments, "exclude": ", ".join(map(str, sizes))}
