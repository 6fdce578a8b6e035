"""What one piece's time in one bath comes to."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ..errors import BrineError
from ..output.plots import new_figure
from ..output.summary import Entry, Report, summary_field
from ..water import T0

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def by_solute(label: str, amounts: dict[str, float] | None, unit: str) -> Iterator[Entry]:
    """A summary's rows for the estimated amount of each solute."""
    for name, amount in (amounts or {}).items():
        yield Entry(f"{name.replace('_', ' ')} {label} (estimate)", amount, unit)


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
    """The inside of the piece at the end of a `Simulation`: arrays from the core to the surface.

    For a brick, an ellipsoid or a short cylinder, each is a mean over the shell at that depth.

    Attributes
    ----------
    position : ndarray
        From the core, along the shortest way out, [m]
    T : ndarray
        [K]
    ice_fraction : ndarray
        [kg/kg]
    solutes : dict of ndarray
        What the food holds of each of the baths' solutes, [kg/kg]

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
        Until the target or the duration, [s]
    reached_target : bool
        Whether it was the target that ended the run.
    heat_removed : float
        Negative in warming, [J/kg]
    T_core, T_surface, T_equalized : float
        At the end; the last is for the piece insulated, with its solutes where they are, [K]
    h : float
        The brine's film coefficient, without packaging; its mean over time, [W/(m² K)]
    ice_fraction : float
        At the end, [kg/kg]
    uptake : dict
        What the food gained of each solute: an estimate, and NaN if a user's fit has no ice line, [kg/kg]
    salt_uptake : float
        Their sum, whether or not they are salts, [kg/kg]
    energy_error, salt_error : float
        What crossed the surface over the change in what the food holds, minus one, [-]
    history : History
    profile : Profile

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

    _derived = ("T_core", "T_surface")  # JSON holds these beside the fields

    @property
    def T_core(self) -> float:
        return float(self.history.T_core[-1])

    @property
    def T_surface(self) -> float:
        return float(self.history.T_surface[-1])

    def _entries(self) -> Iterator[Entry]:
        yield Entry(("time to target" if self.reached_target else "time"), self.time, "min")
        yield from super()._entries()
        yield Entry("core", self.T_core, "K")
        yield Entry("surface", self.T_surface, "K")
        yield Entry("equalised", self.T_equalized, "K")
        yield from by_solute(
            "uptake", {"solute": self.salt_uptake} if self.uptake is None else self.uptake, "g/kg"
        )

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
        >>> from brine_thermo import Brine
        >>> from brine_thermo.immersion import Cylinder, Food, simulate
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
        flux.plot(minutes, abs(history.heat_flux))
        flux.set(yscale="log" if history.heat_flux.any() else "linear")
        flux.set(xlabel="time, min", ylabel="heat flux, W/m²")
        salt.plot(minutes, 1000 * history.salt_uptake)
        salt.set(xlabel="time, min", ylabel="solute uptake (estimate), g/kg")
        if path is not None:
            figure.savefig(path)
        return figure

    def plot_profile(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw temperature, ice and solutes through the piece at the end. It needs matplotlib.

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
        if (profile := self.profile) is None:
            raise BrineError("This run was stored without a profile. Run it again.")
        mm = 1000 * profile.position
        figure, (temperature, ice, solutes) = new_figure(3, 1, (6, 7))
        temperature.plot(mm, profile.T - T0)
        temperature.set(ylabel="temperature, °C")
        ice.plot(mm, 100 * profile.ice_fraction)
        ice.set(ylabel="ice, % of mass")
        for name, amount in profile.solutes.items():
            solutes.plot(mm, 1000 * amount, label=name.replace("_", " "))
            solutes.legend()
        solutes.set(xlabel="distance from the core, mm", ylabel="solute (estimate), g/kg")
        if path is not None:
            figure.savefig(path)
        return figure
