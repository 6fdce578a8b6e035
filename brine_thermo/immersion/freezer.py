"""A continuous immersion freezer, from its throughput."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .. import inputs
from ..brine import Brine
from ..brine.access import require_single_brine
from ..brine.margins import freeze_margin
from ..errors import BrineError, PhaseError, without_hints
from ..output.summary import Entry, Report, summary_field
from ..water import T0
from .food import Food
from .results import Simulation, by_solute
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
        Time in the bath, and the food that is in it, [s], [kg]
    brine_flow : float
        Through the chiller, [kg/s]
    T_supply, T_return : float
        From and to the chiller, [K]
    freeze_margin : float
        Of the supply, above the brine's first solid; it warns as a loop does, [K]
    makeup : dict
        Of each solute, to hold the bath's strength against uptake, drag-out and overflow: an estimate, [kg/s]
    salt_makeup : float
        Their sum, whether or not they are salts, [kg/s]
    water_makeup, overflow : float
        The water to add, or the brine to let off, to hold the bath's level, [kg/s]
    simulation : Simulation
        Of one piece.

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
    T_supply: float = summary_field("brine from the chiller", "K")
    T_return: float = summary_field("brine to the chiller", "K")
    salt_makeup: float
    simulation: Simulation
    freeze_margin: float = summary_field("margin to the first solid", "ΔK", default=math.nan)
    makeup: dict[str, float] | None = field(default=None, hash=False)
    water_makeup: float = math.nan
    overflow: float = 0.0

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
def _pickup(brine: Brine, T_brine: float, T_rise: float) -> float:
    """The heat that each kg of the supply takes up on warming to the bath, J/kg."""
    in_bath = brine.enthalpy(T_brine)
    try:
        return float(in_bath - brine.enthalpy(T_brine - T_rise))
    except PhaseError as error:
        reason = f"The supply, T_rise = {T_rise:g} K below the bath, is too cold. {error.reason}"
        raise PhaseError(reason, advice="Let the brine warm by less.", limit=error.limit) from None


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
    r"""Load, hold-up, brine flow and make-up of a continuous freezer with a well-mixed bath.

    .. math:: Q = \dot m_{food} \, \Delta H + Q_{water} + Q_{gain}

    Parameters
    ----------
    food, shape, brine : Food, shape, Brine
        As for `simulate`.
    throughput : float
        Of food, [kg/s]
    T_brine, T_initial, T_target : float
        As for `simulate`, [K]
    T_rise : float, optional
        How much colder than the bath the chiller supplies it, [K]
    heat_gain : float, optional
        From walls and stirrers, [W]
    drag_out : float, optional
        Brine that leaves on the food, [kg/kg]
    water_in : float, optional
        Water that comes in on the food, and dilutes the bath. Its heat of dilution is left out, [kg/kg]
    **conditions
        Go to `simulate`: `duration`, `velocity`, `h`, `packaging` and the rest.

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
    pickup = _pickup(require_single_brine(brine), T_brine, T_rise)
    run = simulate(food, shape, brine, T_brine=T_brine, T_initial=T_initial, T_target=T_target, **conditions)
    if run.heat_removed <= 0:
        raise BrineError(
            "The food is no warmer than the bath, so there is nothing to chill. To thaw, use simulate."
        )
    T_water = max(float(run.history.T_core[0]), T0)
    water_heat = water_in * Brine().heat_capacity(T0) * max(T_water - T_brine, 0.0)
    duty = throughput * (run.heat_removed + float(water_heat)) + heat_gain

    # As much water leaves in brine as comes in. A ready-mixed product's own water is not known.
    w = {name: float(x) for name, x in brine.composition.items()}
    water = 1 - sum(w.values())
    if water_in and not water:
        raise BrineError(f"How much water {brine} holds is not known, so water_in cannot be balanced.")
    brine_out = max(drag_out, water_in and water_in / water)
    makeup = {name: throughput * ((run.uptake or {}).get(name, 0.0) + brine_out * x) for name, x in w.items()}
    return Freezer(
        duty=duty,
        residence_time=run.time,
        hold_up=throughput * run.time,
        brine_flow=duty / pickup,
        T_supply=T_brine - T_rise,
        T_return=T_brine,
        freeze_margin=freeze_margin(brine, T_brine - T_rise),
        makeup=makeup,
        salt_makeup=sum(makeup.values(), 0.0),
        water_makeup=throughput * max(drag_out * water - water_in, 0.0),
        overflow=throughput * (brine_out - drag_out),
        simulation=run,
    )
