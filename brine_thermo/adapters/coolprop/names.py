"""Parses the fluid names of `PropsSI`: whether a name describes a brine, and which brine."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache

from ... import solutes
from ...brine import Brine, access
from ...concentration import conversion, mixture_notation, notation
from ...concentration.bases import Amount
from ...errors import BrineError, prefix_errors
from ...solutes import Solute, registry
from ...solutes.names import find_product

_BACKENDS = ("INCOMP", "BRINE")
_FRACTION = r"(?:\[([^\]]*)\]|-([\d.]+(?:[eE][-+]?\d+)?)%)"
_NAME_AND_FRACTION = re.compile(rf"(.+?){_FRACTION}")
_CODE = re.compile(rf"INCOMP::(\w+){_FRACTION}?")


@dataclass(frozen=True, slots=True)
class Code:
    """What one of CoolProp's codes stands for. `method` is None for the recommended model."""

    solute: Solute
    basis: str
    method: str | None = None

    def brine(self, fraction: float) -> Brine:
        """The brine that has this concentration on the code's basis."""
        if self.basis == "mass":
            brine = access.of_one_solute(self.solute, fraction)
        else:
            brine = Brine.from_concentration(self.basis, {self.solute: fraction})
        return brine.using(self.method) if self.method else brine


@cache
def codes() -> dict[str, Code]:
    """Each of CoolProp's codes that we calculate."""
    found: dict[str, Code] = {}
    for solute in solutes.built_in():
        found |= dict.fromkeys(solute.data.get("coolprop", ()), Code(solute, "mass"))
        found |= {name: Code(solute, *how) for name, how in solute.data.get("coolprop_also", {}).items()}
    return found


def _fraction(in_brackets: str | None, per_cent: str | None, entry: object) -> float | None:
    try:
        if in_brackets is not None:
            return float(in_brackets)
        return None if per_cent is None else notation.to_si(float(per_cent), notation.PER_CENT)
    except ValueError:
        raise BrineError(f"The fraction in {entry!r:.60} is not a number.") from None


def _name_and_fraction(entry: str) -> tuple[str, float | None]:
    """The name and the fraction in MEG[0.3] or MEG-30%."""
    match = _NAME_AND_FRACTION.fullmatch(entry)
    return (match[1], _fraction(match[2], match[3], entry)) if match else (entry, None)


def code_in(fluid: object) -> tuple[Code, float | None] | None:
    """The code and any fraction in a name such as INCOMP::MEG[0.3]. It is None for every other fluid."""
    match = _CODE.fullmatch(fluid) if isinstance(fluid, str) else None
    if match is None:
        return None
    name, in_brackets, per_cent = match.groups()
    code = codes().get(name)
    return None if code is None else (code, _fraction(in_brackets, per_cent, fluid))


def _from_fractions(backend: str, entries: list[str]) -> Brine | None:
    """The brine for entries such as NaCl[0.1] and CaCl2[0.15], or None if they are a fluid of CoolProp's."""
    by_mass = {name: code.solute.name for name, code in codes().items() if backend and code.basis == "mass"}
    shares = [(by_mass.get(name, name), fraction) for name, fraction in map(_name_and_fraction, entries)]
    name, fraction = shares[0]
    forms = [find_product(name) for name, _ in shares]
    if len(forms) == 1 and forms[0] and forms[0].solute.ready_mixed and fraction is None:
        return Brine({name: 1.0})
    given = [(name, x) for name, x in shares if x is not None]
    # Fractions that add up to one leave no water. They describe a pure liquid or a mixture of CoolProp's.
    has_water = abs(sum(x for _, x in given) - 1) > 1e-9 if backend else sum(x for _, x in given) < 1 - 1e-9
    if all(forms) and len(given) == len(shares) and (has_water or backend == "BRINE"):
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
            raise BrineError(
                "A fluid's name cannot hold a reading. Use recipes.from_hydrometer or from_refractometer."
            )
        given.append((str(name), Amount(unit.basis, notation.to_si(number, unit))))
    return Brine(conversion.mass_fractions(conversion.amounts(given)))


def _is_text_notation(text: str) -> bool:
    by_shares = text.endswith("]") or all(map(_NAME_AND_FRACTION.fullmatch, text.split("&")))
    return "=" in text or ("%" in text and not by_shares)


def brine_of(fluid: str) -> tuple[Brine, Code | None] | None:
    """The brine that a fluid name describes, and its code if it has one. It is None for other fluids."""
    try:
        known, fraction = code_in(fluid) or (None, None)
        if known is not None and fraction is not None:
            return known.brine(fraction), known
        backend, _, rest = fluid.rpartition("::")
        if backend and backend not in _BACKENDS:
            return None
        code = re.split(r"[\[-]", rest)[0].upper()
        if backend == "INCOMP" and "&" not in rest and code in codes():
            like = f"INCOMP::{code}[0.2] or INCOMP::{code}-20%"
            raise BrineError(f"Write this solution like {like}, not {rest[:60]!r}.")
        brine = _from_text(rest) if _is_text_notation(rest) else _from_fractions(backend, rest.split("&"))
    except BrineError:
        with prefix_errors(f"In {fluid[:80]!r}"):
            raise
    return None if brine is None else (brine, None)
