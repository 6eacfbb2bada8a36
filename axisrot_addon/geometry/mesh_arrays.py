"""A mesh as arrays, sorted into small boxes so that a search looks at little of it.

A primitive is a triangle, a loose edge or a loose vertex. Each is stored as three vertex
indices, so that one piece of code can handle them all. A chunk is a group of primitives that are
near each other: the chunks' boxes form a bounding volume hierarchy with a single level.

`take` is used throughout because it is faster than indexing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, cast

import numpy as np

from .arrays import Floats, Ints, Mask, as_float64, lengths, transform_points
from .ordering import spatial_order

# Smaller chunks mean more boxes to test, and larger ones more primitives in each box that is hit.
_PRIMITIVES_PER_CHUNK = 128


@dataclass(eq=False)
class MeshArrays:
    """A triangulated mesh in its own local space.

    As in Blender, a corner is one face's use of a vertex, and a face's corners are consecutive.

    Attributes:
        points: (v, 3) positions of the vertices.
        edges: (e, 2) vertex indices.
        corner_vertices: (c,) vertex at each corner.
        corner_edges: (c,) edge from each corner to the next of its face.
        triangle_corners: (t, 3) corner indices.
        triangle_faces: (t,) face that each triangle belongs to, ascending.
        shown_edges, shown_vertices: Indices of those that are not hidden, or None for all.
        selected: (v,) selection of the vertices, or None outside Edit Mode.
    """

    points: Floats
    edges: Ints
    corner_vertices: Ints
    corner_edges: Ints
    triangle_corners: Ints
    triangle_faces: Ints
    shown_edges: Ints | None = None
    shown_vertices: Ints | None = None
    selected: Mask | None = None

    is_deferred: ClassVar[bool] = False  # See `deferred`.

    @classmethod
    def empty(cls) -> "MeshArrays":
        """Return a mesh without vertices."""
        none = np.empty(0, dtype=np.intc)
        return cls(np.empty((0, 3)), none.reshape(0, 2), none, none, none.reshape(0, 3), none)

    @staticmethod
    def deferred(box: Floats, vertex_count: int, read: Callable[[], "MeshArrays"]) -> "MeshArrays":
        """Return a mesh outside Edit Mode that is read when more than its `box` is needed.

        Args:
            box: The (2, 3) lowest and highest corner of a box that holds the mesh.
            vertex_count: About how many vertices it has.
            read: Returns the mesh. It is called again if the mesh is needed after `release`.
        """
        return cast(MeshArrays, _DeferredMesh(box, vertex_count, read))

    @property
    def rough_vertex_count(self) -> int:
        """How heavy the mesh is. A deferred one is not read for this, and gives an estimate."""
        return len(self.points)

    def loaded(self) -> "MeshArrays":
        """Return the arrays themselves, to keep. A deferred mesh is read for that."""
        return self

    def release(self) -> None:
        """Free the arrays of a deferred mesh. Any other keeps them, as it cannot get them back."""

    def restricted_to(self, vertex_mask: Mask) -> "MeshArrays":
        """Return the mesh with all hidden that uses a vertex outside a (v,) mask.

        Vertices, edges and corners keep their indices.
        """
        triangle_mask = np.all(vertex_mask.take(self.triangles), axis=1)
        edge_mask = np.all(vertex_mask.take(self.edges), axis=1)
        return replace(
            self,
            triangle_corners=self.triangle_corners[triangle_mask],
            triangle_faces=self.triangle_faces[triangle_mask],
            shown_edges=_drop_hidden(np.flatnonzero(edge_mask), self.shown_edges),
            shown_vertices=_drop_hidden(np.flatnonzero(vertex_mask), self.shown_vertices),
        )

    @cached_property
    def triangles(self) -> Ints:
        """The (t, 3) vertex indices of the triangles."""
        return self.corner_vertices.take(self.triangle_corners)

    @cached_property
    def primitives(self) -> Ints:
        """The (p, 3) vertex indices of the triangles, then loose edges, then loose vertices."""
        return as_primitives(self.triangles, self.edges[self._loose_edges], self._loose_vertices)

    @cached_property
    def box(self) -> Floats:
        """The (2, 3) lowest and highest corner of the bounding box."""
        return as_float64([[row.min(), row.max()] for row in self._coordinates]).T

    @cached_property
    def chunks(self) -> tuple[Ints, Floats]:
        """The (k, chunk size) primitive indices of the chunks, and their (k, 2, 3) boxes.

        The last chunk is filled up by repeating a primitive.
        """
        primitives = self.primitives
        if not len(primitives):
            return np.empty((0, 1), dtype=int), np.empty((0, 2, 3))

        order = spatial_order(self._coordinates.take(primitives[:, 0], axis=1))
        chunk_size = min(_PRIMITIVES_PER_CHUNK, len(order))
        padding = -len(order) % chunk_size
        members = np.pad(order, (0, padding), mode="edge").reshape(-1, chunk_size)

        vertices = primitives.take(members, axis=0).reshape(len(members), -1)
        coordinates = self._coordinates.take(vertices, axis=1)  # (3, k, 3 * chunk size)
        extremes = as_float64([coordinates.min(axis=2), coordinates.max(axis=2)])  # (2, 3, k)
        return members, extremes.transpose(2, 0, 1)

    def primitives_in(self, chunks: Ints) -> Ints:
        """Return the indices of the primitives in some chunks, as one flat array."""
        members, _ = self.chunks
        return members.take(chunks, axis=0).ravel()

    def side_edges(self, primitives: Ints) -> Ints:
        """Return the (n, 3) edges along the sides of the primitives with (n,) given indices.

        A side that is no edge, such as the diagonal of a quad, gets -1. A loose edge is its
        primitive's first side.
        """
        side_edges = np.full((len(primitives), 3), -1)
        loose_indices = primitives - len(self.triangles)

        triangle_rows = np.flatnonzero(loose_indices < 0)
        triangles = primitives[triangle_rows]
        edges = self.corner_edges[self.triangle_corners[triangles]]
        side_starts = self.triangles[triangles]
        side_ends = side_starts[:, [1, 2, 0]]
        # A corner's edge and side share one vertex, so equal sums mean that they share both.
        is_edge = self.edges[edges].sum(axis=2) == side_starts + side_ends
        side_edges[triangle_rows] = np.where(is_edge, edges, -1)

        is_loose_edge = (loose_indices >= 0) & (loose_indices < len(self._loose_edges))
        side_edges[is_loose_edge, 0] = self._loose_edges[loose_indices[is_loose_edge]]
        return side_edges

    def face_vertices(self, triangle: int) -> Ints:
        """Return the vertex indices, in order, of the face that a triangle belongs to."""
        face = self.triangle_faces[triangle]
        # With another dtype, NumPy would convert the whole array in order to search it.
        face_range = np.array([face, face + 1], face.dtype)
        start, stop = np.searchsorted(self.triangle_faces, face_range)
        corners = self.triangle_corners[start:stop]
        return self.corner_vertices[corners.min() : corners.max() + 1]

    @cached_property
    def _coordinates(self) -> Floats:
        """The points as (3, v) contiguous rows, whose extremes NumPy finds far faster."""
        return np.ascontiguousarray(self.points.T)

    @cached_property
    def _loose_edges(self) -> Ints:
        """The indices of the shown edges that no triangle uses."""
        used = self.corner_edges.take(self.triangle_corners)
        return _shown_but_unused(len(self.edges), self.shown_edges, used)

    @cached_property
    def _loose_vertices(self) -> Ints:
        """The indices of the shown vertices that no edge uses."""
        return _shown_but_unused(len(self.points), self.shown_vertices, self.edges)


class _DeferredMesh:
    """A virtual proxy for `MeshArrays`, which knows only the box until it is asked for more."""

    is_deferred = True
    selected = None

    def __init__(self, box: Floats, vertex_count: int, read: Callable[[], MeshArrays]) -> None:
        self.box = box
        self.rough_vertex_count = vertex_count
        self._read = read
        self._arrays: MeshArrays | None = None

    def loaded(self) -> MeshArrays:
        if self._arrays is None:
            self._arrays = self._read()
        return self._arrays

    def release(self) -> None:
        self._arrays = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loaded(), name)


def as_primitives(triangles: Ints, edges: Ints, vertices: Ints) -> Ints:
    """Stack (t, 3) triangles, (e, 2) edges and (v,) vertices as (t + e + v, 3) vertex indices.

    An edge or a vertex becomes a degenerate triangle, by repeating its last index.
    """
    edge_rows = edges[:, [0, 1, 1]]
    vertex_rows = vertices[:, None].repeat(3, axis=1)
    return np.concatenate([triangles, edge_rows, vertex_rows])


def _drop_hidden(indices: Ints, shown: Ints | None) -> Ints:
    """Return those of some distinct indices that are shown. None shows all."""
    return indices if shown is None else np.intersect1d(indices, shown, assume_unique=True)


def _shown_but_unused(count: int, shown: Ints | None, used: Ints) -> Ints:
    """Return the indices below `count` that are in `shown` and not in `used`. None shows all."""
    mask = np.full(count, shown is None)
    if shown is not None:
        mask[shown] = True
    mask[used] = False
    return np.flatnonzero(mask).astype(np.int32)


class TriangleSoup(NamedTuple):
    """Triangles without further topology, any of which may be only an edge or a point.

    Attributes:
        points: (n, 3) positions.
        triangles: (t, 3) indices into `points`.
    """

    points: Floats
    triangles: Ints

    @classmethod
    def joined(cls, soups: Sequence["TriangleSoup"]) -> "TriangleSoup":
        """Concatenate one or more soups, without merging any points."""
        if len(soups) == 1:
            return soups[0]
        point_counts = [len(soup.points) for soup in soups]
        offsets = np.cumsum([0, *point_counts])
        points = [soup.points for soup in soups]
        triangles = [soup.triangles + offset for soup, offset in zip(soups, offsets)]
        return cls(np.concatenate(points), np.concatenate(triangles))

    def corners(self, rows: Ints | slice = slice(None)) -> Floats:
        """Return the (k, 3, 3) corner positions of some triangles, or by default of all."""
        return self.points.take(self.triangles[rows], axis=0)

    def subset(self, rows: Ints | Mask) -> "TriangleSoup":
        """Return a soup of some of the triangles, with only the points that they use."""
        triangles = self.triangles[rows]
        is_used = np.zeros(len(self.points), dtype=bool)
        is_used[triangles] = True
        new_indices = np.cumsum(is_used) - 1
        return TriangleSoup(self.points[is_used], new_indices.take(triangles))


class MeshInstance(NamedTuple):
    """One appearance of a mesh in the world.

    Attributes:
        shape: The mesh, which several instances may share.
        matrix: (4, 4) matrix from the mesh's space to world space.
        owner: The object that it belongs to. This layer only passes it along.
        is_instance: Whether Blender's instancing made it, and it is not the object's own mesh.
        solid: Whether it hides what is behind it.
        in_front: Whether it is drawn in front, so that nothing hides it.
        cages: The control meshes of which it is the subdivided form.
    """

    shape: MeshArrays
    matrix: Floats
    owner: Any = None
    is_instance: bool = False
    solid: bool = True
    in_front: bool = False
    cages: tuple["MeshInstance", ...] = ()

    def bounding_sphere(self) -> tuple[Floats, float]:
        """Return the (3,) center and the radius of a sphere around it, in world space.

        A deferred mesh is not read for this.
        """
        low, high = self.shape.box
        center = self.matrix[:3] @ (*(low + high) / 2, 1)
        return center, float(lengths(np.abs(self.matrix[:3, :3]) @ (high - low))) / 2

    def points(self, vertices: Ints) -> Floats:
        """Return the (..., 3) world positions of the vertices with (...) given indices."""
        local = self.shape.points.take(vertices, axis=0)
        world = transform_points(self.matrix, as_float64(local).reshape(-1, 3))
        return world.reshape(local.shape)

    @property
    def soup(self) -> TriangleSoup:
        """All of the primitives, in world space."""
        world = transform_points(self.matrix, as_float64(self.shape.points))
        return TriangleSoup(world, self.shape.primitives)

    def corners(self, primitives: Ints) -> Floats:
        """Return the (n, 3, 3) world positions of the corners of (n,) given primitives."""
        return self.points(self.shape.primitives.take(primitives, axis=0))
