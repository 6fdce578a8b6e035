"""Parses the fluid names of `PropsSI`: whether a name describes a brine, and which brine."""

from __future__ import annotations

import re
from functools import cache

from .. import solutes
from ..brine import Brine
from ..concentration import conversion, mixture_notation, notation
from ..concentration.bases import Amount
from ..errors import BrineError, prefix_errors
from ..solutes import Solute, registry
from ..solutes.names import find_product

_BACKENDS = ("INCOMP", "BRINE")
_NAME_AND_FRACTION = re.compile(
    r"(?P<name>.+?)(?:\[(?P<fraction>[^\]]*)\]|-(?P<percent>[\d.]+(?:[eE][-+]?\d+)?)%)"
)


@cache
def codes() -> dict[str, tuple[Solute, str]]:
    """The solute and the concentration basis for each of CoolProp's codes that we calculate."""
    return {
        code: (solute, basis)
        for solute in solutes.built_in()
        for code, basis in (
            dict.fromkeys(solute.data.get("coolprop", ()), "mass") | solute.data.get("coolprop_also", {})
        ).items()
    }


def _name_and_fraction(entry: str) -> tuple[str, float | None]:
    """The name and the fraction in MEG[0.3] or MEG-30%."""
    match = _NAME_AND_FRACTION.fullmatch(entry)
    if match is None:
        return entry, None
    name, fraction, percent = match.groups()
    try:
        return name, float(fraction) if percent is None else notation.to_si(float(percent), notation.PER_CENT)
    except ValueError:
        raise BrineError(f"The fraction in {entry[:60]!r} is not a number.") from None


def _from_code(entry: str) -> tuple[Brine, str] | None:
    """The brine and its basis, if the entry is written with one of `codes`."""
    name, fraction = _name_and_fraction(entry)
    if name in codes() and fraction is not None:
        solute, basis = codes()[name]
        w = {solute: fraction}
        return Brine(w) if basis == "mass" else Brine.from_concentration(basis, w), basis
    if (code := name.partition("[")[0].upper()) in codes():
        like = f"INCOMP::{code}[0.2] or INCOMP::{code}-20%"
        raise BrineError(f"Write this solution like {like}, not {entry[:60]!r}.")
    return None


def _from_fractions(backend: str, entries: list[str]) -> Brine | None:
    """The brine for entries such as NaCl[0.1] and CaCl2[0.15], or None if they are a fluid of CoolProp's."""
    by_mass = {code: solute.name for code, (solute, basis) in codes().items() if backend and basis == "mass"}
    shares = [(by_mass.get(name, name), fraction) for name, fraction in map(_name_and_fraction, entries)]
    name, fraction = shares[0]
    forms = [find_product(name) for name, _ in shares]
    if len(forms) == 1 and forms[0] and forms[0].solute.ready_mixed and fraction is None:
        return Brine({name: 1.0})
    given = [(name, x) for name, x in shares if x is not None]
    # Fractions that add up to one leave no water. They describe a CoolProp mixture, such as two alcohols.
    if all(forms) and len(given) == len(shares) and (backend or sum(x for _, x in given) < 1 - 1e-9):
        return Brine(solutes.parse(given))
    if backend == "BRINE" and not registry.is_water(entries[0]):
        raise BrineError(
            "A solute is unknown or has no fraction. Write the brine like NaCl[0.1]&CaCl2[0.15]. The known "
            f"solutes are: {', '.join(map(str, solutes.known()))}."
        )
    return Brine() if backend == "BRINE" else None


def _from_text(text: str) -> Brine:
    """The brine for text such as 'NaCl=0.1;CaCl2=0.15' or '10% NaCl + 15% CaCl2'."""
    parts = mixture_notation.parts(text)
    if parts is None:
        raise BrineError(
            "The composition cannot be read. Write a brine like 'NaCl=0.1;CaCl2=0.15' or '10% NaCl + 15% "
            "CaCl2'."
        )
    given = []
    for name, number, unit in parts:
        unit = unit or notation.FRACTION
        if unit.is_reading:
            raise BrineError("A hydrometer reading needs its temperature. Use recipes.from_hydrometer.")
        given.append((str(name), Amount(unit.basis, notation.to_si(number, unit))))
    return Brine(conversion.mass_fractions(conversion.amounts(given)))


def _is_text_notation(text: str) -> bool:
    by_shares = text.endswith("]") or all(map(_NAME_AND_FRACTION.fullmatch, text.split("&")))
    return "=" in text or ("%" in text and not by_shares)


def brine_of(fluid: str) -> tuple[Brine, str] | None:
    """The brine that a fluid name describes, and the basis of its concentration.

    It is None for other fluids.
    """
    backend, _, rest = fluid.rpartition("::")
    if backend and backend not in _BACKENDS:
        return None
    try:
        if backend == "INCOMP" and "&" not in rest and (found := _from_code(rest)):
            return found
        brine = _from_text(rest) if _is_text_notation(rest) else _from_fractions(backend, rest.split("&"))
    except BrineError:
        with prefix_errors(f"In {fluid[:80]!r}"):
            raise
    return None if brine is None else (brine, "mass")
