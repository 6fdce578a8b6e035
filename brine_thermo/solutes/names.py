"""Recognises the names of hydrates, misspelt names of solutes, and the names of other chemicals."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ..errors import BrineError, did_you_mean, join_sentences
from ..spelling import phonetic_key, within_edits
from ..water import M_WATER
from .record import Solute
from .registry import find, is_water, known, name_key

_WATERS = {"hemi": 0.5, "mono": 1, "sesqui": 1.5, "di": 2, "tri": 3, "tetra": 4, "penta": 5, "hexa": 6,
           "hepta": 7, "octa": 8, "deca": 10, "dodeca": 12}  # fmt: skip
_MOST_WATERS = max(_WATERS.values())
_COUNT = r"(?P<waters>\d{1,2}(?:[.,]5)?)?"
_HYDRATES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<solute>.+?)[\s_,(-]*(?P<waters>{'|'.join(_WATERS)})[\s-]?hydrated?\)?",
        rf"(?P<solute>.+?)[\s_]*[.·•∙⋅・*x×,\s_-][\s_]*{_COUNT}[\s-]*H2[O0]",
        r"(?P<solute>.+?)[\s_,-]+(?P<waters>\d{1,2})[\s-]hydrate",
        rf"(?P<solute>.+?)\s*\(H2O\){_COUNT}",
    )
]
_ANHYDROUS = re.compile(r"[\s_,(]*anhydrous[\s_)]*", re.IGNORECASE)
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_LOOK_ALIKE = str.maketrans("i1|0", "lllo")

#: The ends of a word that tell chemicals apart: chloride from chlorite, ethanol from ethanal.
_ENDING = re.compile(r"(ide|ite|ate|ine|ol|al|yl|ane|ene|one|ose|ase)s?$")
#: Shorter names, such as "salt" or "MEG", differ by one letter from too many words to suggest them.
_SHORTEST = 5
_FORMULA = re.compile(
    r"(na|k|ca|mg|li|nh4|\(nh4\)|zn|al|fe|ba|sr|cu|mn|cs|rb|ag|h)\d?h?\d?"
    r"\(?(c[li1]o?|br|oh|no[23]|s\d?o\d|co3|po4|coo|ac|oac|ch3coo)\)?\d?"
    r"|(c\d*h\d+)+\w*|nh3|nh4oh|h2o2|co2|so2|(na|k|li)[if]|na|cl|ca|mg",
)
#: Words that mark a name as a chemical's, or as that of something put in a brine.
_CHEMICAL_WORDS = re.compile(
    r"sodium|potassium|calcium|magnesium|lithium|ammoni|chlor(id|at|it)|bromid|iodid|fluorid|hydroxid|peroxid"
    r"|nitr[ai]t|sul(f|ph)[ai]t|carbonat|phosphat|acetat|formate|lactat|citrat|propionat|ascorbat|"
    r"benzoat|sorbat"
    r"|glycol|glycer|anol\b|diol\b|itol\b|alcohol|(lact|malt|trehal|xyl|mann|sucral)ose|dextrin|starch|syrup"
    r"|molasses|honey|\bacid|vinegar|caustic|\bsoda\b|urea\b|betain|acetone|inhibitor|additive|antifreeze"
    r"|\b(deg|teg|peg|dpg|ipa|tds|stpp)\b(?! ?[cfk]\b)|\bsalts\b|\bsugars\b|\bmilk|\bwhey",
)


class Product(NamedTuple):
    """A solute as it is weighed out, with its molecules of water of crystallisation."""

    solute: Solute
    waters: float = 0.0

    @property
    def share(self) -> float:
        """The mass fraction of the anhydrous solute in it."""
        return 1 / (1 + self.waters * M_WATER / self.solute.molar_mass) if self.waters else 1.0

    def __str__(self) -> str:
        count = "" if self.waters == 1 else f"{self.waters:g}"
        return f"{self.solute}.{count}H2O" if self.waters else self.solute.name


def find_product(spelling: object) -> Product | None:
    """The solute or hydrate of this name, or None."""
    if solute := find(spelling):
        return Product(solute)
    text = str(spelling)[:100].strip().translate(_SUBSCRIPTS)
    if solute := find(_ANHYDROUS.sub("", text)):
        return Product(solute)
    for pattern in _HYDRATES:
        match = pattern.fullmatch(text)
        solute = find(match["solute"]) if match else None
        if match and solute and solute.forms_hydrates:
            count = (match["waters"] or "1").lower()
            waters = _WATERS.get(count) or float(count.replace(",", "."))
            return Product(solute, waters) if 0 < waters <= _MOST_WATERS else None
    return None


def product_named(spelling: object) -> Product:
    """Like `find_product`, but an unknown name raises."""
    found = find_product(spelling)
    if found is None:
        raise BrineError(f"Unknown solute {spelling!r:.100}.", advice=advice_on(str(spelling)))
    return found


def canonical(spelling: object) -> Solute:
    """The solute of this name. A hydrate is refused, because the caller works with the anhydrous salt."""
    found = product_named(spelling)
    if found.waters:
        raise BrineError(
            f"{found} is a hydrate, of which {100 * found.share:.1f} % is {found.solute}.",
            advice=f"This calculation uses the anhydrous solute, so name {found.solute}.",
        )
    return found.solute


def _spellings() -> Iterator[str]:
    for solute in known():
        yield from (solute.name, *solute.aliases)


def _is_misspelling(typed: str, name: str) -> bool:
    """Whether `typed` is the name misspelt, and not the similar name of another chemical."""
    a, b = name_key(typed), name_key(name)
    if a.translate(_LOOK_ALIKE) == b.translate(_LOOK_ALIKE):
        return True
    if len(b) < _SHORTEST or re.search(r"\d|[A-Z].*[A-Z]", name):  # in a formula every letter counts
        salt = name[0].isupper() and "Cl" in name
        return salt and (re.sub(r"\d", "", a) == re.sub(r"\d", "", b) or sorted(a) == sorted(b))
    endings = {found[1] for each in (a, b) if (found := _ENDING.search(each))}
    return len(endings) < 2 and a[:1] == b[:1] and within_edits(1, phonetic_key(a), phonetic_key(b))


def misspelling_of(typed: str) -> list[str]:
    """The name of which this is a misspelling, or the solutes that a word such as "glycol" may mean."""
    typed = typed[:100]
    misspelt = [name for name in _spellings() if _is_misspelling(typed, name)]
    neutral = (each for each in known() if not each.charges)
    alike = [
        each.name for each in neutral if any(name.endswith(f" {name_key(typed)}") for name in each.aliases)
    ]
    return misspelt[:1] or (alike if len(alike) > 1 else [])


def advice_on(name: str) -> str:
    """The advice for a name that is not a known solute."""
    if is_water(name):
        return "Name only the solutes. Water makes up the rest of the brine."
    inside = (find(word) for word in re.split(r"[\s.·,(]+", name[:100]))
    if re.search(r"hydrat|h2o|flake|pellet", name, re.IGNORECASE) and (
        salt := next(filter(None, inside), None)
    ):
        if not salt.forms_hydrates:
            return f"{salt} has no hydrates. Name it as {salt}."
        return f"Give the anhydrous {salt}, or a hydrate with its water, as in {salt}.2H2O."
    return join_sentences(
        did_you_mean(misspelling_of(name))
        or "It is not covered by our data. To use it, fit your own data (docs/fitting.md).",
        f"Choose from: {', '.join(map(str, known()))}.",
    )


def may_be_chemical(text: str) -> bool:
    """Whether some words name something that may be dissolved in a brine, known to us or not."""
    lower = text[:200].translate(_SUBSCRIPTS).lower().replace("_", " ")
    words = re.findall(r"[^\W_]+", lower)
    formulas = [*words, *re.split(r"[\s.·]+", lower)]
    names = [*words, *map(" ".join, pairwise(words))]
    return bool(
        _CHEMICAL_WORDS.search(lower)
        or any(_FORMULA.fullmatch(each) for each in formulas if len(each) > 2 or len(words) == 1)
        or any(_is_misspelling(each, name) for each in names for name in _spellings())
    )
