"""The operators that find their own angle: Align, Fold and Swing."""

from bpy.props import FloatVectorProperty
from bpy.types import Event, Operator

from ..core import Rotation
from ..scene.access.blender_types import Context
from ..scene.access.units import angle_text
from ..scene.angles.folds import measure_fold
from ..scene.angles.swings import find_swing
from ..scene.storage import properties
from ..scene.turning.movable import turn_all
from .base import AxisOperator, show_angle_in_panel
from .gestures.pick_point import PickPoint
from .gestures.runner import Steps
from .support.from_context import (
    chosen_objects,
    movables_in,
    picker_in,
    selection_context,
    visible_scene_in,
    why_no_mesh,
    why_nothing_turns,
)
from .support.precision import intended_angle, intended_number, intended_vector
from .support.reports import Status, allow_unless, report_warnings, reports_errors


class AXISROT_OT_align(AxisOperator):
    """Click two points, to turn the selection until the first faces the second"""

    bl_idname = "axisrot.align"
    bl_label = "Align Around Axis"

    use_tool_settings: properties.use_tool_settings()
    start: FloatVectorProperty(
        name="Start", description="The point to turn", subtype="TRANSLATION", default=(1, 0, 0)
    )
    target: FloatVectorProperty(
        name="Target", description="The point to face", subtype="TRANSLATION", default=(0, 1, 0)
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_nothing_turns(context))

    def invoke(self, context: Context, event: Event) -> Status:
        return self.start_gesture(context, event, self._steps(context))

    def _steps(self, context: Context) -> Steps:
        """Have the artist click the axis and the two points, as far as they are not given."""
        yield from self.pick_axis_if_missing(context)
        if self.properties.is_property_set("start") and self.properties.is_property_set("target"):
            return
        axis = self.find_axis(context)
        picker = picker_in(context)
        first = PickPoint(picker, axis, "Click the point to turn")
        yield first
        second = PickPoint(picker, axis, "Click the point that it should face", start=first.point)
        yield second
        self.start = first.point
        self.target = second.point

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            self.refuse_repeat_on_same_selection(
                "The selection is aligned already. Select something else to repeat on"
            )
            axis = self.find_axis(context)
            angle = axis.angle_between(intended_vector(self.start), intended_vector(self.target))
            turn = Rotation(axis, angle)
            _turn_and_report(self, context, turn, self.use_tool_settings, "to face the target")
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "start")
        layout.prop(self, "target")
        self.draw_axis(layout)


class AXISROT_OT_fold(AxisOperator):
    """Turn the selected faces until they meet their neighbor on the axis at this angle"""

    bl_idname = "axisrot.fold"
    bl_label = "Fold"

    use_tool_settings: properties.use_tool_settings()
    angle: properties.fold_angle()

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_no_mesh(context, "Fold"))

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            axis = self.find_axis(context)
            with selection_context(context).mesh_selections() as selections:
                fold = measure_fold(selections, axis)
            turn = fold.turn_to(intended_angle(self.angle))
            outcome = f"from a fold of {angle_text(context.scene, fold.angle)}"
            _turn_and_report(self, context, turn, self.use_tool_settings, outcome)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "angle")
        self.draw_axis(layout)


class AXISROT_OT_swing(AxisOperator):
    """Turn the selection until it touches something"""

    bl_idname = "axisrot.swing"
    bl_label = "Swing to Contact"

    angle: properties.swing_limit()
    hand: properties.hand()
    use_tool_settings: properties.use_tool_settings()
    gap: properties.gap()
    free_hinge: properties.free_hinge(default=False)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return allow_unless(cls, why_no_mesh(context, "Swing", objects_too=True))

    def invoke(self, context: Context, event: Event) -> Status:
        steps = self.pick_axis_if_missing(context, self.hand, self.angle)
        return self.start_gesture(context, event, steps)

    @reports_errors
    def execute(self, context: Context) -> Status:
        with self.tracking_repeats(context):
            limit = Rotation(self.find_axis(context), intended_angle(self.angle), self.hand)
            window_manager = context.window_manager
            window_manager.progress_begin(0, 1)
            try:
                contact = find_swing(
                    chosen_objects(context),
                    limit,
                    intended_number(self.gap),
                    self.free_hinge,
                    visible_scene_in(context),
                    window_manager.progress_update,
                )
            finally:
                window_manager.progress_end()
            outcome = f'to "{contact.obstacle.name}"'
            _turn_and_report(self, context, contact.turn, self.use_tool_settings, outcome)
            report_warnings(self, contact.warnings)
        return {"FINISHED"}

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.prop(self, "angle")
        layout.prop(self, "hand")
        layout.prop(self, "gap")
        layout.prop(self, "free_hinge")
        self.draw_axis(layout)


def _turn_and_report(
    operator: Operator, context: Context, turn: Rotation, use_tool_settings: bool, outcome: str
) -> None:
    """Turn the selection, and show the angle in the panel and in a report ending in `outcome`."""
    warnings = turn_all(movables_in(context, use_tool_settings=use_tool_settings), turn)
    angle = show_angle_in_panel(context, turn.signed_angle)
    operator.report({"INFO"}, f"Turned by {angle_text(context.scene, angle)} {outcome}")
    report_warnings(operator, warnings)


classes = (AXISROT_OT_align, AXISROT_OT_fold, AXISROT_OT_swing)
