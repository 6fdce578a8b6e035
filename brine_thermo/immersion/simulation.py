"""One piece of food in a brine bath, from immersion until its core reaches a target."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import interior
from ..brine import Brine
from ..errors import BrineError, NotMeasuredError, OutOfRangeError, warn
from ..ground import inputs
from ..ground.report import Report, new_figure, shown
from ..interior import one_brine
from ..water import T0
from .estimates import check_pair, temperatures
from .food import Food, Mixture
from .shapes import Shape, one_dimensional
from .solver import Curve, Problem, Solver
from .surface import Packaging, heat_transfer_coefficient, resistance

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: Of salt in unfrozen flesh, m²/s. Published values span 1e-11 to 5e-10, and none is for below 0 °C.
DIFFUSIVITY = 1e-10
_LIMITS = {"h": (0.1, 1e9), "diffusivity": (0.0, 1e-8), "refinement": (0.25, 8.0)}


@dataclass(frozen=True, eq=False)
class History:
    """The course of a `Simulation`: arrays with one element for each time step.

    Attributes
    ----------
    time : ndarray
        [s]
    T_core, T_surface : ndarray
        The surface is the food's own, under any packaging, [K]
    ice_fraction, salt_uptake : ndarray
        Means over the piece, [kg/kg]
    heat_flux, heat_removed : ndarray
        [W/m²], [J/kg]

    Examples
    --------
    >>> from brine_thermo.immersion import Cylinder
    >>> run = simulate(Food.named("shrimp"), Cylinder(diameter=0.015), Brine(NaCl=0.23),
    ...                T_brine=255.15, T_initial=283.15, T_target=263.15, velocity=0.2)
    >>> run.history.T_core[[0, -1]].round(2)
    array([283.15, 263.15])
    """

    time: np.ndarray
    T_core: np.ndarray
    T_surface: np.ndarray
    ice_fraction: np.ndarray
    heat_flux: np.ndarray
    heat_removed: np.ndarray
    salt_uptake: np.ndarray


@dataclass(frozen=True, kw_only=True)
class Simulation(Report):
    """The result of `simulate`. Printing it gives a summary with units.

    Attributes
    ----------
    time : float
        Until the core reaches its target, [s]
    heat_removed : float
        [J/kg]
    h : float
        The brine's film coefficient, without packaging; its mean over time, [W/(m² K)]
    ice_fraction : float
        At the end, [kg/kg]
    salt_uptake : float
        The bath's solutes in the food: an estimate, and NaN if a user's fit has no ice line, [kg/kg]
    energy_error, salt_error : float
        What crossed the surface over the change in what the food holds, minus one, [-]
    history : History

    Examples
    --------
    >>> from brine_thermo.immersion import Cylinder
    >>> run = simulate(Food.named("shrimp"), Cylinder(diameter=0.015), Brine(NaCl=0.23),
    ...                T_brine=255.15, T_initial=283.15, T_target=263.15, velocity=0.2)
    >>> round(run.heat_removed, -4)
    280000.0
    """

    time: float = shown("time to target", "min")
    heat_removed: float = shown("heat removed", "kJ/kg")
    h: float = shown("film coefficient", "W/(m² K)")
    ice_fraction: float = shown("final ice fraction", "%")
    salt_uptake: float = shown("salt uptake (estimate)", "g/kg")
    energy_error: float
    salt_error: float
    history: History = field(repr=False, compare=False)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw the history: temperatures, ice, heat flux and uptake. It needs matplotlib.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from brine_thermo.immersion import Cylinder
        >>> run = simulate(Food.named("shrimp"), Cylinder(diameter=0.015), Brine(NaCl=0.23),
        ...                T_brine=255.15, T_initial=283.15, T_target=263.15, velocity=0.2)
        >>> len(run.plot().axes)
        4
        """
        history, minutes = self.history, self.history.time / 60
        figure, ((temperature, ice), (flux, salt)) = new_figure(2, 2, (9, 6))
        temperature.plot(minutes, history.T_core - T0, label="core")
        temperature.plot(minutes, history.T_surface - T0, label="surface")
        temperature.legend()
        temperature.set(ylabel="temperature, °C")
        ice.plot(minutes, 100 * history.ice_fraction)
        ice.set(ylabel="ice, % of mass")
        flux.semilogy(minutes, history.heat_flux)
        flux.set(xlabel="time, min", ylabel="heat flux, W/m²")
        salt.plot(minutes, 1000 * history.salt_uptake)
        salt.set(xlabel="time, min", ylabel="salt uptake (estimate), g/kg")
        if path is not None:
            figure.savefig(path)
        return figure


def _within(value: float, name: str) -> float:
    value, (low, high) = inputs.size(value, name, or_zero=name == "diffusivity"), _LIMITS[name]
    if not low <= value <= high:
        raise OutOfRangeError(f"{name} = {value:g} must lie between {low:g} and {high:g}.")
    return value


def depression_curve(brine: Brine) -> tuple[float, Curve]:
    """The bath's kg of solutes per kg of water, and the freezing-point depression up to that strength."""
    total = sum(brine.composition.values())
    if total < 1e-9:
        return 0.0, Curve(np.array([0.0, 1.0]), np.zeros(2))
    if total == 1:
        raise NotMeasuredError(f"How much solute {brine} holds is not known.")
    r = np.linspace(0, total / (1 - total), 60)
    ice_points = interior.diluted_ice_points(brine, r / (1 + r) / total)
    depression = ice_points[0] - ice_points
    known = np.isfinite(depression)  # the strongest baths have no ice point, and melt all ice alike
    return float(r[-1]), Curve(r[known], depression[known])


def _film(
    shape: Shape,
    brine: Brine,
    T_brine: float,
    T_initial: float,
    velocity: float | None,
    h: float | None,
    wrap: float,
) -> Callable[[Any], Any]:
    """The film coefficient against the temperature of the food's surface."""
    if h is not None and velocity is not None:
        raise BrineError("Give either velocity or h, not both.")
    outside = T_brine + (T_initial - T_brine) * np.geomspace(1e-5, 1, 40)
    if h is not None:
        film = np.full_like(outside, _within(h, "h"))
    else:
        film = np.array(
            [
                heat_transfer_coefficient(shape, brine, T_brine=T_brine, velocity=velocity, T_surface=T)
                for T in outside
            ]
        )
    # Near water's density maximum the heat flux can fall as the surface warms; the table must rise.
    inside = np.maximum.accumulate(outside + film * wrap * (outside - T_brine))
    return lambda T: np.interp(T, inside, film)


def simulate(
    food: Food,
    shape: Shape,
    brine: Brine,
    *,
    T_brine: float,
    T_initial: float,
    T_target: float,
    velocity: float | None = None,
    h: float | None = None,
    packaging: Packaging | None = None,
    diffusivity: float = DIFFUSIVITY,
    refinement: float = 1.0,
    extrapolate: bool = False,
) -> Simulation:
    r"""Chill or freeze one piece until its core reaches a target.

    .. math:: \rho \, \partial H / \partial t = \nabla \cdot (k \nabla T)

    Parameters
    ----------
    food : Food
    shape : Slab, Cylinder or Sphere
    brine : Brine
        Its default methods give the bath's properties and its ice line.
    T_brine, T_initial, T_target : float
        Of the bath, of the food at the start, and of its core at the end; from 233.15, [K]
    velocity, h : float, optional
        The brine's speed, or the film coefficient, or neither for a still bath, [m/s], [W/(m² K)]
    packaging : Packaging, optional
    diffusivity : float, optional
        Of the bath's solutes in the unfrozen food; 0 turns uptake off, [m²/s]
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
    check_pair(food, shape)
    exponent, wrap = one_dimensional(shape), resistance(packaging)
    interior.require_liquid(one_brine(brine), inputs.temperature(T_brine, "T_brine"))
    T_brine, T_initial, T_target = temperatures(T_brine, T_initial, T_target, extrapolate)
    diffusivity, refinement = _within(diffusivity, "diffusivity"), _within(refinement, "refinement")
    film = _film(shape, brine, T_brine, T_initial, velocity, h, wrap)
    try:
        r_bath, depression = depression_curve(brine if diffusivity and packaging is None else Brine())
        uptake_known = True
    except NotMeasuredError as error:
        warn(f"{error.reason} The run leaves out the uptake of solute, which is unknown.")
        (r_bath, depression), uptake_known = depression_curve(Brine()), False
    solver = Solver(
        Problem(
            Mixture(food),
            exponent,
            shape.size / 2,
            T_initial,
            T_brine,
            T_target,
            lambda T: 1 / (1 / film(T) + wrap),
            diffusivity,
            r_bath,
            depression,
            refinement,
        )
    )
    levels = solver.run()

    T = np.array([level.node.T for level in levels])
    heat, salt = np.transpose([level.crossed for level in levels])
    if not uptake_known:
        salt = np.full_like(salt, math.nan)
    history = History(
        time=np.array([level.time for level in levels]),
        T_core=T[:, 0],
        T_surface=T[:, -1],
        ice_fraction=np.array([level.node.ice for level in levels]) @ solver.share,
        heat_flux=np.array([level.flux for level in levels]),
        heat_removed=heat,
        salt_uptake=salt,
    )
    enthalpy_change, salt_held = (levels[-1].stored - levels[0].stored) @ solver.share
    return Simulation(
        time=float(history.time[-1]),
        heat_removed=float(heat[-1]),
        h=float(h or np.average(film(history.T_surface[1:]), weights=np.diff(history.time))),
        ice_fraction=float(history.ice_fraction[-1]),
        salt_uptake=float(salt[-1]),
        energy_error=float(-heat[-1] / enthalpy_change - 1),
        salt_error=float(salt[-1] / salt_held - 1) if r_bath else 0.0,
        history=history,
    )
