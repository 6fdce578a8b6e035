"""Our activity models as thermo `GibbsExcess` models.

Their components are water and undissociated solutes.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from fluids.constants import R
from thermo.activity import GibbsExcess

from .. import inputs
from ..brine.access import RECOMMENDED
from ..brine.unchecked import ACTIVITY_MODELS, require_activities
from ..errors import BrineError
from ..numerics import Real, log, slope
from ..solutes.refit import Refit, refit_from, require_refit
from ..water import M_WATER, WATER
from .components import Components, components_named, components_of, dissolved, names_of
from .storing import storable

#: The smallest mole fraction that is used, because a salt's ln(gamma) diverges at zero.
_TRACE = 1e-20


class _BrineGibbsExcess(GibbsExcess):
    """The base class of both models. `x * gamma` is the activity.

    A salt's `gamma` is therefore not its mean ionic activity coefficient, which `Brine.activity` gives. These
    models check the components but not the range, because solvers evaluate impossible states while they
    iterate.
    """

    method: str
    #: The stored text of a user's refit. It is empty for the parameters that ship with the package.
    refit = ""
    _model_attributes = ("components", "refit")
    non_json_attributes = ("_model_hash", *GibbsExcess.recalculable_attributes)

    def __init__(
        self,
        components: Iterable[str],
        T: float = 298.15,
        xs: Sequence[float] | None = None,
        *,
        fit: Any = None,
    ) -> None:
        found = components_of(components)
        self.components = tuple(names_of(found))
        if fit is not None:
            self.refit = refit_text(fit, self.method)
        require_activities(self.method, dissolved(self.records() if self.refit else found))
        self.T = inputs.scalar_temperature(T)
        self.xs: Any = [float(name == WATER) for name in self.components] if xs is None else xs
        self.N, self.vectorized = len(self.components), isinstance(xs, np.ndarray)
        check_mole_fractions(self.components, self.xs, "xs")

    def records(self) -> Components:
        """The records of the components, with any refit."""
        return components_named(self.components, self.refit)

    def to_T_xs(self, T: float, xs: Sequence[float]) -> Any:
        """The same model at another state."""
        new = type(self).__new__(type(self))
        new.components, new.N, new.vectorized = self.components, self.N, isinstance(xs, np.ndarray)
        new.T, new.xs, new.refit = T, xs, self.refit
        return new

    def _ln_gammas(self, T: Real, amounts: Sequence[Real]) -> np.ndarray:
        n = dict(zip(self.components, amounts))
        m = {solute: n[solute.name] / (n[WATER] * M_WATER) for solute in dissolved(self.records())}
        ln_a = ACTIVITY_MODELS[self.method].ln_activities(T, m)
        return np.array([ln_a[name] - log(amount / sum(amounts)) for name, amount in n.items()])

    def _amounts(self) -> list[float]:
        return [max(float(x), _TRACE) for x in self.xs]

    def _partial_gibbs(self, T: Real) -> np.ndarray:
        return R * T * self._ln_gammas(T, self._amounts())

    def _like_xs(self, values: np.ndarray) -> Any:
        return values if self.vectorized else values.tolist()

    def _gibbs_slope(self, T: float) -> float:
        return float(np.dot(self.xs, slope(self._partial_gibbs, T)))

    def GE(self) -> float:
        return float(np.dot(self.xs, self.dGE_dxs()))

    def dGE_dT(self) -> float:
        return self._gibbs_slope(self.T)

    def d2GE_dT2(self) -> float:
        step = 0.01
        return (self._gibbs_slope(self.T + step) - self._gibbs_slope(self.T - step)) / (2 * step)

    def dGE_dxs(self) -> Any:
        if not hasattr(self, "_dGE_dxs"):
            self._dGE_dxs = self._like_xs(self._partial_gibbs(float(self.T)))
        return self._dGE_dxs

    def d2GE_dTdxs(self) -> Any:
        return self._like_xs(slope(self._partial_gibbs, self.T))

    def d2GE_dxixjs(self) -> Any:
        n = self._amounts()

        def column(j: int) -> np.ndarray:
            return slope(lambda n_j: self._ln_gammas(self.T, [*n[:j], n_j, *n[j + 1 :]]), n[j], 1e-10 * n[j])

        return self._like_xs(R * self.T * np.transpose([column(j) for j in range(self.N)]))

    def _custom_from_json(self, *args: Any) -> None:
        self.components = tuple(map(str, self.components))

    def __reduce__(self) -> tuple[Any, ...]:
        if self.refit:
            return _with_refit, (type(self), list(self.components), self.T, self.xs, self.refit)
        return type(self), (list(self.components), self.T, self.xs)

    def __repr__(self) -> str:
        fit = ", fit=<ActivityFit>" if self.refit else ""
        return f"{type(self).__name__}(components={list(self.components)}, T={self.T!r}, xs={self.xs!r}{fit})"


def _with_refit(cls: type, components: list[str], T: float, xs: Sequence[float], refit: str) -> Any:
    """A stored model that has a refit. Pickles name this function."""
    return cls(components, T, xs, fit=refit_from(refit))


def refit_text(fit: Any, method: str) -> str:
    """The stored form of an `ActivityFit`, which must be of this activity model."""
    refit = fit if isinstance(fit, Refit) else require_refit(fit, "fit")
    if refit.model != method:
        raise BrineError(f"The fit is of the model {refit.model!r}, but this is the model {method!r}.")
    return refit.text


def check_mole_fractions(names: Sequence[str], zs: Any, label: str) -> None:
    """Raise unless there is one mole fraction for each component, they add up to 1, and water is present."""
    values = inputs.positive(zs, label, or_zero=True)
    if np.shape(values) != (len(names),) or abs(values.sum() - 1) > 1e-4:
        raise BrineError(f"{label} must hold {len(names)} mole fractions that add up to 1, not {zs!r:.80}.")
    if values[names.index(WATER)] == 0:
        raise BrineError(f"{label} contains no water, but these models need it as the solvent.")


@storable
class ExtendedUNIQUAC(_BrineGibbsExcess):
    """Extended UNIQUAC as a `GibbsExcess` model, for four chlorides, or NaCl and ethanol.

    Parameters
    ----------
    components : list of str
        "water" and the solutes.
    T : float, optional
        Temperature, [K]
    xs : list of float, optional
        Mole fractions of water and of undissociated solutes, [-]
    fit : ActivityFit, optional
        A refit of this model, from `fitting.fit_activity`.

    Notes
    -----
    `x * gamma` is the activity. The model is valid from 220 to 383 K and up to 7 % ethanol. The range is not
    checked.

    References
    ----------
    Tello Alonso, Peralta, Rubiolo and Zorrilla (2011), doi:10.1016/j.jfoodeng.2010.12.006.

    Examples
    --------
    >>> model = ExtendedUNIQUAC(components=["water", "NaCl"], T=263.15, xs=[0.95, 0.05])
    >>> round(0.95 * model.gammas()[0], 3)  # water activity
    0.899
    """

    method = "extended_uniquac"
    model_id = 8101


@storable
class Pitzer(_BrineGibbsExcess):
    """The recommended activity model as a `GibbsExcess` model, for every built-in solute.

    Parameters
    ----------
    components : list of str
        "water" and the solutes.
    T : float, optional
        Temperature, [K]
    xs : list of float, optional
        Mole fractions of water and of undissociated solutes, [-]
    fit : ActivityFit, optional
        A refit of this model, from `fitting.fit_activity`.

    Notes
    -----
    This is Pitzer's model as published up to 25 °C, with our extension to the boiling point and to other
    solutes. It therefore matches the `Brine` method "recommended". The `Brine` method "pitzer" is only the
    published part. `x * gamma` is the activity. The range is not checked.

    References
    ----------
    Toner and Catling (2017), doi:10.1021/acs.jced.6b00812.

    Examples
    --------
    >>> round(0.95 * Pitzer(["water", "NaCl"], T=263.15, xs=[0.95, 0.05]).gammas()[0], 2)
    0.9
    """

    method = RECOMMENDED
    model_id = 8102
