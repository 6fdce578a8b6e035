"""Checks the columns and titles that are not used. One that may affect the state is refused by name."""

from __future__ import annotations

import re

from ...concentration import bases, mixture_notation, notation
from ...errors import BrineError, did_you_mean, warn
from ...solutes.names import Product, find_product, may_be_chemical, misspelling_of
from ...units import quantities
from ..numbers import is_zero
from ..request import IGNORE
from . import headers
from .columns import Layout, SoluteColumn
from .table import SAMPLE, Table
from .titles import Title, statement_of
from .translation import translate

#: Words that show that a per cent is not a concentration.
_NOT_A_SOLUTE = re.compile(
    r"(?<![a-z])(humidity|rh|yield|efficiency|load|duty|speed|level|fill(ed)?|full|open(ing)?|valve|"
    r"position|error|uncertainty|deviation|dev|std|sd|tolerance|accuracy|difference|change|loss|gain|uptake|"
    r"pickup|drip|shrink|moisture|fat|protein|ice|void(age)?|utili[sz]ation|availability|uptime|progress|"
    r"battery|discount|tax|margin|price|cost|supplier|lot|date|id)(?![a-z])"
)
_OF_CONCENTRATION = re.compile(
    r"%|‰|per ?cent|(?<![a-z])(pct|wt|pp[mtb]|psu|mol(al|ar)?(ity)?|brix|bx|baum[eé]|proof|abv|"
    r"conc(entration)?|fraction|salinity|(m?g|mmol|lbs?|oz)( ?/ ?| per | )(k?g|[md]?l|100|gal)|"
    r"[wv] ?/ ?[wv])(?![a-z])"
)
#: A date, a time, or a chemical's name such as 1-butanol. Each starts with a digit, and is not an amount.
_NOT_AN_AMOUNT = re.compile(r"\d+([-/.:])\d+(\1\d+|$(?<=:\d\d))|\d(,\d)*(-[^\W\d]{3}| ?[a-zA-Z]+(ol|one)$)")
#: Selects the cells that are worth searching for a hydrate or a basis.
_MAY_QUALIFY = re.compile(r"hydrat|h2o|flake|pellet|prill|vol|mol|[a-z]/[a-z]", re.IGNORECASE)
#: Shorter names, such as EG, may be someone's initials.
_SHORTEST_NAME = 3
#: Longer cells are not searched.
_LONGEST = 200


def _is_amount(cell: str) -> bool:
    starts_with_number = quantities.starts_with_number(cell) and not _NOT_AN_AMOUNT.match(cell)
    return starts_with_number and not notation.solute_in(cell[:60])


def is_text(cells: list[str]) -> bool:
    """Whether a column has cells, and none of them is an amount."""
    return bool(cells) and not any(map(_is_amount, cells))


def _spaced(header: str) -> str:
    return re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])|_", " ", translate(headers.clean(header))).lower()


def is_of_something_else(header: str) -> bool:
    """Whether a header such as "humidity (%)" clearly is not a concentration."""
    return bool(_NOT_A_SOLUTE.search(_spaced(header)))


def _unit_of(cell: str) -> str:
    try:
        return quantities.split(cell)[1]
    except BrineError:
        return ""


def shared_unit(cells: list[str]) -> str:
    """The unit that is written in each of the first numbers of a column, or '' if they differ."""
    units = {_unit_of(cell) for cell in cells[:100] if _is_amount(cell)}
    return units.pop() if len(units) == 1 else ""


def qualifier_of(header: str) -> str:
    """A word or a symbol in a header that may change what a concentration means, or ''."""
    named = notation.solute_in(translate(headers.clean(header)))
    symbol = named[1].strip(" _()[]") if named else ""
    return symbol if symbol.lower() in ("x", "y") else headers.qualifier_in(header)


def _problem_with_numbers(header: str, cells: list[str]) -> str:
    """Why a column of numbers may be a solute, or ''."""
    text, units = translate(headers.clean(header)), set(map(_unit_of, cells))
    has_unit = _OF_CONCENTRATION.search(_spaced(header)) or any(
        notation.unit_of(unit) or _OF_CONCENTRATION.match(unit.lower()) for unit in units
    )
    named = notation.solute_in(text)
    if is_of_something_else(header) or all(map(is_zero, cells)):
        if has_unit or named:
            warn(f"Column {header!r} is not a known solute, and does not count as part of the brine.")
        return ""
    if named and qualifier_of(header).lower() in ("x", "y"):
        return (
            f"may be a mass or a mole fraction: '{named[0]} (mass fraction)' or '{named[0]} (mole fraction)'."
        )
    if named:
        return f"is not understood. It names {named[0]}, but the rest is not a unit of concentration."
    if not (has_unit or may_be_chemical(text)):
        return ""
    new = headers.new_solute(text)
    guess = did_you_mean(misspelling_of(str(new.solute) if new else text)).replace("'", "")
    return f"is not a known solute. {guess or 'To use a solute that the package lacks, fit your own data.'}"


def _problem_with_words(header: str, cells: list[str], solutes: set[str]) -> str:
    """Why a column of words may affect the composition, or ''."""
    of_solutes = headers.names_solutes(header)
    for typed in (cell for cell in cells if len(cell) < _LONGEST):
        cell = translate(typed) if of_solutes or len(typed) > _SHORTEST_NAME else typed
        named: list[object] = [find_product(cell)] if of_solutes or len(cell) >= _SHORTEST_NAME else []
        has_amount = re.search(r"\d ?(%|ppm|m?g/|mol)|= ?0[.,]\d", cell)
        named += [part.name for part in mixture_notation.parts(cell) or ()] if has_amount else []
        known = {each.solute.name for each in named if isinstance(each, Product)}
        if known - solutes or (of_solutes and not known and may_be_chemical(cell)):
            return f"names {typed[:60]!r}, which no other column gives. Give each solute a column of amounts."
        if has_amount and (found := notation.solute_in(cell)) and found[0].solute.name not in solutes:
            warn(
                f"Column {header!r} mentions {found[0]} in {typed[:60]!r}, which is not counted in the brine."
            )
            break
    return ""


def problem_with(header: str, cells: list[str], solutes: set[str]) -> str:
    """Why a column with these distinct cells may be part of a brine of these solutes, or ''."""
    amounts = {cell: _is_amount(cell) for cell in cells[:SAMPLE]}
    numbers, words = ([cell for cell in amounts if amounts[cell] == kind] for kind in (True, False))
    return (numbers and _problem_with_numbers(header, numbers)) or _problem_with_words(header, words, solutes)


def _anhydrous_salts(table: Table, layout: Layout) -> list[SoluteColumn]:
    """The columns that we take for the mass of an anhydrous salt, without the user having said so."""
    found = []
    for each in layout.concentrations:
        solute, column = each.solute, table.columns[each.index]
        is_salt = solute is None or (
            isinstance(solute, Product) and solute.solute.forms_hydrates and not solute.waters
        )
        basis = bases.BASES.get(each.unit.basis if each.unit else "mass")
        is_stated = column.overridden or "anhydrous" in translate(column.written).lower()
        found += [each] if is_salt and basis and basis.counts == "kg" and not is_stated else []
    return found


def _hydrate_advice(table: Table, layout: Layout) -> str:
    column = _anhydrous_salts(table, layout)[0]
    meaning = f"{column.solute or 'NAME'}.2H2O ({column.unit.label if column.unit else '%'})"
    return f"For a hydrate, give its formula, as in {table.override(column.index, meaning)}."


def check_columns(table: Table, layout: Layout) -> None:
    """Refuse the first unused column that may affect the state."""
    for index in [index for index, meaning in layout.unused.items() if meaning is None]:
        if problem := _problem_with_column(table, layout, index):
            advice = f"If it does not affect the brine, give {table.override(index)}."
            header, own = table.columns[index].header, table.request.hints.solute
            if not is_text(table.cells(index)):
                meaning = headers.example_meaning(header, layout.missing and own)
                advice = f"{advice} Otherwise put its meaning in place of 'ignore', such as {meaning!r}."
                if layout.missing:
                    option = table.override(index, meaning)
                    advice = f"If it is the concentration, give its meaning as in {option}."
                if layout.missing and not (own or qualifier_of(header)):
                    advice += f" Or name its solute with {table.request.option('solute', 'NAME')}."
            raise table.error(f"column {table.columns[index]} {problem}", advice)


def _problem_with_column(table: Table, layout: Layout, index: int) -> str:
    column, cells = table.columns[index], table.cells(index)
    qualifier = layout.missing and table.request.hints.solute and qualifier_of(column.header)
    if qualifier and not is_text(cells) and not notation.solute_in(translate(column.header)):
        reference = " A hydrometer reading is taken to be at the temperature of its own row."
        problem = f"is not understood, and its word {qualifier!r} may change what the numbers mean."
        return problem + reference * (qualifier.lower() in ("sg", "gravity", "density"))
    if problem := problem_with(column.header.strip(), cells, layout.solutes):
        return problem
    if column.overridden:
        return f"was given the meaning {column.header!r}, which is not understood or not needed."
    has_degrees = any("°" in cell and quantities.degree(_unit_of(cell)) for cell in cells)
    if has_degrees and table.request.hints.T is not None and not headers.is_of_something_else(column.header):
        return "holds temperatures, and another temperature is given as an option."
    words = (cell[:_LONGEST] for cell in cells if not _is_amount(cell) or cell[-1].isalpha())
    suspects = (cell for cell in words if _MAY_QUALIFY.search(translate(cell)) or notation.unit_of(cell))
    return next(filter(None, (_qualifier_in(cell, table, layout, index) for cell in suspects)), "")


def _qualifier_in(cell: str, table: Table, layout: Layout, index: int) -> str:
    """Why a cell of an unused column may change the meaning of the concentrations, or ''."""
    says = statement_of(cell)
    if says.hydrate and _anhydrous_salts(table, layout):
        return (
            f"has {cell[:60]!r}, so the concentration may be of a hydrate. {_hydrate_advice(table, layout)}"
        )
    words = notation.parse(cell) if len(cell) > 1 or cell == "%" else None
    stated = words if words and words.unit else notation.parse(" ".join(says.units))
    follows_numbers = index - 1 in layout.unused and not is_text(table.cells(index - 1))
    if not (stated and any(stated)):
        return ""
    for each in layout.concentrations:
        if each.basis or each.index in layout.units or stated.unit == (each.unit or notation.FRACTION):
            continue
        # A unit that follows another column of numbers belongs to that, unless it completes our header.
        completes = each.unit is None or notation.parse(f"{cell} {each.unit.label}")
        if (completes or not follows_numbers) and (stated.unit or stated.basis != "mass"):
            return f"has {cell[:60]!r}, which may be the unit of {table.columns[each.index]}."
    return ""


def check_titles(table: Table, layout: Layout) -> None:
    """Refuse a title that may affect the state and was not used, or warn if that is unlikely."""
    for title in table.titles.own:
        refusal, warning = _problems_with_title(title, table, layout)
        if refusal and not title.is_sheet_name:
            option = table.request.override(title.written, IGNORE)
            raise BrineError(f"The title {title} {refusal}", advice=f"If it does not apply, give {option}.")
        if refusal or warning:
            warn(f"The {'sheet name' if title.is_sheet_name else 'title'} {title} {refusal or warning}")


def _problems_with_title(title: Title, table: Table, layout: Layout) -> tuple[str, str]:
    """The reason to refuse a title, and the reason to warn about it. Either may be ''."""
    says, request = title.says, table.request
    is_new = request.fitting and not layout.solutes  # the title may describe a new fluid in any way
    others = [] if is_new else [str(each) for each in says.solutes if each.solute.name not in layout.solutes]
    is_unknown = not (is_new or says.solutes) and may_be_chemical(translate(title.text))
    if says.amounts and (others or is_unknown) and "the concentration" not in title.uses:
        return f"gives an amount of {others[0] if others else 'a chemical'}, which no column gives.", ""
    if says.hydrate and _anhydrous_salts(table, layout):
        return f"mentions a hydrate. {_hydrate_advice(table, layout)}", ""
    plain = [
        each for each in layout.concentrations if not (each.basis or table.columns[each.index].overridden)
    ]
    if says.qualifier and plain:
        problem = (
            f"has the word {says.qualifier!r}, which may be the basis of {table.columns[plain[0].index]}."
        )
        meaning = headers.example_meaning(f"{says.qualifier} (%)", plain[0].solute)
        problem += f" To state the basis, give {table.override(plain[0].index, meaning)} or the like."
        is_likely = says.units or says.qualifier.lower().endswith("meter")
        return (problem, "") if is_likely else ("", problem)
    gives_value = "freezing_point" in says.properties and re.search(r"\d ?°", title.text)
    if request.fitting and gives_value and "freezing_point" not in layout.numbers:
        return "", "gives a freezing point that is not used. To fit it, put it in a table."
    if others:
        return "", f"names {others[0]}, which no column gives. It does not count as part of the brine."
    stated = notation.parse(" ".join(says.units))
    given = {each.unit.basis for each in layout.concentrations if each.unit}
    if given and stated and stated.basis not in ("", *given) and not title.uses:
        return "", "gives a unit of concentration that is not used, because the header gives another."
    if request.hints.T is not None and any(abs(T - request.hints.T) > 0.1 for T in says.temperatures):
        return "", "gives a temperature that is not used, because another is given as an option."
    if "T" in layout.numbers and says.temperatures:
        return "", "gives a temperature that is not used, because a column gives the temperature."
    return "", ""
