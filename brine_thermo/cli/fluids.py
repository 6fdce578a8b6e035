"""The brine that a command works on: its solutes, `--method` and `--fluid`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from .. import interior, solutes
from ..brine import Brine
from ..errors import BrineError, warn
from ..solutes import Solute, registry
from . import units


def composition(words: Iterable[str], read: Callable[[str, str], Any] = units.quantity) -> dict[Solute, Any]:
    """Mass fractions from words such as NaCl=20%. A ready-mixed product needs no amount."""
    found = {}
    for word in words:
        name, equals, amount = word.partition("=")
        if not equals and registry.is_water(name):
            continue
        if not equals:
            product = solutes.find(name)
            if product is None or not product.ready_mixed:
                raise BrineError(f"Write each solute like NaCl=20%, not {word[:40]!r}.")
            amount = "100%"
        solute = solutes.canonical(name)
        if solute in found:
            raise BrineError(f"{solute} is given twice.")
        found[solute] = read(amount, "fraction")
    return found


def using(brine: Brine, methods: Sequence[str]) -> Brine:
    """The brine with the methods that were typed, as NAME or PROPERTY=NAME; a later one wins."""
    for word in methods:
        property, equals, name = word.rpartition("=")
        brine = brine.using(**{property.lower().replace("-", "_"): name}) if equals else brine.using(name)
    for name in interior.fits_of(list(interior.composition(brine))):
        if name not in {word.rpartition("=")[2] for word in methods}:
            warn(f"The fit {name!r} is loaded but not used. Add --method {name}.")
    return brine


def brine_of(w: Iterable[str] | Mapping[Solute, Any], methods: Sequence[str]) -> Brine:
    """The brine of a composition, or of the words for one."""
    return using(Brine(w if isinstance(w, Mapping) else composition(w)), methods)


def check_methods(table: Iterable[Solute], methods: Sequence[str]) -> None:
    """Refuse methods that cover none of a table's solutes, before any row is tried."""
    errors = []
    for solute in table:
        try:
            brine_of({solute: 0.0}, methods)
            return
        except BrineError as error:
            errors.append(error)
    raise errors[0]


def _load(context: click.Context, _option: Any, paths: tuple[Path, ...]) -> None:
    for path in paths:
        from .. import fitting

        fit = fitting.load(path)
        fit.register()
        context.find_root().call_on_close(fit.unregister)


def choice_options(command: Any) -> Any:
    """The options `--method`, which the command gets as `methods`, and `--fluid`."""
    method = click.option(
        "--method",
        "methods",
        multiple=True,
        metavar="[PROPERTY=]NAME",
        help="Use this method for all that it has, or for one property. Repeatable.",
    )
    fluid = click.option(
        "--fluid",
        type=click.Path(path_type=Path),
        multiple=True,
        metavar="FILE",
        expose_value=False,
        callback=_load,
        help="Load a fit that the fit command saved. Repeatable.",
    )
    return method(fluid(command))
