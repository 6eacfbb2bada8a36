"""Rotate, and Store Axis."""

from typing import Any

from bpy.props import BoolProperty
from bpy.types import Event

from .. import api
from ..core import Rotation
from ..scene.access.blender_types import Context
from ..scene.storage import properties
from ..scene.turning.movable import turn_all
from .base import AxisOperator
from .support.from_context import why_nothing_turns
from .support.precision import intended_angle
from .support.reports import Status, allow_unless, report_warnings, reports_errors


def detach_property() -> Any:
    """Declare Detach, which Rotate shares with Point and Rotate."""
    return BoolProperty(
        name="Detach",
        description="Tear the selected faces loose from their neighbors, except on the axis",
        options={"SKIP_SAVE"},
    )


class AXISROT_OT_rotate(AxisOperator):
    """Turn the selection around an edge or any other axis"""

    bl_idname = "axisrot.rotate"
    bl_label = "Rotate Around Axis"
    turns_selection = True
    reuses_pointed_axis = True

    angle: properties.angle()
    hand: properties.hand()
    use_tool_settings: properties.use_tool_settings()
    detach: detach_property()

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.detach:
            return "Tear the selected faces loose, except on the axis, and turn them"
        return str(cls.__doc__)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_nothing_turns(context))

    def invoke(self, context: Context, event: Event) -> Status:
        steps = self.pick_axis_if_missing(context, self.hand, self.angle)
        return self.start_gesture(context, event, steps)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            turn = Rotation(self.find_axis(context), intended_angle(self.angle), self.hand)
            movables = self.find_movables(context, turn.axis, self.detach, self.use_tool_settings)
            report_warnings(self, turn_all(movables, turn))
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "angle")
        if context.mode == "EDIT_MESH":
            layout.prop(self, "detach")
        self.draw_axis(layout)


class AXISROT_OT_set_axis(AxisOperator):
    """Keep this axis, so that you can select something else to turn around it"""

    bl_idname = "axisrot.set_axis"
    bl_label = "Store Axis"
    reuses_pointed_axis = True

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.source == "STORED" and properties.flip:
            return "Point the stored axis the other way"
        return str(cls.__doc__)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            api.set_axis(self.find_axis(context), context.scene)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        self.draw_axis(self.split_layout())


classes = (AXISROT_OT_rotate, AXISROT_OT_set_axis)
