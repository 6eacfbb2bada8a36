"""The interface of all that can be turned, and functions on several such things at once."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...core import Axis, Rotation
from ...core.rotation import check_rotation
from ...geometry.arrays import Floats, as_float64


class Preview(NamedTuple):
    """A temporary turn, such as the one that follows the pointer during a drag.

    Attributes:
        show: Shows a rotation. It counts from the original state, not from the last one shown.
        restore: Brings the original state back, bit for bit.
    """

    show: Callable[[Rotation], object]
    restore: Callable[[], None]

    @classmethod
    def combine(cls, previews: Sequence["Preview"]) -> "Preview":
        """Combine several previews into one, which restores them in reverse order."""

        def show(turn: Rotation) -> None:
            for preview in previews:
                preview.show(turn)

        def restore() -> None:
            for preview in reversed(previews):
                preview.restore()

        return cls(show, restore)


class Movable(ABC):
    """Something to turn: whole objects, or the selected vertices, points or bones of one.

    Rotations and axes are in world space.
    """

    @abstractmethod
    def check(self, turn: Rotation) -> None:
        """Raise `AxisRotateError` if the turn cannot be made. Changes nothing."""

    @abstractmethod
    def turn(self, turn: Rotation) -> list[str]:
        """Make a turn that has passed `check`, and return a warning for whatever did not follow."""

    def expected_warnings(self, axis: Axis) -> list[str]:
        """Return the warnings for a turn around an axis that are known without trying it."""
        return []

    def angle_range(self, axis: Axis) -> tuple[float, float]:
        """Return the lowest and highest right-handed turn around an axis that can be made.

        They are in radians, and infinite but for a hinge's limits.
        """
        return -math.inf, math.inf

    @abstractmethod
    def preview(self, axis: Axis) -> Preview:
        """Save the present state, and return a preview that shows turns around an axis from it."""

    @abstractmethod
    def center(self) -> Floats:
        """Return roughly the middle of what turns, as a (3,) point in world space."""


class MovableGroup(Movable):
    """Several movables as one. A subclass changes how they turn."""

    def __init__(self, movables: list[Movable]) -> None:
        self._movables = movables

    def check(self, turn: Rotation) -> None:
        for movable in self._movables:
            movable.check(turn)

    def turn(self, turn: Rotation) -> list[str]:
        return [warning for movable in self._movables for warning in movable.turn(turn)]

    def expected_warnings(self, axis: Axis) -> list[str]:
        return [
            warning for movable in self._movables for warning in movable.expected_warnings(axis)
        ]

    def angle_range(self, axis: Axis) -> tuple[float, float]:
        return angle_range_of(self._movables, axis)

    def preview(self, axis: Axis) -> Preview:
        return Preview.combine([movable.preview(axis) for movable in self._movables])

    def center(self) -> Floats:
        return center_of(self._movables)


def center_of(movables: Sequence[Movable]) -> Floats:
    """Return the mean of the centers, as a (3,) point in world space."""
    return as_float64(np.mean([movable.center() for movable in movables], axis=0))


def angle_range_of(movables: Sequence[Movable], axis: Axis) -> tuple[float, float]:
    """Return the `angle_range` beyond which none of the movables turns any farther."""
    ranges = [movable.angle_range(axis) for movable in movables]
    return min(lowest for lowest, _ in ranges), max(highest for _, highest in ranges)


def first_warning(movables: Sequence[Movable], axis: Axis) -> str:
    """Return the first of the `expected_warnings`, or an empty string."""
    for movable in movables:
        warnings = movable.expected_warnings(axis)
        if warnings:
            return warnings[0]
    return ""


def turn_all(movables: Sequence[Movable], turn: Rotation) -> list[str]:
    """Turn all the movables, or none if one of them refuses. Returns the warnings."""
    check_rotation(turn)
    for movable in movables:
        movable.check(turn)
    return [warning for movable in movables for warning in movable.turn(turn)]


def replay_preview(apply: Callable[[Rotation], object], restore: Callable[[], None]) -> Preview:
    """Return a preview that shows each turn by restoring the start, and applying it in full."""

    def show(turn: Rotation) -> None:
        restore()
        apply(turn)

    return Preview(show, restore)
