"""Extrude and Copies."""

from bpy.props import IntProperty
from bpy.types import Event

from ..core import Rotation
from ..scene.access.blender_types import Context
from ..scene.building.extrusion import extrude
from ..scene.building.mesh_copies import copy_geometry
from ..scene.building.object_copies import copy_objects
from ..scene.building.size_limits import vertex_limit
from ..scene.building.spacing import plan_spacing
from ..scene.storage import properties
from .base import AxisOperator
from .support.from_context import chosen_objects, keying_in, why_no_mesh
from .support.precision import intended_angle
from .support.reports import Status, allow_unless, report_warnings, reports_errors


class AXISROT_OT_extrude(AxisOperator):
    """Sweep the selected faces or edges around the axis, for elbows and arches"""

    bl_idname = "axisrot.extrude"
    bl_label = "Extrude Around Axis"
    reuses_pointed_axis = True

    angle: properties.angle()
    hand: properties.hand()
    segments: properties.segments()

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_no_mesh(context, "Extrude"))

    def invoke(self, context: Context, event: Event) -> Status:
        steps = self.pick_axis_if_missing(context, self.hand, self.angle)
        return self.start_gesture(context, event, steps)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context), vertex_limit(self.is_from_interface):
            objects = chosen_objects(context)
            turn = Rotation(self.find_axis(context), intended_angle(self.angle), self.hand)
            extrude(objects, turn, self.segments)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "angle")
        layout.prop(self, "segments")
        self.draw_axis(layout)


class AXISROT_OT_copies(AxisOperator):
    """Put copies of the selection around the axis"""

    bl_idname = "axisrot.copies"
    bl_label = "Copies Around Axis"
    reuses_pointed_axis = True

    angle: properties.angle()
    hand: properties.hand()
    count: properties.count()
    spacing: properties.spacing()
    linked: properties.linked()
    skipped: IntProperty(
        description="The places that earlier runs have filled", options={"HIDDEN", "SKIP_SAVE"}
    )
    filled: IntProperty(
        description="Those, and the places that this run filled", options={"HIDDEN", "SKIP_SAVE"}
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_no_mesh(context, "Copies", objects_too=True))

    def invoke(self, context: Context, event: Event) -> Status:
        steps = self.pick_axis_if_missing(context, self.hand, self.angle)
        return self.start_gesture(context, event, steps)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context), vertex_limit(self.is_from_interface):
            if self.options.is_repeat_last:
                # On the same selection, go on after the last copy.
                self.skipped = self.filled if self.again else 0
            objects = chosen_objects(context)
            turn = Rotation(self.find_axis(context), intended_angle(self.angle), self.hand)
            plan = plan_spacing(turn, self.count, self.spacing).continued_after(self.skipped)
            if context.mode == "OBJECT":
                keying = keying_in(context)
                copies = copy_objects(objects, plan, self.linked, context.view_layer, keying)
                report_warnings(self, copies.warnings)
            else:
                copy_geometry(objects, plan)
                report_warnings(self, plan.warnings)
            self.filled = plan.skipped + plan.copies
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "count")
        layout.prop(self, "spacing")
        layout.prop(self, "angle")
        if context.mode == "OBJECT":
            layout.prop(self, "linked")
        self.draw_axis(layout)


classes = (AXISROT_OT_extrude, AXISROT_OT_copies)
