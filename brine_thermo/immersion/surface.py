"""Packaging on the surface of the food, and its resistance to heat.

Stored files name `Packaging` in this module, so the class must stay here.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from scipy.special import exprel

from .. import inputs
from ..errors import BrineError
from .shapes import Shape


@dataclass(frozen=True)
class Packaging:
    """A tight wrapping. It adds a thermal resistance, and keeps the bath's solutes out of the food.

    Parameters
    ----------
    thickness : float
        Thickness of the wrapping, [m]
    conductivity : float, optional
        Its thermal conductivity. The default is that of plastic film, [W/(m K)]

    Examples
    --------
    >>> Packaging(thickness=1e-4)
    Packaging(thickness=0.0001, conductivity=0.2)
    """

    thickness: float
    conductivity: float = 0.2

    def __post_init__(self) -> None:
        inputs.positive_scalar(self.thickness, "thickness", or_zero=True)
        inputs.positive_scalar(self.conductivity, "conductivity")


class Shell(NamedTuple):
    """Packaging as a curved layer around the piece. Both fields are per m² of the food's own surface."""

    resistance: float  # thermal resistance, m² K/W
    area: float  # outside area, m²

    @classmethod
    def around(cls, shape: Shape, packaging: Packaging | None) -> Shell:
        """The layer that the packaging forms on this shape. Without packaging, it has no resistance."""
        if packaging is None:
            return cls(0.0, 1.0)
        if not isinstance(packaging, Packaging):
            raise BrineError(
                f"packaging must be a Packaging, such as Packaging(thickness=1e-4), not {packaging!r:.60}."
            )
        radius, n = shape.size / 2, shape._exponent()
        ln_growth = math.log1p(packaging.thickness / radius)
        depth = radius * ln_growth * float(exprel((1 - n) * ln_growth))  # the integral of dr (radius / r)^n
        return cls(depth / packaging.conductivity, math.exp(n * ln_growth))

    def overall(self, h: float) -> float:
        """The overall coefficient of the brine's film and the packaging in series, W/(m² K)."""
        return h * self.area / (1 + h * self.area * self.resistance)
