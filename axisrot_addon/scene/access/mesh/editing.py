"""Copying, removing and selecting the elements of a BMesh."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from bmesh.types import BMesh, BMFace, BMVert

VertexMap = Mapping[BMVert, BMVert]  # from an original vertex to its copy


def mapped_vertices(verts: Iterable[BMVert], replacements: VertexMap) -> Any:
    """Return a list of the vertices, with those in `replacements` replaced."""
    return [replacements.get(vert, vert) for vert in verts]


def copy_face(bm: BMesh, face: BMFace, replacements: VertexMap) -> BMFace:
    """Copy a face onto its `mapped_vertices`, with its face, edge and corner attributes."""
    for edge in face.edges:
        ends = mapped_vertices(edge.verts, replacements)
        if bm.edges.get(ends) is None:
            bm.edges.new(ends, edge)  # The second argument gives it its attributes.
    copy = bm.faces.new(mapped_vertices(face.verts, replacements), face)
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
