"""Converts a brine to and from plain data, for storage in the files of other simulators."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..solutes import Solute, canonical
from . import Brine
from .access import model_of

#: The version of the layout that `as_data` writes.
_FORMAT = 1


def as_data(brine: Brine) -> dict[str, Any]:
    """A brine of one composition as names and numbers for JSON, including the records of any fits."""
    model = model_of(brine)
    return {
        "format": _FORMAT,
        "w": [[solute.name if solute.built_in else solute.data, x] for solute, x in model.given.items()],
        "using": {
            property: [name, fit and fit.data] for property, (name, fit) in model.stored_choices().items()
        },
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
