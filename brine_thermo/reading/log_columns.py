"""Finds the header of a logger's table, and decides which column holds what."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import islice, zip_longest
from typing import NamedTuple

from ..errors import BrineError, unknown_name
from ..units import quantities
from . import clock
from .layout import headers, tables
from .layout.translation import translate
from .limits import HEADER_DEPTH, Line
from .request import IGNORE, Request

#: What a column of a log can mean, with an example of a header for each.
MEANINGS = {
    "time": "time (s)",
    "date": "date",
    "T": "T (°C)",
    "T_brine": "T_brine (°C)",
    "uptake": "uptake (g/kg)",
}
DESCRIPTIONS = dict(
    zip(MEANINGS, ("time", "date", "temperature of the food", "temperature of the bath", "uptake"))
)
#: The units of a time of two parts, and the factor on its value as hours and minutes.
CLOCK_UNITS = {"hh:mm": 1.0, "h:mm": 1.0, "mm:ss": 1 / 60, "m:ss": 1 / 60, "hh:mm:ss": 1.0}
#: The units of uptake, in kg per kg of food.
UPTAKE_UNITS = {"kg/kg": 1.0, "g/g": 1.0, "g/kg": 1e-3, "mg/g": 1e-3, "%": 0.01, "g/100g": 0.01}
_WORDS = {
    name: re.compile(rf"(?<![a-z])({words})", re.IGNORECASE)
    for name, words in {
        "time": "time|elapsed|clock|date ?time|zeit|uhrzeit|temps\\b|heure|tiempo|hora",
        "date": "date|datum|fecha",
        "bath": "bath|brine|medium|coolant|water|tank|slurry|sole|bad\\b|bain|saumure|salmuera|ba[nñ]o",
        "other": "ambient|room|air\\b|junction|cjc|internal|set ?point|dew|min\\b|max\\b",
        "food": "core|cent|probe|food|product|fish|meat|sample|kern|c(oe|œ)ur",
        "uptake": "uptake|gain",
        "T": "temp|t(?![a-z])",
    }.items()
}


class LogColumn(NamedTuple):
    position: int
    written: str
    #: A key of `MEANINGS`, or '' if the column is not used.
    meaning: str
    unit: str
    #: The text by which the option --column selects this column.
    selector: str


def _is_value(cell: str) -> bool:
    return bool(
        clock.stamp(cell)
        or re.fullmatch(r"[-+−]?[.,]?\d[\d.,]*([eE][-+]?\d+)?\s*(°?[CFK%]|s|min|h)?", cell.strip())
    )


def find_header(lines: Iterable[Line]) -> tuple[int, list[str]]:
    """The number of the last row above the readings, and the headers with any units in the row below them."""
    top = [line for line in islice(lines, HEADER_DEPTH + 1) if any(map(str.strip, line[1]))]
    counts = [sum(map(_is_value, cells)) for _, cells in top]
    for position in range(1, len(top)):
        number, header = top[position - 1]
        has_readings = counts[position] >= 2 and max(counts[position + 1 : position + 4], default=2) >= 2
        if has_readings or (counts[position] == 1 and _is_value(top[position][1][0])):
            words = [cell.strip("()[] ") for cell in header if cell.strip()]
            if counts[position - 1] or len(header) < 2:
                continue
            if position > 1 and all(
                headers.is_unit(x) or _is_time_unit(x) or x in UPTAKE_UNITS for x in words
            ):
                pairs = zip_longest(top[position - 2][1], header, fillvalue="")
                header = [f"{name} ({unit.strip('()[] ')})" if unit.strip() else name for name, unit in pairs]
            return number, header
    return 0, []


def _is_time_unit(unit: str) -> bool:
    return unit.lower() in CLOCK_UNITS or bool(unit and quantities.conversion(unit, "time"))


def _name_and_unit(header: str) -> tuple[str, str]:
    """Split a header such as "Temp, °C (S/N 123)", "t [min]" or "time_s"."""
    text = headers.clean(header)
    inside = [each.strip() for each in re.findall(r"[(\[]([^)\]]*)[)\]]", text)]
    name = re.sub(r"[(\[][^)\]]*[)\]]", " ", text).strip()
    last = re.search(r"(?<=.)(?:[\s_,/]+|(?=°))(°?\s?[^\s_,/°]+)$", name)
    for unit in (*inside, *([last[1]] if last else [])):
        if quantities.degree(unit) or _is_time_unit(unit) or unit.replace(" ", "") in UPTAKE_UNITS:
            return (name if unit in inside else name.removesuffix(unit).strip(" _,/")), unit
    if quantities.degree(name) or name.lower() in ("seconds", "minutes", "hours", "days"):
        return "", name
    return name, ""


def _guess(name: str, unit: str) -> str:
    """The meaning of a header.

    "food" is a temperature that is certainly the food's, and "T" one that may be.
    """
    if name in MEANINGS and not _is_time_unit(unit):
        return "food" if name == "T" else name
    says = {word for word, pattern in _WORDS.items() if pattern.search(f"{name} {translate(name)}")}
    if quantities.degree(unit) or not (_is_time_unit(unit) or says & {"time", "date", "uptake"}):
        is_temperature = quantities.degree(unit) or (not unit and says & {"T", "bath", "food"})
        if not is_temperature or "other" in says:
            return ""
        return {(True, False): "T_brine", (False, True): "food"}.get(("bath" in says, "food" in says), "T")
    return next((word for word in ("uptake", "time", "date") if word in says), "time")


def _overridden(header: list[str], request: Request) -> dict[int, str]:
    """The meaning that the user has given to each column."""
    found = {}
    for name, meaning in tables.overrides(request).items():
        indices = tables.matches(name, header)
        if len(indices) != 1:
            raise (
                BrineError(f"More than one column is headed {name!r}. Name it by its number, such as '#2'.")
                if indices
                else unknown_name("column", name, header)
            )
        if meaning.strip().lower() != IGNORE and not _guess(*_name_and_unit(meaning)):
            raise unknown_name("meaning of a log's column", meaning, [*MEANINGS.values(), IGNORE])
        found[indices[0]] = meaning
    return found


def columns_of(header: list[str], request: Request) -> list[LogColumn]:
    """Every column with its meaning. It raises if two columns may hold the same thing."""
    given, cleaned = _overridden(header, request), list(map(headers.clean, header))
    columns, ranks = [], []
    for index, written in enumerate(cleaned):
        name, unit = _name_and_unit(given.get(index, written))
        meaning = "" if name.lower() == IGNORE else _guess(name, unit)
        selector = written if written and cleaned.count(written) == 1 else f"#{index + 1}"
        unit = unit or _name_and_unit(written)[1]
        columns.append(LogColumn(index, written, meaning.replace("food", "T"), unit, selector))
        # The user's word decides first. A time with a unit is preferred to a clock.
        ranks.append((index in given, meaning == "food" or (meaning == "time" and _is_time_unit(unit))))
    for meaning in MEANINGS:
        rivals = [each for each in columns if each.meaning == meaning]
        best = [each for each in rivals if ranks[each.position] == max(ranks[x.position] for x in rivals)]
        if len(best) > 1:
            advice = f"Say which it is, as in {request.override(best[0].selector, meaning)}."
            if meaning == "T":
                option = request.override(best[1].selector, "T_brine")
                advice += f" If {best[1].written!r} is the bath, also give {option}."
            listed = " and ".join(repr(each.written) for each in best)
            raise BrineError(f"The columns {listed} may each be the {DESCRIPTIONS[meaning]}.", advice=advice)
        for each in rivals:
            columns[each.position] = each if each in best else each._replace(meaning="")
    return columns
