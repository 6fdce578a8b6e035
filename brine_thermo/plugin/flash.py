"""A thermo flasher for brines. Water is the only vapour, so each flash is a search in one variable."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn

from scipy.optimize import brentq
from thermo import EquilibriumState, FlashVL

from .. import inputs
from ..brine import Brine, limits
from ..brine.unchecked import unchecked_equilibrium
from ..errors import BrineError, OutOfRangeError, PhaseError, warn, without_hints
from ..numerics import SLACK
from ..solutes import Solute, describe
from ..water import T0, WATER
from . import patches
from .components import Components, components_named, is_volatile, mass_fractions, molar_mass
from .gibbs_excess import check_mole_fractions
from .liquid import BrineLiquid, to_brine_basis
from .result import PURE_VOLUMES, correct
from .storing import storable

T_LOW, T_HIGH = limits.ACTIVITY_T_MIN, limits.ACTIVITY_T_MAX
_PAIRS = (["P", "T"], ["H", "P"], ["P", "S"], ["T", "VF"], ["P", "VF"])
_NOT_SPECS = {"solution", "hot_start", "retry", "dest", "solution_target"}
_SUPPORTED = "Give T and P; P and H or S; or VF and T or P."
_WITH_SOLIDS = "To flash into ice and crystals, use plugin.flasher(components, solids=True)."


class Split(NamedTuple):
    """The result of a flash, before it is checked."""

    T: float
    P: float
    #: Each phase with its mole fraction: the gas, then the liquid, then the solids.
    phases: list[tuple[Any, float]]
    #: Why the state is beyond the model, as a sentence, or ''.
    problem: str = ""

    def total(self, quantity: str) -> float:
        """The molar "H" or "S" of the whole."""
        return sum(beta * getattr(phase, quantity)() for phase, beta in self.phases if beta)


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    return brentq(function, low, high, xtol=1e-13, rtol=1e-14)


def _not_liquid(T: float, w: dict[Solute, float]) -> str:
    """The reason why the brine is not all liquid at T, or '' if it is."""
    try:
        Brine(w).density(T)
    except OutOfRangeError as error:
        return error.reason if isinstance(error, PhaseError) else ""
    return ""


def _specifications(given: dict[str, Any], has_positional: bool, molar_mass: float) -> dict[str, float]:
    """The two specifications of a flash, checked and per mole."""
    names = {name for name, value in given.items() if value is not None} - _NOT_SPECS
    if has_positional or sorted(name.removesuffix("_mass") for name in names) not in _PAIRS:
        raise BrineError(
            f"A brine flash on {' and '.join(sorted(names)) or 'no specification'} is not supported. "
            f"{_SUPPORTED}"
        )
    readers: dict[str, Any] = {"T": inputs.temperature, "P": inputs.positive}
    specs = {}
    for name in sorted(names):
        value = inputs.require_scalar(readers.get(name, inputs.numbers)(given[name], name), name)
        specs[name.removesuffix("_mass")] = value * molar_mass if name.endswith("_mass") else value
    with without_hints():
        limits.require_pressure(specs.get("P", 0.0))
    if not 0 <= specs.get("VF", 0) <= 1:
        raise BrineError(f"VF must lie between 0 and 1, not {specs['VF']}.")
    return specs


@storable
class BrineFlash(FlashVL):
    """Flashes liquid brine and steam. It raises if the result is frozen, past saturation or out of range.

    `xs` are the mole fractions of all that is not vapour. A subclass with solids overrides the methods that
    describe that part.
    """

    def __new__(cls, *_: Any, **__: Any) -> Any:  # this runs for a flasher that is loaded, too
        patches.watch_streams(_prepare_stream, _correct_stream)
        return super().__new__(cls)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        self._custom_from_json()

    def _custom_from_json(self, *_: Any) -> None:
        """Correct the molar mass of sea salt, which release 0.2.0 stored wrongly."""
        MWs = getattr(self.constants, "MWs", [])
        for index, each in enumerate(components_named(self._names)[: len(MWs)]):
            if each and not each.CAS:
                MWs[index] = 1000 * molar_mass(each)

    @property
    def _names(self) -> tuple[str, ...]:
        return self.liquid.GibbsExcessModel.components

    @property
    def _records(self) -> Components:
        return self.liquid.GibbsExcessModel.records()

    @property
    def _water(self) -> int:
        return self._names.index(WATER)

    def _solutes(self, zs: list[float]) -> dict[Solute, float]:
        return {solute: x for solute, x in mass_fractions(self._records, zs)[0].items() if x}

    def flash(
        self, zs: Any = None, T: Any = None, P: Any = None, VF: Any = None, *args: Any, **more: Any
    ) -> Any:
        """Like thermo's `Flash.flash`. Specify T and P; P and H or S; or VF and T or P."""
        check_mole_fractions(self._names, zs, "zs")
        zs = [float(z) for z in zs]
        mass = sum(z * MW for z, MW in zip(zs, self.constants.MWs)) / 1000
        specs = _specifications({"T": T, "P": P, "VF": VF, **more}, bool(args), mass)
        try:
            split = self._solve(zs, **specs)
            self._check_split(split)
        except PhaseError as error:
            raise PhaseError(error.reason, advice=self._advice(error), limit=error.limit) from None
        build = more.get("dest") or EquilibriumState  # a stream passes its own constructor
        phases = [phase for phase, _ in split.phases]
        result = build(
            split.T,
            split.P,
            zs,
            gas=next((each for each in phases if each.force_phase == "g"), None),
            liquids=[each for each in phases if each.force_phase == "l"],
            solids=[each for each in phases if each.force_phase == "s"],
            betas=[beta for _, beta in split.phases],
            flash_specs={"zs": zs, **specs},
            flash_convergence={"iterations": 0, "err": 0.0},
            constants=self.constants,
            correlations=self.correlations,
            settings=self.settings,
            flasher=self,
        )
        correct(build.__self__ if result is None else result)
        return result

    def _advice(self, error: PhaseError) -> str:
        return _WITH_SOLIDS

    def V_liquids_ref(self) -> list[float]:
        # Every flash result reads these volumes too, but only a stream's flow depends on them.
        if patches.called_from("thermo.stream"):
            if None in super().V_liquids_ref():
                raise BrineError(
                    "The volume of a pure liquid is not known. Specify Q and mass fractions instead."
                )
            warn(f"A stream's Ql, Qls or Vfls {PURE_VOLUMES} Specify Q and mass fractions instead.")
        return super().V_liquids_ref()

    # The part that is not vapour.

    def _condensed(self, T: float, P: float, xs: list[float]) -> Split:
        return Split(T, P, [(self.liquid.to_TP_zs(T, P, xs), 1.0)])

    def _partial_pressures(self, T: float, xs: list[float]) -> list[float]:
        fugacities = self.liquid.to_TP_zs(T, 1e5, xs).fugacities()
        return [f if is_volatile(each) else 0.0 for each, f in zip(components_named(self._names), fugacities)]

    def _max_vapour_fraction(self, zs: list[float]) -> float:
        """The vapour fraction at which the liquid reaches the highest concentration in range."""
        w, mass = mass_fractions(self._records, zs)
        return min(max(1 - limits.share_of_range(w), 0.0) * mass / molar_mass(None), 1.0)

    def _dry(self, T: float, P: float, zs: list[float]) -> Split:
        """The state in which all the water has evaporated."""
        if zs[self._water] < 1:
            self._raise_too_concentrated(T, zs)
        return Split(T, P, [(self.gas.to_TP_zs(T, P, zs), 1.0)])

    def _without_vapour(self, P: float, spec: str, target: float, zs: list[float]) -> Split | None:
        """The state that has this "H" or "S", or None if it would boil."""

        def excess(T: float) -> float:
            return self._condensed(T, P, zs).total(spec) - target

        self._check_feed(limits.T_MAX, zs)
        T_boil = self._bubble_temperature(P, zs)
        if excess(T_boil + 1e-8) < 0:
            return None
        T = T_LOW if excess(T_LOW) > 0 else T_boil if excess(T_boil) < 0 else _root(excess, T_LOW, T_boil)
        if why := _not_liquid(T, self._solutes(zs)):
            raise PhaseError(self._solids_at(P, spec, target, zs) or why)
        if T == T_LOW:
            self._raise_outside_temperatures(T, zs, f"specified {spec}")
        return self._condensed(T, P, zs)

    def _solids_at(self, P: float, spec: str, target: float, zs: list[float]) -> str:
        """A sentence on the solids that form at this "H" or "S", or '' if they are not known."""
        w = self._solutes(zs)
        state = unchecked_equilibrium(w, None, P, *to_brine_basis(spec, target, self._names, zs))
        solids = " and ".join(f"{100 * kg:.3g} % {name}" for name, kg in state.solids.items())
        start = f"With the specified {spec}, {describe(w)} is not all liquid"
        if state.problem or not solids:
            return f"{start}."
        return f"{start}: it is at {state.T:.2f} K ({state.T - T0:.2f} °C), with {solids}."

    # The checks.

    def _check_split(self, split: Split) -> None:
        for phase, _ in split.phases:
            if isinstance(phase, BrineLiquid):
                self._check(split.T, phase.zs, boiling=split.phases[0][0].force_phase == "g")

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
                    "recommended model. Use model='pitzer', or a refit of the model 'recommended'."
                )

    def _check_feed(self, T: float, zs: list[float]) -> None:
        """Before a search, raise if the feed is too far out of range for the activity model."""
        if not T_LOW <= T <= T_HIGH or limits.share_of_range(self._solutes(zs)) > 1 + SLACK:
            self._check(T, zs)

    def _require_only_water_vapour(self, zs: list[float]) -> None:
        for solute in self._solutes(zs):
            if solute.volatility:
                raise BrineError(
                    f"Boiling a brine with {solute} is not supported, because that solute is volatile. Only "
                    "the bubble point (VF=0) is available."
                )

    def _raise_too_concentrated(self, T: float, zs: list[float]) -> NoReturn:
        """Raise the error for evaporation beyond saturation, or beyond the range."""
        feed = self._solutes(zs)
        strongest = self._solutes(self._remainder(zs, self._max_vapour_fraction(zs)))
        if _not_liquid(T, strongest):
            raise PhaseError(f"Evaporating this much water from {describe(feed)} takes it past saturation.")
        raise OutOfRangeError(
            f"Evaporating this much water from {describe(feed)} concentrates it beyond "
            f"{describe(strongest)}, which is out of range."
        )

    def _raise_outside_temperatures(self, T: float, zs: list[float], what: str) -> NoReturn:
        """Raise the error for a specification whose solution lies beyond the temperature limit T."""
        w = self._solutes(zs)
        if T == T_LOW and (why := _not_liquid(T, w)):
            raise PhaseError(f"The {what} is far too low for a liquid. {why}")
        raise OutOfRangeError(
            f"The {what} puts {describe(w)} outside {T_LOW:g}–{T_HIGH:g} K, which is out of range."
        )

    # The searches.

    def _bubble_pressure(self, T: float, xs: list[float]) -> float:
        return sum(self._partial_pressures(T, xs))

    def _bubble_temperature(self, P: float, xs: list[float]) -> float:
        """The boiling point at P, limited to the temperature range of the activity model."""
        if self._bubble_pressure(T_HIGH, xs) <= P:
            return T_HIGH
        if self._bubble_pressure(T_LOW, xs) >= P:
            return T_LOW
        return _root(lambda T: self._bubble_pressure(T, xs) - P, T_LOW, T_HIGH)

    def _remainder(self, zs: list[float], VF: float) -> list[float]:
        """The mole fractions of what remains when a fraction VF of the feed has evaporated."""
        if VF == 0 or zs[self._water] == 1:
            return zs
        return [(z - VF * (name == WATER)) / (1 - VF) for name, z in zip(self._names, zs)]

    def _with_vapour(self, T: float, P: float, zs: list[float], VF: float) -> Split:
        xs = self._remainder(zs, VF)
        pressures = self._partial_pressures(T, xs) if VF == 0 else [float(x == WATER) for x in self._names]
        gas, rest = (
            self.gas.to_TP_zs(T, P, [p / sum(pressures) for p in pressures]),
            self._condensed(T, P, xs),
        )
        return rest._replace(phases=[(gas, VF), *((phase, beta * (1 - VF)) for phase, beta in rest.phases)])

    def _solve(self, zs: list[float], **specs: float) -> Split:
        if "VF" in specs:
            return self._at_vapour_fraction(zs, **specs)
        if "T" in specs:
            return self._at_temperature(zs, **specs)
        spec = "H" if "H" in specs else "S"
        P, target = specs["P"], specs[spec]
        return self._without_vapour(P, spec, target, zs) or self._boiled(P, spec, target, zs)

    def _at_temperature(self, zs: list[float], T: float, P: float) -> Split:
        def excess(VF: float) -> float:
            return self._bubble_pressure(T, self._remainder(zs, VF)) / P - 1

        self._check_feed(T, zs)
        if excess(0.0) <= 1e-12:
            return self._condensed(T, P, zs)
        self._require_only_water_vapour(zs)
        VF_max = self._max_vapour_fraction(zs)
        return (
            self._dry(T, P, zs)
            if excess(VF_max) > 0
            else self._with_vapour(T, P, zs, _root(excess, 0, VF_max))
        )

    def _at_vapour_fraction(self, zs: list[float], VF: float, T: float = 0.0, P: float = 0.0) -> Split:
        if VF:
            self._require_only_water_vapour(zs)
            if VF > self._max_vapour_fraction(zs) + 1e-12:
                self._raise_too_concentrated(T or limits.T_MAX, zs)
        self._check_feed(T or limits.T_MAX, zs)
        xs = self._remainder(zs, VF)
        if not T and (T := self._bubble_temperature(P, xs)) in (T_LOW, T_HIGH):
            self._raise_outside_temperatures(T, xs, f"boiling point at {P:g} Pa")
        return self._with_vapour(T, P or self._bubble_pressure(T, xs), zs, VF)

    def _boiled(self, P: float, spec: str, target: float, zs: list[float]) -> Split:
        """The state with vapour that has this "H" or "S"."""

        def boiling(VF: float) -> Split:
            return self._with_vapour(self._bubble_temperature(P, self._remainder(zs, VF)), P, zs, VF)

        def search(path: Callable[[float], Split], low: float, high: float) -> Split:
            found = path(x := _root(lambda x: path(x).total(spec) - target, low, high))
            if path is boiling and abs(found.total(spec) - target) > 1e-6 * (abs(target) + 1e3):
                # A hydrate with vapour keeps its water over a span of temperatures.
                T_cold, T_warm = (boiling(x + step).T for step in (-1e-9, 1e-9))
                return search(lambda T: self._with_vapour(T, P, zs, x), T_cold, T_warm)
            if found.T in (T_LOW, T_HIGH):
                self._raise_outside_temperatures(found.T, zs, f"specified {spec} at {P:g} Pa")
            return found

        if (first := boiling(0.0)).T in (T_LOW, T_HIGH):
            self._raise_outside_temperatures(first.T, zs, f"specified {spec} at {P:g} Pa")
        if first.total(spec) >= target:  # at the bubble point, within round-off
            return first
        self._require_only_water_vapour(zs)
        last = boiling(VF_max := self._max_vapour_fraction(zs))
        if last.total(spec) >= target:
            return search(boiling, 0.0, VF_max)
        if self._dry(last.T, P, zs).total(spec) >= target:
            return self._dry(last.T, P, zs)
        if self._dry(T_HIGH, P, zs).total(spec) < target:
            self._raise_outside_temperatures(T_HIGH, zs, f"specified {spec}")
        return search(lambda T: self._dry(T, P, zs), last.T, T_HIGH)


def _prepare_stream(keywords: dict[str, Any]) -> None:
    """Give a stream its own copy of the phases of an existing flash, because thermo writes flows on them."""
    existing: Any = keywords.get("existing_flash")
    if isinstance(getattr(existing, "flasher", None), BrineFlash):
        own = keywords["existing_flash"] = copy.copy(existing)
        own.gas = own.gas and copy.copy(own.gas)
        own.liquids, own.solids = (list(map(copy.copy, each)) for each in (own.liquids, own.solids))


def _correct_stream(stream: Any, keywords: dict[str, Any]) -> None:
    """Apply our corrections and checks to a stream, in whichever way it was built."""
    if isinstance(stream.flasher, BrineFlash):
        correct(stream)
        if keywords.get("Q") is not None and list(keywords.get("Q_TP") or ())[2:] == ["l"]:
            stream.flasher._check(keywords["Q_TP"][0], stream.zs)
