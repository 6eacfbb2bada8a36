"""Reading a mesh as if its split vertices were welded. The mesh itself stays as it is."""

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMVert
from bpy.types import Mesh

from ....geometry.arrays import Ints
from ....geometry.welding import candidates_near, weld
from . import meshes


class CoincidentEdges:
    """Groups of edges that lie on top of each other, as where an importer has split a mesh."""

    def __init__(self, edges: Iterable[BMEdge] = (), others: Iterable[BMEdge] = ()) -> None:
        """Group the given edges by the positions of their two vertices."""
        all_edges = list(dict.fromkeys([*edges, *others]))
        weld_ids = weld(meshes.coordinates(vert for edge in all_edges for vert in edge.verts))
        groups: dict[tuple[int, ...], list[BMEdge]] = {}
        for edge, end_ids in zip(all_edges, np.sort(weld_ids.reshape(-1, 2)).tolist()):
            groups.setdefault(tuple(end_ids), []).append(edge)
        self._group_of = {edge: group for group in groups.values() for edge in group}

    @classmethod
    def in_mesh(cls, bm: BMesh, edges: Iterable[BMEdge]) -> Self:
        """Search the whole mesh for edges that coincide with the non-manifold ones of `edges`."""
        bm.verts.index_update()
        ends = list({vert.index for edge in edges if not edge.is_manifold for vert in edge.verts})
        if not ends:
            return cls()
        bm.verts.ensure_lookup_table()
        points = meshes.all_coordinates(bm)
        near = candidates_near(points, points[ends])
        weld_ids = weld(points[near])
        split = near[np.bincount(weld_ids)[weld_ids] > 1]  # vertices that share their position
        return cls(edge for index in split.tolist() for edge in bm.verts[index].link_edges)

    def edges_at(self, edge: BMEdge) -> list[BMEdge]:
        """Return an edge and all that coincide with it, in the same order whichever is given."""
        return self._group_of.get(edge) or [edge]

    def sides_at(self, edge: BMEdge) -> list[tuple[BMFace, BMEdge]]:
        """Return (face, its own edge) for each face at an edge or at one that coincides."""
        return [(face, other) for other in self.edges_at(edge) for face in other.link_faces]

    def faces_at(self, edge: BMEdge) -> Any:
        """Return the faces that an edge would have if the mesh were welded."""
        if not self._group_of:
            return edge.link_faces
        return [face for face, _ in self.sides_at(edge)]


def unique_vertices(verts: list[BMVert]) -> list[BMVert]:
    """Return the first vertex at each distinct position, in the given order."""
    weld_ids = weld(meshes.coordinates(verts))
    _, first_rows = np.unique(weld_ids, return_index=True)
    return [verts[row] for row in np.sort(first_rows)]


def coincident_edge_indices(mesh: Mesh, edge: int) -> Ints:
    """Return an edge's index, and then those of all edges in its place, outside Edit Mode.

    The edge itself is usually among the latter too.
    """
    points = meshes.positions(mesh)
    edges = meshes.edge_vertices(mesh)
    end_points = points[edges[edge]]
    near = candidates_near(points, end_points)
    weld_ids = weld(np.concatenate([end_points, points[near]]))
    is_at_start = weld_ids[2:] == weld_ids[0]
    is_at_end = weld_ids[2:] == weld_ids[1]

    # Label vertices at the start 1, and at the end 2. An edge between the two then sums to 3.
    labels = np.zeros(len(points), dtype=np.int8)
    labels[near] = is_at_start + 2 * is_at_end
    edge_labels = labels.take(edges)
    return np.append(edge, np.flatnonzero(edge_labels[:, 0] + edge_labels[:, 1] == 3))
