"""The buttons of the list of saved axes."""

from typing import Any

from bpy.props import StringProperty
from bpy.types import Operator, Scene

from .. import api
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.axes.anchored_axis import as_anchored
from ..scene.storage import axis_list
from .base import AxisOperator
from .support.reports import Status, allow_unless, reports_errors

# Every operator has a `name` of Blender's, its label. So these read `self.properties.name`.


class AXISROT_OT_save_axis(AxisOperator):
    """Add the axis to the list, to use it again later"""

    bl_idname = "axisrot.save_axis"
    bl_label = "Save Axis"
    reuses_pointed_axis = True

    name: StringProperty(
        name="Name", description="Leave empty to name it after its object", options={"SKIP_SAVE"}
    )

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            axis = self.find_axis(context)
            name = self.properties.name
            if not name:
                owner = as_anchored(axis).owner
                name = axis_list.unused_name(context.scene, owner.name if owner else "Axis")
            api.save_axis(name, axis, context.scene)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "name")
        self.draw_axis(layout)


def _saved_name_property() -> Any:
    return StringProperty(
        name="Name",
        description="Leave empty for the list's active axis",
        options={"SKIP_SAVE", "HIDDEN"},
    )


class AXISROT_OT_use_axis(Operator):
    """Make the saved axis the stored one"""

    bl_idname = "axisrot.use_axis"
    bl_label = "Use Saved Axis"
    bl_options = {"REGISTER", "UNDO"}

    name: _saved_name_property()

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, _why_no_saved_axis(context.scene))

    @reports_errors
    def execute(self, context: Context) -> Status:
        index = _list_index(context.scene, self.properties.name)
        axis = settings_of(context.scene).saved[index].read()
        api.set_axis(axis, context.scene)
        return {"FINISHED"}


class AXISROT_OT_remove_axis(Operator):
    """Take the saved axis off the list"""

    bl_idname = "axisrot.remove_axis"
    bl_label = "Remove Saved Axis"
    bl_options = {"REGISTER", "UNDO"}

    name: _saved_name_property()

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, _why_no_saved_axis(context.scene))

    @reports_errors
    def execute(self, context: Context) -> Status:
        axis_list.remove(context.scene, _list_index(context.scene, self.properties.name))
        return {"FINISHED"}


def _why_no_saved_axis(scene: Scene) -> str:
    return "" if axis_list.active_item(scene) else "No axis is saved. Save one first"


def _list_index(scene: Scene, name: str) -> int:
    """Return the index of the saved axis with this name or, without a name, of the active one."""
    if name:
        return axis_list.index_of(scene, name)
    return int(settings_of(scene).saved_index)


classes = (AXISROT_OT_save_axis, AXISROT_OT_use_axis, AXISROT_OT_remove_axis)
