"""Shapes of food, with sizes in m."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields

from ..errors import BrineError, OutOfRangeError
from ..ground import inputs

SIZE_LIMITS = (1e-4, 10.0)  # m


@dataclass(frozen=True)
class Shape(ABC):
    """A body that is cooled on all sides."""

    def __post_init__(self) -> None:
        for each in fields(self):
            size = inputs.size(getattr(self, each.name), each.name)
            if not SIZE_LIMITS[0] <= size <= SIZE_LIMITS[1]:
                raise OutOfRangeError(
                    f"{each.name} = {size:g} is not between 0.1 mm and 10 m. Sizes are in m."
                )
            object.__setattr__(self, each.name, size)

    @property
    def size(self) -> float:
        """The full thickness or diameter, the shortest way through."""
        return getattr(self, fields(self)[0].name)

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
    """A long cylinder, lying across the flow.

    Parameters
    ----------
    diameter : float
        From 0.1 mm to 10 m, [m]

    Examples
    --------
    >>> Cylinder(0.015).shape_factor(Bi=10)
    2.0
    """

    diameter: float

    def shape_factor(self, Bi: float) -> float:
        return 2.0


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
    """A rectangular block, for the quick estimates (Cleland and Earle 1982).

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
        return 1 + sum((Bi * 5 / (8 * b**3) + 4 / (b * (b + 1))) / (Bi + 2) for b in self._ratios())


class Ellipsoid(_Solid):
    """An ellipsoid, for the quick estimates (Hossain, Cleland and Cleland 1992).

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


#: The shapes in which heat flows one way, and the power of the radius in their areas.
EXPONENT = {Slab: 0, Cylinder: 1, Sphere: 2}


def one_dimensional(shape: Shape) -> int:
    """The shape's `EXPONENT`, or an error."""
    if type(shape) not in EXPONENT:
        raise BrineError(
            f"This needs a Slab, Cylinder or Sphere, not {shape!r:.60}; pham_time takes the others."
        )
    return EXPONENT[type(shape)]
