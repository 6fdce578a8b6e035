"""Both kinds of fit consist of plain data, by which they are saved, pickled and compared."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..output.files import atomic_write


def row_label(row: Any) -> int | str:
    """The label of a row of the user's table, as it is stored."""
    return int(row) if isinstance(row, int | np.integer) else str(row)


class Stored:
    """The base class of `Fit` and `ActivityFit`."""

    def __init__(self, stored: Mapping[str, Any]) -> None:
        self._stored = {key: value for key, value in stored.items() if key not in ("account", "warnings")}
        self.account: list[dict[str, Any]] = list(stored.get("account", ()))
        self.warnings: tuple[str, ...] = tuple(stored.get("warnings", ()))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fit and its points as versioned JSON, which `load` reads in any later release.

        Parameters
        ----------
        path : str or Path
            An old file is replaced only once the new one is complete.

        Examples
        --------
        >>> from brine_thermo.fitting import fit, load
        >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
        >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
        >>> result = fit(lab, "lactate")
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     result.save(f"{folder}/lactate.json")
        ...     load(f"{folder}/lactate.json") == result
        True
        """
        with atomic_write(Path(path)) as file:
            file.write(json.dumps(self._as_data(), allow_nan=False).encode() + b"\n")

    def _as_data(self) -> dict[str, Any]:
        return self._stored | {"account": self.account, "warnings": list(self.warnings)}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._as_data(),)

    def __eq__(self, other: object) -> bool:
        return self._stored == other._stored if isinstance(other, Stored) else NotImplemented
