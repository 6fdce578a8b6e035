"""Hydrometer scales, and what to add to make a brine stronger."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .brine import Brine
from .errors import OutOfRangeError, unknown, without_hints
from .ground import inputs
from .interior import any_brine

__all__ = ["from_hydrometer", "hydrometer", "top_up"]

SCALES = ("sg", "baume", "salometer")
#: 60 °F, at which hydrometers are calibrated, K.
T_CALIBRATION = (60 + 459.67) / 1.8
_BAUME = 145.0  # modulus of the US heavy scale
#: The salometer is defined on this salt, and is linear in its mass fraction up to this at 100 °S.
_SALT, _SALOMETER = "NaCl", 0.26395


def _scale(name: str) -> str:
    scale = str(name).lower().replace("é", "e")
    if scale not in SCALES:
        raise unknown("hydrometer scale", name, SCALES)
    return scale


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
        "sg" (specific gravity), "baume" (US heavy scale) or "salometer" (100 at 26.395 % NaCl).

    Returns
    -------
    reading : float or ndarray

    Examples
    --------
    >>> round(hydrometer(Brine(NaCl=0.233), scale="salometer"), 1)
    88.3
    """
    scale, rho = _scale(scale), any_brine(brine).density(T)
    if scale == "salometer":
        return 100 * Brine.from_density(_SALT, rho, T_CALIBRATION).composition[_SALT] / _SALOMETER
    sg = rho / Brine().density(T_CALIBRATION)
    return sg if scale == "sg" else _BAUME - _BAUME / sg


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
    scale, value = _scale(scale), inputs.numbers(reading, "reading")
    if scale == "salometer":
        off_scale = (value < 0) | (value > 100)
        inputs.refuse(off_scale, value, lambda x: f"A salometer reads 0 to 100, not {x:g}.", OutOfRangeError)
        rho = Brine({_SALT: value / 100 * _SALOMETER}).density(T_CALIBRATION)
    else:
        if scale == "baume":
            inputs.refuse(value >= _BAUME, value, lambda x: f"No liquid reads {x:g} °Bé.", OutOfRangeError)
            value = _BAUME / (_BAUME - value)
        rho = inputs.positive(value, "reading") * Brine().density(T_CALIBRATION)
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
    inputs.refuse(
        target < now,
        now,
        lambda w: (
            f"Adding solute cannot weaken a brine; the target must be at least {w:g}. Add water instead."
        ),
        OutOfRangeError,
    )
    inputs.refuse(
        target >= pure,
        pure,
        lambda w: f"A product of assay {w:g} can only reach mass fractions below {w:g}.",
        OutOfRangeError,
    )
    return m * (target - now) / (pure - target)
