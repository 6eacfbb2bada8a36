"""Making new mesh elements in the image of old ones, with all that they carry."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from bmesh.types import BMesh, BMFace, BMVert

VertexMap = Mapping[BMVert, BMVert]


def mapped_vertices(verts: Iterable[BMVert], twins: VertexMap) -> Any:
    """The vertices, each replaced by its twin if it has one."""
    return [twins.get(vert, vert) for vert in verts]


def copy_face(bm: BMesh, face: BMFace, twins: VertexMap) -> BMFace:
    """The face once more, with the twin in the place of each vertex that has one."""
    for edge in face.edges:
        ends = mapped_vertices(edge.verts, twins)
        if bm.edges.get(ends) is None:
            bm.edges.new(ends, edge)
    copy = bm.faces.new(mapped_vertices(face.verts, twins), face)
    for loop, source in zip(copy.loops, face.loops):
        loop.copy_from(source)
    return copy


def remove_faces(bm: BMesh, faces: Sequence[BMFace]) -> None:
    """Remove faces, with the edges and vertices that only they were using."""
    edges = dict.fromkeys(edge for face in faces for edge in face.edges)
    verts = dict.fromkeys(vert for face in faces for vert in face.verts)
    for face in faces:
        bm.faces.remove(face)
    for edge in edges:
        if edge.is_wire:
            bm.edges.remove(edge)
    for vert in verts:
        if not vert.link_edges:
            bm.verts.remove(vert)


def set_selected(elements: Iterable[Any], selected: bool) -> None:
    for element in elements:
        element.select = selected
