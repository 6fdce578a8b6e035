"""The default activity model: Pitzer's model, extended to the boiling point and to neutral solutes.

The Gibbs energy is a sum of three parts, so the Gibbs–Duhem relation holds throughout:

1. Salts in water. Above 25 °C each parameter has three more terms, which we fitted. Their value,
   slope and curvature are zero at 25 °C.
2. Neutral solutes in water, with an excess energy Σ nᵢ Pᵢ(X, T), where X is their total
   salt-free mole fraction.
3. Salting-out between a neutral solute and an ion, where the record has a term for it.

Without that term, salts and neutral solutes do not interact, which is the rule of Ross (1975). A user's
refit adds the terms in `refit_terms`.
"""

from __future__ import annotations

from collections.abc import Collection
from functools import lru_cache

import numpy as np

from ..numerics import Real, combine, filled, log, polynomial
from ..solutes import Solute, canonical, dissociate
from ..solutes.refit import refit_of
from ..water import M_WATER
from . import refit_terms
from .base import Molalities
from .pitzer import T_REFERENCE, Pitzer

#: Temperatures between which the model was fitted and checked, K.
T_MIN, T_MAX = 220.0, 415.0

# P is a polynomial in X / (1 + 3 X). This variable gives more resolution in dilute solutions.
_DILUTE_STRETCH = 3.0


def estimate(solutes: Collection[Solute]) -> str:
    """A note on what is estimated, not measured, for these solutes, or ''."""
    own = [solute.activity["estimate"] for solute in solutes if "estimate" in solute.activity]
    if not own and len(solutes) > 1 and not all(solute.activity.get("published") for solute in solutes):
        return "this mixture follows a mixing rule" + " and a refit to your data" * bool(refit_of(solutes))
    return "; ".join(own)


def neutral_terms(T: Real) -> list[Real]:
    """The functions of T whose coefficients give the Gibbs energy, enthalpy, Cp and dCp/dT at 25 °C."""
    ratio = T_REFERENCE / T
    return [filled(T, 1.0), ratio - 1, ratio - 1 - log(ratio), (1 - ratio) ** 2 / ratio]


@lru_cache(maxsize=128)
def _excess(solute: Solute) -> np.ndarray:
    like = canonical(solute.activity["like"]) if "like" in solute.activity else solute
    return np.array(like.activity["excess"])


def _neutrals(T: Real, m: Molalities) -> tuple[Real, dict[str, Real]]:
    """The contribution of neutral solutes to ln(water activity), and ln of their molal coefficients."""
    x_water = 1 / (1 + M_WATER * sum(m.values()))
    X, ln_x_water = 1 - x_water, log(x_water)
    y = X / (1 + _DILUTE_STRETCH * X)
    terms = neutral_terms(T)
    own, mean_slope = {}, 0.0  # Pᵢ, and Σ xᵢ dPᵢ/dX
    for solute, amount in m.items():
        a = list(combine(_excess(solute), terms))
        own[solute.name] = y * polynomial(a, y)
        dP_dy = polynomial([(k + 1) * each for k, each in enumerate(a)], y)
        mean_slope = mean_slope + amount * M_WATER * x_water * dP_dy / (1 + _DILUTE_STRETCH * X) ** 2
    return ln_x_water - X * mean_slope, {k: ln_x_water + P + x_water * mean_slope for k, P in own.items()}


class Recommended(Pitzer):
    """Pitzer's model for the salts, with the terms for neutral solutes and for salting-out."""

    def temperature_terms(self, T: Real) -> list[Real]:
        hot = (T - T_REFERENCE) * (T.real > T_REFERENCE) / 100
        cube = hot * hot * hot
        return [*super().temperature_terms(T), cube, cube * hot, cube * hot * hot]

    def evaluate(self, T: Real, m: Molalities) -> tuple[Real, dict[str, Real]]:
        ln_water, ln_gamma = self._as_shipped(T, m)
        if refit := refit_of(m):
            by_terms, of_species = refit_terms.contribution(refit, T, m)
            return ln_water + by_terms, {name: ln + of_species[name] for name, ln in ln_gamma.items()}
        return ln_water, ln_gamma

    def _as_shipped(self, T: Real, m: Molalities) -> tuple[Real, dict[str, Real]]:
        ln_water, ln_gamma = super().evaluate(T, m)
        neutrals = {solute: amount for solute, amount in m.items() if not solute.charges}
        if not neutrals:
            return ln_water, ln_gamma
        by_neutrals, their_ln_gamma = _neutrals(T, neutrals)
        ln_water, ln_gamma = ln_water + by_neutrals, ln_gamma | their_ln_gamma

        for solute, neutral in neutrals.items():
            for ion, (k, levelling) in solute.activity.get("salting_out", {}).items():
                if ion in ln_gamma:
                    # The energy is k m_ion m u v per kg of water. This is Setschenow's law, with factors u
                    # and v that level it off at high concentrations of the ion and of the neutral solute.
                    charged = dissociate(m)[ion]
                    u, v = 1 / (1 + levelling * charged), 1 / (1 + solute.molar_mass * neutral)
                    ln_gamma[ion] = ln_gamma[ion] + k * neutral * v * u * u
                    ln_gamma[solute.name] = ln_gamma[solute.name] + k * charged * u * v * v
                    ln_water = ln_water - M_WATER * k * charged * neutral * u * v * (u + v - 1)
        return ln_water, ln_gamma

    def ln_dilute(self, T: Real, solute: Solute) -> Real:
        return sum(c * term for c, term in zip(solute.activity["dilute"], neutral_terms(T)))


MODEL = Recommended()
