"""The package's exceptions and warnings, and helpers that build their messages."""

from __future__ import annotations

import math
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from .spelling import close_matches

_PACKAGE = os.path.dirname(__file__) + os.sep
#: One list of warning messages for each `keeps_warnings` call that is in progress in this thread.
_RECORDERS: ContextVar[tuple[list[str], ...]] = ContextVar("brine_thermo.warnings", default=())

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def join_sentences(*parts: str) -> str:
    """Join the parts that are not empty into one line."""
    return " ".join(filter(None, parts))


class BrineError(ValueError):
    """The input is invalid, or the package has no method for it.

    The message is built from the attributes below, so that a program can use them in its own message.

    Attributes
    ----------
    reason : str
        What is wrong.
    advice : str
        What to do about it. This applies in Python and on the command line. It may be empty.
    hint : str
        Advice that applies only to a direct call from Python. It may be empty.
    flag : str
        The keyword that turns the check off: "extrapolate" or "metastable". It is empty if there is none.
    limit : float or str or None
        The limit that was exceeded: a temperature in K for a phase boundary, or else the range as text.
    place : str
        For an array, the index of the first invalid element and the number of invalid elements.

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> try:
    ...     Brine(NaCl=0.1).density(255.0)
    ... except BrineError as error:
    ...     error.flag, round(error.limit, 1)
    ('metastable', 266.5)
    """

    def __init__(
        self,
        *args: object,
        advice: str = "",
        hint: str = "",
        flag: str = "",
        limit: float | str | None = None,
        place: str = "",
    ) -> None:
        super().__init__(*args)
        self.reason, self.advice, self.hint = super().__str__(), advice, hint
        self.flag, self.limit, self.place = flag, limit, place
        if advice or hint or place:
            self.args = (self._worded(hint),)

    def _worded(self, hint: str = "") -> str:
        """The full message, with the given `hint` as the advice for Python callers."""
        return join_sentences(self.reason, self.advice, hint, self.place)


class OutOfRangeError(BrineError):
    """The state lies outside the range over which a method is known to be valid.

    `extrapolate=True` turns the check off. The attributes are those of `BrineError`.

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> Brine(NaCl=0.2).viscosity(320.0, "simion2015_eq9")
    Traceback (most recent call last):
    brine_thermo.errors.OutOfRangeError: 20 % NaCl at 320.00 K (46.85 °C) is outside the range of method ...
    """


class PhaseError(OutOfRangeError):
    """The brine is not all liquid: it contains ice, or a solute has crystallised.

    `metastable=True` turns the check off. The attributes are those of `BrineError`.

    Examples
    --------
    >>> from brine_thermo import Brine
    >>> Brine(NaCl=0.3).density(293.15)
    Traceback (most recent call last):
    brine_thermo.errors.PhaseError: 30 % NaCl at 293.15 K (20.00 °C) is past saturation: solid NaCl ...
    """


class NotMeasuredError(BrineError):
    """The property is not available, because the user's fit has no measurements of it."""


class BrineWarning(UserWarning):
    """A result was returned, but it may be inaccurate or describe an unsafe condition.

    Examples
    --------
    To make every such warning an error:

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", BrineWarning)
    """


@contextmanager
def without_hints() -> Iterator[None]:
    """Remove the hint and the flag from any `BrineError` that is raised inside the block.

    Use it where the package calls a `Brine` on behalf of the user, who then cannot pass `extrapolate` or
    `metastable`.
    """
    try:
        yield
    except BrineError as error:
        error.args, error.hint, error.flag = (error._worded(),), "", ""
        raise


def warn(message: str) -> None:
    """Issue a `BrineWarning` that points at the first caller outside this package."""
    for messages in _RECORDERS.get():
        messages.append(message)
    frame, level = sys._getframe(), 1
    while frame.f_back and (
        frame.f_code.co_filename.startswith(_PACKAGE) or frame.f_globals.get("__name__") == "contextlib"
    ):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, BrineWarning, stacklevel=level)


def keeps_warnings(make: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Decorate a function so that its result holds, as `warnings`, each message that it warned with.

    The warnings are still issued, and they are kept even if the user's warning filters hide them.
    """

    @wraps(make)
    def recording(*args: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        messages: list[str] = []
        token = _RECORDERS.set((*_RECORDERS.get(), messages))
        try:
            result = make(*args, **keywords)
        finally:
            _RECORDERS.reset(token)
        if messages:
            object.__setattr__(result, "warnings", tuple(dict.fromkeys(messages)))  # results are frozen
        return result

    return recording


def if_known(compute: Callable[[], Any]) -> Any:
    """The value of a property. It is None outside the range, and NaN if a user's fit lacks the property."""
    try:
        return compute()
    except OutOfRangeError:
        return None
    except NotMeasuredError:
        return math.nan


def row_list(rows: Iterable[object]) -> str:
    """List row labels for a message, as in 'row 3' or 'rows 3, 8 and 2 more'."""
    labels = [str(row) for row in rows]
    more = f" and {len(labels) - 5} more" if len(labels) > 5 else ""
    return f"row {labels[0]}" if len(labels) == 1 else f"rows {', '.join(labels[:5])}{more}"


def did_you_mean(names: Iterable[str]) -> str:
    """The sentence "Did you mean ...?" for these names, or '' if there are none."""
    offered = " or ".join(map(repr, names))
    return f"Did you mean {offered}?" if offered else ""


def unknown_name(kind: str, name: object, known: Iterable[str], otherwise: str = "") -> BrineError:
    """The error for a name that is not in `known`.

    It suggests a similar name. If there is none, it gives the advice in `otherwise`.
    """
    known = list(known)
    guess = did_you_mean(close_matches(str(name), known)) or otherwise
    return BrineError(
        f"Unknown {kind} {name!r:.100}.", advice=join_sentences(guess, f"Choose from: {', '.join(known)}.")
    )


@contextmanager
def prefix_errors(place: str) -> Iterator[None]:
    """Put a location, such as "In stage 2", before the message of any `BrineError` raised in the block."""
    try:
        yield
    except BrineError as error:
        raise type(error)(f"{place}: {error.reason}", advice=error.advice, limit=error.limit) from None
