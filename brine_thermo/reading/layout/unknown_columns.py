"""The columns that we do not read. None that may be part of the brine is passed over in silence."""

from __future__ import annotations

import re

from ...concentration import mixture_notation, notation
from ...errors import BrineError, did_you_mean, warn
from ...solutes.names import Product, find_product, may_be_chemical, misspelling_of
from ...units import quantities
from ..grid import Grid
from ..numbers import is_zero
from ..request import Request
from . import headers

#: Words that show a per cent, or the like, to be of something else than a solute.
_HARMLESS = re.compile(
    r"(?<![a-z])(humidity|rh|yield|efficiency|load|duty|speed|level|fill(ed)?|full|open(ing)?|valve|"
    r"position|error|"
    r"uncertainty|deviation|dev|std|sd|tolerance|accuracy|difference|change|loss|gain|uptake|pickup|"
    r"drip|shrink|"
    r"moisture|fat|protein|ice|void(age)?|utili[sz]ation|availability|uptime|progress|battery|discount|"
    r"tax|margin|"
    r"price|cost|supplier|lot|date|id)(?![a-z])"
)
_OF_CONCENTRATION = re.compile(
    r"%|‰|per ?cent|(?<![a-z])(pct|wt|pp[mtb]|psu|mol(al|ar)?(ity)?|brix|bx|baum[eé]|proof|abv|"
    r"conc(entration)?|"
    r"fraction|salinity|(m?g|mmol|lbs?|oz)( ?/ ?| per | )(k?g|[md]?l|100|gal)|[wv] ?/ ?[wv])(?![a-z])"
)
_DATE_OR_TIME = re.compile(r"\d+([-/.:])\d+(\1\d+|$(?<=:\d\d))")
#: Distinct cells of a column that are looked through for the name of a solute.
SAMPLE = 1000
#: Shorter names, such as EG, may be someone's initials.
_SHORTEST_NAME = 3
#: Longer cells are not searched.
_LONGEST = 200


def is_amount(cell: str) -> bool:
    """Whether a cell starts with a number, and is no date and no composition."""
    return (
        quantities.starts_with_number(cell)
        and not _DATE_OR_TIME.match(cell)
        and not notation.solute_in(cell[:60])
    )


def _words(header: str) -> str:
    return re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])|_", " ", headers.clean(header)).lower()


def is_harmless(header: str, found: headers.Concentration | None = None) -> bool:
    """Whether a header, which may read as a concentration, is plainly of something else."""
    return not (found and isinstance(found.solute, Product)) and bool(_HARMLESS.search(_words(header)))


def _has_unit(cell: str) -> bool:
    try:
        rest = quantities.split(cell)[1]
    except BrineError:
        return False
    return bool(notation.unit_of(rest) or _OF_CONCENTRATION.match(rest.lower()))


def _why(header: str) -> str:
    """What is wrong with the header of a column of numbers that may be of a solute."""
    text = headers.clean(header)
    if found := notation.solute_in(text):
        if found[1].strip(" _()[]").lower() in ("x", "y"):
            return (
                f"may be a mass or a mole fraction. Head it '{found[0]} (mass fraction)' or '{found[0]} "
                "(mole fraction)'."
            )
        return (
            f"is not understood: it names {found[0]}, but the rest is no unit of concentration. "
            f"Head it like '{found[0]} (wt %)' or '{found[0]} (g/L)'."
        )
    new = headers.new_solute(text)
    guess = did_you_mean(misspelling_of(str(new.solute) if new else text)).replace("'", "")
    return f"is no known solute. {guess or 'If it is one, it is not covered; fit your own data to use it.'}"


def _vet_numbers(header: str, cells: list[str]) -> str:
    """Why a column of numbers is refused, or ''."""
    in_units = bool(_OF_CONCENTRATION.search(_words(header))) or any(map(_has_unit, cells))
    of_solute = notation.solute_in(headers.clean(header))
    if is_harmless(header) or all(map(is_zero, cells)):
        if in_units or of_solute:
            warn(f"Column {header!r} is no known solute, and does not count as part of the brine.")
        return ""
    return _why(header) if in_units or of_solute or may_be_chemical(header) else ""


def _vet_words(header: str, cells: list[str], solutes: set[str]) -> str:
    """Why a column of words is refused, or ''."""
    of_solutes = headers.names_solutes(header)
    for cell in cells:
        named = [find_product(cell)] if of_solutes or len(cell) >= _SHORTEST_NAME else []
        has_amount = len(cell) < _LONGEST and re.search(r"\d ?(%|ppm|m?g/|mol)|= ?0[.,]\d", cell)
        named += [part.name for part in mixture_notation.parts(cell) or ()] if has_amount else []  # type: ignore[misc]
        known = [each for each in named if isinstance(each, Product)]
        if any(each.solute.name not in solutes for each in known) or (
            of_solutes and not known and may_be_chemical(cell)
        ):
            return (
                f"names {cell[:60]!r}, which no other column gives. "
                "Give each solute a column with its amount."
            )
        if has_amount and (found := notation.solute_in(cell)) and found[0].solute.name not in solutes:
            warn(
                f"Column {header!r} mentions {found[0]}, in {cell[:60]!r}; "
                "that does not count as part of the brine."
            )
            break
    return ""


def objection(header: str, cells: list[str], solutes: set[str]) -> str:
    """Why a column with these distinct cells may be part of a brine of these solutes, or ''."""
    numbers: list[str] = []
    words: list[str] = []
    for cell in cells[:SAMPLE]:
        (numbers if is_amount(cell) else words).append(cell)
    return (_vet_numbers(header, numbers) if numbers else "") or _vet_words(header, words, solutes)


def vet(grid: Grid, columns: list[int], solutes: set[str], request: Request) -> None:
    """Refuse, by name, the first of these columns that may be part of a brine of these solutes."""
    for index in columns:
        header = grid.header[index].strip()
        if reason := objection(header, grid.column(index), solutes):
            raise BrineError(
                f"Row {grid.start}: column {header[:80]!r} {reason}",
                advice=request.or_ignore(header),
            )
