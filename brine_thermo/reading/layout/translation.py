"""Translates the German, French and Spanish words in data/header_words.csv into English."""

from __future__ import annotations

import csv
import re
import unicodedata
from functools import cache, lru_cache

from ...data.files import data_path


def _without_accents(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text.replace("ß", "ss")))


@cache
def _dictionary() -> tuple[dict[str, str], re.Pattern[str], re.Pattern[str]]:
    """The English for each word, a pattern for a whole word, and a pattern for the end of a compound."""
    with open(data_path("header_words.csv"), encoding="utf-8") as file:
        _, *rows = csv.reader(line for line in file if not line.startswith("#"))
    words = {_without_accents(word): row[0] for row in rows for word in "|".join(row[1:]).split("|") if word}
    english = {word.lstrip("-"): meaning for word, meaning in words.items()}
    longest_first = (re.escape(word).replace(r"\ ", "[ _]") for word in sorted(english, key=len)[::-1])
    whole = rf"(?<![a-z°])({'|'.join(longest_first)})(?:(?<=')|(?![a-z]))"
    ending = rf"[a-z\d]{{3,}}?(?=({'|'.join(word[1:] for word in words if word[0] == '-')})(?![a-z]))"
    return english, re.compile(whole, re.IGNORECASE), re.compile(ending, re.IGNORECASE)


@lru_cache(maxsize=4096)
def translate(text: str) -> str:
    """The text with each known word in English. It is unchanged if it has no such word."""
    english, whole_word, compound = _dictionary()

    def replaced(text: str) -> str:
        return whole_word.sub(lambda word: f"{english[word[1].lower().replace('_', ' ')]} ", text)

    plain = _without_accents(text)
    result = replaced(compound.sub(r"\g<0> ", replaced(plain)))
    return text if result == plain else re.sub(r" (?=[ )\].,]|$)", "", result)
