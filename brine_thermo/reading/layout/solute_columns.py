"""Decides which columns give the solutes, and in which units."""

from __future__ import annotations

from dataclasses import replace

from ...concentration import mixture_notation, notation
from ...concentration.notation import Unit, Words
from ...errors import warn
from ...solutes.names import Product, find_product, misspelling_of, product_named
from ...solutes.registry import name_key
from ...units import quantities
from . import headers, unused
from .columns import Layout, SoluteColumn
from .headers import Concentration, Property
from .table import Table
from .translation import translate

#: The name of a fit's solute when neither the table nor the user has named it.
UNNAMED = "concentration"
#: A density serves as a hydrometer reading in a table that has no concentration.
DENSITY = Unit("density", 1.0, "kg/m³")
ANY_SOLUTE = "a solute"


def take(table: Table, layout: Layout) -> None:
    """Add the columns of concentrations to the layout, with any columns that name their solutes."""
    names, own = _name_columns(table, layout), _own_solute(table)
    found = _concentrations(table, layout, names, own)
    columns = [_with_unit(table, index, meaning) for index, meaning in found.items()]
    named = [each for each in columns if each.solute is not None]
    unnamed = [each for each in columns if each.solute is None]
    layout.concentrations = _without_repeats(
        table, named + _assign(table, layout, unnamed, named, names, own)
    )
    for index in found:
        del layout.unused[index]
    for each in layout.concentrations:
        layout.unused.pop(each.index, None)
        layout.unused.pop(each.names, None)  # type: ignore[arg-type]
    for index in found.keys() - {each.index for each in layout.concentrations} if not layout.missing else ():
        warn(f"Column {table.columns[index]} is not used, because other columns give the concentration.")
    if not layout.concentrations:
        _take_mixture(table, layout)
    layout.solutes = _solutes(table, layout)
    if not (layout.concentrations or layout.mixture is not None):
        if not (table.request.fitting or unnamed):
            layout.missing[ANY_SOLUTE] = ""
    elif isinstance(own, Product) and not table.request.fitting and own.solute.name not in layout.solutes:
        index = layout.concentrations[0].index if layout.concentrations else layout.mixture or 0
        raise table.error(
            f"the solute {own} was named, but the columns give {' and '.join(sorted(layout.solutes))}.",
            f"Say which column is {own}, as in {table.override(index, f'{own} (%)')}.",
        )


def _name_columns(table: Table, layout: Layout) -> list[int]:
    """The columns, such as "solute", whose cells hold names. One for a second solute may be empty."""
    headed = {i: table.cells(i) for i in layout.unused if headers.names_solutes(table.columns[i].header)}
    names = [index for index, cells in headed.items() if not cells or unused.is_text(cells)]
    for index in list(
        names
    ):  # a foreign word for "solute" or "brine" may be an English word for another thing
        is_foreign = translate(table.columns[index].header) != table.columns[index].header
        if is_foreign and not any(find_product(translate(cell)) for cell in headed[index][:100]):
            names.remove(index)
    names = names if any(headed[index] for index in names) else []
    layout.unused |= dict.fromkeys(names)  # a column "salt" that holds words is not a concentration
    return names


def _own_solute(table: Table) -> Product | str | None:
    """The solute that the user names. That of a fit is new unless it is built in."""
    name = table.request.hints.solute
    if name is None or not table.request.fitting:
        return None if name is None else product_named(name)
    found = find_product(name)
    return found if found and found.solute.built_in else name


def _concentrations(
    table: Table, layout: Layout, names: list[int], own: Product | str | None
) -> dict[int, Concentration]:
    """The columns that hold concentrations or instruments' readings."""
    request, found, unknown = table.request, {}, {}
    for index, meaning in layout.unused.items():
        column, header = table.columns[index], headers.clean(table.columns[index].header)
        is_named = isinstance(meaning, Concentration) and meaning.solute
        if index in names or (unused.is_of_something_else(header) and not (is_named or column.overridden)):
            layout.unused[index] = None if isinstance(meaning, Concentration) else meaning
            continue
        if request.fitting and isinstance(meaning, Concentration) and _is_index(meaning.words.unit):
            layout.unused[index] = None  # in a data sheet it is one more property
            continue
        new = headers.new_solute(header)
        if isinstance(own, str) and (words := notation.parse_beside(own, header)):
            found[index] = Concentration(own, words)
        elif request.fitting and not own and new and not headers.english_meaning(header):
            # A new solute may have any name, including a foreign name of a built-in solute.
            if isinstance(meaning, Concentration) and (request.as_method or not meaning.solute):
                found[index] = meaning
            elif not misspelling_of(str(new.solute)) or meaning:
                found[index] = new
        elif isinstance(meaning, Concentration):
            found[index] = meaning
        elif names and name_key(header) == "amount":
            found[index] = Concentration(None, Words(None, ""))
        elif own and meaning is None and (cells := table.cells(index)) and not unused.is_text(cells):
            # Any words that are not understood are taken for the solute's name, unless they may be more.
            new = headers.new_solute(translate(header))
            is_only_a_name = not unused.qualifier_of(str(new.solute) if new else header)
            if is_only_a_name and (new or not headers.has_brackets(header)):
                unknown[index] = Concentration(None, new.words if new else Words(None, ""))
    if own is None or names:
        return found
    # The user's solute is that of a lone column of concentrations, whatever its header.
    with_unit = {index: each for index, each in unknown.items() if each.words.unit}
    lone = found or with_unit or ({} if _density(table, layout) or request.fitting else unknown)
    if len(lone) != 1:
        return found
    ((index, (solute, words)),) = lone.items()
    if solute and getattr(solute, "solute", solute) != getattr(own, "solute", own):
        warn(
            f"Column {table.columns[index]} is read as {own}, the solute that was named, and not as {solute}."
        )
        return {index: Concentration(own, words)}
    return found or {index: Concentration(own, words)}


def _with_unit(table: Table, index: int, found: Concentration) -> SoluteColumn:
    """A column with the unit that its header, the options and the titles give it, in that order."""
    (unit, basis), column = found.words, table.columns[index]
    if column.overridden and not (unit or basis) and (written := headers.new_solute(column.written)):
        unit, basis = written.words  # the user has named only the solute
    hint = table.request.hints.concentration_unit
    hinted = notation.require_unit(hint) if hint else None
    if hinted and (unit is None or (not basis and unit.size == hinted.size)):
        unit = notation.on_basis(hinted, basis) if basis and basis != hinted.basis else hinted
        basis = unit.basis if unit else basis
    titles = [] if column.overridden and unit else table.titles.stating("units")
    if not titles or (unit and basis):
        return SoluteColumn(index, found.solute, unit, basis, rename=bool(found.solute))
    stated = " ".join(phrase for title in titles for phrase in title.says.units)
    words = notation.parse(f"{stated} {unit.label if unit else ''} {basis.replace('_per_', '/')}")
    if words is None or any(title.is_of_another_amount for title in titles):
        example = table.override(index, f"{found.solute or 'concentration'} (wt %)")
        raise table.error(
            f"the unit of column {column} is unclear, because the title {titles[-1]} has {stated!r}.",
            f"Give its unit and basis, as in {example}.",
        )
    for title in titles:
        title.uses.append(f"the unit of {column}")
    cells = table.cells(index)
    if unit is None and words.unit == notation.FRACTION:  # that is the default
        words = Words(None, "")
    elif unit is None and all(cell[-1:].isalpha() or "%" in cell for cell in cells):  # each has its own unit
        is_per_cent = words.unit is None or words.unit == notation.on_basis(notation.PER_CENT, words.basis)
        words = words if is_per_cent and words.basis != "mass" else Words(None, "")
    return SoluteColumn(index, found.solute, *words, rename=bool(found.solute))


def _assign(
    table: Table,
    layout: Layout,
    unnamed: list[SoluteColumn],
    named: list[SoluteColumn],
    names: list[int],
    own: Product | str | None,
) -> list[SoluteColumn]:
    """Give a solute to each column whose header names none. A reading is used only if nothing else is."""
    fitting = table.request.fitting
    if named:  # inhibitors shift the index, so it is not checked against a stated concentration
        unnamed = [each for each in unnamed if not _is_index(each.unit)]
    readings = [each for each in unnamed if each.unit and (each.unit.is_reading or _implied(each))]
    chosen = [each for each in unnamed if each not in readings] or readings
    names = names or [
        index
        for index, meaning in layout.unused.items()
        if meaning is None and any(find_product(translate(cell)) for cell in table.cells(index)[:100])
    ]
    if not (unnamed or named or fitting) and (own or names):
        chosen = _density(table, layout)
    # Brix beside other solutes may be one more solute, but any other reading is of the whole brine.
    adds_solute = {_implied(each) for each in readings} - {None, *(each.solute for each in named)}
    if not chosen or (named and chosen is readings and not (own or adds_solute)):
        return []
    if own and not (names and fitting):
        return [replace(each, solute=own) for each in chosen]
    if names and len(names) in (1, len(chosen)):
        return [replace(each, names=index) for each, index in zip(chosen, names * len(chosen))]
    if not named and all(map(_is_brix, chosen)) and (titled := table.titles.single("solutes", "the solute")):
        return [replace(each, solute=titled, rename=True) for each in chosen]
    if not named and (implied := next(filter(None, map(_implied, chosen)), None)):
        return [replace(each, solute=implied) for each in chosen]
    if not named and fitting:
        return [replace(each, solute=UNNAMED) for each in chosen]
    if not named and (titled := table.titles.single("solutes", "the solute")):
        return [replace(each, solute=titled, rename=True) for each in chosen]
    index, unit = chosen[0].index, chosen[0].unit.label if chosen[0].unit else "%"
    if named:
        raise table.error(
            f"column {table.columns[index]} may be of another solute, or a measure of the whole brine.",
            f"To leave it out, give {table.override(index)}. Otherwise name its solute in place of 'ignore'.",
        )
    options = f"{table.request.option('solute', 'NAME')} or {table.override(index, f'NAME ({unit})')}"
    layout.missing[f"the solute that {table.columns[index]} measures"] = options
    return []


def _is_index(unit: Unit | None) -> bool:
    return unit is not None and unit.basis == "refractive_index"


def _is_brix(column: SoluteColumn) -> bool:
    """Whether the column is in Brix, which a refractometer shows for any solute."""
    return column.unit is not None and column.unit.basis == "brix"


def _implied(column: SoluteColumn) -> Product | None:
    """The solute of a scale that is defined for only one, such as Brix."""
    return notation.implied_solute("", column.unit)


def _density(table: Table, layout: Layout) -> list[SoluteColumn]:
    for index, meaning in layout.unused.items():
        unit = meaning.unit if isinstance(meaning, Property) and meaning.name == "density" else None
        if found := quantities.conversion(unit or "", "density"):
            return [SoluteColumn(index, None, DENSITY._replace(size=found[0]))]
    return []


def _take_mixture(table: Table, layout: Layout) -> None:
    """Look for a column whose cells are whole compositions."""
    for index in [index for index, meaning in layout.unused.items() if meaning is None]:
        names = [
            part.name for cell in table.cells(index)[:100] for part in mixture_notation.parts(cell) or ()
        ]
        of_solutes = headers.names_solutes(table.columns[index].header)
        if any(of_solutes or isinstance(name, Product) for name in names):
            layout.mixture = index
            del layout.unused[index]
            return


def _without_repeats(table: Table, columns: list[SoluteColumn]) -> list[SoluteColumn]:
    """Refuse two columns for one solute on one basis, unless the user has chosen one of them."""
    kept: dict[object, SoluteColumn] = {}
    for each in sorted(columns, key=lambda each: not table.columns[each.index].overridden):
        basis = each.unit.basis if each.unit else each.basis
        if len(columns) > 1 and (in_cells := notation.unit_of(unused.shared_unit(table.cells(each.index)))):
            basis = basis if in_cells == notation.PER_CENT else in_cells.basis
        first = kept.setdefault((each.solute, each.names, basis), each)
        both = table.columns[first.index], table.columns[each.index]
        if first is not each and both[0].overridden == both[1].overridden:
            raise table.error(
                f"two columns give {each.solute or 'the concentration'}: {both[0]} and {both[1]}.",
                f"Leave one out, as with {table.override(each.index)}.",
            )
    return [each for each in columns if each in kept.values()]


def _solutes(table: Table, layout: Layout) -> set[str]:
    """The names of the known solutes that the table's columns give."""
    found: list[object] = [each.solute for each in layout.concentrations]
    for index in {each.names for each in layout.concentrations if each.names is not None}:
        found += (find_product(translate(cell)) for cell in table.cells(index))
    for cell in [] if layout.mixture is None else table.cells(layout.mixture):
        found += (part.name for part in mixture_notation.parts(cell) or ())
    return {each.solute.name for each in found if isinstance(each, Product)}
