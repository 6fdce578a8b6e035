"""The product or water to add to change the concentration of a batch."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import inputs
from ..errors import OutOfRangeError


def top_up(
    mass: ArrayLike, w_now: ArrayLike, w_target: ArrayLike, assay: ArrayLike = 1.0
) -> float | np.ndarray:
    r"""The mass of flake or concentrate to add to raise the concentration of a batch.

    .. math:: m_{add} = m \, (w_{target} - w_{now}) / (assay - w_{target})

    Parameters
    ----------
    mass : float or array
        Mass of the batch before the addition, [kg]
    w_now, w_target : float or array
        Present and target mass fractions of the anhydrous solute, [-]
    assay : float or array, optional
        Mass fraction of the anhydrous solute in the product, such as 0.77 for CaCl2 flake, [-]

    Returns
    -------
    mass : float or ndarray
        Mass to add, [kg]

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
            f"The target is below the present mass fraction of {w:g}, and adding solute cannot weaken a "
            "brine. Add water instead."
        ),
        OutOfRangeError,
        hint="recipes.dilute gives the mass of water.",
    )
    inputs.raise_where(
        target >= pure,
        pure,
        lambda w: (
            f"A product with an assay of {w:g} can only reach mass fractions below {w:g}. "
            "Lower the target, or use a product with a higher assay."
        ),
        OutOfRangeError,
    )
    return m * (target - now) / (pure - target)


def dilute(mass: ArrayLike, w_now: ArrayLike, w_target: ArrayLike) -> float | np.ndarray:
    r"""The mass of water to add to lower the concentration of a batch.

    .. math:: m_{water} = m \, (w_{now} / w_{target} - 1)

    Parameters
    ----------
    mass : float or array
        Mass of the batch before the addition, [kg]
    w_now, w_target : float or array
        Present and target mass fractions of the anhydrous solute, [-]

    Returns
    -------
    mass : float or ndarray
        Mass to add, [kg]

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
        lambda w: (
            f"The target is above the present mass fraction of {w:g}, and adding water cannot strengthen a "
            "brine. Add solute instead."
        ),
        OutOfRangeError,
        hint="recipes.top_up gives the mass of product.",
    )
    return m * (now / target - 1)
