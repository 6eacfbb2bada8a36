"""The buttons of the list of saved axes."""

from bpy.props import StringProperty

from .. import api
from ..scene.access.blender_types import Context
from ..scene.access.scene_settings import settings_of
from ..scene.axes.anchored_axis import as_anchored
from ..scene.storage import axis_list
from .base import AxisCommand
from .command import Command


class AXISROT_OT_save_axis(AxisCommand):
    """Add the axis to the list, to use it again later"""

    bl_idname = "axisrot.save_axis"
    bl_label = "Save Axis"

    shown = ("name",)

    name: StringProperty(
        name="Name", description="Leave empty to name it after its object", options={"SKIP_SAVE"}
    )

    def run(self, context: Context) -> None:
        axis = self.axis(context)
        owner = as_anchored(axis).owner
        name = self.properties.name or axis_list.unused_name(
            context.scene, owner.name if owner else "Axis"
        )
        api.save_axis(name, axis, context.scene)


class ListCommand(Command):
    name: StringProperty(
        name="Name",
        description="Leave empty for the list's active axis",
        options={"SKIP_SAVE", "HIDDEN"},
    )

    @classmethod
    def obstacle(cls, context: Context) -> str:
        return "" if axis_list.highlighted(context.scene) else "No axis is saved. Save one first"

    def index(self, context: Context) -> int:
        name = self.properties.name
        active: int = settings_of(context.scene).saved_index
        return axis_list.index_of(context.scene, name) if name else active


class AXISROT_OT_use_axis(ListCommand):
    """Make the saved axis the stored one"""

    bl_idname = "axisrot.use_axis"
    bl_label = "Use Saved Axis"

    def run(self, context: Context) -> None:
        api.set_axis(settings_of(context.scene).saved[self.index(context)].read(), context.scene)


class AXISROT_OT_remove_axis(ListCommand):
    """Take the saved axis off the list"""

    bl_idname = "axisrot.remove_axis"
    bl_label = "Remove Saved Axis"

    def run(self, context: Context) -> None:
        axis_list.remove(context.scene, self.index(context))


classes = (AXISROT_OT_save_axis, AXISROT_OT_use_axis, AXISROT_OT_remove_axis)
