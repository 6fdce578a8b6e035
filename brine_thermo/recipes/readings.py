"""Converts between a brine and its reading on a hydrometer or a refractometer."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import inputs
from ..brine import Brine
from ..brine.access import composition, require_brine
from ..concentration import hydrometers, refractometers
from ..concentration.hydrometers import T_CALIBRATION
from ..errors import OutOfRangeError, without_hints
from ..numerics import negate
from ..solutes.names import product_named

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


@without_hints()
def refractive_index(brine: Brine, scale: str = "index") -> float | np.ndarray:
    r"""The refractive index at 20 °C for the sodium D line, by the equation of Lorentz and Lorenz.

    .. math:: \frac{n^2 - 1}{n^2 + 2} = \rho \sum_i w_i r_i

    The specific refraction r of each solute is our fit to published indices (docs/accuracy.md). The index of
    a mixture is an estimate. Every solute counts as pure, whichever methods the brine uses: the inhibitors
    of a commercial coolant shift its reading.

    Parameters
    ----------
    brine : Brine
        The sample. It must be liquid at 20 °C.
    scale : str, optional
        "index", or "brix" for the reading of a refractometer in degrees Brix.

    Returns
    -------
    reading : float or ndarray

    Examples
    --------
    >>> round(refractive_index(Brine(ethylene_glycol=0.4)), 3)
    1.373
    >>> round(refractive_index(Brine(ethylene_glycol=0.4), scale="brix"))
    25
    """
    scale, w = refractometers.scale_named(scale), composition(require_brine(brine))
    index = refractometers.checked_index(w)
    reading = refractometers.as_reading(index, scale)
    inputs.raise_where(
        negate(reading > -1),
        index,
        lambda n: f"An index of {n:.4f} is past the end of the Brix scale that the package knows.",
        OutOfRangeError,
        advice="Use the scale 'index'.",
    )
    return reading


@without_hints()
def from_refractometer(solute: str, reading: ArrayLike, scale: str = "brix") -> Brine:
    """The brine of one solute that gives a refractometer's reading: the inverse of `refractive_index`.

    Parameters
    ----------
    solute : str
        Name of the only solute in the sample. It is taken as pure: the inhibitors of a commercial coolant
        shift the reading.
    reading : float or array
        The reading at 20 °C, or that of an instrument which corrects to 20 °C.
    scale : str, optional
        "brix" for degrees Brix, or "index" for the refractive index.

    Returns
    -------
    Brine

    Warns
    -----
    BrineWarning
        If the index changes too little with strength, as in strong alcohol; or if a reading in Brix looks
        like an index.

    Examples
    --------
    >>> round(from_refractometer("propylene_glycol", 26).composition["propylene_glycol"], 2)
    0.36
    >>> round(from_refractometer("NaCl", 1.3684, scale="index").composition["NaCl"], 2)
    0.2
    """
    record, scale = product_named(solute).solute, refractometers.scale_named(scale)
    value = inputs.numbers(reading, "reading")
    w = refractometers.mass_fraction(record, value, scale)
    inputs.raise_where(
        negate(w >= 0),
        value,
        lambda x: refractometers.problem(record, x, scale),
        OutOfRangeError,
        advice="Check the reading, its scale and the solute.",
    )
    return Brine({record: w})
