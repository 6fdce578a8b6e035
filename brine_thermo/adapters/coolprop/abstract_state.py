"""CoolProp's low-level interface, `AbstractState`, for a brine."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import exp, inf, nan
from typing import Any

from ... import inputs
from ...brine import Brine
from ...brine.limits import P_MAX
from ...brine.state_variables import evaluate, fast_path
from ...errors import BrineError, OutOfRangeError, warn
from ...solutes.names import find_product
from . import names
from .constants import brine_constants, input_pairs, output_keys
from .functions import Props1SI, PropsSI, fluid_of
from .keys import is_constant
from .passing_on import coolprop_module

#: The keys of the values in a `State`, in order.
_STATE_KEYS = "TDVCL"
_NO_FAST_PATH: tuple[float, float, Sequence[float]] = inf, -inf, ()
#: The methods that scripts often try on any fluid, and for which CoolProp raises a ValueError on a solution.
_LACKING = """
    T_critical Ttriple acentric_factor compressibility_factor cp0mass cpmolar cvmolar fluid_names gas_constant
    get_mass_fractions get_mole_fractions gibbsmass hmolar isothermal_compressibility molar_mass p_critical
    p_triple phase pmax rhomass_critical rhomolar second_partial_deriv set_mole_fractions smolar specify_phase
    speed_sound surface_tension umolar unspecify_phase
"""
_EXAMPLE = """
    Examples
    --------
    >>> import brine_thermo.adapters.coolprop as CP
    >>> state = CP.AbstractState("INCOMP", "MPG[0.4]")
    >>> state.update(CP.PT_INPUTS, 2e5, 258.15)
    >>> state.{method}() == CP.PropsSI("{key}", "T", 258.15, "P", 2e5, "INCOMP::MPG[0.4]")
    True
    """


class _OnDemand:
    """Stands in for a `State` off the fast path. It asks `PropsSI` for each value."""

    def __init__(self, T: float, P: float, fluid: Any) -> None:
        self.T, self.P, self.fluid = T, P, fluid

    def __getitem__(self, position: int) -> float:
        if position == 0:
            return self.T
        return float(PropsSI(_STATE_KEYS[position], "T", self.T, "P", self.P, self.fluid))


class _NoState:
    """Stands in for the `State` before the first update, and after one that failed."""

    def __getitem__(self, position: int) -> float:
        raise BrineError("The AbstractState has no state.", advice="Call update first.")


def _reader(method: str, key: str, meaning: str) -> Callable[[AbstractState], float]:
    """The method that reads one output."""
    position = _STATE_KEYS.find(key) if len(key) == 1 else -1

    def stored(self: AbstractState) -> float:
        return self._state[position]

    def calculated(self: AbstractState) -> float:
        return self._output(key)

    read = calculated if position < 0 else stored
    read.__name__, read.__qualname__ = method, f"AbstractState.{method}"
    read.__doc__ = f"{meaning}.\n{_EXAMPLE.format(method=method, key=key)}"
    return read


class _NotForBrine(BrineError, AttributeError):
    """A method that a brine lacks. It is a ValueError, as CoolProp raises for an incompressible liquid."""


def _lacking(name: str) -> property:
    """A property that takes the place of a method that a brine lacks, and raises when it is used."""

    def refuse(state: AbstractState) -> None:
        raise _NotForBrine(f"AbstractState.{name} is not defined for a brine.")

    return property(refuse, doc="This method of CoolProp is not defined for a brine.")


def _key(constant: Any) -> str:
    if not isinstance(constant, int) or constant not in output_keys():
        known = ", ".join(f"i{key}" for key in output_keys().values())
        raise BrineError(
            f"The key {constant!r:.60} is not defined for a brine.", advice=f"Choose from: {known}."
        )
    return output_keys()[constant]


def _needs_fractions(backend: str, fluid: Any) -> bool:
    """Whether these are our solutes or CoolProp's codes for them, without their fractions."""
    if not isinstance(fluid, str):
        return False
    solutes = [find_product(name) if backend == "BRINE" else None for name in fluid.split("&")]
    return backend in ("INCOMP", "BRINE") and all(
        name in names.codes() or (found and not found.solute.ready_mixed)
        for name, found in zip(fluid.split("&"), solutes)
    )


class AbstractState:
    """The state of a brine, with the methods of CoolProp's `AbstractState`.

    For any other fluid, the result is CoolProp's own object. Values and errors are those of `PropsSI`.

    Parameters
    ----------
    backend : str
        "INCOMP" for one of CoolProp's solutions, or "BRINE" for the names of our solutes.
    fluid : str or Brine
        A code such as "MPG", or names such as "NaCl&CaCl2", whose fractions are set afterwards; or any brine
        that `PropsSI` takes.

    Examples
    --------
    >>> import brine_thermo.adapters.coolprop as CP
    >>> state = CP.AbstractState("INCOMP", "MPG")
    >>> state.set_mass_fractions([0.4])
    >>> state.update(CP.PT_INPUTS, 2e5, 258.15)
    >>> round(state.rhomass())
    1048
    """

    def __new__(cls, backend: str, fluid: Any) -> AbstractState:
        name = fluid if isinstance(fluid, Brine) else f"{backend}::{fluid}"
        if _needs_fractions(backend, fluid) or names.code_in(name) or fluid_of(name):
            return super().__new__(cls)
        return coolprop_module().AbstractState(backend, fluid)

    def __init__(self, backend: str, fluid: Any) -> None:
        self._backend, self._name = backend, fluid
        self._PT, self._P = brine_constants()["PT_INPUTS"], nan
        self._saturated_at: _OnDemand | None = None
        self._lacks_fractions = _needs_fractions(backend, fluid)
        self._use(fluid if isinstance(fluid, Brine) else f"{backend}::{fluid}")

    def _use(self, fluid: Any) -> None:
        """Change to this fluid, as `PropsSI` names it, and forget the state."""
        self._state: Any = _NoState()
        self._fluid, self._fast_path = fluid, _NO_FAST_PATH
        if not self._lacks_fractions:
            self._find_fast_path()

    def __getnewargs__(self) -> tuple[str, Any]:
        return self._backend, self._name

    def __getstate__(self) -> dict[str, Any]:
        """The names and numbers that are stored. The fitted coefficients are looked up again."""
        T = None if isinstance(self._state, _NoState) else self._state[0]
        is_saturated = self._saturated_at is self._state
        return {
            "backend": self._backend, "name": self._name, "T": T, "P": self._P, "is_saturated": is_saturated,
            "fluid": None if self._lacks_fractions else self._fluid,
        }  # fmt: skip

    def __setstate__(self, stored: dict[str, Any]) -> None:
        AbstractState.__init__(self, stored["backend"], stored["name"])
        if stored["fluid"] is not None:
            self._lacks_fractions = False
            self._use(stored["fluid"])
        if stored["T"] is not None:
            self._state, self._P = _OnDemand(stored["T"], stored["P"], self._fluid), stored["P"]
            self._saturated_at = self._state if stored["is_saturated"] else None

    def _find_fast_path(self) -> None:
        with suppress(OutOfRangeError):  # CoolProp may have this concentration
            ours = fluid_of(self._fluid)
            self._fast_path = fast_path(ours.brine) if ours else _NO_FAST_PATH

    def _basis(self) -> str:
        code = names.codes().get(str(self._name))
        return code.basis if code else "mass"

    def _set_fractions(self, fractions: Sequence[float], basis: str) -> None:
        if not _needs_fractions(self._backend, self._name):
            raise BrineError(f"The fluid {self._name!r:.60} has its concentration already.")
        if basis != self._basis():
            method = {"mass": "set_mass_fractions", "volume": "set_volu_fractions"}[self._basis()]
            raise BrineError(
                f"{self._name} is given by {self._basis()}, not by {basis}.", advice=f"Use {method}."
            )
        solutes, values = self._name.split("&"), inputs.numbers(fractions, "The list of fractions")
        if getattr(values, "shape", ()) != (len(solutes),):
            raise BrineError(
                f"{self._name} needs a list with one fraction for each solute and none for water, not "
                f"{fractions!r:.60}."
            )
        self._lacks_fractions = False
        shares = "&".join(f"{name}[{x!r}]" for name, x in zip(solutes, values.tolist()))
        self._use(f"{self._backend}::{shares}")

    def set_mass_fractions(self, fractions: Sequence[float]) -> None:
        """Set the concentration by mass.

        Parameters
        ----------
        fractions : list of float
            The mass fraction of each solute. Water is the rest.

        Examples
        --------
        >>> AbstractState("BRINE", "NaCl&CaCl2").set_mass_fractions([0.05, 0.2])
        """
        self._set_fractions(fractions, "mass")

    def set_volu_fractions(self, fractions: Sequence[float]) -> None:
        """Set the concentration of a solution that CoolProp gives by volume.

        Parameters
        ----------
        fractions : list of float
            The volume fraction of the solute.

        Examples
        --------
        >>> AbstractState("INCOMP", "APG").set_volu_fractions([0.4])
        """
        self._set_fractions(fractions, "volume")

    def update(self, pair: int, value1: float, value2: float) -> None:
        """Set the state. It raises for a brine that is not liquid.

        Parameters
        ----------
        pair : int
            PT_INPUTS, HmassP_INPUTS, PSmass_INPUTS, DmassP_INPUTS or QT_INPUTS.
        value1, value2 : float
            The values of those two inputs, in that order and in SI units.

        Examples
        --------
        >>> import brine_thermo.adapters.coolprop as CP
        >>> state = CP.AbstractState("INCOMP", "MCA[0.25]")
        >>> state.update(CP.HmassP_INPUTS, 0.0, 101325.0)
        >>> round(state.T(), 2)
        293.15
        """
        low, high, coefficients = self._fast_path
        if type(value1) is type(value2) is float:
            if pair == self._PT and low <= value2 <= high and 0.0 <= value1 <= P_MAX:
                self._state, self._P = evaluate(coefficients, value2, exp), value1
                return
        elif all(type(x) is float or inputs.is_other_scalar(x) for x in (value1, value2)):
            self.update(pair, float(value1), float(value2))
            return
        self._update(pair, value1, value2)

    def _update(self, pair: int, value1: Any, value2: Any) -> None:
        self._state = _NoState()
        if not isinstance(pair, int) or pair not in input_pairs():
            known = ", ".join(name for name in brine_constants() if name.endswith("_INPUTS"))
            raise BrineError(
                f"The inputs {pair!r:.60} do not determine the state of a brine.",
                advice=f"Choose from: {known}.",
            )
        if self._lacks_fractions:
            warn(f"No fractions were set for {self._name}, so it is pure water, as in CoolProp.")
            self._set_fractions([0.0] * len(self._name.split("&")), self._basis())
        given = {key: inputs.scalar(x, key) for key, x in zip(input_pairs()[pair], (value1, value2))}
        arguments = (*(each for item in given.items() for each in item), self._fluid)
        T = float(PropsSI("T", *arguments))
        self._P = given["P"] if "P" in given else float(PropsSI("P", *arguments))
        self._state = _OnDemand(T, self._P, self._fluid)
        self._saturated_at = self._state if "Q" in given else None
        self._find_fast_path()

    def _output(self, key: str) -> float:
        if is_constant(key):
            return Props1SI(self._fluid, key)
        T = self._state[0]
        if key == "Q":
            return 0.0 if self._saturated_at is self._state else -inf
        return self._P if key == "P" else float(PropsSI(key, "T", T, "P", self._P, self._fluid))

    def keyed_output(self, key: int) -> float:
        """Any output, by its constant. `trivial_keyed_output` is the same method.

        Parameters
        ----------
        key : int
            A constant such as iDmass, iviscosity or iT_freeze.

        Examples
        --------
        >>> import brine_thermo.adapters.coolprop as CP
        >>> round(CP.AbstractState("INCOMP", "MNA[0.1]").keyed_output(CP.iT_freeze), 1)
        266.5
        """
        return self._output(_key(key))

    trivial_keyed_output = keyed_output

    def first_partial_deriv(self, of: int, by: int, held: int) -> float:
        """A first derivative at the present state.

        Parameters
        ----------
        of, by, held : int
            The derivative is d(of)/d(by) at constant `held`. Each is iT, iP, iDmass, iHmass or iSmass.

        Examples
        --------
        >>> import brine_thermo.adapters.coolprop as CP
        >>> state = CP.AbstractState("INCOMP", "MNA[0.1]")
        >>> state.update(CP.PT_INPUTS, 2e5, 280.0)
        >>> state.first_partial_deriv(CP.iHmass, CP.iT, CP.iP) == state.cpmass()
        True
        """
        return self._output(f"d({_key(of)})/d({_key(by)})|{_key(held)}")

    def name(self) -> str:
        """The fluid as it was named.

        Examples
        --------
        >>> AbstractState("INCOMP", "MPG").name()
        'MPG'
        """
        return str(self._name)

    def backend_name(self) -> str:
        """CoolProp's name for the kind of model, by which scripts recognise an incompressible liquid.

        Examples
        --------
        >>> AbstractState("INCOMP", "MPG").backend_name()
        'IncompressibleBackend'
        """
        return "IncompressibleBackend"

    def using_mass_fractions(self) -> bool:
        """Whether the concentration is set by mass.

        Examples
        --------
        >>> AbstractState("INCOMP", "APG").using_mass_fractions()
        False
        """
        return self._basis() == "mass"

    def using_volu_fractions(self) -> bool:
        """Whether the concentration is set by volume.

        Examples
        --------
        >>> AbstractState("INCOMP", "APG").using_volu_fractions()
        True
        """
        return self._basis() == "volume"

    def using_mole_fractions(self) -> bool:
        """Whether the concentration is set in moles, which it never is for a brine.

        Examples
        --------
        >>> AbstractState("INCOMP", "APG").using_mole_fractions()
        False
        """
        return False

    def Q(self) -> float:
        """The vapour quality: 0 after an update with QT_INPUTS, and otherwise -inf, as in CoolProp.

        Examples
        --------
        >>> import brine_thermo.adapters.coolprop as CP
        >>> state = CP.AbstractState("INCOMP", "MITSW[0.035]")
        >>> state.update(CP.QT_INPUTS, 0.0, 300.0)
        >>> state.Q()
        0.0
        """
        return self._output("Q")

    T = _reader("T", "T", "Temperature, K")
    p = _reader("p", "P", "Pressure, Pa")
    rhomass = _reader("rhomass", "D", "Density, kg/m³")
    viscosity = _reader("viscosity", "V", "Dynamic viscosity, Pa s")
    cpmass = _reader("cpmass", "C", "Heat capacity, J/(kg K)")
    cvmass = _reader(
        "cvmass", "C", "Heat capacity, which for an incompressible liquid equals `cpmass`, J/(kg K)"
    )
    conductivity = _reader("conductivity", "L", "Thermal conductivity, W/(m K)")
    Prandtl = _reader("Prandtl", "Prandtl", "Prandtl number")
    hmass = _reader("hmass", "H", "Enthalpy, which is zero at 293.15 K and 1 atm, J/kg")
    smass = _reader("smass", "S", "Entropy, which is zero at 293.15 K and 1 atm, J/(kg K)")
    umass = _reader("umass", "U", "Internal energy, J/kg")
    isobaric_expansion_coefficient = _reader(
        "isobaric_expansion_coefficient",
        "isobaric_expansion_coefficient",
        "Coefficient of volume expansion, 1/K",
    )
    Tmin = _reader("Tmin", "Tmin", "The lowest temperature at which the brine is liquid and in range, K")
    Tmax = _reader("Tmax", "Tmax", "The highest temperature in range, K")


# A `__getattr__` would cover every missing name, but it makes all the other methods a third slower.
for _name in _LACKING.split():
    setattr(AbstractState, _name, _lacking(_name))
