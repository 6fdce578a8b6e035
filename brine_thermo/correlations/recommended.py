"""The recommended methods for density, viscosity, heat capacity, conductivity and derived properties.

They are our own fit. The equations are in `polynomials` and `fixed_composition`. Each solute's record holds
the coefficients, the range and the sources.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from ..activity import recommended as activity
from ..errors import join_sentences
from ..numerics import Real, exp
from ..solutes import Composition, Solute
from . import ranges
from .fixed_composition import FixedComposition
from .method import RECOMMENDED, Equation, Method, kinematic
from .polynomials import coefficients_of, evaluate
from .ranges import RecommendedRange

SOURCE = "brine_thermo's own fit to published values (docs/methods.md)"
ACCURACY = "see Brine.uncertainty and docs/accuracy.md"


def _equation_for(property: str) -> Equation:
    return lambda T, w: getattr(FixedComposition(w), property)(T)


density, enthalpy, entropy = map(_equation_for, ("density", "enthalpy", "entropy"))


def properties(T: Real, w: Composition) -> tuple[Real, Real, Real, Real, Real]:
    """T, density, viscosity, heat capacity and conductivity, evaluated together."""
    return evaluate(coefficients_of(w), T, exp)


def _estimate(property: str, solutes: Collection[Solute]) -> str:
    """A note on what is estimated: the solutes' own notes, or else the use of an untested mixing rule."""
    own = "; ".join(filter(None, (solute.properties[property].estimate for solute in solutes)))
    measured = property in ("density", "viscosity") and not activity.estimate(solutes)
    return own or ("" if measured or len(solutes) < 2 else "this mixture follows a mixing rule")


def _enthalpy_estimate(solutes: Collection[Solute]) -> str:
    inferred = ", ".join(solute.name for solute in solutes if solute.activity.get("calorimetry") is False)
    heat = f"the heat of mixing of {inferred} is inferred from activities" if inferred else ""
    return "; ".join(filter(None, (_estimate("heat_capacity", solutes), heat)))


def data_behind(property: str, solutes: Collection[Solute]) -> str:
    """The sources that the solutes' records name for a property."""
    return join_sentences(
        *(f"{solute}: {'; '.join(solute.properties[property].sources)}." for solute in solutes)
    )


def _method(property: str, basis: str = "") -> Method:
    basis = basis or property
    return Method(
        property,
        RECOMMENDED,
        _equation_for(property),
        RecommendedRange(basis),
        SOURCE,
        ACCURACY,
        estimate=partial(_estimate, basis),
        data=partial(data_behind, basis),
    )


#: The four main properties as one method, for `Brine.at`. Its equation returns a tuple.
STATE = Method("density", RECOMMENDED, properties, ranges.STATE, SOURCE, ACCURACY)

METHODS = (
    _method("density"),
    _method("viscosity"),
    kinematic(_method("viscosity"), density, RecommendedRange("density")),
    _method("heat_capacity"),
    _method("thermal_conductivity"),
    replace(_method("enthalpy", basis="heat_capacity"), estimate=_enthalpy_estimate),
    replace(_method("entropy", basis="heat_capacity"), estimate=_enthalpy_estimate),
    _method("thermal_expansion", basis="density"),
)
