"""How the elements of a BMesh hang together."""

from collections.abc import Sequence

from bmesh.types import BMEdge, BMesh, BMFace, BMVert

ORIGINAL_INDEX = (
    ".axisrot_original"  # in an excerpt, the index that each vertex has in the whole mesh
)


def faces_completed_by(edge: BMEdge) -> list[BMFace]:
    """The faces whose edges are all selected, but for this one."""
    return [f for f in edge.link_faces if [e for e in f.edges if not e.select] == [edge]]


def edge_in_winding_order(face: BMFace, edge: BMEdge) -> tuple[BMVert, BMVert]:
    """An edge's vertices in the order in which a face runs through them.

    This keeps clear of loops: Python's first touch of one takes 0.4 s on a million faces.
    """
    start = list(face.verts)[list(face.edges).index(edge)]
    return start, next(vert for vert in edge.verts if vert != start)


def indices_of(bm: BMesh, verts: Sequence[BMVert]) -> list[int]:
    if layer := bm.verts.layers.int.get(ORIGINAL_INDEX):
        return [vert[layer] for vert in verts]
    bm.verts.index_update()
    return [vert.index for vert in verts]
