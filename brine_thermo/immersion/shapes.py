"""Shapes of food, with sizes in m."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields

from scipy.special import elliprg

from .. import inputs
from ..errors import OutOfRangeError

SIZE_LIMITS = (1e-4, 10.0)  # m


@dataclass(frozen=True)
class Shape(ABC):
    """A body that is cooled on all sides."""

    def __post_init__(self) -> None:
        for each in fields(self):
            if each.default is None and getattr(self, each.name) is None:
                continue
            size = inputs.positive_scalar(getattr(self, each.name), each.name)
            if not SIZE_LIMITS[0] <= size <= SIZE_LIMITS[1]:
                raise OutOfRangeError(
                    f"{each.name} = {size:g} is not between 0.1 mm and 10 m. Sizes are in m."
                )
            object.__setattr__(self, each.name, size)

    @property
    def size(self) -> float:
        """The full thickness or diameter, the shortest way through."""
        return getattr(self, fields(self)[0].name)

    def _exponent(self) -> float:
        """The power of the radius in the area of a 1-D body with this `size` and surface per volume."""
        return self.shape_factor(0.0) - 1

    @abstractmethod
    def shape_factor(self, Bi: float) -> float:
        """How many times faster it freezes than a slab of the same `size`.

        Parameters
        ----------
        Bi : float
            Biot number, h × size / k, [-]

        Returns
        -------
        E : float
            [-]

        Examples
        --------
        >>> Sphere(0.02).shape_factor(Bi=10)
        3.0
        """


def _side_share(Bi: float, ratio: float) -> float:
    """What a further pair of faces, `ratio` sizes apart, adds to a shape factor (Cleland and Earle 1982)."""
    return (Bi * 5 / (8 * ratio**3) + 4 / (ratio * (ratio + 1))) / (Bi + 2)


@dataclass(frozen=True)
class Slab(Shape):
    """A wide slab, cooled on both faces.

    Parameters
    ----------
    thickness : float
        From 0.1 mm to 10 m, [m]
    length : float, optional
        Its extent along the flow, which only affects h, [m]

    Examples
    --------
    >>> Slab(0.02).size
    0.02
    """

    thickness: float
    length: float = 0.1

    def shape_factor(self, Bi: float) -> float:
        return 1.0


@dataclass(frozen=True)
class Cylinder(Shape):
    """A cylinder, lying across the flow.

    Parameters
    ----------
    diameter : float
        From 0.1 mm to 10 m, [m]
    length : float, optional
        Without it, the ends count for nothing. It may be less than the diameter, [m]

    Examples
    --------
    >>> Cylinder(0.015).shape_factor(Bi=10)
    2.0
    """

    diameter: float
    length: float | None = None

    @property
    def size(self) -> float:
        return min(self.diameter, self.length or math.inf)

    def shape_factor(self, Bi: float) -> float:
        if self.length is None:
            return 2.0
        if self.length < self.diameter:
            return 1 + 2 * _side_share(Bi, self.diameter / self.length)
        return 2 + _side_share(Bi, self.length / self.diameter)

    def _exponent(self) -> float:
        return self.size * (2 / self.diameter + 1 / (self.length or math.inf)) - 1


@dataclass(frozen=True)
class Sphere(Shape):
    """A sphere.

    Parameters
    ----------
    diameter : float
        From 0.1 mm to 10 m, [m]

    Examples
    --------
    >>> Sphere(0.02).shape_factor(Bi=10)
    3.0
    """

    diameter: float

    def shape_factor(self, Bi: float) -> float:
        return 3.0


@dataclass(frozen=True)
class _Solid(Shape):
    thickness: float
    width: float
    length: float

    @property
    def size(self) -> float:
        return min(self.thickness, self.width, self.length)

    def _ratios(self) -> list[float]:
        return [side / self.size for side in sorted((self.thickness, self.width, self.length))[1:]]


class Brick(_Solid):
    """A rectangular block.

    Parameters
    ----------
    thickness, width, length : float
        From 0.1 mm to 10 m, [m]

    Examples
    --------
    >>> round(Brick(0.02, 0.04, 0.08).shape_factor(Bi=10), 2)
    1.15
    """

    def shape_factor(self, Bi: float) -> float:
        return 1 + sum(_side_share(Bi, ratio) for ratio in self._ratios())

    def _exponent(self) -> float:
        return sum(1 / ratio for ratio in self._ratios())


class Ellipsoid(_Solid):
    """An ellipsoid, as for a whole fish. Its shape factor is that of Hossain, Cleland and Cleland (1992).

    Parameters
    ----------
    thickness, width, length : float
        Its full axes, from 0.1 mm to 10 m, [m]

    Examples
    --------
    >>> Ellipsoid(0.02, 0.02, 0.02).shape_factor(Bi=10)
    3.0
    """

    def shape_factor(self, Bi: float) -> float:
        # Each term is the ratio of Plank's times for slabs of thickness D and βD,
        # which settles that the formula's Biot number is on the half-thickness.
        half = Bi / 2
        return 1 + sum((1 + 2 / half) / (b * b + 2 * b / half) for b in self._ratios())

    def _exponent(self) -> float:
        # Carlson's integral gives the exact surface.
        return 3 * float(elliprg(1.0, *(ratio**-2 for ratio in self._ratios()))) - 1


def surface_per_volume(shape: Shape) -> float:
    """1/m."""
    return 2 * (shape._exponent() + 1) / shape.size


def grown(shape: Shape, skin: float) -> Shape:
    """The shape with a skin of this thickness on it."""
    sizes = {each.name: getattr(shape, each.name) for each in fields(shape)}
    return type(shape)(**{name: x and min(x + 2 * skin, SIZE_LIMITS[1]) for name, x in sizes.items()})
