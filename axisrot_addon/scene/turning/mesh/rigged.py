"""Editing a mesh that a net or bone hinges fold: the edit changes its flat shape alone."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import numpy as np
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
from ...access.armatures import is_hinge_rig
from ...access.hinges import bone_hinges
from ...access.mesh import meshes
from ...access.placement import world_matrix
from ...access.relations import rig_of_part

# A bone at rest is off by less, relative to its size, even at the end of a long chain.
_POSE_ROUNDING = 1e-4


def folding_rig(obj: Any) -> Object | None:
    """Return the rig whose hinges show a mesh out of its rest shape now, or None."""
    for modifier in obj.modifiers:
        rig = modifier.object if modifier.type == "ARMATURE" else None
        is_shown = modifier.show_viewport and (obj.mode != "EDIT" or modifier.show_in_editmode)
        if rig is None or not is_shown or rig.data.pose_position == "REST" or not is_hinge_rig(rig):
            continue
        if any(_is_posed(bone) for bone in rig.pose.bones if bone.name in obj.vertex_groups):
            return cast(Object, rig)
    return None


def folded_warnings(obj: Object) -> list[str]:
    """Warn that a mesh is shown folded, so that what turns is not what is seen."""
    rig = folding_rig(obj)
    if rig is None:
        return []
    return [
        f'"{obj.name}" is shown folded, but the turn changes its flat shape. '
        f'Set "{rig.name}" to Rest Position to see that'
    ]


def _is_posed(pose_bone: Any) -> bool:
    rest = as_float64(pose_bone.bone.matrix_local)
    change = np.abs(as_float64(pose_bone.matrix) - rest)
    size = pose_bone.bone.length + np.abs(rest[:3, 3]).max()
    return bool(max(change[:3, :3].max(), change[:3, 3].max() / size) > _POSE_ROUNDING)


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
