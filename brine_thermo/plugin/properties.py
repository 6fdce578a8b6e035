"""Subclasses of thermo's four liquid mixture properties, which add our methods to thermo's own."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, ClassVar

import thermo
from chemicals.utils import hash_any_primitive

from ..brine import Brine, access, limits
from ..errors import BrineError, OutOfRangeError, PhaseError, unknown_name, warn, without_hints
from ..inputs import T_IMPLAUSIBLE
from ..water import ATMOSPHERE
from .components import ComponentMap, component_map, users_fits
from .handover import nearest_edge
from .storing import storable

#: The name of the default method. It is the recommended model, and thermo's own method outside our range.
METHOD = "brine_thermo"
#: The largest mass fraction of unknown components that is ignored.
MAX_UNKNOWN_SHARE = 0.05


def warn_of_unknown(mapping: ComponentMap, ws: Sequence[float]) -> None:
    """Warn if the mixture contains a component that this package does not know."""
    if share := mapping.unknown_share(ws):
        CASs = ", ".join(CAS for i, CAS in mapping.unknown.items() if ws[i])
        warn(
            f"{100 * share:.2g} % of the mixture ({CASs}) is unknown to brine_thermo, and is left out of its "
            "properties and its freezing point."
        )


@cache
def _built_in_methods(property: str) -> frozenset[str]:
    return frozenset(method.name for method in Brine().methods(property))


class _WithBrine(thermo.utils.MixtureProperty):
    """Mixin that adds our methods to a thermo mixture property. It passes other methods on to thermo."""

    brine_property: str
    #: The users' fits that were registered when the object was made. It keeps them if they are unregistered.
    brine_fits = ""
    # Without this setting, thermo catches every error and returns None.
    RAISE_PROPERTY_CALCULATION_ERROR = True

    def load_all_methods(self, load_data: bool = True) -> None:
        super().load_all_methods(load_data=load_data)
        self._store_fits()
        self._add_our_methods()

    def _store_fits(self) -> None:
        if fits := users_fits(self.CASs):
            self.brine_fits = fits

    def _component_map(self) -> ComponentMap:
        return component_map(tuple(self.CASs), self.brine_fits)

    def _add_our_methods(self) -> None:
        mapping = self._component_map()
        if mapping.may_be_brine:
            names = access.method_names(Brine(), self.brine_property, list(mapping.solutes.values()))
            ours = {name for name in names if self.is_ours(name)}
            ours |= {name for name, fit in mapping.fits.items() if self.brine_property in fit.properties}
            self.all_methods: set[str] = self.all_methods | ours | {METHOD}

    def is_ours(self, method: str) -> bool:
        return (
            method == METHOD
            or method in _built_in_methods(self.brine_property)
            or method in self._component_map().fits
        )

    @property
    def method(self) -> str | None:
        return self._method

    @method.setter
    def method(self, name: str | None) -> None:
        if name is not None and name not in self.all_methods:
            if self.is_ours(name):
                choices = ", ".join(sorted(self.all_methods))
                raise BrineError(f"Method {name!r} does not cover this mixture. Choose from: {choices}.")
            raise unknown_name(f"{self.brine_property} method", name, sorted(self.all_methods))
        self._method = name
        self.TP_zs_ws_cached = [None] * 4

    def convert(self, value: float, ws: Sequence[float]) -> float:
        """Convert a value from our unit to thermo's."""
        return value

    def revert(self, value: float, ws: Sequence[float]) -> float:
        """Convert a value from thermo's unit to ours."""
        return value

    def _molar_mass(self, ws: Sequence[float]) -> float:
        return 1e-3 * sum(ws) / sum([w / MW for w, MW in zip(ws, self.MWs)])

    def _brine_value(self, T: float, P: float | None, ws: Sequence[float], method: str) -> float:
        mapping = self._component_map()
        if not mapping.may_be_brine:
            raise BrineError(f"Method {method!r} does not cover the components {self.CASs}.")
        if mapping.unknown and mapping.unknown_share(ws) > MAX_UNKNOWN_SHARE:
            raise OutOfRangeError(
                f"More than {MAX_UNKNOWN_SHARE:.0%} of the mixture is unknown to brine_thermo."
            )
        with without_hints():
            limits.require_pressure(P or 0.0)
            compute = getattr(mapping.brine(ws, method), self.brine_property)
            return self.convert(compute(T, None if method == METHOD else method), ws)

    def calculate(self, T: float, P: float, zs: Any, ws: Any, method: str) -> float:
        if not self.is_ours(method):
            return super().calculate(T, P, zs, ws, method)
        if ws is None:
            zs, ws = self._complete_zs_ws(zs, ws)
        mapping = self._component_map()
        try:
            value = self._brine_value(T, P, ws, method)
        except OutOfRangeError as error:
            # thermo has only placeholder data for a solute that is not in its database.
            thermo_knows = all(solute.CAS for solute in mapping.solutes.values())
            # An unknown component may be an antifreeze, so a mixture that has one may still be liquid.
            frozen = isinstance(error, PhaseError) and not mapping.unknown_share(ws)
            if frozen or method != METHOD or T < T_IMPLAUSIBLE or not thermo_knows:
                raise
            return self._fall_back(T, P, zs, ws, error)
        if mapping.unknown:
            warn_of_unknown(mapping, ws)
        return value

    def _fall_back(self, T: float, P: float, zs: Any, ws: Any, error: OutOfRangeError) -> float:
        """thermo's own value, joined to ours at the edge, with a warning. Without one, raise `error`."""
        ranked = [*reversed(self.mixture_correlations), *self.ranked_methods]
        method = next(name for name in ranked if name in self.all_methods and not self.is_ours(name))
        try:
            value = super().calculate(T, P, zs, ws, method)
            if edge := nearest_edge(self._component_map(), ws, self.brine_property, T, P or ATMOSPHERE):
                ours = getattr(edge.brine, self.brine_property)(edge.T, extrapolate=True, metastable=True)
                theirs = super().calculate(edge.T, edge.P, *self._complete_zs_ws(None, edge.ws), method)
                value *= (self.convert(ours, edge.ws) / theirs) ** edge.weight
        except (TypeError, ValueError, ArithmeticError):  # usually a pure-component value is None
            raise error from None
        if value is None or not self.test_property_validity(value) or math.isnan(value):
            raise error
        warn(
            f"Falling back to thermo's {method!r} for {self.name.lower()}, joined to our value at the "
            f"edge of our range. {error.reason}"
        )
        return value

    def test_method_validity(self, T: float, P: float, zs: Any, ws: Any, method: str) -> bool:
        if not self.is_ours(method):
            return super().test_method_validity(T, P, zs, ws, method)
        try:
            self._brine_value(T, P, self._complete_zs_ws(zs, None)[1] if ws is None else ws, method)
        except BrineError:
            return False
        return True

    @classmethod
    def from_stock(cls, stock: Any) -> Any:
        """A copy of one of thermo's own objects, with our default selected."""
        if isinstance(stock, cls):
            return stock
        new = cls.__new__(cls)
        new.__dict__.update(stock.__dict__)
        new._store_fits()
        new._add_our_methods()
        new.method = METHOD
        return new

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in self.__dict__.items() if key not in self.non_json_attributes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._custom_from_json()

    def _custom_from_json(self, *args: Any) -> None:
        super()._custom_from_json(*args)
        self._add_our_methods()  # this release may have more methods than were stored

    # thermo's own hash includes the cached last result, so it changes whenever the object is used.
    def __hash__(self) -> int:
        return hash_any_primitive((type(self), self.__getstate__()))


@storable
class BrineVolume(_WithBrine, thermo.VolumeLiquidMixture):
    """Molar volume, m³/mol."""

    brine_property = "density"
    ranked_methods: ClassVar = [METHOD, *thermo.VolumeLiquidMixture.ranked_methods]

    def convert(self, value: float, ws: Sequence[float]) -> float:
        return self._molar_mass(ws) / value

    revert = convert


@storable
class BrineViscosity(_WithBrine, thermo.ViscosityLiquidMixture):
    """Viscosity, Pa s."""

    brine_property = "viscosity"
    ranked_methods: ClassVar = [METHOD, *thermo.ViscosityLiquidMixture.ranked_methods]


@storable
class BrineHeatCapacity(_WithBrine, thermo.HeatCapacityLiquidMixture):
    """Molar heat capacity, J/(mol K)."""

    brine_property = "heat_capacity"
    ranked_methods: ClassVar = [METHOD, *thermo.HeatCapacityLiquidMixture.ranked_methods]

    def convert(self, value: float, ws: Sequence[float]) -> float:
        return self._molar_mass(ws) * value

    def revert(self, value: float, ws: Sequence[float]) -> float:
        return value / self._molar_mass(ws)

    @classmethod
    def from_stock(cls, stock: Any) -> Any:
        # The pure liquids of a Mixture hold a bound method of the gas heat capacity object, which thermo
        # cannot write as JSON. The object itself can be called in the same way, and can be written.
        def writable(pure: Any) -> Any:
            if hasattr(pure.Cpgm, "__self__"):
                original, pure = pure, object.__new__(type(pure))
                pure.__dict__.update(original.__dict__, Cpgm=original.Cpgm.__self__)
            return pure

        new = super().from_stock(stock)
        new.HeatCapacityLiquids = [writable(pure) for pure in new.HeatCapacityLiquids]
        return new


@storable
class BrineConductivity(_WithBrine, thermo.ThermalConductivityLiquidMixture):
    """Thermal conductivity, W/(m K)."""

    brine_property = "thermal_conductivity"
    ranked_methods: ClassVar = [METHOD, *thermo.ThermalConductivityLiquidMixture.ranked_methods]


#: Our class for each attribute of a `Mixture` or a `PropertyCorrelationsPackage`.
CLASSES: dict[str, Any] = {
    "VolumeLiquidMixture": BrineVolume,
    "ViscosityLiquidMixture": BrineViscosity,
    "HeatCapacityLiquidMixture": BrineHeatCapacity,
    "ThermalConductivityLiquidMixture": BrineConductivity,
}
