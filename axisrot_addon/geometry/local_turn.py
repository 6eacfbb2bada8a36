"""A world-space rotation, expressed in one object's local space."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ..core import Rotation
from ..core.quaternions import cos_sin
from .arrays import (
    Floats,
    Mask,
    affine,
    as_float64,
    dot_rows,
    is_on_axis,
    lengths,
    normalize,
    orthonormal_basis,
    transform_points,
)
from .tolerances import FLOAT32_ERROR, ORTHONORMAL

# The relative error of inverting and applying a matrix in double precision, with room to spare.
_FLOAT64_TRANSFORM_ERROR = 1e-13

# How far the single precision of a world matrix can move an entry off 0, 1 or -1.
_ENTRY_ROUNDING = 1e-6

# A point's length is less than twice its largest coordinate, so this bounds its rounding error.
_ERROR_PER_COORDINATE = 2 * FLOAT32_ERROR

# A unit vector in the XY plane along which models are seldom laid out.
_OBLIQUE = (0.6, 0.8, 0)


@dataclass(frozen=True)
class LocalTurn:
    """A rotation in an object's local space, in double precision.

    Attributes:
        linear: (3, 3) matrix that turns vectors. Under a non-uniform scale it also shears.
        origin: (3,) point on the axis.
        direction: (3,) unit direction of the axis.
        origin_error: How far rounding on the trip through world space may have moved `origin`.
    """

    linear: Floats
    origin: Floats
    direction: Floats
    origin_error: float

    @classmethod
    def from_world(cls, turn: Rotation, world: Floats) -> Self:
        """Convert a world-space turn for an object with an invertible (4, 4) world matrix."""
        to_world = world[:3, :3]
        location = world[:3, 3]
        to_local = np.linalg.inv(to_world)
        linear = to_local @ as_float64(turn.matrix) @ to_world
        origin = to_local @ (turn.axis.origin - location)
        direction = normalize(to_local @ turn.axis.direction)

        largest_world_coordinate = np.abs([*location, *turn.axis.origin]).max()
        error = _FLOAT64_TRANSFORM_ERROR * np.abs(to_local).max() * largest_world_coordinate
        error += _FLOAT64_TRANSFORM_ERROR * np.abs(origin).max()

        is_quarter_turns = 0 in cos_sin(turn.signed_angle)
        if is_quarter_turns and np.abs(linear - linear.round()).max() < _ENTRY_ROUNDING:
            # A quarter turn about a local axis only swaps and shifts coordinates. Rid it of
            # the world matrix's rounding, so that four of them give back every bit.
            linear = linear.round()
            origin = _snap_to_float32(origin, error)
        return cls(linear, origin, direction, float(error))

    @cached_property
    def matrix4(self) -> Floats:
        """The (4, 4) matrix that turns points."""
        return affine(self.linear, self.origin - self.linear @ self.origin)

    @property
    def is_rigid(self) -> bool:
        """Whether the turn keeps lengths and angles in local space too."""
        return bool(np.abs(self.linear @ self.linear.T - np.eye(3)).max() < ORTHONORMAL)

    def mirrored(self, signs: tuple[int, ...]) -> Self:
        """Return this turn's mirror image, along each of X, Y and Z whose sign is -1."""
        return replace(
            self,
            linear=self.linear * np.outer(signs, signs),
            origin=self.origin * signs,
            direction=self.direction * signs,
        )

    def offsets(self, points: Floats) -> Floats:
        """Return the (n, 3) shortest vectors from the axis to (n, 3) points."""
        from_origin = points - self.origin
        along_axis = dot_rows(from_origin, self.direction)
        return from_origin - along_axis[:, None] * self.direction

    def exactly_on_axis(self, points: Floats) -> Mask:
        """Tell which (n, 3) points are exactly on the axis, but for single precision's rounding.

        Turning such a point could only add error, so it is left alone. A point any farther off
        does turn. To ask what the artist meant to be on the axis, use `near_axis`.
        """
        # For speed, first rule out all that is off one plane through the axis.
        normal = self._oblique_perpendicular
        largest_coordinate = float(max(points.max(initial=0), -points.min(initial=0)))
        plane_tolerance = _ERROR_PER_COORDINATE * largest_coordinate + self.origin_error
        mask: Mask = np.abs(points @ normal - self.origin @ normal) <= plane_tolerance

        candidates = points[mask]
        if len(candidates):
            tolerances = FLOAT32_ERROR * lengths(candidates) + self.origin_error
            mask[mask] = lengths(self.offsets(candidates)) <= tolerances
        return mask

    def near_axis(self, points: Floats) -> Mask:
        """Tell which (n, 3) points are meant to be on the axis, though editing left them a bit off.

        This is the looser test, for deciding topology, such as which vertices stay shared. Its
        tolerance grows with the farthest point's distance. It includes `exactly_on_axis`,
        as rounding can exceed that tolerance in a small part far from the object's origin.
        """
        distances = lengths(self.offsets(points))
        part_radius = float(distances.max(initial=0))
        return self.exactly_on_axis(points) | is_on_axis(distances, part_radius)

    def turn_points(self, points: Floats) -> Floats:
        """Return (n, 3) points, turned. Those that are `exactly_on_axis` keep every bit."""
        turned = transform_points(self.matrix4, points)
        fixed = np.flatnonzero(self.exactly_on_axis(points))
        turned[fixed] = points[fixed]
        return turned

    def turn_normals(self, normals: Floats) -> Floats:
        """Return (n, 3) normals, turned by the inverse transpose, at the lengths that they had."""
        directions = normalize(normals @ np.linalg.inv(self.linear))
        return directions * lengths(normals)[:, None]

    @cached_property
    def _oblique_perpendicular(self) -> Floats:
        """The (3,) unit normal of a plane through the axis in which few vertices will lie."""
        return as_float64(_OBLIQUE) @ orthonormal_basis(self.direction)


def _snap_to_float32(point: Floats, tolerance: float) -> Floats:
    """Move each coordinate to zero or to a single-precision number, if one is within tolerance."""
    snapped = np.where(np.abs(point) <= tolerance, 0.0, point).astype(np.float32)
    return np.where(np.abs(point - snapped) <= tolerance, snapped, point)
