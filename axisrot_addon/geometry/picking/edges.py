"""The edges of one placed shape, a few at a time, with those in one place as one."""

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
from ..tolerances import FLAT_ANGLE, SHARP_ANGLE

Distance = Callable[[Floats], Floats]  # of points from some line, circle or point

_ENOUGH = 64  # chunks


class Edges(NamedTuple):
    ends: Floats
    dihedral_angles: Floats
    indices: Ints  # two of the mesh's edges that lie there, which may be the same one
    is_diagonal: Mask  # it looks like the mere triangulation of a flat face

    def where(self, rows: Mask | Ints | int) -> "Edges":
        return Edges(*(column[rows] for column in self))  # type: ignore[arg-type]

    @property
    def sharp(self) -> "Edges":
        return self.where(self.dihedral_angles > SHARP_ANGLE)

    @property
    def soft(self) -> "Edges":
        return self.where(self.dihedral_angles <= SHARP_ANGLE)


def edges_of(instance: MeshInstance, pieces: Ints) -> Edges:
    corners = instance.corners(pieces)
    points = corners.reshape(-1, 3)
    creases = creases_of(points, np.arange(len(points)).reshape(-1, 3))
    side_edges = instance.shape.side_edges(pieces)
    indices = side_edges.ravel()[creases.sides]
    indices = np.where(indices < 0, indices[:, ::-1], indices)

    # Between triangles, only a side that meets another squarely is likely to have been drawn.
    ways = normalize(corners[:, [1, 2, 0]] - corners)
    square = np.abs(dot_rows(ways, ways[:, [1, 2, 0]])) < 1e-3
    in_polygon = (side_edges < 0).any(axis=1, keepdims=True)
    drawn = (square | square[:, [2, 0, 1]] | in_polygon).ravel()[creases.sides].any(axis=1)

    edges = Edges(
        points[creases.ends],
        creases.dihedral_angles,
        indices,
        (creases.dihedral_angles < FLAT_ANGLE) & ~drawn,
    )
    proper = creases.ends[:, 0] != creases.ends[:, 1]
    return edges.where((indices[:, 0] >= 0) & proper)


class Search:
    """Finds a shape's parts by where they are in the world."""

    def __init__(self, instance: MeshInstance) -> None:
        self.instance = instance

    @cached_property
    def noise(self) -> float:
        """How far single precision may have put a vertex from where it was meant to be."""
        return 4e-7 * float(np.abs(self.instance.shape.box).max()) * self._stretch

    def primitives(self, distance: Distance, reach: float, around: Floats | None = None) -> Ints:
        """At least all those that come within reach or, of very many, those `around` a point."""
        centers, radii = self._balls
        chunks = np.flatnonzero(distance(centers) <= radii + reach)
        if around is not None:
            chunks = chunks[np.argsort(lengths(centers[chunks] - around) - radii[chunks])[:_ENOUGH]]
        return self.instance.shape.primitives_in(chunks)

    def edges(
        self, distance: Distance, reach: float, ends: int = 2, around: Floats | None = None
    ) -> Edges:
        """Those with at least so many ends within reach."""
        pieces = self.primitives(distance, reach, around)
        a, b, c = (distance(self.instance.corners(pieces)) <= reach).astype(np.int8).T
        edges = edges_of(self.instance, pieces[a + b + c >= ends])
        return edges.where((distance(edges.ends) <= reach).sum(axis=1) >= ends)

    def section(
        self, point: Floats, direction: Floats, distance: Distance, reach: float, _ends: int
    ) -> Floats:
        """Seen along a direction, the walls that run that way through a point's level."""
        corners = self.instance.corners(self.primitives(distance, reach))
        heights = dot_rows(corners - point, direction)
        level = np.flatnonzero((heights.min(axis=1) <= 0) & (heights.max(axis=1) >= 0))
        walls = level[np.abs(normalize(area_vectors(corners[level])) @ direction) < 0.02]
        return longest_sides(corners[walls] - heights[walls, :, None] * direction)

    @cached_property
    def _stretch(self) -> float:
        return float(np.linalg.norm(self.instance.matrix[:3, :3], 2))

    @cached_property
    def _balls(self) -> tuple[Floats, Floats]:
        low, high = self.instance.shape.chunks[1].swapaxes(0, 1)
        return transform_points(self.instance.matrix, (low + high) / 2), lengths(
            high - low
        ) * self._stretch / 2


def longest_sides(triangles: Floats) -> Floats:
    longest = lengths(triangles[:, [1, 2, 0]] - triangles).argmax(axis=1)[:, None]
    return np.asarray(triangles[np.arange(len(triangles))[:, None], (longest + np.arange(2)) % 3])
