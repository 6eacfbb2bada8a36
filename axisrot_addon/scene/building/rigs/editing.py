"""Moving and removing a hinge that is a bone."""

from typing import Any

import numpy as np
from bpy.types import ViewLayer

from ....core import Axis, AxisRotateError
from ....core.rotation import check_axis
from ....geometry.arrays import Floats, as_float64, is_singular, normalize, transform_points
from ...access.armatures import is_hinge_bone
from ...access.hinges import HingeRef
from ...access.placement import invertible_world_matrix
from ..rollback import all_or_nothing
from . import armature, attachments, modes, posing, removal
from .net_marks import has_outdated_marks

__all__ = ["has_outdated_marks", "move_bone_hinge", "remove_bone_hinge"]


def move_bone_hinge(hinge: HingeRef, axis: Axis, view_layer: ViewLayer) -> list[str]:
    """Put a hinge bone on a world-space axis, and return warnings.

    The axis is taken where the bone's parents are posed now. Nothing moves in the rest pose, and
    the angle, the keys and the limits stay.
    """
    check_axis(axis)
    if hinge.is_crease:
        raise AxisRotateError(
            f'"{hinge.name}" is a crease of a net, so it stays on its edge. '
            "Change the marks with Mark Crease, and then use Fold Net again"
        )
    rig: Any = hinge.obj
    armature.check_editable(rig, view_layer)
    attachments.check_editable(rig, {hinge.bone})
    is_shown_at_rest = rig.mode == "EDIT"

    with (
        modes.keeping_hinge_angles(rig, view_layer),
        modes.object_mode(view_layer),
        all_or_nothing() as rollback,
    ):
        view_layer.update()
        rest_to_world = invertible_world_matrix(rig)
        if not is_shown_at_rest:
            rest_to_world = rest_to_world @ posing.deformation(hinge.owner.parent)
        head, tail = _ends_on_axis(hinge.owner.bone, axis, rest_to_world)
        armature.check_bone_length(head, tail)

        warnings = armature.unshare_data([rig], rollback)
        old_frames = attachments.rest_frames(rig)
        with modes.editing_bones(rig, view_layer) as edit_bones:
            bone = edit_bones[hinge.bone]
            for joined in (bone, *bone.children):
                joined.use_connect = False  # A connected bone would drag its neighbor along.
            bone.head = head.tolist()
            bone.tail = tail.tolist()
        attachments.keep_in_place(rig, old_frames, attachments.rest_frames(rig))
    return warnings


def remove_bone_hinge(hinge: HingeRef, view_layer: ViewLayer) -> list[str]:
    """Remove a hinge bone, leave what it turned where it is now, and return warnings.

    The last hinge of a rig that we made takes the rig with it. So does any crease of a net, whose
    sheet then lies flat again.
    """
    rig: Any = hinge.obj
    is_crease = hinge.is_crease
    armature.check_editable(rig, view_layer)
    skins = armature.meshes_of(rig)
    with modes.object_mode(view_layer, substitutes=skins), all_or_nothing() as rollback:
        view_layer.update()
        if is_crease:
            return removal.remove_net(rig, skins, rollback)
        if _is_last_hinge(hinge.owner) and armature.is_ours(rig):
            return removal.remove_rig(rig, skins, rollback)
        return removal.remove_bone(rig, hinge.bone, skins, view_layer, rollback)


def _is_last_hinge(pose_bone: Any) -> bool:
    """Tell whether a hinge's rig has no other bone than the base that the hinge hangs on."""
    others = [bone for bone in pose_bone.id_data.pose.bones if bone != pose_bone]
    return all(bone == pose_bone.parent and not is_hinge_bone(bone) for bone in others)


def _ends_on_axis(bone: Any, axis: Axis, rest_to_world: Floats) -> Floats:
    """Return the (2, 3) head and tail, in the rig's space, of a bone moved onto a world-space axis.

    The bone keeps its length, and its middle goes to the nearest point of the axis.
    """
    if is_singular(rest_to_world):
        raise AxisRotateError(f'A bone above "{bone.name}" has a zero scale. Clear that scale')
    world_to_rest = np.linalg.inv(rest_to_world)
    origin = transform_points(world_to_rest, as_float64(axis.origin))
    direction = normalize(world_to_rest[:3, :3] @ axis.direction)
    if np.linalg.det(rest_to_world) < 0:  # A mirror reverses the sense of rotation.
        direction = -direction
    middle = as_float64([bone.head_local, bone.tail_local]).mean(axis=0)
    heights = (middle - origin) @ direction + np.array([-0.5, 0.5]) * bone.length
    return as_float64(origin + np.outer(heights, direction))
