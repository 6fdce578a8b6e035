"""One piece of food on its way through several baths, and air."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..errors import BrineError, prefix_errors
from ..output.plots import new_figure
from ..output.summary import Entry, Report, align_columns, format_number, summary_field
from ..units.systems import Converter, si
from ..water import T0
from .food import Food
from .results import Simulation, by_solute
from .shapes import Shape
from .stage_runner import StageRunner
from .stages import Stage
from .surface import Packaging

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_STAGES = 50


@dataclass(frozen=True, kw_only=True)
class Line(Report):
    """The result of `simulate_line`. Printing it gives a row for each stage, and the totals.

    Attributes
    ----------
    stages : tuple of Simulation
        Each counts time, heat and uptake from its own start. Its load is `heat_removed` times the throughput.
    names : tuple of str
    time, heat_removed : float
        In all, [s], [J/kg]
    T_core, T_surface, T_equalized : float
        At the end, [K]
    uptake : dict
        Of each solute in all: an estimate, [kg/kg]

    Examples
    --------
    >>> from brine_thermo.immersion import Slab
    >>> blast = Stage(None, T=243.15, h=40, duration=600)
    >>> simulate_line(Food.named("cod_atlantic"), Slab(0.02), [blast, blast], T_initial=280).time
    1200.0
    """

    time: float = summary_field("time", "min")
    heat_removed: float = summary_field("heat removed", "kJ/kg")
    T_core: float = summary_field("core", "K")
    T_surface: float = summary_field("surface", "K")
    T_equalized: float = summary_field("equalised", "K")
    uptake: dict[str, float] = field(hash=False)
    names: tuple[str, ...]
    stages: tuple[Simulation, ...]

    def _entries(self) -> Iterator[Entry]:
        yield from super()._entries()
        yield from by_solute("uptake", self.uptake, "g/kg")

    def _text(self, convert: Converter = si) -> str:
        rows = [("stage", "min", "kJ/kg", "core, °C", "surface, °C")] + [
            (
                name,
                *map(
                    format_number,
                    (run.time / 60, run.heat_removed / 1e3, run.T_core - T0, run.T_surface - T0),
                ),
            )
            for name, run in zip(self.names, self.stages)
        ]
        return f"{align_columns(rows, '<>>>>')}\n\n{super()._text(convert)}"

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw temperatures and ice along the line. It needs matplotlib.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from brine_thermo.immersion import Slab
        >>> blast = Stage(None, T=243.15, h=40, duration=600)
        >>> len(simulate_line(Food.named("cod_atlantic"), Slab(0.02), [blast], T_initial=280).plot().axes)
        2
        """
        figure, (temperature, ice) = new_figure(2, 1, (8, 5.5))
        start = 0.0
        for name, run in zip(self.names, self.stages):
            minutes = (start + run.history.time) / 60
            temperature.plot(
                minutes, run.history.T_core - T0, "C0", minutes, run.history.T_surface - T0, "C1"
            )
            ice.plot(minutes, 100 * run.history.ice_fraction, "C0")
            ice.axvline(start / 60, color="0.8")
            ice.text(start / 60, 1.02, name, transform=ice.get_xaxis_transform(), parse_math=False)
            start += run.time
        temperature.legend(["core", "surface"])
        temperature.set(ylabel="temperature, °C")
        ice.set(xlabel="time, min", ylabel="ice, % of mass")
        if path is not None:
            figure.savefig(path)
        return figure


def simulate_line(
    food: Food,
    shape: Shape,
    stages: Sequence[Stage],
    *,
    T_initial: float,
    packaging: Packaging | None = None,
    diffusivity: float | None = None,
    refinement: float = 1.0,
    extrapolate: bool = False,
) -> Line:
    """Carry one piece through stages, each starting from the profiles that the last one left.

    Parameters
    ----------
    food, shape : Food, shape
        As for `simulate`.
    stages : list of Stage
        Up to 50. They may use different brines.
    T_initial : float
        Of the food, [K]
    packaging, diffusivity, refinement, extrapolate : optional
        As for `simulate`.

    Returns
    -------
    Line

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> from brine_thermo.immersion import Brick
    >>> belt = Stage(Brine(NaCl=0.23), T=255.15, velocity=0.2, duration=600)
    >>> stages = [belt, Stage(None, h=0, duration=900)]
    >>> line = simulate_line(Food.named("cod_atlantic"), Brick(0.02, 0.06, 0.15), stages, T_initial=278.15)
    >>> round(line.T_core)
    265
    """
    if not isinstance(stages, list | tuple) or not 1 <= len(stages) <= MAX_STAGES:
        raise BrineError(f"stages must be a list of 1 to {MAX_STAGES} of Stage.")
    for place, stage in enumerate(stages, 1):
        if not isinstance(stage, Stage):
            raise BrineError(f"Stage {place} is {stage!r:.60}, and not a Stage.")
    passage = StageRunner(food, shape, stages, T_initial, packaging, diffusivity, refinement, extrapolate)
    names, runs, uptake = [], [], dict[str, float]()
    for place, stage in enumerate(stages, 1):
        names.append(str(stage.name) or f"stage {place}")
        with prefix_errors(f"In stage {place}" + (f" ({stage.name})" if stage.name else "")):
            runs.append(run := passage.run(stage))
        uptake |= {name: uptake.get(name, 0.0) + gained for name, gained in (run.uptake or {}).items()}
    return Line(
        time=sum(run.time for run in runs),
        heat_removed=sum(run.heat_removed for run in runs),
        T_core=run.T_core,
        T_surface=run.T_surface,
        T_equalized=run.T_equalized,
        uptake=uptake,
        names=tuple(names),
        stages=tuple(runs),
    )
