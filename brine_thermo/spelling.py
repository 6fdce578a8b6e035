"""Finds the known name that a misspelled name was probably meant to be."""

from __future__ import annotations

import re
from collections.abc import Iterable

#: Letters that sound alike, and are therefore often written for one another.
_SOUND_ALIKE = (("ph", "f"), ("ch", "c"), ("k", "c"), ("y", "i"), ("z", "s"))
#: Word lengths that set how many typing errors are tolerated: none in a very short word, where one letter
#: gives another word, and two from the longer length on.
_SHORT, _LONG = 5, 12


def phonetic_key(word: str) -> str:
    """The word in lower case, without spaces or doubled letters, and with one spelling for each sound."""
    word = re.sub(r"[\W_]", "", word.lower())
    for written, heard in _SOUND_ALIKE:
        word = word.replace(written, heard)
    return re.sub(r"(\D)\1", r"\1", word)


def within_edits(edits: int, a: str, b: str) -> bool:
    """Whether a becomes b in at most `edits` steps. A step adds, drops, changes or swaps letters."""
    while a and b and a[0] == b[0]:
        a, b = a[1:], b[1:]
    if a == b or not edits or abs(len(a) - len(b)) > edits:
        return a == b
    rests = [(a[1:], b), (a, b[1:]), (a[1:], b[1:])] + [(a[2:], b[2:])] * (a[:2] == b[1::-1])
    return any(within_edits(edits - 1, *rest) for rest in rests)


def close_matches(typed: str, names: Iterable[str]) -> list[str]:
    """The name of which `typed` is a misspelling, or else the names that contain `typed` as a whole word."""
    names, word = list(names), phonetic_key(typed[:100])
    for edits in range(1 + (len(word) >= _SHORT - 1) + (len(word) >= _LONG)):
        for name in names:
            # A different number means a different item: elbow_30 is not a misspelling of elbow_90. The year
            # in a name may be left out.
            near = any(
                within_edits(edits, word, phonetic_key(each)) for each in (name, re.sub(r"\d{4}", "", name))
            )
            if near and _last_number(typed) in ([], _last_number(name)):
                return [name]
    return [name for name in names if word in map(phonetic_key, name.split("_"))]


def _last_number(text: str) -> list[str]:
    return re.findall(r"\d+", text[:100])[-1:]
