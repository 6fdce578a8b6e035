"""The heat and mass balances of a finite, well-mixed bath with a chiller, between two events."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .. import inputs
from ..brine import Brine, access, ice, margins
from ..errors import BrineError
from ..numerics import Real
from ..solutes import Solute, scaled
from ..solutes.compatibility import first_mixing_problem
from ..water import T0, ice_enthalpy
from . import uptake
from .bath import BathState, BathStep
from .interpolation import LinearTable
from .stage_runner import Process

#: A chiller's capacity, W, or a function that gives it from the bath's temperature.
Capacity = float | Callable[[float], float]
#: The temperature step for the numerical derivative of the capacity, K.
_STEP = 0.01
#: The most steps in the search for the temperature of a slurry, and its tolerance, K.
_MOST_STEPS, _CONVERGED = 30, 1e-7


def capacity_curve(points: Any, T_lowest: float) -> Callable[[float], float]:
    """The capacity as a function, from pairs of temperature and capacity. It stays level above the last."""
    table = np.asarray(inputs.positive(points, "capacity", or_zero=True))
    if table.ndim != 2 or table.shape[1] != 2 or len(np.unique(table[:, 0])) < max(len(table), 2):
        raise BrineError(
            "capacity must be a number, a function, or two or more pairs of temperature and capacity."
        )
    T, capacity = table[table[:, 0].argsort()].T
    if not inputs.temperature(T[0], "The temperature in capacity") - 1e-9 <= T_lowest <= T[-1] + 1e-9:
        raise BrineError(
            f"capacity is given from {T[0]:g} to {T[-1]:g} K, which does not include the set point of "
            f"{T_lowest:g} K. Add a point for that temperature."
        )
    return lambda at: float(np.interp(at, T, capacity))


class Contents(NamedTuple):
    """What a tank holds besides the food."""

    brine: Brine
    mass: float
    T: float


class Chiller(NamedTuple):
    """A chiller or a heater with its thermostat."""

    capacity: Capacity
    T_set: float
    #: 1 for a chiller, and -1 for a heater.
    cooling: int
    #: The temperature furthest from the set point at which a user's function is asked for the capacity.
    T_furthest: float

    def full_duty(self, T: float) -> float:
        """The heat that it can remove with the bath at T, W. It is negative for a heater."""
        if not callable(self.capacity):
            return self.cooling * self.capacity
        T = float(sorted((self.T_set, T, self.T_furthest))[1])
        return self.cooling * inputs.positive_scalar(self.capacity(T), f"capacity at {T:.2f} K", or_zero=True)


class _IceLine:
    """The ice in a bath whose solutes keep their proportions as the food takes them up."""

    def __init__(self, brine: Brine) -> None:
        liquid, w = ice.liquid_only(brine), sum(brine.composition.values())
        coldest = ice.lowest_temperature(brine, 0.9)
        strongest = sum(ice.carrier(brine, coldest).composition.values()) / w
        # The line continues to weaker liquids, whose freezing points are above that of the initial bath.
        factors = np.append(np.geomspace(0.05, 0.999, 100), np.geomspace(1.0001, max(strongest, 1.001), 150))
        T = margins.diluted_ice_points(liquid, factors)
        factors, T = (each[T < T0][::-1] for each in (factors, T))
        weaker = access.with_composition(liquid, scaled(access.composition(brine), factors))
        share = ice.liquid_share(brine, factors)
        flags: dict[str, Any] = {"metastable": True, "extrapolate": True}
        slurry = share * weaker.enthalpy(T, **flags) + (1 - share) * ice_enthalpy(T)
        heat = (liquid.enthalpy(T, **flags) - slurry) / (1 - share)
        self._T_max = T[-1]
        #: Against T: the water in the liquid as a share of all the water, and the latent heat per kg of ice.
        self._table = LinearTable(T, (share - w) / (1 - w), heat)

    def frozen(self, T: float, water: float, undiluted: float) -> tuple[float, float, float]:
        """The mass of ice, the heat that would melt it, and the slope of that heat against T.

        The bath has `water` kg of water. Its solutes would need `undiluted` kg to have the initial strength.
        """
        ((liquid,), (heat,)), ((liquid_slope,), (heat_slope,)) = self._table(np.array([T]))
        mass = water - undiluted * liquid
        if T > self._T_max or mass <= 0:
            return 0.0, 0.0, 0.0
        return mass, mass * heat, mass * heat_slope - undiluted * liquid_slope * heat


class FiniteBath:
    """Implements `bath.Bath`. The chiller runs at its capacity, holds the set point, or is off."""

    def __init__(self, contents: Contents, chiller: Chiller, process: Process, food_mass: float) -> None:
        self.contents, self.chiller, self._process, self._food_mass = contents, chiller, process, food_mass
        brine, w = contents.brine, access.composition(contents.brine)
        self._liquid, self._water = ice.liquid_only(brine), contents.mass * (1 - sum(w.values()))
        self._osmoles = self._water * uptake.osmolalities(brine, process.solutes)
        #: The solutes that the food may lose to the bath, but whose effect on this brine is not known.
        self.foreign = [each for each in process.solutes if each not in w and not _can_mix(brine, each)]
        self._ice_line = _IceLine(brine) if ice.onset(brine) > 0 else None
        self.start = BathState(contents.T, latent=self._frozen(contents.T, 0 * self._osmoles)[1])

    def composition(self, taken: np.ndarray) -> tuple[Real, dict[Solute, Real]]:
        """The mass of the bath and its mass fractions. The last axis of `taken` is that of the solutes."""
        process, (brine, mass, _) = self._process, self.contents
        kg = {solute: mass * w + 0 * taken.sum(axis=-1) for solute, w in access.composition(brine).items()}
        for solute, lost in zip(process.solutes, (taken * process.masses).T):
            if solute not in self.foreign and (solute in kg or np.any(lost < -1e-12 * mass)):
                kg[solute] = np.maximum(kg.get(solute, 0.0) - lost, 0.0)
        total = self._water_after(taken) + sum(kg.values())
        return total, {solute: each / total for solute, each in kg.items()}

    def _water_after(self, taken: np.ndarray) -> Real:
        return self._water + (self._process.settings.water_loss or 0.0) * (taken @ self._process.masses)

    def _frozen(self, T: float, taken: np.ndarray) -> tuple[float, float, float]:
        if not self._ice_line:
            return 0.0, 0.0, 0.0
        left = 1 - taken.sum() / self._osmoles.sum() if self._osmoles.any() else 1.0
        return self._ice_line.frozen(T, self._water_after(taken), left * self._water)

    def osmolalities(self, T: float, taken: np.ndarray) -> tuple[np.ndarray, float]:
        water = self._water_after(taken) - self._frozen(T, taken)[0]
        if water <= 0:
            raise BrineError(
                "The food takes all the water out of the bath. Use more brine, or less water_loss."
            )
        return (self._osmoles - taken) / water, self._food_mass / water

    def _heat_capacity(self, T: float, taken: np.ndarray) -> float:
        """That of the whole bath as a liquid, J/K. The bath's range is checked after the run."""
        mass, liquid = self.contents.mass, self._liquid
        if taken.any():
            mass, w = self.composition(taken)
            liquid = access.with_composition(liquid, {solute: float(x) for solute, x in w.items()})
        return float(mass * liquid.heat_capacity(float(T), metastable=True, extrapolate=True))

    def during(self, step: BathStep) -> Callable[[float], BathState]:
        chiller, last = self.chiller, step.last
        per_kelvin = self._heat_capacity((last.T + step.T) / 2, step.taken)
        full_duty = chiller.full_duty(step.T)
        duty_slope = max((chiller.full_duty(step.T + _STEP) - full_duty) / _STEP, 0.0)

        def at(T: float) -> tuple[BathState, float]:
            """The state at T, and the slope of its heat against T."""
            _, latent, latent_slope = self._frozen(T, step.taken)
            heat = last.heat + per_kelvin * (T - last.T) - (latent - last.latent)
            return BathState(T, 0.0, heat, latent), per_kelvin - latent_slope

        def balanced(T_surface: float, duty: float, slope: float) -> BathState:
            """The state with this duty at the guess of T.

            Ice bends the enthalpy, so it needs Newton's method.
            """
            state, heat_slope = at(step.T)
            for _ in range(_MOST_STEPS):
                inertia = step.rate * heat_slope + step.conductance + slope
                gained = step.conductance * (T_surface - state.T) - duty - slope * (state.T - step.T)
                rise = (step.rate * (step.heat - state.heat) + gained) / inertia
                state, heat_slope = at(state.T + rise)
                if not self._ice_line or abs(rise) < _CONVERGED:
                    break
            return state._replace(by_surface=step.conductance / inertia)

        def respond(T_surface: float) -> BathState:
            held = at(chiller.T_set)[0]
            gained = step.conductance * (T_surface - held.T)
            if (
                chiller.cooling * (gained - step.rate * (held.heat - step.heat) - chiller.full_duty(held.T))
                > 0
            ):
                return balanced(T_surface, full_duty, duty_slope)
            # The bath may have reached its set point during the last step, so this duty is only first-order.
            if chiller.cooling * (gained - step.rate * (held.heat - last.heat)) >= 0:
                return held
            idle = balanced(T_surface, 0.0, 0.0)
            return idle if chiller.cooling * (idle.T - chiller.T_set) < 0 else held

        return respond


def _can_mix(brine: Brine, solute: Solute) -> bool:
    """Whether the brine's methods still give its properties with this solute in it."""
    solutes = [*access.composition(brine), solute]
    chosen = access.chosen_methods(brine).values()
    return not first_mixing_problem(solutes) and not any(method.objection(solutes) for method in chosen)
