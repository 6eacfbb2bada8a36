"""Small queries on the connectivity and the indices of a BMesh's elements."""

from collections.abc import Sequence

from bmesh.types import BMEdge, BMesh, BMFace, BMVert

# The layer of a `Submesh` that holds each vertex's index in the whole mesh.
ORIGINAL_INDEX = ".axisrot_original"


def faces_completed_by(edge: BMEdge) -> list[BMFace]:
    """Return the faces of which this is the only unselected edge."""
    faces = []
    for face in edge.link_faces:
        unselected = [face_edge for face_edge in face.edges if not face_edge.select]
        if unselected == [edge]:
            faces.append(face)
    return faces


def edge_in_winding_order(face: BMFace, edge: BMEdge) -> tuple[BMVert, BMVert]:
    """Return an edge's vertices in the order in which a face runs through them.

    This avoids `BMLoop`s: Python's first touch of one takes 0.4 s on a million faces.
    """
    start = list(face.verts)[list(face.edges).index(edge)]
    end = next(vert for vert in edge.verts if vert != start)
    return start, end


def indices_of(bm: BMesh, verts: Sequence[BMVert]) -> list[int]:
    """Return the vertices' indices in the whole mesh, also if `bm` is that of a `Submesh`."""
    layer = bm.verts.layers.int.get(ORIGINAL_INDEX)
    if layer:
        return [vert[layer] for vert in verts]
    bm.verts.index_update()
    return [vert.index for vert in verts]
