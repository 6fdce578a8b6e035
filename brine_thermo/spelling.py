"""Tells a slip of the keys from another name."""

from __future__ import annotations

import re
from collections.abc import Iterable

#: Letters that people write for one another when they spell by ear.
_BY_EAR = (("ph", "f"), ("ch", "c"), ("k", "c"), ("y", "i"), ("z", "s"))
#: In a shorter word, one letter makes another word. From the longer length on, two slips are allowed.
_SHORT, _LONG = 5, 12


def phonetic_key(word: str) -> str:
    """The word without its case, spacing, doubled letters and letters that sound alike."""
    word = re.sub(r"[\W_]", "", word.lower())
    for written, heard in _BY_EAR:
        word = word.replace(written, heard)
    return re.sub(r"(\D)\1", r"\1", word)


def within_edits(slips: int, a: str, b: str) -> bool:
    """Whether so many letters added, dropped, changed or swapped make one word of the other."""
    while a and b and a[0] == b[0]:
        a, b = a[1:], b[1:]
    if a == b or not slips or abs(len(a) - len(b)) > slips:
        return a == b
    rests = [(a[1:], b), (a, b[1:]), (a[1:], b[1:])] + [(a[2:], b[2:])] * (a[:2] == b[1::-1])
    return any(within_edits(slips - 1, *rest) for rest in rests)


def close_matches(typed: str, names: Iterable[str]) -> list[str]:
    """The name of which `typed` is a misspelling; or those of which it is one word, as "tuna" is."""
    names, word = list(names), phonetic_key(typed[:100])
    for slips in range(1 + (len(word) >= _SHORT - 1) + (len(word) >= _LONG)):
        for name in names:
            # Another number is another thing: elbow_30 is no slip for elbow_90. A year may be left out.
            near = any(
                within_edits(slips, word, phonetic_key(each)) for each in (name, re.sub(r"\d{4}", "", name))
            )
            if near and _last_number(typed) in ([], _last_number(name)):
                return [name]
    return [name for name in names if word in map(phonetic_key, name.split("_"))]


def _last_number(text: str) -> list[str]:
    return re.findall(r"\d+", text[:100])[-1:]
