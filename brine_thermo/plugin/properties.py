"""thermo's four liquid mixture properties, with our methods beside its own."""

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
from .components import ComponentMap, component_map, users_fits
from .storing import HoldsPureObjects, storable

#: Name of the default: the recommended model, with thermo's own method outside its range.
METHOD = "brine_thermo"
#: Components that we do not know are minor up to this share of the mass.
MINOR = 0.05


def warn_of_foreign(makeup: ComponentMap, ws: Sequence[float]) -> None:
    """Say so if there is any of a component that we do not know."""
    if share := makeup.foreign_share(ws):
        CASs = ", ".join(CAS for i, CAS in makeup.foreign.items() if ws[i])
        warn(
            f"{100 * share:.2g} % of the mixture ({CASs}) is unknown to brine_thermo, and is left out of its "
            "properties and its freezing point."
        )


@cache
def _built_in_methods(property: str) -> frozenset[str]:
    return frozenset(method.name for method in Brine().methods(property))


class _WithBrine(HoldsPureObjects, thermo.utils.MixtureProperty):
    """Listed before thermo's class, to which it hands every method that is not ours."""

    brine_property: str
    #: The users' fits that were registered when the object was made, so that it can outlive them.
    brine_fits = ""
    # Otherwise thermo turns every error into None.
    RAISE_PROPERTY_CALCULATION_ERROR = True

    def load_all_methods(self, load_data: bool = True) -> None:
        super().load_all_methods(load_data=load_data)
        self._keep_fits()
        self._offer_methods()

    def _keep_fits(self) -> None:
        if fits := users_fits(self.CASs):
            self.brine_fits = fits

    def _makeup(self) -> ComponentMap:
        return component_map(tuple(self.CASs), self.brine_fits)

    def _offer_methods(self) -> None:
        makeup = self._makeup()
        if makeup.possible:
            names = access.method_names(Brine(), self.brine_property, list(makeup.solutes.values()))
            ours = {name for name in names if self.is_ours(name)}
            ours |= {name for name, fit in makeup.fits.items() if self.brine_property in fit.properties}
            self.all_methods: set[str] = self.all_methods | ours | {METHOD}

    def is_ours(self, method: str) -> bool:
        return (
            method == METHOD
            or method in _built_in_methods(self.brine_property)
            or method in self._makeup().fits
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
        """From our unit to thermo's."""
        return value

    def revert(self, value: float, ws: Sequence[float]) -> float:
        """From thermo's unit to ours."""
        return value

    def _molar_mass(self, ws: Sequence[float]) -> float:
        return 1e-3 * sum(ws) / sum([w / MW for w, MW in zip(ws, self.MWs)])

    def _ours(self, T: float, P: float | None, ws: Sequence[float], method: str) -> float:
        makeup = self._makeup()
        if not makeup.possible:
            raise BrineError(f"Method {method!r} does not cover the components {self.CASs}.")
        if makeup.foreign and makeup.foreign_share(ws) > MINOR:
            raise OutOfRangeError(f"Over {MINOR:.0%} of the mixture is unknown to brine_thermo.")
        with without_hints():
            limits.require_pressure(P or 0.0)
            compute = getattr(makeup.brine(ws, method), self.brine_property)
            return self.convert(compute(T, None if method == METHOD else method), ws)

    def calculate(self, T: float, P: float, zs: Any, ws: Any, method: str) -> float:
        if not self.is_ours(method):
            return super().calculate(T, P, zs, ws, method)
        if ws is None:
            zs, ws = self._complete_zs_ws(zs, ws)
        makeup = self._makeup()
        try:
            value = self._ours(T, P, ws, method)
        except OutOfRangeError as error:
            # For a solute that it lacks, thermo would answer with the data of a stand-in.
            thermo_knows = all(solute.CAS for solute in makeup.solutes.values())
            # What we do not know may be the very antifreeze that keeps it liquid.
            frozen = isinstance(error, PhaseError) and not makeup.foreign_share(ws)
            if frozen or method != METHOD or T < T_IMPLAUSIBLE or not thermo_knows:
                raise
            return self._fall_back(T, P, zs, ws, error)
        if makeup.foreign:
            warn_of_foreign(makeup, ws)
        return value

    def _fall_back(self, T: float, P: float, zs: Any, ws: Any, error: OutOfRangeError) -> float:
        """What thermo would have answered, with a warning; or the error, if it has no answer."""
        ranked = [*reversed(self.mixture_correlations), *self.ranked_methods]
        method = next(name for name in ranked if name in self.all_methods and not self.is_ours(name))
        try:
            value = super().calculate(T, P, zs, ws, method)
        except (TypeError, ValueError, ArithmeticError):  # mostly a pure-component value of None
            raise error from None
        if value is None or not self.test_property_validity(value) or math.isnan(value):
            raise error
        warn(f"Falling back to thermo's {method!r} for {self.name.lower()}. {error.reason}")
        return value

    def test_method_validity(self, T: float, P: float, zs: Any, ws: Any, method: str) -> bool:
        if not self.is_ours(method):
            return super().test_method_validity(T, P, zs, ws, method)
        try:
            self._ours(T, P, self._complete_zs_ws(zs, None)[1] if ws is None else ws, method)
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
        new._keep_fits()
        new._offer_methods()
        new.method = METHOD
        return new

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in self.__dict__.items() if key not in self.non_json_attributes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._custom_from_json()

    def _custom_from_json(self, *args: Any) -> None:
        super()._custom_from_json(*args)
        self._offer_methods()  # a later release may have more than were stored

    def __hash__(self) -> int:  # thermo's own covers the last-call cache, and so changes with use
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
        # A Mixture's pure liquids hold a bound method of the gas's heat capacity, which thermo
        # cannot write as JSON. The gas's object is called in the same way, and can be written.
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
