"""Finding the selected vertices of a mesh in Edit Mode."""

from collections.abc import Iterator
from typing import Any

from bmesh.types import BMesh, BMVert
from bpy.types import Mesh

from .. import caches
from .meshes import SMALL_MESH_VERTICES, edit_bmesh


def selected_vertices(mesh: Mesh) -> list[BMVert]:
    """The selected vertices, in index order.

    Blender knows how many there are but not which, and asking every vertex of a large mesh
    takes longer than Blender's whole Rotate. So a small selection is grown from likely
    vertices along its edges, until the count is met.
    """
    bm, count = edit_bmesh(mesh), mesh.total_vert_sel
    if count == 0:
        return []
    if count * 100 > len(bm.verts):
        return [vert for vert in bm.verts if vert.select]

    bm.verts.ensure_lookup_table()
    bm.verts.index_update()
    found: set[BMVert] = set()
    for vert in _likely_vertices(bm):
        if vert.select and vert not in found:
            _grow(found, vert)
            if len(found) >= count:
                break
    caches.last_selection[:] = sorted(vert.index for vert in found)
    return [bm.verts[index] for index in caches.last_selection]


def is_found_at_once(mesh: Mesh) -> bool:
    """Whether the selection is small, and the mesh is too or a click leads to all of it."""
    bm, count = edit_bmesh(mesh), mesh.total_vert_sel
    if count > 500:
        return False
    found: set[BMVert] = set()
    if len(bm.verts) > SMALL_MESH_VERTICES and (seed := _clicked_vertex(bm)) and seed.select:
        _grow(found, seed)
    return len(bm.verts) <= SMALL_MESH_VERTICES or len(found) == count


def some_selected(mesh: Mesh) -> list[BMVert]:
    """A few selected vertices that are found at once, and the same ones each time."""
    bm = edit_bmesh(mesh)
    bm.verts.ensure_lookup_table()
    clicked, step = (
        _clicked_vertex(bm),
        1 if len(bm.verts) <= SMALL_MESH_VERTICES else len(bm.verts) // 97,
    )
    verts = [bm.verts[index] for index in range(0, len(bm.verts), step)]
    return [vert for vert in (clicked, *verts) if vert and vert.select]


def _clicked_vertex(bm: BMesh) -> BMVert | None:
    clicked: Any = bm.select_history.active
    return clicked if clicked is None or isinstance(clicked, BMVert) else clicked.verts[0]


def _likely_vertices(bm: BMesh) -> Iterator[BMVert]:
    """The last clicked, the last found, an even sample, and at last all of them."""
    verts, total = bm.verts, len(bm.verts)
    if clicked := _clicked_vertex(bm):
        yield clicked
    yield from (verts[index] for index in caches.last_selection if index < total)
    golden_stride = 0.6180339887498949 * total
    yield from (verts[int(step * golden_stride) % total] for step in range(total // 50))
    yield from [vert for vert in verts if vert.select]


def _grow(found: set[BMVert], seed: BMVert) -> None:
    found.add(seed)
    frontier = [seed]
    while frontier:
        for edge in frontier.pop().link_edges:
            for vert in edge.verts:
                if vert.select and vert not in found:
                    found.add(vert)
                    frontier.append(vert)
