"""Rotate, and Store Axis."""

from typing import Any

from bpy.props import BoolProperty

from .. import api
from ..scene.access.blender_types import Context
from ..scene.storage import properties
from ..scene.turning.movable import Movable, turn_all
from .base import AxisCommand, TurnCommand
from .from_context import movables_in


class RotateCommand(TurnCommand):
    use_tool_settings: properties.use_tool_settings()
    detach: BoolProperty(
        name="Detach",
        description="Tear the selected faces loose from their neighbors, except on the axis",
        options={"SKIP_SAVE"},
    )

    def rows(self, context: Context) -> tuple[str, ...]:
        return (*self.shown, "detach") if context.mode == "EDIT_MESH" else self.shown

    def movables(self, context: Context) -> list[Movable]:
        return movables_in(context, self.detach, self.use_tool_settings)


class AXISROT_OT_rotate(RotateCommand):
    """Turn the selection around an edge or any other axis"""

    bl_idname = "axisrot.rotate"
    bl_label = "Rotate Around Axis"

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        tear = "Tear the selected faces loose, except on the axis, and turn them"
        return tear if properties.detach else str(cls.__doc__)

    def run(self, context: Context) -> None:
        self.warn(turn_all(self.movables(context), self.rotation(context)))


class AXISROT_OT_set_axis(AxisCommand):
    """Keep this axis, so that you can select something else to turn around it"""

    bl_idname = "axisrot.set_axis"
    bl_label = "Store Axis"

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        flips = properties.source == "STORED" and properties.flip
        return "Point the stored axis the other way" if flips else str(cls.__doc__)

    def run(self, context: Context) -> None:
        api.set_axis(self.axis(context), context.scene)


classes = (AXISROT_OT_rotate, AXISROT_OT_set_axis)
