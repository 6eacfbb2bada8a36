"""Finding the selected vertices of a mesh in Edit Mode."""

from collections.abc import Iterator
from typing import Any

from bmesh.types import BMesh, BMVert
from bpy.types import Mesh

from .. import caches
from .meshes import SMALL_MESH_VERTICES, edit_bmesh

# A flood fill pays only while the mesh has at least this many vertices for each selected one.
_FLOOD_FILL_COST = 100

# Up to this many selected vertices are few enough to work on during a redraw.
_MAX_QUICK_SELECTION = 500

# About how many vertices of a large mesh `sample_selected_vertices` looks at.
_SAMPLE_COUNT = 97

# The search for a selected vertex samples one in this many, before it asks them all.
_VERTICES_PER_SAMPLE = 50

# Steps of this share of a range, wrapping around, cover it evenly however soon they stop.
_GOLDEN_RATIO_CONJUGATE = 0.6180339887498949


def selected_vertices(mesh: Mesh) -> list[BMVert]:
    """Return the selected vertices, in index order.

    Blender knows how many there are but not which, and asking every vertex of a large mesh
    takes longer than Blender's whole Rotate. So a small selection is flood filled from likely
    vertices along its edges, until the count is met.
    """
    bm = edit_bmesh(mesh)
    count = mesh.total_vert_sel
    if count == 0:
        return []
    if count * _FLOOD_FILL_COST > len(bm.verts):
        return [vert for vert in bm.verts if vert.select]

    bm.verts.ensure_lookup_table()
    bm.verts.index_update()
    found: set[BMVert] = set()
    for vert in _likely_vertices(bm):
        if vert.select and vert not in found:
            _flood_fill(found, vert)
            if len(found) >= count:
                break
    caches.last_selection[:] = sorted(vert.index for vert in found)
    return [bm.verts[index] for index in caches.last_selection]


def is_quick_to_find(mesh: Mesh) -> bool:
    """Whether the selection is small, and `selected_vertices` needs no long search for it.

    That is so in a small mesh, and where all of it is connected to the active element.
    """
    bm = edit_bmesh(mesh)
    count = mesh.total_vert_sel
    if count > _MAX_QUICK_SELECTION:
        return False
    if len(bm.verts) <= SMALL_MESH_VERTICES:
        return True
    found: set[BMVert] = set()
    seed = _clicked_vertex(bm)
    if seed and seed.select:
        _flood_fill(found, seed)
    return len(found) == count


def sample_selected_vertices(mesh: Mesh) -> list[BMVert]:
    """Return a quick, repeatable sample of the selected vertices. It may miss them all."""
    bm = edit_bmesh(mesh)
    bm.verts.ensure_lookup_table()
    total = len(bm.verts)
    stride = 1 if total <= SMALL_MESH_VERTICES else total // _SAMPLE_COUNT
    sample = [bm.verts[index] for index in range(0, total, stride)]
    return [vert for vert in (_clicked_vertex(bm), *sample) if vert and vert.select]


def _clicked_vertex(bm: BMesh) -> BMVert | None:
    """Return the active vertex, or a vertex of the active edge or face, or None."""
    clicked: Any = bm.select_history.active
    return clicked if clicked is None or isinstance(clicked, BMVert) else clicked.verts[0]


def _likely_vertices(bm: BMesh) -> Iterator[BMVert]:
    """Yield seeds, cheapest first: the active vertex, the last selection, a sample, the rest."""
    verts = bm.verts
    total = len(verts)
    clicked = _clicked_vertex(bm)
    if clicked:
        yield clicked
    yield from (verts[index] for index in caches.last_selection if index < total)
    stride = _GOLDEN_RATIO_CONJUGATE * total
    yield from (verts[int(step * stride) % total] for step in range(total // _VERTICES_PER_SAMPLE))
    yield from [vert for vert in verts if vert.select]


def _flood_fill(found: set[BMVert], seed: BMVert) -> None:
    """Add to `found` the seed, and all vertices that edges link to it through selected ones."""
    found.add(seed)
    frontier = [seed]
    while frontier:
        for edge in frontier.pop().link_edges:
            for vert in edge.verts:
                if vert.select and vert not in found:
                    found.add(vert)
                    frontier.append(vert)
