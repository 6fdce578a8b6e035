"""Hydrometer scales, and what to add to make a brine stronger or weaker."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import inputs
from .brine import Brine
from .brine.access import require_brine
from .concentration import hydrometers
from .concentration.hydrometers import T_CALIBRATION
from .errors import OutOfRangeError, without_hints
from .numerics import negate

__all__ = ["dilute", "from_hydrometer", "hydrometer", "top_up"]


@without_hints()
def hydrometer(brine: Brine, T: ArrayLike = T_CALIBRATION, scale: str = "sg") -> float | np.ndarray:
    r"""What a hydrometer calibrated at 60 °F reads in a sample. The glass's own expansion is ignored.

    .. math:: SG = \rho(T) / \rho_{water}(60 °F), \qquad °Bé = 145 - 145 / SG

    Parameters
    ----------
    brine : Brine
    T : float or array, optional
        Temperature of the sample, [K]
    scale : str, optional
        "sg" (specific gravity), "baume" (US heavy scale) or "salometer" (100 at 26.395 % NaCl; it is read
        to 5 degrees past each end).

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
    reading : float or array
        On the chosen scale.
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
        negate(rho > 0), value, lambda x: f"No liquid reads {x:g} on the scale {scale!r}.", OutOfRangeError
    )
    return Brine.from_density(solute, rho, T, method)


def top_up(
    mass: ArrayLike, w_now: ArrayLike, w_target: ArrayLike, assay: ArrayLike = 1.0
) -> float | np.ndarray:
    r"""Mass of flake or concentrate that makes a batch stronger.

    .. math:: m_{add} = m \, (w_{target} - w_{now}) / (assay - w_{target})

    Parameters
    ----------
    mass : float or array
        Of the batch, [kg]
    w_now, w_target : float or array
        Mass fractions of the anhydrous solute, [-]
    assay : float or array, optional
        Its mass fraction in what is added, such as 0.77 for CaCl2 flake, [-]

    Returns
    -------
    mass : float or ndarray
        [kg]

    Examples
    --------
    >>> round(top_up(1000, w_now=0.23, w_target=0.28, assay=0.77))
    102
    """
    m, now = inputs.positive(mass, "mass"), inputs.fraction(w_now, "w_now")
    target, pure = inputs.fraction(w_target, "w_target"), inputs.fraction(assay, "assay", up_to_one=True)
    inputs.common_shape({"mass": m, "w_now": now, "w_target": target, "assay": pure})
    inputs.raise_where(
        target < now,
        now,
        lambda w: (
            f"Adding solute cannot weaken a brine; the target must be at least {w:g}. Add water instead."
        ),
        OutOfRangeError,
        hint="recipes.dilute says how much.",
    )
    inputs.raise_where(
        target >= pure,
        pure,
        lambda w: f"A product of assay {w:g} can only reach mass fractions below {w:g}.",
        OutOfRangeError,
    )
    return m * (target - now) / (pure - target)


def dilute(mass: ArrayLike, w_now: ArrayLike, w_target: ArrayLike) -> float | np.ndarray:
    r"""Mass of water that makes a batch weaker.

    .. math:: m_{water} = m \, (w_{now} / w_{target} - 1)

    Parameters
    ----------
    mass : float or array
        Of the batch, [kg]
    w_now, w_target : float or array
        Mass fractions of the anhydrous solute, [-]

    Returns
    -------
    mass : float or ndarray
        [kg]

    Examples
    --------
    >>> round(dilute(1000, w_now=0.30, w_target=0.25))
    200
    """
    m, now = inputs.positive(mass, "mass"), inputs.fraction(w_now, "w_now", up_to_one=True)
    target = inputs.positive(inputs.fraction(w_target, "w_target"), "w_target")
    inputs.common_shape({"mass": m, "w_now": now, "w_target": target})
    inputs.raise_where(
        target > now,
        now,
        lambda w: f"Adding water cannot strengthen a brine; the target must be at most {w:g}.",
        OutOfRangeError,
        hint="recipes.top_up says how much solute to add.",
    )
    return m * (now / target - 1)
