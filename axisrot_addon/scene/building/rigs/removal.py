"""Taking a bone, or a whole rig, off its meshes.

Everything here needs Object Mode and an up-to-date view layer. `skins` are the meshes that the rig
deforms. Each public function checks all that can be refused before it writes, and returns warnings.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, ViewLayer
from mathutils import Matrix

from ....core import AxisRotateError
from ....geometry.arrays import as_float64, is_sheared, is_singular
from ....geometry.tolerances import FLOAT32_ERROR
from ...access.animation import is_animated
from ...access.armatures import NET_TAG
from ...access.mesh import fold_marks, meshes
from ...access.placement import invertible_world_matrix
from ..rollback import Rollback, check_unlocked, curves_of
from . import armature, attachments, modes, posing, splitting
from .net_bones import weights_by_group


def remove_bone(
    rig: Any, name: str, skins: Sequence[Object], view_layer: ViewLayer, rollback: Rollback
) -> list[str]:
    """Remove one bone. Its turn goes into the rest pose, and what it held goes to its parent."""
    pose_bone = rig.pose.bones[name]
    heir = pose_bone.parent.name if pose_bone.parent else ""
    carried = posing.deformation(pose_bone.parent)
    if is_singular(carried) or is_singular(posing.deformation(pose_bone)):
        raise AxisRotateError(f'"{name}" or a bone above it has a zero scale. Clear that scale')
    turn = np.linalg.inv(carried) @ posing.deformation(pose_bone)
    if not (pose_bone.constraints or posing.moves_anything([as_float64(pose_bone.matrix_basis)])):
        turn = np.eye(4)  # All that it held is rounding.
    below = [bone.name for bone in pose_bone.children_recursive]
    by_bone = dict.fromkeys(rig.data.bones.keys(), as_float64(np.eye(4)))
    by_bone.update(dict.fromkeys([name, *below], turn))
    is_posed = posing.moves_anything([turn])

    skins = [obj for obj in skins if any(each in obj.vertex_groups for each in (name, *below))]
    for obj in skins:
        _check_skin(obj, [name, heir] if name in obj.vertex_groups else [], is_posed)
    attachments.check_editable(rig, {name})
    rollback.remove_fcurves(rig, pose_bone.path_from_id())

    warnings = armature.unshare_data([rig, *_affecting_others(skins, is_posed)], rollback)
    warnings += _lost_target_warnings(rig, {name})
    if heir and skins and not rig.data.bones[heir].use_deform:
        warnings.append(f'"{heir}" does not deform, so it leaves the part behind. Turn on Deform')
    for obj in skins:
        if is_posed:
            posing.bake(obj, rig, by_bone)
        _merge_group(obj, name, heir)
    old_frames = attachments.posed_frames(rig)
    with modes.editing_bones(rig, view_layer) as edit_bones:
        for child in edit_bones[name].children:
            child.use_connect = False
        edit_bones.remove(edit_bones[name])  # Its children go to its parent.
        if is_posed:
            _transform_bones([edit_bones[each] for each in below], Matrix(turn.tolist()))
    view_layer.update()
    attachments.keep_in_place(rig, old_frames, attachments.posed_frames(rig), heir)
    return warnings


def remove_rig(rig: Any, skins: Sequence[Object], rollback: Rollback) -> list[str]:
    """Remove a rig, and leave its meshes in the shape that it gave them."""
    by_bone = {bone.name: posing.deformation(bone) for bone in rig.pose.bones}
    is_posed = posing.moves_anything(by_bone.values())
    _check_rig(rig, skins, is_posed)
    warnings = armature.unshare_data(_affecting_others(skins, is_posed), rollback)
    for obj in skins if is_posed else ():
        posing.bake(obj, rig, by_bone)
    return warnings + _delete_rig(rig, skins, attachments.posed_frames(rig))


def remove_net(rig: Any, skins: Sequence[Object], rollback: Rollback) -> list[str]:
    """Remove a net's rig, and leave the flat sheet with its marks, welded where it was split."""
    _check_rig(rig, skins, changes_shape=False)
    is_split = any(splitting.has_split_creases(obj) for obj in skins)
    warnings = armature.unshare_data(_affecting_others(skins, is_split), rollback)
    added = [f'"{bone.name}"' for bone in rig.data.bones if NET_TAG not in bone]
    if added:
        warnings.append(f"The bones {', '.join(added)} went with the net. Undo to keep them")
    warnings += _delete_rig(rig, skins, attachments.rest_frames(rig))
    for obj in skins:
        splitting.weld_creases(obj)
        attributes = meshes.mesh_of(obj).attributes
        if fold_marks.PANEL in attributes:
            attributes.remove(attributes[fold_marks.PANEL])
    return warnings


# --- Checks ---


def _check_rig(rig: Any, skins: Sequence[Object], changes_shape: bool) -> None:
    names = rig.data.bones.keys()
    for obj in skins:
        _check_skin(obj, names, changes_shape)
    attachments.check_editable(rig, {"", *names})
    check_unlocked(rig, curves_of(rig))


def _check_skin(obj: Object, group_names: Collection[str], changes_shape: bool) -> None:
    """Raise unless the named vertex groups of a mesh may change, and if asked its shape too."""
    armature.check_local(obj)
    invertible_world_matrix(obj)  # Raises if it is not invertible.
    for group in obj.vertex_groups:
        if group.lock_weight and group.name in group_names:
            raise AxisRotateError(
                f'The vertex group "{group.name}" of "{obj.name}" is locked. Unlock it'
            )
    keys = meshes.mesh_of(obj).shape_keys
    for key in keys.key_blocks if keys and changes_shape else ():
        if key.lock_shape:
            raise AxisRotateError(
                f'The shape key "{key.name}" of "{obj.name}" is locked. '
                "Unlock it, or turn the hinge back to 0°"
            )


def _affecting_others(skins: Sequence[Object], changes_shape: bool) -> list[Object]:
    """Return the meshes whose change would show on another user of their data.

    Weights alone do not show on a user that has no rig.
    """
    if changes_shape:
        return list(skins)
    rigged = [obj for obj in bpy.data.objects if armature.rig_of(obj)]
    return [obj for obj in skins if any(each != obj and each.data == obj.data for each in rigged)]


def _lost_target_warnings(rig: Object, names: Collection[str]) -> list[str]:
    """Warn of each constraint that aims at one of the named bones, or with "" at the rig."""
    return [
        f'The constraint "{constraint.name}" of "{constraint.id_data.name}" has lost its target. '
        "Give it another"
        for constraint in attachments.constraints_on(rig)
        if constraint.type != "CHILD_OF" and getattr(constraint, "subtarget", "") in names
    ]


# --- One bone ---


def _merge_group(obj: Object, name: str, heir: str) -> None:
    """Remove a vertex group, and add its weights to the group `heir`, unless that is ""."""
    groups = obj.vertex_groups
    if name not in groups:
        return
    weights = weights_by_group(obj, [name])[name]
    if heir and weights:
        heir_group = groups.get(heir) or groups.new(name=heir)
        for vertex, weight in weights.items():
            heir_group.add([vertex], weight, "ADD")
    groups.remove(groups[name])


def _transform_bones(edit_bones: Sequence[Any], matrix: Matrix) -> None:
    """Apply a matrix to edit bones. All are read first, as connected ones move each other."""
    targets = [
        (matrix @ bone.head, matrix @ bone.tail, matrix.to_3x3() @ bone.z_axis)
        for bone in edit_bones
    ]
    for bone, (head, tail, z_axis) in zip(edit_bones, targets):
        bone.head = head
        bone.tail = tail
        bone.align_roll(z_axis)


# --- The whole rig ---


def _delete_rig(
    rig: Any, skins: Sequence[Object], frames: Mapping[str, attachments.Frames]
) -> list[str]:
    """Delete a rig with its modifiers and vertex groups. Its mesh takes over its other children."""
    names = set(rig.data.bones.keys())
    warnings = _lost_target_warnings(rig, {"", *names})
    if is_animated(rig) or rig.constraints:
        warnings.append(
            f'The keys and constraints that moved "{rig.name}" went with it. Undo to keep them'
        )
    own_meshes = [obj for obj in skins if obj.parent == rig and not attachments.bone_of(obj)]
    if own_meshes:
        attachments.hand_over(rig, frames, own_meshes[0])
    else:
        attachments.keep_in_place(rig, frames, {"": frames[""]})
    for child in rig.children:
        warnings += _take_place_of_parent(child)
    for obj in skins:
        _unbind(obj, rig, names)
    for obj in own_meshes:
        for lock in armature.TRANSFORM_LOCKS:
            setattr(obj, lock, (False, False, False))

    blocks = [rig.data, rig.animation_data and rig.animation_data.action]
    bpy.data.objects.remove(rig)
    bpy.data.batch_remove([block for block in blocks if block and not block.users])
    return warnings


def _unbind(obj: Any, rig: Object, bone_names: Collection[str]) -> None:
    for modifier in list(obj.modifiers):
        if modifier.type == "ARMATURE" and modifier.object == rig:
            obj.modifiers.remove(modifier)
    for group in list(obj.vertex_groups):
        if group.name in bone_names:
            obj.vertex_groups.remove(group)


def _take_place_of_parent(child: Any) -> list[str]:
    """Hang an object on what its parent hangs on, without moving it. Warn if that cannot be."""
    rig = child.parent
    inverse = child.matrix_parent_inverse.copy()
    child.parent = rig.parent
    if rig.parent:
        for name in ("parent_type", "parent_bone", "parent_vertices"):
            setattr(child, name, getattr(rig, name))
        child.matrix_parent_inverse = rig.matrix_parent_inverse @ rig.matrix_basis @ inverse
        return []

    # Without a parent, only the channels can place it. They stay as they are where they can.
    shift = rig.matrix_world @ inverse
    child.matrix_parent_inverse = Matrix.Identity(4)
    if np.allclose(as_float64(shift)[:3, :3], np.eye(3), rtol=0, atol=FLOAT32_ERROR):
        child.location += shift.translation
        return []
    world = shift @ child.matrix_basis
    child.matrix_basis = world
    if not is_sheared(as_float64(world)):
        return []
    return [f'"{child.name}" has lost the shear from "{rig.name}". Undo, and apply its scale first']
