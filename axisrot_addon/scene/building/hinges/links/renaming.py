"""Keeping a link when the bone that leads it is renamed.

Blender renames a bone in a driver's data path only if the path ends without an index, and a link's
ends in one. It does rename the variable's `bone_target`, from which the path is written again.
"""

from typing import Any

import bpy
from bpy.app.handlers import persistent
from bpy.types import Depsgraph, Scene

from ....access.hinges import HingeRef
from ....axes.followers import angle_path, link_target


@persistent  # type: ignore[untyped-decorator]
def follow_renamed_bones(_scene: Scene, depsgraph: Depsgraph) -> None:
    """Mend the links' paths after an armature has been edited. Posing and playing edit none."""
    if not depsgraph.id_type_updated("ARMATURE"):
        return
    for obj in bpy.data.objects:
        for curve in obj.animation_data.drivers if obj.animation_data else ():
            _mend(curve)


def _mend(curve: Any) -> None:
    """Let a driver's F-curve read the angle of its `bone_target` again, if it is a link to one."""
    target = link_target(curve)
    rig: Any = target.id if target else None
    if getattr(rig, "pose", None) is None or target.bone_target not in rig.pose.bones:
        return
    path = angle_path(HingeRef(rig, target.bone_target))
    if target.data_path != path or not curve.driver.is_valid:
        target.data_path = path
        curve.is_valid = True
        curve.driver.is_valid = True
        curve.id_data.update_tag()


def register() -> None:
    bpy.app.handlers.depsgraph_update_post.append(follow_renamed_bones)


def unregister() -> None:
    bpy.app.handlers.depsgraph_update_post.remove(follow_renamed_bones)
