"""`Brine`: how one is made, stated and stored, and where it freezes. It holds no physics."""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..concentration import bases, conversion
from ..correlations import catalog
from ..correlations import uncertainty as bands
from ..equilibrium import slurry, solids
from ..errors import unknown, without_hints
from ..ground import inputs
from ..ground.numerics import blockwise
from ..results import Crystallization, MethodInfo, Slurry
from ..solutes import Solute, by_name, canonical, describe, scaled
from ..solutes.names import form
from ..validity import targets, verdict
from ..water import T0
from .core import index_among, named_pairs
from .properties import Properties

if TYPE_CHECKING:
    import pandas as pd


class Brine(Properties):
    """Water with solutes. It is immutable, and can be pickled and shared between threads.

    Temperatures are in K and results in SI. Floats give floats; lists, arrays and Series, for
    temperatures or fractions, broadcast together and give arrays. A state that is frozen or
    salted out raises `PhaseError`, and one outside a method's range `OutOfRangeError`.

    Parameters
    ----------
    composition : dict, optional
        Mass fraction of each solute, by formula, common name or CAS number. A hydrate, such as
        "CaCl2.2H2O", counts as its anhydrous salt and water, [-]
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

    __slots__ = ()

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
        brine = self._with(self._given, catalog.rechosen(method, methods, self._covered(), self._chosen))
        brine._index = self._index
        return brine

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
            "mass_per_volume" [kg/m³], "mass_ratio" [kg/kg of water], "ppm" (by mass) or "brix" (of sucrose).
        amounts : dict, optional
            Of each solute or hydrate, by name.
        T : float or array, optional
            Temperature at which volumes are measured, [K]
        **solutes : float or array
            The same as `amounts`, as keywords.

        Returns
        -------
        Brine

        Notes
        -----
        "volume" is the pure liquid solute's volume over the solution's, as for spirits. A mole is one of
        the whole salt, not of its ions. Where a volume is used, the brine must be liquid at T.

        Examples
        --------
        >>> print(Brine.from_concentration("volume", ethanol=0.4))
        33.3 % ethanol
        """
        basis, T, given = bases.named(basis), inputs.temperature(T), named_pairs(amounts, solutes)
        found = conversion.amounts(((name, bases.Amount(basis, x)) for name, x in given), T)
        with without_hints():
            brine = cls(conversion.mass_fractions(found, T))
        brine._index = index_among(given)
        return brine

    @without_hints()
    def concentration(self, basis: str, T: ArrayLike = bases.T_VOLUME) -> dict[str, float | np.ndarray]:
        """The concentration of each solute on another basis: the inverse of `from_concentration`.

        Parameters
        ----------
        basis : str
            One of those of `from_concentration`.
        T : float or array, optional
            Temperature at which volumes are measured, [K]

        Returns
        -------
        dict
            By the name of the anhydrous solute, in the basis's own unit.

        Examples
        --------
        >>> round(Brine(NaCl=0.2).concentration("mass_per_volume")["NaCl"], 1)  # g/L
        229.5
        """
        basis, T = bases.named(basis), inputs.temperature(T)
        for solute in self._w:
            bases.require(solute, basis, T)
        rho = self.density(T) if bases.needs_density(basis) else math.nan
        found = bases.from_mass(self._w, basis, T, rho)
        return {solute.name: found.get(solute, 0.0 * x) for solute, x in self._given.items()}

    def table(self, T: ArrayLike) -> pd.DataFrame:
        """The properties at many states, as a table in which a bad row keeps its place.

        Parameters
        ----------
        T : float, array or Series
            Temperature; it may have gaps, [K]

        Returns
        -------
        DataFrame
            With a Series' index, and the columns `T`, each mass fraction, `rho`, `mu`, `Cp`, `k`, `nu`,
            `alpha`, `Pr`, `freezing_point`, `T_first_solid`, `first_solid` and `note`. A row that is missing,
            frozen or out of range has NaN, and its reason in `note`. `attrs["units"]` names the SI units.

        Examples
        --------
        >>> table = Brine(NaCl=0.1).table([275.0, 255.0, None])
        >>> table.rho.round().tolist(), table.note[2]
        ([1076.0, nan, nan], 'T is missing.')
        """
        from ..tabulation import frame

        return frame(self, T, self._index)

    @classmethod
    def from_freezing_point(
        cls, solute: str | Mapping[str, float], T: ArrayLike, method: str | None = None
    ) -> Brine:
        """The brine of one solute, or of several in fixed proportions, in which ice forms at T.

        Parameters
        ----------
        solute : str or dict
            Its name; or each solute's parts by mass, as in {"NaCl": 2, "CaCl2": 3}.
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
        shares = conversion.proportions(solute)
        chosen = catalog.rechosen(None, {"freezing_point": method}, shares, {})
        by = catalog.default("freezing_point", shares, chosen)
        return cls._with(targets.for_freezing_point(by, shares, inputs.temperature(T)), chosen)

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
        record = form(solute).solute
        chosen = catalog.rechosen(None, {"density": method}, [record], {})
        rho, T = inputs.positive(rho, "rho"), inputs.temperature(T)
        w = targets.for_density(catalog.default("density", [record], chosen), record, rho, T)
        return cls._with({record: w}, chosen)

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
        if self._T_ice is not None and method is None and not metastable:
            return self._T_ice
        chosen = catalog.choose("freezing_point", method, self._w, self._chosen)
        T = verdict.freezing_point(chosen, self._temperature(T0), self._w, extrapolate, metastable)
        if not (method or extrapolate or metastable or self._shape or self._chosen):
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
