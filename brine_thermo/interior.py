"""What the consumers may know of a `Brine` beyond its public methods. It is not public itself.

Pipe, immersion, compare, the plugin, the adapters and the command use `Brine` and this module, and never
the layers below, so a brine's own methods and fits reach all of them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from .activity import recommended as activity
from .brine import Brine
from .correlations import catalog, coverage, pressure, recommended
from .correlations.activities import MODELS
from .correlations.curves import Curves
from .correlations.method import RECOMMENDED
from .equilibrium import solids
from .errors import BrineError, NotMeasuredError, OutOfRangeError, warn, without_hints
from .ground import inputs
from .ground.numerics import SLACK, Mask, Real, blockwise
from .solutes import Composition, Solute, canonical, scaled
from .solutes.pairs import first_objection
from .solutes.record import PROPERTIES
from .validity import spans, verdict
from .validity.verdict import Columns, select
from .water import ATMOSPHERE

__all__ = ["RECOMMENDED", "Columns", "select"]

#: The temperatures within which the activity models give sense, and the top of the properties' range, K.
T_LOWEST, T_HIGHEST, T_HOT = activity.T_MIN, activity.T_MAX, coverage.T_MAX
#: The bottom of the properties' range, K.
T_COLD = coverage.T_MIN

#: ASHRAE asks for at least this margin between the coolant and its first solid, K.
SAFE_MARGIN = 3.0
#: The uncertainty of the temperature at which a solute comes out, K: a judged figure.
_SOLUTE_BAND = 2.0
_BISECTIONS = 40
#: The version of `as_data`.
_FORMAT = 1
#: The highest pressure in range, Pa.
P_MAX = pressure.P_MAX


def any_brine(brine: Brine) -> Brine:
    """Refuse anything but a `Brine`."""
    if not isinstance(brine, Brine):
        raise BrineError(f"This needs a Brine, such as Brine(NaCl=0.2), not {brine!r:.60}.")
    return brine


def one_brine(brine: Brine) -> Brine:
    """Refuse anything but a `Brine` of a single composition."""
    if any_brine(brine)._shape:
        raise BrineError(
            f"This needs a Brine of one composition, such as Brine(NaCl=0.2), not {brine!r:.60}."
        )
    return brine


def composition(brine: Brine) -> Composition:
    """The mass fractions by the solutes' records."""
    return brine._given


def with_composition(brine: Brine, w: Composition) -> Brine:
    """Another composition, with the same choice of methods."""
    return Brine._with(w, brine._chosen)


def chosen_methods(brine: Brine) -> catalog.Chosen:
    """What `using` has chosen."""
    return brine._chosen


def with_fit(brine: Brine, fit: Solute, name: str) -> Brine:
    """The brine, with a user's fit of its solute as the default for all that was measured."""
    methods = catalog.of_fit(fit, name)
    return Brine._with(brine._given, {**brine._chosen, **{each: methods[each] for each in fit.properties}})


def has(brine: Brine, property: str) -> bool:
    """Whether there is any method for the property; a user's fit may lack it."""
    return bool(catalog.covering(property, brine._w, brine._chosen))


@without_hints()
def require_liquid(brine: Brine, T: float) -> None:
    """Raise as `Brine.at` would, but pass over what was not measured."""
    for property in PROPERTIES:
        if has(brine, property):
            getattr(brine, property)(T)


def boils(brine: Brine, T: Real, P: Real) -> Mask:
    """Whether a liquid state lies below its vapour pressure, as far as that is known."""
    return P <= (brine.vapor_pressure(T) if has(brine, "vapor_pressure") else 0.0)


def nearest_covered(brine: Brine, property: str, T_covered: float, T: float) -> float:
    """T; or, if the default method ends on the way there from `T_covered`, where it ends."""
    covered = catalog.default(property, brine._w, brine._chosen).range.admits
    if covered(T, brine._w):
        return T
    for _ in range(_BISECTIONS):
        middle = (T_covered + T) / 2
        T_covered, T = (middle, T) if covered(middle, brine._w) else (T_covered, middle)
    return T_covered


def liquid_span(brine: Brine) -> tuple[float, float]:
    """The widest span of temperature in which one brine is liquid, and its main properties are in range."""
    methods = [found[0] for each in PROPERTIES if (found := catalog.covering(each, brine._w, brine._chosen))]
    try:
        T_solid = first_solid(brine).T
    except NotMeasuredError:
        T_solid = 0.0
    return spans.widest(methods, brine._covered(), T_solid)


def caloric_inverse(brine: Brine) -> Callable[..., Real]:
    """The function that gives T from "enthalpy" or "entropy", its value and P; and then the two flags."""
    return brine._temperature_at


def density_inverse(brine: Brine) -> Callable[[Any, Any], Real]:
    """The function that gives one brine's temperature from its density and P."""
    (low, high), method = liquid_span(brine), catalog.default("density", brine._w, brine._chosen)
    # Water's density has a maximum, and so has a weak brine's.
    quick = brine.thermal_expansion(low) > 0 and brine._all_recommended()

    def inverse(rho: Any, P: Any) -> Real:
        P, rho = brine._pressure(P, False), inputs.numbers(rho, "density")
        T = brine._newton("density", rho, P, low, high) if quick else None
        if T is None:
            T = spans.temperature_for_density(method, brine._covered(), rho, low, high) + 0.0 * P
        return T

    return inverse


def per_pascal(brine: Brine, property: str, T: Real) -> Real:
    """What a pascal adds to the "enthalpy" or the "entropy"."""
    return brine._pressure_term(property, T, ATMOSPHERE + 1.0, False, False)


def as_data(brine: Brine) -> dict[str, Any]:
    """One brine as names and numbers for JSON, with the records of any fits. Hosts' files hold this."""
    return {
        "format": _FORMAT,
        "w": [[solute.name if solute.built_in else solute.data, x] for solute, x in brine._given.items()],
        "using": {property: [name, fit and fit.data] for property, (name, fit) in brine._choices().items()},
    }


def from_data(data: Mapping[str, Any]) -> Brine:
    """The inverse of `as_data`."""
    if data["format"] != _FORMAT:
        raise ValueError(f"it has format {data['format']!r:.20}, and this release reads format {_FORMAT}")
    brine = Brine(
        {canonical(solute) if isinstance(solute, str) else Solute(solute): x for solute, x in data["w"]}
    )
    fits = {name: Solute(fit) for name, fit in data["using"].values() if fit}
    brine.__setstate__({property: (name, fits.get(name)) for property, (name, _) in data["using"].items()})
    return brine


class FirstSolid(NamedTuple):
    """The first solid on cooling. `name` is empty if none forms down to T, where our knowledge ends."""

    T: float
    name: str


def first_solid(brine: Brine) -> FirstSolid:
    """`Brine.crystallization` of one liquid brine for a margin: it raises only if nothing can be said."""
    method = catalog.default("freezing_point", brine._w, brine._chosen)
    T, index, known = verdict.first_solids(method, T_HOT, brine._w)
    if method.fit is None and method.name == RECOMMENDED:
        return FirstSolid(T, solids.names(brine._w)[index]) if T > T_LOWEST else FirstSolid(T_LOWEST, "")
    if not known:
        raise NotMeasuredError(
            f"The freezing point of {brine} is known only for {method.range.describe(brine._w)}."
        )
    return FirstSolid(T, solids.names(brine._w)[index])


def freeze_margin(brine: Brine, T: float, place: str = "") -> float:
    """How far T is above the first solid, or NaN. It warns by the warm edge of that line's band."""
    try:
        T_solid, solid = first_solid(brine)
    except NotMeasuredError as error:
        warn(f"{error.reason} The margin to freezing is unknown.")
        return math.nan
    try:
        band = float(brine.uncertainty("freezing_point")) if solid == "ice" else _SOLUTE_BAND
    except OutOfRangeError:  # the ice point is colder than we know
        band = _SOLUTE_BAND
    line = f"its first solid ({solid or 'at worst'} at {T_solid:.2f} K, give or take {band:.2g})"
    if T < T_solid:
        warn(
            f"{place}{brine} at {T:.2f} K is {T_solid - T:.3g} K below {line}, so expect that solid to form."
        )
    elif T - T_solid - band < SAFE_MARGIN:
        warn(f"{place}{brine} at {T:.2f} K may be within {SAFE_MARGIN:g} K of {line}, and block a chiller.")
    return T - T_solid


def diluted_ice_points(brine: Brine, factors: np.ndarray) -> np.ndarray:
    """The ice points of the brine scaled by each factor, whether or not a solute comes out; NaN if none."""
    method = catalog.default("freezing_point", brine._w, brine._chosen)
    w = scaled(brine._w, factors)
    T = verdict.compute(method, T_HOT, w)
    if method.fit is None:
        return T
    return np.where(
        sum(w.values()) <= method.fit.properties["freezing_point"].limits.w[1] + SLACK, T, math.nan
    )


class Group(NamedTuple):
    """The rows of a table that hold the same solutes."""

    rows: np.ndarray
    w: Columns


def groups(w: Columns, size: int) -> Iterator[Group]:
    """A table's rows by the solutes in them. Plain water goes with those around it, as their zero."""
    present = np.array([column > 0 for column in w.values()], dtype=bool).reshape(len(w), size).T
    around = np.array([column.any() or not present.any() for column in w.values()], dtype=bool)
    nearby = [solute for solute, here in zip(w, around) if here]
    if not first_objection(nearby):
        present[~present.any(axis=1)] = around
    codes = present @ 2.0 ** np.arange(len(w))
    for code in np.unique(codes):
        rows = np.flatnonzero(codes == code)
        here = [solute for solute, found in zip(w, present[rows[0]]) if found]
        yield Group(rows, {solute: w[solute][rows] for solute in here})


def method_names(like: Brine, property: str, w: Collection[Solute]) -> list[str]:
    """The methods that a brine like this one would have with these solutes, the default first."""
    return [method.name for method in catalog.covering(property, w, like._chosen)]


def screen(
    like: Brine, property: str, name: str | None, T: np.ndarray, w: Columns
) -> tuple[np.ndarray, np.ndarray]:
    """A property for each row of a `Group`, by the methods of `like`: values, and each NaN's reason."""
    try:
        method = catalog.choose(property, name, w, like._chosen)
    except NotMeasuredError as error:
        return np.full(len(T), math.nan), np.full(len(T), error.reason, dtype=object)
    if property == "freezing_point":
        values = verdict.freezing_points(method, T, w)
        why = np.full(len(T), "", dtype=object)
        for row in np.flatnonzero(np.isnan(values)).tolist():
            try:
                verdict.freezing_point(method, T_HOT, {solute: x.item(row) for solute, x in w.items()})
            except BrineError as error:
                why[row] = error.reason
        return values, why
    values, why = np.full(len(T), math.nan), verdict.reasons(method, T, w)
    values[why == ""] = verdict.compute(method, T[why == ""], select(w, why == ""))
    return values, why


def refusals(like: Brine, T: np.ndarray, w: Columns) -> np.ndarray:
    """For each row of one `Group`, why `require_liquid` would refuse it, or ''."""
    methods = [found[0] for each in PROPERTIES if (found := catalog.covering(each, w, like._chosen))]
    if all(method.name == RECOMMENDED and method.fit is None for method in methods):
        methods = [recommended.STATE] if methods else []
    why = np.full(len(T), "", dtype=object)
    for method in methods:
        rows = why == ""
        why[rows] = verdict.reasons(method, T[rows], select(w, rows))
    return why


def solids_of(like: Brine, T: np.ndarray, w: Columns) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each row of one `Group`: the freezing point, and the first solid's temperature and name.

    They are NaN or '' where `Brine.freezing_point` and `Brine.crystallization` would raise.
    """
    if not catalog.covering("freezing_point", w, like._chosen):
        return np.full(len(T), math.nan), np.full(len(T), math.nan), np.full(len(T), "")
    method = catalog.default("freezing_point", w, like._chosen)
    T_first, index, known = blockwise(lambda T, w: verdict.first_solids(method, T, w), T, w)
    names = np.where(known, np.array(solids.names(w))[index], "")
    return verdict.freezing_points(method, T, w), np.where(known, T_first, math.nan), names


# thermo's solvers try wild states, so the plugin needs the recommended model without its checks.

unchecked_state = recommended.properties


def unchecked_caloric(property: str, T: float, P: float, w: Composition) -> float:
    """The "enthalpy" or the "entropy" at a pressure."""
    return getattr(Curves(w), property)(T, P)


#: Raises for a pressure past the range.
require_pressure = verdict.require_pressure
#: Concentration as a share of the highest that is covered at the same proportions.
load = coverage.load
#: Users' registered fits of a built-in solute, by the name of the method.
fits_of = catalog.fits_of


#: The model behind each `water_activity` method.
ACTIVITY_MODELS = MODELS


def require_activities(name: str, solutes: Collection[Solute]) -> None:
    """Raise unless the named activity model covers the solutes."""
    for solute in solutes:
        if not solute.built_in:
            raise NotMeasuredError(
                f"The activities of {solute} were not measured, so it has no activity model or flasher.",
                hint="plugin.property_package gives thermo its four liquid properties.",
            )
    catalog.choose("water_activity", name, solutes, {})
