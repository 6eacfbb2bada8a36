"""Which bones are shown and selected."""

from typing import Any


def is_shown(edit_bone: Any) -> bool:
    return not edit_bone.hide and _is_in_shown_collection(edit_bone)


def is_shown_in_pose(pose_bone: Any) -> bool:
    return not _flag(pose_bone, "hide") and _is_in_shown_collection(pose_bone.bone)


def is_selected_in_pose(pose_bone: Any) -> bool:
    return _flag(pose_bone, "select") and is_shown_in_pose(pose_bone)


def _flag(pose_bone: Any, name: str) -> bool:
    """Blender 5 keeps Pose Mode's flags on the pose bone, and only Edit Mode's on the bone."""
    return bool(getattr(pose_bone if hasattr(pose_bone, name) else pose_bone.bone, name))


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
