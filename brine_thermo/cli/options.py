"""Arguments and options that several commands share, and how they print results."""

from __future__ import annotations

import dataclasses
import json
import os
import shlex
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click
import numpy as np

from ..brine import Brine
from ..concentration import notation
from ..errors import BrineError
from ..output import page
from ..output.files import atomic_write, require_output
from ..output.summary import Report
from ..units import quantities, systems
from ..units.systems import Converter

_Item = TypeVar("_Item")
_ANNOUNCED = "brine_thermo.announced"


class Quantity(click.ParamType):
    """A number with a unit, read into SI."""

    def __init__(self, kind: str, read: Callable[[str, str], Any] = quantities.quantity) -> None:
        self.name, self.kind, self.read = kind.split()[-1].split("_")[-1], kind, read

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        try:
            return self.read(value, self.kind) if isinstance(value, str) else value
        except BrineError as error:
            self.fail(str(error), param, ctx)


def quantity(*names: str, kind: str, help: str, **settings: Any) -> Callable[[Any], Any]:
    """An option that takes a `Quantity`."""
    return click.option(*names, type=Quantity(kind), help=help, **settings)


def share(*names: str, help: str) -> Callable[[Any], Any]:
    """An option that takes a per cent or a fraction."""
    return click.option(
        *names, type=Quantity("fraction", lambda text, _: notation.mass_fraction(text)), help=help
    )


def temperatures(required: bool = False) -> Callable[[Any], Any]:
    """The option -T for commands that take several temperatures."""
    many = Quantity("temperature", quantities.series)
    help = "One value, a list, or START:STOP:STEP."
    return click.option("-T", "--temperature", "T", type=many, required=required, help=help)


def given(**options: Any) -> dict[str, Any]:
    """The options that the user gave. The library's defaults apply to the others."""
    return {name: value for name, value in options.items() if value is not None and value != ()}


def exactly_one(what: str, **options: Any) -> tuple[str, Any]:
    """The name and value of the one option that was typed."""
    typed = given(**options)
    if len(typed) != 1:
        raise click.UsageError(
            f"Give {what} with exactly one of {', '.join('--' + name.replace('_', '-') for name in options)}."
        )
    return next(iter(typed.items()))


def need(mode: str, present: dict[str, Any], absent: dict[str, Any]) -> None:
    """Raise unless every option in `present` was given, and none in `absent` was."""
    missing = [name for name, value in present.items() if value is None]
    if missing:
        raise click.UsageError(f"{mode} needs {', '.join(missing)}.")
    if given(**absent):
        flags = [
            option.opts[-1]
            for option in click.get_current_context().command.params
            if option.name in given(**absent)
        ]
        raise click.UsageError(f"{mode} does not take {', '.join(flags)}.")


def require_temperature(T: float | None) -> None:
    if T is None:
        raise click.UsageError("Missing option '-T'. Give the temperature, or --ice for a slurry.")


brine_argument = click.argument("brine", nargs=-1, required=True, metavar="SOLUTE=AMOUNT...")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, always in SI.")
units_option = click.option(
    "--units",
    "convert",
    type=click.Choice(list(systems.SYSTEMS), case_sensitive=False),
    default="si",
    callback=lambda _context, _option, name: systems.SYSTEMS[name],
    help="The units of the output. metric uses °C, mPa s and kJ.",
)
ice_option = share("--ice", help="Mass fraction of ice in a slurry, such as 20%. It sets the temperature.")
plot_option = click.option("--plot", type=click.Path(path_type=Path), metavar="FILE", help="Save a plot.")
output_option = click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write to this file: CSV, or a workbook if its name ends in .xlsx.",
)


def _keep(context: click.Context, option: click.Parameter, value: Any) -> None:
    context.meta[f"brine_thermo.{option.name}"] = value


def _kept(name: str) -> Any:
    return click.get_current_context().meta.get(f"brine_thermo.{name}")


def report_option(command: Any) -> Any:
    """The options --report and --title, which `show` acts on."""
    kept = partial(click.option, expose_value=False, callback=_keep)
    help = "Write a report, with the inputs, results, plots, warnings and methods."
    command = kept("--title", help="The heading of the report.")(command)
    return kept("--report", type=click.Path(path_type=Path), metavar="FILE.html", help=help)(command)


def report_path() -> Path | None:
    """The file that --report names."""
    return _kept("report")


def announce(line: str) -> None:
    """Make `show` print this line above the result."""
    click.get_current_context().meta.setdefault(_ANNOUNCED, []).append(line)


def _plain(item: Any) -> Any:
    if dataclasses.is_dataclass(item):
        names = [each.name for each in dataclasses.fields(item) if each.repr]
        return {name: getattr(item, name) for name in (*names, *getattr(item, "_derived", ()))}
    if hasattr(item, "to_dict"):  # a table of pandas
        return item.to_dict("index")
    if isinstance(item, Brine):
        return dict(item.composition)
    return np.asarray(item).tolist()


def _json(result: Any) -> str:
    """JSON, with null for what is unknown."""
    return json.dumps(json.loads(json.dumps(result, default=_plain), parse_constant=lambda _: None))


def show(
    result: Any,
    as_json: bool,
    convert: Converter,
    text: Callable[[Converter], str] | None = None,
    title: str | None = None,
    for_json: Any = None,
) -> None:
    """Print a result as JSON, or as its own summary unless `text` makes another."""
    require_output()
    context = click.get_current_context()
    if path := report_path():
        # The report may be handed over, so it names files without their folders.
        typed = (
            Path(word).name if os.path.exists(word) or word == str(path) else word for word in context.obj
        )
        contents = result._contents()._replace(command=shlex.join(["brine-thermo", *typed]))
        page.write(path, contents, convert, _kept("title") or title)
    elif _kept("title") is not None:
        raise click.UsageError("--title is the heading of a report, so it needs --report.")
    if not as_json:
        click.echo("\n".join([*context.meta.get(_ANNOUNCED, ()), (text or result._text)(convert)]))
    elif isinstance(result, Report):
        click.echo(_json((for_json or _plain(result)) | {"warnings": result.warnings}))
    else:
        click.echo(_json(for_json or result))


def progress(items: Sequence[_Item]) -> Iterator[_Item]:
    """The items, with a bar on standard error if that is a terminal."""
    with click.progressbar(items, file=sys.stderr, hidden=len(items) < 2 or not sys.stderr.isatty()) as bar:
        yield from bar


def protect(source: Path | None, target: Path | None) -> None:
    """Refuse to write over the file that is being read."""
    if (
        source is not None
        and target is not None
        and source.exists()
        and target.exists()
        and source.samefile(target)
    ):
        raise BrineError(f"{target} is the input file, and will not be overwritten. Choose another name.")


def save_plot(figure: Any, path: Path) -> None:
    """Save a figure in the format that the file's name asks for."""
    kind = path.suffix[1:].lower() or "png"
    if kind not in ("png", "svg", "pdf", "jpg", "jpeg"):
        raise BrineError(f"Cannot save a plot as {path.suffix}; use .png, .svg, .pdf or .jpg.")
    with atomic_write(path) as file:
        figure.savefig(file, format=kind)
