"""Fits the parameters of an activity model, and tests the fit on points that it left out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..activity.base import ActivityModel
from ..activity.recommended import T_MAX
from ..correlations.activity_methods import MODELS
from ..solutes.composition import with_refit
from ..solutes.refit import FORMAT, Refit
from .activity_data import Points
from .activity_parameters import UNIQUAC, Parameter
from .activity_residuals import PER_KELVIN, ice_residual, minimise, robust
from .least_squares import scatter

#: The error that we first expect in a freezing point, and the least that a fit assumes, K.
_USUAL_NOISE, _LEAST_NOISE = 0.2, 0.05
#: How closely a fit is held to its anchors, K.
_ANCHOR_NOISE = 0.04
#: An error of this size in ln(water activity) counts as much as one of 1 K in a freezing point.
_ACTIVITY_PER_KELVIN = 2 * PER_KELVIN
#: Residuals beyond this many times the noise count by their size, and not by their square.
_KNEE = 2.0
#: The data determine a parameter if they narrow its uncertainty to below this share of its `size`.
_DETERMINED = 0.6
#: A parameter is needed if half the sum of the squared residuals rises by this much without it.
_NEEDED = 1.0
_STARTS = 8
#: With more compositions than this, they are left out in this many groups, and not one at a time.
_MOST_FOLDS = 24


def refit_data(model: str, values: dict[str, float]) -> dict[str, Any]:
    """The data of a `Refit` that has these parameters, but no points or bands yet."""
    terms, energies = ({}, values) if model == UNIQUAC else (values, {})
    return {
        "format": FORMAT,
        "model": model,
        "terms": terms,
        "energies": energies,
        "points": {},
        "T_max": T_MAX,
        "bands": {},
    }


def predictions(model: ActivityModel, points: Points, refit: Refit | None) -> np.ndarray:
    """The model's freezing point or water activity for each point, unchecked. It is NaN if there is none."""
    w = with_refit(points.w, refit)
    with np.errstate(all="ignore"):
        T_ice: np.ndarray = model.ice_point(w)
        return np.where(points.is_ice, T_ice, np.exp(model.ln_water(points.T, w)))


@dataclass(frozen=True)
class _Problem:
    """A least-squares problem. Its unknowns are the changes in the parameters, each divided by its size."""

    model: str
    parameters: Sequence[Parameter]
    points: Points
    #: Points of the present model, to which the fit is held tightly.
    anchors: Points | None = None
    noise: float = _USUAL_NOISE

    def values(self, x: np.ndarray) -> dict[str, float]:
        return {
            each.name: each.start + each.size * change for each, change in zip(self.parameters, x.tolist())
        }

    def refit(self, x: np.ndarray) -> Refit:
        return Refit(refit_data(self.model, self.values(x)))

    def errors(self, x: np.ndarray, points: Points) -> np.ndarray:
        """The error at each point, in K or its equivalent."""
        model, (_, is_ice, T, values, w) = MODELS[self.model], points
        with np.errstate(all="ignore"):
            above_ice = ice_residual(model, T, with_refit(w, self.refit(x)))
            above_measured = (
                above_ice * PER_KELVIN + model.ln_ice(T) - np.log(values)
            ) / _ACTIVITY_PER_KELVIN
        return np.nan_to_num(np.where(is_ice, above_ice, above_measured), nan=1e6).clip(-1e6, 1e6)

    def solve(self, start: np.ndarray) -> Any:
        def residuals(x: np.ndarray) -> np.ndarray:
            measured = _KNEE * robust(self.errors(x, self.points) / (_KNEE * self.noise))
            return np.append(measured, self.errors(x, self.anchors) / _ANCHOR_NOISE if self.anchors else [])

        return minimise(residuals, start)

    def starts(self) -> np.ndarray:
        """Where to start. UNIQUAC has several minima, so a fixed sample of other values is tried too."""
        count = _STARTS if self.model == UNIQUAC else 1
        sample = np.random.default_rng(0).normal(0.0, 0.7, (count, len(self.parameters)))
        return sample * (np.arange(count) > 0)[:, None]

    def with_own_noise(self, x: np.ndarray) -> _Problem:
        """The problem with the noise that the residuals show. A few points mostly keep the usual noise."""
        errors = self.errors(x, self.points)
        spare = max(len(errors) - len(x), 0)
        variance = (scatter(errors) ** 2 * len(errors) + _USUAL_NOISE**2) / (spare + 1)
        return replace(self, noise=max(float(np.sqrt(variance)), _LEAST_NOISE))


class Regression(NamedTuple):
    """The result of `regress`."""

    parameters: Sequence[Parameter]
    values: dict[str, float]
    #: The standard error of each parameter, and whether the data determine it.
    errors: np.ndarray
    determined: np.ndarray
    #: The prediction for each point by a fit that had no point of the same composition.
    left_out: np.ndarray


def _spreads(solution: Any) -> np.ndarray:
    """The standard error of each unknown, which is 1 if the data say nothing about it."""
    return np.sqrt(np.diag(np.linalg.inv(solution.jac.T @ solution.jac)))


def _without_undetermined(problem: _Problem, solution: Any) -> tuple[_Problem, Any]:
    """Drop each undetermined parameter that the fit can do without, the least important first."""
    for each in problem.parameters[::-1]:
        index = problem.parameters.index(each)
        if _spreads(solution)[index] > _DETERMINED and not each.is_missing and len(problem.parameters) > 1:
            fewer = replace(problem, parameters=[other for other in problem.parameters if other != each])
            trial = fewer.solve(np.delete(solution.x, index))
            if trial.cost < solution.cost + _NEEDED:
                problem, solution = fewer, trial
    return problem, solution


def _left_out(problem: _Problem, x: np.ndarray) -> np.ndarray:
    points, found = problem.points, np.empty(len(problem.points.T))
    state = np.unique(np.column_stack(list(points.w.values())), axis=0, return_inverse=True)[1].ravel()
    for fold in range(min(state.max() + 1, _MOST_FOLDS)):
        left = state % _MOST_FOLDS == fold
        without = 0 * x if left.all() else replace(problem, points=points.select(~left)).solve(x).x
        found[left] = predictions(MODELS[problem.model], points.select(left), problem.refit(without))
    return found


def regress(
    model: str,
    parameters: Sequence[Parameter],
    points: Points,
    *,
    select: bool,
    anchors: Points | None = None,
) -> Regression:
    """Fit the parameters. With `select`, only those that the data determine are kept."""
    problem = _Problem(model, parameters, points, anchors)
    solution = min(map(problem.solve, problem.starts()), key=lambda each: each.cost)
    problem = problem.with_own_noise(solution.x)
    solution = problem.solve(solution.x)
    if select:
        problem, solution = _without_undetermined(problem, solution)
    spreads, sizes = _spreads(solution), np.array([each.size for each in problem.parameters])
    return Regression(
        problem.parameters,
        problem.values(solution.x),
        spreads * sizes,
        (spreads <= _DETERMINED) | (select and len(spreads) > 1),
        _left_out(problem, solution.x),
    )
