"""A bend as a workshop makes it: an arc that uses up some length, and a straight run after it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...core import Axis, AxisRotateError, Rotation
from ..arrays import (
    Floats,
    area_vectors,
    as_float64,
    closest_on_segments,
    lengths,
    normalize,
    orthonormal_basis,
)
from ..contact.triangles import rotate_z
from ..tolerances import ON_AXIS, PARALLEL

RUN, HEIGHT, ALONG = range(3)  # The columns of a point in a `BendFrame`.

# A face whose normal is within about 17° of the line is an end of the part, and not its surface.
_END_FACE_SINE = 0.3


@dataclass(frozen=True)
class BendFrame:
    """Coordinates in which every bend looks the same, and lengths are as in the world.

    X is the run: the distance along the flat part, from the line where the bend starts. Y is the
    height, toward which the part bends. Z goes along the line.

    Attributes:
        origin: (3,) point on the line, in world space.
        rows: (3, 3) unit directions of X, Y and Z, in world space.
    """

    origin: Floats
    rows: Floats

    @classmethod
    def of(cls, turn: Rotation, toward: Floats) -> Self:
        """Build the frame of a turn, given a (3,) vector from its axis into the side that moves."""
        sign = -1 if turn.signed_angle < 0 else 1
        along_line = as_float64(turn.axis.direction) * sign
        run = toward - (toward @ along_line) * along_line
        if lengths(run) <= PARALLEL * lengths(toward):
            raise AxisRotateError(
                "Toward is zero or lies along the axis, so it names no side. "
                "Give the direction in which the part runs on from the line"
            )
        up = np.cross(along_line, run)
        rows = normalize(as_float64([run, up, along_line]))
        return cls(as_float64(turn.axis.origin), rows)

    def to_local(self, points: Floats) -> Floats:
        """Convert (n, 3) points from world space to this frame."""
        return (points - self.origin) @ self.rows.T

    def to_world(self, points: Floats) -> Floats:
        """Convert (n, 3) points from this frame to world space."""
        return points @ self.rows + self.origin


@dataclass(frozen=True)
class Bend:
    """The deformation of one bend. All points and vectors are in its `BendFrame`.

    Attributes:
        angle: The whole bend's angle, in radians.
        center: The height of the arc's center, which is above or below the line.
        allowance: The flat length that the arc uses up. It is 0 for a sharp crease.
    """

    angle: float
    center: float
    allowance: float

    def angles(self, runs: Floats) -> Floats:
        """Return the (n,) radians by which the part turns at (n,) runs."""
        progress = (runs / self.allowance).clip(0, 1) if self.allowance else runs > 0
        return np.asarray(self.angle * progress)

    def points(self, points: Floats, runs: Floats) -> Floats:
        """Return where the bend takes (n, 3) points.

        Args:
            runs: (n,) the run that each point moves with: its own in the arc, 0 if it stays, and
                infinity if it goes along with the flange.
        """
        # Slide each point back by the length of arc before it, then turn it around the center.
        center = as_float64((0, self.center, 0))
        from_center = points - center
        from_center[:, RUN] -= runs.clip(0, self.allowance)
        return center + rotate_z(from_center, self.angles(runs))


def running_direction(axis: Axis, triangles: Floats, target: Floats) -> Floats:
    """Return the (3,) unit direction in which a part runs on from a line on it.

    It is perpendicular to the line, and lies in the face nearest to it. Where several faces meet
    there, it lies in the one that leads most directly toward the target.

    Args:
        axis: The line where the bend starts.
        triangles: (t, 3, 3) corner positions of the part, in the same space.
        target: (3,) point on the side that should move.
    """
    # Look along the line, so that it is the origin of a plane and faces appear as segments.
    basis = orthonormal_basis(axis.direction)
    corners = (triangles - axis.origin) @ basis.T
    normals = normalize(area_vectors(corners))
    is_along_line = lengths(normals[:, :2]) > _END_FACE_SINE
    corners_2d = corners[is_along_line, :, :2]
    normals = normals[is_along_line]
    if not len(corners_2d):
        raise AxisRotateError("No face runs along the line. Choose a line that lies on the part")

    tolerance = ON_AXIS * np.abs(corners_2d).max()
    closest_points = closest_on_segments(corners_2d, corners_2d[:, [1, 2, 0]], 0)
    distances = lengths(closest_points).min(axis=1)
    nearest_normals = normals[distances <= distances.min() + tolerance]

    tangents_2d = nearest_normals[:, 1::-1] * (1, -1)  # (x, y) becomes (y, -x).
    tangents = normalize(tangents_2d) @ basis[:2]
    toward_target = tangents @ (target - axis.origin)
    best = np.abs(toward_target).argmax()
    if abs(toward_target[best]) <= tolerance:
        raise AxisRotateError(
            "The selection lies evenly on both sides of the line. Select one side, or give Toward"
        )
    direction = tangents[best] * np.sign(toward_target[best])
    return as_float64(direction + 0.0)  # Adding zero turns -0.0 into 0.0.
