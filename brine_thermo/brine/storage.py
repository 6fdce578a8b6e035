"""Converts a brine to and from plain data, for storage in the files of other simulators."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..solutes import Solute, canonical
from ..solutes.composition import with_refit
from ..solutes.refit import refit_from, refit_of
from . import Brine
from .access import model_of

#: The versions of the layout. A brine with ice or a refit has the second, which release 0.2.0 refuses.
_FORMAT, _EXTENDED = 1, 2


def as_data(brine: Brine) -> dict[str, Any]:
    """A brine of one composition as names and numbers for JSON, including the records of any fits."""
    model = model_of(brine)
    more: dict[str, Any] = {} if model.yield_stress is None else {"yield_stress": model.yield_stress}
    if refit := refit_of(model.given):
        more["refit"] = refit.text
    return {
        "format": _EXTENDED if more else _FORMAT,
        "w": [[solute.name if solute.built_in else solute.data, x] for solute, x in model.given.items()],
        "using": {
            property: [name, fit and fit.data] for property, (name, fit) in model.stored_choices().items()
        },
    } | more


def from_data(data: Mapping[str, Any]) -> Brine:
    """The inverse of `as_data`."""
    if data["format"] not in (_FORMAT, _EXTENDED):
        raise ValueError(f"it has format {data['format']!r:.20}, and this release reads up to {_EXTENDED}")
    w = {canonical(solute) if isinstance(solute, str) else Solute(solute): x for solute, x in data["w"]}
    brine = Brine(with_refit(w, refit_from(data["refit"])) if "refit" in data else w)
    fits = {name: Solute(fit) for name, fit in data["using"].values() if fit}
    brine.__setstate__({property: (name, fits.get(name)) for property, (name, _) in data["using"].items()})
    return brine.with_ice(data["yield_stress"]) if "yield_stress" in data else brine
