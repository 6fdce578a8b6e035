"""The catalogue of methods by property and name, and the rules that select the method a brine uses."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from ..errors import BrineError, NotMeasuredError, unknown_name, warn
from ..solutes import Solute
from ..solutes.record import PROPERTIES
from ..solutes.registry import fits_of
from . import activity_methods, inhibited, recommended, user_fits
from .method import RECOMMENDED, Method, expansion, kinematic
from .papers import grigoras2016, kubota1980, simion2015, skarboviichuk

#: The methods that `Brine.using` has chosen, by property.
Chosen = Mapping[str, Method]

_MODULES = (activity_methods, recommended, inhibited, simion2015, skarboviichuk, grigoras2016, kubota1980)
METHODS: dict[str, dict[str, Method]] = {}
for _method in (method for module in _MODULES for method in module.METHODS):
    METHODS.setdefault(_method.property, {})[_method.name] = _method
for _name, _method in METHODS["density"].items():
    METHODS["thermal_expansion"].setdefault(_name, expansion(_method))

#: Derived properties, each with the properties whose chosen method it uses by default.
FOLLOWS = {
    "kinematic_viscosity": ("viscosity", "density"),
    "enthalpy": ("heat_capacity",),
    "entropy": ("heat_capacity",),
    "thermal_expansion": ("density",),
    "vapor_pressure": ("water_activity",),
}


def check_name(name: str) -> None:
    """Raise if the name for a user's method is already the name of a built-in method."""
    if any(name.lower() in methods for methods in METHODS.values()):
        raise BrineError(f"{name!r} is a built-in method, and cannot be replaced. Choose another name.")


def of_fit(fit: Solute, name: str) -> Chosen:
    """The methods, by property, that a user's fit of a built-in solute provides.

    It need not be registered.
    """
    return user_fits.methods(fit, name, of_built_in=True)


def _offered(property: str, solutes: Collection[Solute], chosen: Chosen) -> dict[str, Method]:
    """The methods for a property by name, whether or not they cover the solutes."""
    if not isinstance(property, str) or property not in METHODS:
        raise unknown_name("property", property, METHODS)
    for solute in solutes:
        if not solute.built_in:
            own = user_fits.methods(solute, RECOMMENDED, of_built_in=False)
            return {RECOMMENDED: own[property]} if property in own else {}
    fits = fits_of(solutes) | {each.name: each.fit for each in chosen.values() if each.fit}
    users = {name: of_fit(fit, name).get(property) for name, fit in fits.items()}
    return METHODS[property] | {name: method for name, method in users.items() if method}


def covering(property: str, solutes: Collection[Solute], chosen: Chosen) -> list[Method]:
    """The methods for a property that cover these solutes. The default is first."""
    methods = [each for each in _offered(property, solutes, chosen).values() if not each.objection(solutes)]
    if not methods:
        return []
    first = default(property, solutes, chosen)
    return [first, *(method for method in methods if method.name != first.name)]


def main_methods(solutes: Collection[Solute], chosen: Chosen) -> list[Method]:
    """The default methods for density, viscosity, heat capacity and conductivity, where they exist."""
    return [found[0] for property in PROPERTIES if (found := covering(property, solutes, chosen))]


def default(property: str, solutes: Collection[Solute], chosen: Chosen) -> Method:
    """The method that is used when the caller names none."""
    if property in chosen:
        return chosen[property]
    if chosen and any(name in chosen for name in FOLLOWS.get(property, ())):
        first, *others = (default(name, solutes, chosen) for name in FOLLOWS[property])
        if not others:
            return _offered(property, solutes, chosen)[first.name]
        density = others[0]
        ratio = kinematic(first, density.equation, density.range)
        return replace(ratio, name=f"{first.name} / {density.name}", fit=first.fit or density.fit)
    for solute in solutes:
        if not solute.built_in:
            return _named(property, RECOMMENDED, solutes, chosen)
    return METHODS[property][RECOMMENDED]


def _refuse_fit_in_mixture(name: object, solutes: Collection[Solute]) -> None:
    for solute in solutes:
        if str(name) in fits_of([solute]):
            raise BrineError(
                f"Method {name!r} is a fit of {solute} alone in water, so it does not apply to a mixture.",
                advice="Use the recommended model, or measure and fit the mixture itself.",
            )


def _named(property: str, name: str, solutes: Collection[Solute], chosen: Chosen) -> Method:
    """The method of this name. It raises if there is none, or if it does not cover the solutes."""
    offered = _offered(property, solutes, chosen)
    method = offered.get(name) if isinstance(name, str) else None
    if method is not None and not method.objection(solutes):
        return method
    others = [each.name for each in offered.values() if not each.objection(solutes)]
    fits = fits_of(solutes) | {each.name: each.fit for each in chosen.values() if each.fit}
    fit = fits.get(str(name)) if offered else next(iter(solutes))
    if fit is not None:
        subject = f"{fit}" if not offered else f"{fit} by method {name!r}"
        needs = " and ".join(FOLLOWS[property]) if property in FOLLOWS else property
        follows = f" The {property} is calculated from it." if property in FOLLOWS else ""
        raise NotMeasuredError(
            f"The {needs} of {subject} was not measured.{follows} The fit has {', '.join(fit.properties)}.",
            advice=f"Add measurements of {needs}, and fit again.",
        )
    if hasattr(name, "_refit"):
        raise BrineError(
            "A refit is not a method.", hint="Make the brine, or the base, with the refit's method brine."
        )
    if method is None:
        _refuse_fit_in_mixture(name, solutes)
        raise unknown_name(f"{property} method", name, others)
    raise BrineError(
        f"Method {name!r} does not cover {' + '.join(map(str, solutes))}: {method.objection(solutes)}.",
        advice=f"These {property} methods cover it: {', '.join(others)}.",
    )


def choose(property: str, name: str | None, solutes: Collection[Solute], chosen: Chosen) -> Method:
    """The named method, or the default if `name` is None. It warns if the method uses an estimate."""
    method = default(property, solutes, chosen)
    if name is not None and name != method.name:
        method = _named(property, name, solutes, chosen)
    if method.name != RECOMMENDED and method.estimate(solutes):
        warn(f"This result is an estimate: {method.estimate(solutes)}.")
    return method


def rechosen(
    every: str | None, each: Mapping[str, str | None], solutes: Collection[Solute], chosen: Chosen
) -> dict[str, Method]:
    """The chosen methods after a call of `Brine.using`.

    The method `every` is applied to all the properties that it has. The methods in `each` are then applied by
    property.
    """
    names = dict(each)
    if every is not None:
        offers = {property: _offered(property, solutes, chosen) for property in METHODS}
        having = [
            property for property, methods in offers.items() if isinstance(every, str) and every in methods
        ]
        if not having:
            _refuse_fit_in_mixture(every, solutes)
            known = (
                m.name for methods in offers.values() for m in methods.values() if not m.objection(solutes)
            )
            raise unknown_name("method", every, dict.fromkeys(known))
        names = {p: every for p in having if not each.keys() & FOLLOWS.get(p, ())} | names
    kept = {p: method for p, method in chosen.items() if not names.keys() & {p, *FOLLOWS.get(p, ())}}
    new = {p: _named(p, RECOMMENDED if name is None else name, solutes, chosen) for p, name in names.items()}
    merged = kept | new
    not_default = {p for p, method in merged.items() if method.name != RECOMMENDED}
    return {
        p: merged[p]
        for p in METHODS
        if p in not_default or (p in merged and not_default & {*FOLLOWS.get(p, ())})
    }
