"""A mesh as arrays, sorted into small boxes so that a search looks at little of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .arrays import Floats, Ints, Mask, as_float64, transform_points
from .ordering import spatial_order

_CHUNK = 128


@dataclass(eq=False)
class MeshArrays:
    """Its pieces are its triangles, then its loose edges, then its loose vertices."""

    points: Floats
    edges: Ints  # two vertices each
    corner_vertices: Ints
    corner_edges: Ints
    triangle_corners: Ints  # three corners each
    triangle_faces: Ints  # ascending
    shown_edges: Ints | None = None  # all, unless some are hidden
    shown_vertices: Ints | None = None
    selected: Mask | None = None  # of the vertices, if it is being edited

    def only(self, vertices: Mask) -> "MeshArrays":
        """The part that lies wholly among some of the vertices."""
        triangles = np.all(vertices.take(self.triangles), axis=1)
        edges = np.flatnonzero(np.all(vertices.take(self.edges), axis=1))
        return replace(
            self,
            triangle_corners=self.triangle_corners[triangles],
            triangle_faces=self.triangle_faces[triangles],
            shown_edges=_among(edges, self.shown_edges),
            shown_vertices=_among(np.flatnonzero(vertices), self.shown_vertices),
        )

    @cached_property
    def triangles(self) -> Ints:
        return self.corner_vertices.take(self.triangle_corners)

    @cached_property
    def primitives(self) -> Ints:
        return as_primitives(self.triangles, self.edges[self._loose_edges], self._loose_vertices)

    @cached_property
    def box(self) -> Floats:
        """The lowest and the highest corner."""
        return as_float64([[row.min(), row.max()] for row in self._coordinates]).T

    @cached_property
    def chunks(self) -> tuple[Ints, Floats]:
        """A row of pieces for each chunk, and the chunks' boxes."""
        pieces = self.primitives
        if not len(pieces):
            return np.empty((0, 1), dtype=int), np.empty((0, 2, 3))
        order = spatial_order(self._coordinates.take(pieces[:, 0], axis=1))
        size = min(_CHUNK, len(order))
        order = np.pad(order, (0, -len(order) % size), mode="edge").reshape(-1, size)
        vertices = pieces.take(order, axis=0).reshape(len(order), -1)
        values = self._coordinates.take(vertices, axis=1)
        return order, as_float64([values.min(axis=2), values.max(axis=2)]).transpose(2, 0, 1)

    def primitives_in(self, chunks: Ints) -> Ints:
        return self.chunks[0].take(chunks, axis=0).ravel()

    def side_edges(self, pieces: Ints) -> Ints:
        """The edge along each side of some pieces, or -1 where a side runs across a face."""
        found, loose = np.full((len(pieces), 3), -1), pieces - len(self.triangles)
        rows = np.flatnonzero(loose < 0)
        edges = self.corner_edges[self.triangle_corners[pieces[rows]]]
        sides = self.triangles[pieces[rows]]
        is_side = self.edges[edges].sum(axis=2) == sides + sides[:, [1, 2, 0]]
        found[rows] = np.where(is_side, edges, -1)
        wires = (loose >= 0) & (loose < len(self._loose_edges))
        found[wires, 0] = self._loose_edges[loose[wires]]
        return found

    def face_vertices(self, triangle: int) -> Ints:
        """The vertices, in order, of the face that a triangle is part of."""
        face = self.triangle_faces[triangle]
        first, last = np.searchsorted(self.triangle_faces, np.array([face, face + 1], face.dtype))
        corners = self.triangle_corners[first:last]
        return self.corner_vertices[corners.min() : corners.max() + 1]

    @cached_property
    def _coordinates(self) -> Floats:
        return np.ascontiguousarray(self.points.T)

    @cached_property
    def _loose_edges(self) -> Ints:
        return _unused(
            len(self.edges), self.shown_edges, self.corner_edges.take(self.triangle_corners)
        )

    @cached_property
    def _loose_vertices(self) -> Ints:
        return _unused(len(self.points), self.shown_vertices, self.edges)


def as_primitives(triangles: Ints, edges: Ints, vertices: Ints) -> Ints:
    """Three vertices each, which an edge or a lone vertex makes up by repeating one."""
    return np.concatenate([triangles, edges[:, [0, 1, 1]], vertices[:, None].repeat(3, axis=1)])


def _among(indices: Ints, shown: Ints | None) -> Ints:
    return indices if shown is None else np.intersect1d(indices, shown, assume_unique=True)


def _unused(count: int, shown: Ints | None, used: Ints) -> Ints:
    unused = np.full(count, shown is None)
    if shown is not None:
        unused[shown] = True
    unused[used] = False
    return np.flatnonzero(unused).astype(np.int32)


class TriangleSoup(NamedTuple):
    """Triangles, any of which may be only an edge or a point."""

    points: Floats
    triangles: Ints

    @classmethod
    def joined(cls, soups: Sequence["TriangleSoup"]) -> "TriangleSoup":
        if len(soups) == 1:
            return soups[0]
        starts = np.cumsum([0, *(len(soup.points) for soup in soups)])
        triangles = [soup.triangles + start for soup, start in zip(soups, starts)]
        return cls(np.concatenate([soup.points for soup in soups]), np.concatenate(triangles))

    def corners(self, rows: Ints | slice = slice(None)) -> Floats:
        return self.points.take(self.triangles[rows], axis=0)

    def part(self, rows: Ints | Mask) -> "TriangleSoup":
        """Some of the triangles, with only the points that they use."""
        used = np.zeros(len(self.points), dtype=bool)
        used[triangles := self.triangles[rows]] = True
        return TriangleSoup(self.points[used], (np.cumsum(used) - 1).take(triangles))


class MeshInstance(NamedTuple):
    """One appearance of a shape in the world."""

    shape: MeshArrays
    matrix: Floats
    owner: Any = None
    is_instance: bool = False
    solid: bool = True  # it hides what is behind it
    in_front: bool = False  # nothing hides it
    cages: tuple["MeshInstance", ...] = ()  # what it is the subdivided form of

    def points(self, vertices: Ints) -> Floats:
        local = self.shape.points.take(vertices, axis=0)
        return transform_points(self.matrix, as_float64(local).reshape(-1, 3)).reshape(local.shape)

    @property
    def soup(self) -> TriangleSoup:
        return TriangleSoup(
            transform_points(self.matrix, as_float64(self.shape.points)), self.shape.primitives
        )

    def corners(self, pieces: Ints) -> Floats:
        return self.points(self.shape.primitives.take(pieces, axis=0))
