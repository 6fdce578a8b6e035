"""Repeated parts: expands a `repeat` of a plant file, and finds repeats among the parts to be written."""

from __future__ import annotations

import re
from typing import Any

Entry = dict[str, Any]
_COUNTER = re.compile(r"\{i\s*(?:([-+])\s*(\d{1,6}))?\}")
_NUMBER = re.compile(r"(?<!\d)(0|[1-9]\d{0,5})(?!\d)")
#: The keys whose text may hold the counter.
_NAMES = ("name", "start", "end", "branch", "group")
#: A repeat is written for a block of at most this many parts, which comes at least this many times.
_LONGEST_BLOCK, _FEWEST_TIMES = 12, 4


def with_counter(entry: Entry, i: int) -> Entry:
    """A part of a repeat, with {i}, {i+1} and the like replaced by their values."""

    def value(match: re.Match[str]) -> str:
        return str(i + int(f"{match[1]}{match[2]}") if match[1] else i)

    return entry | {
        key: _COUNTER.sub(value, text) for key in _NAMES if isinstance(text := entry.get(key), str)
    }


def unknown_counter(entry: Entry) -> str:
    """The first text in braces that is not the counter, such as {n-1}. It is empty if there is none."""
    names = " ".join(text for key in _NAMES if isinstance(text := with_counter(entry, 0).get(key), str))
    return found[0] if (found := re.search(r"\{[^{}]{0,20}\}", names)) else ""


def _template(first: Entry, second: Entry, i: int) -> Entry:
    """The first entry, with a counter in place of each number that is one more in the second."""
    template = dict(first)
    for key in _NAMES:
        ours, theirs = (_NUMBER.split(each.get(key, "")) for each in (first, second))
        for place in range(1, len(ours) if len(ours) == len(theirs) else 0, 2):
            if int(theirs[place]) == int(ours[place]) + 1:
                ours[place] = f"{{i{int(ours[place]) - i:+d}}}".replace("+0}", "}")
                template[key] = "".join(ours)
    return template


def _repeat_at(entries: list[Entry], start: int) -> Entry | None:
    """The repeat that gives exactly the entries from this one on, as far as it can."""
    if not (numbers := _NUMBER.findall(entries[start]["name"])):
        return None
    for size in range(1, min(_LONGEST_BLOCK, (len(entries) - start) // _FEWEST_TIMES) + 1):
        if entries[start]["kind"] != entries[start + size]["kind"]:
            continue
        first, times = int(numbers[-1]), 0
        block = [_template(entries[start + j], entries[start + size + j], first) for j in range(size)]
        while entries[(at := start + times * size) : at + size] == [
            with_counter(x, first + times) for x in block
        ]:
            times += 1
        if times >= _FEWEST_TIMES and not any(map(unknown_counter, block)):
            return {"kind": "repeat", "first": first, "last": first + times - 1, "parts": block}
    return None


def compressed(entries: list[Entry]) -> list[Entry]:
    """The entries, with a repeat in place of each run that only counts up."""
    found, start = [], 0
    while start < len(entries):
        repeat = _repeat_at(entries, start)
        found.append(repeat or entries[start])
        start += len(repeat["parts"]) * (repeat["last"] - repeat["first"] + 1) if repeat else 1
    return found
