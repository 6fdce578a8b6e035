"""What the solver needs to know of a bath, and the bath that is too large for the food to change."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np


class BathState(NamedTuple):
    """The state of the bath at the end of a time step."""

    T: float
    by_surface: float = 0.0  # the derivative of T with respect to the food's mean surface temperature
    heat: float = 0.0  # the heat that the bath has gained, J
    latent: float = 0.0  # the heat that would melt its ice, J


class BathStep(NamedTuple):
    """What is known of a time step before it is solved."""

    time: float  # at the end of the step
    last: BathState
    T: float  # a guess of the bath's temperature
    heat: float  # the value of `BathState.heat` if the bath exchanged no heat
    rate: float  # the inverse of the effective time step
    conductance: float  # between the bath and the surfaces of all the food, W/K
    taken: np.ndarray  # a guess of the osmoles of each solute that the food has taken up


class Bath(Protocol):
    """The medium around the food."""

    start: BathState

    def during(self, step: BathStep) -> Callable[[float], BathState]:
        """A function that gives the state after this step from the food's mean surface temperature."""

    def osmolalities(self, T: float, taken: np.ndarray) -> tuple[np.ndarray, float]:
        """The osmolality of each solute in the liquid, and its fall per osmole that 1 kg of food takes up."""


class LargeBath:
    """A bath, or air, whose composition is constant and whose temperature is a given function of time."""

    def __init__(self, T: Callable[[float], float], osmolalities: np.ndarray) -> None:
        self._T, self._osmolalities, self.start = T, osmolalities, BathState(T(0.0))

    def during(self, step: BathStep) -> Callable[[float], BathState]:
        state = BathState(self._T(step.time))
        return lambda _: state

    def osmolalities(self, T: float, taken: np.ndarray) -> tuple[np.ndarray, float]:
        return self._osmolalities, 0.0
