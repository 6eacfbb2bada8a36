"""Turning things that channels place within a parent's space: objects and pose bones."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from bpy.types import ViewLayer

from ....core import Axis, Rotation
from ....geometry.arrays import Floats, Ints, Mask, doubles, is_flat, lengths, placed, times, units
from ....geometry.orientations import turn_matrices
from ...access.garbage_collection import collector_paused
from ...access.placement import check_reach
from ..movable import Movable, Preview, replaying
from .channels import Channels
from .keying import AutoKeying, values_of

_FLAT = "its parent has a zero scale. Give the parent a scale other than zero"
_LOCKED = "its {} is locked. Unlock it in the sidebar's Item tab"


class Solution(NamedTuple):
    """New channel values that wait to be written, with a row for each owner."""

    channels: Channels
    obstacles: dict[int, str]  # why a row cannot make the move
    shears: dict[int, Floats]  # the part of a row's move that its channels cannot hold


class Posed(Movable):
    """Moves each owner once, whatever else in the selection carries it along."""

    def __init__(
        self, owners: Iterable[Any], collection: Any, view_layer: ViewLayer, keying: AutoKeying
    ) -> None:
        self.owners = list(dict.fromkeys(owners))
        self.collection, self.view_layer, self.keying = collection, view_layer, keying
        self.moved: list[Any] = []
        self.stuck: dict[Any, str] = {}

    def check(self, turn: Rotation) -> None:
        check_reach(turn)

    def turn(self, turn: Rotation) -> list[str]:
        before = (
            {each: values_of(each) for each in self.owners} if self.keying.only_existing else {}
        )
        self.pose(turn)
        return self.warnings + self.keying.insert(self.moved) + self.keying.unkeyed(before)

    @property
    def warnings(self) -> list[str]:
        by_cause: dict[str, list[str]] = {}
        for owner, cause in self.stuck.items():
            by_cause.setdefault(cause, []).append(f'"{owner.name}"')
        return [f"{', '.join(names)} did not turn: {why}" for why, names in by_cause.items()]

    def preview(self, axis: Axis) -> Preview:
        return replaying(self.pose, self._remember(self.owners))

    @collector_paused()
    def pose(self, turn: Rotation) -> None:
        """Make the turn without keying it, and note who `moved` and who is `stuck`."""
        self.moved, self.stuck = [], {}
        self.view_layer.update()
        self._pose(turn)
        self.view_layer.update()

    @abstractmethod
    def _pose(self, turn: Rotation) -> None: ...

    @abstractmethod
    def _world(self, owner: Any) -> Floats:
        """The evaluated world matrix."""

    @abstractmethod
    def _spaces(self, owner: Any) -> tuple[Floats, Floats]:
        """The matrices that take the location, and the rotation, to world space."""

    @abstractmethod
    def _dependencies(self, owner: Any) -> list[Any]:
        """Whatever helps to place the owner."""

    @abstractmethod
    def _write(self, owners: Sequence[Any], solution: Solution, rows: Ints) -> None: ...

    @abstractmethod
    def _remember(self, owners: Sequence[Any]) -> Callable[[], None]:
        """A function that restores all that `_write` changes."""

    @abstractmethod
    def _overridden(self, owner: Any) -> str:
        """Why an owner whose channels were set has not reached its goal."""

    def _obstacles(self, owners: Sequence[Any]) -> dict[int, str]:
        """For each row that cannot make any move, why not."""
        return {}

    def _turns(self, owners: Sequence[Any], turn: Rotation) -> tuple[Floats, Floats]:
        """The angle and the matrix for each owner, or one row for all."""
        return doubles([turn.signed_angle]), doubles([turn.matrix4])

    def _solve(
        self,
        owners: Sequence[Any],
        channels: Channels,
        spaces: tuple[Floats, Floats],
        goals: Floats,
        turn: Rotation,
        turning: Mask,
    ) -> Solution:
        """Take each owner to its goal position, and turn those that are `turning`.

        One space or flag may stand for all rows.
        """
        flat = is_flat(spaces[0]) | is_flat(spaces[1])
        moving, rotating = (np.where(flat[:, None, None], np.eye(4), space) for space in spaces)
        positions = times(np.linalg.inv(moving[:, :3, :3]), goals - moving[:, :3, 3])
        forward = rotating[:, :3, :3]
        back = np.linalg.inv(forward)
        directions = units(back @ turn.axis.direction)
        angles, matrices = self._turns(owners, turn)
        angles = angles * turning * np.sign(np.linalg.det(forward))

        obstacles: dict[int, str] = {}
        for cause, rows in (
            (_LOCKED.format("rotation"), channels.turn_by(directions, angles)),
            (_LOCKED.format("location"), channels.move_to(positions)),
            (_FLAT, flat),
        ):
            obstacles |= dict.fromkeys(np.flatnonzero(rows).tolist(), cause)

        wanted = back @ matrices[:, :3, :3] @ forward
        rest = wanted @ turn_matrices(directions, -angles)
        shears: dict[int, Floats] = {}
        for row in np.flatnonzero(turning & (np.abs(rest - np.eye(3)).max(axis=(1, 2)) > 5e-6)):
            shears[int(row)] = shear = np.eye(4)
            shear[:3, :3], shear[:3, 3] = rest[row], positions[row] - rest[row] @ positions[row]
        return Solution(channels, obstacles | self._obstacles(owners), shears)

    def _goals(self, owners: Sequence[Any], turn: Rotation) -> dict[Any, Floats]:
        worlds = np.array([self._world(owner) for owner in owners])
        return dict(zip(owners, self._turns(owners, turn)[1] @ worlds))

    def _settle(self, goals: dict[Any, Floats], turn: Rotation) -> None:
        """Bring owners to their goal matrices, asking Blender where each really ends up.

        Whatever places an owner goes first. An owner that this leaves short of its goal is
        moved by its channels, and put back if that does not get it there either.
        """
        for level in _levels(goals, self._dependencies):
            self.view_layer.update()
            owners = [owner for owner in level if not _same(self._world(owner), goals[owner])]
            if not owners:
                continue
            restorers = [self._remember([owner]) for owner in owners]
            solution = self._catch_up(owners, np.array([goals[owner] for owner in owners]), turn)
            self.view_layer.update()
            for row, owner in enumerate(owners):
                if row in solution.obstacles:
                    self.stuck[owner] = solution.obstacles[row]
                elif _same(self._world(owner), goals[owner]):
                    self.moved.append(owner)
                else:
                    restorers[row]()
                    self.stuck[owner] = self._overridden(owner)

    def _catch_up(self, owners: Sequence[Any], goals: Floats, turn: Rotation) -> Solution:
        worlds = np.array([self._world(owner) for owner in owners])
        moving, rotating = map(np.array, zip(*map(self._spaces, owners)))
        channels = Channels(owners, self.collection)
        here = np.array([placed(*pair) for pair in zip(moving, channels.position)])
        positions = here + goals[:, :3, 3] - worlds[:, :3, 3]
        # A constraint may have turned an owner already, and left only its position behind.
        turning = np.array([not _same(a[:3, :3], b[:3, :3]) for a, b in zip(worlds, goals)])
        solution = self._solve(owners, channels, (moving, rotating), positions, turn, turning)
        free = [row for row in range(len(owners)) if row not in solution.obstacles]
        self._write(owners, solution, np.array(free, dtype=int))
        return solution


def _same(a: Floats, b: Floats) -> bool:
    """Whether two matrices are equal but for the rounding of Blender's evaluation."""
    tolerance = 3e-5 * lengths(b[:3].T)
    if len(b) == 4:
        tolerance[3] = 3e-5 + 2e-6 * lengths(b[:3, 3])
    return bool((lengths((a - b)[:3].T) <= tolerance).all())


def _levels(owners: Iterable[Any], dependencies: Callable[[Any], list[Any]]) -> list[list[Any]]:
    """The owners in groups, each after all that it depends on. A cycle is cut where it closes."""
    depths: dict[Any, int] = {}
    levels: dict[int, list[Any]] = {}
    for owner in owners:
        stack = [(owner, False)]
        while stack:  # Chains can be far deeper than Python's recursion limit.
            item, expanded = stack.pop()
            if expanded:
                depths[item] = 1 + max((depths[other] for other in dependencies(item)), default=0)
            elif item not in depths:
                depths[item] = 0
                stack += [(item, True), *((other, False) for other in dependencies(item))]
        levels.setdefault(depths[owner], []).append(owner)
    return [levels[depth] for depth in sorted(levels)]
