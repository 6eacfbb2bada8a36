"""Axes read straight off edges, vertices, faces, objects and the 3D cursor."""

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
from ..access.placement import check_object, invertible_world_matrix, world_matrix
from ..access.selection_context import MeshSelection
from .anchored_axis import AnchoredAxis, canonical_direction

LOCAL_AXES = ("X", "Y", "Z")


def edge_axis(obj: Object, edge_index: int, twins: Sequence[int] | None = None) -> AnchoredAxis:
    """The axis along an edge, through its middle.

    If the edge borders exactly one selected face, a positive angle lifts that face toward its
    normal. Otherwise the axis points where its largest world component is positive.
    `twins` are the edges in the same place, if they are known.
    """
    mesh = meshes.mesh_of(obj)
    if mesh.is_editmode:
        part = MeshSelection(obj, bm := meshes.edit_bmesh(mesh))
        others = None if twins is None else meshes.elements(obj, bm.edges, twins, "edge")
        return along_edge(part, meshes.element(obj, bm.edges, edge_index, "edge"), others)
    edge = meshes.element(obj, mesh.edges, edge_index, "edge")
    shape: Any = obj.active_shape_key.data if obj.active_shape_key else mesh.vertices
    ends = list(edge.vertices)
    points = as_float64([shape[index].co for index in ends])
    leaders = _selected_corners(mesh, [edge.index, *(twins or ())], twins is None)
    if len(leaders) == 1 and lengths(points - as_float64(shape[leaders[0]].co)).argmin():
        ends, points = ends[::-1], points[::-1]
    return hinge_axis(obj, points, ends, lifts=len(leaders) == 1)


def along_edge(
    part: MeshSelection, edge: BMEdge, twins: list[BMEdge] | None = None
) -> AnchoredAxis:
    if twins is None and edge.is_boundary and not part.skip_seam_search:
        twins = CoincidentEdges([edge], (e for e in part.edges if e.is_boundary)).edges_at(edge)
    edges = dict.fromkeys([edge, *(twins or ())])
    selected = [(face, each) for each in edges for face in each.link_faces if face.select]
    sides = selected or [(face, edge) for face in faces_completed_by(edge)]
    ends = edge_in_winding_order(*sides[0]) if len(sides) == 1 else tuple(edge.verts)
    return hinge_axis(
        part.obj, meshes.coordinates(ends), indices_of(part.bm, ends), len(sides) == 1
    )


def hinge_axis(obj: Object, ends: Floats, vertices: Sequence[int], lifts: bool) -> AnchoredAxis:
    """The axis through two local points. If it `lifts` a face, they run in that face's order."""
    world = world_matrix(obj)
    direction = world[:3, :3] @ (ends[1] - ends[0])
    if not direction.any():
        invertible_world_matrix(obj)
        raise AxisRotateError(
            f'The edge of "{obj.name}" has zero length, so it makes no line. '
            "Choose another edge, or merge its vertices"
        )
    # A mirrored object keeps its normals outward, but its faces wind the other way.
    winding = -1 if np.linalg.det(world) < 0 else 1
    pointing = winding * direction if lifts else canonical_direction(direction)
    return AnchoredAxis(pointing, transform_points(world, ends.mean(axis=0)), obj, vertices)


def between(ends: Sequence[tuple[Object, BMesh, BMVert]]) -> AnchoredAxis:
    """The axis from one vertex to another, which may be in another mesh."""
    line = Axis.through(
        *(transform_points(world_matrix(obj), as_float64(vert.co)) for obj, _, vert in ends)
    )
    vertices = [index for _, bm, vert in ends for index in indices_of(bm, [vert])]
    return AnchoredAxis(line.given_direction, line.origin, ends[0][0], vertices)


def along_normal(obj: Object, face: BMFace) -> AnchoredAxis:
    return polygon_axis(obj, invertible_world_matrix(obj), meshes.coordinates(face.verts))


def polygon_axis(obj: Object, world: Floats, corners: Floats) -> AnchoredAxis:
    center = corners.mean(axis=0)
    spokes = corners - center
    area = np.cross(spokes, np.roll(spokes, -1, axis=0)).sum(axis=0)
    if lengths(area) <= 1e-7 * lengths(spokes).max() ** 2:
        raise AxisRotateError(
            f'The face of "{obj.name}" has no area, so it has no normal. Choose another face'
        )
    return AnchoredAxis(area @ np.linalg.inv(world[:3, :3]), transform_points(world, center), obj)


def object_axis(obj: Object, local_axis: str = "Z") -> AnchoredAxis:
    """An object's own X, Y or Z axis, through its origin."""
    world = world_matrix(obj)
    direction = world[:3, column_of(local_axis)]
    if not direction.any():
        invertible_world_matrix(obj)
    return AnchoredAxis(direction, world[:3, 3], obj)


def bone_axis(obj: Object, name: str, local_axis: str = "X") -> AnchoredAxis:
    """A bone's own X, Y or Z axis, through its head."""
    check_object(obj, "ARMATURE")
    bone = bones_of(obj).get(name) if isinstance(name, str) else None
    if bone is None:
        raise AxisRotateError(f'"{obj.name}" has no bone {name!r}. Give the name of one')
    world = invertible_world_matrix(obj) @ as_float64(bone.matrix)
    if not (direction := world[:3, column_of(local_axis)]).any():
        raise AxisRotateError(f'The bone "{name}" has a zero scale. Give it another scale')
    return AnchoredAxis(direction, world[:3, 3], obj)


def cursor_axis(scene: Scene, local_axis: str = "Z") -> Axis:
    """The 3D cursor's own X, Y or Z axis."""
    matrix = as_float64(scene.cursor.matrix)
    return Axis(matrix[:3, column_of(local_axis)], matrix[:3, 3])


def column_of(local_axis: str) -> int:
    return LOCAL_AXES.index(one_of(local_axis, "local axis", LOCAL_AXES))


def _selected_corners(mesh: Mesh, edges: list[int], find_twins: bool) -> list[int]:
    """For each selected face on some edges, the vertex from which it runs along its edge."""
    of_corners = meshes.corner_edges(mesh)
    corners = np.flatnonzero((of_corners == edges[0]) | (of_corners == edges[-1]))
    if find_twins and len(corners) == 1:
        corners = np.flatnonzero(
            np.isin(of_corners, coincident_edge_indices(mesh, edges[0]), kind="sort")
        )
    faces = [(corner, meshes.face_of_corner(mesh, corner)) for corner in corners.tolist()]
    return [mesh.loops[corner].vertex_index for corner, face in faces if face.select]
