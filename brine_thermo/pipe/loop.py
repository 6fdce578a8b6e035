"""The result of `size_loop`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..output import report_inputs
from ..output.plots import finish, mark, new_figure
from ..output.summary import (
    Entry,
    Report,
    Table,
    align_columns,
    estimate_field,
    format_number,
    ice_field,
    summary_field,
)
from ..units.systems import Converter, si
from .friction import METHODS
from .loop_inputs import MAX_GRADIENT, MAX_VELOCITY
from .sizes import with_named_sizes


@dataclass(frozen=True)
class Trial:
    """One pipe size that `size_loop` tried.

    Attributes
    ----------
    NPS : float
        Nominal pipe size, [-]
    diameter : float
        Inside diameter, [m]
    velocity, gradient : float
        Mean velocity, and friction loss per metre, [m/s], [Pa/m]
    failed : str
        The limit that this size exceeds, "velocity" or "gradient". It is empty if the size is within both.

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> from brine_thermo.pipe import size_loop
    >>> loop = size_loop(Brine(CaCl2=0.28), T_supply=248.15, T_return=251.15, duty=150e3, length=120)
    >>> loop.tried[-2].NPS, loop.tried[-2].failed
    (4.0, 'gradient')
    """

    NPS: float
    diameter: float
    velocity: float
    gradient: float
    failed: str


@dataclass(frozen=True, kw_only=True)
class Loop(Report):
    """A sized loop, from `size_loop`. Printing it gives a summary with units.

    Attributes
    ----------
    schedule : str
        The pipe schedule, or "own bores".
    NPS, DN : float
        Nominal size in inches and in mm. Each is NaN if the schedule does not have it, [-]
    diameter, outside : float
        Inside and outside diameter, [m]
    limited_by : str
        The limit that the next smaller size exceeds, "velocity" or "gradient". If no smaller size was tried,
        it is "smallest size" or "given size".
    mass_flow, volume_flow : float
        Mass flow, and volume flow at the pump, [kg/s], [m³/s]
    velocity, Re, regime, gradient : float, float, str, float
        Velocity, Reynolds number, flow regime and friction loss per metre, at the mean temperature,
        [m/s], [-], [-], [Pa/m]
    dP : float
        Pressure drop around the loop, [Pa]
    dP_range : tuple of float
        Lowest and highest `dP` over the uncertainty of the viscosity and of transitional friction, [Pa]
    head, pump_power, pump_efficiency : float
        Head, shaft power and efficiency of the pump, with any correction for viscosity, [m], [W], [-]
    NPSH_available : float
        Net positive suction head at the pump. It is NaN if the vapour pressure was not measured, [m]
    freeze_margin : float
        The colder temperature minus that at which the first solid forms. It is a lower bound if no solid
        forms within the model's range, and NaN if the freezing point was not measured, [K]
    heat_gain : float or None
        Heat that the pipe gains from the air, if `T_ambient` was given. It is not included in the duty, [W]
    expansion_volume : float or None
        Expansion of the brine over all the given temperatures, if `T_ambient` or `T_start` was given, [m³]
    start_dP, start_power : float or None
        Pressure drop and shaft power for the same volume flow at `T_start`, if that was given, [Pa], [W]
    ice_supply, ice_return, estimate : float, float, str
        For a slurry: the mass fractions of ice, and what is an estimate. `velocity`, `Re` and `regime` are
        then those of the colder leg, and `gradient` is the mean of the two legs.
    tried : tuple of Trial
        Every size that was tried, from the smallest to the selected one.
    warnings : tuple of str
        The warnings that were raised while the loop was sized.

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> from brine_thermo.pipe import size_loop
    >>> loop = size_loop(Brine(CaCl2=0.28), T_supply=248.15, T_return=251.15, duty=150e3, length=120)
    >>> round(loop.diameter, 3), round(loop.freeze_margin)
    (0.128, 15)
    """

    NPS: float
    diameter: float = summary_field("inside diameter", "mm")
    limited_by: str = summary_field("limited by", full_label="pipe size limited by")
    mass_flow: float = summary_field("mass flow", "kg/s")
    volume_flow: float = summary_field("pump flow", "m³/h")
    velocity: float = summary_field("velocity", "m/s")
    Re: float = summary_field("Reynolds number")
    regime: str = summary_field("regime", full_label="flow regime")
    gradient: float = summary_field("friction gradient", "Pa/m")
    dP: float = summary_field("loop pressure drop", "kPa")
    dP_range: tuple[float, float] = summary_field(
        "  over its uncertainty", "kPa", "loop pressure drop, uncertainty range"
    )
    head: float = summary_field("pump head", "m")
    pump_power: float = summary_field("pump shaft power", "kW shaft")
    NPSH_available: float = summary_field("NPSH available", "m")
    freeze_margin: float = summary_field("margin to first solid", "ΔK")
    tried: tuple[Trial, ...]
    DN: float = math.nan
    schedule: str = ""
    heat_gain: float | None = summary_field("heat gain", "kW", "heat gain of the pipe", default=None)
    expansion_volume: float | None = summary_field("expansion", "L", "expansion volume", default=None)
    start_dP: float | None = summary_field("pressure drop at start-up", "kPa", default=None)
    start_power: float | None = summary_field("shaft power at start-up", "kW shaft", default=None)
    ice_supply: float = ice_field("ice in the supply")
    ice_return: float = ice_field("ice in the return")
    estimate: str = estimate_field()
    outside: float = math.nan
    pump_efficiency: float = math.nan

    _title, _methods = "Pipe loop and pump", METHODS

    def _input_tables(self) -> list[Table]:
        return report_inputs.tables(with_named_sizes(self._inputs))

    def _tables(self) -> list[Table]:
        columns = [("NPS", ""), ("bore", "mm"), ("velocity", "m/s"), ("friction", "Pa/m"), ("result", "")]
        rows = [
            (x.NPS, x.diameter, x.velocity, x.gradient, f"{x.failed} too high" if x.failed else "chosen")
            for x in self.tried[-4:]
        ]
        return [Table("Sizes that were tried", columns, rows)]

    def _figures(self, convert: Converter) -> list[Any]:
        """The friction gradient and the velocity of the last six sizes that were tried, with their limits."""
        (figure, axes), tried = new_figure(2, 1, (7, 6)), self.tried[-6:]
        sizes = [
            "{:.4g} {}".format(*convert(x.diameter, "mm")) if math.isnan(x.NPS) else f"NPS {x.NPS:g}"
            for x in tried
        ]
        for axis, name, unit, default in zip(
            axes, ("gradient", "velocity"), ("Pa/m", "m/s"), (MAX_GRADIENT, MAX_VELOCITY)
        ):
            values, label = convert([getattr(each, name) for each in tried], unit)
            axis.plot(sizes, values, ".-")
            mark(axis, len(tried) - 1, values[-1], f"{values[-1]:.3g} {label}")
            axis.set(ylabel=f"{name}, {label}")
            if self._inputs and (limit := self._inputs.get(f"max_{name}", default)) and limit < math.inf:
                axis.axhline(convert(limit, unit)[0], color="C3", linestyle="--", label="limit")
                axis.legend()
        axes[0].set(yscale="log")
        return [finish(figure, f"Pipe sizes for {self._inputs.get('brine', 'the loop')}".replace("_", " "))]

    def _entries(self) -> Iterator[Entry]:
        if self.schedule:
            yield Entry("schedule", self.schedule, full_label="pipe schedule")
        for name in ("NPS", "DN"):
            if not math.isnan(getattr(self, name)):
                yield Entry(f"pipe size, {name}", getattr(self, name), "")
        if math.isnan(self.NPS) and self.outside > self.diameter:
            yield Entry("outside diameter", self.outside, "mm")
        yield from super()._entries()

    def _text(self, convert: Converter = si) -> str:
        units = ("mm", "m/s", "Pa/m")
        rows = [["NPS", *(convert(0.0, unit)[1] for unit in units), ""]]
        for trial in self.tried[-4:]:
            values = (
                convert(x, unit)[0]
                for x, unit in zip((trial.diameter, trial.velocity, trial.gradient), units)
            )
            rows.append(
                [
                    "-" if math.isnan(trial.NPS) else f"{trial.NPS:g}",
                    *map(format_number, values),
                    f"{trial.failed} too high" if trial.failed else "chosen",
                ]
            )
        return f"{super()._text(convert)}\n\n{align_columns(rows, '>>>><')}"
