"""The recommended density, viscosity, heat capacity, conductivity and enthalpy: our own fit.

`surface` gives the form, and each solute's record the coefficients, range and sources.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache, partial

from ..activity import recommended as activity
from ..activity.pitzer import T_REFERENCE
from ..errors import sentences
from ..ground.numerics import Real, exp, integrate, polynomial
from ..solutes import Composition, Solute
from ..water import T0
from . import coverage
from .coverage import Coverage
from .method import RECOMMENDED, Equation, Method, kinematic
from .surface import PLACE, collapse, evaluate, vogel

SOURCE = "brine_thermo's own fit to published values (docs/methods.md)"
ACCURACY = "see Brine.uncertainty and docs/accuracy.md"


def _polynomial_of(property: str, w: Composition) -> Sequence[Real]:
    return list(collapse(w)[PLACE[property]])


def density(T: Real, w: Composition) -> Real:
    """1 / ρ = Σ aⱼ(w) xʲ, kg/m³."""
    return 1.0 / polynomial(_polynomial_of("density", w), vogel(T))


def viscosity(T: Real, w: Composition) -> Real:
    """ln μ = Σ aⱼ(w) xʲ, Pa s."""
    return exp(polynomial(_polynomial_of("viscosity", w), vogel(T)))


def heat_capacity(T: Real, w: Composition) -> Real:
    """Cp = Σ aⱼ(w) xʲ, J/(kg K)."""
    return polynomial(_polynomial_of("heat_capacity", w), vogel(T))


def thermal_conductivity(T: Real, w: Composition) -> Real:
    """k = Σ aⱼ(w) xʲ, W/(m K)."""
    return polynomial(_polynomial_of("thermal_conductivity", w), vogel(T))


def properties(T: Real, w: Composition) -> tuple[Real, Real, Real, Real, Real]:
    """T and the four together."""
    return evaluate(collapse(w), T, exp)


def _heating(Cp: Sequence[Real], T: Real, entropy: bool) -> Real:
    """The enthalpy, or the entropy, gained from 0 °C to T."""
    if entropy:
        return integrate(lambda T: polynomial(Cp, vogel(T)) / T, T0, T)
    return integrate(lambda T: polynomial(Cp, vogel(T)), T0, T)


@lru_cache(maxsize=128)
def _dilute_heating(entropy: bool, *solute: Solute) -> float:
    """`_heating` from 0 to 25 °C: for water, or what a trace of solute adds per unit of mass fraction."""
    trace = 1e-7
    gain = _heating(_polynomial_of("heat_capacity", dict.fromkeys(solute, trace)), T_REFERENCE, entropy)
    return (gain - _dilute_heating(entropy)) / trace if solute else gain


def _along_path(T: Real, w: Composition, mixing: Real, entropy: bool) -> Real:
    """Warm the parts from 0 to 25 °C, where mixing is best known; mix them; follow the brine's Cp to T."""
    Cp = _polynomial_of("heat_capacity", w)
    parts = _dilute_heating(entropy) + sum(x * _dilute_heating(entropy, solute) for solute, x in w.items())
    at_zero = parts + mixing - _heating(Cp, T_REFERENCE, entropy)
    return at_zero + _heating(Cp, T, entropy)


def enthalpy(T: Real, w: Composition) -> Real:
    """J/kg above liquid water and the solutes at infinite dilution, all at 273.15 K."""
    return _along_path(T, w, activity.MODEL.heat_of_mixing(T_REFERENCE, w), entropy=False)


def entropy(T: Real, w: Composition) -> Real:
    """J/(kg K) above liquid water and each species in its ideal 1 mol/kg state, all at 273.15 K."""
    return _along_path(T, w, activity.MODEL.entropy_of_mixing(T_REFERENCE, w), entropy=True)


def _estimate(property: str, solutes: Collection[Solute]) -> str:
    """The solutes' own estimates; else the mixing rule, unless mixtures of their kind were measured."""
    own = "; ".join(filter(None, (solute.properties[property].estimate for solute in solutes)))
    measured = property in ("density", "viscosity") and not activity.estimate(solutes)
    return own or ("" if measured or len(solutes) < 2 else "this mixture follows a mixing rule")


def _enthalpy_estimate(solutes: Collection[Solute]) -> str:
    inferred = ", ".join(solute.name for solute in solutes if solute.activity.get("calorimetry") is False)
    heat = f"the heat of mixing of {inferred} is inferred from activities" if inferred else ""
    return "; ".join(filter(None, (_estimate("heat_capacity", solutes), heat)))


def data_behind(property: str, solutes: Collection[Solute]) -> str:
    """The sources that the solutes' records name for a property."""
    return sentences(*(f"{solute}: {'; '.join(solute.properties[property].sources)}." for solute in solutes))


def _method(property: str, equation: Equation, basis: str = "") -> Method:
    basis = basis or property
    return Method(
        property,
        RECOMMENDED,
        equation,
        Coverage(basis),
        SOURCE,
        ACCURACY,
        estimate=partial(_estimate, basis),
        data=partial(data_behind, basis),
    )


#: The four at once, as `Brine.at` asks for them; its equation gives a tuple.
STATE = Method("density", RECOMMENDED, properties, coverage.STATE, SOURCE, ACCURACY)

METHODS = (
    _method("density", density),
    _method("viscosity", viscosity),
    kinematic(_method("viscosity", viscosity), density, Coverage("density")),
    _method("heat_capacity", heat_capacity),
    _method("thermal_conductivity", thermal_conductivity),
    replace(_method("enthalpy", enthalpy, basis="heat_capacity"), estimate=_enthalpy_estimate),
    replace(_method("entropy", entropy, basis="heat_capacity"), estimate=_enthalpy_estimate),
)
