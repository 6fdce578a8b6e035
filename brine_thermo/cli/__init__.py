"""The `brine-thermo` command (docs/command-line.md)."""

from __future__ import annotations

import os
import re
import signal
import sys
import threading
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from .._version import __version__
from ..concentration import notation
from ..errors import BrineError, BrineWarning
from ..units import quantities
from .commands.batch import batch
from .commands.calibrate import calibrate
from .commands.compare import compare
from .commands.coolants import coolants
from .commands.export import export
from .commands.fit import fit
from .commands.formulate import formulate
from .commands.freeze import freeze
from .commands.mix import mix
from .commands.phases import phases
from .commands.pipe import pipe
from .commands.props import props
from .commands.run import run
from .commands.table import table

_BARE_NUMBER = re.compile(r"([^=]+=)?[-−+]?[\d./-]*\d\.?")
#: The exit status after a signal is this plus its number.
_SIGNALLED = 128


def _is_unit(word: str) -> bool:
    if word.startswith("-") or not word.strip("1 ") or os.path.exists(word):
        return False
    return bool(notation.unit_of(word) or any(quantities.conversion(word, kind) for kind in quantities.KINDS))


def _rejoin(args: Sequence[str]) -> list[str]:
    """Undo the shell's splitting of a quantity such as -10 °C."""
    joined: list[str] = []
    for arg in args:
        if joined and _BARE_NUMBER.fullmatch(joined[-1]) and _is_unit(arg):
            joined[-1] += arg
        else:
            joined.append(arg)
    return joined


@contextmanager
def _orderly_stop() -> Iterator[None]:
    """Turn a request to stop into an exception, so that half-written files are removed."""
    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    stops = [getattr(signal, name) for name in names if hasattr(signal, name)]
    stops = [each for each in stops if signal.getsignal(each) == signal.SIG_DFL]
    for each in stops:
        signal.signal(each, lambda number, _: sys.exit(_SIGNALLED + number))
    try:
        yield
    finally:
        for each in stops:
            signal.signal(each, signal.SIG_DFL)


def _say(kind: str, message: object) -> None:
    click.echo(f"{kind}: {' '.join(str(message).split())}", err=True)


def _warn_of_repeats(command: click.Command, args: list[str]) -> None:
    """Warn about an option that takes one value and is given more than once."""
    parser = command.make_parser(click.Context(command, resilient_parsing=True))
    for option, count in Counter(parser.parse_args(list(args))[2]).items():
        if count > 1 and isinstance(option, click.Option) and not (option.multiple or option.is_flag):
            _say("warning", f"{option.opts[-1]} is given {count} times. Only the last value is used.")


def _drop_output() -> None:
    """Discard standard output, so that Python does not try to write it again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _Commands(click.Group):
    """Turns every error and warning into one line on standard error."""

    def resolve_command(self, context: click.Context, args: list[str]) -> Any:
        name, command, rest = super().resolve_command(context, args)
        if command is not None:
            _warn_of_repeats(command, rest)
        return name, command, rest

    def main(self, args: Sequence[str] | None = None, *rest: Any, **options: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):  # an encoding that lacks ° must not cause a crash
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="replace")
        typed = _rejoin(sys.argv[1:] if args is None else args) or ["--help"]
        options["standalone_mode"], options["obj"], status = False, typed, 1
        with _orderly_stop(), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("default", BrineWarning)
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            try:
                status = super().main(typed, *rest, **options) or 0
            except click.ClickException as error:
                _say("error", error.format_message())
                status = error.exit_code
            except BrineError as error:
                _say("error", error._worded())
            except click.Abort:
                status = _SIGNALLED + signal.SIGINT
            except BrokenPipeError:  # the program that reads our output, such as `head`, has stopped
                _drop_output()
            except OSError as error:
                _say("error", f"{error.filename}: {error.strerror}" if error.filename else error)
        sys.exit(status)


@click.group(
    cls=_Commands,
    commands=[
        props,
        table,
        phases,
        mix,
        formulate,
        coolants,
        pipe,
        freeze,
        calibrate,
        run,
        compare,
        batch,
        fit,
        export,
    ],
    context_settings={"help_option_names": ["--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="brine-thermo")
def main() -> None:
    """Properties of cold brines, and the pipes and freezers that use them.

    Write quantities with their units: -10C, 14F, 20% (by mass), 40%vol, 150kW, 40TR, 4in, 50gpm.

    \b
    Example:
      brine-thermo props NaCl=20% -T -10C
    """
