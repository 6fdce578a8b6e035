"""What the headers of a user's table mean."""

from __future__ import annotations

import re
from difflib import get_close_matches
from typing import NamedTuple

from .. import solutes
from ..errors import BrineError, warn
from ..ground.report import UNITS
from ..solutes import registry
from . import units

_SHOWN_UNIT = {"degC": " (°C)", "degF": " (°F)", "K": " (K)", "%": " (%)", "": " (kg/kg)"}
_BRACKETED = re.compile(r"([^(\[{]*)[(\[{](.*)[)\]}]")
_SYMBOLS = {"density": "rho ρ", "viscosity": "mu μ dynamicviscosity",
            "heat_capacity": "cp specificheat specificheatcapacity",
            "thermal_conductivity": "k", "kinematic_viscosity": "nu", "water_activity": "aw",
            "freezing_point": "tf freezepoint"}  # fmt: skip
_NAMED_SHARE = re.compile(r"([^(\[%]+?)[\s,_]*[(\[]?([^(\[\s]*%[^)\]]*|(?<=[(\[])[^)\]]+)[)\]]?")
#: Stands for the solute of a fit until the header has named it.
ANY_SOLUTE = "concentration"
_CONCENTRATION = ("w", "conc", "concentration", "massfraction")
_KIND_OF = {"freezing_point": "temperature", "water_activity": "fraction", "vapor_pressure": "pressure"}


class Wanted(NamedTuple):
    """What a command looks for in a table, beside temperatures and known solutes."""

    #: Measured properties, of which it needs at least one.
    measured: tuple[str, ...] = ()
    #: For a fit: the name of its solute, which may be new and may have no column.
    solute: str = ""


class Column(NamedTuple):
    """What a header means: `name` is T, a solute or a property. `unit` is None if the cells must say."""

    name: str
    kind: str
    unit: str | None

    @property
    def is_measured(self) -> bool:
        return self.name in UNITS

    @property
    def is_solute(self) -> bool:
        return self.name != "T" and not self.is_measured

    @property
    def heading(self) -> str:
        """The one way in which we write the header of a temperature or a solute."""
        return (
            self.name
            if self.unit is None
            else self.name + _SHOWN_UNIT[units.plain_unit(self.unit, self.kind) or ""]
        )


def _meaning(name: str, wanted: Wanted) -> tuple[str, str] | None:
    word = re.sub(r"[\s_.-]", "", name.lower())
    if word in ("t", "temp", "temperature", "brinetemperature"):
        return "T", "temperature"
    for property in wanted.measured:
        only = ("value", "measured") if len(wanted.measured) == 1 else ()
        if word in (*only, property.replace("_", ""), *_SYMBOLS.get(property, "").split()):
            return property, _KIND_OF.get(property, property)
    bare = re.sub(r"^w|(conc|concentration|content)$", "", word)
    if wanted.solute and (word in _CONCENTRATION or registry.plain(wanted.solute) in (word, bare)):
        return wanted.solute, "fraction"
    solute = solutes.find(word) or solutes.find(bare)
    return (solute.name, "fraction") if solute else None


def interpret(header: str, wanted: Wanted) -> Column | None:
    """The column that a header stands for, if it is one of ours."""
    text = units.tidy(header[:200]).strip('"').lstrip("#").strip()
    if match := _BRACKETED.fullmatch(text):
        meaning = _meaning(match[1], wanted)
        # t (min) is a time.
        if meaning and (meaning[0] != "T" or not re.fullmatch(r"s|sec|min|h|hr|d", match[2].strip().lower())):
            return Column(*meaning, match[2].strip())
    if meaning := _meaning(text, wanted):
        return Column(*meaning, None)
    for cut in re.finditer(r"(?:[\s_,/]+(?:in\s+)?|(?=[%°]))", text):  # as in T_K, T / °C and NaCl %
        unit, meaning = text[cut.end() :].replace("_", "/"), _meaning(text[: cut.start()], wanted)
        if meaning and unit and units.conversion(unit, meaning[1]):
            return Column(*meaning, unit)
    percent, _, rest = text.partition("%")  # as in % NaCl
    meaning = (
        _meaning(rest, Wanted(solute=wanted.solute)) if units.plain_unit(f"{percent}%", "fraction") else None
    )
    return Column(*meaning, "%") if meaning and meaning[0] != "T" else None


def score(cells: list[str], wanted: Wanted) -> int:
    """How much a row looks like the header."""
    columns = (interpret(cell, wanted) for cell in cells if cell)
    return len({"a solute" if column.is_solute else column.name for column in columns if column})


def columns_of(number: int, header: list[str], wanted: Wanted) -> dict[int, Column]:
    """Our columns by position, or an error that names the header's row."""
    columns: dict[int, Column] = {}
    for index, cell in enumerate(header):
        column = interpret(cell, wanted) or _new_solute(cell, wanted)
        if column is None:
            _vet_stranger(number, cell)
        elif column.unit is not None and units.conversion(column.unit, column.kind) is None:
            raise BrineError(
                f"Row {number}: the unit of column {cell!r} is not understood. "
                f"A {column.kind} is written like {units.KINDS[column.kind][1]}."
            )
        elif column.name in (each.name for each in columns.values()):
            raise BrineError(
                f"Row {number}: two columns give {column.name}; rename the one that is not meant."
            )
        else:
            columns[index] = column
    found = list(columns.values())
    measured = {column.name for column in found if column.is_measured}
    example = next(iter(wanted.measured), "")
    needs = {
        "a solute, like 'NaCl (%)'": wanted.solute or any(column.is_solute for column in found),
        "the temperature, like 'T (°C)'": "T" in (column.name for column in found)
        or (measured or {*wanted.measured}) == {"freezing_point"},
        f"the measurements, like '{example} (unit)'": measured or not wanted.measured,
    }
    for what, present in needs.items():
        if not present:
            raise BrineError(f"Row {number}: the header has no column for {what}.")
    return columns


def _new_solute(cell: str, wanted: Wanted) -> Column | None:
    """For a fit that was given no name: a column like 'lactate (%)' names the solute."""
    match = _NAMED_SHARE.fullmatch(units.tidy(cell[:200])) if wanted.solute == ANY_SOLUTE else None
    unit = units.plain_unit(match[2], "fraction") if match else None
    return (
        None
        if match is None or unit is None or match[2] in ("-", "1")
        else Column(match[1].strip(), "fraction", unit)
    )


def _vet_stranger(number: int, cell: str) -> None:
    """A column in per cent may be a solute that we would otherwise leave out in silence."""
    if "%" in cell:
        name = re.sub(r"[(\[].*|%|\s", "", units.tidy(cell[:200])).lower()
        near = get_close_matches(name, [each.name.lower() for each in solutes.known()], n=1, cutoff=0.75)
        if near:
            raise BrineError(
                f"Row {number}: column {cell!r} is no known solute. Did you mean {solutes.find(near[0])}? "
                "If it is not in the brine, rename it."
            )
        warn(f"Column {cell!r} is no known solute, and does not count as part of the brine.")
