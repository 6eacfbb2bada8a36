"""Finding a mesh's edges by where they are, a few at a time. Coincident edges count as one."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    Mask,
    area_vectors,
    dot_rows,
    lengths,
    normalize,
    transform_points,
)
from ..creases import creases_of
from ..mesh_arrays import MeshInstance
from ..tolerances import FLAT_ANGLE, FLOAT32_TRANSFORM_ERROR, SHARP_ANGLE

# Takes (..., 3) points to their (...) distances from some line, circle, plane or point.
DistanceField = Callable[[Floats], Floats]

_NEXT = [1, 2, 0]  # For each corner or side of a triangle, the next one.
_PREVIOUS = [2, 0, 1]

_MAX_CHUNKS = 64  # Bounds the time of a search around a point, in a dense mesh.
_RIGHT_ANGLE_COSINE = 1e-3  # Within 0.06° of a right angle, a corner was meant to be one.
_WALL_SINE = 0.02  # A face within about 1° of a direction runs along it.


class Edges(NamedTuple):
    """A table with a row for each edge. A single row has the same fields, without the n."""

    ends: Floats  # (n, 2, 3)
    dihedral_angles: Floats  # (n,) from 0 across a flat face to π at an open edge
    indices: Ints  # (n, 2) two of the mesh's edges that lie there, which may be the same one
    is_diagonal: Mask  # (n,) it looks like the mere triangulation of a flat face

    def select(self, rows: Mask | Ints | int) -> "Edges":
        return Edges(*(column[rows] for column in self))  # type: ignore[arg-type]

    @property
    def sharp(self) -> "Edges":
        return self.select(self.dihedral_angles > SHARP_ANGLE)

    @property
    def smooth(self) -> "Edges":
        return self.select(self.dihedral_angles <= SHARP_ANGLE)


def edges_of(instance: MeshInstance, primitives: Ints) -> Edges:
    """Return the edges of some primitives. One whose other face is not among them looks open."""
    corners = instance.corners(primitives)
    points = corners.reshape(-1, 3)
    creases = creases_of(points, np.arange(len(points)).reshape(-1, 3))
    side_edges = instance.shape.side_edges(primitives)  # -1 where a side runs across a polygon
    indices = side_edges.ravel()[creases.sides]
    indices = np.where(indices < 0, indices[:, ::-1], indices)

    is_modeled = _looks_modeled(corners, side_edges).ravel()[creases.sides].any(axis=1)
    is_diagonal = (creases.dihedral_angles < FLAT_ANGLE) & ~is_modeled
    edges = Edges(points[creases.ends], creases.dihedral_angles, indices, is_diagonal)
    is_in_mesh = indices[:, 0] >= 0
    has_length = creases.ends[:, 0] != creases.ends[:, 1]
    return edges.select(is_in_mesh & has_length)


def _looks_modeled(triangles: Floats, side_edges: Ints) -> Mask:
    """Tell which (n, 3) sides of (n, 3, 3) triangles are unlikely to come from triangulating.

    These are the sides of larger polygons, and those that meet another at a right angle.
    """
    directions = normalize(triangles[:, _NEXT] - triangles)
    is_square_to_next = np.abs(dot_rows(directions, directions[:, _NEXT])) < _RIGHT_ANGLE_COSINE
    is_in_polygon = (side_edges < 0).any(axis=1, keepdims=True)
    return np.asarray(is_square_to_next | is_square_to_next[:, _PREVIOUS] | is_in_polygon)


class MeshSearch:
    """Finds the primitives and edges of one mesh instance that are near a curve or a point.

    Each method takes the curve as a distance field, and a `radius` around it in world units.
    """

    def __init__(self, instance: MeshInstance) -> None:
        self.instance = instance

    @cached_property
    def noise(self) -> float:
        """How far single precision may have put a vertex from where it was meant to be."""
        largest_coordinate = float(np.abs(self.instance.shape.box).max())
        return FLOAT32_TRANSFORM_ERROR * largest_coordinate * self._largest_scale

    def primitives(
        self, distance: DistanceField, radius: float, around: Floats | None = None
    ) -> Ints:
        """Return at least the primitives within `radius` or, of many, those `around` a point."""
        centers, radii = self._chunk_spheres
        chunks = np.flatnonzero(distance(centers) <= radii + radius)
        if around is not None:
            nearest_first = np.argsort(lengths(centers[chunks] - around) - radii[chunks])
            chunks = chunks[nearest_first[:_MAX_CHUNKS]]
        return self.instance.shape.primitives_in(chunks)

    def edges(
        self,
        distance: DistanceField,
        radius: float,
        min_ends: int = 2,
        around: Floats | None = None,
    ) -> Edges:
        """Return the edges that have at least `min_ends` of their ends within `radius`."""
        primitives = self.primitives(distance, radius, around)
        is_near = distance(self.instance.corners(primitives)) <= radius
        a, b, c = is_near.astype(np.int8).T  # Adding columns is faster than summing short rows.
        edges = edges_of(self.instance, primitives[a + b + c >= min_ends])
        near_ends = (distance(edges.ends) <= radius).sum(axis=1)
        return edges.select(near_ends >= min_ends)

    def cross_section(
        self, point: Floats, direction: Floats
    ) -> Callable[[DistanceField, float, int], Floats]:
        """Return a `runs.SegmentQuery` for the faces that run along a unit direction, seen end-on.

        They are those that cross the plane through `point`, projected onto it. Each chunk is cut
        once, when a query first comes near it.
        """
        centers, radii = self._chunk_spheres
        is_uncut = np.abs((centers - point) @ direction) <= radii + self.noise
        segments = np.empty((0, 2, 3))

        def query(distance: DistanceField, radius: float, _min_ends: int) -> Floats:
            nonlocal segments
            chunks = np.flatnonzero(is_uncut & (distance(centers) <= radii + radius))
            if len(chunks):
                is_uncut[chunks] = False
                corners = self.instance.corners(self.instance.shape.primitives_in(chunks))
                segments = np.concatenate([segments, _walls_end_on(corners, point, direction)])
            return segments

        return query

    @cached_property
    def _largest_scale(self) -> float:
        return float(np.linalg.norm(self.instance.matrix[:3, :3], 2))

    @cached_property
    def _chunk_spheres(self) -> tuple[Floats, Floats]:
        """The (n, 3) centers and (n,) radii of the chunks' bounding spheres."""
        _, boxes = self.instance.shape.chunks
        low, high = boxes.swapaxes(0, 1)
        centers = transform_points(self.instance.matrix, (low + high) / 2)
        radii = lengths(high - low) * self._largest_scale / 2
        return centers, radii


def _walls_end_on(triangles: Floats, point: Floats, direction: Floats) -> Floats:
    """Return (k, 2, 3) segments: of (n, 3, 3) triangles, those that cross a plane squarely."""
    heights = dot_rows(triangles - point, direction)
    a, b, c = heights.T  # Comparing columns is faster than searching short rows.
    is_crossing = (np.minimum(np.minimum(a, b), c) <= 0) & (np.maximum(np.maximum(a, b), c) >= 0)
    crossing = np.flatnonzero(is_crossing)
    normals = normalize(area_vectors(triangles[crossing]))
    walls = crossing[np.abs(normals @ direction) < _WALL_SINE]
    return longest_sides(triangles[walls] - heights[walls, :, None] * direction)


def longest_sides(triangles: Floats) -> Floats:
    """Return the (n, 2, 3) ends of the longest side of each of (n, 3, 3) triangles."""
    longest = lengths(triangles[:, _NEXT] - triangles).argmax(axis=1)
    corners = (longest[:, None] + np.arange(2)) % 3
    rows = np.arange(len(triangles))[:, None]
    return np.asarray(triangles[rows, corners])
