"""What a report says about a brine: its properties, its margin, and the methods behind them."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ..brine import Brine, access, ice, margins
from ..correlations import inhibited
from ..errors import BrineError
from .entries import Entry

#: Each property of a report, and the unit in which it is shown.
_PROPERTIES = {
    "density": "kg/m³",
    "viscosity": "Pa s",
    "heat_capacity": "J/(kg K)",
    "thermal_conductivity": "W/(m K)",
}


class Method(NamedTuple):
    property: str
    name: str
    source: str
    estimate: str


class Coolant(NamedTuple):
    """A brine at its lowest temperature in a calculation. `role` tells it from any others."""

    role: str
    brine: Brine
    T: float

    @property
    def name(self) -> str:
        """The composition, and whether the data are those of an inhibited glycol."""
        is_inhibited = any(x.name == inhibited.NAME for x in access.chosen_methods(self.brine).values())
        return str(self.brine).replace("_", " ") + ", inhibited" * is_inhibited

    def _concentrations(self) -> Iterator[Entry]:
        """Each solute by mass, and by volume if it is a liquid."""
        for basis in ("mass", "volume"):
            with suppress(BrineError):  # a salt has no volume, and a fit by volume has no mass
                for solute, share in self.brine.concentration(basis).items():
                    if share != 1:
                        yield Entry(solute.replace("_", " "), share, f"% by {basis}")

    def _band(self, property: str, T: float | None) -> float:
        try:
            return float(self.brine.uncertainty(property, T))
        except BrineError:
            return math.nan

    def rows(self) -> Iterator[tuple[Entry, Entry | None]]:
        """Each value, with its uncertainty if it has one."""
        brine, T = self.brine, self.T
        yield from ((entry, None) for entry in self._concentrations())
        yield Entry("lowest temperature of the bulk", T, "K"), None
        try:
            T_solid, solid = margins.first_solid(brine)
        except BrineError:
            T_solid, solid = math.nan, "unknown"
        band = Entry("", self._band("freezing_point", None), "ΔK") if solid == "ice" else None
        yield Entry(f"first solid on cooling ({solid})" if solid else "no solid down to", T_solid, "K"), band
        if T < ice.onset(brine):
            yield Entry("ice in the slurry", ice.fraction(brine, T), "%"), None
            T_solid, solid = margins.margin_at(brine, T).solid
            yield Entry(f"next solid ({solid})" if solid else "no other solid down to", T_solid, "K"), None
        yield Entry("margin of the bulk to it", T - T_solid, "ΔK"), None
        for property, unit in _PROPERTIES.items():
            try:
                value = float(getattr(brine, property)(T))
            except BrineError:  # the brine holds a solid, or the user's fit lacks the property
                continue
            yield Entry(property.replace("_", " "), value, unit), Entry("", self._band(property, T), "%")
        for solute, w in access.composition(brine).items():
            if w and (hazards := solute.data.get("hazards")):
                yield Entry(f"hazards of {solute}".replace("_", " "), hazards), None

    def methods(self) -> Iterator[Method]:
        """The default method of each property."""
        for property in (*_PROPERTIES, "freezing_point"):
            if access.has_property(self.brine, property):
                method = self.brine.methods(property)[0]
                yield Method(property.replace("_", " "), method.name, method.source, method.estimate)
