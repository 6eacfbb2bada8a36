"""Rotate, and Store Axis."""

from bpy.props import BoolProperty

from .. import api
from ..scene.blender_types import Context
from ..scene.movable import turn_all
from .base import AxisCommand, TurnCommand
from .reading import movables_in


class RotateCommand(TurnCommand):
    detach: BoolProperty(
        name="Detach",
        description="Tear the selected faces loose from their neighbors, except on the axis",
        options={"SKIP_SAVE"},
    )

    def rows(self, context: Context) -> tuple[str, ...]:
        return (*self.shown, "detach") if context.mode == "EDIT_MESH" else self.shown


class AXISROT_OT_rotate(RotateCommand):
    """Turn the selection around an edge or any other axis"""

    bl_idname = "axisrot.rotate"
    bl_label = "Rotate Around Axis"

    def run(self, context: Context) -> None:
        self.warn(turn_all(movables_in(context, self.detach), self.rotation(context)))


class AXISROT_OT_set_axis(AxisCommand):
    """Keep this axis, so that you can select something else to turn around it"""

    bl_idname = "axisrot.set_axis"
    bl_label = "Store Axis"

    def run(self, context: Context) -> None:
        api.set_axis(self.axis(context), context.scene)


classes = (AXISROT_OT_rotate, AXISROT_OT_set_axis)
