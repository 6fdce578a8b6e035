"""Turns the dates and clock times of a logger into seconds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

_DAY = 86400.0
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_DATE = r"(\d{1,4}|[a-z]{3,9})[-/. ](\d{1,2}|[a-z]{3,9}),?[-/. ](\d{2,4}|\d)"
_CLOCK = (
    r"(\d{1,4}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?\s*(?:([ap])\.?m\.?)?\s*(?:z|utc|gmt|([-+]\d\d):?(\d\d))?"
)
_STAMP = re.compile(rf"(?:{_DATE}(?:,?\s+|t|$))?(?:{_CLOCK})?", re.IGNORECASE)


class Stamp(NamedTuple):
    """A date, a time of day or both, as it was written."""

    #: The three numbers of the date, in the written order. A month's name counts as its number.
    date: tuple[int, ...]
    #: Seconds since midnight, if a time of two parts is hours and minutes. It is None without a time.
    seconds: float | None
    #: Whether the time could be minutes and seconds as well.
    is_ambiguous: bool


def stamp(text: str) -> Stamp | None:
    """The date and time that a cell holds, or None."""
    if not text.strip() or len(text) > 60 or not (match := _STAMP.fullmatch(text.strip())):
        return None
    *parts, hours, minutes, seconds, fraction, half, zone, zone_minutes = match.groups()
    names = [part for part in parts if part and not part.isdigit()]
    if any(name[:3].lower() not in _MONTHS for name in names):
        return None
    day = tuple(int(x) if x.isdigit() else _MONTHS.index(x[:3].lower()) + 1 for x in parts if x)
    if hours is None:
        return Stamp(day, None, False)
    hour = int(hours) % 12 + 12 * (half.lower() == "p") if half else int(hours)
    part = float(f"0.{fraction[1:]}") if fraction else 0.0
    time = 3600 * hour + 60 * int(minutes) + (int(seconds) + part if seconds else 60 * part)
    if zone:
        time -= 3600 * int(zone) + 60 * int(zone[0] + zone_minutes)
    return Stamp(day, time, not (seconds or day or half or zone))


def _days(dates: Sequence[tuple[int, ...]], order: tuple[int, int, int]) -> np.ndarray | None:
    """The day numbers, if the year, the month and the day are at these places of every date."""
    try:
        numbers = {
            each: date(
                each[order[0]] + 2000 * (each[order[0]] < 100), each[order[1]], each[order[2]]
            ).toordinal()
            for each in set(dates)
        }
    except (ValueError, IndexError):
        return None
    return np.array([numbers[each] for each in dates])


def seconds_of(stamps: Sequence[Stamp]) -> np.ndarray | None:
    """The time of each stamp, from any zero. It is None if the dates make no sense in any order.

    Without dates, a clock that falls back by most of a day has passed midnight. Of day-month and month-day,
    the order that gives the shorter log is taken.
    """
    seconds = np.array([each.seconds or 0.0 for each in stamps])
    if not any(each.date for each in stamps):
        return seconds + _DAY * np.append(0, np.cumsum(np.diff(seconds) < -_DAY / 2))
    dates = [each.date for each in stamps]
    found = [days for order in ((0, 1, 2), (2, 1, 0), (2, 0, 1)) if (days := _days(dates, order)) is not None]
    if not found:
        return None
    days = min(found, key=lambda days: abs(np.diff(days)).sum())
    return seconds + _DAY * (days - days[0])
