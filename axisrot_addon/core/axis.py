"""A directed line in space."""

import copy
import math
from collections.abc import Iterable
from typing import Self

from .checks import AxisRotateError, finite_vector
from .vectors import ZERO, Vector, cross, dot, length, scale, subtract, unit

# A point is on the axis if it is this close to it, relative to its distance from the axis's origin.
# Blender's coordinates have about 7 digits, so a smaller offset is rounding, in any direction.
_ON_AXIS = 1e-6


class Axis:
    """A directed line in space, to turn around. It cannot be changed once it is made.

    Two axes are equal if their unit directions and their origins are.

    Args:
        direction: The vector (x, y, z) that it points along, in world space. Any length but zero.
        origin: A point (x, y, z) on the line, in world space.

    Raises:
        AxisRotateError: The direction is zero, or an argument is not three finite numbers.

    Example:
        >>> Axis((0, 3, 4), (1, 2, 3))
        Axis((0.0, 0.6, 0.8), (1.0, 2.0, 3.0))
    """

    __slots__ = ("_direction", "_given", "_origin")

    def __init__(self, direction: Iterable[float], origin: Iterable[float] = ZERO) -> None:
        self._given = finite_vector(direction, "direction")
        self._origin = finite_vector(origin, "origin")
        if not any(self._given):
            raise AxisRotateError(
                "The direction is zero, so it points nowhere. Give one such as (0, 0, 1)"
            )
        self._direction = unit(self._given)

    @classmethod
    def through(cls, start: Iterable[float], end: Iterable[float]) -> Self:
        """Make the axis that points from one point to another.

        Args:
            start: The point (x, y, z) that becomes the origin, in world space.
            end: The point (x, y, z) that the axis points to, in world space.

        Returns:
            The new axis.

        Raises:
            AxisRotateError: The points are in the same place, or one is not three finite numbers.

        Example:
            >>> Axis.through((1, 0, 0), (1, 0, 5))
            Axis((0.0, 0.0, 1.0), (1.0, 0.0, 0.0))
        """
        first = finite_vector(start, "start")
        second = finite_vector(end, "end")
        if first == second:
            raise AxisRotateError(
                "The two points are in the same place, so they make no line. "
                "Choose two different points"
            )
        return cls(subtract(second, first), first)

    @property
    def direction(self) -> Vector:
        """The direction (x, y, z) in world space, with length one."""
        return self._direction

    @property
    def given_direction(self) -> Vector:
        """The direction (x, y, z) as it was given, before normalizing."""
        return self._given

    @property
    def origin(self) -> Vector:
        """The point (x, y, z) on the line that was given, in world space."""
        return self._origin

    def flipped(self) -> Self:
        """Return the same line pointing the other way, so that a rotation around it is reversed."""
        other = copy.copy(self)
        other._given = scale(-1, self._given)
        other._direction = scale(-1, self._direction)
        return other

    def offset(self, point: Iterable[float]) -> Vector:
        """Find the shortest vector from the axis to a point.

        Args:
            point: A point (x, y, z), in world space.

        Returns:
            A vector (x, y, z) perpendicular to the axis. Its length is the point's distance.

        Raises:
            AxisRotateError: The point is not three finite numbers.

        Example:
            >>> Axis((0, 0, 1)).offset((3, 4, 7))
            (3.0, 4.0, 0.0)
        """
        relative = subtract(finite_vector(point, "point"), self._origin)
        return subtract(relative, scale(dot(relative, self._direction), self._direction))

    def angle_between(self, start: Iterable[float], target: Iterable[float]) -> float:
        """Measure the angle around the axis that makes one point face another.

        Args:
            start: The point (x, y, z) to measure from, in world space.
            target: The point (x, y, z) to measure to, in world space.

        Returns:
            The angle in radians, from -π to π, by the right-hand rule.

        Raises:
            AxisRotateError: A point is on the axis, or is not three finite numbers.

        Example:
            >>> math.degrees(Axis((0, 0, 1)).angle_between((1, 0, 0), (0, -2, 5)))
            -90.0
        """
        a = self._radial_direction(start, "start")
        b = self._radial_direction(target, "target")
        # Adding zero turns -0.0 into 0.0, so that a half turn is π and not -π.
        sine = dot(self._direction, cross(a, b)) + 0.0
        return math.atan2(sine, dot(a, b))

    def _radial_direction(self, point: Iterable[float], name: str) -> Vector:
        """Return the unit vector from the axis toward a point, which errors call `name`."""
        point = finite_vector(point, name)
        offset = self.offset(point)
        if length(offset) <= _ON_AXIS * math.dist(point, self._origin):
            raise AxisRotateError(
                f"The {name} point is on the axis, so it faces no way. Choose one beside the axis"
            )
        return unit(offset)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Axis):
            return NotImplemented
        return (self._direction, self._origin) == (other._direction, other._origin)

    def __hash__(self) -> int:
        return hash((self._direction, self._origin))

    def __repr__(self) -> str:
        return f"Axis({self._direction}, {self._origin})"
