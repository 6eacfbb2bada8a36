"""Turning a mesh's vertices outside Edit Mode."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from bpy.types import Mesh, Object
from mathutils import Matrix

from ....core import Axis, Rotation
from ....geometry.arrays import Mask, as_float64
from ....geometry.local_turn import LocalTurn
from ...access.mesh import meshes
from ...access.placement import local_turn
from ...axes.anchored_axis import pinned_vertices
from . import normals

# Up to this many vertices are turned in double precision. More go through Blender's bulk calls
# where possible, which are far quicker, but work in single precision.
BULK_THRESHOLD = 1000


def turn_vertices(obj: Object, turn: Rotation, indices: Iterable[int] | None) -> None:
    """Turn the vertices with the given indices, or all of them for `None`.

    With the Basis key active, the mesh and every key turn. With another, only that key does.
    """
    mesh = meshes.mesh_of(obj)
    local = local_turn(obj, turn)
    count = len(mesh.vertices)
    if indices is None and count > BULK_THRESHOLD and only_positions_turn(mesh, local):
        _turn_all_in_bulk(mesh, turn.axis, local)
    else:
        moving = np.full(count, indices is None)
        if indices is not None:
            moving[meshes.checked_indices(indices, count, "vertex", obj)] = True
        if moving.any():
            _turn_exactly(obj, moving, local)
    mesh.update()


def only_positions_turn(mesh: Mesh, local: LocalTurn) -> bool:
    """Tell whether a mesh has neither shape keys nor custom normals that must be turned too."""
    return not (mesh.shape_keys or normals.need_turning(mesh, local))


def _turn_all_in_bulk(mesh: Mesh, axis: Axis, local: LocalTurn) -> None:
    """Turn the whole mesh in single precision, but keep the vertices that define the axis."""
    pinned = pinned_vertices(axis, mesh.vertices, local)
    mesh.transform(Matrix(local.matrix4.tolist()))
    for index, position in pinned:
        mesh.vertices[index].co = position


def _turn_exactly(obj: Object, moving: Mask, local: LocalTurn) -> None:
    """Turn the flagged vertices in double precision, with their shape keys and custom normals."""
    mesh = meshes.mesh_of(obj)
    if obj.active_shape_key and obj.active_shape_key_index:  # Index 0 is the Basis.
        _turn_property(obj.active_shape_key.data, "co", moving, local)
        return
    with normals.carry_along_in_mesh(mesh, moving, local):
        position: Any = mesh.attributes["position"]
        _turn_property(position.data, "vector", moving, local)
    if mesh.shape_keys:
        for key in mesh.shape_keys.key_blocks:
            _turn_property(key.data, "co", moving, local)


def _turn_property(collection: Any, name: str, moving: Mask, local: LocalTurn) -> None:
    """Turn the position that a property holds, in the flagged items of a Blender collection."""
    points = meshes.read_array(collection, name, 3)
    points[moving] = local.turn_points(as_float64(points[moving]))
    meshes.write_array(collection, name, points)
