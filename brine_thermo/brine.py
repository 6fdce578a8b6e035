"""`Brine`: checks the input and picks a method. The physics lives in the layers below."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import solutes as solute_records
from .correlations import catalog, pressure, recommended, surface
from .correlations import uncertainty as bands
from .correlations.activities import MODELS
from .correlations.method import RECOMMENDED, Method
from .correlations.surface import evaluate
from .equilibrium import slurry, solids
from .errors import BrineError, unknown, without_hints
from .ground import inputs
from .ground.numerics import Real, anywhere, blockwise, log
from .results import Activity, Crystallization, MethodInfo, Slurry, State
from .solutes import Solute, by_name, canonical, describe, scaled
from .solutes.record import PROPERTIES
from .validity import targets, verdict
from .water import ATMOSPHERE, T0

_new_tuple, _exp = tuple.__new__, math.exp
#: Each round gains two digits or more, since the pressure's term hardly changes with temperature.
_PRESSURE_ROUNDS = 4
_NO_CHOICE: catalog.Chosen = MappingProxyType({})


class Brine:
    """Water with solutes. It is immutable, and can be pickled and shared between threads.

    Temperatures are in K and results in SI. Floats give floats; lists, arrays and Series, for
    temperatures or fractions, broadcast together and give arrays. A state that is frozen or
    salted out raises `PhaseError`, and one outside a method's range `OutOfRangeError`.

    Parameters
    ----------
    composition : dict, optional
        Mass fraction of each anhydrous solute, by formula, common name or CAS number, [-]
    **solutes : float or array
        The same, as keywords. With none, the brine is water.

    Notes
    -----
    `methods` gives the range and source of every method. Two solutes that react, or for whose
    mixture there is no basis, raise `BrineError`. docs/methods.md lists the solutes.

    Examples
    --------
    >>> brine = Brine(NaCl=0.15, CaCl2=0.05)
    >>> round(brine.density(263.15))
    1168
    >>> round(brine.freezing_point(), 1)
    255.9
    """

    # Between _T_low and _T_high the brine is known to pass both checks of the recommended
    # model, whose polynomials are _coefficients. All three are worked out on demand, and only
    # for a brine of one composition that has chosen no other method.
    __slots__ = ("_T_high", "_T_low", "_chosen", "_coefficients", "_given", "_shape", "_w")

    def __init__(self, composition: Mapping[Any, ArrayLike] | None = None, /, **solutes: ArrayLike) -> None:
        given: Any = solutes.items()
        if composition is not None:
            if not hasattr(composition, "items"):
                raise BrineError(
                    f"Give mass fractions by name, as in Brine(NaCl=0.15), not {composition!r:.60}."
                )
            given = [*composition.items(), *given]
        self._given = solute_records.parse(given)
        self._w: dict[Solute, Real] = {}  # without the solutes that are absent
        self._shape: tuple[int, ...] = ()
        for solute, fraction in self._given.items():
            if type(fraction) is not float:
                self._shape = inputs.common_shape(self._given)
            # A fit answers for its own data only, even at zero per cent.
            if anywhere(fraction > 0) or not (solute.built_in or len(self._given) > 1):
                self._w[solute] = fraction
        self._chosen = _NO_CHOICE
        self._T_low, self._T_high = math.inf, -math.inf
        self._coefficients: Sequence[float] = ()

    @property
    def composition(self) -> Mapping[str, float | np.ndarray]:
        """Mass fraction of each solute, by name; read-only.

        Examples
        --------
        >>> dict(Brine({"calcium chloride": 0.05}, salt=0.15).composition)
        {'NaCl': 0.15, 'CaCl2': 0.05}
        """
        return MappingProxyType(by_name(self._given))

    def using(self, method: str | None = None, /, **methods: str | None) -> Brine:
        """The same brine with other default methods, which everything that takes a brine then uses.

        Parameters
        ----------
        method : str, optional
            A method to use for every property that it has.
        **methods : str
            A method for each named property. "recommended" undoes an earlier choice.

        Returns
        -------
        Brine

        Notes
        -----
        Each method brings its own range. Unless they are named too, enthalpy and entropy follow
        the heat capacity, and every other derived property likewise what it is made from.
        Margins and slurry follow the freezing point; the phase check stays our own.

        Examples
        --------
        >>> ours = Brine(CaCl2=0.25)
        >>> paper = ours.using(viscosity="grigoras2016_eq11")
        >>> round(paper.at(253.15).mu / ours.at(253.15).mu, 1)
        1.2
        """
        return self._with(self._given, catalog.rechosen(method, methods, self._covered(), self._chosen))

    @classmethod
    def from_freezing_point(cls, solute: str, T: ArrayLike, method: str | None = None) -> Brine:
        """The brine of one solute in which ice forms at T.

        Parameters
        ----------
        solute : str
            Its name.
        T : float or array
            Freezing point, [K]
        method : str, optional
            A freezing-point method, which the brine then keeps as its own.

        Returns
        -------
        Brine

        Notes
        -----
        A freezing point below the eutectic, or the range, raises an error that gives the lowest.

        Examples
        --------
        >>> print(Brine.from_freezing_point("CaCl2", 243.15))
        24.77 % CaCl2
        """
        record = canonical(solute)
        chosen = catalog.rechosen(None, {"freezing_point": method}, [record], {})
        w = targets.for_freezing_point(
            catalog.default("freezing_point", [record], chosen), record, inputs.temperature(T)
        )
        return cls._with({record: w}, chosen)

    @classmethod
    def from_density(cls, solute: str, rho: ArrayLike, T: ArrayLike, method: str | None = None) -> Brine:
        """The brine of one solute that has a given density.

        Parameters
        ----------
        solute : str
            Its name.
        rho : float or array
            Density, [kg/m³]
        T : float or array
            Temperature of the sample, [K]
        method : str, optional
            A density method, which the brine then keeps as its own.

        Returns
        -------
        Brine

        Notes
        -----
        A density that no liquid in range has raises an error that says which can be had.

        Examples
        --------
        >>> print(Brine.from_density("NaCl", 1150, 273.15))
        19.21 % NaCl
        """
        record = canonical(solute)
        chosen = catalog.rechosen(None, {"density": method}, [record], {})
        rho, T = inputs.positive(rho, "rho"), inputs.temperature(T)
        w = targets.for_density(catalog.default("density", [record], chosen), record, rho, T)
        return cls._with({record: w}, chosen)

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
        >>> state = Brine(NaCl=0.2).at(263.15)
        >>> round(state.rho), round(state.Pr)
        (1160, 24)
        """
        if type(T) is float and self._T_low <= T <= self._T_high:
            return _new_tuple(State, evaluate(self._coefficients, T, _exp))
        T = self._temperature(T)
        if extrapolate or not self._all_recommended():
            values = [self._value(name, T, None, extrapolate, metastable) for name in PROPERTIES]
            return State(np.full_like(values[0], T) if np.ndim(values[0]) else T, *values)
        if not self._known_liquid(T):
            verdict.require(recommended.STATE, T, self._w, metastable=metastable)
        if type(T) is float and not self._shape:
            return _new_tuple(State, evaluate(self._coefficients, T, _exp))
        return State(*blockwise(recommended.STATE.equation, T, self._w))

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
        >>> brine = Brine(CaCl2=0.25)
        >>> round(brine.enthalpy(263.15) - brine.enthalpy(253.15), -3)
        28000.0
        """
        h = self._value("enthalpy", T, method, extrapolate, metastable)
        return self._at_pressure("enthalpy", h, T, P, extrapolate, metastable)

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
        >>> round(Brine().entropy(293.15))
        297
        """
        s = self._value("entropy", T, method, extrapolate, metastable)
        return self._at_pressure("entropy", s, T, P, extrapolate, metastable)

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
        >>> brine = Brine(CaCl2=0.25)
        >>> round(brine.temperature(brine.enthalpy(253.15) + 28e3), 1)
        263.0
        """
        h, P = inputs.numbers(enthalpy, "enthalpy"), inputs.positive(P, "P")
        method = catalog.default("enthalpy", self._w, self._chosen)

        def without_pressure(h: Real) -> Real:
            return targets.temperature_for(method, method.equation, self._spread(h), self._w, "enthalpy")

        T = without_pressure(h)
        if anywhere(P != ATMOSPHERE):
            inputs.common_shape({"enthalpy": T, "P": P})
            for _ in range(_PRESSURE_ROUNDS):
                T = without_pressure(h - self._at_pressure("enthalpy", 0.0, T, P, True, True))
        self.enthalpy(T, P=P, extrapolate=extrapolate, metastable=metastable)
        return T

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
        >>> round(Brine(NaCl=0.0552).activity(298.15).mean_gamma["NaCl"], 2)  # 1 mol/kg
        0.66
        """
        water = self.water_activity(T, method, extrapolate=extrapolate, metastable=metastable)
        model = MODELS[method or catalog.default("water_activity", self._w, self._chosen).name]
        return Activity(water, *model.coefficients(self._temperature(T), self._w))

    def freezing_point(
        self, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        """Temperature at which ice forms. Past a eutectic this raises; see `crystallization`.

        Parameters
        ----------
        method : str, optional
            A name from `methods("freezing_point")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            Lift the range check, or give the ice point even where a solute comes out first.

        Returns
        -------
        T : float or ndarray
            [K]

        Examples
        --------
        >>> round(Brine(NaCl=0.1).freezing_point(), 1)
        266.5
        """
        chosen = catalog.choose("freezing_point", method, self._w, self._chosen)
        return verdict.freezing_point(chosen, self._temperature(T0), self._w, extrapolate, metastable)

    def crystallization(self) -> Crystallization:
        """The first solid on cooling, and the temperature at which it forms.

        Returns
        -------
        Crystallization

        Examples
        --------
        >>> first = Brine(NaCl=0.25).crystallization()
        >>> round(first.T), first.solid
        (264, 'NaCl.2H2O')
        """
        method = catalog.default("freezing_point", self._w, self._chosen)
        T, solid = verdict.first_solid(method, self._temperature(T0), self._w)
        names = solids.names(self._w)
        return Crystallization(T, np.array(names)[solid] if self._shape else names[solid])

    @without_hints()
    def slurry(self, T: ArrayLike) -> Slurry:
        """Ice and liquid in equilibrium, down to where a solute comes out too.

        Parameters
        ----------
        T : float or array
            Temperature, [K]. Above the freezing point there is no ice.

        Returns
        -------
        Slurry

        Notes
        -----
        Ice is by the lever rule, viscosity by Thomas (1965) and conductivity by Maxwell–Eucken.

        Examples
        --------
        >>> round(Brine(NaCl=0.05).slurry(269.15).ice_fraction, 3)
        0.222
        """
        T = self._temperature(T)
        factor = targets.slurry_factor(catalog.default("freezing_point", self._w, self._chosen), T, self._w)
        liquid = self._with(scaled(self._given, factor), self._chosen)
        state = liquid.at(T)
        values = factor, state.rho, state.mu, state.k, liquid.enthalpy(T)
        return Slurry(liquid, *blockwise(lambda T, _, *each: slurry.properties(T, *each), T, {}, *values))

    def methods(self, property: str) -> list[MethodInfo]:
        """The methods for a property that cover these solutes, the default first.

        Parameters
        ----------
        property : str
            The name of one of this class's properties, such as "viscosity".

        Returns
        -------
        list of MethodInfo
            Empty if a user's fit lacks the property.

        Examples
        --------
        >>> [(each.name, each.range) for each in Brine(CaCl2=0.2).methods("viscosity")][-1]
        ('grigoras2016_eq11', '223.15–293.15 K at 9.4–29.9 %')
        """
        w = self._w
        return [
            MethodInfo(m.name, m.cite(w), m.range.describe(w), m.accuracy, m.estimate(w))
            for m in catalog.covering(property, w, self._chosen)
        ]

    @without_hints()
    def uncertainty(self, property: str, T: ArrayLike | None = None) -> float | np.ndarray:
        """The band around the default method's value that holds about 19 measurements in 20.

        Parameters
        ----------
        property : str
            Any property but enthalpy, entropy and thermal expansion.
        T : float or array
            Temperature, [K]. The freezing point needs none.

        Returns
        -------
        float or ndarray
            Half the band's width: relative, but in K for the freezing point.

        Notes
        -----
        docs/accuracy.md tells how the bands were made and tested. That of a paper's equation is
        ours, widened by its distance from our value. That of a user's fit is the fit's own.

        Examples
        --------
        >>> round(Brine(CaCl2=0.28).uncertainty("viscosity", 248.15), 1)
        0.3
        """
        if property not in bands.PROPERTIES:
            raise unknown("property with an uncertainty", property, bands.PROPERTIES)
        method = catalog.default(property, self._w, self._chosen)
        if property == "freezing_point":
            T = self.freezing_point()
        else:
            T = self._temperature(T)
            verdict.require(method, T, self._covered(method))
        return blockwise(lambda T, w: bands.of_method(method, T, w), T, self._covered(method))

    @classmethod
    def _with(cls, w: Mapping[Solute, Real], chosen: catalog.Chosen) -> Brine:
        brine = cls(w)
        brine._chosen = chosen or _NO_CHOICE
        return brine

    def _covered(self, method: Method | None = None) -> dict[Solute, Real]:
        """The solutes that a method must know. Zero per cent of a solute still selects its equation."""
        if self._w:
            return self._w
        known = (each for each in self._given if each.built_in and not (method and method.objection([each])))
        return dict.fromkeys(list(known)[:1], 0.0)

    def _all_recommended(self) -> bool:
        return not self._chosen and verdict.modelled(self._w)

    def _temperature(self, T: Any) -> Real:
        return self._spread(inputs.temperature(T))

    def _spread(self, x: Real) -> Real:
        """x, spread out if an array of zeros in the composition asks for a larger shape."""
        if self._shape:
            shape = inputs.common_shape({"T": x} | self._given)
            if shape != inputs.common_shape({"T": x} | self._w):
                return np.broadcast_to(x, shape)
        return x

    def _at_pressure(
        self, property: str, value: Real, T: Any, P: Any, extrapolate: bool, metastable: bool
    ) -> Real:
        """An enthalpy or entropy, taken from 1 atm to P by the default density."""
        if P is ATMOSPHERE:
            return value
        P = inputs.positive(P, "P")
        inputs.common_shape({"T": value, "P": P})
        if not extrapolate:
            verdict.require_pressure(P)
        rho, beta = (
            self._value(name, T, None, extrapolate, metastable) for name in ("density", "thermal_expansion")
        )
        return value + pressure.TERMS[property](self._temperature(T), P, rho, beta)

    def _known_liquid(self, T: Real) -> bool:
        """Whether T passes the recommended model's checks, as far as that is quick to tell."""
        if self._shape:
            return False
        scalar = type(T) is float
        if self._T_low == math.inf:
            again = bool(self._coefficients)
            self._coefficients = self._coefficients or surface.collapse(self._w)
            # A mixture's first solid is dear to find, and not worth it for a single state.
            if len(self._w) < 2 or again or not scalar:
                self._T_high, self._T_low = verdict.liquid_window(self._w)
        if scalar:
            return self._T_low <= T <= self._T_high
        return bool(T.size and self._T_low <= T.min() and T.max() <= self._T_high)

    def _value(self, property: str, T: Any, name: str | None, extrapolate: bool, metastable: bool) -> Real:
        method = catalog.choose(property, name, self._w, self._chosen)
        T = self._temperature(T)
        if method.name != RECOMMENDED:
            return verdict.value(method, T, self._covered(method), extrapolate, metastable)
        if not (self._all_recommended() and self._known_liquid(T)):
            return verdict.value(method, T, self._w, extrapolate, metastable)
        if type(T) is float and property in PROPERTIES:
            return evaluate(self._coefficients, T, _exp)[1 + PROPERTIES.index(property)]
        return blockwise(method.equation, T, self._w)

    def _choices(self) -> dict[str, tuple[str, Solute | None]]:
        """The chosen methods as they are stored: by name, with the record of a user's fit."""
        return {property: (method.name, method.fit) for property, method in self._chosen.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        given = {solute.name if solute.built_in else solute: x for solute, x in self._given.items()}
        return type(self), (given,), self._choices() or None

    def __setstate__(self, choices: dict[str, tuple[str, Solute | None]]) -> None:
        self._chosen = {
            property: catalog.of_fit(fit, name)[property] if fit else catalog.METHODS[property][name]
            for property, (name, fit) in choices.items()
        }

    def _identity(self) -> tuple[Any, ...]:
        choices = {property: (name, fit and fit.data) for property, (name, fit) in self._choices().items()}
        return self._shape, [solute.data for solute in self._w], choices

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Brine):
            return NotImplemented
        same_kind = self._identity() == other._identity()
        return same_kind and all(map(np.array_equal, self._w.values(), other._w.values()))

    def __hash__(self) -> int:
        return hash(tuple((solute.name, *np.ravel(x)[:8].tolist()) for solute, x in self._w.items()))

    def __repr__(self) -> str:
        named = by_name(self._given)
        keywords = all(map(str.isidentifier, named))
        text = f"Brine({', '.join(f'{name}={x!r}' for name, x in named.items()) if keywords else named})"
        choices = ", ".join(f"{property}={method.name!r}" for property, method in self._chosen.items())
        return f"{text}.using({choices})" if choices else text

    def __str__(self) -> str:
        return repr(self) if self._shape else describe(self._w)


def solubility(solute: str, T: ArrayLike) -> float | np.ndarray:
    """Mass fraction of one solute at saturation in water.

    Parameters
    ----------
    solute : str
        Its name. One that has no solubility data raises an error that lists those that have.
    T : float or array
        Temperature, from the solute's eutectic to 373.15, [K]

    Returns
    -------
    w : float or ndarray
        Mass fraction of the anhydrous solute, [-]

    Notes
    -----
    There the activity product of a crystal meets its solubility product; docs/methods.md has the sources.

    Examples
    --------
    >>> round(solubility("NaCl", 293.15), 3)
    0.264
    """
    return targets.solubility(canonical(solute), inputs.temperature(T))
