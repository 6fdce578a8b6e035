"""The pipe sizes among which a loop chooses."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from fluids.constants import inch
from fluids.piping import schedule_lookup
from numpy.typing import ArrayLike

from .. import inputs
from ..errors import BrineError, unknown_name

_RATIOS = ("7", "7.3", "9", "11", "13.5", "17", "21", "26", "32.5")
#: HDPE to ASTM F2619, by fluids' names.
HDPE = {f"SDR{ratio}": f"DR{ratio.replace('.', '')}F2619IPS" for ratio in _RATIOS}
SCHEDULES = ("5", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160", "STD", "XS", "XXS",
             "5S", "10S", "40S", "80S", "40D1785", "80D1785", "120D1785", *HDPE)  # fmt: skip
MAX_BORES = 1000
#: ISO 6708. From NPS 4 on, DN is 25 times NPS.
_SMALL_DN = {
    0.125: 6,
    0.25: 8,
    0.375: 10,
    0.5: 15,
    0.75: 20,
    1: 25,
    1.25: 32,
    1.5: 40,
    2: 50,
    2.5: 65,
    3: 80,
    3.5: 90,
}


class Size(NamedTuple):
    """A user's own bore has NaN for its names. Diameters are in m."""

    NPS: float
    DN: float
    diameter: float
    outside: float

    @property
    def nominal(self) -> float:
        """What fittings go by, m."""
        return self.diameter if math.isnan(self.NPS) else self.NPS * inch

    def __str__(self) -> str:
        return f"{1000 * self.diameter:.4g} mm" if math.isnan(self.NPS) else f"NPS {self.NPS:g}"


def catalogue(schedule: str | int, bores: ArrayLike | None, NPS: float | None) -> tuple[str, list[Size]]:
    """The name of the series, and its sizes from the smallest; or only the one that `NPS` names."""
    if bores is not None:
        own = np.unique(inputs.positive(bores, "bores")).tolist()
        if NPS is not None or not 1 <= len(own) <= MAX_BORES or own[-1] > 10:
            raise BrineError(f"Give 1 to {MAX_BORES} bores, in m and up to 10, and no NPS with them.")
        return "own bores", [Size(math.nan, math.nan, bore, bore) for bore in own]
    name = str(schedule).upper().replace(" ", "")
    if name not in SCHEDULES:
        raise unknown_name("pipe schedule", schedule, SCHEDULES)
    rows = np.transpose(schedule_lookup[HDPE.get(name, name)][:3]).tolist()
    sizes = [Size(n, _SMALL_DN.get(n, 25 * n), inside / 1000, outside / 1000) for n, inside, outside in rows]
    if NPS is not None and not (
        sizes := [each for each in sizes if inputs.positive_scalar(NPS, "NPS") == each.NPS]
    ):
        raise BrineError(f"Schedule {name} has no NPS {NPS:g}. For another size, give its bore in bores.")
    return name, sizes
