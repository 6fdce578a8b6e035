"""The result of simulating one piece of food in one bath."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import BrineError
from ..output.plots import saved
from ..output.summary import Entry, Report, estimate_field, ice_field, summary_field
from ..units.systems import Converter, si
from . import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The methods of every immersion calculation, for its report.
METHODS = (
    "Heat conduction and the diffusion of solutes are solved together by finite volumes. The solver is "
    "verified against exact solutions. No freezing time has been compared with an experiment.",
    "The food's properties follow Choi and Okos (1986), its ice Miles's equation, and its frozen "
    "conductivity Levy (1981), unless they come from a table. Another model of that conductivity changes a "
    "freezing time by about 15 %.",
    "A film coefficient that is not given follows Churchill and Bernstein, Whitaker (1972) or Gnielinski "
    "(1981) in forced flow, and Churchill in a still bath.",
)
#: The columns that the tables of stages and of loads share.
RUN_COLUMNS = [
    ("heat removed", "kJ/kg"),
    ("film coefficient", "W/(m² K)"),
    ("final core", "K"),
    ("final surface", "K"),
    ("ice", "%"),
    ("uptake (estimate)", "g/kg"),
]
_UPTAKE = "uptake of solute, which is known only to an order of magnitude unless the diffusivity was measured"


def by_solute(label: str, amounts: dict[str, float] | None, unit: str) -> Iterator[Entry]:
    """One summary entry for the estimated amount of each solute."""
    for name, amount in (amounts or {}).items():
        yield Entry(f"{name.replace('_', ' ')} {label} (estimate)", amount, unit)


@dataclass(frozen=True, eq=False)
class History:
    """The time history of a `Simulation`, as arrays with one element for each time step.

    Attributes
    ----------
    time : ndarray
        Time since the start, [s]
    T_core, T_surface : ndarray
        Temperatures of the core and of the food's own surface, under any packaging, [K]
    ice_fraction, salt_uptake : ndarray
        Ice content and total solute uptake, as means over the piece, [kg/kg]
    heat_flux, heat_removed : ndarray
        Heat flux out of the surface, and heat removed since the start, [W/m²], [J/kg]

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> from brine_thermo.immersion import Cylinder, Food, simulate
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


@dataclass(frozen=True, eq=False)
class Profile:
    """The state inside the piece at the end of a `Simulation`, as arrays from the core to the surface.

    For a brick, an ellipsoid or a short cylinder, each value is a mean over the shell at that depth.

    Attributes
    ----------
    position : ndarray
        Distance from the core, along the shortest path to the surface, [m]
    T : ndarray
        Temperature, [K]
    ice_fraction : ndarray
        Mass of ice per mass of food, [kg/kg]
    solutes : dict of ndarray
        Mass of each solute from the baths, with any of the food's own salt, per mass of food, [kg/kg]

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> from brine_thermo.immersion import Food, Slab, simulate
    >>> run = simulate(Food.named("shrimp"), Slab(0.02), Brine(NaCl=0.23),
    ...                T_brine=255.15, T_initial=283.15, duration=120, h=500)
    >>> run.profile.position[[0, -1]]
    array([0.  , 0.01])
    """

    position: np.ndarray
    T: np.ndarray
    ice_fraction: np.ndarray
    solutes: dict[str, np.ndarray]


@dataclass(frozen=True, kw_only=True)
class Simulation(Report):
    """The result of `simulate`. Printing it gives a summary with units.

    Attributes
    ----------
    time : float
        Time at which the run ended, [s]
    reached_target : bool
        True if the run ended because a target was reached, and False if the duration ended it.
    heat_removed : float
        Heat removed per mass of food. It is negative if the food was warmed, [J/kg]
    T_core, T_surface : float
        Final temperatures of the core and the surface, [K]
    T_equalized : float
        The uniform temperature that the piece would reach if it were insulated and its solutes did not
        move, [K]
    h : float
        Time average of the brine's film coefficient, without the resistance of any packaging, [W/(m² K)]
    ice_fraction : float
        Final mass of ice per mass of food, [kg/kg]
    uptake : dict
        Estimated uptake of each solute, per mass of food. It is NaN for a user's fit that has no freezing
        point, [kg/kg]
    salt_uptake : float
        Sum of `uptake` over all solutes, including those that are not salts, [kg/kg]
    energy_error, salt_error : float
        Relative errors of the energy and solute balances. They compare what crossed the surface with the
        change inside the food, [-]
    history : History
        The results at every time step.
    profile : Profile
        The final state from the core to the surface.
    water_lost, mass_yield : float or None
        If `water_loss` was given: the water lost, and the final mass, per initial mass of food, [kg/kg]
    start, time_to_target : float
        For a load of a tank: the time at which it entered, and the time from then until its core reached
        `T_target` and stayed. The latter is NaN if it never did, and None without a target, [s]
    subject : str
        The food and the bath in words, for the title of a plot.
    bath_ice, estimate : float, str
        For a slurry bath: its mass fraction of ice, and what is an estimate.
    warnings : tuple of str
        The warnings that were raised during the run.

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> from brine_thermo.immersion import Cylinder, Food, simulate
    >>> run = simulate(Food.named("shrimp"), Cylinder(diameter=0.015), Brine(NaCl=0.23),
    ...                T_brine=255.15, T_initial=283.15, T_target=263.15, velocity=0.2)
    >>> round(run.heat_removed, -4)
    280000.0
    """

    time: float
    heat_removed: float = summary_field("heat removed", "kJ/kg")
    h: float = summary_field("film coefficient", "W/(m² K)")
    ice_fraction: float = summary_field("final ice fraction", "%")
    salt_uptake: float
    energy_error: float
    salt_error: float
    history: History = field(repr=False, compare=False)
    reached_target: bool = True
    T_equalized: float = math.nan
    uptake: dict[str, float] | None = field(default=None, hash=False)
    profile: Profile | None = field(default=None, repr=False, compare=False)
    bath_ice: float = ice_field("ice in the bath")
    estimate: str = estimate_field()
    water_lost: float | None = summary_field("water lost (estimate)", "g/kg", default=None)
    mass_yield: float | None = summary_field("yield (estimate)", "%", default=None)
    start: float = 0.0
    time_to_target: float | None = None
    subject: str = field(default="", repr=False)

    _title, _methods = "Food in a bath", METHODS
    _adds_margin_warning = True
    _derived = ("T_core", "T_surface")  # properties that the JSON output includes with the fields

    @property
    def T_core(self) -> float:
        return float(self.history.T_core[-1])

    @property
    def T_surface(self) -> float:
        return float(self.history.T_surface[-1])

    def _entries(self) -> Iterator[Entry]:
        ends_at_target = self.reached_target and self.time_to_target in (None, self.time)
        yield Entry("time to target" if ends_at_target else "time", self.time, "min")
        if not ends_at_target and self.time_to_target is not None and self.time_to_target >= 0:
            yield Entry("time to target", self.time_to_target, "min")
        yield from super()._entries()
        yield Entry("core", self.T_core, "K", "final core temperature")
        yield Entry("surface", self.T_surface, "K", "final surface temperature")
        yield Entry("equalised", self.T_equalized, "K", "final equalised temperature")
        yield from by_solute(
            "uptake", {"solute": self.salt_uptake} if self.uptake is None else self.uptake, "g/kg"
        )

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Plot the temperatures, ice content, heat flux and uptake against time. This needs matplotlib.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> from brine_thermo.immersion import Cylinder, Food, simulate
        >>> run = simulate(Food.named("shrimp"), Cylinder(diameter=0.015), Brine(NaCl=0.23),
        ...                T_brine=255.15, T_initial=283.15, T_target=263.15, velocity=0.2)
        >>> len(run.plot().axes)
        4
        """
        return saved(plots.simulation(self, si), path)

    def plot_profile(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Plot the final temperature, ice and solute content from core to surface. This needs matplotlib.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> from brine_thermo.immersion import Food, Slab, simulate
        >>> run = simulate(Food.named("shrimp"), Slab(0.02), Brine(NaCl=0.23),
        ...                T_brine=255.15, T_initial=283.15, duration=120, h=500)
        >>> len(run.plot_profile().axes)
        3
        """
        if self.profile is None:
            raise BrineError(
                "This result has no profile, because an earlier release stored it. Run the simulation again."
            )
        return saved(plots.profile(self, si), path)

    def _row(self) -> tuple[float, ...]:
        """The values for `RUN_COLUMNS`."""
        return self.heat_removed, self.h, self.T_core, self.T_surface, self.ice_fraction, self.salt_uptake

    def _figures(self, convert: Converter) -> list[Any]:
        return [plots.simulation(self, convert), *([plots.profile(self, convert)] if self.profile else [])]

    def _estimates(self) -> list[str]:
        return [*super()._estimates(), *[_UPTAKE] * bool(self.salt_uptake)]
