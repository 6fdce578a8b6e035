"""Simulates one piece of food through a sequence of stages in brine or air."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..errors import BrineError, keeps_warnings, prefix_errors
from ..output.plots import saved
from ..output.report_coolant import Coolant
from ..output.summary import (
    Entry,
    Report,
    Row,
    Table,
    keeps_inputs,
    rows_in,
    summary_field,
    text_table,
)
from ..units.systems import Converter, si
from . import plots
from .food import Food
from .results import METHODS, RUN_COLUMNS, Simulation, by_solute
from .settings import Settings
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
        The result of each stage, with time, heat and uptake counted from the start of that stage. The
        refrigeration load of a stage is its `heat_removed` times the throughput.
    names : tuple of str
        The name of each stage.
    time, heat_removed : float
        Totals over all stages, [s], [J/kg]
    T_core, T_surface, T_equalized : float
        Temperatures at the end of the last stage, as in `Simulation`, [K]
    uptake : dict
        Estimated total uptake of each solute, per mass of food, [kg/kg]
    mass_yield : float or None
        If `water_loss` was given, the final mass per initial mass of food, [kg/kg]
    warnings : tuple of str
        The warnings of all stages. Each stage also keeps its own.

    Examples
    --------
    >>> from brine_thermo.immersion import Slab
    >>> blast = Stage(None, T=243.15, h=40, duration=600)
    >>> simulate_line(Food.named("cod_atlantic"), Slab(0.02), [blast, blast], T_initial=280).time
    1200.0
    """

    time: float = summary_field("time", "min", "total time")
    heat_removed: float = summary_field("heat removed", "kJ/kg", "total heat removed")
    T_core: float = summary_field("core", "K", "final core temperature")
    T_surface: float = summary_field("surface", "K", "final surface temperature")
    T_equalized: float = summary_field("equalised", "K", "final equalised temperature")
    uptake: dict[str, float] = field(hash=False)
    names: tuple[str, ...]
    mass_yield: float | None = summary_field("yield (estimate)", "%", default=None)

    _title, _methods = "Immersion line", METHODS
    _adds_margin_warning = True
    stages: tuple[Simulation, ...]

    def _entries(self) -> Iterator[Entry]:
        yield from super()._entries()
        yield from by_solute("uptake", self.uptake, "g/kg")

    def rows(self, units: str = "si") -> list[Row]:
        """The results of each stage, and then the totals, as data for a table or a report.

        Parameters
        ----------
        units : str, optional
            "si", "metric" or "us". Each row names its own unit.

        Returns
        -------
        list of (label, value, unit)
            The label of a stage's row starts with the stage's number, and its name if it has one.

        Examples
        --------
        >>> from brine_thermo.immersion import Slab
        >>> blast = Stage(None, T=243.15, h=40, duration=600, name="blast")
        >>> simulate_line(Food.named("cod_atlantic"), Slab(0.02), [blast], T_initial=280).rows()[0]
        Row(label='stage 1 (blast): time', value=10.0, unit='min')
        """
        entries = [
            entry._replace(full_label=f"{_stage_title(number, name)}: {entry.full_label or entry.label}")
            for number, (name, run) in enumerate(zip(self.names, self.stages), 1)
            for entry in run._entries()
        ]
        return rows_in([*entries, *self._entries()], units)

    def _text(self, convert: Converter = si) -> str:
        columns = [("stage", ""), ("", "min"), ("", "kJ/kg"), ("core", "K"), ("surface", "K")]
        rows = [
            (name, x.time, x.heat_removed, x.T_core, x.T_surface) for name, x in zip(self.names, self.stages)
        ]
        estimates = "; ".join(dict.fromkeys(run.estimate for run in self.stages if run.estimate))
        note = f"\nEstimated, not measured: {estimates}." if estimates else ""
        return f"{text_table(Table('', columns, rows), convert)}\n\n{super()._text(convert)}{note}"

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Plot the temperatures and the ice content through all stages. This needs matplotlib.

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
        return saved(plots.line(self, si), path)

    def _figures(self, convert: Converter) -> list[Any]:
        return [plots.line(self, convert)]

    def _estimates(self) -> list[str]:
        return [text for run in self.stages for text in run._estimates()]

    def _coolants(self) -> list[Coolant]:
        stages = zip(self.names, self._inputs.get("stages", ()))
        return [Coolant(name, stage.brine, stage.T) for name, stage in stages if stage.brine is not None]

    def _tables(self) -> list[Table]:
        rows = [(name, run.time, *run._row()) for name, run in zip(self.names, self.stages)]
        return [Table("Stages", [("stage", ""), ("time", "min"), *RUN_COLUMNS], rows)]


def _stage_title(number: int, name: str) -> str:
    """Such as "stage 2 (freeze)", or "stage 2" for a stage without a name of its own."""
    title = f"stage {number}"
    return title if name in ("", title) else f"{title} ({name})"


@keeps_inputs
@keeps_warnings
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
    skin: float | None = None,
    water_loss: float | None = None,
) -> Line:
    """Simulate one piece through several stages. Each starts from the final profiles of the one before.

    Parameters
    ----------
    food, shape : Food, shape
        As for `simulate`.
    stages : list of Stage
        Up to 50 stages, in order. They may use different brines.
    T_initial : float
        Initial temperature of the food, [K]
    packaging, diffusivity, refinement, extrapolate, skin, water_loss : optional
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
    266
    """
    require_stages(stages, "stages")
    settings = Settings(packaging, diffusivity, refinement, extrapolate, skin, water_loss)
    return run_line(StageRunner.alone(food, shape, stages, T_initial, settings), stages)


def require_stages(stages: Sequence[Stage], name: str) -> None:
    """Raise unless the argument `name` is a list of stages."""
    if not isinstance(stages, list | tuple) or not 1 <= len(stages) <= MAX_STAGES:
        raise BrineError(f"{name} must be a list of 1 to {MAX_STAGES} Stage objects, not {stages!r:.60}.")
    for number, stage in enumerate(stages, 1):
        if not isinstance(stage, Stage):
            raise BrineError(
                f"Stage {number} must be a Stage, such as Stage(brine, T=255, duration=600), "
                f"not {stage!r:.60}."
            )


@keeps_warnings
def run_line(runner: StageRunner, stages: Sequence[Stage]) -> Line:
    """Take a piece through the stages, from its present state."""
    names, runs, uptake = [], [], dict[str, float]()
    for number, stage in enumerate(stages, 1):
        names.append(str(stage.name) or f"stage {number}")
        with prefix_errors(f"In {_stage_title(number, names[-1])}"):
            runs.append(run := runner.run(stage))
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
        mass_yield=run.mass_yield and 1 + sum((each.mass_yield or 1) - 1 for each in runs),
    )
