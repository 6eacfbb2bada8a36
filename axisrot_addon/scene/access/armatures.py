"""Which bones of an armature are visible, selected and active, and which are hinges."""

from typing import Any

import bpy
from bpy.types import Bone, EditBone, PoseBone

# Blender 5 keeps Pose Mode's `hide` and `select` on the pose bone, and Blender 4 on the bone.
_FLAGS_ARE_ON_POSE_BONE = bpy.app.version >= (5, 0, 0)

NET_TAG = "axisrot_fold"  # The custom property that marks a net's rig.


def is_visible_in_edit_mode(edit_bone: EditBone) -> bool:
    """Whether a bone is visible in Edit Mode."""
    return not edit_bone.hide and _is_in_visible_collection(edit_bone)


def is_visible_in_pose(pose_bone: PoseBone) -> bool:
    """Whether a bone is visible in Pose Mode."""
    return not _pose_flag(pose_bone, "hide") and _is_in_visible_collection(pose_bone.bone)


def is_selected_in_pose(pose_bone: PoseBone) -> bool:
    """Whether a bone is selected and visible in Pose Mode."""
    return _pose_flag(pose_bone, "select") and is_visible_in_pose(pose_bone)


def selected_in_pose(obj: Any) -> list[Any]:
    """Return the pose bones of an armature object that are selected and visible."""
    if any(not collection.is_visible_effectively for collection in obj.data.collections_all):
        return list(filter(is_selected_in_pose, obj.pose.bones))
    # No bone collection is hidden, so the two flags decide. Reading only those is faster.
    selected = []
    for pose_bone in obj.pose.bones:
        flags = pose_bone if _FLAGS_ARE_ON_POSE_BONE else pose_bone.bone
        if flags.select and not flags.hide:
            selected.append(pose_bone)
    return selected


def bones_of(obj: Any) -> Any:
    """Return an armature object's edit bones in Edit Mode, and otherwise its pose bones."""
    return obj.data.edit_bones if obj.data.is_editmode else obj.pose.bones


def active_bone(obj: Any) -> Any:
    """Return the active one of `bones_of(obj)`, or None, also if `obj` is no armature."""
    if obj is None or obj.type != "ARMATURE":
        return None
    armature = obj.data
    bones = armature.edit_bones if armature.is_editmode else armature.bones
    if bones.active is None:
        return None
    return bones_of(obj).get(bones.active.name)


def is_hinge_bone(pose_bone: PoseBone) -> bool:
    """Whether a bone is locked as a hinge: all that is free is an Euler angle about its length."""
    return (
        pose_bone.rotation_mode == "YXZ"
        and pose_bone.lock_rotation[:] == (True, False, True)
        and all(pose_bone.lock_location[:])
        and all(pose_bone.lock_scale[:])
    )


def is_hinge_rig(rig: Any) -> bool:
    """Whether an armature object is a net's rig, or has a hinge bone."""
    return NET_TAG in rig or (rig.pose is not None and any(map(is_hinge_bone, rig.pose.bones)))


def _pose_flag(pose_bone: PoseBone, name: str) -> bool:
    """Read Pose Mode's "hide" or "select", from where this version of Blender keeps it."""
    return bool(getattr(pose_bone if _FLAGS_ARE_ON_POSE_BONE else pose_bone.bone, name))


def _is_in_visible_collection(bone: Bone | EditBone) -> bool:
    """Whether one of a bone's collections is visible. A bone that is in none is visible."""
    collections = bone.collections
    return not collections or any(collection.is_visible_effectively for collection in collections)
