"""The model behind `Brine.slurry` and `Brine.with_ice`: ice in equilibrium with the liquid that remains."""

from __future__ import annotations

import math
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from .. import inputs
from ..concentration.bases import liquid_share
from ..correlations import catalog, ranges
from ..equilibrium import slurry, solids
from ..equilibrium.solid_properties import ICE
from ..errors import BrineError, OutOfRangeError, PhaseError, if_known
from ..numerics import Real, anywhere, blockwise, edge_of_range, maximum, negate, solve, where
from ..results import Slurry, State
from ..solutes import Composition, Solute, describe, scaled
from ..validity import checks, inverses, messages
from ..water import ATMOSPHERE, LATENT_HEAT, T0
from .model import LiquidModel, checked_pressure

#: The relative step in concentration for the apparent heat capacity.
_STEP = 1e-6
#: A larger ln(saturation ratio) of a solute means that it crystallises.
_SATURATED = 1e-7
#: No ice line goes below this temperature, K.
_T_LOWEST = 200.0


class IceLine:
    """The states of one brine that lie on its ice line, by the factor that ice concentrates the liquid by."""

    def __init__(self, model: LiquidModel) -> None:
        self.model, self.w, self.method = model, model.w, model.default_method("freezing_point")

    def _freezing_point(self, factor: Real) -> Real:
        return checks.unchecked_value(self.method, T0, scaled(self.w, factor))

    def _caloric(self, name: str, factor: Real) -> tuple[Real, Real]:
        """The temperature, and the "enthalpy" or "entropy" of the whole, unchecked."""
        T, share = self._freezing_point(factor), liquid_share(self.w, factor)
        T = where(T > 0, T, _T_LOWEST)
        of_liquid = checks.unchecked_value(self.model.default_method(name), T, scaled(self.w, factor))
        return T, share * of_liquid + (1 - share) * getattr(ICE, name)(T)

    def _factor_where(self, excess: Any, like: Real) -> Real:
        """The root of a function of the factor, between 1 and the end of the range; NaN if there is none."""
        with np.errstate(all="ignore"):
            least = 1 / maximum(inverses.scale_limits(self.method, self.w)[1], 1.0)
            return 1 / solve(
                lambda share: excess(1 / share), least + 0 * like, 1.0 + 0 * like, tolerance=1e-13
            )

    def _require_found(self, found: Real, value: Real, what: str) -> None:
        is_ours = inverses.is_recommended(self.method)
        limit = ranges.describe_composition(self.w) if is_ours else self.method.range.describe(self.w)
        inputs.raise_where(
            negate(found > 0),
            value + 0 * np.nan_to_num(found),
            lambda x: (
                f"With an {what} of {x:g}, the liquid that remains in the slurry would be more concentrated "
                f"than the model's range: {limit}."
            ),
            OutOfRangeError,
            limit=limit,
        )

    def temperature_at_ice(self, ice: Real) -> Real:
        """The temperature at which the brine holds this mass fraction of ice."""
        if not self.w:
            return T0 + 0 * ice
        factor = self._factor_where(lambda factor: liquid_share(self.w, factor) - (1 - ice), ice)
        T = self._freezing_point(where(factor > 0, factor, 1.0))
        self._require_found(where(factor > 0, T, math.nan), ice, "ice fraction")
        return T

    def temperature_at(self, name: str, value: Real) -> Real:
        """The temperature at an "enthalpy" or "entropy", at 1 atm. It is NaN where there is no ice."""
        is_frozen = (value < self._caloric(name, 1.0)[1]) & (self._freezing_point(1.0) > 0)
        if not anywhere(is_frozen):
            return math.nan * (value + is_frozen)
        factor = self._factor_where(lambda factor: self._caloric(name, factor)[1] - value, value)
        self._require_found(where(is_frozen, factor, 1.0), value, name)
        return where(is_frozen, self._freezing_point(where(is_frozen, factor, 1.0)), math.nan)

    def liquid_at(self, T: Real) -> tuple[LiquidModel, Real]:
        """The liquid at T and its factor. It raises past a eutectic, or out of range."""
        factor = inverses.slurry_factor(self.method, T, self.w)
        return LiquidModel(scaled(self.model.given, factor), self.model.chosen), factor

    @property
    def is_metastable(self) -> bool:
        """Whether the liquid on this ice line may be frozen by the recommended one."""
        return bool(self.w) and not inverses.is_recommended(self.method)

    def slurry(self, T: Real, ice_in_water: Real = 0.0) -> Slurry[Composition]:
        """The slurry at T. For pure water, T does not fix the ice fraction, which is then `ice_in_water`."""
        liquid, factor = self.liquid_at(T)
        state = liquid.state(T, metastable=self.is_metastable)
        enthalpy = liquid.value("enthalpy", T, metastable=self.is_metastable)
        share = liquid_share(self.w, factor) * (1 - ice_in_water)
        values = share, state.rho, state.mu, state.k, enthalpy
        found = blockwise(lambda T, _, *each: slurry.properties(T, *each), T, {}, *values)
        Cp = share * state.Cp + (1 - share) * ICE.Cp(T)
        apparent = where(ice_in_water > 0, math.inf, Cp)
        if self.w and anywhere(melts := T <= self._freezing_point(1.0) + 1e-9):
            (T_cold, cold), (T_warm, warm) = (
                self._caloric("enthalpy", factor * (1 + x)) for x in (_STEP, -_STEP)
            )
            apparent = where(melts, (warm - cold) / where(melts, T_warm - T_cold, 1.0), Cp)
        return Slurry(liquid.given, *(*found, T + 0 * Cp, Cp, apparent))


def slurry_of(model: LiquidModel, T: Any, ice_fraction: Any, enthalpy: Any) -> Slurry[Composition]:
    """`Brine.slurry`, with the liquid as a composition."""
    if sum(each is not None for each in (T, ice_fraction, enthalpy)) != 1:
        raise BrineError("Give exactly one of T, ice_fraction and enthalpy.")
    liquid = LiquidModel(model.given, model.chosen)
    line, ice = IceLine(liquid), 0.0
    if ice_fraction is not None:
        given = model.broadcast(inputs.fraction(ice_fraction, "ice_fraction"))
        T, ice = line.temperature_at_ice(given), given * (not model.w)
    elif enthalpy is not None:
        given = model.broadcast(inputs.numbers(enthalpy, "enthalpy"))
        ice = inputs.fraction(maximum(-given / LATENT_HEAT, 0.0) * (not model.w), "The ice fraction")
        T = SlurryModel(model.given, model.chosen).temperature_at(
            "enthalpy", where(ice > 0, 0.0, given), ATMOSPHERE
        )
    return line.slurry(model.checked_temperature(T), ice)


class SlurryModel(LiquidModel):
    """A brine that may carry ice. Above its freezing point, every value is that of `liquid`.

    `extrapolate` and `metastable` apply to the checks on the liquid between the crystals. Ice always forms.
    """

    def __init__(self, given: Composition, chosen: catalog.Chosen, yield_stress: float = 0.0) -> None:
        super().__init__(given, chosen)
        self.liquid, self.yield_stress = LiquidModel(given, chosen), yield_stress
        self.line = IceLine(self.liquid)
        self._split_at = lru_cache(maxsize=8)(self._split)  # several properties are often asked at one T

    @cached_property
    def T_ice(self) -> Real:
        """The temperature at which ice starts to form; NaN if there is none."""
        return checks.unchecked_value(self.line.method, T0, self.w) if self.w else math.nan

    @cached_property
    def lowest(self) -> tuple[float, str]:
        """For one composition: the lowest temperature of the slurry, and any crystal that forms there."""

        def is_known(T: float) -> bool:
            return if_known(lambda: self.value("density", T)) is not None

        T = edge_of_range(is_known, self.T_ice, _T_LOWEST, 36)[0] if is_known(self.T_ice) else self.T_ice
        if not checks.has_activity_model(self.w):
            return T, ""
        near = solids.saturation(T, scaled(self.w, if_known(lambda: self.line.liquid_at(T)[1]) or 1.0))
        # Another method's range may end just short of the eutectic.
        is_saturated = near.solute > (-0.2 if self.line.is_metastable else -1e-3)
        return T, solids.names(self.w)[near.solid] if is_saturated else ""

    def has_ice(self, T: Real) -> bool:
        return anywhere(T < self.T_ice)

    def _skips_check(self, T: Real, metastable: bool) -> bool:
        """Whether to skip the liquid's phase check, whose ice line a chosen one replaces."""
        if metastable or not (self.line.is_metastable and checks.has_activity_model(self.w)):
            return metastable
        solid = blockwise(checks.solid_present, T, self.w)
        return anywhere(solid == solids.ICE_INDEX) and not anywhere(solid > solids.ICE_INDEX)

    def split(self, T: Real, metastable: bool = False) -> tuple[LiquidModel, Real]:
        """The liquid at T, and its mass fraction of the whole."""
        return (self._split_at if type(T) is float else self._split)(T, metastable)

    def _split(self, T: Real, metastable: bool) -> tuple[LiquidModel, Real]:
        liquid, factor = self.line.liquid_at(T)
        if checks.has_activity_model(self.w) and not metastable:
            near = solids.Saturation(*blockwise(solids.saturation, T, liquid.w))
            if anywhere(bad := (factor > 1) & (near.solute > _SATURATED)):
                name = solids.names(self.w)[inputs.BadElement.of(bad).pick(near.solid)]
                T, w, place = checks.first_bad_state(bad, T, self.w)
                raise PhaseError(
                    f"{describe(w)} at {messages.format_temperature(T)} is not a slurry of only ice and "
                    f"liquid: solid {name} comes out too.",
                    advice="Keep the slurry above its eutectic temperature.",
                    place=place,
                )
        return liquid, liquid_share(self.w, factor)

    def state(self, T: Any, extrapolate: bool = False, metastable: bool = False) -> State:
        T = self.checked_temperature(T)
        if not self.has_ice(T):
            return self.liquid.state(T, extrapolate, self._skips_check(T, metastable))
        liquid, share = self.split(T, metastable)
        state = liquid.state(T, extrapolate, metastable or self.line.is_metastable)
        whole = Slurry(None, *slurry.properties(T, share, state.rho, state.mu, state.k, 0.0))
        return State(state.T, whole.rho, whole.mu, share * state.Cp + (1 - share) * ICE.Cp(T), whole.k)

    def value(
        self,
        property: str,
        T: Any,
        name: str | None = None,
        extrapolate: bool = False,
        metastable: bool = False,
    ) -> Real:
        T = self.checked_temperature(T)
        if not self.has_ice(T):
            return self.liquid.value(property, T, name, extrapolate, self._skips_check(T, metastable))
        liquid, share = self.split(T, metastable)
        flags = extrapolate, metastable or self.line.is_metastable
        own = liquid.value(property, T, name, *flags)
        if property in ("water_activity", "vapor_pressure"):
            return own
        if property in ("heat_capacity", "enthalpy", "entropy"):
            return share * own + (1 - share) * getattr(ICE, property.replace("heat_capacity", "Cp"))(T)
        rho = own if property == "density" else liquid.value("density", T, None, *flags)
        whole = Slurry(None, *slurry.properties(T, share, rho, own, own, 0.0))
        if property == "thermal_expansion":  # at a fixed amount of ice
            return whole.rho * (share * own / rho + (1 - share) * ICE.volume_slope(T))
        if property == "kinematic_viscosity":
            return whole.mu * rho / whole.rho
        return getattr(whole, {"density": "rho", "viscosity": "mu", "thermal_conductivity": "k"}[property])

    def value_at_pressure(
        self, property: str, T: Any, name: str | None, P: Any, extrapolate: bool, metastable: bool
    ) -> Real:
        if not self.has_ice(T := self.checked_temperature(T)):
            metastable = self._skips_check(T, metastable)
            return self.liquid.value_at_pressure(property, T, name, P, extrapolate, metastable)
        return super().value_at_pressure(property, T, name, P, extrapolate, metastable)

    def temperature_at(
        self, property: str, value: Any, P: Any, extrapolate: bool = False, metastable: bool = False
    ) -> Real:
        value, P = inputs.numbers(value, property), checked_pressure(P, extrapolate)
        T: Real = math.nan
        if self.w and anywhere(self.T_ice > 0):
            at = where(self.T_ice > 0, self.T_ice, T0)
            for _ in range(3 if anywhere(P != ATMOSPHERE) else 1):
                by_pressure = 0.0 if P is ATMOSPHERE else self.pressure_term(property, at, P, True, True)
                T = self.line.temperature_at(property, value - by_pressure)
                if not anywhere(T > 0):
                    break
                at = where(T > 0, T, at)
        if not anywhere(T > 0):
            if not self.line.is_metastable:
                return self.liquid.temperature_at(property, value, P, extrapolate, metastable)
            T = self.liquid.temperature_at(property, value, P, extrapolate, True)
        elif anywhere(negate(T > 0)):
            melted = self.liquid.value_at_pressure(property, maximum(self.T_ice, T0), None, P, True, True)
            T = where(
                T > 0, T, self.liquid.temperature_at(property, where(T > 0, melted, value), P, True, True)
            )
        self.value(property, T, None, extrapolate, metastable)  # raises if T is not valid
        return T


def require_ice_line(model: LiquidModel) -> None:
    """Raise unless ice changes the freezing point of the liquid that remains."""
    solute: Solute | None = next((each for each in model.w if each.ready_mixed), None)
    if solute is not None:
        raise BrineError(f"{solute} was fitted as a ready-mixed product, so its ice line is not known.")
    if anywhere(sum(model.w.values()) == 0):
        raise BrineError(
            "Pure water holds any amount of ice at 0 °C, so a temperature does not describe its slurry.",
            advice="Add a little solute, as in Brine(NaCl=0.001), or use slurry(ice_fraction=...).",
        )
    model.default_method("freezing_point")  # raises if a user's fit lacks it
