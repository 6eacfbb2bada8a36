"""The options in Blender's header that change what a turn does, such as Proportional Editing.

Where an option can apply, Blender's own operators carry it out (see `native_transform`). Where it
cannot, the turn is made without it, and a warning says so.
"""

from collections.abc import Sequence
from typing import Any

from bpy.types import Object, Scene, ToolSettings, ViewLayer

from ...core import Axis, Rotation
from ..access.mesh.meshes import unique_by_data
from .mesh.detached import DetachedVertices
from .movable import Movable, MovableGroup
from .native_transform import NativeRotate, WithAutoMerge

# Each option's property, and its label in Blender's interface.
_OBJECT_OPTIONS = {
    "use_proportional_edit_objects": "Proportional Editing",
    "use_transform_data_origin": "Affect Only Origins",
    "use_transform_pivot_point_align": "Affect Only Locations",
    "use_transform_skip_children": "Affect Only Parents",
}
_POSE_OPTIONS = {"use_mirror_x": "X-Axis Mirror", "use_auto_ik": "Auto IK"}
_AUTO_MERGE = "Auto Merge"


def is_proportional(tools: ToolSettings, objects: Sequence[Object]) -> bool:
    """Tell whether Proportional Editing is on, and applies to any of the objects."""
    applies = any(obj.mode.startswith("EDIT") and obj.type != "ARMATURE" for obj in objects)
    return bool(applies and tools.use_proportional_edit)


def with_tool_settings(
    parts: list[Movable],
    objects: Sequence[Object],
    scene: Scene,
    view_layer: ViewLayer,
    mirror: bool = True,
) -> list[Movable]:
    """Wrap movables so that they obey the options that are on, or warn that they cannot.

    Args:
        parts: The movables. They come back as they are if no option is on.
        objects: The objects to which they belong.
        mirror: Whether a mesh's symmetry options apply.
    """
    tools = scene.tool_settings
    if all(obj.mode in ("OBJECT", "POSE") for obj in objects):
        options = _object_or_pose_options(tools, objects)
        if not options:
            return parts
        return [_IgnoringOptions(parts, options, "to whole objects or posed bones")]

    options = _edit_mode_options(tools, objects)
    if not options:
        return parts
    # Blender's operators act on all that is being edited, whether it was asked for or not.
    edited_data = {obj.data for obj in view_layer.objects if obj.mode == objects[0].mode}
    if edited_data != {obj.data for obj in objects}:
        return [_IgnoringOptions(parts, options, "to only some of the objects being edited")]
    if any(isinstance(part, DetachedVertices) for part in parts):
        return [_IgnoringOptions(parts, options, "with Detach")]
    wrapper = WithAutoMerge if options == [_AUTO_MERGE] else NativeRotate
    return [wrapper(parts, unique_by_data(objects), tools, mirror)]


def _object_or_pose_options(tools: ToolSettings, objects: Sequence[Object]) -> list[str]:
    """Return the labels of the Object Mode or Pose Mode options that are on."""
    if objects and objects[0].mode == "POSE":
        return [label for name, label in _POSE_OPTIONS.items() if getattr(objects[0].pose, name)]
    return [label for name, label in _OBJECT_OPTIONS.items() if getattr(tools, name)]


def _edit_mode_options(tools: ToolSettings, objects: Sequence[Object]) -> list[str]:
    """Return the labels of the Edit Mode options that are on, and matter to these objects."""
    has_mesh = any(obj.type == "MESH" for obj in objects)
    modifiers: list[Any] = [modifier for obj in objects for modifier in obj.modifiers]
    mirrors = [modifier for modifier in modifiers if modifier.type == "MIRROR"]
    options = {
        "Proportional Editing": is_proportional(tools, objects),
        "Clipping": any(mirror.use_clip and mirror.show_viewport for mirror in mirrors),
        "Correct Face Attributes": has_mesh and tools.use_transform_correct_face_attributes,
        _AUTO_MERGE: has_mesh and tools.use_mesh_automerge,
    }
    return [label for label, is_on in options.items() if is_on]


class _IgnoringOptions(MovableGroup):
    """Turns the movables as usual, and warns of each option that had no effect."""

    def __init__(self, movables: list[Movable], options: list[str], reason: str) -> None:
        super().__init__(movables)
        self._warnings = [f"{name} is on, but does not apply {reason}" for name in options]

    def turn(self, turn: Rotation) -> list[str]:
        return super().turn(turn) + self._warnings

    def expected_warnings(self, axis: Axis) -> list[str]:
        return super().expected_warnings(axis) + self._warnings
