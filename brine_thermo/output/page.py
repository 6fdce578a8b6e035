"""Writes a result as an HTML page, or as tables for a notebook. The templates escape all text."""

from __future__ import annotations

import base64
import io
import math
import os
from collections.abc import Callable, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from .._version import __version__
from ..data.files import data_path
from ..errors import BrineError, warn
from ..units.systems import SYSTEMS, Converter, si
from .entries import Entry, Table, format_number, line_of
from .files import atomic_write
from .report_coolant import Coolant
from .report_inputs import Arguments

#: A notebook shows at most this many rows of a table.
_NOTEBOOK_ROWS = 40


class Contents(NamedTuple):
    """All that a report holds. Values are in SI."""

    title: str
    summary: Sequence[Entry]
    tables: Sequence[Table]
    inputs: Sequence[Table]
    coolants: Sequence[Coolant]
    figures: Callable[[Converter], Sequence[Any]]
    warnings: Sequence[str]
    estimates: Sequence[str]
    methods: Sequence[str]
    #: The command that made the result, as it was typed.
    command: str = ""


@cache
def _templates() -> Any:
    import jinja2

    loader = jinja2.FileSystemLoader(data_path("report"))
    return jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )


def _cell(value: Any, unit: str, convert: Converter) -> str:
    if isinstance(value, Arguments):
        return value.text(convert)
    if isinstance(value, tuple):
        return " to ".join(dict.fromkeys(_cell(each, unit, convert) for each in value))
    if isinstance(value, str) or value is None or math.isnan(value):
        return value if isinstance(value, str) else ""
    shown, name = convert(value, unit)
    return f"{round(shown, 2) + 0.0:.2f}" if unit == "K" and name else format_number(shown)


def _shown(table: Table, convert: Converter, most_rows: int | None = None) -> dict[str, Any]:
    """A table as text, without the columns that are empty."""
    cells = [
        [_cell(x, unit, convert) for x, (_, unit) in zip(row, table.columns)]
        for row in table.rows[:most_rows]
    ]
    used = [i for i in range(len(table.columns)) if any(row[i] for row in cells)]
    is_text = [all(isinstance(row[i], str | Arguments) for row in table.rows) for i in used]
    return {
        "title": table.title,
        "columns": [
            (table.columns[i][0], convert(0.0, table.columns[i][1])[1], text)
            for i, text in zip(used, is_text)
        ],
        "rows": [list(zip((row[i] for i in used), is_text)) for row in cells],
        "left_out": len(table.rows) - len(cells),
    }


def _lines(entries: Sequence[Entry], convert: Converter) -> list[tuple[str, str, str]]:
    return [line_of(each._replace(label=each.full_label or each.label), convert) for each in entries]


def _coolant(coolant: Coolant, convert: Converter) -> dict[str, Any]:
    rows = []
    for value, band in coolant.rows():
        rounded = band._replace(value=float(f"{band.value:.2g}")) if band else None
        rows.append((*line_of(value, convert), " ".join(line_of(rounded, convert)[1:]) if rounded else ""))
    return {"role": coolant.role, "name": coolant.name, "rows": rows}


def _image(figure: Any) -> dict[str, str]:
    """A figure as an image inside the page. An image cannot run a script, whatever text it holds."""
    figure.savefig(drawing := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return {
        "data": base64.b64encode(drawing.getvalue()).decode(),
        "title": " ".join(text.get_text() for text in figure.texts),
    }


def write(path: str | os.PathLike[str], contents: Contents, convert: Converter, title: str | None) -> None:
    """Write the report."""
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in (".html", ".htm"):
        raise BrineError(
            f"A report is an HTML page, so its name must end in .html, not {str(path)!r:.60}.",
            advice="For a PDF, open the page in a browser and print it.",
        )
    if not (can_plot := bool(find_spec("matplotlib"))):
        warn(
            "The report has no plots, because they need matplotlib. Install it, or this package's 'plot' "
            "extra."
        )
    by_method: dict[tuple[str, str], dict[str, None]] = {}
    by_estimate: dict[tuple[str, str], dict[str, None]] = {}
    for coolant in contents.coolants:
        for method in coolant.methods():
            by_method.setdefault((method.name, method.source), {})[method.property] = None
            if method.estimate:
                for reason in method.estimate.split("; "):
                    by_estimate.setdefault((coolant.name, reason), {})[method.property] = None
    estimates = [
        *contents.estimates,
        *(f"{', '.join(names)} of {brine}: {why}" for (brine, why), names in by_estimate.items()),
    ]
    text = (
        _templates()
        .get_template("page.html")
        .render(
            title=contents.title if title is None else str(title),
            kind=contents.title,
            units={"si": "SI", "metric": "metric", "us": "US"}[
                next(name for name, each in SYSTEMS.items() if each is convert)
            ],
            version=__version__,
            summary=_lines(contents.summary, convert),
            tables=[_shown(table, convert) for table in contents.tables if table.rows],
            inputs=[_shown(table, convert) for table in contents.inputs],
            coolants=[_coolant(each, convert) for each in contents.coolants],
            images=[_image(figure) for figure in contents.figures(convert)] if can_plot else [],
            warnings=contents.warnings,
            estimates=list(dict.fromkeys(estimates)),
            properties=[(", ".join(properties), *method) for method, properties in by_method.items()],
            methods=contents.methods,
            command=contents.command,
        )
    )
    with atomic_write(Path(path)) as file:
        file.write(text.encode("utf-8", "replace"))


def for_notebook(summary: Sequence[Entry], tables: Sequence[Table], warnings: Sequence[str]) -> str:
    """The summary, the tables and the warnings, as a fragment of HTML."""
    shown = [_shown(table, si, _NOTEBOOK_ROWS) for table in tables if table.rows]
    return (
        _templates()
        .get_template("notebook.html")
        .render(summary=_lines(summary, si), tables=shown, warnings=warnings)
    )
