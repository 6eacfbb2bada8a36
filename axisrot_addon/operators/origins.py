"""Origin to Axis."""

from bpy.props import BoolProperty
from bpy.types import Event

from ..scene.access.blender_types import Context
from ..scene.building.origins.command import set_origin
from ..scene.storage import properties
from ..scene.storage.tracking import axes_kept_in_place
from .base import AxisOperator
from .support.from_context import chosen_objects, why_nothing_turns
from .support.reports import Status, allow_unless, report_warnings, reports_errors


class AXISROT_OT_set_origin(AxisOperator):
    """Put the selected objects' origins on the axis, for a game engine to turn them around"""

    bl_idname = "axisrot.set_origin"
    bl_label = "Origin to Axis"

    along: properties.local_axis("Along", "The object's own axis to lay along the hinge")
    nearest_sense: BoolProperty(
        name="Keep Upright",
        description="Point the object's own axis against the hinge, if that is the smaller turn",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        if context.mode != "OBJECT":
            return allow_unless(cls, "Only whole objects have origins. Switch to Object Mode")
        return allow_unless(cls, why_nothing_turns(context))

    def invoke(self, context: Context, event: Event) -> Status:
        if not self.properties.is_property_set("nearest_sense"):
            self.nearest_sense = True
        return super().invoke(context, event)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            active = context.active_object
            active_first = sorted(chosen_objects(context), key=lambda obj: obj != active)
            axis = self.find_axis(context)
            with axes_kept_in_place():
                warnings = set_origin(
                    active_first,
                    axis,
                    self.along,
                    self.nearest_sense,
                    context.scene,
                    context.view_layer,
                )
                report_warnings(self, warnings)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "along")
        layout.prop(self, "nearest_sense")
        self.draw_axis(layout)


classes = (AXISROT_OT_set_origin,)
