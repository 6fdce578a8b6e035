"""The shapes of a piece of food. All dimensions are in m."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import NamedTuple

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
                    f"{each.name} = {size:g} m is outside the range of 0.1 mm to 10 m. "
                    "Give dimensions in m: for 15 mm, pass 0.015."
                )
            object.__setattr__(self, each.name, size)

    @property
    def size(self) -> float:
        """The smallest dimension through the core: the full thickness or diameter, m."""
        return getattr(self, fields(self)[0].name)

    def _exponent(self) -> float:
        """The exponent n of a one-dimensional body whose area is proportional to the radius to the power n.

        That body has the same `size` and the same ratio of surface to volume as this shape.
        """
        return self.shape_factor(0.0) - 1

    def _sides(self) -> list[float]:
        """The three dimensions, from the smallest to the largest. One that is unlimited is infinite."""
        return sorted(getattr(self, each.name) for each in fields(self))

    @abstractmethod
    def shape_factor(self, Bi: float) -> float:
        """The shape factor: how many times faster this shape freezes than a slab of the same `size`.

        Parameters
        ----------
        Bi : float
            Biot number, h × size / k, [-]

        Returns
        -------
        E : float
            Shape factor, [-]

        Examples
        --------
        >>> Sphere(0.02).shape_factor(Bi=10)
        3.0
        """


def _face_term(Bi: float, ratio: float) -> float:
    """The term that two more faces, `ratio` × size apart, add to a shape factor (Cleland and Earle 1982)."""
    return (Bi * 5 / (8 * ratio**3) + 4 / (ratio * (ratio + 1))) / (Bi + 2)


@dataclass(frozen=True)
class Slab(Shape):
    """A wide slab, cooled on both faces.

    Parameters
    ----------
    thickness : float
        From 0.1 mm to 10 m, [m]
    length : float, optional
        Length in the direction of flow. It affects only the film coefficient, [m]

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
    """A cylinder, with its axis perpendicular to the flow.

    Parameters
    ----------
    diameter : float
        From 0.1 mm to 10 m, [m]
    length : float, optional
        It may be less than the diameter. Without it, the cylinder is infinitely long, [m]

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
            return 1 + 2 * _face_term(Bi, self.diameter / self.length)
        return 2 + _face_term(Bi, self.length / self.diameter)

    def _sides(self) -> list[float]:
        return sorted([self.diameter, self.diameter, self.length or math.inf])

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

    def _sides(self) -> list[float]:
        return [self.diameter] * 3


@dataclass(frozen=True)
class _ThreeDimensional(Shape):
    """A shape with three dimensions, which may be given in any order."""

    thickness: float
    width: float
    length: float

    @property
    def size(self) -> float:
        return min(self.thickness, self.width, self.length)

    def _ratios(self) -> list[float]:
        """The two larger dimensions, divided by the smallest."""
        return [side / self.size for side in self._sides()[1:]]


class Brick(_ThreeDimensional):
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
        return 1 + sum(_face_term(Bi, ratio) for ratio in self._ratios())

    def _exponent(self) -> float:
        return sum(1 / ratio for ratio in self._ratios())


class Ellipsoid(_ThreeDimensional):
    """An ellipsoid, such as a whole fish. Its shape factor is that of Hossain, Cleland and Cleland (1992).

    Parameters
    ----------
    thickness, width, length : float
        The full lengths of the three axes, from 0.1 mm to 10 m, [m]

    Examples
    --------
    >>> Ellipsoid(0.02, 0.02, 0.02).shape_factor(Bi=10)
    3.0
    """

    def shape_factor(self, Bi: float) -> float:
        # Each term is the ratio of Plank's times for slabs of thickness D and βD.
        # This shows that the Biot number in the formula is based on half the thickness.
        half = Bi / 2
        return 1 + sum((1 + 2 / half) / (b * b + 2 * b / half) for b in self._ratios())

    def _exponent(self) -> float:
        # Carlson's integral gives the exact surface area.
        return 3 * float(elliprg(1.0, *(ratio**-2 for ratio in self._ratios()))) - 1


def surface_per_volume(shape: Shape) -> float:
    """The surface area of the shape divided by its volume, 1/m."""
    return 2 * (shape._exponent() + 1) / shape.size


def with_layer(shape: Shape, thickness: float) -> Shape:
    """The outside shape when a layer of this thickness covers the piece."""
    sizes = {each.name: getattr(shape, each.name) for each in fields(shape)}
    return type(shape)(**{name: x and min(x + 2 * thickness, SIZE_LIMITS[1]) for name, x in sizes.items()})


class Likeness(NamedTuple):
    """How much a shape is like each simple one in a flow. The three shares add up to 1."""

    plate: float
    cylinder: float
    sphere: float
    #: The length of the piece in the direction of flow, m.
    length: float


def likeness(shape: Shape) -> Likeness:
    """The shares, which vary continuously with the sides. The flow is across the longest side."""
    if isinstance(shape, Slab):
        return Likeness(1.0, 0.0, 0.0, shape.length)
    thickness, width, length = shape._sides()
    return Likeness(1 - thickness / width, thickness / width - thickness / length, thickness / length, width)
