"""`Brine`, the class that users call. It documents each property and passes the call to its `LiquidModel`.

The other modules of this package are used by the pipe, immersion and simulator code. They are not public.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import inputs
from ..concentration import bases, conversion
from ..correlations import catalog
from ..correlations import uncertainty as bands
from ..correlations.activity_methods import MODELS
from ..correlations.polynomials import evaluate
from ..equilibrium import slurry, solids
from ..errors import BrineError, unknown_name, without_hints
from ..numerics import Real, blockwise, log
from ..results import Activity, Crystallization, Equilibrium, MethodInfo, Slurry, State
from ..solutes import Solute, by_name, canonical, describe, parse, present
from ..solutes.names import product_named
from ..solutes.refit import refit_of
from ..validity import additions, checks, crystallization, extrapolation, inverses
from ..water import ATMOSPHERE, T0
from .model import LiquidModel, restored_choices
from .slurry_model import SlurryModel, require_ice_line, slurry_of
from .table import frame

if TYPE_CHECKING:
    import pandas as pd

# These aliases save two attribute lookups in the fast path of `Brine.at`.
_new_tuple, _exp = tuple.__new__, math.exp


def _named_amounts(by_dict: Any, by_keyword: Mapping[str, Any]) -> Collection[tuple[Any, Any]]:
    """The names and amounts that a caller gave, in a dict or as keywords."""
    if by_dict is None:
        return by_keyword.items()
    if not hasattr(by_dict, "items"):
        raise BrineError(
            f"Give the amount of each solute by name, as in Brine(NaCl=0.15) or Brine({{'NaCl': 0.15}}), "
            f"not as {by_dict!r:.60}."
        )
    return [*by_dict.items(), *by_keyword.items()]


def _series_index(amounts: Collection[tuple[Any, Any]]) -> Any:
    """The index of the first amount that is a pandas Series, or None."""
    return next((x.index for _, x in amounts if hasattr(x, "iloc")), None)


class Brine:
    """A solution of one or more solutes in water. It is immutable, thread-safe and can be pickled.

    Temperatures are in K, and results are in SI units. A float gives a float. Temperatures and mass fractions
    may also be lists, arrays or Series, which broadcast together and give arrays. A state that is frozen or
    past saturation raises `PhaseError`. A state outside a method's range raises `OutOfRangeError`.

    Parameters
    ----------
    composition : dict, optional
        Mass fraction of each solute, by formula, common name or CAS number. A hydrate, such as
        "CaCl2.2H2O", counts as its anhydrous salt and water, [-]
    **solutes : float or array
        The mass fractions as keywords. Without any solute, the brine is pure water.

    Notes
    -----
    `methods` gives the range and source of every method. `BrineError` is raised for two solutes that react,
    or whose mixture cannot be modelled. docs/methods.md lists the solutes.

    Examples
    --------
    >>> brine = Brine(NaCl=0.15, CaCl2=0.05)
    >>> round(brine.density(263.15))
    1168
    >>> round(brine.freezing_point(), 1)
    255.9
    """

    # _T_ice caches the freezing point of a single composition. _index is the index of a pandas Series among
    # the mass fractions, and labels the rows of `table`. Neither is pickled.
    __slots__ = ("_T_ice", "_index", "_model")

    def __init__(self, composition: Mapping[Any, ArrayLike] | None = None, /, **solutes: ArrayLike) -> None:
        amounts = _named_amounts(composition, solutes)
        self._model = model = LiquidModel(parse(amounts))
        self._index = _series_index(amounts) if model.shape else None
        self._T_ice: float | None = None

    @classmethod
    def _with(
        cls, w: Mapping[Solute, Real], chosen: catalog.Chosen, yield_stress: float | None = None
    ) -> Brine:
        """The brine of a composition, with these methods chosen. With a yield stress, it may carry ice."""
        brine = cls(w)
        if yield_stress is not None:
            brine._model = SlurryModel(brine._model.given, chosen, yield_stress)
        elif chosen:
            brine._model = LiquidModel(brine._model.given, chosen)
        return brine

    @property
    def composition(self) -> Mapping[str, float | np.ndarray]:
        """Mass fraction of each solute, by name; read-only.

        For a fluid that was fitted by volume, this is its volume fraction.

        Examples
        --------
        >>> dict(Brine({"calcium chloride": 0.05}, salt=0.15).composition)
        {'NaCl': 0.15, 'CaCl2': 0.05}
        """
        return MappingProxyType(by_name(self._model.given))

    def using(self, method: str | None = None, /, **methods: str | None) -> Brine:
        """A copy of the brine with other default methods. Every calculation on that copy uses them.

        Parameters
        ----------
        method : str, optional
            A method to use for every property that this method provides.
        **methods : str
            A method for each named property. "recommended" undoes an earlier choice.

        Returns
        -------
        Brine

        Notes
        -----
        Each method has its own range. A derived property uses the method of the property from which it is
        derived, unless you name a method for it too. For example, enthalpy and entropy use the heat capacity
        method. Freezing margins and `slurry` use the freezing-point method. The phase check still uses the
        recommended model.

        Examples
        --------
        >>> ours = Brine(CaCl2=0.25)
        >>> paper = ours.using(viscosity="grigoras2016_eq11")
        >>> round(paper.at(253.15).mu / ours.at(253.15).mu, 1)
        1.2
        """
        model = self._model
        chosen = catalog.rechosen(method, methods, model.solutes_for(), model.chosen)
        brine = self._with(model.given, chosen, model.yield_stress)
        brine._index = self._index
        return brine

    def at(self, T: ArrayLike, *, extrapolate: bool = False, metastable: bool = False) -> State:
        """Density, viscosity, heat capacity and conductivity together, by the brine's default methods.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        extrapolate, metastable : bool, optional
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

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
        if type(T) is np.float64:
            T = float(T)
        model = self._model
        if type(T) is float and model.T_low <= T <= model.T_high:
            return _new_tuple(State, evaluate(model.curves.coefficients, T, _exp))
        return model.state(T, extrapolate, metastable)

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
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        rho : float or ndarray
            Density, [kg/m³]

        Examples
        --------
        >>> round(Brine(NaCl=0.2).density(293.15))
        1148
        """
        return self._model.value("density", T, method, extrapolate, metastable)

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
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        mu : float or ndarray
            Dynamic viscosity, [Pa s]

        Examples
        --------
        >>> round(Brine(NaCl=0.2).viscosity(263.15, "simion2015_eq9"), 4)
        0.0038
        """
        return self._model.value("viscosity", T, method, extrapolate, metastable)

    def kinematic_viscosity(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        r"""Kinematic viscosity. A published method uses the density from the same paper.

        .. math:: \nu = \mu / \rho

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("kinematic_viscosity")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        nu : float or ndarray
            Kinematic viscosity, [m²/s]

        Examples
        --------
        >>> round(Brine().kinematic_viscosity(293.15), 8)
        1e-06
        """
        return self._model.value("kinematic_viscosity", T, method, extrapolate, metastable)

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
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        Cp : float or ndarray
            Heat capacity, [J/(kg K)]

        Examples
        --------
        >>> round(Brine(CaCl2=0.25).heat_capacity(253.15), -2)
        2800.0
        """
        return self._model.value("heat_capacity", T, method, extrapolate, metastable)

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
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        k : float or ndarray
            Thermal conductivity, [W/(m K)]

        Examples
        --------
        >>> round(Brine(CaCl2=0.25).thermal_conductivity(253.15), 2)
        0.51
        """
        return self._model.value("thermal_conductivity", T, method, extrapolate, metastable)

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
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        a_w : float or ndarray
            Water activity, [-]

        Examples
        --------
        >>> round(Brine(NaCl=0.2).water_activity(298.15), 3)
        0.839
        """
        return self._model.value("water_activity", T, method, extrapolate, metastable)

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
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        P : float or ndarray
            Vapour pressure, [Pa]

        Examples
        --------
        >>> round(Brine(NaCl=0.2).vapor_pressure(298.15), -1)
        2660.0
        """
        return self._model.value("vapor_pressure", T, method, extrapolate, metastable)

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

        The enthalpy includes the heat of mixing at 25 °C, and the integral of the heat capacity from there to
        T. A user's own solute has no heat of mixing, so do not compare its enthalpies at different
        concentrations: each has its own zero.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("enthalpy")`, which gives each one's range and source.
        P : float or array, optional
            Pressure, [Pa]
        extrapolate, metastable : bool, optional
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        h : float or ndarray
            Specific enthalpy, [J/kg]

        Examples
        --------
        >>> brine = Brine(CaCl2=0.25)
        >>> round(brine.enthalpy(263.15) - brine.enthalpy(253.15), -3)
        28000.0
        """
        model = self._model
        if type(T) is float and model.T_low <= T <= model.T_high and method is None and P is ATMOSPHERE:
            return model.curves.enthalpy(T)
        return model.value_at_pressure("enthalpy", T, method, P, extrapolate, metastable)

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

        The entropy includes the entropy of mixing at 25 °C, and the integral of Cp / T from there to T.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("entropy")`, which gives each one's range and source.
        P : float or array, optional
            Pressure, [Pa]
        extrapolate, metastable : bool, optional
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        s : float or ndarray
            Specific entropy, [J/(kg K)]

        Examples
        --------
        >>> round(Brine().entropy(293.15))
        297
        """
        return self._model.value_at_pressure("entropy", T, method, P, extrapolate, metastable)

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
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        beta : float or ndarray
            Coefficient of volume expansion, [1/K]

        Examples
        --------
        >>> round(Brine().thermal_expansion(293.15), 5)
        0.00021
        """
        return self._model.value("thermal_expansion", T, method, extrapolate, metastable)

    def temperature(
        self,
        enthalpy: ArrayLike,
        *,
        P: ArrayLike = ATMOSPHERE,
        extrapolate: bool = False,
        metastable: bool = False,
    ) -> float | np.ndarray:
        """The temperature at which the liquid has a given enthalpy: the inverse of `enthalpy`.

        Parameters
        ----------
        enthalpy : float or array
            Specific enthalpy, with the reference state of `enthalpy`, [J/kg]
        P : float or array, optional
            Pressure, [Pa]
        extrapolate, metastable : bool, optional
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        T : float or ndarray
            Temperature, [K]

        Examples
        --------
        >>> brine = Brine(CaCl2=0.25)
        >>> round(brine.temperature(brine.enthalpy(253.15) + 28e3), 1)
        263.0
        """
        return self._model.temperature_at("enthalpy", enthalpy, P, extrapolate, metastable)

    def boiling_point(
        self, P: ArrayLike = ATMOSPHERE, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        """The temperature at which `vapor_pressure` reaches P: the bubble point.

        Parameters
        ----------
        P : float or array, optional
            Pressure. Above 1 atm the boiling point is usually outside the range, [Pa]
        extrapolate, metastable : bool, optional
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        T : float or ndarray
            Temperature, [K]

        Examples
        --------
        >>> round(Brine(NaCl=0.2).boiling_point() - 273.15)
        105
        """
        model = self._model
        ln_P = log(inputs.positive(P, "P"))
        method = catalog.choose("vapor_pressure", None, model.w, model.chosen)
        T = inverses.temperature_for(
            method, lambda T, w: log(method.equation(T, w)), model.broadcast(ln_P), model.w, "pressure"
        )
        checks.require_valid(method, T, model.w, extrapolate, metastable)
        return T

    def activity(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> Activity:
        """The water activity, the osmotic coefficient, and the activity coefficients of ions and salts.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("water_activity")`, which gives each one's range and source.
        extrapolate, metastable : bool, optional
            `extrapolate` turns off the range check, and `metastable` the phase check. They are independent.

        Returns
        -------
        Activity

        Examples
        --------
        >>> round(Brine(NaCl=0.0552).activity(298.15).mean_gamma["NaCl"], 2)  # 1 mol/kg
        0.66
        """
        model = self._model
        water = self.water_activity(T, method, extrapolate=extrapolate, metastable=metastable)
        activity_model = MODELS[method or model.default_method("water_activity").name]
        T = model.checked_temperature(T)
        liquid = (
            model.split(T, metastable)[0] if isinstance(model, SlurryModel) and model.has_ice(T) else model
        )
        return Activity(water, *activity_model.coefficients(T, liquid.w))

    @classmethod
    def from_concentration(
        cls,
        basis: str,
        amounts: Mapping[Any, ArrayLike] | None = None,
        /,
        *,
        T: ArrayLike = bases.T_VOLUME,
        **solutes: ArrayLike,
    ) -> Brine:
        """The brine that has these concentrations, on a basis other than mass fraction.

        Parameters
        ----------
        basis : str
            "mass", "volume" or "mole" for fractions; "molality" [mol/kg of water], "molarity" [mol/m³],
            "mass_per_volume" [kg/m³], "mass_ratio" [kg/kg of water], "ppm" (by mass), "brix" (of sucrose)
            or "practical_salinity" (of sea salt).
        amounts : dict, optional
            The concentration of each solute or hydrate, by name.
        T : float or array, optional
            Temperature at which volumes are measured, [K]
        **solutes : float or array
            The same as `amounts`, as keywords.

        Returns
        -------
        Brine

        Notes
        -----
        "volume" is the volume of the pure liquid solute divided by that of the solution, as for alcoholic
        drinks. Moles count the whole salt, not its ions. For a basis that uses a volume, the brine must be
        liquid at T.

        Examples
        --------
        >>> print(Brine.from_concentration("volume", ethanol=0.4))
        33.3 % ethanol
        """
        basis, T, given = bases.basis_named(basis), inputs.temperature(T), _named_amounts(amounts, solutes)
        found = conversion.amounts(((name, bases.Amount(basis, x)) for name, x in given), T)
        with without_hints():
            brine = cls(conversion.mass_fractions(found, T))
        brine._index = _series_index(given)
        return brine

    @without_hints()
    def concentration(self, basis: str, T: ArrayLike = bases.T_VOLUME) -> dict[str, float | np.ndarray]:
        """The concentration of each solute on another basis: the inverse of `from_concentration`.

        Parameters
        ----------
        basis : str
            One of the bases that `from_concentration` accepts.
        T : float or array, optional
            Temperature at which volumes are measured, [K]

        Returns
        -------
        dict
            The concentration of each anhydrous solute, by name, in the unit of the basis.

        Examples
        --------
        >>> round(Brine(NaCl=0.2).concentration("mass_per_volume")["NaCl"], 1)  # g/L
        229.5
        """
        model = self._model
        basis, T = bases.basis_named(basis), inputs.temperature(T)
        for solute in model.w:
            bases.require(solute, basis, T)
        # A fraction by volume names a strength, so it does not depend on the chosen methods.
        liquid = Brine(model.given) if basis == "volume" and "density" in model.chosen else self
        rho = liquid.density(T) if bases.needs_density(basis) else math.nan
        found = bases.from_mass(model.w, basis, T, rho)
        return {solute.name: found.get(solute, 0.0 * x) for solute, x in model.given.items()}

    def table(self, T: ArrayLike) -> pd.DataFrame:
        """A table of the properties at many states. An invalid state gives a row of NaN, not an error.

        Parameters
        ----------
        T : float, array or Series
            Temperature. Values may be missing, [K]

        Returns
        -------
        DataFrame
            The columns are `T`, each mass fraction, `rho`, `mu`, `Cp`, `k`, `nu`, `alpha`, `Pr`,
            `freezing_point`, `T_first_solid`, `first_solid` and `note`. The index of a Series is kept. A row
            that is missing, frozen or out of range has NaN, and its reason in `note`. `attrs["units"]` gives
            the SI units.

        Examples
        --------
        >>> table = Brine(NaCl=0.1).table([275.0, 255.0, None])
        >>> table.rho.round().tolist(), table.note[2]
        ([1076.0, nan, nan], 'T is missing.')
        """
        return frame(self._model, T, self._index)

    @classmethod
    def from_freezing_point(
        cls,
        solute: str | Mapping[str, float],
        T: ArrayLike,
        method: str | None = None,
        *,
        base: Brine | None = None,
    ) -> Brine:
        """The brine of one solute, or of several in fixed proportions, in which ice forms at T.

        Parameters
        ----------
        solute : str or dict
            The name of the solute, or the parts by mass of several solutes, as in {"NaCl": 2, "CaCl2": 3}.
        T : float or array
            Freezing point, [K]
        method : str, optional
            A freezing-point method. It becomes the default of the brine that is returned.
        base : Brine, optional
            An existing bath, to which the solute is added in place of water. The result keeps its methods.
            Its mass fractions of the other solutes are lower than the bath's, because the total mass grows.
            A hydrate brings its water with it.

        Returns
        -------
        Brine

        Notes
        -----
        If T is below the eutectic or below the range, the error gives the lowest possible freezing point.

        Examples
        --------
        >>> print(Brine.from_freezing_point("CaCl2", 243.15))
        24.77 % CaCl2
        >>> print(Brine.from_freezing_point("ethanol", 258.15, base=Brine(NaCl=0.1)))
        8.78... % NaCl + 12.1... % ethanol
        """
        shares = conversion.proportions(solute)
        if base is not None:
            return _checked_base(base)._with_addition(conversion.as_weighed(solute), T, method)
        chosen = catalog.rechosen(None, {"freezing_point": method}, shares, {})
        by = catalog.default("freezing_point", shares, chosen)
        return cls._with(inverses.for_freezing_point(by, shares, inputs.temperature(T)), chosen)

    def _with_addition(self, shares: Mapping[Solute, Real], T: ArrayLike, method: str | None) -> Brine:
        """This bath with as much of a product, which has these mass fractions, as makes it freeze at T."""
        bath = self._model
        start, shares = additions.on_same_records(bath.given, shares)
        solutes, names = (
            present(start) | shares,
            {property: each.name for property, each in bath.chosen.items()},
        )
        chosen = catalog.rechosen(
            None, names | ({"freezing_point": method} if method else {}), solutes, bath.chosen
        )
        by = catalog.default("freezing_point", solutes, chosen)
        w = additions.for_freezing_point(by, start, shares, bath.checked_temperature(T))
        extrapolation.warn_if_far_from_refit(w)
        return self._with(w, chosen, bath.yield_stress)

    @classmethod
    def from_density(cls, solute: str, rho: ArrayLike, T: ArrayLike, method: str | None = None) -> Brine:
        """The brine of one solute that has a given density.

        Parameters
        ----------
        solute : str
            The name of the solute.
        rho : float or array
            Density, [kg/m³]
        T : float or array
            Temperature of the sample, [K]
        method : str, optional
            A density method. It becomes the default of the brine that is returned.

        Returns
        -------
        Brine

        Notes
        -----
        If no liquid in range has this density, the error gives the range of possible densities.

        Examples
        --------
        >>> print(Brine.from_density("NaCl", 1150, 273.15))
        19.21 % NaCl
        """
        record = product_named(solute).solute
        chosen = catalog.rechosen(None, {"density": method}, [record], {})
        rho, T = inputs.positive(rho, "rho"), inputs.temperature(T)
        w = inverses.for_density(catalog.default("density", [record], chosen), record, rho, T)
        return cls._with({record: w}, chosen)

    def freezing_point(
        self, method: str | None = None, *, extrapolate: bool = False, metastable: bool = False
    ) -> float | np.ndarray:
        """The temperature at which ice starts to form.

        Parameters
        ----------
        method : str, optional
            A name from `methods("freezing_point")`, which gives each one's range and source.
        extrapolate : bool, optional
            Turn off the range check.
        metastable : bool, optional
            Return the freezing point even past a eutectic, where a solute crystallises before ice. Without
            this option such a brine raises `PhaseError`; `crystallization` gives its first solid.

        Returns
        -------
        T : float or ndarray
            Temperature, [K]

        Examples
        --------
        >>> round(Brine(NaCl=0.1).freezing_point(), 1)
        266.5
        """
        if self._T_ice is not None and method is None and not metastable:
            return self._T_ice
        model = self._model
        chosen = catalog.choose("freezing_point", method, model.w, model.chosen)
        T = checks.freezing_point(chosen, model.checked_temperature(T0), model.w, extrapolate, metastable)
        if not (method or extrapolate or metastable or model.shape or model.chosen):
            self._T_ice = T
        return T

    def crystallization(self) -> Crystallization:
        """The first solid on cooling, and the temperature at which it forms.

        Returns
        -------
        Crystallization

        Examples
        --------
        >>> first = Brine(NaCl=0.25).crystallization()
        >>> round(first.T), first.solid
        (265, 'NaCl.2H2O')
        """
        model = self._model
        method = model.default_method("freezing_point")
        T, solid = crystallization.first_solid(method, model.checked_temperature(T0), model.w)
        names = solids.names(model.w)
        return Crystallization(T, np.array(names)[solid] if model.shape else names[solid])

    @without_hints()
    def slurry(
        self,
        T: ArrayLike | None = None,
        *,
        ice_fraction: ArrayLike | None = None,
        enthalpy: ArrayLike | None = None,
    ) -> Slurry[Brine]:
        """The equilibrium mixture of ice and liquid. It raises `PhaseError` if a solute crystallises too.

        Parameters
        ----------
        T, ice_fraction, enthalpy : float or array
            Give exactly one: the temperature, the mass fraction of ice, or the enthalpy of the whole. Above
            the freezing point there is no ice, [K], [-], [J/kg]

        Returns
        -------
        Slurry

        Notes
        -----
        The amount of ice follows from the lever rule. The viscosity is by Thomas (1965), and the conductivity
        by the Maxwell–Eucken equation.

        Examples
        --------
        >>> round(Brine(NaCl=0.05).slurry(269.15).ice_fraction, 3)
        0.222
        >>> round(Brine(NaCl=0.05).slurry(ice_fraction=0.2).T, 2)
        269.27
        """
        found: Any = slurry_of(self._model, T, ice_fraction, enthalpy)
        extrapolation.warn_if_far_from_refit(found.liquid)
        return replace(found, liquid=self._with(found.liquid, self._model.chosen))

    def with_ice(self, yield_stress: float = 0.0) -> Brine:
        """The same brine, allowed to carry ice. Pipes, chillers, baths and tanks all take it.

        Below the freezing point, its properties are those of the slurry. `enthalpy` includes the latent heat,
        and `heat_capacity` does not.

        Parameters
        ----------
        yield_stress : float, optional
            The stress that the slurry needs before it flows. It matters above about 15 % ice, [Pa]

        Returns
        -------
        Brine

        Notes
        -----
        It still raises `PhaseError` if a solute crystallises. See docs/slurry.md.

        Examples
        --------
        >>> icy = Brine(NaCl=0.05).with_ice()
        >>> round(icy.density(269.15)), round(icy.temperature(-100e3), 2)
        (1017, 268.97)
        """
        require_ice_line(self._model)
        stress = inputs.positive_scalar(yield_stress, "yield_stress", or_zero=True)
        brine = self._with(self._model.given, self._model.chosen, stress)
        brine._index = self._index
        return brine

    def equilibrium(
        self, T: ArrayLike | None = None, *, enthalpy: ArrayLike | None = None, method: str | None = None
    ) -> Equilibrium[Brine]:
        """The ice, crystals and liquid in equilibrium at 1 atm, for any overall composition.

        Parameters
        ----------
        T : float or array, optional
            Temperature, [K]
        enthalpy : float or array, optional
            Enthalpy of the whole, in place of T. At a eutectic, T alone does not fix the amounts, [J/kg]
        method : str, optional
            A name from `methods("freezing_point")`. Only the recommended method has solids other than ice.

        Returns
        -------
        Equilibrium

        Notes
        -----
        It raises `OutOfRangeError` if the liquid would be outside the model's range, or if the search does
        not converge. docs/solids.md lists the solids and the accuracy.

        Examples
        --------
        >>> state = Brine(NaCl=0.1, CaCl2=0.15).equilibrium(243.15)
        >>> {name: round(kg, 2) for name, kg in state.solids.items()}, round(state.liquid_fraction, 2)
        ({'ice': 0.12, 'NaCl.2H2O': 0.07}, 0.82)
        >>> round(Brine(NaCl=0.1).equilibrium(enthalpy=-300e3).T, 1)  # on the eutectic
        252.0
        """
        from . import phases  # it is loaded on use, to keep the import of the package quick

        state: Any = phases.equilibrium(self._model, T, enthalpy, method)
        extrapolation.warn_if_far_from_refit(state.liquid or {})
        return (
            state
            if state.liquid is None
            else replace(state, liquid=self._with(state.liquid, self._model.chosen))
        )

    def saturation(
        self, T: ArrayLike, method: str | None = None, *, extrapolate: bool = False
    ) -> dict[str, float | np.ndarray]:
        """The natural logarithm of each solid's saturation ratio, for the brine as a liquid at T.

        A negative value means that the solid dissolves, and a positive one that it forms. The values are
        smooth through saturation, and this never raises `PhaseError`, so it suits an optimiser.

        Parameters
        ----------
        T : float or array
            Temperature, [K]
        method : str, optional
            A name from `methods("freezing_point")`, which then gives the value for ice.
        extrapolate : bool, optional
            Skip the check on the range of temperature and concentration.

        Returns
        -------
        dict
            By the name of the solid.

        Examples
        --------
        >>> {name: round(x, 2) for name, x in Brine(NaCl=0.2).saturation(260.0).items()}
        {'ice': -0.04, 'NaCl': -1.13, 'NaCl.2H2O': -0.63}
        """
        from . import phases

        return phases.saturation(self._model, T, method, extrapolate)

    def methods(self, property: str) -> list[MethodInfo]:
        """The methods for a property that cover this brine's solutes. The default is first.

        Parameters
        ----------
        property : str
            The name of one of this class's properties, such as "viscosity".

        Returns
        -------
        list of MethodInfo
            The list is empty if a user's fit lacks the property.

        Examples
        --------
        >>> [(each.name, each.range) for each in Brine(CaCl2=0.2).methods("viscosity")][-1]
        ('grigoras2016_eq11', '223.15–293.15 K at 9.4–29.9 %')
        """
        w = self._model.w
        is_modelled = isinstance(self._model, SlurryModel) and property.endswith(
            ("viscosity", "conductivity")
        )
        of_ice = "the effect of ice follows a rule for suspensions" * is_modelled
        return [
            MethodInfo(
                m.name,
                m.cite(w),
                m.range.describe(w),
                m.accuracy,
                "; ".join(filter(None, (m.estimate(w), of_ice))),
            )
            for m in catalog.covering(property, w, self._model.chosen)
        ]

    @without_hints()
    def uncertainty(self, property: str, T: ArrayLike | None = None) -> float | np.ndarray:
        """The band around the default method's value that contains about 19 measurements in 20.

        Parameters
        ----------
        property : str
            The name of any property except enthalpy, entropy and thermal expansion.
        T : float or array
            Temperature, [K]. It is not needed for the freezing point.

        Returns
        -------
        float or ndarray
            The half-width of the band. It is relative, except for the freezing point, where it is in K.

        Notes
        -----
        docs/accuracy.md explains how the bands were derived and tested. For a published equation, the band is
        that of the recommended model, widened by the difference between the two values. A user's fit has its
        own band.

        Examples
        --------
        >>> round(Brine(CaCl2=0.28).uncertainty("viscosity", 248.15), 1)
        0.3
        """
        model = self._model
        if property not in bands.PROPERTIES:
            raise unknown_name("property with an uncertainty", property, bands.PROPERTIES)
        method = model.default_method(property)
        if property == "freezing_point":
            T = self.freezing_point()
        elif isinstance(model, SlurryModel) and model.has_ice(T := model.checked_temperature(T)):
            liquid, share = model.split(T)
            of_liquid = blockwise(lambda T, w: bands.of_method(method, T, w), T, liquid.w)
            return of_liquid + slurry.UNCERTAINTY.get(property, 0.0) * (1 - share)
        else:
            T = model.checked_temperature(T)
            checks.require_valid(method, T, model.solutes_for(method))
        return blockwise(lambda T, w: bands.of_method(method, T, w), T, model.solutes_for(method))

    def __reduce__(self) -> tuple[Any, ...]:
        given = {solute.name if solute.is_standard else solute: x for solute, x in self._model.given.items()}
        stress = self._model.yield_stress
        return (
            type(self),
            (given,),
            self._model.stored_choices() | ({} if stress is None else {"ice": stress}) or None,
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        chosen = restored_choices({name: each for name, each in state.items() if name != "ice"})
        self._model = self._with(self._model.given, chosen, state.get("ice"))._model

    def _identity(self) -> tuple[Any, ...]:
        model = self._model
        choices = {
            property: (name, fit and fit.data) for property, (name, fit) in model.stored_choices().items()
        }
        return (
            model.shape,
            [solute.data for solute in model.w],
            choices,
            model.yield_stress,
            refit_of(model.w),
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Brine):
            return NotImplemented
        same_kind = self._identity() == other._identity()
        return same_kind and all(map(np.array_equal, self._model.w.values(), other._model.w.values()))

    def __hash__(self) -> int:
        return hash(tuple((solute.name, *np.ravel(x)[:8].tolist()) for solute, x in self._model.w.items()))

    def __repr__(self) -> str:
        named = by_name(self._model.given)
        keywords = all(map(str.isidentifier, named))
        text = f"Brine({', '.join(f'{name}={x!r}' for name, x in named.items()) if keywords else named})"
        if any(solute.basis == "volume" for solute in self._model.given):
            text = text.replace("Brine(", "Brine.from_concentration('volume', ", 1)
        if refit_of(self._model.given):
            text = text.replace("Brine(", "<ActivityFit>.brine(", 1)
        choices = ", ".join(f"{property}={method.name!r}" for property, method in self._model.chosen.items())
        text, stress = f"{text}.using({choices})" if choices else text, self._model.yield_stress
        return text if stress is None else f"{text}.with_ice({f'yield_stress={stress!r}' if stress else ''})"

    def __str__(self) -> str:
        return repr(self) if self._model.shape else describe(self._model.w)


def _checked_base(base: Any) -> Brine:
    if not isinstance(base, Brine):
        raise BrineError(f"base must be a Brine, such as Brine(NaCl=0.1), not {base!r:.60}.")
    return base


def solubility(solute: str, T: ArrayLike, *, base: Brine | None = None) -> float | np.ndarray:
    """Mass fraction of one solute at saturation, in water or in a bath.

    Parameters
    ----------
    solute : str
        The name of the solute. If it has no solubility data, the error lists the solutes that do.
    T : float or array
        Temperature, from the solute's eutectic to 373.15, [K]
    base : Brine, optional
        The bath to which the solute is added until it is saturated.

    Returns
    -------
    w : float or ndarray
        Mass fraction of the anhydrous solute in the saturated liquid, including any that the bath had, [-]

    Notes
    -----
    The solution is saturated when the activity product of a crystal equals its solubility product.
    docs/methods.md gives the sources.

    Examples
    --------
    >>> round(solubility("NaCl", 293.15), 3)
    0.264
    >>> round(solubility("NaCl", 293.15, base=Brine(CaCl2=0.15)), 2)
    0.15
    """
    if base is not None:
        bath = _checked_base(base)._model
        return additions.solubility(bath.given, canonical(solute), bath.checked_temperature(T))
    return inverses.solubility(canonical(solute), inputs.temperature(T))
