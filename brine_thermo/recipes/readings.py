"""Converts between a brine and its reading on a hydrometer."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import inputs
from ..brine import Brine
from ..brine.access import require_brine
from ..concentration import hydrometers
from ..concentration.hydrometers import T_CALIBRATION
from ..errors import OutOfRangeError, without_hints
from ..numerics import negate

#: No hydrometer for brines reads this density, kg/m³.
_HIGHEST_DENSITY = 5000.0


@without_hints()
def hydrometer(brine: Brine, T: ArrayLike = T_CALIBRATION, scale: str = "sg") -> float | np.ndarray:
    r"""The reading of a hydrometer that is calibrated at 60 °F. The expansion of its glass is neglected.

    .. math:: SG = \rho(T) / \rho_{water}(60 °F), \qquad °Bé = 145 - 145 / SG

    Parameters
    ----------
    brine : Brine
        The sample.
    T : float or array, optional
        Temperature of the sample, [K]
    scale : str, optional
        "sg" (specific gravity), "baume" (US heavy scale) or "salometer" (100 at 26.395 % NaCl). Salometer
        readings are accepted up to 5 degrees beyond each end of the scale.

    Returns
    -------
    reading : float or ndarray

    Examples
    --------
    >>> round(hydrometer(Brine(NaCl=0.233), scale="salometer"), 1)
    88.3
    """
    return hydrometers.reading(require_brine(brine).density(T), hydrometers.scale_named(scale))


@without_hints()
def from_hydrometer(
    solute: str,
    reading: ArrayLike,
    T: ArrayLike = T_CALIBRATION,
    scale: str = "sg",
    method: str | None = None,
) -> Brine:
    """The brine of one solute that gives a `hydrometer` reading.

    Parameters
    ----------
    solute : str
        Name of the only solute in the sample.
    reading : float or array
        The hydrometer's reading, on the scale `scale`.
    T : float or array, optional
        Temperature of the sample, [K]
    scale : str, optional
        "sg", "baume" or "salometer".
    method : str, optional
        A density method, as in `Brine.from_density`.

    Returns
    -------
    Brine

    Examples
    --------
    >>> round(from_hydrometer("CaCl2", 1.220, T=263.15).composition["CaCl2"], 2)
    0.23
    """
    scale, value = hydrometers.scale_named(scale), inputs.numbers(reading, "reading")
    rho = hydrometers.density(value, scale)
    inputs.raise_where(
        negate((rho > 0) & (rho < _HIGHEST_DENSITY)),
        value,
        lambda x: (
            f"A reading of {x:g} is impossible on the scale {scale!r}. Check the reading and the scale. "
            "Water has a specific gravity of 1, and reads 0 on the other scales."
        ),
        OutOfRangeError,
    )
    return Brine.from_density(solute, rho, T, method)
