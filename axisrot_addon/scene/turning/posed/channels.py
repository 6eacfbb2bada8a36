"""The location and rotation channels of objects or pose bones, with their locks and deltas."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bpy.types import Object

from ....geometry import orientations
from ....geometry.arrays import Floats, Ints, Mask, as_float64, lengths, matvec
from ....geometry.tolerances import FLOAT32_ERROR
from ...access.bulk_properties import BulkProperties
from ...access.placement import is_alive

Rows = Ints | slice

# The rotation modes with four components, and their properties. All others are Euler orders.
_4D_ROTATION_PATHS = {"QUATERNION": "rotation_quaternion", "AXIS_ANGLE": "rotation_axis_angle"}

# A turn that leaves a locked channel alone still seems to change it a little, since the axis and
# the parent's matrix come in single precision. A change up to these does not count.
_LOCK_TOLERANCE = 1e-5  # In the channel's own unit.
_LOCK_TOLERANCE_PER_DISTANCE = 1e-6  # Added for each unit that the location moves.

# A smaller change is double precision's rounding, and would turn a clean 0 into 1e-17.
_MIN_CHANGE = 1e-12


def rotation_path(mode: str) -> str:
    """Return the name of the property that holds the rotation in a rotation mode."""
    return _4D_ROTATION_PATHS.get(mode, "rotation_euler")


class Channels:
    """The channels of some objects or some pose bones (the owners), with a row for each.

    It reads the old values at once. `move_to` and `turn_by` work out new ones, and nothing in
    Blender changes until `write`.
    """

    def __init__(self, owners: Sequence[Any], collection: Any) -> None:
        self._owners = owners
        self._collection = collection
        self._properties = BulkProperties(owners, collection)
        self._has_deltas = isinstance(owners[0], Object)
        self._count = len(owners)
        self._rows_by_mode = _rows_by_rotation_mode(owners)
        self._old = {"location": self._read("location", 3)}
        for path in set(map(rotation_path, self._rows_by_mode)):
            self._old[path] = self._read(path, 3 if path == "rotation_euler" else 4)
        self._new = {path: values.copy() for path, values in self._old.items()}
        self._delta_location = self._read("delta_location", 3) if self._has_deltas else np.zeros(3)

    def world_positions(self, spaces: Floats) -> Floats:
        """Return the (n, 3) old locations with their deltas, taken through (n, 4, 4) matrices."""
        positions = self._old["location"] + self._delta_location
        return matvec(spaces[:, :3, :3], positions) + spaces[:, :3, 3]

    def move_to(self, positions: Floats) -> Mask:
        """Work out the new locations, and tell in which rows a lock forbids them.

        Args:
            positions: (n, 3) points in the parents' spaces, for location and delta together.
        """
        old = self._old["location"]
        new = positions - self._delta_location
        locked = self._properties.read("lock_location", 3, bool)
        tolerances = _LOCK_TOLERANCE + FLOAT32_ERROR * lengths(old)
        tolerances += _LOCK_TOLERANCE_PER_DISTANCE * lengths(new - old)
        self._new["location"] = _keep_locked(locked, old, new)
        return _breaks_lock(locked, old, new, tolerances[:, None])

    def turn_by(self, directions: Floats, angles: Floats) -> Mask:
        """Work out the new rotations, and tell in which rows a lock forbids them.

        Args:
            directions: (n, 3) unit axes in the parents' spaces, or one for all rows.
            angles: (n,) radians, or one for all rows.
        """
        forbidden = np.zeros(self._count, dtype=bool)
        directions = np.broadcast_to(directions, (self._count, 3))
        angles = np.broadcast_to(angles, self._count)
        locks = self._properties.read("lock_rotation", 3, bool)
        for mode, rows in self._rows_by_mode.items():
            path = rotation_path(mode)
            old = self._old[path][rows]
            locked = locks[rows]
            axes = self._undo_delta_rotation(mode, rows, directions[rows])
            new = _turn_rotations(mode, old, axes, angles[rows], locked)
            if mode in _4D_ROTATION_PATHS:
                # Unless the locks are "4D", Blender applies them to the XYZ Euler angles.
                is_4d = self._properties.read("lock_rotations_4d", 1, bool)[rows, None]
                forbidden[rows] = _breaks_euler_lock(mode, locked & ~is_4d, old, axes, angles[rows])
                w_locked = self._properties.read("lock_rotation_w", 1, bool)[rows, None]
                locked = np.hstack([w_locked, locked]) & is_4d
            forbidden[rows] |= _breaks_lock(locked, old, new, _LOCK_TOLERANCE)
            self._new[path][rows] = _keep_locked(locked, old, new)
        return forbidden

    def changed_components(self, row: int) -> list[tuple[str, int]]:
        """Return the property name and array index of each value that `write` changes in a row."""
        changed = []
        for name, old in self._old.items():
            tolerance = _LOCK_TOLERANCE + FLOAT32_ERROR * lengths(old[row])
            differs = np.abs(self._new[name][row] - old[row]) > tolerance
            changed += [(name, index) for index in np.flatnonzero(differs).tolist()]
        return changed

    def write(self, rows: Ints) -> None:
        """Write the new values of some rows to Blender."""
        self._properties.write(self._new, rows)

    def restore(self, rows: Ints) -> None:
        """Write the old values of some rows back.

        Objects may have come, gone or been renamed since the reading, so they are looked up anew.
        """
        live_rows = [row for row in rows.tolist() if is_alive(self._owners[row])]
        properties = BulkProperties([self._owners[row] for row in live_rows], self._collection)
        old_values = {path: values[live_rows] for path, values in self._old.items()}
        properties.write(old_values, np.arange(len(live_rows)))

    def _read(self, name: str, width: int) -> Floats:
        return as_float64(self._properties.read(name, width))

    def _undo_delta_rotation(self, mode: str, rows: Rows, directions: Floats) -> Floats:
        """Return the directions as the rotation channel sees them, for its delta comes after it."""
        if not self._has_deltas or mode == "AXIS_ANGLE":
            return directions
        if mode == "QUATERNION":
            deltas = orientations.quaternion_matrices(self._read("delta_rotation_quaternion", 4))
        else:
            eulers = self._read("delta_rotation_euler", 3)
            if not eulers.any():
                return directions
            deltas = orientations.euler_matrices(eulers, mode)
        return matvec(deltas[rows].swapaxes(1, 2), directions)


def _rows_by_rotation_mode(owners: Sequence[Any]) -> dict[str, Rows]:
    modes = [owner.rotation_mode for owner in owners]
    if len(set(modes)) == 1:
        return {modes[0]: slice(None)}  # A slice is quicker than an array of all rows.
    return {mode: np.flatnonzero(np.array(modes) == mode) for mode in set(modes)}


def _turn_rotations(mode: str, old: Floats, axes: Floats, angles: Floats, locked: Mask) -> Floats:
    """Return (n, 3) Euler angles, or (n, 4) quaternions or axis-angles, after a turn."""
    if mode == "QUATERNION":
        return orientations.turn_quaternions(old, axes, angles)
    if mode == "AXIS_ANGLE":
        return orientations.turn_axis_angles(old, axes, angles)
    return orientations.turn_eulers(old, axes, angles, mode, locked)


def _keep_locked(locked: Mask, old: Floats, new: Floats) -> Floats:
    """Return the new values, but the old where they are locked or differ only by rounding."""
    return np.where(locked | (np.abs(new - old) < _MIN_CHANGE), old, new)


def _breaks_lock(locked: Mask, old: Floats, new: Floats, tolerance: Floats | float) -> Mask:
    """Tell in which rows a locked component would change."""
    if not locked.any():
        return np.zeros(len(old), dtype=bool)
    return np.asarray((locked & (np.abs(new - old) > tolerance)).any(axis=1))


def _breaks_euler_lock(mode: str, locked: Mask, old: Floats, axes: Floats, angles: Floats) -> Mask:
    """Tell which quaternions or axis-angles would change in a locked XYZ Euler angle."""
    if not locked.any():
        return np.zeros(len(old), dtype=bool)
    if mode == "QUATERNION":
        matrices = orientations.quaternion_matrices(old)
    else:
        matrices = orientations.axis_angle_matrices(old)
    eulers = orientations.nearest_eulers(matrices, "XYZ", np.zeros((len(old), 3)), locked)
    turned = orientations.turn_eulers(eulers, axes, angles, "XYZ", locked)
    return _breaks_lock(locked, eulers, turned, _LOCK_TOLERANCE)
