"""Reading a small part of a large mesh outside Edit Mode, without copying all of it."""

from typing import Any

import bmesh
import numpy as np
from bmesh.types import BMesh, BMFace, BMVert
from bpy.types import Mesh, Object

from ....geometry.arrays import Floats, Ints, Mask
from ....geometry.welding import candidates_near
from ..caches import until_edited
from . import meshes
from .topology import ORIGINAL_INDEX

_CORNERS_PER_CHUNK = 2**16  # So many fit in the processor's cache.

_SELECT_ATTRIBUTES = {"verts": ".select_vert", "edges": ".select_edge", "faces": ".select_poly"}
_KIND_BY_TYPE_NAME = {"BMVert": "verts", "BMEdge": "edges", "BMFace": "faces"}


class Submesh:
    """A BMesh copy of the surroundings of some vertices, in the shape of the active shape key.

    It holds those vertices, any that coincide with them, the faces at them all, and the mesh's
    selected edges. The selection and the active face are copied too.

    Attributes:
        bm: The copy, which the caller frees.
        elements: Its "verts", "edges" and "faces", each by their index in the whole mesh.
            Only selected edges are listed, and a degenerate face is None.
    """

    def __init__(self, obj: Object, vertices: Ints) -> None:
        mesh = meshes.mesh_of(obj)
        self._mesh = mesh
        key: Any = obj.active_shape_key
        points = meshes.read_array(key.points, "co", 3) if key else meshes.positions(mesh)
        seeds = candidates_near(points, points[vertices])
        face_vertices = _faces_at_vertices(mesh, seeds, len(points))
        selected_edges = np.flatnonzero(meshes.read_flags(mesh, ".select_edge")).tolist()
        edge_vertices = {index: mesh.edges[index].vertices[:] for index in selected_edges}
        used = sorted(set(seeds.tolist()).union(*face_vertices.values(), *edge_vertices.values()))

        self.bm: BMesh = bmesh.new()
        verts = self._add_vertices(used, points[used])
        edges = {}
        for index, (start, end) in edge_vertices.items():
            if start != end:
                ends = (verts[start], verts[end])
                edges[index] = self.bm.edges.get(list(ends)) or self.bm.edges.new(ends)
        faces = {}
        for index, vertex_indices in face_vertices.items():
            faces[index] = self._add_face([verts[vertex] for vertex in vertex_indices])
        self.elements: dict[str, dict[int, Any]] = {"verts": verts, "edges": edges, "faces": faces}
        self._copy_selection()

    def history(self) -> list[Any]:
        """Return the elements of the mesh's selection history that are here, oldest first.

        Only a copy of the whole mesh tells the history, so it is cached until the next edit.
        """
        cache_key = ("clicks", self._mesh.session_uid)
        history = until_edited(cache_key, lambda: _read_select_history(self._mesh))
        return list(filter(None, (self.elements[kind].get(index) for kind, index in history)))

    def _add_vertices(self, indices: list[int], points: Floats) -> dict[int, BMVert]:
        """Add vertices at (n, 3) points, each tagged with its index in the whole mesh."""
        layer = self.bm.verts.layers.int.new(ORIGINAL_INDEX)
        verts = dict(zip(indices, map(self.bm.verts.new, meshes.array_to_tuples(points))))
        for index, vert in verts.items():
            vert[layer] = index
        return verts

    def _add_face(self, verts: list[BMVert]) -> BMFace | None:
        """Add a face, or return None if it has under three distinct vertices.

        Imports can hold the same face twice, or a vertex twice in a face. BMesh refuses both.
        """
        distinct = list(dict.fromkeys(verts))
        if len(distinct) < 3:
            return None
        return self.bm.faces.get(distinct) or self.bm.faces.new(distinct)

    def _copy_selection(self) -> None:
        for kind, attribute in _SELECT_ATTRIBUTES.items():
            selected = np.flatnonzero(meshes.read_flags(self._mesh, attribute)).tolist()
            for element in filter(None, map(self.elements[kind].get, selected)):
                element.select = True
        self.bm.faces.active = self.elements["faces"].get(self._mesh.polygons.active or 0)


def _faces_at_vertices(mesh: Mesh, vertices: Ints, vertex_count: int) -> dict[int, list[int]]:
    """Return the vertex indices of each face that uses one of `vertices`, by the face's index."""
    corner_vertices = meshes.corner_vertices(mesh)
    faces = {}
    end = 0
    for corner in _corners_at_vertices(corner_vertices, vertices, vertex_count):
        if corner >= end:  # Otherwise it belongs to the face that was found last.
            face = meshes.face_of_corner(mesh, corner)
            start = face.loop_start
            end = start + face.loop_total
            faces[face.index] = corner_vertices[start:end].tolist()
    return faces


def _corners_at_vertices(corner_vertices: Ints, vertices: Ints, vertex_count: int) -> list[int]:
    """Return the indices of the face corners at `vertices`, in ascending order."""
    is_wanted: Mask = np.zeros(vertex_count, dtype=bool)
    is_wanted[vertices] = True
    lowest = vertices.min(initial=vertex_count)
    highest = vertices.max(initial=0)
    corners: list[int] = []
    for start in range(0, len(corner_vertices), _CORNERS_PER_CHUNK):
        chunk = corner_vertices[start : start + _CORNERS_PER_CHUNK]
        # Most chunks are ruled out by their range, which is faster than a lookup for each corner.
        if chunk.min() <= highest and chunk.max() >= lowest:
            corners += (start + np.flatnonzero(is_wanted.take(chunk))).tolist()
    return corners


def _read_select_history(mesh: Mesh) -> list[tuple[str, int]]:
    """Return a mesh's selection history as pairs such as ("verts", 7), oldest first."""
    bm: Any = bmesh.new()
    bm.from_mesh(mesh, face_normals=False, vertex_normals=False)
    history = [
        (_KIND_BY_TYPE_NAME[type(element).__name__], element.index) for element in bm.select_history
    ]
    bm.free()
    return history
