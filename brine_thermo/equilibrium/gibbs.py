"""Finds the amounts of solids and liquid that minimise the Gibbs energy at a given temperature.

This is Newton's method with an active set, as in FREZCHEM (Mironenko, Grant, Marion and Farren 1997). Each
step brings the solids that are present towards saturation, adds the most supersaturated other solid, and
stops short if a solid is used up. Every step conserves mass. The liquid's composition is kept apart from its
amount, so the same steps apply as the liquid vanishes.

No solid is named here, and nothing raises. Arrays have a row for each state.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..activity.base import TRACE
from ..water import M_WATER
from .system import System

_MOST_STEPS = 120
#: A solid is added if its ln(saturation ratio) would be above this.
_SUPERSATURATED = 1e-10
#: The solution has converged when a step changes the liquid by less than this, relatively, or when
#: every ln(saturation ratio) is within round-off of zero.
_SMALL_STEP, _ROUND_OFF = 1e-6, 2 * _SUPERSATURATED
#: With less than this mass of water in it, per kg of the whole, the liquid has vanished.
_NO_LIQUID = 1e-14
#: The largest fall in the logarithm of a species' molality in one step.
_LARGEST_FALL = 3.0
#: The search gives up if the liquid has more solute than this, kg per kg of water, and ten times as much
#: as it started with.
_MOST_SOLUTE = 1e3
#: A small resistance to consuming liquid. It keeps Newton's equations solvable at a eutectic.
_DAMPING = 1e-10
#: The activity model is evaluated up to this share of its range, and is extended smoothly beyond.
_REACH = 1.02
#: The step in molality for derivatives, and the largest first change in the logarithm of the total molality.
_DIFFERENCE, _FIRST_LIMIT = 1e-6, 0.7


class Phases(NamedTuple):
    """The equilibrium of 1 kg."""

    #: The mass of each solid, and of the liquid.
    solids: np.ndarray
    liquid: np.ndarray
    #: The liquid's mass fraction of each component. It is meaningless where there is no liquid.
    w: np.ndarray
    converged: np.ndarray


class _Linearised(NamedTuple):
    """The liquid's response to each solid, for one mole of that solid per kg of water."""

    #: ln(saturation ratio) of each solid.
    saturation: np.ndarray
    #: The change in each component's molality, and the fall in each solid's ln(saturation ratio).
    molalities: np.ndarray
    hessian: np.ndarray


def _linearise(system: System, T: np.ndarray, m: np.ndarray, ln_K: np.ndarray) -> _Linearised:
    # Far outside its range the model's trends reverse. So a stronger liquid is treated as one at the edge
    # of the range, whose potentials keep their slope against the logarithm of molality.
    share, kg = system.share_of_range(m), np.maximum(m, 0.0) @ system.molar_masses
    factor = np.maximum(share / _REACH * (1 + kg) - kg, 1.0)[:, None]
    edge = m / factor
    excess = system.excess(T, edge)
    slopes = [system.excess(T, edge + step) - excess for step in _DIFFERENCE * np.eye(m.shape[1])]
    counts = system.species_in_component
    # The derivative of each component's potential over RT with respect to each molality.
    response = (
        np.stack(slopes, axis=1)[:, :, 1:] @ counts.T / _DIFFERENCE if slopes else np.zeros((len(m), 0, 0))
    )
    species = edge @ counts
    response += (counts / np.where(species > TRACE, species, np.inf)[:, None, :]) @ counts.T
    saturation = system.ln_products(edge, excess) - ln_K
    if factor.max() > 1:
        along = (response @ edge[:, :, None])[:, :, 0]
        ln_water = -M_WATER * (along * edge).sum(axis=1, keepdims=True) * (factor - 1)  # by Gibbs–Duhem
        saturation += (along * np.log(factor)) @ system.formulas.T + ln_water * system.waters
        response /= factor[:, :, None]
    change = M_WATER * system.waters[:, None] * m[:, None, :] - system.formulas
    damping = _DAMPING * np.outer(system.solid_masses, system.solid_masses)
    return _Linearised(saturation, change, change @ response @ change.transpose(0, 2, 1) + damping)


def _solve(matrix: np.ndarray, right: np.ndarray, free: np.ndarray) -> np.ndarray:
    """Solve the equations of the free solids. The result is zero for the others."""
    matrix = np.where(free[:, :, None] & free[:, None, :], matrix, np.eye(free.shape[1]))
    right = (right * free)[:, :, None]
    try:
        return np.linalg.solve(matrix, right)[:, :, 0]
    except np.linalg.LinAlgError:  # one state, far outside the range, must not stop the others
        singular = np.linalg.det(matrix)[:, None, None] == 0
        return np.linalg.solve(np.where(singular, np.nan, matrix), right)[:, :, 0]


def _direction(system: System, linear: _Linearised, present: np.ndarray) -> tuple[np.ndarray, ...]:
    """Newton's step in moles of each solid per kg of water; whether it adds a solid; and whether it swaps.

    A swap is a reaction between solids alone, such as ice and a salt to a hydrate.
    """
    saturation, _, hessian = linear
    step = _solve(hessian, saturation, present) if present.any() else np.zeros_like(saturation)
    expected = np.where(present, 0.0, saturation - (hessian @ step[:, :, None])[:, :, 0])
    adds = expected.max(axis=1) > _SUPERSATURATED
    swaps = np.zeros(len(step), dtype=bool)
    if not adds.any():
        return step, adds, swaps
    scale = np.sqrt(abs(np.einsum("nii->ni", hessian)))
    best = np.argmax(np.where(expected > _SUPERSATURATED, expected / scale, -1.0), axis=1)
    new = (np.arange(present.shape[1]) == best[:, None]) & adds[:, None]
    if present.sum(axis=1).max() > 1:
        overlap = system.formulas @ system.formulas.T + np.outer(system.waters, system.waters)
        reaction = new - _solve(overlap, new @ overlap, present)
        swaps = adds & (((reaction @ overlap) * reaction).sum(axis=1) < 1e-9)
    step = _solve(hessian, saturation, present | (new & ~swaps[:, None]))
    return (np.where(swaps[:, None], reaction.round(9), step) if swaps.any() else step), adds, swaps


def equilibrate(system: System, T: np.ndarray, w: np.ndarray) -> Phases:
    """The equilibrium for each temperature and row of the components' mass fractions."""
    water = 1 - w.sum(axis=1)  # kg in the liquid
    m, moles = w / system.molar_masses / water[:, None], np.zeros((len(T), len(system.names)))
    ln_K, converged = system.ln_K(T), np.zeros(len(T), dtype=bool)
    limit, last_growth = np.full(len(T), _FIRST_LIMIT), np.zeros(len(T))
    rows, most = np.arange(len(T)), _MOST_SOLUTE / np.minimum(water * _MOST_SOLUTE / 10, 1.0)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            x, W, molalities = moles[rows], water[rows, None], m[rows]
            linear = _linearise(system, T[rows], molalities, ln_K[rows])
            step, adds, swaps = _direction(system, linear, x > 0)

            # Activities are logarithms, so a species falls by a factor, and is never used up.
            dm = (step[:, None, :] @ linear.molalities)[:, 0] * ~swaps[:, None]
            species = molalities @ system.species_in_component
            relative = dm @ system.species_in_component / np.maximum(species, TRACE) * (species > TRACE)
            fall = np.maximum(-relative.min(axis=1, initial=0.0), 1e-300)
            share = -np.expm1(-np.minimum(fall, _LARGEST_FALL)) / fall
            # Limit the change in strength, and halve that limit whenever the strength oscillates.
            growth = dm @ system.molar_masses / (molalities @ system.molar_masses + 0.3)
            limit[rows] /= 1 + (growth * last_growth[rows] < -((limit[rows] / 2) ** 2))
            share = np.minimum(share, limit[rows] / abs(growth))
            last_growth[rows] = share * growth
            step, dm = step * share[:, None], dm * share[:, None]

            # The step consumes the liquid's water, so a shorter one gives the intended change in molality.
            consumed = M_WATER * (step @ system.waters) * ~swaps
            length = np.where(swaps | (consumed <= -1), np.inf, 1 / (1 + consumed))
            room = np.where(step < 0, x / (-W * step), np.inf)
            is_full, length = room.min(axis=1) > length, np.minimum(length, room.min(axis=1))
            left = np.where(is_full, length, 1 - length * consumed)
            moles[rows] = np.where(room <= length[:, None], 0.0, x + length[:, None] * W * step)
            m[rows] = molalities + dm * (length / left)[:, None]
            water[rows] = W[:, 0] * left

            change = abs(relative).max(axis=1, initial=0.0)
            is_settled = (change < _SMALL_STEP) & (abs(consumed) < _SMALL_STEP)
            has_vanished = (water[rows] < _NO_LIQUID) & (consumed > 0) & (change < _SMALL_STEP**0.5)
            is_exact = (abs(linear.saturation) * (x > 0)).max(axis=1) < _ROUND_OFF
            done = ~adds & is_full & (is_exact | is_settled | has_vanished)
            water[rows] = np.maximum(water[rows], _NO_LIQUID**2)
            converged[rows] = done
            rows = rows[~done & (abs(m[rows]) @ system.molar_masses < most[rows])]
            if not rows.size:
                break
        liquid = np.where(water < _NO_LIQUID, 0.0, water * (1 + m @ system.molar_masses))
        return Phases(moles * system.solid_masses, liquid, system.mass_fractions(m), converged)
