"""`formulate`, which finds the best mixture of some solutes for a bath."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from .. import inputs
from ..brine import Brine, access, constraints, margins
from ..brine import limits as ranges
from ..errors import BrineError, OutOfRangeError, if_known, keeps_warnings, unknown_name, warn, without_hints
from ..output.summary import keeps_inputs
from ..solutes import Columns, Solute, describe, registry
from ..water import T0
from . import search
from .candidates import Candidates, by_solute, solutes_named
from .formulation import Formulation
from .search import Objective, Region

_GOALS = ("viscosity", "cost", "solutes")
#: The most compositions of each sample for which a user's own function is called.
_MOST_CALLS = 400
#: A constraint binds if the answer is this close to it.
_BINDING = 1e-5
#: The lowest temperature that the solutes can reach is found within this, K.
_RESOLUTION = 0.05


def _celsius(T: float) -> str:
    return f"{T:.2f} K ({T - T0:.2f} °C)"


def _checked_prices(prices: Any, solutes: list[Solute]) -> tuple[float, dict[str, float]]:
    """The price of water, and that of each solute."""
    of_water = (
        [price for name, price in prices.items() if registry.is_water(name)]
        if hasattr(prices, "items")
        else []
    )
    given = {name: x for name, x in prices.items() if not registry.is_water(name)} if of_water else prices
    found = by_solute(given, solutes, "prices", "0.12")
    if lacking := [solute.name for solute in solutes if solute.name not in found]:
        raise BrineError(
            f"There is no price for {', '.join(lacking)}.", advice="Give a price per kg for every solute."
        )
    return inputs.positive_scalar(sum(of_water[:1]), "The price of water", or_zero=True), {
        name: inputs.positive_scalar(price, f"The price of {name}", or_zero=True)
        for name, price in found.items()
    }


def _cost(prices: tuple[float, dict[str, float]], w: Mapping[Solute, Any]) -> Any:
    return prices[0] + sum(x * (prices[1][solute.name] - prices[0]) for solute, x in w.items())


def _users_objective(function: Callable[[Brine], float], candidates: Candidates) -> Objective:
    def value(w: dict[Solute, float]) -> float:
        brine = candidates.brine(dict.fromkeys(candidates.solutes, 0.0) | w)
        try:
            result = function(brine)
        except OutOfRangeError:
            return math.nan
        if isinstance(result, bool) or not isinstance(result, int | float | np.number):
            raise BrineError(
                f"The function to minimize must return one number, but for {brine} it returned "
                f"{result!r:.60}."
            )
        return float(result) if math.isfinite(result) else math.nan

    return lambda w: np.array([value(dict(zip(w, row))) for row in np.transpose(list(w.values())).tolist()])


def _total(w: Columns) -> Any:
    return sum(w.values())


def _regions(candidates: Candidates, T: float, margin: float) -> list[Region]:
    return [candidates.region(group, T, T - margin) for group in candidates.groups(T)[0]]


def _unreachable(candidates: Candidates, T: float, margin: float, notes: list[str]) -> OutOfRangeError:
    """The error for a target that cannot be met. It says how cold the solutes can go."""

    def weakest(T: float) -> dict[Solute, float] | None:
        if T - margin < ranges.ACTIVITY_T_MIN:
            return None
        try:
            regions = _regions(candidates, T, margin)
        except BrineError:
            return None
        found = ((region, search.best(region, _total)) for region in regions)
        return next(
            (dict(zip(region.constraints.solutes, each[1].tolist())) for region, each in found if each), None
        )

    names = " + ".join(map(str, candidates.solutes))
    within = " within the limits" * any(each != (0.0, 1.0) for each in candidates.limits.values())
    reason = (
        f"No mixture of {names}{within} is in range and {margin:g} K above its first solid at {_celsius(T)}."
    )
    cold, warm, w = T, T, None
    while w is None and warm < ranges.T_MAX:
        cold, warm = warm, min(warm + 16.0, ranges.T_MAX)
        w = weakest(warm)
    if w is None:
        return OutOfRangeError(
            " ".join([reason, "Nor is one at any higher temperature.", *notes]), advice="Widen the limits."
        )
    while warm - cold > _RESOLUTION:
        middle = (cold + warm) / 2
        cold, warm, w = (cold, middle, found) if (found := weakest(middle)) else (middle, warm, w)
    warm = math.ceil(warm * 100) / 100
    coldest = f"With that margin, the coldest bath is at {_celsius(warm)}, with {describe(w)}."
    return OutOfRangeError(" ".join([reason, coldest, *notes]), limit=warm)


def _binding(region: Region, candidates: Candidates, row: np.ndarray) -> str:
    """The solids and the limits that the composition has reached."""
    excess = region.constraints.excess(region.columns(row[None]))
    names = [name for name, each in excess.items() if each[0] > -_BINDING]
    for solute, x, highest in zip(region.constraints.solutes, row, region.high):
        low, high = candidates.limits[solute.name]
        if low and x < low + _BINDING:
            names.append(f"the lower limit of {solute}")
        elif high and x > highest - _BINDING:
            names.append(f"the upper limit of {solute}" if highest == high else constraints.RANGE)
    return " and ".join(dict.fromkeys(names)) or "nothing"


@keeps_inputs
@keeps_warnings
@without_hints()
def formulate(
    solutes: Iterable[str],
    T: float,
    *,
    margin: float = margins.SAFE_MARGIN,
    minimize: str | Callable[[Brine], float] = "viscosity",
    limits: Mapping[str, tuple[float | None, float | None]] | None = None,
    prices: Mapping[str, float] | None = None,
    model: Any = None,
) -> Formulation:
    """Find the best mixture of some solutes that is liquid at T, with a margin above its first solid.

    Parameters
    ----------
    solutes : list of str
        Up to 8 solutes. The answer need not contain all of them. Pairs that cannot be mixed are left out,
        with a note.
    T : float
        Temperature of the bath, [K]
    margin : float, optional
        The least difference between T and the temperature at which ice or a crystal forms, [K]
    minimize : str or function, optional
        "viscosity" at T, "cost" per kg of bath, "solutes" for their total mass fraction, or a function that
        takes a `Brine` and returns a number.
    limits : dict, optional
        The lowest and the highest mass fraction of any solute, as in {"ethanol": (0, 0.1)}, [-]
    prices : dict, optional
        The price of 1 kg of each anhydrous solute, and optionally of "water". "cost" needs it.
    model : str or ActivityFit, optional
        The model of the freezing point: "recommended" (the default), "extended_uniquac", "pitzer", or a refit
        from `fitting.fit_activity`.

    Returns
    -------
    Formulation

    Raises
    ------
    OutOfRangeError
        If no mixture meets the target. Its `limit` is the lowest T that can be met with this margin.

    Notes
    -----
    The search gives the same answer every time. docs/formulating.md describes it.

    Examples
    --------
    >>> bath = formulate(["NaCl", "CaCl2", "ethanol"], T=248.15, limits={"ethanol": (0, 0.1)})
    >>> round(bath.brine.freezing_point(), 2), "ice" in bath.limited_by
    (245.15, True)
    """
    records, T = solutes_named(solutes), inputs.scalar_temperature(T)
    margin = inputs.positive_scalar(margin, "margin", or_zero=True)
    candidates = Candidates.of(records, limits, model)
    if not callable(minimize) and (not isinstance(minimize, str) or minimize not in _GOALS):
        raise unknown_name("quantity to minimize", minimize, _GOALS, "It may also be a function of a Brine.")
    if minimize == "cost" and prices is None:
        raise BrineError("To minimize the cost, give a price per kg for every solute.")
    priced = (0.0, {}) if prices is None else _checked_prices(prices, records)
    if T > ranges.T_MAX or margin > T0 - ranges.ACTIVITY_T_MIN:
        raise OutOfRangeError(
            f"T = {T:g} K with a margin of {margin:g} K is outside the range. T may be up to "
            f"{ranges.T_MAX:g} K, and the margin is a difference of up to {T0 - ranges.ACTIVITY_T_MIN:.0f} K."
        )
    if T < ranges.T_MIN or T - margin < ranges.ACTIVITY_T_MIN:
        raise _unreachable(candidates, T, margin, [])

    def objective(region: Region) -> Objective:
        if callable(minimize):
            return _users_objective(minimize, candidates)
        if minimize == "viscosity" and "viscosity" not in region.constraints.properties:
            raise BrineError(f"The viscosity of {region.constraints.solutes[0]} was not measured.")
        return {
            "viscosity": region.constraints.viscosity,
            "cost": lambda w: _cost(priced, w),
            "solutes": _total,
        }[minimize]

    notes, regions = candidates.groups(T)[1], _regions(candidates, T, margin)
    calls = _MOST_CALLS if callable(minimize) else None
    found = [(each, region) for region in regions if (each := search.best(region, objective(region), calls))]
    if not found:
        if callable(minimize) and any(search.best(region, _total) for region in regions):
            raise BrineError(
                "The function to minimize gave no value for any liquid mixture: it returned NaN, or asked "
                "for a property outside its range."
            )
        raise _unreachable(candidates, T, margin, notes)
    (value, row), region = min(found, key=lambda each: each[0][0])
    w = dict.fromkeys(candidates.solutes, 0.0) | dict(zip(region.constraints.solutes, row.tolist()))
    brine, present = candidates.brine(w), {solute: x for solute, x in w.items() if x}
    access.warn_if_far_from_refit(brine)
    T_solid, solid = margins.first_solid(brine)
    band = if_known(lambda: float(brine.uncertainty("freezing_point")))
    T_ice = if_known(lambda: float(brine.freezing_point()))
    if T_ice is not None and T - T_ice < band:
        warn(
            f"The freezing point of {brine} is uncertain by {band:.2g} K, which is more than its margin of "
            f"{T - T_ice:.2f} K. Measure it, or allow a larger margin."
        )
    return Formulation(
        brine=brine,
        T=T,
        margin=margin,
        minimized=minimize if isinstance(minimize, str) else "function",
        value=value,
        limited_by=_binding(region, candidates, row),
        first_solid=solid or None,
        T_first_solid=T_solid if solid else None,
        freezing_point=T_ice,
        freezing_band=band,
        viscosity=if_known(lambda: float(brine.viscosity(T))),
        cost=None if prices is None else float(_cost(priced, w)),
        estimate=constraints.estimates(brine, present),
        hazards={solute.name: solute.data["hazards"] for solute in present if "hazards" in solute.data},
        limits=dict(candidates.limits),
        model=candidates.model,
        notes=tuple(notes),
    )
