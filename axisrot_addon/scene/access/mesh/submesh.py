"""Reading a small part of a large mesh outside Edit Mode, without copying all of it."""

from typing import Any

import bmesh
import numpy as np
from bmesh.types import BMesh
from bpy.types import Mesh, Object

from ....geometry.arrays import Ints, Mask
from ....geometry.welding import candidates_near
from ..caches import until_edited
from . import meshes
from .topology import ORIGINAL_INDEX

_CHUNK = 2**16  # corners, which fit in the processor's cache


class Submesh:
    """Some vertices and all others in their places, with the faces and selected edges at them.

    `bm` holds those, and `elements` finds them by their kind and their index in the mesh.
    """

    def __init__(self, obj: Object, vertices: Ints) -> None:
        self._mesh = mesh = meshes.mesh_of(obj)
        key: Any = obj.active_shape_key
        points = meshes.read_array(key.points, "co", 3) if key else meshes.positions(mesh)
        seeds = candidates_near(points, points[vertices])
        corners = meshes.corner_vertices(mesh)
        faces = _faces_at(mesh, _corners_at(corners, seeds, len(points)))
        rings = {index: corners[start:end].tolist() for index, (start, end) in faces.items()}
        edges = np.flatnonzero(meshes.read_flags(mesh, ".select_edge"))
        ends = [mesh.edges[index].vertices[:] for index in edges.tolist()]

        self.bm: BMesh = bmesh.new()
        layer = self.bm.verts.layers.int.new(ORIGINAL_INDEX)
        used = sorted(set(seeds.tolist()).union(*rings.values(), *ends))
        verts = dict(zip(used, map(self.bm.verts.new, meshes.array_to_tuples(points[used]))))
        for index, vert in verts.items():
            vert[layer] = index
        self.elements: dict[str, dict[int, Any]] = {
            "verts": verts,
            "edges": {
                index: self.bm.edges.get([verts[a], verts[b]])
                or self.bm.edges.new((verts[a], verts[b]))
                for index, (a, b) in zip(edges.tolist(), ends)
                if a != b
            },
            "faces": {index: self._face([verts[i] for i in ring]) for index, ring in rings.items()},
        }
        for kind, name in (("verts", "vert"), ("edges", "edge"), ("faces", "poly")):
            selected = np.flatnonzero(meshes.read_flags(mesh, f".select_{name}")).tolist()
            for element in filter(None, map(self.elements[kind].get, selected)):
                element.select = True
        self.bm.faces.active = self.elements["faces"].get(mesh.polygons.active or 0)

    def history(self) -> list[Any]:
        """What was clicked. Only a whole copy tells, so that is made once after each edit."""
        clicks = until_edited(("clicks", self._mesh.session_uid), lambda: _clicks(self._mesh))
        return list(filter(None, (self.elements[kind].get(index) for kind, index in clicks)))

    def _face(self, verts: list[Any]) -> Any:
        """Imports can hold the same face twice, or a vertex twice in a face."""
        distinct = list(dict.fromkeys(verts))
        if len(distinct) < 3:
            return None
        return self.bm.faces.get(distinct) or self.bm.faces.new(distinct)


def _corners_at(corners: Ints, vertices: Ints, count: int) -> list[int]:
    wanted: Mask = np.zeros(count, dtype=bool)
    wanted[vertices] = True
    low, high = vertices.min(initial=count), vertices.max(initial=0)
    chunks = ((at, corners[at : at + _CHUNK]) for at in range(0, len(corners), _CHUNK))
    found = (
        at + np.flatnonzero(wanted.take(chunk))
        for at, chunk in chunks
        if chunk.min() <= high and chunk.max() >= low
    )
    return [corner for each in found for corner in each.tolist()]


def _faces_at(mesh: Mesh, corners: list[int]) -> dict[int, tuple[int, int]]:
    """Where the corners of each face start and end. The given corners are in order."""
    faces, end = {}, 0
    for corner in corners:
        if corner >= end:
            face = meshes.face_of_corner(mesh, corner)
            faces[face.index] = (start := face.loop_start), (end := start + face.loop_total)
    return faces


def _clicks(mesh: Mesh) -> list[tuple[str, int]]:
    bm: Any = bmesh.new()
    bm.from_mesh(mesh, face_normals=False, vertex_normals=False)
    kinds = {"BMVert": "verts", "BMEdge": "edges", "BMFace": "faces"}
    clicks = [(kinds[type(each).__name__], each.index) for each in bm.select_history]
    bm.free()
    return clicks
