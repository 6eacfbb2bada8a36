"""Splitting a mesh along its creases, so that each rigid part has vertices of its own.

An exported vertex follows its bone together with its normal. On a crease it belongs to two faces
that move apart, so one of them would be lit wrongly, and lose the thickness that Solidify gave it.
"""

from typing import Any, NamedTuple

import bmesh
import numpy as np
from bpy.types import Mesh, Object
from numpy.typing import ArrayLike

from ....geometry.arrays import Floats, Ints, as_float64
from ....geometry.welding import weld
from ...access.mesh import fold_marks, meshes


class _Split(NamedTuple):
    """How the vertices, or the edges, are shared out among the labels."""

    of_corner: Ints  # (corners,) the index of the element that each face corner gets.
    originals: Ints  # (copies,) the element that each new one is a copy of.


def split_between(obj: Object, face_labels: ArrayLike) -> Ints:
    """Split a mesh in Object Mode, so that faces with different labels share no vertex.

    A shared vertex or edge stays with its lowest label, and each other label gets a copy with the
    same attributes, shape keys and weights. Copies are appended, so all indices stay valid.

    Args:
        obj: A mesh object.
        face_labels: (faces,) integers.

    Returns:
        For each vertex of the split mesh, the index of the vertex that it came from.
    """
    mesh = meshes.mesh_of(obj)
    vertex_count = len(mesh.vertices)
    face_sizes = meshes.read_array(mesh.polygons, "loop_total", dtype=np.intc)
    corner_labels = np.repeat(face_labels, face_sizes)
    old_corner_vertices = meshes.corner_vertices(mesh)
    vertices = _share_out(old_corner_vertices, corner_labels, vertex_count)
    edges = _share_out(meshes.corner_edges(mesh), corner_labels, len(mesh.edges))
    if not len(vertices.originals):
        return np.arange(vertex_count)

    # Each corner's edge leads to the next corner. A face's last corner is followed by its first.
    last_corners = np.cumsum(face_sizes) - 1
    next_corners = np.arange(1, len(corner_labels) + 1)
    next_corners[last_corners] = last_corners + 1 - face_sizes
    corner_ends = np.column_stack([vertices.of_corner, vertices.of_corner[next_corners]])
    old_ends = meshes.edge_vertices(mesh)
    edge_ends = np.concatenate([old_ends, old_ends[edges.originals]])
    is_reversed = edge_ends[edges.of_corner, 0] != old_corner_vertices
    corner_ends[is_reversed] = corner_ends[is_reversed, ::-1]
    edge_ends[edges.of_corner] = corner_ends

    normals = _fan_relative_normals(mesh)
    _append_copies(mesh, vertices.originals, edges.originals, edge_ends[len(old_ends) :])
    mesh.edges.foreach_set("vertices", edge_ends.astype(np.intc).ravel())
    mesh.loops.foreach_set("vertex_index", vertices.of_corner.astype(np.intc))
    mesh.loops.foreach_set("edge_index", edges.of_corner.astype(np.intc))
    _refresh_topology(mesh)
    if normals is not None:
        mesh.normals_split_custom_set(normals.tolist())
    return np.concatenate([np.arange(vertex_count), vertices.originals])


def has_split_creases(obj: Object) -> bool:
    """Tell whether Fold Net has split a mesh, which must be in Object Mode."""
    return bool(fold_marks.read_integers(meshes.mesh_of(obj), fold_marks.SPLIT).any())


def weld_creases(obj: Object) -> None:
    """Join the edges that Fold Net has split, in a mesh in Object Mode. Cuts stay open."""
    if not has_split_creases(obj):
        return
    mesh = meshes.mesh_of(obj)
    originals = _original_vertices(mesh)
    normals = _fan_relative_normals(mesh)
    bm = meshes.bmesh_copy(mesh)
    try:
        verts = list(bm.verts)
        targets = {verts[copy]: verts[original] for copy, original in originals.items()}
        bmesh.ops.weld_verts(bm, targetmap=targets)
        bm.to_mesh(mesh)
    finally:
        bm.free()
    mesh.attributes.remove(mesh.attributes[fold_marks.SPLIT])
    mesh.update()
    if normals is not None:
        mesh.normals_split_custom_set(normals.tolist())


def _original_vertices(mesh: Mesh) -> dict[int, int]:
    """Map each vertex that is a copy on a split crease to the lowest index among its like.

    Position alone does not tell, as the two sides of a cut share theirs. So only the ends of split
    edges that lie on each other are joined, by union-find.
    """
    edges = meshes.edge_vertices(mesh)[fold_marks.read_integers(mesh, fold_marks.SPLIT) != 0]
    places = weld(as_float64(meshes.positions(mesh)[edges.ravel()])).reshape(-1, 2)
    lower: dict[int, int] = {}

    def root(vertex: int) -> int:
        while vertex in lower:
            vertex = lower[vertex]
        return vertex

    first_edges: dict[frozenset[int], dict[int, int]] = {}
    for ends, end_places in zip(edges.tolist(), places.tolist()):
        vertex_at = dict(zip(end_places, ends))
        first = first_edges.setdefault(frozenset(end_places), vertex_at)
        for place, vertex in vertex_at.items():
            low, high = sorted([root(vertex), root(first[place])])
            if low != high:
                lower[high] = low
    return {vertex: root(vertex) for vertex in lower}


def _share_out(elements: Ints, labels: Ints, count: int) -> _Split:
    """Give each pair of element and label an index. Both arrays have a row for each corner.

    An element's first pair keeps its index, and the others are numbered from `count` on.
    """
    pairs, pair_of_corner = np.unique(
        np.column_stack([elements, labels]).astype(int), axis=0, return_inverse=True
    )
    indices = pairs[:, 0].copy()
    is_copy = np.diff(indices, prepend=-1) == 0
    originals = indices[is_copy]
    indices[is_copy] = count + np.arange(len(originals))
    return _Split(indices[pair_of_corner.ravel()], originals)


def _append_copies(mesh: Mesh, vertices: Ints, edges: Ints, new_edge_ends: Ints) -> None:
    """Append loose copies of vertices and edges. Each new edge joins one of (edges, 2) pairs."""
    bm: Any = meshes.bmesh_copy(mesh)
    try:
        all_verts = list(bm.verts)
        old_edges = list(bm.edges)
        for index in vertices.tolist():
            original = all_verts[index]
            copy = bm.verts.new(original.co, original)
            copy.select = original.select
            all_verts.append(copy)
        for index, (start, end) in zip(edges.tolist(), new_edge_ends.tolist()):
            copy = bm.edges.new((all_verts[start], all_verts[end]), old_edges[index])
            if old_edges[index].select:
                copy.select = True
        bm.to_mesh(mesh)
    finally:
        bm.free()


def _refresh_topology(mesh: Mesh) -> None:
    """Rebuild a mesh from itself, to drop what Blender has cached, such as its loose edges."""
    bm = meshes.bmesh_copy(mesh)
    bm.to_mesh(mesh)
    bm.free()
    mesh.update()


def _fan_relative_normals(mesh: Mesh) -> Floats | None:
    """Return the (corners, 3) custom normals if a split would change them, and otherwise None.

    The classic kind is stored relative to the faces around a vertex. The free kind is not.
    """
    attribute = mesh.attributes.get("custom_normal")
    if not mesh.has_custom_normals or (attribute and attribute.data_type == "FLOAT_VECTOR"):
        return None
    return meshes.read_array(mesh.corner_normals, "vector", 3)
