"""Noticing that an edit has taken a mesh's creases off the bones that fold it."""

from collections.abc import Iterator
from contextlib import contextmanager

from bpy.types import Object

from ....core import Axis
from ....geometry.arrays import (
    Floats,
    as_float64,
    box_diagonal,
    distances_to_axis,
    is_on_axis,
    transform_points,
)
from ...access.hinges import bone_hinges
from ...access.mesh import meshes
from ...access.placement import world_matrix
from ...access.relations import rig_of_part


@contextmanager
def watching_creases(obj: Object, warnings: list[str]) -> Iterator[None]:
    """Wrap a move of a mesh's vertices, and add a warning if it leaves the mesh's hinges behind."""
    rig = rig_of_part(obj)
    if rig is None:
        yield
        return
    before = _world_points(obj)
    yield
    if _leaves_a_hinge(rig, before, _world_points(obj)):
        warnings.append(
            f'The bones of "{rig.name}" stay where they were, so they no longer fold '
            f'"{obj.name}" at its creases. Move the hinges or fold the net again, or undo and '
            "turn the whole object"
        )


def _world_points(obj: Object) -> Floats:
    mesh = meshes.mesh_of(obj)
    if mesh.is_editmode:
        local = meshes.all_coordinates(meshes.edit_bmesh(mesh))
    else:
        local = meshes.positions(mesh)
    return transform_points(world_matrix(obj), as_float64(local))


def _leaves_a_hinge(rig: Object, before: Floats, after: Floats) -> bool:
    """Tell whether all of the (n, 3) points have moved, or one has left a hinge's axis."""
    moved = (before != after).any(axis=1)
    if moved.all() or not moved.any():
        return bool(moved.any())
    size = box_diagonal(before)
    before, after = before[moved], after[moved]
    for hinge in bone_hinges(rig):
        bone = hinge.owner.bone
        ends = transform_points(world_matrix(rig), as_float64([bone.head_local, bone.tail_local]))
        axis = Axis.through(*ends)
        was_on_axis = is_on_axis(distances_to_axis(axis, before), size)
        if not is_on_axis(distances_to_axis(axis, after[was_on_axis]), size).all():
            return True
    return False
