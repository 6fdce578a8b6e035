"""A thermo flasher for brines. Water is the only vapour, so each flash is a search in one variable."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NoReturn

from scipy.optimize import brentq
from thermo import EquilibriumState, FlashVL, IdealGas

from .. import inputs
from ..brine import Brine, limits
from ..errors import BrineError, OutOfRangeError, PhaseError, unknown_name, warn, without_hints
from ..numerics import SLACK
from ..solutes import Solute, describe
from ..water import ATMOSPHERE, WATER
from . import patches
from .components import components_named, is_volatile, mass_fractions
from .gibbs_excess import ExtendedUNIQUAC, Pitzer, check_mole_fractions
from .liquid import BrineLiquid
from .package import property_package
from .result import PURE_VOLUMES, correct
from .storing import HoldsPureObjects, storable

_MODELS = {"extended_uniquac": ExtendedUNIQUAC, "pitzer": Pitzer}
_T_LOW, _T_HIGH = limits.ACTIVITY_T_MIN, limits.ACTIVITY_T_MAX
_PAIRS = (["P", "T"], ["H", "P"], ["P", "S"], ["T", "VF"], ["P", "VF"])
_NOT_SPECS = {"solution", "hot_start", "retry", "dest", "solution_target"}
_SUPPORTED = "Give T and P; P and H or S; or VF and T or P."

#: The result of a flash: the gas or None, the liquid or None, and the vapour fraction.
Split = tuple[Any, Any, float]


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    return brentq(function, low, high, xtol=1e-13, rtol=1e-14)


def _not_liquid(T: float, w: dict[Solute, float]) -> str:
    """The reason why the brine is not all liquid at T, or '' if it is."""
    try:
        Brine(w).density(T)
    except OutOfRangeError as error:
        return error.reason if isinstance(error, PhaseError) else ""
    return ""


@storable
class BrineFlash(HoldsPureObjects, FlashVL):
    """Flashes liquid brine and steam. It raises if the result is frozen, past saturation or out of range."""

    @property
    def _names(self) -> tuple[str, ...]:
        return self.liquid.GibbsExcessModel.components

    def _solutes(self, zs: list[float]) -> dict[Solute, float]:
        return {
            solute: each
            for solute, each in mass_fractions(components_named(self._names), zs)[0].items()
            if each
        }

    def flash(
        self, zs: Any = None, T: Any = None, P: Any = None, VF: Any = None, *args: Any, **specs: Any
    ) -> Any:
        """Like thermo's `Flash.flash`. Specify T and P; P and H or S; or VF and T or P."""
        check_mole_fractions(self._names, zs, "zs")
        given = {
            name: value for name, value in {"T": T, "P": P, "VF": VF, **specs}.items() if value is not None
        }
        state = set(given) - _NOT_SPECS
        if args or sorted(name.removesuffix("_mass") for name in state) not in _PAIRS:
            raise BrineError(
                f"A brine flash on {' and '.join(sorted(state)) or 'no specification'} is not supported. "
                f"{_SUPPORTED}"
            )
        readers: dict[str, Any] = {"T": inputs.temperature, "P": inputs.positive}
        for name in state:
            given[name] = inputs.require_scalar(readers.get(name, inputs.numbers)(given[name], name), name)
        with without_hints():
            limits.require_pressure(given.get("P", 0.0))
        if not 0 <= given.get("VF", 0) <= 1:
            raise BrineError(f"VF must lie between 0 and 1, not {VF}.")
        build = given.pop("dest", EquilibriumState)

        def checked(*state: Any, **phases: Any) -> Any:  # a stream passes its own constructor as `dest`
            for liquid in phases["liquids"]:
                self._check(liquid.T, liquid.zs, boiling=phases["gas"] is not None)
            result = build(*state, **phases)
            if phases["liquids"]:
                correct(build.__self__ if result is None else result)
            return result

        return super().flash(zs=[float(z) for z in zs], dest=checked, **given)

    def V_liquids_ref(self) -> list[float]:
        # Every flash result reads these volumes too, but only a stream's flow depends on them.
        if patches.called_from("thermo.stream"):
            warn(f"A stream's Ql, Qls or Vfls {PURE_VOLUMES} Specify Q and mass fractions instead.")
        return super().V_liquids_ref()

    @without_hints()
    def _check(self, T: float, zs: list[float], boiling: bool = False) -> None:
        """Raise unless the brine is liquid, and in range for both the activity model and the properties."""
        w = self._solutes(zs)
        method = self.liquid.GibbsExcessModel.method
        brine = Brine(w)
        brine.water_activity(T, method)
        # Extended UNIQUAC may give a boiling point slightly above the one at which the range ends.
        T_checked = T if T <= limits.T_MAX else max(limits.T_MAX, T - 1.0)
        brine.at(T_checked)
        if boiling:
            off = self._bubble_pressure(T, zs) / brine.vapor_pressure(T, extrapolate=True) - 1
            if abs(off) > 0.05:
                warn(
                    f"The vapour pressure of {describe(w)} by {method} differs by {off:+.0%} from the "
                    "recommended model. Use model='pitzer'."
                )

    def _check_feed(self, T: float, zs: list[float]) -> None:
        """Before a search, raise if the feed is too far out of range for the activity model."""
        if not _T_LOW <= T <= _T_HIGH or limits.share_of_range(self._solutes(zs)) > 1 + SLACK:
            self._check(T, zs)

    def _partial_pressures(self, T: float, zs: list[float]) -> list[float]:
        fugacities = self.liquid.to_TP_zs(T, 1e5, zs).fugacities()
        return [f if is_volatile(each) else 0.0 for each, f in zip(components_named(self._names), fugacities)]

    def _bubble_pressure(self, T: float, zs: list[float]) -> float:
        return sum(self._partial_pressures(T, zs))

    def _bubble_temperature(self, P: float, zs: list[float]) -> float:
        """The boiling point at P, limited to the temperature range of the activity model."""
        if self._bubble_pressure(_T_HIGH, zs) <= P:
            return _T_HIGH
        if self._bubble_pressure(_T_LOW, zs) >= P:
            return _T_LOW
        return _root(lambda T: self._bubble_pressure(T, zs) - P, _T_LOW, _T_HIGH)

    def _max_vapour_fraction(self, zs: list[float]) -> float:
        """The vapour fraction at which the liquid reaches the highest concentration in range."""
        w, mass = mass_fractions(components_named(self._names), zs)
        for solute, fraction in w.items():
            if fraction and solute.volatility:
                raise BrineError(
                    f"Boiling a brine with {solute} is not supported, because that solute is volatile. Only "
                    "the bubble point (VF=0) is available."
                )
        return (
            max(1 - limits.share_of_range(w), 0.0)
            * mass
            / (self.constants.MWs[self._names.index(WATER)] / 1e3)
        )

    def _remaining_liquid(self, zs: list[float], VF: float) -> list[float]:
        """The mole fractions of the liquid that remains when a fraction VF of the feed has evaporated."""
        if VF == 0 or zs[self._names.index(WATER)] == 1:
            return zs
        return [(z - VF * (name == WATER)) / (1 - VF) for name, z in zip(self._names, zs)]

    def _two_phases(self, T: float, P: float, zs: list[float], VF: float) -> Split:
        xs = self._remaining_liquid(zs, VF)
        pressures = self._partial_pressures(T, xs)
        ys = [p / sum(pressures) for p in pressures]
        return self.gas.to_TP_zs(T, P, ys), self.liquid.to_TP_zs(T, P, xs), VF

    def _raise_too_concentrated(self, T: float, zs: list[float]) -> NoReturn:
        """Raise the error for evaporation beyond saturation, or beyond the range."""
        feed = self._solutes(zs)
        strongest = self._solutes(self._remaining_liquid(zs, self._max_vapour_fraction(zs)))
        if _not_liquid(T, strongest):
            raise PhaseError(
                f"Evaporating this much water from {describe(feed)} takes it past saturation, and the "
                "flasher does not model solids."
            )
        raise OutOfRangeError(
            f"Evaporating this much water from {describe(feed)} concentrates it beyond "
            f"{describe(strongest)}, which is out of range."
        )

    @staticmethod
    def _thermo_result(gas: Any, liquid: Any, VF: float) -> tuple[Any, ...]:
        """A result in the form that thermo expects: gas, liquids, solids, phase fractions, convergence."""
        betas = [VF, 1 - VF] if gas is not None and liquid is not None else [1.0]
        return gas, [] if liquid is None else [liquid], [], betas, {"iterations": 0, "err": 0.0}

    def flash_TPV(self, T: float, P: float, V: Any, zs: list[float], **_: Any) -> tuple[Any, ...]:
        self._check_feed(T, zs)
        if self._bubble_pressure(T, zs) <= P * (1 + 1e-12):
            return self._thermo_result(None, self.liquid.to_TP_zs(T, P, zs), 0.0)
        VF_max = self._max_vapour_fraction(zs)
        if zs[self._names.index(WATER)] == 1:
            return self._thermo_result(self.gas.to_TP_zs(T, P, zs), None, 1.0)
        if self._bubble_pressure(T, self._remaining_liquid(zs, VF_max)) > P:
            self._raise_too_concentrated(T, zs)
        VF = _root(lambda VF: self._bubble_pressure(T, self._remaining_liquid(zs, VF)) - P, 0.0, VF_max)
        return self._thermo_result(*self._two_phases(T, P, zs, VF))

    def flash_TVF(self, T: float, VF: float, zs: list[float], **_: Any) -> tuple[Any, ...]:
        if VF and VF > self._max_vapour_fraction(zs) + 1e-12:
            self._raise_too_concentrated(T, zs)
        self._check_feed(T, zs)
        P = self._bubble_pressure(T, self._remaining_liquid(zs, VF))
        gas, liquid, _VF = self._two_phases(T, P, zs, VF)
        return P, liquid, gas, 0, 0.0

    def flash_PVF(self, P: float, VF: float, zs: list[float], **_: Any) -> tuple[Any, ...]:
        if VF and VF > self._max_vapour_fraction(zs) + 1e-12:
            self._raise_too_concentrated(limits.T_MAX, zs)
        self._check_feed(limits.T_MAX, zs)
        T = self._bubble_temperature(P, self._remaining_liquid(zs, VF))
        if T in (_T_LOW, _T_HIGH):
            self._raise_outside_temperatures(T, self._remaining_liquid(zs, VF), f"boiling point at {P:g} Pa")
        gas, liquid, _VF = self._two_phases(T, P, zs, VF)
        return T, liquid, gas, 0, 0.0

    def _raise_outside_temperatures(self, T: float, zs: list[float], what: str) -> NoReturn:
        """Raise the error for a specification whose solution lies beyond the temperature limit T."""
        w = self._solutes(zs)
        if T == _T_LOW and (why := _not_liquid(T, w)):
            raise PhaseError(f"The {what} is far too low for a liquid. {why}")
        raise OutOfRangeError(
            f"The {what} puts {describe(w)} outside {_T_LOW:g}–{_T_HIGH:g} K, which is out of range."
        )

    def flash_TPV_HSGUA(
        self, P: float, target: float, fixed: str, spec: str, *_: Any, zs: list[float], **__: Any
    ) -> tuple[Any, ...]:
        def excess(split: Split) -> float:
            gas, liquid, VF = split
            return (
                sum(beta * getattr(p, spec)() for beta, p in ((VF, gas), (1 - VF, liquid)) if beta) - target
            )

        def liquid(T: float) -> Split:
            return None, self.liquid.to_TP_zs(T, P, zs), 0.0

        def boiled(VF: float) -> Split:
            return self._two_phases(self._bubble_temperature(P, self._remaining_liquid(zs, VF)), P, zs, VF)

        def steam(T: float) -> Split:
            return self.gas.to_TP_zs(T, P, zs), None, 1.0

        def search(path: Callable[[float], Split], low: float, high: float) -> tuple[Any, ...]:
            *phases, betas, convergence = self._thermo_result(
                *path(_root(lambda x: excess(path(x)), low, high))
            )
            return *phases, betas[::-1], convergence  # here thermo lists the liquid first

        self._check_feed(limits.T_MAX, zs)
        T_boil = self._bubble_temperature(P, zs)
        if excess(liquid(_T_LOW)) > 0:
            self._raise_outside_temperatures(_T_LOW, zs, f"specified {spec}")
        if excess(liquid(T_boil)) >= 0:
            return search(liquid, _T_LOW, T_boil)
        if excess(liquid(T_boil + 1e-8)) >= 0:  # at the bubble point, within round-off
            return self._thermo_result(*liquid(T_boil))
        if T_boil in (_T_LOW, _T_HIGH):
            self._raise_outside_temperatures(T_boil, zs, f"specified {spec} at {P:g} Pa")
        VF_max = min(self._max_vapour_fraction(zs), 1.0)
        if excess(boiled(VF_max)) >= 0:
            return search(boiled, 0.0, VF_max)
        if zs[self._names.index(WATER)] < 1:
            self._raise_too_concentrated(boiled(VF_max)[1].T, zs)
        if excess(steam(_T_HIGH)) < 0:
            self._raise_outside_temperatures(_T_HIGH, zs, f"specified {spec}")
        return search(steam, T_boil, _T_HIGH)


def flasher(components: Iterable[str], model: str = "pitzer") -> BrineFlash:
    """A thermo flasher for a brine. Its liquid phase has the properties of `Brine`.

    Parameters
    ----------
    components : list of str
        "water" and built-in solutes.
    model : str, optional
        "pitzer" for the recommended activity model (see `Pitzer`), or "extended_uniquac".

    Returns
    -------
    FlashVL
        It accepts T and P; P and H or S; or VF and T or P. A result that is frozen or past saturation raises
        `PhaseError`.

    Examples
    --------
    >>> state = flasher(["water", "NaCl"]).flash(T=263.15, P=101325, zs=[0.95, 0.05])
    >>> round(state.rho_mass())
    1116
    """
    if not isinstance(model, str) or model not in _MODELS:
        raise unknown_name("activity model", model, _MODELS)
    excess = _MODELS[model](components)
    constants, correlations = property_package(excess.components)
    common = {
        "HeatCapacityGases": correlations.HeatCapacityGases,
        "T": excess.T,
        "P": ATMOSPHERE,
        "zs": excess.xs,
    }
    liquid = BrineLiquid(
        VaporPressures=correlations.VaporPressures,
        VolumeLiquids=correlations.VolumeLiquids,
        GibbsExcessModel=excess,
        **common,
    )
    return BrineFlash(constants, correlations, gas=IdealGas(**common), liquid=liquid)
