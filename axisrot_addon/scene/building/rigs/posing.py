"""Where a rig's pose puts the vertices of a mesh, by linear blend skinning, and making that stay.

All matrices are (4, 4). Reading a pose needs an up-to-date view layer.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from bmesh.types import BMVert
from bpy.types import Mesh, Object

from ....geometry.arrays import (
    Floats,
    as_float64,
    box_diagonal,
    lengths,
    normalize,
    transform_points,
)
from ....geometry.tolerances import ON_AXIS
from ...access.mesh import meshes
from ...access.placement import world_matrix
from .armature import rig_of

Weights = Iterable[tuple[int, float]]  # Of one vertex: pairs of a group's index and a weight.

# The matrix of a bone at rest differs from the identity by less, from rounding along its chain.
_POSE_ROUNDING = 1e-5


def deformation(pose_bone: Any) -> Floats:
    """Return the matrix from rest to pose in the rig's space, or the identity for None."""
    if pose_bone is None:
        return as_float64(np.eye(4))
    rest = as_float64(pose_bone.bone.matrix_local)
    posed = as_float64(pose_bone.matrix)
    size = pose_bone.bone.length + np.abs(rest[:3, 3]).max()
    if np.allclose(posed, rest, rtol=0, atol=_POSE_ROUNDING * np.array([1, 1, 1, size])):
        return as_float64(np.eye(4))
    return as_float64(posed @ np.linalg.inv(rest))


def moves_anything(matrices: Iterable[Floats]) -> bool:
    return any((matrix != np.eye(4)).any() for matrix in matrices)


def shown_matrices(obj: Object, verts: Sequence[BMVert]) -> Floats | None:
    """Return the (n, 4, 4) local matrices that take vertices to where Edit Mode draws them.

    That is None if it draws the mesh at rest.
    """
    rig = rig_of(obj)
    modifiers: Any = obj.modifiers
    is_shown = any(
        each.type == "ARMATURE" and each.show_viewport and each.show_in_editmode
        for each in modifiers
        if each.show_on_cage
    )
    layer: Any = meshes.edit_bmesh(meshes.mesh_of(obj)).verts.layers.deform.active
    if rig is None or not is_shown or layer is None:
        return None
    by_bone = {bone.name: deformation(bone) for bone in rig.pose.bones}
    if not moves_anything(by_bone.values()):
        return None
    return _blend([vert[layer].items() for vert in verts], _by_group(obj, rig, by_bone))


def transform_each(matrices: Floats, points: Floats) -> Floats:
    """Apply each of (n, 4, 4) matrices to its own one of (n, 3) points."""
    return as_float64(np.einsum("nij,nj->ni", matrices[:, :3, :3], points) + matrices[:, :3, 3])


def bake(obj: Object, rig: Object, by_bone: Mapping[str, Floats]) -> None:
    """Move a mesh in Object Mode for good, with its shape keys and its custom normals.

    Args:
        by_bone: For every bone of the rig, the matrix in the rig's space that moves its vertices.
    """
    mesh = meshes.mesh_of(obj)
    by_group = _by_group(obj, rig, by_bone)
    weights = [[(each.group, each.weight) for each in vertex.groups] for vertex in mesh.vertices]
    matrices = _blend(weights, by_group)
    before = as_float64(meshes.positions(mesh))
    after = transform_each(matrices, before)
    for key in mesh.shape_keys.key_blocks if mesh.shape_keys else ():
        shape = as_float64(meshes.read_array(key.data, "co", 3))
        meshes.write_array(key.data, "co", transform_each(matrices, shape))
    meshes.write_array(mesh.vertices, "co", after)
    _turn_free_normals(mesh, before, after, list(by_group.values()))
    mesh.update()


def _by_group(obj: Object, rig: Any, by_bone: Mapping[str, Floats]) -> dict[int, Floats]:
    """Convert the matrices of deforming bones to a mesh's space, by the index of their groups."""
    mesh_to_rig = np.linalg.pinv(world_matrix(rig)) @ world_matrix(obj)
    rig_to_mesh = np.linalg.pinv(mesh_to_rig)
    by_group = {}
    for group in obj.vertex_groups:
        if group.name in by_bone and rig.data.bones[group.name].use_deform:
            matrix = by_bone[group.name]
            is_still = not moves_anything([matrix])  # It is spared the rounding.
            by_group[group.index] = matrix if is_still else rig_to_mesh @ matrix @ mesh_to_rig
    return by_group


def _blend(weights: Sequence[Weights], by_group: Mapping[int, Floats]) -> Floats:
    """Return (n, 4, 4) means of the groups' matrices. An unbound vertex gets the identity."""
    entries = [
        (row, group, weight)
        for row, pairs in enumerate(weights)
        for group, weight in pairs
        if weight and group in by_group
    ]
    sums = np.zeros((len(weights), 4, 4))
    totals = np.zeros(len(weights))
    if entries:
        rows, groups, values = map(np.array, zip(*entries))
        table = np.zeros((max(by_group) + 1, 4, 4))
        table[list(by_group)] = list(by_group.values())
        np.add.at(sums, rows, table[groups] * values[:, None, None])
        np.add.at(totals, rows, values)
    is_unbound = totals == 0
    sums[is_unbound] = np.eye(4)
    totals[is_unbound] = 1
    return as_float64(sums / totals[:, None, None])


def _turn_free_normals(mesh: Mesh, before: Floats, after: Floats, matrices: list[Floats]) -> None:
    """Turn the free custom normals of whatever one of the matrices has moved as a whole.

    The classic kind of custom normals follows the faces by itself. `before` and `after` are the
    (vertices, 3) positions.
    """
    attribute: Any = mesh.attributes.get("custom_normal")
    if attribute is None or attribute.data_type != "FLOAT_VECTOR" or not mesh.polygons:
        return
    old_normals = as_float64(meshes.read_array(attribute.data, "vector", 3))
    normals = old_normals.copy()
    first_corners = meshes.read_array(mesh.polygons, "loop_start", dtype=np.intc)
    face_sizes = meshes.read_array(mesh.polygons, "loop_total", dtype=np.intc)
    tolerance = ON_AXIS * box_diagonal(before)
    for matrix in matrices:
        if not moves_anything([matrix]):
            continue
        follows = lengths(transform_points(matrix, before) - after) <= tolerance
        if attribute.domain != "POINT":
            follows = np.logical_and.reduceat(follows[meshes.corner_vertices(mesh)], first_corners)
        if attribute.domain == "CORNER":
            follows = follows.repeat(face_sizes)
        normals[follows] = normalize(old_normals[follows] @ np.linalg.pinv(matrix[:3, :3]))
    meshes.write_array(attribute.data, "vector", normals)
