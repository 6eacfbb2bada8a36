"""Which bones are shown and selected."""

from typing import Any

import bpy

# Blender 5 keeps Pose Mode's flags on the pose bone, and only Edit Mode's on the bone.
_FLAGS_ARE_POSED = bpy.app.version >= (5, 0, 0)


def is_shown(edit_bone: Any) -> bool:
    return not edit_bone.hide and _is_in_shown_collection(edit_bone)


def is_shown_in_pose(pose_bone: Any) -> bool:
    return not _flag(pose_bone, "hide") and _is_in_shown_collection(pose_bone.bone)


def is_selected_in_pose(pose_bone: Any) -> bool:
    return _flag(pose_bone, "select") and is_shown_in_pose(pose_bone)


def selected_in_pose(obj: Any) -> list[Any]:
    if any(not group.is_visible_effectively for group in obj.data.collections_all):
        return list(filter(is_selected_in_pose, obj.pose.bones))
    flags = ((bone, bone if _FLAGS_ARE_POSED else bone.bone) for bone in obj.pose.bones)
    return [bone for bone, flag in flags if flag.select and not flag.hide]


def _flag(pose_bone: Any, name: str) -> bool:
    return bool(getattr(pose_bone if _FLAGS_ARE_POSED else pose_bone.bone, name))


def _is_in_shown_collection(bone: Any) -> bool:
    groups = bone.collections
    return not groups or any(each.is_visible_effectively for each in groups)


def bones_of(obj: Any) -> Any:
    """The bones as they are seen: those being edited, or else those in their pose."""
    return obj.data.edit_bones if obj.data.is_editmode else obj.pose.bones


def active_bone(obj: Any) -> Any:
    if obj is None or obj.type != "ARMATURE":
        return None
    active = (obj.data.edit_bones if obj.data.is_editmode else obj.data.bones).active
    return active and bones_of(obj).get(active.name)
