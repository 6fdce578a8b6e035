"""Results that print as an aligned summary with units, and write themselves as a report."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterator
from dataclasses import field, fields
from functools import wraps
from typing import Any, ClassVar, ParamSpec, TypeVar

import numpy as np

from ..brine import Brine, margins
from ..units.systems import Converter, si, system_named
from . import page, report_inputs
from .entries import Entry as Entry
from .entries import Row as Row
from .entries import Table as Table
from .entries import align_columns as align_columns
from .entries import format_number as format_number
from .entries import rows_in as rows_in
from .entries import summary as summary
from .entries import text_table as text_table
from .report_coolant import Coolant

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
#: The arguments and fields that may hold the temperature of a result's brine.
_BRINE_TEMPERATURES = ("T", "T_brine", "T_in", "T_out", "T_supply", "T_return")


def summary_field(label: str, unit: str = "", full_label: str = "", **settings: Any) -> Any:
    """A dataclass field that appears in the summary. One added after a release needs a `default`."""
    return field(metadata={"label": label, "unit": unit, "full_label": full_label}, **settings)


def ice_field(label: str, unit: str = "%", full_label: str = "") -> Any:
    """A `summary_field` for a slurry. Without ice it is zero or empty, and is not printed."""
    metadata = {"label": label, "unit": unit, "full_label": full_label, "optional": True}
    return field(metadata=metadata, default=0.0 if unit else "")


def estimate_field() -> Any:
    """The `ice_field` that names what is an estimate."""
    return ice_field("estimated, not measured", "")


def keeps_inputs(make: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Decorate a function so that its `Report` holds the arguments that the user gave."""
    names = list(inspect.signature(make).parameters)

    @wraps(make)
    def recording(*args: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        result = make(*args, **keywords)
        given = (*zip(names, args), *keywords.items())
        object.__setattr__(result, "_given", {name: report_inputs.storable(value) for name, value in given})
        return result

    return recording


class Report:
    """Base class of a result dataclass. Its `summary_field` fields are printed, and listed by `rows`."""

    # The warnings and the inputs are neither dataclass fields nor in `vars(result)`, so both hold only
    # results.
    __slots__ = ("_given", "_warnings")
    #: The heading of the report, and the methods of the calculation with their sources.
    _title: ClassVar[str] = "Result"
    _methods: ClassVar[tuple[str, ...]] = ()
    #: Whether the report adds the warning of a small margin to freezing, because the calculation has none.
    _adds_margin_warning: ClassVar[bool] = False

    @property
    def _inputs(self) -> dict[str, Any]:
        """The arguments of the call that made this result. An earlier release did not keep them."""
        return getattr(self, "_given", {})

    @property
    def warnings(self) -> tuple[str, ...]:
        """The messages of the warnings that were raised while the result was made."""
        return getattr(self, "_warnings", ())

    @warnings.setter
    def warnings(self, messages: tuple[str, ...]) -> None:
        object.__setattr__(self, "_warnings", messages)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"warnings": self.warnings, "_given": self._inputs}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        object.__setattr__(self, "_warnings", vars(self).pop("warnings", ()))
        object.__setattr__(self, "_given", vars(self).pop("_given", {}))

    def rows(self, units: str = "si") -> list[Row]:
        """The lines of the printed summary as data, for a table or a report.

        Parameters
        ----------
        units : str, optional
            "si", "metric" or "us", as in the commands' option --units. Each row names its own unit,
            which may be a multiple such as kW or mm.

        Returns
        -------
        list of (label, value, unit)
            Named tuples, which `pandas.DataFrame` takes directly. Values are not rounded.

        Examples
        --------
        >>> from brine_thermo import Brine, pipe
        >>> drop = pipe.pressure_drop(Brine(), 293.15, mass_flow=1.96, diameter=0.05, length=30)
        >>> [(round(row.value, 2), row.unit) for row in drop.rows("us") if row.label == "velocity"]
        [(3.28, 'ft/s')]
        """
        return rows_in(self._entries(), units)

    def report(self, path: str | os.PathLike[str], units: str = "si", title: str | None = None) -> None:
        """Write one self-contained HTML page, with the inputs, results, plots, warnings and methods.

        Parameters
        ----------
        path : str or Path
            The file to write. Its name must end in .html. The plots need matplotlib.
        units : str, optional
            "si", "metric" or "us".
        title : str, optional
            The heading, such as the name of the project.

        Examples
        --------
        >>> import tempfile
        >>> from brine_thermo import Brine, pipe
        >>> loop = pipe.size_loop(Brine(CaCl2=0.28), T_supply=248.15, T_return=251.15, duty=150e3, length=120)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     loop.report(f"{folder}/loop.html", units="metric")
        """
        page.write(path, self._contents(), system_named(units), title)

    def _contents(self) -> page.Contents:
        entries, coolants = list(self._entries()), self._coolants()
        added = [margins.margin_at(x.brine, x.T).warning for x in coolants if self._adds_margin_warning]
        warnings = list(dict.fromkeys(filter(None, [*self.warnings, *added])))
        return page.Contents(
            self._title, entries, self._tables(), self._input_tables(), coolants, self._figures,
            warnings, self._estimates(), self._methods,
        )  # fmt: skip

    def _repr_html_(self) -> str:
        """The tables that a notebook shows."""
        return page.for_notebook(list(self._entries()), self._tables(), self.warnings)

    def _tables(self) -> list[Table]:
        """The results beyond the summary."""
        return []

    def _input_tables(self) -> list[Table]:
        return report_inputs.tables(self._inputs)

    def _figures(self, convert: Converter) -> list[Any]:
        return []

    def _estimates(self) -> list[str]:
        """What is an estimate in the calculation, apart from the properties of the brine."""
        return [text] if (text := getattr(self, "estimate", "")) else []

    def _coolants(self) -> list[Coolant]:
        """The brines, each at its lowest temperature."""
        known = self._inputs | vars(self)
        temperatures = [
            known[name] for name in _BRINE_TEMPERATURES if isinstance(known.get(name), float | int)
        ]
        if not (isinstance(brine := known.get("brine"), Brine) and temperatures) or any(
            map(np.ndim, brine.composition.values())
        ):
            return []
        return [Coolant("", brine, float(min(temperatures)))]

    def _entries(self) -> Iterator[Entry]:
        for each in fields(self):  # type: ignore[arg-type]
            # A result stored by an earlier release lacks the fields that were added since.
            value: Any = getattr(self, each.name, None)
            about = dict(each.metadata)
            is_left_out = about.pop("optional", False) and not np.count_nonzero(value)
            if "label" in about and value is not None and not is_left_out:
                yield Entry(value=value, **about)

    def _text(self, convert: Converter = si) -> str:
        return summary(self._entries(), convert)

    def __str__(self) -> str:
        return self._text()
