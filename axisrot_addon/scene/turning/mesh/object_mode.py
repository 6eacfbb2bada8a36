"""Turning a mesh's vertices outside Edit Mode."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from bpy.types import Object
from mathutils import Matrix

from ....core import Rotation
from ....geometry.arrays import Mask, as_float64
from ....geometry.local_turn import LocalTurn
from ...access.mesh import meshes
from ...access.placement import local_turn
from ...axes.anchored_axis import pinned_vertices
from . import normals

# Up to this many vertices are turned in double precision. More go through Blender's bulk calls.
FEW = 1000


def turn_vertices(obj: Object, turn: Rotation, indices: Iterable[int] | None) -> None:
    """Turn the given vertices, or all of them.

    With the Basis key active, the mesh and every key turn. With another, only that key does.
    """
    mesh, local = meshes.mesh_of(obj), local_turn(obj, turn)
    count = len(mesh.vertices)
    if (
        indices is None
        and count > FEW
        and not (mesh.shape_keys or normals.need_turning(mesh, local))
    ):
        hinge = pinned_vertices(turn.axis, mesh.vertices, local)
        mesh.transform(Matrix(local.matrix4.tolist()))
        for vertex, position in hinge:
            mesh.vertices[vertex].co = position
    else:
        moved = np.full(count, indices is None)
        if indices is not None:
            moved[meshes.checked_indices(indices, count, "vertex", obj)] = True
        if moved.any():
            _turn_some(obj, moved, local)
    mesh.update()


def _turn_some(obj: Object, moved: Mask, local: LocalTurn) -> None:
    mesh = meshes.mesh_of(obj)
    if obj.active_shape_key and obj.active_shape_key_index:
        _turn_rows(obj.active_shape_key.data, "co", moved, local)
        return
    with normals.following_in_mesh(mesh, moved, local):
        position: Any = mesh.attributes["position"]
        _turn_rows(position.data, "vector", moved, local)
    for key in mesh.shape_keys.key_blocks if mesh.shape_keys else ():
        _turn_rows(key.data, "co", moved, local)


def _turn_rows(items: Any, name: str, moved: Mask, local: LocalTurn) -> None:
    points = meshes.read_array(items, name, 3)
    points[moved] = local.points(as_float64(points[moved]))
    meshes.write_array(items, name, points)
