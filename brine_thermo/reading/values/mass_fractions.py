"""Converts the amounts in each row of a table, on any bases, to mass fractions."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from ...brine import Brine
from ...brine.access import chosen_methods
from ...concentration import bases, conversion, hydrometers, notation, refractometers
from ...concentration.bases import Amount
from ...correlations import catalog
from ...errors import BrineError
from ...solutes import Solute, select_rows
from ...solutes.compatibility import first_mixing_problem
from ...solutes.names import Product
from ...validity import checks, inverses, messages

#: Two columns for one solute may differ by this mass fraction, as handbooks' own conversions do.
_AGREEMENT = 0.005

Using = Callable[[Brine], Brine]


class Source(NamedTuple):
    """A column that gives amounts of one solute, on one basis or scale."""

    solute: Product
    basis: str
    #: The index and the header of its column.
    column: int
    header: str

    @property
    def is_reading(self) -> bool:
        return self.basis not in bases.BASES

    @property
    def is_plain(self) -> bool:
        """Whether its amounts are mass fractions of the anhydrous solute without conversion."""
        return self.basis == self.solute.solute.basis and not self.solute.waters


def _from_reading(
    source: Source, value: np.ndarray, T: np.ndarray, using: Using
) -> tuple[np.ndarray, np.ndarray]:
    solute = source.solute.solute
    if scale := notation.REFRACTOMETER_SCALES.get(source.basis):  # it is referred to 20 °C, whatever T is
        w = refractometers.mass_fraction(solute, value, scale)
        problem = cache(lambda reading: refractometers.problem(solute, reading, scale))
        return w, np.array(
            [problem(x) if np.isnan(each) else "" for x, each in zip(value.tolist(), w)], dtype=object
        )
    method = catalog.default("density", [solute], chosen_methods(using(Brine({solute: 0.0}))))
    with np.errstate(all="ignore"):
        rho = value if source.basis == "density" else hydrometers.density(value, source.basis)
    w = inverses.for_densities(method, solute, np.nan_to_num(rho), np.nan_to_num(T))
    why = np.full(len(w), "", dtype=object)
    for row in np.flatnonzero(np.isnan(w)).tolist():
        at = f"at {messages.format_temperature(T[row])}" if T[row] > 0 else "without a temperature"
        why[row] = f"No liquid {solute} brine in range has {source.header} = {value[row]:g} {at}."
    return w, why


def _convert(
    given: Mapping[Source, np.ndarray], T: np.ndarray, using: Using
) -> tuple[dict[Solute, np.ndarray], np.ndarray]:
    """Mass fractions from one source for each solute, and why a row has none."""
    for source, value in given.items():
        if source.is_reading:
            if len(given) > 1:
                raise BrineError(
                    f"A {notation.instrument(source.basis)} reads the whole brine, so {source.header!r} "
                    "cannot give one solute of a mixture."
                )
            w, why = _from_reading(source, value, T, using)
            return {source.solute.solute: w}, why
        bases.require(source.solute.solute, source.basis)
    amounts = {
        each.solute.solute: conversion.anhydrous(each.solute, Amount(each.basis, x))
        for each, x in given.items()
    }
    amounts = {solute: amounts[solute] for solute in sorted(amounts, key=lambda solute: solute.order)}
    if reason := first_mixing_problem(amounts):
        raise BrineError(reason)
    density, T_volume = conversion.density_for(amounts), np.full(len(T), bases.T_VOLUME)
    fractions = bases.to_mass(amounts, T_volume, density)
    total = sum(fractions[form.solute] / form.share for form, *_ in given if not form.solute.ready_mixed)
    why = np.full(len(T), "", dtype=object)
    why[~(total + np.zeros(len(T)) < 1 - 1e-12)] = "The solutes add up to 100 % or more."
    if density:
        rows = np.flatnonzero(why == "")
        reasons = checks.reasons(density, T_volume[rows], select_rows(fractions, rows))
        why[rows] = [reason and f"Volumes are taken at 20 °C, and {reason}" for reason in reasons]
    return fractions, why


def _convert_and_check(
    given: Mapping[Source, np.ndarray], T: np.ndarray, using: Using
) -> tuple[dict[Solute, np.ndarray], np.ndarray]:
    """Convert the most direct source of each solute, and check that any other source agrees with it."""
    first: dict[Solute, Source] = {}
    for source in sorted(given, key=lambda each: (not each.is_plain, each.is_reading)):
        first.setdefault(source.solute.solute, source)
    w, why = _convert({each: given[each] for each in first.values()}, T, using)
    for other in (each for each in given if each not in first.values()):
        solute = other.solute.solute
        again, _ = _convert({each: given[each] for each in (first | {solute: other}).values()}, T, using)
        for row in np.flatnonzero(~(abs(again[solute] - w[solute]) <= _AGREEMENT) & (why == "")).tolist():
            why[row] = (
                f"Two columns give {solute}, and disagree: "
                f"{first[solute].header!r} is {100 * w[solute][row]:.3g} % "
                f"by mass, and {other.header!r} is {100 * again[solute][row]:.3g} %."
            )
    return w, why


def mass_fractions(
    given: Mapping[Source, np.ndarray], T: np.ndarray, notes: np.ndarray, using: Using
) -> dict[Solute, np.ndarray]:
    """Each solute's mass fraction in each row.

    A source is NaN where it is absent; a row that fails gains a note.
    """
    solutes = sorted(dict.fromkeys(source.solute.solute for source in given), key=lambda solute: solute.order)
    w = {solute: np.where(notes == "", 0.0, math.nan) for solute in solutes}
    # A zero counts only where it contradicts another column, or is a reading.
    some = {
        solute: sum(x > 0 for each, x in given.items() if each.solute.solute is solute) for solute in solutes
    }
    present = [~np.isnan(x) & (each.is_reading | (some[each.solute.solute] > 0)) for each, x in given.items()]
    readable = np.flatnonzero(notes == "")
    if not given or not readable.size:
        return w
    patterns, group_of = np.unique(np.transpose(present)[readable], axis=0, return_inverse=True)
    for group, pattern in enumerate(patterns):
        rows = readable[group_of.ravel() == group]
        here = {source: given[source][rows] for source, found in zip(given, pattern) if found}
        try:
            fractions, notes[rows] = _convert_and_check(here, T[rows], using) if here else ({}, "")
        except BrineError as error:
            fractions, notes[rows] = {}, error.reason
        for solute, x in fractions.items():
            w[solute][rows] = x
    return {solute: np.where(notes == "", x, math.nan) for solute, x in w.items()}
