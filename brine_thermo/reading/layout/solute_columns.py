"""Which columns give the solutes, and in what units."""

from __future__ import annotations

import re
from dataclasses import replace

from ...concentration import mixture_notation, notation
from ...concentration.notation import Unit
from ...errors import warn
from ...solutes.names import Product, find_product, misspelling_of, product_named
from ...solutes.registry import name_key
from ...units import quantities
from . import headers, unknown_columns
from .columns import Columns, Share
from .headers import Concentration, Property

#: Stands for the solute of a fit that neither the table nor its user has named.
UNNAMED = "concentration"
#: A density serves as a hydrometer reading where a table has nothing else.
DENSITY = Unit("density", 1.0, "kg/m³")
LACKING = "a solute, like 'NaCl (%)'"
_BY_VOLUME = re.compile(r"by vol|vol\W{0,2}%|%\W?vol|v/v|volume (per ?cent|%|fraction)", re.IGNORECASE)


def _share(table: Columns, index: int, found: Concentration) -> Share:
    """A column with the unit that its header, the titles and the hints give it together."""
    unit, basis = found.words
    hinted = notation.require_unit(table.hints.concentration_unit) if table.hints.concentration_unit else None
    if hinted and (unit is None or (not basis and unit.size == hinted.size)):
        unit = notation.on_basis(hinted, basis) if basis and basis != hinted.basis else hinted
        basis = unit.basis if unit else basis
    title = next(filter(_BY_VOLUME.search, table.grid.titles), None)
    if title and not basis:
        options = (table.request.option("concentration_unit", each) for each in ("vol%", "wt%"))
        raise table.error(
            f"column {table.shown(index)} may be by mass, or by volume as the title "
            f"{title.strip()[:60]!r} has it.",
            f"Give {' or '.join(options)}.",
        )
    return Share(index, found.solute, unit, basis)


def take(table: Columns) -> None:
    """Move the columns of concentrations, and any that name their solutes, to the layout."""
    names = [i for i in table.left if headers.names_solutes(table.grid.header[i]) and table.is_text(i)]
    if names:  # a column for a further solute may be empty
        names = [
            i
            for i in table.left
            if i in names or (headers.names_solutes(table.grid.header[i]) and not table.grid.column(i))
        ]
    table.left |= dict.fromkeys(names)  # a column "salt" that holds words is not of NaCl
    own = _own_solute(table)
    if table.request.fitting:
        _find_new_solute(table, own)
    if names:
        table.left |= {
            i: Concentration(None, notation.Words(None, ""))
            for i in table.left
            if name_key(table.grid.header[i]) == "amount"
        }
    found = [
        _share(table, i, each)
        for i, each in table.left.items()
        if isinstance(each, Concentration) and not unknown_columns.is_harmless(table.grid.header[i], each)
    ]
    shares = [share for share in found if share.solute is not None]
    bare = [share for share in found if share.solute is None]
    shares += _assign(table, bare, shares, names, own)
    table.layout.shares = shares
    table.left = {i: None if isinstance(each, Concentration) else each for i, each in table.left.items()}
    for share in shares:
        table.left.pop(share.index)
        table.left.pop(share.names, None)  # type: ignore[arg-type]
    for share in (each for each in bare if each.index in table.left):
        warn(f"Column {table.shown(share.index)} is not used: other columns give the concentration.")
        del table.left[share.index]
    if not shares:
        _take_mixture(table)
    _refuse_twice(table)
    if table.layout.shares or table.layout.mixture is not None:
        if own and not table.request.fitting and not any(each.solute == own for each in shares):
            raise table.error(f"no column of bare concentrations or hydrometer readings is left for {own}.")
    elif not table.request.fitting and not bare:
        table.lacking.append(LACKING)


def _own_solute(table: Columns) -> Product | str | None:
    """The solute that the user names. That of a fit is new unless it is built in."""
    name = table.hints.solute
    if name is None or not table.request.fitting:
        return None if name is None else product_named(name)
    found = find_product(name)
    return found if found and found.solute.built_in else name


def _find_new_solute(table: Columns, own: Product | str | None) -> None:
    for index, found in table.left.items():
        header = headers.clean(table.grid.header[index])
        if isinstance(own, str) and (words := notation.parse_beside(own, header)):
            table.left[index] = Concentration(own, words)
        elif own is None and found is None and not unknown_columns.is_harmless(header):
            new = headers.new_solute(header)
            table.left[index] = None if new and misspelling_of(str(new.solute)) else new


def _assign(
    table: Columns, bare: list[Share], named: list[Share], names: list[int], own: Product | str | None
) -> list[Share]:
    """The columns that name no solute, each with the one that is meant. Readings yield to concentrations."""
    readings = [each for each in bare if each.unit and (each.unit.is_reading or each.unit.basis == "brix")]
    chosen = [each for each in bare if each not in readings] or readings
    if not names:
        names = [
            i
            for i, found in table.left.items()
            if found is None and any(map(find_product, table.grid.column(i)[:100]))
        ]
    if not (bare or named or table.request.fitting) and (own or names):
        chosen = _density(table)
    if not chosen or (named and chosen is readings and not own and not _adds_sugar(chosen, named)):
        return []
    if own and not (names and table.request.fitting):
        return [replace(each, solute=own) for each in chosen]
    if names and len(names) in (1, len(chosen)):
        return [replace(each, names=index) for each, index in zip(chosen, names * len(chosen))]
    sugar = [notation.implied_solute("", each.unit) for each in chosen]
    if not named and (any(sugar) or table.request.fitting):
        return [replace(each, solute=next(filter(None, sugar), UNNAMED)) for each in chosen]
    first = chosen[0].index
    if named:
        raise table.error(
            f"column {table.shown(first)} may be of another solute, or a measure of the whole brine.",
            f"Name its solute in the header. {table.request.or_ignore(table.grid.header[first])}",
        )
    table.lacking.append(
        f"the solute that {table.shown(first)} measures (name it, as in "
        f"{table.request.option('solute', 'NAME')})"
    )
    for each in bare:
        del table.left[each.index]
    return []


def _adds_sugar(readings: list[Share], named: list[Share]) -> bool:
    """Whether Brix stands beside other solutes alone, so that it may be one more of them."""
    sugars = {notation.implied_solute("", each.unit) for each in readings} - {None}
    return bool(sugars - {each.solute for each in named})


def _density(table: Columns) -> list[Share]:
    for index, found in table.left.items():
        if isinstance(found, Property) and found.name == "density" and found.unit:
            table.require_unit(index, found.unit, "density")
            return [Share(index, None, DENSITY._replace(size=quantities.to_si(1.0, found.unit, "density")))]
    return []


def _take_mixture(table: Columns) -> None:
    """A column whose cells are whole compositions."""

    def holds_mixtures(index: int) -> bool:
        found = (
            part.name
            for cell in table.grid.column(index)[:100]
            for part in mixture_notation.parts(cell) or ()
        )
        return any(
            isinstance(name, Product) or headers.names_solutes(table.grid.header[index]) for name in found
        )

    table.layout.mixture = next(
        (i for i, found in table.left.items() if found is None and holds_mixtures(i)), None
    )
    table.left.pop(table.layout.mixture, None)  # type: ignore[arg-type]


def _refuse_twice(table: Columns) -> None:
    """Two columns may give one solute on different bases, and are then checked against each other."""
    seen: dict[object, int] = {}
    for share in table.layout.shares:
        key = share.solute, share.names, share.unit.basis if share.unit else share.basis
        if (first := seen.setdefault(key, share.index)) != share.index:
            raise table.twice(share.solute or "the concentration", first, share.index)


def solutes_of(table: Columns) -> set[str]:
    """The names of the known solutes that the table's columns give."""
    found: list[object] = [share.solute for share in table.layout.shares]
    for index in {share.names for share in table.layout.shares} - {None}:
        found += map(find_product, table.grid.column(index)[:1000])  # type: ignore[arg-type]
    if table.layout.mixture is not None:
        cells = table.grid.column(table.layout.mixture)[:1000]
        found += (part.name for cell in cells for part in mixture_notation.parts(cell) or ())
    return {each.solute.name for each in found if isinstance(each, Product)}
