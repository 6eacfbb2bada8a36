"""Axes read straight off edges, vertices, faces, objects, bones and the 3D cursor.

The sign of an edge's axis follows one rule. If the edge borders exactly one selected face, a
positive angle lifts that face toward its normal: the axis then runs along the edge in the face's
winding order. Otherwise it points so that its largest world component is positive.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bmesh.types import BMEdge, BMesh, BMFace, BMVert
from bpy.types import Mesh, Object, Scene

from ...core import Axis, AxisRotateError
from ...core.checks import one_of
from ...geometry.arrays import Floats, as_float64, lengths, transform_points
from ..access.armatures import bones_of
from ..access.mesh import meshes
from ..access.mesh.coincident import CoincidentEdges, coincident_edge_indices
from ..access.mesh.topology import edge_in_winding_order, faces_completed_by, indices_of
from ..access.mesh_selection import MeshSelection
from ..access.placement import check_object, invertible_world_matrix, world_matrix
from .anchored_axis import AnchoredAxis, canonical_direction

LOCAL_AXES = ("X", "Y", "Z")

# Twice a face's area over its radius squared. Rounding alone gives collinear corners this much.
_DEGENERATE_AREA = 1e-7


def edge_axis(
    obj: Object, edge_index: int, coincident: Sequence[int] | None = None
) -> AnchoredAxis:
    """Return the axis along an edge, through its middle, in Object Mode or Edit Mode.

    Args:
        obj: A mesh object.
        edge_index: The edge's index in the mesh.
        coincident: The indices of other edges in the same place, whose faces count for the
            sign too. With `None`, they are searched for.
    """
    mesh = meshes.mesh_of(obj)
    if not mesh.is_editmode:
        return _object_mode_edge_axis(obj, mesh, edge_index, coincident)
    bm = meshes.edit_bmesh(mesh)
    others = None if coincident is None else meshes.elements(obj, bm.edges, coincident, "edge")
    edge = meshes.element(obj, bm.edges, edge_index, "edge")
    return bmesh_edge_axis(MeshSelection(obj, bm), edge, others)


def _object_mode_edge_axis(
    obj: Object, mesh: Mesh, edge_index: int, coincident: Sequence[int] | None
) -> AnchoredAxis:
    """Do as `edge_axis`, in the active shape key and without the cost of building a BMesh."""
    edge = meshes.element(obj, mesh.edges, edge_index, "edge")
    shape: Any = obj.active_shape_key.data if obj.active_shape_key else mesh.vertices
    vertices = list(edge.vertices)
    ends = as_float64([shape[index].co for index in vertices])

    winding_starts = _winding_starts(mesh, edge.index, coincident)
    lifts_face = len(winding_starts) == 1
    if lifts_face:
        # The face may be on a coincident edge, so its vertex is matched by position.
        start = as_float64(shape[winding_starts[0]].co)
        is_reversed = lengths(ends - start).argmin() == 1
        if is_reversed:
            vertices = vertices[::-1]
            ends = ends[::-1]
    return segment_axis(obj, ends, vertices, lifts_face)


def _winding_starts(mesh: Mesh, edge_index: int, coincident: Sequence[int] | None) -> list[int]:
    """Return, for each selected face on an edge, the vertex from which it winds along the edge."""
    corner_edges = meshes.corner_edges(mesh)
    other_index = coincident[-1] if coincident else edge_index
    corners = np.flatnonzero((corner_edges == edge_index) | (corner_edges == other_index))
    is_boundary = len(corners) == 1
    if coincident is None and is_boundary:
        edges_here = coincident_edge_indices(mesh, edge_index)
        corners = np.flatnonzero(np.isin(corner_edges, edges_here, kind="sort"))
    return [
        mesh.loops[corner].vertex_index
        for corner in corners.tolist()
        if meshes.face_of_corner(mesh, corner).select
    ]


def bmesh_edge_axis(
    selection: MeshSelection, edge: BMEdge, coincident: list[BMEdge] | None = None
) -> AnchoredAxis:
    """Do as `edge_axis` for a BMesh's edge. Coincident edges are sought among the selected."""
    if coincident is None and edge.is_boundary and not selection.skip_seam_search:
        boundary_edges = (other for other in selection.edges if other.is_boundary)
        coincident = CoincidentEdges([edge], boundary_edges).edges_at(edge)

    sides = []
    for edge_here in dict.fromkeys([edge, *(coincident or ())]):
        sides += [(face, edge_here) for face in edge_here.link_faces if face.select]
    if not sides:
        # A shift-click on a selected edge deselects its faces with it. They still count.
        sides = [(face, edge) for face in faces_completed_by(edge)]

    lifts_face = len(sides) == 1
    verts = edge_in_winding_order(*sides[0]) if lifts_face else tuple(edge.verts)
    ends = meshes.coordinates(verts)
    return segment_axis(selection.obj, ends, indices_of(selection.bm, verts), lifts_face)


def segment_axis(
    obj: Object, ends: Floats, vertices: Sequence[int], lifts_face: bool
) -> AnchoredAxis:
    """Return the axis along a segment of a mesh, through its middle.

    Args:
        obj: The mesh object.
        ends: (2, 3) points in its local space.
        vertices: The indices of the vertices at those points, if known.
        lifts_face: Whether `ends` are in the winding order of a face that a positive angle
            should lift. If not, their order is ignored.
    """
    meshes.check_finite(obj, ends)
    world = world_matrix(obj)
    direction = world[:3, :3] @ (ends[1] - ends[0])
    if not direction.any():
        invertible_world_matrix(obj)  # Raises if a zero scale is the cause.
        raise AxisRotateError(
            f'The edge of "{obj.name}" has zero length, so it makes no line. '
            "Choose another edge, or merge its vertices"
        )
    # A mirrored object keeps its normals outward, but its faces wind the other way.
    winding = -1 if np.linalg.det(world) < 0 else 1
    signed_direction = winding * direction if lifts_face else canonical_direction(direction)
    middle = transform_points(world, ends.mean(axis=0))
    return AnchoredAxis(signed_direction, middle, obj, vertices)


def vertices_axis(ends: Sequence[tuple[Object, BMesh, BMVert]]) -> AnchoredAxis:
    """Return the axis from one vertex to another, each given with its own object and BMesh."""
    points = [transform_points(world_matrix(obj), as_float64(vert.co)) for obj, _, vert in ends]
    line = Axis.through(*points)
    vertices = [indices_of(bm, [vert])[0] for _, bm, vert in ends]
    owner, _, _ = ends[0]
    return AnchoredAxis(line.given_direction, line.origin, owner, vertices)


def face_normal_axis(obj: Object, face: BMFace) -> AnchoredAxis:
    """Return the axis along a face's normal, through the mean of its corners."""
    return polygon_axis(obj, invertible_world_matrix(obj), meshes.coordinates(face.verts))


def polygon_axis(obj: Object, world: Floats, corners: Floats) -> AnchoredAxis:
    """Return the axis along a polygon's normal, found by Newell's method.

    Args:
        obj: The object that the polygon belongs to.
        world: The (4, 4) matrix that takes the corners into world space.
        corners: (n, 3) points in winding order. The axis goes through their mean.
    """
    meshes.check_finite(obj, corners)
    center = corners.mean(axis=0)
    spokes = corners - center
    normal = np.cross(spokes, np.roll(spokes, -1, axis=0)).sum(axis=0)  # Twice the area long.
    if lengths(normal) <= _DEGENERATE_AREA * lengths(spokes).max() ** 2:
        raise AxisRotateError(
            f'The face of "{obj.name}" has no area, so it has no normal. Choose another face'
        )
    world_normal = normal @ np.linalg.inv(world[:3, :3])  # Normals take the inverse transpose.
    return AnchoredAxis(world_normal, transform_points(world, center), obj)


def object_axis(obj: Object, local_axis: str = "Z") -> AnchoredAxis:
    """Return an object's own X, Y or Z axis, through its origin."""
    world = world_matrix(obj)
    direction = world[:3, local_axis_column(local_axis)]
    if not direction.any():
        invertible_world_matrix(obj)  # Raises, and names the zero scale.
    return AnchoredAxis(direction, world[:3, 3], obj)


def bone_axis(obj: Object, name: str, local_axis: str = "X") -> AnchoredAxis:
    """Return a bone's own X, Y or Z axis, through its head."""
    check_object(obj, "ARMATURE")
    bone = bones_of(obj).get(name) if isinstance(name, str) else None
    if bone is None:
        raise AxisRotateError(f'"{obj.name}" has no bone {name!r}. Give the name of one')
    world = invertible_world_matrix(obj) @ as_float64(bone.matrix)
    direction = world[:3, local_axis_column(local_axis)]
    if not direction.any():
        raise AxisRotateError(f'The bone "{name}" has a zero scale. Give it another scale')
    return AnchoredAxis(direction, world[:3, 3], obj)


def cursor_axis(scene: Scene, local_axis: str = "Z") -> Axis:
    """Return the 3D cursor's own X, Y or Z axis."""
    matrix = as_float64(scene.cursor.matrix)
    return Axis(matrix[:3, local_axis_column(local_axis)], matrix[:3, 3])


def local_axis_column(local_axis: str) -> int:
    """Return the column of a matrix that holds the axis "X", "Y" or "Z". Refuse anything else."""
    return LOCAL_AXES.index(one_of(local_axis, "local axis", LOCAL_AXES))
