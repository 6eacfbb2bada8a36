"""The operators that build something: Extrude, Copies, Add Hinge and Origin to Axis."""

from bpy.props import BoolProperty, IntProperty
from bpy.types import Event, Object

from ..core import Rotation
from ..core.rotation import HANDS
from ..scene.access.blender_types import Context
from ..scene.building.extrusion import extrude
from ..scene.building.hinge_motion import HingeMotion, checked_motion
from ..scene.building.hinges import add_hinge
from ..scene.building.mesh_copies import copy_geometry
from ..scene.building.object_copies import copy_objects
from ..scene.building.origins import set_origin
from ..scene.building.rigs.bone_hinges import add_bone_hinge
from ..scene.building.spacing import plan_spacing
from ..scene.storage import properties
from ..scene.storage.tracking import axes_kept_in_place
from .base import AxisOperator
from .from_context import chosen_objects, keying_in, why_no_mesh, why_nothing_turns
from .precision import intended_angle
from .reports import Status, allow_unless, report_warnings, reports_errors


class AXISROT_OT_extrude(AxisOperator):
    """Sweep the selected faces or edges around the axis, for elbows and arches"""

    bl_idname = "axisrot.extrude"
    bl_label = "Extrude Around Axis"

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
        with self.tracking_repeats(context):
            objects = chosen_objects(context)
            turn = Rotation(self.find_axis(context), intended_angle(self.angle), self.hand)
            extrude(objects, turn, self.segments)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "angle")
        layout.prop(self, "hand")
        layout.prop(self, "segments")
        self.draw_axis(layout)


class AXISROT_OT_copies(AxisOperator):
    """Put copies of the selection around the axis"""

    bl_idname = "axisrot.copies"
    bl_label = "Copies Around Axis"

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
        with self.tracking_repeats(context):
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
        layout.prop(self, "hand")
        if context.mode == "OBJECT":
            layout.prop(self, "linked")
        self.draw_axis(layout)


class AXISROT_OT_add_hinge(AxisOperator):
    """Hang the selection from a hinge to animate: an empty, or in Edit Mode a bone"""

    bl_idname = "axisrot.add_hinge"
    bl_label = "Add Hinge"

    angle: properties.angle()
    hand: properties.hand()
    use_limits: BoolProperty(name="Limits", description="Keep the hinge between two angles")
    limit_min: properties.angle("Minimum", "The lowest angle of the hinge", 0)
    limit_max: properties.angle("Maximum", "The highest angle of the hinge", 90)
    use_keys: BoolProperty(name="Keyframes", description="Animate a swing from the current frame")
    frames: properties.frames()
    endless: BoolProperty(
        name="Endless", description="Turn steadily by the angle in those frames, and never stop"
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_no_mesh(context, "Add Hinge", objects_too=True))

    def invoke(self, context: Context, event: Event) -> Status:
        steps = self.pick_axis_if_missing(context, self.hand, self.angle)
        return self.start_gesture(context, event, steps)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            self.refuse_repeat_on_same_selection(
                "That hinge is there already. Select something else to repeat on"
            )
            motion = self._motion(context.scene.frame_float)
            objects = chosen_objects(context)
            axis = self.find_axis(context)
            add = add_hinge if context.mode == "OBJECT" else add_bone_hinge
            hinge, warnings = add(objects, axis, motion, context.scene, context.view_layer)
            report_warnings(self, warnings)
            if context.mode == "OBJECT":
                _select_only(context, hinge)
            else:
                hint = f'The hinge is a bone of "{hinge.name}". Leave Edit Mode to see it turn'
                self.report({"INFO"}, hint)
        return {"FINISHED"}

    def _motion(self, start_frame: float) -> HingeMotion:
        """Return the limits and the keyframes that the properties ask for."""
        limits = None
        if self.use_limits:
            limits = (intended_angle(self.limit_min), intended_angle(self.limit_max))
        keys: list[tuple[float, float]] = []
        if self.use_keys or self.endless:
            signed_angle = HANDS[self.hand] * intended_angle(self.angle)
            keys = [(start_frame, 0), (start_frame + self.frames, signed_angle)]
        return checked_motion(limits, keys, self.endless)

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "use_limits")
        if self.use_limits:
            layout.prop(self, "limit_min")
            layout.prop(self, "limit_max")
        layout.prop(self, "use_keys")
        layout.prop(self, "endless")
        if self.use_keys or self.endless:
            layout.prop(self, "angle")
            layout.prop(self, "hand")
            layout.prop(self, "frames")
        self.draw_axis(layout)


def _select_only(context: Context, obj: Object) -> None:
    for selected in context.selected_objects:
        selected.select_set(False)
    obj.select_set(True)
    context.view_layer.objects.active = obj


class AXISROT_OT_set_origin(AxisOperator):
    """Put the selected objects' origins on the axis, for a game engine to turn them around"""

    bl_idname = "axisrot.set_origin"
    bl_label = "Origin to Axis"

    along: properties.local_axis("Along", "The object's own axis to lay along the hinge")

    @classmethod
    def poll(cls, context: Context) -> bool:
        if context.mode != "OBJECT":
            return allow_unless(cls, "Only whole objects have origins. Switch to Object Mode")
        return allow_unless(cls, why_nothing_turns(context))

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            active = context.active_object
            active_first = sorted(chosen_objects(context), key=lambda obj: obj != active)
            axis = self.find_axis(context)
            with axes_kept_in_place():
                warnings = set_origin(active_first, axis, self.along, context.view_layer)
                report_warnings(self, warnings)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "along")
        self.draw_axis(layout)


classes = (AXISROT_OT_extrude, AXISROT_OT_copies, AXISROT_OT_add_hinge, AXISROT_OT_set_origin)
