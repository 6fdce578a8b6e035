"""Sizes a continuous immersion freezer for a given throughput."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .. import inputs
from ..brine import Brine, ice
from ..brine.access import require_single_brine
from ..brine.margins import freeze_margin
from ..errors import BrineError, PhaseError, keeps_warnings, prefix_errors, without_hints
from ..output.summary import Entry, Report, Table, estimate_field, ice_field, keeps_inputs, summary_field
from ..units.systems import Converter
from ..water import T0
from .food import Food
from .results import METHODS, RUN_COLUMNS, Simulation, by_solute
from .shapes import Shape
from .simulation import simulate


@dataclass(frozen=True, kw_only=True)
class Freezer(Report):
    """A sized freezer, from `size_freezer`. Printing it gives a summary with units.

    Attributes
    ----------
    duty : float
        Refrigeration load, [W]
    residence_time, hold_up : float
        Time that each piece spends in the bath, and mass of food in the bath, [s], [kg]
    brine_flow : float
        Mass flow of brine through the chiller, [kg/s]
    T_supply, T_return : float
        Temperatures of the brine that leaves the chiller and that returns to it, [K]
    freeze_margin : float
        `T_supply` minus the temperature at which the first solid forms. A small margin gives a warning, [K]
    makeup : dict
        Estimated flow of each solute that keeps the bath's concentration constant. It replaces what is lost
        by uptake, drag-out and overflow, [kg/s]
    salt_makeup : float
        Sum of `makeup` over all solutes, including those that are not salts, [kg/s]
    water_makeup, overflow : float
        Water to add, or brine to drain, to keep the bath's level constant, [kg/s]
    ice_supply : float
        For a slurry, the mass fraction of ice in the supply. That in the bath is `simulation.bath_ice`, [-]
    estimate : str
        For a slurry, what is an estimate.
    simulation : Simulation
        The simulation of one piece.
    warnings : tuple of str
        The warnings that were raised while the freezer was sized, including those of the simulation.

    Examples
    --------
    >>> from brine_thermo.immersion import Sphere
    >>> freezer = size_freezer(Food.named("shrimp"), Sphere(0.02), Brine(CaCl2=0.25), throughput=0.25,
    ...                        T_brine=253.15, T_initial=283.15, T_target=263.15, velocity=0.2)
    >>> sorted(freezer.loop)
    ['T_return', 'T_supply', 'duty']
    """

    duty: float = summary_field("refrigeration load", "kW")
    residence_time: float = summary_field("residence time", "min")
    hold_up: float = summary_field("food in the bath", "kg")
    brine_flow: float = summary_field("brine flow", "kg/s")
    T_supply: float = summary_field("brine from the chiller", "K", "brine temperature from the chiller")
    T_return: float = summary_field("brine to the chiller", "K", "brine temperature to the chiller")
    salt_makeup: float
    simulation: Simulation
    freeze_margin: float = summary_field("margin to the first solid", "ΔK", default=math.nan)
    makeup: dict[str, float] | None = field(default=None, hash=False)
    water_makeup: float = math.nan
    overflow: float = 0.0
    ice_supply: float = ice_field("ice in the supply")
    estimate: str = estimate_field()

    _title, _methods = "Immersion freezer", METHODS

    def _figures(self, convert: Converter) -> list[Any]:
        return self.simulation._figures(convert)

    def _estimates(self) -> list[str]:
        return self.simulation._estimates()

    def _tables(self) -> list[Table]:
        return [
            Table(
                "One piece", [("time", "min"), *RUN_COLUMNS], [(self.residence_time, *self.simulation._row())]
            )
        ]

    def _entries(self) -> Iterator[Entry]:
        yield from super()._entries()
        yield from by_solute(
            "make-up", {"solute": self.salt_makeup} if self.makeup is None else self.makeup, "kg/h"
        )
        for label, flow in (("water make-up", self.water_makeup), ("overflow", self.overflow)):
            if flow > 0:
                yield Entry(label, flow, "kg/h")

    @property
    def loop(self) -> dict[str, float]:
        """Arguments for `pipe.size_loop(brine, **freezer.loop, length=...)`."""
        return {"T_supply": self.T_supply, "T_return": self.T_return, "duty": self.duty}


@without_hints()
def _enthalpy_rise(brine: Brine, T_brine: float, T_rise: float) -> float:
    """The enthalpy that the brine gains as it warms from the supply to the bath temperature, J/kg."""
    in_bath = brine.enthalpy(T_brine)
    try:
        return float(in_bath - brine.enthalpy(T_brine - T_rise))
    except PhaseError as error:
        reason = (
            f"The brine from the chiller, which is T_rise = {T_rise:g} K colder than the bath, is too cold. "
            f"{error.reason}"
        )
        raise PhaseError(
            reason, advice="Allow a smaller temperature rise of the brine.", limit=error.limit
        ) from None


@keeps_inputs
@keeps_warnings
def size_freezer(
    food: Food,
    shape: Shape,
    brine: Brine,
    *,
    throughput: float,
    T_brine: float,
    T_initial: float,
    T_target: float | None = None,
    T_rise: float = 2.0,
    heat_gain: float = 0.0,
    drag_out: float = 0.0,
    water_in: float = 0.0,
    **conditions: Any,
) -> Freezer:
    r"""Find the load, hold-up, brine flow and make-up of a continuous freezer with a well-mixed bath.

    .. math:: Q = \dot m_{food} \, \Delta H + Q_{water} + Q_{gain}

    Parameters
    ----------
    food, shape, brine : Food, shape, Brine
        As for `simulate`.
    throughput : float
        Mass flow of food, [kg/s]
    T_brine, T_initial, T_target : float
        As for `simulate`, [K]
    T_rise : float, optional
        The bath's temperature minus that of the brine from the chiller, [K]
    heat_gain : float, optional
        Heat that enters the bath through the walls and from stirrers, [W]
    drag_out : float, optional
        Brine that leaves the bath on the food, per mass of food, [kg/kg]
    water_in : float, optional
        Water that enters on the food and dilutes the bath, per mass of food. The heat of dilution is
        neglected, [kg/kg]
    **conditions
        Further arguments of `simulate`, such as `duration`, `velocity`, `h` and `packaging`. Water that the
        food loses by `water_loss` dilutes the bath as `water_in` does.

    Returns
    -------
    Freezer

    Examples
    --------
    >>> from brine_thermo.immersion import Sphere
    >>> freezer = size_freezer(Food.named("shrimp"), Sphere(0.02), Brine(CaCl2=0.25), throughput=0.25,
    ...                        T_brine=253.15, T_initial=283.15, T_target=263.15, velocity=0.2)
    >>> round(freezer.duty, -4)
    70000.0
    """
    throughput, T_rise = (
        inputs.positive_scalar(throughput, "throughput"),
        inputs.temperature_rise(T_rise, "T_rise"),
    )
    heat_gain = inputs.positive_scalar(heat_gain, "heat_gain", or_zero=True)
    drag_out = inputs.positive_scalar(drag_out, "drag_out", or_zero=True)
    water_in = inputs.positive_scalar(water_in, "water_in", or_zero=True)
    T_brine = inputs.scalar_temperature(T_brine, "T_brine")
    enthalpy_rise = _enthalpy_rise(require_single_brine(brine), T_brine, T_rise)
    ice_supply = ice.fraction(brine, T_brine - T_rise)
    if ice_supply > ice.MOST_PUMPED:
        most = T_brine - ice.lowest_temperature(brine, ice.MOST_PUMPED)
        advice = f"Let the brine warm by at most {math.floor(100 * most) / 100:g} K in the freezer."
        with prefix_errors(f"The supply is T_rise = {T_rise:g} K colder than the bath"):
            ice.require_pumpable(ice_supply, advice=advice if most > 0.01 else "Use a bath with less ice.")
    run = simulate(food, shape, brine, T_brine=T_brine, T_initial=T_initial, T_target=T_target, **conditions)
    if run.heat_removed <= 0:
        raise BrineError(
            "The food is not warmer than the bath, so the freezer has no heat to remove. "
            "For thawing, use simulate."
        )
    T_water = max(float(run.history.T_core[0]), T0)
    water_heat = water_in * Brine().heat_capacity(T0) * max(T_water - T_brine, 0.0)
    duty = throughput * (run.heat_removed + float(water_heat)) + heat_gain

    # All the water that enters must leave as part of the brine, by drag-out or overflow.
    w = {name: float(x) for name, x in brine.composition.items()}
    water = 1 - sum(w.values())
    water_in += run.water_lost or 0.0
    if water_in and not water:
        raise BrineError(
            f"The water content of the ready-mixed product {brine} is not known, so the dilution by water_in "
            "cannot be calculated. Leave out water_in."
        )
    brine_out = max(drag_out, water_in and water_in / water)
    uptake = run.uptake or {}  # it includes any salt that the food loses
    makeup = {
        name: throughput * (uptake.get(name, 0.0) + brine_out * w.get(name, 0.0)) for name in w | uptake
    }
    return Freezer(
        duty=duty,
        residence_time=run.time,
        hold_up=throughput * run.time,
        brine_flow=duty / enthalpy_rise,
        T_supply=T_brine - T_rise,
        T_return=T_brine,
        freeze_margin=freeze_margin(brine, T_brine - T_rise),
        makeup=makeup,
        salt_makeup=sum(makeup.values(), 0.0),
        water_makeup=throughput * max(drag_out * water - water_in, 0.0),
        overflow=throughput * (brine_out - drag_out),
        simulation=run,
        ice_supply=ice_supply,
        estimate=run.estimate,
    )
