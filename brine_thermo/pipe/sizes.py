"""Standard pipe sizes, from which `size_loop` selects."""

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
#: The series of HDPE pipe in ASTM F2619, and their names in the package fluids.
HDPE = {f"SDR{ratio}": f"DR{ratio.replace('.', '')}F2619IPS" for ratio in _RATIOS}
SCHEDULES = ("5", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160", "STD", "XS", "XXS",
             "5S", "10S", "40S", "80S", "40D1785", "80D1785", "120D1785", *HDPE)  # fmt: skip
#: The name that replaces the schedule when the user gives inside diameters.
OWN_BORES = "own bores"
MAX_BORES = 1000
#: DN by NPS, from ISO 6708. For NPS 4 and larger, DN is 25 times NPS.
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
    """A pipe size, with its inside and outside diameters in m. NPS and DN are NaN for a user's own bore."""

    NPS: float
    DN: float
    diameter: float
    outside: float

    @property
    def nominal(self) -> float:
        """The size that the loss coefficients of fittings depend on, m."""
        return self.diameter if math.isnan(self.NPS) else self.NPS * inch

    def __str__(self) -> str:
        return f"{1000 * self.diameter:.4g} mm" if math.isnan(self.NPS) else f"NPS {self.NPS:g}"


def catalogue(schedule: str | int, bores: ArrayLike | None, NPS: float | None) -> tuple[str, list[Size]]:
    """The name of the schedule, and its sizes in ascending order. With `NPS`, only that size is returned."""
    if bores is not None:
        own = np.unique(inputs.positive(bores, "bores")).tolist()
        if NPS is not None:
            raise BrineError("Give either bores or NPS, not both.")
        if not 1 <= len(own) <= MAX_BORES:
            raise BrineError(f"bores has {len(own)} different diameters. Give 1 to {MAX_BORES}.")
        if own[-1] > 10:
            raise BrineError(
                f"A bore of {own[-1]:g} m is above the limit of 10 m. "
                f"For {own[-1]:g} mm, pass {own[-1] / 1000:g}."
            )
        return OWN_BORES, [Size(math.nan, math.nan, bore, bore) for bore in own]
    name = str(schedule).upper().replace(" ", "")
    if name not in SCHEDULES:
        raise unknown_name("pipe schedule", schedule, SCHEDULES)
    rows = np.transpose(schedule_lookup[HDPE.get(name, name)][:3]).tolist()
    sizes = [Size(n, _SMALL_DN.get(n, 25 * n), inside / 1000, outside / 1000) for n, inside, outside in rows]
    if NPS is not None and not (
        sizes := [each for each in sizes if inputs.positive_scalar(NPS, "NPS") == each.NPS]
    ):
        raise BrineError(
            f"Schedule {name} has no NPS {NPS:g}. Its sizes are {', '.join(f'{row[0]:g}' for row in rows)}.",
            advice="NPS is in inches, so DN 80 is NPS 3. For any other pipe, give its inside diameter with "
            "the argument 'bores'.",
        )
    return name, sizes
