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
    """Which edges lie where some open edges do."""

    def __init__(self, edges: Iterable[BMEdge] = (), others: Iterable[BMEdge] = ()) -> None:
        every = list(dict.fromkeys([*edges, *others]))
        places = weld(meshes.coordinates(vert for edge in every for vert in edge.verts))
        groups: dict[tuple[int, ...], list[BMEdge]] = {}
        for edge, ends in zip(every, np.sort(places.reshape(-1, 2)).tolist()):
            groups.setdefault(tuple(ends), []).append(edge)
        self._groups = {edge: group for group in groups.values() for edge in group}

    @classmethod
    def in_mesh(cls, bm: BMesh, edges: Iterable[BMEdge]) -> Self:
        """Looks through the whole mesh, if any of the edges is open."""
        bm.verts.index_update()
        ends = list({vert.index for edge in edges if not edge.is_manifold for vert in edge.verts})
        if not ends:
            return cls()
        bm.verts.ensure_lookup_table()
        points = meshes.all_coordinates(bm)
        near = candidates_near(points, points[ends])
        places = weld(points[near])
        split = near[np.bincount(places)[places] > 1]
        return cls(edge for index in split.tolist() for edge in bm.verts[index].link_edges)

    def edges_at(self, edge: BMEdge) -> list[BMEdge]:
        """The edge and all others in its place, in one order whichever of them is given."""
        return self._groups.get(edge) or [edge]

    def sides_at(self, edge: BMEdge) -> list[tuple[BMFace, BMEdge]]:
        """Each face at an edge's place, with its own edge there."""
        return [(face, each) for each in self.edges_at(edge) for face in each.link_faces]

    def faces_at(self, edge: BMEdge) -> Any:
        return [face for face, _ in self.sides_at(edge)] if self._groups else edge.link_faces


def unique_vertices(verts: list[BMVert]) -> list[BMVert]:
    places = weld(meshes.coordinates(verts))
    return [verts[row] for row in np.sort(np.unique(places, return_index=True)[1])]


def coincident_edge_indices(mesh: Mesh, edge: int) -> Ints:
    """Outside Edit Mode, an edge and all others in its place."""
    points, edges = meshes.positions(mesh), meshes.edge_vertices(mesh)
    there = np.zeros(len(points), dtype=np.int8)
    near = candidates_near(points, points[edges[edge]])
    places = weld(np.concatenate([points[edges[edge]], points[near]]))
    there[near] = (places[2:] == places[0]) + 2 * (places[2:] == places[1])
    ends = there.take(edges)
    return np.append(edge, np.flatnonzero(ends[:, 0] + ends[:, 1] == 3))
