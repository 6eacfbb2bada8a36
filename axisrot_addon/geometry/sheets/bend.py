"""A bend as a workshop makes it: an arc that uses up some length, and a straight run after it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ...core import Axis, AxisRotateError, Rotation
from ..arrays import (
    Floats,
    Ints,
    area_vectors,
    as_float64,
    closest_on_segments,
    lengths,
    normalize,
    orthonormal_basis,
)


@dataclass(frozen=True)
class BendFrame:
    """Coordinates in which every bend is the same: the run, the height, and along the axis.

    The part runs on from zero, and bends toward greater heights.
    """

    origin: Floats
    rows: Floats

    @classmethod
    def of(cls, turn: Rotation, toward: Floats) -> Self:
        direction = as_float64(turn.axis.direction) * (-1 if turn.signed_angle < 0 else 1)
        run = toward - (toward @ direction) * direction
        if lengths(run) <= 1e-6 * lengths(toward):
            raise AxisRotateError(
                "Toward is zero or lies along the axis, so it names no side. "
                "Give the direction in which the part runs on from the line"
            )
        rows = normalize(as_float64([run, np.cross(direction, run), direction]))
        return cls(as_float64(turn.axis.origin), rows)

    def to_local(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.rows.T

    def to_world(self, seen: Floats) -> Floats:
        return seen @ self.rows + self.origin


@dataclass(frozen=True)
class Bend:
    """All points and vectors here are in a `BendFrame`."""

    angle: float
    center: float  # the height of the arc's center
    allowance: float  # the flat length that the arc uses up

    def angles(self, points: Floats) -> Floats:
        """How far the part has turned at each point."""
        runs = points[:, 0]
        shares = (runs / self.allowance).clip(0, 1) if self.allowance else runs > 0
        return np.asarray(self.angle * shares)

    def points(self, points: Floats) -> Floats:
        center = as_float64((0, self.center, 0))
        spokes = points - center
        spokes[:, 0] -= points[:, 0].clip(0, self.allowance)
        return center + self.vectors(points, spokes)

    def vectors(self, at: Floats, vectors: Floats) -> Floats:
        """Each vector, turned as the part is at a point."""
        turned = (vectors[:, 0] + 1j * vectors[:, 1]) * np.exp(1j * self.angles(at))
        return np.column_stack([turned.real, turned.imag, vectors[:, 2]])


def section(points: Floats, edges: Ints, tolerance: float) -> Floats:
    """The heights at which edges leave the start of a bend. Edges are pairs of rows."""
    start, end = points[edges[:, 0]], points[edges[:, 1]]
    near, far = np.minimum(start[:, 0], end[:, 0]), np.maximum(start[:, 0], end[:, 0])
    leaving = (near <= tolerance) & (far > tolerance)
    start, way = start[leaving], (end - start)[leaving]
    return np.asarray(start[:, 1] + (-start[:, 0] / way[:, 0]).clip(0, 1) * way[:, 1])


def running_direction(axis: Axis, triangles: Floats, side: Floats) -> Floats:
    """The way in which a part runs from a line on it, toward a point.

    That is along its face nearest the line or, where faces meet, along the one that leads there.
    """
    across = orthonormal_basis(axis.direction)
    corners = (triangles - axis.origin) @ across.T
    normals = normalize(area_vectors(corners))
    is_along = lengths(normals[:, :2]) > 0.3
    starts, normals = corners[is_along, :, :2], normals[is_along]
    if not len(starts):
        raise AxisRotateError("No face runs along the line. Choose a line that lies on the part")
    gaps = lengths(closest_on_segments(starts, starts[:, [1, 2, 0]], 0)).min(axis=1)
    nearest = normals[gaps <= gaps.min() + 1e-5 * np.abs(starts).max()]
    runs = normalize(nearest[:, 1::-1] * (1, -1)) @ across[:2]
    leads = runs @ (side - axis.origin)
    best = np.abs(leads).argmax()
    if abs(leads[best]) <= 1e-5 * np.abs(starts).max():
        raise AxisRotateError(
            "The selection lies evenly on both sides of the line. Select one side, or give Toward"
        )
    return as_float64(runs[best] * np.sign(leads[best]) + 0.0)
