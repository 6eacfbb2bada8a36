"""Finding the channel values that turn objects or pose bones around an axis in world space.

An *owner* is an object or a pose bone: it owns location and rotation channels, which place it in
the space of its parent. Arrays here have one row for each owner.
"""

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
    affine,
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
from .keying import AutoKeying, channel_values

_ZERO_SCALE = "its parent has a zero scale. Give the parent a scale other than zero"
_LOCKED = "its {} is locked. Unlock it in the sidebar's Item tab"

# A matrix this close to the identity is the rounding of a parent's matrix, and no real shear.
_MIN_SHEAR = 5e-6

# Blender evaluates parents and constraints in single precision, so a world matrix ends up a
# little off its goal. These say by how much it may.
_AXIS_TOLERANCE = 3e-5  # As a share of the length of each of its axes.
_POSITION_TOLERANCE = 3e-5  # In Blender units.
_POSITION_TOLERANCE_PER_DISTANCE = 2e-6  # Added for each unit from the world's origin.


class Solution(NamedTuple):
    """New channel values that wait to be written, with a row for each owner."""

    channels: Channels
    obstacles: dict[int, str]  # By row: why it cannot make the move.
    shears: dict[int, Floats]  # By row: the (4, 4) part of its move that channels cannot hold.


class PosedMovable(Movable):
    """Objects or pose bones. Each turns once, even if its parent turns too and carries it along.

    Attributes:
        owners: What should turn.
        collection: The Blender collection that holds them, to read and write them in bulk.
        moved: The owners whose channels the last turn changed.
        stuck: The owners that could not make the last turn, each with the cause.
    """

    def __init__(
        self, owners: Iterable[Any], collection: Any, view_layer: ViewLayer, keying: AutoKeying
    ) -> None:
        self.owners = list(dict.fromkeys(owners))
        self.collection = collection
        self.view_layer = view_layer
        self.keying = keying
        self.moved: list[Any] = []
        self.stuck: dict[Any, str] = {}

    def check(self, turn: Rotation) -> None:
        check_float32_range(turn)

    @collector_paused()
    def turn(self, turn: Rotation) -> list[str]:
        old_values = {}
        if self.keying.only_existing_curves:
            old_values = {owner: channel_values(owner) for owner in self.owners}
        self._move(turn)
        if self.keying.preferences.use_visual_keying:
            self.view_layer.update()  # Visual keys are taken from the evaluated matrices.
        warnings = self.warnings + self.keying.insert(self.moved)
        warnings += self.keying.unkeyed_warnings(old_values)
        self.view_layer.update()  # Once, for the move and the keys.
        return warnings

    @property
    def warnings(self) -> list[str]:
        """One warning for each cause that held owners back in the last turn."""
        by_cause: dict[str, list[str]] = {}
        for owner, cause in self.stuck.items():
            by_cause.setdefault(cause, []).append(f'"{owner.name}"')
        return [f"{', '.join(names)} did not turn: {cause}" for cause, names in by_cause.items()]

    def preview(self, axis: Axis) -> Preview:
        all_rows = np.arange(len(self.owners))
        restore_rows = self._save_state(self.owners)
        return replay_preview(self.pose, partial(restore_rows, all_rows))

    @collector_paused()
    def pose(self, turn: Rotation) -> None:
        """Make the turn without keying it."""
        self._move(turn)
        self.view_layer.update()

    def _move(self, turn: Rotation) -> None:
        """Make the turn from an up-to-date scene, with a fresh `moved` and `stuck`."""
        self.moved = []
        self.stuck = {}
        self.view_layer.update()
        self._set_channels(turn)

    # --- What objects and pose bones each do in their own way ---

    @abstractmethod
    def _set_channels(self, turn: Rotation) -> None:
        """Set the channels of all owners, and fill in `moved` and `stuck`."""

    @abstractmethod
    def _world_matrices(self, owners: Sequence[Any]) -> Floats:
        """Return the (n, 4, 4) evaluated world matrices."""

    @abstractmethod
    def _channel_spaces(self, owners: Sequence[Any], worlds: Floats) -> tuple[Floats, Floats]:
        """Return the (n, 4, 4) matrices to world space: for locations, and for rotations."""

    @abstractmethod
    def _dependencies(self, owner: Any) -> list[Any]:
        """Return whatever helps to place the owner, such as its parent and constraint targets."""

    @abstractmethod
    def _write(self, owners: Sequence[Any], solution: Solution, rows: Ints) -> None:
        """Write the given rows of a solution to Blender."""

    @abstractmethod
    def _save_state(self, owners: Sequence[Any]) -> Callable[[Ints], None]:
        """Save all that `_write` changes, and return a function that restores some rows of it."""

    @abstractmethod
    def _why_overridden(self, owner: Any) -> str:
        """Say why an owner whose channels were set has not reached its goal."""

    def _obstacles(self, owners: Sequence[Any]) -> dict[int, str]:
        """Say, for each row that cannot make any move at all, why not."""
        return {}

    def _angles_and_matrices(self, owners: Sequence[Any], turn: Rotation) -> tuple[Floats, Floats]:
        """Return each owner's angle in radians and (4, 4) world-space turn, or one row for all."""
        return as_float64([turn.signed_angle]), as_float64([turn.matrix4])

    def _goal_matrices(self, owners: Sequence[Any], worlds: Floats, turn: Rotation) -> Floats:
        """Return the (n, 4, 4) world matrices that the owners should have after the turn."""
        _, matrices = self._angles_and_matrices(owners, turn)
        return matrices @ worlds

    # --- Solving ---

    def _solve(
        self,
        owners: Sequence[Any],
        channels: Channels,
        spaces: tuple[Floats, Floats],
        goal_positions: Floats,
        turn: Rotation,
        needs_rotation: Mask,
    ) -> Solution:
        """Work out the channel values that move and rotate the owners. Writes nothing.

        Args:
            spaces: As `_spaces` returns them. One matrix may stand for all rows.
            goal_positions: (n, 3) world-space points to which the location channels should lead.
            needs_rotation: (n,) flags, or one for all rows. The other owners only change place.
        """
        has_zero_scale = is_singular(spaces[0]) | is_singular(spaces[1])
        # Such rows are refused below. Until then, the identity keeps them invertible.
        location_spaces, rotation_spaces = (
            np.where(has_zero_scale[:, None, None], np.eye(4), space) for space in spaces
        )
        offsets = goal_positions - location_spaces[:, :3, 3]
        positions = matvec(np.linalg.inv(location_spaces[:, :3, :3]), offsets)

        to_world = rotation_spaces[:, :3, :3]
        to_local = np.linalg.inv(to_world)
        directions = normalize(to_local @ turn.axis.direction)
        angles, matrices = self._angles_and_matrices(owners, turn)
        handedness = np.sign(np.linalg.det(to_world))  # A mirrored space reverses the angle.
        angles = angles * needs_rotation * handedness

        rotation_locked = channels.turn_by(directions, angles)
        location_locked = channels.move_to(positions)
        obstacles = self.keying.obstacles(owners, channels)
        for cause, is_blocked in (
            (_LOCKED.format("rotation"), rotation_locked),
            (_LOCKED.format("location"), location_locked),
            (_ZERO_SCALE, has_zero_scale),
        ):
            obstacles |= dict.fromkeys(np.flatnonzero(is_blocked).tolist(), cause)

        # Seen from an unevenly scaled parent, the turn is a rotation followed by a shear.
        local_turns = to_local @ matrices[:, :3, :3] @ to_world
        residuals = local_turns @ rotation_matrices(directions, -angles)
        shears = _shear_matrices(residuals, positions, needs_rotation)
        return Solution(channels, obstacles | self._obstacles(owners), shears)

    def _solve_in_dependency_order(
        self, owners: Sequence[Any], goals: Floats, worlds: Floats, turn: Rotation
    ) -> None:
        """Bring owners from their world matrices to their goals, asking Blender where they land.

        Whatever places an owner goes first, and may carry it to its goal. An owner that is not
        there yet is moved by its channels, and put back if that does not get it there either.
        """
        depths = _dependency_depths(owners, self._dependencies)
        depth = 0
        while True:
            is_pending = (depths > depth) & ~matrices_match(worlds, goals)
            if not is_pending.any():
                return
            depth = depths[is_pending].min()
            rows = np.flatnonzero(is_pending & (depths == depth))
            batch = [owners[row] for row in rows.tolist()]
            restore_rows = self._save_state(batch)
            obstacles = self._write_remaining_move(batch, worlds[rows], goals[rows], turn)
            self.view_layer.update()
            worlds = self._world_matrices(owners)

            has_arrived = matrices_match(worlds[rows], goals[rows])
            has_arrived[list(obstacles)] = False
            self.moved += compress(batch, has_arrived.tolist())
            failed = np.flatnonzero(~has_arrived)
            if len(failed):
                for row in failed.tolist():
                    self.stuck[batch[row]] = obstacles.get(row) or self._why_overridden(batch[row])
                restore_rows(failed)
                self.view_layer.update()
                worlds = self._world_matrices(owners)

    def _write_remaining_move(
        self, owners: Sequence[Any], worlds: Floats, goals: Floats, turn: Rotation
    ) -> dict[int, str]:
        """Change the channels by what `worlds` lack of `goals`. Returns the obstacles, by row."""
        spaces = self._channel_spaces(owners, worlds)
        channels = Channels(owners, self.collection)
        positions = channels.world_positions(spaces[0]) + goals[:, :3, 3] - worlds[:, :3, 3]
        # A constraint may have turned an owner already, and left only its position behind.
        needs_rotation = ~matrices_match(worlds[..., :3], goals[..., :3])
        solution = self._solve(owners, channels, spaces, positions, turn, needs_rotation)
        free_rows = np.delete(np.arange(len(owners)), list(solution.obstacles))
        self._write(owners, solution, free_rows)
        return solution.obstacles


def _shear_matrices(residuals: Floats, pivots: Floats, is_rotated: Mask) -> dict[int, Floats]:
    """Return, for each row that needs one, the (4, 4) matrix that shears it around its pivot.

    Args:
        residuals: (n, 3, 3) what is left of each turn after the rotation channel has done its part.
        pivots: (n, 3) the owners' new positions, in their parents' spaces.
    """
    is_sheared = np.abs(residuals - np.eye(3)).max(axis=(1, 2)) > _MIN_SHEAR
    return {
        row: affine(residuals[row], pivots[row] - residuals[row] @ pivots[row])
        for row in np.flatnonzero(is_rotated & is_sheared).tolist()
    }


def matrices_match(matrices: Floats, goals: Floats) -> Mask:
    """Tell which matrices equal their goals, column by column, but for Blender's rounding.

    Both are (n, 4, 4), or (n, 4, 3) to leave the positions out.
    """
    column_lengths = lengths(goals[:, :3].swapaxes(1, 2))
    tolerances = _AXIS_TOLERANCE * column_lengths
    distances = column_lengths[:, 3:]
    tolerances[:, 3:] = _POSITION_TOLERANCE + _POSITION_TOLERANCE_PER_DISTANCE * distances
    errors = lengths((matrices - goals)[:, :3].swapaxes(1, 2))
    return np.asarray((errors <= tolerances).all(axis=1))


def _dependency_depths(owners: Sequence[Any], dependencies_of: Callable[[Any], list[Any]]) -> Ints:
    """Give each owner a number, from 1, above those of all that it depends on.

    This is a depth-first search that cuts a cycle where it closes. It keeps its own stack, since
    chains can be far deeper than Python's recursion limit.
    """
    depths: dict[Any, int] = {}
    # An item comes up first with None, and may come up again with its dependencies all done.
    stack: list[tuple[Any, list[Any] | None]] = [(owner, None) for owner in reversed(owners)]
    while stack:
        item, dependencies = stack.pop()
        if dependencies is None:
            if item in depths:
                continue
            depths[item] = 0  # In progress.
            dependencies = dependencies_of(item)
            unvisited = [(other, None) for other in dependencies if other not in depths]
            if unvisited:
                stack += [(item, dependencies), *unvisited]
                continue
        # Here and below, `map` is quicker than a comprehension.
        depths[item] = 1 + max(map(depths.__getitem__, dependencies)) if dependencies else 1
    return np.fromiter(map(depths.__getitem__, owners), int)
