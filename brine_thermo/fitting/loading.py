"""Reads a saved fit of either kind."""

from __future__ import annotations

import json
import os

from ..errors import BrineError
from . import activity_result, result

MAX_BYTES = 100_000_000
#: The class, and the format versions that this release reads, for each mark in a saved file.
_KINDS: dict[str, tuple[type[result.Fit | activity_result.ActivityFit], tuple[int, ...]]] = {
    result.KIND: (result.Fit, tuple(result.FORMATS.values())),
    activity_result.KIND: (activity_result.ActivityFit, (activity_result.FORMAT,)),
}


def load(path: str | os.PathLike[str]) -> result.Fit | activity_result.ActivityFit:
    """Read a fit that its method `save` or the command `brine-thermo fit` wrote. It is not registered.

    Parameters
    ----------
    path : str or Path
        A file of up to 100 MB.

    Returns
    -------
    Fit or ActivityFit

    Examples
    --------
    >>> from brine_thermo.fitting import fit
    >>> import numpy as np
    >>> T, w = np.meshgrid([263.15, 273.15, 293.15, 313.15], [0.2, 0.3, 0.4])
    >>> lab = {"T": T.ravel(), "lactate": w.ravel(), "density": (1100 + 500 * w - 0.35 * T).ravel()}
    >>> result = fit(lab, "lactate")
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     result.save(f"{folder}/lactate.json")
    ...     load(f"{folder}/lactate.json")
    <Fit of lactate: density>
    """
    with open(path, "rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise BrineError(f"{path} is not a saved fit: it is larger than {MAX_BYTES // 10**6} MB.")
    try:
        stored = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise BrineError(f"{path} is not a saved fit: it is not valid JSON ({error}).") from None
    if not isinstance(stored, dict) or str(stored.get("kind")) not in _KINDS:
        raise BrineError(f"{path} is not a saved fit.")
    kind, formats = _KINDS[stored["kind"]]
    if stored.get("format") not in formats:
        raise BrineError(
            f"{path} has format version {stored.get('format')!r:.20}, and this release reads "
            f"{' and '.join(map(str, formats))}.",
            advice="Upgrade brine_thermo.",
        )
    try:
        fit = kind(stored)
        str(fit)  # printing it checks every part
    except (KeyError, TypeError, ValueError, AttributeError, IndexError) as error:
        fault = f"It lacks {error}." if isinstance(error, KeyError) else error
        raise BrineError(f"{path} is a damaged fit. {fault}") from error
    return fit
