"""Turning things that channels place within a parent's space: objects and pose bones."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from bpy.types import ViewLayer

from ....core import Axis, Rotation
from ....geometry.arrays import (
    Floats,
    Ints,
    Mask,
    as_float64,
    is_singular,
    lengths,
    matvec,
    normalize,
)
from ....geometry.orientations import rotation_matrices
from ...access.garbage_collection import collector_paused
from ...access.placement import check_float32_range
from ..movable import Movable, Preview, replay_preview
from .channels import Channels
from .keying import AutoKeying, values_of

_FLAT = "its parent has a zero scale. Give the parent a scale other than zero"
_LOCKED = "its {} is locked. Unlock it in the sidebar's Item tab"


class Solution(NamedTuple):
    """New channel values that wait to be written, with a row for each owner."""

    channels: Channels
    obstacles: dict[int, str]  # why a row cannot make the move
    shears: dict[int, Floats]  # the part of a row's move that its channels cannot hold


class PosedMovable(Movable):
    """Moves each owner once, whatever else in the selection carries it along."""

    def __init__(
        self, owners: Iterable[Any], collection: Any, view_layer: ViewLayer, keying: AutoKeying
    ) -> None:
        self.owners = list(dict.fromkeys(owners))
        self.collection, self.view_layer, self.keying = collection, view_layer, keying
        self.moved: list[Any] = []
        self.stuck: dict[Any, str] = {}

    def check(self, turn: Rotation) -> None:
        check_float32_range(turn)

    @collector_paused()
    def turn(self, turn: Rotation) -> list[str]:
        before = (
            {each: values_of(each) for each in self.owners} if self.keying.only_existing else {}
        )
        self._move(turn)
        if self.keying.preferences.use_visual_keying:
            self.view_layer.update()
        warnings = self.warnings + self.keying.insert(self.moved) + self.keying.unkeyed(before)
        self.view_layer.update()  # once, for the move and the keys
        return warnings

    @property
    def warnings(self) -> list[str]:
        by_cause: dict[str, list[str]] = {}
        for owner, cause in self.stuck.items():
            by_cause.setdefault(cause, []).append(f'"{owner.name}"')
        return [f"{', '.join(names)} did not turn: {why}" for why, names in by_cause.items()]

    def preview(self, axis: Axis) -> Preview:
        everyone = np.arange(len(self.owners))
        return replay_preview(self.pose, partial(self._remember(self.owners), everyone))

    @collector_paused()
    def pose(self, turn: Rotation) -> None:
        """Make the turn without keying it."""
        self._move(turn)
        self.view_layer.update()

    def _move(self, turn: Rotation) -> None:
        """Notes who `moved` and who is `stuck`."""
        self.moved, self.stuck = [], {}
        self.view_layer.update()
        self._pose(turn)

    @abstractmethod
    def _pose(self, turn: Rotation) -> None: ...

    @abstractmethod
    def _worlds(self, owners: Sequence[Any]) -> Floats:
        """The evaluated world matrices."""

    @abstractmethod
    def _spaces(self, owners: Sequence[Any], worlds: Floats) -> tuple[Floats, Floats]:
        """The matrices that take the locations, and the rotations, to world space."""

    @abstractmethod
    def _dependencies(self, owner: Any) -> list[Any]:
        """Whatever helps to place the owner."""

    @abstractmethod
    def _write(self, owners: Sequence[Any], solution: Solution, rows: Ints) -> None: ...

    @abstractmethod
    def _remember(self, owners: Sequence[Any]) -> Callable[[Ints], None]:
        """A function that restores all that `_write` changes, in the given rows."""

    @abstractmethod
    def _overridden(self, owner: Any) -> str:
        """Why an owner whose channels were set has not reached its goal."""

    def _obstacles(self, owners: Sequence[Any]) -> dict[int, str]:
        """For each row that cannot make any move, why not."""
        return {}

    def _turns(self, owners: Sequence[Any], turn: Rotation) -> tuple[Floats, Floats]:
        """The angle and the matrix for each owner, or one row for all."""
        return as_float64([turn.signed_angle]), as_float64([turn.matrix4])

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
        flat = is_singular(spaces[0]) | is_singular(spaces[1])
        moving, rotating = (np.where(flat[:, None, None], np.eye(4), space) for space in spaces)
        positions = matvec(np.linalg.inv(moving[:, :3, :3]), goals - moving[:, :3, 3])
        forward = rotating[:, :3, :3]
        back = np.linalg.inv(forward)
        directions = normalize(back @ turn.axis.direction)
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
        rest = wanted @ rotation_matrices(directions, -angles)
        shears: dict[int, Floats] = {}
        for row in np.flatnonzero(turning & (np.abs(rest - np.eye(3)).max(axis=(1, 2)) > 5e-6)):
            shears[int(row)] = shear = np.eye(4)
            shear[:3, :3], shear[:3, 3] = rest[row], positions[row] - rest[row] @ positions[row]
        return Solution(channels, obstacles | self._obstacles(owners), shears)

    def _goals(self, owners: Sequence[Any], worlds: Floats, turn: Rotation) -> Floats:
        return self._turns(owners, turn)[1] @ worlds

    def _settle(self, owners: Sequence[Any], goals: Floats, worlds: Floats, turn: Rotation) -> None:
        """Bring owners from their present matrices to their goals, asking Blender where they land.

        Whatever places an owner goes first. An owner that this leaves short of its goal is
        moved by its channels, and put back if that does not get it there either.
        """
        depths, done = _depths(owners, self._dependencies), 0
        while (short := (depths > done) & ~_same(worlds, goals)).any():
            done = depths[short].min()
            rows = np.flatnonzero(short & (depths == done))
            level = [owners[row] for row in rows.tolist()]
            restore = self._remember(level)
            obstacles = self._catch_up(level, worlds[rows], goals[rows], turn).obstacles
            self.view_layer.update()
            worlds = self._worlds(owners)
            arrived = _same(worlds[rows], goals[rows])
            arrived[list(obstacles)] = False
            self.moved += compress(level, arrived.tolist())
            if len(failed := np.flatnonzero(~arrived)):
                for row in failed.tolist():
                    self.stuck[level[row]] = obstacles.get(row) or self._overridden(level[row])
                restore(failed)
                self.view_layer.update()
                worlds = self._worlds(owners)

    def _catch_up(
        self, owners: Sequence[Any], worlds: Floats, goals: Floats, turn: Rotation
    ) -> Solution:
        moving, rotating = self._spaces(owners, worlds)
        channels = Channels(owners, self.collection)
        here = matvec(moving[:, :3, :3], channels.position) + moving[:, :3, 3]
        positions = here + goals[:, :3, 3] - worlds[:, :3, 3]
        # A constraint may have turned an owner already, and left only its position behind.
        turning = ~_same(worlds[..., :3], goals[..., :3])
        solution = self._solve(owners, channels, (moving, rotating), positions, turn, turning)
        self._write(owners, solution, np.delete(np.arange(len(owners)), list(solution.obstacles)))
        return solution


def _same(a: Floats, b: Floats) -> Mask:
    """Which matrices are equal, column by column, but for the rounding of Blender's evaluation."""
    sizes = lengths(b[:, :3].swapaxes(1, 2))
    tolerances = 3e-5 * sizes
    tolerances[:, 3:] = 3e-5 + 2e-6 * sizes[:, 3:]
    return np.asarray((lengths((a - b)[:, :3].swapaxes(1, 2)) <= tolerances).all(axis=1))


def _depths(owners: Sequence[Any], dependencies: Callable[[Any], list[Any]]) -> Ints:
    """For each owner a number above those of all that it depends on.

    A cycle is cut where it closes.
    """
    depths: dict[Any, int] = {}
    stack: list[tuple[Any, list[Any] | None]] = [(owner, None) for owner in reversed(owners)]
    while stack:  # Chains can be far deeper than Python's recursion limit.
        item, needs = stack.pop()
        if needs is None:
            if item in depths:
                continue
            depths[item], needs = 0, dependencies(item)
            if unknown := [(other, None) for other in needs if other not in depths]:
                stack += [(item, needs), *unknown]
                continue
        depths[item] = 1 + max(map(depths.__getitem__, needs)) if needs else 1
    return np.fromiter(map(depths.__getitem__, owners), int)
