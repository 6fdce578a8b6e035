"""The properties of a `Brine` as a liquid at a temperature."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..correlations import catalog, recommended
from ..correlations.activities import MODELS
from ..correlations.surface import evaluate
from ..ground import inputs
from ..ground.numerics import blockwise, log
from ..results import Activity, State
from ..solutes.record import PROPERTIES
from ..validity import targets, verdict
from ..water import ATMOSPHERE
from .core import Core

_new_tuple, _exp = tuple.__new__, math.exp


class Properties(Core):
    """The part of `Brine` that gives them."""

    __slots__ = ()

    def at(self, T: ArrayLike, *, extrapolate: bool = False, metastable: bool = False) -> State:
        """Density, viscosity, heat capacity and conductivity together, by the brine's default methods.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        State
            With `rho`, `mu`, `Cp`, `k`, `nu`, `alpha` and `Pr`, as `fluids` and `ht` take them.

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> state = Brine(NaCl=0.2).at(263.15)
        >>> round(state.rho), round(state.Pr)
        (1160, 24)
        """
        if type(T) is np.float64:
            T = float(T)
        if type(T) is float and self._T_low <= T <= self._T_high:
            return _new_tuple(State, evaluate(self._curves.coefficients, T, _exp))
        return self._state(T, extrapolate, metastable)

    def _state(self, T: Any, extrapolate: bool, metastable: bool) -> State:
        if not self._quick(T):
            T = self._temperature(T)
            if extrapolate or not self._all_recommended():
                values = [self._value(name, T, None, extrapolate, metastable) for name in PROPERTIES]
                return State(np.full_like(values[0], T) if np.ndim(values[0]) else T, *values)
            if not self._known_liquid(T):
                verdict.require(recommended.STATE, T, self._w, metastable=metastable)
            if self._shape:
                return State(*blockwise(recommended.STATE.equation, T, self._w))
        if type(T) is float:
            return _new_tuple(State, evaluate(self._curves.coefficients, T, _exp))
        return _new_tuple(State, self._curves.states(T.reshape(-1)).reshape(len(State._fields), *T.shape))

    def density(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        r"""Density.

        The recommended method is our own fit, with x = (T - 298.15) / (T - 130):

        .. math:: 1/\rho = \sum_j \left(a_{0j} + \sum_i a_{ij} w^i\right) x^j

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("density")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        rho : float or ndarray
            [kg/m³]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> round(Brine(NaCl=0.2).density(293.15))
        1148
        """
        return self._value("density", T, method, extrapolate, metastable)

    def viscosity(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        r"""Dynamic viscosity.

        The recommended method is our own fit, with x = (T - 298.15) / (T - 130):

        .. math:: \ln\mu = \sum_j \left(a_{0j} + \sum_i a_{ij} w^i\right) x^j

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("viscosity")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        mu : float or ndarray
            [Pa s]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> round(Brine(NaCl=0.2).viscosity(263.15, "simion2015_eq9"), 4)
        0.0038
        """
        return self._value("viscosity", T, method, extrapolate, metastable)

    def kinematic_viscosity(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        r"""Kinematic viscosity. A named method takes the density from the same source.

        .. math:: \nu = \mu / \rho

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("kinematic_viscosity")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        nu : float or ndarray
            [m²/s]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> round(Brine().kinematic_viscosity(293.15), 8)
        1e-06
        """
        return self._value("kinematic_viscosity", T, method, extrapolate, metastable)

    def heat_capacity(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        r"""Isobaric heat capacity.

        The recommended method is our own fit, with x = (T - 298.15) / (T - 130):

        .. math:: C_p = \sum_j \left(a_{0j} + \sum_i a_{ij} w^i\right) x^j

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("heat_capacity")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        Cp : float or ndarray
            [J/(kg K)]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> round(Brine(CaCl2=0.25).heat_capacity(253.15), -2)
        2800.0
        """
        return self._value("heat_capacity", T, method, extrapolate, metastable)

    def thermal_conductivity(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        r"""Thermal conductivity.

        The recommended method is our own fit, with x = (T - 298.15) / (T - 130):

        .. math:: k = \sum_j \left(a_{0j} + \sum_i a_{ij} w^i\right) x^j

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("thermal_conductivity")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        k : float or ndarray
            [W/(m K)]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> round(Brine(CaCl2=0.25).thermal_conductivity(253.15), 2)
        0.51
        """
        return self._value("thermal_conductivity", T, method, extrapolate, metastable)

    def water_activity(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        """Activity of water, relative to pure liquid water at T.

        The recommended method is Pitzer's model, with our own terms for neutral solutes.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("water_activity")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        a_w : float or ndarray
            [-]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> round(Brine(NaCl=0.2).water_activity(298.15), 3)
        0.839
        """
        return self._value("water_activity", T, method, extrapolate, metastable)

    def vapor_pressure(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        r"""Total pressure of water and any volatile solute over the liquid, with an ideal vapour.

        .. math:: P = \sum_i a_i P_i^{sat}

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("vapor_pressure")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        P : float or ndarray
            [Pa]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> round(Brine(NaCl=0.2).vapor_pressure(298.15), -1)
        2660.0
        """
        return self._value("vapor_pressure", T, method, extrapolate, metastable)

    def enthalpy(
        self,
        T: ArrayLike,
        method: str | None = None,
        *,
        P: ArrayLike = ATMOSPHERE,
        extrapolate: bool = False,
        metastable: bool = False,
    ) -> float | np.ndarray:
        r"""Enthalpy: zero for liquid water and infinitely dilute solutes, at 273.15 K and 1 atm.

        .. math:: h = h(T, P_0) + (P - P_0) (1 - \beta T) / \rho

        It holds the heat of mixing at 25 °C, and follows the heat capacity from there. A user's own
        solute has no heat of mixing, so each of its solutions has its own zero.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("enthalpy")`, which gives each one's range and source.
        P : float or array, optional
            Pressure, [Pa]
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        h : float or ndarray
            [J/kg]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> brine = Brine(CaCl2=0.25)
        >>> round(brine.enthalpy(263.15) - brine.enthalpy(253.15), -3)
        28000.0
        """
        if type(T) is float and self._T_low <= T <= self._T_high and method is None and P is ATMOSPHERE:
            return self._curves.enthalpy(T)
        return self._caloric("enthalpy", T, method, P, extrapolate, metastable)

    def entropy(
        self,
        T: ArrayLike,
        method: str | None = None,
        *,
        P: ArrayLike = ATMOSPHERE,
        extrapolate: bool = False,
        metastable: bool = False,
    ) -> float | np.ndarray:
        r"""Entropy: zero for liquid water and for ideal species at 1 mol/kg, at 273.15 K and 1 atm.

        .. math:: s = s(T, P_0) - (P - P_0) \beta / \rho

        It holds the entropy of mixing, on the path of `enthalpy`.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("entropy")`, which gives each one's range and source.
        P : float or array, optional
            Pressure, [Pa]
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        s : float or ndarray
            [J/(kg K)]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> round(Brine().entropy(293.15))
        297
        """
        return self._caloric("entropy", T, method, P, extrapolate, metastable)

    def thermal_expansion(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        r"""Isobaric coefficient of volume expansion, from the density method of the same name.

        .. math:: \beta = -\partial \ln\rho / \partial T

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("thermal_expansion")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        beta : float or ndarray
            [1/K]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> round(Brine().thermal_expansion(293.15), 5)
        0.00021
        """
        return self._value("thermal_expansion", T, method, extrapolate, metastable)

    def temperature(
        self,
        enthalpy: ArrayLike,
        *,
        P: ArrayLike = ATMOSPHERE,
        extrapolate: bool = False,
        metastable: bool = False,
    ) -> float | np.ndarray:
        """The temperature at which the liquid has an enthalpy: the inverse of `enthalpy`.

        Parameters
        ----------
        enthalpy : float or array
            [J/kg]
        P : float or array, optional
            Pressure, [Pa]
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        T : float or ndarray
            [K]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> brine = Brine(CaCl2=0.25)
        >>> round(brine.temperature(brine.enthalpy(253.15) + 28e3), 1)
        263.0
        """
        return self._temperature_at("enthalpy", enthalpy, P, extrapolate, metastable)

    def boiling_point(
        self, P: ArrayLike = ATMOSPHERE, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        """The temperature at which `vapor_pressure` reaches P: the bubble point.

        Parameters
        ----------
        P : float or array, optional
            Pressure. Above 1 atm the boiling point mostly lies outside the range, [Pa]
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        T : float or ndarray
            [K]

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> round(Brine(NaCl=0.2).boiling_point() - 273.15)
        105
        """
        ln_P, method = (
            log(inputs.positive(P, "P")),
            catalog.choose("vapor_pressure", None, self._w, self._chosen),
        )
        T = targets.temperature_for(
            method, lambda T, w: log(method.equation(T, w)), self._spread(ln_P), self._w, "pressure"
        )
        verdict.require(method, T, self._w, extrapolate, metastable)
        return T

    def activity(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> Activity:
        """Water activity with the osmotic, ion and mean ionic coefficients.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("water_activity")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            Lift the range check, or the phase check. Neither implies the other.

        Returns
        -------
        Activity

        Examples
        --------
        >>> from brine_thermo import Brine
        >>> round(Brine(NaCl=0.0552).activity(298.15).mean_gamma["NaCl"], 2)  # 1 mol/kg
        0.66
        """
        water = self.water_activity(T, method, extrapolate=extrapolate, metastable=metastable)
        model = MODELS[method or catalog.default("water_activity", self._w, self._chosen).name]
        return Activity(water, *model.coefficients(self._temperature(T), self._w))
