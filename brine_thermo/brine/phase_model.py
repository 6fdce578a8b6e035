"""The solids and the liquid of a brine, unchecked, and the ways in which they are beyond the model."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..activity import recommended as activity
from ..concentration.bases import liquid_share
from ..correlations import catalog, pressure, ranges
from ..correlations.fixed_composition import FixedComposition
from ..equilibrium import gibbs, invariants, inversion, liquidus, slurry, solid_properties, solids
from ..equilibrium.gibbs import Phases
from ..equilibrium.system import as_rows, by_solute, system_of
from ..numerics import SLACK, Real, maximum, negate
from ..solutes import Solute, scaled
from ..validity import checks, inverses
from ..water import ATMOSPHERE, ICE, T0
from .model import LiquidModel

#: The lowest temperature of a state that has no liquid, K.
T_LOWEST = 200.0
#: A search for an enthalpy, J/kg, or an entropy, J/(kg K), ends within this of it.
_TOLERANCE = {"enthalpy": 1e-4, "entropy": 4e-7}
#: A liquid that has lost a crystal may lack up to this mass fraction of a component.
_LARGEST_DEFICIT = 1e-3
#: The heat capacity with which a search continues below the liquid's lowest temperature, J/(kg K).
_ANY_HEAT_CAPACITY = 3000.0
PROPERTIES = ("enthalpy", "entropy", "density")
TOO_HOT = "is hotter than the model covers, and may boil at 1 atm."

#: Where the states have a problem, and the words for it.
Problem = tuple[np.ndarray, str]


class PhaseModel:
    """A brine's solutes and methods. Its methods take a row of mass fractions for each state.

    The pressure P changes the enthalpy and the entropy, but not the solubilities.
    """

    def __init__(
        self, model: LiquidModel, method: str | None = None, P: float = ATMOSPHERE, traces: bool = True
    ) -> None:
        self.model, self.P = model, P
        self.ice_line = catalog.choose("freezing_point", method, model.w, model.chosen)
        self.methods = {name: model.default_method(name) for name in PROPERTIES if model.has(name)}
        has_crystals = inverses.is_recommended(self.ice_line) or not model.w
        #: Only the recommended model has crystals. With any other ice line, ice is the only solid.
        self.system = system_of(tuple(model.w), traces) if has_crystals else None
        self.solutes = self.system.components if self.system else tuple(model.w)
        self.names = self.system.names if self.system else (ICE,)
        self.solids = (
            solid_properties.of_system(tuple(model.w), traces) if self.system else (solid_properties.ICE,)
        )

    def rows(self, shape: tuple[int, ...]) -> np.ndarray:
        """The brine's mass fractions, broadcast to a shape, with a row for each state."""
        return as_rows(self.model.w, self.solutes, shape)

    def phases(self, T: np.ndarray, w: np.ndarray) -> Phases:
        """The equilibrium, unchecked."""
        if self.system:
            return gibbs.equilibrate(self.system, T.clip(activity.T_MIN, activity.T_MAX), w)
        is_water, feed = ~w.any(axis=1), by_solute(self.solutes, w)
        at = T.item() if len(T) == 1 else T
        with np.errstate(all="ignore"):
            is_liquid = (T >= T0) | (~is_water & (T >= checks.unchecked_value(self.ice_line, at, feed)))
            factor = np.ones(len(T))
            if not (is_liquid | is_water).all():
                factor = np.where(
                    is_liquid | is_water, 1.0, inverses.scale_factor(self.ice_line, at, feed, at)
                )
            found = factor >= 1
            factor = np.where(found, factor, np.maximum(inverses.scale_limits(self.ice_line, feed)[1], 1.0))
            liquid = np.where(is_water, is_liquid, liquid_share(feed, factor))
        return Phases((1 - liquid)[:, None], liquid, w * factor[:, None], found)

    def totals(self, T: np.ndarray, phases: Phases, names: tuple[str, ...]) -> list[np.ndarray]:
        """The enthalpy, entropy or specific volume of the whole."""
        at = T.item() if len(T) == 1 else T
        w = by_solute(self.solutes, phases.w * (phases.liquid > 0)[:, None])
        if self.system:  # a search passes through liquids that are outside the range
            w = scaled(w, 1 / maximum(ranges.share_of_range(w), 1.0))
        T_liquid = maximum(at, activity.T_MIN) if self.system else at
        curves = FixedComposition(w) if self.model.is_all_recommended() else None
        found = []
        for name in names:
            if name not in self.methods:
                found.append(np.full(len(T), math.nan))
            elif name == "density":
                rho = curves.density(T_liquid) if curves else self.methods[name].equation(T_liquid, w)
                found.append(
                    phases.liquid / rho + self._of_solids(phases, [x.volume(at) for x in self.solids])
                )
            else:
                value = (
                    getattr(curves, name)(T_liquid, self.P) if curves else self._by_method(name, T_liquid, w)
                )
                value = value + _ANY_HEAT_CAPACITY * (at - T_liquid) / (1.0 if name == "enthalpy" else at)
                each = [getattr(solid, name)(at, self.P) for solid in self.solids]
                found.append(phases.liquid * value + self._of_solids(phases, each))
        return found

    def _by_method(self, name: str, T: Real, w: dict[Solute, Real]) -> Real:
        value = self.methods[name].equation(T, w)
        if self.P == ATMOSPHERE:
            return value
        rho, beta = (self.model.default_method(x).equation(T, w) for x in ("density", "thermal_expansion"))
        return value + pressure.TERMS[name](T, self.P, rho, beta)

    @staticmethod
    def _of_solids(phases: Phases, values: list[Real]) -> np.ndarray:
        return (phases.solids * np.transpose(values)).sum(axis=1)

    def inverted(self, name: str, target: np.ndarray, w: np.ndarray) -> tuple[np.ndarray, Phases]:
        """The temperature and the phases at an "enthalpy" or an "entropy". T is infinite if out of reach."""

        def evaluate(T: np.ndarray, rows: np.ndarray) -> tuple[Phases, np.ndarray]:
            phases = self.phases(T, w[rows])
            return phases, self.totals(T, phases, (name,))[0] - target[rows]

        fit = self.methods[name].fit
        span = (fit.limits.T[0] - 1, fit.limits.T[1] + 1) if fit else (T_LOWEST, activity.T_MAX)
        return inversion.search(evaluate, span, self._guesses(name, target, w), _TOLERANCE[name])

    def _guesses(self, name: str, target: np.ndarray, w: np.ndarray) -> Iterator[np.ndarray]:
        """The temperature if ice is the only solid, a warmer one, and both sides of each known plateau."""
        guess = np.full(len(w), T0)
        if self.model.w and checks.has_activity_model(self.model.w):
            value = target.item() if len(target) == 1 else target
            guess[:] = slurry.temperature(name, value, by_solute(self.solutes, w), self.P)
        guess = np.where(guess > 0, guess, T0 - 30)
        yield from (guess, guess + 6)  # a crystal usually gives off heat
        plateaus = [T0] if not w.any(axis=1).all() else []
        if self.system and 0 < len(self.solutes) <= 2:
            plateaus += [point.T for point in invariants.of_solutes(self.solutes)]
        for T in plateaus:
            yield from (np.full(len(w), T + side * inversion.PLATEAU) for side in (0.45, -0.45))

    def problems(self, T: np.ndarray, phases: Phases) -> Iterator[Problem]:
        """Each way in which a state can be beyond the model, the most basic one first."""
        has_liquid = phases.liquid > 0
        at, w = T.item() if len(T) == 1 else T, by_solute(self.solutes, np.maximum(phases.w, 0.0))
        yield ~(T >= T_LOWEST - SLACK), f"is colder than {T_LOWEST:g} K, where the model ends."
        yield T > activity.T_MAX, TOO_HOT
        if self.system:
            yield from self._problems_with_crystals(T, w, phases)
        else:
            yield from self._problems_with_ice_alone(at, w, phases)
        if any(solute.volatility for solute in w):
            boils = activity.MODEL.vapor_pressure(at, w) > max(self.P, ranges.BOILING)
            yield has_liquid & boils, "would boil, and a vapour is not modelled."
        for method in self.methods.values():
            # The eutectics of calcium chloride lie up to 3 K below the range of the liquid's properties.
            T_checked = maximum(at, ranges.T_MIN) if inverses.is_recommended(method) else at
            outside = has_liquid & negate(method.range.admits(T_checked, w))
            if outside.any():
                yield outside & (T > ranges.T_MAX), TOO_HOT
                limits = method.range.describe(self.model.w)
                yield outside, f"has a liquid that is outside the range of its {method.property}: {limits}."

    def _problems_with_crystals(
        self, T: np.ndarray, w: dict[Solute, Real], phases: Phases
    ) -> Iterator[Problem]:
        assert self.system
        has_liquid = phases.liquid > 0
        # Without ice, the absence of liquid is known only if the liquid that would form is in range.
        matters = has_liquid | ((phases.solids[:, 0] == 0) & (not self.system.is_complete))
        if (too_strong := matters & (ranges.share_of_range(w) > 1 + SLACK)).any():
            limits = ranges.describe_composition(self.model.w)
            reason = (
                f"leaves a liquid that is more concentrated than the model's range, which ends at {limits}."
            )
            yield (
                too_strong,
                reason + " A solid that we do not know may form." * (not self.system.is_complete),
            )
        yield ~phases.converged, "has no answer: the search for its equilibrium did not converge."
        reason = f"is not frozen solid at {activity.T_MIN:g} K, where the model of its liquid ends."
        yield has_liquid & (T < activity.T_MIN), reason
        unknown = has_liquid & (phases.w.min(axis=1, initial=0.0) < -_LARGEST_DEFICIT)
        for solid, kg in zip(self.system.crystals, phases.solids.T[1:]):
            unknown |= (kg > 0) & (T < solid.T_min)
        yield unknown, "leaves a liquid with more sulfate than the model covers."

    def _problems_with_ice_alone(self, T: Real, w: dict[Solute, Real], phases: Phases) -> Iterator[Problem]:
        if checks.has_activity_model(w):
            drops = (solids.saturation(T, w).solute > SLACK) | (liquidus.solid_at(T, w, ice=False) >= 0)
            yield np.asarray(drops), f"drops a crystal, and the method {self.ice_line.name!r} gives only ice."
        limits = self.ice_line.range.describe(self.model.w)
        yield ~phases.converged, f"leaves a liquid whose freezing point is not known. Its range is {limits}."
