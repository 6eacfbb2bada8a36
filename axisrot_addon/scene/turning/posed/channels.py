"""The location and rotation channels of objects or pose bones, with their locks and deltas."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bpy.types import Object

from ....geometry import orientations
from ....geometry.arrays import Floats, Ints, Mask, as_float64, lengths, matvec
from ...access.bulk_properties import BulkProperties
from ...access.placement import is_alive

Rows = Ints | slice

_FOUR_WIDE = {"QUATERNION": "rotation_quaternion", "AXIS_ANGLE": "rotation_axis_angle"}


def rotation_path(mode: str) -> str:
    return _FOUR_WIDE.get(mode, "rotation_euler")


class Channels:
    """Reads the channels, works out new values, and writes or restores any rows of them."""

    def __init__(self, owners: Sequence[Any], collection: Any) -> None:
        self._owners, self._collection = owners, collection
        self._columns = BulkProperties(owners, collection)
        self._has_deltas = isinstance(owners[0], Object)
        self._count = len(owners)
        modes = [owner.rotation_mode for owner in owners]
        self._rows: dict[str, Rows] = {modes[0]: slice(None)}
        if len(set(modes)) > 1:
            self._rows = {mode: np.flatnonzero(np.array(modes) == mode) for mode in set(modes)}
        self._old = {"location": self._read("location", 3)}
        for path in set(map(rotation_path, self._rows)):
            self._old[path] = self._read(path, 3 if path == "rotation_euler" else 4)
        self._new = {path: values.copy() for path, values in self._old.items()}
        self._delta = self._read("delta_location", 3) if self._has_deltas else np.zeros(3)

    @property
    def position(self) -> Floats:
        """The location with its delta."""
        return self._old["location"] + self._delta

    def move_to(self, positions: Floats) -> Mask:
        """Work out the new locations. Returns the rows that a lock forbids."""
        old, new = self._old["location"], positions - self._delta
        locked = self._columns.read("lock_location", 3, bool)
        noise = 1e-5 + 2e-7 * lengths(old) + 1e-6 * lengths(new - old)
        self._new["location"] = _unless(locked, old, new)
        return _violated(locked, old, new, noise[:, None])

    def turn_by(self, directions: Floats, angles: Floats) -> Mask:
        """Work out the new rotations. Returns the rows that a lock forbids."""
        forbidden = np.zeros(self._count, dtype=bool)
        directions = np.broadcast_to(directions, (self._count, 3))
        angles = np.broadcast_to(angles, self._count)
        locks = self._columns.read("lock_rotation", 3, bool)
        for mode, rows in self._rows.items():
            path, locked = rotation_path(mode), locks[rows]
            old = self._old[path][rows]
            turn = self._before_delta(mode, rows, directions[rows]), angles[rows]
            if mode == "QUATERNION":
                new = orientations.turn_quaternions(old, *turn)
            elif mode == "AXIS_ANGLE":
                new = orientations.turn_axis_angles(old, *turn)
            else:
                new = orientations.turn_eulers(old, *turn, mode, locked)
            if mode in _FOUR_WIDE:
                # Unless the locks are "4D", Blender applies them to the XYZ Euler angles.
                four = self._columns.read("lock_rotations_4d", 1, bool)[rows, None]
                forbidden[rows] = _violated_as_eulers(mode, locked & ~four, old, *turn)
                w = self._columns.read("lock_rotation_w", 1, bool)[rows, None]
                locked = np.hstack([w, locked]) & four
            forbidden[rows] |= _violated(locked, old, new, 1e-5)
            self._new[path][rows] = _unless(locked, old, new)
        return forbidden

    def write(self, rows: Ints) -> None:
        self._columns.write(self._new, rows)

    def restore(self, rows: Ints) -> None:
        """Objects may have come, gone or been renamed since the reading, so look them up anew."""
        living = [row for row in rows.tolist() if is_alive(self._owners[row])]
        columns = BulkProperties([self._owners[row] for row in living], self._collection)
        columns.write({k: old[living] for k, old in self._old.items()}, np.arange(len(living)))

    def _read(self, name: str, width: int) -> Floats:
        return as_float64(self._columns.read(name, width))

    def _before_delta(self, mode: str, rows: Rows, directions: Floats) -> Floats:
        """The directions as the rotation channel sees them, for its delta comes after it."""
        if not self._has_deltas or mode == "AXIS_ANGLE":
            return directions
        if mode == "QUATERNION":
            deltas = orientations.quaternion_matrices(self._read("delta_rotation_quaternion", 4))
        elif (eulers := self._read("delta_rotation_euler", 3)).any():
            deltas = orientations.euler_matrices(eulers, mode)
        else:
            return directions
        return matvec(deltas[rows].swapaxes(1, 2), directions)


def _unless(locked: Mask, old: Floats, new: Floats) -> Floats:
    """The new values, but the old where they are locked or differ only by rounding."""
    return np.where(locked | (np.abs(new - old) < 1e-12), old, new)


def _violated(locked: Mask, old: Floats, new: Floats, noise: Floats | float) -> Mask:
    if not locked.any():
        return np.zeros(len(old), dtype=bool)
    return np.asarray((locked & (np.abs(new - old) > noise)).any(axis=1))


def _violated_as_eulers(
    mode: str, locked: Mask, old: Floats, directions: Floats, angles: Floats
) -> Mask:
    if not locked.any():
        return np.zeros(len(old), dtype=bool)
    if mode == "QUATERNION":
        matrices = orientations.quaternion_matrices(old)
    else:
        matrices = orientations.axis_angle_matrices(old)
    eulers = orientations.nearest_eulers(matrices, "XYZ", np.zeros((len(old), 3)), locked)
    turned = orientations.turn_eulers(eulers, directions, angles, "XYZ", locked)
    return _violated(locked, eulers, turned, 1e-5)
