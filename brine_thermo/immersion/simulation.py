"""One piece of food in one bath."""

from __future__ import annotations

from .. import inputs
from ..brine import Brine
from ..brine.access import require_single_brine
from .food import Food
from .results import History, Simulation
from .shapes import Shape
from .stage_runner import StageRunner
from .stages import Stage
from .surface import Packaging

__all__ = ["History", "Simulation", "simulate"]  # stored runs name their classes here


def simulate(
    food: Food,
    shape: Shape,
    brine: Brine,
    *,
    T_brine: float,
    T_initial: float,
    T_target: float | None = None,
    duration: float | None = None,
    velocity: float | None = None,
    h: float | None = None,
    voidage: float | None = None,
    packaging: Packaging | None = None,
    diffusivity: float | None = None,
    refinement: float = 1.0,
    extrapolate: bool = False,
) -> Simulation:
    r"""Chill, freeze, thaw or brine one piece, until its core reaches a target or for a time.

    .. math:: \rho \, \partial H / \partial t = \nabla \cdot (k \nabla T)

    Parameters
    ----------
    food : Food
    shape : Slab, Cylinder, Sphere, Brick or Ellipsoid
    brine : Brine
        Its default methods give the bath's properties and its ice line.
    T_brine, T_initial : float
        Of the bath, and of the food at the start; from 233.15, [K]
    T_target, duration : float, optional
        The run ends when the core is at the one or after the other, whichever comes first, [K], [s]
    velocity, h : float, optional
        The brine's speed, or the film coefficient, or neither for a still bath, [m/s], [W/(m² K)]
    voidage : float, optional
        With `velocity`, the brine's share of the volume of a packed basket, [-]
    packaging : Packaging, optional
    diffusivity : float, optional
        Of every solute, in place of an estimate by size and temperature; 0 turns uptake off, [m²/s]
    refinement : float, optional
        2 halves the steps in space and time, [-]
    extrapolate : bool, optional
        Let the food go below −40 °C.

    Returns
    -------
    Simulation

    Notes
    -----
    Heat and solute are solved together by finite volumes. The result is verified against exact
    solutions, not experiments; see docs/immersion.md.

    Examples
    --------
    >>> from brine_thermo.immersion import Cylinder
    >>> run = simulate(Food.named("shrimp"), Cylinder(diameter=0.015), Brine(NaCl=0.23),
    ...                T_brine=255.15, T_initial=283.15, T_target=263.15, velocity=0.2)
    >>> round(run.time / 60, 1)
    3.7
    """
    T = inputs.scalar_temperature(T_brine, "T_brine")
    stage = Stage(
        require_single_brine(brine),
        T,
        duration=duration,
        T_target=T_target,
        velocity=velocity,
        h=h,
        voidage=voidage,
    )
    return StageRunner(food, shape, [stage], T_initial, packaging, diffusivity, refinement, extrapolate).run(
        stage
    )
