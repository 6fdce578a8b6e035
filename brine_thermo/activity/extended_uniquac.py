"""Extended UNIQUAC for water, Na+, K+, Ca2+, Mg2+, Cl- and ethanol.

Equations and parameters follow Tello Alonso, Peralta, Rubiolo and Zorrilla (2011),
J. Food Eng. 104, 143–148, with r and q of Mg2+ corrected (docs/errata.md).
"""

from __future__ import annotations

from collections.abc import Collection
from functools import lru_cache
from itertools import combinations

import numpy as np

from ..numerics import Real, anywhere, exp, log, maximum, minimum, polynomial, sqrt
from ..solutes import Composition, Solute, canonical, dissociate
from ..solutes.refit import Refit, refit_of
from ..water import M_WATER, T0, R
from .base import ActivityModel, Molalities

SOURCE = (
    "Tello Alonso, Peralta, Rubiolo and Zorrilla (2011), J. Food Eng. 104, 143–148, "
    "doi:10.1016/j.jfoodeng.2010.12.006"
)
SOLUTES = ("NaCl", "KCl", "CaCl2", "MgCl2", "ethanol")
#: The upper limits of the range: the temperature in K, and the mass fraction of ethanol.
T_MAX, NEUTRAL_MAX = 383.15, 0.07

# The volume parameter r and the surface area parameter q of each species.
_SIZE = {
    "water": (0.92, 1.4),
    "ethanol": (5.88, 5.88),
    "Na+": (1.4034, 1.199),
    "K+": (2.2304, 2.4306),
    "Ca2+": (3.87, 1.48),
    "Mg2+": (5.41, 2.54),
    "Cl-": (10.386, 10.197),
}

# The interaction energies u = u0 + ut (T - 298.15), in K. The parameters of a missing pair are unknown, and
# must not be taken as zero.
_PAIRS = {
    ("water", "water"): (0.0, 0.0),
    ("water", "ethanol"): (496.8, 0.282),
    ("water", "Na+"): (733.286, 0.48719),
    ("water", "K+"): (535.023, 0.99356),
    ("water", "Ca2+"): (496.352, -8.0654),
    ("water", "Mg2+"): (-2.0428, -3.5542),
    ("water", "Cl-"): (1523.39, 14.631),
    ("ethanol", "ethanol"): (624.0, 0.0),
    ("ethanol", "Na+"): (2795.0, 0.0),
    ("ethanol", "Cl-"): (1650.0, 14.32),
    ("Na+", "Na+"): (0.0, 0.0),
    ("Na+", "K+"): (-46.194, 0.11899),
    ("Na+", "Ca2+"): (-100.03, -4.6556),
    ("Na+", "Mg2+"): (-70.956, 1.3394),
    ("Na+", "Cl-"): (1443.23, 15.635),
    ("K+", "K+"): (0.0, 0.0),
    ("K+", "Ca2+"): (-402.95, -3.31),
    ("K+", "Mg2+"): (-350.0, 0.0),  # our own estimate, from the Pitzer model's freezing points
    ("K+", "Cl-"): (1465.18, 15.329),
    ("Ca2+", "Ca2+"): (0.0, 0.0),
    ("Ca2+", "Mg2+"): (155.2324, 5.1921),  # García et al. (2005)
    ("Ca2+", "Cl-"): (1805.6, 11.14),
    ("Mg2+", "Mg2+"): (0.0, 0.0),
    ("Mg2+", "Cl-"): (2049.0, 12.132),
    ("Cl-", "Cl-"): (2214.81, 14.436),
}
#: The names of the two parts of an energy, as a refit has them.
ENERGY_PARTS = ("u0", "ut")
#: The energy from which the refit of a missing pair starts. At this value, the pair hardly interacts.
UNKNOWN_PAIR = (2500.0, 0.0)
#: This far above the highest temperature of a refit's data, half of its effect remains, K.
_FADING = 15.0
Energies = dict[tuple[str, str], tuple[float, float]]

_DEBYE_HUCKEL = (35.765, 4.222e-2, 3.681e-4)  # (kg/kmol)^½, in powers of °C
_B = 1.5  # (kg/mol)^½
_FUSION = (-9700.66793, 78.167031, -0.07549542)  # J/mol, in powers of K; Rahman (2009)


@lru_cache(maxsize=32)
def energies(refit: Refit | None = None) -> Energies:
    """The energy of each pair, in both orders: the paper's, or the refitted one where there is one."""
    found = _PAIRS | {(j, i): u for (i, j), u in _PAIRS.items()}
    for name, value in refit.energies.items() if refit else ():
        part, i, j = name.split()
        u0, ut = found.get((i, j), UNKNOWN_PAIR)
        found[i, j] = found[j, i] = (value, ut) if part == "u0" else (u0, value)
    return found


def neutral_limit(w: Composition) -> Real:
    """The highest mass fraction of ethanol in range.

    A refit raises it to that of its data, but only for liquids with as much salt per kg of ethanol as they
    have.
    """
    highest, least_salt = reach_of(refit_of(w))
    salts = sum((x for solute, x in w.items() if solute.charges), 0.0)
    return maximum(minimum(salts / least_salt, highest), NEUTRAL_MAX) if least_salt else highest


@lru_cache(maxsize=32)
def reach_of(refit: Refit | None) -> tuple[float, float]:
    """The highest mass fraction of ethanol, and the least salt per kg of ethanol above the paper's limit."""
    if (
        refit is None
        or not refit.energies
        or not (beyond := refit.points.get("ethanol", np.zeros(1)) > NEUTRAL_MAX).any()
    ):
        return NEUTRAL_MAX, 0.0
    ethanol = refit.points["ethanol"]
    salts = sum((x for name, x in refit.points.items() if canonical(name).charges), 0 * ethanol)
    return float(ethanol.max()), float((salts[beyond] / ethanol[beyond]).min())


def refusal(solutes: Collection[Solute]) -> str:
    """The reason why the model does not cover these solutes, or '' if it does."""
    species = ["water", *dissociate(dict.fromkeys(solutes, 1))]
    known = energies(refit_of(solutes))
    lacking = [f"{i} with {j}" for i, j in combinations(species, 2) if (i, j) not in known]
    return f"it has no parameters for {lacking[0]}" if lacking else ""


def estimate(solutes: Collection[Solute]) -> str:
    """A note on any estimated parameter that these solutes need, or ''."""
    is_ours = energies(refit_of(solutes))["K+", "Mg2+"] == _PAIRS["K+", "Mg2+"]
    if is_ours and {"KCl", "MgCl2"} <= {solute.name for solute in solutes}:
        return (
            "extended UNIQUAC has no published K+–Mg2+ parameter; our estimate gives freezing points to "
            "about 1 K"
        )
    return ""


def _tau(u: Energies, T: Real, j: str, i: str) -> Real:
    (u0, ut), (own0, ownt) = u[j, i], u[i, i]
    return exp(-(u0 - own0 + (ut - ownt) * (T - 298.15)) / T)


def _combinatorial(name: str, r_mean: Real, q_mean: Real) -> Real:
    r, q = _SIZE[name]
    V, F = r / r_mean, q / q_mean
    return log(V) + 1 - V - 5 * q * (log(V / F) + 1 - V / F)


def _at_infinite_dilution(u: Energies, T: Real, name: str) -> Real:
    residual = _SIZE[name][1] * (1 - log(_tau(u, T, "water", name)) - _tau(u, T, name, "water"))
    return _combinatorial(name, *_SIZE["water"]) + residual


class ExtendedUniquac(ActivityModel):
    """UNIQUAC on the ions, plus a Debye–Hückel term."""

    def evaluate(self, T: Real, m: Molalities) -> tuple[Real, dict[str, Real]]:
        refit = refit_of(m)
        ln_water, ln_gamma = self._with_energies(energies(refit), T, m)
        if not (refit and refit.energies and anywhere(T.real > refit.T_max)):
            return ln_water, ln_gamma
        # Refitted energies can be absurd far above their data, so the Gibbs energy returns to the paper's.
        kept = 1 / (1 + ((T - refit.T_max) * (T.real > refit.T_max) / _FADING) ** 3)
        water, others = self._with_energies(energies(refit) | energies(), T, m)
        return water + kept * (ln_water - water), {
            k: ln + kept * (ln_gamma[k] - ln) for k, ln in others.items()
        }

    def _with_energies(self, u: Energies, T: Real, m: Molalities) -> tuple[Real, dict[str, Real]]:
        dissolved = dissociate(m)
        charge = {ion: z for solute in m for ion, z in solute.charges.items()}
        x_water = 1.0 / (1.0 + M_WATER * sum(dissolved.values()))
        x = {"water": x_water} | {i: amount * M_WATER * x_water for i, amount in dissolved.items()}

        r_mean = sum(x[i] * _SIZE[i][0] for i in x)
        q_mean = sum(x[i] * _SIZE[i][1] for i in x)
        theta = {i: x[i] * _SIZE[i][1] / q_mean for i in x}
        tau = {(j, i): _tau(u, T, j, i) for j in x for i in x}
        S = {i: sum(theta[j] * tau[j, i] for j in x) for i in x}

        def short_range(i: str) -> Real:
            residual = _SIZE[i][1] * (1 - log(S[i]) - sum(theta[j] * tau[i, j] / S[j] for j in x))
            return _combinatorial(i, r_mean, q_mean) + residual

        A = polynomial(_DEBYE_HUCKEL, T - T0) / 1000**0.5
        root_I = sqrt(0.5 * sum(amount * charge.get(i, 0) ** 2 for i, amount in dissolved.items()))
        y = 1 + _B * root_I

        ln_x_water = log(x_water)
        ln_water = ln_x_water + short_range("water") + 2 * A * M_WATER / _B**3 * (y - 1 / y - 2 * log(y))
        return ln_water, {
            i: ln_x_water
            + short_range(i)
            - _at_infinite_dilution(u, T, i)
            - charge.get(i, 0) ** 2 * A * root_I / y
            for i in dissolved
        }

    def ln_ice(self, T: Real) -> Real:
        a, b, c = _FUSION
        return (a * (1 / T0 - 1 / T) + b * log(T / T0) + c * (T - T0)) / R

    def ln_dilute(self, T: Real, solute: Solute) -> Real:
        # A refit leaves this as it is, because the activity of water says nothing about it.
        return _at_infinite_dilution(energies(), T, solute.name)


MODEL = ExtendedUniquac()
