"""A directed line in space."""

import copy
import math
from collections.abc import Iterable
from typing import Self

from .checks import AxisRotateError, finite_vector
from .vectors import ZERO, Vector, cross, dot, length, scale, subtract, unit


class Axis:
    """The line through `origin` along `direction`, which may have any length but zero.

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
        """The axis that points from `start` to `end`."""
        first, second = finite_vector(start, "start"), finite_vector(end, "end")
        if first == second:
            raise AxisRotateError(
                "The two points are in the same place, so they make no line. "
                "Choose two different points"
            )
        return cls(subtract(second, first), first)

    @property
    def direction(self) -> Vector:
        """The direction, with length one."""
        return self._direction

    @property
    def given_direction(self) -> Vector:
        """The direction as it was given, before normalizing."""
        return self._given

    @property
    def origin(self) -> Vector:
        return self._origin

    def flipped(self) -> Self:
        """The same line, pointing the other way."""
        other = copy.copy(self)
        other._given, other._direction = scale(-1, self._given), scale(-1, self._direction)
        return other

    def offset(self, point: Iterable[float]) -> Vector:
        """The shortest way from the axis to a point."""
        relative = subtract(finite_vector(point, "point"), self._origin)
        return subtract(relative, scale(dot(relative, self._direction), self._direction))

    def angle_between(self, start: Iterable[float], target: Iterable[float]) -> float:
        """The right-handed angle, within ±180°, that makes `start` face `target`."""
        a, b = self._spoke(start, "start"), self._spoke(target, "target")
        return math.atan2(dot(self._direction, cross(a, b)) + 0.0, dot(a, b))

    def _spoke(self, point: Iterable[float], name: str) -> Vector:
        """The unit vector from the axis toward a point that is not on it."""
        point = finite_vector(point, name)
        offset = self.offset(point)
        if length(offset) <= 1e-6 * math.dist(point, self._origin):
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
