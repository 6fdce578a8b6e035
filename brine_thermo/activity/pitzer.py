"""Pitzer's model, for any cations and anions, in the form of Harvie, Møller and Weare (1984).

The parameters are in the solutes' records, under names such as "beta0 M+ X-", "theta M+ N+" and "psi M+ N+
X-". Each is a list of coefficients of `temperature_terms`. A missing parameter is taken as zero.
`solutes.compatibility` rejects the mixtures for which there is no basis for that.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from .. import water
from ..numerics import Real, combine, exp, filled, log, sqrt
from ..solutes import Solute, dissociate
from ..water import M_WATER
from .base import TRACE, ActivityModel, Molalities

SOURCE = "Toner and Catling (2017), doi:10.1021/acs.jced.6b00812, as in the ColdChem database of USGS PHREEQC"

#: The reference temperature of the parameters, which is also the upper limit of their published range, K.
T_REFERENCE = 298.15
_B = 1.2  # (kg/mol)^½, of the Debye–Hückel term
_LN10 = log(10.0)
_BINARY = ("beta0", "beta1", "beta2", "C")


def ln_solubility_product(constants: Sequence[float], T: Real) -> Real:
    """ln K, from log10 K = k1 + k2 T + k3 / T + k4 log10 T + k5 / T² + k6 T²."""
    k1, k2, k3, k4, k5, k6 = constants
    return _LN10 * (k1 + (k2 + k6 * T) * T + (k3 + k5 / T) / T) + k4 * log(T)


def _virial(y: Real) -> tuple[Real, Real, Real]:
    """Pitzer's g(y) and g'(y), and exp(-y)."""
    decay = exp(-y)
    g = 2 * (1 - (1 + y) * decay) / (y * y)
    return g, decay - g, decay


def _J(x: Real) -> tuple[Real, Real]:
    """The integral J(x) in the approximation of Pitzer (1975), and x dJ/dx."""
    ln_x = log(x)
    damping = 0.0120 * exp(0.528 * ln_x)
    h = 4.581 * exp(-0.7237 * ln_x - damping)
    J = x / (4 + h)
    return J, J * (1 + h * (0.7237 + 0.528 * damping) / (4 + h))


def _unequal_charges(i: int, j: int, A: Real, strength: Real, s: Real) -> tuple[Real, Real]:
    """The unsymmetrical mixing terms E and dE/dI for two ions of one sign with absolute charges i and j."""
    x = 6 * A * s
    (Jii, Lii), (Jij, Lij), (Jjj, Ljj) = _J(i * i * x), _J(i * j * x), _J(j * j * x)
    E = i * j * (Jij - (Jii + Jjj) / 2) / (4 * strength)
    return E, (i * j * (Lij - (Lii + Ljj) / 2) / (8 * strength) - E) / strength


class _Salt(NamedTuple):
    """The parameters of one cation with one anion."""

    cation: str
    anion: str
    alpha: Sequence[float]
    C_divisor: float
    rows: slice  # of the `_BINARY` parameters


class _LikeSignPair(NamedTuple):
    """The mixing parameters of two ions of the same sign."""

    first: str
    second: str
    charges: tuple[int, int]  # absolute charges, the smaller first
    theta: int  # row of the parameter matrix
    psi: dict[str, int]  # row, for each ion of the other sign


class _Terms(NamedTuple):
    """The parameters for one set of solutes. Row 0 of `matrix` is the Debye–Hückel slope."""

    charge: dict[str, int]  # absolute charge of each ion
    salts: list[_Salt]
    like_sign_pairs: list[_LikeSignPair]
    unequal: set[tuple[int, int]]
    matrix: np.ndarray


@lru_cache(maxsize=512)
def _terms(solutes: tuple[Solute, ...], columns: int) -> _Terms:
    charges = {ion: z for solute in solutes for ion, z in solute.charges.items()}
    records = [each.activity for solute in solutes if solute.charges for each in solute.relatives]
    known = {frozenset(key.split()): row for each in records for key, row in each["parameters"].items()}
    alphas = {frozenset(key.split()): pair for each in records for key, pair in each["alpha"].items()}
    size = {ion: abs(z) for ion, z in charges.items()}
    rows = [water.DATA["activity"]["debye_huckel"]]

    def row(*key: str) -> int:
        rows.append(known.get(frozenset(key), ()))
        return len(rows) - 1

    cations, anions = ([ion for ion, z in charges.items() if z * sign > 0] for sign in (1, -1))
    salts = []
    for cation, anion in product(cations, anions):
        if alpha := alphas.get(frozenset((cation, anion))):
            first, *_, last = [row(name, cation, anion) for name in _BINARY]
            divisor = 2 * (size[cation] * size[anion]) ** 0.5
            salts.append(_Salt(cation, anion, alpha, divisor, slice(first, last + 1)))
    like_sign_pairs = [
        _LikeSignPair(
            i,
            j,
            (min(size[i], size[j]), max(size[i], size[j])),
            row("theta", i, j),
            {k: row("psi", i, j, k) for k in opposite},
        )
        for alike, opposite in ((cations, anions), (anions, cations))
        for i, j in combinations(alike, 2)
    ]
    matrix = np.array([[*each, *[0.0] * columns][:columns] for each in rows])
    unequal = {each.charges for each in like_sign_pairs if len(set(each.charges)) > 1}
    return _Terms(size, salts, like_sign_pairs, unequal, matrix)


class Pitzer(ActivityModel):
    """Pitzer's model with the published temperature dependence. It ignores neutral solutes."""

    def temperature_terms(self, T: Real) -> list[Real]:
        """The functions of T of which each parameter is a linear combination."""
        Tr = T_REFERENCE
        return [filled(T, 1.0), 1 / T - 1 / Tr, log(T / Tr), T - Tr, T * T - Tr**2, 1 / (T * T) - 1 / Tr**2]

    def evaluate(self, T: Real, m: Molalities) -> tuple[Real, dict[str, Real]]:
        electrolytes = {solute: amount for solute, amount in m.items() if solute.charges}
        if not electrolytes:
            return filled(T, 0.0), {}
        functions = self.temperature_terms(T)
        terms, ions = _terms(tuple(electrolytes), len(functions)), dissociate(electrolytes)
        parameters = combine(terms.matrix, functions)

        total, Z, strength = 0.0, 0.0, TRACE
        for ion, z in terms.charge.items():
            total, Z, strength = total + ions[ion], Z + z * ions[ion], strength + z * z / 2 * ions[ion]
        A, s = parameters[0], sqrt(strength)
        shielded = s / (1 + _B * s)

        # F and Q contribute to the activity coefficient of every ion, and `own` to that of one ion. W gives
        # the water activity.
        F = -A * (shielded + 2 / _B * log(1 + _B * s))
        W = -A * strength * shielded
        Q, own = 0.0, dict.fromkeys(ions, 0.0)
        for cation, anion, (alpha1, alpha2), C_divisor, rows in terms.salts:
            beta0, beta1, beta2, C = parameters[rows]
            C, both = C / C_divisor, ions[cation] * ions[anion]
            (g1, dg1, decay1), (g2, dg2, decay2) = _virial(alpha1 * s), _virial(alpha2 * s)
            pair = 2 * (beta0 + beta1 * g1 + beta2 * g2) + Z * C
            F = F + both * (beta1 * dg1 + beta2 * dg2) / strength
            W = W + both * (beta0 + beta1 * decay1 + beta2 * decay2 + Z * C)
            Q = Q + both * C
            own[cation], own[anion] = own[cation] + ions[anion] * pair, own[anion] + ions[cation] * pair

        electrostatic = {sizes: _unequal_charges(*sizes, A, strength, s) for sizes in terms.unequal}
        for i, j, charges, theta, psi in terms.like_sign_pairs:
            E, dE = electrostatic.get(charges, (0.0, 0.0))
            mixing, triple, both = parameters[theta] + E, 0.0, ions[i] * ions[j]
            for k, row in psi.items():
                triple, own[k] = triple + ions[k] * parameters[row], own[k] + both * parameters[row]
            F = F + both * dE
            W = W + both * (mixing + strength * dE + triple)
            pair = 2 * mixing + triple
            own[i], own[j] = own[i] + ions[j] * pair, own[j] + ions[i] * pair

        ln_gamma = {ion: z * (z * F + Q) + own[ion] for ion, z in terms.charge.items()}
        return -M_WATER * (total + 2 * W), ln_gamma

    def ln_ice(self, T: Real) -> Real:
        return ln_solubility_product(water.DATA["activity"]["ice"], T)


MODEL = Pitzer()
