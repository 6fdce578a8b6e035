"""Simulates one piece of food in one bath."""

from __future__ import annotations

from .. import inputs
from ..brine import Brine
from ..brine.access import require_single_brine
from ..errors import keeps_warnings
from ..output.summary import keeps_inputs
from .food import Food
from .results import History, Simulation
from .settings import Settings
from .shapes import Shape
from .stage_runner import StageRunner
from .stages import Stage
from .surface import Packaging

# Stored results name History and Simulation in this module, so both must remain importable from it.
__all__ = ["History", "Simulation", "simulate"]


@keeps_inputs
@keeps_warnings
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
    skin: float | None = None,
    uptake_target: float | None = None,
    water_loss: float | None = None,
) -> Simulation:
    r"""Chill, freeze, thaw or brine one piece, until it reaches a target or for a given time.

    .. math:: \rho \, \partial H / \partial t = \nabla \cdot (k \nabla T)

    Parameters
    ----------
    food : Food
        The food that the piece is made of.
    shape : Slab, Cylinder, Sphere, Brick or Ellipsoid
        The shape and size of the piece.
    brine : Brine
        Its default methods give the bath's properties and its freezing curve.
    T_brine, T_initial : float
        Temperature of the bath, and initial temperature of the food. Both are at least 233.15, [K]
    T_target, duration : float, optional
        The run ends when the core reaches `T_target` or after `duration`, whichever comes first, [K], [s]
    velocity, h : float, optional
        Velocity of the brine, or the film coefficient. With neither, the bath is still, [m/s], [W/(m² K)]
    voidage : float, optional
        The fraction of a packed basket's volume that the brine fills. It needs `velocity`, [-]
    packaging : Packaging, optional
        A wrapping around the piece.
    diffusivity : float, optional
        Diffusivity of every solute in the food. By default it is estimated from the solute's molar mass and
        the temperature. 0 turns uptake off, [m²/s]
    refinement : float, optional
        Divides the steps in space and time: 2 halves them, [-]
    extrapolate : bool, optional
        Allow the food to be colder than −40 °C, or outside its table.
    skin : float, optional
        Mass transfer coefficient of a skin: its diffusivity divided by its thickness, [m/s]
    uptake_target : float, optional
        The run also ends when the uptake of all solutes reaches this. It is negative for a loss, [kg/kg]
    water_loss : float, optional
        Water that the food loses per mass of solute that it gains. With it, the result has a yield, [kg/kg]

    Returns
    -------
    Simulation

    Notes
    -----
    Heat conduction and solute diffusion are solved together by finite volumes. The result has been verified
    against exact solutions, but not against experiments; see docs/immersion.md.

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
        uptake_target=uptake_target,
    )
    settings = Settings(packaging, diffusivity, refinement, extrapolate, skin, water_loss)
    return StageRunner.alone(food, shape, [stage], T_initial, settings).run(stage)
