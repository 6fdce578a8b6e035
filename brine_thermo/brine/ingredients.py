"""The composition and the enthalpy of each thing that can be put into a batch."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import water
from ..correlations import ranges
from ..equilibrium import solid_properties
from ..errors import BrineError, OutOfRangeError, PhaseError
from ..solutes import Composition, Solute, registry
from ..solutes.names import Product, product_named
from ..validity import checks, inverses, messages
from . import Brine, access
from .phase_model import T_LOWEST

#: The highest temperature of a dry solid or a pure liquid whose own limit is higher, K.
_T_HOTTEST = 373.15
#: A product counts as a moist solid if its assay is at least this share of that of a known solid form.
_MOIST = 0.9


class Ingredient(NamedTuple):
    """The mass fractions of anhydrous solute in an ingredient, and its enthalpy in J/kg."""

    w: Composition
    enthalpy: float


def of_brine(brine: Brine, T: float) -> Ingredient:
    """A brine in equilibrium, with any solids that it has at T."""
    model = access.model_of(brine)
    if not (checks.has_activity_model(model.w) and inverses.is_recommended(model.default_method("enthalpy"))):
        raise BrineError(
            f"The heat of mixing of {brine} is not known, because its enthalpy comes from a fit or from a "
            "method that you chose. Only the recommended model has heats of mixing."
        )
    try:
        return Ingredient(model.given, float(brine.equilibrium(T).enthalpy))
    except OutOfRangeError:
        if len(model.w) != 1 or ranges.share_of_range(model.w) <= 1:
            raise
    ((solute, assay),) = model.w.items()
    return _between_forms(solute, assay, T)


def _checked(name: object, form: solid_properties.Form, T: float) -> Ingredient:
    if T > form.T_max:
        raise PhaseError(
            f"The {name} is given at {messages.format_temperature(T)}, but it melts, boils or loses water "
            f"above {messages.format_temperature(form.T_max)}.",
            advice="Give a lower temperature.",
        )
    if not T_LOWEST <= T <= _T_HOTTEST:
        raise OutOfRangeError(
            f"The {name} is given at {messages.format_temperature(T)}, but its enthalpy is known only from "
            f"{T_LOWEST:g} to {_T_HOTTEST:g} K."
        )
    return Ingredient(form.w, float(form.properties.enthalpy(T)))


def _forms(solute: Solute) -> dict[float, solid_properties.Form]:
    forms = solid_properties.forms_of(solute) if solute.built_in else {}
    if not forms:
        raise BrineError(f"The heat of solution of pure {solute} is not known.")
    return forms


def named(name: str, T: float) -> Ingredient:
    """Water, ice, a crystal, a hydrate or a pure solute."""
    name = water.ICE if name.strip().lower() == water.ICE else name
    if registry.is_water(name):
        if T < water.T0:
            state = f"Water at {messages.format_temperature(T)}"
            raise PhaseError(f"{state} is frozen.", advice="Name it 'ice', or give a higher temperature.")
        return of_brine(Brine(), T)
    if form := solid_properties.named(name):
        return _checked(name, form, T)
    product = product_named(name)
    forms = _forms(product.solute)
    if product.waters not in forms:
        known = ", ".join(str(Product(product.solute, waters)) for waters in forms)
        raise BrineError(f"The heat of solution of {product} is not known.", advice=f"Choose from: {known}.")
    return _checked(product, forms[product.waters], T)


def of_assay(solute: Solute, assay: float, T: float) -> Ingredient:
    """A product that has this mass fraction of anhydrous solute, and water for the rest."""
    return of_brine(Brine({solute: assay}), T) if assay < 1 else _between_forms(solute, assay, T)


def _between_forms(solute: Solute, assay: float, T: float) -> Ingredient:
    """A product beyond the model's range, as a blend of two forms, such as the dihydrate and monohydrate.

    The strongest brine in range counts as a form for a liquid solute, and for a solid that is only moist.
    """
    stable = [form for waters, form in _forms(solute).items() if T <= form.T_max or not waters]
    forms = [_checked(solute, form, T) for form in stable]
    if assay < _MOIST * forms[-1].w[solute] and "pure_density" not in solute.data:
        raise OutOfRangeError(
            f"The enthalpy of {100 * assay:.3g} % {solute} at {messages.format_temperature(T)} is not known. "
            f"It is more concentrated than the {100 * solute.w_max:g} % that the model covers, but "
            "is not a solid."
        )
    if assay < forms[-1].w[solute] - 1e-9:
        forms.append(of_brine(Brine({solute: solute.w_max}), T))
    w, enthalpies = zip(*sorted((form.w[solute], form.enthalpy) for form in forms))
    return Ingredient({solute: assay}, float(np.interp(assay, w, enthalpies)))
