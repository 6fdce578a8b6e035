"""The result classes of `Brine`. Each number is a float, or an array if the input was an array."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from .equilibrium.slurry import PACKED
from .errors import warn
from .numerics import anywhere

#: The type of a slurry's liquid. It is always `Brine`, which imports this module.
_Brine = TypeVar("_Brine")


class State(NamedTuple):
    """The liquid properties that `fluids` and `ht` need, as `Brine.at` returns them.

    Attributes
    ----------
    T, rho, mu, Cp, k : float or ndarray
        Temperature, density, viscosity, heat capacity and conductivity, in SI units. These are the fields of
        the tuple.
    nu, alpha, Pr : float or ndarray
        Kinematic viscosity, thermal diffusivity and Prandtl number, calculated from the fields.

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> T, rho, mu, Cp, k = state = Brine().at(293.15)
    >>> round(rho), round(state.Pr, 1)
    (998, 7.0)
    """

    T: float | np.ndarray
    rho: float | np.ndarray
    mu: float | np.ndarray
    Cp: float | np.ndarray
    k: float | np.ndarray

    @property
    def nu(self) -> float | np.ndarray:
        """Kinematic viscosity, mu / rho, [m²/s]"""
        return self.mu / self.rho

    @property
    def alpha(self) -> float | np.ndarray:
        """Thermal diffusivity, k / (rho Cp), [m²/s]"""
        return self.k / (self.rho * self.Cp)

    @property
    def Pr(self) -> float | np.ndarray:
        """Prandtl number, Cp mu / k, [-]"""
        return self.Cp * self.mu / self.k


State.T.__doc__ = "Temperature, [K]"
State.rho.__doc__ = "Density, [kg/m³]"
State.mu.__doc__ = "Dynamic viscosity, [Pa s]"
State.Cp.__doc__ = "Isobaric heat capacity, [J/(kg K)]"
State.k.__doc__ = "Thermal conductivity, [W/(m K)]"


@dataclass(frozen=True)
class Crystallization:
    """The first solid that forms on cooling, from `Brine.crystallization`.

    Attributes
    ----------
    T : float or ndarray
        Temperature at which the solid forms, [K]
    solid : str or ndarray of str
        "ice", or the name or formula of a crystal.

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> Brine().crystallization()
    Crystallization(T=273.15, solid='ice')
    """

    T: float | np.ndarray
    solid: str | np.ndarray


@dataclass(frozen=True)
class Activity:
    """Activities at one temperature, from `Brine.activity`.

    Attributes
    ----------
    water_activity, osmotic_coefficient : float or ndarray
        Activity of water and osmotic coefficient, [-]
    gamma : dict
        Molal activity coefficient of each ion and each neutral solute. It is 1 at infinite dilution, [-]
    mean_gamma : dict
        Mean ionic activity coefficient of each salt, on the same scale, [-]

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> list(Brine(CaCl2=0.1).activity(298.15).gamma)
    ['Ca2+', 'Cl-']
    """

    water_activity: float | np.ndarray
    osmotic_coefficient: float | np.ndarray
    gamma: dict[str, float | np.ndarray]
    mean_gamma: dict[str, float | np.ndarray]


@dataclass(frozen=True)
class Slurry(Generic[_Brine]):
    """Ice and the liquid that remains, in equilibrium, from `Brine.slurry`.

    Attributes
    ----------
    liquid : Brine
        The concentrated liquid between the ice crystals.
    ice_fraction, ice_volume_fraction : float or ndarray
        Mass fraction and volume fraction of ice, [-]
    enthalpy : float or ndarray
        Enthalpy of ice and liquid together, with the reference state of `Brine.enthalpy`, [J/kg]
    rho, mu, k : float or ndarray
        Effective density, viscosity and conductivity, [kg/m³], [Pa s], [W/(m K)]
    T : float or ndarray
        Temperature, [K]
    Cp, Cp_apparent : float or ndarray
        The sensible heat capacity, at a fixed amount of ice; and the slope of the enthalpy against the
        temperature, which includes melting, [J/(kg K)]

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> print(Brine(NaCl=0.05).slurry(269.15).liquid)
    6.4... % NaCl
    """

    liquid: _Brine
    ice_fraction: float | np.ndarray
    ice_volume_fraction: float | np.ndarray
    enthalpy: float | np.ndarray
    rho: float | np.ndarray
    _mu: float | np.ndarray = field(repr=False)
    k: float | np.ndarray
    T: float | np.ndarray = math.nan
    Cp: float | np.ndarray = math.nan
    Cp_apparent: float | np.ndarray = math.nan

    @property
    def mu(self) -> float | np.ndarray:
        """Viscosity by Thomas's equation, [Pa s]. A slurry is Newtonian only up to about 15 % ice."""
        if anywhere(self.ice_volume_fraction > PACKED):
            warn(
                f"The slurry contains more than {100 * PACKED:g} % ice by volume and does not flow, so its "
                "viscosity mu has no physical meaning."
            )
        return self._mu


@dataclass(frozen=True)
class Equilibrium(Generic[_Brine]):
    """The solids and the liquid in 1 kg of brine at 1 atm, from `Brine.equilibrium`.

    Attributes
    ----------
    T : float or ndarray
        Temperature, [K]
    solids : dict
        The mass of each solid that is present, by name, per kg of the whole. For arrays, a solid is listed
        if it is present in any element, [-]
    liquid_fraction : float or ndarray
        The mass of liquid per kg of the whole, [-]
    liquid : Brine or None
        The liquid that remains, or None if there is none. In an array, an element without liquid has mass
        fractions of zero.
    enthalpy, entropy : float or ndarray
        Of the whole, on the zeros that `Brine.enthalpy` and `Brine.entropy` use, [J/kg], [J/(kg K)]
    rho : float or ndarray
        Density of the whole, without voids. These three are NaN if a user's fit lacks them, [kg/m³]

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> state = Brine(NaCl=0.1).equilibrium(243.15)
    >>> {name: round(kg, 3) for name, kg in state.solids.items()}, state.liquid
    ({'ice': 0.838, 'NaCl.2H2O': 0.162}, None)
    """

    T: float | np.ndarray
    solids: dict[str, float | np.ndarray] = field(hash=False)
    liquid_fraction: float | np.ndarray
    liquid: _Brine | None
    enthalpy: float | np.ndarray
    entropy: float | np.ndarray
    rho: float | np.ndarray


@dataclass(frozen=True)
class MethodInfo:
    """The description of a property method for one brine, from `Brine.methods`.

    Attributes
    ----------
    name : str
        The name to pass as `method`.
    source, range, accuracy : str
        The source of the method, its range of validity, and its deviation from data.
    estimate : str
        The parts that are estimated, not measured, for this brine. It is empty if there are none.

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> Brine(NaCl=0.2).methods("density")[1].accuracy
    "mean 0.020 %, worst 0.079 %, on the paper's Table 1"
    """

    name: str
    source: str
    range: str
    accuracy: str
    estimate: str
