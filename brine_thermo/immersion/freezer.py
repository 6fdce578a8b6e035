"""A continuous immersion freezer, from its throughput."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..brine import Brine
from ..errors import PhaseError, without_hints
from ..ground import inputs
from ..ground.report import Report, shown
from ..interior import one_brine
from .food import Food
from .shapes import Shape
from .simulation import Simulation, simulate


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
    salt_makeup : float
        Solute lost to uptake and drag-out: an estimate, [kg/s]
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

    duty: float = shown("refrigeration load", "kW")
    residence_time: float = shown("residence time", "min")
    hold_up: float = shown("food in the bath", "kg")
    brine_flow: float = shown("brine flow", "kg/s")
    T_supply: float = shown("brine from the chiller", "K")
    T_return: float = shown("brine to the chiller", "K")
    salt_makeup: float = shown("salt make-up (estimate)", "kg/h")
    simulation: Simulation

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
    T_target: float,
    T_rise: float = 2.0,
    heat_gain: float = 0.0,
    drag_out: float = 0.0,
    **conditions: Any,
) -> Freezer:
    r"""Load, hold-up, brine flow and salt make-up of a continuous freezer with a well-mixed bath.

    .. math:: Q = \dot m_{food} \, \Delta H + Q_{gain}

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
    **conditions
        Go to `simulate`: `velocity`, `h`, `packaging` and the rest.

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
    throughput, T_rise = inputs.size(throughput, "throughput"), inputs.size(T_rise, "T_rise")
    heat_gain = inputs.size(heat_gain, "heat_gain", or_zero=True)
    drag_out = inputs.size(drag_out, "drag_out", or_zero=True)
    T_brine = inputs.one_temperature(T_brine, "T_brine")
    pickup = _pickup(one_brine(brine), T_brine, T_rise)
    run = simulate(food, shape, brine, T_brine=T_brine, T_initial=T_initial, T_target=T_target, **conditions)
    duty = throughput * run.heat_removed + heat_gain
    return Freezer(
        duty=duty,
        residence_time=run.time,
        hold_up=throughput * run.time,
        brine_flow=duty / pickup,
        T_supply=T_brine - T_rise,
        T_return=T_brine,
        salt_makeup=throughput * (run.salt_uptake + drag_out * float(sum(brine.composition.values()))),
        simulation=run,
    )
