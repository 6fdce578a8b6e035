"""The result of `formulate`. Stored files name `Formulation` in this module, so the class must stay here."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from ..brine import Brine, access
from ..brine.constraints import RANGE
from ..errors import BrineError
from ..output.plots import finish, new_figure, saved
from ..output.summary import Entry, Report, summary
from ..solutes import Solute
from ..solutes.refit import refit_of
from ..units.systems import Converter, si
from ..water import T0
from .candidates import Candidates

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GRID = 160
_NAMES = {"solutes": "total of the solutes", "function": "your function"}


@dataclass(frozen=True, kw_only=True)
class Formulation(Report):
    """The best bath, from `formulate`. Printing it gives a summary with units.

    Attributes
    ----------
    brine : Brine
        The bath. A solute that it does not need has a mass fraction of zero.
    T, margin : float
        Temperature of the bath, and the margin that was asked for, [K]
    minimized, value : str, float
        "viscosity", "cost", "solutes" or "function", and its least value, in SI.
    limited_by : str
        Each solid and each limit that the bath has reached, as in "ice and the upper limit of ethanol".
    first_solid, T_first_solid : str or None, float or None
        The first solid on cooling and its temperature. They are None if no solid forms in range, [K]
    freezing_point, freezing_band : float or None
        The temperature at which ice forms, and its uncertainty. They are None if a crystal forms well before
        ice, or outside the range, [K]
    viscosity : float
        At T, [Pa s]
    cost : float or None
        The cost of 1 kg of the bath, if prices were given.
    estimate : str
        The properties that rest on an estimate, and why. It is empty if there are none.
    hazards : dict
        The main hazards of each solute in the bath that has any. The list is not exhaustive.
    limits, model : dict, str
        The limits of each solute's mass fraction, and the name of the activity model.
    notes : tuple of str
        The solutes and pairs that were left out, and why.
    warnings : tuple of str
        The warnings that were raised during the search.

    Examples
    --------
    >>> from brine_thermo.recipes import formulate
    >>> bath = formulate(["NaCl"], T=263.15)
    >>> print(bath.brine, "is limited by", bath.limited_by)
    16.9... % NaCl is limited by ice
    """

    brine: Brine
    T: float
    margin: float
    minimized: str
    value: float
    limited_by: str
    first_solid: str | None
    T_first_solid: float | None
    freezing_point: float | None
    freezing_band: float | None
    viscosity: float
    cost: float | None
    estimate: str
    hazards: dict[str, str] = field(hash=False)
    limits: dict[str, tuple[float, float]] = field(hash=False)
    model: str
    notes: tuple[str, ...]

    _title = "Formulated bath"

    def _figures(self, convert: Converter) -> list[Any]:
        return [self.plot()] if len(self.brine.composition) in (2, 3) else []

    def _numbers(self) -> Iterator[Entry]:
        for name, w in self.brine.composition.items():
            yield Entry(name, w, "% by mass", f"concentration of {name} by mass")
        yield Entry("temperature", self.T, "K")
        yield Entry("viscosity", self.viscosity, "Pa s")
        if self.cost is not None:
            yield Entry("cost of 1 kg", self.cost)
        if self.minimized == "function":
            yield Entry("value of your function", self.value)
        yield Entry("first solid on cooling", self.first_solid or "none in range")
        if self.first_solid:
            yield Entry("  which forms at", self.T_first_solid, "K", "temperature of the first solid")
        if self.freezing_point is not None:
            yield Entry("freezing point", self.freezing_point, "K")
            yield Entry("  its uncertainty", self.freezing_band, "ΔK", "uncertainty of the freezing point")

    def _remarks(self) -> Iterator[Entry]:
        yield Entry("minimized", _NAMES.get(self.minimized, self.minimized))
        yield Entry("limited by", self.limited_by)
        if self.estimate:
            yield Entry("estimated, not measured", self.estimate)
        for name, hazards in self.hazards.items():
            yield Entry(f"hazards of {name}", hazards)

    def _entries(self) -> Iterator[Entry]:
        yield from (*self._numbers(), *self._remarks())

    def _text(self, convert: Converter = si) -> str:
        remarks = (f"{label[0].upper()}{label[1:]}: {text}." for label, text, *_ in self._remarks())
        return "\n".join([summary(self._numbers(), convert), *remarks, *self.notes])

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw the feasible region, its boundaries and the optimum. It needs matplotlib.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure
            For two solutes it has one panel. For three, it has a section through the optimum for each pair.

        Examples
        --------
        >>> from brine_thermo.recipes import formulate
        >>> formulate(["NaCl", "CaCl2"], T=248.15).plot().axes[0].get_xlabel()
        'NaCl, % by mass'
        """
        w = access.composition(self.brine)
        if len(w) not in (2, 3):
            raise BrineError(
                f"The feasible region can be drawn for two or three solutes, but there are {len(w)}."
            )
        pairs = list(combinations(w, 2))
        figure, grid = new_figure(1, len(pairs), (4.6 * len(pairs) + 0.6, 4.6), sharex=False, squeeze=False)
        for axis, pair in zip(grid[0], pairs):
            self._draw(axis, Candidates(tuple(w), self.limits, self.model, refit_of(w)), pair)
        title = (
            f"Liquid at {self.T - T0:.4g} °C, with a margin of {self.margin:g} K. The optimum is {self.brine}"
        )
        return saved(finish(figure, title.replace("_", " ")), path)

    def _draw(self, axis: Any, candidates: Candidates, pair: tuple[Solute, Solute]) -> None:
        best = access.composition(self.brine)
        x, y = np.meshgrid(*(np.linspace(0, each.w_max, _GRID) for each in pair))
        w = {each: np.full(x.size, value) for each, value in best.items()} | dict(
            zip(pair, (x.ravel(), y.ravel()))
        )
        feasible, colours = np.zeros(x.size, dtype=bool), dict[str, str]()
        for group in candidates.groups(self.T)[0]:
            region = candidates.region(group, self.T, self.T - self.margin)
            rows = np.column_stack([w[each] for each in group])
            is_possible = (sum(w.values()) == sum(w[each] for each in group)) & (sum(w.values()) < 0.9)
            rows[~is_possible] = 0.0
            feasible |= is_possible & region.admits(rows)
            excess = region.constraints.excess(region.columns(rows))
            for name, values in excess.items():
                hidden: Any = ~is_possible | ((name != RANGE) & (excess.get(RANGE, 0.0) > 0))
                if len({*np.sign(values[~hidden])}) > 1:
                    if name not in colours:
                        colours[name] = "grey" if name == RANGE else f"C{len(colours)}"
                        axis.plot([], [], color=colours[name], label=name)
                    axis.contour(
                        100 * x,
                        100 * y,
                        np.ma.array(values, mask=hidden).reshape(x.shape),
                        [0.0],
                        colors=colours[name],
                    )
        axis.plot(
            100 * x.ravel()[feasible],
            100 * y.ravel()[feasible],
            "s",
            color="palegreen",
            markersize=2.5,
            zorder=0,
            label="feasible",
        )
        axis.plot(
            *(100 * best[each] for each in pair),
            "k*",
            markersize=13,
            clip_on=False,
            zorder=5,
            label="optimum",
        )
        fixed = "".join(f"{100 * value:.3g} % {each}" for each, value in best.items() if each not in pair)
        axis.set(xlabel=f"{pair[0]}, % by mass", ylabel=f"{pair[1]}, % by mass", title=fixed)
        axis.set(xlim=(0, 100 * x.max()), ylim=(0, 100 * y.max()))
        axis.legend(fontsize="small")
