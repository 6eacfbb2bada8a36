"""What every kind of data that can be turned has in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ...core import Axis, Rotation
from ...core.rotation import check_rotation
from ...geometry.arrays import Floats, as_float64

Item = TypeVar("Item")


class Preview(NamedTuple):
    """A turn on trial. `show` always counts from the start, and `restore` gives every bit back."""

    show: Callable[[Rotation], object]
    restore: Callable[[], None]

    @classmethod
    def of_all(cls, previews: Sequence["Preview"]) -> "Preview":
        def restore() -> None:
            for each in reversed(previews):
                each.restore()

        return cls(lambda turn: [each.show(turn) for each in previews], restore)


class Movable(ABC):
    """Something to turn: objects, or the chosen parts of one."""

    @abstractmethod
    def check(self, turn: Rotation) -> None:
        """Refuse the turn if it cannot be made. Changes nothing."""

    @abstractmethod
    def turn(self, turn: Rotation) -> list[str]:
        """Make a checked turn, and return a warning for whatever fell short."""

    def expected_warnings(self, axis: Axis) -> list[str]:
        """What would fall short in a turn around an axis, as far as that is known at once."""
        return []

    @abstractmethod
    def preview(self, axis: Axis) -> Preview:
        """Remember the present state, to try turns around an axis from it."""

    @abstractmethod
    def center(self) -> Floats:
        """Roughly the middle of it, in world space."""


def center_of(movables: Sequence[Movable]) -> Floats:
    return as_float64(np.mean([movable.center() for movable in movables], axis=0))


def first_warning(movables: Sequence[Movable], axis: Axis) -> str:
    return next(
        (warning for movable in movables for warning in movable.expected_warnings(axis)), ""
    )


def subsample(items: Sequence[Item]) -> Sequence[Item]:
    """A few hundred of them, evenly spread."""
    return items[:: len(items) // 307 + 1]


def turn_all(movables: Sequence[Movable], turn: Rotation) -> list[str]:
    """Check everything, then write. Returns the warnings."""
    check_rotation(turn)
    for movable in movables:
        movable.check(turn)
    return [warning for movable in movables for warning in movable.turn(turn)]


def replay_preview(turn: Callable[[Rotation], object], restore: Callable[[], None]) -> Preview:
    """The preview that goes back to the start, and makes each turn in full."""

    def show(trial: Rotation) -> None:
        restore()
        turn(trial)

    return Preview(show, restore)
