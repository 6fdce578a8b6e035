"""The `brine-thermo` command (docs/command-line.md)."""

from __future__ import annotations

import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import click

from .. import __version__
from ..errors import BrineError, BrineWarning
from .choosing import coolants
from .comparing import compare
from .fitting import fit
from .freezing import freeze
from .process import pipe
from .properties import mix, props
from .tabulating import batch, table

_LONE_UNIT = re.compile(r"[°º]? ?[CFK]|℃|℉|deg[CF]|%|kW|W|TR|in|ft|mm|m|gpm|kg|lb|L|gal|kPa|bar|psi|\w+/\w+")


def _rejoin(args: Sequence[str]) -> list[str]:
    """Undo the shell's splitting of a quantity such as -10 °C."""
    joined: list[str] = []
    for arg in args:
        if joined and re.fullmatch(r"(\w+=)?[-−+]?[\d.]+", joined[-1]) and _LONE_UNIT.fullmatch(arg):
            joined[-1] += arg
        else:
            joined.append(arg)
    return joined


def _say(kind: str, message: object) -> None:
    click.echo(f"{kind}: {' '.join(str(message).split())}", err=True)


class _Commands(click.Group):
    """Turns every error and warning into one line on standard error."""

    def main(self, args: Sequence[str] | None = None, *rest: Any, **options: Any) -> Any:
        for stream in (sys.stdout, sys.stderr):  # a narrow encoding must not turn a unit into a crash
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="replace")
        typed = _rejoin(sys.argv[1:] if args is None else args) or ["--help"]
        options["standalone_mode"], status = False, 1
        with warnings.catch_warnings():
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
                status = 130
            except BrokenPipeError:  # the reader, such as `head`, has all that it wants
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            except OSError as error:
                _say("error", f"{error.filename}: {error.strerror}" if error.filename else error)
        sys.exit(status)


@click.group(
    cls=_Commands,
    commands=[props, table, mix, coolants, pipe, freeze, compare, batch, fit],
    context_settings={"help_option_names": ["--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="brine-thermo")
def main() -> None:
    """Properties of cold brines, and the pipes and freezers that use them.

    Write quantities with their units: -10C, 14F, 20%, 150kW, 40TR, 4in, 50gpm.

    \b
    Example:
      brine-thermo props NaCl=20% -T -10C
    """
